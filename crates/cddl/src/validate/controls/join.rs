//! `.join` (RFC 9741, Section 3.1).

use super::pieces::{Piece, Pieces, State};
use crate::recurse;
use crate::validate::compile::{Folder, Refusal};
use crate::validate::program::{Entry, Id, Node, UNBOUNDED};

/// Builds the automaton from its end: each method is given the state that comes next.
struct Builder<'b, 'f> {
    folder: &'b mut Folder<'f>,
    controller: Id,
    pieces: Pieces,
    /// Each group being built, with the state after it and its own.
    open: Vec<(Id, usize, usize)>,
}

pub(super) fn compile(folder: &mut Folder<'_>, controller: Id) -> Result<Pieces, Refusal> {
    let groups = arrays(folder, controller, "`.join` needs an array of strings")?;
    let mut builder = Builder::new(folder, controller);
    let starts = groups
        .into_iter()
        .map(|group| builder.once(group, 0))
        .collect::<Result<_, _>>()?;
    builder.pieces.start = builder.pieces.add(State::Fork(starts));
    Ok(builder.pieces)
}

/// One string of each type, in order, for the type `id`.
pub(super) fn of_types(folder: &mut Folder<'_>, id: Id, types: &[Id]) -> Result<Pieces, Refusal> {
    let mut builder = Builder::new(folder, id);
    builder.pieces.start = types
        .iter()
        .try_rfold(0, |next, &ty| builder.once(ty, next))?;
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

impl<'b, 'f> Builder<'b, 'f> {
    fn new(folder: &'b mut Folder<'f>, controller: Id) -> Self {
        Self {
            folder,
            controller,
            pieces: Pieces::new(),
            open: Vec::new(),
        }
    }

    fn once(&mut self, ty: Id, next: usize) -> Result<usize, Refusal> {
        self.folder.expand(1, self.controller)?;
        let real = self.folder.real(ty)?;
        let piece = match &self.folder.program[real] {
            Node::Group(alternatives) => return self.group(real, &alternatives.clone(), next),
            Node::String { major, content } => Piece::Literal(*major, content.clone()),
            _ => Piece::String(ty),
        };
        Ok(self.pieces.add(State::Take { piece, next }))
    }

    fn group(
        &mut self,
        group: Id,
        alternatives: &[Vec<Entry>],
        next: usize,
    ) -> Result<usize, Refusal> {
        match self.open.iter().find(|open| open.0 == group) {
            // A group that ends in itself is a loop.
            Some(&(_, after, start)) if after == next => return Ok(start),
            Some(_) => {
                let message = "unsupported: in `.join`, a group may contain itself only at its end";
                let error = self.folder.error("unsupported", group, message);
                return Err(error
                    .with_help(
                        "nest the string instead, as in `s = text .join [\"(\", ? s, \")\"]`",
                    )
                    .into());
            }
            None => {}
        }
        let start = self.pieces.add(State::Fork(Vec::new()));
        self.open.push((group, next, start));
        let starts = alternatives.iter().map(|sequence| {
            sequence
                .iter()
                .try_rfold(next, |next, entry| recurse(|| self.entry(entry, next)))
        });
        let starts = starts.collect::<Result<_, _>>()?;
        self.pieces.states[start] = State::Fork(starts);
        self.open.pop();
        Ok(start)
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
