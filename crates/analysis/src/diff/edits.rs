//! The alternatives that only one version of a rule has, and a witness for each.

use normative_abnf::syntax::{Expr, ExprKind};
use rustc_hash::FxHashSet;

use super::inclusion::Answer;
use super::pairing::Pairing;
use super::prover::Prover;
use super::report::{Alternative, Obstacle, Verdict};
use super::versions::{Side, Versions};
use crate::automata::{Budget, Cost, Model, Names, NodeId, OutOfSteps};
use crate::rules::flat_alternatives;

/// The steps that one question about one alternative may take.
const ALLOWANCE: u64 = 300_000;

/// The most choices inside one alternative that get a witness of their own.
const MAX_NESTED: usize = 16;

/// The most places in an alternative where another rule's witness is tried.
const MAX_PLACES: usize = 8;

/// An alternative that the other version of its rule lacks.
pub(super) struct Edit<'g> {
    /// Its rule, then the other version.
    pub(super) rules: (NodeId, NodeId),
    expr: &'g Expr,
    /// The strings of the rule that take this alternative.
    strings: NodeId,
    is_nested: bool,
}

/// The edits on one side of every pair of rules.
pub(super) fn collect<'g>(
    side: Side,
    pairing: &Pairing<'g>,
    versions: &mut Versions,
) -> Vec<Edit<'g>> {
    let mut edits = Vec::new();
    for pair in pairing.pairs() {
        let rules = side.orient(versions.nodes(pair));
        let changed = pairing.only_in(side, pair);
        if changed.is_empty() {
            continue;
        }
        let others = flat_alternatives(side.orient(pair).1)
            .into_iter()
            .flat_map(nested_choices);
        let known: FxHashSet<_> = others
            .map(|expr| pairing.shape(side.other(), expr))
            .collect();
        let (model, names) = (&mut versions.model, &versions.names[side as usize]);
        for expr in changed {
            edits.push(Edit {
                rules,
                expr,
                strings: model.lower(expr, names),
                is_nested: false,
            });
            let nested =
                nested_choices(expr).filter(|choice| !known.contains(&pairing.shape(side, choice)));
            for choice in nested.take(if known.is_empty() { 0 } else { MAX_NESTED }) {
                let strings = lower_through(expr, choice, model, names);
                edits.extend(strings.map(|strings| Edit {
                    rules,
                    expr: choice,
                    strings,
                    is_nested: true,
                }));
            }
        }
    }
    edits
}

fn nested_choices(expr: &Expr) -> impl Iterator<Item = &Expr> {
    expr.walk()
        .filter(|part| matches!(part.kind, ExprKind::Alternation(_)))
        .flat_map(Expr::children)
}

/// The strings of `expr` that go through `target`, if that lies in it.
fn lower_through(expr: &Expr, target: &Expr, model: &mut Model, names: &Names) -> Option<NodeId> {
    if std::ptr::eq(expr, target) {
        return Some(model.lower(expr, names));
    }
    let mut parts = expr.children().iter().enumerate();
    let (place, through) = parts
        .find_map(|(place, part)| Some((place, lower_through(part, target, model, names)?)))?;
    let items = match &expr.kind {
        ExprKind::Concatenation(items) => {
            let mut items: Vec<_> = items.iter().map(|item| model.lower(item, names)).collect();
            items[place] = through;
            items
        }
        ExprKind::Repetition { max: Some(0), .. } => return None,
        ExprKind::Repetition { min, max, item } => {
            let item = model.lower(item, names);
            vec![
                through,
                model.repeat(item, min.saturating_sub(1), max.map(|max| max - 1)),
            ]
        }
        _ => vec![through],
    };
    Some(model.sequence(items))
}

/// Settles the prover's claims and judges `edits`, the rules of which it pairs with the results.
///
/// The edits come first, while every other rule is still assumed to be unchanged: a witness
/// found then is due to the edit itself.
pub(super) fn judge(
    edits: &[Edit],
    prover: &mut Prover,
    budget: &mut Budget,
) -> Vec<(NodeId, Alternative)> {
    let own: Vec<_> = budget.lend(budget.left() / 6, |budget| {
        edits.iter().map(|edit| edit.ask(prover, budget)).collect()
    });
    let examples: Vec<_> = budget.lend(budget.left() / 4, |budget| {
        let sow = |(edit, answer): (&Edit, &Answer)| match answer {
            Answer::No(witness) => prover.sow(edit.rules, witness, budget),
            _ => None,
        };
        edits.iter().zip(&own).map(sow).collect()
    });
    budget.lend(budget.left() / 8 * 7, |budget| prover.settle(budget));
    let mut shown = FxHashSet::default();
    let mut judged = Vec::new();
    for ((edit, own), example) in edits.iter().zip(own).zip(examples) {
        let is_news =
            matches!(&own, Answer::No(witness) if shown.insert((edit.rules, witness.clone())));
        if is_news || !edit.is_nested {
            let is_own_doing = !matches!(own, Answer::Yes(_));
            let verdict = edit.verdict(own, prover, budget);
            let inherited = !is_own_doing && verdict != Verdict::None;
            let text = edit.expr.to_string();
            judged.push((
                edit.rules.0,
                Alternative {
                    text,
                    nested: edit.is_nested,
                    verdict,
                    inherited,
                    example,
                },
            ));
        }
    }
    judged
}

impl Edit<'_> {
    fn ask(&self, prover: &Prover, budget: &mut Budget) -> Answer {
        budget.lend(ALLOWANCE, |budget| {
            prover.ask(&[self.strings], self.rules, Cost::INFINITE, budget)
        })
    }

    /// The verdict, once the prover has settled what `own` only assumed.
    fn verdict(&self, own: Answer, prover: &Prover, budget: &mut Budget) -> Verdict {
        if let whole @ (Verdict::None | Verdict::Unknown(Obstacle::UndefinedRule)) =
            prover.verdict(self.rules)
        {
            return whole;
        }
        let answer = match own {
            Answer::No(_) => own,
            Answer::Yes(ref used) if prover.all_proved(used) => own,
            _ => match budget.lend(ALLOWANCE, |budget| self.inherit(prover, budget)) {
                Ok(Some(witness)) => Answer::No(witness),
                _ => self.ask(prover, budget),
            },
        };
        match answer {
            Answer::Yes(_) => Verdict::None,
            Answer::No(witness) => Verdict::Some(witness),
            Answer::Unknown(progress) => Verdict::Unknown(Obstacle::StepLimit {
                searched_below: progress.length,
            }),
        }
    }

    /// A witness made from that of a rule which the alternative uses.
    fn inherit(&self, prover: &Prover, budget: &mut Budget) -> Result<Option<String>, OutOfSteps> {
        let mut candidates = Vec::new();
        for rule in prover
            .versions
            .model
            .rules_in(self.strings)
            .into_iter()
            .map(NodeId::new)
        {
            if let Some(witness) = prover.witness(rule) {
                candidates.extend(prover.contexts.wrap(
                    self.strings,
                    (rule, witness),
                    MAX_PLACES,
                    budget,
                )?);
            }
        }
        candidates.sort_by_cached_key(|text| Cost::of_text(text));
        for candidate in candidates {
            if prover.versions.separates(self.rules, &candidate, budget)? {
                return Ok(Some(candidate));
            }
        }
        Ok(None)
    }
}
