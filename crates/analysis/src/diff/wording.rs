//! The sentences and the order that the text and HTML reports share.

use super::report::{Change, Obstacle, Report, RuleChange, Verdict};

/// A group of rules under one heading.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Section {
    Changed,
    Rewritten,
    Renamed,
    Added,
    Removed,
    Affected,
}

impl Section {
    const ALL: [Self; 6] = [
        Self::Changed,
        Self::Rewritten,
        Self::Renamed,
        Self::Added,
        Self::Removed,
        Self::Affected,
    ];

    pub(super) fn title(self) -> &'static str {
        match self {
            Self::Changed => "Changed rules",
            Self::Rewritten => "Rewritten, with the same language",
            Self::Renamed => "Renamed",
            Self::Added => "Added",
            Self::Removed => "Removed",
            Self::Affected => "Affected through other rules",
        }
    }

    fn of(rule: &RuleChange) -> Self {
        match rule.change {
            Change::Changed if rule.is_same_language() => Self::Rewritten,
            // Only the order of its alternatives or the names in them changed.
            Change::Changed
                if rule.removed_alternatives.is_empty() && rule.added_alternatives.is_empty() =>
            {
                Self::Affected
            }
            Change::Changed => Self::Changed,
            Change::Renamed => Self::Renamed,
            Change::Added => Self::Added,
            Change::Removed => Self::Removed,
            Change::Affected => Self::Affected,
        }
    }
}

impl Report {
    /// The sections that have rules. In each, those that the start rule leads to come first.
    pub(super) fn sections(&self) -> impl Iterator<Item = (Section, Vec<&RuleChange>)> {
        Section::ALL.into_iter().filter_map(|section| {
            let mut rules: Vec<_> = self
                .rules
                .iter()
                .filter(|rule| Section::of(rule) == section)
                .collect();
            rules.sort_by_key(|rule| !rule.reachable);
            (!rules.is_empty()).then_some((section, rules))
        })
    }

    /// The answer to "is the new grammar backward compatible?", and the reason for it.
    pub(super) fn headline(&self) -> (&'static str, &'static str) {
        match (&self.lost, &self.gained) {
            (Verdict::Some(_), _) => (
                "Not backward compatible",
                "the new grammar rejects input that the old one accepts",
            ),
            (Verdict::Unknown(_), _) => (
                "Backward compatibility is undecided",
                "no lost input was found, and no proof that there is none",
            ),
            (Verdict::None, Verdict::None) => {
                ("Backward compatible", "both grammars accept the same input")
            }
            (Verdict::None, Verdict::Some(_)) => (
                "Backward compatible",
                "the new grammar accepts all that the old one does, and more",
            ),
            (Verdict::None, Verdict::Unknown(_)) => (
                "Backward compatible",
                "the new grammar accepts all that the old one does",
            ),
        }
    }

    /// The notes, and a warning if the headline hides differences elsewhere in the grammars.
    pub(super) fn caveats(&self) -> Vec<String> {
        let is_in_both =
            |rule: &&RuleChange| !matches!(rule.change, Change::Added | Change::Removed);
        let outside = self
            .rules
            .iter()
            .filter(is_in_both)
            .filter(|rule| !rule.reachable && !rule.is_same_language());
        let warning = match outside.count() {
            0 => None,
            1 => Some(format!(
                "the answer is for `{}` alone; 1 rule that it does not use differs, or may",
                self.rule
            )),
            count => Some(format!(
                "the answer is for `{}` alone; {count} rules that it does not use differ, or may",
                self.rule
            )),
        };
        self.notes.iter().cloned().chain(warning).collect()
    }

    pub(super) fn start_label(&self) -> String {
        label(&self.rule, self.old_rule.as_deref())
    }
}

impl RuleChange {
    pub(super) fn label(&self) -> String {
        label(&self.name, self.old_name.as_deref())
    }
}

fn label(name: &str, old_name: Option<&str>) -> String {
    old_name.map_or_else(|| name.to_owned(), |old| format!("{old} -> {name}"))
}

impl Verdict {
    /// The verdict in words, with `show` for a witness.
    pub(super) fn describe(&self, show: impl Fn(&str) -> String) -> String {
        match self {
            Self::Some(witness) => show(witness),
            Self::None => "nothing".to_owned(),
            Self::Unknown(Obstacle::UndefinedRule) => {
                "unknown (it leads to an undefined rule)".to_owned()
            }
            Self::Unknown(Obstacle::StepLimit {
                searched_below: 0 | 1,
            }) => "unknown (step limit)".to_owned(),
            Self::Unknown(Obstacle::StepLimit { searched_below }) => {
                format!("unknown (step limit; nothing shorter than {searched_below} characters)")
            }
        }
    }
}
