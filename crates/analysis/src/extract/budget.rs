//! Keeps count against the limits.

use normative_abnf::Diagnostic;

use super::Options;

pub(super) struct Budget<'a> {
    limits: &'a Options,
    bytes: usize,
    rules: usize,
}

impl<'a> Budget<'a> {
    pub(super) fn new(limits: &'a Options) -> Self {
        Self {
            limits,
            bytes: 0,
            rules: 0,
        }
    }

    /// Counts text that expansion adds.
    pub(super) fn spend(&mut self, bytes: usize) -> Result<(), Diagnostic> {
        self.bytes = self.bytes.saturating_add(bytes);
        let limit = self.limits.max_expansion;
        let message = || format!("entities and lists pass the expansion limit of {limit} bytes");
        within(self.bytes <= limit, message, "--max-document-expansion")
    }

    pub(super) fn count_rule(&mut self) -> Result<(), Diagnostic> {
        self.rules += 1;
        let limit = self.limits.max_rules;
        let message = || format!("the document passes the limit of {limit} rules and look-alikes");
        within(self.rules <= limit, message, "--max-document-rules")
    }
}

fn within(holds: bool, message: impl Fn() -> String, flag: &str) -> Result<(), Diagnostic> {
    if holds {
        return Ok(());
    }
    Err(Diagnostic::error("limit", message()).with_help(format!("raise the limit with {flag}")))
}
