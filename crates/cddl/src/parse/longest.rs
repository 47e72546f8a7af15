//! A second chance for text that a swapped grammar's tokens refuse.
//!
//! A token commits to its first alternative that matches. That is the longest match in the
//! published grammars, but not after `uint =/ "0o" 1*DIGIT`, say. So the text is read again without
//! tokens, and that tree stands if no name or number in it could have been longer.

use normative_abnf::bind::Binding;
use normative_abnf::nom::Parser as _;
use normative_abnf::{Grammar, Limits, Matcher, Node, Tree};

use super::dialect::{Kind, WORDS};

#[derive(Debug)]
pub(super) struct Longest {
    pub(super) matcher: Matcher,
    words: Vec<Matcher>,
}

impl Longest {
    pub(super) fn new(grammar: &Grammar, binding: &Binding<Kind>, limits: Limits) -> Option<Self> {
        let build = |rule| {
            grammar
                .matcher(binding.name(rule)?)
                .keep(binding.kept())
                .limits(limits)
                .build()
                .ok()
        };
        Some(Self {
            matcher: build("cddl")?,
            words: WORDS.into_iter().filter_map(build).collect(),
        })
    }

    pub(super) fn parse<'i>(&self, text: &'i str) -> Option<Tree<'i>> {
        let tree = self.matcher.parse(text).ok()?;
        let is_whole = tree.nodes().all(|node| !self.could_be_longer(node, text));
        is_whole.then_some(tree)
    }

    fn could_be_longer(&self, node: Node<'_, '_>, text: &str) -> bool {
        let Some(word) = self
            .words
            .iter()
            .find(|word| word.start().id() == node.rule())
        else {
            return false;
        };
        let longest = word.prefix::<str, ()>().parse(&text[node.span().start..]);
        longest.map_or(true, |(_, tree)| {
            tree.root().span().len() > node.span().len()
        })
    }
}
