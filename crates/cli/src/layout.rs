//! What `abnf fmt` and `cddl fmt` share: printing, checking and rewriting files.

use std::io::Write;
use std::path::{Path, PathBuf};

use normative_abnf::{Diagnostic, Source, Span};
use serde::Serialize;

use crate::context::{Context, Format};
use crate::files;
use crate::outcome::{Failure, Outcome};
use crate::output::Output;

#[derive(clap::Args)]
pub(crate) struct LayoutArgs {
    /// Change nothing; exit 1 if a file is not in canonical layout
    #[arg(long, conflicts_with_all = ["write", "output"])]
    check: bool,
    /// Rewrite the files, as UTF-8; one with errors is left alone
    #[arg(long, conflicts_with = "output")]
    pub(crate) write: bool,
    /// JSON holds each file's text, whether that is a change, and the diagnostics
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

/// A file and its canonical layout.
pub(crate) struct Layout {
    pub(crate) source: Source,
    pub(crate) text: String,
    pub(crate) warnings: Vec<Diagnostic>,
}

/// A file's layout, or the errors in its text.
pub(crate) type Attempt = Result<Layout, Vec<Diagnostic>>;

#[derive(Default, Serialize)]
struct Report {
    files: Vec<Laid>,
    diagnostics: Vec<Diagnostic>,
}

#[derive(Serialize)]
struct Laid {
    file: String,
    changed: bool,
    text: String,
}

impl LayoutArgs {
    /// Whether the layout is printed, and not compared with the file or written to it.
    pub(crate) fn prints(&self) -> bool {
        !self.check && !self.write
    }

    /// Lays out each file. One file's trouble does not keep the others from being done.
    pub(crate) fn run(
        &self,
        context: &Context,
        paths: &[PathBuf],
        lay_out: impl Fn(&Path) -> Result<Attempt, Failure>,
    ) -> Outcome {
        if self.write && paths.iter().any(|path| files::is_standard(path)) {
            let message = "--write needs files, not standard input";
            return Err(Diagnostic::error("usage", message).into());
        }
        let (mut report, mut is_done) = (Report::default(), true);
        for path in paths {
            let done = lay_out(path).and_then(|attempt| self.apply(path, attempt, &mut report));
            if let Err(failure) = done {
                report.diagnostics.extend_from_slice(failure.diagnostics());
                is_done = false;
            }
        }
        let is_limit = |diagnostic: &Diagnostic| diagnostic.code() == "limit";
        if !is_done || report.diagnostics.iter().any(is_limit) {
            return Err(report.diagnostics.into());
        }
        let is_clean = !report.diagnostics.iter().any(Diagnostic::is_error);
        match self.format {
            Format::Json if is_clean || !self.prints() => context.write_json(&report)?,
            Format::Text if is_clean && self.prints() => {
                context.report(&report.diagnostics);
                let mut texts = report.files.iter().map(|laid| laid.text.as_bytes());
                context.write(|output| texts.try_for_each(|text| output.write_all(text)))?;
            }
            _ => context.report_failure(&report.diagnostics),
        }
        Ok(is_clean.into())
    }

    fn apply(&self, path: &Path, attempt: Attempt, report: &mut Report) -> Result<(), Failure> {
        let Layout {
            source,
            text,
            warnings,
        } = match attempt {
            Ok(layout) => layout,
            Err(errors) => {
                report.diagnostics.extend(errors);
                return Ok(());
            }
        };
        let in_place = with_line_ends_of(source.text(), &text);
        let changed = in_place != source.text();
        if changed && self.check {
            report
                .diagnostics
                .push(first_difference(&source, &in_place));
        }
        if changed && self.write {
            let mut output = Output::file(path)?;
            output.write_all(in_place.as_bytes())?;
            output.finish()?;
        }
        report.diagnostics.extend(warnings);
        let file = source.name().to_owned();
        report.files.push(Laid {
            file,
            changed,
            text,
        });
        Ok(())
    }
}

/// A file that has CRLF throughout keeps it.
fn with_line_ends_of(original: &str, text: &str) -> String {
    let lines = original.matches('\n').count();
    if lines > 0 && lines == original.matches("\r\n").count() {
        text.replace("\r\n", "\n").replace('\n', "\r\n")
    } else {
        text.to_owned()
    }
}

fn first_difference(source: &Source, canonical: &str) -> Diagnostic {
    let same = source
        .text()
        .bytes()
        .zip(canonical.bytes())
        .take_while(|(old, new)| old == new)
        .count();
    Diagnostic::error(
        "not-formatted",
        format!("{} is not formatted", source.name()),
    )
    .at(source, Span::at(same), "the first difference")
    .with_help("format it with --write")
}
