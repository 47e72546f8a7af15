//! Walks the parse tree and writes CBOR. This file has the containers and tags.

mod application;
mod indicator;
mod number;
mod parts;
mod quoted;
mod scalars;
mod strings;

use normative_abnf::bind::{Binding, Piece};
use normative_abnf::{Diagnostic, Span};
use normative_cbor::{ErrorKind, Head, Major, Pending, Sequence, SourceMap, Width, Writer};

use crate::prepared::Prepared;
use crate::syntax::Kind;
use crate::{Encoded, Encoder, Error, recurse};
use parts::{Part, Parts};

/// Why a walk ended early.
enum Stop {
    Fault(Error),
    /// An item is invalid, and placing it in the text takes a walk with a source map.
    NeedsMap,
}

impl From<Diagnostic> for Stop {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::Fault(diagnostic.into())
    }
}

type Node<'a> = normative_abnf::Node<'a, 'a>;
type Step<T = ()> = Result<T, Stop>;

pub(crate) struct Walk<'a> {
    encoder: &'a Encoder,
    binding: &'a Binding<Kind>,
    input: &'a Prepared,
    out: Writer,
    map: Option<SourceMap>,
    warnings: Vec<Diagnostic>,
    depth: usize,
}

impl<'a> Walk<'a> {
    pub(crate) fn run(
        encoder: &'a Encoder,
        input: &'a Prepared,
        root: Node<'a>,
        mapped: bool,
    ) -> Result<(Encoded, SourceMap), Error> {
        let text = input.source.text();
        let mut walk = Self {
            encoder,
            binding: &encoder.syntax.binding,
            input,
            out: Writer::with_capacity(text.len() / 4 * 3),
            map: mapped.then(SourceMap::default),
            warnings: Vec::new(),
            depth: 0,
        };
        match walk.sequence(root) {
            Ok(()) => Ok((
                Encoded {
                    bytes: walk.out.into_bytes(),
                    warnings: walk.warnings,
                },
                walk.map.unwrap_or_default(),
            )),
            Err(Stop::Fault(error)) => Err(error),
            Err(Stop::NeedsMap) => {
                drop(walk);
                Self::run(encoder, input, root, true)
            }
        }
    }

