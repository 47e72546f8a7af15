//! CBOR Extended Diagnostic Notation (draft-ietf-cbor-edn-literals-22), parsed by its own ABNF.
//!
//! [`encode`] and [`print()`] serve the common cases. [`Encoder`] adds options, extensions of your
//! own and other editions of the grammar; [`Printer`] adds other layouts.
//!
//! ```
//! let bytes = normative_edn::encode("{ /at/ 1: DT'1970-01-01T00:01:00Z', /key/ 2: b64'AQI' }")?;
//! assert_eq!(bytes, b"\xa2\x01\xc1\x18\x3c\x02\x42\x01\x02");
//!
//! let document = normative_cbor::Document::parse(&bytes)?;
//! assert_eq!(normative_edn::print(document.root()), "{1: 1(60), 2: h'0102'}");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod encode;
mod encoder;
mod error;
mod extensions;
mod mismatch;
mod prepared;
mod print;
mod syntax;

pub use encoder::{Encoded, Encoder, encode};
pub use error::Error;
pub use extensions::{Call, ExtensionError};
pub use print::{NanPayload, Printer, print};

/// Runs one level of a recursion whose depth the input decides.
fn recurse<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 * 1024, 2 * 1024 * 1024, level)
}
