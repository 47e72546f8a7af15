//! `abnf diagram`: railroad diagrams.

use std::io::Write;
use std::path::PathBuf;

use clap::ValueEnum;
use normative_abnf::{Diagnostic, Grammar, Rule, suggest};
use normative_analysis::diagram::{Page, Railroad};

use crate::context::Context;
use crate::grammar::{LoadArgs, start_rule};
use crate::outcome::{Outcome, Verdict};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  normative abnf diagram @cddl -o cddl.html
  normative abnf diagram uri.abnf --rule authority --format svg -o authority.svg")]
pub(crate) struct Args {
    /// An ABNF file, a document that contains ABNF, or a built-in name such as @cddl
    grammar: PathBuf,
    /// Draw only this rule and, on a page, the rules that it reaches
    #[arg(long, value_name = "NAME")]
    rule: Option<String>,
    /// The page's heading [default: the grammar's file name]
    #[arg(long)]
    title: Option<String>,
    /// What to make
    #[arg(long, value_enum, default_value_t)]
    format: Picture,
    #[command(flatten)]
    load: LoadArgs,
}

#[derive(Clone, Copy, Default, ValueEnum)]
enum Picture {
    /// A self-contained page
    #[default]
    Html,
    /// An image of the start rule
    Svg,
}

pub(crate) fn run(args: Args, context: &Context) -> Outcome {
    let grammar = args.load.load(context, &args.grammar)?;
    let start = find(&grammar, start_rule(&grammar, args.rule.as_deref())?)?;
    let file_name = args
        .grammar
        .file_name()
        .unwrap_or_default()
        .to_string_lossy();
    let page = Page::new(
        &grammar,
        args.title.as_deref().unwrap_or(if file_name == "-" {
            start.name()
        } else {
            &file_name
        }),
    );
    let markup = match (args.format, args.rule.is_some()) {
        (Picture::Svg, _) => Railroad::new(start).standalone().svg(),
        (Picture::Html, true) => page.starting_at(start).html(),
        (Picture::Html, false) => page.html(),
    };
    context.write(|output| output.write_all(markup.as_bytes()))?;
    Ok(Verdict::Yes)
}

fn find<'g>(grammar: &'g Grammar, name: &str) -> Result<&'g Rule, Diagnostic> {
    grammar.rule(name).ok_or_else(|| {
        let guess = suggest::closest(name, grammar.rules().map(Rule::name));
        Diagnostic::error(
            "undefined-rule",
            format!("{} has no rule `{name}`", grammar.source().name()),
        )
        .with_optional_help(guess.map(|guess| format!("did you mean `{guess}`?")))
    })
}
