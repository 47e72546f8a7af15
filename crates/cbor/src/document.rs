//! Checked bytes that hold one data item.

use std::borrow::Cow;

use crate::check::{Checker, Extent};
use crate::{Error, ErrorKind, Item};

/// Limits and leniency for the readers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// How deep arrays, maps and tags may nest. Default 1,024.
    pub max_depth: usize,
    /// How many digits a number in text may have. Default 100,000.
    pub max_digits: usize,
    /// Accept duplicate keys and text that is not UTF-8. Default `false`.
    pub allow_invalid: bool,
    /// Reject CBOR in which a tag from 0 to 3 holds the wrong type of item. Default `false`.
    pub check_tags: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            max_depth: 1024,
            max_digits: 100_000,
            allow_invalid: false,
            check_tags: false,
        }
    }
}

impl Options {
    /// Sets [`max_depth`](Self::max_depth).
    pub fn max_depth(self, max_depth: usize) -> Self {
        Self { max_depth, ..self }
    }

    /// Sets [`max_digits`](Self::max_digits).
    pub fn max_digits(self, max_digits: usize) -> Self {
        Self { max_digits, ..self }
    }

    /// Sets [`allow_invalid`](Self::allow_invalid).
    pub fn allow_invalid(self, allow_invalid: bool) -> Self {
        Self {
            allow_invalid,
            ..self
        }
    }

    /// Sets [`check_tags`](Self::check_tags).
    pub fn check_tags(self, check_tags: bool) -> Self {
        Self { check_tags, ..self }
    }
}

/// One well-formed data item, in bytes that are borrowed or owned.
#[derive(Clone, Debug)]
pub struct Document<'a> {
    pub(crate) bytes: Cow<'a, [u8]>,
    pub(crate) extents: Vec<Extent>,
    pub(crate) from_json: bool,
}

impl<'a> Document<'a> {
    /// Checks that `bytes` are exactly one well-formed, valid item, within the default limits.
    pub fn parse(bytes: &'a [u8]) -> Result<Self, Error> {
        Self::parse_with(bytes, &Options::default())
    }

    /// As [`parse`](Self::parse), for a slice or a `Vec<u8>`, with options.
    pub fn parse_with(bytes: impl Into<Cow<'a, [u8]>>, options: &Options) -> Result<Self, Error> {
        let bytes = bytes.into();
        let (length, extents) = Checker::new(options).first_item(&bytes)?;
        if length < bytes.len() {
            return Err(Error::new(ErrorKind::TrailingBytes, length));
        }
        Ok(Self {
            bytes,
            extents,
            from_json: false,
        })
    }

    pub(crate) fn borrowed(bytes: &'a [u8], extents: Vec<Extent>) -> Self {
        Self {
            bytes: Cow::Borrowed(bytes),
            extents,
            from_json: false,
        }
    }

    /// The data item.
    #[inline]
    pub fn root(&self) -> Item<'_> {
        Item::root(self)
    }

    /// The encoded item.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// Whether [`json::read`](crate::json::read) made this, so that it has one kind of number.
    pub fn is_json(&self) -> bool {
        self.from_json
    }

    /// Copies borrowed bytes.
    pub fn into_owned(self) -> Document<'static> {
        Document {
            bytes: Cow::Owned(self.bytes.into_owned()),
            extents: self.extents,
            from_json: self.from_json,
        }
    }
}
