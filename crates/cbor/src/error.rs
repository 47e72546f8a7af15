//! Why CBOR, JSON or hex input was rejected.

use crate::Major;

/// A fault in the input, with its place.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{kind} (at byte {offset})")]
pub struct Error {
    pub(crate) kind: ErrorKind,
    pub(crate) offset: usize,
}

impl Error {
    #[cold]
    pub(crate) fn new(kind: ErrorKind, offset: usize) -> Self {
        Self { kind, offset }
    }

    /// What is wrong. Its `Display` is the message without the place.
    pub fn kind(&self) -> &ErrorKind {
        &self.kind
    }

    /// The byte offset in what was read: the CBOR, or the JSON or hex text.
    pub fn offset(&self) -> usize {
        self.offset
    }

    /// Whether a limit was passed, so that the input may well be correct.
    pub fn is_limit(&self) -> bool {
        matches!(
            self.kind,
            ErrorKind::TooDeep { .. }
                | ErrorKind::TooManyDigits { .. }
                | ErrorKind::JsonNumberTooLong { .. }
                | ErrorKind::TooLarge
        )
    }

    /// Whether the input is well-formed but not valid (RFC 8949, Section 5.3).
    pub fn is_invalid(&self) -> bool {
        matches!(
            self.kind,
            ErrorKind::DuplicateKey { .. } | ErrorKind::NotUtf8 | ErrorKind::TagContent { .. }
        )
    }

    /// The same fault, for input that began `distance` bytes earlier.
    pub(crate) fn moved_by(mut self, distance: usize) -> Self {
        self.offset += distance;
        if let ErrorKind::DuplicateKey { first } = &mut self.kind {
            *first += distance;
        }
        self
    }
}

/// The kinds of [`Error`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ErrorKind {
    /// There is no data item at all.
    #[error("the input is empty: expected a data item")]
    Empty,
    /// The input ends inside the item that starts at the offset.
    #[error("the input ends before this {} is complete", .0.name())]
    Truncated(Major),
    /// More bytes follow the only item expected.
    #[error("more bytes follow the end of the data item")]
    TrailingBytes,
    /// No data item starts with this byte.
    #[error("no data item starts with the byte 0x{0:02x}")]
    ReservedByte(u8),
    /// A break byte stands where an item must.
    #[error("found a break (0xff) where a data item is needed")]
    UnexpectedBreak,
    /// A chunk of an indefinite-length string is of another type, or itself indefinite.
    #[error("each chunk of this string must be a {} of definite length", .0.name())]
    BadChunk(Major),
    /// A simple value below 32 is written in two bytes.
    #[error("simple({0}) cannot be written in two bytes")]
    BadSimple(u8),
    /// A text string is not UTF-8.
    #[error("this text is not UTF-8")]
    NotUtf8,
    /// A map has the same key twice.
    #[error("this key is already in the map")]
    DuplicateKey {
        /// The offset of the earlier key.
        first: usize,
    },
    /// A tag holds an item of a type that it does not take.
    #[error("the content of tag {tag} must be {expected}")]
    TagContent {
        /// The tag number.
        tag: u64,
        /// The types it takes, in words.
        expected: &'static str,
    },
    /// The text is not JSON.
    #[error("not JSON: {0}")]
    Json(&'static str),
    /// A character has no place in hex text.
    #[error("expected a hex digit, found {0:?}")]
    NotHex(char),
    /// Hex text ends in half a byte.
    #[error("odd number of hex digits: this one has no partner")]
    OddHex,
    /// A comment in hex text has no end.
    #[error("this comment is never closed")]
    OpenComment,
    /// Two keys of a map become the same JSON name.
    #[error("this key and an earlier one become the same JSON name")]
    JsonNameClash,
    /// The nesting limit was passed.
    #[error("items are nested deeper than the limit of {limit}")]
    TooDeep {
        /// The limit in force.
        limit: usize,
    },
    /// The limit on the digits of a number was passed.
    #[error("this number passes the limit of {limit} digits")]
    TooManyDigits {
        /// The limit in force.
        limit: usize,
    },
    /// The whole part of a JSON number is longer than the parser takes, whatever the options.
    #[error("this number passes the fixed limit of {limit} digits in a row")]
    JsonNumberTooLong {
        /// The limit.
        limit: usize,
    },
    /// One data item takes 4 GiB or more.
    #[error("this data item passes the size limit of 4 GiB")]
    TooLarge,
}
