//! Turns a mismatch into a message, with advice where the cause is a common slip.

use indexmap::IndexSet;
use normative_abnf::{Diagnostic, Mismatch, Source, Span, suggest};

use super::outline::{self, Surroundings};
use crate::Control;

pub(super) const UNICODE_ESCAPES: &str = "write `\\u00E9` or `\\u{1F600}`; a surrogate (D800 to DFFF) \
    may only be half of a pair, as in `\\uD83D\\uDE00`";
const COMMENTS: &str = "a comment starts with `;` and runs to the end of the line";

/// The place of an error within a rule.
struct Place<'a> {
    /// The text before it.
    before: &'a str,
    /// The same, up to the end of the last token.
    previous: &'a str,
    rest: &'a str,
    /// The innermost open bracket.
    bracket: Option<char>,
}

/// Explains why `text`, which stands at `segment` in `source`, does not parse.
pub(super) fn explain(
    source: &Source,
    segment: Span,
    text: &str,
    mismatch: &Mismatch,
) -> Diagnostic {
    let offset = culprit(text, mismatch);
    let around = outline::surroundings(text, offset);
    let place = Place {
        before: &text[..offset],
        previous: &text[..around.last_token],
        rest: &text[offset..],
        bracket: around.bracket.and_then(|at| text[at..].chars().next()),
    };
    let at = |start: usize, length: usize| {
        Span::new(segment.start + start, segment.start + start + length)
    };
    let next = place.rest.chars().next();
    let here = at(offset, next.map_or(0, char::len_utf8));
    let error = |message: String| Diagnostic::error("syntax", message);
    if let Some(string) = around.string {
        return match in_string(&place, &text[string.start..offset]) {
            Some((message, help)) => error(message).at(source, here, "").with_help(help),
            None => error("this string is never closed".into()).at(
                source,
                at(string.start, 1),
                "it starts here",
            ),
        };
    }
    if let Some((message, help)) = in_comment(&place, &around) {
        return error(message).at(source, here, "").with_help(help);
    }
    let expected = if offset == mismatch.offset() {
        expectation(mismatch)
    } else {
        String::new()
    };
    let diagnostic = match (next, around.bracket.zip(place.bracket)) {
        (None, Some((open, bracket))) => error(format!("this `{bracket}` is never closed"))
            .at(source, at(open, 1), "")
            .also(
                source,
                at(around.last_token, 0),
                format!("expected `{}`", closer(bracket)),
            ),
        (None, None) if place.previous.is_empty() => {
            error("the model has no rule".into()).at(source, here, expected)
        }
        (None, None) => {
            error("the rule is not complete".into()).at(source, at(around.last_token, 0), expected)
        }
        (Some(found @ (')' | ']' | '}')), Some((open, bracket))) if found != closer(bracket) => {
            error(format!("`{found}` does not close `{bracket}`"))
                .at(source, here, format!("expected `{}`", closer(bracket)))
                .also(source, at(open, 1), "opened here")
        }
        (Some(found), _) => {
            error(format!("unexpected {}", describe(found, place.rest))).at(source, here, expected)
        }
    };
    diagnostic.with_optional_help(advice(&place))
}

/// The offset to blame. A CR or a `=` fails only at the next character, as it could begin CR LF or `=>`.
fn culprit(text: &str, mismatch: &Mismatch) -> usize {
    let offset = mismatch.offset().min(text.len());
    let begins_arrow = matches!(mismatch.expected(), [only] if only.ends_with("of \"=>\""));
    if text[..offset].ends_with('\r') || begins_arrow && text[..offset].ends_with('=') {
        offset - 1
    } else {
        offset
    }
}

fn closer(bracket: char) -> char {
    match bracket {
        '(' => ')',
        '[' => ']',
        _ => '}',
    }
}

fn describe(found: char, rest: &str) -> String {
    let word: String = rest
        .chars()
        .take_while(|&it| is_name_character(it))
        .take(30)
        .collect();
    match found {
        '\n' => "end of line".to_owned(),
        '\t' => "tab".to_owned(),
        '\r' => "carriage return".to_owned(),
        ' ' => "space".to_owned(),
        _ if found.is_ascii_alphanumeric() => format!("`{word}`"),
        _ if found.is_control() || found.is_whitespace() || found > '\u{10FFFD}' => {
            format!("character U+{:04X}", u32::from(found))
        }
        _ => format!("`{found}`"),
    }
}

