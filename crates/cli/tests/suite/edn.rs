//! `edn encode`, `edn decode` and `edn audit`.

use crate::harness::Folder;

const EXAMPLE: &str = include_str!("../../../../examples/sensor-report.diag");

/// Runs each command on its input, and lists what it printed.
fn transcript(folder: &Folder, runs: &[(&str, &[u8])]) -> String {
    let run = |(command, input): &(&str, &[u8])| {
        format!("$ {command}\n{}\n", folder.pipe(command, input))
    };
    runs.iter().map(run).collect::<Vec<_>>().join("\n")
}

#[test]
fn every_form_leads_back_to_the_same_bytes() {
    let folder = Folder::with(&[("a.diag", EXAMPLE)]);
    let hex = folder.run("edn encode a.diag --to hex").stdout;
    assert!(hex.starts_with("a7016c"), "{hex}");
    for step in [
        "edn encode a.diag -o a.cbor",
        "edn decode a.cbor --to pretty -o a.hex",
        "edn decode a.hex --indent --embedded --ascii -o b.diag",
    ] {
        assert_eq!(folder.run(step).to_string(), "[exit 0]", "{step}");
    }
    assert_eq!(folder.run("edn encode b.diag --to hex").stdout, hex);
    assert_eq!(
        folder.run("edn encode a.diag --to pretty").stdout,
        folder.read("a.hex")
    );
}

#[test]
fn windows_text_gives_the_same_bytes() {
    let folder = Folder::with(&[]);
    let text = "\u{feff}[\"é\r\n\"] # last";
    let utf16: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for input in [text.as_bytes(), &utf16] {
        assert_eq!(
            folder.pipe("edn encode --to hex", input).to_string(),
            "8163c3a90a\n[exit 0]"
        );
    }
}

#[test]
fn encoding() {
    let printed = transcript(
        &Folder::with(&[]),
        &[
            ("edn encode --to json", b"{\"a\": 0x10} [h'ff']"),
            ("edn encode --to json", b"{1: 0, \"1\": 0}"),
            ("edn encode --format json", b"[1]"),
            ("edn encode --format json", b"[1"),
            ("edn encode", b"# nothing"),
            ("edn encode", b"[...]"),
            ("edn encode --extensions h", b"hash''"),
            ("edn encode --extensions hex", b""),
            ("edn encode --max-data-depth 1", b"[[]]"),
            ("edn encode --max-digits 20", b"100000000000000000000"),
            ("edn encode", b"\x81\x01"),
        ],
    );
    insta::assert_snapshot!(printed);
}

#[test]
fn decoding() {
    let printed = transcript(
        &Folder::with(&[]),
        &[
            ("edn decode", b"\x01\x9f\x18\x02\xff"),
            (
                "edn decode",
                b"\x01\x9b\xff\xff\xff\xff\xff\xff\xff\xff\x00",
            ),
            ("edn decode --from hex", b"a2 # map\n  01 00\n  01 00\n"),
            ("edn decode --from hex --allow-invalid", b"a2 01 00 01 61ff"),
            ("edn decode --from hex", b"c1 60"),
            ("edn decode --from hex --allow-invalid", b"c1 60"),
            ("edn decode --from hex", b"82 0g"),
            ("edn decode --from hex --to pretty", b"65 c3bc e280ae"),
            ("edn decode --from hex --to pretty --ascii", b"62 c3bc"),
            ("edn decode --to pretty --embedded", b"\x41\x01"),
            ("edn decode", b""),
            ("edn decode", b"a10102\n"),
            ("edn decode", b"{\"a\": 1}\n"),
            ("edn decode", b"\xf9\x7e\x01"),
            ("edn decode --lossy", b"\xf9\x7e\x01"),
            ("edn decode --max-data-depth 1", b"\x81\x80"),
        ],
    );
    insta::assert_snapshot!(printed);
}

#[test]
fn a_failure_leaves_the_output_file_alone() {
    let folder = Folder::with(&[("out", "before")]);
    assert_eq!(folder.pipe("edn encode -o out", "1, [").status, 1);
    assert_eq!(folder.pipe("edn decode -o out", b"\x01\x81").status, 1);
    assert_eq!(folder.read("out"), "before");
}

#[test]
fn other_editions() {
    let strict = normative_grammars::EDN.replace("/ %s\"undefined\"", "");
    let folder = Folder::with(&[
        ("strict.abnf", &strict),
        (
            "more.abnf",
            "simple =/ %s\"nil\"\ncomment =/ \";\" *non-lf %x0A\n",
        ),
    ]);
    let printed = transcript(
        &folder,
        &[
            ("edn audit strict.abnf", b""),
            ("edn encode --grammar strict.abnf", b"undefined"),
            ("edn decode --grammar strict.abnf", b"\xf7"),
            ("edn audit @edn --with more.abnf", b""),
            ("edn encode --to hex --with more.abnf", b"null ; note\n"),
            ("edn encode --with more.abnf", b"[nil]"),
            ("edn encode --grammar @cddl", b"1"),
        ],
    );
    insta::assert_snapshot!(printed);
}
