//! Joins consecutive ASCII characters into one literal, compared in one step.

use super::Shape;
use crate::compile::CharSet;

/// Bytes, and whether letters among them ignore case; `None` if there is no letter.
type Piece = (Vec<u8>, Option<bool>);

pub(super) fn join(shape: &mut Shape) {
    let Shape::Seq(items) = shape else { return };
    items.dedup_by(|next, previous| {
        let (Some((mut bytes, first)), Some((more, second))) = (piece(previous), piece(next))
        else {
            return false;
        };
        let agree = first.is_none() || second.is_none() || first == second;
        if agree {
            bytes.extend(more);
            *previous = Shape::Literal {
                bytes,
                ignore_case: first.or(second).unwrap_or(false),
            };
        }
        agree
    });
}

fn piece(shape: &Shape) -> Option<Piece> {
    // Each join copies what is there, so a very long literal is left in pieces.
    const LONGEST: usize = 64;
    let (bytes, ignore_case) = match shape {
        Shape::Literal { bytes, ignore_case } if bytes.len() < LONGEST => {
            (bytes.clone(), *ignore_case)
        }
        Shape::Class(set) => {
            let byte = u8::try_from(set.ranges().first()?.0)
                .ok()
                .filter(u8::is_ascii)?;
            let ignore_case = set.single().is_none();
            if ignore_case && *set != CharSet::folded(byte) {
                return None;
            }
            (vec![byte], ignore_case)
        }
        _ => return None,
    };
    let has_letter = bytes.iter().any(u8::is_ascii_alphabetic);
    Some((bytes, has_letter.then_some(ignore_case)))
}
