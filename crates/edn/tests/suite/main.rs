//! Tests of the public interface.

mod encoding;
mod extensions;
mod grammars;
mod messages;
mod printing;

use normative_abnf::Source;
use normative_cbor::hex;
use normative_edn::{Encoder, Error};

fn encode(encoder: &Encoder, text: &str) -> Result<String, Error> {
    Ok(hex::write(
        &encoder.encode(&Source::new("test.diag", text))?.bytes,
    ))
}

/// Checks lines of `EDN => expected`. The expected side is `0x` and the bytes, `!` and the code of
/// an error, or other EDN with the same bytes. `␊` and `␍` stand for a line feed and a return.
fn check(encoder: &Encoder, table: &str) {
    let mut failures = Vec::new();
    for line in table.lines().map(str::trim).filter(|line| !line.is_empty()) {
        let case = line.replace('␊', "\n").replace('␍', "\r");
        let (text, expected) = case.rsplit_once(" => ").unwrap();
        let expected = match expected.strip_prefix("0x") {
            Some(digits) => digits.replace(' ', ""),
            None if expected.starts_with('!') => expected.to_owned(),
            None => encode(encoder, expected).unwrap(),
        };
        let found = encode(encoder, text.trim_end_matches(' '))
            .unwrap_or_else(|error| format!("!{}", error.diagnostic().code()));
        if found != expected {
            failures.push(format!("{line}\n    found {found}"));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}
