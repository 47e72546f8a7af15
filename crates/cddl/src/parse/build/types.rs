//! Types and literals.

use normative_abnf::bind::Piece;
use normative_abnf::{Diagnostic, Node, Span};

use super::{Builder, Cursor};
use crate::parse::dialect::Kind;
use crate::parse::strings::Flaw;
use crate::parse::{numbers, strings};
use crate::syntax::{Name, Reference, Type, TypeKind, Value};

impl<'a> Builder<'a> {
    pub(super) fn choice(&mut self, node: Node<'a, 'a>) -> Option<Type> {
        if let Some((Kind::Type1, only)) = self.sole_child(node) {
            return self.operation(only);
        }
        let mut cursor = self.cursor(node);
        let first = self.operation(cursor.node(Kind::Type1)?)?;
        if cursor.peek().is_none() {
            return Some(first);
        }
        let mut span = first.span;
        let mut alternatives = Vec::with_capacity(node.children().count());
        alternatives.push(first);
        while cursor.mark(b'/') {
            if let Some(rest) = cursor.node(Kind::Type) {
                cursor = self.cursor(rest);
            }
            let alternative = self.operation(cursor.node(Kind::Type1)?)?;
            span = span.to(alternative.span);
            alternatives.push(alternative);
        }
        Some(Type {
            kind: TypeKind::Choice(alternatives),
            span,
        })
    }

    /// A `type1`: an operand, and perhaps a range or control operator with a second one.
    pub(super) fn operation(&mut self, node: Node<'a, 'a>) -> Option<Type> {
        if let Some((Kind::Type2, only)) = self.sole_child(node) {
            return self.operand(only);
        }
        let mut cursor = self.cursor(node);
        let left = self.operand(cursor.node(Kind::Type2)?)?;
        let dot = cursor.position();
        if !cursor.mark(b'.') {
            return Some(left);
        }
        let operator = cursor.node(Kind::Id).map(|name| Name {
            span: cursor.since(dot),
            ..self.name(name)
        });
        let exclusive = cursor.mark(b'.') && cursor.mark(b'.');
        let right = Box::new(self.operand(cursor.node(Kind::Type2)?)?);
        let span = left.span.to(right.span);
        let kind = match operator {
            Some(name) => TypeKind::Control {
                target: left.into(),
                operator: name.into(),
                controller: right,
            },
            None => TypeKind::Range {
                low: left.into(),
                high: right,
                inclusive: !exclusive,
            },
        };
        Some(Type { kind, span })
    }

    fn operand(&mut self, node: Node<'a, 'a>) -> Option<Type> {
        match self.sole_child(node) {
            Some((Kind::Id, only)) => {
                let name = self.name(only);
                Some(Type {
                    span: name.span,
                    kind: TypeKind::Reference(Reference {
                        name,
                        arguments: Box::default(),
                    }),
                })
            }
            Some((kind @ (Kind::Number | Kind::Text | Kind::Bytes), only)) => {
                self.literal(kind, only)
            }
            _ => self.compound(node),
        }
    }

    fn compound(&mut self, node: Node<'a, 'a>) -> Option<Type> {
        let cursor = &mut self.cursor(node);
        let start = cursor.position();
        let kind = match cursor.advance()? {
            Piece::Node(Kind::Id, name) => TypeKind::Reference(self.reference(name, cursor)?),
            Piece::Node(kind, literal) => return self.literal(kind, literal),
            Piece::Mark(b'(', _) => TypeKind::Parenthesized(self.enclosed(start, cursor, b')')?),
            Piece::Mark(b'{', _) => TypeKind::Map(self.group(start, cursor)?.0),
            Piece::Mark(b'[', _) => TypeKind::Array(self.group(start, cursor)?.0),
            Piece::Mark(b'~', _) => {
                TypeKind::Unwrap(self.reference(cursor.node(Kind::Id)?, cursor)?.into())
            }
            Piece::Mark(b'&', _) => match cursor.node(Kind::Id) {
                Some(name) => TypeKind::EnumerationOf(self.reference(name, cursor)?.into()),
                None => {
                    let open = cursor.position();
                    cursor.expect(b'(')?;
                    TypeKind::Enumeration(self.group(open, cursor)?.0)
                }
            },
            Piece::Mark(b'#', _) => self.representation(start, cursor)?,
            Piece::Mark(..) => return None,
        };
        Some(Type {
            kind,
            span: cursor.since(start),
        })
    }

