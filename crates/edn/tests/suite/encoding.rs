use normative_abnf::Source;
use normative_cbor::{Document, Options, Sequence, View};
use normative_edn::Encoder;

use crate::{check, encode};

#[test]
fn integers() {
    check(
        &Encoder::new(),
        "
        +007 => 0x07
        -0 => 0x00
        -0X1F => 0x381e
        0o17 0B11 => 0x0f 03
        18446744073709551615 => 0x1b ffffffffffffffff
        -0x10000000000000000 => 0x3b ffffffffffffffff
        -0x10000000000000000_3 => 0x3b ffffffffffffffff
        0o2000000000000000000000 => 0xc249 010000000000000000
        -340282366920938463463374607431768211457 => 0xc351 0100000000000000000000000000000000
        000000000000000000000000000000001 => 0x01
        -24_i => 0x37
        -25_i => !indicator
        -256_0 => 0x38ff
        18446744073709551616_3 => !indicator
        1_ => !indicator
        1_I => !indicator
        1_000 => !indicator
    ",
    );
}

#[test]
fn floats_are_rounded_once() {
    check(
        &Encoder::new(),
        "
        7. .5 -1E1 => 0xf94700 f93800 f9c900
        0xAp-1 0x.8P1 => 0xf94500 f93c00
        0x1.00000000000008p0 => 1.0
        0x1.000000000000080000000000001p0 => 0xfb 3ff0000000000001
        0x1.00000000000018p0 => 0xfb 3ff0000000000002
        0x1p-1075 => 0.0
        0x1.00000000000000000001p-1075 => 0xfb 0000000000000001
        0x0.fffffffffffff8p-1022 => 0xfb 0010000000000000
        -0x1p-99999999999999999999 => -0.0
        0x0p99999999999999999999 => 0.0
        0x1.fffffffffffff7p1023 => 0xfb 7fefffffffffffff
        0x1.fffffffffffff8p1023 => !float-range
        1.8e308 => !float-range
        1.00048828125_1 => 0xf93c00
        1.000488281250000000000001_1 => 0xf93c01
        1.00146484375_1 => 0xf93c02
        1.001464843749999999999999_1 => 0xf93c01
        1.000000059604644775390625001_2 => 0xfa 3f800001
        0x1.0020000000000000001p0_1 => 0xf93c01
        65519.99999999999999999_1 => 0xf97bff
        65520.0_1 => !float-range
        3.5e38_2 => !float-range
        -1e-8_1 => 0xf98000
        3e-8_1 => 0xf90001
        NaN_2 -Infinity_2 => 0xfa7fc00000 faff800000
        1.0_ => !indicator
    ",
    );
}

#[test]
fn every_double_reads_back_from_hex() {
    let mut rng = fastrand::Rng::with_seed(754);
    let encoder = Encoder::new();
    for round in 0..2000 {
        let (field, fraction) = (
            if round % 4 == 0 { 0 } else { rng.i64(1..2047) },
            rng.u64(..1 << 52),
        );
        let text = format!(
            "0x{}.{fraction:013x}p{}_3",
            field.min(1),
            field.max(1) - 1023
        );
        assert_eq!(
            encode(&encoder, &text).unwrap(),
            format!("fb{:016x}", (field as u64) << 52 | fraction),
            "{text}"
        );
        let narrowed = f64::from_bits((field as u64) << 52 | fraction) as f32;
        let expected = narrowed
            .is_finite()
            .then(|| format!("fa{:08x}", narrowed.to_bits()));
        assert_eq!(
            encode(&encoder, &text.replace("_3", "_2")).ok(),
            expected,
            "{text}"
        );
    }
}

