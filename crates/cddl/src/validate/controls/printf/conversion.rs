//! One conversion specification of C's `printf`: a value to text, and text back to values.

use num_bigint::{BigInt, Sign};

use crate::syntax::Value;
use crate::validate::shape::{FLOAT, Kinds, NUMBER, TEXT};

#[derive(Debug, Clone, Default)]
pub(crate) struct Conversion {
    pub(super) flags: String,
    pub(crate) width: usize,
    pub(super) precision: Option<usize>,
    pub(super) specifier: char,
}

impl Conversion {
    /// What C prints for `value`; `None` if the value is of the wrong kind.
    pub(crate) fn print(&self, value: &Value) -> Option<String> {
        match (self.specifier.to_ascii_lowercase(), value) {
            ('s', Value::Text(text)) => {
                let kept = self
                    .precision
                    .map_or(text.len(), |most| most.min(text.len()));
                Some(self.pad("", text.get(..kept)?, false))
            }
            ('c', Value::Integer(code)) => {
                let character = char::from_u32(u32::try_from(code).ok()?)?;
                Some(self.pad("", character.encode_utf8(&mut [0; 4]), false))
            }
            ('d' | 'i', Value::Integer(number)) => Some(self.integer(number)),
            ('u' | 'o' | 'x', Value::Integer(number)) if number.sign() != Sign::Minus => {
                Some(self.integer(number))
            }
            ('f' | 'e' | 'g' | 'a', Value::Float(number)) => Some(self.float(*number)),
            _ => None,
        }
    }

    /// The plainest values that print as `text`.
    pub(super) fn read(&self, text: &str) -> Vec<Value> {
        let bare = text.trim_matches(' ');
        let mut values: Vec<Value> = match self.specifier.to_ascii_lowercase() {
            's' => self
                .unpadded(text)
                .map(|text| Value::Text(text.into()))
                .collect(),
            'c' => {
                let character = bare.chars().next().unwrap_or(' ');
                vec![Value::Integer(u32::from(character).into())]
            }
            'a' => read_hex_float(bare)
                .into_iter()
                .flat_map(in_each_width)
                .collect(),
            'f' | 'e' | 'g' => bare.parse().into_iter().flat_map(in_each_width).collect(),
            _ => self
                .read_integer(bare)
                .map(Value::Integer)
                .into_iter()
                .collect(),
        };
        values.retain(|value| self.print(value).as_deref() == Some(text));
        values
    }

    /// The kinds of item that can be printed.
    pub(crate) fn kinds(&self) -> Kinds {
        match self.specifier.to_ascii_lowercase() {
            's' => TEXT,
            'f' | 'e' | 'g' | 'a' => FLOAT,
            _ => NUMBER & !FLOAT,
        }
    }

    /// Whether values that differ can print alike.
    pub(super) fn is_lossy(&self) -> bool {
        match self.specifier.to_ascii_lowercase() {
            's' => self.precision.is_some(),
            specifier => "fega".contains(specifier),
        }
    }

    /// How many bytes at the start of `text` this conversion could have printed, at most.
    pub(crate) fn reach(&self, text: &[u8]) -> usize {
        let numeric = |byte: &&u8| byte.is_ascii_hexdigit() || b" +-.xXpPiInN".contains(byte);
        match self.specifier {
            's' => self
                .precision
                .map_or(usize::MAX, |most| most.max(self.width)),
            'c' => self.width.max(4),
            _ => text.iter().take_while(numeric).count(),
        }
    }

    fn has(&self, flag: char) -> bool {
        self.flags.contains(flag)
    }

    fn radix(&self) -> u32 {
        match self.specifier {
            'o' => 8,
            'x' | 'X' => 16,
            _ => 10,
        }
    }

