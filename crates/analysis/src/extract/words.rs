//! The English words by which titles and introductions say what follows them.

pub(super) const SYNTAX: &[&str] = &[
    "abnf",
    "bnf",
    "grammar",
    "production",
    "productions",
    "syntax",
];
pub(super) const COLLECTED: &[&str] =
    &["collected", "combined", "complete", "consolidated", "full"];
pub(super) const OLD: &[&str] = &["old", "original", "previous"];
pub(super) const NEW: &[&str] = &["corrected", "new", "revised", "updated"];
/// How prose in angle brackets starts a definition, as opposed to a placeholder in an example.
pub(super) const DEFINING: &[&str] = &["any", "defined", "imported", "rfc", "see", "specified"];

/// Whether `text` has one of `words` as a word of its own, in any case.
pub(super) fn mentions(text: &str, words: &[&str]) -> bool {
    let mut own = text.split(|c: char| !c.is_ascii_alphabetic());
    own.any(|own| words.iter().any(|word| word.eq_ignore_ascii_case(own)))
}
