//! An index for a choice of many literals, so that its size does not cost each match.

use normative_cbor::{Item, Major};
use rustc_hash::FxHashMap;

use super::machine::{Machine, string};
use super::program::{Id, Node, Program};

/// Trying more alternatives of one choice than this counts as search.
const FREE_ALTERNATIVES: usize = 1000;

/// The alternatives of one choice, each with its position.
#[derive(Default)]
pub(super) struct Literals {
    integers: FxHashMap<i128, usize>,
    /// Byte strings, then text strings.
    strings: [FxHashMap<Box<[u8]>, usize>; 2],
    others: Vec<(usize, Id)>,
}

impl Literals {
    /// A shorter choice is quicker to try in turn.
    pub(super) const WORTH_INDEXING: usize = 12;

    /// The index of each choice that is long enough. Shapes must be in place.
    pub(super) fn of_choices(program: &Program) -> FxHashMap<Id, Self> {
        let index = |id| match &program[id] {
            Node::Choice(alternatives) if alternatives.len() >= Self::WORTH_INDEXING => {
                Some((id, Self::new(program, alternatives)))
            }
            _ => None,
        };
        program.ids().filter_map(index).collect()
    }

    fn new(program: &Program, alternatives: &[Id]) -> Self {
        let mut index = Self::default();
        for (position, &alternative) in alternatives.iter().enumerate() {
            match program.real(alternative) {
                Node::Integer { min, max } if min == max => {
                    index.integers.entry(*min).or_insert(position);
                }
                Node::String { major, content } => {
                    let strings = &mut index.strings[usize::from(*major == Major::Text)];
                    strings.entry(content.clone()).or_insert(position);
                }
                _ => index.others.push((position, alternative)),
            }
        }
        index
    }

    #[inline(never)]
    pub(super) fn matches(&self, machine: &mut Machine<'_>, item: Item<'_>) -> bool {
        let found = match string(item) {
            Some(content) => self.strings[usize::from(item.major() == Major::Text)].get(&*content),
            None => item
                .as_integer()
                .and_then(|value| self.integers.get(&value)),
        };
        // An earlier alternative still comes first, since it may have a feature to report.
        let earlier = self
            .others
            .partition_point(|(position, _)| found.is_none_or(|found| position < found));
        machine.work += earlier as u64;
        let other = self.others[..earlier]
            .iter()
            .position(|&(_, other)| machine.matches(other, item));
        let tried = other.unwrap_or(earlier);
        if tried > FREE_ALTERNATIVES {
            machine.spend(tried);
        }
        other.is_some() || found.is_some()
    }
}
