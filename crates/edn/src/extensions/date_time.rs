//! `dt` and `DT`: an RFC 3339 date and time as seconds since 1970.

use std::ops::RangeInclusive;
use std::sync::OnceLock;

use normative_abnf::Node;
use normative_cbor::Writer;

use super::content::Content;
use super::{Call, Context, Expansion, ExtensionError};

const EPOCH_TIME_TAG: u64 = 1;
const MINUTES_A_DAY: i64 = 24 * 60;

static DATE_TIME: Content = Content {
    rule: "app-string-dt",
    grammar: normative_grammars::EDN_DT,
    additions: &[],
    keep: &[
        "date-fullyear",
        "date-month",
        "date-mday",
        "time-hour",
        "time-minute",
        "time-second",
        "time-secfrac",
        "time-numoffset",
    ],
    form: "a date and time is written 2024-02-29T13:30:00Z, or with an offset such as +01:00 for the Z",
    matcher: OnceLock::new(),
};

pub(super) fn expand(call: &Call<'_>, _: &mut Context, out: &mut Writer) -> Expansion {
    let text = call.text()?;
    let tree = DATE_TIME.parse(&text)?;
    let root = tree.root();
    let seconds = seconds(root)?;
    if call.is_tagged() {
        out.tag(EPOCH_TIME_TAG);
    }
    match root.child("time-secfrac") {
        Some(fraction) => out.float(add_fraction(seconds, &fraction.text()[1..])),
        None => out.integer(seconds.into()),
    }
    Ok(())
}

fn seconds(root: Node<'_, '_>) -> Result<i64, ExtensionError> {
    let year = field(root, "date-fullyear", "a year", 0..=9999)?;
    let month = field(root, "date-month", "a month", 1..=12)?;
    let first_day = days_before(year, month);
    let day = field(
        root,
        "date-mday",
        "a day of this month",
        1..=days_before(year, month + 1) - first_day,
    )?;
    let mut minutes = (first_day + day - 1) * MINUTES_A_DAY + time_of_day(root)?;
    if let Some(offset) = root.child("time-numoffset") {
        minutes -= time_of_day(offset)?
            * if offset.text().starts_with('-') {
                -1
            } else {
                1
            };
    }
    // Epoch time does not count leap seconds: 23:59:60 UTC is the same as the second after it.
    let last_second = if (minutes + 1) % MINUTES_A_DAY == 0 {
        60
    } else {
        59
    };
    Ok(minutes * 60
        + field(
            root,
            "time-second",
            "a second of this minute",
            0..=last_second,
        )?)
}

/// In minutes.
fn time_of_day(parent: Node<'_, '_>) -> Result<i64, ExtensionError> {
    Ok(field(parent, "time-hour", "an hour", 0..=23)? * 60
        + field(parent, "time-minute", "a minute", 0..=59)?)
}

fn field(
    parent: Node<'_, '_>,
    rule: &str,
    what: &str,
    range: RangeInclusive<i64>,
) -> Result<i64, ExtensionError> {
    let node = parent.child(rule).unwrap_or(parent);
    node.text()
        .parse()
        .ok()
        .filter(|value| range.contains(value))
        .ok_or_else(|| {
            ExtensionError::new(format!(
                "{what} is from {:02} to {:02}",
                range.start(),
                range.end()
            ))
            .at(node.span().range())
        })
}

/// The days from 1970-01-01 to the first of a month, from 1 to 13, in the Gregorian calendar.
fn days_before(year: i64, month: i64) -> i64 {
    const MARCH_OF_YEAR_0_TO_EPOCH: i64 = 719_468;
    // A year that starts in March has its leap day last, and 153 days in each five months.
    let (year, month) = if month < 3 {
        (year - 1, month + 9)
    } else {
        (year, month - 3)
    };
    let leap_days = year.div_euclid(4) - year.div_euclid(100) + year.div_euclid(400);
    year * 365 + leap_days + (153 * month + 2) / 5 - MARCH_OF_YEAR_0_TO_EPOCH
}

/// The sum, made in decimal so that it is rounded only once.
fn add_fraction(seconds: i64, digits: &str) -> f64 {
    let digits = digits.trim_end_matches('0');
    let sum = if seconds >= 0 || digits.is_empty() {
        format!("{seconds}.{digits}")
    } else {
        let complement = |(index, digit)| {
            char::from(b'0' + (b'9' - digit) + u8::from(index + 1 == digits.len()))
        };
        format!(
            "-{}.{}",
            -seconds - 1,
            digits
                .bytes()
                .enumerate()
                .map(complement)
                .collect::<String>()
        )
    };
    sum.parse().expect("this is a decimal number")
}
