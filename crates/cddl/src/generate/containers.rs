//! Draws arrays and maps.

use indexmap::IndexMap;
use normative_cbor::Writer;

use super::costs::Context;
use super::sampler::{Sample, Sampler, Stuck, TRIES, Wish};
use crate::validate::program::{Entry, Id};
use crate::validate::shape::{ALL, TEXT};

/// The most occurrences beyond an entry's minimum.
const MOST_EXTRA: u64 = 3;

/// The content of a container so far. An element's key is its index.
struct Content {
    context: Context,
    items: IndexMap<Vec<u8>, Vec<u8>>,
}

impl Sampler<'_> {
    pub(super) fn array(&mut self, group: Id, wish: Wish) -> Sample {
        let (mut writer, items) = (Writer::new(), self.content(group, false, wish)?);
        writer.array(items.len() as u64);
        items.values().for_each(|element| writer.raw(element));
        Ok(writer.into_bytes())
    }

    pub(super) fn map(&mut self, group: Id, wish: Wish) -> Sample {
        let (mut writer, items) = (Writer::new(), self.content(group, true, wish)?);
        writer.map(items.len() as u64);
        items
            .iter()
            .flat_map(|(key, value)| [key, value])
            .for_each(|item| writer.raw(item));
        Ok(writer.into_bytes())
    }

    fn content(
        &mut self,
        group: Id,
        in_map: bool,
        wish: Wish,
    ) -> Result<IndexMap<Vec<u8>, Vec<u8>>, Stuck> {
        let mut content = Content {
            context: Context {
                json: wish.json,
                in_map,
            },
            items: IndexMap::new(),
        };
        self.group(group, wish.spare, &mut content)?;
        Ok(content.items)
    }

    fn group(&mut self, group: Id, spare: u64, content: &mut Content) -> Result<(), Stuck> {
        if spare == 0 && self.costs.of(group, content.context) == 0 {
            return Ok(());
        }
        let alternatives = self.program.group(group).unwrap_or_default();
        let cost = |entries: &Vec<Entry>| {
            self.costs
                .of_sequence(self.program, entries, content.context)
        };
        let (costs, start) = (alternatives.iter().map(cost).collect(), content.items.len());
        let outcome = self.deeper(group, |this| {
            this.one_of(group, costs, spare, |this, index, spare| {
                content.items.truncate(start);
                this.sequence(&alternatives[index], spare, content)
            })
        });
        outcome.inspect_err(|_| content.items.truncate(start))
    }

    fn sequence(
        &mut self,
        entries: &[Entry],
        spare: u64,
        content: &mut Content,
    ) -> Result<(), Stuck> {
        let counts: Vec<u64> = entries
            .iter()
            .map(|entry| self.count(entry, spare, content.context))
            .collect();
        let can_grow = |entry: &Entry| self.program.shape(entry.value).can_nest();
        let growing = entries
            .iter()
            .zip(&counts)
            .filter(|(entry, _)| can_grow(entry));
        let share = spare
            / growing
                .fold(0u64, |sum, (_, count)| sum.saturating_add(*count))
                .max(1);
        for (entry, &count) in entries.iter().zip(&counts) {
            for done in 0..count {
                let before = content.items.len();
                match self.occurrence(entry, share, content) {
                    Err(stuck) if done < entry.min => return Err(stuck),
                    Ok(()) if content.items.len() > before || done >= entry.min => {}
                    // What can be empty once can be so as often as it has to.
                    _ => break,
                }
            }
        }
        Ok(())
    }

    fn count(&mut self, entry: &Entry, spare: u64, context: Context) -> u64 {
        let is_possible =
            self.costs.of_occurrence(self.program, entry, context) <= self.options.max_size;
        let room = entry
            .max
            .saturating_sub(entry.min)
            .min(spare)
            .min(MOST_EXTRA.max(spare / 40));
        entry.min
            + if is_possible {
                self.rng.u64(0..=room)
            } else {
                0
            }
    }

    fn occurrence(
        &mut self,
        entry: &Entry,
        spare: u64,
        content: &mut Content,
    ) -> Result<(), Stuck> {
        if self.program.group(entry.value).is_some() {
            return self.group(entry.value, spare.saturating_sub(1), content);
        }
        let wish = Wish::new(content.context.json, spare);
        let key = match entry.key.filter(|_| content.context.in_map) {
            Some(key) => self.new_key(key, wish, content)?,
            None => content.items.len().to_le_bytes().into(),
        };
        content.items.insert(key, self.sample(entry.value, wish)?);
        Ok(())
    }

    fn new_key(&mut self, ty: Id, wish: Wish, content: &Content) -> Sample {
        let wish = Wish {
            kinds: if wish.json { TEXT } else { ALL },
            spare: wish.spare.clamp(1, 2),
            ..wish
        };
        let tries = if self.program.real(ty).value().is_some() {
            1
        } else {
            4 * TRIES + content.items.len()
        };
        for _ in 0..tries {
            let key = self.sample(ty, wish)?;
            if !content.items.contains_key(&key) {
                return Ok(key);
            }
        }
        Err(Stuck(ty))
    }
}
