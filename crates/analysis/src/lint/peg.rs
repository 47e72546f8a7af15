//! PEG hazards: strings of a rule that its PEG reading rejects.
//!
//! A PEG can only go wrong where an earlier alternative matches too little, or an element
//! matches too much. Strings that make this happen are tried on the engine, in both readings.

use std::cell::OnceCell;

use normative_abnf::{Diagnostic, Limits, Matcher, Reading, Rule};
use rustc_hash::FxHashSet;

use super::overlap::{Overlap, Overlaps};
use super::sites::{Rival, Site, sites};
use super::{Options, PegHazard, Report, Subject, written};
use crate::automata::{
    Budget, Contexts, Cost, Judgement, Model, NodeId, OutOfSteps, Subsets, Unfolding,
};
use crate::quote::{listed, quoted};
use crate::rules::is_incomplete;

/// The share of all steps that one site may take.
const SHARE_OF_A_SITE: u64 = 1_000;

/// The most overlaps of one site that are tried. Many sites overlap without harm, as `*SP *SP` does.
const MAX_TRIES: usize = 32;

pub(super) fn find_hazards(
    subject: &Subject,
    mut model: Model,
    options: &Options,
    report: &mut Report,
) {
    let max_steps = options.max_steps;
    let readings = Readings::new(subject, &model, options.limits);
    let searched =
        |&&rule: &&&Rule| readings.exist[rule.id().index()] && written(rule).next().is_some();
    let rules: Vec<_> = subject
        .rules
        .iter()
        .filter(searched)
        .map(|&rule| (rule, sites(rule, &mut model, &subject.names)))
        .collect();
    let mut budget = Budget::new(max_steps);
    let mut causes = Vec::new();
    let mut skipped = Vec::new();
    budget.lend(max_steps / 4 * 3, |budget| {
        for (rule, sites) in &rules {
            let mut search = Search {
                rule,
                readings: &readings,
                tried: FxHashSet::default(),
                best: None,
            };
            search.run(sites, &model, max_steps / SHARE_OF_A_SITE, budget);
            match search.best {
                Some((site, overlap)) => causes.push((*rule, site, overlap)),
                None if budget.left() == 0 && !sites.is_empty() => skipped.push(rule.name()),
                None => {}
            }
        }
    });
    let mut hazards = vec![None; subject.rules.len()];
    for (rule, _, overlap) in &causes {
        let (name, witness) = (rule.name().to_owned(), overlap.text.clone());
        hazards[rule.id().index()] = Some(PegHazard {
            rule: name,
            witness,
            through: None,
        });
    }
    let contexts = Contexts::new(&model);
    for (rule, site, overlap) in &causes {
        let heirs = inherit(
            rule,
            &overlap.text,
            &contexts,
            &readings,
            &mut hazards,
            &mut budget,
        );
        report
            .diagnostics
            .push(finding(rule, site, overlap, &heirs));
    }
    report.peg_hazards = hazards.into_iter().flatten().collect();
    if !skipped.is_empty() {
        let message = format!(
            "the limit of {max_steps} steps ended the search for PEG hazards in {}",
            listed(skipped)
        );
        report
            .diagnostics
            .push(Diagnostic::warning("step-limit", message));
    }
}

/// Tries a witness in the rules that use its rule. Returns those that had no hazard yet.
fn inherit(
    cause: &Rule,
    witness: &str,
    contexts: &Contexts,
    readings: &Readings,
    hazards: &mut [Option<PegHazard>],
    budget: &mut Budget,
) -> Vec<PegHazard> {
    let mut heirs = Vec::new();
    // When the steps run out, the hazards found so far still stand.
    let _ = contexts.spread(
        (NodeId::new(cause.id().index()), witness),
        budget,
        |node, text, budget| {
            let rule = readings.subject.rules[node.index()];
            if !readings.disagree(rule, text, budget)? {
                return Ok(Judgement::Hidden);
            }
            if hazards[node.index()].is_none() {
                let through = Some(cause.name().to_owned());
                let heir = PegHazard {
                    rule: rule.name().to_owned(),
                    witness: text.to_owned(),
                    through,
                };
                heirs.push(hazards[node.index()].insert(heir).clone());
            }
            Ok(Judgement::Shows)
        },
    );
    heirs
}

