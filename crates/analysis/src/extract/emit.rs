//! Writes the chosen rules as one grammar.

use normative_abnf::Source;

use super::Candidate;
use super::choose::{Choice, Fate};
use super::mapped::Mapped;
use super::rename::NewNames;

pub(super) fn emit(choice: &Choice, names: &NewNames, document: &Source) -> Source {
    let mut out = Mapped::default();
    let mut previous = None;
    for index in order(choice) {
        let (rule, draft) = (&choice.rules[index], &choice.rules[index].draft);
        if previous.is_some_and(|previous| draft.after_blank || previous != rule.run()) {
            out.insert("\n");
        }
        previous = Some(rule.run());
        out.append_all(&draft.above);
        out.append_all(&text(rule, &choice.fates[index], names, document));
        out.append_all(&draft.below);
    }
    out.source(document)
}

/// The first rule, which is the default start rule, is the main grammar's or the document's.
fn order(choice: &Choice) -> Vec<usize> {
    let mut order: Vec<usize> = (0..choice.rules.len()).collect();
    order.retain(|&index| matches!(choice.fates[index], Fate::Taken | Fate::Renamed(..)));
    if order.iter().any(|&index| choice.is_collected(index)) {
        order.sort_by_key(|&index| !choice.is_collected(index));
    } else if let Some(block) = choice.grammar_after_examples() {
        order.sort_by_key(|&index| choice.rules[index].block != block);
    } else if let Some(&first) = choice.bases.get(&*choice.rules[0].key) {
        order.sort_by_key(|&index| index != first);
    }
    order
}

fn text(rule: &Candidate, fate: &Fate, names: &NewNames, document: &Source) -> Mapped {
    let Some(definition) = rule.definition() else {
        return placeholder(rule, document);
    };
    let own = match fate {
        Fate::Renamed(_, name) => Some((definition.name_span, name.as_str())),
        _ => None,
    };
    let uses = definition
        .body
        .references()
        .filter_map(|(name, span)| Some((span, names.get(rule.block, name)?)));
    rule.reading.text.edited(own.into_iter().chain(uses))
}

/// Prose in place of a rule that cannot be read, which keeps the grammar loadable and lets another
/// grammar supply the rule. The original stays, as a comment.
fn placeholder(rule: &Candidate, document: &Source) -> Mapped {
    let mut out = Mapped::default();
    let (place, operator) = (
        rule.draft.place.start,
        if rule.is_addition() { "=/" } else { "=" },
    );
    let line = document.position(place).line;
    out.push(&format!("{} {operator} ", rule.name()), place);
    out.push(&format!("<not readable as ABNF: line {line}>\n"), place);
    for line in rule.draft.text.text().split_terminator(['\n', '\x0C']) {
        out.push(&format!("    ; {line}\n"), place);
    }
    out
}
