//! Picks the smallest parts of two versions of a rule that show how they differ.

use std::cmp::Reverse;

use normative_abnf::Rule;
use normative_abnf::syntax::{Expr, ExprKind};
use rustc_hash::FxHashSet;

use super::pairing::Pairing;
use super::versions::Side;

/// With more pairs of changed alternatives than this, each is marked whole.
const MAX_PAIRS: usize = 2_500;

/// The parts to mark, in the old rule and in the new one.
pub(super) fn changed_parts<'g>(
    pairing: &Pairing,
    rules: (&'g Rule, &'g Rule),
) -> [Vec<&'g Expr>; 2] {
    let sides = [Side::Old, Side::New];
    let [old, new] = sides.map(|side| pairing.only_in(side, rules));
    if old.len() * new.len() > MAX_PAIRS {
        return [old, new];
    }
    let [mut old, mut new] = [(Side::Old, old), (Side::New, new)].map(|(side, changed)| {
        let described = changed
            .into_iter()
            .map(|expr| Some(Described::new(pairing, side, expr)));
        described.collect::<Vec<_>>()
    });
    let mut marks = [Vec::new(), Vec::new()];
    for (old_place, new_place) in similar_pairs(&old, &new) {
        if let (Some(before), Some(after)) = (&old[old_place], &new[new_place]) {
            let mut parts = [
                before.parts_not_in(after, before.expr),
                after.parts_not_in(before, after.expr),
            ];
            if parts.iter().all(Vec::is_empty) {
                parts = [vec![before.expr], vec![after.expr]];
            }
            marks
                .iter_mut()
                .zip(parts)
                .for_each(|(marks, parts)| marks.extend(parts));
            (old[old_place], new[new_place]) = (None, None);
        }
    }
    for (marks, unmatched) in marks.iter_mut().zip([old, new]) {
        marks.extend(
            unmatched
                .into_iter()
                .flatten()
                .map(|described| described.expr),
        );
    }
    marks
}

/// The places of alternatives that have something in common, the most alike first.
fn similar_pairs(old: &[Option<Described>], new: &[Option<Described>]) -> Vec<(usize, usize)> {
    let mut pairs = Vec::new();
    for (old_place, before) in old.iter().flatten().enumerate() {
        for (new_place, after) in new.iter().flatten().enumerate() {
            let common = before.shapes.intersection(&after.shapes).count();
            pairs.extend((common > 0).then_some((Reverse(common), old_place, new_place)));
        }
    }
    pairs.sort_unstable();
    pairs
        .into_iter()
        .map(|(_, old_place, new_place)| (old_place, new_place))
        .collect()
}

/// An alternative and the shapes of all its parts.
struct Described<'g, 'p> {
    pairing: &'p Pairing<'p>,
    side: Side,
    expr: &'g Expr,
    shapes: FxHashSet<String>,
    bounds: FxHashSet<(u64, Option<u64>)>,
}

impl<'g, 'p> Described<'g, 'p> {
    fn new(pairing: &'p Pairing<'p>, side: Side, expr: &'g Expr) -> Self {
        Self {
            pairing,
            side,
            expr,
            shapes: expr.walk().map(|part| pairing.shape(side, part)).collect(),
            bounds: expr.walk().filter_map(bounds).collect(),
        }
    }

    fn parts_not_in(&self, other: &Self, expr: &'g Expr) -> Vec<&'g Expr> {
        if other.shapes.contains(&self.pairing.shape(self.side, expr)) {
            return Vec::new();
        }
        let children = expr.children();
        let parts: Vec<_> = children
            .iter()
            .flat_map(|child| self.parts_not_in(other, child))
            .collect();
        let is_all_new = parts.len() == children.len()
            && parts.iter().zip(children).all(|(a, b)| std::ptr::eq(*a, b));
        let has_new_bounds =
            bounds(expr).is_some_and(|own| parts.is_empty() || !other.bounds.contains(&own));
        if is_all_new || has_new_bounds {
            vec![expr]
        } else {
            parts
        }
    }
}

/// How often a repetition or an option takes its item.
fn bounds(expr: &Expr) -> Option<(u64, Option<u64>)> {
    match expr.kind {
        ExprKind::Repetition { min, max, .. } => Some((min, max)),
        ExprKind::Optional(_) => Some((0, Some(1))),
        _ => None,
    }
}
