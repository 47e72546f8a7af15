//! Validation of CBOR, JSON and EDN instances.
//!
//! A [`Validator`] is one rule of a [`Model`], compiled. It runs over the data model of
//! [`normative_cbor`], into which JSON and EDN are read as well.
//!
//! ```
//! use normative_cddl::Model;
//! use normative_cddl::validate::Validator;
//!
//! let model = Model::parse("point = {x: int, y: int, ? label: tstr}")?;
//! let validator = Validator::new(&model)?;
//! assert!(validator.validate_cbor(b"\xa2\x61x\x01\x61y\x02")?.is_valid());
//!
//! let report = validator.validate_json(r#"{"x": 1, "y": 2.5}"#)?;
//! assert_eq!(report.failures()[0].to_string(), r#"at /"y": expected int, found 2.5"#);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod array;
mod builder;
mod compile;
pub(crate) mod controls;
pub(crate) mod explain;
mod limits;
mod literals;
pub(crate) mod machine;
mod map;
mod memo;
pub(crate) mod numbers;
pub(crate) mod program;
mod report;
pub(crate) mod shape;
mod skim;
mod trail;

use std::sync::Arc;

use normative_abnf::Diagnostic;
use normative_cbor::{Document, Item, json};

pub use self::builder::{ValidatorBuilder, check};
pub use self::limits::{LimitError, Limits};
use self::machine::Machine;
use self::program::{Id, Program};
pub use self::report::{Failure, FailureKind, Feature, Path, Report, Site, Step};
use crate::recurse;
use crate::{Model, ModelError};

/// A compiled rule. It is immutable, `Send + Sync`, and cheap to clone.
#[derive(Clone)]
pub struct Validator {
    pub(crate) program: Arc<Program>,
    pub(crate) root: Id,
    pub(crate) limits: Limits,
    rule: Arc<str>,
    warnings: Arc<[Diagnostic]>,
}

/// Why there is no [`Report`] on some bytes or text.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum InstanceError {
    /// They are not valid CBOR or JSON, or pass a limit of the reader.
    #[error(transparent)]
    Data(#[from] normative_cbor::Error),
    /// Matching passed a limit.
    #[error(transparent)]
    Limit(#[from] LimitError),
}

impl Validator {
    /// Compiles the first rule of `model`, with the default settings.
    ///
    /// # Errors
    ///
    /// See [`ValidatorBuilder::build`].
    pub fn new(model: &Model) -> Result<Self, ModelError> {
        Self::builder(model).build()
    }

    /// Begins a validator with another rule or other settings.
    pub fn builder(model: &Model) -> ValidatorBuilder<'_> {
        ValidatorBuilder::new(model)
    }

    /// The name of the rule that instances are matched against.
    pub fn rule(&self) -> &str {
        &self.rule
    }

    /// What is doubtful in the rules that were compiled, besides [`Model::warnings`].
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// The names of the features that an instance can use, denied ones included.
    pub fn features(&self) -> &[String] {
        &self.program.features
    }

    /// The verdict alone.
    ///
    /// # Errors
    ///
    /// A limit was passed.
    pub fn is_valid(&self, item: Item<'_>) -> Result<bool, LimitError> {
        self.judge(self.root, item).0
    }

    /// The verdict for any type, and the steps of search that it took.
    pub(crate) fn judge(&self, ty: Id, item: Item<'_>) -> (Result<bool, LimitError>, u64) {
        let mut machine = Machine::new(&self.program, &self.limits, item);
        let allowed = machine.search_left;
        let matched = recurse(|| machine.matches(ty, item));
        (machine.finish(matched), allowed - machine.search_left)
    }

    /// The verdict, with the features that a valid instance uses or the faults of an invalid one.
    ///
    /// # Errors
    ///
    /// A limit was passed before there was a verdict.
    pub fn validate(&self, item: Item<'_>) -> Result<Report, LimitError> {
        let mut machine = Machine::new(&self.program, &self.limits, item);
        machine.trail.is_recording = !self.program.features.is_empty();
        let matched = recurse(|| machine.matches(self.root, item));
        if machine.finish(matched)? {
            let features = machine.trail.into_features(&self.program.features);
            return Ok(Report {
                features,
                ..Report::default()
            });
        }
        // Should explaining pass a limit, the verdict stands and the explanation is less exact.
        machine.trail.is_recording = false;
        Ok(Report {
            failures: explain::explain(&mut machine, self.root, item),
            ..Report::default()
        })
    }

    /// Reads one CBOR item and [validates](Self::validate) it.
    ///
    /// # Errors
    ///
    /// The bytes are not exactly one valid item, or a limit was passed.
    pub fn validate_cbor(&self, bytes: &[u8]) -> Result<Report, InstanceError> {
        Ok(self.validate(Document::parse_with(bytes, &self.limits.data)?.root())?)
    }

    /// Reads one JSON text and [validates](Self::validate) it.
    ///
    /// # Errors
    ///
    /// The text is not JSON, has a name twice in one object, or passes a limit.
    pub fn validate_json(&self, text: impl AsRef<[u8]>) -> Result<Report, InstanceError> {
        Ok(self.validate(json::read(text.as_ref(), &self.limits.data)?.root())?)
    }
}

impl std::fmt::Debug for Validator {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("Validator").field(&self.rule).finish()
    }
}
