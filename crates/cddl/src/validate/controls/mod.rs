//! The control operators. Each is written once, over the data model.

mod abnf;
mod bits;
mod compare;
mod computed;
mod embedded;
mod encoding;
mod equality;
mod feature;
mod join;
mod pieces;
mod printf;
mod regexp;
mod sdnv;
mod size;

use normative_abnf::{Grammar, Matcher};
use normative_cbor::{Document, Item};

pub(crate) use abnf::Abnf;
pub(crate) use embedded::{Decoder, Embedded};
pub(crate) use pieces::{Piece, Pieces, State};

use super::compile::{Folder, Refusal};
use super::machine::Machine;
use super::numbers::Numbers;
use super::program::{Id, Node, Program};
use super::report::Step;
use super::shape::{ALL, BYTES, Kinds, NUMBER, TAG, TEXT, UNSIGNED};
use crate::Control;
use sdnv::Sdnv;

/// What a control asks of an item that matches its target.
pub(crate) enum Constraint {
    Size(size::Size),
    Bits(bits::Bits),
    Regexp(regexp::Regexp),
    Abnf(abnf::Abnf),
    Embedded(Embedded),
    /// `.and` and `.within`, with the controller's unsigned integers.
    Intersection(Id, Numbers),
    Compare(compare::Compare),
    Equality(equality::Equality),
    Feature(feature::Feature),
    Pieces(Pieces),
}

/// Why a constraint refuses an item.
pub(super) enum Objection<'d> {
    Plain {
        note: Option<String>,
        help: Option<String>,
    },
    /// The item does not match this other type.
    Type(Id),
    /// What the string holds does not match the type.
    Inside {
        step: Step,
        document: Document<'d>,
        ty: Id,
    },
}

impl Objection<'_> {
    const NONE: Self = Self::Plain {
        note: None,
        help: None,
    };

    fn note(note: impl Into<String>) -> Self {
        Self::Plain {
            note: Some(note.into()),
            help: None,
        }
    }
}

/// The meaning of `target .control controller`, which is the node `id`.
pub(super) fn compile(
    folder: &mut Folder<'_>,
    id: Id,
    control: Control,
    target: Id,
    controller: Id,
) -> Result<Node, Refusal> {
    use Control as C;
    let constraint = match control {
        C::Plus => return computed::plus(folder, id, target, controller),
        C::Cat | C::Det => return computed::cat(folder, id, control, target, controller),
        C::Default if folder.settings.allow_default => return Ok(Node::Alias(target)),
        C::Size => Constraint::Size(size::Size(folder.unsigned(controller, "a size")?)),
        C::Bits => Constraint::Bits(bits::Bits(folder.unsigned(controller, "the bits")?)),
        C::Regexp => return regexp::compile(folder, id, target, controller),
        C::Abnf | C::Abnfb => Constraint::Abnf(abnf::Abnf::new(folder, control, controller)?),
        C::And | C::Within => Constraint::Intersection(controller, folder.numbers(controller)?),
        C::Lt | C::Le | C::Gt | C::Ge => {
            Constraint::Compare(compare::Compare::new(folder, control, controller)?)
        }
        C::Eq | C::Ne | C::Default => {
            Constraint::Equality(equality::Equality::new(folder, control, controller)?)
        }
        C::Feature => Constraint::Feature(feature::Feature::new(folder, controller)?),
        C::Join => Constraint::Pieces(join::compile(folder, controller)?),
        C::Printf => Constraint::Pieces(printf::compile(folder, controller)?),
        C::Cbor => Constraint::embedded(Decoder::Cbor, controller),
        C::Cborseq => Constraint::embedded(Decoder::Sequence, controller),
        C::Sdnv => Constraint::embedded(Decoder::Sdnv(Sdnv::One), controller),
        C::Sdnvseq => Constraint::embedded(Decoder::Sdnv(Sdnv::Sequence), controller),
        C::Oid => Constraint::embedded(Decoder::Sdnv(Sdnv::Oid), controller),
        C::Json => Constraint::embedded(Decoder::Json, controller),
        C::Base10 => Constraint::embedded(Decoder::Decimal, controller),
        C::B64u
        | C::B64uSloppy
        | C::B64c
        | C::B64cSloppy
        | C::Hex
        | C::Hexlc
        | C::Hexuc
        | C::B32
        | C::H32
        | C::B45 => Constraint::embedded(
            Decoder::Bytes(encoding::TextEncoding::of(control)),
            controller,
        ),
    };
    Ok(Node::Control {
        target,
        constraint: Box::new(constraint),
    })
}

