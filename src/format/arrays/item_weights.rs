//! Collects one weight for each item, from lines in any order.

use std::collections::HashMap;

use super::numbers::Numbers;
use crate::error::{Error, Result};
use crate::format::context::{parse_error, refuse};
use crate::format::options::Options;
use crate::runtime::memory;

/// One weight for each item of a problem, in the order of the items.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ItemWeights {
    /// The weights.
    pub numbers: Numbers,
    /// The line of each weight.
    pub lines: Vec<usize>,
}

/// Names an item for a message.
type Describe<'a> = &'a dyn Fn(usize) -> String;

pub struct WeightCollector {
    /// The weights in the order of the file, and the item of each.
    numbers: Numbers,
    places: Vec<u32>,
    /// The line of each item so far.
    lines: HashMap<usize, usize>,
}

impl WeightCollector {
    pub fn new() -> Self {
        Self { numbers: Numbers::empty(), places: Vec::new(), lines: HashMap::new() }
    }

    pub fn is_empty(&self) -> bool {
        self.places.is_empty()
    }

    pub fn add(
        &mut self,
        item: usize,
        field: &str,
        line: usize,
        options: &Options,
        describe: Describe,
    ) -> Result<()> {
        memory::grow_map(&mut self.lines)?;
        if let Some(earlier) = self.lines.insert(item, line) {
            refuse!(line, "{} already has a weight, on line {earlier}", describe(item));
        }
        let place =
            u32::try_from(item).map_err(|_| parse_error(line, "the limit is 2^32 items"))?;
        memory::push(&mut self.places, place)?;
        self.numbers.push(field, line, options).map_err(|error| match error {
            Error::Parse { cause, .. } => {
                parse_error(line, format!("the weight of {}: {cause}", describe(item)))
            }
            error => error,
        })
    }

    /// The weights of this many `items`, which must all have one.
    pub fn finish(mut self, items: usize, describe: Describe) -> Result<ItemWeights> {
        if let Some(item) = (0..items).find(|item| !self.lines.contains_key(item)) {
            refuse!(None, "no line gives a weight to {}", describe(item));
        }
        self.numbers.scatter(&self.places, items)?;
        Ok(ItemWeights {
            numbers: self.numbers,
            lines: memory::collect((0..items).map(|item| self.lines[&item]))?,
        })
    }
}
