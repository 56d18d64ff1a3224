//! The lightest forest for each state of a sweep, by a forward pass in the min-plus semiring.
//!
//! A backward pass would need every move, which is far more than the tables hold. So each value
//! carries its own edges, as an origin that it shares with the values that it came from.

use std::cell::RefCell;

use crate::circuit::forward::{Forward, Table};
use crate::circuit::moves::{FIRST_ITEM, MoveLists, Op, Sink};
use crate::circuit::tropical::{ExactCost, MinPlus};
use crate::error::Result;
use crate::optimize::steiner::network::{EdgeWeight, NONE, Network};
use crate::optimize::steiner::origins::Origins;
use crate::runtime::{Buffer, SharedSettings};

/// Fewer origins than this are not worth a garbage collection.
const FEW_ORIGINS: usize = 1 << 12;

/// The weight of a forest, and the origins of its two parts. Most forests are soon dropped, so the
/// parts are paired only when their table is [settled](Values::settle).
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Lightest<W> {
    weight: W,
    parts: [u32; 2],
}

impl<W: EdgeWeight> Lightest<W> {
    pub fn semiring() -> MinPlus<Self> {
        MinPlus { infinity: Self::settled(W::max_value(), NONE) }
    }

    fn settled(weight: W, origin: u32) -> Self {
        Self { weight, parts: [origin, NONE] }
    }
}

/// Both terms must be settled.
impl<W: EdgeWeight> ExactCost for Lightest<W> {
    #[inline]
    fn plus(&self, other: &Self) -> Self {
        Self { weight: self.weight + other.weight, parts: [self.parts[0], other.parts[0]] }
    }
}

/// The values of all tables. The items are the edges of a network.
pub struct Values<'a, W: EdgeWeight> {
    forward: Forward<&'a MinPlus<Lightest<W>>>,
    origins: Origins,
    /// The number of origins at which to collect garbage next.
    next_collection: usize,
}

/// The sweep reads the values between its steps, so it shares them with its tables.
impl<W: EdgeWeight> Sink for &RefCell<Values<'_, W>> {
    fn take(&mut self, op: Op, lists: MoveLists) -> Result<()> {
        self.borrow_mut().forward.take(op, lists)
    }
}

impl<'a, W: EdgeWeight> Values<'a, W> {
    pub fn new(
        settings: &SharedSettings,
        semiring: &'a MinPlus<Lightest<W>>,
        network: &Network<W>,
    ) -> Result<Self> {
        let budget = settings.budget();
        let units = (0..FIRST_ITEM).map(|_| Lightest::settled(W::ZERO, NONE));
        let edges = network.edges.iter().zip(0..);
        let edges = edges.map(|(edge, number)| Lightest::settled(edge.edge_set.weight, number));
        Ok(Self {
            forward: Forward::new(semiring, budget.gather(units.chain(edges))?, settings),
            origins: Origins::new(&budget, network.edges.len()),
            next_collection: FEW_ORIGINS,
        })
    }

    /// The weights of the states of the top table.
    pub fn weights(&self) -> Result<Buffer<W>> {
        let top = self.forward.stack.last().map_or(&[][..], Table::values);
        self.forward.budget.collect(top.iter().map(|value| value.weight))
    }

    /// Gives each value of the top table a single origin.
    pub fn settle(&mut self) -> Result<()> {
        for value in self.forward.stack.last_mut().map_or(&mut [][..], Table::values_mut) {
            value.parts = [self.origins.pair(value.parts)?, NONE];
        }
        if self.origins.pair_count() >= self.next_collection {
            self.collect_garbage()?;
        }
        Ok(())
    }

    /// The edges of the tree, once the sweep has ended.
    pub fn tree(&self) -> Result<Buffer<usize>> {
        self.origins.expand(self.forward.total().parts[0])
    }

    fn collect_garbage(&mut self) -> Result<()> {
        let Forward { budget, stack, .. } = &mut self.forward;
        let values = stack.iter().flat_map(Table::values);
        let mut roots = budget.gather(values.map(|value| value.parts[0]))?;
        self.origins.keep_only(&mut roots)?;
        for (value, &root) in stack.iter_mut().flat_map(Table::values_mut).zip(roots.iter()) {
            value.parts[0] = root;
        }
        self.next_collection = FEW_ORIGINS + 4 * (self.origins.pair_count() + roots.len());
        Ok(())
    }
}
