//! Steps through the pieces of one node.

use normative_abnf::bind::{Piece, Pieces};
use normative_abnf::{Node, Span};

use crate::parse::dialect::Kind;

pub(super) struct Cursor<'a> {
    pieces: Pieces<'a, Kind>,
    next: Option<Piece<'a, Kind>>,
    base: usize,
    /// The end of the last piece taken.
    end: usize,
}

impl<'a> Cursor<'a> {
    #[inline]
    pub(super) fn new(mut pieces: Pieces<'a, Kind>, base: usize) -> Self {
        Self {
            next: pieces.next(),
            pieces,
            base,
            end: 0,
        }
    }

    #[inline]
    pub(super) fn peek(&self) -> Option<Piece<'a, Kind>> {
        self.next
    }

    pub(super) fn advance(&mut self) -> Option<Piece<'a, Kind>> {
        let piece = self.next?;
        self.end = match piece {
            Piece::Node(_, node) => node.span().end,
            Piece::Mark(_, offset) => offset + 1,
        };
        self.next = self.pieces.next();
        Some(piece)
    }

    /// Takes the next piece if it is this character.
    #[inline]
    pub(super) fn mark(&mut self, wanted: u8) -> bool {
        matches!(self.next, Some(Piece::Mark(mark, _)) if mark == wanted)
            && self.advance().is_some()
    }

    #[inline]
    pub(super) fn expect(&mut self, wanted: u8) -> Option<()> {
        self.mark(wanted).then_some(())
    }

    /// Takes the next piece if it is a node of this kind.
    #[inline]
    pub(super) fn node(&mut self, wanted: Kind) -> Option<Node<'a, 'a>> {
        match self.next {
            Some(Piece::Node(kind, node)) if kind == wanted => self.advance().map(|_| node),
            _ => None,
        }
    }

    /// Where the next piece starts in the source.
    #[inline]
    pub(super) fn position(&self) -> usize {
        self.base
            + match self.next {
                Some(Piece::Node(_, node)) => node.span().start,
                Some(Piece::Mark(_, offset)) => offset,
                None => self.end,
            }
    }

    /// From `start` to the end of the last piece taken.
    #[inline]
    pub(super) fn since(&self, start: usize) -> Span {
        Span::new(start, self.base + self.end)
    }
}
