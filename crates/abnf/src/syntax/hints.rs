//! Syntax errors in a grammar, with advice for habits from other notations.

use crate::suggest::pasted_character;
use crate::{Diagnostic, MatchError, Source, Span};

pub(super) fn explain(error: &MatchError, source: &Source) -> Diagnostic {
    let MatchError::Mismatch(mismatch) = error else {
        return error.diagnostic(source);
    };
    let offset = mismatch.offset().min(source.text().len());
    let (before, after) = source.text().split_at(offset);
    let line = before.rsplit(['\n', '\r']).next().unwrap_or_default();
    let found = after.chars().next();
    let expected = |literal: &str| mismatch.expected().iter().any(|text| text == literal);
    let in_string = mismatch.rule() == Some("char-val") && expected("'\"'");

    let at_line_end = found.is_none_or(|c| c == '\n' || c == '\r');
    let closer = ["\")\"", "\"]\""]
        .into_iter()
        .find(|closer| expected(closer));
    let message = match closer {
        _ if in_string && at_line_end => "the string is not closed on its line".to_owned(),
        _ if in_string => "a string may hold only printable ASCII".to_owned(),
        Some(closer) if found.is_none() || line.is_empty() || after.starts_with('=') => {
            format!("expected {closer} before the end of the rule")
        }
        _ => format!("expected {}, found {}", wanted(mismatch), mismatch.found()),
    };
    let help = match found {
        Some(c) if in_string && !at_line_end => Some(format!(
            "write this character outside the quotes, as %x{:02X}",
            u32::from(c)
        )),
        _ if in_string => Some("ABNF has no escapes; write a quote as DQUOTE or %x22".to_owned()),
        _ => found
            .and_then(pasted_character)
            .or_else(|| slip(line, after).map(str::to_owned)),
    };
    // A rule that breaks off is at fault where it ends, not on the next line.
    let breaks_off = !in_string
        && (found.is_none()
            || (line.is_empty() && mismatch.rule() != Some("rulelist") && closer.is_some()));
    let place = if breaks_off {
        before.trim_end().len()
    } else {
        offset
    };
    Diagnostic::error("syntax", message)
        .at(source, Span::at(place), "")
        .with_optional_help(help)
}

/// The grammar's names for what is wanted are precise, but few readers know them.
fn wanted(mismatch: &crate::Mismatch) -> String {
    let has = |name: &str| mismatch.expected().iter().any(|text| text == name);
    let in_number = matches!(
        mismatch.rule(),
        Some("num-val" | "bin-val" | "dec-val" | "hex-val")
    );
    if has("rule") {
        "a rule (`name = ...`)".to_owned()
    } else if has("defined-as") || has("\"=\"") {
        "\"=\" or \"=/\" after the rule's name".to_owned()
    } else if has("\"/\"") {
        let end = ["\")\"", "\"]\""].into_iter().find(|closer| has(closer));
        format!(
            "another element, \"/\" or {}",
            end.unwrap_or("the end of the rule")
        )
    } else if ["element", "repetition", "concatenation", "alternation"]
        .into_iter()
        .any(has)
    {
        "a rule name, a string, a number, \"(\" or \"[\"".to_owned()
    } else if in_number && !has("\"x\"") {
        "a digit".to_owned()
    } else if mismatch.rule() == Some("prose-val") {
        "\">\" to close the prose on its line".to_owned()
    } else if mismatch.rule() == Some("c-wsp") {
        "the rule to go on, on an indented line".to_owned()
    } else {
        mismatch.expectation()
    }
}

fn slip(line: &str, after: &str) -> Option<&'static str> {
    let starts = |prefixes: &[&str]| prefixes.iter().any(|prefix| after.starts_with(prefix));
    let at_margin = line.trim().is_empty();
    let after_element = line.ends_with(|c: char| c.is_ascii_alphanumeric() || "\")]".contains(c));
    Some(match after.chars().next()? {
        '|' => "ABNF separates alternatives with \"/\", not \"|\"",
        '\'' => "ABNF strings take double quotes",
        '_' => "a rule name has only letters, digits and \"-\"",
        ':' if starts(&["::=", ":="]) => "ABNF defines a rule with \"=\"",
        '/' if starts(&["/="]) => "ABNF adds alternatives with \"=/\"",
        '#' | '/' if at_margin && starts(&["# ", "//", "/*"]) => "ABNF comments start with \";\"",
        '/' | '"' | '(' | '[' | '%' | '*' if line.is_empty() => {
            "indent a line that continues a rule"
        }
        '/' => "an alternative may not be empty; write \"\" for the empty string",
        '#' => "\"#\" is HTTP's list notation; write `#item` as `[item *(OWS \",\" OWS item)]`",
        '*' if after_element => "the repetition comes first in ABNF: `*item`",
        '+' => "ABNF writes one or more as `1*item`",
        '?' => "ABNF writes an option as `[item]`",
        '{' => "ABNF writes a repetition as `*item` or `2*4item`",
        ',' => "ABNF separates the items of a sequence with blanks",
        '-' | '.' if line.trim_end().ends_with('"') => "write a range with numbers, as in %x30-39",
        '%' if line.ends_with('-') => "write the prefix of a range once, as in %x30-39",
        '=' => "start each rule on a line of its own",
        '<' if at_margin => "a rule's name is written without angle brackets",
        _ if line.ends_with('*') => "no blank may follow a repetition count",
        _ => return None,
    })
}
