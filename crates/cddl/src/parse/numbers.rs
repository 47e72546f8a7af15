//! The values of number literals.

use num_bigint::BigInt;

use crate::syntax::Value;

/// The value of a `number` or `uint`, or why it has none.
pub(super) fn decode(text: &str) -> Result<Value, &'static str> {
    if let Ok(small) = text.parse::<i64>() {
        return Ok(Value::Integer(small.into()));
    }
    let text = text.to_ascii_lowercase();
    let (negative, magnitude) = text
        .strip_prefix('-')
        .map_or((false, &*text), |rest| (true, rest));
    let (radix, digits) = match magnitude.split_at_checked(2) {
        Some(("0x", digits)) => (16, digits),
        Some(("0b", digits)) => (2, digits),
        _ => (10, magnitude),
    };
    if let Some(integer) = BigInt::parse_bytes(digits.as_bytes(), radix) {
        return Ok(Value::Integer(if negative { -integer } else { integer }));
    }
    let float = match radix {
        10 => digits.parse().map_err(|_| "this is not a decimal number")?,
        16 => hexfloat(digits)
            .ok_or("a hexadecimal float needs a binary exponent, as in `0x1.8p0`")?,
        _ => return Err("a binary number cannot have a fraction or an exponent"),
    };
    if f64::is_infinite(float) {
        return Err("this is beyond the range of a 64-bit float");
    }
    Ok(Value::Float(if negative { -float } else { float }))
}

/// Reads `1.8p-3`, rounding to the nearest float, ties to even.
fn hexfloat(text: &str) -> Option<f64> {
    /// Far beyond any float, and beyond what the digits of a literal could make up for.
    const HUGE: i64 = 1 << 48;
    let (digits, exponent) = text.split_once('p')?;
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let overflowed = if exponent.starts_with('-') {
        -HUGE
    } else {
        HUGE
    };
    let mut exponent = exponent
        .parse::<i64>()
        .unwrap_or(overflowed)
        .clamp(-HUGE, HUGE);
    exponent -= 4 * i64::try_from(fraction.len()).ok()?;
    let mut mantissa = 0u64;
    for digit in whole.chars().chain(fraction.chars()) {
        let digit = u64::from(digit.to_digit(16)?);
        if mantissa >> 60 == 0 {
            mantissa = mantissa << 4 | digit;
        } else {
            // The lowest bit is far below the rounding point, and remembers that more followed.
            mantissa |= u64::from(digit != 0);
            exponent += 4;
        }
    }
    Some(scale(mantissa, exponent))
}

/// The float nearest to `mantissa * 2^exponent`.
fn scale(mantissa: u64, exponent: i64) -> f64 {
    const LEAST_EXPONENT: i64 = -1074;
    let zeros = mantissa.leading_zeros();
    let exponent = exponent - i64::from(zeros);
    let dropped = (LEAST_EXPONENT - exponent).max(11);
    if mantissa == 0 || dropped > 64 {
        return 0.0;
    }
    let wide = u128::from(mantissa << zeros);
    let (kept, rest, half) = (
        wide >> dropped,
        wide & ((1 << dropped) - 1),
        1 << (dropped - 1),
    );
    let rounded = kept + u128::from(rest > half || rest == half && kept & 1 == 1);
    // The leading bit of a normal number, and any carry out of it, add to the exponent field.
    let field = (exponent + dropped - LEAST_EXPONENT).unsigned_abs();
    let bits = (u128::from(field) << 52) + rounded;
    f64::from_bits(
        u64::try_from(bits)
            .unwrap_or(u64::MAX)
            .min(f64::INFINITY.to_bits()),
    )
}
