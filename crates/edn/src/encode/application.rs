//! Extension literals: collects the arguments, calls the extension, and places its complaints.

use normative_abnf::{Diagnostic, Source, suggest};
use normative_cbor::{Document, Options, Sequence, Writer};

use super::{Node, Part, Step, Stop, Walk, quoted};
use crate::extensions::{Context, Extension, Problem};
use crate::syntax::Kind;
use crate::{Call, ExtensionError, mismatch};

const UNRESOLVED_TAG: u64 = 999;
const RESERVED: [&str; 4] = ["false", "true", "null", "undefined"];
/// Later warnings are dropped: each would repeat the first ones.
const MAX_WARNINGS: usize = 20;

impl<'a> Walk<'a> {
    pub(super) fn application(&mut self, node: Node<'a>) -> Step {
        let mut parts = self.parts(node);
        let (Some(prefix), content) = (parts.next(), parts.next()) else {
            return Err(self.unexpected(node));
        };
        let extension = self.resolve(prefix.node)?;
        let start = self.out.position();
        match content {
            Some(Part {
                kind: Kind::Sequence,
                node,
                ..
            }) => self.sequence(node)?,
            Some(string) => self.out.text(&quoted::content(string.node.text())),
            None => {}
        }
        let encoded = self.out.as_bytes()[start..].to_vec();
        self.truncate(start);
        let arguments: Vec<_> = Sequence::new(&encoded, &self.encoder.options)
            .flatten()
            .collect();
        let call = Call::new(prefix.node.text(), &arguments);
        let mut context = Context {
            ellipsis: self.encoder.ellipsis,
            warning: None,
        };
        let expanded = match extension {
            Some(Extension::BuiltIn(expand)) => expand(&call, &mut context, &mut self.out),
            Some(Extension::Custom(expand)) => {
                let mut own = Writer::new();
                expand(&call, &mut own)
                    .and_then(|()| accept(&own, &self.encoder.options, &mut self.out))
            }
            None => {
                write_unresolved(&call, &mut self.out);
                Ok(())
            }
        };
        if let Some(warning) = context
            .warning
            .filter(|_| self.warnings.len() < MAX_WARNINGS)
        {
            self.warnings
                .push(Diagnostic::warning("extension", warning).at(
                    &self.input.source,
                    node.span(),
                    "",
                ));
        }
        expanded.map_err(|error| self.place(error, &call, node, content))
    }

    /// The extension of a prefix; `None` if its literals are to be left unresolved.
    fn resolve(&self, prefix: Node<'a>) -> Step<Option<&'a Extension>> {
        let name = prefix.text();
        let error = |code, message: String| self.error(code, message, prefix.span());
        match self.encoder.extensions.get(name) {
            _ if RESERVED
                .iter()
                .any(|reserved| reserved.eq_ignore_ascii_case(name)) =>
            {
                Err(error(
                    "reserved-prefix",
                    format!("`{name}` is reserved and cannot name an extension"),
                )
                .into())
            }
            Some(extension) if self.encoder.is_enabled(name) => Ok(Some(extension)),
            _ if self.encoder.unresolved => Ok(None),
            Some(_) => Err(error(
                "disabled-extension",
                format!("the extension `{name}` is not enabled"),
            )
            .into()),
            None => {
                let help = match suggest::closest(name, self.encoder.prefixes()) {
                    Some(known) => format!("did you mean `{known}`?"),
                    None => format!(
                        "the known prefixes are: {}",
                        self.encoder.prefixes().collect::<Vec<_>>().join(", ")
                    ),
                };
                Err(
                    error("unknown-extension", format!("unknown extension `{name}`"))
                        .with_help(help)
                        .into(),
                )
            }
        }
    }

    /// Points an extension's error at the text of the file, through any escapes.
    fn place(
        &self,
        error: ExtensionError,
        call: &Call<'_>,
        whole: Node<'a>,
        content: Option<Part<'a>>,
    ) -> Stop {
        let argument = error.argument.and_then(|index| match content? {
            Part {
                kind: Kind::Sequence,
                node,
                ..
            } => self.parts(node).nth(index),
            string => Some(string),
        });
        let literal = argument
            .and_then(|argument| self.plain_literal(argument))
            .map(|literal| {
                let (text, start) = (literal.text(), literal.span().start);
                let anchors = quoted::anchors(text)
                    .into_iter()
                    .map(|(from, to)| (from, start + to));
                Source::excerpt(&self.input.source, quoted::content(text), anchors.collect())
            });
        let (source, span) = match (&literal, error.span) {
            (Some(literal), Some(span)) => (literal, span),
            _ => (
                &self.input.source,
                argument.map_or(whole, |argument| argument.node).span(),
            ),
        };
        let at = |code, message: String| Diagnostic::error(code, message).at(source, span, "");
        match (error.problem, &literal) {
            (Problem::Message(message), _) => at("extension", message).into(),
            (Problem::Ellipsis, _) => at("ellipsis", super::strings::ELLIPSIS.into()).into(),
            (Problem::Syntax(error, form), Some(literal)) => {
                Stop::Fault(mismatch::explain_content(&error, literal, form))
            }
            (Problem::Syntax(_, form), None) => at(
                "extension",
                format!("`{}` cannot read this string", call.prefix()),
            )
            .with_help(form)
            .into(),
        }
    }

    /// The quoted or raw string that is all of `part`.
    fn plain_literal(&self, part: Part<'a>) -> Option<Node<'a>> {
        let mut inner = self.parts(part.node);
        match (part.kind, inner.next(), inner.next()) {
            (Kind::Text | Kind::Bytes, ..) => Some(part.node),
            (Kind::Item | Kind::Joined, Some(only), None) => self.plain_literal(only),
            _ => None,
        }
    }
}

fn write_unresolved(call: &Call<'_>, out: &mut Writer) {
    out.tag(UNRESOLVED_TAG);
    out.array(2);
    out.text(call.prefix());
    out.array(call.arguments().len() as u64);
    call.arguments()
        .for_each(|argument| out.raw(argument.encoded()));
}

/// Takes over what a user's extension wrote.
fn accept(written: &Writer, options: &Options, out: &mut Writer) -> Result<(), ExtensionError> {
    Document::parse_with(written.as_bytes(), options).map_err(|error| {
        ExtensionError::new(format!(
            "the extension did not write one valid item: {error}"
        ))
    })?;
    out.raw(written.as_bytes());
    Ok(())
}
