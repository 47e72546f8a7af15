//! `.eq`, `.ne` and `.default` (RFC 8610, Section 3.8.6).

use std::cmp::Ordering;

use normative_cbor::Item;

use super::Objection;
use crate::Control;
use crate::validate::compile::{Folder, Refusal};
use crate::validate::machine::Machine;
use crate::validate::numbers::Number;
use crate::validate::program::Id;

pub(crate) struct Equality {
    pub(crate) control: Control,
    pub(crate) controller: Id,
    /// The controller's numbers. Outside a structure, `1` equals `1.0`.
    pub(crate) numbers: Vec<Number>,
}

impl Equality {
    pub(super) fn new(
        folder: &mut Folder<'_>,
        control: Control,
        controller: Id,
    ) -> Result<Self, Refusal> {
        let alternatives = folder.alternatives(controller)?;
        let number = |&id: &Id| Number::of_value(&folder.program[id].value()?);
        Ok(Self {
            control,
            controller,
            numbers: alternatives.iter().filter_map(number).collect(),
        })
    }

    pub(super) fn accepts(&self, machine: &mut Machine<'_>, item: Item<'_>) -> bool {
        let is_equal = Number::of_item(item).is_some_and(|found| {
            self.numbers
                .iter()
                .any(|number| number.compare(&found) == Some(Ordering::Equal))
        });
        (is_equal || machine.would_match(self.controller, item)) == (self.control == Control::Eq)
    }

    pub(super) fn objection(&self) -> Objection<'static> {
        if self.control != Control::Default {
            return Objection::NONE;
        }
        Objection::Plain {
            note: Some(
                "this is the default, and `.default` forbids sending it (RFC 8610, Section 3.8.6)"
                    .into(),
            ),
            help: Some("leave the value out, or accept defaults with `--allow-default`".into()),
        }
    }
}
