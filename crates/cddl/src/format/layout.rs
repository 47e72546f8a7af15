//! A rule as text and the places where its lines may break.

use std::borrow::Cow;

use crate::recurse;
use crate::syntax::{
    Entry, EntryKind, Group, GroupChoice, Key, KeyForm, Occurrence, Reference, Rule, Type,
    TypeKind, Value,
};

pub(super) const INDENT: usize = 2;

pub(super) enum Token<'a> {
    Text(Cow<'a, str>),
    /// Text that depends on whether the innermost block is broken.
    Either {
        flat: &'static str,
        broken: &'static str,
    },
    /// Opens a block, which ends at this offset in the source. It takes all its breaks or none.
    Begin {
        end: usize,
        must_break: bool,
    },
    End,
    Break(Break),
}

#[derive(Clone, Copy)]
pub(super) struct Break {
    /// What stands here if the block is not broken.
    pub(super) flat: &'static str,
    /// The new line's indentation, beyond that of the line on which the block began.
    pub(super) indent: usize,
    /// What the new line starts with. Blocks that begin on the line count it as indentation.
    pub(super) lead: &'static str,
    /// The offset in the source of what follows. Comments before it come out here.
    pub(super) before: usize,
    /// Whether a blank line here is kept.
    pub(super) keeps_blank: bool,
}

pub(super) fn rule<'a>(rule: &'a Rule, source: &'a str) -> Vec<Token<'a>> {
    let mut layout = Layout {
        source,
        tokens: Vec::new(),
    };
    layout.text(&rule.name.text);
    for (index, parameter) in rule.parameters.iter().enumerate() {
        layout.text(if index == 0 { "<" } else { ", " });
        layout.text(&parameter.text);
    }
    layout.text(if rule.parameters.is_empty() {
        " "
    } else {
        "> "
    });
    layout.text(rule.assign.as_str());
    match rule.body.as_type() {
        Some(ty) => layout.value(ty, true),
        None => {
            layout.text(" ");
            layout.entry(&rule.body, true);
        }
    }
    layout.tokens
}

struct Layout<'a> {
    source: &'a str,
    tokens: Vec<Token<'a>>,
}

impl<'a> Layout<'a> {
    fn text(&mut self, text: &'a str) {
        self.tokens.push(Token::Text(text.into()));
    }

    fn owned(&mut self, text: String) {
        self.tokens.push(Token::Text(text.into()));
    }

    fn line(&mut self, flat: &'static str, lead: &'static str, before: usize, keeps_blank: bool) {
        self.tokens.push(Token::Break(Break {
            flat,
            indent: INDENT,
            lead,
            before,
            keeps_blank,
        }));
    }

    /// The type after a `=`, `:` or `=>`. A choice that is broken starts on a line of its own.
    fn value(&mut self, ty: &'a Type, is_outermost: bool) {
        match &ty.kind {
            TypeKind::Choice(alternatives) => self.choice(alternatives, ty, true),
            _ => {
                self.text(" ");
                self.ty(ty, is_outermost);
            }
        }
    }

    fn choice(&mut self, alternatives: &'a [Type], whole: &Type, hangs: bool) {
        self.tokens.push(Token::Begin {
            end: whole.span.end,
            must_break: false,
        });
        for (index, alternative) in alternatives.iter().enumerate() {
            if index > 0 {
                self.line(" / ", "/ ", alternative.span.start, false);
            } else if hangs {
                self.line(" ", "  ", alternative.span.start, false);
            }
            self.ty(alternative, false);
        }
        self.tokens.push(Token::End);
    }

    fn ty(&mut self, ty: &'a Type, is_outermost: bool) {
        recurse(|| match &ty.kind {
            TypeKind::Choice(alternatives) => self.choice(alternatives, ty, false),
            TypeKind::Range {
                low,
                high,
                inclusive,
            } => self.range(low, high, *inclusive),
            TypeKind::Control {
                target,
                operator,
                controller,
            } => {
                self.ty(target, is_outermost);
                self.owned(format!(" .{} ", operator.text));
                self.ty(controller, false);
            }
            TypeKind::Value(_) => self.text(&self.source[ty.span.range()]),
            TypeKind::Reference(reference) => self.reference("", reference),
            TypeKind::Unwrap(reference) => self.reference("~", reference),
            TypeKind::EnumerationOf(reference) => self.reference("&", reference),
            TypeKind::Parenthesized(inner) => self.enclosed("(", inner, ")", false),
            TypeKind::Map(group) => {
                self.group("{", group, "}", is_outermost && group.entries().count() > 1)
            }
            TypeKind::Array(group) => self.group("[", group, "]", is_outermost && is_record(group)),
            TypeKind::Enumeration(group) => {
                self.group("&(", group, ")", is_outermost && is_record(group))
            }
            TypeKind::Tag { number, content } => {
                self.head(6, number.as_deref());
                self.enclosed("(", content, ")", is_outermost);
            }
            TypeKind::Major { major, argument } => self.head(*major, argument.as_deref()),
            TypeKind::Any => self.text("#"),
        });
    }

    fn enclosed(&mut self, open: &'a str, inner: &'a Type, close: &'a str, is_outermost: bool) {
        self.text(open);
        self.ty(inner, is_outermost);
        self.text(close);
    }

