//! Turns syntax into nodes, with one instance of a rule for each list of arguments.

use std::collections::VecDeque;

use normative_abnf::{Diagnostic, Span};
use normative_cbor::Major;
use rustc_hash::FxHashMap;

use super::Pending;
use crate::recurse;
use crate::syntax::{self, EntryKind, Group, Name, Reference, Type, TypeKind, Value, Visit};
use crate::validate::limits::Limits;
use crate::validate::program::{Entry, Id, Node, Origin, Program, Statement, UNBOUNDED};
use crate::{Control, Definition, Kind, Model, Part};

const MAJORS: [Major; 8] = {
    use Major::{Array, Bytes, Map, Negative, Simple, Tag, Text, Unsigned};
    [Unsigned, Negative, Bytes, Text, Array, Map, Tag, Simple]
};

struct Lowerer<'m> {
    model: &'m Model,
    program: Program,
    diagnostics: Vec<Diagnostic>,
    instances: FxHashMap<(&'m str, Vec<Id>), Id>,
    /// Each generic argument, by its place and the values of the parameters in it. Sharing these
    /// is what lets a recursive generic rule come back to an instance that it has.
    arguments: FxHashMap<(u32, Span, Vec<Id>), Id>,
    statements: FxHashMap<(&'m str, usize), u32>,
    /// Instances that have a number but no body yet.
    queue: VecDeque<(Id, &'m Definition, Vec<Id>)>,
    entries: usize,
}

#[derive(Clone, Copy)]
struct Scope<'s> {
    statement: u32,
    parameters: &'s [Name],
    arguments: &'s [Id],
}

impl Scope<'_> {
    fn at(self, span: Span) -> Origin {
        Origin {
            statement: self.statement,
            span,
        }
    }

    fn argument(self, reference: &Reference) -> Option<Id> {
        let index = self
            .parameters
            .iter()
            .position(|name| name.text == reference.name.text)?;
        self.arguments.get(index).copied()
    }
}

/// The parameters of a generic root are [`Pending::Unknown`].
pub(super) fn lower<'m>(
    model: &'m Model,
    roots: impl Iterator<Item = &'m Definition>,
    limits: &Limits,
) -> Result<(Program, Vec<Id>, Vec<Diagnostic>), Diagnostic> {
    let mut lowerer = Lowerer {
        model,
        program: Program::default(),
        diagnostics: Vec::new(),
        instances: FxHashMap::default(),
        arguments: FxHashMap::default(),
        statements: FxHashMap::default(),
        queue: VecDeque::new(),
        entries: 0,
    };
    let roots = roots.map(|definition| lowerer.root(definition)).collect();
    let mut expanded = 0;
    while let Some((id, definition, arguments)) = lowerer.queue.pop_front() {
        let size = |lowerer: &Lowerer<'_>| lowerer.program.nodes.len() + lowerer.entries;
        let before = size(&lowerer);
        lowerer.program.nodes[id.index()] = lowerer.body(definition, &arguments);
        if !arguments.is_empty() {
            expanded += size(&lowerer) - before;
        }
        if expanded > limits.expansion {
            let what = format!("the generic rule `{}`", definition.name());
            let error = lowerer
                .program
                .past_expansion(&what, lowerer.program.origin(id), limits);
            return Err(
                error.with_note("a rule that uses itself with a larger argument never ends")
            );
        }
    }
    Ok((lowerer.program, roots, lowerer.diagnostics))
}

impl<'m> Lowerer<'m> {
    fn add(&mut self, node: Node, origin: Origin) -> Id {
        self.program.nodes.push(node);
        self.program.origins.push(origin);
        Id(self.program.nodes.len() as u32 - 1)
    }

    fn statement(&mut self, definition: &'m Definition, index: usize, part: &Part) -> u32 {
        *self
            .statements
            .entry((definition.name(), index))
            .or_insert_with(|| {
                self.program.statements.push(Statement {
                    rule: definition.name().into(),
                    source: part.source.clone(),
                    prelude: definition.is_prelude(),
                });
                self.program.statements.len() as u32 - 1
            })
    }

