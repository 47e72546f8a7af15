//! Whether two rules say the same, whatever their layout.

use super::{EntryKind, Group, Name, Reference, Rule, TypeKind, Value, Visit};

/// What one part of a tree says, without the parts inside it but with how many there are.
#[derive(PartialEq)]
enum Token<'a> {
    Occurrence(u64, Option<u64>),
    Member { cut: Option<bool> },
    Group(char, Vec<usize>),
    Choice(usize),
    Range { inclusive: bool },
    Control(&'a str),
    Float(u64),
    Value(&'a Value),
    Name(char, &'a str, usize),
    Parameter(char, usize, usize),
    Tag { numbered: bool },
    Major(u8, bool),
    Any,
}

impl Rule {
    /// Whether both have the same right-hand side, apart from layout, the spelling of literals and
    /// keys, redundant parentheses, and the names of parameters.
    pub(crate) fn says_the_same(&self, other: &Rule) -> bool {
        self.parameters.len() == other.parameters.len() && self.tokens() == other.tokens()
    }

    fn tokens(&self) -> Vec<Token<'_>> {
        let mut tokens = Vec::new();
        Visit::Entry(&self.body).descendants(&mut |part| match part {
            Visit::Type(ty) => tokens.extend(type_token(&ty.kind, &self.parameters)),
            Visit::Entry(entry) => {
                let (min, max) = entry.occurrence.map_or((1, Some(1)), |it| (it.min, it.max));
                tokens.push(Token::Occurrence(min, max));
                tokens.push(match &entry.kind {
                    EntryKind::Member { key, .. } => Token::Member {
                        cut: key.as_ref().map(|key| key.is_cut()),
                    },
                    EntryKind::Group { group } => group_token('(', group),
                });
            }
        });
        tokens
    }
}

fn type_token<'a>(kind: &'a TypeKind, parameters: &[Name]) -> Option<Token<'a>> {
    let name = |sign, Reference { name, arguments }: &'a Reference| match parameters
        .iter()
        .position(|parameter| parameter.text == name.text)
    {
        Some(index) => Token::Parameter(sign, index, arguments.len()),
        None => Token::Name(sign, &name.text, arguments.len()),
    };
    Some(match kind {
        TypeKind::Choice(alternatives) => Token::Choice(alternatives.len()),
        TypeKind::Range { inclusive, .. } => Token::Range {
            inclusive: *inclusive,
        },
        TypeKind::Control { operator, .. } => Token::Control(&operator.text),
        TypeKind::Value(Value::Float(number)) => Token::Float(number.to_bits()),
        TypeKind::Value(value) => Token::Value(value),
        TypeKind::Reference(reference) => name(' ', reference),
        TypeKind::Unwrap(reference) => name('~', reference),
        TypeKind::EnumerationOf(reference) => name('&', reference),
        TypeKind::Parenthesized(_) => return None,
        TypeKind::Map(group) => group_token('{', group),
        TypeKind::Array(group) => group_token('[', group),
        TypeKind::Enumeration(group) => group_token('&', group),
        TypeKind::Tag { number, .. } => Token::Tag {
            numbered: number.is_some(),
        },
        TypeKind::Major { major, argument } => Token::Major(*major, argument.is_some()),
        TypeKind::Any => Token::Any,
    })
}

fn group_token(bracket: char, group: &Group) -> Token<'static> {
    Token::Group(
        bracket,
        group
            .choices
            .iter()
            .map(|choice| choice.entries.len())
            .collect(),
    )
}
