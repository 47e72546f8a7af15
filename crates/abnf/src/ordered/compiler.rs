//! Compiles shapes into chains of parsers.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::bytes::{ByteSet, Start};
use super::chain::{ByNext, Chain, END, Marked, NOWHERE, Step};
use super::optimize::Shapes;
use super::shape::{Effect, Shape};
use super::terminals::Class;
use super::{Purpose, combinators, trace};
use crate::compile::{CharSet, Plan};
use crate::matcher::Optimization;

pub(super) struct Compiler<'p> {
    plan: &'p Plan,
    shapes: &'p Shapes,
    classes: FxHashMap<&'p CharSet, Arc<Class>>,
    between_runs: FxHashMap<*const Shape, Arc<Marked>>,
    /// Whether the next byte may rule parsers out. A trace needs to see them all fail.
    dispatch: bool,
    /// Whether a parser that can match nothing is sure to, with no trace, before a foreign byte.
    skips: bool,
    fuses: bool,
}

impl<'p> Compiler<'p> {
    pub(super) fn new(plan: &'p Plan, shapes: &'p Shapes, purpose: Purpose) -> Self {
        let settings = &plan.settings;
        let dispatch = purpose != Purpose::Trace && settings.uses(Optimization::Dispatch);
        let may_refuse_empty = plan
            .rules
            .iter()
            .any(|rule| !rule.predicates.is_empty() && rule.lengths.can_be_zero());
        Self {
            plan,
            shapes,
            classes: FxHashMap::default(),
            between_runs: FxHashMap::default(),
            dispatch,
            skips: dispatch
                && settings.uses(Optimization::Skips)
                && !settings.keep_empty
                && !may_refuse_empty,
            fuses: settings.uses(Optimization::Runs),
        }
    }

    pub(super) fn chain(&mut self, shape: &'p Shape) -> Chain {
        let mut steps = Vec::new();
        self.append(shape, &mut steps);
        Chain(steps.into())
    }

    fn append(&mut self, shape: &'p Shape, steps: &mut Vec<Step>) {
        let step = match shape {
            Shape::Class(set) => {
                byte_of(set).map_or_else(|| Step::One(self.class(set)), Step::Byte)
            }
            Shape::Literal {
                bytes,
                ignore_case: false,
            } => Step::Literal(bytes[..].into()),
            Shape::Literal {
                bytes,
                ignore_case: true,
            } => Step::FoldedLiteral(bytes[..].into()),
            Shape::Call(id) => self.shapes.memo_slots[id.index()]
                .map_or(Step::Call(*id), |slot| Step::MemoCall(*id, slot)),
            Shape::Seq(items) => return self.sequence(items, steps),
            Shape::Alt(items) => return self.choice(items, steps),
            Shape::Repeat { min, max, item } => return self.repeat(*min, *max, item, steps),
            Shape::Runs(set, other) => Step::Runs(self.class(set), self.between_runs(other)),
            Shape::Around(Effect::Node(id), inner) => {
                steps.push(Step::Open(*id));
                self.append(inner, steps);
                Step::Close {
                    keep_empty: self.plan.settings.keep_empty,
                }
            }
            Shape::Around(Effect::Guard(id), inner) => combinators::guard(*id, self.chain(inner)),
            Shape::Around(Effect::Anchor(id), inner) => combinators::anchor(*id, self.chain(inner)),
            Shape::Around(Effect::Enter(id), inner) => trace::enter(
                *id,
                self.chain(inner),
                !self.plan.rule(*id).predicates.is_empty(),
            ),
            Shape::Around(Effect::Expect(want), inner) => trace::expect(*want, self.chain(inner)),
            Shape::Around(Effect::Prose(want), _) => trace::prose(*want),
        };
        steps.push(step);
    }

    fn class(&mut self, set: &'p CharSet) -> Arc<Class> {
        let octets = self.plan.settings.octets;
        Arc::clone(
            self.classes
                .entry(set)
                .or_insert_with(|| Arc::new(Class::new(set, octets))),
        )
    }

    fn between_runs(&mut self, other: &'p Shape) -> Arc<Marked> {
        let address = std::ptr::from_ref(other);
        if let Some(compiled) = self.between_runs.get(&address) {
            return Arc::clone(compiled);
        }
        let compiled = Arc::new((self.marks(other), self.chain(other)));
        self.between_runs.insert(address, Arc::clone(&compiled));
        compiled
    }

    fn start(&self, shape: &Shape) -> Start {
        if self.dispatch {
            self.shapes.starts.of(shape)
        } else {
            Start {
                can_be_empty: true,
                ..Start::default()
            }
        }
    }

    /// Where `shape` may match.
    fn marks(&self, shape: &Shape) -> ByNext<bool> {
        let start = self.start(shape);
        if start.can_be_empty {
            Box::new([true; END + 1])
        } else {
            marks_of(start.bytes)
        }
    }

