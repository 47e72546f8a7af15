//! The spelling of numbers, strings and simple values.

use std::fmt::Write;

use data_encoding::HEXLOWER;
use normative_cbor::{Item, View, json};
use num_bigint::BigUint;

/// A longer bignum stays a tag: its digits would tell a reader nothing, and take long to compute.
const LONGEST_BIGNUM: usize = 1024;

pub(super) fn simple(value: u8, out: &mut String) {
    match value {
        20..24 => *out += ["false", "true", "null", "undefined"][usize::from(value - 20)],
        _ => _ = write!(out, "simple({value})"),
    }
}

/// The shortest digits that read back as `value`, laid out as in RFC 8949, Appendix A.
pub(super) fn float(value: f64, out: &mut String) {
    if value.is_nan() {
        *out += "NaN";
    } else if value.is_infinite() {
        *out += if value < 0.0 { "-Infinity" } else { "Infinity" };
    } else if value == 0.0 || (1e-6..1e21).contains(&value.abs()) {
        _ = write!(
            out,
            "{value}{}",
            if value.fract() == 0.0 { ".0" } else { "" }
        );
    } else if let Some((digits, exponent)) = format!("{value:e}").split_once('e') {
        let point = if digits.contains('.') { "" } else { ".0" };
        let sign = if exponent.starts_with('-') { "" } else { "+" };
        _ = write!(out, "{digits}{point}e{sign}{exponent}");
    }
}

/// Writes a tag as an integer, if that integer encodes to the same bytes.
pub(super) fn bignum(item: Item<'_>, out: &mut String) -> bool {
    let View::Tag(tag @ (2 | 3), content) = item.view() else {
        return false;
    };
    let Some(bytes) = content.as_bytes() else {
        return false;
    };
    let shortest = (9..=LONGEST_BIGNUM).contains(&bytes.len()) && bytes[0] != 0;
    if !(shortest && item.head().is_preferred() && content.head().is_preferred()) {
        return false;
    }
    let magnitude = BigUint::from_bytes_be(&bytes);
    _ = if tag == 2 {
        write!(out, "{magnitude}")
    } else {
        write!(out, "-{}", magnitude + 1_u8)
    };
    true
}

pub(super) fn bytes(content: &[u8], out: &mut String) {
    *out += "h'";
    HEXLOWER.encode_append(content, out);
    out.push('\'');
}

/// Writes a text string. What is not UTF-8 is joined on as a byte string.
pub(super) fn text(content: &[u8], ascii: bool, out: &mut String) {
    let valid = content
        .utf8_chunks()
        .next()
        .map_or("", |chunk| chunk.valid());
    json::quote(valid, ascii, out);
    if valid.len() < content.len() {
        *out += " + ";
        bytes(&content[valid.len()..], out);
    }
}
