//! Likely causes of common slips, for the help line of a message.

/// The candidate that `name` is most likely a misspelling of, if any is near enough.
///
/// ```
/// use normative_abnf::suggest::closest;
///
/// assert_eq!(closest("adress", ["name", "address"]), Some("address"));
/// assert_eq!(closest("zip", ["name", "address"]), None);
/// ```
pub fn closest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    // Edit distance is quadratic, and nobody mistypes a name this long.
    const LONGEST: usize = 200;
    if name.len() > LONGEST {
        return None;
    }
    let fold = |text: &str| text.to_lowercase().replace('_', "-");
    let wanted = fold(name);
    let length = wanted.chars().count();
    let allowed = if length < 3 { 0 } else { (length / 3).min(3) };
    candidates
        .into_iter()
        .filter(|candidate| *candidate != name)
        .filter(|candidate| candidate.chars().count().abs_diff(length) <= allowed)
        .map(|candidate| (strsim::osa_distance(&wanted, &fold(candidate)), candidate))
        .filter(|&(distance, _)| distance <= allowed)
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, candidate)| candidate)
}

/// Advice on a character that comes with text from a word processor, a web page or a terminal.
pub fn pasted_character(c: char) -> Option<String> {
    let (name, advice) = match c {
        '\u{201C}'..='\u{201F}' => ("a curly quote", "replace it with \""),
        '\u{2018}'..='\u{201B}' => ("a curly apostrophe", "replace it with '"),
        '\u{A0}' | '\u{202F}' => ("a no-break space", "replace it with a plain space"),
        '\u{2000}'..='\u{200A}' | '\u{3000}' => {
            ("a special space", "replace it with a plain space")
        }
        '\u{2010}'..='\u{2015}' | '\u{2212}' => ("a typographic dash", "replace it with -"),
        '\u{2026}' => ("an ellipsis character", "replace it with ..."),
        '\u{AD}' | '\u{200B}'..='\u{200F}' | '\u{2060}' => ("an invisible character", "delete it"),
        '\u{FEFF}' => ("a byte-order mark", "delete it"),
        '\u{1A}' => ("a DOS end-of-file mark", "delete it"),
        '\u{1B}' => (
            "the start of a terminal's colour code",
            "save the text without colours",
        ),
        _ => return None,
    };
    Some(format!("this is {name} (U+{:04X}); {advice}", u32::from(c)))
}
