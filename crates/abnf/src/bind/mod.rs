//! Gives meaning to the trees of a grammar that may be swapped at run time.
//!
//! A [`Layer`] names the rules that it interprets. All other rules are helpers and are inlined, so
//! a node is a sequence of [`Piece`]s: interpreted nodes and literal characters, without blanks.
//! The node has a meaning exactly when the layer's reference grammar allows that sequence. Renamed
//! helpers, new blanks and wider names therefore just work, and new syntax is reported instead of
//! being read as something else.
//!
//! ```
//! use normative_abnf::bind::{Layer, Role};
//! use normative_abnf::{Grammar, Source};
//!
//! const SUMS: Layer<()> = Layer::new(
//!     "a sum",
//!     &[("sum", Role::Shape, ()), ("number", Role::Lexical, ())],
//! );
//! let reference = Grammar::parse("sum = number *(\"+\" number)\nnumber = 1*DIGIT")?;
//! let edition = Grammar::parse(
//!     "sum = number *(sign number)\nsign = \"+\" / \"-\"\nnumber = 1*DIGIT",
//! )?;
//!
//! let binding = SUMS.bind(&edition, &reference, &[])?;
//! let matcher = binding.matcher().build()?;
//! for (text, faults) in [("1+2", 0), ("1-2", 1)] {
//!     let tree = matcher.parse(text)?;
//!     assert_eq!(binding.check(&tree, &Source::new("input", text)).len(), faults);
//! }
//! assert_eq!(binding.audit(&matcher).constructs[0].example.as_deref(), Some("0-0"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod audit;
mod automaton;
mod check;
mod compare;
mod pieces;
mod renames;
mod samples;
mod view;

pub use audit::{Audit, Construct, Rename};
pub use check::Meaningless;
pub use pieces::{Piece, Pieces};

use crate::{Diagnostic, Grammar, MatcherBuilder, Node};
use automaton::Automaton;
use view::View;

/// How a layer reads the nodes of one rule.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// By its [`Pieces`].
    Shape,
    /// By its text, which the reference grammar must allow character by character. Lexical rules
    /// and blanks inside it count as text.
    Lexical,
    /// By its text, whatever that is, as with a name.
    Verbatim,
    /// Not at all. The reference grammar's blanks must consist of white space and comments.
    Blank,
    /// As a blank that always makes a node.
    Comment,
}

impl Role {
    fn is_blank(self) -> bool {
        matches!(self, Self::Blank | Self::Comment)
    }
}

/// The rules that a language interprets, each with a value of the layer's own kind type `K`.
#[derive(Debug, Clone, Copy)]
pub struct Layer<K: 'static> {
    language: &'static str,
    rules: &'static [(&'static str, Role, K)],
}

/// A [`Layer`] attached to one grammar.
#[derive(Debug)]
pub struct Binding<K: 'static> {
    layer: Layer<K>,
    view: View,
    /// The role and kind of each of the grammar's rules, by rule index.
    kinds: Vec<Option<(Role, K)>>,
    /// By position in the layer; `None` where the layer understands all that the grammar allows.
    differences: Vec<Option<Difference>>,
    trusted: bool,
}

/// The shapes of a rule that may allow more than the layer understands.
#[derive(Debug)]
struct Difference {
    understood: Automaton,
    /// `None` if it is too large to build.
    allowed: Option<Automaton>,
}