/// What could have come next, in the words of CDDL's users rather than its grammar's.
fn expectation(mismatch: &Mismatch) -> String {
    let mut terms = IndexSet::new();
    const END: &str = "the end of the input";
    let may_end = mismatch.expected().iter().any(|term| term == END);
    for term in mismatch.expected() {
        let words = match term.as_str() {
            // What would turn the last token into another, or a whole rule into a key, only distracts.
            "\"^\"" | "\"'\"" | "\"<\"" if mismatch.expected().len() > 2 => continue,
            "\"=>\"" | "\":\"" | "\"*\"" if may_end => continue,
            partial if partial.starts_with("the rest of") && mismatch.expected().len() > 1 => {
                continue;
            }
            "type" | "type1" | "type2" | "value" => "a type",
            "grpent" | "group" | "grpchoice" | "memberkey" | "occur" => "an entry",
            "rule" | END => "a new rule",
            "id" | "typename" | "groupname" | "bareword" | "EALPHA" => "a name",
            "uint" | "int" | "number" | "head-number" => "a number",
            "DIGIT" | "HEXDIG" | "BINDIG" | "fraction" | "exponent" => "a digit",
            "rangeop" | "ctlop" | "\"..\"" | "\"...\"" | "\".\"" => "an operator",
            "optcom" => "`,`",
            "genericarg" | "genericparm" => "`<`",
            "assignt" | "assigng" => "`=`",
            other => {
                let literal = other.strip_prefix('"').and_then(|it| it.strip_suffix('"'));
                terms.insert(literal.map_or_else(|| other.to_owned(), |it| format!("`{it}`")));
                continue;
            }
        };
        terms.insert(words.to_owned());
    }
    let mut terms: Vec<String> = terms.into_iter().collect();
    terms.sort_by_cached_key(|term| (!term.starts_with('`'), term.len(), term.clone()));
    match terms.pop() {
        None => String::new(),
        Some(only) if terms.is_empty() => format!("expected {only}"),
        Some(last) => format!("expected {} or {last}", terms.join(", ")),
    }
}

fn is_name_character(character: char) -> bool {
    character.is_ascii_alphanumeric() || "@_$-.".contains(character)
}

/// `None` if the string is merely not closed.
fn in_string(place: &Place<'_>, so_far: &str) -> Option<(String, String)> {
    let found = place.rest.chars().next()?;
    let is_escaping =
        |text: &str| text.bytes().rev().take_while(|&byte| byte == b'\\').count() % 2 == 1;
    let tail = so_far.trim_end_matches(|it: char| it.is_ascii_hexdigit() || it == '{');
    let is_unicode = |text: &str| text.strip_suffix('u').is_some_and(is_escaping);
    let after_high_surrogate = || {
        let escape = so_far
            .strip_suffix('\\')
            .and_then(|text| text.get(text.len().checked_sub(6)?..));
        escape.is_some_and(|it| {
            ["\\ud8", "\\ud9", "\\uda", "\\udb"]
                .iter()
                .any(|start| it.to_lowercase().starts_with(start))
        })
    };
    if is_escaping(so_far) && !after_high_surrogate() {
        let help = match found {
            '\'' => "in a text string, an apostrophe needs no backslash".to_owned(),
            'x' | 'U' => UNICODE_ESCAPES.to_owned(),
            _ => "to get a backslash, as in a regular expression, write two: `\\\\`".to_owned(),
        };
        return Some((
            format!(
                "{} cannot follow a backslash",
                describe(found, &found.to_string())
            ),
            help,
        ));
    }
    let is_line_end = found == '\n' || place.rest.starts_with("\r\n");
    let is_printable = !found.is_control() && found <= '\u{10FFFD}';
    if is_printable && (is_unicode(tail) || after_high_surrogate()) {
        return Some((
            "this escape stands for no character".to_owned(),
            UNICODE_ESCAPES.to_owned(),
        ));
    }
    (!is_line_end).then(|| {
        let message = format!(
            "a string cannot hold this {}",
            describe(found, &found.to_string())
        );
        (
            message,
            format!("write it as an escape: `\\u{{{:X}}}`", u32::from(found)),
        )
    })
}

fn in_comment(place: &Place<'_>, around: &Surroundings) -> Option<(String, &'static str)> {
    if !around.in_comment {
        return None;
    }
    Some(match place.rest.chars().next() {
        Some('\r') => return None,
        None => (
            "the last comment has no line end".to_owned(),
            "end the file with a line break",
        ),
        Some('\t') => (
            "a comment cannot hold a tab".to_owned(),
            "replace it with a space",
        ),
        Some(found) => (
            format!("a comment cannot hold this {}", describe(found, "")),
            "delete it",
        ),
    })
}

