//! The standard traits for the two recursive types, made safe for any depth.
//!
//! Every cycle in the tree passes through [`Type`] or [`Group`], so the other types derive them.

use std::{fmt, mem};

use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

use super::{Group, Type, TypeKind};
use crate::recurse;

macro_rules! deep_traits {
    ($name:ident, $field:ident) => {
        impl Clone for $name {
            fn clone(&self) -> Self {
                Self {
                    $field: recurse(|| self.$field.clone()),
                    span: self.span,
                }
            }
        }

        impl PartialEq for $name {
            fn eq(&self, other: &Self) -> bool {
                self.span == other.span && recurse(|| self.$field == other.$field)
            }
        }

        impl fmt::Debug for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                recurse(|| {
                    f.debug_struct(stringify!($name))
                        .field(stringify!($field), &self.$field)
                        .field("span", &self.span)
                        .finish()
                })
            }
        }

        // By hand, as serde's `flatten` would buffer the whole subtree at each level.
        impl Serialize for $name {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                let mut map = serializer.serialize_map(Some(2))?;
                recurse(|| map.serialize_entry(self.member_name(), &self.$field))?;
                map.serialize_entry("span", &self.span)?;
                map.end()
            }
        }
    };
}

deep_traits!(Type, kind);
deep_traits!(Group, choices);

impl Type {
    fn member_name(&self) -> &'static str {
        match self.kind {
            TypeKind::Choice(_) => "choice",
            TypeKind::Range { .. } => "range",
            TypeKind::Control { .. } => "control",
            TypeKind::Value(_) => "value",
            TypeKind::Reference(_) => "reference",
            TypeKind::Parenthesized(_) => "parenthesized",
            TypeKind::Map(_) => "map",
            TypeKind::Array(_) => "array",
            TypeKind::Unwrap(_) => "unwrap",
            TypeKind::Enumeration(_) => "enumeration",
            TypeKind::EnumerationOf(_) => "enumeration_of",
            TypeKind::Tag { .. } => "tag",
            TypeKind::Major { .. } => "major",
            TypeKind::Any => "any",
        }
    }
}

impl Group {
    fn member_name(&self) -> &'static str {
        "choices"
    }
}

impl Drop for Type {
    fn drop(&mut self) {
        match &self.kind {
            TypeKind::Value(_) | TypeKind::Any => {}
            TypeKind::Reference(reference) if reference.arguments.is_empty() => {}
            _ => {
                let kind = mem::replace(&mut self.kind, TypeKind::Any);
                recurse(|| drop(kind));
            }
        }
    }
}

impl Drop for Group {
    fn drop(&mut self) {
        let choices = mem::take(&mut self.choices);
        recurse(|| drop(choices));
    }
}
