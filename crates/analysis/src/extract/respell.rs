//! Turns the notations that RFCs use beside RFC 5234's into plain ABNF, and reads the result.

use normative_abnf::syntax::{Definition, Expr, ExprKind, RuleList};
use normative_abnf::{Diagnostic, Source, Span};

use super::budget::Budget;
use super::lexeme::{Kind, lexemes};
use super::mapped::Mapped;
use super::scan::Draft;
use super::words;

/// A way in which a rule's text was changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Respelling {
    List,
    Bar,
    Operator,
    Underscore,
    Quote,
    Typography,
    Spacing,
    SingleQuotes,
    Range,
    NamelessAddition,
    EmptyAlternative,
}

impl Respelling {
    pub(super) fn describe(self) -> &'static str {
        match self {
            Self::List => "expanded HTTP's `#` list notation",
            Self::Bar => "read `|` as `/`",
            Self::Operator => "read `:=` and `::=` as `=`, and `/=` as `=/`",
            Self::Underscore => "read `_` in a name as `-`",
            Self::Quote => "read `<\">` as DQUOTE",
            Self::Typography => "read typographic quotes, hyphens and spaces as ASCII",
            Self::Spacing => "mended the blanks around a repetition count",
            Self::SingleQuotes => "read `'text'` as the case-sensitive `%s\"text\"`",
            Self::Range => "read a range such as `%x30-%x39` or `%x30..%x39` as `%x30-39`",
            Self::NamelessAddition => "read `=/` without a name as `/`",
            Self::EmptyAlternative => "read `/ ; empty` as `/ \"\"`",
        }
    }
}

pub(super) struct Reading {
    pub(super) text: Mapped,
    pub(super) definition: Result<Definition, Diagnostic>,
    pub(super) respellings: Vec<Respelling>,
}

/// `blank` is the expression for optional white space in a list. Fails only on the budget.
pub(super) fn read(
    draft: &Draft,
    document: &Source,
    blank: &str,
    budget: &mut Budget,
) -> Result<Reading, Diagnostic> {
    let (mut text, mut respellings) = respell(draft);
    // A list is parsed as a repetition, whose parts the engine then delimits.
    let starred = text.edited(hashes(text.text()).map(|at| (Span::new(at, at + 1), "*")));
    let mut definition = parse(&starred, document);
    if let (Ok(parsed), true) = (&definition, starred.text() != text.text()) {
        let mut expander = Expander {
            text: &text,
            blank,
            budget,
        };
        let span = parsed.body.span;
        let mut expanded = Mapped::default();
        expanded.append(&text, Span::new(0, span.start));
        expanded.append_all(
            &expander
                .expand(&parsed.body)
                .map_err(|limit| limit.at(document, draft.place, ""))?,
        );
        expanded.append(&text, Span::new(span.end, text.text().len()));
        text = expanded;
        definition = parse(&text, document);
        respellings.push(Respelling::List);
    }
    Ok(Reading {
        text,
        definition,
        respellings,
    })
}

fn parse(text: &Mapped, document: &Source) -> Result<Definition, Diagnostic> {
    let source = text.source(document);
    let mut definitions = RuleList::parse(&source)
        .map_err(|error| error.diagnostics()[0].clone())?
        .definitions;
    match definitions.pop() {
        Some(definition) if definitions.is_empty() => Ok(definition),
        _ => Err(Diagnostic::error("syntax", "expected one rule").at(&source, Span::at(0), "")),
    }
}

fn hashes(text: &str) -> impl Iterator<Item = usize> {
    let counts = lexemes(text).filter(|(kind, _)| *kind == Kind::Count);
    counts.filter_map(|(_, span)| Some(span.start + text[span.range()].find('#')?))
}

fn respell(draft: &Draft) -> (Mapped, Vec<Respelling>) {
    let (text, head) = (draft.text.text(), draft.head);
    let offset = head.operator.end;
    let body = lexemes(&text[offset..])
        .map(|(kind, span)| (kind, Span::new(span.start + offset, span.end + offset)));
    let all: Vec<_> = [(Kind::Name, head.name), (Kind::Junk, head.operator)]
        .into_iter()
        .chain(body)
        .collect();
    let mut edits = Vec::new();
    for (index, &(kind, span)) in all.iter().enumerate() {
        edits.extend(respelled(kind, &text[span.range()]).map(|(new, why)| (span, new, why)));
        if let Some((span, new, why)) = respelled_pair(text, &all[index..]) {
            edits.push((span, new.to_owned(), Some(why)));
        } else if let Some((_, next)) = all.get(index + 1) {
            let gap = Span::new(span.end, next.start);
            edits.extend(
                respelled_gap(text, &all[index..], gap).map(|(new, why)| (gap, new, Some(why))),
            );
        }
    }
    let mut respellings: Vec<_> = edits.iter().filter_map(|edit| edit.2).collect();
    respellings.sort_unstable();
    respellings.dedup();
    let edits = edits.into_iter().map(|(span, new, _)| (span, new));
    (draft.text.edited(edits), respellings)
}

