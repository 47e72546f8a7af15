//! The second pass: why an item that does not match does not.
//!
//! It follows only what the verdict pass refuses, and asks that pass about all else.

mod array;
pub(crate) mod describe;
mod finding;
mod hints;
mod map;

use normative_cbor::{Document, Item, View, Width};
use rustc_hash::FxHashMap;

use self::finding::{Fault, Finding, Score};
use super::controls::{Constraint, Objection};
use super::machine::Machine;
use super::program::{Id, Node, Program};
use super::report::{Failure, FailureKind, Step};
use super::shape::kind_of;

struct Explainer<'m, 'p> {
    machine: &'m mut Machine<'p>,
    program: &'p Program,
    /// By scope, type and offset.
    known: FxHashMap<(u32, Id, usize), Finding>,
}

/// The faults of `item`, which does not match `ty`. There is at least one.
pub(super) fn explain(machine: &mut Machine<'_>, ty: Id, item: Item<'_>) -> Vec<Failure> {
    let program = machine.program;
    let finding = Explainer {
        machine,
        program,
        known: FxHashMap::default(),
    }
    .explain(ty, item);
    finding
        .faults
        .into_iter()
        .map(|fault| fault.into_failure(program))
        .collect()
}

/// Whether `ty` is a literal or a choice of them.
fn is_literal(program: &Program, ty: Id) -> bool {
    let is_one = |&id: &Id| match program.real(id) {
        Node::Integer { min, max } => min == max,
        Node::String { .. } | Node::Float(_) => true,
        Node::Simple(numbers) => numbers
            .as_range()
            .is_some_and(|(min, max)| min == max && min < 22),
        _ => false,
    };
    let alternatives = describe::alternatives(program, &[ty]);
    !alternatives.is_empty() && alternatives.iter().all(is_one)
}

/// What an element or a member's value that matches `ty` adds to a score.
fn credit(program: &Program, ty: Id, item: Item<'_>) -> i64 {
    if matches!(program.real(ty), Node::Any) {
        1
    } else {
        1 + item.encoded().len() as i64
    }
}

impl Explainer<'_, '_> {
    fn explain(&mut self, ty: Id, item: Item<'_>) -> Finding {
        let key = (self.machine.memo.scope, ty, item.offset());
        if let Some(known) = self.known.get(&key) {
            return known.clone();
        }
        let mut finding = crate::recurse(|| self.find(ty, item));
        if finding.faults.is_empty() {
            finding.faults = self.mismatch(ty, item).faults;
        }
        if !matches!(self.program[ty], Node::Alias(_)) {
            self.known.insert(key, finding.clone());
        }
        finding
    }

    fn find(&mut self, ty: Id, item: Item<'_>) -> Finding {
        let program = self.program;
        match (&program[ty], item.view()) {
            _ if self.machine.is_stopped() => Finding::default(),
            (Node::Alias(inner), _) => self.alias(ty, *inner, item),
            (Node::Choice(alternatives), _) => self.choice(ty, alternatives, item),
            (Node::Array(group), View::Array(elements)) => self.array(ty, *group, item, &elements),
            (Node::Map { plan, .. }, View::Map(members)) => self.map(ty, plan, item, members),
            (Node::Tag { numbers, content }, View::Tag(number, inner)) => {
                if !numbers.contains(number, self.machine) {
                    return self.mismatch(ty, item);
                }
                let (mut finding, child) = (Finding::near(), self.explain(*content, inner));
                finding.score = Score {
                    hits: 1 + child.score.rank().0,
                    ..Score::of(child.score.credit + 2)
                };
                finding.adopt(child, &Step::Tag(number), None);
                finding
            }
            (Node::Control { target, constraint }, _) => {
                self.control(ty, *target, constraint, item)
            }
            _ => self.mismatch(ty, item),
        }
    }

    fn mismatch(&self, ty: Id, item: Item<'_>) -> Finding {
        let fault = Fault::new(
            FailureKind::Mismatch,
            item,
            vec![ty],
            self.program.origin(ty),
        );

        Finding {
            faults: vec![fault],
            ..Finding::default()
        }
    }

    /// Faults are shown in the model's own text, not in the prelude.
    fn alias(&mut self, ty: Id, inner: Id, item: Item<'_>) -> Finding {
        let mut finding = self.explain(inner, item);
        if !finding.is_near && self.program.statement(self.program.origin(inner)).prelude {
            return self.mismatch(ty, item);
        }
        for fault in &mut finding.faults {
            if self.program.statement(fault.site).prelude {
                fault.site = self.program.origin(ty);
            }
        }
        finding
    }

    fn choice(&mut self, ty: Id, alternatives: &[Id], item: Item<'_>) -> Finding {
        let (program, kind) = (self.program, kind_of(item.head()));
        let possible = alternatives
            .iter()
            .filter(|&&id| program.shape(id).maybe & kind != 0);
        let findings: Vec<_> = possible.map(|&id| self.explain(id, item)).collect();
        let nearest = Finding::nearest(program, &findings).filter(|finding| finding.is_near);
        nearest.unwrap_or_else(|| self.mismatch(ty, item))
    }

    fn control(&mut self, ty: Id, target: Id, constraint: &Constraint, item: Item<'_>) -> Finding {
        if !self.machine.matches(target, item) {
            let finding = self.explain(target, item);
            let says_enough = finding.is_near || constraint.same_item().is_some();
            return if says_enough {
                finding
            } else {
                self.mismatch(ty, item)
            };
        }
        let applies = constraint.kinds(self.program) & kind_of(item.head()) != 0;
        let (note, help) = if applies || constraint.same_item().is_some() {
            match constraint.objection(self.machine, item) {
                Objection::Type(other) => {
                    return Finding {
                        is_near: true,
                        ..self.explain(other, item)
                    };
                }
                Objection::Inside { step, document, ty } => {
                    return self.inside(item, &step, &document, ty);
                }
                Objection::Plain { note, help } => (note, help),
            }
        } else {
            (
                Some("the control does not apply to this kind of item".into()),
                None,
            )
        };
        let mut finding = Finding {
            is_near: applies,
            score: Score::of(1),
            ..self.mismatch(ty, item)
        };
        (finding.faults[0].note, finding.faults[0].help) = (note, help);
        finding
    }

    fn inside(
        &mut self,
        string: Item<'_>,
        step: &Step,
        document: &Document<'_>,
        ty: Id,
    ) -> Finding {
        let mut finding = Finding::near();
        let Some(outer) = self.machine.enter(document) else {
            return finding;
        };
        let mut child = self.explain(ty, document.root());
        self.machine.leave(outer);
        let head = string.head();
        for fault in &mut child.faults {
            fault.offset = string.offset()
                + match step {
                    _ if head.width == Width::Indefinite => 0,
                    Step::Cbor => head.size() + fault.offset,
                    // The document has one byte before the sequence.
                    Step::Sequence if fault.offset > 0 => head.size() + fault.offset - 1,
                    _ => 0,
                };
        }
        finding.score = Score {
            credit: child.score.credit + 2,
            ..child.score
        };
        finding.adopt(child, step, None);
        finding
    }

    /// Explains an element or a value against the nearest of several types, which is also given.
    fn nearest(&mut self, types: impl Iterator<Item = Id>, item: Item<'_>) -> (Finding, usize) {
        let findings: Vec<_> = types.map(|ty| self.explain(ty, item)).collect();
        let index = (0..findings.len())
            .rev()
            .max_by_key(|&index| findings[index].rank());
        (
            Finding::nearest(self.program, &findings).unwrap_or_default(),
            index.unwrap_or_default(),
        )
    }
}
