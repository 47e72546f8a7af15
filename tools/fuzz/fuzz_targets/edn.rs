//! Any text gives a message or valid CBOR, and the same with the grammar bound at run time.

#![no_main]

use std::sync::LazyLock;

use libfuzzer_sys::fuzz_target;
use normative_abnf::{Grammar, Source};
use normative_cbor::{Options, Sequence};
use normative_edn::Encoder;

static ENCODERS: LazyLock<[Encoder; 2]> = LazyLock::new(|| {
    let grammar = Grammar::parse(normative_grammars::EDN).unwrap();
    [Encoder::new(), Encoder::with_grammar(&grammar).unwrap()]
        .map(|encoder| encoder.ellipsis(true).unresolved(true))
});

fuzz_target!(|text: &str| {
    let source = Source::new("input", text);
    let [built_in, bound] = &*ENCODERS;
    match built_in.encode(&source) {
        Ok(encoded) => {
            assert!(Sequence::new(&encoded.bytes, &Options::default()).all(|item| item.is_ok()));
            assert_eq!(bound.encode(&source).unwrap().bytes, encoded.bytes);
            let map = built_in.source_map(&source).unwrap();
            for span in (0..encoded.bytes.len()).filter_map(|offset| map.span(offset)) {
                assert!(text.get(span).is_some());
            }
        }
        Err(error) => assert!(!error.diagnostic().render(false).is_empty()),
    }
});
