//! The children of a node that stand for something.

use normative_abnf::Children;
use normative_abnf::bind::Binding;
use normative_cbor::{Head, Major, Writer};

use super::Node;
use crate::syntax::Kind;

/// A node that stands for something, with the encoding indicator that follows it.
#[derive(Clone, Copy)]
pub(super) struct Part<'a> {
    pub(super) kind: Kind,
    pub(super) node: Node<'a>,
    pub(super) indicator: Option<Node<'a>>,
}

/// An indicator is a part of its own only if it comes first.
pub(super) struct Parts<'a> {
    binding: &'a Binding<Kind>,
    children: Children<'a, 'a>,
    next: Option<(Kind, Node<'a>)>,
}

impl<'a> Parts<'a> {
    #[inline(always)]
    pub(super) fn new(binding: &'a Binding<Kind>, parent: Node<'a>) -> Self {
        let mut parts = Self {
            binding,
            children: parent.children(),
            next: None,
        };
        parts.advance();
        parts
    }

    #[inline(always)]
    fn advance(&mut self) {
        self.next = loop {
            let Some(node) = self.children.next() else {
                break None;
            };
            match self.binding.kind(node) {
                Some(Kind::Blank) | None => {}
                Some(kind) => break Some((kind, node)),
            }
        };
    }
}

impl<'a> Iterator for Parts<'a> {
    type Item = Part<'a>;

    #[inline(always)]
    fn next(&mut self) -> Option<Part<'a>> {
        let (kind, node) = self.next?;
        self.advance();
        let mut indicator = None;
        if let Some((Kind::Indicator, following)) = self.next {
            indicator = Some(following);
            self.advance();
        }
        Some(Part {
            kind,
            node,
            indicator,
        })
    }
}

impl Part<'_> {
    /// A shortcut for most of any text: writes a keyword, a short unsigned integer or a text
    /// string without escapes. `false` if this is anything else.
    #[inline(always)]
    pub(super) fn write_plain(self, binding: &Binding<Kind>, out: &mut Writer) -> bool {
        match (self.kind, self.node.bytes()) {
            _ if self.indicator.is_some() => return false,
            (Kind::Joined, [b'"', content @ .., b'"']) => {
                let mut inner = self.node.descendants();
                let is_one_literal = inner.len() == 1
                    && inner.next().and_then(|only| binding.kind(only)) == Some(Kind::Text);
                if !is_one_literal || memchr::memchr(b'\\', content).is_some() {
                    return false;
                }
                out.head(Head::new(Major::Text, content.len() as u64));
                out.raw(content);
            }
            (Kind::Decimal, digits)
                if digits.len() < 20 && digits.iter().all(u8::is_ascii_digit) =>
            {
                let value = digits
                    .iter()
                    .fold(0, |value, digit| value * 10 + u64::from(digit - b'0'));
                out.head(Head::new(Major::Unsigned, value));
            }
            (Kind::Simple, b"false") => out.bool(false),
            (Kind::Simple, b"true") => out.bool(true),
            _ => return false,
        }
        true
    }
}
