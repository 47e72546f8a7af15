//! `.feature` (RFC 9165, Section 4).

use normative_cbor::Item;

use super::Objection;
use crate::syntax::Value;
use crate::validate::compile::{Folder, Refusal};
use crate::validate::explain::describe;
use crate::validate::machine::Machine;
use crate::validate::program::{Id, Node, Program};

pub(crate) struct Feature {
    /// An index into [`Program::features`].
    name: usize,
    /// Without one, the item is the detail.
    detail: Option<String>,
    pub(crate) is_denied: bool,
}

impl Feature {
    /// The controller is a name, or an array of a name and a detail.
    pub(super) fn new(folder: &mut Folder<'_>, controller: Id) -> Result<Self, Refusal> {
        let real = folder.real(controller)?;
        let mut parts = match folder.program[real] {
            Node::Array(group) => match &folder.program[group] {
                Node::Group(alternatives) => alternatives
                    .iter()
                    .flatten()
                    .map(|entry| entry.value)
                    .collect(),
                _ => Vec::new(),
            },
            _ => Vec::new(),
        }
        .into_iter();
        let name = label(folder, parts.next().unwrap_or(controller))?;
        let detail = parts
            .next()
            .map(|detail| label(folder, detail))
            .transpose()?;
        let is_denied = folder.settings.denied_features.contains(&name);
        let known = &mut folder.program.features;
        let name = known
            .iter()
            .position(|known| *known == name)
            .unwrap_or_else(|| {
                known.push(name);
                known.len() - 1
            });
        Ok(Self {
            name,
            detail,
            is_denied,
        })
    }

    pub(super) fn accepts(&self, machine: &mut Machine<'_>, item: Item<'_>) -> bool {
        machine.trail.record(self.name, || {
            self.detail.clone().unwrap_or_else(|| describe::item(item))
        });
        !self.is_denied
    }

    pub(super) fn objection(&self, program: &Program) -> Objection<'static> {
        Objection::note(format!(
            "it uses the feature {:?}, which is denied",
            program.features[self.name]
        ))
    }
}

/// A text literal's content; any other type as it is written.
fn label(folder: &mut Folder<'_>, ty: Id) -> Result<String, Refusal> {
    let real = folder.real(ty)?;
    Ok(match folder.program[real].value() {
        Some(Value::Text(text)) => text.into(),
        _ => folder.program.text(folder.program.origin(real)).into(),
    })
}
