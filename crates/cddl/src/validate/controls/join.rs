//! `.join` (RFC 9741, Section 3.1).

use super::pieces::{Piece, Pieces, State};
use crate::validate::compile::{Folder, Refusal};
use crate::validate::program::{Entry, Id, Node, UNBOUNDED};
use crate::validate::recurse;

/// Builds the automaton from its end: each method is given the state that comes next.
struct Builder<'b, 'f> {
    folder: &'b mut Folder<'f>,
    controller: Id,
    pieces: Pieces,
    open: Vec<Id>,
}

pub(super) fn compile(folder: &mut Folder<'_>, controller: Id) -> Result<Pieces, Refusal> {
    let groups = arrays(folder, controller, "`.join` needs an array of strings")?;
    let mut builder = Builder {
        folder,
        controller,
        pieces: Pieces::new(),
        open: Vec::new(),
    };
    let starts = groups
        .into_iter()
        .map(|group| builder.once(group, 0))
        .collect::<Result<_, _>>()?;
    builder.pieces.start = builder.pieces.add(State::Fork(starts));
    Ok(builder.pieces)
}

/// The groups of a choice of arrays. Anything else is refused with the message `needed`.
pub(super) fn arrays(folder: &mut Folder<'_>, ty: Id, needed: &str) -> Result<Vec<Id>, Refusal> {
    let alternatives = folder.alternatives(ty)?;
    let group = |id: Id| match folder.program[id] {
        Node::Array(group) => Ok(group),
        _ => Err(folder.error("not-an-array", ty, needed).into()),
    };
    alternatives.into_iter().map(group).collect()
}

impl Builder<'_, '_> {
    fn once(&mut self, ty: Id, next: usize) -> Result<usize, Refusal> {
        self.folder.expand(1, self.controller)?;
        let real = self.folder.real(ty)?;
        let state = match &self.folder.program[real] {
            Node::Group(_) if self.open.contains(&real) => {
                let message = "unsupported: a group that contains itself, in the array of `.join`";
                return Err(self.folder.error("unsupported", ty, message).into());
            }
            Node::Group(alternatives) => {
                let alternatives = alternatives.clone();
                self.open.push(real);
                let starts = alternatives.iter().map(|sequence| {
                    sequence
                        .iter()
                        .rev()
                        .try_fold(next, |next, entry| recurse(|| self.entry(entry, next)))
                });
                let starts = starts.collect::<Result<_, _>>()?;
                self.open.pop();
                State::Fork(starts)
            }
            Node::String { major, content } => State::Take {
                piece: Piece::Literal(*major, content.clone()),
                next,
            },
            _ => State::Take {
                piece: Piece::String(ty),
                next,
            },
        };
        Ok(self.pieces.add(state))
    }

    fn entry(&mut self, entry: &Entry, next: usize) -> Result<usize, Refusal> {
        let mut start = next;
        if entry.max == UNBOUNDED || entry.min > entry.max {
            start = self.pieces.add(State::Fork(Vec::new()));
        }
        if entry.max == UNBOUNDED {
            self.pieces.states[start] = State::Fork(vec![self.once(entry.value, start)?, next]);
        } else {
            for _ in entry.min..entry.max {
                let more = self.once(entry.value, start)?;
                start = self.pieces.add(State::Fork(vec![more, next]));
            }
        }
        (0..entry.min).try_fold(start, |next, _| self.once(entry.value, next))
    }
}
