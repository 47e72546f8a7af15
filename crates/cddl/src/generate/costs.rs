//! The least size of an instance of each type. Following it is what makes generation end.

use normative_cbor::Major;
use rustc_hash::FxHashSet;

use crate::recurse;
use crate::validate::controls::{Constraint, Decoder};
use crate::validate::program::{Entry, Id, Node, Program};
use crate::validate::shape::{BYTES, TEXT};

/// The cost of what has no instance.
pub(super) const NEVER: u64 = u64::MAX;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Context {
    pub(super) json: bool,
    /// Whether a group's keys count.
    pub(super) in_map: bool,
}

impl Context {
    pub(super) fn of_type(json: bool) -> Self {
        Self {
            json,
            in_map: false,
        }
    }

    fn index(self) -> usize {
        2 * usize::from(self.json) + usize::from(self.in_map)
    }
}

/// Items and string bytes, for each node in each context. Controls can make the truth larger.
pub(super) struct Costs(Vec<[u64; 4]>);

fn add(left: u64, right: u64) -> u64 {
    if left.max(right) == NEVER {
        NEVER
    } else {
        left.saturating_add(right).min(NEVER - 1)
    }
}

impl Costs {
    pub(super) fn new(program: &Program) -> Self {
        let (mut order, mut seen) = (Vec::new(), vec![false; program.nodes.len()]);
        program
            .ids()
            .for_each(|id| post_order(program, id, &mut seen, &mut order));
        let mut costs = Self(vec![[NEVER; 4]; program.nodes.len()]);
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for &id in &order {
                let new = [0, 1, 2, 3].map(|n| {
                    costs.work_out(
                        program,
                        id,
                        Context {
                            json: n > 1,
                            in_map: n % 2 == 1,
                        },
                    )
                });
                has_changed |= std::mem::replace(&mut costs.0[id.index()], new) != new;
            }
        }
        costs
    }

    pub(super) fn of(&self, id: Id, context: Context) -> u64 {
        self.0[id.index()][context.index()]
    }

    pub(super) fn of_sequence(
        &self,
        program: &Program,
        entries: &[Entry],
        context: Context,
    ) -> u64 {
        let of_entry = |entry: &Entry| match self.of_occurrence(program, entry, context) {
            _ if entry.min > entry.max => NEVER,
            NEVER if entry.min > 0 => NEVER,
            once => once.saturating_mul(entry.min).min(NEVER - 1),
        };
        entries.iter().map(of_entry).fold(0, add)
    }

    pub(super) fn of_occurrence(&self, program: &Program, entry: &Entry, context: Context) -> u64 {
        let value = self.of(entry.value, context);
        match entry.key {
            _ if !context.in_map || program.group(entry.value).is_some() => value,
            Some(key) if !context.json || program.shape(key).maybe & TEXT != 0 => {
                add(self.of(key, context), value)
            }
            _ => NEVER,
        }
    }

    fn work_out(&self, program: &Program, id: Id, context: Context) -> u64 {
        let node = &program[id];
        let parts = parts(node, context)
            .into_iter()
            .map(|(part, context)| self.of(part, context));
        match node {
            _ if own_obstacle(node, context.json).is_some() => NEVER,
            Node::Alias(_) | Node::Choice(_) => parts.min().unwrap_or(NEVER),
            Node::Group(alternatives) => {
                let costs = alternatives
                    .iter()
                    .map(|entries| self.of_sequence(program, entries, context));
                costs.min().unwrap_or(NEVER)
            }
            Node::Control { constraint, .. } => {
                let least_size = match &**constraint {
                    Constraint::Size(size) if program.shape(id).maybe & !(BYTES | TEXT) == 0 => {
                        size.0
                            .ranges()
                            .first()
                            .map_or(NEVER, |range| range.0.min(NEVER - 1))
                    }
                    _ => 0,
                };
                add(
                    add(parts.max().unwrap_or(0), least_size),
                    u64::from(constraint.content().is_some()),
                )
            }
            Node::String { content, .. } => 1 + content.len() as u64,
            Node::Sized { min, .. } => 1 + min,
            _ => parts.fold(1, add),
        }
    }

    /// The part that keeps `id` from having an instance, and what is wrong with it.
    pub(super) fn culprit(
        &self,
        program: &Program,
        mut id: Id,
        mut context: Context,
    ) -> (Id, &'static str) {
        let (mut seen, mut shown) = (FxHashSet::default(), id);
        while seen.insert((id, context)) {
            if !program.statement(program.origin(id)).prelude {
                shown = id;
            }
            if let Some(why) = own_obstacle(&program[id], context.json) {
                return (shown, why);
            }
            let mut inner = parts(&program[id], context);
            if let Node::Group(alternatives) = &program[id] {
                let required = alternatives.iter().flatten().filter(|entry| entry.min > 0);
                inner = required
                    .flat_map(|entry| of_entry(entry, context))
                    .collect();
            }
            match inner
                .into_iter()
                .find(|&(part, context)| self.of(part, context) == NEVER)
            {
                Some(next) => (id, context) = next,
                None if context.json && context.in_map => {
                    return (shown, "needs a key that JSON cannot hold");
                }
                None => return (shown, "matches nothing"),
            }
        }
        (shown, "has to contain itself")
    }
}

