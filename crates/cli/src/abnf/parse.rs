//! `abnf parse`: the parse tree of one input.

use std::path::PathBuf;

use clap::ValueEnum;
use normative_abnf::MatchError;

use super::input::{Subject, load_grammar};
use super::tree;
use crate::context::Context;
use crate::files;
use crate::grammar::{LoadArgs, ReadingArgs};
use crate::outcome::{Outcome, Verdict};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  normative abnf parse @cddl model.cddl
  normative abnf parse uri.abnf --text https://example.com/ --keep scheme,host --format tree")]
pub(crate) struct Args {
    /// An ABNF file, a document that contains ABNF, or a built-in name such as @cddl
    grammar: PathBuf,
    /// The file to parse [default: standard input]
    input: Option<PathBuf>,
    /// Parse this text
    #[arg(
        long,
        value_name = "STRING",
        conflicts_with = "input",
        allow_hyphen_values = true
    )]
    text: Option<String>,
    /// Keep every node: empty matches, and rules of one character
    #[arg(long)]
    full: bool,
    /// Keep only the nodes of these rules, and the root
    #[arg(long, value_name = "RULES", value_delimiter = ',')]
    keep: Option<Vec<String>>,
    /// How to print the tree
    #[arg(long, value_enum, default_value_t)]
    format: TreeFormat,
    #[command(flatten)]
    reading: ReadingArgs,
    #[command(flatten)]
    load: LoadArgs,
}

#[derive(Clone, Copy, Default, ValueEnum)]
enum TreeFormat {
    #[default]
    Json,
    Tree,
}

pub(crate) fn run(args: Args, context: &Context) -> Outcome {
    let paths = if args.text.is_some() {
        Vec::new()
    } else {
        files::or_standard(Vec::from_iter(args.input))
    };
    let grammar = load_grammar(context, &args.load, &args.grammar, &paths)?;
    let builder = args
        .reading
        .matcher(context, &grammar)?
        .keep_empty(args.full);
    let matcher = match args.keep {
        Some(rules) => builder.keep(rules),
        None if args.full => builder.keep_all(),
        None => builder,
    }
    .build()?;
    let subject = match args.text {
        Some(text) => Subject::inline(text),
        None => Subject::read(context, &paths[0])?,
    };
    match (matcher.parse(&subject.file.bytes), args.format) {
        (Ok(tree), TreeFormat::Json) if context.output_is_terminal() => {
            context.write_json(&tree)?
        }
        (Ok(tree), TreeFormat::Json) => context.write(|output| tree::write_json(&tree, output))?,
        (Ok(tree), TreeFormat::Tree) => context.write(|output| tree::draw(tree.root(), output))?,
        (Err(error @ MatchError::Mismatch(_)), _) => {
            context.report_failure(&[subject.explain(&error, 0)]);
            return Ok(Verdict::No);
        }
        (Err(error), _) => return Err(subject.explain(&error, 0).into()),
    }
    Ok(Verdict::Yes)
}
