//! What every command has: the common options, and the ways to read, write and report.

use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use anstream::{AutoStream, ColorChoice};
use clap::{Args, ValueEnum};
use normative_abnf::{Diagnostic, Limits};
use serde::Serialize;

use crate::files::{self, InputFile, SizeLimit};
use crate::outcome::Failure;
use crate::output::Output;
use crate::progress::Progress;

#[derive(Args)]
pub(crate) struct CommonArgs {
    /// Write the result to this file, all at once or not at all
    #[arg(short, long, global = true, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Most bytes in one input
    #[arg(long, global = true, value_name = "N", help_heading = "Limits", default_value_t = Limits::default().input_size)]
    max_input_size: usize,
    /// Most grammar rules open at once
    #[arg(long, global = true, value_name = "N", help_heading = "Limits", default_value_t = Limits::default().depth)]
    max_rule_depth: usize,
    /// Most steps of search in matching a grammar, beside 50 for each byte
    #[arg(long, global = true, value_name = "N", help_heading = "Limits", default_value_t = Limits::default().effort)]
    max_match_effort: u64,
    /// Most nodes in one parse tree
    #[arg(long, global = true, value_name = "N", help_heading = "Limits", default_value_t = Limits::default().nodes)]
    max_tree_nodes: usize,
    /// Largest repetition count of a grammar that is spelled out
    #[arg(long, global = true, value_name = "N", help_heading = "Limits", default_value_t = Limits::default().repetition)]
    max_repetition: u64,
}

/// The `--format` of a command that has just these two.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub(crate) enum Format {
    #[default]
    Text,
    Json,
}

pub(crate) struct Context {
    /// The grammar engine's limits.
    pub(crate) limits: Limits,
    pub(crate) progress: Progress,
    output: Option<PathBuf>,
    json: bool,
}

#[derive(Serialize)]
struct Diagnostics<'a> {
    diagnostics: &'a [Diagnostic],
}

impl Context {
    pub(crate) fn new(args: CommonArgs, json: bool) -> Self {
        let mut limits = Limits::default();
        limits.input_size = args.max_input_size;
        limits.depth = args.max_rule_depth;
        limits.effort = args.max_match_effort;
        limits.nodes = args.max_tree_nodes;
        limits.repetition = args.max_repetition;
        let output = args.output.filter(|path| !files::is_standard(path));
        Self {
            limits,
            progress: Progress::start(),
            output,
            json,
        }
    }

    /// Reads a whole file; `-` is standard input.
    pub(crate) fn read(&self, path: &Path) -> Result<InputFile, Diagnostic> {
        self.read_within(path, None)
    }

    pub(crate) fn input_limit(&self) -> SizeLimit {
        SizeLimit(self.limits.input_size, "--max-input-size")
    }

    /// As [`Context::read`], for a kind of file that has a limit of its own too.
    pub(crate) fn read_within(
        &self,
        path: &Path,
        own: Option<SizeLimit>,
    ) -> Result<InputFile, Diagnostic> {
        if files::is_standard(path) && io::stdin().is_terminal() {
            self.progress.stop();
        }
        let common = self.input_limit();
        files::read(path, own.filter(|own| own.0 < common.0).unwrap_or(common))
    }

    /// Where results go, for a command that writes as it works. End with [`Output::finish`].
    pub(crate) fn output(&self) -> Result<Output, Failure> {
        match &self.output {
            Some(path) => Ok(Output::file(path)?),
            None => Ok(Output::standard(self.progress.clone())),
        }
    }

    /// Whether results go to a terminal.
    pub(crate) fn output_is_terminal(&self) -> bool {
        self.output.is_none() && io::stdout().is_terminal()
    }

    /// Writes the whole result. A closed pipe is no failure: the verdict still stands.
    pub(crate) fn write(
        &self,
        write: impl FnOnce(&mut Output) -> io::Result<()>,
    ) -> Result<(), Failure> {
        let mut output = self.output()?;
        match write(&mut output).and_then(|()| output.finish()) {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error.into()),
            _ => Ok(()),
        }
    }

    /// Writes the whole result as JSON: indented on a terminal, else on one line.
    pub(crate) fn write_json(&self, value: &impl Serialize) -> Result<(), Failure> {
        self.write(|output| json(output, value, self.output_is_terminal()))
    }

    /// Draws diagnostics on standard error.
    pub(crate) fn report(&self, diagnostics: &[Diagnostic]) {
        let colour = AutoStream::choice(&io::stderr()) != ColorChoice::Never;
        self.progress.suspend(|| {
            let mut stderr = io::stderr().lock();
            // There is nowhere left to report that standard error is closed.
            let _ = diagnostics
                .iter()
                .try_for_each(|one| writeln!(stderr, "{}\n", one.render(colour)));
        });
    }

    /// Reports diagnostics that stand in place of a result: under `--format json` as
    /// `{"diagnostics": [...]}` on standard output. The `-o` file is left alone.
    pub(crate) fn report_failure(&self, diagnostics: &[Diagnostic]) {
        if !self.json || diagnostics.is_empty() {
            return self.report(diagnostics);
        }
        let mut output = Output::standard(self.progress.clone());
        let written = json(
            &mut output,
            &Diagnostics { diagnostics },
            io::stdout().is_terminal(),
        );
        if written.and_then(|()| output.finish()).is_err() {
            self.report(diagnostics);
        }
    }
}

impl Drop for Context {
    fn drop(&mut self) {
        self.progress.stop();
    }
}

fn json(output: &mut Output, value: &impl Serialize, indented: bool) -> io::Result<()> {
    if indented {
        serde_json::to_writer_pretty(&mut *output, value)?;
    } else {
        serde_json::to_writer(&mut *output, value)?;
    }
    writeln!(output)
}
