//! The head of a data item: major type, argument, and the width it was written in.

use crate::float;

/// The byte that ends an item of indefinite length.
pub(crate) const BREAK: u8 = 0xff;

/// A major type. `major as u8` is its number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Major {
    /// 0: an unsigned integer.
    Unsigned,
    /// 1: a negative integer.
    Negative,
    /// 2: a byte string.
    Bytes,
    /// 3: a text string.
    Text,
    /// 4: an array.
    Array,
    /// 5: a map.
    Map,
    /// 6: a tagged item.
    Tag,
    /// 7: a simple value or a float.
    Simple,
}

impl Major {
    #[inline]
    pub(crate) fn of(initial: u8) -> Self {
        match initial >> 5 {
            0 => Self::Unsigned,
            1 => Self::Negative,
            2 => Self::Bytes,
            3 => Self::Text,
            4 => Self::Array,
            5 => Self::Map,
            6 => Self::Tag,
            _ => Self::Simple,
        }
    }

    /// A name for messages, such as "byte string".
    pub fn name(self) -> &'static str {
        match self {
            Self::Unsigned => "unsigned integer",
            Self::Negative => "negative integer",
            Self::Bytes => "byte string",
            Self::Text => "text string",
            Self::Array => "array",
            Self::Map => "map",
            Self::Tag => "tag",
            Self::Simple => "simple value or float",
        }
    }
}

/// How the argument of a head is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Width {
    /// In the initial byte: 0 to 23.
    Immediate,
    /// In one more byte.
    One,
    /// In two more bytes; for a float, binary16.
    Two,
    /// In four more bytes; for a float, binary32.
    Four,
    /// In eight more bytes; for a float, binary64.
    Eight,
    /// Not at all: a break byte ends the item.
    Indefinite,
}

impl Width {
    /// The narrowest width that holds `argument`.
    #[inline]
    pub fn shortest(argument: u64) -> Self {
        match argument {
            0..24 => Self::Immediate,
            24..0x100 => Self::One,
            0x100..0x1_0000 => Self::Two,
            0x1_0000..0x1_0000_0000 => Self::Four,
            _ => Self::Eight,
        }
    }

    /// The number of bytes that follow the initial byte.
    #[inline]
    pub fn bytes(self) -> usize {
        match self {
            Self::Immediate | Self::Indefinite => 0,
            Self::One => 1,
            Self::Two => 2,
            Self::Four => 4,
            Self::Eight => 8,
        }
    }
}

/// A head, as it is encoded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Head {
    /// The major type.
    pub major: Major,
    /// The value, length, tag number or float bits; 0 for an indefinite length.
    pub argument: u64,
    /// How the argument is written.
    pub width: Width,
}

impl Head {
    /// The head with the shortest encoding of `argument`.
    #[inline]
    pub fn new(major: Major, argument: u64) -> Self {
        Self {
            major,
            argument,
            width: Width::shortest(argument),
        }
    }

    /// The head that opens a string, array or map of indefinite length.
    pub fn indefinite(major: Major) -> Self {
        Self {
            major,
            argument: 0,
            width: Width::Indefinite,
        }
    }

    /// The narrowest float that holds `value` exactly.
    #[inline]
    pub fn float(value: f64) -> Self {
        let (argument, width) = float::shortest(value);
        Self {
            major: Major::Simple,
            argument,
            width,
        }
    }

    /// The same value in another width, if that width holds it exactly.
    pub fn with_width(self, width: Width) -> Option<Self> {
        let argument = match (self.as_float(), self.major, width) {
            (Some(value), ..) => float::narrow(value, width)?,
            (_, Major::Simple, _) => (width == self.width).then_some(self.argument)?,
            (_, Major::Unsigned | Major::Negative | Major::Tag, Width::Indefinite) => return None,
            (_, _, Width::Indefinite) => 0,
            _ => (Width::shortest(self.argument) <= width).then_some(self.argument)?,
        };
        Some(Self {
            major: self.major,
            argument,
            width,
        })
    }

    /// The value of a float, widened without changing the bits of a NaN.
    #[inline]
    pub fn as_float(self) -> Option<f64> {
        if self.major == Major::Simple {
            float::widen(self.argument, self.width)
        } else {
            None
        }
    }

    /// Whether this is the shortest definite-length encoding of its value.
    pub fn is_preferred(self) -> bool {
        match self.as_float() {
            Some(value) => Self::float(value).width == self.width,
            None => Width::shortest(self.argument) == self.width,
        }
    }

    /// The encoded size in bytes.
    #[inline]
    pub fn size(self) -> usize {
        1 + self.width.bytes()
    }

    /// Reads the head at `at`: `None` if it is cut short or its additional information is reserved.
    #[inline(always)]
    pub fn read(bytes: &[u8], at: usize) -> Option<Self> {
        let initial = *bytes.get(at)?;
        let rest = || &bytes[at + 1..];
        let (argument, width) = match initial & 0x1f {
            small @ 0..24 => (u64::from(small), Width::Immediate),
            24 => (u64::from(*rest().first()?), Width::One),
            25 => (
                u64::from(u16::from_be_bytes(*rest().first_chunk()?)),
                Width::Two,
            ),
            26 => (
                u64::from(u32::from_be_bytes(*rest().first_chunk()?)),
                Width::Four,
            ),
            27 => (u64::from_be_bytes(*rest().first_chunk()?), Width::Eight),
            31 => (0, Width::Indefinite),
            _ => return None,
        };
        Some(Self {
            major: Major::of(initial),
            argument,
            width,
        })
    }

    /// Reads a head that the checking pass has seen, and gives the offset after it.
    #[inline(always)]
    pub(crate) fn read_checked(bytes: &[u8], at: usize) -> (Self, usize) {
        let head = Self::read(bytes, at).expect("the bytes were checked");
        (head, at + head.size())
    }

    #[inline]
    pub(crate) fn initial_byte(self) -> u8 {
        let information = match self.width {
            Width::Immediate => self.argument as u8 & 0x1f,
            Width::One => 24,
            Width::Two => 25,
            Width::Four => 26,
            Width::Eight => 27,
            Width::Indefinite => 31,
        };
        (self.major as u8) << 5 | information
    }
}
