//! A string that is a run of pieces, as `.join` and `.printf` describe it.
//!
//! The pieces form an automaton. It is searched depth first, each state once at each offset.

use normative_cbor::{Item, Major};
use rustc_hash::FxHashSet;

use super::Objection;
use super::printf::Printed;
use crate::syntax::Value;
use crate::validate::machine::{Machine, string};
use crate::validate::program::{Id, Program};
use crate::validate::shape::{BYTES, TEXT};

/// How many states are looked through to learn what can follow a piece.
const LOOKAHEAD: usize = 16;

pub(crate) struct Pieces {
    pub(crate) states: Vec<State>,
    pub(crate) start: usize,
}

pub(crate) enum State {
    End,
    Fork(Vec<usize>),
    Take { piece: Piece, next: usize },
}

pub(crate) enum Piece {
    Literal(Major, Box<[u8]>),
    /// Any string of this type.
    String(Id),
    Printed(Box<Printed>),
}

/// A place in the search.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Place {
    state: usize,
    offset: usize,
    /// The kind of the whole string, until the first piece has been taken: they must agree.
    kind: Option<Major>,
}

impl Pieces {
    /// An automaton that has only its end, which is state 0.
    pub(super) fn new() -> Self {
        Self {
            states: vec![State::End],
            start: 0,
        }
    }

    pub(super) fn add(&mut self, state: State) -> usize {
        self.states.push(state);
        self.states.len() - 1
    }

    /// Splits the string into pieces, or gives the furthest offset at which a piece ended.
    pub(super) fn split(&self, machine: &mut Machine<'_>, item: Item<'_>) -> Result<(), usize> {
        let text = string(item).unwrap_or_default();
        let start = Place {
            state: self.start,
            offset: 0,
            kind: Some(item.major()),
        };
        // Each place comes with the features so far and, when it is resumed, the next end to try.
        let mut stack = vec![(start, machine.trail.mark(), None)];
        let (mut seen, mut furthest) = (FxHashSet::default(), 0);
        while let Some((place, mark, resume)) = stack.pop() {
            if resume.is_none() && !seen.insert(place) {
                continue;
            }
            machine.trail.rewind(mark);
            furthest = furthest.max(place.offset);
            match &self.states[place.state] {
                _ if !machine.spend(8) => break,
                State::End if place.offset == text.len() => return Ok(()),
                State::End => {}
                State::Fork(states) => {
                    stack.extend(
                        states
                            .iter()
                            .rev()
                            .map(|&state| (Place { state, ..place }, mark, None)),
                    );
                }
                State::Take { piece, next } => {
                    let rest = &text[place.offset..];
                    let (least, most) = piece.lengths(machine, rest);
                    let after = |length| Place {
                        state: *next,
                        offset: place.offset + length,
                        kind: None,
                    };
                    let is_literal = matches!(piece, Piece::Literal(..));
                    let found = (resume.unwrap_or(least)..=most.min(rest.len())).find(|&length| {
                        machine.spend(1)
                            && (is_literal || self.may_follow(*next, &rest[length..]))
                            && !seen.contains(&after(length))
                            && piece.fits(machine, &rest[..length], place.kind)
                    });
                    if let Some(length) = found {
                        stack.push((place, mark, Some(length + 1)));
                        stack.push((after(length), machine.trail.mark(), None));
                    }
                }
            }
        }
        Err(furthest)
    }

    /// A type in the controller whose values are all of the wrong kind for their piece.
    pub(in crate::validate) fn misfit(&self, program: &Program) -> Option<Id> {
        self.states.iter().find_map(|state| {
            let (ty, needed) = match state {
                State::Take {
                    piece: Piece::String(ty),
                    ..
                } => (*ty, BYTES | TEXT),
                State::Take {
                    piece: Piece::Printed(printed),
                    ..
                } => (printed.argument, printed.conversion.kinds()),
                _ => return None,
            };
            let given = program.shape(ty).maybe;
            (given != 0 && given & needed == 0).then_some(ty)
        })
    }

    /// Whether `rest` can begin at `state`, going by the literals that come first.
    fn may_follow(&self, state: usize, rest: &[u8]) -> bool {
        let mut pending = smallvec::SmallVec::<[usize; LOOKAHEAD]>::from_slice(&[state]);
        for _ in 0..LOOKAHEAD {
            match pending.pop().map(|state| &self.states[state]) {
                None => return false,
                Some(State::Fork(states)) => pending.extend_from_slice(states),
                Some(State::End) if !rest.is_empty() => {}
                Some(State::Take {
                    piece: Piece::Literal(_, bytes),
                    ..
                }) if !rest.starts_with(bytes) => {}
                Some(_) => break,
            }
        }
        true
    }

    pub(super) fn objection(
        &self,
        machine: &mut Machine<'_>,
        item: Item<'_>,
    ) -> Objection<'static> {
        let note = self.split(machine, item).err().map(|offset| match offset {
            0 => "it does not begin with a piece that fits".into(),
            _ => format!("it fits up to offset {offset}, but not from there on"),
        });
        Objection::Plain { note, help: None }
    }
}

impl Piece {
    /// Bounds on how much of `rest` the piece can take.
    fn lengths(&self, machine: &Machine<'_>, rest: &[u8]) -> (usize, usize) {
        match self {
            Self::Literal(_, bytes) => (bytes.len(), bytes.len()),
            Self::Printed(printed) => (printed.conversion.width, printed.conversion.reach(rest)),
            Self::String(ty) => match machine.program.shape(*ty) {
                shape if shape.maybe & (BYTES | TEXT) & !shape.bounded == 0 => {
                    let size = |bound| usize::try_from(bound).unwrap_or(usize::MAX);
                    (size(shape.low), size(shape.high))
                }
                _ => (0, usize::MAX),
            },
        }
    }

    fn fits(&self, machine: &mut Machine<'_>, bytes: &[u8], kind: Option<Major>) -> bool {
        let allows = |major| kind.is_none_or(|kind| kind == major);
        let text = || str::from_utf8(bytes).ok().filter(|_| allows(Major::Text));
        match self {
            Self::Literal(major, literal) => allows(*major) && **literal == *bytes,
            _ if !machine.spend(16 + bytes.len() / 4) => false,
            Self::Printed(printed) => text().is_some_and(|text| printed.fits(machine, text)),
            Self::String(ty) => {
                text().is_some_and(|text| machine.matches_value(*ty, &Value::Text(text.into())))
                    || allows(Major::Bytes)
                        && machine.matches_value(*ty, &Value::Bytes(bytes.into()))
            }
        }
    }
}
