//! Reading a node as interpreted children and the literal characters between them.

use std::ops::Range;

use super::Binding;
use crate::{Children, Node};

/// One element of a node's shape.
#[derive(Debug, Clone, Copy)]
pub enum Piece<'t, K> {
    /// A child, with its kind.
    Node(K, Node<'t, 't>),
    /// A byte that is in no child and is not white space, with its offset in the input.
    Mark(u8, usize),
}

/// The pieces of a node, in order. Blanks and empty children are left out.
pub struct Pieces<'t, K: 'static> {
    binding: &'t Binding<K>,
    children: Children<'t, 't>,
    child: Option<Node<'t, 't>>,
    /// The node's text, and its offset in the input.
    bytes: &'t [u8],
    start: usize,
    /// The offsets that are left to read before `child`.
    gap: Range<usize>,
}

impl<K: Copy> Binding<K> {
    /// The pieces of a node whose role is [`Shape`](super::Role::Shape).
    #[inline]
    pub fn pieces<'t>(&'t self, node: Node<'t, 't>) -> Pieces<'t, K> {
        let start = node.span().start;
        let mut pieces = Pieces {
            binding: self,
            children: node.children(),
            child: None,
            bytes: node.bytes(),
            start,
            gap: 0..0,
        };
        pieces.resume(start);
        pieces
    }
}

impl<K> Pieces<'_, K> {
    #[inline]
    fn resume(&mut self, offset: usize) {
        self.child = self.children.next();
        self.gap = offset
            ..self
                .child
                .map_or(self.start + self.bytes.len(), |child| child.span().start);
    }
}

impl<'t, K: Copy> Iterator for Pieces<'t, K> {
    type Item = Piece<'t, K>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        loop {
            for offset in &mut self.gap {
                let byte = self.bytes[offset - self.start];
                if !is_white_space(byte.into()) {
                    return Some(Piece::Mark(byte, offset));
                }
            }
            let child = self.child?;
            self.resume(child.span().end);
            match self.binding.role_and_kind(child) {
                Some((role, kind)) if !role.is_blank() && !child.span().is_empty() => {
                    return Some(Piece::Node(kind, child));
                }
                _ => {}
            }
        }
    }
}

pub(super) const WHITE_SPACE: [char; 4] = [' ', '\n', '\t', '\r'];

#[inline]
pub(super) fn is_white_space(character: char) -> bool {
    matches!(character, ' ' | '\n' | '\t' | '\r')
}