impl<K: Copy> Layer<K> {
    /// Describes a layer. `language` is its name in messages; the first rule is the start rule.
    pub const fn new(language: &'static str, rules: &'static [(&'static str, Role, K)]) -> Self {
        assert!(!rules.is_empty(), "a layer needs a start rule");
        Self { language, rules }
    }

    /// Attaches the layer to a grammar that it was written for. Nothing is compared or checked.
    pub fn trust(&self, grammar: &Grammar) -> Binding<K> {
        self.binding(self.view(grammar, |name| name.to_owned()), true)
    }

    /// Attaches the layer to any grammar.
    ///
    /// `reference` allows every shape that the layer understands. `editions` are other grammars
    /// that it knows: a rule whose shapes are exactly those it has in one of them is understood
    /// too. An interpreted rule is found by its name or, if it was renamed, by where it is used.
    ///
    /// # Errors
    ///
    /// If `grammar` has no counterpart of the start rule.
    pub fn bind(
        &self,
        grammar: &Grammar,
        reference: &Grammar,
        editions: &[Grammar],
    ) -> Result<Binding<K>, Diagnostic> {
        let start = self.rules[0].0;
        let renames = renames::find(reference, grammar, start);
        let view = self.view(grammar, |name| renames.apply(name).to_owned());
        if view.rule(0).is_none() {
            let language = self.language;
            let message = format!("this is not a grammar of {language}: it has no rule `{start}`");
            return Err(Diagnostic::error("foreign-grammar", message));
        }
        let known = |grammar| self.view(grammar, |name| name.to_owned());
        let reference = known(reference);
        let editions: Vec<View> = editions.iter().map(known).collect();
        let mut binding = self.binding(view, false);
        binding.differences = (0..self.rules.len())
            .map(|slot| difference(slot, &binding.view, &reference, &editions))
            .collect();
        Ok(binding)
    }

    fn view(&self, grammar: &Grammar, spelling: impl Fn(&str) -> String) -> View {
        let rules = self
            .rules
            .iter()
            .map(|&(name, role, _)| (spelling(name), role));
        View::new(grammar, rules.collect())
    }

    fn binding(&self, view: View, trusted: bool) -> Binding<K> {
        let kind = |slot: usize| (self.rules[slot].1, self.rules[slot].2);
        Binding {
            layer: *self,
            kinds: view.slots().iter().map(|slot| slot.map(kind)).collect(),
            view,
            differences: Vec::new(),
            trusted,
        }
    }
}

fn difference(slot: usize, view: &View, reference: &View, editions: &[View]) -> Option<Difference> {
    if !matches!(view.role(slot), Role::Shape | Role::Lexical) || view.rule(slot).is_none() {
        return None;
    }
    let understood = Automaton::build(reference, slot, None).unwrap_or_else(Automaton::nothing);
    let allowed = Automaton::build(view, slot, Some(reference.grammar()));
    if let Some(allowed) = &allowed {
        let is_same = |known: Automaton| {
            compare::is_within(allowed, &known) && compare::is_within(&known, allowed)
        };
        let mut known = editions
            .iter()
            .filter_map(|it| Automaton::build(it, slot, None));
        if compare::is_within(allowed, &understood) || known.any(is_same) {
            return None;
        }
    }
    Some(Difference {
        understood,
        allowed,
    })
}

impl<K: Copy> Binding<K> {
    /// The grammar.
    pub fn grammar(&self) -> &Grammar {
        self.view.grammar()
    }

    /// What the grammar calls one of the layer's rules, if it has that rule.
    pub fn name(&self, rule: &str) -> Option<&str> {
        let slot = self.layer.rules.iter().position(|it| it.0 == rule)?;
        Some(self.view.rule(slot)?.name())
    }

    /// The rules whose nodes a tree must keep for [`check`](Self::check) and
    /// [`pieces`](Self::pieces) to work.
    pub fn kept(&self) -> impl Iterator<Item = &str> {
        (0..self.layer.rules.len())
            .filter(|&slot| !(self.trusted && self.view.role(slot) == Role::Blank))
            .filter_map(|slot| Some(self.view.rule(slot)?.name()))
    }

    /// Starts a matcher for the start rule that keeps the right nodes.
    pub fn matcher(&self) -> MatcherBuilder {
        self.grammar().matcher(self.view.name(0)).keep(self.kept())
    }

    /// The layer's kind for a node; `None` for a helper's.
    #[inline]
    pub fn kind(&self, node: Node<'_, '_>) -> Option<K> {
        self.role_and_kind(node).map(|(_, kind)| kind)
    }

    #[inline]
    fn role_and_kind(&self, node: Node<'_, '_>) -> Option<(Role, K)> {
        self.kinds.get(node.rule().index()).copied().flatten()
    }
}
