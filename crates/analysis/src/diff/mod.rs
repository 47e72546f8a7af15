//! What changed in the language from one grammar to another, with witnesses and proofs.
//!
//! ```
//! use normative_abnf::Grammar;
//! use normative_analysis::diff::{Options, Verdict, compare};
//!
//! let old = Grammar::parse("list = \"[\" [ list *( \",\" list ) ] \"]\"")?;
//! let new = Grammar::parse("list = \"[\" *( list \",\" ) [ list ] \"]\"")?;
//! let report = compare(&old, &new, &Options::default())?;
//! assert_eq!(report.lost, Verdict::None);
//! assert_eq!(report.gained.witness(), Some("[[],]"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod edits;
mod entries;
mod html;
mod inclusion;
mod marks;
mod pairing;
mod product;
mod prover;
mod report;
mod structure;
mod text;
mod versions;
mod wording;

use normative_abnf::{Grammar, GrammarError, Limits, Rule};

use self::entries::{Direction, Entries};
use self::inclusion::{Answer, Question, decide};
use self::pairing::Pairing;
use self::prover::Prover;
pub use self::report::{Alternative, Change, Obstacle, Report, RuleChange, Verdict};
use self::versions::{Side, Versions};
use crate::automata::{Budget, Contexts, Cost};

/// What to compare, and how hard to try.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The start rule. The default is the first rule of the old grammar.
    pub rule: Option<String>,
    /// The most work for the whole comparison. What is undecided by then is
    /// [`Verdict::Unknown`]. The default is [`Options::DEFAULT_MAX_STEPS`].
    pub max_steps: u64,
    /// The limits of the matches that confirm witnesses.
    pub limits: Limits,
}

impl Options {
    /// The default of [`Options::max_steps`].
    pub const DEFAULT_MAX_STEPS: u64 = 30_000_000;
}

impl Default for Options {
    fn default() -> Self {
        Self {
            rule: None,
            max_steps: Self::DEFAULT_MAX_STEPS,
            limits: Limits::default(),
        }
    }
}

/// Compares two grammars. The same grammars and options always give the same report.
///
/// # Errors
///
/// A grammar lacks the start rule, or the start rule leads to an undefined rule.
pub fn compare(old: &Grammar, new: &Grammar, options: &Options) -> Result<Report, GrammarError> {
    let pairing = Pairing::new(old, new);
    let start = start_rules(&pairing, options.rule.as_deref())?;
    let mut versions = Versions::new(&pairing, options.limits);
    for (side, grammar, rule) in [(Side::Old, old, start.0), (Side::New, new, start.1)] {
        if versions.reaches_undefined(versions.node(side, rule)) {
            // The engine explains which names are missing.
            grammar.matcher(rule.name()).build()?;
        }
    }
    // A name that only seems to replace another is an edit, until both prove to be one language.
    let evident = pairing.confirmed(|pair| pairing.reads_alike(pair));
    let edits = [Side::Old, Side::New].map(|side| edits::collect(side, &evident, &mut versions));
    let contexts = Contexts::new(&versions.model);
    let pairs: Vec<_> = pairing.pairs().map(|pair| versions.nodes(pair)).collect();

    // Samples of added and removed rules come last, and get this besides what is left.
    let reserve = options.max_steps / 10;
    let mut budget = Budget::new(options.max_steps - reserve);
    let directions = [(Side::Old, 2), (Side::New, 1)].map(|(side, shares)| {
        let pairs = pairs.iter().map(|&pair| side.orient(pair));
        let mut prover = Prover::new(
            &versions,
            &contexts,
            pairs,
            side.orient(versions.nodes(start)),
        );
        let edits = &edits[side as usize];
        let alternatives = budget.lend(budget.left() / shares, |budget| {
            edits::judge(edits, &mut prover, budget)
        });
        Direction::new(prover, alternatives)
    });
    Ok(Entries::new(&pairing, &versions, directions, start)
        .report(Budget::new(budget.left() + reserve)))
}

/// The start rule of each grammar: the one asked for, under either of its names.
fn start_rules<'g>(
    pairing: &Pairing<'g>,
    name: Option<&str>,
) -> Result<(&'g Rule, &'g Rule), GrammarError> {
    let (old, new) = (pairing.old, pairing.new);
    let former = name.and_then(|name| pairing.predecessor(new.rule(name)?));
    let old_start = old.start_rule(former.map(Rule::name).or(name))?;
    let new_start = new.start_rule(pairing.successor(old_start).map(Rule::name).or(name))?;
    Ok((old_start, new_start))
}

/// What each of `names` lost and gained, judged on its own: for rules that are small and regular.
pub(crate) fn compare_small(
    old: &Grammar,
    new: &Grammar,
    names: &[&str],
) -> Vec<[Option<String>; 2]> {
    const STEPS: u64 = 1_000_000;
    let versions = Versions::new(&Pairing::new(old, new), Limits::default());
    let witness = |name, side: Side| {
        let rules = side.orient(versions.nodes(old.rule(name).zip(new.rule(name))?));
        let question = Question {
            parts: &[rules.0],
            rules,
            assumptions: &|_| Vec::new(),
            ceiling: Cost::INFINITE,
        };
        match decide(&versions, &question, &mut Budget::new(STEPS)) {
            Answer::No(witness) => Some(witness),
            _ => None,
        }
    };
    names
        .iter()
        .map(|&name| [witness(name, Side::Old), witness(name, Side::New)])
        .collect()
}
