//! `.sdnv`, `.sdnvseq` and `.oid` (RFC 9090, Section 5): unsigned integers in base 128, where a
//! byte's high bit says that another follows.

use normative_cbor::{Item, View, Writer};
use num_bigint::BigUint;

use crate::validate::numbers::Number;

const MORE: u8 = 0x80;
/// An object identifier's first two arcs share a number: this many times the first, plus the second.
const SECOND_ARCS: u8 = 40;
/// Only under this first arc may the second be any number.
const LAST_FIRST_ARC: u8 = 2;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Sdnv {
    One,
    Sequence,
    Oid,
}

impl Sdnv {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::One => "one SDNV",
            Self::Sequence => "a sequence of SDNVs",
            Self::Oid => "an object identifier",
        }
    }

    /// The CBOR of the number, or of the array of numbers.
    pub(super) fn decode(self, bytes: &[u8]) -> Result<Vec<u8>, &'static str> {
        let parts = || bytes.split_inclusive(|byte| byte & MORE == 0);
        if bytes.last().is_some_and(|byte| byte & MORE != 0) {
            return Err("its last number is cut short");
        }
        if parts().any(|part| part[0] == MORE) {
            return Err("a number has a leading zero, the byte 0x80");
        }
        let mut writer = Writer::new();
        match (self, parts().count() as u64) {
            (Self::One | Self::Oid, 0) => return Err("it is empty"),
            (Self::One, 1) => {}
            (Self::One, _) => return Err("it holds several numbers"),
            (Self::Sequence, count) => writer.array(count),
            (Self::Oid, count) => writer.array(count + 1),
        }
        for (index, part) in parts().enumerate() {
            let digits: Vec<u8> = part.iter().map(|byte| byte & !MORE).collect();
            let mut number = BigUint::from_radix_be(&digits, MORE.into()).unwrap_or_default();
            if self == Self::Oid && index == 0 {
                let small = u8::try_from(&number).unwrap_or(u8::MAX);
                let first = (small / SECOND_ARCS).min(LAST_FIRST_ARC);
                writer.integer(first.into());
                number -= first * SECOND_ARCS;
            }
            writer.big_integer(false, &number.to_bytes_be());
        }
        Ok(writer.into_bytes())
    }

    /// The bytes that decode to `item`, if there are any.
    pub(super) fn encode(self, item: Item<'_>) -> Option<Vec<u8>> {
        let mut numbers: Vec<BigUint> = match (self, item.view()) {
            (Self::One, _) => vec![unsigned(item)?],
            (_, View::Array(elements)) => elements.map(unsigned).collect::<Option<_>>()?,
            _ => return None,
        };
        if self == Self::Oid {
            let [first, second, ..] = &mut numbers[..] else {
                return None;
            };
            match u8::try_from(&*first).ok()? {
                first @ ..LAST_FIRST_ARC if *second < SECOND_ARCS.into() => {
                    *second += first * SECOND_ARCS;
                }
                LAST_FIRST_ARC => *second += LAST_FIRST_ARC * SECOND_ARCS,
                _ => return None,
            }
            numbers.remove(0);
        }
        let mut bytes = Vec::new();
        for number in numbers {
            let digits = number.to_radix_be(MORE.into());
            let (last, leading) = digits.split_last()?;
            bytes.extend(leading.iter().map(|digit| digit | MORE).chain([*last]));
        }
        Some(bytes)
    }
}

fn unsigned(item: Item<'_>) -> Option<BigUint> {
    let integer = Some(item).filter(|item| item.as_float().is_none())?;
    Number::of_item(integer)?.floor()?.to_biguint()
}