fn advice(place: &Place<'_>) -> Option<String> {
    let next = place.rest.chars().next();
    let fixed = || {
        [blanks, assignment, foreign_syntax, punctuation, numbers]
            .iter()
            .find_map(|hint| hint(place))
    };
    next.and_then(suggest::pasted_character)
        .or_else(|| controls(place))
        .or_else(|| fixed().map(str::to_owned))
}

impl Place<'_> {
    fn is_at(&self, options: &[&str]) -> bool {
        options.iter().any(|option| self.rest.starts_with(option))
    }

    fn follows(&self, options: &[&str]) -> bool {
        options.iter().any(|option| self.previous.ends_with(option))
    }

    fn is_after_blank(&self) -> bool {
        self.before.len() > self.previous.len()
    }

    /// Whether the place is at the start of, or within, this text.
    fn is_in(&self, text: &str) -> bool {
        (0..=text.len()).any(|split| {
            self.before.ends_with(&text[..split]) && self.rest.starts_with(&text[split..])
        })
    }

    /// The name or number before the place.
    fn last_word(&self) -> &str {
        &self.previous[self.previous.trim_end_matches(is_name_character).len()..]
    }

    fn line(&self) -> &str {
        self.before.rsplit('\n').next().unwrap_or_default()
    }
}

