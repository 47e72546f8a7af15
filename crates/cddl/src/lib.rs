//! Checks CDDL models and validates CBOR, JSON and EDN against them.
//!
//! The grammar of RFC 9682 is the parser: [`normative_abnf`] runs it, and this crate gives its tree
//! a meaning. A [`Parser`] makes the typed [`syntax`] tree of one text, and a [`Loader`] makes a
//! checked [`Model`] of texts and their modules.
//!
//! ```
//! use normative_cddl::{Kind, Model};
//!
//! let model = Model::parse("track = [* point]\npoint = (x: int, y: int)")?;
//! assert_eq!(model.root().name(), "track");
//! assert_eq!(model.definition("point").map(|point| point.kind()), Some(Kind::Group));
//!
//! let error = Model::parse("track = [* piont]\npoint = (x: int, y: int)").unwrap_err();
//! assert_eq!(error.to_string(), "<model>:1:12: `piont` is not defined");
//! assert_eq!(error.diagnostics()[0].help(), ["did you mean `point`?"]);
//! # Ok::<(), normative_cddl::ModelError>(())
//! ```

mod check;
mod control;
mod error;
mod format;
pub mod generate;
mod load;
mod model;
mod modules;
mod parse;
pub mod syntax;
pub mod validate;

pub use control::Control;
pub use error::ModelError;
pub use format::Formatted;
pub use load::Loader;
pub use model::{Definition, Kind, Model, Part};
pub use modules::{ModuleFinder, SearchPath};
pub use parse::{ModelLimits, Parsed, Parser};

/// Runs one level of a recursion whose depth a model or an instance decides. What is kept free
/// must last for the few levels of matching between two checks, in a debug build too.
#[inline]
fn recurse<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 << 10, 4 << 20, level)
}
