//! Extracts, lints, formats, samples, draws and compares ABNF grammars.
