//! Documents in the place of a grammar.

use std::path::Path;

use clap::Args;
use encoding_rs::Encoding;
use normative_abnf::{Diagnostic, Severity, Source, Span};
use normative_analysis::extract::{DocumentKind, Extraction, Options, extract};

use crate::context::Context;
use crate::files::SizeLimit;

/// The most warnings on a document that a command other than `abnf extract` prints.
const WARNINGS: usize = 5;

const MAX_DOCUMENT_SIZE: usize = 32 << 20;
const MAX_GRAMMAR_SIZE: usize = 1 << 20;

/// How rules are taken from a document.
#[derive(Args, Default)]
pub(crate) struct DocumentArgs {
    /// Take from a document only the block with this name, anchor, title or section number (repeatable)
    #[arg(long, value_name = "NAME")]
    block: Vec<String>,
    /// Most bytes in a grammar, plain or extracted [default: 1048576]
    #[arg(long, value_name = "N", help_heading = "Limits")]
    max_grammar_size: Option<usize>,
    /// Most bytes in a document [default: 33554432]
    #[arg(long, value_name = "N", help_heading = "Limits")]
    max_document_size: Option<usize>,
    /// Most bytes that XML entities and `#` lists may add to a document [default: 1000000]
    #[arg(long, value_name = "N", help_heading = "Limits")]
    max_document_expansion: Option<usize>,
    /// Most rules in a document, counting what only looks like one [default: 100000]
    #[arg(long, value_name = "N", help_heading = "Limits")]
    max_document_rules: Option<usize>,
}

impl DocumentArgs {
    /// The same limits, with other blocks in place of those of `--block`.
    pub(crate) fn picking(&self, blocks: &[&str]) -> Self {
        Self {
            block: blocks.iter().map(|&name| name.to_owned()).collect(),
            ..*self
        }
    }

    pub(crate) fn extract(&self, document: &Source) -> Result<Extraction, Diagnostic> {
        let mut options = Options::default();
        options.blocks.clone_from(&self.block);
        options.max_expansion = self.max_document_expansion.unwrap_or(options.max_expansion);
        options.max_rules = self.max_document_rules.unwrap_or(options.max_rules);
        extract(document, &options).map_err(|fault| match fault.code() {
            "no-block" => fault.with_help("`normative abnf extract --list` shows the blocks"),
            _ => fault,
        })
    }

    /// A file is read before it is known to be a document or a grammar, so the larger limit holds.
    fn file_limit(&self) -> SizeLimit {
        let document = self.max_document_size.unwrap_or(MAX_DOCUMENT_SIZE);
        match self.grammar_limit() {
            grammar if grammar.0 > document => grammar,
            _ => SizeLimit(document, "--max-document-size"),
        }
    }

    fn grammar_limit(&self) -> SizeLimit {
        SizeLimit(
            self.max_grammar_size.unwrap_or(MAX_GRAMMAR_SIZE),
            "--max-grammar-size",
        )
    }

    /// The rules of `source` if it is a document, and otherwise `source` itself.
    pub(crate) fn grammar(&self, context: &Context, source: Source) -> Result<Source, Diagnostic> {
        let (grammar, limit) = (self.rules(context, source)?, self.grammar_limit());
        if grammar.text().len() > limit.0 {
            return Err(limit.passed_by(&format!("the grammar in {}", grammar.name())));
        }
        Ok(grammar)
    }

    fn rules(&self, context: &Context, source: Source) -> Result<Source, Diagnostic> {
        if DocumentKind::detect(&source).is_none() {
            if !self.block.is_empty() {
                let message = format!(
                    "{} is a plain grammar, without blocks; all of it is used",
                    source.name()
                );
                context.report(&[Diagnostic::warning("no-block", message)]);
            }
            return Ok(source);
        }
        let extraction = self.extract(&source)?;
        let warnings = extraction
            .notes
            .iter()
            .filter(|note| note.severity() > Severity::Note);
        let shown: Vec<Diagnostic> = warnings
            .take(WARNINGS)
            .cloned()
            .chain(summary(&extraction))
            .collect();
        context.report(&shown);
        Ok(extraction.grammar)
    }
}

/// Reads a grammar or a document. A document need not be Unicode: XML may declare its encoding,
/// and some older RFCs have stray bytes in their authors' names, which no rule can depend on.
pub(crate) fn read(
    context: &Context,
    path: &Path,
    args: &DocumentArgs,
) -> Result<Source, Diagnostic> {
    let file = context.read_within(path, Some(args.file_limit()))?;
    if file.bytes.contains(&0) || std::str::from_utf8(&file.bytes).is_ok() {
        return Source::decode(file.name, file.bytes);
    }
    let encoding = declared_encoding(&file.bytes).unwrap_or(encoding_rs::UTF_8);
    let (text, _, has_faults) = encoding.decode(&file.bytes);
    let source = Source::new(&file.name, text);
    if DocumentKind::detect(&source).is_none() {
        return Source::decode(file.name, file.bytes);
    }
    if let Some(offset) = source
        .text()
        .find(char::REPLACEMENT_CHARACTER)
        .filter(|_| has_faults)
    {
        let message = format!(
            "the document is not valid {}; the faulty bytes are read as U+FFFD",
            encoding.name()
        );
        let warning =
            Diagnostic::warning("encoding", message).at(&source, Span::at(offset), "the first");
        context.report(&[warning.with_help("it may be in a legacy code page; save it as UTF-8")]);
    }
    Ok(source)
}

fn declared_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let declaration = bytes
        .strip_prefix(b"<?xml")?
        .split(|&byte| byte == b'>')
        .next()?;
    let (_, value) = std::str::from_utf8(declaration)
        .ok()?
        .split_once("encoding")?;
    Encoding::for_label(value.split(['"', '\'']).nth(1)?.as_bytes())
}

/// One note in place of the many that `abnf extract` prints.
fn summary(extraction: &Extraction) -> Option<Diagnostic> {
    let has = |code: &str| extraction.notes.iter().any(|note| note.code() == code);
    let collected = extraction.blocks.iter().any(|block| block.collected);
    let warnings = extraction
        .notes
        .iter()
        .filter(|note| note.severity() > Severity::Note)
        .count();
    let deeds = [
        (
            has("version") && collected,
            "preferred the collected grammar where a rule has several versions",
        ),
        (
            has("version") && !collected,
            "chose among several versions of a rule",
        ),
        (has("list"), "expanded `#` lists"),
        (
            has("respelled") || has("layout"),
            "mended notation or layout",
        ),
        (has("look-alike"), "skipped text that only looks like rules"),
        (warnings > WARNINGS, "has more warnings"),
    ];
    let done: Vec<&str> = deeds
        .into_iter()
        .filter_map(|(done, deed)| done.then_some(deed))
        .collect();
    let message = format!(
        "extraction from {} {} (details: `normative abnf extract`)",
        extraction.grammar.name(),
        done.join("; ")
    );
    (!done.is_empty()).then(|| Diagnostic::note("extracted", message))
}
