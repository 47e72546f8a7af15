//! Gathers the definitions of one text into rules.

use super::{GrammarError, Rule, RuleId, Rules, key};
use crate::syntax::{Definition, ExprKind};
use crate::{Diagnostic, Source};

pub(super) fn gather(source: &Source, definitions: Vec<Definition>) -> Result<Rules, GrammarError> {
    let mut rules = Rules::default();
    let mut faults = Vec::new();
    for definition in definitions {
        let rule = rules
            .entry(key(&definition.name).into_owned())
            .or_insert_with(Rule::empty);
        match rule.base() {
            _ if definition.incremental => rule.parts.push((source.clone(), definition)),
            None => rule.parts.insert(0, (source.clone(), definition)),
            Some(first) if first.body.same_as(&definition.body) => {}
            Some(first) => faults.push(conflict(source, first, &definition)),
        }
    }
    GrammarError::check(faults).map(|()| rules)
}

pub(super) fn add_core(rules: &mut Rules, source: &Source, core: &[Definition]) {
    for definition in core {
        let rule = rules
            .entry(key(&definition.name).into_owned())
            .or_insert_with(Rule::empty);
        if rule.is_open() {
            rule.is_written = !rule.parts.is_empty();
            rule.fill(vec![(source.clone(), definition.clone())]);
            rule.is_core = true;
        }
    }
}

fn conflict(source: &Source, first: &Definition, second: &Definition) -> Diagnostic {
    let help = if first.name == second.name {
        format!(
            "to add alternatives, write `{} =/ ...`; otherwise rename one",
            second.name
        )
    } else {
        "rule names ignore case; rename one, or add alternatives with `=/`".to_owned()
    };
    Diagnostic::error(
        "duplicate-rule",
        format!("`{}` is defined twice, differently", second.name),
    )
    .at(source, second.name_span, "defined again here")
    .also(source, first.name_span, "first defined here")
    .with_help(help)
}

impl Rule {
    fn empty() -> Self {
        Self {
            id: RuleId(0),
            is_core: false,
            is_written: true,
            parts: Vec::new(),
        }
    }

    /// The `=` definition.
    pub(super) fn base(&self) -> Option<&Definition> {
        self.parts
            .first()
            .map(|(_, definition)| definition)
            .filter(|first| !first.incremental)
    }

    /// The words of an `=` definition that is only prose.
    pub(super) fn prose(&self) -> Option<&str> {
        match &self.base()?.body.kind {
            ExprKind::Prose(words) => Some(words),
            _ => None,
        }
    }

    /// Whether the rule leaves its definition to another text.
    pub(super) fn is_open(&self) -> bool {
        self.base().is_none() || self.prose().is_some()
    }

    /// Gives an open rule its definition, and keeps its additions.
    pub(super) fn fill(&mut self, parts: Vec<(Source, Definition)>) {
        let replaced = usize::from(self.base().is_some());
        self.parts.splice(..replaced, parts);
    }
}
