//! Reads hex text.

use crate::{Error, ErrorKind};

/// Reads hex digits of either case, such as [`annotate`](super::annotate) writes.
///
/// Blanks, commas, colons, a `0x` before a byte, a byte-order mark and comments are skipped.
/// A comment runs from `#` or `//` to the end of the line, or is `/ ... /` or `/* ... */`.
pub fn read(text: &str) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::with_capacity(text.len() / 2);
    scan(text, |_, byte| bytes.push(byte))?;
    Ok(bytes)
}

/// The offset in `text` of the digits that make byte number `index`, or its end if there are none.
pub fn locate(text: &str, index: usize) -> usize {
    let (mut count, mut found) = (0, text.len());
    _ = scan(text, |offset, _| {
        if count == index {
            found = offset;
        }
        count += 1;
    });
    found
}

fn scan(text: &str, mut emit: impl FnMut(usize, u8)) -> Result<(), Error> {
    let mut high = None;
    let mut characters = text.char_indices();
    while let Some((offset, character)) = characters.next() {
        match (character.to_digit(16), high) {
            (Some(0), None) if characters.as_str().starts_with(['x', 'X']) => _ = characters.next(),
            (Some(digit), None) => high = Some((offset, digit)),
            (Some(low), Some((start, digit))) => {
                emit(start, (digit << 4 | low) as u8);
                high = None;
            }
            // A separator between the digits of a byte would turn `1, 2` into 0x12.
            (None, Some((start, _))) if matches!(character, ',' | ':') => {
                return Err(Error::new(ErrorKind::OddHex, start));
            }
            (None, _) if matches!(character, '#' | '/') => {
                let length = comment_length(&text[offset..])
                    .ok_or_else(|| Error::new(ErrorKind::OpenComment, offset))?;
                while characters.offset() < offset + length {
                    characters.next();
                }
            }
            (None, _)
                if character.is_whitespace() || matches!(character, ',' | ':' | '\u{feff}') => {}
            (None, _) => return Err(Error::new(ErrorKind::NotHex(character), offset)),
        }
    }
    high.map_or(Ok(()), |(offset, _)| {
        Err(Error::new(ErrorKind::OddHex, offset))
    })
}

/// The length of the comment that `text` starts with; `None` if it is never closed.
fn comment_length(text: &str) -> Option<usize> {
    match text.as_bytes() {
        [b'#', ..] | [b'/', b'/', ..] => Some(text.find(['\n', '\r']).unwrap_or(text.len())),
        [b'/', b'*', ..] => Some(text[2..].find("*/")? + "/**/".len()),
        _ => Some(text[1..].find('/')? + "//".len()),
    }
}
