//! The options with which every `cddl` command reads a model.

use std::env;
use std::path::{Path, PathBuf};

use clap::Args;
use normative_abnf::{Diagnostic, Source, Span};
use normative_cddl::{Loader, Model, ModelError, ModelLimits, Parser, SearchPath};

use crate::context::Context;
use crate::files::{self, InputFile};
use crate::grammar::LoadArgs;
use crate::outcome::{Failure, Outcome, Verdict};

/// Extensions that give away a file passed in the wrong place.
const OTHER_FILES: &[(&[&str], &str)] = &[
    (
        &["cbor", "json", "jsonl", "diag", "edn", "hex"],
        "an instance; the model comes first",
    ),
    (
        &["abnf"],
        "an ABNF grammar; pass that with --grammar, or use `normative abnf`",
    ),
    (
        &["xml", "md", "html"],
        "a document; put its CDDL in a file of its own",
    ),
];

/// How the text of a model is read.
#[derive(Args)]
pub(crate) struct SyntaxOptions {
    /// Parse with this grammar: an ABNF file, a document, @cddl-rfc8610 or @cddl-draft-02
    #[arg(long, value_name = "GRAMMAR")]
    grammar: Option<PathBuf>,
    #[command(flatten)]
    load: LoadArgs,
    /// Allow only what the grammar does: no tabs, byte-order mark, UTF-16 or unended comment
    #[arg(long)]
    strict: bool,
    /// Most bytes in one file of a model
    #[arg(long, value_name = "N", help_heading = "Limits", default_value_t = ModelLimits::default().size)]
    max_model_size: usize,
    /// Most nested brackets in a model
    #[arg(long, value_name = "N", help_heading = "Limits", default_value_t = ModelLimits::default().nesting)]
    max_model_nesting: usize,
    /// Most characters of a number in a model
    #[arg(long, value_name = "N", help_heading = "Limits", default_value_t = ModelLimits::default().digits)]
    max_model_digits: usize,
    /// Most nodes in the parse tree of one model file
    #[arg(long, value_name = "N", help_heading = "Limits", default_value_t = ModelLimits::default().nodes)]
    max_model_nodes: usize,
    /// Most generic parameters of one rule
    #[arg(long, value_name = "N", help_heading = "Limits", default_value_t = ModelLimits::default().parameters)]
    max_model_parameters: usize,
}

/// How a model and its modules are read.
#[derive(Args)]
pub(crate) struct ModelOptions {
    #[command(flatten)]
    pub(crate) syntax: SyntaxOptions,
    /// Look for modules in this folder too, before those of CDDL_INCLUDE_PATH (repeatable)
    #[arg(short = 'I', long, value_name = "DIR")]
    include_dir: Vec<PathBuf>,
    /// Most rules that module directives bring in
    #[arg(long, value_name = "N", help_heading = "Limits", default_value_t = ModelLimits::default().module_rules)]
    max_module_rules: usize,
}

/// A result, or what is wrong with the model that it would have come from.
pub(crate) type Reading<T> = Result<T, Vec<Diagnostic>>;

impl SyntaxOptions {
    pub(crate) fn parser(&self, context: &Context) -> Result<Parser, Failure> {
        let parser = match &self.grammar {
            None if self.load.others(context)?.is_empty() => Parser::new(),
            grammar => {
                let grammar = grammar.as_deref().unwrap_or(Path::new("@cddl"));
                Parser::with_grammar(&self.load.load(context, grammar)?)?
            }
        };
        Ok(parser.strict(self.strict).limits(self.limits(context)))
    }

    fn limits(&self, context: &Context) -> ModelLimits {
        let mut limits = ModelLimits::default();
        limits.size = self.max_model_size;
        limits.nodes = self.max_model_nodes;
        limits.nesting = self.max_model_nesting;
        limits.digits = self.max_model_digits;
        limits.parameters = self.max_model_parameters;
        limits.matching = context.limits;
        limits
    }

