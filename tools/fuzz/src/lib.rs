//! What the fuzz targets share.

use normative_abnf::{Diagnostic, Grammar, Limits};
use normative_analysis::generate::{Generator, Options};
use normative_cddl::validate;

/// Splits a case at its first NUL, into a text and what follows it.
pub fn split(case: &[u8]) -> Option<(&str, &[u8])> {
    let mut parts = case.splitn(2, |&byte| byte == 0);
    let text = str::from_utf8(parts.next()?).ok()?;
    Some((text, parts.next().unwrap_or_default()))
}

/// One of a case's switches. They come from its length, so any file is a case as it stands.
pub fn switch(case: &[u8], index: u32) -> bool {
    case.len() >> index & 1 == 1
}

/// Limits so low that a slow case is one which escapes them.
pub fn limits() -> Limits {
    let mut limits = Limits::default();
    (limits.depth, limits.effort, limits.repetition) = (500, 100_000, 300);
    limits
}

/// Renders the first few messages, none of which may pass a control character on.
pub fn render<'a>(diagnostics: impl IntoIterator<Item = &'a Diagnostic>) {
    for diagnostic in diagnostics.into_iter().take(3) {
        let text = diagnostic.render(false);
        assert!(!text.is_empty());
        assert!(
            !text.contains(|it: char| it.is_control() && it != '\n'),
            "{text:?}"
        );
    }
}

/// As [`limits`], for compiling models and validating.
pub fn validation_limits() -> validate::Limits {
    let mut low = validate::Limits::default();
    (low.expansion, low.constant_size) = (3000, 1 << 16);
    (low.recursion, low.search) = (500, 20_000);
    low.abnf = limits();
    low
}

/// Short strings of a rule's language, if it has any.
pub fn samples(grammar: &Grammar, rule: &str, seed: u64, count: usize) -> Vec<String> {
    let mut options = Options::default();
    (options.size, options.max_length) = (20, 200);
    Generator::with_options(grammar, rule, options)
        .map(|generator| generator.samples(seed).take(count).collect())
        .unwrap_or_default()
}