    #[inline(always)]
    fn parts(&self, parent: Node<'a>) -> Parts<'a> {
        Parts::new(self.binding, parent)
    }

    /// The characters of a node that are in no child and no blank.
    fn marks(&self, node: Node<'a>) -> String {
        let mark = |piece| {
            if let Piece::Mark(byte, _) = piece {
                Some(char::from(byte))
            } else {
                None
            }
        };
        self.binding.pieces(node).filter_map(mark).collect()
    }

    /// Writes a node's items, and checks that they are valid.
    fn sequence(&mut self, node: Node<'a>) -> Step {
        let start = self.out.position();
        self.parts(node).try_for_each(|part| self.item(part))?;
        let Some(error) = Sequence::new(&self.out.as_bytes()[start..], &self.encoder.options)
            .find_map(Result::err)
        else {
            return Ok(());
        };
        let map = self.map.as_ref().ok_or(Stop::NeedsMap)?;
        let place = |offset: usize| map.span(start + offset).map(Span::from).unwrap_or_default();
        let source = &self.input.original;
        let at_item = |code| {
            Diagnostic::error(code, error.kind().to_string()).at(source, place(error.offset()), "")
        };
        Err(match *error.kind() {
            ErrorKind::DuplicateKey { first } => at_item("duplicate-key")
                .also(source, place(first), "first used here")
                .into(),
            _ if error.is_limit() => {
                Stop::Fault(Error::limit(at_item("limit"), "--max-data-depth"))
            }
            _ => at_item("invalid-item").into(),
        })
    }

    fn item(&mut self, part: Part<'a>) -> Step {
        let (start, node) = (self.out.position(), part.node);
        let indicator = part
            .indicator
            .map(|node| self.indicator(node))
            .transpose()?;
        let width = indicator.map_or(Width::Eight, |indicator| indicator.width);
        match part.kind {
            Kind::Item => self.parts(node).try_for_each(|inner| self.item(inner))?,
            Kind::Joined => self.joined(node)?,
            Kind::Text => self.out.text(&quoted::content(node.text())),
            Kind::Bytes => self.out.bytes(quoted::content(node.text()).as_bytes()),
            Kind::Decimal if number::is_integer(node.text()) => {
                self.integer(node, 10, indicator)?
            }
            Kind::Integer(radix) => self.integer(node, radix.into(), indicator)?,
            Kind::Decimal => self.float(node, number::decimal_float(node.text(), width), width)?,
            Kind::HexFloat => self.float(node, number::hex_float(node.text(), width), width)?,
            Kind::NonFinite => self.non_finite(node),
            Kind::Simple => self.simple(node)?,
            Kind::Array => self.nested(node, |walk| walk.container(node, Major::Array))?,
            Kind::Map => self.nested(node, |walk| walk.container(node, Major::Map))?,
            Kind::Tagged => self.nested(node, |walk| walk.tagged(node))?,
            Kind::Chunks => self.nested(node, |walk| walk.chunks(node))?,
            Kind::Embedded => self.nested(node, |walk| walk.embedded(node))?,
            Kind::Ellipsis => self.ellipsis(node)?,
            Kind::AppString => self.application(node)?,
            Kind::AppSequence => self.nested(node, |walk| walk.application(node))?,
            Kind::Sequence | Kind::TagNumber | Kind::Indicator | Kind::Prefix | Kind::Blank => {
                return Err(self.unexpected(node));
            }
        }
        if let Some(indicator) = indicator {
            self.indicate(start, indicator)?;
        }
        if let Some(map) = &mut self.map {
            let span = node.span().to(part.indicator.unwrap_or(node).span());
            map.insert(start, self.input.original_span(span).range());
        }
        Ok(())
    }

    fn nested(&mut self, node: Node<'a>, write: impl FnOnce(&mut Self) -> Step) -> Step {
        let limit = self.encoder.options.max_depth;
        if self.depth >= limit {
            let opening = Span::new(node.span().start, node.span().start + 1);
            let diagnostic = self.error("limit", ErrorKind::TooDeep { limit }.to_string(), opening);
            return Err(Stop::Fault(Error::limit(diagnostic, "--max-data-depth")));
        }
        self.depth += 1;
        let written = recurse(|| write(self));
        self.depth -= 1;
        written
    }

    fn container(&mut self, node: Node<'a>, major: Major) -> Step {
        let (start, pending) = self.begin(node);
        let (mut items, mut indicator) = (0, None);
        for part in self.parts(node) {
            if part.kind == Kind::Indicator {
                indicator = Some(self.indicator(part.node)?);
            } else {
                if self.map.is_some() || !part.write_plain(self.binding, &mut self.out) {
                    self.item(part)?;
                }
                items += 1;
            }
        }
        let mut head = Head::new(
            major,
            if major == Major::Map {
                items / 2
            } else {
                items
            },
        );
        if let Some(indicator) = indicator {
            head = self.fit(head, indicator)?;
        }
        self.end(start, pending, head);
        Ok(())
    }

    fn tagged(&mut self, node: Node<'a>) -> Step {
        let mut parts = self.parts(node);
        let number = parts.next().ok_or_else(|| self.unexpected(node))?;
        let Ok(value) = number.node.text().parse() else {
            return Err(self
                .error(
                    "tag-range",
                    "a tag number must fit in 64 bits",
                    number.node.span(),
                )
                .into());
        };
        let mut head = Head::new(Major::Tag, value);
        if let Some(indicator) = number.indicator {
            head = self.fit(head, self.indicator(indicator)?)?;
        }
        self.reserve(node);
        self.out.head(head);
        parts.try_for_each(|content| self.item(content))
    }

    /// Enters an item in the source map ahead of its parts, which keeps the map in order.
    #[inline]
    fn reserve(&mut self, node: Node<'a>) {
        if let Some(map) = &mut self.map {
            map.insert(self.out.position(), node.span().range());
        }
    }

    #[inline]
    fn begin(&mut self, node: Node<'a>) -> (usize, Pending) {
        self.reserve(node);
        (self.out.position(), self.out.begin())
    }

    #[inline]
    fn end(&mut self, start: usize, pending: Pending, head: Head) {
        self.out.end(pending, head);
        if head.width == Width::Indefinite {
            self.out.stop();
        }
        if let Some(map) = &mut self.map {
            map.shift(start, head.width.bytes());
        }
    }

    fn head_at(&self, start: usize) -> Head {
        Head::read(self.out.as_bytes(), start).expect("an item was written here")
    }

    fn truncate(&mut self, start: usize) {
        self.out.truncate(start);
        if let Some(map) = &mut self.map {
            map.truncate(start);
        }
    }

    #[cold]
    fn error(&self, code: &'static str, message: impl Into<String>, span: Span) -> Diagnostic {
        Diagnostic::error(code, message).at(&self.input.source, span, "")
    }

    /// For a shape that the binding should have turned away.
    #[cold]
    fn unexpected(&self, node: Node<'a>) -> Stop {
        self.error(
            "no-meaning",
            format!("this form of `{}` has no meaning in EDN", node.name()),
            node.span(),
        )
        .into()
    }
}
