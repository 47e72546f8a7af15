//! The `normative` command: arguments, files and terminal output.

mod abnf;
mod audit;
mod cbor;
mod cddl;
mod context;
mod document;
mod edn;
mod files;
mod grammar;
mod layout;
mod manual;
mod outcome;
mod output;
mod progress;

use std::process::ExitCode;

use clap::parser::ValueSource;
use clap::{ArgMatches, CommandFactory, FromArgMatches, Parser, Subcommand};

use context::{CommonArgs, Context};
use outcome::{Outcome, Verdict};

/// Runs a specification's own ABNF: grammar tools, CDDL, and CBOR diagnostic notation.
#[derive(Parser)]
#[command(
    name = "normative",
    version,
    after_help = "\
Exit status: 0 yes, 1 no, 2 the job could not be done.

Example:
  normative abnf parse @cddl examples/sensor.cddl"
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    common: CommonArgs,
}

#[derive(Subcommand)]
enum Command {
    /// Run, check and compare ABNF grammars
    #[command(
        subcommand,
        after_help = "Example:\n  normative abnf match uri.abnf --text https://example.com/"
    )]
    Abnf(abnf::Command),
    /// Check CDDL models, and validate data against them
    #[command(
        subcommand,
        after_help = "Example:\n  normative cddl check examples/sensor.cddl"
    )]
    Cddl(cddl::Command),
    /// Convert between CBOR and its diagnostic notation
    #[command(
        subcommand,
        after_help = "Example:\n  normative edn encode report.diag --to pretty"
    )]
    Edn(edn::Command),
    /// Print a completion script for a shell
    #[command(
        after_help = "Example:\n  normative completions bash -o ~/.local/share/bash-completion/completions/normative"
    )]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Print the manual page
    #[command(after_help = "Example:\n  normative man | man -l -")]
    Man,
}

impl Command {
    fn run(self, context: &Context) -> Outcome {
        match self {
            Self::Abnf(command) => command.run(context),
            Self::Cddl(command) => command.run(context),
            Self::Edn(command) => command.run(context),
            Self::Completions { shell } => manual::completions(Cli::command(), shell, context),
            Self::Man => manual::page(Cli::command(), context),
        }
    }
}

fn main() -> ExitCode {
    let matches = Cli::command().get_matches();
    let cli = Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    let context = Context::new(cli.common, asks_for_json(&matches));
    match cli.command.run(&context) {
        Ok(Verdict::Yes) => ExitCode::SUCCESS,
        Ok(Verdict::No) => ExitCode::from(1),
        Err(failure) => {
            context.report_failure(failure.diagnostics());
            ExitCode::from(2)
        }
    }
}

/// Whether `--format json` was given. Each command has its own list of formats.
fn asks_for_json(matches: &ArgMatches) -> bool {
    if let Some((_, inner)) = matches.subcommand() {
        return asks_for_json(inner);
    }
    let values = matches.try_get_raw("format").ok().flatten();
    values.is_some_and(|mut values| values.any(|value| value == "json"))
        && matches.value_source("format") == Some(ValueSource::CommandLine)
}
