//! Says what was left out, chosen or changed.

use std::collections::BTreeMap;

use normative_abnf::{Diagnostic, Source, Span};

use super::Candidate;
use super::choose::{Choice, Fate};
use super::respell::Respelling;

/// The most names that one message lists.
const LISTED: usize = 8;

/// "`a`, `b` and 3 more".
fn listed<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    let names: indexmap::IndexSet<&str> = names.into_iter().collect();
    let shown: Vec<String> = names
        .iter()
        .take(LISTED)
        .map(|name| format!("`{}`", super::block::title(name)))
        .collect();
    match names.len().checked_sub(LISTED) {
        Some(more @ 1..) => format!("{} and {more} more", shown.join(", ")),
        _ => shown.join(", "),
    }
}

/// The error for a document without rules, with the first reasons why none were taken.
pub(super) fn nothing_found(document: &Source, mut notes: Vec<Diagnostic>) -> Diagnostic {
    let error = Diagnostic::error("no-abnf", format!("found no ABNF in {}", document.name()));
    notes.sort_by_key(|note| std::cmp::Reverse(note.severity()));
    notes
        .iter()
        .take(5)
        .fold(error, |error, note| error.with_note(note.to_string()))
}

pub(super) fn include(document: &Source, place: Span) -> Diagnostic {
    Diagnostic::warning(
        "not-loaded",
        "this content is not in the document, and is not loaded",
    )
    .at(document, place, "")
    .with_help("give the file that has it as the grammar, or add it with --with")
}

pub(super) fn stray(document: &Source, place: Span) -> Diagnostic {
    Diagnostic::warning(
        "stray-text",
        "skipped text that is marked as ABNF but is no part of a rule",
    )
    .at(document, place, "")
}

pub(super) fn unfolded(document: &Source, header: Span) -> Diagnostic {
    Diagnostic::note("layout", "joined the lines that are folded as in RFC 8792")
        .at(document, header, "")
}

/// One note for each run of candidates that were not taken for rules.
pub(super) fn look_alikes(
    skipped: &[Candidate],
    document: &Source,
) -> impl Iterator<Item = Diagnostic> {
    skipped.chunk_by(|a, b| a.run() == b.run()).map(move |run| {
        let names = listed(run.iter().map(|candidate| candidate.draft.name()));
        let why = match &run[0].reading.definition {
            Err(error) => format!("not ABNF: {}", error.message()),
            Ok(_) => "reads as code, an example or a sentence".to_owned(),
        };
        Diagnostic::note(
            "look-alike",
            format!("skipped what only looks like a rule: {names}"),
        )
        .at(document, run[0].draft.place, why)
    })
}

/// One note for all the blocks in another language, given by their first look-alikes.
pub(super) fn other_language(document: &Source, language: &str, places: &[Span]) -> Diagnostic {
    let note = Diagnostic::note(
        "look-alike",
        format!("skipped what looks like rules in blocks marked `{language}`"),
    );
    let lines: Vec<String> = places
        .iter()
        .map(|place| document.position(place.start).line.to_string())
        .collect();
    let note = note.at(document, places[0], "");
    if places.len() > 1 {
        note.with_note(format!("they are at lines {}", lines.join(", ")))
    } else {
        note
    }
}

pub(super) fn on_rules(choice: &Choice, document: &Source) -> Vec<Diagnostic> {
    let rules = choice.rules;
    let mut notes = Vec::new();
    let mut respelled: BTreeMap<Respelling, Vec<&Candidate>> = BTreeMap::new();
    let mut repeated = Vec::new();
    for (rule, fate) in rules.iter().zip(&choice.fates) {
        match fate {
            Fate::Taken => {}
            Fate::Repeated => repeated.push(rule),
            Fate::Displaced(winner) => {
                notes.push(version(rule, &rules[*winner], None, choice, document))
            }
            Fate::Renamed(winner, name) => {
                notes.push(version(rule, &rules[*winner], Some(name), choice, document))
            }
        }
        if matches!(fate, Fate::Repeated | Fate::Displaced(_)) {
            continue;
        }
        if rule.definition().is_none() {
            notes.push(unreadable(rule, document));
            continue;
        }
        rule.reading
            .respellings
            .iter()
            .for_each(|&way| respelled.entry(way).or_default().push(rule));
        let remarks = rule.draft.remarks.iter();
        notes.extend(remarks.map(|&(place, how)| {
            Diagnostic::note(
                "layout",
                format!("a line after `{}` was {how}", rule.name()),
            )
            .at(document, place, "")
        }));
    }
    notes.extend(
        respelled
            .into_iter()
            .map(|(way, rules)| respelling(way, &rules, document)),
    );
    if let Some(first) = repeated.first() {
        let names = listed(repeated.iter().map(|rule| rule.name()));
        notes.push(
            Diagnostic::note(
                "repeated",
                format!("took once what the document says twice: {names}"),
            )
            .at(document, first.draft.place, ""),
        );
    }
    notes
}

fn version(
    rule: &Candidate,
    winner: &Candidate,
    new_name: Option<&str>,
    choice: &Choice,
    document: &Source,
) -> Diagnostic {
    let taken = if choice.collected[winner.block] {
        "the one in the collected grammar".to_owned()
    } else {
        format!(
            "the one at line {}",
            document.position(winner.draft.place.start).line
        )
    };
    let label = match (new_name, rule.definition()) {
        (Some(name), _) => format!("kept as `{name}` for the rules that mean this one"),
        (None, None) => "left out; it cannot be read".to_owned(),
        (None, Some(_)) => "left out".to_owned(),
    };
    Diagnostic::note(
        "version",
        format!("`{}` has several versions; took {taken}", rule.name()),
    )
    .at(document, rule.draft.place, label)
    .also(document, winner.draft.place, "taken")
}

fn unreadable(rule: &Candidate, document: &Source) -> Diagnostic {
    let message = format!(
        "`{}` cannot be read, and stands as prose, which matches nothing",
        rule.name()
    );
    let warning = Diagnostic::warning("unreadable-rule", message);
    let warning = match &rule.reading.definition {
        Ok(_) => warning.at(document, rule.draft.place, "this is a sentence, not ABNF"),
        Err(error) => {
            let place = error
                .labels()
                .first()
                .map_or(rule.draft.place, |label| label.span());
            warning
                .at(document, place, error.message())
                .with_optional_help(error.help().first())
        }
    };
    warning.with_note("a file given with --with can supply the rule")
}

fn respelling(way: Respelling, rules: &[&Candidate], document: &Source) -> Diagnostic {
    let message = format!(
        "{} in {}",
        way.describe(),
        listed(rules.iter().map(|rule| rule.name()))
    );
    let code = if way == Respelling::List {
        "list"
    } else {
        "respelled"
    };
    let note = Diagnostic::note(code, message).at(document, rules[0].draft.place, "");
    match way {
        Respelling::List => note.with_note(
            "this is the form that senders use (RFC 9110, Section 5.6.1.1): no empty elements",
        ),
        Respelling::Bar => note.with_note(
            "any white space that the document's notation implies between words is not added",
        ),
        _ => note,
    }
}