    /// Where the rule is first named; `None` for a socket without plugs.
    fn place_of(&mut self, definition: &'m Definition) -> Option<Origin> {
        let part = definition.parts().first()?;
        Some(Origin {
            statement: self.statement(definition, 0, part),
            span: part.rule.name.span,
        })
    }

    fn root(&mut self, definition: &'m Definition) -> Id {
        let origin = self
            .place_of(definition)
            .or_else(|| self.place_of(self.model.root()));
        let origin = origin.expect("a model's first rule has a statement");
        let unknown = |_| self.add(Node::Pending(Pending::Unknown), origin);
        let arguments = (0..definition.arity()).map(unknown).collect();
        self.instance(definition, arguments, origin)
    }

    fn instance(&mut self, definition: &'m Definition, arguments: Vec<Id>, used: Origin) -> Id {
        let key = (definition.name(), arguments);
        if let Some(&id) = self.instances.get(&key) {
            return id;
        }
        let origin = self.place_of(definition).unwrap_or(used);
        let id = self.add(Node::Pending(Pending::Unknown), origin);
        self.queue.push_back((id, definition, key.1.clone()));
        self.instances.insert(key, id);
        id
    }

    fn body(&mut self, definition: &'m Definition, arguments: &[Id]) -> Node {
        let mut alternatives = Vec::new();
        for (index, part) in definition.parts().iter().enumerate() {
            let statement = self.statement(definition, index, part);
            let scope = Scope {
                statement,
                parameters: &part.rule.parameters,
                arguments,
            };
            alternatives.push(vec![self.entry(&part.rule.body, scope)]);
        }
        match definition.kind() {
            Kind::Type if alternatives.len() != 1 => {
                Node::Choice(alternatives.iter().map(|only| only[0].value).collect())
            }
            _ => simplest(alternatives),
        }
    }

    fn entry(&mut self, entry: &syntax::Entry, scope: Scope<'_>) -> Entry {
        self.entries += 1;
        let (min, max) = entry
            .occurrence
            .map_or((1, 1), |it| (it.min, it.max.unwrap_or(UNBOUNDED)));
        let (key, value) = match &entry.kind {
            EntryKind::Member { key, value } => (key.as_ref(), self.ty(value, scope)),
            EntryKind::Group { group } => {
                let node = simplest(self.alternatives(group, scope));
                (None, self.add(node, scope.at(group.span)))
            }
        };
        let cut = key.is_some_and(syntax::Key::is_cut);
        let key = key.map(|key| self.ty(&key.ty, scope));
        Entry {
            min,
            max,
            key,
            cut,
            value,
            origin: scope.at(entry.span),
        }
    }

    fn alternatives(&mut self, group: &Group, scope: Scope<'_>) -> Vec<Vec<Entry>> {
        let sequence = |choice: &syntax::GroupChoice| {
            choice
                .entries
                .iter()
                .map(|entry| recurse(|| self.entry(entry, scope)))
                .collect()
        };
        group.choices.iter().map(sequence).collect()
    }

    fn group(&mut self, group: &Group, scope: Scope<'_>) -> Id {
        let node = Node::Group(self.alternatives(group, scope));
        self.add(node, scope.at(group.span))
    }

    fn ty(&mut self, ty: &Type, scope: Scope<'_>) -> Id {
        let ty = ty.unparenthesized();
        let node = recurse(|| self.node(ty, scope));
        self.add(node, scope.at(ty.span))
    }

