//! Syntax errors in a grammar, with advice for habits from other notations.

use crate::suggest::pasted_character;
use crate::{Diagnostic, MatchError, Matcher, Mismatch, Source, Span};

/// `abnf` is the matcher that gave the error.
pub(super) fn explain(error: &MatchError, source: &Source, abnf: &Matcher) -> Diagnostic {
    let MatchError::Mismatch(mismatch) = error else {
        return error.diagnostic(source);
    };
    let offset = mismatch.offset().min(source.text().len());
    let (before, after) = source.text().split_at(offset);
    let line = before.rsplit(['\n', '\r']).next().unwrap_or_default();
    let found = after.chars().next();
    let fault = |message: &str, offset| {
        Diagnostic::error("syntax", message).at(source, Span::at(offset), "")
    };

    if mismatch.rule() == Some("char-val") && mismatch.expected().len() > 1 && line.contains('"') {
        return match found.filter(|c| !"\r\n".contains(*c)) {
            None => fault("the string is not closed on its line", offset)
                .with_help("ABNF has no escapes; write a quote as DQUOTE or %x22"),
            Some(c) => fault("a string may hold only printable ASCII", offset).with_help(format!(
                "write this character outside the quotes, as %x{:02X}",
                u32::from(c)
            )),
        };
    }
    // A rule that breaks off is at fault where it ends, not where the next one begins.
    let at_next_rule = line.trim().is_empty() && found.is_some_and(|c| c.is_ascii_alphabetic());
    if (at_next_rule || mismatch.rule() == Some("c-wsp"))
        && !mismatch.expected().iter().any(|name| name == "rule")
        && let Err(MatchError::Mismatch(continued)) = abnf.recognize(&format!("{before} \0"))
    {
        return fault(
            &format!("the rule breaks off; expected {}", wanted(&continued)),
            before.trim_end().len(),
        )
        .with_help("a line that continues a rule must be indented");
    }
    fault(
        &format!("expected {}, found {}", wanted(mismatch), mismatch.found()),
        offset,
    )
    .with_optional_help(
        found
            .and_then(pasted_character)
            .or_else(|| slip(line, after).map(str::to_owned)),
    )
}

/// The grammar's names for what is wanted are precise, but few readers know them.
fn wanted(mismatch: &Mismatch) -> String {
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
