//! The public face of encoding: options, and the steps from a text to its bytes.

use std::collections::BTreeMap;
use std::sync::Arc;

use normative_abnf::bind::Audit;
use normative_abnf::{Diagnostic, Grammar, Limits, Source};
use normative_cbor::{Options, SourceMap, Writer};

use crate::encode::Walk;
use crate::extensions::{self, Extension};
use crate::prepared::Prepared;
use crate::syntax::Syntax;
use crate::{Call, Error, ExtensionError, mismatch};

/// Encodes one item, or a sequence of any number, with the default [`Encoder`].
pub fn encode(text: &str) -> Result<Vec<u8>, Error> {
    Ok(Encoder::new().encode(&Source::new("<text>", text))?.bytes)
}

/// Turns EDN into CBOR. Cheap to make, to clone and to share.
///
/// ```
/// use normative_abnf::Source;
/// use normative_edn::{Encoder, ExtensionError};
///
/// let encoder = Encoder::new()
///     .extension("port", |call, out| {
///         match call.text()?.as_ref() {
///             "coap" => out.integer(5683),
///             other => return Err(ExtensionError::new(format!("no port for `{other}`"))),
///         }
///         Ok(())
///     })
///     .only_extensions(["h", "port"]);
///
/// let encode = |text| encoder.encode(&Source::new("example", text));
/// assert_eq!(encode("port'coap'")?.bytes, b"\x19\x16\x33");
/// assert!(encode("ip'192.0.2.1'").is_err());
/// # Ok::<(), normative_edn::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Encoder {
    pub(crate) syntax: Syntax,
    pub(crate) options: Options,
    pub(crate) ellipsis: bool,
    pub(crate) unresolved: bool,
    pub(crate) extensions: BTreeMap<String, Extension>,
    /// The identifiers that may be used; `None` for all.
    enabled: Option<Vec<String>>,
}

/// The result of encoding.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Encoded {
    /// A CBOR sequence: the items of the text, one after the other.
    pub bytes: Vec<u8>,
    /// Places where the meaning may not be what the writer intended.
    pub warnings: Vec<Diagnostic>,
}

impl Default for Encoder {
    fn default() -> Self {
        Self::new()
    }
}

impl Encoder {
    /// An encoder for draft -22, with its extensions `h`, `b64`, `dt`, `ip`, `hash` and `cri`.
    pub fn new() -> Self {
        Self::with_syntax(Syntax::built_in())
    }

    /// An encoder that parses with another edition of the grammar.
    ///
    /// Syntax that the grammar adds and that has no known meaning is an error where a text uses it.
    pub fn with_grammar(grammar: &Grammar) -> Result<Self, Error> {
        Ok(Self::with_syntax(Syntax::of(grammar)?))
    }

    fn with_syntax(syntax: Syntax) -> Self {
        let extensions = extensions::built_in().collect();
        Self {
            syntax,
            options: Options::default(),
            ellipsis: false,
            unresolved: false,
            extensions,
            enabled: None,
        }
    }

    /// Sets the limits on nesting and digits, and whether invalid items are allowed.
    #[must_use]
    pub fn options(self, options: Options) -> Self {
        Self { options, ..self }
    }

    /// Sets the limits of the grammar engine.
    #[must_use]
    pub fn limits(self, limits: Limits) -> Self {
        Self {
            syntax: self.syntax.with_limits(limits),
            ..self
        }
    }

    /// Encodes `...` as tag 888 instead of rejecting it.
    #[must_use]
    pub fn ellipsis(self, ellipsis: bool) -> Self {
        Self { ellipsis, ..self }
    }

    /// Encodes a literal of an unknown or disabled extension as tag 999 instead of rejecting it.
    #[must_use]
    pub fn unresolved(self, unresolved: bool) -> Self {
        Self { unresolved, ..self }
    }

    /// Gives meaning to `prefix'...'`, its raw form and `prefix<<...>>`, replacing any it had.
    ///
    /// `expand` writes exactly one item. An upper-case variant is registered as a prefix of its own.
    #[must_use]
    pub fn extension(
        mut self,
        prefix: impl Into<String>,
        expand: impl Fn(&Call<'_>, &mut Writer) -> Result<(), ExtensionError> + Send + Sync + 'static,
    ) -> Self {
        self.extensions
            .insert(prefix.into(), Extension::Custom(Arc::new(expand)));
        self
    }

    /// Disables every extension but these. An identifier covers its upper-case variant.
    #[must_use]
    pub fn only_extensions(self, identifiers: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self {
            enabled: Some(identifiers.into_iter().map(Into::into).collect()),
            ..self
        }
    }

    /// The prefixes that have a meaning and are enabled.
    pub fn prefixes(&self) -> impl Iterator<Item = &str> {
        self.extensions
            .keys()
            .map(String::as_str)
            .filter(|prefix| self.is_enabled(prefix))
    }

    pub(crate) fn is_enabled(&self, prefix: &str) -> bool {
        self.enabled
            .as_ref()
            .is_none_or(|enabled| enabled.iter().any(|name| name.eq_ignore_ascii_case(prefix)))
    }

    /// Encodes one item, or a sequence of any number.
    pub fn encode(&self, source: &Source) -> Result<Encoded, Error> {
        Ok(self.run(&Prepared::new(source), false)?.0)
    }

    /// Encodes `source` again, to find the text of each item from its offset in the bytes.
    pub fn source_map(&self, source: &Source) -> Result<SourceMap, Error> {
        Ok(self.run(&Prepared::new(source), true)?.1)
    }

    /// Lists what the grammar allows and this crate has no meaning for.
    pub fn audit(&self) -> Audit {
        self.syntax.binding.audit(&self.syntax.matcher)
    }

    fn run(&self, input: &Prepared, mapped: bool) -> Result<(Encoded, SourceMap), Error> {
        let Syntax {
            matcher, binding, ..
        } = &self.syntax;
        let tree = matcher
            .parse(input.source.text())
            .map_err(|error| mismatch::explain(&error, input))?;
        if let Some(meaningless) = binding.check(&tree, &input.source).into_iter().next() {
            return Err(meaningless.diagnostic.into());
        }
        let (mut encoded, map) = Walk::run(self, input, tree.root(), mapped)?;
        encoded.warnings.extend(input.lone_return.map(|span| {
            Diagnostic::warning(
                "carriage-return",
                "carriage returns are ignored: they do not end a line",
            )
            .at(&input.original, span, "")
            .with_help(mismatch::SAVE_WITH_LINE_FEEDS)
        }));
        Ok((encoded, map))
    }
}
