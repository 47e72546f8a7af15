//! CBOR to EDN.

mod literal;

use std::fmt::{self, Write};

use normative_cbor::{Document, Head, Item, Major, Options, Sequence, Str, View, Width};

use crate::recurse;

/// In the indented form, a container that ends before this column stays on one line.
const LINE_WIDTH: usize = 80;
/// Deeper levels are not indented further, which keeps the text linear in size.
const DEEPEST_INDENT: usize = 64;
/// Text is handed on in pieces of about this size.
const PIECE: usize = 1 << 14;

/// Prints an item in the draft's basic output format. See [`Printer::print`].
pub fn print(item: Item<'_>) -> String {
    Printer::new().print(item)
}

/// Prints CBOR as EDN, with encoding indicators only where the encoding is not the preferred one.
///
/// ```
/// let document = normative_cbor::Document::parse(b"\x9f\x18\x01\x42\x81\xf5\xff")?;
/// let printer = normative_edn::Printer::new().embedded(true);
/// assert_eq!(printer.print(document.root()), "[_ 1_0, <<[true]>>]");
/// # Ok::<(), normative_cbor::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct Printer {
    indent: usize,
    ascii: bool,
    embedded: bool,
}

/// A NaN with a payload or a sign, which draft -22 cannot write.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("EDN has no notation for a NaN with a payload or a sign (bits 0x{bits:x})")]
#[non_exhaustive]
pub struct NanPayload {
    /// Where the float starts in its document.
    pub offset: usize,
    /// Its bits, in the width it is encoded in.
    pub bits: u64,
}

impl NanPayload {
    /// The first in an item. Without one, the item's text encodes back to the same bytes.
    pub fn find(item: Item<'_>) -> Option<Self> {
        let (bytes, mut at) = (item.encoded(), 0);
        loop {
            let head = Head::read(bytes, at)?;
            if head.as_float().is_some_and(has_payload) {
                return Some(Self {
                    offset: item.offset() + at,
                    bits: head.argument,
                });
            }
            at += head.size();
            if matches!(head.major, Major::Bytes | Major::Text) {
                at += head.argument as usize;
            }
        }
    }
}

fn has_payload(value: f64) -> bool {
    const PLAIN_NAN: u64 = 0x7ff8 << 48;
    value.is_nan() && value.to_bits() != PLAIN_NAN
}

impl Printer {
    /// The basic output format: one line, byte strings in hex.
    pub fn new() -> Self {
        Self::default()
    }

    /// Breaks what does not fit in 80 columns into lines, indented by `spaces` a level. 0 is off.
    #[must_use]
    pub fn indent(self, spaces: usize) -> Self {
        Self {
            indent: spaces.min(LINE_WIDTH),
            ..self
        }
    }

    /// Escapes every character outside printable ASCII.
    #[must_use]
    pub fn ascii(self, ascii: bool) -> Self {
        Self { ascii, ..self }
    }

    /// Shows a byte string as `<<...>>` if it holds one valid item, or several of which the first
    /// is an array, a map or a tag.
    #[must_use]
    pub fn embedded(self, embedded: bool) -> Self {
        Self { embedded, ..self }
    }

    /// The text of an item. A NaN with a payload becomes `NaN` and a comment with its bits.
    pub fn print(&self, item: Item<'_>) -> String {
        self.display(item).to_string()
    }

    /// The text of an item, only if it encodes back to the same bytes.
    pub fn print_exact(&self, item: Item<'_>) -> Result<String, NanPayload> {
        NanPayload::find(item).map_or_else(|| Ok(self.print(item)), Err)
    }

    /// As [`print`](Self::print), but the text is written as it is made.
    pub fn display(self, item: Item<'_>) -> impl fmt::Display {
        Notation(self, item)
    }
}

struct Notation<'a>(Printer, Item<'a>);

impl fmt::Display for Notation<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut page = Page {
            style: self.0,
            out,
            written: Ok(()),
            text: String::new(),
            is_trial: false,
            line_start: 0,
            level: 0,
            depth: 0,
        };
        page.item(self.1);
        page.hand_on();
        page.written
    }
}

struct Page<'a> {
    style: Printer,
    out: &'a mut dyn Write,
    written: fmt::Result,
    /// What has not gone to `out` yet.
    text: String,
    /// Whether an item is being tried on one line, so that its text may be taken back.
    is_trial: bool,
    line_start: usize,
    /// The indentation level.
    level: usize,
    /// The number of items around the current one.
    depth: usize,
}

