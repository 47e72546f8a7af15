//! The content of quoted and raw string literals.

use std::borrow::Cow;

/// The text that a literal stands for. The literal includes its delimiters.
#[inline]
pub(super) fn content(literal: &str) -> Cow<'_, str> {
    let (_, body) = body(literal);
    if literal.starts_with('`') || !body.as_bytes().contains(&b'\\') {
        return Cow::Borrowed(body);
    }
    Cow::Owned(unescape(body, |_, _| {}))
}

/// Pairs of an offset in the [`content`] and the offset in the literal that it comes from. Each
/// holds up to the next.
pub(super) fn anchors(literal: &str) -> Vec<(usize, usize)> {
    let (start, body) = body(literal);
    let mut anchors = vec![(0, start)];
    if !literal.starts_with('`') {
        unescape(body, |decoded, read| anchors.push((decoded, start + read)));
    }
    anchors
}

/// What is between the delimiters, and its offset.
#[inline]
fn body(literal: &str) -> (usize, &str) {
    // A longer closing delimiter gives its first backquotes to the string.
    let delimiter = literal.bytes().take_while(|&byte| byte == b'`').count();
    let first_newline = delimiter > 0 && literal[delimiter..].starts_with('\n');
    let start = delimiter.max(1) + usize::from(first_newline);
    (
        start,
        literal
            .get(start..literal.len() - delimiter.max(1))
            .unwrap_or_default(),
    )
}

/// Calls `passed` after each escape, with the bytes decoded and read so far.
fn unescape(body: &str, mut passed: impl FnMut(usize, usize)) -> String {
    let (mut text, mut rest) = (String::with_capacity(body.len()), body);
    while let Some((plain, escaped)) = rest.split_once('\\') {
        let character;
        (character, rest) =
            escape(escaped).expect("the grammar allows only escapes with a meaning");
        text.push_str(plain);
        text.push(character);
        passed(text.len(), body.len() - rest.len());
    }
    text + rest
}

/// Reads what follows a backslash.
fn escape(text: &str) -> Option<(char, &str)> {
    let (letter, rest) = text.split_at_checked(1)?;
    let character = match letter {
        "b" => '\u{8}',
        "f" => '\u{c}',
        "n" => '\n',
        "r" => '\r',
        "t" => '\t',
        "u" => return unicode_escape(rest),
        _ => letter.chars().next()?,
    };
    Some((character, rest))
}

fn unicode_escape(text: &str) -> Option<(char, &str)> {
    if let Some(braced) = text.strip_prefix('{') {
        let (digits, rest) = braced.split_once('}')?;
        return Some((char::from_u32(u32::from_str_radix(digits, 16).ok()?)?, rest));
    }
    let unit = |at: usize| u16::from_str_radix(text.get(at..at + 4)?, 16).ok();
    match char::from_u32(u32::from(unit(0)?)) {
        Some(character) => Some((character, &text[4..])),
        None => Some((
            char::decode_utf16([unit(0)?, unit(6)?]).next()?.ok()?,
            &text[10..],
        )),
    }
}
