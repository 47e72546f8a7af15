//! `abnf rules`: the rules that a grammar defines or extends.

use std::io::Write;
use std::path::PathBuf;

use normative_abnf::Rule;
use serde::Serialize;

use crate::context::{Context, Format};
use crate::grammar::LoadArgs;
use crate::outcome::{Outcome, Verdict};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  normative abnf rules @cddl")]
pub(crate) struct Args {
    /// An ABNF file, a document that contains ABNF, or a built-in name such as @cddl
    grammar: PathBuf,
    /// List the built-in core rules too
    #[arg(long)]
    core: bool,
    /// Text has the names; JSON has places and definitions too
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    load: LoadArgs,
}

#[derive(Serialize)]
struct Listed<'g> {
    name: &'g str,
    file: &'g str,
    line: usize,
    definition: String,
}

pub(crate) fn run(args: Args, context: &Context) -> Outcome {
    let grammar = args.load.load(context, &args.grammar)?;
    let mut rules = grammar
        .rules()
        .filter(|rule| args.core || rule.is_written());
    match args.format {
        Format::Text => context
            .write(|output| rules.try_for_each(|rule| writeln!(output, "{}", rule.name())))?,
        Format::Json => context.write_json(&rules.filter_map(listed).collect::<Vec<_>>())?,
    }
    Ok(Verdict::Yes)
}

fn listed(rule: &Rule) -> Option<Listed<'_>> {
    let (source, definition) = rule.parts().next()?;
    let line = source.position(definition.span.start).line;
    Some(Listed {
        name: rule.name(),
        file: source.name(),
        line,
        definition: rule.to_string(),
    })
}