fn finding(rule: &Rule, site: &Site, overlap: &Overlap, heirs: &[PegHazard]) -> Diagnostic {
    const MAX_HEIRS: usize = 5;
    let taken = quoted(&overlap.taken);
    let (label, help) = match site.kind {
        Rival::Earlier => (
            format!("never tried, because an earlier alternative matches {taken}"),
            Some("put the longer alternative first"),
        ),
        Rival::Longer => (
            format!("this can match {taken}, and a PEG gives none of it back to what follows"),
            None,
        ),
    };
    let message = format!(
        "`{}` is unsafe as a PEG, which rejects {}",
        rule.name(),
        quoted(&overlap.text)
    );
    let mut finding =
        Diagnostic::warning("peg-hazard", message).at(site.source, site.expr.span, label);
    let (shown, others) = heirs.split_at(heirs.len().min(MAX_HEIRS));
    for heir in shown {
        finding = finding.with_note(format!(
            "so is `{}`, on {}",
            heir.rule,
            quoted(&heir.witness)
        ));
    }
    if !others.is_empty() {
        finding = finding.with_note(format!(
            "the same goes for {}",
            listed(others.iter().map(|heir| heir.rule.as_str()))
        ));
    }
    finding.with_optional_help(help)
}

/// The search for the shortest witness of one rule.
struct Search<'s> {
    rule: &'s Rule,
    readings: &'s Readings<'s>,
    tried: FxHashSet<String>,
    best: Option<(&'s Site<'s>, Overlap)>,
}

impl<'s> Search<'s> {
    fn run(&mut self, sites: &'s [Site<'s>], model: &Model, allowance: u64, budget: &mut Budget) {
        let mut subsets = Subsets::new(model, Unfolding::FULL);
        for site in sites {
            // A recursive site has no end of strings, so running out of steps is normal.
            let _ = budget.lend(allowance, |budget| {
                self.try_site(site, &mut subsets, budget)
            });
        }
    }

    fn try_site(
        &mut self,
        site: &'s Site<'s>,
        subsets: &mut Subsets,
        budget: &mut Budget,
    ) -> Result<(), OutOfSteps> {
        let ceiling = self
            .best
            .as_ref()
            .map_or(Cost::INFINITE, |(_, best)| Cost::of_text(&best.text));
        let mut overlaps = Overlaps::new(site, subsets);
        let last_try = self.tried.len() + MAX_TRIES;
        while self.tried.len() < last_try
            && let Some(overlap) = overlaps.next(ceiling, budget)?
        {
            if self.tried.insert(overlap.text.clone())
                && self.readings.disagree(self.rule, &overlap.text, budget)?
            {
                self.best = Some((site, overlap));
                break;
            }
        }
        Ok(())
    }
}

/// The engine's two readings of each rule, compiled when first needed.
struct Readings<'s> {
    subject: &'s Subject<'s>,
    /// A rule that leads to left recursion or to an undefined name has no PEG reading.
    exist: Vec<bool>,
    matchers: Vec<[OnceCell<Option<Matcher>>; 2]>,
    limits: Limits,
}

impl<'s> Readings<'s> {
    fn new(subject: &'s Subject<'s>, model: &Model, limits: Limits) -> Self {
        let incomplete = subject
            .rules
            .iter()
            .filter(|rule| is_incomplete(subject.grammar, rule));
        let unreadable = model
            .left_calls()
            .cycles()
            .into_iter()
            .flatten()
            .chain(incomplete.map(|rule| rule.id().index()));
        let exist = subject
            .mentions
            .reversed()
            .reach(unreadable)
            .into_iter()
            .zip(&subject.in_scope)
            .map(|(is_spoilt, &in_scope)| in_scope && !is_spoilt)
            .collect();
        Self {
            subject,
            exist,
            limits,
            matchers: subject.rules.iter().map(|_| Default::default()).collect(),
        }
    }

    /// Whether `rule` accepts `text` as ABNF and rejects it as a PEG.
    fn disagree(&self, rule: &Rule, text: &str, budget: &mut Budget) -> Result<bool, OutOfSteps> {
        let index = rule.id().index();
        let [peg, abnf] = &self.matchers[index];
        let mut accepts = |cell: &OnceCell<Option<Matcher>>, reading| {
            if cell.get().is_none() {
                budget.spend_on_compiling(self.matchers.len())?;
            }
            let matcher = cell.get_or_init(|| {
                self.subject
                    .grammar
                    .matcher(rule.name())
                    .reading(reading)
                    .limits(self.limits)
                    .build()
                    .ok()
            });
            budget.spend_on_match(matcher.as_ref(), text)
        };
        Ok(self.exist[index]
            && accepts(peg, Reading::Peg)? == Some(false)
            && accepts(abnf, Reading::Abnf)? == Some(true))
    }
}
