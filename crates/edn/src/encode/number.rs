//! The values of number literals, correctly rounded.

use std::cmp::Ordering;

use normative_cbor::{Head, Major, Width};
use num_bigint::BigUint;

/// An integer literal.
pub(super) enum Integer {
    /// One of major type 0 or 1.
    Small(Head),
    Big {
        negative: bool,
        magnitude: BigUint,
    },
}

/// Whether a decimal number has neither a point nor an exponent.
#[inline]
pub(super) fn is_integer(text: &str) -> bool {
    !text.bytes().any(|byte| matches!(byte, b'.' | b'e' | b'E'))
}

/// The value of `[sign] [0x / 0o / 0b] digits`; `None` if it has too many decimal digits.
#[inline]
pub(super) fn integer(text: &str, radix: u32, max_digits: usize) -> Option<Integer> {
    let (negative, digits) = split_sign(text);
    let digits = if radix == 10 { digits } else { &digits[2..] };
    let head = match u64::from_str_radix(digits, radix) {
        Ok(value) if negative && value > 0 => Head::new(Major::Negative, value - 1),
        Ok(value) => Head::new(Major::Unsigned, value),
        Err(_) => return big_integer(negative, digits.trim_start_matches('0'), radix, max_digits),
    };
    Some(Integer::Small(head))
}

fn big_integer(negative: bool, digits: &str, radix: u32, max_digits: usize) -> Option<Integer> {
    // Only decimal digits take more than linear time.
    if radix == 10 && digits.len() > max_digits {
        return None;
    }
    let magnitude = BigUint::parse_bytes(digits.as_bytes(), radix)?;
    Some(match u64::try_from(&magnitude - 1_u8) {
        Ok(argument) if negative => Integer::Small(Head::new(Major::Negative, argument)),
        _ => Integer::Big {
            negative,
            magnitude,
        },
    })
}

/// A decimal float, rounded once to `width`; `None` if it is too large for that width.
#[inline]
pub(super) fn decimal_float(text: &str, width: Width) -> Option<f64> {
    let value = match width {
        Width::Four => f64::from(text.parse::<f32>().ok()?),
        _ => text.parse().ok()?,
    };
    match width {
        _ if value.is_infinite() => None,
        Width::Two => narrow(away_from_tie(text, value), width),
        _ => Some(value),
    }
}

/// Rounding to binary64 may land exactly between two binary16 values. The digits then decide.
fn away_from_tie(text: &str, value: f64) -> f64 {
    const BITS_BELOW_A_TIE: u32 = 41;
    if value == 0.0 || value.to_bits().trailing_zeros() < BITS_BELOW_A_TIE {
        return value;
    }
    // No tie is a power of ten, so the two digit strings start at the same decimal place.
    match significant_digits(text).cmp(&significant_digits(&format!("{value:.50e}"))) {
        Ordering::Less => f64::from_bits(value.to_bits() - 1),
        Ordering::Equal => value,
        Ordering::Greater => f64::from_bits(value.to_bits() + 1),
    }
}

fn significant_digits(text: &str) -> String {
    let mantissa = text
        .chars()
        .take_while(|character| !matches!(character, 'e' | 'E'));
    mantissa
        .filter(char::is_ascii_digit)
        .collect::<String>()
        .trim_matches('0')
        .to_owned()
}

/// A hexadecimal float, rounded once to `width`; `None` if it is too large for that width.
pub(super) fn hex_float(text: &str, width: Width) -> Option<f64> {
    let (negative, unsigned) = split_sign(text);
    let (digits, exponent) = unsigned[2..].split_once(['p', 'P'])?;
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let mut exponent = clamped(exponent) - 4 * fraction.len() as i64;
    let mut mantissa = 0_u64;
    for digit in whole
        .chars()
        .chain(fraction.chars())
        .filter_map(|digit| digit.to_digit(16))
    {
        if mantissa >> 60 == 0 {
            mantissa = mantissa << 4 | u64::from(digit);
        } else {
            // Far below the last kept bit, it only matters whether anything is there.
            mantissa |= u64::from(digit != 0);
            exponent += 4;
        }
    }
    round(mantissa, exponent, width).map(|value| if negative { -value } else { value })
}

/// `value` rounded to `width`; `None` if it is too large for that width.
pub(super) fn narrow(value: f64, width: Width) -> Option<f64> {
    if !value.is_finite() {
        return Some(value);
    }
    let (field, fraction) = (
        (value.to_bits() >> 52 & 0x7ff) as i64,
        value.to_bits() & ((1 << 52) - 1),
    );
    let mantissa = fraction | u64::from(field > 0) << 52;
    round(mantissa, field.max(1) - 1075, width).map(|rounded| rounded.copysign(value))
}

/// The float of `width` nearest to `mantissa * 2^exponent`, with ties to even.
fn round(mantissa: u64, exponent: i64, width: Width) -> Option<f64> {
    let (precision, max_exponent) = match width {
        Width::Two => (11, 15),
        Width::Four => (24, 127),
        _ => (53, 1023),
    };
    let length = |mantissa: u128| i64::from(u128::BITS - mantissa.leading_zeros());
    let mantissa = u128::from(mantissa);
    let lowest_bit = (exponent + length(mantissa) - precision)
        .max(2 - max_exponent - precision)
        .max(exponent);
    let dropped = (lowest_bit - exponent).min(100);
    let (kept, twice_rest) = (mantissa >> dropped, (mantissa & ((1 << dropped) - 1)) << 1);
    let kept = kept + u128::from(twice_rest + (kept & 1) > 1 << dropped);
    if kept == 0 {
        return Some(0.0);
    }
    // In two steps, because the scale of a subnormal number is not a normal number.
    let power = |exponent: i64| f64::from_bits(((1023 + exponent) as u64) << 52);
    (lowest_bit + length(kept) <= max_exponent + 1)
        .then(|| kept as f64 * power(lowest_bit / 2) * power(lowest_bit - lowest_bit / 2))
}

/// A decimal exponent, clamped far beyond the range of any float.
fn clamped(exponent: &str) -> i64 {
    let (negative, digits) = split_sign(exponent);
    let size = digits.parse().unwrap_or(i64::MAX).min(1 << 48);
    if negative { -size } else { size }
}

#[inline]
fn split_sign(text: &str) -> (bool, &str) {
    (
        text.starts_with('-'),
        text.strip_prefix(['-', '+']).unwrap_or(text),
    )
}
