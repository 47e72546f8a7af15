//! CBOR Extended Diagnostic Notation, parsed by its own ABNF.

mod print;

pub use print::{NanPayload, Printer, print};

/// Runs one level of a recursion whose depth the input decides.
fn recurse<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 * 1024, 2 * 1024 * 1024, level)
}
