//! Named texts, places in them, and messages about those places.

mod decode;
mod diagnostic;
mod render;
mod source;
mod span;

pub use diagnostic::{Diagnostic, Label, Severity};
pub use render::escape_controls;
pub use source::{Position, Source};
pub use span::Span;
