//! Cursors over a checked document.

use std::borrow::Cow;
use std::fmt;

use num_bigint::{BigInt, BigUint};

use crate::equivalence::{Signs, canonical};
use crate::head::BREAK;
use crate::{Document, Head, Major, Width};

/// A data item in a [`Document`]. Two words; pass it by value.
#[derive(Clone, Copy)]
pub struct Item<'a> {
    document: &'a Document<'a>,
    offset: u32,
    /// The index of the first extent that starts at or after `offset`.
    extent: u32,
}

/// What an [`Item`] is in the data model.
#[derive(Clone, Debug)]
pub enum View<'a> {
    /// An integer from 0 to 2^64 - 1.
    Unsigned(u64),
    /// The integer `-1 - n`.
    Negative(u64),
    /// A byte string.
    Bytes(Str<'a>),
    /// A text string.
    Text(Str<'a>),
    /// An array.
    Array(Items<'a>),
    /// A map.
    Map(Members<'a>),
    /// A tag number and its content.
    Tag(u64, Item<'a>),
    /// A simple value: 20 is `false`, 21 `true`, 22 `null`, 23 `undefined`.
    Simple(u8),
    /// A float of any width.
    Float(f64),
}

impl<'a> Item<'a> {
    #[inline]
    pub(crate) fn root(document: &'a Document<'a>) -> Self {
        Self {
            document,
            offset: 0,
            extent: 0,
        }
    }

    /// The value, one level deep.
    #[inline(always)]
    pub fn view(self) -> View<'a> {
        let (head, from) = Head::read_checked(&self.document.bytes, self.offset());
        match head.major {
            Major::Unsigned => View::Unsigned(head.argument),
            Major::Negative => View::Negative(head.argument),
            Major::Bytes => View::Bytes(string_at(&self.document.bytes, from, head)),
            Major::Text => View::Text(string_at(&self.document.bytes, from, head)),
            Major::Array => View::Array(self.children(head, from, 1)),
            Major::Map => View::Map(Members(self.children(head, from, 2))),
            Major::Tag => View::Tag(head.argument, self.first_child(from)),
            Major::Simple => head
                .as_float()
                .map_or(View::Simple(head.argument as u8), View::Float),
        }
    }

    /// The major type.
    #[inline]
    pub fn major(self) -> Major {
        Major::of(self.document.bytes[self.offset()])
    }

    /// The head, with the encoding actually used.
    #[inline]
    pub fn head(self) -> Head {
        Head::read_checked(&self.document.bytes, self.offset()).0
    }

    /// Where the item starts in its document's bytes.
    #[inline]
    pub fn offset(self) -> usize {
        self.offset as usize
    }

    /// The bytes that encode the item.
    #[inline]
    pub fn encoded(self) -> &'a [u8] {
        &self.document.bytes[self.offset()..self.following().offset()]
    }

    /// Whether the item was read from JSON.
    #[inline]
    pub fn is_json(self) -> bool {
        self.document.from_json
    }

    /// The value of an integer of major type 0 or 1.
    #[inline]
    pub fn as_integer(self) -> Option<i128> {
        let head = self.head();
        match head.major {
            Major::Unsigned => Some(i128::from(head.argument)),
            Major::Negative => Some(-1 - i128::from(head.argument)),
            _ => None,
        }
    }

    /// The value of a float.
    #[inline]
    pub fn as_float(self) -> Option<f64> {
        self.head().as_float()
    }

    /// An integer, bignum or float, rounded to binary64: the one kind of number that JSON has.
    pub fn as_number(self) -> Option<f64> {
        match self.view() {
            View::Float(value) => Some(value),
            // 1,100 bits are past the range of binary64.
            View::Tag(tag, _) => match self.as_bignum()? {
                huge if huge.bits() > 1100 => Some(if tag == 2 {
                    f64::INFINITY
                } else {
                    f64::NEG_INFINITY
                }),
                number => number.to_string().parse().ok(),
            },
            _ => self.as_integer().map(|integer| integer as f64),
        }
    }

    pub(crate) fn as_bignum(self) -> Option<BigInt> {
        let View::Tag(tag @ (2 | 3), content) = self.view() else {
            return None;
        };
        let magnitude = BigInt::from(BigUint::from_bytes_be(&content.as_bytes()?));
        Some(if tag == 2 { magnitude } else { -magnitude - 1 })
    }

    /// The content of a byte string.
    #[inline]
    pub fn as_bytes(self) -> Option<Cow<'a, [u8]>> {
        if let View::Bytes(string) = self.view() {
            Some(string.bytes())
        } else {
            None
        }
    }

    /// The content of a text string. To compare it, [`Str::bytes`] is faster.
    #[inline]
    pub fn as_text(self) -> Option<Cow<'a, str>> {
        if let View::Text(string) = self.view() {
            Some(string.text())
        } else {
            None
        }
    }

    /// Equality in the data model: encoding and member order do not count.
    /// `1` and `1.0` differ, as do `0.0` and `-0.0`; a NaN equals a NaN with the same bits.
    pub fn same_value(self, other: Item<'_>) -> bool {
        self.major() == other.major()
            && (self.encoded() == other.encoded() || self.canonical() == other.canonical())
    }

    /// The deterministic encoding (RFC 8949, Section 4.2.1): equal exactly for the same values.
    pub fn canonical(self) -> Vec<u8> {
        canonical(&self.document.bytes, self.offset(), Signs::Kept)
    }

    #[inline]
    fn children(self, head: Head, from: usize, items_each: u32) -> Items<'a> {
        let next = self.first_child(from);
        let remaining = match head.width {
            Width::Indefinite => next.count_to_break().0,
            _ => head.argument as u32 * items_each,
        };
        Items { next, remaining }
    }

    #[inline]
    fn first_child(self, from: usize) -> Self {
        let own = self
            .document
            .extents
            .get(self.extent as usize)
            .is_some_and(|extent| extent.start == self.offset);
        Self {
            offset: from as u32,
            extent: self.extent + u32::from(own),
            ..self
        }
    }

    /// The number of items from here to a break, and the offset of the break.
    fn count_to_break(mut self) -> (u32, usize) {
        let mut count = 0;
        while self.document.bytes[self.offset()] != BREAK {
            (self, count) = (self.following(), count + 1);
        }
        (count, self.offset())
    }

    /// The place just after this item.
    #[inline(always)]
    fn following(self) -> Self {
        let (head, from) = Head::read_checked(&self.document.bytes, self.offset());
        match head.major {
            Major::Unsigned | Major::Negative | Major::Simple => self.at(from),
            Major::Bytes | Major::Text if head.width != Width::Indefinite => {
                self.at(from + head.argument as usize)
            }
            _ => self.following_container(),
        }
    }

    fn following_container(self) -> Self {
        if let Some(extent) = self.document.extents.get(self.extent as usize)
            && extent.start == self.offset
        {
            return Self {
                offset: extent.end,
                extent: extent.next,
                ..self
            };
        }
        // Without an extent the item is small, so this scan is short and its recursion shallow.
        let (mut at, mut pending) = (self.offset(), 1);
        while pending > 0 {
            let head;
            (head, at) = Head::read_checked(&self.document.bytes, at);
            pending -= 1;
            match head.major {
                _ if head.width == Width::Indefinite => at = self.at(at).count_to_break().1 + 1,
                Major::Bytes | Major::Text => at += head.argument as usize,
                Major::Array => pending += head.argument,
                Major::Map => pending += head.argument * 2,
                Major::Tag => pending += 1,
                _ => {}
            }
        }
        self.at(at)
    }

    #[inline(always)]
    fn at(self, offset: usize) -> Self {
        Self {
            offset: offset as u32,
            ..self
        }
    }
}

