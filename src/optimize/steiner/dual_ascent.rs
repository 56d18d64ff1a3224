//! Lower bounds by Wong's dual ascent.
//!
//! Direct a tree away from a root terminal. It then enters every cut: every set of vertices that
//! contains a terminal but not the root. The ascent gives each cut a price, and subtracts it from
//! the weight of every arc into the cut, never going below 0. So a tree weighs at least the prices
//! of the cuts that it enters, plus the reduced weights of its arcs.

use super::network::{EdgeWeight, Network};
use super::queue::Queue;
use crate::error::Result;
use crate::runtime::{Buffer, Job};

pub struct Prices<W> {
    pub root: u32,
    /// The lower bound on a whole tree, including the fixed edges.
    pub bound: W,
    /// The reduced weight of each arc.
    pub left: Buffer<W>,
    /// For each vertex and each terminal, the total price of the terminal's cuts that contain the
    /// vertex. The cuts of one terminal are nested.
    pub holding: Buffer<W>,
    /// Whether the ascent ran to completion.
    pub is_complete: bool,
    /// The number of arcs examined.
    pub steps: u64,
}

/// The tail and the number of each arc into a terminal's cut.
type Cut = Buffer<(u32, u32)>;

impl<W: EdgeWeight> Prices<W> {
    /// Runs the ascent for at most about `most_steps`. The bound is valid wherever it stops. The
    /// terminals must be connected.
    pub fn new(job: &Job, network: &Network<W>, root: u32, most_steps: u64) -> Result<Self> {
        let budget = &job.budget;
        let k = network.terminals;
        let left = budget.collect(
            (0..2 * network.edges.len()).map(|arc| network.edges[arc / 2].edge_set.weight),
        )?;
        // During the ascent this holds the price of the cuts that came before the vertex joined. It
        // is complemented at the end.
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
            // A cut that reaches another active terminal stops, and leaves the work to that one.
            let ends = |v: u32| v == root || is_active.get(v as usize) == Some(&true);
            let Some(price) = prices.widen(job, network, cut, terminal, totals[terminal], ends)?
            else {
                is_active[terminal] = false;
                continue;
            };
            // Small cuts go first, because their price is subtracted from few arcs.
            if smallest.least().is_none_or(|size| 4 * cut.len() <= 5 * size) {
                for &(_, arc) in cut.iter() {
                    prices.left[arc as usize] -= price;
                }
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

    /// Adds `vertex` to the cut of `terminal`, whose prices so far are `total`.
    #[cfg_attr(optimized, inline(always))]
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

    /// Grows the cut across all arcs with a reduced weight of 0. Returns the smallest reduced
    /// weight of the remaining arcs, or `None` if it reaches a vertex that `ends` the growth.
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::optimize::steiner::network::tests::{job, network};

    #[test]
    fn with_two_terminals_the_bound_is_their_distance() {
        let network = network(2, &[(0, 1, 10), (0, 2, 3), (2, 3, 2), (3, 1, 4), (2, 1, 7)]);
        let prices = Prices::new(&job(), &network, 0, u64::MAX).unwrap();
        assert!(prices.is_complete);
        assert_eq!(prices.bound, 3 + 2 + 4);
    }

    /// The best tree is the star around vertex 3, which weighs 9.
    #[test]
    fn the_bound_holds_wherever_the_ascent_stops() {
        let star = [(0, 3, 3), (1, 3, 3), (2, 3, 3)];
        let triangle = [(0, 1, 5), (1, 2, 5), (2, 0, 5)];
        let network = network(3, &[star, triangle].concat());
        let bound = |steps| Prices::new(&job(), &network, 0, steps).unwrap().bound;
        let bounds = Vec::from_iter((0..100).map(bound));
        assert!(bounds.is_sorted());
        // Each terminal other than the root must pay for its cheapest edge.
        assert!((6..=9).contains(&bounds[99]));
    }
}
