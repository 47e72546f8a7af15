//! The standards' grammars, unchanged, as string constants.
//!
//! ```
//! assert!(normative_grammars::CDDL.starts_with("cddl = S *(rule S)"));
//! ```

/// CDDL as RFC 9682 defines it.
pub const CDDL: &str = include_str!("cddl-updated-complete.abnf");

/// CDDL as RFC 8610 defined it.
pub const CDDL_RFC8610: &str = include_str!("cddl-rfc8610.abnf");

/// CDDL as draft -02 of RFC 9682 defined it.
pub const CDDL_DRAFT_02: &str = include_str!("cddl-draft-02.abnf");
