//! Advice on the usual reasons for a mismatch.

use normative_abnf::suggest::closest;
use normative_cbor::{Item, Major, View};

use super::describe;
use crate::validate::program::{Id, Node, Program};
use crate::validate::shape::{BYTES, FLOAT, NEGATIVE, TAG, TEXT, UNSIGNED};

/// No longer text is taken for a misspelling.
const LONGEST: usize = 200;

/// What advice needs to know of an item. It is worked out only for the faults that are reported.
#[derive(Clone)]
pub(super) struct Seen {
    major: Major,
    is_json: bool,
    is_whole_float: bool,
    text: Option<String>,
}

impl Seen {
    pub(super) fn new(item: Item<'_>) -> Self {
        Self {
            major: item.major(),
            is_json: item.is_json(),
            is_whole_float: item.as_float().is_some_and(|value| value.fract() == 0.0),
            text: match item.view() {
                View::Text(text) if text.len() <= LONGEST => Some(text.text().into()),
                _ => None,
            },
        }
    }

    fn is_numeral(&self) -> bool {
        self.text
            .as_ref()
            .is_some_and(|text| text.parse().is_ok_and(f64::is_finite))
    }

    pub(super) fn advice(&self, program: &Program, expected: &[Id]) -> Option<String> {
        let kinds = expected
            .iter()
            .fold(0, |kinds, &ty| kinds | program.shape(ty).maybe);
        let (first, alternatives) = (
            *expected.first()?,
            describe::alternatives(program, expected),
        );
        let is_float = |&id: &Id| {
            program.shape(id).maybe & FLOAT != 0 && !matches!(program[id], Node::Control { .. })
        };
        let advice = match self.major {
            _ if alternatives.is_empty() => {
                "this choice has no alternatives; a socket gets them with `/=`"
            }
            Major::Tag => return None,
            _ if self.is_json && kinds == TAG && matches!(program[first], Node::Alias(_)) => {
                let name = program.text(program.origin(first));
                return Some(format!(
                    "JSON has no tags; `~{name}` stands for the content alone"
                ));
            }
            _ if self.is_json && kinds == TAG => {
                "JSON has no tags; `~` before a rule's name stands for the content alone"
            }
            _ if self.is_json && kinds == BYTES => {
                "JSON has no byte strings; `text .b64u bytes` describes bytes written as text"
            }
            Major::Text if kinds & TEXT == 0 && kinds & UNSIGNED != 0 && self.is_numeral() => {
                "a number in quotes is text; remove the quotes, or describe it with `text .base10`"
            }
            Major::Text if kinds == BYTES => "a text string is not a byte string",
            Major::Text => return misspelt(program, &alternatives, self.text.as_ref()?),
            _ if self.is_json => return None,
            Major::Bytes if kinds == TEXT => "a byte string is not a text string",
            Major::Simple if self.is_whole_float && kinds & !(UNSIGNED | NEGATIVE) == 0 => {
                "in CBOR a float is not an integer, even if it is whole"
            }
            Major::Unsigned | Major::Negative if alternatives.iter().all(is_float) => {
                "in CBOR an integer is not a float; `number` takes both"
            }
            _ => return None,
        };
        Some(advice.into())
    }
}

fn misspelt(program: &Program, alternatives: &[Id], found: &str) -> Option<String> {
    let texts = alternatives.iter().filter_map(|&id| match &program[id] {
        Node::String {
            major: Major::Text,
            content,
        } => str::from_utf8(content).ok(),
        _ => None,
    });
    closest(found, texts).map(|meant| format!("did you mean {meant:?}?"))
}