    /// The type after the bracket at `open`, and the closing bracket.
    fn enclosed(&mut self, open: usize, cursor: &mut Cursor<'a>, close: u8) -> Option<Box<Type>> {
        let inner = self.nested(open, |this| this.choice(cursor.node(Kind::Type)?))?;
        cursor.expect(close).map(|()| Box::new(inner))
    }

    pub(super) fn reference(
        &mut self,
        name: Node<'a, 'a>,
        cursor: &mut Cursor<'a>,
    ) -> Option<Reference> {
        let (open, mut arguments) = (cursor.position(), Vec::new());
        while cursor.mark(b'<') || cursor.mark(b',') {
            arguments.push(self.nested(open, |this| this.operation(cursor.node(Kind::Type1)?))?);
        }
        cursor.mark(b'>');
        Some(Reference {
            name: self.name(name),
            arguments: arguments.into(),
        })
    }

    /// What follows a `#`.
    fn representation(&mut self, start: usize, cursor: &mut Cursor<'a>) -> Option<TypeKind> {
        let Some(Piece::Mark(digit @ b'0'..=b'9', _)) = cursor.advance() else {
            return Some(TypeKind::Any);
        };
        let (major, mut argument) = (digit - b'0', None);
        if cursor.mark(b'.') {
            let open = cursor.position();
            argument = Some(match cursor.mark(b'<') {
                true => self.enclosed(open, cursor, b'>')?,
                false => Box::new(self.literal(Kind::Uint, cursor.node(Kind::Uint)?)?),
            });
        }
        let open = cursor.position();
        if cursor.mark(b'(') {
            return Some(TypeKind::Tag {
                number: argument,
                content: self.enclosed(open, cursor, b')')?,
            });
        }
        if major > 7 {
            let error = Diagnostic::error("major-type", format!("CBOR has no major type {major}"))
                .at(
                    self.source,
                    cursor.since(start),
                    "the major types are 0 to 7",
                );
            self.diagnostics
                .push(error.with_help("a tag is written `#6.number(content)`"));
            return Some(TypeKind::Any);
        }
        Some(TypeKind::Major { major, argument })
    }

    /// A bad literal is reported and then stands for anything, so that checking can go on.
    pub(super) fn literal(&mut self, kind: Kind, node: Node<'_, '_>) -> Option<Type> {
        let (text, span) = (node.text(), self.span(node));
        let value = match kind {
            Kind::Text => strings::text(text).map(Value::Text),
            Kind::Bytes => strings::bytes(text).map(Value::Bytes),
            _ if text.len() > self.limits.digits => {
                let message = format!(
                    "this number has more digits than the limit of {}",
                    self.limits.digits
                );
                self.limit(span, message, "--max-model-digits");
                return None;
            }
            _ => numbers::decode(text).map_err(|message| Flaw {
                span: Span::new(0, text.len()),
                message: message.to_owned(),
                help: None,
            }),
        };
        let kind = value.map(TypeKind::Value).unwrap_or_else(|flaw| {
            let place = Span::new(span.start + flaw.span.start, span.start + flaw.span.end);
            let error = Diagnostic::error("literal", flaw.message).at(self.source, place, "");
            self.diagnostics.push(error.with_optional_help(flaw.help));
            TypeKind::Any
        });
        Some(Type { kind, span })
    }
}
