//! The group of a map, laid out for matching: groups inlined and keys indexed.

use std::ops::Range;

use normative_cbor::Major;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Keys;
use crate::recurse;
use crate::validate::controls::Constraint;
use crate::validate::program::{Entry, Id, Node, Origin, Program, UNBOUNDED};

/// How deep groups may nest inside one map.
const MAX_NESTING: usize = 2000;
/// A key type with more alternatives than this is tried instead of being indexed.
const MAX_INDEXED: usize = 256;

#[derive(Default)]
pub(crate) struct Plan {
    /// In pre-order. The first is the map's own group; recursive groups follow its subtree.
    pub(crate) parts: Vec<Part>,
    pub(crate) pairs: Vec<Pair>,
    /// Groups that stand as the value of a key, which is a fault of the model.
    pub(in crate::validate) keyed_groups: Vec<Id>,
    pub(super) is_recursive: bool,
    /// Whether the group is one sequence of [`Body::Members`].
    pub(in crate::validate) is_flat: bool,
    /// The parts that need a member.
    pub(super) required: Vec<usize>,
    /// Whether an entry can take a member that a later one needs.
    pub(super) may_starve: bool,
    pub(in crate::validate) keys: Keys,
}

/// An entry and how often it occurs.
pub(crate) struct Part {
    pub(crate) min: u64,
    pub(crate) max: u64,
    pub(crate) body: Body,
    /// The first part that is not inside this one.
    pub(crate) end: usize,
    pub(crate) origin: Origin,
}

pub(crate) enum Body {
    /// Each occurrence is one member, which fits any of these pairs.
    Members(Range<usize>),
    /// Each occurrence is one of these sequences of parts.
    Choice(Vec<Vec<usize>>),
    /// Each occurrence is one of the sequences of that part: a recursive use.
    Again(usize),
}

pub(crate) struct Pair {
    pub(crate) key: Id,
    pub(crate) value: Id,
    pub(crate) cut: bool,
    pub(crate) part: usize,
    pub(crate) origin: Origin,
    /// Whether being a candidate for a key proves that the key matches.
    pub(crate) is_indexed: bool,
}

/// A part before it has a number.
struct Draft {
    min: u64,
    max: u64,
    body: DraftBody,
    origin: Origin,
}

enum DraftBody {
    Members(Vec<Entry>),
    Choice(Vec<Vec<Draft>>),
    Again(usize),
}

struct Drafter<'p> {
    program: &'p Program,
    open: Vec<Id>,
    recursive: Vec<Id>,
    keyed_groups: Vec<Id>,
    /// How many more entries may be inlined.
    allowance: &'p mut usize,
}

#[derive(PartialEq, Eq, Hash)]
enum Constant<'p> {
    Integer(i128),
    Text(&'p [u8]),
}

impl Plan {
    /// The plan for `group`; `None` if it needs more than `allowance` inlined entries.
    pub(in crate::validate) fn new(
        program: &Program,
        group: Id,
        allowance: &mut usize,
    ) -> Option<Self> {
        let mut drafter = Drafter {
            program,
            open: Vec::new(),
            recursive: vec![group],
            keyed_groups: Vec::new(),
            allowance,
        };
        let (mut plan, mut starts) = (Self::default(), Vec::new());
        while let Some(&group) = drafter.recursive.get(starts.len()) {
            let body = DraftBody::Choice(drafter.alternatives(group)?);
            starts.push(plan.add(Draft {
                min: 1,
                max: 1,
                body,
                origin: program.origin(group),
            }));
        }
        for part in &mut plan.parts {
            if let Body::Again(index) = &mut part.body {
                (*index, plan.is_recursive) = (starts[*index], true);
            }
        }
        plan.is_flat = plan.alternatives(0).len() == 1
            && plan.parts[1..]
                .iter()
                .all(|part| matches!(part.body, Body::Members(_)));
        plan.required = (1..plan.parts.len())
            .filter(|&part| plan.parts[part].min > 0)
            .collect();
        plan.keyed_groups = drafter.keyed_groups;
        plan.index_keys(program, allowance)?;
        Some(plan)
    }

    /// The sequences that a part chooses among; none if it takes members itself.
    pub(crate) fn alternatives(&self, part: usize) -> &[Vec<usize>] {
        match &self.parts[part].body {
            Body::Choice(alternatives) => alternatives,
            Body::Again(definition) => self.alternatives(*definition),
            Body::Members(_) => &[],
        }
    }

    fn add(
        &mut self,
        Draft {
            min,
            max,
            body,
            origin,
        }: Draft,
    ) -> usize {
        let part = self.parts.len();
        self.parts.push(Part {
            min,
            max,
            body: Body::Members(0..0),
            end: 0,
            origin,
        });
        self.parts[part].body = match body {
            DraftBody::Again(index) => Body::Again(index),
            DraftBody::Members(entries) => {
                let first = self.pairs.len();
                self.pairs.extend(entries.into_iter().filter_map(|entry| {
                    let Entry {
                        value, cut, origin, ..
                    } = entry;
                    Some(Pair {
                        key: entry.key?,
                        value,
                        cut,
                        part,
                        origin,
                        is_indexed: false,
                    })
                }));
                Body::Members(first..self.pairs.len())
            }
            DraftBody::Choice(alternatives) => recurse(|| {
                let sequence =
                    |drafts: Vec<Draft>| drafts.into_iter().map(|d| self.add(d)).collect();
                Body::Choice(alternatives.into_iter().map(sequence).collect())
            }),
        };
        self.parts[part].end = self.parts.len();
        part
    }