#[test]
fn strings() {
    check(
        &Encoder::new(),
        r#"
        "\b\f\n\r\t\\\/\"'" => 0x69 080c0a0d095c2f2227
        '\'"é' => 0x44 2722c3a9
        "\u{0}\u{000e9}\uD83D\ude00" => 0x67 00c3a9f09f9880
        `a\n` => "a\\n"
        ``␊`a``` => "`a`"
        `␍␊␍␊a` => "\na"
        [`a` ``b`c`` `d`] => ["a", "b`c", "d"]
        `a`_0 => 0x780161
        "a" + 'b' + h'c3' + h'a9' => "abé"
        `a` + "b" => "ab"
        'a' + <<1>> => h'6101'
        'a' + `b` => !concatenation
        "a" + h'c3' => !invalid-text
        "a" + "b"_1 => 0x790002 6162
        "a"_1 + "b" => !indicator
        ["a" +1] => ["a", 1]
        h''_ <<>>_ => 0x5fff 5fff
        (_ "a" + "b" ""_0,) => 0x7f 626162 7800 ff
        (_ <<1>>, ip'1.2.3.4') => 0x5f 4101 4401020304 ff
        (_ ''_) => !chunk
        (_ 'a', "b") => !chunk
        (_ dt'1970-01-01T00:00:00Z') => !chunk
    "#,
    );
}

#[test]
fn containers_tags_and_simple_values() {
    check(
        &Encoder::new(),
        r#"
        [_] [_0] {_i} [_/c/1] => 0x9fff 9800 a0 9f01ff
        {_1 # note␊ 1: [_ ]} => 0xb90001 01 9fff
        {[]: 1, {}: 2, 1: 3, 1.0: 4, "1": 5} => 0xa5 8001 a002 0103 f93c0004 613105
        {1: 0, 1_3: 0} => !duplicate-key
        {"a": 0, (_ "a"): 0} => !duplicate-key
        <<{1: 0, 1: 0}>> => !duplicate-key
        <<<<[1]>>, 2>>_1 => 0x590004 428101 02
        24_0( /c/ 0_0 ) => 0xd818 1800
        24_i(0) => !indicator
        1_(0) => !indicator
        simple( 0xff ) simple(32) simple(0) => 0xf8ff f820 e0
        simple(24) => !simple-range
        simple(1.0) => !simple-range
    "#,
    );
}

#[test]
fn files_as_people_save_them() {
    check(
        &Encoder::new(),
        "
        \u{feff}[1, 2] => [1, 2]
        [1, # one␍␊ 2] // no newline => [1, 2]
        # nothing => 0x
        \"#\" => 0x6123
        h'01 # one␍␊ 02' => h'0102'
        tr␍ue␊ => true
    ",
    );
    let warnings = |text| {
        Encoder::new()
            .encode(&Source::new("", text))
            .map(|encoded| encoded.warnings.len())
    };
    assert_eq!((warnings("[1,\r\n2]"), warnings("[1\r2]")), (Ok(0), Ok(1)));
    assert!(warnings("# one\r1\r").is_err());
}

#[test]
fn stand_ins_and_invalid_items_need_their_options() {
    check(
        &Encoder::new(),
        "
        [...] => !ellipsis
        h'01...' => !ellipsis
        x'' => !unknown-extension
    ",
    );
    check(
        &Encoder::new().ellipsis(true).unresolved(true),
        r#"
        ... + .... => 888(null)
        h'...' => 888(null)
        h'...01' + h'02...' + ... => 888([888(null), h'0102', 888(null)])
        ... + "a" + h'62...63' => 888([888(null), "ab", 888(null), "c"])
        'a' + ... + "b" => !concatenation
        {...: 1, ...: 2} => !duplicate-key
        x`\n` X<<>> => 999(["x", ["\\n"]]) 999(["X", []])
        nullable<<1_0, h'02'>> => 999(["nullable", [1_0, h'02']])
        true'' => !reserved-prefix
        x'' + 'a' => !concatenation
    "#,
    );
    check(
        &Encoder::new().options(Options::default().allow_invalid(true)),
        r#"
        {1: 0, 1: 0} "" + h'c3' => 0xa201000100 61c3
    "#,
    );
}

#[test]
fn limits_end_quickly_and_say_so() {
    let encoder = Encoder::new();
    for (open, close) in [
        ("[", "]"),
        ("{0:", "}"),
        ("<<", ">>"),
        ("1(", ")"),
        ("hash<<", ">>"),
    ] {
        let nested = |depth| format!("{}''{}", open.repeat(depth), close.repeat(depth));
        assert!(encode(&encoder, &nested(1024)).is_ok(), "{open}");
        assert!(
            encode(&encoder, &nested(1025)).unwrap_err().is_limit(),
            "{open}"
        );
        assert!(
            encode(&encoder, &open.repeat(1_000_000))
                .unwrap_err()
                .is_limit(),
            "{open}"
        );
    }
    let fence = "`".repeat(100_000);
    assert!(
        encode(
            &encoder,
            &format!("{fence}{}a{fence}", "a`".repeat(100_000))
        )
        .is_ok()
    );
    let few_digits = Encoder::new().options(Options::default().max_digits(30));
    assert!(encode(&few_digits, &"9".repeat(30)).is_ok());
    assert!(encode(&few_digits, &"9".repeat(31)).unwrap_err().is_limit());
}

#[test]
fn items_lead_back_to_their_text() {
    let parts = [
        &format!("[{}]", "0 ".repeat(30)),
        "\"a\" + \"b\"",
        "1_1",
        "DT'1970-01-01T00:00:00Z'",
        "<<[1]>>_2",
        "2(h'')",
    ];
    let source = Source::new("", format!("\u{feff}[_3\r\n{}]", parts.join(",\r\n")));
    let encoder = Encoder::new();
    let (bytes, map) = (
        encoder.encode(&source).unwrap().bytes,
        encoder.source_map(&source).unwrap(),
    );
    let document = Document::parse(&bytes).unwrap();
    let View::Array(elements) = document.root().view() else {
        panic!()
    };
    let found: Vec<_> = elements
        .map(|item| &source.text()[map.span(item.offset()).unwrap()])
        .collect();
    assert_eq!(found, parts);
}

#[test]
fn damaged_text_gives_an_error_or_valid_cbor() {
    const TEXT: &str = r#"{_0 1_1: [-0x1.8p3_2, 1e-3, 0b1], "é\u{e9}\ud83d\ude00" + h'20/c/' + ...: (_ 'a', b64`AA#x`),
        /*c*/ 2(<<simple(7), ``a`b``>>_1): [DT'2024-02-29T00:00:00.5+01:00', IP'::1/64', x<<1>>], // c
        hash<<'a', -44>>: CRI'coap://u@[::1]:1/../%41%3B?a&b#c'}"#;
    let characters: Vec<char> = TEXT.chars().chain("\r\t\u{feff}’".chars()).collect();
    let encoder = Encoder::new().ellipsis(true).unresolved(true);
    assert!(encode(&encoder, TEXT).is_ok());
    let mut rng = fastrand::Rng::with_seed(888);
    for _ in 0..4000 {
        let mut text: Vec<char> = TEXT.chars().collect();
        for _ in 0..rng.u8(1..3) {
            let (at, from) = (rng.usize(..text.len() - 3), rng.usize(..characters.len()));
            let inserted = characters[from..].iter().copied().take(rng.usize(..3));
            text.splice(at..at + rng.usize(..3), inserted);
        }
        let source = Source::new("", String::from_iter(text));
        match encoder.encode(&source) {
            Ok(encoded) => {
                assert!(Sequence::new(&encoded.bytes, &Options::default()).all(|item| item.is_ok()))
            }
            Err(error) => assert!(error.diagnostic().render(false).contains('^'), "{error}"),
        }
    }
}
