//! Encoding.

use num_bigint::{BigInt, Sign};

use crate::head::BREAK;
use crate::{Head, Major, Width};

/// Appends CBOR to a buffer, in preferred serialization unless given a [`Head`].
///
/// The caller keeps the structure right: `array(2)` must be followed by two items.
///
/// ```
/// let mut writer = normative_cbor::Writer::new();
/// writer.array(2);
/// writer.integer(-500);
/// writer.float(1.5);
/// assert_eq!(writer.into_bytes(), b"\x82\x39\x01\xf3\xf9\x3e\x00");
/// ```
#[derive(Clone, Debug, Default)]
pub struct Writer {
    bytes: Vec<u8>,
}

/// The place of a head whose argument is not known yet; see [`Writer::begin`].
#[derive(Debug)]
#[must_use = "pass it to `Writer::end`"]
pub struct Pending(usize);

impl Writer {
    /// An empty writer.
    pub fn new() -> Self {
        Self::default()
    }

    /// An empty writer with room for `capacity` bytes.
    pub fn with_capacity(capacity: usize) -> Self {
        Self {
            bytes: Vec::with_capacity(capacity),
        }
    }

    /// Writes a head exactly as given.
    #[inline(always)]
    pub fn head(&mut self, head: Head) {
        self.bytes.push(head.initial_byte());
        match head.width {
            Width::Immediate | Width::Indefinite => {}
            Width::One => self.bytes.push(head.argument as u8),
            Width::Two => self.raw(&(head.argument as u16).to_be_bytes()),
            Width::Four => self.raw(&(head.argument as u32).to_be_bytes()),
            Width::Eight => self.raw(&head.argument.to_be_bytes()),
        }
    }

    /// Writes an integer; beyond 64 bits, as a bignum.
    #[inline]
    pub fn integer(&mut self, value: i128) {
        let negative = value < 0;
        let argument = if negative { !value } else { value };
        match u64::try_from(argument) {
            Ok(small) => self.head(Head::new(
                if negative {
                    Major::Negative
                } else {
                    Major::Unsigned
                },
                small,
            )),
            Err(_) => self.big_integer(negative, &value.unsigned_abs().to_be_bytes()),
        }
    }

    /// Writes the integer with this sign and big-endian absolute value; beyond 64 bits, as a bignum.
    pub fn big_integer(&mut self, negative: bool, magnitude: &[u8]) {
        let value =
            BigInt::from_bytes_be(if negative { Sign::Minus } else { Sign::Plus }, magnitude);
        let (major, tag, argument) = if value.sign() == Sign::Minus {
            (Major::Negative, 3, !value)
        } else {
            (Major::Unsigned, 2, value)
        };
        if let Ok(small) = u64::try_from(&argument) {
            return self.head(Head::new(major, small));
        }
        self.tag(tag);
        self.bytes(&argument.to_bytes_be().1);
    }

    /// Writes a float in the narrowest width that holds it exactly.
    #[inline]
    pub fn float(&mut self, value: f64) {
        self.head(Head::float(value));
    }

    /// Writes a byte string.
    #[inline]
    pub fn bytes(&mut self, content: &[u8]) {
        self.string(Major::Bytes, content);
    }

    /// Writes a text string.
    #[inline]
    pub fn text(&mut self, content: &str) {
        self.string(Major::Text, content.as_bytes());
    }

    #[inline(always)]
    pub(crate) fn string(&mut self, major: Major, content: &[u8]) {
        self.head(Head::new(major, content.len() as u64));
        self.raw(content);
    }

    /// Starts an array of `elements` items.
    pub fn array(&mut self, elements: u64) {
        self.head(Head::new(Major::Array, elements));
    }

    /// Starts a map of `members` keys, each followed by its value.
    pub fn map(&mut self, members: u64) {
        self.head(Head::new(Major::Map, members));
    }

    /// Tags the next item.
    pub fn tag(&mut self, number: u64) {
        self.head(Head::new(Major::Tag, number));
    }

    /// Writes a simple value. CBOR has none from 24 to 31.
    #[inline]
    pub fn simple(&mut self, value: u8) {
        self.head(Head::new(Major::Simple, u64::from(value)));
    }

    /// Writes `true` or `false`.
    #[inline]
    pub fn bool(&mut self, value: bool) {
        self.simple(20 + u8::from(value));
    }

    /// Writes `null`.
    #[inline]
    pub fn null(&mut self) {
        self.simple(22);
    }

    /// Ends an item that began with [`Head::indefinite`].
    pub fn stop(&mut self) {
        self.bytes.push(BREAK);
    }

    /// Appends bytes that are already encoded, or the content of a string.
    #[inline(always)]
    pub fn raw(&mut self, bytes: &[u8]) {
        self.bytes.extend_from_slice(bytes);
    }

    /// Leaves one byte for a head that [`end`](Self::end) fills in. Pairs must nest.
    #[inline]
    pub fn begin(&mut self) -> Pending {
        self.bytes.push(0);
        Pending(self.bytes.len() - 1)
    }

    /// Fills in a head. What was written since moves up by `head.width.bytes()`.
    #[inline]
    pub fn end(&mut self, Pending(at): Pending, head: Head) {
        self.bytes[at] = head.initial_byte();
        let extra = head.width.bytes();
        if extra > 0 {
            let argument = &head.argument.to_be_bytes()[8 - extra..];
            let end = self.bytes.len();
            self.raw(argument);
            self.bytes.copy_within(at + 1..end, at + 1 + extra);
            self.bytes[at + 1..][..extra].copy_from_slice(argument);
        }
    }

    /// Writes `head` in place of the one at `position`. What follows moves by the change in size.
    pub fn replace_head(&mut self, position: usize, head: Head) {
        if let Some(old) = Head::read(&self.bytes, position) {
            let mut new = Self::new();
            new.head(head);
            self.bytes
                .splice(position..position + old.size(), new.bytes);
        }
    }

    /// The number of bytes written.
    #[inline]
    pub fn position(&self) -> usize {
        self.bytes.len()
    }

    /// Drops what was written from `position` on.
    pub fn truncate(&mut self, position: usize) {
        self.bytes.truncate(position);
    }

    /// The bytes written.
    #[inline]
    pub fn as_bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// The bytes written.
    pub fn into_bytes(self) -> Vec<u8> {
        self.bytes
    }
}
