//! `.lt`, `.le`, `.gt` and `.ge` (RFC 8610, Section 3.8.6).

use std::cmp::Ordering;

use normative_cbor::Item;
use num_traits::ToPrimitive;

use crate::Control;
use crate::validate::compile::{Folder, Refusal};
use crate::validate::numbers::Number;
use crate::validate::program::Id;

pub(crate) struct Compare {
    pub(crate) bound: Number,
    /// The side of the bound that is accepted.
    pub(crate) side: Ordering,
    inclusive: bool,
}

impl Compare {
    pub(super) fn new(
        folder: &mut Folder<'_>,
        control: Control,
        controller: Id,
    ) -> Result<Self, Refusal> {
        let needed = format!("`.{}` compares with one number", control.name());
        let bound = Number::of_value(&folder.constant(controller, &needed)?);
        Ok(Self {
            bound: bound.ok_or_else(|| folder.error("not-constant", controller, needed))?,
            side: if matches!(control, Control::Lt | Control::Le) {
                Ordering::Less
            } else {
                Ordering::Greater
            },
            inclusive: matches!(control, Control::Le | Control::Ge),
        })
    }

    pub(super) fn accepts(&self, item: Item<'_>) -> bool {
        Number::of_item(item).is_some_and(|number| self.admits(&number))
    }

    fn admits(&self, number: &Number) -> bool {
        number
            .compare(&self.bound)
            .is_some_and(|order| order == self.side || self.inclusive && order.is_eq())
    }

    /// Inclusive bounds on the integers that are accepted, if the bound is not far out.
    pub(super) fn integers(&self) -> Option<(i128, i128)> {
        let floor = self.bound.floor()?.to_i128()?;
        let near = [floor, floor.checked_sub(1)?, floor.checked_add(1)?];
        let edge = near
            .into_iter()
            .find(|&near| self.admits(&Number::Small(near)))?;
        Some(if self.side.is_lt() {
            (i128::MIN, edge)
        } else {
            (edge, i128::MAX)
        })
    }
}
