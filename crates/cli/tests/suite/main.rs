//! End-to-end tests of the binary.

mod abnf_match;
mod abnf_tools;
mod abnf_versions;
mod cddl_models;
mod cddl_validate;
mod edn;
mod frame;
mod harness;
mod limits;
mod manual;