    fn index_keys(&mut self, program: &Program, allowance: &mut usize) -> Option<()> {
        let mut keyed: FxHashMap<Constant<'_>, Vec<u32>> = FxHashMap::default();
        for (index, pair) in (0..).zip(&mut self.pairs) {
            // Each constant key lists every wildcard too.
            *allowance = allowance.checked_sub(keyed.len().min(self.keys.open.len()) / 32)?;
            let Some((constants, exact)) = constant_keys(program, pair.key) else {
                self.keys.open.push(index);
                keyed.values_mut().for_each(|pairs| pairs.push(index));
                continue;
            };
            pair.is_indexed = exact;
            for constant in constants {
                keyed
                    .entry(constant)
                    .or_insert_with(|| self.keys.open.clone())
                    .push(index);
            }
        }
        let starves = |pairs: &Vec<u32>| {
            let pairs = pairs.iter().map(|&index| &self.pairs[index as usize]);
            pairs.skip(1).any(|pair| self.parts[pair.part].min > 0)
        };
        self.may_starve = keyed.values().chain([&self.keys.open]).any(starves);
        for (constant, pairs) in keyed {
            match constant {
                Constant::Integer(value) => self.keys.integers.insert(value, pairs),
                Constant::Text(text) => self.keys.texts.insert(text.into(), pairs),
            };
        }
        Some(())
    }
}

/// The few integers and texts that alone can match `key`, and whether they all do.
fn constant_keys(program: &Program, key: Id) -> Option<(FxHashSet<Constant<'_>>, bool)> {
    let (mut constants, mut exact, mut pending) = (FxHashSet::default(), true, vec![key]);
    for _ in 0..MAX_INDEXED {
        let Some(id) = pending.pop() else {
            return Some((constants, exact));
        };
        match program.real(id) {
            Node::Choice(alternatives) => pending.extend(alternatives),
            Node::Control { target, constraint }
                if matches!(**constraint, Constraint::Feature(_)) =>
            {
                exact = false;
                pending.push(*target);
            }
            Node::Integer { min, max } if min == max => {
                constants.insert(Constant::Integer(*min));
            }
            Node::String {
                major: Major::Text,
                content,
            } => {
                constants.insert(Constant::Text(content));
            }
            _ => return None,
        }
    }
    None
}

impl Drafter<'_> {
    fn alternatives(&mut self, group: Id) -> Option<Vec<Vec<Draft>>> {
        if self.open.len() >= MAX_NESTING {
            return None;
        }
        self.open.push(group);
        let mut alternatives = Vec::new();
        for entries in self.program.group(group).unwrap_or_default() {
            let mut sequence = Vec::new();
            for entry in entries {
                if self.open.len() > 1 {
                    *self.allowance = self.allowance.checked_sub(1)?;
                }
                recurse(|| self.entry(entry, &mut sequence))?;
            }
            match &mut sequence[..] {
                [
                    Draft {
                        min: 1,
                        max: 1,
                        body: DraftBody::Choice(inner),
                        ..
                    },
                ] => {
                    alternatives.append(inner);
                }
                _ => alternatives.push(sequence),
            }
        }
        self.open.pop();
        Some(alternatives)
    }

    fn entry(&mut self, entry: &Entry, sequence: &mut Vec<Draft>) -> Option<()> {
        let Entry {
            min, max, origin, ..
        } = *entry;
        let shape = self.program.shape(entry.value);
        if shape.is_group && entry.key.is_some() {
            self.keyed_groups.push(entry.value);
        }
        let body = if min > max {
            DraftBody::Members(Vec::new())
        } else if !shape.is_group {
            DraftBody::Members(vec![*entry])
        } else if self.open.contains(&shape.real) {
            let known = self.recursive.iter().position(|&group| group == shape.real);
            DraftBody::Again(known.unwrap_or_else(|| {
                self.recursive.push(shape.real);
                self.recursive.len() - 1
            }))
        } else {
            let mut alternatives = self.alternatives(shape.real)?;
            match &mut alternatives[..] {
                [only] if (min, max) == (1, 1) => sequence.append(only),
                _ => sequence.push(pooled(entry, alternatives)),
            }
            return Some(());
        };
        sequence.push(Draft {
            min,
            max,
            body,
            origin,
        });
        Some(())
    }
}

/// A repeated choice. Where each alternative is a single entry, as in most uses of a socket,
/// they become one part that needs no search.
fn pooled(entry: &Entry, alternatives: Vec<Vec<Draft>>) -> Draft {
    let Entry {
        min, max, origin, ..
    } = *entry;
    let singles = alternatives.iter().map(|sequence| match &sequence[..] {
        [
            Draft {
                min: min @ (0 | 1),
                max: max @ 1..,
                body: DraftBody::Members(entries),
                ..
            },
        ] => Some((*min, *max, entries)),
        _ => None,
    });
    match singles.collect::<Option<Vec<_>>>() {
        Some(singles) if singles.len() <= 1 || max == UNBOUNDED => Draft {
            min: min * singles.iter().map(|single| single.0).min().unwrap_or(1),
            max: max.saturating_mul(singles.first().map_or(1, |single| single.1)),
            body: DraftBody::Members(
                singles
                    .iter()
                    .flat_map(|single| single.2)
                    .copied()
                    .collect(),
            ),
            origin,
        },
        _ => Draft {
            min,
            max,
            body: DraftBody::Choice(alternatives),
            origin,
        },
    }
}
