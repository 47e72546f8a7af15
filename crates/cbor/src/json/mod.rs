//! JSON into and out of the data model.

mod number;
mod quote;
mod read;
mod write;

pub use quote::quote;
pub use read::{read, source_map};
pub use write::{Json, Loss, write};
