//! The ABNF in a document: RFC text, RFCXML or Markdown.
//!
//! The result is a [`Source`] that loads as a grammar, and whose messages point into the document.
//! Whatever was skipped, chosen or changed on the way has a note.
//!
//! ```
//! use normative_abnf::{Grammar, Source};
//! use normative_analysis::extract::{Options, extract};
//!
//! let document = Source::new("draft.md", "# Sizes\n\n~~~ abnf\nsize = 1*DIGIT\n~~~\n");
//! let extraction = extract(&document, &Options::default())?;
//! assert_eq!(extraction.grammar.text(), "size = 1*DIGIT\n");
//! assert_eq!(extraction.grammar.position(0).line, 4);
//! assert!(Grammar::load(&extraction.grammar)?.rule("size").is_some());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod block;
mod budget;
mod candidate;
mod choose;
mod emit;
mod entities;
mod evidence;
mod extent;
mod gather;
mod head;
mod kind;
mod lexeme;
mod mapped;
mod markdown;
mod notes;
mod rename;
mod respell;
mod scan;
mod sift;
mod text;
mod unfold;
mod words;
mod xml;

use normative_abnf::{Diagnostic, Source, suggest};
use serde::Serialize;

use self::block::{Block, Label};
use self::budget::Budget;
use self::candidate::Candidate;
use self::choose::Choice;
pub use self::kind::DocumentKind;
use self::rename::NewNames;

/// What to extract.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Takes only the blocks with these names, anchors, titles or section numbers. Empty means all.
    pub blocks: Vec<String>,
    /// The most bytes that XML entities and `#` lists may add. The default is 1,000,000.
    pub max_expansion: usize,
    /// The most rules, and things that look like one. The default is 100,000.
    pub max_rules: usize,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            blocks: Vec::new(),
            max_expansion: 1_000_000,
            max_rules: 100_000,
        }
    }
}

/// A document's grammar.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Extraction {
    /// The rules, with their comments and layout.
    pub grammar: Source,
    /// In document order: notes on what was skipped, chosen or changed, and warnings where the
    /// grammar is incomplete.
    pub notes: Vec<Diagnostic>,
    /// The blocks that have rules.
    pub blocks: Vec<BlockSummary>,
}

/// A code block, or a section of a text, that has rules.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct BlockSummary {
    /// What selects it in [`Options::blocks`], the most specific first.
    pub names: Vec<String>,
    /// Its caption, or its section's title; this selects it too.
    pub title: String,
    /// The line of its first rule.
    pub line: usize,
    /// The names that it defines.
    pub rules: Vec<String>,
    /// Whether it is a collected grammar, whose versions of rules are preferred.
    pub collected: bool,
}

/// Extracts the rules of `document`. A plain grammar counts as a document of one block.
///
/// # Errors
///
/// The document has no rules (code `no-abnf`) or no such block, is malformed XML or a web page,
/// or passes a limit (code `limit`).
pub fn extract(document: &Source, options: &Options) -> Result<Extraction, Diagnostic> {
    let mut budget = Budget::new(options);
    let mut blocks = select(read(document, &mut budget)?, &options.blocks, document)?;
    let folded: Vec<_> = blocks.iter_mut().map(unfold::unfold).collect();
    let mut notes = Vec::new();
    let candidates = gather::gather(&blocks, document, &mut budget, &mut notes)?;
    let mut kept = sift::sift(&candidates, &blocks).into_iter();
    let (rules, skipped): (Vec<_>, Vec<_>) = candidates
        .into_iter()
        .partition(|_| kept.next() == Some(true));
    let mut choice = Choice::new(&rules, &blocks);
    let names = NewNames::new(&mut choice);
    let headers = rules
        .chunk_by(|a, b| a.block == b.block)
        .filter_map(|rules| folded[rules[0].block]);
    notes.extend(headers.map(|header| notes::unfolded(document, header)));
    notes.extend(notes::look_alikes(&skipped, document));
    notes.extend(notes::on_rules(&choice, document));
    notes.sort_by_key(|note| note.labels().first().map(|label| label.span().start));
    if rules.is_empty() {
        return Err(notes::nothing_found(document, notes));
    }
    let summary = |rules: &[Candidate]| BlockSummary {
        names: blocks[rules[0].block].names.clone(),
        title: blocks[rules[0].block].title().to_owned(),
        line: document.position(rules[0].draft.place.start).line,
        rules: rules.iter().map(|rule| rule.name().to_owned()).collect(),
        collected: choice.collected[rules[0].block],
    };
    let blocks = rules
        .chunk_by(|a, b| a.block == b.block)
        .map(summary)
        .collect();
    Ok(Extraction {
        grammar: emit::emit(&choice, &names, document),
        notes,
        blocks,
    })
}

fn read(document: &Source, budget: &mut Budget) -> Result<Vec<Block>, Diagnostic> {
    match DocumentKind::detect(document) {
        Some(DocumentKind::Text) => Ok(text::blocks(document.text())),
        Some(DocumentKind::Markdown) => Ok(markdown::blocks(document.text())),
        Some(DocumentKind::Xml) => xml::blocks(document, budget),
        Some(DocumentKind::Html) => Err(Diagnostic::error(
            "html",
            format!("{} is a web page", document.name()),
        )
        .with_help("use the document's text, XML or Markdown form")),
        None => {
            let mut block = Block {
                label: Label::Abnf,
                ..Block::default()
            };
            let text = document.text().trim_start_matches('\u{FEFF}');
            block.text.push(text, document.text().len() - text.len());
            Ok(vec![block])
        }
    }
}

fn select(
    mut blocks: Vec<Block>,
    names: &[String],
    document: &Source,
) -> Result<Vec<Block>, Diagnostic> {
    if let Some(missing) = names
        .iter()
        .find(|name| !blocks.iter().any(|block| block.answers_to(name)))
    {
        let with_rules = blocks
            .iter()
            .filter(|block| block.label == Label::Abnf || block.text.text().contains(" = "));
        let offered: Vec<&str> = with_rules
            .flat_map(|block| &block.names)
            .map(String::as_str)
            .collect();
        let guess = suggest::closest(missing, offered.iter().copied())
            .map(|name| format!("did you mean `{name}`?"));
        let error = Diagnostic::error(
            "no-block",
            format!("{} has no block named `{missing}`", document.name()),
        );
        return Err(error.with_optional_help(guess));
    }
    if !names.is_empty() {
        blocks.retain(|block| names.iter().any(|name| block.answers_to(name)));
        // Asking for the one block of a name overrules the language that it is marked with.
        if let [
            Block {
                label: label @ Label::Other(_),
                ..
            },
        ] = &mut blocks[..]
        {
            *label = Label::Abnf;
        }
    }
    Ok(blocks)
}
