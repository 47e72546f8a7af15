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

/// CBOR Extended Diagnostic Notation as draft -22 defines it.
pub const EDN: &str = include_str!("edn.abnf");

/// The rules that the grammars of the EDN extensions share.
pub const EDN_COMMON: &str = include_str!("edn-common.abnf");

/// The content of `h'...'`. Needs [`EDN_COMMON`].
pub const EDN_H: &str = include_str!("edn-h.abnf");

/// The content of `b64'...'`. Needs [`EDN_COMMON`].
pub const EDN_B64: &str = include_str!("edn-b64.abnf");

/// The content of `dt'...'`.
pub const EDN_DT: &str = include_str!("edn-dt.abnf");

/// The content of `ip'...'`.
pub const EDN_IP: &str = include_str!("edn-ip.abnf");

/// The content of `cri'...'`.
pub const EDN_CRI: &str = include_str!("edn-cri.abnf");
