//! Choosing a rule and settings, and compiling.

use std::sync::Arc;

use normative_abnf::Diagnostic;
use normative_abnf::suggest::closest;

use super::compile::{Compiled, Settings, UNKNOWN_CONTROL, compile};
use super::{Limits, Validator};
use crate::{Definition, Model, ModelError};

/// The settings of a [`Validator`] that is yet to be compiled.
#[derive(Debug, Clone)]
#[must_use]
pub struct ValidatorBuilder<'m> {
    model: &'m Model,
    rule: Option<String>,
    settings: Settings,
}

impl<'m> ValidatorBuilder<'m> {
    pub(super) fn new(model: &'m Model) -> Self {
        Self {
            model,
            rule: None,
            settings: Settings::default(),
        }
    }

    /// Matches instances against this rule instead of the first.
    pub fn rule(mut self, name: impl Into<String>) -> Self {
        self.rule = Some(name.into());
        self
    }

    /// Lets `.default` accept the default value, which RFC 8610 forbids.
    pub fn allow_default(mut self, allow: bool) -> Self {
        self.settings.allow_default = allow;
        self
    }

    /// Makes every type that `.feature` marks with this name match nothing.
    pub fn deny_feature(mut self, name: impl Into<String>) -> Self {
        self.settings.denied_features.push(name.into());
        self
    }

    /// Replaces the default limits.
    pub fn limits(mut self, limits: Limits) -> Self {
        self.settings.limits = limits;
        self
    }

    /// Compiles the rule and all that it uses.
    ///
    /// # Errors
    ///
    /// The rule is unknown, generic or a group; it uses a type that has no meaning, such as a bad
    /// regular expression; or compiling it passes a limit.
    pub fn build(self) -> Result<Validator, ModelError> {
        let definition = self.definition()?;
        let name = definition.name();
        if definition.arity() > 0 {
            return Err(unfit(definition, "is generic", &format!("{name}<...>")).into());
        }
        let Compiled {
            program,
            roots,
            mut warnings,
        } = compile(self.model, [definition].into_iter(), &self.settings)?;
        if program.group(roots[0]).is_some() {
            return Err(unfit(
                definition,
                "is a group",
                &format!("{{{name}}}` or `root = [{name}]"),
            )
            .into());
        }
        for denied in self
            .settings
            .denied_features
            .iter()
            .filter(|name| !program.features.contains(name))
        {
            let meant = closest(denied, program.features.iter().map(String::as_str));
            let warning = Diagnostic::warning(
                "unknown-feature",
                format!("rule `{name}` has no feature {denied:?} to deny"),
            );
            warnings.push(
                warning.with_optional_help(meant.map(|meant| format!("did you mean {meant:?}?"))),
            );
        }
        Ok(Validator {
            program: Arc::new(program),
            root: roots[0],
            limits: self.settings.limits,
            rule: name.into(),
            warnings: warnings.into(),
        })
    }

    fn definition(&self) -> Result<&'m Definition, Diagnostic> {
        let Some(name) = &self.rule else {
            return Ok(self.model.root());
        };
        self.model.definition(name).ok_or_else(|| {
            let help = match closest(name, self.model.definitions().map(Definition::name)) {
                Some(meant) => format!("did you mean `{meant}`?"),
                None => format!("its first rule is `{}`", self.model.root().name()),
            };
            Diagnostic::error("unknown-rule", format!("the model has no rule `{name}`"))
                .with_help(help)
        })
    }
}

fn unfit(definition: &Definition, why: &str, remedy: &str) -> Diagnostic {
    let message = format!(
        "`{}` {why}, so it cannot describe a whole instance",
        definition.name()
    );
    let error = Diagnostic::error("unfit-root", message).with_help(format!(
        "start from another rule, or add one such as `root = {remedy}`"
    ));
    definition
        .parts()
        .iter()
        .take(1)
        .fold(error, |error, part| {
            error.at(&part.source, part.rule.name.span, "")
        })
}

/// Compiles every rule, for the errors and warnings that only show once constants are folded and
/// generics are expanded: a bad regular expression, `0..10.0`, faulty ABNF or a bad format string.
pub fn check(model: &Model, limits: &Limits) -> Vec<Diagnostic> {
    let rules = model
        .definitions()
        .filter(|definition| !definition.is_prelude() && !definition.parts().is_empty());
    let compiled = compile(
        model,
        rules,
        &Settings {
            limits: *limits,
            ..Settings::default()
        },
    );
    let mut diagnostics =
        compiled.map_or_else(ModelError::into_diagnostics, |compiled| compiled.warnings);
    diagnostics.retain(|diagnostic| diagnostic.code() != UNKNOWN_CONTROL);
    diagnostics
}
