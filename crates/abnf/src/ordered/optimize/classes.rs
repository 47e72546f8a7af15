//! Merges the single characters of a choice into one class, and tries that first.
//!
//! A class may pass an earlier alternative only if that one cannot match where the class does.

use super::{Shape, Starts};
use crate::compile::CharSet;
use crate::ordered::bytes::ByteSet;

pub(super) fn merge(shape: &mut Shape, starts: &Starts) {
    let Shape::Alt(items) = shape else { return };
    if !items.iter().any(|item| matches!(item, Shape::Class(_))) {
        return;
    }
    let mut front = CharSet::default();
    let mut passed = ByteSet::default();
    let mut blocked = false;
    for item in std::mem::take(items) {
        let start = starts.of(&item);
        match (item, items.last_mut()) {
            (Shape::Class(set), _) if !blocked && passed.is_disjoint(start.bytes) => {
                front.add(&set);
                continue;
            }
            (Shape::Class(set), Some(Shape::Class(previous))) => previous.add(&set),
            (other, _) => items.push(other),
        }
        passed = passed.union(start.bytes);
        blocked |= start.can_be_empty;
    }
    if !front.is_empty() {
        items.insert(0, Shape::Class(front));
    }
}
