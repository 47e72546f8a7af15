//! What holds for every command: output files, pipes and help.

use crate::harness::Folder;

const LIST: (&str, &str) = ("g.abnf", "s = *word\nword = 2ALPHA\n");

#[test]
fn an_output_file_is_replaced_only_by_a_whole_result() {
    let folder = Folder::with(&[LIST, ("out", "before")]);
    assert_eq!(
        folder
            .run("abnf parse g.abnf --text 1 -o out --format json")
            .status,
        1
    );
    assert_eq!(folder.read("out"), "before");
    assert_eq!(folder.run("abnf rules g.abnf -o out").status, 0);
    assert_eq!(folder.read("out"), "s\nword\n");
    assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 2);
}

#[cfg(unix)]
#[test]
fn an_output_file_keeps_its_link_and_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = Folder::with(&[LIST, ("real", "before")]);
    std::fs::set_permissions(folder.path("real"), PermissionsExt::from_mode(0o640)).unwrap();
    symlink("real", folder.path("link")).unwrap();
    assert_eq!(folder.run("abnf rules g.abnf -o link").status, 0);
    assert_eq!(folder.read("real"), "s\nword\n");
    assert_eq!(
        folder.path("real").metadata().unwrap().permissions().mode() & 0o777,
        0o640
    );
}

#[test]
fn a_closed_pipe_is_quiet() {
    let folder = Folder::with(&[LIST, ("long", &"ab".repeat(50_000))]);
    let mut child = folder.command("abnf parse g.abnf long").spawn().unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[test]
fn failures_are_json_on_request() {
    let run = Folder::with(&[]).run("abnf rules missing.abnf --format json");
    assert_eq!(
        (run.status, run.json()["diagnostics"][0]["code"].as_str()),
        (2, Some("io"))
    );
}

#[test]
fn the_manual_page_and_the_completions_cover_the_commands() {
    let folder = Folder::with(&[]);
    let page = folder.run("man").stdout;
    assert_eq!(page.matches(".TH ").count(), 1);
    assert!(
        page.contains(".SH \"NORMATIVE CDDL VALIDATE\"") && page.contains(r"\-\-deny\-feature"),
        "{page}"
    );
    assert!(
        folder
            .run("completions bash")
            .stdout
            .contains("--deny-feature")
    );
}

#[test]
fn every_help_has_an_example() {
    let folder = Folder::with(&[]);
    let mut commands = vec![String::new()];
    let mut seen = 0;
    while let Some(command) = commands.pop() {
        let help = folder.run(&format!("{command} --help")).stdout;
        let examples = help
            .split_once("Example")
            .map_or("", |(_, examples)| examples);
        assert!(
            examples.contains(&format!("normative{command} ")),
            "no example in `{command} --help`"
        );
        let listed = help
            .lines()
            .skip_while(|line| *line != "Commands:")
            .skip(1)
            .take_while(|line| !line.is_empty());
        let names = listed.filter_map(|line| line.strip_prefix("  ")?.split(' ').next());
        commands.extend(
            names
                .filter(|name| !["", "help"].contains(name))
                .map(|name| format!("{command} {name}")),
        );
        seen += 1;
    }
    assert!(seen > 4);
}
