//! The parse tree: one vector of nodes, in pre-order.

mod serialize;

use std::fmt;

use crate::{Grammar, RuleId, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct RawNode {
    pub(crate) rule: u32,
    pub(crate) start: u32,
    pub(crate) end: u32,
    /// The nodes of its subtree, itself included.
    pub(crate) size: u32,
}

/// The rules that matched an input, and where. It serializes as its root.
#[derive(Clone)]
pub struct Tree<'i> {
    grammar: Grammar,
    bytes: &'i [u8],
    /// The input again, if its terminals are characters.
    text: Option<&'i str>,
    nodes: Vec<RawNode>,
}

/// One match of one rule.
///
/// It serializes as `rule`, `start`, `end`, and either `children` or, for a leaf, `text`. A leaf
/// whose octets are not UTF-8 also has them in `hex`.
#[derive(Clone, Copy)]
pub struct Node<'t, 'i> {
    tree: &'t Tree<'i>,
    index: usize,
}

/// The children of a [`Node`], in input order.
#[derive(Clone)]
pub struct Children<'t, 'i> {
    tree: &'t Tree<'i>,
    next: usize,
    end: usize,
}

impl<'i> Tree<'i> {
    pub(crate) fn new(
        grammar: Grammar,
        bytes: &'i [u8],
        text: Option<&'i str>,
        nodes: Vec<RawNode>,
    ) -> Self {
        Self {
            grammar,
            bytes,
            text,
            nodes,
        }
    }

    /// The start rule's match.
    pub fn root(&self) -> Node<'_, 'i> {
        Node {
            tree: self,
            index: 0,
        }
    }

    /// Every node, each before its children.
    pub fn nodes(
        &self,
    ) -> impl ExactSizeIterator<Item = Node<'_, 'i>> + DoubleEndedIterator + Clone {
        (0..self.nodes.len()).map(|index| Node { tree: self, index })
    }

    /// The grammar whose rules the nodes name.
    pub fn grammar(&self) -> &Grammar {
        &self.grammar
    }
}

impl<'t, 'i> Node<'t, 'i> {
    #[inline]
    fn raw(self) -> &'t RawNode {
        &self.tree.nodes[self.index]
    }

    /// The rule's number: quicker to compare than its name.
    #[inline]
    pub fn rule(self) -> RuleId {
        RuleId(self.raw().rule)
    }

    /// The rule's name, as spelled in its definition.
    pub fn name(self) -> &'t str {
        self.tree.grammar[self.rule()].name()
    }

    /// Where the match is in the input.
    #[inline]
    pub fn span(self) -> Span {
        Span::new(self.raw().start as usize, self.raw().end as usize)
    }

    /// The matched bytes.
    #[inline]
    pub fn bytes(self) -> &'i [u8] {
        &self.tree.bytes[self.span().range()]
    }

    /// The matched text. With octet input it stops before the first byte that is not UTF-8:
    /// use [`Node::bytes`] there.
    #[inline]
    pub fn text(self) -> &'i str {
        match self.tree.text {
            Some(text) => &text[self.span().range()],
            None => self
                .bytes()
                .utf8_chunks()
                .next()
                .map_or("", |chunk| chunk.valid()),
        }
    }

    /// Whether it has no children.
    #[inline]
    pub fn is_leaf(self) -> bool {
        self.raw().size == 1
    }

    /// The nodes directly below.
    #[inline]
    pub fn children(self) -> Children<'t, 'i> {
        Children {
            tree: self.tree,
            next: self.index + 1,
            end: self.index + self.raw().size as usize,
        }
    }

    /// The first child of the rule named `name`, ignoring case.
    pub fn child(self, name: &str) -> Option<Self> {
        self.children()
            .find(|child| child.name().eq_ignore_ascii_case(name))
    }

    /// All nodes below, each before its own children.
    #[inline]
    pub fn descendants(self) -> impl ExactSizeIterator<Item = Self> + DoubleEndedIterator + Clone {
        let Children { tree, next, end } = self.children();
        (next..end).map(move |index| Node { tree, index })
    }

    /// The node directly above. It is searched for, in time that grows with the distance.
    pub fn parent(self) -> Option<Self> {
        let mut earlier = (0..self.index).rev().map(|index| Node { index, ..self });
        earlier.find(|node| node.children().end > self.index)
    }
}

impl<'t, 'i> Iterator for Children<'t, 'i> {
    type Item = Node<'t, 'i>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let node = (self.next < self.end).then_some(Node {
            tree: self.tree,
            index: self.next,
        })?;
        self.next += node.raw().size as usize;
        Some(node)
    }
}

impl fmt::Debug for Tree<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.root().fmt(f)
    }
}

/// Prints the subtree on one line, as in `pair(key"a" value"1")`.
impl fmt::Debug for Node<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut open = Vec::new();
        for node in std::iter::once(*self).chain(self.descendants()) {
            if !node.is_leaf() {
                write!(f, "{}(", node.name())?;
                open.push(node.children().end);
                continue;
            }
            write!(
                f,
                "{}{:?}",
                node.name(),
                String::from_utf8_lossy(node.bytes())
            )?;
            while open.pop_if(|end| *end == node.index + 1).is_some() {
                f.write_str(")")?;
            }
            f.write_str(if open.is_empty() { "" } else { " " })?;
        }
        Ok(())
    }
}

impl fmt::Debug for Children<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.clone()).finish()
    }
}
