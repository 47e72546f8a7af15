//! Builds the typed tree from the generic one.
//!
//! Only nodes that passed the binding's check come here, so each has one of the shapes that RFC
//! 9682 gives its rule. A function returns `None` when the rule at hand must be given up.

mod cursor;
mod groups;
mod types;

use normative_abnf::bind::Binding;
use normative_abnf::{Diagnostic, Node, Source, Span, Tree};

use super::dialect::Kind;
use super::{ModelLimits, Parser, Recovered, comments};
use crate::error::LIMIT;
use crate::recurse;
use crate::syntax::{Assign, Entry, EntryKind, Name, Rule};
use cursor::Cursor;

/// Adds the rules and comments of a tree whose input starts at `base` in `source`.
pub(super) fn build(
    parser: &Parser,
    tree: &Tree<'_>,
    source: &Source,
    base: usize,
    out: &mut Recovered,
) {
    let (binding, root) = (&parser.dialect.binding, tree.root());
    out.nodes += tree.nodes().len();
    let meaningless = match base {
        0 => binding.check(tree, source),
        _ => binding.check(tree, &Source::excerpt(source, root.text(), vec![(0, base)])),
    };
    let mut faults = meaningless.iter().map(|fault| fault.span).peekable();
    let mut builder = Builder {
        binding,
        source,
        base,
        limits: parser.limits,
        depth: 0,
        entries: Vec::new(),
        diagnostics: Vec::new(),
    };
    let rules = root
        .children()
        .filter(|&node| binding.kind(node) == Some(Kind::Rule));
    out.document.rules.reserve(rules.clone().count());
    for node in rules {
        let span = node.span();
        while faults.next_if(|fault| fault.end <= span.start).is_some() {}
        let has_meaning = faults.peek().is_none_or(|fault| span.end <= fault.start);
        match has_meaning.then(|| builder.rule_or_error(node)).flatten() {
            Some(rule) => out.document.rules.push(rule),
            None => {
                let name = node
                    .children()
                    .find(|&child| binding.kind(child) == Some(Kind::Id));
                out.unread.extend(name.map(|name| name.text().to_owned()));
            }
        }
    }
    out.diagnostics.append(&mut builder.diagnostics);
    out.diagnostics
        .extend(meaningless.into_iter().map(|fault| fault.diagnostic));
    comments::collect(binding, root, base, &mut out.document.comments);
}

struct Builder<'a> {
    binding: &'a Binding<Kind>,
    source: &'a Source,
    base: usize,
    limits: ModelLimits,
    depth: usize,
    /// The entries of the groups being built. Each choice then gets a vector of just the right size.
    entries: Vec<Entry>,
    diagnostics: Vec<Diagnostic>,
}

impl<'a> Builder<'a> {
    #[inline]
    fn cursor(&self, node: Node<'a, 'a>) -> Cursor<'a> {
        Cursor::new(self.binding.pieces(node), self.base)
    }

    /// The child that covers all of `node`. Most types are such a chain down to one name or literal.
    #[inline]
    fn sole_child(&self, node: Node<'a, 'a>) -> Option<(Kind, Node<'a, 'a>)> {
        let child = node
            .children()
            .next()
            .filter(|child| child.span() == node.span())?;
        Some((self.binding.kind(child)?, child))
    }

    fn span(&self, node: Node<'_, '_>) -> Span {
        Span::new(self.base + node.span().start, self.base + node.span().end)
    }

    fn name(&self, node: Node<'_, '_>) -> Name {
        Name {
            text: node.text().into(),
            span: self.span(node),
        }
    }

    /// No rule is left out without an error.
    fn rule_or_error(&mut self, node: Node<'a, 'a>) -> Option<Rule> {
        self.entries.clear();
        let known = self.diagnostics.len();
        let rule = self.rule(node);
        if rule.is_none() && !self.diagnostics[known..].iter().any(Diagnostic::is_error) {
            let error =
                Diagnostic::error("no-meaning", "this form of `rule` has no meaning in CDDL");
            self.diagnostics
                .push(error.at(self.source, self.span(node), ""));
        }
        rule
    }

    fn rule(&mut self, node: Node<'a, 'a>) -> Option<Rule> {
        let mut cursor = self.cursor(node);
        let name = self.name(cursor.node(Kind::Id)?);
        let mut parameters: Vec<Name> = Vec::new();
        while cursor.mark(b'<') || cursor.mark(b',') {
            parameters.push(self.name(cursor.node(Kind::Id)?));
        }
        cursor.mark(b'>');
        if let Some(extra) = parameters.get(self.limits.parameters) {
            let message = format!(
                "this rule has more parameters than the limit of {}",
                self.limits.parameters
            );
            self.limit(extra.span, message, "--max-model-parameters");
            return None;
        }
        let assign = match (cursor.mark(b'/'), cursor.mark(b'/')) {
            (false, _) => Assign::Define,
            (true, false) => Assign::AddType,
            (true, true) => Assign::AddGroup,
        };
        cursor.expect(b'=')?;
        let body = match cursor.node(Kind::Type) {
            Some(node) => {
                let value = self.choice(node)?;
                Entry {
                    occurrence: None,
                    span: value.span,
                    kind: EntryKind::Member { key: None, value },
                }
            }
            None => self.entry(cursor.node(Kind::Entry)?)?,
        };
        Some(Rule {
            span: name.span.to(body.span),
            name,
            parameters,
            assign,
            body,
        })
    }

    /// Builds what stands inside the bracket that opens at `start`.
    fn nested<T>(&mut self, start: usize, build: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        if self.depth >= self.limits.nesting {
            let message = format!(
                "brackets nest deeper than the limit of {}",
                self.limits.nesting
            );
            self.limit(Span::new(start, start + 1), message, "--max-model-nesting");
            return None;
        }
        self.depth += 1;
        let built = recurse(|| build(self));
        self.depth -= 1;
        built
    }

    fn limit(&mut self, span: Span, message: String, flag: &str) {
        let error = Diagnostic::error(LIMIT, message).at(self.source, span, "");
        self.diagnostics
            .push(error.with_help(format!("raise the limit with {flag}")));
    }
}
