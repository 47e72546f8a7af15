//! The options with which `cddl validate` and `cddl generate` compile a rule.

use std::path::Path;

use clap::Args;
use normative_abnf::Diagnostic;
use normative_cddl::validate::{LimitError, Limits, Validator};

use super::model::ModelOptions;
use crate::cbor::DataLimits;
use crate::context::Context;
use crate::outcome::Failure;

#[derive(Args)]
pub(super) struct CompileLimits {
    /// Most types and entries that come from expanding generics and groups
    #[arg(long, value_name = "N", help_heading = "Limits", default_value_t = Limits::default().expansion)]
    max_expansion: usize,
    /// Most bytes of compiled regular expressions and computed strings
    #[arg(long, value_name = "N", help_heading = "Limits", default_value_t = Limits::default().constant_size)]
    max_constant_size: usize,
}

#[derive(Args)]
pub(super) struct RuleOptions {
    /// The rule that describes an instance [default: the first]
    #[arg(long, value_name = "NAME")]
    rule: Option<String>,
    /// Accept a value that `.default` names, which RFC 8610 forbids sending
    #[arg(long)]
    allow_default: bool,
    /// Let nothing match where `.feature` gives this name (repeatable)
    #[arg(long, value_name = "NAME")]
    deny_feature: Vec<String>,
    #[command(flatten)]
    model: ModelOptions,
    #[command(flatten)]
    compile: CompileLimits,
    #[command(flatten)]
    pub(super) data: DataLimits,
    /// Most strings decoded inside each other, by `.cbor`, `.json` and the like
    #[arg(long, value_name = "N", help_heading = "Limits", default_value_t = Limits::default().embedding)]
    max_embedding: usize,
    /// Most types and groups being matched at once
    #[arg(long, value_name = "N", help_heading = "Limits", default_value_t = Limits::default().recursion)]
    max_recursion: usize,
    /// Most steps of search in arrays, maps, `.join` and `.printf`, beside 64 for each byte
    #[arg(long, value_name = "N", help_heading = "Limits", default_value_t = Limits::default().search)]
    max_search: u64,
}

impl CompileLimits {
    pub(super) fn limits(&self) -> Limits {
        let mut limits = Limits::default();
        limits.expansion = self.max_expansion;
        limits.constant_size = self.max_constant_size;
        limits
    }
}

impl RuleOptions {
    /// The compiled rule, and the warnings about its model.
    pub(super) fn validator(
        &self,
        context: &Context,
        path: &Path,
    ) -> Result<(Validator, Vec<Diagnostic>), Failure> {
        let model = self.model.read(context, &[path.to_owned()])??;
        let mut limits = self.compile.limits();
        limits.embedding = self.max_embedding;
        limits.recursion = self.max_recursion;
        limits.search = self.max_search;
        limits.data = self.data.options();
        limits.abnf = context.limits;
        let builder = Validator::builder(&model)
            .allow_default(self.allow_default)
            .limits(limits);
        let builder = self
            .rule
            .iter()
            .fold(builder, |builder, rule| builder.rule(rule));
        let builder = self
            .deny_feature
            .iter()
            .fold(builder, |builder, name| builder.deny_feature(name));
        let validator = builder
            .build()
            .map_err(|error| with_options(error.into_diagnostics()))?;
        let warnings = [model.warnings(), validator.warnings()].concat();
        Ok((validator, warnings))
    }
}

/// Adds to each fault of compiling the option that gets past it.
pub(super) fn with_options(diagnostics: Vec<Diagnostic>) -> Vec<Diagnostic> {
    let advise = |diagnostic: Diagnostic| {
        let help = match diagnostic.code() {
            "limit" if diagnostic.message().contains("expansion") => {
                Some("raise the limit with --max-expansion")
            }
            "limit" => Some("raise the limit with --max-constant-size"),
            "unfit-root" => Some("--rule picks the rule to start from"),
            _ => None,
        };
        diagnostic.with_optional_help(help)
    };
    diagnostics.into_iter().map(advise).collect()
}

pub(super) fn past_limit(input: &str, limit: &LimitError) -> Diagnostic {
    let error = Diagnostic::error("limit", format!("{input}: {limit}"));
    let option = match limit {
        LimitError::Embedding(_) => "--max-embedding",
        LimitError::Recursion(_) => "--max-recursion",
        LimitError::Search(_) => "--max-search",
        LimitError::Data(cause) => return error.with_optional_help(crate::cbor::raise(cause)),
        _ => "--max-match-effort, --max-rule-depth or --max-repetition",
    };
    error.with_help(format!("raise the limit with {option}"))
}
