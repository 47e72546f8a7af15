//! Files that are too large, and more results than memory should hold.

use crate::harness::Folder;

#[test]
fn a_grammar_and_a_document_may_be_only_so_large() {
    let padding = ";\n".repeat(600_000);
    let folder = Folder::with(&[
        ("small.abnf", "s = \"a\"\n"),
        ("large.abnf", &format!("s = \"a\"\n{padding}")),
        ("d.md", "Words before it.\n\n```abnf\ns = \"a\"\n```\n"),
    ]);
    for (command, flag) in [
        ("abnf rules large.abnf", "--max-grammar-size"),
        ("abnf fmt large.abnf", "--max-grammar-size"),
        (
            "abnf rules small.abnf --with large.abnf",
            "--max-grammar-size",
        ),
        ("abnf rules d.md --max-grammar-size 5", "--max-grammar-size"),
        (
            "abnf extract d.md --max-document-size 20 --max-grammar-size 5",
            "--max-document-size",
        ),
        ("abnf extract d.md --max-input-size 20", "--max-input-size"),
    ] {
        let run = folder.run(command);
        assert!(
            run.status == 2 && run.stderr.contains(flag),
            "{command}: {run}"
        );
    }
    let raised = folder.run("abnf rules large.abnf --max-grammar-size 2000000");
    assert_eq!((raised.status, raised.stdout.trim()), (0, "s"));
}

#[test]
fn a_near_miss_names_the_limit_of_the_matcher() {
    let folder = Folder::with(&[("g.abnf", "s = 4000000000[\"\"] \"a\"\n")]);
    let run = folder.run("abnf generate --invalid g.abnf");
    assert!(
        run.status == 2 && run.stderr.contains("--max-repetition"),
        "{run}"
    );
}

#[test]
fn lines_after_a_closed_pipe_still_count() {
    let lines = "a\n".repeat(50_000) + "b\n";
    let folder = Folder::with(&[("g.abnf", "s = \"a\"\n"), ("lines", &lines)]);
    for format in ["text", "json"] {
        let command = format!("abnf match g.abnf --lines lines --format {format}");
        let mut child = folder.command(&command).spawn().unwrap();
        drop(child.stdout.take());
        assert_eq!(child.wait_with_output().unwrap().status.code(), Some(1));
    }
}
