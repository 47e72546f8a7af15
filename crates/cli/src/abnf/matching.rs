//! `abnf match`: a verdict on each input.

use std::cell::RefCell;
use std::io::Write;
use std::iter;
use std::path::PathBuf;
use std::rc::Rc;

use normative_abnf::{Diagnostic, MatchError, Session, Span, escape_controls};
use serde::{Serialize, Serializer};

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
    #[serde(serialize_with = "stream")]
    results: RefCell<&'a mut dyn Iterator<Item = Verdict>>,
}

/// Each verdict is written as it is reached, so that millions of lines take no more memory than one.
fn stream<S: Serializer>(
    results: &RefCell<&mut dyn Iterator<Item = Verdict>>,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(&mut *results.borrow_mut())
}

/// One input: a whole subject, or a line of it.
struct Part {
    subject: Rc<Subject>,
    span: Span,
    line: Option<usize>,
}

/// The name of a file, and why it could not be read.
type Unread = (String, Diagnostic);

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
    let mut all = Some(true);
    let mut results = inline
        .chain(read)
        .inspect(|subject| {
            subject
                .iter()
                .for_each(|it| context.progress.set(&it.file.name))
        })
        .flat_map(|subject| parts(subject, args.lines))
        .map(|part| judge(&mut session, part))
        .inspect(|result| all = all.zip(result.matches).map(|(all, this)| all && this));

    match args.format {
        Format::Json => context.write_json(&Report {
            rule: matcher.start().name(),
            results: RefCell::new(&mut results),
        })?,
        Format::Text => context.write(|output| {
            results.try_for_each(|result| {
                if !result.diagnostics.is_empty() {
                    context.report(&result.diagnostics);
                }
                result.write(output)
            })
        })?,
    }
    // What a closed pipe has left still counts for the exit status, which needs its reason.
    results
        .filter(|result| !result.diagnostics.is_empty())
        .for_each(|result| context.report(&result.diagnostics));
    all.map(Into::into).ok_or_else(Failure::reported)
}

fn parts(
    subject: Result<Subject, Unread>,
    by_line: bool,
) -> Box<dyn Iterator<Item = Result<Part, Unread>>> {
    let subject = match subject {
        Ok(subject) => Rc::new(subject),
        Err(unread) => return Box::new(iter::once(Err(unread))),
    };
    if !by_line {
        let (span, line) = (Span::new(0, subject.file.bytes.len()), None);
        return Box::new(iter::once(Ok(Part {
            subject,
            span,
            line,
        })));
    }
    Box::new((1..).scan(0, move |start, line| {
        let span;
        (span, *start) = subject.line_at(*start)?;
        let (subject, line) = (subject.clone(), Some(line));
        Some(Ok(Part {
            subject,
            span,
            line,
        }))
    }))
}

fn judge(session: &mut Session<'_>, part: Result<Part, Unread>) -> Verdict {
    let Part {
        subject,
        span,
        line,
    } = match part {
        Ok(part) => part,
        Err((input, fault)) => {
            return Verdict {
                input,
                line: None,
                matches: None,
                diagnostics: vec![fault],
            };
        }
    };
    let error = session.recognize(&subject.file.bytes[span.range()]).err();
    Verdict {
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