/// Mends a slip that shows in the first two of `lexemes`.
fn respelled_pair(
    text: &str,
    lexemes: &[(Kind, Span)],
) -> Option<(Span, &'static str, Respelling)> {
    let &[(first_kind, first), (second_kind, second), ref later @ ..] = lexemes else {
        return None;
    };
    let (left, right) = (&text[first.range()], &text[second.range()]);
    match (first_kind, second_kind) {
        (Kind::Literal, Kind::Literal) if first.end == second.start => {
            let low = left.strip_suffix('-').or(left.strip_suffix(".."))?;
            let base = low.get(..2).filter(|base| base.starts_with('%'))?;
            let joint = Span::new(first.start + low.len(), second.start + base.len());
            right
                .starts_with(base)
                .then_some((joint, "-", Respelling::Range))
        }
        (Kind::Junk, Kind::Or) if &text[first.to(second).range()] == "=/" => {
            let starts_line = text[..first.start].trim_end_matches(' ').ends_with('\n');
            starts_line.then_some((first, " ", Respelling::NamelessAddition))
        }
        (Kind::Or, Kind::Comment) if later.is_empty() && words::mentions(right, &["empty"]) => {
            Some((Span::at(first.end), " \"\"", Respelling::EmptyAlternative))
        }
        _ => None,
    }
}

/// Mends the gap after the first of `lexemes`: `1* a`, `4 DIGIT`, `(a)*b`, or a no-break space.
/// A star that touches what is before it and not what follows may be EBNF's, so it is left to be
/// refused.
fn respelled_gap(text: &str, lexemes: &[(Kind, Span)], gap: Span) -> Option<(String, Respelling)> {
    let is_star = |span: &Span| text[span.range()].contains(['*', '#']);
    // Before any other name, a number is more likely a quantity, or a digit without its quotes.
    let counts_digits = |count: &Span, item: &Span| {
        !text[count.range()].starts_with('0')
            && ["ALPHA", "DIGIT", "HEXDIG"]
                .iter()
                .any(|core| text[item.range()].starts_with(core))
    };
    let blanks = &text[gap.range()];
    match lexemes {
        [
            (Kind::Count, count),
            (Kind::Name | Kind::Literal | Kind::Open, item),
            ..,
        ] if (is_star(count) || counts_digits(count, item))
            && !blanks.is_empty()
            && text[..count.start].ends_with([' ', '(', '[']) =>
        {
            Some((String::new(), Respelling::Spacing))
        }
        [
            (Kind::Close | Kind::Literal, _),
            (Kind::Count, count),
            (Kind::Name | Kind::Literal | Kind::Open, item),
            ..,
        ] if blanks.is_empty() && count.end == item.start => {
            Some((" ".to_owned(), Respelling::Spacing))
        }
        _ if !blanks.is_ascii() => Some((
            blanks.replace(|c: char| !c.is_ascii(), " "),
            Respelling::Typography,
        )),
        _ => None,
    }
}

fn respelled(kind: Kind, lexeme: &str) -> Option<(String, Option<Respelling>)> {
    let (new, why) = match (kind, lexeme) {
        (Kind::Or, "|") => ("/".to_owned(), Respelling::Bar),
        (Kind::Junk, ":=" | "::=") => ("=".to_owned(), Respelling::Operator),
        (Kind::Junk, "/=") => ("=/".to_owned(), Respelling::Operator),
        (Kind::Literal, "<\">") => ("DQUOTE".to_owned(), Respelling::Quote),
        (Kind::Literal, _) if lexeme.starts_with('\'') => (
            format!("%s\"{}\"", &lexeme[1..lexeme.len() - 1]),
            Respelling::SingleQuotes,
        ),
        (Kind::Literal, _) if lexeme.starts_with('<') => {
            // Prose may not span lines; joining them changes nothing that needs a note.
            let joined = lexeme
                .lines()
                .map(str::trim)
                .collect::<Vec<_>>()
                .join(" ")
                .replace("<\">", "DQUOTE");
            return (joined != lexeme).then_some((joined, None));
        }
        (Kind::Name, _) if lexeme.contains('_') => (
            lexeme.replace(['_', '\u{2011}'], "-"),
            Respelling::Underscore,
        ),
        (Kind::Name | Kind::Literal, _)
            if !lexeme.starts_with('"') && lexeme.contains(['“', '”', '\u{2011}']) =>
        {
            (
                lexeme.replace(['“', '”'], "\"").replace('\u{2011}', "-"),
                Respelling::Typography,
            )
        }
        _ => return None,
    };
    Some((new, Some(why)))
}

struct Expander<'a, 'b> {
    text: &'a Mapped,
    blank: &'a str,
    budget: &'a mut Budget<'b>,
}

impl Expander<'_, '_> {
    /// The text of `expr`, with each list written out as RFC 9110, Section 5.6.1.1, has it.
    fn expand(&mut self, expr: &Expr) -> Result<Mapped, Diagnostic> {
        let mut out = Mapped::default();
        if let ExprKind::Repetition { min, max, item } = &expr.kind
            && self.text.text()[expr.span.start..item.span.start].contains('#')
        {
            let item = self.expand(item)?;
            self.budget.spend(item.text().len())?;
            out.push("", self.text.origin(expr.span.start));
            self.list(*min, *max, &item, &mut out);
            return Ok(out);
        }
        let mut copied = expr.span.start;
        for child in expr.children() {
            out.append(self.text, Span::new(copied, child.span.start));
            out.append_all(&self.expand(child)?);
            copied = child.span.end;
        }
        out.append(self.text, Span::new(copied, expr.span.end));
        Ok(out)
    }

    fn list(&self, min: u64, max: Option<u64>, item: &Mapped, out: &mut Mapped) {
        if max == Some(0) {
            out.insert(&format!("{min}*0"));
            return out.append_all(item);
        }
        let least = if min > 1 {
            (min - 1).to_string()
        } else {
            String::new()
        };
        let most = max.map(|max| (max - 1).to_string()).unwrap_or_default();
        out.insert(if min == 0 { "[ " } else { "" });
        out.append_all(item);
        out.insert(&format!(" {least}*{most}( {0} \",\" {0} ", self.blank));
        out.append_all(item);
        out.insert(if min == 0 { " ) ]" } else { " )" });
    }
}
