//! `abnf match`: a verdict on each input.

use std::io::Write;
use std::path::PathBuf;

use normative_abnf::{Diagnostic, MatchError, Session, Span, escape_controls};
use serde::Serialize;

use super::input::{Subject, load_grammar};
use crate::context::{Context, Format};
use crate::files;
use crate::grammar::{LoadArgs, ReadingArgs};
use crate::outcome::{Failure, Outcome};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  normative abnf match @cddl model.cddl
  normative abnf match uri.abnf --rule IPv6address --text ::1
  normative abnf match uri.abnf --lines links.txt")]
pub(crate) struct Args {
    /// An ABNF file, a document that contains ABNF, or a built-in name such as @cddl
    grammar: PathBuf,
    /// Files to match, each as a whole [default: standard input]
    #[arg(value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// Match this text (repeatable)
    #[arg(long, value_name = "STRING", allow_hyphen_values = true)]
    text: Vec<String>,
    /// Take each line, without its ending, as one input
    #[arg(long)]
    lines: bool,
    /// How to print the verdicts
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    reading: ReadingArgs,
    #[command(flatten)]
    load: LoadArgs,
}

#[derive(Serialize)]
struct Verdict {
    input: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    line: Option<usize>,
    /// `None` if the input could not be read, or passed a limit.
    #[serde(rename = "match")]
    matches: Option<bool>,
    diagnostics: Vec<Diagnostic>,
}

#[derive(Serialize)]
struct Report<'a> {
    rule: &'a str,
    results: &'a [Verdict],
}

pub(crate) fn run(args: Args, context: &Context) -> Outcome {
    let paths = if args.text.is_empty() {
        files::or_standard(args.inputs)
    } else {
        args.inputs
    };
    let grammar = load_grammar(context, &args.load, &args.grammar, &paths)?;
    let matcher = args.reading.matcher(context, &grammar)?.build()?;
    let mut session = matcher.session();

    let inline = args.text.into_iter().map(|text| Ok(Subject::inline(text)));
    let read = paths
        .iter()
        .map(|path| Subject::read(context, path).map_err(|fault| (files::name(path), fault)));
    let mut results = Vec::new();
    for subject in inline.chain(read) {
        match subject {
            Ok(subject) => {
                context.progress.set(&subject.file.name);
                judge(&mut session, &subject, args.lines, &mut results);
            }
            Err((input, fault)) => results.push(Verdict {
                input,
                line: None,
                matches: None,
                diagnostics: vec![fault],
            }),
        }
    }

    match args.format {
        Format::Json => context.write_json(&Report {
            rule: matcher.start().name(),
            results: &results,
        })?,
        Format::Text => {
            results
                .iter()
                .for_each(|result| context.report(&result.diagnostics));
            context.write(|output| results.iter().try_for_each(|result| result.write(output)))?;
        }
    }
    let all = results
        .iter()
        .try_fold(true, |all, result| Some(all & result.matches?));
    all.map(Into::into).ok_or_else(Failure::reported)
}

fn judge(session: &mut Session<'_>, subject: &Subject, by_line: bool, results: &mut Vec<Verdict>) {
    let mut judge_part = |span: Span, line| {
        let error = session.recognize(&subject.file.bytes[span.range()]).err();
        results.push(Verdict {
            input: subject.file.name.clone(),
            line,
            matches: match &error {
                None => Some(true),
                Some(MatchError::Mismatch(_)) => Some(false),
                Some(_) => None,
            },
            diagnostics: error
                .iter()
                .map(|error| subject.explain(error, span.start))
                .collect(),
        });
    };
    if by_line {
        (1..)
            .zip(subject.lines())
            .for_each(|(line, span)| judge_part(span, Some(line)));
    } else {
        judge_part(Span::new(0, subject.file.bytes.len()), None);
    }
}

impl Verdict {
    fn write(&self, output: &mut impl Write) -> std::io::Result<()> {
        let line = self.line.map(|line| format!(":{line}")).unwrap_or_default();
        let verdict = self.matches.map_or(
            "no verdict",
            |matches| if matches { "match" } else { "no match" },
        );
        writeln!(output, "{}{line}: {verdict}", escape_controls(&self.input))
    }
}
