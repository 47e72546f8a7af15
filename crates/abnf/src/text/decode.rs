//! The bytes of a file as text: UTF-8 or UTF-16, with or without a byte-order mark.

use super::{Diagnostic, Source, Span};

impl Source {
    /// Reads the bytes of a text file: UTF-8 or UTF-16. A byte-order mark is dropped.
    ///
    /// # Errors
    ///
    /// Any other encoding is refused, because a legacy code page cannot be told from its bytes.
    pub fn decode(name: impl Into<String>, mut bytes: Vec<u8>) -> Result<Self, Diagnostic> {
        let name = name.into();
        match bytes[..] {
            [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => {
                return Err(
                    Diagnostic::error("encoding", format!("{name} is in UTF-32"))
                        .with_help("save the file as UTF-8"),
                );
            }
            [0xFF, 0xFE, ..] => return utf16(name, &bytes[2..], u16::from_le_bytes),
            [0xFE, 0xFF, ..] => return utf16(name, &bytes[2..], u16::from_be_bytes),
            [0xEF, 0xBB, 0xBF, ..] => drop(bytes.drain(..3)),
            _ if is_unmarked_utf16(&bytes, 1) => return utf16(name, &bytes, u16::from_le_bytes),
            _ if is_unmarked_utf16(&bytes, 0) => return utf16(name, &bytes, u16::from_be_bytes),
            _ => {}
        }
        match String::from_utf8(bytes) {
            Ok(text) => Ok(Self::new(name, text)),
            Err(error) => Err(not_utf8(
                name,
                error.as_bytes(),
                error.utf8_error().valid_up_to(),
            )),
        }
    }
}

/// Text in the languages read here is mostly ASCII, so its UTF-16 has a zero in most high bytes.
fn is_unmarked_utf16(bytes: &[u8], high: usize) -> bool {
    let units = bytes[..bytes.len().min(256)].chunks_exact(2);
    let count = units.len();
    let ascii = units.filter(|unit| unit[high] == 0 && matches!(unit[1 - high], 9..=13 | 32..=126));
    bytes.len().is_multiple_of(2) && ascii.count() * 2 > count
}

fn utf16(name: String, bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<Source, Diagnostic> {
    let units = bytes.chunks_exact(2).map(|pair| unit([pair[0], pair[1]]));
    let mut text = String::with_capacity(bytes.len() / 2);
    let mut fault = None;
    for decoded in char::decode_utf16(units) {
        if decoded.is_err() {
            fault.get_or_insert((text.len(), "half of a surrogate pair"));
        }
        text.push(decoded.unwrap_or(char::REPLACEMENT_CHARACTER));
    }
    if !bytes.len().is_multiple_of(2) {
        fault.get_or_insert((text.len(), "the file ends in the middle of a character"));
    }
    let source = Source::new(name, text);
    match fault {
        None => Ok(source),
        Some((offset, label)) => Err(
            Diagnostic::error("encoding", "the text is not valid UTF-16").at(
                &source,
                Span::at(offset),
                label,
            ),
        ),
    }
}

fn not_utf8(name: String, bytes: &[u8], offset: usize) -> Diagnostic {
    let source = Source::new(name, String::from_utf8_lossy(bytes));
    let help = if bytes.contains(&0) {
        "this looks like a binary file, not text"
    } else {
        "the file may be in a legacy code page such as Windows-1252; save it as UTF-8"
    };
    Diagnostic::error("encoding", "the text is not valid UTF-8")
        .at(
            &source,
            Span::at(offset),
            format!("byte 0x{:02X}", bytes[offset]),
        )
        .with_help(help)
}
