//! A shortcut for plain types: those that need no backtracking, no recursion and no controls
//! other than sizes.
//!
//! It walks the bytes once, reading each head once. It can only say yes: where it gives up, on a
//! mismatch or a string in chunks, the full pass decides.

use normative_cbor::{Head, Major, Width};

use super::controls::Constraint;
use super::map::Plan;
use super::program::{Entry, Id, Node, Program, UNBOUNDED};
use super::recurse;
use super::shape::{CONTAINERS, Kinds, kind_of_byte};

const BREAK: u8 = 0xff;
/// The deepest plain type. Each level that gives up costs one more reading of the item.
const MAX_HEIGHT: u8 = 12;
/// The most alternatives of a choice, and of the choices in it.
const MAX_ALTERNATIVES: usize = 64;

/// Marks the shapes of plain types. Map plans must be in place.
pub(super) fn mark_plain(program: &mut Program) {
    let mut heights = vec![None; program.nodes.len()];
    for id in program.ids() {
        program.shapes[id.index()].is_plain = height(program, id, &mut heights) <= MAX_HEIGHT;
    }
}

/// How deep the type is; `u8::MAX` if it is not plain.
fn height(program: &Program, id: Id, heights: &mut [Option<u8>]) -> u8 {
    let real = program.shape(id).real;
    if let Some(known) = heights[real.index()] {
        return known;
    }
    heights[real.index()] = Some(u8::MAX);
    let deepest = plain_parts(program, real).map_or(u8::MAX, |parts| {
        let heights = parts
            .into_iter()
            .map(|part| recurse(|| height(program, part, heights)));
        heights.max().map_or(0, |deepest| deepest.saturating_add(1))
    });
    *heights[real.index()].insert(deepest)
}

/// The types in `ty`, if it is plain provided that they are.
fn plain_parts(program: &Program, ty: Id) -> Option<Vec<Id>> {
    let shape = program.shape(ty);
    match &program[ty] {
        Node::Any
        | Node::Integer { .. }
        | Node::String { .. }
        | Node::Sized { .. }
        | Node::Simple(_) => Some(Vec::new()),
        Node::Control { constraint, .. } if matches!(**constraint, Constraint::Size(_)) => {
            (shape.maybe == shape.sure | shape.bounded).then(Vec::new)
        }
        Node::Tag { numbers, content } => numbers.judge.is_none().then(|| vec![*content]),
        Node::Array(group) => match program.group(*group)? {
            [entries] if entries.iter().all(|entry| entry.min <= entry.max) => {
                Some(entries.iter().map(|entry| entry.value).collect())
            }
            _ => None,
        },
        Node::Map { plan, .. } => plan.is_simple().then(|| {
            plan.pairs
                .iter()
                .flat_map(|pair| [pair.key, pair.value])
                .collect()
        }),
        Node::Choice(alternatives) => is_direct(program, ty).then(|| alternatives.clone()),
        _ => None,
    }
}

/// Whether a choice is small, and has at most one alternative for each kind of container.
fn is_direct(program: &Program, choice: Id) -> bool {
    let (mut pending, mut taken) = (vec![choice], 0);
    for _ in 0..MAX_ALTERNATIVES {
        let Some(next) = pending.pop() else {
            return true;
        };
        let kinds = program.shape(next).maybe & CONTAINERS;
        match program.real(next) {
            Node::Choice(alternatives) => pending.extend(alternatives),
            Node::Simple(_) => {}
            _ if taken & kinds != 0 => return false,
            _ => taken |= kinds,
        }
    }
    false
}

pub(super) struct Skimmer<'a> {
    pub(super) program: &'a Program,
    pub(super) bytes: &'a [u8],
}

