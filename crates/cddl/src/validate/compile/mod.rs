//! From a checked model to a [`Program`]: lower, fold, then analyse.

mod analyse;
mod fold;
mod lower;
mod values;

use normative_abnf::Diagnostic;
use normative_cbor::Major;

pub(super) use fold::{Folder, Refusal};

use super::limits::Limits;
use super::program::{Id, Origin, Program};
use crate::error::LIMIT;
use crate::{Control, Definition, Model, ModelError};

/// The code of the error for a control that loading the model has already remarked on.
pub(super) const UNKNOWN_CONTROL: &str = "unsupported-control";

/// A type whose meaning depends on other rules.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Pending {
    /// A type that nothing can be said about: it is faulty, or a parameter without an argument.
    Unknown,
    Range {
        low: Id,
        high: Id,
        inclusive: bool,
    },
    Control {
        control: Control,
        target: Id,
        controller: Id,
    },
    Unwrap(Id),
    Enumeration(Id),
    Tag {
        number: Option<Id>,
        content: Id,
    },
    Major {
        major: Major,
        argument: Option<Id>,
    },
}

/// What the user has changed about matching.
#[derive(Debug, Clone, Default)]
pub(super) struct Settings {
    pub(super) limits: Limits,
    pub(super) allow_default: bool,
    pub(super) denied_features: Vec<String>,
}

pub(super) struct Compiled {
    pub(super) program: Program,
    pub(super) roots: Vec<Id>,
    pub(super) warnings: Vec<Diagnostic>,
}

/// Compiles `roots` and all that they use.
pub(super) fn compile<'m>(
    model: &'m Model,
    roots: impl Iterator<Item = &'m Definition>,
    settings: &Settings,
) -> Result<Compiled, ModelError> {
    let (program, roots, mut diagnostics) = lower::lower(model, roots, &settings.limits)?;
    let mut program = Folder::new(program, settings, &mut diagnostics).fold_all();
    if !diagnostics
        .iter()
        .any(|diagnostic| diagnostic.code() == LIMIT)
    {
        analyse::analyse(&mut program, &settings.limits, &mut diagnostics);
    }
    // Each instance of a generic rule repeats what is wrong with the rule.
    let mut seen = rustc_hash::FxHashSet::default();
    diagnostics.retain(|diagnostic| seen.insert(diagnostic.to_string()));
    Ok(Compiled {
        program,
        roots,
        warnings: ModelError::check(diagnostics)?,
    })
}

impl Program {
    /// `diagnostic`, placed in the model.
    pub(crate) fn locate(&self, diagnostic: Diagnostic, origin: Origin, label: &str) -> Diagnostic {
        diagnostic.at(&self.statement(origin).source, origin.span, label)
    }

    fn past_expansion(&self, what: &str, origin: Origin, limits: &Limits) -> Diagnostic {
        let limit = limits.expansion;
        let message = format!("{what} passes the expansion limit of {limit} types and entries");
        self.locate(Diagnostic::error(LIMIT, message), origin, "")
    }
}
