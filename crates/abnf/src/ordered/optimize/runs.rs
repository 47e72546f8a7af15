//! Finds loops whose rounds mostly take one character of a class, so that the class is scanned in
//! runs: `*(class / other)`, as in a string with escapes, and `*([joint] class)`, as in a name.

use super::{Shape, Starts, flatten};

pub(super) fn find(shape: &mut Shape, starts: &Starts) {
    let Shape::Repeat {
        min: 0,
        max: None,
        item,
    } = shape
    else {
        return;
    };
    match &**item {
        Shape::Alt(items) => {
            if let [Shape::Class(set), rest @ ..] = &items[..] {
                let mut other = Shape::Alt(rest.to_vec());
                flatten::flatten(&mut other);
                *shape = Shape::Runs(set.clone(), other.into());
            }
        }
        Shape::Seq(items) => {
            if let [joints @ .., class @ Shape::Class(set)] = &items[..]
                && joints.iter().all(|it| is_skipped(it, class, starts))
            {
                *shape = Shape::Runs(set.clone(), std::mem::take(&mut **item).into());
            }
        }
        _ => {}
    }
}

/// Whether `joint` surely matches nothing, and makes no node, before a member of `class`.
fn is_skipped(joint: &Shape, class: &Shape, starts: &Starts) -> bool {
    matches!(joint, Shape::Repeat { min: 0, item, .. } if !starts.of(item).overlaps(starts.of(class)))
}