impl fmt::Debug for Item<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Item")
            .field("offset", &self.offset)
            .finish_non_exhaustive()
    }
}

/// The elements of an array. A clone is a cheap bookmark.
#[derive(Clone, Debug)]
pub struct Items<'a> {
    next: Item<'a>,
    remaining: u32,
}

impl<'a> Iterator for Items<'a> {
    type Item = Item<'a>;

    #[inline(always)]
    fn next(&mut self) -> Option<Item<'a>> {
        self.remaining = self.remaining.checked_sub(1)?;
        let item = self.next;
        if self.remaining > 0 {
            self.next = item.following();
        }
        Some(item)
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.remaining as usize, Some(self.remaining as usize))
    }
}

impl ExactSizeIterator for Items<'_> {}

/// The keys and values of a map, in encoded order. A clone is a cheap bookmark.
#[derive(Clone, Debug)]
pub struct Members<'a>(Items<'a>);

impl<'a> Iterator for Members<'a> {
    type Item = (Item<'a>, Item<'a>);

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        Some((self.0.next()?, self.0.next()?))
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.0.len() / 2, Some(self.0.len() / 2))
    }
}

impl ExactSizeIterator for Members<'_> {}

/// The content of a byte or text string, which may be in chunks.
#[derive(Clone, Copy, Debug)]
pub struct Str<'a> {
    /// The content; or, if `chunked`, the document from the first chunk on.
    data: &'a [u8],
    chunked: bool,
}

