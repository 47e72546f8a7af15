//! Parsers of one character of a class, and of a run of them.

use nom::Input;

use super::chain::{MISS, Outcome};
use crate::compile::{CharSet, decode_char};

pub(super) struct Class {
    /// The bytes that are a whole member, or that `Wide::All` lets a run take unseen.
    table: [bool; 256],
    wide: Wide,
}

/// The members that take more than one byte.
enum Wide {
    None,
    All,
    Some(CharSet),
}

impl Class {
    pub(super) fn new(set: &CharSet, octets: bool) -> Self {
        let last_narrow = if octets { 0xFF } else { 0x7F };
        let mut table = [false; 256];
        for &(low, high) in set.ranges().iter().filter(|(low, _)| *low <= last_narrow) {
            table[low as usize..=high.min(last_narrow) as usize].fill(true);
        }
        let wide = if set.has_all_wide() {
            table[0x80..].fill(true);
            Wide::All
        } else if set
            .ranges()
            .last()
            .is_some_and(|(_, high)| *high > last_narrow)
        {
            Wide::Some(set.clone())
        } else {
            Wide::None
        };
        Self { table, wide }
    }

    #[inline(always)]
    pub(super) fn one<'i>(&self, input: &'i [u8]) -> Outcome<'i> {
        match input.split_first() {
            Some((&byte, _)) if !byte.is_ascii() && !matches!(self.wide, Wide::None) => {
                self.one_wide(input)
            }
            Some((&byte, rest)) if self.table[usize::from(byte)] => Ok((rest, ())),
            _ => MISS,
        }
    }

    fn one_wide<'i>(&self, input: &'i [u8]) -> Outcome<'i> {
        match (decode_char(input), &self.wide) {
            (Some((_, width)), Wide::All) => Ok((&input[width..], ())),
            (Some((value, width)), Wide::Some(set)) if set.contains(value) => {
                Ok((&input[width..], ()))
            }
            _ => MISS,
        }
    }

    /// What is left after as many members as there are.
    #[inline(always)]
    pub(super) fn skip<'i>(&self, input: &'i [u8]) -> &'i [u8] {
        let rest = self.skip_table(input);
        if rest.first().is_some_and(|byte| !byte.is_ascii()) {
            self.skip_wide(rest)
        } else {
            rest
        }
    }

    #[inline(always)]
    fn skip_table<'i>(&self, input: &'i [u8]) -> &'i [u8] {
        let is_member = |byte: u8| self.table[usize::from(byte)];
        &input[input
            .position(|byte| !is_member(byte))
            .unwrap_or(input.len())..]
    }

    #[cold]
    fn skip_wide<'i>(&self, mut input: &'i [u8]) -> &'i [u8] {
        while let Ok((rest, ())) = self.one(input) {
            input = self.skip_table(rest);
        }
        input
    }
}
