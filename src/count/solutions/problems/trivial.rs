//! The parts whose items do not interact.

use crate::circuit::builder::Gates;
use crate::circuit::moves::{Gate, Sink, weight_of};
use crate::count::hard_core::Core;
use crate::count::solutions::part::{Arithmetic, Part, Shape};
use crate::error::Result;
use crate::runtime::Budget;

/// The items in one such part. Exact arithmetic takes time quadratic in that.
const PART_ITEMS: usize = 32;

#[derive(Clone, Copy)]
enum Trivial {
    Impossible,
    /// Any of this many items may be in a solution.
    Free(usize),
    /// All of this many items are in the only solution.
    Forced(usize),
}

/// The parts of a problem that has no solution.
pub fn impossible() -> Vec<Part> {
    vec![Part::new([], Trivial::Impossible)]
}

pub fn free(items: impl IntoIterator<Item = usize>) -> Vec<Part> {
    in_parts(&Vec::from_iter(items), Trivial::Free)
}

pub fn forced(items: impl IntoIterator<Item = usize>) -> Vec<Part> {
    in_parts(&Vec::from_iter(items), Trivial::Forced)
}

fn in_parts(items: &[usize], shape: fn(usize) -> Trivial) -> Vec<Part> {
    items
        .chunks(PART_ITEMS)
        .map(|items| Part::new(items.iter().copied(), shape(items.len())))
        .collect()
}

impl Shape for Trivial {
    fn core(&self, _: Arithmetic) -> Core {
        Core::of_elements(0)
    }

    fn dense(&self, _: &Budget, _: Arithmetic, sink: &mut dyn Sink) -> Result<()> {
        let mut gates = Gates::new(sink)?;
        let (Self::Free(items) | Self::Forced(items)) = *self else {
            return gates.finish_with(Gate::ZERO);
        };
        let mut total = Gate::ONE;
        for item in 0..items {
            let without = if let Self::Free(_) = self { total } else { Gate::ZERO };
            total = gates.weighted(weight_of(item), total, without)?;
        }
        gates.finish_with(total)
    }
}
