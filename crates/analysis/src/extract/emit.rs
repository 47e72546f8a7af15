//! Writes the chosen rules as one grammar.

use normative_abnf::Source;

use super::Candidate;
use super::choose::{Choice, Fate};
use super::mapped::Mapped;

/// The first rule, which is the default start rule, is the collected grammar's or else the document's.
pub(super) fn emit(rules: &[Candidate], choice: &Choice, document: &Source) -> Source {
    let mut order: Vec<usize> = (0..rules.len()).collect();
    order.retain(|&index| matches!(choice.fates[index], Fate::Taken | Fate::Renamed(..)));
    let has_collected = rules.iter().any(|rule| choice.collected[rule.block]);
    order.sort_by_key(|&index| match has_collected {
        true => !choice.collected[rules[index].block],
        false => rules[index].key != rules[0].key || rules[index].is_addition(),
    });
    let mut out = Mapped::default();
    let mut previous = None;
    for index in order {
        let (rule, draft) = (&rules[index], &rules[index].draft);
        if previous.is_some_and(|previous| draft.after_blank || previous != rule.run()) {
            out.insert("\n");
        }
        previous = Some(rule.run());
        out.append_all(&draft.above);
        out.append_all(&text(rule, &choice.fates[index], choice, document));
        out.append_all(&draft.below);
    }
    out.source(document)
}

fn text(rule: &Candidate, fate: &Fate, choice: &Choice, document: &Source) -> Mapped {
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
        .filter_map(|(name, span)| Some((span, choice.new_name(rule.block, name)?)));
    rule.reading.text.edited(own.into_iter().chain(uses))
}

/// Prose in place of a rule that cannot be read, which keeps the grammar loadable and lets another
/// grammar supply the rule. The original stays, as a comment.
fn placeholder(rule: &Candidate, document: &Source) -> Mapped {
    let mut out = Mapped::default();
    let place = rule.draft.place.start;
    let operator = if rule.is_addition() { "=/" } else { "=" };
    out.push(&format!("{} {operator} ", rule.name()), place);
    out.push(
        &format!(
            "<not readable as ABNF: line {}>\n",
            document.position(place).line
        ),
        place,
    );
    for line in rule.draft.text.text().lines() {
        out.push(&format!("    ; {line}\n"), place);
    }
    out
}