/// Why the node has no instance, whatever its parts have.
fn own_obstacle(node: &Node, json: bool) -> Option<&'static str> {
    const NOT_JSON: &str = "cannot be written in JSON";
    const EMPTY: &str = "matches nothing";
    match node {
        Node::Tag { .. }
        | Node::String {
            major: Major::Bytes,
            ..
        }
        | Node::Sized {
            major: Major::Bytes,
            ..
        } if json => Some(NOT_JSON),
        Node::Simple(numbers) | Node::Tag { numbers, .. } if numbers.ranges().is_empty() => {
            Some(EMPTY)
        }
        Node::Simple(numbers)
            if json
                && ![20, 21, 22, 25, 26, 27]
                    .into_iter()
                    .any(|n| numbers.may_contain(n)) =>
        {
            Some(NOT_JSON)
        }
        Node::Integer { min, max } if min > max => Some(EMPTY),
        Node::FloatRange {
            min,
            max,
            inclusive,
        } if min > max || min == max && !inclusive => Some(EMPTY),
        Node::Control { constraint, .. } if matches!(&**constraint, Constraint::Feature(it) if it.is_denied) => {
            Some("needs a feature that is denied")
        }
        _ => None,
    }
}

fn of_entry(entry: &Entry, context: Context) -> impl Iterator<Item = (Id, Context)> {
    entry
        .key
        .filter(|_| context.in_map)
        .into_iter()
        .chain([entry.value])
        .map(move |id| (id, context))
}

/// The nodes that an instance of `node` is made from.
fn parts(node: &Node, context: Context) -> Vec<(Id, Context)> {
    let alike = |ids: Vec<Id>| ids.into_iter().map(|id| (id, context)).collect();
    match node {
        Node::Array(group) => vec![(
            *group,
            Context {
                in_map: false,
                ..context
            },
        )],
        Node::Map { group, .. } => vec![(
            *group,
            Context {
                in_map: true,
                ..context
            },
        )],
        Node::Tag { content, .. } => alike(vec![*content]),
        Node::Group(alternatives) => alternatives
            .iter()
            .flatten()
            .flat_map(|entry| of_entry(entry, context))
            .collect(),
        Node::Control { target, constraint } => match &**constraint {
            Constraint::Embedded(embedded) => {
                let inside = Context::of_type(matches!(embedded.decoder, Decoder::Json));
                vec![(*target, context), (embedded.content, inside)]
            }
            Constraint::Intersection(other, _) => alike(vec![*target, *other]),
            _ => alike(vec![*target]),
        },
        _ => alike(node.same_item()),
    }
}

fn post_order(program: &Program, id: Id, seen: &mut [bool], order: &mut Vec<Id>) {
    if !std::mem::replace(&mut seen[id.index()], true) {
        for (part, _) in parts(
            &program[id],
            Context {
                json: false,
                in_map: true,
            },
        ) {
            recurse(|| post_order(program, part, seen, order));
        }
        order.push(id);
    }
}
