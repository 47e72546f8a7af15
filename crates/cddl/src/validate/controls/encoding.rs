//! `.b64u`, `.b64c`, their sloppy forms, `.hex`, `.hexlc`, `.hexuc`, `.b32`, `.h32` and `.b45`:
//! text that encodes bytes (RFC 9741, Section 2.1).

use std::sync::LazyLock;

use data_encoding::{DecodeKind, Encoding};

use crate::Control;

const BASE45: &[u8; 45] = b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ $%*+-./:";

static URL: Encoding = data_encoding::BASE64URL_NOPAD;
static CLASSIC: Encoding = data_encoding::BASE64;
static SLOPPY_URL: LazyLock<Encoding> = LazyLock::new(|| sloppy(&URL));
static SLOPPY_CLASSIC: LazyLock<Encoding> = LazyLock::new(|| sloppy(&CLASSIC));
static HEX: Encoding = data_encoding::HEXLOWER_PERMISSIVE;
static HEX_LOWER: Encoding = data_encoding::HEXLOWER;
static HEX_UPPER: Encoding = data_encoding::HEXUPPER;
static BASE32: Encoding = data_encoding::BASE32_NOPAD;
static BASE32_HEX: Encoding = data_encoding::BASE32HEX_NOPAD;

fn sloppy(strict: &Encoding) -> Encoding {
    let mut specification = strict.specification();
    specification.check_trailing_bits = false;
    specification
        .encoding()
        .expect("a valid encoding stays valid with one check less")
}

/// A way to write bytes as text.
#[derive(Debug, Clone, Copy)]
pub(crate) struct TextEncoding {
    pub(crate) name: &'static str,
    /// `None` for base45, whose base is no power of two.
    table: Option<&'static Encoding>,
}

impl TextEncoding {
    /// The encoding of one of this module's controls.
    pub(super) fn of(control: Control) -> Self {
        let (name, table) = match control {
            Control::B64u => ("unpadded base64url", &URL),
            Control::B64uSloppy => ("unpadded base64url", &*SLOPPY_URL),
            Control::B64c => ("padded base64", &CLASSIC),
            Control::B64cSloppy => ("padded base64", &*SLOPPY_CLASSIC),
            Control::Hex => ("hex", &HEX),
            Control::Hexlc => ("lower-case hex", &HEX_LOWER),
            Control::Hexuc => ("upper-case hex", &HEX_UPPER),
            Control::B32 => ("unpadded base32", &BASE32),
            Control::H32 => ("unpadded base32hex", &BASE32_HEX),
            _ => {
                return Self {
                    name: "base45",
                    table: None,
                };
            }
        };
        Self {
            name,
            table: Some(table),
        }
    }

    pub(super) fn encode(self, bytes: &[u8]) -> String {
        self.table
            .map_or_else(|| encode_base45(bytes), |table| table.encode(bytes))
    }

    pub(super) fn decode(self, text: &[u8]) -> Result<Vec<u8>, String> {
        let Some(table) = self.table else {
            return decode_base45(text);
        };
        // The table would read padded texts one after another, which RFC 4648 does not allow.
        if let Some(at) = text
            .windows(2)
            .position(|pair| pair[0] == b'=' && pair[1] != b'=')
        {
            return Err(misplaced(text, at));
        }
        table.decode(text).map_err(|error| match error.kind {
            DecodeKind::Symbol | DecodeKind::Padding => misplaced(text, error.position),
            DecodeKind::Trailing => "the spare bits of the last character are not zero".into(),
            DecodeKind::Length => wrong_length(text),
        })
    }
}

fn misplaced(text: &[u8], at: usize) -> String {
    let character = String::from_utf8_lossy(&text[at..])
        .chars()
        .next()
        .unwrap_or_default();
    format!("{character:?} cannot stand at offset {at}")
}

fn wrong_length(text: &[u8]) -> String {
    format!("no such text has a length of {}", text.len())
}

fn encode_base45(bytes: &[u8]) -> String {
    let mut text = String::new();
    for chunk in bytes.chunks(2) {
        let mut number = chunk
            .iter()
            .fold(0, |number, &byte| number << 8 | usize::from(byte));
        for _ in 0..=chunk.len() {
            text.push(BASE45[number % 45].into());
            number /= 45;
        }
    }
    text
}

fn decode_base45(text: &[u8]) -> Result<Vec<u8>, String> {
    if text.len() % 3 == 1 {
        return Err(wrong_length(text));
    }
    let mut bytes = Vec::with_capacity(text.len());
    for (start, chunk) in (0..).step_by(3).zip(text.chunks(3)) {
        let mut number = 0;
        for (index, symbol) in chunk.iter().enumerate().rev() {
            let digit = BASE45.iter().position(|known| known == symbol);
            number = number * 45 + digit.ok_or_else(|| misplaced(text, start + index))? as u32;
        }
        let size = chunk.len() - 1;
        if number >> (8 * size) != 0 {
            return Err(format!(
                "the characters at offset {start} stand for too large a number"
            ));
        }
        bytes.extend(&number.to_be_bytes()[4 - size..]);
    }
    Ok(bytes)
}
