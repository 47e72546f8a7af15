//! Advice on the usual reasons for a mismatch.

use normative_abnf::suggest::closest;
use normative_cbor::{Item, Major, View};

use super::describe;
use crate::validate::program::{Id, Node, Program};
use crate::validate::shape::{BYTES, FLOAT, NEGATIVE, TAG, TEXT, UNSIGNED};

pub(super) fn for_mismatch(program: &Program, ty: Id, item: Item<'_>) -> Option<String> {
    let (kinds, is_json) = (program.shape(ty).maybe, item.is_json());
    let advice = match item.view() {
        _ if matches!(program.real(ty), Node::Choice(none) if none.is_empty()) => {
            "this choice has no alternatives; a socket gets them with `/=`"
        }
        _ if is_json && kinds == TAG && item.major() != Major::Tag => {
            let name = program.text(program.origin(ty));
            return Some(match program[ty] {
                Node::Alias(_) => {
                    format!("JSON has no tags; `~{name}` stands for the content alone")
                }
                _ => {
                    "JSON has no tags; `~` before a rule's name stands for the content alone".into()
                }
            });
        }
        _ if is_json && kinds == BYTES => {
            "JSON has no byte strings; `text .b64u bytes` describes bytes written as text"
        }
        View::Text(text) => return misspelt(program, ty, &text.text()),
        View::Bytes(_) if kinds == TEXT => "a byte string is not a text string",
        View::Float(value)
            if !is_json && value.fract() == 0.0 && kinds & !(UNSIGNED | NEGATIVE) == 0 =>
        {
            "in CBOR a float is not an integer, even if it is whole"
        }
        View::Unsigned(_) | View::Negative(_) if !is_json && is_float(program, ty) => {
            "in CBOR an integer is not a float; `number` takes both"
        }
        _ => return None,
    };
    Some(advice.into())
}

fn is_float(program: &Program, ty: Id) -> bool {
    let is_one = |&id: &Id| {
        program.shape(id).maybe & FLOAT != 0 && !matches!(program[id], Node::Control { .. })
    };
    describe::alternatives(program, &[ty]).iter().all(is_one)
}

fn misspelt(program: &Program, ty: Id, found: &str) -> Option<String> {
    let texts = describe::alternatives(program, &[ty])
        .into_iter()
        .filter_map(|id| match &program[id] {
            Node::String {
                major: Major::Text,
                content,
            } => str::from_utf8(content).ok(),
            _ => None,
        });
    closest(found, texts).map(|meant| format!("did you mean {meant:?}?"))
}
