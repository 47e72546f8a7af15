//! The GRAMMAR argument: a file or a built-in name, and the options that go with it.

use std::path::{Path, PathBuf};

use clap::Args;
use normative_abnf::{Diagnostic, Grammar, MatcherBuilder, Reading, Source};

use crate::context::Context;
use crate::document::{self, DocumentArgs};
use crate::files;
use crate::outcome::Failure;

const BUILT_IN: &[(&str, &str)] = &[
    ("@cddl", normative_grammars::CDDL),
    ("@cddl-rfc8610", normative_grammars::CDDL_RFC8610),
    ("@cddl-draft-02", normative_grammars::CDDL_DRAFT_02),
    ("@edn", normative_grammars::EDN),
];

/// How grammars are loaded.
#[derive(Args, Default)]
pub(crate) struct LoadArgs {
    /// Take undefined and prose rules, and `=/` additions, from this grammar too (repeatable)
    #[arg(long, value_name = "GRAMMAR")]
    with: Vec<PathBuf>,
    #[command(flatten)]
    document: DocumentArgs,
}

impl LoadArgs {
    /// The ABNF text that a GRAMMAR argument names. Every command gets its grammars through here.
    pub(crate) fn source(&self, context: &Context, grammar: &Path) -> Result<Source, Failure> {
        source(context, grammar, &self.document)
    }

    /// The texts of the `--with` grammars.
    pub(crate) fn others(&self, context: &Context) -> Result<Vec<Source>, Failure> {
        self.with
            .iter()
            .map(|other| source(context, other, &self.document.picking(&[])))
            .collect()
    }

    pub(crate) fn load(&self, context: &Context, grammar: &Path) -> Result<Grammar, Failure> {
        Ok(Grammar::load_with(
            &self.source(context, grammar)?,
            &self.others(context)?,
        )?)
    }
}

/// The ABNF text of a file, a document, one block of a document or a built-in grammar.
pub(crate) fn source(
    context: &Context,
    grammar: &Path,
    document: &DocumentArgs,
) -> Result<Source, Failure> {
    let Some((file, block)) = file_and_block(grammar) else {
        return Ok(document.grammar(context, read(context, grammar, document)?)?);
    };
    let rules = document
        .picking(&[block])
        .grammar(context, read(context, file, document)?)?;
    Ok(rules.with_name(files::name(grammar)))
}

/// `FILE#NAME` names one block of a document, unless a file has that whole name.
pub(crate) fn file_and_block(argument: &Path) -> Option<(&Path, &str)> {
    let (file, block) = argument.to_str()?.rsplit_once('#')?;
    let file = Path::new(file);
    (!argument.exists() && file.is_file()).then_some((file, block))
}

/// The whole text of a file or a built-in grammar.
pub(crate) fn read(
    context: &Context,
    grammar: &Path,
    args: &DocumentArgs,
) -> Result<Source, Failure> {
    match grammar.to_str().filter(|name| name.starts_with('@')) {
        Some(name) => match BUILT_IN.iter().find(|(built_in, _)| *built_in == name) {
            Some((_, text)) => Ok(Source::new(name, *text)),
            None if grammar.exists() => Ok(document::read(context, grammar, args)?),
            None => Err(no_such_built_in(name).into()),
        },
        None => Ok(document::read(context, grammar, args)?),
    }
}

fn no_such_built_in(name: &str) -> Diagnostic {
    let names: Vec<&str> = BUILT_IN.iter().map(|(name, _)| *name).collect();
    Diagnostic::error("usage", format!("there is no built-in grammar {name}"))
        .with_help(format!("the built-in grammars are {}", names.join(", ")))
}

/// How a grammar is run on input.
#[derive(Args)]
pub(crate) struct ReadingArgs {
    /// The start rule [default: the first rule]
    #[arg(long, value_name = "NAME")]
    pub(crate) rule: Option<String>,
    /// Read the grammar as a parsing expression grammar: no backtracking into a finished choice
    #[arg(long)]
    pub(crate) peg: bool,
    /// Make these rules commit to their PEG match
    #[arg(long, value_name = "RULES", value_delimiter = ',')]
    pub(crate) token: Vec<String>,
    /// Match octets, not the characters of UTF-8 text
    #[arg(long)]
    pub(crate) bytes: bool,
}

impl ReadingArgs {
    pub(crate) fn matcher(
        &self,
        context: &Context,
        grammar: &Grammar,
    ) -> Result<MatcherBuilder, Failure> {
        Ok(grammar
            .matcher(grammar.start_rule(self.rule.as_deref())?.name())
            .reading(if self.peg {
                Reading::Peg
            } else {
                Reading::Abnf
            })
            .tokens(&self.token)
            .octets(self.bytes)
            .limits(context.limits))
    }
}