#[inline(always)]
pub(crate) fn string_at(bytes: &[u8], from: usize, head: Head) -> Str<'_> {
    let chunked = head.width == Width::Indefinite;
    let end = if chunked {
        bytes.len()
    } else {
        from + head.argument as usize
    };
    Str {
        data: &bytes[from..end],
        chunked,
    }
}

impl<'a> Str<'a> {
    /// The whole content: borrowed, unless chunks had to be joined.
    #[inline]
    pub fn bytes(self) -> Cow<'a, [u8]> {
        if self.chunked {
            Cow::Owned(self.joined())
        } else {
            Cow::Borrowed(self.data)
        }
    }

    /// The content as text, with U+FFFD for what is not UTF-8 (never in a valid text string).
    pub fn text(self) -> Cow<'a, str> {
        match self.bytes() {
            Cow::Borrowed(bytes) => {
                str::from_utf8(bytes).map_or_else(|_| String::from_utf8_lossy(bytes), Cow::Borrowed)
            }
            Cow::Owned(bytes) => Cow::Owned(String::from_utf8_lossy(&bytes).into_owned()),
        }
    }

    /// The length of the content in bytes.
    #[inline]
    pub fn len(self) -> usize {
        if self.chunked {
            self.chunks().map(|(_, content)| content.len()).sum()
        } else {
            self.data.len()
        }
    }

    /// Whether there is no content.
    pub fn is_empty(self) -> bool {
        self.len() == 0
    }

    /// The head and content of each chunk; none for a string of definite length.
    pub fn chunks(self) -> impl Iterator<Item = (Head, &'a [u8])> {
        let mut rest = self.data;
        std::iter::from_fn(move || {
            if !self.chunked || rest[0] == BREAK {
                return None;
            }
            let (head, from) = Head::read_checked(rest, 0);
            let content;
            (content, rest) = rest[from..].split_at(head.argument as usize);
            Some((head, content))
        })
    }

    fn joined(self) -> Vec<u8> {
        let mut whole = Vec::new();
        self.chunks()
            .for_each(|(_, content)| whole.extend_from_slice(content));
        whole
    }

    /// The number of bytes that follow the string's head.
    pub(crate) fn encoded_size(self) -> usize {
        let chunks = self
            .chunks()
            .map(|(head, content)| head.size() + content.len());
        if self.chunked {
            chunks.sum::<usize>() + 1
        } else {
            self.data.len()
        }
    }
}
