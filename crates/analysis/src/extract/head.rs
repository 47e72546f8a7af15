//! Recognises a line that looks like the start of a rule, in ABNF or a notation near it.

use normative_abnf::Span;

/// Spans are offsets into the line.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Head {
    pub(super) name: Span,
    pub(super) operator: Span,
    /// No blank on either side of the `=`, as in a protocol's `key=value`.
    pub(super) tight: bool,
}

/// Finds the head of a trimmed line, perhaps after a bullet or a label such as `Syntax:`.
pub(super) fn find(line: &str) -> Option<Head> {
    at(line, 0).or_else(|| {
        let bullet = ["o ", "* ", "- "]
            .iter()
            .find_map(|bullet| line.strip_prefix(bullet));
        let label = line.split_once(": ").filter(|(label, _)| {
            (3..=24).contains(&label.len())
                && label.chars().all(|c| c.is_ascii_alphabetic() || c == ' ')
        });
        let rest = bullet.or(label.map(|(_, rest)| rest))?.trim_start();
        at(line, line.len() - rest.len()).filter(|head| !head.tight)
    })
}

/// Whether the line is only a name, whose `=` may be on the next line.
pub(super) fn is_name(line: &str) -> bool {
    name_length(line) == Some(line.len())
}

fn name_length(text: &str) -> Option<usize> {
    if let Some(inside) = text.strip_prefix('<') {
        return inside
            .find('>')
            .filter(|&end| end < 60 && inside.starts_with(char::is_alphabetic))
            .map(|end| end + 2);
    }
    let end = text
        .find(|c: char| !c.is_ascii_alphanumeric() && !"-_\u{2011}".contains(c))
        .unwrap_or(text.len());
    text.starts_with(|c: char| c.is_ascii_alphabetic())
        .then_some(end)
}

fn at(line: &str, start: usize) -> Option<Head> {
    let name = Span::new(start, start + name_length(&line[start..])?);
    let rest = line[name.end..].trim_start();
    let operator = ["=/", "=", "::=", ":=", "/="]
        .into_iter()
        .find(|operator| rest.starts_with(operator))?;
    let after = &rest[operator.len()..];
    let operator = Span::new(line.len() - rest.len(), line.len() - after.len());
    let tight = operator.start == name.end && !after.starts_with(char::is_whitespace);
    // Comparisons, arrows and the padding of base64.
    (!after.starts_with(['=', '>'])).then_some(Head {
        name,
        operator,
        tight,
    })
}

/// The spelling by which names are compared.
pub(super) fn key(name: &str) -> String {
    name.to_ascii_lowercase().replace(['_', '\u{2011}'], "-")
}
