//! JSON into and out of the data model.

mod number;
mod read;
mod write;

pub use read::{read, source_map};
pub(crate) use write::quote;
pub use write::{Json, Loss, write};