impl Skimmer<'_> {
    /// The end of the item at `at`, if it surely matches the plain type `ty`.
    #[inline(always)]
    pub(super) fn item(&self, ty: Id, at: usize) -> Option<usize> {
        let (shape, (head, kind, after)) = (self.program.shape(ty), self.head(at)?);
        let is_within =
            || head.width != Width::Indefinite && (shape.low..=shape.high).contains(&head.argument);
        if shape.sure & kind != 0 || shape.bounded & kind != 0 && is_within() {
            return match head.major {
                Major::Bytes | Major::Text => Some(after + head.argument as usize),
                Major::Array | Major::Map | Major::Tag => self.skip(at),
                _ => Some(after),
            };
        }
        if shape.maybe & kind == 0 {
            None
        } else {
            self.inspect(shape.real, at, head, after)
        }
    }

    /// The head at `at`, its kind and its end; `None` for a string in chunks.
    #[inline(always)]
    fn head(&self, at: usize) -> Option<(Head, Kinds, usize)> {
        let is_chunked = |head: &Head| {
            head.width == Width::Indefinite && matches!(head.major, Major::Bytes | Major::Text)
        };
        let head = Head::read(self.bytes, at).filter(|head| !is_chunked(head))?;
        Some((head, kind_of_byte(self.bytes[at]), at + head.size()))
    }

    #[inline(never)]
    fn skip(&self, mut at: usize) -> Option<usize> {
        // Inside an item of indefinite length, only its break matters.
        let (mut pending, mut open) = (1, 0u32);
        while pending > 0 || open > 0 {
            let head = Head::read(self.bytes, at)?;
            let is_counted = open == 0;
            at += head.size();
            pending -= u64::from(is_counted);
            match (head.major, head.width) {
                (Major::Simple, Width::Indefinite) => open -= 1,
                (_, Width::Indefinite) => open += 1,
                (Major::Bytes | Major::Text, _) => at += head.argument as usize,
                (Major::Array, _) if is_counted => pending += head.argument,
                (Major::Map, _) if is_counted => pending += 2 * head.argument,
                (Major::Tag, _) if is_counted => pending += 1,
                _ => {}
            }
        }
        Some(at)
    }

    /// Whether a container that has had `done` elements or members has another at `at`.
    #[inline(always)]
    fn goes_on(&self, head: Head, done: u64, at: usize) -> bool {
        if head.width == Width::Indefinite {
            self.bytes[at] != BREAK
        } else {
            done < head.argument
        }
    }

    fn inspect(&self, ty: Id, at: usize, head: Head, after: usize) -> Option<usize> {
        match (&self.program[ty], head.major) {
            (Node::Array(group), _) => {
                self.array(self.program.group(*group)?.first()?, head, after)
            }
            (Node::Map { plan, .. }, _) => self.map(plan, head, after),
            (Node::Choice(alternatives), _) => {
                alternatives.iter().find_map(|&next| self.item(next, at))
            }
            (Node::String { content, .. }, _) => {
                let end = after + head.argument as usize;
                (self.bytes[after..end] == **content).then_some(end)
            }
            (Node::Integer { min, max }, Major::Negative) => (*min..=*max)
                .contains(&(-1 - i128::from(head.argument)))
                .then_some(after),
            (Node::Tag { numbers, content }, _) if numbers.may_contain(head.argument) => {
                self.item(*content, after)
            }
            _ => None,
        }
    }

    #[inline(always)]
    fn array(&self, entries: &[Entry], head: Head, mut at: usize) -> Option<usize> {
        let mut done = 0;
        for entry in entries {
            let (kinds, mut count) = (self.program.shape(entry.value).maybe, 0);
            // Only an element of the wrong kind is sure not to be this entry's.
            while count < entry.max
                && self.goes_on(head, done + count, at)
                && kinds & kind_of_byte(self.bytes[at]) != 0
            {
                (at, count) = (self.item(entry.value, at)?, count + 1);
            }
            done += count;
            if count < entry.min {
                return None;
            }
        }
        (!self.goes_on(head, done, at)).then_some(at + usize::from(head.width == Width::Indefinite))
    }

    /// Gives each member to the first entry that its key may match.
    #[inline(never)]
    fn map(&self, plan: &Plan, head: Head, mut at: usize) -> Option<usize> {
        let (mut used, mut next) = (0u64, 0);
        for done in 0.. {
            if !self.goes_on(head, done, at) {
                break;
            }
            // Members tend to come in the order of their entries.
            let is_here = |&index: &usize| {
                plan.pairs
                    .get(index)
                    .is_some_and(|pair| pair.is_written_at(&self.bytes[at..]))
            };
            let pair = match [next, next + 1].into_iter().find(is_here) {
                Some(index) => {
                    (at, next) = (at + plan.pairs[index].written_key.len(), index + 1);
                    &plan.pairs[index]
                }
                None => {
                    let (head, _, after) = self.head(at)?;
                    let index = *plan.candidates_at(head, &self.bytes[after..]).first()?;
                    at = self.item(plan.pairs[index as usize].key, at)?;
                    &plan.pairs[index as usize]
                }
            };
            if used >> pair.part & 1 == 1 && plan.parts[pair.part].max != UNBOUNDED {
                return None;
            }
            used |= 1 << pair.part;
            at = self.item(pair.value, at)?;
        }
        (plan.required_bits & !used == 0)
            .then_some(at + usize::from(head.width == Width::Indefinite))
    }
}
