use normative_abnf::Source;
use normative_edn::Encoder;

#[test]
fn errors_inside_literals_point_through_escapes() {
    let cases = [
        (r"[h'01 /\u00e9\ud83d\ude00\\/ 0x']", 1, 31),
        ("h'01\r\n  0g'", 2, 4),
        ("h``\r\n01 g``", 2, 4),
        (r"h'01\n...'", 1, 7),
        (r#"dt<<"\u0032024-13-01T00:00:00Z">>"#, 1, 16),
        ("\u{feff}\r\nip'10.0.0.0/40'", 2, 13),
        (r"cri'/\u{e9}\'/a b'", 1, 16),
        ("hash<<'a',\n -7>>", 2, 2),
    ];
    for (text, line, column) in cases {
        let error = Encoder::new().encode(&Source::new("", text)).unwrap_err();
        let position = error.diagnostic().labels()[0].position();
        assert_eq!((position.line, position.column), (line, column), "{text}");
    }
}

#[test]
fn messages() {
    let texts = [
        "{\n  1: [2, 3,\n  4: 5\n}",
        "[1, [2]",
        "{\"a\": \"b,\n \"c\": 1}",
        "[\"abc]",
        "[1 /note 2]",
        "[[][]]",
        "[1,, 2]",
        "[True]",
        "[true}",
        "[-inf]",
        "h\"00\"",
        "[1e]",
        "``a`",
        "(_ )",
        "ip'1.2.3'",
        "{name: 1}",
        "{1 => 2}",
        "[1] ; note\n",
        "{“a”: 1}",
        "\"a\tb\"",
        r#""it\'s""#,
        r"'\u0041'",
        r#""C:\data""#,
        r#""\ud800""#,
        "# one\r1\r",
        "h'123'",
        "h'0x12'",
        "dt'2023-02-29T00:00:00Z'",
        "dt'2023-02-28 00:00:00Z'",
        "cri'/a b'",
        "cri'//a b'",
        "``",
        "```a``\n",
        "{1: 2,\n 0x01: 3}",
        "300_0",
        "1_000",
        "\"a\"_",
        "hex'00'",
        "IP'192.0.2.1/24'",
        "b64'AR'",
    ];
    let report = texts.map(
        |text| match Encoder::new().encode(&Source::new("test.diag", text)) {
            Ok(encoded) => encoded.warnings[0].render(false),
            Err(error) => error.diagnostic().render(false),
        },
    );
    insta::assert_snapshot!(report.join("\n"));
}
