use normative_cbor::{ErrorKind, Options, View, hex, json};

use crate::document;

#[test]
fn integrality_follows_the_exact_digits() {
    let cases = [
        ("10", "0a"),
        ("10.0", "0a"),
        ("100e-1", "0a"),
        ("0.01E+3", "0a"),
        ("-0", "00"),
        ("0.0e999999999999999999999", "00"),
        ("9007199254740993.0", "1b0020000000000001"),
        ("-18446744073709551616", "3bffffffffffffffff"),
        ("18446744073709551616", "c249010000000000000000"),
        ("1e40", "c2511d6329f1c35ca4bfabb9f5610000000000"),
        ("1.00000000000000000001", "f93c00"),
        ("15e-1", "f93e00"),
        ("-1e-999", "f98000"),
        (
            "\u{feff} {\"a\\n\": [true, null, {}, []]} ",
            "a162610a84f5f6a080",
        ),
    ];
    for (text, digits) in cases {
        assert_eq!(
            hex::write(
                json::read(text.as_bytes(), &Options::default())
                    .unwrap()
                    .bytes()
            ),
            digits,
            "{text}"
        );
    }
    assert_eq!(
        json::read(b"-1e300", &Options::default())
            .unwrap()
            .root()
            .as_number(),
        Some(-1e300)
    );
}

#[test]
fn faults_point_into_the_text() {
    let deep = "[".repeat(1_000_000);
    let cases: [(&[u8], _, _); 8] = [
        (b" ", ErrorKind::Empty, 1),
        (b"[1 2]", ErrorKind::Json("expected `,` or `]`"), 3),
        (b"[x]", ErrorKind::Json("expected a value"), 1),
        (b"[\"caf\xe9\"]", ErrorKind::NotUtf8, 5),
        (
            br#"{"a": 1, "\u0061": 2}"#,
            ErrorKind::DuplicateKey { first: 1 },
            9,
        ),
        (
            b"[1e999999999]",
            ErrorKind::TooManyDigits { limit: 100_000 },
            1,
        ),
        (
            b"[1e60000, 1e60000]",
            ErrorKind::TooManyDigits { limit: 100_000 },
            10,
        ),
        (deep.as_bytes(), ErrorKind::TooDeep { limit: 1024 }, 1024),
    ];
    for (text, kind, offset) in cases {
        let error = json::read(text, &Options::default()).unwrap_err();
        assert_eq!((error.kind(), error.offset()), (&kind, offset));
    }
    for text in [
        "NaN",
        "Infinity",
        "-Infinity",
        "-",
        "01",
        "1.",
        "1e",
        "[1,]",
        "\"\\ud800\"",
    ] {
        assert!(
            json::read(text.as_bytes(), &Options::default()).is_err(),
            "{text}"
        );
    }
}

#[test]
fn items_lead_back_to_their_text() {
    let long = format!("[{}0]", "0, ".repeat(300));
    let text = format!(r#"{{"a" : {long}, "b\"": 1.50}}"#);
    let document = json::read(text.as_bytes(), &Options::default()).unwrap();
    let map = json::source_map(text.as_bytes(), &Options::default()).unwrap();
    let View::Map(members) = document.root().view() else {
        panic!()
    };
    let found: Vec<_> = members
        .flat_map(<[_; 2]>::from)
        .map(|item| &text[map.span(item.offset()).unwrap()])
        .collect();
    assert_eq!(found, ["\"a\"", &long, r#""b\"""#, "1.50"]);
}

#[test]
fn output_reports_what_json_cannot_hold() {
    let cases = [
        ("a1 6122 83 20 f93c00 f6", r#"{"\"": [-1, 1.0, null]}"#, 0),
        ("c349010000000000000000", "-18446744073709551617", 0),
        ("82 41fb d741fb", r#"["-w", "FB"]"#, 2),
        ("a1 01 f97e00", r#"{"1": null}"#, 2),
    ];
    for (digits, text, losses) in cases {
        let json = json::write(document(digits).unwrap().root()).unwrap();
        assert_eq!((json.text.as_str(), json.losses.len()), (text, losses));
    }
    let clash = json::write(document("a2 01 00 6131 00").unwrap().root()).unwrap_err();
    assert_eq!(
        (clash.kind(), clash.offset()),
        (&ErrorKind::JsonNameClash, 3)
    );
}
