//! Works out shapes and map plans, and finds the faults that generic arguments bring in.

use normative_abnf::Diagnostic;

use crate::recurse;
use crate::validate::controls::Constraint;
use crate::validate::limits::Limits;
use crate::validate::literals::Literals;
use crate::validate::map::Plan;
use crate::validate::program::{Id, Node, Program};
use crate::validate::shape::Shape;
use crate::validate::skim;

#[derive(Clone, Copy, PartialEq)]
enum State {
    Untouched,
    Open,
    Done,
}

pub(super) fn analyse(program: &mut Program, limits: &Limits, diagnostics: &mut Vec<Diagnostic>) {
    program.shapes = program.ids().map(Shape::nothing).collect();
    let mut states = vec![State::Untouched; program.nodes.len()];
    for id in program.ids() {
        if let Err(circle) = shape(program, id, &mut states) {
            let error = Diagnostic::error("left-recursion", "this type is defined as itself")
                .with_note("recursion must pass through an array, a map or a tag");
            return diagnostics.push(program.locate(error, program.origin(circle), ""));
        }
    }
    let mut allowance = limits.expansion;
    for id in program.ids() {
        if let Node::Map { group, .. } = program[id] {
            let Some(plan) = Plan::new(program, group, &mut allowance) else {
                let what = "inlining the groups of this map";
                return diagnostics.push(program.past_expansion(what, program.origin(id), limits));
            };
            program.nodes[id.index()] = Node::Map {
                group,
                plan: Box::new(plan),
            };
        }
        diagnostics.extend(
            types_of(&program[id])
                .into_iter()
                .filter_map(|ty| not_a_type(program, ty)),
        );
        diagnostics.extend(idle_control(program, id));
    }
    program.literals = Literals::of_choices(program);
    program.plain = skim::plain_types(program);
}

/// Fills in the shape of `id`, or gives a node that depends on itself.
fn shape(program: &mut Program, id: Id, states: &mut [State]) -> Result<(), Id> {
    match states[id.index()] {
        State::Done => return Ok(()),
        State::Open => return Err(id),
        State::Untouched => states[id.index()] = State::Open,
    }
    for inner in program[id].same_item() {
        recurse(|| shape(program, inner, states))?;
    }
    program.shapes[id.index()] = Shape::of(program, id);
    states[id.index()] = State::Done;
    Ok(())
}

/// The parts of `node` that cannot be groups.
fn types_of(node: &Node) -> Vec<Id> {
    match node {
        Node::Alias(_) => Vec::new(),
        Node::Tag { content, .. } => vec![*content],
        Node::Map { plan, .. } => plan.keyed_groups.clone(),
        Node::Group(alternatives) => alternatives
            .iter()
            .flatten()
            .filter_map(|entry| entry.key)
            .collect(),
        Node::Control { constraint, .. } => node
            .same_item()
            .into_iter()
            .chain(constraint.content())
            .collect(),
        _ => node.same_item(),
    }
}

fn not_a_type(program: &Program, ty: Id) -> Option<Diagnostic> {
    program.group(ty)?;
    let error = Diagnostic::error(
        "group-as-type",
        "this is a group, but a type is needed here",
    )
    .with_help("put the group in `[...]` or `{...}`, or take its values with `&`");
    Some(program.locate(error, program.origin(ty), ""))
}

/// A warning for a control that applies to nothing that its target matches, or cannot use an argument.
fn idle_control(program: &Program, id: Id) -> Option<Diagnostic> {
    let Node::Control { target, constraint } = &program[id] else {
        return None;
    };
    if let Constraint::Pieces(pieces) = &**constraint
        && let Some(ty) = pieces.misfit(program)
    {
        let warning = Diagnostic::warning("never-matches", "this is the wrong kind of value for its place in the string")
            .with_note("`.join` takes strings; in `.printf`, `%s` takes text, `%f`, `%e`, `%g` and `%a` take floats, and the rest, even `%c`, take integers");
        return Some(program.locate(warning, program.origin(ty), ""));
    }
    let (given, taken) = (program.shape(*target).maybe, constraint.kinds(program));
    (given != 0 && taken != 0 && given & taken == 0).then(|| {
        let message = "this type matches nothing: its control does not apply to its target";
        program.locate(
            Diagnostic::warning("never-matches", message),
            program.origin(id),
            "",
        )
    })
}
