//! The values of text and byte string literals.

use std::borrow::Cow;
use std::sync::LazyLock;

use data_encoding::{BASE64, BASE64_NOPAD, DecodeKind, HEXLOWER_PERMISSIVE};
use normative_abnf::{MatchError, Matcher, Span, suggest};

use super::dialect::built_in;
use crate::syntax::Text;

static CONTENT: LazyLock<Matcher> = LazyLock::new(|| {
    let grammar = built_in(include_str!("content.abnf"), normative_grammars::CDDL);
    let matcher = grammar
        .matcher("content")
        .keep(["digits"])
        .tokens(["digits"]);
    matcher.build().expect("the built-in grammar is complete")
});

/// What is wrong with a literal. The span counts from the literal's start.
pub(super) struct Flaw {
    pub(super) span: Span,
    pub(super) message: String,
    pub(super) help: Option<String>,
}

/// The characters between the quotes, with escapes decoded.
struct Unescaped<'a> {
    text: Cow<'a, str>,
    /// Offsets in `text` with those in the literal; each holds up to the next.
    anchors: Vec<(usize, usize)>,
    start: usize,
}

pub(super) fn text(literal: &str) -> Result<Text, Flaw> {
    Ok(Unescaped::new(literal, 1)?.text.into())
}

pub(super) fn bytes(literal: &str) -> Result<Vec<u8>, Flaw> {
    let prefix = literal.split('\'').next().unwrap_or_default();
    let content = Unescaped::new(literal, prefix.len() + 1)?;
    if prefix.is_empty() {
        Ok(content.text.into_owned().into_bytes())
    } else if prefix.eq_ignore_ascii_case("h") {
        content.hex()
    } else {
        content.base64()
    }
}

impl<'a> Unescaped<'a> {
    fn new(literal: &'a str, start: usize) -> Result<Self, Flaw> {
        let inside = literal.get(start..literal.len() - 1).unwrap_or_default();
        let mut anchors = Vec::new();
        if !inside.contains('\\') {
            return Ok(Self {
                text: inside.into(),
                anchors,
                start,
            });
        }
        let (mut text, mut rest) = (String::with_capacity(inside.len()), inside);
        while let Some((plain, escaped)) = rest.split_once('\\') {
            text += plain;
            let at = start + inside.len() - escaped.len() - 1;
            let (character, after) = escape(escaped).ok_or_else(|| Flaw {
                span: Span::new(at, at + 2),
                message: "this escape stands for no character".to_owned(),
                help: Some(super::hints::UNICODE_ESCAPES.to_owned()),
            })?;
            text.push(character);
            anchors.push((text.len(), start + inside.len() - after.len()));
            rest = after;
        }
        Ok(Self {
            text: (text + rest).into(),
            anchors,
            start,
        })
    }

    fn flaw(&self, offset: usize, message: impl Into<String>, help: Option<String>) -> Flaw {
        let anchor = self.anchors.iter().rev().find(|anchor| anchor.0 <= offset);
        let (from, to) = anchor.copied().unwrap_or((0, self.start));
        Flaw {
            span: Span::at(to + offset - from),
            message: message.into(),
            help,
        }
    }

    /// The characters outside blanks and comments, all of them digits, and the last one's offset.
    fn digits(&self, base: &str, is_digit: fn(char) -> bool) -> Result<(String, usize), Flaw> {
        let text = &*self.text;
        if text.chars().all(is_digit) {
            return Ok((text.to_owned(), text.len().saturating_sub(1)));
        }
        let tree = CONTENT
            .parse(text)
            .map_err(|error| self.unreadable(&error))?;
        let (mut digits, mut last) = (String::new(), 0);
        for run in tree.root().children() {
            if let Some((at, other)) = run.text().char_indices().find(|&(_, it)| !is_digit(it)) {
                let help = match other {
                    '/' | '#' => {
                        Some("in CDDL, a comment runs from `;` to the end of the line".into())
                    }
                    'x' | 'X' if run.text().starts_with('0') => Some("leave out the `0x`".into()),
                    _ => suggest::pasted_character(other),
                };
                return Err(self.flaw(
                    run.span().start + at,
                    format!("`{other}` is not a {base} digit"),
                    help,
                ));
            }
            digits += run.text();
            last = run.span().end - 1;
        }
        Ok((digits, last))
    }

    fn unreadable(&self, error: &MatchError) -> Flaw {
        match error {
            MatchError::Mismatch(mismatch) if mismatch.offset() == self.text.len() => {
                let help = "end the line before the closing quote; write an apostrophe in a comment as `\\'`";
                self.flaw(
                    self.text.len(),
                    "the string ends inside a comment",
                    Some(help.into()),
                )
            }
            MatchError::Mismatch(mismatch) => self.flaw(
                mismatch.offset(),
                "this is neither a digit nor a blank",
                None,
            ),
            other => self.flaw(0, other.to_string(), None),
        }
    }

    fn hex(&self) -> Result<Vec<u8>, Flaw> {
        let (digits, last) = self.digits("hexadecimal", |it| it.is_ascii_hexdigit())?;
        HEXLOWER_PERMISSIVE.decode(digits.as_bytes()).map_err(|_| {
            let message = format!(
                "hexadecimal digits come in pairs, and there are {}",
                digits.len()
            );
            self.flaw(last, message, None)
        })
    }

    fn base64(&self) -> Result<Vec<u8>, Flaw> {
        let (digits, last) = self.digits("base64", |it| {
            it.is_ascii_alphanumeric() || "+/-_=".contains(it)
        })?;
        let classic = digits.replace('-', "+").replace('_', "/");
        let padded = classic.contains('=');
        let bad_padding = "`=` may only fill up the last group of four base64 digits";
        if classic.trim_end_matches('=').contains('=') {
            return Err(self.flaw(last, bad_padding, None));
        }
        let encoding = if padded { &BASE64 } else { &BASE64_NOPAD };
        encoding.decode(classic.as_bytes()).map_err(|error| {
            let message = match error.kind {
                DecodeKind::Trailing => "the last base64 digit has bits set that belong to no byte",
                _ if padded => bad_padding,
                _ => "the last base64 digit stands alone, and so encodes no byte",
            };
            self.flaw(last, message, None)
        })
    }
}

/// Decodes what follows a backslash, and gives the rest.
fn escape(text: &str) -> Option<(char, &str)> {
    let mut characters = text.chars();
    let character = match characters.next()? {
        'b' => '\u{8}',
        'f' => '\u{C}',
        'n' => '\n',
        'r' => '\r',
        't' => '\t',
        'u' => return unicode_escape(characters.as_str()),
        other => other,
    };
    Some((character, characters.as_str()))
}

fn unicode_escape(text: &str) -> Option<(char, &str)> {
    fn number<'a>((digits, rest): (&str, &'a str)) -> Option<(u32, &'a str)> {
        let value = u32::from_str_radix(digits, 16)
            .ok()
            .filter(|_| !digits.starts_with('+'))?;
        Some((value, rest))
    }
    let (mut code, mut rest) = match text.strip_prefix('{') {
        Some(braced) => number(braced.split_once('}')?)?,
        None => number(text.split_at_checked(4)?)?,
    };
    if (0xD800..0xDC00).contains(&code) && !text.starts_with('{') {
        let low;
        (low, rest) = number(rest.strip_prefix("\\u")?.split_at_checked(4)?)?;
        code = 0x1_0000
            + ((code - 0xD800) << 10)
            + low.checked_sub(0xDC00).filter(|&it| it < 0x400)?;
    }
    Some((char::from_u32(code)?, rest))
}
