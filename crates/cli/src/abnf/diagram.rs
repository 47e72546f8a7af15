//! `abnf diagram`: railroad diagrams.

use std::io::Write;
use std::path::PathBuf;

use clap::ValueEnum;
use normative_analysis::diagram::{Page, Railroad};
use serde::Serialize;

use crate::context::Context;
use crate::grammar::LoadArgs;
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
    /// The name and the image of each rule of the page
    Json,
}

#[derive(Serialize)]
struct Report<'a> {
    rules: Vec<Image<'a>>,
}

#[derive(Serialize)]
struct Image<'a> {
    name: &'a str,
    svg: String,
}

pub(crate) fn run(args: Args, context: &Context) -> Outcome {
    let grammar = args.load.load(context, &args.grammar)?;
    let start = grammar.start_rule(args.rule.as_deref())?;
    let file_name = args
        .grammar
        .file_name()
        .unwrap_or_default()
        .to_string_lossy();
    let mut page = Page::new(
        &grammar,
        args.title.as_deref().unwrap_or(if file_name == "-" {
            start.name()
        } else {
            &file_name
        }),
    );
    if args.rule.is_some() {
        page = page.starting_at(start);
    }
    let image = |rule| Railroad::new(rule).standalone().svg();
    match args.format {
        Picture::Html => context.write(|output| output.write_all(page.html().as_bytes()))?,
        Picture::Svg => context.write(|output| output.write_all(image(start).as_bytes()))?,
        Picture::Json => {
            let rules = page.rules().map(|rule| Image {
                name: rule.name(),
                svg: image(rule),
            });
            context.write_json(&Report {
                rules: rules.collect(),
            })?;
        }
    }
    Ok(Verdict::Yes)
}
