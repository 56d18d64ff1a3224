//! Lower bounds by Wong's dual ascent.
//!
//! A tree, directed away from a root, enters every set of vertices that holds a terminal and not the root.
//! Each such cut gets a price, which the arcs into it pay out of their weights. A tree then weighs at least
//! the prices of the cuts that it enters, and what is left of its arcs' weights.

use super::network::{Network, Weight};
use super::queue::Queue;
use crate::error::Result;
use crate::runtime::{Buffer, Job};

pub struct Prices<W> {
    pub root: u32,
    /// The bound for a whole tree, with what is fixed.
    pub bound: W,
    /// What is left of each arc's weight.
    pub left: Buffer<W>,
    /// A terminal's cuts are nested. For each vertex and each terminal, the price of those that hold the vertex.
    pub holding: Buffer<W>,
    /// Whether the ascent came to its end.
    pub is_complete: bool,
    /// The arcs that were looked at.
    steps: u64,
}

/// The tail and the number of each arc into a terminal's cut.
type Cut = Buffer<(u32, u32)>;

impl<W: Weight> Prices<W> {
    /// The terminals must be connected. The bound holds wherever the ascent stops, which is after `most_steps`.
    pub fn new(job: &Job, network: &Network<W>, root: u32, most_steps: u64) -> Result<Self> {
        let budget = &job.budget;
        let k = network.terminals;
        let left = budget
            .collect((0..2 * network.edges.len()).map(|arc| network.edges[arc / 2].piece.weight))?;
        // Until the end, this has the price so far of the cuts that did not yet hold the vertex.
        let holding = budget.filled(network.len() * k, W::max_value())?;
        let mut prices =
            Self { root, bound: network.fixed.weight, left, holding, is_complete: false, steps: 0 };
        let mut totals = vec![W::ZERO; k];
        let mut is_active = Vec::from_iter((0..k).map(|t| t != root as usize));
        let mut cuts = Vec::from_iter((0..k).map(|_| Cut::default()));
        let mut smallest = Queue::new(budget, k)?;
        for terminal in (0..k).filter(|&t| is_active[t]) {
            prices.admit(job, network, &mut cuts[terminal], terminal, terminal as u32, W::ZERO)?;
            smallest.push(cuts[terminal].len(), terminal as u32);
        }
        let mut next_poll = 0;
        while let Some((_, terminal)) = smallest.pop().filter(|_| prices.steps < most_steps) {
            if prices.steps >= next_poll {
                next_poll = prices.steps + (1 << 20);
                job.advance(0.0)?;
            }
            let terminal = terminal as usize;
            let cut = &mut cuts[terminal];
            // A cut that takes in another active terminal leaves the work to that one.
            let ends = |v: u32| v == root || is_active.get(v as usize) == Some(&true);
            let Some(price) = prices.widen(job, network, cut, terminal, totals[terminal], ends)?
            else {
                is_active[terminal] = false;
                continue;
            };
            // Small cuts first: their price is paid by few arcs.
            if smallest.least().is_none_or(|size| 4 * cut.len() <= 5 * size) {
                cut.iter().for_each(|&(_, arc)| prices.left[arc as usize] -= price);
                totals[terminal] += price;
                prices.bound += price;
            }
            smallest.push(cut.len(), terminal as u32);
        }
        prices.is_complete = prices.steps < most_steps;
        for (price, total) in prices.holding.iter_mut().zip(totals.iter().cycle()) {
            *price = total.saturating_sub(*price);
        }
        Ok(prices)
    }

    #[inline(always)]
    fn admit(
        &mut self,
        job: &Job,
        network: &Network<W>,
        cut: &mut Cut,
        terminal: usize,
        vertex: u32,
        total: W,
    ) -> Result<()> {
        self.holding[vertex as usize * network.terminals + terminal] = total;
        job.budget.grow(cut, network.arcs(vertex).len())?;
        cut.extend(network.arcs(vertex).iter().map(|arc| (arc.head, arc.number ^ 1)));
        Ok(())
    }

    /// Takes in the tails of the arcs that have nothing left. Returns the most that all others can pay, unless it
    /// meets a vertex that `ends` the growth.
    fn widen(
        &mut self,
        job: &Job,
        network: &Network<W>,
        cut: &mut Cut,
        terminal: usize,
        total: W,
        ends: impl Fn(u32) -> bool,
    ) -> Result<Option<W>> {
        let is_outside = |holding: &[W], v: u32| {
            holding[v as usize * network.terminals + terminal] == W::max_value()
        };
        let mut next = 0;
        while let Some(&(tail, arc)) = cut.get(next) {
            next += 1;
            if self.left[arc as usize].is_zero() && is_outside(&self.holding, tail) {
                if ends(tail) {
                    return Ok(None);
                }
                self.admit(job, network, cut, terminal, tail, total)?;
            }
        }
        self.steps += next as u64;
        cut.retain(|&(tail, _)| is_outside(&self.holding, tail));
        Ok(cut.iter().map(|&(_, arc)| self.left[arc as usize]).min())
    }
}
