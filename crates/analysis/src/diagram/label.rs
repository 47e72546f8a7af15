//! The words in a diagram's boxes and on its loops.

/// Longer labels are cut; the rule's text beside the diagram has them in full.
const LONGEST: usize = 60;

pub(super) fn shortened(label: String) -> String {
    match label.char_indices().nth(LONGEST) {
        Some((end, _)) => format!("{}…", &label[..end]),
        None => label,
    }
}

pub(super) fn text(text: &str, case_sensitive: bool) -> String {
    let exact = case_sensitive && text.contains(|c: char| c.is_ascii_alphabetic());
    format!("{}\"{text}\"", if exact { "%s" } else { "" })
}

/// Printable values read better as the string that they spell.
pub(super) fn values(values: &[u32]) -> String {
    match values
        .iter()
        .map(|&value| visible(value).or((value == 0x20).then_some(' ')))
        .collect::<Option<String>>()
    {
        Some(spelled) if spelled == "\"" => "'\"'".to_owned(),
        Some(spelled) if spelled != " " && !spelled.contains('"') => text(&spelled, true),
        _ => format!(
            "%x{}",
            values
                .iter()
                .map(|value| format!("{value:02X}"))
                .collect::<Vec<_>>()
                .join(".")
        ),
    }
}

pub(super) fn range(low: u32, high: u32) -> String {
    match (visible(low), visible(high)) {
        (Some(first), Some(last)) => format!("%x{low:02X}-{high:02X} {first}…{last}"),
        _ => format!("%x{low:02X}-{high:02X}"),
    }
}

/// What the shape of a loop leaves unsaid.
pub(super) fn bounds(min: u64, max: Option<u64>) -> Option<String> {
    match (min, max) {
        (0 | 1, None) => None,
        (_, None) => Some(format!("at least {min} times")),
        (_, Some(max)) if max == min => Some(format!("{min} times")),
        (0, Some(max)) => Some(format!("at most {max} times")),
        (_, Some(max)) => Some(format!("{min} to {max} times")),
    }
}

fn visible(value: u32) -> Option<char> {
    char::from_u32(value).filter(char::is_ascii_graphic)
}
