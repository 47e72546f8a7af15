//! Common slips that make an input fail, told from the bytes at the failure.

use crate::compile::CharSet;
use crate::suggest::pasted_character;

pub(super) const FINAL_NEWLINE: &str =
    "the input would match without its final newline, which the grammar does not allow";

/// What the grammar would have taken at the failure.
#[derive(Default)]
pub(super) struct Acceptable {
    pub(super) any: CharSet,
    /// Without optional blanks, unless there is nothing else.
    pub(super) essential: CharSet,
    pub(super) end: bool,
}

pub(super) fn of_bad_utf8(input: &[u8]) -> &'static str {
    if input.starts_with(b"\xFF\xFE") || input.starts_with(b"\xFE\xFF") {
        "the input starts with a UTF-16 byte-order mark; save it as UTF-8"
    } else {
        "the input may be in a legacy code page; save it as UTF-8, or match octets with --bytes"
    }
}

pub(super) fn of_mismatch(
    input: &[u8],
    offset: usize,
    found: Option<char>,
    next: &Acceptable,
) -> Option<String> {
    let takes = |byte: u8| next.any.contains(byte.into());
    let needs = |byte: u8| next.essential.contains(byte.into());
    let cause = match &input[offset..] {
        [0xEF, 0xBB, 0xBF, ..] if offset == 0 => {
            "the input starts with a byte-order mark, which the grammar does not allow"
        }
        b"\n" | b"\r\n" if next.end => FINAL_NEWLINE,
        [b'\n', ..] if takes(b'\r') => "this line ending is LF, but the grammar wants CRLF",
        [b'\r', b'\n', ..] if takes(b'\n') => "this line ending is CRLF, but the grammar wants LF",
        [b'\r', ..] if takes(b'\n') => "this line ending is CR, but the grammar wants LF",
        [] if needs(b'\r') || needs(b'\n') => {
            "the input has no final newline; the grammar may want a line ending here"
        }
        [_, ..] if input[..offset].ends_with(b"\r") && takes(b'\n') => {
            "the line ending is CR, but the grammar wants CRLF"
        }
        [0, ..] if offset < 2 && input.get(offset + 2) == Some(&0) => {
            "the input looks like UTF-16; save it as UTF-8"
        }
        rest @ [_, ..] if next.end && rest.iter().all(u8::is_ascii_whitespace) => {
            "the input would match without the blanks at its end"
        }
        [byte, ..] if byte.is_ascii_alphabetic() && needs(byte ^ 0x20) => {
            "the grammar allows this letter only in the other case here"
        }
        _ => return found.and_then(pasted_character),
    };
    Some(cause.to_owned())
}
