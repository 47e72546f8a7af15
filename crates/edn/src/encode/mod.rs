//! Walks the parse tree and writes CBOR. This file has the scalars and containers.

mod application;
mod indicator;
mod number;
mod quoted;
mod strings;

use normative_abnf::bind::{Binding, Piece};
use normative_abnf::{Diagnostic, Span};
use normative_cbor::{ErrorKind, Head, Major, Pending, Sequence, SourceMap, Width, Writer};

use crate::prepared::Prepared;
use crate::syntax::Kind;
use crate::{Encoded, Encoder, Error, recurse};
use indicator::Indicator;
use number::Integer;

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

/// A node that stands for something, with the encoding indicator that follows it.
#[derive(Clone, Copy)]
struct Part<'a> {
    kind: Kind,
    node: Node<'a>,
    indicator: Option<Node<'a>>,
}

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

    /// The children that stand for something. An indicator is a part only if it comes first.
    #[inline]
    fn parts(&self, parent: Node<'a>) -> impl Iterator<Item = Part<'a>> + use<'a> {
        let binding = self.binding;
        let mut children = parent
            .children()
            .filter_map(move |node| {
                Some((
                    binding.kind(node).filter(|&kind| kind != Kind::Blank)?,
                    node,
                ))
            })
            .peekable();
        std::iter::from_fn(move || {
            let (kind, node) = children.next()?;
            let indicator = children
                .next_if(|next| next.0 == Kind::Indicator)
                .map(|next| next.1);
            Some(Part {
                kind,
                node,
                indicator,
            })
        })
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
            Kind::Decimal
                if node
                    .text()
                    .bytes()
                    .all(|byte| byte.is_ascii_digit() || matches!(byte, b'+' | b'-')) =>
            {
                self.integer(node, 10, indicator)?;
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
                self.item(part)?;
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

    #[inline]
    fn integer(&mut self, node: Node<'a>, radix: u32, indicator: Option<Indicator>) -> Step {
        let limit = self.encoder.options.max_digits;
        match (number::integer(node.text(), radix, limit), indicator) {
            (Some(Integer::Small(head)), _) => self.out.head(head),
            (
                Some(Integer::Big {
                    negative,
                    magnitude,
                }),
                None,
            ) => self.out.big_integer(negative, &magnitude.to_bytes_be()),
            (Some(Integer::Big { .. }), Some(indicator)) => {
                let error = self.error(
                    "indicator",
                    "an integer beyond 64 bits takes no encoding indicator",
                    indicator.span,
                );
                return Err(error
                    .with_help("write the bignum as a tag, as in 2_3(h'010000000000000000'_1)")
                    .into());
            }
            (None, _) => {
                let message = ErrorKind::TooManyDigits { limit }.to_string();
                return Err(Stop::Fault(Error::limit(
                    self.error("limit", message, node.span()),
                    "--max-digits",
                )));
            }
        }
        Ok(())
    }

    #[inline]
    fn float(&mut self, node: Node<'a>, value: Option<f64>, width: Width) -> Step {
        let value = value.ok_or_else(|| self.overflow(node.span(), width))?;
        self.out.float(value);
        Ok(())
    }

    fn overflow(&self, span: Span, width: Width) -> Diagnostic {
        let bits = if matches!(width, Width::Two | Width::Four) {
            width.bytes() * 8
        } else {
            64
        };
        self.error(
            "float-range",
            format!("this number is too large for a {bits}-bit float"),
            span,
        )
    }

    fn non_finite(&mut self, node: Node<'a>) {
        self.out.float(match node.text() {
            "NaN" => f64::from_bits(0x7ff8 << 48),
            "Infinity" => f64::INFINITY,
            _ => f64::NEG_INFINITY,
        });
    }

    #[inline]
    fn simple(&mut self, node: Node<'a>) -> Step {
        let value = match node.text() {
            "false" => 20,
            "true" => 21,
            "null" => 22,
            "undefined" => 23,
            _ => self.numbered_simple(node)?,
        };
        self.out.simple(value);
        Ok(())
    }

    fn numbered_simple(&mut self, node: Node<'a>) -> Step<u8> {
        let start = self.out.position();
        let number = match self.parts(node).next() {
            Some(argument) => {
                self.nested(node, |walk| walk.item(argument))?;
                let head = self.head_at(start);
                self.truncate(start);
                Some(head.argument).filter(|_| head.major == Major::Unsigned)
            }
            None => self
                .marks(node)
                .trim_matches(|mark: char| !mark.is_ascii_digit())
                .parse()
                .ok(),
        };
        match number {
            Some(number @ (0..24 | 32..256)) => Ok(number as u8),
            _ => Err(self
                .error(
                    "simple-range",
                    "a simple value is an integer from 0 to 23 or from 32 to 255",
                    node.span(),
                )
                .into()),
        }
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
