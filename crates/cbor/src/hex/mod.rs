//! CBOR as hexadecimal text: plain, or as an annotated dump.

mod annotate;
mod read;

pub use annotate::{Dump, annotate};
pub use read::{locate, read};

/// The bytes as one run of lower-case digits.
pub fn write(bytes: &[u8]) -> String {
    data_encoding::HEXLOWER.encode(bytes)
}
