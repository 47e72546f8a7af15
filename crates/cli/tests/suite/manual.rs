//! The commands in the README and the manual print what those pages show.

#![cfg(unix)]

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use crate::harness::Folder;

fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

fn pages() -> Vec<PathBuf> {
    let manual = repository()
        .join("docs")
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path());
    manual.chain([repository().join("README.md")]).collect()
}

/// Each `$` line of a `console` block, with the lines that follow it.
fn examples(page: &str) -> Vec<(&str, &str)> {
    let blocks = page
        .split("```console")
        .skip(1)
        .map(|rest| rest.split_once("\n```").unwrap().0);
    let commands = blocks.flat_map(|block| block.split("\n$ ").skip(1));
    commands
        .map(|example| example.split_once('\n').unwrap_or((example, "")))
        .collect()
}

/// Both streams, in the order in which a terminal would show them.
fn run(folder: &Path, command: &str) -> String {
    let script = format!(
        "normative() {{ \"$0\" \"$@\"; }}; exec 2>&1; {}",
        command.replace("cargo run -q --", "normative")
    );
    let mut shell = Command::new("sh");
    shell
        .args(["-c", &script, env!("CARGO_BIN_EXE_normative")])
        .current_dir(folder);
    String::from_utf8(
        shell
            .env("NO_COLOR", "1")
            .stdin(Stdio::null())
            .output()
            .unwrap()
            .stdout,
    )
    .unwrap()
}

/// A line of three dots stands for any lines.
fn is_shown(printed: &[&str], shown: &[&str]) -> bool {
    match shown.split_first() {
        None => printed.is_empty(),
        Some((line, later)) if line.trim() == "..." => {
            (0..=printed.len()).any(|skipped| is_shown(&printed[skipped..], later))
        }
        Some((line, later)) => printed.first() == Some(line) && is_shown(&printed[1..], later),
    }
}

fn lines(text: &str) -> Vec<&str> {
    text.trim_end().lines().map(str::trim_end).collect()
}

#[test]
fn examples_print_what_the_pages_show() {
    let (mut count, mut wrong) = (0, Vec::new());
    for page in pages() {
        let folder = Folder::with(&[]);
        for name in ["abnf", "examples"] {
            std::os::unix::fs::symlink(repository().join(name), folder.path(name)).unwrap();
        }
        let mut current = folder.path("");
        for (command, shown) in examples(&std::fs::read_to_string(&page).unwrap()) {
            if let Some(inner) = command.strip_prefix("cd ") {
                current.push(inner);
                continue;
            }
            let printed = run(&current, command);
            if !is_shown(&lines(&printed), &lines(shown)) {
                wrong.push(format!("{}: $ {command}\n{printed}", page.display()));
            }
            count += 1;
        }
    }
    assert!(
        count > 10 && wrong.is_empty(),
        "of {count} examples:\n{}",
        wrong.join("\n")
    );
}

#[test]
fn links_lead_to_files() {
    for page in pages() {
        let text = std::fs::read_to_string(&page).unwrap();
        for target in text
            .split("](")
            .skip(1)
            .filter_map(|rest| rest.split([')', '#']).next())
        {
            let is_page = target.ends_with(".md") || target.contains("LICENSE");
            assert!(
                !is_page || page.with_file_name(target).exists(),
                "{}: {target}",
                page.display()
            );
        }
    }
}
