//! `abnf track`: which files change verdict or tree from one grammar version to the next.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use normative_abnf::{Diagnostic, Reading, Source, escape_controls};
use normative_analysis::track::{Change, ChangeKind, Options, Tracker};
use rayon::prelude::*;
use serde::Serialize;
use walkdir::WalkDir;

use super::input::Subject;
use crate::context::{Context, Format};
use crate::files;
use crate::grammar::{LoadArgs, ReadingArgs};
use crate::outcome::{Failure, Outcome};

/// How many files that no version accepts are explained. The summary counts them all.
const MAX_WARNINGS: usize = 10;

#[derive(clap::Args)]
#[command(after_help = "\
Exit status: 1 if a version rejects a file that the version before accepts.

Examples:
  normative abnf track @cddl-rfc8610 @cddl-draft-02 @cddl --files models/
  normative abnf track old.abnf new.abnf --keep key,value --files a.conf b.conf")]
pub(crate) struct Args {
    /// Two or more versions, oldest first: ABNF files, documents or built-in names
    #[arg(value_name = "GRAMMAR", num_args = 2.., required = true)]
    grammars: Vec<PathBuf>,
    /// The inputs; a folder stands for all files below it that are not hidden
    #[arg(long, value_name = "PATH", num_args = 1.., required = true)]
    files: Vec<PathBuf>,
    /// Compare only the nodes of these rules
    #[arg(long, value_name = "RULES", value_delimiter = ',')]
    keep: Vec<String>,
    /// How to print the changes
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    reading: ReadingArgs,
    #[command(flatten)]
    load: LoadArgs,
}

#[derive(Serialize)]
struct Report {
    versions: Vec<String>,
    files: Vec<FileReport>,
    /// Why some files have no entry.
    diagnostics: Vec<Diagnostic>,
}

#[derive(Serialize)]
struct FileReport {
    file: String,
    accepted: Vec<bool>,
    changes: Vec<Located>,
    /// Set if no version accepts the file, which then tests nothing.
    #[serde(skip_serializing_if = "Option::is_none")]
    warning: Option<Diagnostic>,
}

#[derive(Serialize)]
struct Located {
    #[serde(flatten)]
    change: Change,
    line: usize,
    column: usize,
}

pub(crate) fn run(args: Args, context: &Context) -> Outcome {
    if args
        .grammars
        .iter()
        .chain(&args.files)
        .filter(|path| files::is_standard(path))
        .count()
        > 1
    {
        return Err(Diagnostic::error("usage", "only one argument can be standard input").into());
    }
    let grammars: Vec<_> = args
        .grammars
        .iter()
        .map(|path| args.load.load(context, path))
        .collect::<Result<_, _>>()?;
    let mut options = Options::default();
    options.rule = args.reading.rule;
    options.reading = if args.reading.peg {
        Reading::Peg
    } else {
        Reading::Abnf
    };
    options.octets = args.reading.bytes;
    options.tokens = args.reading.token;
    options.keep = args.keep;
    options.limits = context.limits;
    let tracker = Tracker::new(&grammars, &options)?;

    let paths: Vec<_> = args
        .files
        .iter()
        .flat_map(|path| files_below(path))
        .collect();
    let outcomes: Vec<_> = paths
        .into_par_iter()
        .map(|path| follow(&tracker, context, &path?))
        .collect();
    let versions = args.grammars.iter().map(|path| files::name(path)).collect();
    let mut report = Report {
        versions,
        files: Vec::new(),
        diagnostics: Vec::new(),
    };
    for outcome in outcomes {
        match outcome {
            Ok(file) => report.files.push(file),
            Err(fault) => report.diagnostics.push(fault),
        }
    }
    if args.format == Format::Json {
        context.write_json(&report)?;
    } else {
        let warnings = report.files.iter().filter_map(|file| file.warning.clone());
        context.report(&warnings.take(MAX_WARNINGS).collect::<Vec<_>>());
        context.report(&report.diagnostics);
        context.write(|output| report.write(output))?;
    }
    if report.diagnostics.is_empty() {
        Ok((report.count(ChangeKind::Lost) == 0).into())
    } else {
        Err(Failure::reported())
    }
}

