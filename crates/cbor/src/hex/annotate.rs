//! The annotated hex dump, laid out as in RFC 9682.

use std::fmt::Write;

use data_encoding::HEXLOWER;

use crate::json::quote;
use crate::{Head, Item, Major, Str, View, Width, recurse};

const COMMENT_COLUMN: usize = 40;
const INDENT: usize = 3;
/// Deeper levels are not indented further, which keeps the dump linear in size.
const DEEPEST_INDENT: usize = 64;

/// Dumps an item with one head or string a line, indented by depth and explained in a comment.
///
/// ```
/// let document = normative_cbor::Document::parse(b"\x81\x18\x2a")?;
/// assert_eq!(normative_cbor::hex::annotate(document.root()), "\
/// 81                                      # array(1)
///    18 2a                                # unsigned(42)
/// ");
/// # Ok::<(), normative_cbor::Error>(())
/// ```
pub fn annotate(item: Item<'_>) -> String {
    Dump::of(item, false)
}

/// As [`annotate`], with every character outside ASCII escaped.
pub fn annotate_ascii(item: Item<'_>) -> String {
    Dump::of(item, true)
}

struct Dump {
    text: String,
    ascii: bool,
}

impl Dump {
    fn of(item: Item<'_>, ascii: bool) -> String {
        let mut dump = Self {
            text: String::new(),
            ascii,
        };
        dump.item(item, 0);
        dump.text
    }

    fn item(&mut self, item: Item<'_>, depth: usize) {
        let head = item.head();
        self.head(head, depth);
        let mut nested = |child| recurse(|| self.item(child, depth + 1));
        match item.view() {
            View::Array(elements) => elements.for_each(nested),
            View::Map(members) => members.flat_map(<[Item<'_>; 2]>::from).for_each(nested),
            View::Tag(_, content) => nested(content),
            View::Bytes(string) | View::Text(string) => self.string(head, string, depth + 1),
            _ => {}
        }
        if head.width == Width::Indefinite {
            self.head(Head::indefinite(Major::Simple), depth + 1);
        }
    }

    fn string(&mut self, head: Head, string: Str<'_>, depth: usize) {
        if head.width != Width::Indefinite {
            self.content(head.major, &string.bytes(), depth);
        }
        for (chunk, content) in string.chunks() {
            self.head(chunk, depth);
            self.content(head.major, content, depth + 1);
        }
    }

    fn head(&mut self, head: Head, depth: usize) {
        let argument = &head.argument.to_be_bytes()[8 - head.width.bytes()..];
        let digits = format!("{:02x} {}", head.initial_byte(), HEXLOWER.encode(argument));
        self.line(depth, digits.trim_end(), &describe(head));
    }

    /// Binary content gets no comment.
    fn content(&mut self, major: Major, content: &[u8], depth: usize) {
        if content.is_empty() {
            return;
        }
        let mut comment = String::new();
        if let Ok(text) = str::from_utf8(content)
            && (major == Major::Text || !text.contains(char::is_control))
        {
            quote(text, self.ascii, &mut comment);
        }
        self.line(depth, &HEXLOWER.encode(content), &comment);
    }

    fn line(&mut self, depth: usize, digits: &str, comment: &str) {
        let indent = depth.min(DEEPEST_INDENT) * INDENT;
        _ = write!(self.text, "{:indent$}{digits}", "");
        if !comment.is_empty() {
            let padding = COMMENT_COLUMN.saturating_sub(indent + digits.len()).max(1);
            _ = write!(self.text, "{:padding$}# {comment}", "");
        }
        self.text.push('\n');
    }
}

fn describe(head: Head) -> String {
    let Head {
        major,
        argument,
        width,
    } = head;
    let name = match (major, head.as_float()) {
        (_, Some(value)) => {
            return format!("float{}({})", width.bytes() * 8, describe_float(value));
        }
        (Major::Negative, _) => return format!("negative({})", -1 - i128::from(argument)),
        (Major::Simple, _) if width == Width::Indefinite => return "break".into(),
        (Major::Simple, _) if (20..24).contains(&argument) => {
            return ["false", "true", "null", "undefined"][argument as usize - 20].into();
        }
        (Major::Simple, _) => "simple",
        (Major::Unsigned, _) => "unsigned",
        (Major::Bytes, _) => "bytes",
        (Major::Text, _) => "text",
        (Major::Array | Major::Map | Major::Tag, _) => major.name(),
    };
    if width == Width::Indefinite {
        format!("{name}(*)")
    } else {
        format!("{name}({argument})")
    }
}

fn describe_float(value: f64) -> String {
    zmij::Buffer::new().format(value).replace("inf", "Infinity")
}
