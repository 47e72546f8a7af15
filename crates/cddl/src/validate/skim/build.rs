//! Finds the plain types of a program, and lays them out.

use std::sync::Arc;

use super::{Inner, Pair, Plain, Table, Written};
use crate::recurse;
use crate::validate::controls::Constraint;
use crate::validate::map::Plan;
use crate::validate::numbers::encode;
use crate::validate::program::{Id, Node, Program, UNBOUNDED};
use crate::validate::shape::CONTAINERS;

/// The deepest plain type. Each level that gives up costs one more reading of the item.
const MAX_HEIGHT: u8 = 12;
/// The most alternatives of a choice, and of the choices in it.
const MAX_ALTERNATIVES: usize = 64;

struct Builder<'p> {
    program: &'p Program,
    plain: Vec<Option<Plain>>,
    seen: Vec<bool>,
}

/// For each node that is not an alias, its plain form if it has one. Map plans must be in place.
pub(in crate::validate) fn plain_types(program: &Program) -> Vec<Option<Plain>> {
    let count = program.nodes.len();
    let mut builder = Builder {
        program,
        plain: vec![None; count],
        seen: vec![false; count],
    };
    for id in program
        .ids()
        .filter(|&id| matches!(program[id], Node::Array(_) | Node::Map { .. }))
    {
        builder.part(id, &mut 0);
    }
    builder.plain
}

impl Written {
    fn of(node: &Node) -> Option<Self> {
        let bytes = encode(&node.value()?);
        let word = |bytes: &[u8]| {
            bytes
                .iter()
                .take(8)
                .rev()
                .fold(0, |word, &byte| word << 8 | u64::from(byte))
        };
        Some(Self {
            word: word(&bytes),
            mask: word(&[0xff; 8][..bytes.len().min(8)]),
            bytes,
        })
    }
}

impl Builder<'_> {
    /// The plain form of a type, which raises the `height` of what it is part of.
    fn part(&mut self, ty: Id, height: &mut u8) -> Option<Plain> {
        let real = self.program.shape(ty).real;
        if !std::mem::replace(&mut self.seen[real.index()], true) {
            self.plain[real.index()] = recurse(|| self.build(real));
        }
        let plain = self.plain[real.index()].clone()?;
        *height = (*height).max(plain.height + 1);
        Some(plain)
    }

    fn build(&mut self, ty: Id) -> Option<Plain> {
        let (shape, mut height) = (self.program.shape(ty), 0);
        let inner = match &self.program[ty] {
            &Node::Integer { min, max } if min < 0 && min <= max => Some(Inner::Negative(
                (-1 - max.min(-1)) as u64,
                (-1 - min) as u64,
            )),
            Node::Any | Node::Integer { .. } | Node::Sized { .. } | Node::Simple(_) => None,
            Node::Control { constraint, .. }
                if matches!(**constraint, Constraint::Size(_))
                    && shape.maybe == shape.sure | shape.bounded =>
            {
                None
            }
            node @ Node::String { .. } => Some(Inner::Strings(vec![Written::of(node)?])),
            Node::Tag { numbers, content } if numbers.judge.is_none() => Some(Inner::Tag(
                numbers.clone(),
                self.part(*content, &mut height)?,
            )),
            Node::Array(group) => Some(self.array(*group, &mut height)?),
            Node::Map { plan, .. } => Some(self.table(plan, &mut height)?),
            Node::Choice(_) => Some(self.choice(ty, &mut height)?),
            _ => return None,
        };
        let (maybe, sure, bounded, low, high) = (
            shape.maybe,
            shape.sure,
            shape.bounded,
            shape.low,
            shape.high,
        );
        (height <= MAX_HEIGHT).then(|| Plain {
            maybe,
            sure,
            bounded,
            height,
            low,
            high,
            inner: inner.map(Arc::new),
        })
    }

    fn array(&mut self, group: Id, height: &mut u8) -> Option<Inner> {
        let [entries] = self.program.group(group)? else {
            return None;
        };
        let entries = entries
            .iter()
            .map(|entry| Some((self.part(entry.value, height)?, entry.min, entry.max)));
        entries.collect::<Option<_>>().map(Inner::Array)
    }

    fn table(&mut self, plan: &Plan, height: &mut u8) -> Option<Inner> {
        if !plan.is_flat
            || plan.parts.len() > 64
            || plan.parts.iter().any(|part| part.min > 1 || part.max == 0)
        {
            return None;
        }
        let mut pairs = Vec::new();
        for (index, pair) in (0..).zip(&plan.pairs) {
            let is_first = |key: &Written| {
                plan.keys.for_bytes(&key.bytes).and_then(<[u32]>::first) == Some(&index)
            };
            let written = Written::of(self.program.real(pair.key)).filter(is_first);
            let (key, value) = (self.part(pair.key, height)?, self.part(pair.value, height)?);
            pairs.push(Pair {
                written,
                key,
                value,
                part: 1 << pair.part,
            });
        }
        let bits = |test: &dyn Fn(usize) -> bool| {
            (1..plan.parts.len())
                .filter(|&part| test(part))
                .map(|part| 1 << part)
                .sum()
        };
        Some(Inner::Map(Table {
            keys: plan.keys.clone(),
            pairs,
            required: bits(&|part| plan.parts[part].min > 0),
            repeatable: bits(&|part| plan.parts[part].max == UNBOUNDED),
        }))
    }

    /// A choice that is small, and has at most one alternative for each kind of container.
    fn choice(&mut self, choice: Id, height: &mut u8) -> Option<Inner> {
        let (mut pending, mut found, mut taken) = (vec![choice], Vec::new(), 0);
        for _ in 0..MAX_ALTERNATIVES {
            let Some(next) = pending.pop() else { break };
            let kinds = self.program.shape(next).maybe & CONTAINERS;
            match self.program.real(next) {
                Node::Choice(alternatives) => pending.extend(alternatives.iter().rev()),
                Node::Simple(_) => found.push(next),
                _ if taken & kinds != 0 => return None,
                _ => {
                    taken |= kinds;
                    found.push(next);
                }
            }
        }
        if !pending.is_empty() {
            return None;
        }
        let nodes = found.iter().map(|&id| self.program.real(id));
        if nodes
            .clone()
            .all(|node| matches!(node, Node::String { .. }))
        {
            return nodes
                .map(Written::of)
                .collect::<Option<_>>()
                .map(Inner::Strings);
        }
        found
            .into_iter()
            .map(|id| self.part(id, height))
            .collect::<Option<_>>()
            .map(Inner::Choice)
    }
}
