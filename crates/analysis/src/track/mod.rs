//! Follows inputs through the versions of a grammar: where does the verdict or the tree change?
//!
//! ```
//! use normative_abnf::Grammar;
//! use normative_analysis::track::{ChangeKind, Options, Tracker};
//!
//! let old = Grammar::parse("pair = key \"=\" key\nkey = 1*( ALPHA / \"_\" )")?;
//! let new = Grammar::parse("pair = key \"=\" key\nkey = 1*ALPHA")?;
//! let history = Tracker::new(&[old, new], &Options::default())?.follow("a=b_c")?;
//! assert_eq!(history.accepted, [true, false]);
//! let change = &history.changes[0];
//! assert_eq!((change.kind, change.offset, change.rule.as_str()), (ChangeKind::Lost, 3, "key"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod blame;
mod version;

use std::fmt;

use normative_abnf::{Grammar, GrammarError, Limits, MatchError, Matcher, Reading, Tree};
use serde::Serialize;

use self::blame::Step;
use self::version::Version;

/// How the inputs are matched, in every version.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The start rule. The default is the first rule of the first version; in a version that
    /// lacks it, that version's first rule.
    pub rule: Option<String>,
    /// ABNF or PEG.
    pub reading: Reading,
    /// Whether terminals are octets, not characters.
    pub octets: bool,
    /// The rules that commit to their PEG match, in each version that has them.
    pub tokens: Vec<String>,
    /// The rules whose nodes are compared. If empty, those of the default tree.
    pub keep: Vec<String>,
    /// The limits of each match.
    pub limits: Limits,
}

/// The versions of a grammar, compiled. It can be shared between threads.
#[derive(Debug)]
pub struct Tracker {
    versions: Vec<Version>,
}

/// What the versions make of one input.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct History {
    /// For each version, whether it accepts the input.
    pub accepted: Vec<bool>,
    /// Each version that treats it differently from the one before.
    pub changes: Vec<Change>,
}

/// A difference between two consecutive versions on one input.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Change {
    /// The index of the later version.
    pub version: usize,
    /// What differs.
    #[serde(rename = "change")]
    pub kind: ChangeKind,
    /// The byte at which the rejecting version fails, or the trees first differ.
    pub offset: usize,
    /// The innermost edited rule that accounts for it.
    pub rule: String,
    /// The difference, as a sentence.
    pub detail: String,
}

/// The ways in which two versions can differ on an input.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum ChangeKind {
    /// It was accepted and is now rejected.
    Lost,
    /// It was rejected and is now accepted.
    Gained,
    /// Both accept it, with different trees.
    Tree,
}

impl Tracker {
    /// Compiles `grammars`, oldest first.
    ///
    /// # Errors
    ///
    /// A version lacks the start rule or cannot be compiled, or no version has a rule that
    /// `options` names.
    pub fn new(grammars: &[Grammar], options: &Options) -> Result<Self, GrammarError> {
        let Some(first) = grammars.first() else {
            return Ok(Self {
                versions: Vec::new(),
            });
        };
        for name in options.tokens.iter().chain(&options.keep) {
            if grammars.iter().all(|grammar| grammar.rule(name).is_none()) {
                first.start_rule(Some(name))?;
            }
        }
        let default = first.start_rule(options.rule.as_deref())?.name();
        let compile = |grammar: &Grammar| {
            let name = options
                .rule
                .as_deref()
                .or(grammar.rule(default).map(|_| default));
            Version::new(grammar, grammar.start_rule(name)?, options)
        };
        Ok(Self {
            versions: grammars.iter().map(compile).collect::<Result<_, _>>()?,
        })
    }

    /// The matcher of each version, which can explain why it rejects an input.
    pub fn matchers(&self) -> impl DoubleEndedIterator<Item = &Matcher> {
        self.versions.iter().map(|version| &version.matcher)
    }

    /// Runs every version on `input`.
    ///
    /// # Errors
    ///
    /// A match passed one of [`Options::limits`]. A mismatch is never an error.
    pub fn follow(&self, input: impl AsRef<[u8]>) -> Result<History, MatchError> {
        let input = input.as_ref();
        let mut history = History {
            accepted: Vec::new(),
            changes: Vec::new(),
        };
        let mut previous: Option<Result<Tree, usize>> = None;
        for (index, version) in self.versions.iter().enumerate() {
            let outcome = match version.matcher.parse(input) {
                Ok(tree) => Ok(tree),
                Err(MatchError::Mismatch(mismatch)) => Err(mismatch.offset()),
                Err(limit) => return Err(limit),
            };
            if let Some(previous) = &previous {
                let step = Step {
                    old: &self.versions[index - 1],
                    new: version,
                    number: index,
                    input,
                };
                history.changes.extend(match (previous, &outcome) {
                    (Ok(before), Ok(after)) => step.tree_change(before, after),
                    (Ok(_), Err(offset)) => Some(step.verdict_change(ChangeKind::Lost, *offset)),
                    (Err(offset), Ok(_)) => Some(step.verdict_change(ChangeKind::Gained, *offset)),
                    (Err(_), Err(_)) => None,
                });
            }
            history.accepted.push(outcome.is_ok());
            previous = Some(outcome);
        }
        Ok(history)
    }
}

impl fmt::Display for ChangeKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Lost => "lost",
            Self::Gained => "gained",
            Self::Tree => "tree",
        })
    }
}

impl History {
    /// Whether some version rejects the input although the one before accepts it.
    pub fn is_lost(&self) -> bool {
        self.changes
            .iter()
            .any(|change| change.kind == ChangeKind::Lost)
    }
}
