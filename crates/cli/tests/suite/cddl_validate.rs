//! `cddl validate` and `cddl generate`.

use insta::assert_snapshot;

use crate::harness::Folder;

const POINT: &str = "point = {x: int, ? y: coordinate}\ncoordinate = 0..99\n";

fn points(files: &[(&str, &str)]) -> Folder {
    Folder::with(&[&[("m.cddl", POINT)], files].concat())
}

#[test]
fn each_form_is_placed_in_its_own_terms() {
    let folder = points(&[
        ("a.json", "{\"x\": 1,\n \"y\": 100}"),
        ("b.diag", "{\"x\": 1, / far / \"y\": 0x64}"),
        ("c.hex", "a2 6178 01\n6179 1864"),
        ("e.json", r#"{"x": 1.0}"#),
    ]);
    folder.write("d.cbor", b"\xa2\x61x\x01\x61y\x18\x64");
    assert_snapshot!(folder.run("cddl validate m.cddl a.json b.diag c.hex d.cbor e.json"));
}

#[test]
fn many_files_are_reported_in_order() {
    let folder = points(&[]);
    let names: Vec<String> = (0..150).map(|n| format!("{n}.json")).collect();
    for (n, name) in names.iter().enumerate() {
        folder.write(name, format!(r#"{{"x": 0, "y": {n}}}"#));
    }
    let run = folder.run(&format!(
        "cddl validate m.cddl --format json {}",
        names.join(" ")
    ));
    let report = run.json();
    assert_eq!((run.status, &report["valid"]), (1, &false.into()));
    assert_eq!(report["results"].as_array().unwrap().len(), names.len());
    for (n, name) in names.iter().enumerate() {
        assert_eq!(report["results"][n]["input"], **name);
        assert_eq!(report["results"][n]["valid"], n < 100);
    }
    assert_snapshot!(serde_json::to_string_pretty(&report["results"][100]["failures"]).unwrap());
}

#[test]
fn series() {
    let folder = points(&[
        (
            "a.jsonl",
            "\u{feff}{\"x\": 1}\r\n\r\n{\"x\": true}\r\n{\"x\"\r\n{\"x\": 4}",
        ),
        ("b.diag", r#"{"x": 1}, {"x": 2}"#),
    ]);
    folder.write("c.cbor", b"\xa1\x61x\x01\xa0\xa1\x61x");
    assert_snapshot!(folder.run("cddl validate m.cddl --seq a.jsonl b.diag c.cbor"));
    for stream in [
        &b"\xa1\x61x\x01\xa1\x61x\x02"[..],
        b"{\"x\": 1}\n{\"x\": 2}\n",
    ] {
        assert_eq!(
            folder.pipe("cddl validate m.cddl --seq", stream).stdout,
            "<stdin>: 2 of 2 items valid\n"
        );
    }
}

#[test]
fn the_form_is_told_by_content() {
    let folder = points(&[]);
    let utf16: Vec<u8> = "\u{feff}{\"x\": 1}"
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    for content in [
        &b"\xa1\x61x\x01"[..],
        b"{\"x\": 1.0}",
        b"{\"x\": 0x1}",
        b"a1617801\n",
        &utf16,
    ] {
        assert_eq!(
            folder.pipe("cddl validate m.cddl", content).stdout,
            "<stdin>: valid\n"
        );
    }
    let run = folder.pipe("cddl validate m.cddl", "10\n");
    assert_eq!(run.status, 2);
    assert!(run.stderr.contains("could be JSON or hex"), "{run}");
}

#[test]
fn slips_are_named() {
    let folder = points(&[
        ("hex.cbor", "a1617801"),
        ("comment.json", "// a point\n{}"),
        ("indented.json", "{\n  \"x\": 1\n}"),
        ("lines.json", "{\"x\": 1}\n{\"x\": 2}\n"),
        ("curly.json", "{\u{201c}x\u{201d}: 1}"),
        ("twice.json", r#"{"x": 1, "x": 2}"#),
        ("two.diag", r#"{"x": 1}, {"x": 2}"#),
    ]);
    folder.write("binary.json", b"\xa1\x61x\x01");
    let cases = [
        ("m.cddl hex.cbor", 1, "--from hex"),
        ("m.cddl binary.json", 1, "--from cbor"),
        ("m.cddl lines.json", 1, "--seq"),
        ("m.cddl two.diag", 1, "--seq"),
        ("m.cddl curly.json", 1, "curly quote"),
        ("m.cddl comment.json", 1, "JSON has no comments"),
        (
            "m.cddl --seq indented.json",
            1,
            "one whole value on each line",
        ),
        ("m.cddl twice.json", 1, "first used here"),
        ("m.cddl absent.json", 2, "cannot read"),
        ("twice.json m.cddl", 2, "the model comes first"),
        ("m.cddl twice.json --rule pont", 2, "did you mean `point`?"),
        ("- -", 2, "only once"),
    ];
    for (arguments, status, advice) in cases {
        let run = folder.run(&format!("cddl validate {arguments}"));
        assert!(
            run.status == status && run.stderr.contains(advice),
            "{arguments}: {run}"
        );
    }
}

#[test]
fn features_and_defaults() {
    let model = "r = {? n: uint .default 1, * (tstr .feature \"extra\") => any}";
    let folder = Folder::with(&[("m.cddl", model), ("a.json", r#"{"n": 1, "z": 0}"#)]);
    assert_eq!(folder.run("cddl validate m.cddl a.json").status, 1);
    let allowed = "cddl validate m.cddl a.json --allow-default";
    assert_eq!(
        folder.run(allowed).stdout,
        "a.json: valid\n  feature \"extra\": \"z\"\n"
    );
    let denied = folder.run(&format!("{allowed} --deny-feature extra"));
    assert!(
        denied.status == 1 && denied.stderr.contains("which is denied"),
        "{denied}"
    );
}

#[test]
fn a_limit_is_no_verdict() {
    let folder = Folder::with(&[
        ("m.cddl", "r = bstr .cbor r / [* r] / 0"),
        ("grows.cddl", "r = g<int>\ng<t> = [? g<[t]>]"),
        ("a.diag", "<<<<<<0>>>>>>"),
        ("b.json", "[[[]]]"),
    ]);
    for (arguments, option) in [
        ("validate m.cddl a.diag", "--max-embedding"),
        ("validate m.cddl b.json", "--max-data-depth"),
        ("validate m.cddl b.json", "--max-recursion"),
        ("validate grows.cddl b.json", "--max-expansion"),
        ("check grows.cddl", "--max-expansion"),
    ] {
        let run = folder.run(&format!("cddl {arguments} {option} 2"));
        assert!(
            run.status == 2 && run.stderr.contains(option),
            "{arguments}: {run}"
        );
    }
}

#[test]
fn check_reports_what_folding_finds() {
    let folder = Folder::with(&[("m.cddl", "r = 1\nid = tstr .regexp (\"[a-z\" .cat \"+\")\n")]);
    assert_snapshot!(folder.run("cddl check m.cddl"));
}

#[test]
fn the_examples_are_what_they_claim() {
    let folder = Folder::with(&[
        ("m.cddl", include_str!("../../../../examples/sensor.cddl")),
        ("a.json", include_str!("../../../../examples/sensor.json")),
        ("a.jsonl", include_str!("../../../../examples/sensor.jsonl")),
        ("a.diag", include_str!("../../../../examples/sensor.diag")),
        (
            "faulty.json",
            include_str!("../../../../examples/sensor-faulty.json"),
        ),
    ]);
    assert_snapshot!(folder.run("cddl validate m.cddl a.json a.jsonl a.diag faulty.json"));
}

#[test]
fn generated_instances_validate_in_every_form() {
    let folder = points(&[]);
    for form in ["edn", "json", "cbor", "hex", "pretty"] {
        assert_eq!(
            folder
                .run(&format!(
                    "cddl generate m.cddl --count 9 --to {form} -o out.{form}"
                ))
                .status,
            0
        );
        let run = folder.run(&format!("cddl validate m.cddl --seq out.{form}"));
        assert_eq!(
            run.stdout,
            format!("out.{form}: 9 of 9 items valid\n"),
            "{run}"
        );
    }
}

#[test]
fn escapes_make_the_same_strings() {
    let model = r#"r = [a, b]
a = "\u{e9}\uD83C\uDC73"
b = '\u00e9\u{1F073}'
"#;
    assert_snapshot!(Folder::with(&[("m.cddl", model)]).run("cddl generate m.cddl --to pretty"));
}

#[test]
fn a_control_that_cannot_be_satisfied_leaves_no_file() {
    let folder = Folder::with(&[("m.cddl", "r = [(tstr .size 1) .regexp \"ab\"]")]);
    assert_snapshot!(folder.run("cddl generate m.cddl -o out.diag"));
    assert!(!folder.path("out.diag").exists());
}

#[test]
fn a_late_line_keeps_its_number() {
    let lines = "\n".repeat(30_000) + r#"{"x": true}"#;
    let run = points(&[("a.jsonl", &lines)]).run("cddl validate m.cddl a.jsonl");
    assert!(run.stderr.contains("--> a.jsonl:30001:7\n"), "{run}");
}

#[test]
fn only_a_limit_that_can_be_raised_names_an_option() {
    let long = "1".repeat(5000);
    let folder = points(&[("long.json", &long), ("large.json", "1e200000")]);
    for (file, can_be_raised) in [("long.json", false), ("large.json", true)] {
        let run = folder.run(&format!("cddl validate m.cddl {file}"));
        assert_eq!(run.status, 2, "{run}");
        assert_eq!(run.stderr.contains("--max-digits"), can_be_raised, "{run}");
    }
}
