//! Turns what the provers settled into a [`Report`].

use normative_abnf::Rule;
use rustc_hash::{FxHashMap, FxHashSet};

use super::pairing::Pairing;
use super::prover::Prover;
use super::report::{Alternative, Change, Obstacle, Report, RuleChange, Verdict};
use super::versions::{Side, Versions};
use crate::automata::{Budget, NodeId, OutOfSteps};
use crate::quote::listed;
use crate::rules::{has_prose, mentions, same_text};

/// What is known of the strings that only one side has.
pub(super) struct Direction<'v> {
    prover: Prover<'v>,
    alternatives: FxHashMap<NodeId, Vec<Alternative>>,
}

impl<'v> Direction<'v> {
    pub(super) fn new(prover: Prover<'v>, judged: Vec<(NodeId, Alternative)>) -> Self {
        let mut alternatives: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for (rule, alternative) in judged {
            alternatives.entry(rule).or_default().push(alternative);
        }
        Self {
            prover,
            alternatives,
        }
    }
}

pub(super) struct Entries<'v> {
    pairing: &'v Pairing<'v>,
    versions: &'v Versions<'v>,
    directions: [Direction<'v>; 2],
    start: (&'v Rule, &'v Rule),
    /// For each side, which rules its start rule leads to.
    reachable: [Vec<bool>; 2],
}

