//! `abnf extract`: a document's ABNF.

use std::io::{self, Write};
use std::path::PathBuf;

use normative_abnf::{Diagnostic, Severity, escape_controls};
use normative_analysis::extract::BlockSummary;
use serde::Serialize;

use crate::context::{Context, Format};
use crate::document::DocumentArgs;
use crate::grammar;
use crate::outcome::{Outcome, Verdict};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  normative abnf extract rfc3986.txt -o uri.abnf
  normative abnf extract draft.xml --list
  normative abnf extract draft.xml --block complete.abnf")]
pub(crate) struct Args {
    /// RFC text, RFCXML or Markdown
    #[arg(default_value = "-")]
    document: PathBuf,
    /// List the blocks that have rules, under the names that --block takes
    #[arg(long)]
    list: bool,
    /// Print warnings only, not the notes on what was skipped, chosen or changed
    #[arg(short, long)]
    quiet: bool,
    /// JSON has the grammar, the blocks and the notes
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    selection: DocumentArgs,
}

#[derive(Serialize)]
struct Report<'a> {
    grammar: &'a str,
    blocks: &'a [BlockSummary],
    diagnostics: &'a [Diagnostic],
}

pub(crate) fn run(args: Args, context: &Context) -> Outcome {
    let (path, selection) = match grammar::file_and_block(&args.document) {
        Some((file, block)) => (file, args.selection.picking(&[block])),
        None => (args.document.as_path(), args.selection),
    };
    let document = grammar::read(context, path, &selection)?;
    let mut extraction = match selection.extract(&document) {
        Err(fault) if matches!(fault.code(), "no-abnf" | "xml") => {
            context.report_failure(&[fault]);
            return Ok(Verdict::No);
        }
        other => other?,
    };
    extraction
        .notes
        .retain(|note| !args.quiet || note.severity() > Severity::Note);
    let (grammar, blocks) = (extraction.grammar.text(), &extraction.blocks);
    match args.format {
        Format::Json => context.write_json(&Report {
            grammar,
            blocks,
            diagnostics: &extraction.notes,
        })?,
        Format::Text if args.list => context.write(|output| list(blocks, output))?,
        Format::Text => {
            context.report(&extraction.notes);
            context.write(|output| output.write_all(grammar.as_bytes()))?;
        }
    }
    Ok(Verdict::Yes)
}

fn list(blocks: &[BlockSummary], output: &mut impl Write) -> io::Result<()> {
    fn name(block: &BlockSummary) -> &str {
        block.names.first().map_or("", String::as_str)
    }
    let width = blocks
        .iter()
        .map(|block| name(block).chars().count())
        .fold("NAME".len(), usize::max);
    writeln!(output, " LINE  RULES  {:width$}  TITLE", "NAME")?;
    for block in blocks {
        let collected = if block.collected { " (collected)" } else { "" };
        let row = format!(
            "{:5}  {:5}  {:width$}  {}{collected}",
            block.line,
            block.rules.len(),
            name(block),
            block.title
        );
        writeln!(output, "{}", escape_controls(row.trim_end()))?;
    }
    Ok(())
}