fn blanks(place: &Place<'_>) -> Option<&'static str> {
    Some(match place.rest.chars().next() {
        Some('\r') if !place.is_at(&["\r\n"]) => {
            "a line must end with LF or CR LF, not with CR alone"
        }
        Some('\t') => "the grammar allows no tabs; use spaces",
        Some(found) if !found.is_ascii() && found.is_alphanumeric() => {
            "a name may hold only ASCII letters, digits and `@ _ $ - .`; put a key in quotes"
        }
        Some('<') if place.is_after_blank() => "no blank may stand between a name and its `<`",
        Some('(') if place.is_after_blank() && place.line().contains("#6") => {
            "no blank may stand between a tag and its `(`"
        }
        Some(' ') if place.before.ends_with(" .") => {
            "no blank may follow the dot of a control operator"
        }
        _ => return None,
    })
}

fn assignment(place: &Place<'_>) -> Option<&'static str> {
    let has_operator = place.previous.contains('=');
    Some(match place.bracket {
        None if place.follows(&["="]) && place.is_at(&["/"]) && !place.is_at(&["/*"]) => {
            "alternatives are added with `/=` to a type, and with `//=` to a group"
        }
        None if place.is_in(":=") || place.is_in("::=") || place.is_in("==") => {
            "a rule is written `name = type`"
        }
        None if !has_operator && place.is_at(&[":", "{", "["]) => "a rule is written `name = type`",
        None if has_operator && place.is_at(&["="]) && !place.is_at(&["=>"]) => {
            "a rule has one `=`; is a name, or the previous rule's type, missing?"
        }
        None if place.is_at(&[","]) => {
            "no comma follows a rule; several entries need brackets, as in `name = (a: int, b: int)`"
        }
        None if place.is_at(&[")", "]", "}"]) => "there is no open bracket for this to close",
        Some(_) if place.is_at(&["="]) && !place.is_at(&["=>"]) => {
            "a member is written `key: type` or `type => type`; if a new rule starts here, a bracket above is not closed"
        }
        _ if place.is_at(&[":", "=>"]) && place.previous.contains(" /=") => {
            "`/=` adds a type; to add a group, write `//=`"
        }
        _ => return None,
    })
}

fn foreign_syntax(place: &Place<'_>) -> Option<&'static str> {
    let line = place.line().trim_start();
    let starts_comment = |text: &str| {
        ["//", "/*", "#", "--"]
            .iter()
            .any(|it| text.starts_with(it))
    };
    Some(
        if place.is_in("/*")
            || place.bracket.is_none() && line.is_empty() && starts_comment(place.rest)
        {
            COMMENTS
        } else if place.bracket.is_none() && place.is_in("//") {
            "`//` separates group choices, inside brackets; a comment starts with `;`"
        } else if place.is_at(&["# "]) || place.bracket.is_none() && starts_comment(line) {
            COMMENTS
        } else if place.is_at(&["|"]) {
            "a choice is written with `/` between types, and `//` between groups"
        } else if place.is_in("->") {
            "a member is written `key: type` or `type => type`"
        } else if place.is_at(&["[]"]) {
            "an array of any length is written `[* type]`"
        } else if place.is_at(&["..."]) || place.follows(&["..."]) && place.is_at(&["}", "]"]) {
            "further members are written `* any => any`, further elements `* any`"
        } else if place.is_at(&["\""]) && ["h", "b64"].contains(&place.last_word()) {
            "a byte string takes single quotes, as in `h'0A'`"
        } else if place.is_at(&["'"]) && !place.is_after_blank() && !place.last_word().is_empty() {
            "the prefixes of a byte string are `h` and `b64`"
        } else {
            return None;
        },
    )
}

fn punctuation(place: &Place<'_>) -> Option<&'static str> {
    const OCCURRENCES: &[&str] = &["?", "*", "+"];
    let in_arguments = place.line().rfind('<') > place.line().rfind('>');
    Some(if place.follows(OCCURRENCES) && place.is_at(OCCURRENCES) {
        "an entry takes one occurrence indicator; nest it in parentheses for another"
    } else if place.follows(OCCURRENCES) && place.is_at(&[":", ",", "]", "}", ")", "=>"])
        || place.is_at(&["?", "*"])
    {
        "an occurrence indicator goes before the whole entry, as in `? key: type` or `[* type]`"
    } else if place.is_at(&[","]) && place.follows(&[",", "[", "{", "("]) {
        "a comma may only follow an entry, once"
    } else if place.is_at(&[":"]) && place.follows(&["^"]) {
        "`^` goes only with `=>`; a `:` is a cut by itself"
    } else if place.is_at(&[":"]) && place.follows(&["]", "}", ")", ">"]) {
        "only a name or a literal may stand before `:`; after a type, write `=>`"
    } else if place.is_at(&[":", "=>"]) && place.line().contains([':', '>']) {
        "an entry has one key and one value; is a value or a bracket missing?"
    } else if place.is_at(&["/"]) && in_arguments {
        "a choice needs parentheses to be an argument, as in `name<(a / b)>`"
    } else if place.follows(&["~"]) {
        "only a name can be unwrapped; give the type a rule of its own"
    } else if place.follows(&["&"]) {
        "`&` takes the name of a group, or a group in parentheses"
    } else if place.is_at(&["<"]) && place.follows(&["."]) && place.line().contains('#') {
        "a type after the dot needs RFC 9682's grammar, and major type 6 or 7"
    } else {
        return None;
    })
}

fn numbers(place: &Place<'_>) -> Option<&'static str> {
    let word = place.last_word();
    let in_number = !place.is_after_blank()
        && word
            .trim_start_matches('-')
            .starts_with(|it: char| it.is_ascii_digit());
    let at_digit = |text: &str| text.starts_with(|it: char| it.is_ascii_digit());
    let then_digit = |sign: char| place.rest.strip_prefix(sign).is_some_and(at_digit);
    Some(
        if in_number && word.trim_start_matches('-') == "0" && at_digit(place.rest) {
            "a decimal number has no leading zeros"
        } else if then_digit('+') {
            "a number takes no plus sign"
        } else if then_digit('.') && !in_number
            || in_number && word.ends_with('.') && !word.ends_with("..")
        {
            "a fraction needs a digit on each side of its point"
        } else if word.contains('_') && at_digit(word) {
            "a number has no digit separators"
        } else if at_digit(place.rest) && place.line().is_empty() && place.bracket.is_none() {
            "a name cannot start with a digit"
        } else if word.len() > 1
            && word.ends_with(['.', '-'])
            && !word.ends_with("..")
            && !in_number
        {
            "a name cannot end in `.` or `-`"
        } else {
            return None;
        },
    )
}

fn controls(place: &Place<'_>) -> Option<String> {
    if let Some((target, operator)) = place.last_word().rsplit_once('.')
        && target.ends_with(|it: char| it != '.')
        && Control::from_name(operator).is_some()
    {
        return Some(format!(
            "a name may hold dots, so put a space before the operator: `{target} .{operator}`"
        ));
    }
    let line = place.line().trim_end_matches('.');
    let has_operator = line.contains("..")
        || line
            .split(" .")
            .skip(1)
            .any(|it| it.starts_with(char::is_alphabetic));
    (place.is_in(".") && has_operator).then(|| {
        "a type takes one range or control operator; for more, use parentheses, as in \
        `bstr .size (1..8)` or `(int .gt 0) .lt 9`"
            .to_owned()
    })
}
