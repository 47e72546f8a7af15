use fastrand::Rng;
use normative_abnf::Source;
use normative_cbor::{Document, Head, Major, Options, Width, Writer, hex};
use normative_edn::{Encoder, Printer};

fn lenient() -> Options {
    Options::default().allow_invalid(true)
}

#[test]
fn the_basic_format() {
    let cases = [
        r#"{"a": [1, -2, true, null], 3: h'0aff', simple(7): undefined}"#,
        "[0.0, -0.0, 100000.0, 0.000001, 5.960464477539063e-8, 1.0e+21, -Infinity, NaN, 1.5_3, NaN_2]",
        "[18446744073709551616, -18446744073709551617, 2(h'01'), 2_0(h'010000000000000000')]",
        r#"[_ [_ ], {_0 1_0: ""_1}, ''_, ""_, (_ "a", ""_0), 1_2(0)]"#,
        r#"["é\"\\\n\u0000\u007f\u202e", "a" + h'ff62'_0]"#,
    ];
    for text in cases {
        let bytes = Encoder::new()
            .options(lenient())
            .encode(&Source::new("", text))
            .unwrap()
            .bytes;
        assert_eq!(
            normative_edn::print(Document::parse_with(bytes, &lenient()).unwrap().root()),
            text
        );
    }
}

#[test]
fn other_layouts() {
    let text = format!(
        r#"18([<<{{1: -7}}>>, {{"é😀": [1, 2], 4: '{}'}}, <<1, 2>>, <<[], 2>>])"#,
        "x".repeat(30)
    );
    let bytes = normative_edn::encode(&text).unwrap();
    let printer = Printer::new().indent(2).ascii(true).embedded(true);
    insta::assert_snapshot!(printer.print(Document::parse(&bytes).unwrap().root()));
}

#[test]
fn long_text_keeps_its_layout() {
    let bytes = normative_edn::encode(&format!("[{}]", "[1, 2],".repeat(10_000))).unwrap();
    let document = Document::parse(&bytes).unwrap();
    for (indent, [open, gap, close]) in [(0, ["[", ", ", "]"]), (2, ["[\n  ", ",\n  ", "\n]"])] {
        let expected = [open, &["[1, 2]"; 10_000].join(gap), close].concat();
        assert!(Printer::new().indent(indent).print(document.root()) == expected);
    }
}

#[test]
fn a_nan_payload_is_not_changed_silently() {
    for (digits, bits) in [("81 f97e01", 0x7e01), ("81 faffc00000", 0xffc0_0000)] {
        let document = Document::parse_with(hex::read(digits).unwrap(), &lenient()).unwrap();
        let lost = Printer::new().print_exact(document.root()).unwrap_err();
        assert_eq!((lost.offset, lost.bits), (1, bits));
        assert!(normative_edn::print(document.root()).contains(&format!("/ bits 0x{bits:x} /")));
    }
    let embedded = Document::parse(b"\x43\xf9\x7e\x01").unwrap();
    assert_eq!(
        Printer::new()
            .embedded(true)
            .print_exact(embedded.root())
            .unwrap(),
        "h'f97e01'"
    );
}

const WIDTHS: [Width; 6] = [
    Width::Immediate,
    Width::One,
    Width::Two,
    Width::Four,
    Width::Eight,
    Width::Indefinite,
];

/// `head` in any width that holds it.
fn stretched(rng: &mut Rng, head: Head, indefinite: bool) -> Head {
    head.with_width(WIDTHS[rng.usize(..5 + usize::from(indefinite))])
        .filter(|_| rng.bool())
        .unwrap_or(head)
}

fn random_string(rng: &mut Rng, major: Major, depth: u32, out: &mut Writer) {
    let mut content = Writer::new();
    match rng.u8(..8) {
        0 if depth > 0 => (0..rng.u8(1..3)).for_each(|_| random_item(rng, depth - 1, &mut content)),
        1 | 2 => (0..rng.u8(..30)).for_each(|_| content.raw(&[rng.u8(..)])),
        _ => (0..rng.u8(..6)).for_each(|_| {
            let character = if rng.bool() {
                rng.char(..'\u{100}')
            } else {
                rng.char(..)
            };
            content.raw(character.to_string().as_bytes());
        }),
    }
    out.head(stretched(
        rng,
        Head::new(major, content.position() as u64),
        false,
    ));
    out.raw(content.as_bytes());
}

fn random_float(rng: &mut Rng) -> Head {
    let width = WIDTHS[rng.usize(2..5)];
    let head = Head {
        major: Major::Simple,
        argument: rng.u64(..) >> (64 - 8 * width.bytes()),
        width,
    };
    if head.as_float().is_some_and(f64::is_nan) {
        Head::float(f64::from_bits(0x7ff8 << 48))
    } else {
        head
    }
}

fn random_item(rng: &mut Rng, depth: u32, out: &mut Writer) {
    let argument = rng.u64(..) >> rng.u32(..64);
    let (kind, either) = (
        rng.u8(..if depth == 0 { 5 } else { 9 }),
        usize::from(rng.bool()),
    );
    let string = [Major::Bytes, Major::Text][either];
    match kind {
        0 => out.head(stretched(
            rng,
            Head::new([Major::Unsigned, Major::Negative][either], argument),
            false,
        )),
        1 => out.simple([rng.u8(..24), rng.u8(32..)][either]),
        2 => {
            let float = random_float(rng);
            out.head(stretched(rng, float, false));
        }
        3 => random_string(rng, string, depth, out),
        4 => {
            out.head(Head::indefinite(string));
            (0..rng.u8(..3)).for_each(|_| random_string(rng, string, depth, out));
            out.stop();
        }
        5 => {
            out.head(stretched(
                rng,
                Head::new(Major::Tag, 2 + either as u64),
                false,
            ));
            random_string(rng, Major::Bytes, 0, out);
        }
        6 => {
            out.head(stretched(rng, Head::new(Major::Tag, argument), false));
            random_item(rng, depth - 1, out);
        }
        _ => {
            let count = rng.u64(..5);
            let head = stretched(
                rng,
                Head::new([Major::Array, Major::Map][either], count),
                true,
            );
            out.head(head);
            (0..count << either).for_each(|_| random_item(rng, depth - 1, out));
            if head.width == Width::Indefinite {
                out.stop();
            }
        }
    }
}

#[test]
fn any_encoding_survives_the_trip_through_text() {
    let mut rng = Rng::with_seed(22);
    let encoder = Encoder::new().options(lenient());
    for _ in 0..3000 {
        let mut out = Writer::new();
        random_item(&mut rng, 4, &mut out);
        let document = Document::parse_with(out.as_bytes(), &lenient()).unwrap();
        let ascii = rng.bool();
        let printer = Printer::new()
            .indent(rng.usize(..3))
            .ascii(ascii)
            .embedded(rng.bool());
        let text = printer.print_exact(document.root()).unwrap();
        assert!(text.is_ascii() || !ascii, "{text}");
        assert_eq!(
            crate::encode(&encoder, &text),
            Ok(hex::write(out.as_bytes())),
            "{text}"
        );
    }
}
