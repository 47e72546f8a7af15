//! The annotated hex dump, laid out as in RFC 9682.

use std::fmt::{self, Write};

use data_encoding::HEXLOWER;

use crate::json::quote;
use crate::{Head, Item, Major, Str, View, Width, recurse};

const COMMENT_COLUMN: usize = 40;
const INDENT: usize = 3;
/// Deeper levels are not indented further, which keeps the dump linear in size.
const DEEPEST_INDENT: usize = 64;
const BLANKS: &str = match str::from_utf8(&[b' '; DEEPEST_INDENT * INDENT]) {
    Ok(blanks) => blanks,
    Err(_) => unreachable!(),
};

/// Dumps an item with one head or string a line, indented by depth and explained in a comment.
///
/// ```
/// let document = normative_cbor::Document::parse(b"\x81\x18\x2a")?;
/// assert_eq!(normative_cbor::hex::annotate(document.root()).to_string(), "\
/// 81                                      # array(1)
///    18 2a                                # unsigned(42)");
/// # Ok::<(), normative_cbor::Error>(())
/// ```
pub fn annotate(item: Item<'_>) -> Dump<'_> {
    Dump { item, ascii: false }
}

/// An annotated hex dump. It is displayed a line at a time, and without a final line end.
#[derive(Clone, Copy, Debug)]
pub struct Dump<'a> {
    item: Item<'a>,
    ascii: bool,
}

impl Dump<'_> {
    /// Escapes every character outside ASCII.
    #[must_use]
    pub fn ascii(self, ascii: bool) -> Self {
        Self { ascii, ..self }
    }
}

impl fmt::Display for Dump<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut lines = Lines {
            out,
            line: String::new(),
            ascii: self.ascii,
        };
        lines.item(self.item, 0)
    }
}

struct Lines<'a> {
    out: &'a mut dyn Write,
    line: String,
    ascii: bool,
}

impl Lines<'_> {
    fn item(&mut self, item: Item<'_>, depth: usize) -> fmt::Result {
        let head = item.head();
        self.head(head, depth)?;
        let mut nested = |child| recurse(|| self.item(child, depth + 1));
        match item.view() {
            View::Array(mut elements) => elements.try_for_each(nested)?,
            View::Map(members) => members
                .flat_map(<[Item<'_>; 2]>::from)
                .try_for_each(nested)?,
            View::Tag(_, content) => nested(content)?,
            View::Bytes(string) | View::Text(string) => self.string(head, string, depth + 1)?,
            _ => {}
        }
        if head.width == Width::Indefinite {
            self.head(Head::indefinite(Major::Simple), depth + 1)?;
        }
        Ok(())
    }

    fn string(&mut self, head: Head, string: Str<'_>, depth: usize) -> fmt::Result {
        if head.width != Width::Indefinite {
            self.content(head.major, &string.bytes(), depth)?;
        }
        for (chunk, content) in string.chunks() {
            self.head(chunk, depth)?;
            self.content(head.major, content, depth + 1)?;
        }
        Ok(())
    }

    fn head(&mut self, head: Head, depth: usize) -> fmt::Result {
        let argument = &head.argument.to_be_bytes()[8 - head.width.bytes()..];
        self.begin(depth, &[head.initial_byte()])?;
        if !argument.is_empty() {
            self.line.push(' ');
            HEXLOWER.encode_append(argument, &mut self.line);
        }
        self.begin_comment();
        describe(head, &mut self.line)?;
        self.out.write_str(&self.line)
    }

    /// Binary content gets no comment.
    fn content(&mut self, major: Major, content: &[u8], depth: usize) -> fmt::Result {
        if content.is_empty() {
            return Ok(());
        }
        self.begin(depth, content)?;
        if let Ok(text) = str::from_utf8(content)
            && (major == Major::Text || !text.contains(char::is_control))
        {
            self.begin_comment();
            quote(text, self.ascii, &mut self.line);
        }
        self.out.write_str(&self.line)
    }

    fn begin(&mut self, depth: usize, bytes: &[u8]) -> fmt::Result {
        if depth > 0 {
            self.out.write_char('\n')?;
        }
        self.line.clear();
        self.line += &BLANKS[..depth.min(DEEPEST_INDENT) * INDENT];
        HEXLOWER.encode_append(bytes, &mut self.line);
        Ok(())
    }

    fn begin_comment(&mut self) {
        self.line += &BLANKS[..COMMENT_COLUMN.saturating_sub(self.line.len()).max(1)];
        self.line += "# ";
    }
}

fn describe(head: Head, out: &mut String) -> fmt::Result {
    let Head {
        major,
        argument,
        width,
    } = head;
    let name = match (major, head.as_float()) {
        (_, Some(value)) => {
            return write!(out, "float{}({})", width.bytes() * 8, describe_float(value));
        }
        (Major::Negative, _) => return write!(out, "negative({})", -1 - i128::from(argument)),
        (Major::Simple, _) if width == Width::Indefinite => return out.write_str("break"),
        (Major::Simple, _) if (20..24).contains(&argument) => {
            return out.write_str(["false", "true", "null", "undefined"][argument as usize - 20]);
        }
        (Major::Simple, _) => "simple",
        (Major::Unsigned, _) => "unsigned",
        (Major::Bytes, _) => "bytes",
        (Major::Text, _) => "text",
        (Major::Array | Major::Map | Major::Tag, _) => major.name(),
    };
    if width == Width::Indefinite {
        write!(out, "{name}(*)")
    } else {
        write!(out, "{name}({argument})")
    }
}

fn describe_float(value: f64) -> String {
    zmij::Buffer::new().format(value).replace("inf", "Infinity")
}
