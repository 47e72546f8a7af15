//! `h` and `b64`: byte strings in base 16 and base 64.

use std::sync::OnceLock;

use normative_cbor::Writer;
use normative_grammars::{EDN_B64, EDN_COMMON, EDN_H};

use super::content::Content;
use super::elision::Fragments;
use super::{Call, Context, Expansion, ExtensionError, Problem};

static HEX: Content = Content {
    rule: "app-string-h",
    grammar: EDN_H,
    additions: &[EDN_COMMON],
    keep: &["comment", "eol-comment", "ellipsis"],
    form: "h'...' holds pairs of hex digits; spaces, newlines and comments may stand between them",
    matcher: OnceLock::new(),
};

static BASE64: Content = Content {
    rule: "app-string-b64",
    grammar: EDN_B64,
    additions: &[EDN_COMMON],
    keep: &[],
    form: "b64'...' holds base64 or base64url, with or without padding; a last group has 2 to 4 digits",
    matcher: OnceLock::new(),
};

pub(super) fn hex(call: &Call<'_>, context: &mut Context, out: &mut Writer) -> Expansion {
    let text = call.text()?;
    let (tree, text) = (HEX.parse(&text)?, text.as_bytes());
    let (mut fragments, mut elided) = (Fragments::default(), false);
    let (mut digits, mut from) = (Digits::new(4, text.len()), 0);
    for node in tree.root().children() {
        digits.extend(&text[from..node.span().start], hex_value);
        // A comment opener on its own starts the last comment, which needs no newline.
        from = if node.name() == "eol-comment" {
            text.len()
        } else {
            node.span().end
        };
        if node.name() == "ellipsis" {
            if !context.ellipsis {
                return Err(ExtensionError::of(Problem::Ellipsis).at(node.span().range()));
            }
            digits.flush(&mut fragments);
            fragments.push_ellipsis();
            elided = true;
        }
    }
    digits.extend(&text[from..], hex_value);
    if elided {
        digits.flush(&mut fragments);
        fragments.write(out);
    } else {
        out.bytes(&digits.bytes);
    }
    Ok(())
}

pub(super) fn base64(call: &Call<'_>, context: &mut Context, out: &mut Writer) -> Expansion {
    let text = call.text()?;
    BASE64.parse(&text)?;
    let mut digits = Digits::new(6, text.len());
    for line in text.lines() {
        digits.extend(
            line.split_once('#')
                .map_or(line, |(code, _)| code)
                .as_bytes(),
            base64_value,
        );
    }
    if digits.pending != 0 {
        context.warning =
            Some("the last base64 digit has bits beyond the last byte; they are dropped");
    }
    out.bytes(&digits.bytes);
    Ok(())
}

fn hex_value(digit: u8) -> Option<u8> {
    char::from(digit).to_digit(16).map(|value| value as u8)
}

/// The two alphabets may be mixed, which the base64 libraries do not allow for.
fn base64_value(digit: u8) -> Option<u8> {
    match digit {
        b'A'..=b'Z' => Some(digit - b'A'),
        b'a'..=b'z' => Some(digit - b'a' + 26),
        b'0'..=b'9' => Some(digit - b'0' + 52),
        b'+' | b'-' => Some(62),
        b'/' | b'_' => Some(63),
        _ => None,
    }
}

/// Packs digits into bytes. A comment may split the digits of one byte.
struct Digits {
    bits_each: u32,
    bytes: Vec<u8>,
    pending: u32,
    pending_bits: u32,
}

impl Digits {
    fn new(bits_each: u32, most: usize) -> Self {
        Self {
            bits_each,
            bytes: Vec::with_capacity(most * bits_each as usize / 8),
            pending: 0,
            pending_bits: 0,
        }
    }

    /// Takes the digits of `text`; the grammar allows only blanks and padding beside them.
    fn extend(&mut self, text: &[u8], value: impl Fn(u8) -> Option<u8>) {
        for digit in text.iter().copied().filter_map(value) {
            self.pending = self.pending << self.bits_each | u32::from(digit);
            self.pending_bits += self.bits_each;
            if self.pending_bits >= 8 {
                self.pending_bits -= 8;
                self.bytes.push((self.pending >> self.pending_bits) as u8);
                self.pending &= (1 << self.pending_bits) - 1;
            }
        }
    }

    fn flush(&mut self, fragments: &mut Fragments) {
        if !self.bytes.is_empty() {
            fragments.push_bytes(&self.bytes);
            self.bytes.clear();
        }
    }
}
