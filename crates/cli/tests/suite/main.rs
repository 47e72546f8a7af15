//! End-to-end tests of the binary.

mod abnf_match;
mod frame;
mod harness;
