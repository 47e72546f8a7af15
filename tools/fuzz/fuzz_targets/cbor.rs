//! Whatever is accepted as CBOR comes back unchanged from EDN and from the hex dump.

#![no_main]

use libfuzzer_sys::fuzz_target;
use normative_abnf::Source;
use normative_cbor::{Document, Options, Sequence, hex, json};
use normative_edn::{Encoder, Printer};

fuzz_target!(|bytes: &[u8]| {
    let bit = |index: usize| bytes.len() >> index & 1 == 1;
    let options = Options::default().allow_invalid(bit(0));
    let printer = Printer::new()
        .ascii(bit(1))
        .embedded(bit(2))
        .indent(bit(3).into());
    let encoder = Encoder::new().options(options);
    for document in Sequence::new(bytes, &options).flatten().take(4) {
        let item = document.root();
        assert_eq!(item.encoded(), document.bytes());
        assert_eq!(
            hex::read(&hex::annotate(item).to_string()).unwrap(),
            document.bytes()
        );
        let canonical = Document::parse_with(item.canonical(), &options).unwrap();
        assert!(canonical.root().same_value(item));
        if let Ok(text) = printer.print_exact(item) {
            let encoded = encoder.encode(&Source::new("", text)).unwrap();
            assert_eq!(encoded.bytes, document.bytes());
        }
        if let Ok(written) = json::write(item)
            && let Err(error) = json::read(written.text.as_bytes(), &options)
        {
            assert!(error.is_limit(), "{error}");
        }
    }
    if let Ok(document) = json::read(bytes, &options) {
        let map = json::source_map(bytes, &options).unwrap();
        assert!(map.span(document.bytes().len()).unwrap().end <= bytes.len());
    }
});
