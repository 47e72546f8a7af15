//! Finds the faults of a grammar, and the rules that a PEG reading would get wrong.
//!
//! ```
//! use normative_abnf::Grammar;
//! use normative_analysis::lint::{Options, check};
//!
//! let grammar = Grammar::parse("operator = \"<\" / \"<=\"")?;
//! let report = check(&grammar, &Options::default())?;
//! assert!(!report.has_errors());
//! assert_eq!(report.diagnostics[0].code(), "peg-hazard");
//! assert_eq!(report.peg_hazards[0].witness, "<=");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod conflicts;
mod core_rules;
mod elements;
mod names;
mod overlap;
mod peg;
mod recursion;
mod sites;

use normative_abnf::syntax::{Definition, Expr};
use normative_abnf::{Diagnostic, Grammar, GrammarError, Limits, Rule, Severity, Source};
use serde::Serialize;

use crate::automata::{Graph, Model, Names, NodeId};
use crate::rules::mentions;

/// The code of each kind of finding.
pub const CODES: [&str; 11] = [
    "undefined-rule",
    "unused-rule",
    "duplicate-rule",
    "duplicate-alternative",
    "unproductive-rule",
    "prose",
    "empty-range",
    "changed-core-rule",
    "left-recursion",
    "peg-hazard",
    "step-limit",
];

/// What to check, and how hard to try.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The start rule. The default is the first rule.
    pub rule: Option<String>,
    /// The [`CODES`] of warnings and notes to leave out. Errors always appear.
    pub allow: Vec<String>,
    /// The most work spent on finding PEG hazards. The default is [`Options::DEFAULT_MAX_STEPS`].
    pub max_steps: u64,
    /// The limits of the matches that confirm witnesses.
    pub limits: Limits,
}

impl Options {
    /// The default of [`Options::max_steps`].
    pub const DEFAULT_MAX_STEPS: u64 = 30_000_000;

    fn allows(&self, code: &str) -> bool {
        self.allow.iter().any(|allowed| allowed == code)
    }
}

impl Default for Options {
    fn default() -> Self {
        Self {
            rule: None,
            allow: Vec::new(),
            max_steps: Self::DEFAULT_MAX_STEPS,
            limits: Limits::default(),
        }
    }
}

/// What [`check`] found.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// The findings: errors, then warnings, then notes, each in source order.
    pub diagnostics: Vec<Diagnostic>,
    /// The PEG hazards among them as data, in source order.
    pub peg_hazards: Vec<PegHazard>,
}

/// A rule that accepts less when it is read as a parsing expression grammar.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct PegHazard {
    /// The rule's name.
    pub rule: String,
    /// A string that the rule accepts as ABNF and rejects as a PEG, confirmed by running both.
    pub witness: String,
    /// The rule that is the cause, if that is another one.
    pub through: Option<String>,
}

impl Report {
    /// Whether some finding is an error: a fault that the start rule can reach.
    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }
}

/// Checks a grammar. The same grammar and options always give the same report.
///
/// # Errors
///
/// The grammar lacks the start rule.
pub fn check(grammar: &Grammar, options: &Options) -> Result<Report, GrammarError> {
    check_further(grammar, options, Vec::new())
}

/// Loads a text as [`Grammar::load_with`] does, and checks it. A name that is defined twice,
/// differently, is one finding among the others: the later definition is read as an `=/`.
///
/// # Errors
///
/// The grammar does not load for another reason, or lacks the start rule.
pub fn check_source(
    source: &Source,
    others: &[Source],
    options: &Options,
) -> Result<Report, GrammarError> {
    let (grammar, conflicts) = conflicts::load(source, others)?;
    check_further(&grammar, options, conflicts)
}

