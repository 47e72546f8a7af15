//! Bounds on the work and memory that one input may take.

use crate::{Diagnostic, Source, Span};

/// Bounds on the work and memory that one input may take.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// Rules open at once. A bracket of JSON opens two, one of CDDL six.
    pub depth: usize,
    /// Steps of search, beside 50 for each byte of input. Steps count memory too.
    pub effort: u64,
    /// The largest repetition count that the general pass spells out. A larger count limits the
    /// input to that many bytes.
    pub repetition: u64,
    /// Nodes in one tree, of 16 bytes each.
    pub nodes: usize,
    /// Bytes of input. Offsets are 32 bits wide, so more than 4 GiB has no effect.
    pub input_size: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            depth: 100_000,
            effort: 100_000_000,
            repetition: 100_000,
            nodes: 30_000_000,
            input_size: 1 << 30,
        }
    }
}

impl Limits {
    pub(crate) fn steps_for(&self, bytes: usize) -> i64 {
        const STEPS_PER_BYTE: u64 = 50;
        self.effort
            .saturating_add(bytes as u64 * STEPS_PER_BYTE)
            .min(1 << 62) as i64
    }

    pub(crate) fn max_bytes(&self) -> usize {
        self.input_size.min(u32::MAX as usize - 1)
    }

    pub(crate) fn max_nodes(&self) -> usize {
        self.nodes.min(u32::MAX as usize / 2)
    }

    pub(crate) fn passed(&self, limit: Limit, offset: usize) -> LimitError {
        let value = match limit {
            Limit::Depth => self.depth as u64,
            Limit::Effort => self.effort,
            Limit::Repetition => self.repetition,
            Limit::Nodes => self.max_nodes() as u64,
            Limit::InputSize => self.max_bytes() as u64,
        };
        LimitError {
            limit,
            value,
            offset,
        }
    }
}

/// One of the fields of [`Limits`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// [`Limits::depth`].
    Depth,
    /// [`Limits::effort`].
    Effort,
    /// [`Limits::repetition`].
    Repetition,
    /// [`Limits::nodes`].
    Nodes,
    /// [`Limits::input_size`].
    InputSize,
}

/// A limit was passed, so there is no verdict.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{} {value} {}", self.wording().0, self.wording().1)]
pub struct LimitError {
    limit: Limit,
    value: u64,
    offset: usize,
}

impl LimitError {
    /// Which limit.
    pub fn limit(&self) -> Limit {
        self.limit
    }

    /// How far into the input the matcher was.
    pub fn offset(&self) -> usize {
        self.offset
    }

    /// The error as a message about `input`.
    pub fn diagnostic(&self, input: &Source) -> Diagnostic {
        Diagnostic::error("limit", self.to_string())
            .at(input, Span::at(self.offset), "")
            .with_help(format!("raise the limit with {}", self.wording().2))
    }

    fn wording(&self) -> (&'static str, &'static str, &'static str) {
        match self.limit {
            Limit::Depth => (
                "the input nests deeper than the limit of",
                "rules",
                "--max-rule-depth",
            ),
            Limit::Effort => (
                "matching takes more than the effort limit of",
                "steps",
                "--max-match-effort",
            ),
            Limit::Repetition => (
                "the grammar counts past the repetition limit of",
                "items",
                "--max-repetition",
            ),
            Limit::Nodes => (
                "the tree is larger than the limit of",
                "nodes",
                "--max-tree-nodes",
            ),
            Limit::InputSize => (
                "the input is larger than the size limit of",
                "bytes",
                "--max-input-size",
            ),
        }
    }
}