impl<'v> Entries<'v> {
    pub(super) fn new(
        pairing: &'v Pairing<'v>,
        versions: &'v Versions<'v>,
        directions: [Direction<'v>; 2],
        start: (&'v Rule, &'v Rule),
    ) -> Self {
        let sides = [(pairing.old, start.0), (pairing.new, start.1)];
        let reachable = sides.map(|(grammar, start)| mentions(grammar).reach([start.id().index()]));
        Self {
            pairing,
            versions,
            directions,
            start,
            reachable,
        }
    }

    /// `budget` pays for a sample of each added and removed rule.
    pub(super) fn report(self, mut budget: Budget) -> Report {
        let Pairing { old, new, .. } = *self.pairing;
        // To a reader, two rules are one if they have the same name, text or language.
        let pairing = self.pairing.confirmed(|pair| {
            self.pairing.reads_alike(pair) || self.verdicts(pair) == [Verdict::None, Verdict::None]
        });
        let mut rules = Vec::new();
        for rule in new.rules() {
            match pairing.predecessor(rule) {
                Some(old) => rules.extend(self.paired(&pairing, (old, rule))),
                None => rules.push(self.alone(Side::New, rule, &mut budget)),
            }
        }
        let removed = old.rules().filter(|old| pairing.successor(old).is_none());
        rules.extend(removed.map(|rule| self.alone(Side::Old, rule, &mut budget)));
        rules.sort_by_key(|rule| rule.change);
        let [lost, gained] = self.verdicts(self.start);
        let (rule, old_rule) = (self.start.1.name().to_owned(), former_name(self.start));
        let notes = self.prose_note().into_iter().collect();
        Report {
            rule,
            old_rule,
            lost,
            gained,
            rules,
            notes,
            old: old.clone(),
            new: new.clone(),
        }
    }

    fn verdicts(&self, pair: (&Rule, &Rule)) -> [Verdict; 2] {
        let nodes = self.versions.nodes(pair);
        [Side::Old, Side::New].map(|side| {
            self.directions[side as usize]
                .prover
                .verdict(side.orient(nodes))
        })
    }

    /// The judged alternatives of one side, without those in which only a name changed.
    fn alternatives(
        &self,
        pairing: &Pairing,
        side: Side,
        pair: (&Rule, &Rule),
    ) -> Vec<Alternative> {
        let rule = self.versions.node(side, side.orient(pair).0);
        let Some(judged) = self.directions[side as usize].alternatives.get(&rule) else {
            return Vec::new();
        };
        let edited = pairing.only_in(side, pair);
        let edited: FxHashSet<_> = edited.iter().map(ToString::to_string).collect();
        judged
            .chunk_by(|_, next| next.nested)
            .filter(|group| edited.contains(&group[0].text))
            .flatten()
            .cloned()
            .collect()
    }

    fn paired(&self, pairing: &Pairing, pair @ (old, new): (&Rule, &Rule)) -> Option<RuleChange> {
        let old_name = former_name(pair);
        let change = match old_name {
            Some(_) => Change::Renamed,
            None if same_text(old, new) => Change::Affected,
            None => Change::Changed,
        };
        let [lost, gained] = self.verdicts(pair);
        let entry = RuleChange {
            name: new.name().to_owned(),
            old_name,
            change,
            reachable: self.is_reachable(Side::Old, old) || self.is_reachable(Side::New, new),
            lost,
            gained,
            removed_alternatives: self.alternatives(pairing, Side::Old, pair),
            added_alternatives: self.alternatives(pairing, Side::New, pair),
        };
        // A core rule that neither grammar writes or needs is of no interest.
        let is_idle = old.is_core() && new.is_core() && !entry.reachable;
        (change != Change::Affected || !(is_idle || entry.is_same_language())).then_some(entry)
    }

    fn alone(&self, side: Side, rule: &Rule, budget: &mut Budget) -> RuleChange {
        let node = self.versions.node(side, rule);
        let sample = budget.lend(budget.left() / 4, |budget| self.sample(node, budget));
        let all = sample
            .ok()
            .flatten()
            .unwrap_or(Verdict::Unknown(Obstacle::StepLimit { searched_below: 0 }));
        let (lost, gained) = side.orient((all, Verdict::None));
        RuleChange {
            name: rule.name().to_owned(),
            old_name: None,
            change: side.orient((Change::Removed, Change::Added)).0,
            reachable: self.is_reachable(side, rule),
            lost,
            gained,
            removed_alternatives: Vec::new(),
            added_alternatives: Vec::new(),
        }
    }

    /// Whether `rule` has any string at all.
    fn sample(&self, rule: NodeId, budget: &mut Budget) -> Result<Option<Verdict>, OutOfSteps> {
        let model = &self.versions.model;
        if self.versions.reaches_undefined(rule) {
            return Ok(Some(Verdict::Unknown(Obstacle::UndefinedRule)));
        }
        if !model.cost(rule).is_finite() {
            return Ok(Some(Verdict::None));
        }
        let mut text = String::new();
        model.write_shortest(rule, 1, &mut text, budget)?;
        Ok((self.versions.accepts(rule, &text, budget)? == Some(true))
            .then_some(Verdict::Some(text)))
    }

    fn is_reachable(&self, side: Side, rule: &Rule) -> bool {
        self.reachable[side as usize][rule.id().index()]
    }

    fn prose_note(&self) -> Option<String> {
        let sides = [(Side::Old, self.pairing.old), (Side::New, self.pairing.new)];
        let rules = sides
            .into_iter()
            .flat_map(|(side, grammar)| grammar.rules().map(move |rule| (side, rule)));
        let is_edited = |side: Side, rule: &Rule| {
            let other = side.orient((self.pairing.old, self.pairing.new)).1;
            other
                .rule(rule.name())
                .is_some_and(|other| !same_text(rule, other))
        };
        let names: indexmap::IndexSet<_> = rules
            .filter(|&(side, rule)| {
                has_prose(rule) && (self.is_reachable(side, rule) || is_edited(side, rule))
            })
            .map(|(_, rule)| rule.name())
            .collect();
        let names = (!names.is_empty()).then(|| listed(names))?;
        Some(format!(
            "prose matches nothing, so the verdicts leave out what it describes in {names}"
        ))
    }
}

fn former_name((old, new): (&Rule, &Rule)) -> Option<String> {
    (!old.name().eq_ignore_ascii_case(new.name())).then(|| old.name().to_owned())
}