    fn node(&mut self, ty: &Type, scope: Scope<'_>) -> Node {
        let mut optional = |ty: &Option<Box<Type>>| ty.as_ref().map(|ty| self.ty(ty, scope));
        Node::Pending(match &ty.kind {
            TypeKind::Tag { number, content } => Pending::Tag {
                number: optional(number),
                content: self.ty(content, scope),
            },
            TypeKind::Major { major, argument } => Pending::Major {
                major: MAJORS[usize::from(*major)],
                argument: optional(argument),
            },
            TypeKind::Any => return Node::Any,
            TypeKind::Value(value) => return Node::literal(value.clone()),
            TypeKind::Parenthesized(inner) => return Node::Alias(self.ty(inner, scope)),
            TypeKind::Reference(name) => return Node::Alias(self.reference(name, scope)),
            TypeKind::Array(group) => return Node::Array(self.group(group, scope)),
            TypeKind::Map(group) => {
                return Node::Map {
                    group: self.group(group, scope),
                    plan: Box::default(),
                };
            }
            TypeKind::Choice(types) => {
                return Node::Choice(types.iter().map(|ty| self.ty(ty, scope)).collect());
            }
            TypeKind::Range {
                low,
                high,
                inclusive,
            } => {
                let (low, high) = (self.ty(low, scope), self.ty(high, scope));
                Pending::Range {
                    low,
                    high,
                    inclusive: *inclusive,
                }
            }
            TypeKind::Control {
                target,
                operator,
                controller,
            } => {
                let (target, controller) = (self.ty(target, scope), self.ty(controller, scope));
                match Control::from_name(&operator.text) {
                    Some(control) => Pending::Control {
                        control,
                        target,
                        controller,
                    },
                    None => self.unknown_control(operator, scope),
                }
            }
            TypeKind::Unwrap(name) => Pending::Unwrap(self.reference(name, scope)),
            TypeKind::Enumeration(group) => Pending::Enumeration(self.group(group, scope)),
            TypeKind::EnumerationOf(name) => Pending::Enumeration(self.reference(name, scope)),
        })
    }

    fn unknown_control(&mut self, operator: &Name, scope: Scope<'_>) -> Pending {
        let message = format!(
            "cannot validate with the unknown control `.{}`",
            operator.text
        );
        let error = Diagnostic::error(super::UNKNOWN_CONTROL, message);
        self.diagnostics
            .push(self.program.locate(error, scope.at(operator.span), ""));
        Pending::Unknown
    }

    fn reference(&mut self, reference: &Reference, scope: Scope<'_>) -> Id {
        if let Some(argument) = scope.argument(reference) {
            return argument;
        }
        let definition = self.model.definition(&reference.name.text);
        let definition = definition.expect("a model defines every name that it uses");
        let arguments = reference
            .arguments
            .iter()
            .map(|ty| self.argument(ty, scope))
            .collect();
        self.instance(definition, arguments, scope.at(reference.name.span))
    }

    fn argument(&mut self, ty: &Type, scope: Scope<'_>) -> Id {
        if let TypeKind::Reference(reference) = &ty.unparenthesized().kind
            && let Some(argument) = scope.argument(reference)
        {
            return argument;
        }
        let mut used = Vec::new();
        Visit::Type(ty).descendants(&mut |part| {
            if let Visit::Type(ty) = part {
                used.extend(
                    ty.reference()
                        .and_then(|reference| scope.argument(reference)),
                );
            }
        });
        let key = (scope.statement, ty.span, used);
        if let Some(&id) = self.arguments.get(&key) {
            return id;
        }
        let id = self.ty(ty, scope);
        self.arguments.insert(key, id);
        id
    }
}

/// A group; or, if it holds nothing but one type or group, that.
fn simplest(alternatives: Vec<Vec<Entry>>) -> Node {
    if let [only] = &alternatives[..]
        && let [
            Entry {
                min: 1,
                max: 1,
                key: None,
                value,
                ..
            },
        ] = only[..]
    {
        return Node::Alias(value);
    }
    Node::Group(alternatives)
}

impl Node {
    fn literal(value: Value) -> Self {
        match value {
            Value::Integer(value) => Self::integers(value.clone(), value),
            Value::Float(value) => Self::Float(value),
            Value::Text(text) => Self::String {
                major: Major::Text,
                content: text.as_bytes().into(),
            },
            Value::Bytes(bytes) => Self::String {
                major: Major::Bytes,
                content: bytes.into(),
            },
        }
    }
}
