//! Strings that hold another item: `.cbor` and `.cborseq` (RFC 8610, Section 3.8.4); `.json`,
//! `.base10` and the text encodings (RFC 9741); and SDNVs (RFC 9090).

use std::borrow::Cow;

use normative_cbor::{Document, Error, Item, Major, Options, Sequence, View, json};

use super::Objection;
use super::encoding::TextEncoding;
use super::sdnv::Sdnv;
use crate::syntax::Value;
use crate::validate::limits::LimitError;
use crate::validate::machine::{Machine, string};
use crate::validate::numbers::{Number, encode};
use crate::validate::program::Id;
use crate::validate::report::Step;
use crate::validate::shape::{
    ALL, BYTES, FLOAT, Kinds, NUMBER, TAG, TEXT, UNSIGNED, kind_of_major,
};

const OPEN_ARRAY: u8 = 0x9f;
const BREAK: u8 = 0xff;

pub(crate) struct Embedded {
    pub(crate) decoder: Decoder,
    pub(crate) content: Id,
}

#[derive(Debug, Clone, Copy)]
pub(crate) enum Decoder {
    Cbor,
    /// The items are taken as an array.
    Sequence,
    Json,
    Decimal,
    Bytes(TextEncoding),
    Sdnv(Sdnv),
}

enum Undecodable {
    Data(Error),
    Text(String),
}

impl Embedded {
    pub(super) fn accepts(&self, machine: &mut Machine<'_>, item: Item<'_>) -> bool {
        self.open(machine, item)
            .is_ok_and(|document| machine.matches_document(self.content, &document))
    }

    pub(super) fn objection<'d>(&self, machine: &mut Machine<'_>, item: Item<'d>) -> Objection<'d> {
        let name = self.decoder.name();
        match self.open(machine, item) {
            Ok(document) => Objection::Inside {
                step: self.decoder.step(),
                document,
                ty: self.content,
            },
            Err(Undecodable::Text(why)) => Objection::note(format!("it is not {name}: {why}")),
            Err(Undecodable::Data(why)) => {
                Objection::note(format!("it does not hold {name}: {why}"))
            }
        }
    }

    fn open<'d>(
        &self,
        machine: &mut Machine<'_>,
        item: Item<'d>,
    ) -> Result<Document<'d>, Undecodable> {
        let content = string(item).unwrap_or_default();
        machine.work += content.len() as u64 / 4;
        let decoded = self.decoder.decode(content, &machine.limits.data);
        if let Err(Undecodable::Data(error)) = &decoded
            && error.is_limit()
        {
            machine.stop(LimitError::Data(error.clone()));
        }
        decoded
    }
}

impl Decoder {
    pub(super) fn kinds(self) -> Kinds {
        if matches!(self, Self::Cbor | Self::Sequence | Self::Sdnv(_)) {
            BYTES
        } else {
            TEXT
        }
    }

    /// The kinds of item that decoding can give.
    pub(crate) fn yields(self) -> Kinds {
        match self {
            Self::Cbor | Self::Json => ALL,
            Self::Sdnv(Sdnv::One) => UNSIGNED | TAG,
            Self::Sequence | Self::Sdnv(_) => kind_of_major(Major::Array),
            Self::Decimal => NUMBER & !FLOAT,
            Self::Bytes(_) => BYTES,
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::Cbor => "one CBOR item",
            Self::Sequence => "a CBOR sequence",
            Self::Json => "JSON",
            Self::Decimal => "a decimal integer",
            Self::Bytes(encoding) => encoding.name,
            Self::Sdnv(form) => form.name(),
        }
    }

    fn step(self) -> Step {
        match self {
            Self::Cbor => Step::Cbor,
            Self::Sequence => Step::Sequence,
            Self::Json => Step::Json,
            Self::Decimal | Self::Bytes(_) | Self::Sdnv(_) => Step::Decoded,
        }
    }

    fn decode<'d>(
        self,
        content: Cow<'d, [u8]>,
        options: &Options,
    ) -> Result<Document<'d>, Undecodable> {
        let document = match self {
            Self::Cbor => Document::parse_with(content, options),
            // Checked by itself first, so that a fault is not taken for one of the wrapping.
            Self::Sequence => Sequence::new(&content, options)
                .try_for_each(|item| item.map(drop))
                .and_then(|()| {
                    Document::parse_with([&[OPEN_ARRAY], &*content, &[BREAK]].concat(), options)
                }),
            // Only a file may start with a mark.
            Self::Json if content.starts_with("\u{feff}".as_bytes()) => {
                return Err(Undecodable::Text("it starts with a byte-order mark".into()));
            }
            Self::Json => json::read(&content, options),
            Self::Decimal => {
                check_decimal(&content).map_err(|why| Undecodable::Text(why.into()))?;
                // JSON's reader minds the limit on digits; the result is not JSON's kind of number.
                json::read(&content, options)
                    .and_then(|number| Document::parse_with(number.bytes().to_vec(), options))
            }
            Self::Bytes(encoding) => {
                let bytes = encoding.decode(&content).map_err(Undecodable::Text)?;
                Document::parse_with(encode(&Value::Bytes(bytes)), options)
            }
            Self::Sdnv(form) => {
                let numbers = form
                    .decode(&content)
                    .map_err(|why| Undecodable::Text(why.into()))?;
                Document::parse_with(numbers, options)
            }
        };
        document.map_err(Undecodable::Data)
    }

    /// The string that holds `item`, if one can.
    pub(crate) fn encode(self, item: Item<'_>) -> Option<Value> {
        match (self, item.view()) {
            (Self::Cbor, _) => Some(Value::Bytes(item.encoded().into())),
            (Self::Sequence, View::Array(items)) => Some(Value::Bytes(
                items.flat_map(Item::encoded).copied().collect(),
            )),
            (Self::Json, _) => Some(Value::Text(json::write(item).ok()?.text.into())),
            (Self::Decimal, View::Unsigned(_) | View::Negative(_) | View::Tag(..)) => Some(
                Value::Text(Number::of_item(item)?.floor()?.to_string().into()),
            ),
            (Self::Bytes(encoding), View::Bytes(bytes)) => {
                Some(Value::Text(encoding.encode(&bytes.bytes()).into()))
            }
            (Self::Sdnv(form), _) => form.encode(item).map(Value::Bytes),
            _ => None,
        }
    }
}

fn check_decimal(text: &[u8]) -> Result<(), &'static str> {
    match text.strip_prefix(b"-").unwrap_or(text) {
        [] => Err("it has no digits"),
        digits if !digits.iter().all(u8::is_ascii_digit) => {
            Err("only digits and a leading `-` are allowed")
        }
        [b'0', ..] if text != b"0" => Err("leading zeros and `-0` are not allowed"),
        _ => Ok(()),
    }
}
