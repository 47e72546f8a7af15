//! The faults of one item against one type, and how near it came.

use normative_cbor::Item;

use super::describe;
use super::hints::Seen;
use crate::validate::program::{Id, Origin, Program};
use crate::validate::report::{Failure, FailureKind, Path, Site, Step};

/// How many faults are kept, and how many children of one container are looked into.
pub(super) const MOST_FAULTS: usize = 8;

#[derive(Clone)]
pub(super) struct Fault {
    pub(super) kind: FailureKind,
    /// The path from the item outwards.
    pub(super) steps: Vec<Step>,
    pub(super) offset: usize,
    found: String,
    seen: Seen,
    /// The types, or for a missing member the keys, that would have done.
    pub(super) expected: Vec<Id>,
    pub(super) site: Origin,
    pub(super) entry: Option<Origin>,
    pub(super) note: Option<String>,
    pub(super) help: Option<String>,
}

/// How near an item came to a type.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Score {
    /// The literals and tag numbers at the top of the item that matched: what tells the
    /// alternatives of a union apart.
    pub(super) hits: u32,
    pub(super) misses: u32,
    /// About the number of bytes that matched, less something for each part that is missing.
    pub(super) credit: i64,
}

#[derive(Clone, Default)]
pub(super) struct Finding {
    pub(super) faults: Vec<Fault>,
    pub(super) score: Score,
    /// Whether the item is at least the right kind of thing.
    pub(super) is_near: bool,
}

impl Score {
    pub(super) const MISSING: Self = Self::of(-4);

    pub(super) const fn of(credit: i64) -> Self {
        Self {
            hits: 0,
            misses: 0,
            credit,
        }
    }

    /// Greater is nearer. A discriminator that matched outweighs all else.
    pub(super) fn rank(self) -> (u32, i64) {
        (if self.misses == 0 { self.hits } else { 0 }, self.credit)
    }
}

impl std::ops::AddAssign for Score {
    fn add_assign(&mut self, other: Self) {
        self.hits += other.hits;
        self.misses += other.misses;
        self.credit += other.credit;
    }
}

impl Fault {
    pub(super) fn new(kind: FailureKind, item: Item<'_>, expected: Vec<Id>, site: Origin) -> Self {
        let found = match kind {
            FailureKind::UnexpectedKey => describe::notation(item, 2),
            _ => describe::item(item),
        };
        let offset = item.offset();
        Self {
            kind,
            steps: Vec::new(),
            offset,
            found,
            seen: Seen::new(item),
            expected,
            site,
            entry: None,
            note: None,
            help: None,
        }
    }

    fn is_at(&self, other: &Self) -> bool {
        (self.kind, self.offset, &self.steps) == (other.kind, other.offset, &other.steps)
    }

    fn wants_literal(&self, program: &Program) -> bool {
        self.expected
            .iter()
            .all(|&ty| super::is_literal(program, ty))
    }

    /// Whether a literal was expected of one of the item's own elements or members.
    fn is_discriminator(&self, program: &Program) -> bool {
        self.kind == FailureKind::Mismatch && self.steps.len() == 1 && self.wants_literal(program)
    }

    fn message(&self, program: &Program) -> String {
        use FailureKind::{Mismatch, MissingElement, MissingKey, UnexpectedElement, UnexpectedKey};
        let (expected, found) = (describe::types(program, &self.expected), &self.found);
        match self.kind {
            Mismatch => format!("expected {expected}, found {found}"),
            MissingKey | MissingElement if self.expected.is_empty() => {
                format!("found {found}, but the model requires an entry that nothing can match")
            }
            MissingKey if expected == "any" => format!("found {found}, which has too few members"),
            MissingKey if self.wants_literal(program) => format!("missing key {expected}"),
            MissingKey => format!("missing a member whose key is {expected}"),
            UnexpectedKey => format!("unexpected key {found}"),
            MissingElement => {
                format!("found {found}, which ends too soon: expected {expected} next")
            }
            UnexpectedElement => format!("expected the end of the array, found {found}"),
        }
    }

    pub(super) fn into_failure(mut self, program: &Program) -> Failure {
        let site = |origin: Origin| {
            let statement = program.statement(origin);
            Site {
                rule: statement.rule.clone(),
                source: statement.source.clone(),
                span: origin.span,
            }
        };
        let is_elsewhere = |entry: &Origin| {
            entry.statement != self.site.statement && !program.statement(*entry).prelude
        };
        self.steps.reverse();
        if self.kind == FailureKind::Mismatch && self.help.is_none() {
            self.help = self.seen.advice(program, &self.expected);
        }
        Failure {
            kind: self.kind,
            message: self.message(program),
            path: Path(self.steps),
            offset: self.offset,
            found: self.found,
            site: site(self.site),
            entry: self.entry.filter(is_elsewhere).map(site),
            note: self.note,
            help: self.help,
        }
    }
}

impl Finding {
    pub(super) fn near() -> Self {
        Self {
            is_near: true,
            ..Self::default()
        }
    }

    pub(super) fn rank(&self) -> (bool, (u32, i64)) {
        (self.is_near, self.score.rank())
    }

    pub(super) fn is_full(&self) -> bool {
        self.faults.len() >= MOST_FAULTS
    }

    pub(super) fn push(&mut self, fault: Fault) {
        if !self.is_full() {
            self.faults.push(fault);
        }
    }

    /// Adds the faults of a child, which `step` leads to.
    pub(super) fn adopt(&mut self, child: Finding, step: &Step, entry: Option<Origin>) {
        for mut fault in child.faults {
            if fault.steps.is_empty() {
                fault.entry = entry;
            }
            fault.steps.push(step.clone());
            self.push(fault);
        }
    }

    /// The nearest of the findings for a choice. Others that fail at the same place, and came as
    /// near or want another discriminator there, add what they expected.
    pub(super) fn nearest(program: &Program, findings: &[Finding]) -> Option<Finding> {
        let mut best = findings
            .iter()
            .rev()
            .max_by_key(|finding| finding.rank())?
            .clone();
        let (rank, first) = (best.rank(), best.faults.first()?.clone());
        let is_discriminator = first.is_discriminator(program);
        let alike = findings.iter().filter_map(|other| {
            let fault = other.faults.iter().find(|fault| fault.is_at(&first))?;
            let is_level = other.rank() == rank && fault.is_at(&other.faults[0]);
            (is_level || is_discriminator && fault.is_discriminator(program)).then_some(fault)
        });
        let expected: indexmap::IndexSet<Id> =
            alike.flat_map(|fault| &fault.expected).copied().collect();
        if expected.len() > first.expected.len() {
            best.faults[0].expected = expected.into_iter().collect();

            // What else is wrong depends on which alternative was meant.
            best.faults.truncate(1);
        }
        Some(best)
    }
}
