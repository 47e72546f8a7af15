//! Known transitions, taken two bytes at a time.
//!
//! Each lookup has to wait for the one before, so half as many take about half as long.

use super::automaton::{BRANCH, DEAD, StateId};
use crate::compile::alphabet::Alphabet;

/// With more cells than this, the lookups would wait for memory instead.
const MOST_CELLS: usize = 1 << 19;

/// A row for each state, with a cell for each two classes. A cell holds the offset of the next
/// state's row, or that of [`DEAD`] if it is not known yet.
#[derive(Default)]
pub(super) struct Pairs(Vec<u32>);

impl Pairs {
    /// Takes pairs of the plain transitions in `singles`, and says over how many bytes.
    #[inline(never)]
    pub(super) fn follow(
        &mut self,
        singles: &[u32],
        alphabet: &Alphabet,
        state: &mut StateId,
        input: &[u8],
    ) -> usize {
        let width = alphabet.samples.len();
        if singles.len().saturating_mul(width) > MOST_CELLS {
            return 0;
        }
        self.0.resize(singles.len() * width, DEAD);
        let (cells, mut row) = (&mut self.0[..], *state as usize * width);
        let (pairs, _) = input.as_chunks();
        let stop = pairs.iter().position(|pair: &[u8; 2]| {
            let [first, second] = pair.map(|byte| alphabet.columns[usize::from(byte)] as usize);
            // Slicing first keeps the addition off the path from one row to the next.
            let cell = &mut cells[first * width + second..][row];
            if *cell == DEAD {
                match both(singles, row / width, first, second) {
                    Some(next) => *cell = (next * width) as u32,
                    None => return true,
                }
            }
            row = *cell as usize;
            false
        });
        *state = (row / width) as StateId;
        2 * stop.unwrap_or(pairs.len())
    }
}

#[cold]
fn both(singles: &[u32], state: usize, first: usize, second: usize) -> Option<usize> {
    let plain = |entry: u32| (entry < BRANCH).then_some(entry as usize);
    plain(singles[plain(singles[state + first])? + second])
}