    fn sequence(&mut self, mut items: &'p [Shape], steps: &mut Vec<Step>) {
        while let Some(first) = items.first() {
            if self.fuses
                && let Some((byte, padding)) = padded(items)
            {
                steps.push(Step::Padded(byte, self.class(padding)));
                items = &items[3..];
                continue;
            }
            // One look at the next byte passes over any number of optional items.
            let optional = items
                .iter()
                .map(|item| self.start(item))
                .take_while(|start| self.skips && start.can_be_empty);
            let (count, bytes) = optional.fold((0, ByteSet::default()), |(count, bytes), start| {
                (count + 1, bytes.union(start.bytes))
            });
            let (group, later) = items.split_at(count.max(1));
            let append = |this: &mut Self, steps: &mut Vec<Step>| {
                group.iter().for_each(|item| this.append(item, steps))
            };
            if count > 1
                || (count == 1 && !matches!(first, Shape::Repeat { min: 0, .. } | Shape::Runs(..)))
            {
                self.skipping(marks_of(bytes), steps, append);
            } else {
                append(self, steps);
            }
            items = later;
        }
    }

    fn skipping(
        &mut self,
        marked: ByNext<bool>,
        steps: &mut Vec<Step>,
        append: impl FnOnce(&mut Self, &mut Vec<Step>),
    ) {
        let skip = steps.len();
        steps.push(Step::Jump(NOWHERE));
        append(self, steps);
        steps[skip] = Step::Skip(steps.len() as u32, marked);
    }

    /// Goes to the first alternative that can start with the next byte. One that no later one can
    /// replace is part of the chain, since its failure is that of the choice.
    fn choice(&mut self, items: &'p [Shape], steps: &mut Vec<Step>) {
        let starts: Vec<Start> = items.iter().map(|item| self.start(item)).collect();
        let mut later = vec![Start::default(); items.len() + 1];
        (0..items.len())
            .rev()
            .for_each(|index| later[index] = starts[index].or(later[index + 1]));

        let first_switch = steps.len();
        steps.push(Step::Jump(NOWHERE));
        let (mut places, mut exits) = (Vec::new(), Vec::new());
        for (index, item) in items.iter().enumerate() {
            let (begin, is_last) = (steps.len(), index + 1 == items.len());
            if !is_last && starts[index].overlaps(later[index + 1]) {
                steps.extend([
                    Step::Attempt(NOWHERE, self.chain(item)),
                    Step::Jump(NOWHERE),
                ]);
                exits.push(begin);
                places.push((begin, Some(begin + 1)));
            } else {
                self.append(item, steps);
                exits.extend((!is_last).then_some(steps.len()));
                steps.extend((!is_last).then_some(Step::Jump(NOWHERE)));
                places.push((begin, None));
            }
        }
        let end = steps.len() as u32;
        for exit in exits {
            if let Step::Attempt(step, _) | Step::Jump(step) = &mut steps[exit] {
                *step = end;
            }
        }
        let mut table = Box::new([NOWHERE; END + 1]);
        for (&(begin, retry), start) in places.iter().zip(&starts).rev() {
            if let Some(retry) = retry {
                steps[retry] = Step::Switch(table.clone());
            }
            if start.can_be_empty {
                table.fill(begin as u32);
            }
            start
                .bytes
                .iter()
                .for_each(|byte| table[byte] = begin as u32);
        }
        steps[first_switch] = Step::Switch(table);
    }

    fn repeat(&mut self, min: u64, max: Option<u64>, item: &'p Shape, steps: &mut Vec<Step>) {
        let general = |this: &mut Self, steps: &mut Vec<Step>| {
            steps.push(combinators::repeat(
                this.chain(item),
                this.marks(item),
                min,
                max.unwrap_or(u64::MAX),
            ));
        };
        match (item, min, max) {
            (Shape::Class(set), 0, None) if self.fuses => steps.push(Step::Run(self.class(set))),
            (Shape::Class(set), 1, None) if self.fuses => {
                steps.extend([Step::One(self.class(set)), Step::Run(self.class(set))])
            }
            (Shape::Class(set), 0, Some(1)) if self.fuses => {
                steps.push(Step::OneOrNone(self.class(set)))
            }
            (_, 0, Some(1)) => steps.push(Step::Optional(self.marks(item), self.chain(item))),
            (_, 0, _) => self.skipping(self.marks(item), steps, general),
            _ => general(self, steps),
        }
    }
}

fn byte_of(set: &CharSet) -> Option<u8> {
    u8::try_from(set.single()?).ok().filter(u8::is_ascii)
}

fn marks_of(bytes: ByteSet) -> ByNext<bool> {
    let mut marked = Box::new([false; END + 1]);
    bytes.iter().for_each(|byte| marked[byte] = true);
    marked
}

/// Recognizes `*class byte *class` at the start of a sequence.
fn padded(items: &[Shape]) -> Option<(u8, &CharSet)> {
    let [
        before @ Shape::Repeat {
            min: 0,
            max: None,
            item,
        },
        Shape::Class(middle),
        after,
        ..,
    ] = items
    else {
        return None;
    };
    let Shape::Class(padding) = &**item else {
        return None;
    };
    byte_of(middle)
        .filter(|_| before == after)
        .map(|byte| (byte, padding))
}
