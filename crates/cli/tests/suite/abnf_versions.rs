//! `abnf diff`, `abnf track` and `abnf check`.

use crate::harness::Folder;

const NARROW: &str = "pair = key \"=\" key\nkey = 1*ALPHA\n";
const WIDE: &str = "pair = key \"=\" key\nkey = 1*( ALPHA / \"_\" )\n";

fn folder(more: &[(&str, &str)]) -> Folder {
    Folder::with(&[&[("narrow.abnf", NARROW), ("wide.abnf", WIDE)], more].concat())
}

#[track_caller]
fn check_statuses(folder: &Folder, cases: &[(&str, i32)]) {
    for (arguments, status) in cases {
        let run = folder.run(arguments);
        assert_eq!(run.status, *status, "{arguments}\n{run}");
        assert!(
            !(run.stdout.is_empty() && run.stderr.is_empty()),
            "{arguments}"
        );
    }
}

#[test]
fn diff_exits_by_what_is_required() {
    let folder = folder(&[
        ("two.abnf", "s = \"s\"\nt = \"a\" / \"b\"\n"),
        ("one.abnf", "s = \"s\"\nt = \"a\"\n"),
        ("open.abnf", "pair = key\n"),
        ("broken.abnf", "pair = (\n"),
    ]);
    check_statuses(
        &folder,
        &[
            ("abnf diff narrow.abnf narrow.abnf", 0),
            ("abnf diff narrow.abnf wide.abnf", 1),
            ("abnf diff narrow.abnf wide.abnf --require no-loss", 0),
            ("abnf diff narrow.abnf wide.abnf --require no-gain", 1),
            ("abnf diff wide.abnf narrow.abnf --require no-loss", 1),
            (
                "abnf diff narrow.abnf wide.abnf --require no-loss --max-steps 0",
                1,
            ),
            ("abnf diff two.abnf one.abnf", 0),
            ("abnf diff two.abnf one.abnf --all-rules", 1),
            ("abnf diff two.abnf one.abnf --rule t", 1),
            ("abnf diff two.abnf one.abnf --rule nowhere", 2),
            ("abnf diff narrow.abnf open.abnf", 2),
            ("abnf diff open.abnf open.abnf --with wide.abnf", 0),
            ("abnf diff narrow.abnf broken.abnf", 2),
            ("abnf diff - -", 2),
            ("abnf diff @cddl-draft-02 @cddl --require no-loss", 0),
        ],
    );
}

#[test]
fn diff_has_three_formats() {
    let folder = folder(&[]);
    let report = folder
        .run("abnf diff wide.abnf narrow.abnf --format json")
        .json();
    assert_eq!(report["lost"]["witness"], "_=a");
    assert_eq!(
        report["gained"],
        serde_json::json!({"verdict": "none", "witness": null})
    );
    assert!(
        folder
            .pipe("abnf diff wide.abnf -", NARROW)
            .stdout
            .starts_with("Not backward compatible")
    );
    assert_eq!(
        folder
            .run("abnf diff wide.abnf narrow.abnf --format html -o d.html")
            .status,
        1
    );
    assert!(folder.read("d.html").contains("<samp>_=a</samp>"));
}

#[test]
fn diff_names_the_limit_that_left_it_undecided() {
    let run = folder(&[]).run("abnf diff narrow.abnf wide.abnf --max-steps 0");
    assert!(
        run.stdout
            .starts_with("Backward compatibility is undecided"),
        "{run}"
    );
    assert!(run.stderr.contains("--max-steps"), "{run}");
}

