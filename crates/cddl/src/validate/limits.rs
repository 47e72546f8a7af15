//! Bounds on the work that a model and an instance can cause.

use normative_cbor::Options;

/// The limits of a [`Validator`](super::Validator). Passing one is an error, never a verdict.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// How many types and entries may come from expanding generics and groups. Default 500,000.
    pub expansion: usize,
    /// How many bytes the compiled regular expressions and computed strings may take in all.
    /// Default 256 MiB.
    pub constant_size: usize,
    /// How deep strings may be decoded inside strings, by `.cbor`, `.json` and the like.
    /// Default 64.
    pub embedding: usize,
    /// How many types and groups may be in the middle of being matched. Default 200,000.
    pub recursion: usize,
    /// How many steps an instance may spend on backtracking in arrays, maps, `.join` and
    /// `.printf`, besides 64 for each of its bytes. Default 20,000,000.
    pub search: u64,
    /// The limits for reading CBOR and JSON, embedded or not.
    pub data: Options,
    /// The limits of the grammar engine, for `.abnf` and `.abnfb`.
    pub abnf: normative_abnf::Limits,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            expansion: 500_000,
            constant_size: 256 << 20,
            embedding: 64,
            recursion: 200_000,
            search: 20_000_000,
            data: Options::default(),
            abnf: normative_abnf::Limits::default(),
        }
    }
}

/// A limit was passed before there was a verdict.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum LimitError {
    /// [`Limits::embedding`]
    #[error("strings are decoded inside each other past the embedding limit of {0}")]
    Embedding(usize),
    /// [`Limits::recursion`]
    #[error("rules are entered inside each other past the recursion limit of {0}")]
    Recursion(usize),
    /// [`Limits::search`]
    #[error("no verdict within the search limit of {0} steps")]
    Search(u64),
    /// [`Limits::data`], for an item inside a string.
    #[error("inside a string, {}", .0.kind())]
    Data(normative_cbor::Error),
    /// A limit of the grammar engine, met by `.abnf` or `.abnfb`.
    #[error("in `.abnf`: {0}")]
    Abnf(String),
}
