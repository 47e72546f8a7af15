//! `abnf extract`, `fmt`, `generate` and `diagram`, and documents in the place of a grammar.

use crate::harness::Folder;

const SPECIFICATION: &str = include_str!("../../../../examples/durations.md");

fn folder() -> Folder {
    Folder::with(&[
        ("spec.md", SPECIFICATION),
        ("untidy.abnf", "a=\"x\"/b;why\nb=%x0a\n"),
        ("broken.abnf", "a = ( \"x\"\n"),
        ("digit.abnf", "a = %x30-31\n"),
    ])
}

#[test]
fn extract_prints_the_rules_and_says_what_it_did() {
    insta::assert_snapshot!(folder().run("abnf extract spec.md"));
}

#[test]
fn extract_lists_blocks() {
    insta::assert_snapshot!(folder().run("abnf extract spec.md --list"));
}

#[test]
fn extract_reports_as_json() {
    let report = folder()
        .pipe("abnf extract --format json", SPECIFICATION)
        .json();
    assert_eq!(
        report["blocks"][0]["rules"],
        serde_json::json!(["duration", "span"])
    );
    assert_eq!(report["diagnostics"][0]["code"], "list");
    assert!(
        report["grammar"]
            .as_str()
            .unwrap()
            .starts_with("duration = span")
    );
}

#[test]
fn a_document_need_not_be_unicode() {
    let xml = b"<?xml version='1.0' encoding='ISO-8859-1'?><rfc><artwork>a = DIGIT ; caf\xE9</artwork></rfc>";
    assert_eq!(
        folder().pipe("abnf extract", xml).to_string(),
        "a = DIGIT ; café\n[exit 0]"
    );
    let text = folder().pipe("abnf extract", b"By Ren\xE9\n\n   a = DIGIT\n");
    assert!(
        text.stdout == "a = DIGIT\n" && text.stderr.contains("<stdin>:1:7"),
        "{text}"
    );
    assert_eq!(
        folder().pipe("abnf fmt", b"a = DIGIT ; caf\xE9\n").status,
        2
    );
}

#[test]
fn exit_statuses() {
    let folder = folder();
    folder.write("words.txt", "Only words.\n");
    folder.write("huge.abnf", "a = 4000000000\"a\"\n");
    folder.write("prose.abnf", "a = <anything>\n");
    let cases = [
        ("abnf match spec.md --text 1s,2h", 0, "expanded `#` lists"),
        ("abnf match spec.md --text 1H", 1, "1H"),
        ("abnf match spec.md --block old-units.abnf --text H", 0, ""),
        (
            "abnf match spec.md#duration.abnf --with spec.md#old-units.abnf --text 1H",
            0,
            "",
        ),
        (
            "abnf match spec.md --block duration.abnf --text 1h",
            2,
            "spec.md:11:21",
        ),
        (
            "abnf match spec.md --block duration --text 1h",
            2,
            "no block named `duration`",
        ),
        (
            "abnf match digit.abnf --block x --text 1",
            0,
            "plain grammar",
        ),
        ("abnf match words.txt --text 1", 2, "found no ABNF"),
        (
            "abnf rules spec.md --max-document-rules 2",
            2,
            "--max-document-rules",
        ),
        (
            "abnf extract spec.md --max-document-expansion 1",
            2,
            "--max-document-expansion",
        ),
        ("abnf extract words.txt", 1, "found no ABNF"),
        ("abnf fmt --check untidy.abnf", 1, "untidy.abnf:1:2"),
        ("abnf fmt --check digit.abnf", 0, ""),
        ("abnf fmt broken.abnf", 1, "broken.abnf:1:"),
        ("abnf fmt --write spec.md", 2, "is a document"),
        ("abnf fmt --write @cddl", 2, "not a file"),
        ("abnf generate huge.abnf", 2, "--max-length"),
        ("abnf generate prose.abnf", 2, "matches nothing"),
        ("abnf generate digit.abnf --rule b", 2, "`b`"),
        ("abnf generate digit.abnf --out-dir .", 2, "not empty"),
        (
            "abnf diagram spec.md --rule spam",
            2,
            "did you mean `span`?",
        ),
    ];
    for (arguments, status, message) in cases {
        let run = folder.run(arguments);
        assert!(
            run.status == status && run.stderr.contains(message),
            "{arguments}\n{run}"
        );
    }
    assert_eq!(folder.read("spec.md"), SPECIFICATION);
}

#[test]
fn fmt_rewrites_only_what_it_can_read() {
    let folder = folder();
    assert_eq!(
        folder
            .run("abnf fmt --write broken.abnf untidy.abnf")
            .status,
        1
    );
    assert_eq!(folder.read("broken.abnf"), "a = ( \"x\"\n");
    assert_eq!(folder.read("untidy.abnf"), "a = \"x\" / b ;why\nb = %x0A\n");
    assert_eq!(folder.run("abnf fmt --check untidy.abnf").status, 0);
}

#[test]
fn fmt_reports_in_json() {
    let run = folder().run("abnf fmt --check --format json untidy.abnf broken.abnf");
    let report = run.json();
    assert_eq!(run.status, 1);
    assert_eq!(report["files"][0]["changed"], true);
    assert_eq!(report["diagnostics"][0]["code"], "not-formatted");
    assert_eq!(report["diagnostics"][1]["code"], "syntax");
}

#[test]
fn generated_files_get_the_verdict_that_they_were_made_for() {
    let folder = folder();
    for (mode, status) in [("--seed=3", 0), ("--cover", 0), ("--invalid", 1)] {
        assert_eq!(
            folder
                .run(&format!("abnf generate @cddl {mode} --out-dir x{mode}"))
                .status,
            0
        );
        for number in 1..=5 {
            assert_eq!(
                folder
                    .run(&format!("abnf match @cddl x{mode}/000{number}.txt"))
                    .status,
                status
            );
        }
    }
}

#[test]
fn generate_prints_lines_or_an_array() {
    let folder = folder();
    assert_eq!(
        folder.run("abnf generate digit.abnf --cover").stdout,
        "0\n1\n"
    );
    assert_eq!(
        folder
            .run("abnf generate digit.abnf --cover --format json")
            .json(),
        serde_json::json!(["0", "1"])
    );
    assert!(
        folder
            .run("abnf generate untidy.abnf")
            .stderr
            .contains("line breaks")
    );
}

#[test]
fn diagram_makes_a_page_or_an_image() {
    let folder = folder();
    assert_eq!(folder.run("abnf diagram spec.md -o page.html").status, 0);
    assert!(
        folder
            .read("page.html")
            .contains("<section id=\"rule-unit\">")
    );
    let image = folder
        .run("abnf diagram spec.md --rule span --format svg")
        .stdout;
    assert!(
        image.starts_with("<svg") && image.contains("<style") && image.contains("1 to 3 times")
    );
    let listed = folder
        .run("abnf diagram spec.md --rule span --format json")
        .json();
    assert_eq!(listed["rules"][0]["name"], "span");
    assert_eq!(listed["rules"][0]["svg"], image.as_str());
}