fn check_further(
    grammar: &Grammar,
    options: &Options,
    found: Vec<Diagnostic>,
) -> Result<Report, GrammarError> {
    let subject = Subject::new(grammar, grammar.start_rule(options.rule.as_deref())?);
    let model = subject.model(Model::new);
    let mut report = Report::default();
    report.diagnostics.extend(found);
    report.diagnostics.extend(names::undefined(&subject));
    report.diagnostics.extend(names::unused(&subject));
    report.diagnostics.extend(names::restated(&subject));
    report.diagnostics.extend(elements::faults(&subject));
    report.diagnostics.extend(core_rules::changed(&subject));
    report.diagnostics.extend(recursion::unproductive(&subject));
    report
        .diagnostics
        .extend(recursion::left_recursive(&subject, &model));
    if !options.allows("peg-hazard") {
        peg::find_hazards(&subject, model, options, &mut report);
    }
    report
        .diagnostics
        .retain(|finding| finding.is_error() || !options.allows(finding.code()));
    report.diagnostics.sort_by_cached_key(|finding| {
        let place = finding
            .labels()
            .first()
            .map(|label| (label.source().name().to_owned(), label.span().start));
        (std::cmp::Reverse(finding.severity()), place)
    });
    Ok(report)
}

/// The grammar under check. A rule has the same number here, in graphs and in models.
struct Subject<'g> {
    grammar: &'g Grammar,
    start: &'g Rule,
    rules: Vec<&'g Rule>,
    names: Names,
    mentions: Graph,
    reachable: Vec<bool>,
    /// The rules of the main text, and those it needs. Other grammars may supply many more.
    in_scope: Vec<bool>,
}

impl<'g> Subject<'g> {
    fn new(grammar: &'g Grammar, start: &'g Rule) -> Self {
        let node = |rule: &Rule| {
            (
                rule.name().to_ascii_lowercase(),
                NodeId::new(rule.id().index()),
            )
        };
        let mentions = mentions(grammar);
        let reachable = mentions.reach([start.id().index()]);
        let own = grammar
            .rules()
            .filter(|rule| is_own(grammar, rule))
            .chain([start]);
        let in_scope = mentions.reach(own.map(|rule| rule.id().index()));
        Self {
            grammar,
            start,
            rules: grammar.rules().collect(),
            names: grammar.rules().map(node).collect(),
            mentions,
            reachable,
            in_scope,
        }
    }

    fn model(&self, lower: fn(&[(&Rule, &Names)]) -> Model) -> Model {
        lower(
            &self
                .rules
                .iter()
                .map(|&rule| (rule, &self.names))
                .collect::<Vec<_>>(),
        )
    }

    /// A fault is an error only where it bears on the start rule.
    fn severity(&self, rule: &Rule) -> Severity {
        if self.reachable[rule.id().index()] {
            Severity::Error
        } else {
            Severity::Warning
        }
    }

    fn checked(&self) -> impl Iterator<Item = &'g Rule> {
        self.grammar
            .rules()
            .filter(|rule| self.in_scope[rule.id().index()])
    }

    /// Every expression that the grammar writes, with its rule and its source.
    fn expressions(&self) -> impl Iterator<Item = (&'g Rule, &'g Source, &'g Expr)> {
        let parts = self
            .checked()
            .flat_map(|rule| written(rule).map(move |part| (rule, part)));
        parts.flat_map(|(rule, (source, definition))| {
            definition.body.walk().map(move |expr| (rule, source, expr))
        })
    }
}

/// The definitions of `rule` that are not built in.
fn written(rule: &Rule) -> impl Iterator<Item = (&Source, &Definition)> {
    rule.parts().skip(usize::from(rule.is_core()))
}

/// Whether the main text has a definition of `rule`.
fn is_own(grammar: &Grammar, rule: &Rule) -> bool {
    written(rule).any(|(source, _)| source == grammar.source())
}

/// Points a finding at the name of `rule`.
fn at_name(finding: Diagnostic, rule: &Rule, label: impl Into<String>) -> Diagnostic {
    match written(rule).next() {
        Some((source, definition)) => finding.at(source, definition.name_span, label),
        None => finding,
    }
}
