//! Loads a grammar in spite of conflicting definitions, so that its other faults can be found.

use normative_abnf::syntax::{Definition, RuleList};
use normative_abnf::{Diagnostic, Grammar, GrammarError, Source};
use rustc_hash::FxHashMap;

use crate::lines::lines;

/// The grammar, in which each conflicting `=` is read as `=/`, and the conflicts.
pub(super) fn load(
    source: &Source,
    others: &[Source],
) -> Result<(Grammar, Vec<Diagnostic>), GrammarError> {
    let conflicts = match Grammar::load_with(source, others) {
        Ok(grammar) => return Ok((grammar, Vec::new())),
        Err(error) => error.into_diagnostics(),
    };
    let grammar = Grammar::load_with(&as_additions(source)?, others)?;
    Ok((grammar, conflicts))
}

fn as_additions(source: &Source) -> Result<Source, GrammarError> {
    let definitions = RuleList::parse(source)?.definitions;
    let mut firsts = FxHashMap::default();
    let (mut text, mut anchors, mut copied) = (String::new(), Vec::new(), 0);
    for definition in definitions.iter().filter(|rule| !rule.incremental) {
        let first = *firsts
            .entry(definition.name.to_ascii_lowercase())
            .or_insert(&definition.body);
        if let Some(end) = operator_end(source, definition)
            && !first.same_as(&definition.body)
        {
            text.extend([&source.text()[copied..end], "/"]);
            anchors.push((text.len(), end));
            copied = end;
        }
    }
    text.push_str(&source.text()[copied..]);
    Ok(Source::excerpt(source, text, anchors))
}

/// The offset after the `=`, which a comment may precede.
fn operator_end(source: &Source, definition: &Definition) -> Option<usize> {
    let after_name = definition.name_span.end;
    lines(&source.text()[after_name..definition.body.span.start]).find_map(|(start, line)| {
        let column = line.split(';').next()?.find('=')?;
        Some(after_name + start + column + 1)
    })
}
