//! Removes nesting that means nothing: `a (b c)` is `a b c`, and `(a)` is `a`.

use super::Shape;

pub(super) fn flatten(shape: &mut Shape) {
    let kind = std::mem::discriminant(shape);
    match shape {
        Shape::Seq(items) | Shape::Alt(items) => {
            if items
                .iter()
                .any(|item| std::mem::discriminant(item) == kind)
            {
                for item in std::mem::take(items) {
                    let is_same_kind = std::mem::discriminant(&item) == kind;
                    match item {
                        Shape::Seq(inner) | Shape::Alt(inner) if is_same_kind => {
                            items.extend(inner)
                        }
                        other => items.push(other),
                    }
                }
            }
            if items.len() == 1 {
                *shape = items.swap_remove(0);
            }
        }
        Shape::Repeat {
            min: 1,
            max: Some(1),
            item,
        } => *shape = std::mem::take(item),
        _ => {}
    }
}
