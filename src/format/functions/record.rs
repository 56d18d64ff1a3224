//! The result of reading a set function.

use super::labels::{MAX_ELEMENTS, braced};
use crate::error::{Error, Result};
use crate::format::arrays::numbers::Numbers;
use crate::format::context::{Notice, refuse};
use crate::format::merge::merge_names;
use crate::format::options::Options;
use crate::runtime::memory::{self, available_memory};
use crate::semiring::Goal;

/// The result of [`read_function`](super::read_function): values in bit-mask order, or the values
/// of named sets.
#[derive(Clone, Debug)]
pub struct SetFunction {
    pub(super) values: Numbers,
    pub(super) sets: Option<ListedSets>,
    pub(super) summary: Option<String>,
}

/// Which sets the values belong to.
#[derive(Clone, Debug)]
pub struct ListedSets {
    pub names: Vec<String>,
    /// The set of each value. No set comes twice.
    pub masks: Vec<u32>,
    pub line: usize,
    pub options: Options,
}

impl SetFunction {
    /// Values in bit-mask order.
    pub(super) fn unnamed(values: Numbers) -> Self {
        Self { values, sets: None, summary: None }
    }

    /// The elements in the order of their first use, if the sets are named.
    pub fn names(&self) -> Option<&[String]> {
        self.sets.as_ref().map(|sets| &sets.names[..])
    }

    /// The values in the order of the file, and their sets if those are named.
    #[cfg(feature = "cli")]
    pub(in crate::format) fn listed(&self) -> (&Numbers, Option<&[u32]>) {
        (&self.values, self.sets.as_ref().map(|sets| &sets.masks[..]))
    }

    /// What was read, as in `named sets: 3 values on 2 elements`, if the named sets were recognized
    /// from the content, or columns were chosen.
    pub fn summary(&self) -> Option<&str> {
        self.summary.as_deref()
    }

    /// The values in bit-mask order, where bit i stands for `names[i]`.
    ///
    /// `names` must include the function's own names; [`merge_names`] joins those of two functions.
    /// A set that is not listed gets the value 0, or −∞ among logarithms, or is forbidden among
    /// costs, with a notice. Values without names are returned unchanged.
    ///
    /// # Errors
    ///
    /// If a name is missing, if there are more than 32, or if the 2^n values would take more than
    /// `max_memory` bytes, which is by default the memory that is available.
    pub fn into_numbers(
        self,
        names: &[String],
        max_memory: Option<u64>,
        mut notice: impl FnMut(Notice),
    ) -> Result<Numbers> {
        let Some(ListedSets { names: own, mut masks, line, options }) = self.sets else {
            return Ok(self.values);
        };
        let (all, places) = merge_names(names, &own, drop)?;
        if all != names {
            let cause = "the names must include those of the function";
            return Err(Error::InvalidArgument(cause.into()));
        } else if names.len() > MAX_ELEMENTS {
            refuse!(None, "{} elements in all; the limit is {MAX_ELEMENTS}", names.len());
        }
        let len = 1u64 << names.len();
        let available = max_memory.or_else(available_memory);
        let needed = u128::from(len) * self.values.bytes_each() as u128;
        let fits = available.is_none_or(|bytes| needed <= bytes.into());
        let len = usize::try_from(len).ok().filter(|_| fits);
        let len = len.ok_or(Error::OutOfMemory { needed, available })?;
        for mask in &mut masks {
            *mask = places.iter().enumerate().map(|(bit, place)| (*mask >> bit & 1) << place).sum();
        }
        let mut values = self.values;
        if masks.len() < len {
            let zero = if options.logarithms { f64::NEG_INFINITY } else { 0.0 };
            let absent = options.goal.map_or(zero, Goal::forbidden).to_string();
            // The file did not write this value, so it does not count as a float.
            let has_reals = values.has_reals;
            values.push(&absent, line, &options)?;
            values.has_reals = has_reals;
            let mut sorted = memory::collect(masks.iter())?;
            sorted.sort_unstable();
            let first = (0..).zip(sorted).take_while(|(i, mask)| i == *mask).count();
            let set = braced(first as u32, names);
            let missing = match len - masks.len() {
                1 => format!("the set {set} is not listed, and has"),
                count => format!("{count} sets, such as {set}, are not listed, and have"),
            };
            notice(Notice { line, message: format!("{missing} the value {absent}") });
        }
        values.scatter(&masks, len)?;
        Ok(values)
    }
}
