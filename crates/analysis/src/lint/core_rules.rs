//! Core rules that a grammar gives another meaning.

use normative_abnf::{Diagnostic, Grammar, Rule};

use super::{Subject, at_name};
use crate::diff::compare_small;
use crate::quote::quoted;
use crate::rules::same_text;

pub(super) fn changed(subject: &Subject) -> Vec<Diagnostic> {
    let Ok(core) = Grammar::parse("any = OCTET\n") else {
        return Vec::new();
    };
    let redefined: Vec<_> = core
        .rules()
        .filter(|standard| standard.is_core())
        .filter_map(|standard| Some((standard, subject.grammar.rule(standard.name())?)))
        .filter(|(standard, own)| !same_text(standard, own))
        .collect();
    let names: Vec<_> = redefined
        .iter()
        .map(|(standard, _)| standard.name())
        .collect();
    let differences = compare_small(&core, subject.grammar, &names);
    redefined
        .into_iter()
        .zip(differences)
        .filter_map(|(rules, witnesses)| finding(rules, witnesses))
        .collect()
}

fn finding(
    (standard, own): (&Rule, &Rule),
    [lost, gained]: [Option<String>; 2],
) -> Option<Diagnostic> {
    let effects = [("rejects", lost), ("accepts", gained)];
    let effects: Vec<_> = effects
        .iter()
        .filter_map(|(verb, witness)| Some(format!("{verb} {}", quoted(witness.as_ref()?))))
        .collect();
    if effects.is_empty() {
        return None;
    }
    let message = format!("`{}` changes the meaning of a core rule", own.name());
    let label = format!("unlike the core rule, this {}", effects.join(" and "));
    let is_accident = own.name() != standard.name();
    Some(
        at_name(
            Diagnostic::warning("changed-core-rule", message),
            own,
            label,
        )
        .with_note(format!("RFC 5234 has {standard}"))
        .with_optional_help(
            is_accident.then_some("rule names ignore case; rename it if this is another rule"),
        ),
    )
}