fn files_below(path: &Path) -> Vec<Result<PathBuf, Diagnostic>> {
    if files::is_standard(path) || !path.is_dir() {
        return vec![Ok(path.to_owned())];
    }
    let is_shown = |entry: &walkdir::DirEntry| {
        entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".")
    };
    let found: Vec<_> = WalkDir::new(path)
        .sort_by_file_name()
        .into_iter()
        .filter_entry(is_shown)
        .filter_map(|entry| match entry {
            Ok(entry) => entry.path().is_file().then(|| Ok(entry.into_path())),
            Err(error) => Some(Err(files::unreadable(path, &error.into()))),
        })
        .collect();
    if found.is_empty() {
        vec![Err(Diagnostic::error(
            "io",
            format!("there are no files in {}", path.display()),
        ))]
    } else {
        found
    }
}

fn follow(tracker: &Tracker, context: &Context, path: &Path) -> Result<FileReport, Diagnostic> {
    let subject = Subject::read(context, path)?;
    context.progress.set(&subject.file.name);
    let bytes = &subject.file.bytes;
    let history = tracker
        .follow(bytes)
        .map_err(|error| subject.explain(&error, 0))?;
    let locate = |change: Change| {
        let before = Source::new("", String::from_utf8_lossy(&bytes[..change.offset]));
        let position = before.position(before.text().len());
        Located {
            change,
            line: position.line,
            column: position.column,
        }
    };
    let changes = history.changes.into_iter().map(locate).collect();
    let newest = tracker
        .matchers()
        .next_back()
        .filter(|_| !history.accepted.contains(&true));
    let rejection = newest.and_then(|matcher| matcher.recognize(bytes).err());
    Ok(FileReport {
        warning: rejection.map(|error| never_accepted(&subject.explain(&error, 0))),
        file: subject.file.name,
        accepted: history.accepted,
        changes,
    })
}

/// Keeps the words of `rejection` but not its source, of which there may be thousands.
fn never_accepted(rejection: &Diagnostic) -> Diagnostic {
    let warning = Diagnostic::warning(
        "never-accepted",
        format!("every version rejects {rejection}"),
    );
    let warning = rejection
        .notes()
        .iter()
        .fold(warning, Diagnostic::with_note);
    rejection.help().iter().fold(warning, Diagnostic::with_help)
}

impl Report {
    /// The number of files with a change of this kind.
    fn count(&self, kind: ChangeKind) -> usize {
        self.files
            .iter()
            .filter(|file| {
                file.changes
                    .iter()
                    .any(|located| located.change.kind == kind)
            })
            .count()
    }

    fn write(&self, output: &mut impl Write) -> io::Result<()> {
        let mut rows = vec![["PLACE", "VERSION", "CHANGE", "RULE", "DETAIL"].map(String::from)];
        for file in &self.files {
            rows.extend(file.changes.iter().map(|located| self.row(file, located)));
        }
        if rows.len() > 1 {
            write_table(output, &rows)?;
        }
        let unchanged = |accepted| {
            self.files
                .iter()
                .filter(|file| file.changes.is_empty() && file.accepted[0] == accepted)
                .count()
        };
        let (total, same, rejected) = (self.files.len(), unchanged(true), unchanged(false));
        let [lost, gained, tree] =
            [ChangeKind::Lost, ChangeKind::Gained, ChangeKind::Tree].map(|kind| self.count(kind));
        write!(
            output,
            "{total} file{}: ",
            if total == 1 { "" } else { "s" }
        )?;
        write!(
            output,
            "{lost} lost, {gained} gained, {tree} with another tree, {same} unchanged"
        )?;
        if rejected > 0 {
            write!(output, ", {rejected} rejected by every version")?;
        }
        writeln!(output)
    }

    fn row(
        &self,
        file: &FileReport,
        Located {
            change,
            line,
            column,
        }: &Located,
    ) -> [String; 5] {
        [
            format!("{}:{line}:{column}", escape_controls(&file.file)),
            escape_controls(&self.versions[change.version]).into_owned(),
            change.kind.to_string(),
            change.rule.clone(),
            change.detail.clone(),
        ]
    }
}

fn write_table(output: &mut impl Write, rows: &[[String; 5]]) -> io::Result<()> {
    let widths = [0, 1, 2, 3].map(|column| {
        rows.iter()
            .map(|row| row[column].chars().count())
            .max()
            .unwrap_or(0)
    });
    for [cells @ .., last] in rows {
        for (cell, width) in cells.iter().zip(widths) {
            write!(output, "{cell:<width$}  ")?;
        }
        writeln!(output, "{last}")?;
    }
    writeln!(output)
}
