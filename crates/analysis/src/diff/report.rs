//! What a comparison found. `Serialize` gives the JSON report.

use normative_abnf::Grammar;
use serde::Serialize;

/// How the language changed from one grammar to another. `Display` gives the text report.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// The start rule, as the new grammar names it.
    pub rule: String,
    /// The start rule of the old grammar, if it has another name.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub old_rule: Option<String>,
    /// What the old start rule accepts and the new one does not.
    pub lost: Verdict,
    /// What the new start rule accepts and the old one does not.
    pub gained: Verdict,
    /// The rules whose text or language may differ, ordered by their [`Change`].
    pub rules: Vec<RuleChange>,
    /// What a reader must know to trust the verdicts, such as prose that they leave out.
    pub notes: Vec<String>,
    #[serde(skip)]
    pub(super) old: Grammar,
    #[serde(skip)]
    pub(super) new: Grammar,
}

/// Whether one language has strings that another lacks.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// It has: here is one, confirmed by running both grammars.
    Some(String),
    /// It has none, by proof.
    None,
    /// Neither a string nor a proof was found.
    Unknown(Obstacle),
}

/// Why a [`Verdict`] is unknown.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(tag = "reason", rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Obstacle {
    /// The search ended within [`Options::max_steps`](super::Options::max_steps) without an answer.
    StepLimit {
        /// No witness has fewer characters than this.
        searched_below: u64,
    },
    /// The rule leads to a name that has no definition.
    UndefinedRule,
}

/// What happened to a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Change {
    /// Its text changed, in more than layout.
    Changed,
    /// It has another name, and the same text or the same language.
    Renamed,
    /// Only the new grammar has it. All its strings count as gained.
    Added,
    /// Only the old grammar has it. All its strings count as lost.
    Removed,
    /// Its text is the same, but a rule that it uses changed its language, or may have.
    Affected,
}

/// One rule of a [`Report`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct RuleChange {
    /// The name in the new grammar; of a removed rule, in the old one.
    pub name: String,
    /// The former name of a renamed rule.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub old_name: Option<String>,
    /// What happened to it.
    pub change: Change,
    /// Whether the start rule leads to it, in either grammar.
    pub reachable: bool,
    /// What it accepted and no longer does.
    pub lost: Verdict,
    /// What it accepts and did not before.
    pub gained: Verdict,
    /// The alternatives that only the old rule has, each with what is lost of it.
    pub removed_alternatives: Vec<Alternative>,
    /// The alternatives that only the new rule has, each with what is gained by it.
    pub added_alternatives: Vec<Alternative>,
}

/// An alternative that only one version of a rule has.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Alternative {
    /// The alternative, as ABNF.
    pub text: String,
    /// Whether it is a choice inside the last alternative before it that is not nested.
    pub nested: bool,
    /// Whether the rule has strings that take it, and that the other version rejects.
    #[serde(flatten)]
    pub verdict: Verdict,
    /// Whether the difference is due only to the rules that it uses.
    pub inherited: bool,
    /// The witness inside a whole input, on which the two start rules disagree.
    pub example: Option<String>,
}

impl Report {
    /// Whether the new start rule is proved to accept all that the old one does.
    pub fn is_backward_compatible(&self) -> bool {
        self.lost == Verdict::None
    }

    /// Whether both start rules are proved to accept the same strings.
    pub fn is_same_language(&self) -> bool {
        self.lost == Verdict::None && self.gained == Verdict::None
    }

    /// The entry of the rule with that name, ignoring case.
    pub fn entry(&self, name: &str) -> Option<&RuleChange> {
        self.rules
            .iter()
            .find(|rule| rule.name.eq_ignore_ascii_case(name))
    }
}

impl RuleChange {
    /// Whether both versions are proved to accept the same strings.
    pub fn is_same_language(&self) -> bool {
        self.lost == Verdict::None && self.gained == Verdict::None
    }
}

impl Verdict {
    /// The string that shows a difference.
    pub fn witness(&self) -> Option<&str> {
        match self {
            Self::Some(witness) => Some(witness),
            _ => None,
        }
    }
}

impl Serialize for Verdict {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Fields<'a> {
            verdict: &'static str,
            witness: Option<&'a str>,
            #[serde(flatten)]
            obstacle: Option<Obstacle>,
        }
        let (verdict, obstacle) = match self {
            Self::Some(_) => ("some", None),
            Self::None => ("none", None),
            Self::Unknown(obstacle) => ("unknown", Some(*obstacle)),
        };
        Fields {
            verdict,
            witness: self.witness(),
            obstacle,
        }
        .serialize(serializer)
    }
}
