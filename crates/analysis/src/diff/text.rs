//! The report as plain text.

use std::fmt::{self, Formatter};

use super::report::{Alternative, Report, RuleChange, Verdict};
use super::wording::Section;
use crate::quote::quoted;
use normative_abnf::escape_controls;

/// Lists of names wrap at this column.
const WIDTH: usize = 96;

/// A column is not widened for an entry longer than this.
const MAX_COLUMN: usize = 36;

impl fmt::Display for Report {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let (answer, reason) = self.headline();
        writeln!(f, "{answer}: {reason}.\n")?;
        writeln!(f, "  old     {}", escape_controls(self.old.source().name()))?;
        writeln!(f, "  new     {}", escape_controls(self.new.source().name()))?;
        writeln!(f, "  rule    {}", self.start_label())?;
        for (word, verdict) in [("lost", &self.lost), ("gained", &self.gained)] {
            let proof = if *verdict == Verdict::None {
                " (proved)"
            } else {
                ""
            };
            writeln!(f, "  {word:<7} {}{proof}", verdict.describe(quoted))?;
        }
        for caveat in self.caveats() {
            writeln!(f, "  note    {caveat}")?;
        }
        for (section, rules) in self.sections() {
            writeln!(f, "\n{}", section.title())?;
            match section {
                Section::Changed => rules
                    .iter()
                    .try_for_each(|rule| self.write_changed(f, rule))?,
                Section::Renamed | Section::Affected => write_table(f, &rules)?,
                Section::Rewritten | Section::Added | Section::Removed => write_names(f, &rules)?,
            }
        }
        Ok(())
    }
}

impl Report {
    fn write_changed(&self, f: &mut Formatter<'_>, rule: &RuleChange) -> fmt::Result {
        let remark = if rule.reachable {
            String::new()
        } else {
            format!(" (not used by {})", self.rule)
        };
        writeln!(f, "\n  {}{remark}", rule.name)?;
        let sides = [
            ('-', "lost", &rule.removed_alternatives, &rule.lost),
            ('+', "gained", &rule.added_alternatives, &rule.gained),
        ];
        for (sign, word, alternatives, _) in sides {
            alternatives
                .iter()
                .try_for_each(|alternative| self.write_alternative(f, sign, word, alternative))?;
        }
        for (_, word, alternatives, verdict) in sides {
            let is_shown = alternatives
                .iter()
                .any(|alternative| alternative.verdict.witness().is_some());
            if *verdict != Verdict::None && !is_shown {
                writeln!(
                    f,
                    "    through other rules, {word} {}",
                    verdict.describe(quoted)
                )?;
            }
        }
        Ok(())
    }

    fn write_alternative(
        &self,
        f: &mut Formatter<'_>,
        sign: char,
        word: &str,
        alternative: &Alternative,
    ) -> fmt::Result {
        let text = escape_controls(&alternative.text);
        if !alternative.nested {
            writeln!(f, "    {sign} {text}")?;
        }
        if alternative.verdict == Verdict::None {
            return Ok(());
        }
        write!(f, "        {word} {}", alternative.verdict.describe(quoted))?;
        if alternative.nested {
            write!(f, " by {text}")?;
        }
        if alternative.inherited {
            write!(f, " through other rules")?;
        }
        match &alternative.example {
            Some(example) if alternative.verdict.witness() != Some(example) => {
                writeln!(f, ", as in {}", quoted(example))
            }
            _ => writeln!(f),
        }
    }
}

fn write_table(f: &mut Formatter<'_>, rules: &[&RuleChange]) -> fmt::Result {
    let cell = |word, verdict: &Verdict| match verdict {
        Verdict::None => String::new(),
        _ => format!("{word} {}", verdict.describe(quoted)),
    };
    let rows: Vec<_> = rules
        .iter()
        .map(|rule| {
            [
                rule.label(),
                cell("lost", &rule.lost),
                cell("gained", &rule.gained),
            ]
        })
        .collect();
    let [first, second] = [0, 1].map(|column| {
        let widths = rows.iter().map(|row| row[column].chars().count());
        widths
            .filter(|&width| width <= MAX_COLUMN)
            .max()
            .unwrap_or(0)
    });
    for [name, lost, gained] in rows {
        writeln!(
            f,
            "{}",
            format!("  {name:<first$}  {lost:<second$}  {gained}").trim_end()
        )?;
    }
    Ok(())
}

fn write_names(f: &mut Formatter<'_>, rules: &[&RuleChange]) -> fmt::Result {
    let mut line = String::new();
    for rule in rules {
        if line.len() + rule.name.len() > WIDTH && !line.is_empty() {
            writeln!(f, "{}", std::mem::take(&mut line))?;
        }
        line.extend(["  ", &rule.name]);
    }
    writeln!(f, "{line}")
}