impl Page<'_> {
    fn hand_on(&mut self) {
        self.written = self.written.and_then(|()| self.out.write_str(&self.text));
        self.text.clear();
    }

    fn item(&mut self, item: Item<'_>) {
        let head = item.head();
        match item.view() {
            View::Unsigned(value) => _ = write!(self.text, "{value}{}", indicator(head)),
            View::Negative(value) => {
                _ = write!(self.text, "{}{}", -1 - i128::from(value), indicator(head))
            }
            View::Simple(value) => literal::simple(value, &mut self.text),
            View::Float(value) => self.float(value, head),
            View::Tag(..) if literal::bignum(item, &mut self.text) => {}
            View::Bytes(string) | View::Text(string)
                if head.width != Width::Indefinite && !self.style.embedded =>
            {
                self.string(head, &string.bytes());
            }
            _ => {
                self.depth += 1;
                recurse(|| self.laid_out(item));
                self.depth -= 1;
            }
        }
    }

    /// Prints an item with parts: on one line if it fits.
    fn laid_out(&mut self, item: Item<'_>) {
        let start = self.text.len();
        if self.style.indent > 0 && !self.is_trial && item.encoded().len() <= LINE_WIDTH {
            self.is_trial = true;
            self.compound(item);
            self.is_trial = false;
            if self.text[self.line_start..]
                .chars()
                .nth(LINE_WIDTH - 1)
                .is_none()
            {
                return;
            }
            self.text.truncate(start);
        }
        self.compound(item);
    }

    fn compound(&mut self, item: Item<'_>) {
        let head = item.head();
        match item.view() {
            View::Array(elements) => self.list(["[", indicator(head), "]"], elements, Self::item),
            View::Map(members) => self.list(
                ["{", indicator(head), "}"],
                members,
                |page, (key, value)| {
                    page.item(key);
                    page.text += ": ";
                    page.item(value);
                },
            ),
            View::Tag(number, content) => {
                _ = write!(self.text, "{number}{}(", indicator(head));
                self.item(content);
                self.text.push(')');
            }
            View::Bytes(string) | View::Text(string) if head.width == Width::Indefinite => {
                self.chunks(head, string)
            }
            View::Bytes(string) | View::Text(string) => self.string(head, &string.bytes()),
            _ => self.item(item),
        }
    }

    fn list<T>(
        &mut self,
        [open, indicator, close]: [&str; 3],
        parts: impl Iterator<Item = T>,
        mut print: impl FnMut(&mut Self, T),
    ) {
        self.text.extend([open, indicator]);
        let mut gap = if indicator.is_empty() { "" } else { " " };
        let mut empty = true;
        self.level += 1;
        for part in parts {
            self.text += if empty { "" } else { "," };
            self.line_break(gap);
            print(self, part);
            (gap, empty) = (" ", false);
        }
        self.level -= 1;
        if empty {
            self.text += gap;
        } else {
            self.line_break("");
        }
        self.text += close;
    }

    /// Starts a line; on one line, writes `gap` instead.
    fn line_break(&mut self, gap: &str) {
        if !self.is_trial && self.text.len() > PIECE {
            self.hand_on();
        }
        if self.is_trial || self.style.indent == 0 {
            self.text += gap;
            return;
        }
        self.text.push('\n');
        self.line_start = self.text.len();
        self.text.extend(std::iter::repeat_n(
            ' ',
            self.level.min(DEEPEST_INDENT) * self.style.indent,
        ));
    }

    fn float(&mut self, value: f64, head: Head) {
        literal::float(value, &mut self.text);
        self.text += indicator(head);
        if has_payload(value) {
            _ = write!(self.text, " / bits 0x{:x} /", head.argument);
        }
    }

    fn chunks(&mut self, head: Head, string: Str<'_>) {
        match (string.chunks().next(), head.major) {
            (None, Major::Text) => self.text += "\"\"_",
            (None, _) => self.text += "''_",
            _ => self.list(["(", "_", ")"], string.chunks(), |page, (head, content)| {
                page.string(head, content)
            }),
        }
    }

    fn string(&mut self, head: Head, content: &[u8]) {
        if head.major == Major::Text {
            literal::text(content, self.style.ascii, &mut self.text);
        } else if !(self.style.embedded && self.embedded(content)) {
            literal::bytes(content, &mut self.text);
        }
        self.text += indicator(head);
    }

    /// Prints `<<...>>` if that is plausible and exact.
    fn embedded(&mut self, content: &[u8]) -> bool {
        let Some(depth_left) = Options::default().max_depth.checked_sub(self.depth) else {
            return false;
        };
        let documents = || Sequence::new(content, &Options::default().max_depth(depth_left));
        let plausible = documents()
            .next()
            .and_then(Result::ok)
            .is_some_and(|first| {
                first.bytes().len() == content.len()
                    || matches!(first.root().major(), Major::Array | Major::Map | Major::Tag)
            });
        let is_exact = |document: Document<'_>| NanPayload::find(document.root()).is_none();
        if !plausible || !documents().all(|document| document.is_ok_and(is_exact)) {
            return false;
        }
        self.text += "<<";
        for (index, document) in documents().flatten().enumerate() {
            self.text += if index > 0 { ", " } else { "" };
            self.item(document.root());
        }
        self.text += ">>";
        true
    }
}

fn indicator(head: Head) -> &'static str {
    match head.width {
        _ if head.is_preferred() => "",
        Width::Immediate => "_i",
        Width::One => "_0",
        Width::Two => "_1",
        Width::Four => "_2",
        Width::Eight => "_3",
        Width::Indefinite => "_",
    }
}
