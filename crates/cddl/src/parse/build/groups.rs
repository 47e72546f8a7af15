//! Groups and their entries.

use normative_abnf::bind::Piece;
use normative_abnf::{Diagnostic, Node, Span};

use super::{Builder, Cursor};
use crate::error::MAX_DIAGNOSTICS;
use crate::parse::dialect::Kind;
use crate::syntax::{
    Entry, EntryKind, Group, GroupChoice, Key, KeyForm, Occurrence, Type, TypeKind, Value,
};

impl<'a> Builder<'a> {
    /// The group after the bracket at `open`, and whether it has a comma.
    pub(super) fn group(&mut self, open: usize, cursor: &mut Cursor<'a>) -> Option<(Group, bool)> {
        self.nested(open, |this| {
            let (mut choices, first, mut has_comma) =
                (Vec::with_capacity(1), this.entries.len(), false);
            loop {
                let position = cursor.position();
                match cursor.advance()? {
                    Piece::Node(_, node) => {
                        let entry = this.entry(node)?;
                        if let Some(previous) = this.entries[first..].last() {
                            this.check_apart(previous.span, entry.span);
                        }
                        this.entries.push(entry);
                    }
                    Piece::Mark(b',', _) => has_comma = true,
                    Piece::Mark(..) => {
                        choices.push(choice(this.take_entries(first), position));
                        // The second slash of `//`; otherwise that was the closing bracket.
                        if !cursor.mark(b'/') {
                            return Some((
                                Group {
                                    choices,
                                    span: cursor.since(open),
                                },
                                has_comma,
                            ));
                        }
                    }
                }
            }
        })
    }

    fn take_entries(&mut self, first: usize) -> Vec<Entry> {
        // A huge group is moved rather than held twice.
        if first == 0 && self.entries.len() > 1024 {
            return std::mem::take(&mut self.entries);
        }
        self.entries.drain(first..).collect()
    }

    /// Commas are optional, so a slip such as `[010]` or `{a: int? b: int}` is good syntax.
    fn check_apart(&mut self, previous: Span, next: Span) {
        let ends_word = |last: &u8| last.is_ascii_alphanumeric() || *last == b'#';
        if previous.end == next.start
            && self.diagnostics.len() <= MAX_DIAGNOSTICS
            && self
                .source
                .text()
                .as_bytes()
                .get(previous.end - 1)
                .is_some_and(ends_word)
        {
            let warning = Diagnostic::warning("joined-entries", "this is read as two entries")
                .at(self.source, next, "the second")
                .also(self.source, previous, "the first");
            self.diagnostics
                .push(warning.with_help("if that is meant, put a comma between them"));
        }
    }

    pub(super) fn entry(&mut self, node: Node<'a, 'a>) -> Option<Entry> {
        let cursor = &mut self.cursor(node);
        let start = cursor.position();
        let occurrence = match cursor.peek()? {
            Piece::Node(Kind::Uint, _) | Piece::Mark(b'*' | b'+' | b'?', _) => {
                Some(self.occurrence(cursor)?)
            }
            _ => None,
        };
        let kind = self.entry_kind(cursor)?;
        Some(Entry {
            occurrence,
            kind,
            span: cursor.since(start),
        })
    }

    fn entry_kind(&mut self, cursor: &mut Cursor<'a>) -> Option<EntryKind> {
        let start = cursor.position();
        let keyless = |value| Some(EntryKind::Member { key: None, value });
        let (form, ty) = match cursor.advance()? {
            Piece::Node(Kind::Type, node) => return keyless(self.choice(node)?),
            Piece::Mark(..) => return self.parenthesized(start, cursor),
            Piece::Node(Kind::Type1, node) => {
                let form = if cursor.mark(b'^') {
                    KeyForm::CutArrow
                } else {
                    KeyForm::Arrow
                };
                cursor.expect(b'=').and(cursor.expect(b'>'))?;
                (form, self.operation(node)?)
            }
            Piece::Node(Kind::Id, name) if cursor.mark(b':') => {
                let kind = TypeKind::Value(Value::Text(name.text().into()));
                (
                    KeyForm::Bareword,
                    Type {
                        kind,
                        span: self.span(name),
                    },
                )
            }
            Piece::Node(Kind::Id, name) => {
                let kind = TypeKind::Reference(self.reference(name, cursor)?);
                return keyless(Type {
                    kind,
                    span: cursor.since(start),
                });
            }
            Piece::Node(kind, literal) => {
                cursor.expect(b':')?;
                (KeyForm::Value, self.literal(kind, literal)?)
            }
        };
        let key = Some(Key {
            form,
            ty,
            span: cursor.since(start),
        });
        Some(EntryKind::Member {
            key,
            value: self.choice(cursor.node(Kind::Type)?)?,
        })
    }

    /// `(type)` is a type, whichever of its two derivations the grammar puts first.
    fn parenthesized(&mut self, open: usize, cursor: &mut Cursor<'a>) -> Option<EntryKind> {
        let (mut group, has_comma) = self.group(open, cursor)?;
        if let [GroupChoice { entries, .. }] = &mut group.choices[..]
            && matches!(&entries[..], [only] if !has_comma && only.as_type().is_some())
            && let Some(Entry {
                kind: EntryKind::Member { value, .. },
                ..
            }) = entries.pop()
        {
            let value = Type {
                kind: TypeKind::Parenthesized(value.into()),
                span: group.span,
            };
            return Some(EntryKind::Member { key: None, value });
        }
        Some(EntryKind::Group { group })
    }

    fn occurrence(&mut self, cursor: &mut Cursor<'a>) -> Option<Occurrence> {
        let start = cursor.position();
        let (min, max) = if cursor.mark(b'?') {
            (0, Some(1))
        } else if cursor.mark(b'+') {
            (1, None)
        } else {
            let min = self.bound(cursor)?;
            cursor.expect(b'*')?;
            (min.unwrap_or(0), self.bound(cursor)?)
        };
        Some(Occurrence {
            min,
            max,
            span: cursor.since(start),
        })
    }

    fn bound(&mut self, cursor: &mut Cursor<'a>) -> Option<Option<u64>> {
        let Some(node) = cursor.node(Kind::Uint) else {
            return Some(None);
        };
        match &self.literal(Kind::Uint, node)?.kind {
            TypeKind::Value(Value::Integer(bound)) => {
                Some(Some(u64::try_from(bound).unwrap_or(u64::MAX)))
            }
            _ => None,
        }
    }
}

fn choice(entries: Vec<Entry>, end: usize) -> GroupChoice {
    let ends = entries.first().zip(entries.last());
    let span = ends.map_or(Span::at(end), |(first, last)| first.span.to(last.span));
    GroupChoice { entries, span }
}