#[test]
fn track_lists_the_files_that_change() {
    let folder = folder(&[
        ("in/a", "a=b"),
        ("in/é/b", "a=b_c"),
        ("in/c", "="),
        ("in/.git/d", "_=_"),
    ]);
    insta::assert_snapshot!(folder.run("abnf track wide.abnf narrow.abnf wide.abnf --files in").stdout.replace('\\', "/"), @r"
    PLACE       VERSION      CHANGE  RULE  DETAIL
    in/é/b:1:4  narrow.abnf  lost    key   no longer matches `b_c`
    in/é/b:1:4  wide.abnf    gained  key   now matches `b_c`

    3 files: 1 lost, 1 gained, 0 with another tree, 1 unchanged, 1 rejected by every version
    ");
    let report = folder
        .run("abnf track narrow.abnf wide.abnf --files in/é --format json")
        .json();
    assert_eq!(
        report["files"][0]["accepted"],
        serde_json::json!([false, true])
    );
    assert_eq!(report["files"][0]["changes"][0]["column"], 4);
    std::fs::create_dir(folder.path("empty")).unwrap();
    check_statuses(
        &folder,
        &[
            ("abnf track wide.abnf narrow.abnf wide.abnf --files in", 1),
            ("abnf track narrow.abnf wide.abnf --files in", 0),
            ("abnf track narrow.abnf wide.abnf --files in missing", 2),
            ("abnf track narrow.abnf wide.abnf --files empty", 2),
            (
                "abnf track narrow.abnf wide.abnf --files in --keep nowhere",
                2,
            ),
            ("abnf track narrow.abnf --files in", 2),
        ],
    );
}

#[test]
fn track_says_why_no_version_accepts_a_file() {
    let run = folder(&[("marked", "\u{FEFF}a=b_c")])
        .run("abnf track wide.abnf narrow.abnf --files marked");
    assert!(
        run.stderr.contains("every version rejects marked:1:1")
            && run.stderr.contains("byte-order mark"),
        "{run}"
    );
}

#[test]
fn check_exits_by_the_worst_finding() {
    let folder = folder(&[
        ("hazard.abnf", "s = \"<\" / \"<=\"\n"),
        ("open.abnf", "s = key\n"),
        ("twice.abnf", "s = \"a\"\ns = \"b\"\n"),
        ("broken.abnf", "s = (\n"),
        ("empty.abnf", ""),
        ("spec.md", "```abnf\ns = SP\n```\n"),
    ]);
    check_statuses(
        &folder,
        &[
            ("abnf check narrow.abnf --deny-warnings", 0),
            ("abnf check hazard.abnf", 0),
            ("abnf check hazard.abnf --deny-warnings", 1),
            (
                "abnf check hazard.abnf --deny-warnings --allow peg-hazard",
                0,
            ),
            ("abnf check hazard.abnf --allow everything", 2),
            ("abnf check open.abnf", 1),
            ("abnf check open.abnf --with narrow.abnf --deny-warnings", 0),
            ("abnf check open.abnf --with broken.abnf", 2),
            ("abnf check twice.abnf", 1),
            ("abnf check broken.abnf", 1),
            ("abnf check empty.abnf", 1),
            ("abnf check missing.abnf", 2),
            ("abnf check spec.md --block nowhere", 2),
            ("abnf check narrow.abnf --rule nowhere", 2),
        ],
    );
    let report = folder.run("abnf check hazard.abnf --format json").json();
    assert_eq!(report["peg_hazards"][0]["witness"], "<=");
    assert_eq!(report["diagnostics"][0]["column"], 11);
}

#[test]
fn check_points_into_a_document() {
    let folder = Folder::with(&[(
        "spec.md",
        "# Title\n\n```abnf\ns = \"a\"\ns =/ nowhere\n```\n",
    )]);
    let run = folder.run("abnf check spec.md");
    assert!(run.stderr.contains("spec.md:5:6"), "{run}");
    assert_eq!(run.stdout, "spec.md: 1 error, no warnings\n");
}

#[test]
fn blocks_of_one_document_are_told_apart() {
    let text =
        "# A {#first}\n~~~ abnf\ns = \"a\"\n~~~\n# B {#second}\n~~~ abnf\ns=\"b\"\nt = u\n~~~\n";
    let folder = folder(&[("d.md", text)]);
    let report = folder.run("abnf diff d.md#first d.md#second").stdout;
    assert!(
        report.contains("old     d.md#first\n  new     d.md#second\n"),
        "{report}"
    );
    assert!(
        folder
            .run("abnf check d.md#second")
            .stderr
            .contains("--> d.md:8:5")
    );
    for command in ["fmt", "extract"] {
        let run = folder.run(&format!("abnf {command} d.md#first"));
        assert_eq!(run.stdout, "s = \"a\"\n");
    }
}
