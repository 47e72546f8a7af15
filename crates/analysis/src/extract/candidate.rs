//! Something in a document that looks like a rule, read as far as it can be.

use indexmap::IndexSet;
use normative_abnf::syntax::{Definition, ExprKind};

use super::evidence::Evidence;
use super::respell::{Reading, Respelling};
use super::scan::Draft;

pub(super) struct Candidate {
    /// The index of its block.
    pub(super) block: usize,
    pub(super) draft: Draft,
    pub(super) reading: Reading,
    pub(super) evidence: Evidence,
    /// Its name, as names are compared.
    pub(super) key: String,
    /// The keys of the names that it uses, each once.
    pub(super) uses: Vec<String>,
    /// Its name as a valid ABNF name.
    name: String,
}

impl Candidate {
    pub(super) fn new(block: usize, draft: Draft, reading: Reading) -> Self {
        let name = draft
            .name()
            .trim_matches(['<', '>'])
            .replace(|c: char| !c.is_ascii_alphanumeric(), "-");
        let name = if name.starts_with('-') {
            format!("x{name}")
        } else {
            name
        };
        let references = reading
            .definition
            .iter()
            .flat_map(|definition| definition.body.references());
        let uses: IndexSet<String> = references
            .map(|(name, _)| name.to_ascii_lowercase())
            .collect();
        let (key, uses) = (name.to_ascii_lowercase(), uses.into_iter().collect());
        Self {
            block,
            draft,
            reading,
            evidence: Evidence::Unreadable,
            key,
            uses,
            name,
        }
    }

    pub(super) fn name(&self) -> &str {
        &self.name
    }

    /// What identifies the run of rules that it stands in.
    pub(super) fn run(&self) -> (usize, usize) {
        (self.block, self.draft.setting.run)
    }

    pub(super) fn definition(&self) -> Option<&Definition> {
        self.reading
            .definition
            .as_ref()
            .ok()
            .filter(|_| self.evidence > Evidence::Unreadable)
    }

    pub(super) fn is_addition(&self) -> bool {
        self.draft.text.text()[self.draft.head.operator.range()].contains('/')
    }

    pub(super) fn is_prose(&self) -> bool {
        self.definition()
            .is_some_and(|definition| matches!(definition.body.kind, ExprKind::Prose(_)))
    }

    /// Programming languages have no hyphens in their names.
    pub(super) fn is_hyphenated(&self) -> bool {
        let has_hyphen = self
            .uses
            .iter()
            .chain([&self.key])
            .any(|name| name.contains('-'));
        has_hyphen && !self.was_respelled(Respelling::Underscore)
    }

    pub(super) fn was_respelled(&self, way: Respelling) -> bool {
        self.reading.respellings.contains(&way)
    }

    pub(super) fn says_the_same_as(&self, other: &Self) -> bool {
        self.definition()
            .zip(other.definition())
            .is_some_and(|(own, other)| own.body.same_as(&other.body))
    }

    pub(super) fn alternatives(&self) -> Vec<String> {
        self.definition()
            .iter()
            .flat_map(|definition| definition.body.alternatives())
            .map(ToString::to_string)
            .collect()
    }
}
