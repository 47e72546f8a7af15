//! The tree in serde's data model. Nothing is built on the way, so output can stream.

use serde::ser::{Serialize, SerializeMap, Serializer};

use super::{Children, Node, Tree};

impl Serialize for Tree<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.root().serialize(serializer)
    }
}

impl Serialize for Node<'_, '_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let is_binary = self.is_leaf() && self.text().len() != self.bytes().len();
        let mut map = serializer.serialize_map(Some(4 + usize::from(is_binary)))?;
        map.serialize_entry("rule", self.name())?;
        map.serialize_entry("start", &self.span().start)?;
        map.serialize_entry("end", &self.span().end)?;
        if is_binary {
            let hex: Vec<String> = self
                .bytes()
                .iter()
                .map(|byte| format!("{byte:02x}"))
                .collect();
            map.serialize_entry("text", &String::from_utf8_lossy(self.bytes()))?;
            map.serialize_entry("hex", &hex.concat())?;
        } else if self.is_leaf() {
            map.serialize_entry("text", self.text())?;
        } else {
            map.serialize_entry("children", &self.children())?;
        }
        map.end()
    }
}

impl Serialize for Children<'_, '_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        stacker::maybe_grow(64 * 1024, 4 * 1024 * 1024, || {
            serializer.collect_seq(self.clone())
        })
    }
}
