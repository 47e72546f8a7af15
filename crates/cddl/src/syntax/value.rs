//! Decoded literals.

use num_bigint::BigInt;
use serde::{Serialize, Serializer};

use super::Text;

/// The value of a literal.
#[derive(Debug, Clone, PartialEq)]
pub enum Value {
    /// An integer of any size.
    Integer(BigInt),
    /// A finite number written with a fraction or an exponent.
    Float(f64),
    /// A text string.
    Text(Text),
    /// A byte string.
    Bytes(Vec<u8>),
}

/// Integers beyond 2^53 become decimal strings, which no JSON reader rounds. Bytes become hex.
impl Serialize for Value {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        #[serde(rename_all = "snake_case")]
        enum Plain<'a> {
            Integer(i64),
            #[serde(rename = "integer")]
            LongInteger(String),
            Float(f64),
            Text(&'a str),
            Bytes(String),
        }
        let plain = match self {
            Self::Integer(number) => match i64::try_from(number) {
                Ok(small) if small.unsigned_abs() < 1 << 53 => Plain::Integer(small),
                _ => Plain::LongInteger(number.to_string()),
            },
            Self::Float(number) => Plain::Float(*number),
            Self::Text(text) => Plain::Text(text),
            Self::Bytes(bytes) => Plain::Bytes(data_encoding::HEXLOWER.encode(bytes)),
        };
        plain.serialize(serializer)
    }
}
