//! Finds `*(class / other)`, as in a string with escapes, so that the class is scanned in runs.

use super::{Shape, flatten};

pub(super) fn find(shape: &mut Shape) {
    let Shape::Repeat {
        min: 0,
        max: None,
        item,
    } = shape
    else {
        return;
    };
    let Shape::Alt(items) = &**item else { return };
    let Some((Shape::Class(set), rest)) = items.split_first() else {
        return;
    };
    let mut other = Shape::Alt(rest.to_vec());
    flatten::flatten(&mut other);
    *shape = Shape::Runs(set.clone(), Box::new(other));
}
