//! Reading a node as interpreted children and the literal characters between them.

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
    bytes: &'t [u8],
    start: usize,
    at: usize,
}

impl<K: Copy> Binding<K> {
    /// The pieces of a node whose role is [`Shape`](super::Role::Shape).
    #[inline]
    pub fn pieces<'t>(&'t self, node: Node<'t, 't>) -> Pieces<'t, K> {
        let mut children = node.children();
        let start = node.span().start;
        Pieces {
            binding: self,
            child: children.next(),
            children,
            bytes: node.bytes(),
            start,
            at: start,
        }
    }
}

impl<'t, K: Copy> Iterator for Pieces<'t, K> {
    type Item = Piece<'t, K>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        loop {
            if let Some(child) = self.child.filter(|child| child.span().start <= self.at) {
                self.child = self.children.next();
                let span = child.span();
                self.at = span.end;
                match self.binding.role_and_kind(child) {
                    Some((role, kind)) if !role.is_blank() && span.start < span.end => {
                        return Some(Piece::Node(kind, child));
                    }
                    _ => continue,
                }
            }
            let byte = *self.bytes.get(self.at - self.start)?;
            self.at += 1;
            if !is_white_space(byte.into()) {
                return Some(Piece::Mark(byte, self.at - 1));
            }
        }
    }
}

pub(super) const WHITE_SPACE: [char; 4] = [' ', '\n', '\t', '\r'];

#[inline]
pub(super) fn is_white_space(character: char) -> bool {
    matches!(character, ' ' | '\n' | '\t' | '\r')
}
