//! The CBOR data model (RFC 8949), read in place.
//!
//! One pass checks the bytes and makes a [`Document`]. An [`Item`] is then a `Copy` cursor over
//! those bytes: reading cannot fail, no tree is built, and stepping over an item takes constant
//! time. [`json`] text becomes the same kind of document, and [`Writer`] makes new bytes.
//!
//! ```
//! use normative_cbor::{Document, Options, View, json};
//!
//! let cbor = Document::parse(b"\xa2\x61a\x01\x61b\x81\xf5")?;
//! let View::Map(members) = cbor.root().view() else { panic!("not a map") };
//! let keys: Vec<_> = members.filter_map(|(key, _)| key.as_text()).collect();
//! assert_eq!(keys, ["a", "b"]);
//!
//! let json = json::read(br#"{"b": [true], "a": 1.0}"#, &Options::default())?;
//! assert!(json.root().same_value(cbor.root()));
//! # Ok::<(), normative_cbor::Error>(())
//! ```

mod check;
mod document;
mod equivalence;
mod error;
mod float;
mod head;
pub mod hex;
mod item;
pub mod json;
mod sequence;
mod source_map;
mod writer;

pub use document::{Document, Options};
pub use error::{Error, ErrorKind};
pub use head::{Head, Major, Width};
pub use item::{Item, Items, Members, Str, View};
pub use sequence::{Sequence, SequenceReader, StreamError};
pub use source_map::SourceMap;
pub use writer::{Pending, Writer};

/// Runs one level of a recursion whose depth the input decides.
fn recurse<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(64 * 1024, 1024 * 1024, level)
}
