//! What can be matched: text, or bytes.

use std::borrow::Cow;

/// Text or bytes to match: `str`, `[u8]` and their owned forms.
pub trait Input: sealed::Sealed {}

pub(super) mod sealed {
    pub trait Sealed {
        fn bytes(&self) -> &[u8];

        /// The input as text, if its type proves that it is UTF-8.
        fn text(&self) -> Option<&str> {
            None
        }
    }
}

macro_rules! text_input {
    ($($text:ty),*) => {$(
        impl Input for $text {}
        impl sealed::Sealed for $text {
            fn bytes(&self) -> &[u8] {
                self.as_bytes()
            }

            fn text(&self) -> Option<&str> {
                Some(self)
            }
        }
    )*};
}

text_input!(str, String, Cow<'_, str>);

impl Input for [u8] {}
impl sealed::Sealed for [u8] {
    fn bytes(&self) -> &[u8] {
        self
    }
}

impl Input for Vec<u8> {}
impl sealed::Sealed for Vec<u8> {
    fn bytes(&self) -> &[u8] {
        self
    }
}

impl<const N: usize> Input for [u8; N] {}
impl<const N: usize> sealed::Sealed for [u8; N] {
    fn bytes(&self) -> &[u8] {
        self
    }
}

impl<T: Input + ?Sized> Input for &T {}
impl<T: Input + ?Sized> sealed::Sealed for &T {
    fn bytes(&self) -> &[u8] {
        T::bytes(self)
    }

    fn text(&self) -> Option<&str> {
        T::text(self)
    }
}
