//! Random instances of a rule.
//!
//! ```
//! use normative_cddl::Model;
//! use normative_cddl::generate::{Generator, Options};
//! use normative_cddl::validate::Validator;
//!
//! let model = Model::parse(r#"part = {id: tstr .regexp "[A-Z]{2}-[0-9]{3}", ? stock: 1..99}"#)?;
//! let validator = Validator::new(&model)?;
//! for instance in Generator::new(&validator, Options::default())?.take(3) {
//!     assert!(validator.is_valid(instance?.root())?);
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod containers;
mod controls;
mod costs;
mod sampler;
mod scalars;
mod strings;

use normative_abnf::Diagnostic;
use normative_cbor::Document;

use self::costs::{Costs, NEVER};
use self::sampler::{Sampler, Stuck};
use crate::error::LIMIT;
use crate::validate::Validator;
use crate::validate::explain::describe;
use crate::validate::program::{Id, Node};

/// What to generate.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// The same seed gives the same instances. Default 0.
    pub seed: u64,
    /// Make only what JSON can hold: no byte strings, no tags, and text keys alone.
    pub json: bool,
    /// About how many items an instance may have beyond the least it needs. Default 40.
    pub size: u64,
    /// The most items and string bytes that an instance may need. Default 1,000,000.
    pub max_size: u64,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            seed: 0,
            json: false,
            size: 40,
            max_size: 1_000_000,
        }
    }
}

/// Why there is no instance.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error(transparent)]
pub struct GenerateError(Diagnostic);

impl GenerateError {
    /// The message, which points at the type or control that could not be satisfied.
    pub fn diagnostic(&self) -> &Diagnostic {
        &self.0
    }

    /// Whether a limit was passed.
    pub fn is_limit(&self) -> bool {
        self.0.code() == LIMIT
    }
}

/// An endless series of instances. Each has been validated, and each takes bounded time.
pub struct Generator<'v> {
    sampler: Sampler<'v>,
}

impl<'v> Generator<'v> {
    /// A generator for the validator's rule, under its settings.
    ///
    /// # Errors
    ///
    /// The rule plainly has no instance, or none within [`Options::max_size`].
    pub fn new(validator: &'v Validator, options: Options) -> Result<Self, GenerateError> {
        let costs = Costs::new(&validator.program);
        let context = costs::Context::of_type(options.json);
        let fault = match costs.of(validator.root, context) {
            NEVER => Some(impossible(
                validator,
                costs.culprit(&validator.program, validator.root, context),
            )),
            cost if cost > options.max_size => {
                let (rule, limit) = (validator.rule(), options.max_size);
                let message = format!(
                    "every instance of `{rule}` passes the size limit of {limit} items and bytes"
                );
                Some(located(
                    validator,
                    Diagnostic::error(LIMIT, message),
                    validator.root,
                ))
            }
            _ => None,
        };
        fault.map_or_else(
            || {
                Ok(Self {
                    sampler: Sampler::new(validator, costs, options),
                })
            },
            Err,
        )
    }
}

impl Iterator for Generator<'_> {
    type Item = Result<Document<'static>, GenerateError>;

    fn next(&mut self) -> Option<Self::Item> {
        Some(
            self.sampler
                .instance()
                .map_err(|stuck| unsatisfied(self.sampler.validator, stuck)),
        )
    }
}

impl std::fmt::Debug for Generator<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("Generator")
            .field(&self.sampler.validator.rule())
            .finish()
    }
}

fn located(validator: &Validator, diagnostic: Diagnostic, id: Id) -> GenerateError {
    let (program, origin) = (&validator.program, validator.program.origin(id));
    let label = format!("in rule `{}`", program.statement(origin).rule);
    GenerateError(program.locate(diagnostic, origin, &label))
}

fn impossible(validator: &Validator, (culprit, why): (Id, &str)) -> GenerateError {
    let text = describe::source(&validator.program, validator.program.origin(culprit));
    let message = format!("`{}` has no instance: {text} {why}", validator.rule());
    located(
        validator,
        Diagnostic::error("no-instance", message),
        culprit,
    )
}

fn unsatisfied(validator: &Validator, Stuck(id): Stuck) -> GenerateError {
    let text = describe::source(&validator.program, validator.program.origin(id));
    let message = match validator.program.real(id) {
        Node::Control { .. } => format!("found no value that satisfies the control in {text}"),
        Node::Choice(_) | Node::Integer { .. } | Node::String { .. } | Node::Simple(_) => {
            format!("found too few distinct values of {text}")
        }
        _ => format!("found no value that satisfies {text}"),
    };
    let error = Diagnostic::error("unsatisfied", message).with_note(
        "values are drawn at random and then tested, so a very narrow type can be missed",
    );
    located(validator, error, id)
}
