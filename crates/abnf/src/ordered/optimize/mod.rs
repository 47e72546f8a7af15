//! Rewrites that make the ordered pass faster. Each keeps the PEG match and its tree.

mod classes;
mod flatten;
mod literals;
mod runs;

use super::Purpose;
use super::bytes::Starts;
use super::shape::Shape;
use crate::compile::{Plan, graph};
use crate::matcher::Optimization;

/// Rules of up to this many shapes are copied to where they are used.
const INLINE_SIZE: usize = 40;
/// The same for a rule that is used in one place.
const INLINE_ONCE_SIZE: usize = 200;
/// A rule that would spell out to more shapes than this is worth remembering.
const MEMO_COST: usize = 2_000;

/// The optimized rules, by rule number.
pub(super) struct Shapes {
    pub(super) bodies: Vec<Shape>,
    /// For a rule whose results may be remembered, its number among those.
    pub(super) memo_slots: Vec<Option<u32>>,
    pub(super) starts: Starts,
}

impl Shapes {
    pub(super) fn new(plan: &Plan, purpose: Purpose) -> Self {
        let count = plan.rules.len();
        let mut shapes = Self {
            bodies: vec![Shape::default(); count],
            memo_slots: vec![None; count],
            starts: Starts::new(plan),
        };
        let memoized = memoized(plan);
        let mut inlined = vec![false; count];
        let users = graph::reversed(&plan.calls());
        let mut slots = 0..;
        for &id in &plan.order {
            let mut body = Shape::of_rule(plan, id, purpose);
            if purpose != Purpose::Trace {
                shapes.rewrite(&mut body, plan, &inlined);
            }
            if memoized[id.index()] {
                shapes.memo_slots[id.index()] = slots.next();
            } else {
                let size = if users[id.index()].len() == 1 {
                    INLINE_ONCE_SIZE
                } else {
                    INLINE_SIZE
                };
                inlined[id.index()] =
                    plan.settings.uses(Optimization::Inline) && body.size() <= size;
            }
            shapes.bodies[id.index()] = body;
        }
        shapes
    }

    fn rewrite(&self, shape: &mut Shape, plan: &Plan, inlined: &[bool]) {
        if let Shape::Call(id) = *shape
            && inlined[id.index()]
        {
            return shape.clone_from(&self.bodies[id.index()]);
        }
        shape
            .children_mut()
            .iter_mut()
            .for_each(|child| self.rewrite(child, plan, inlined));
        let settings = &plan.settings;
        flatten::flatten(shape);
        if settings.uses(Optimization::Classes) {
            classes::merge(shape, &self.starts);
        }
        if settings.uses(Optimization::Literals) {
            literals::join(shape);
        }
        flatten::flatten(shape);
        if settings.uses(Optimization::Runs) {
            runs::find(shape, &self.starts);
        }
    }

    /// For each rule, the rules that it still calls.
    pub(super) fn calls(&self) -> Vec<Vec<usize>> {
        let calls = |body: &Shape| {
            let mut callees = Vec::new();
            body.for_each(&mut |shape| {
                if let Shape::Call(id) = shape {
                    callees.push(id.index());
                }
            });
            callees
        };
        self.bodies.iter().map(calls).collect()
    }
}

/// The rules to remember, so that time is polynomial: one on every cycle, and the costly ones.
fn memoized(plan: &Plan) -> Vec<bool> {
    let mut memoized = vec![false; plan.rules.len()];
    if !plan.settings.uses(Optimization::Memo) {
        return memoized;
    }
    let calls = plan.calls();
    let mut costs: Vec<Option<usize>> = vec![None; plan.rules.len()];
    for id in plan.order.iter().map(|id| id.index()) {
        let mut cost = 1;
        for &callee in &calls[id] {
            // A callee that has no cost yet comes later in the order, so it closes a cycle.
            memoized[callee] |= costs[callee].is_none();
            cost += costs[callee].unwrap_or(1);
        }
        memoized[id] |= cost > MEMO_COST;
        costs[id] = Some(if memoized[id] { 1 } else { cost });
    }
    // What a predicate says can depend on where an enclosing rule began.
    for (index, rule) in plan.rules.iter().enumerate() {
        for anchor in rule.predicates.iter().filter_map(|guard| guard.within) {
            let mut below_anchor = calls.clone();
            below_anchor[anchor.index()].clear();
            for dependent in graph::post_order(&graph::reversed(&below_anchor), [index]) {
                memoized[dependent] = false;
            }
        }
    }
    memoized
}
