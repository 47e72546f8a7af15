//! End-to-end tests of the binary.

mod abnf_match;
mod abnf_tools;
mod frame;
mod harness;
