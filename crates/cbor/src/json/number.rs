//! JSON numbers: integers when their exact decimal value is integral, otherwise floats.

use num_bigint::BigUint;

use crate::{ErrorKind, Writer};

/// The zeros that any exponent may stand for: enough for every binary64 value.
const FREE_ZEROS: usize = 400;

pub(super) struct Numbers {
    max_digits: usize,
    /// What is left for larger exponents. All numbers share it, so a short text cannot blow up.
    spare_zeros: usize,
}

impl Numbers {
    pub(super) fn new(max_digits: usize) -> Self {
        Self {
            max_digits,
            spare_zeros: max_digits,
        }
    }

    /// Writes `text`, which the parser has found to be a number.
    #[inline]
    pub(super) fn write(&mut self, text: &[u8], out: &mut Writer) -> Result<(), ErrorKind> {
        let unsigned = text.strip_prefix(b"-").unwrap_or(text);
        let negative = unsigned.len() < text.len();
        if unsigned.len() <= 18 && unsigned.iter().all(u8::is_ascii_digit) {
            let value = unsigned
                .iter()
                .fold(0, |value, digit| value * 10 + i64::from(digit - b'0'));
            out.integer(i128::from(if negative { -value } else { value }));
            return Ok(());
        }
        let text = str::from_utf8(unsigned).map_err(|_| ErrorKind::NotUtf8)?;
        self.write_general(negative, text, out)
    }

    fn write_general(
        &mut self,
        negative: bool,
        text: &str,
        out: &mut Writer,
    ) -> Result<(), ErrorKind> {
        let (mantissa, exponent) = split(text, |byte| byte | 0x20 == b'e');
        let (whole, fraction) = split(mantissa, |byte| byte == b'.');
        let fraction = fraction.trim_end_matches('0');
        let significant = if fraction.is_empty() {
            whole.trim_end_matches('0')
        } else {
            whole
        };
        if significant.is_empty() {
            out.integer(0);
            return Ok(());
        }
        let scale = parse_exponent(exponent) + (whole.len() - significant.len()) as i64
            - fraction.len() as i64;
        if let Ok(zeros) = usize::try_from(scale) {
            return self.write_integral(negative, &[significant, fraction].concat(), zeros, out);
        }
        let value = text.parse().ok().filter(|value: &f64| value.is_finite());
        let value = value.ok_or(ErrorKind::Json(
            "this fraction is beyond the range of a 64-bit float",
        ))?;
        out.float(if negative { -value } else { value });
        Ok(())
    }

    fn write_integral(
        &mut self,
        negative: bool,
        digits: &str,
        zeros: usize,
        out: &mut Writer,
    ) -> Result<(), ErrorKind> {
        let too_long = ErrorKind::TooManyDigits {
            limit: self.max_digits,
        };
        if digits.len().saturating_add(zeros) > self.max_digits {
            return Err(too_long);
        }
        if digits.len() + zeros <= 38
            && let Ok(value) = digits.parse::<i128>()
        {
            out.integer(value * 10_i128.pow(zeros as u32) * if negative { -1 } else { 1 });
            return Ok(());
        }
        let spare = self
            .spare_zeros
            .checked_sub(zeros.saturating_sub(FREE_ZEROS));
        let (Some(spare), Ok(zeros), Ok(value)) =
            (spare, u32::try_from(zeros), digits.parse::<BigUint>())
        else {
            return Err(too_long);
        };
        self.spare_zeros = spare;
        out.big_integer(
            negative,
            &(value * BigUint::from(10_u8).pow(zeros)).to_bytes_be(),
        );
        Ok(())
    }
}

fn split(text: &str, is_separator: impl Fn(u8) -> bool) -> (&str, &str) {
    text.bytes()
        .position(is_separator)
        .map_or((text, ""), |at| (&text[..at], &text[at + 1..]))
}

/// The exponent, clamped far beyond anything that a limit lets through.
fn parse_exponent(text: &str) -> i64 {
    let digits = text.bytes().filter(u8::is_ascii_digit);
    let size = digits.fold(0, |size, digit| {
        (size * 10 + i64::from(digit - b'0')).min(1 << 48)
    });
    if text.starts_with('-') { -size } else { size }
}
