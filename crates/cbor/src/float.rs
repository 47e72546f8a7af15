//! Exact conversion between the three float widths.
//!
//! NaNs are moved bit by bit, because a hardware conversion may set the quiet bit.

use half::f16;

use crate::Width;

const EXPONENT: u64 = 0x7ff << 52;
const FRACTION: u64 = (1 << 52) - 1;

/// The total and fraction bits of a narrow float.
fn layout(width: Width) -> (u32, u32) {
    if width == Width::Two {
        (16, 10)
    } else {
        (32, 23)
    }
}

#[inline]
pub(crate) fn widen(bits: u64, width: Width) -> Option<f64> {
    let value = match width {
        Width::Two => f16::from_bits(bits as u16).to_f64(),
        Width::Four => f64::from(f32::from_bits(bits as u32)),
        Width::Eight => return Some(f64::from_bits(bits)),
        _ => return None,
    };
    if !value.is_nan() {
        return Some(value);
    }
    let (total, fraction) = layout(width);
    Some(f64::from_bits(
        (bits >> (total - 1)) << 63 | EXPONENT | (bits << (52 - fraction)) & FRACTION,
    ))
}

pub(crate) fn narrow(value: f64, width: Width) -> Option<u64> {
    let wide = value.to_bits();
    let bits = match width {
        Width::Eight => wide,
        Width::Two | Width::Four if value.is_nan() => {
            let (total, fraction) = layout(width);
            let exponent = (1 << (total - 1)) - (1 << fraction);
            (wide >> 63) << (total - 1) | exponent | (wide & FRACTION) >> (52 - fraction)
        }
        Width::Two => u64::from(f16::from_f64(value).to_bits()),
        Width::Four => u64::from((value as f32).to_bits()),
        _ => return None,
    };
    (widen(bits, width)?.to_bits() == wide).then_some(bits)
}

#[inline]
pub(crate) fn shortest(value: f64) -> (u64, Width) {
    const BEYOND_BINARY32: u64 = (1 << 29) - 1;
    let wide = (value.to_bits(), Width::Eight);
    if wide.0 & BEYOND_BINARY32 != 0 {
        return wide;
    }
    [Width::Two, Width::Four]
        .into_iter()
        .find_map(|width| Some((narrow(value, width)?, width)))
        .unwrap_or(wide)
}