    /// Reads files and gives their texts to `work`.
    pub(crate) fn read<T>(
        &self,
        context: &Context,
        paths: &[PathBuf],
        work: impl FnOnce(&[Source]) -> Result<T, ModelError>,
    ) -> Result<Reading<T>, Failure> {
        let files: Vec<InputFile> = paths
            .iter()
            .map(|path| context.read(path))
            .collect::<Result<_, _>>()?;
        let sources: Result<Vec<Source>, _> = files
            .into_iter()
            .map(|file| decode(file, self.strict))
            .collect();
        let result = sources
            .map_err(ModelError::from)
            .and_then(|sources| work(&sources));
        Ok(result.map_err(|error| explain_wrong_file(error.into_diagnostics())))
    }
}

impl ModelOptions {
    pub(crate) fn loader(&self, context: &Context) -> Result<Loader, Failure> {
        let mut limits = self.syntax.limits(context);
        limits.module_rules = self.max_module_rules;
        let listed = env::var_os("CDDL_INCLUDE_PATH").unwrap_or_default();
        let listed = env::split_paths(&listed).filter(|folder| !folder.as_os_str().is_empty());
        let search = SearchPath::new(self.include_dir.iter().cloned().chain(listed));
        let (strict, max_size) = (self.syntax.strict, context.input_limit());
        let finder = move |name: &str, importer: &Source| {
            let path = search
                .locate(name, importer)
                .map_err(|reason| reason + "; add a folder with -I")?;
            let source = files::read(&path, max_size).and_then(|file| decode(file, strict));
            source.map_err(|error| error.to_string())
        };
        Ok(Loader::new()
            .parser(self.syntax.parser(context)?.limits(limits))
            .modules(finder))
    }

    /// The model that the files make together. Its warnings are left to the caller.
    pub(crate) fn read(
        &self,
        context: &Context,
        paths: &[PathBuf],
    ) -> Result<Reading<Model>, Failure> {
        let loader = self.loader(context)?;
        self.syntax
            .read(context, paths, |sources| loader.load(sources))
    }
}

/// Reports the errors of a model that is itself under test.
pub(crate) fn reject(context: &Context, diagnostics: Vec<Diagnostic>) -> Outcome {
    if diagnostics
        .iter()
        .any(|diagnostic| diagnostic.code() == "limit")
    {
        return Err(diagnostics.into());
    }
    context.report_failure(&diagnostics);
    Ok(Verdict::No)
}

fn decode(file: InputFile, strict: bool) -> Result<Source, Diagnostic> {
    let original = strict.then(|| file.bytes.clone());
    let source = Source::decode(file.name, file.bytes)?;
    match original.filter(|bytes| bytes != source.text().as_bytes()) {
        None => Ok(source),
        Some(bytes) => {
            let fault = if bytes.starts_with(b"\xEF\xBB\xBF") {
                "has a byte-order mark"
            } else {
                "is in UTF-16"
            };
            Err(Diagnostic::error(
                "encoding",
                format!("the file {fault}, which the grammar does not allow"),
            )
            .at(&source, Span::at(0), "")
            .with_help("save it as plain UTF-8, or leave out --strict"))
        }
    }
}

/// For a file that is not meant as CDDL at all, one message says more than many.
fn explain_wrong_file(mut diagnostics: Vec<Diagnostic>) -> Vec<Diagnostic> {
    let blame = |diagnostic: &Diagnostic| {
        let name = diagnostic.labels().first()?.source().name();
        let extension = Path::new(name).extension()?.to_str()?.to_ascii_lowercase();
        let (_, kind) = OTHER_FILES
            .iter()
            .find(|(extensions, _)| extensions.contains(&&*extension))?;
        let is_unreadable = ["syntax", "encoding"].contains(&diagnostic.code());
        is_unreadable
            .then(|| format!("{name} is read as a CDDL model, but by its name it is {kind}"))
    };
    match diagnostics
        .iter()
        .enumerate()
        .find_map(|(index, it)| Some((index, blame(it)?)))
    {
        Some((index, note)) => vec![diagnostics.swap_remove(index).with_note(note)],
        None => diagnostics,
    }
}
