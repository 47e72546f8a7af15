//! The values of literals, by RFC 9682.

use normative_cddl::Model;
use normative_cddl::syntax::{TypeKind, Value};

fn value(literal: &str) -> Value {
    let model = Model::parse(&format!("a = {literal}\n"))
        .unwrap_or_else(|error| panic!("{literal}: {error}"));
    match &model.root().parts()[0].rule.body.as_type().unwrap().kind {
        TypeKind::Value(value) => value.clone(),
        other => panic!("{literal} is {other:?}"),
    }
}

#[test]
fn integers_have_any_size_and_base() {
    for (literal, decimal) in [
        ("0", "0"),
        ("-0", "0"),
        ("0X1f", "31"),
        ("0x1e5", "485"),
        ("-0b101", "-5"),
        ("-9223372036854775809", "-9223372036854775809"),
        ("0x100000000000000000000", "1208925819614629174706176"),
    ] {
        assert_eq!(
            value(literal),
            Value::Integer(decimal.parse().unwrap()),
            "{literal}"
        );
    }
}

#[test]
fn floats_are_rounded_correctly() {
    for (literal, expected) in [
        ("1E3", 1000.0),
        ("-0.0", -0.0),
        ("2.5e-3", 0.0025),
        ("1e-999", 0.0),
        ("0x1.8p1", 3.0),
        ("-0xA.bP+2", -42.75),
        ("0x0p99999999999999999999", 0.0),
        ("0x1.fffffffffffffp1023", f64::MAX),
        ("0x1p-1022", f64::MIN_POSITIVE),
        ("0x0.fffffffffffff8p-1022", f64::MIN_POSITIVE),
        ("0x1p-1074", 5e-324),
        ("0x1p-1075", 0.0),
        ("0x1.0000000000000000000001p-1075", 5e-324),
        ("0x1.00000000000008p0", 1.0),
        ("0x1.00000000000008000000001p0", 1.0 + f64::EPSILON),
        ("0x1.00000000000018p0", 1.0 + 2.0 * f64::EPSILON),
        ("0x1.fffffffffffff8p0", 2.0),
    ] {
        assert!(
            matches!(value(literal), Value::Float(it) if it.to_bits() == f64::to_bits(expected)),
            "{literal}"
        );
    }
}

#[test]
fn every_float_survives_hexadecimal_notation() {
    let mut random = fastrand::Rng::with_seed(9682);
    for _ in 0..300 {
        let (field, fraction) = (random.u64(..2047), random.u64(..1 << 52));
        let literal = format!(
            "0x{}.{fraction:013x}p{}",
            field.min(1),
            field.max(1) as i64 - 1023
        );
        assert_eq!(
            value(&literal),
            Value::Float(f64::from_bits(field << 52 | fraction)),
            "{literal}"
        );
    }
}

#[test]
fn text_escapes_are_decoded() {
    for (literal, text) in [
        (r#""""#, ""),
        (r#""\"\/\\\b\f\n\r\t""#, "\"/\\\u{8}\u{C}\n\r\t"),
        (r#""\u00e9\u{E9}\u{0000000e9}é""#, "éééé"),
        (r#""\uD83D\ude00\u{1F600}""#, "😀😀"),
        (r#""\u{0}\\u0041 ; it's""#, "\0\\u0041 ; it's"),
    ] {
        assert_eq!(value(literal), Value::Text(text.into()), "{literal}");
    }
}

#[test]
fn byte_strings_take_a_second_step() {
    let cases: [(&str, &[u8]); 10] = [
        (r"'it\'s \u{e9}'", "it's é".as_bytes()),
        ("'a\r\nb ; c'", b"a\r\nb ; c"),
        ("H'0aFF'", &[0x0A, 0xFF]),
        ("h'0 1 ; it\\'s 99\r\n 02'", &[1, 2]),
        (r"h'\u0030\u{31}\n02'", &[1, 2]),
        ("h'01\t02'", &[1, 2]),
        ("b64''", &[]),
        ("b64'AQ ; split\n ID'", &[1, 2, 3]),
        ("b64'-/8'", &[0xFB, 0xFF]),
        ("B64'AQ= ='", &[1]),
    ];
    for (literal, bytes) in cases {
        assert_eq!(value(literal), Value::Bytes(bytes.to_vec()), "{literal}");
    }
}

#[test]
fn a_bad_literal_is_reported_at_its_fault() {
    for (literal, column) in [
        ("0x1.8", 5),
        ("0b1e2", 5),
        ("1e999", 5),
        ("0x1p1024", 5),
        ("h'abc'", 9),
        (r"h'\u0030\u0031 0g'", 21),
        ("h'01 /x/ 02'", 10),
        ("h'01 ; open'", 16),
        ("b64'AR'", 10),
        ("b64'AQ='", 11),
        ("b64'AQ==AQ=='", 16),
        ("b64'AQIDB'", 13),
    ] {
        let error = Model::parse(&format!("a = {literal}\n")).expect_err(literal);
        let [only] = error.diagnostics() else {
            panic!("{literal}: {error}")
        };
        assert_eq!(
            (only.code(), only.labels()[0].position().column),
            ("literal", column),
            "{literal}"
        );
    }
}
