//! End-to-end tests of the binary.

mod abnf_match;
mod abnf_tools;
mod cddl_models;
mod frame;
mod harness;