    /// A name takes in the dots that follow it, so only numbers go without spaces.
    fn range(&mut self, low: &'a Type, high: &'a Type, inclusive: bool) {
        let is_number = |ty: &Type| {
            matches!(
                ty.kind,
                TypeKind::Value(Value::Integer(_) | Value::Float(_))
            )
        };
        let operator = if inclusive { " .. " } else { " ... " };
        self.ty(low, false);
        self.text(if is_number(low) && is_number(high) {
            operator.trim()
        } else {
            operator
        });
        self.ty(high, false);
    }

    fn head(&mut self, major: u8, number: Option<&'a Type>) {
        self.owned(format!("#{major}"));
        let Some(number) = number else { return };
        let is_plain = matches!(number.kind, TypeKind::Value(_))
            && !self.source[..number.span.start]
                .trim_ascii_end()
                .ends_with('<');
        let (open, close) = if is_plain { (".", "") } else { (".<", ">") };
        self.enclosed(open, number, close, false);
    }

    fn reference(&mut self, sign: &'a str, reference: &'a Reference) {
        self.text(sign);
        self.text(&reference.name.text);
        for (index, argument) in reference.arguments.iter().enumerate() {
            self.enclosed(if index == 0 { "<" } else { ", " }, argument, "", false);
        }
        self.text(if reference.arguments.is_empty() {
            ""
        } else {
            ">"
        });
    }

    fn group(&mut self, open: &'a str, group: &'a Group, close: &'a str, must_break: bool) {
        self.text(open);
        if matches!(&group.choices[..], [only] if only.entries.is_empty()) && group.span.len() <= 2
        {
            return self.text(close);
        }
        self.tokens.push(Token::Begin {
            end: group.span.end,
            must_break,
        });
        let is_list = group.choices.iter().all(|choice| choice.entries.len() == 1);
        for (index, choice) in group.choices.iter().enumerate() {
            if index > 0 {
                self.separator(&group.choices[index - 1], is_list);
            }
            self.entries(choice, index == 0);
            if !choice.entries.is_empty() && (!is_list || index + 1 == group.choices.len()) {
                // Without its comma, `(a,)` would be a type.
                let is_lone = open == "("
                    && group.choices.len() == 1
                    && is_list
                    && choice.entries[0].as_type().is_some();
                self.tokens.push(Token::Either {
                    flat: if is_lone { "," } else { "" },
                    broken: ",",
                });
            }
        }
        let before = group.span.end.saturating_sub(1);
        self.tokens.push(Token::Break(Break {
            flat: "",
            indent: 0,
            lead: "",
            before,
            keeps_blank: false,
        }));
        self.tokens.push(Token::End);
        self.text(close);
    }

    /// In a list of single entries `//` ends the line; between longer choices it has its own.
    fn separator(&mut self, previous: &GroupChoice, is_list: bool) {
        if is_list {
            return self.text(" //");
        }
        let flat = if previous.entries.is_empty()
            && matches!(self.tokens.last(), Some(Token::Begin { .. }))
        {
            ""
        } else {
            " "
        };
        self.line(flat, "", previous.span.end, false);
        self.text("//");
    }

    fn entries(&mut self, choice: &'a GroupChoice, is_first: bool) {
        for (index, entry) in choice.entries.iter().enumerate() {
            if index > 0 {
                self.text(",");
            }
            let starts_group = is_first && index == 0;
            self.line(
                if starts_group { "" } else { " " },
                "",
                entry.span.start,
                !starts_group,
            );
            recurse(|| self.entry(entry, false));
        }
    }

    fn entry(&mut self, entry: &'a Entry, is_outermost: bool) {
        if let Some(occurrence) = entry.occurrence {
            self.occurrence(occurrence);
            self.text(" ");
        }
        match &entry.kind {
            EntryKind::Group { group } => {
                self.group("(", group, ")", is_outermost && is_record(group))
            }
            EntryKind::Member { key: None, value } => self.ty(value, false),
            EntryKind::Member {
                key: Some(key),
                value,
            } => {
                self.key(key);
                self.value(value, false);
            }
        }
    }

    fn key(&mut self, key: &'a Key) {
        self.ty(&key.ty, false);
        self.text(match key.form {
            KeyForm::Bareword | KeyForm::Value => ":",
            KeyForm::Arrow => " =>",
            KeyForm::CutArrow => " ^ =>",
        });
    }

    fn occurrence(&mut self, Occurrence { min, max, span }: Occurrence) {
        let written = &self.source[span.range()];
        if written
            .bytes()
            .all(|byte| byte.is_ascii_alphanumeric() || b"?*+".contains(&byte))
        {
            self.text(written);
        } else {
            // A swapped grammar allows blanks inside it.
            self.owned(format!(
                "{min}*{}",
                max.map(|max| max.to_string()).unwrap_or_default()
            ));
        }
    }
}

/// Whether the group has several entries, and keys that call for a line each.
fn is_record(group: &Group) -> bool {
    let is_keyed = |entry: &Entry| matches!(entry.kind, EntryKind::Member { key: Some(_), .. });
    group.entries().count() > 1 && group.entries().any(is_keyed)
}
