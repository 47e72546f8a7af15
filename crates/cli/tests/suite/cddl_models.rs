//! `cddl check`, `parse`, `fmt`, `flatten` and `audit`.

use crate::harness::Folder;

const SENSOR: &str = include_str!("../../../../examples/sensor.cddl");

fn utf16(text: &str) -> Vec<u8> {
    text.encode_utf16().flat_map(u16::to_le_bytes).collect()
}

#[test]
fn the_example_is_a_good_model_in_canonical_layout() {
    let folder = Folder::with(&[("m.cddl", SENSOR)]);
    assert_eq!(
        folder.run("cddl check --strict m.cddl").to_string(),
        "m.cddl: ok\n[exit 0]"
    );
    assert_eq!(folder.run("cddl fmt m.cddl").stdout, SENSOR);
}

#[test]
fn files_make_one_model() {
    let folder = Folder::with(&[("a.cddl", "a = [b]"), ("b.cddl", "b = 1")]);
    for (arguments, status) in [
        ("a.cddl", 1),
        ("a.cddl b.cddl", 0),
        ("--syntax-only a.cddl", 0),
        ("a.cddl missing.cddl", 2),
        ("a.cddl b.cddl --max-model-nesting 0", 2),
        ("b.cddl --max-rule-depth 1", 2),
        ("b.cddl --max-model-size 4", 2),
        ("b.cddl --grammar @edn", 2),
    ] {
        assert_eq!(
            folder.run(&format!("cddl check {arguments}")).status,
            status,
            "{arguments}"
        );
    }
}

#[test]
fn errors_as_json() {
    let run = Folder::with(&[]).pipe("cddl check --format json", "a = b\nc = [\n");
    let report = run.json();
    assert_eq!((run.status, &report["valid"]), (1, &false.into()));
    assert_eq!(report["diagnostics"][0]["code"], "undefined-name");
    assert_eq!(report["diagnostics"][1]["line"], 2);
}

#[test]
fn files_are_read_as_editors_save_them_unless_strict() {
    let folder = Folder::with(&[]);
    for bytes in [
        "\u{FEFF}a = \"é\"\r\n".into(),
        utf16("\u{FEFF}a = \"é\"\n"),
        "a =\t\"é\"\n".into(),
        "a = \"é\" ;".into(),
    ] {
        let tree = folder.pipe("cddl parse", &bytes).json();
        assert_eq!(tree["rules"][0]["body"]["type"]["value"]["text"], "é");
        assert_eq!(folder.pipe("cddl check --strict", &bytes).status, 1);
    }
}

#[test]
fn another_kind_of_file_in_place_of_the_model_is_named() {
    for (name, text, kind) in [
        ("a.json", "{\"a\": 1}", "by its name it is an instance"),
        ("a.xml", "<rfc/>", "by its name it is a document"),
    ] {
        let run = Folder::with(&[(name, text)]).run(&format!("cddl check {name}"));
        assert!(run.stderr.contains(kind), "{run}");
    }
}

#[test]
fn fmt_rewrites_only_what_it_can_read() {
    let folder = Folder::with(&[("a.cddl", "a={b:1,c:'\r\n'}\r\n"), ("b.cddl", "b=[")]);
    assert_eq!(folder.run("cddl fmt --check a.cddl").status, 1);
    assert_eq!(folder.run("cddl fmt --write b.cddl a.cddl").status, 1);
    assert_eq!(
        folder.read("a.cddl"),
        "a = {\r\n  b: 1,\r\n  c: '\r\n',\r\n}\r\n"
    );
    assert_eq!(folder.read("b.cddl"), "b=[");
    assert_eq!(folder.run("cddl fmt --check a.cddl").status, 0);
    assert_eq!(folder.run("cddl fmt b.cddl -o a.cddl").status, 1);
    assert!(folder.read("a.cddl").starts_with("a = {"));
}

#[test]
fn modules_are_found_beside_the_model_then_by_option_then_by_environment() {
    let folder = Folder::with(&[
        ("model/m.cddl", ";# include a\n;# include b\n;# include c\n"),
        ("model/a.cddl", "a = 1"),
        ("option/a.cddl", "a = 2"),
        ("option/b.cddl", "b = 2"),
        ("listed/b.cddl", "b = 3"),
        ("listed/c", "c = 3"),
    ]);
    let output = folder
        .command("cddl flatten model/m.cddl -I option")
        .env("CDDL_INCLUDE_PATH", "listed")
        .output();
    assert_eq!(output.unwrap().stdout, b"a = 1\nb = 2\nc = 3\n");
    assert_eq!(folder.run("cddl flatten model/m.cddl").status, 1);
    assert_eq!(
        folder.run("cddl flatten -I option -i x=b -s x.b").stdout,
        "$.start.$ = x.b\nx.b = 2\n"
    );
}

#[test]
fn audit_lists_what_check_refuses() {
    let grammar = format!("{}type2 =/ \"!\" S type2\n", normative_grammars::CDDL);
    let folder = Folder::with(&[("next.abnf", &grammar), ("m.cddl", SENSOR)]);
    assert_eq!(folder.run("cddl audit @cddl-rfc8610").status, 0);
    assert_eq!(
        folder.run("cddl check --grammar next.abnf m.cddl").status,
        0
    );
    let example =
        folder.run("cddl audit next.abnf --format json").json()["constructs"][0]["example"].take();
    assert_eq!(
        folder
            .pipe("cddl check --grammar next.abnf", example.as_str().unwrap())
            .status,
        1
    );
    insta::assert_snapshot!(folder.run("cddl audit next.abnf"));
}