impl Constraint {
    fn embedded(decoder: Decoder, content: Id) -> Self {
        Self::Embedded(Embedded { decoder, content })
    }

    /// The kinds of item that the control can accept. It is never asked about others.
    pub(super) fn kinds(&self, program: &Program) -> Kinds {
        match self {
            Self::Size(_) => UNSIGNED | BYTES | TEXT | TAG,
            Self::Bits(_) => UNSIGNED | BYTES,
            Self::Regexp(_) => TEXT,
            Self::Abnf(_) | Self::Pieces(_) => BYTES | TEXT,
            Self::Embedded(embedded) => embedded.decoder.kinds(),
            Self::Intersection(other, _) => program.shape(*other).maybe,
            Self::Compare(_) => NUMBER,
            Self::Equality(_) | Self::Feature(_) => ALL,
        }
    }

    pub(super) fn accepts(&self, machine: &mut Machine<'_>, item: Item<'_>) -> bool {
        match self {
            Self::Size(size) => size.accepts(machine, item),
            Self::Bits(bits) => bits.first_forbidden(machine, item).is_none(),
            Self::Regexp(regexp) => regexp.accepts(machine, item),
            Self::Abnf(abnf) => abnf.accepts(machine, item),
            Self::Embedded(embedded) => embedded.accepts(machine, item),
            Self::Intersection(other, _) => machine.matches(*other, item),
            Self::Compare(compare) => compare.accepts(item),
            Self::Equality(equality) => equality.accepts(machine, item),
            Self::Feature(feature) => feature.accepts(machine, item),
            Self::Pieces(pieces) => pieces.split(machine, item).is_ok(),
        }
    }

    pub(super) fn objection<'d>(&self, machine: &mut Machine<'_>, item: Item<'d>) -> Objection<'d> {
        match self {
            Self::Size(_) => size::objection(item),
            Self::Bits(bits) => bits.objection(machine, item),
            Self::Regexp(regexp) => regexp.objection(),
            Self::Abnf(abnf) => abnf.objection(item),
            Self::Embedded(embedded) => embedded.objection(machine, item),
            Self::Intersection(other, _) => Objection::Type(*other),
            Self::Compare(_) => Objection::NONE,
            Self::Equality(equality) => equality.objection(),
            Self::Feature(feature) => feature.objection(machine.program),
            Self::Pieces(pieces) => pieces.objection(machine, item),
        }
    }

    /// The controller, if it is tried on the item itself.
    pub(super) fn same_item(&self) -> Option<Id> {
        match self {
            Self::Intersection(other, _) => Some(*other),
            Self::Equality(equality) => Some(equality.controller),
            _ => None,
        }
    }

    /// The controller, if it is tried on what the item holds.
    pub(crate) fn content(&self) -> Option<Id> {
        match self {
            Self::Embedded(embedded) => Some(embedded.content),
            _ => None,
        }
    }

    /// The unsigned integers that the control accepts, if they make a few ranges.
    pub(crate) fn numbers(&self) -> Option<Numbers> {
        match self {
            Self::Size(size) => size.numbers(),
            Self::Intersection(_, numbers) => Some(numbers.clone()),
            Self::Compare(compare) => compare
                .integers()
                .map(|(min, max)| Numbers::between(min, max)),
            _ => None,
        }
    }
}

/// A matcher for the first rule of a grammar that comes with this crate.
fn own_grammar(text: &str, kept: &str) -> Matcher {
    let grammar = Grammar::parse(text).expect("the built-in grammar is ABNF");
    let start = grammar
        .first_rule()
        .expect("the built-in grammar has rules")
        .name();
    let builder = grammar
        .matcher(start)
        .keep(kept.split(' '))
        .keep_empty(true);
    builder.build().expect("the built-in grammar is complete")
}