    /// `text` without each amount of blanks that may be padding.
    fn unpadded<'t>(&self, text: &'t str) -> impl Iterator<Item = &'t str> {
        let left = self.has('-');
        let bare = if left {
            text.trim_end_matches(' ')
        } else {
            text.trim_start_matches(' ')
        };
        let most = if text.len() == self.width {
            text.len() - bare.len()
        } else {
            0
        };
        (0..=most).rev().map(move |cut| {
            if left {
                &text[..text.len() - cut]
            } else {
                &text[cut..]
            }
        })
    }

    fn read_integer(&self, text: &str) -> Option<BigInt> {
        let digits = text
            .strip_prefix("0x")
            .or(text.strip_prefix("0X"))
            .unwrap_or(text);
        match digits {
            // Zero has no digits at a precision of zero.
            "" | "+" => Some(BigInt::ZERO),
            _ => BigInt::parse_bytes(digits.as_bytes(), self.radix()),
        }
    }

    fn sign(&self, negative: bool) -> &'static str {
        match negative {
            true => "-",
            false if self.has('+') => "+",
            false if self.has(' ') => " ",
            false => "",
        }
    }

    fn integer(&self, number: &BigInt) -> String {
        let zero = number.sign() == Sign::NoSign;
        let digits = if zero {
            String::new()
        } else {
            number.magnitude().to_str_radix(self.radix())
        };
        let zeros = self.precision.unwrap_or(1).saturating_sub(digits.len());
        let prefix = match self.specifier {
            'd' | 'i' => self.sign(number.sign() == Sign::Minus),
            'o' if self.has('#') && zeros == 0 => "0",
            'x' | 'X' if self.has('#') && !zero => "0x",
            _ => "",
        };
        self.pad(
            prefix,
            &("0".repeat(zeros) + &digits),
            self.precision.is_none(),
        )
    }

    fn float(&self, number: f64) -> String {
        let sign = self.sign(number.is_sign_negative());
        let size = number.abs();
        if !size.is_finite() {
            return self.pad(sign, if size.is_nan() { "nan" } else { "inf" }, false);
        }
        let precision = self.precision.unwrap_or(6);
        let (mut digits, exponent) = match self.specifier.to_ascii_lowercase() {
            'f' => (format!("{size:.precision$}"), String::new()),
            'e' => scientific(size, precision),
            'g' => self.general(size, precision.max(1)),
            _ => hexadecimal(size, self.precision),
        };
        if self.has('#') && !digits.contains('.') {
            digits.push('.');
        }
        let base = if self.specifier.eq_ignore_ascii_case(&'a') {
            "0x"
        } else {
            ""
        };
        self.pad(&format!("{sign}{base}"), &(digits + &exponent), true)
    }

    fn general(&self, size: f64, significant: usize) -> (String, String) {
        let (mut digits, mut exponent) = scientific(size, significant - 1);
        let power: isize = exponent[1..].parse().unwrap_or_default();
        if let Some(decimals) = (significant - 1)
            .checked_add_signed(-power)
            .filter(|_| power >= -4)
        {
            (digits, exponent) = (format!("{size:.decimals$}"), String::new());
        }
        if !self.has('#') && digits.contains('.') {
            digits.truncate(digits.trim_end_matches('0').trim_end_matches('.').len());
        }
        (digits, exponent)
    }

    fn pad(&self, prefix: &str, body: &str, zeros_allowed: bool) -> String {
        let fill = self.width.saturating_sub(prefix.len() + body.len());
        let mut text = if self.has('-') {
            [prefix, body, &" ".repeat(fill)].concat()
        } else if zeros_allowed && self.has('0') {
            [prefix, &"0".repeat(fill), body].concat()
        } else {
            [&" ".repeat(fill), prefix, body].concat()
        };
        if self.specifier.is_ascii_uppercase() {
            text.make_ascii_uppercase();
        }
        text
    }
}

/// `number`, and the nearest values of `float32` and `float16`, which may print alike.
fn in_each_width(number: f64) -> [Value; 3] {
    let half_unit = (number.abs().log2().floor().max(-14.0) - 10.0).exp2();
    let half = (number / half_unit).round() * half_unit;
    [number, f64::from(number as f32), half].map(Value::Float)
}

fn scientific(size: f64, precision: usize) -> (String, String) {
    let text = format!("{size:.precision$e}");
    let (digits, power) = text.split_once('e').unwrap_or((&text, "0"));
    (
        digits.into(),
        format!("e{:+03}", power.parse::<i32>().unwrap_or_default()),
    )
}

/// The hexadecimal digits of a binary64's fraction.
const FRACTION_DIGITS: usize = 13;

fn hexadecimal(size: f64, precision: Option<usize>) -> (String, String) {
    let (biased, fraction) = (size.to_bits() >> 52, size.to_bits() & ((1 << 52) - 1));
    let (mut significand, power) = match biased {
        0 => (fraction, if fraction == 0 { 0 } else { -1022 }),
        _ => (1 << 52 | fraction, biased as i64 - 1023),
    };
    if let Some(kept) = precision.filter(|&kept| kept < FRACTION_DIGITS) {
        // Round to nearest, ties to even.
        let unit = 1 << (4 * (FRACTION_DIGITS - kept));
        significand += unit / 2 - 1 + u64::from(significand & unit != 0);
        significand &= !(unit - 1);
    }
    let all = format!("{significand:014x}");
    let (whole, fraction) = (&all[..1], all[1..].trim_end_matches('0'));
    let digits = match precision.unwrap_or(fraction.len()) {
        0 => whole.into(),
        kept => format!("{whole}.{fraction:0<kept$}"),
    };
    (digits, format!("p{power:+}"))
}

fn read_hex_float(text: &str) -> Option<f64> {
    let Some((sign, rest)) = text.split_once(['x', 'X']) else {
        return text.parse().ok();
    };
    let (digits, power) = rest.split_once(['p', 'P'])?;
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let fraction = fraction.trim_end_matches('0');
    let significand = u64::from_str_radix(&format!("{whole}{fraction}"), 16).ok()? as f64;
    let size = significand / 16f64.powi(fraction.len().try_into().ok()?);
    let size = size * 2f64.powi(power.parse().ok()?);
    Some(if sign.starts_with('-') { -size } else { size })
}
