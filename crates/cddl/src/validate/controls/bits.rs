//! `.bits` (RFC 8610, Section 3.8.2).

use std::borrow::Cow;

use normative_cbor::{Item, View};

use super::Objection;
use crate::validate::machine::Machine;
use crate::validate::numbers::Numbers;

pub(crate) struct Bits(pub(crate) Numbers);

impl Bits {
    /// The number of the first bit that is set and may not be.
    pub(super) fn first_forbidden(&self, machine: &mut Machine<'_>, item: Item<'_>) -> Option<u64> {
        let little_endian = item.head().argument.to_le_bytes();
        let bytes = match item.view() {
            View::Bytes(string) => string.bytes(),
            _ => Cow::Borrowed(&little_endian[..]),
        };
        machine.work += bytes.len() as u64;
        let is_set = |bit: &u64| bytes[(bit / 8) as usize] >> (bit % 8) & 1 == 1;
        (0..8 * bytes.len() as u64)
            .filter(is_set)
            .find(|&bit| !self.0.contains(bit, machine))
    }

    pub(super) fn objection(
        &self,
        machine: &mut Machine<'_>,
        item: Item<'_>,
    ) -> Objection<'static> {
        let note = self
            .first_forbidden(machine, item)
            .map(|bit| format!("bit {bit} may not be set"));
        Objection::Plain { note, help: None }
    }
}
