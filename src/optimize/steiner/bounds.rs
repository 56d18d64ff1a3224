//! Uses the prices of a dual ascent to rule out the edges and subtrees that no tree within a weight
//! limit can contain.

use std::rc::Rc;

use super::dual_ascent::Prices;
use super::network::{EdgeWeight, Network};
use crate::error::Result;
use crate::runtime::{Buffer, Job};

pub struct Bound<W> {
    pub prices: Rc<Prices<W>>,
    /// How much a tree may weigh beyond the prices' lower bound.
    gap: W,
    /// The limit on a tree's weight, without the fixed edges.
    limit: W,
    /// For each vertex, its distance from the root in reduced weights.
    from_root: Buffer<(W, u32)>,
    /// For each vertex, its distance to the nearest other terminal in reduced weights.
    to_terminal: Buffer<(W, u32)>,
    /// For each terminal t, all terminals sorted by the total price of t's cuts that contain them,
    /// highest first.
    deepest: Buffer<(W, u32)>,
    /// A cache for the last `set`: for each terminal, the price of its cuts that contain a terminal
    /// outside that set.
    outside: Vec<W>,
    set: u128,
}

impl<W: EdgeWeight> Bound<W> {
    /// `limit` must be at least the prices' lower bound.
    pub fn new(job: &Job, network: &Network<W>, prices: Rc<Prices<W>>, limit: W) -> Result<Self> {
        let k = network.terminals;
        let gap = limit - prices.bound;
        let left = &prices.left;
        let others = (0..k as u32).filter(|&t| t != prices.root);
        let mut deepest = job
            .budget
            .collect((0..k * k).map(|i| (prices.holding[i % k * k + i / k], (i % k) as u32)))?;
        for held in deepest.chunks_mut(k) {
            held.sort_unstable();
            held.reverse();
        }
        Ok(Self {
            from_root: network
                .distances(job, [prices.root].into_iter(), gap, |arc| left[arc.number as usize])?,
            to_terminal: network
                .distances(job, others, gap, |arc| left[arc.number as usize ^ 1])?,
            limit: limit - network.fixed.weight,
            outside: vec![W::ZERO; k],
            set: u128::MAX,
            prices,
            gap,
            deepest,
        })
    }

    /// Whether a tree within the limit can contain the edge with this `number`.
    pub fn admits_edge(&self, number: usize, [u, v]: [u32; 2]) -> bool {
        [(2 * number, u, v), (2 * number + 1, v, u)].into_iter().any(|(arc, tail, head)| {
            let around =
                self.from_root[tail as usize].0.saturating_add(self.to_terminal[head as usize].0);
            around.saturating_add(self.prices.left[arc]) <= self.gap
        })
    }

    /// Whether a tree within the limit can contain a subtree of this `weight` that spans `set` and
    /// meets the rest of the tree at `top`.
    #[inline]
    pub fn admits(&mut self, set: u128, top: u32, weight: W) -> bool {
        let top = top as usize;
        let k = self.outside.len();
        if std::mem::replace(&mut self.set, set) != set {
            for (price, held) in self.outside.iter_mut().zip(self.deepest.chunks_exact(k)) {
                *price = held
                    .iter()
                    .find(|(_, other)| set >> other & 1 == 0)
                    .map_or(W::ZERO, |first| first.0);
            }
        }
        let pairs = self.outside.iter().zip(&self.prices.holding[top * k..][..k]);
        // If the root is in the subtree, the rest of the tree starts at the top. Otherwise the rest
        // must lead to the top.
        let (entered, detour): (W, _) = match set >> self.prices.root & 1 {
            1 => (
                pairs.map(|(price, own)| price.saturating_sub(*own)).sum(),
                self.to_terminal[top].0,
            ),
            _ => (pairs.map(|(price, own)| *price.max(own)).sum(), self.from_root[top].0),
        };
        detour.saturating_add(entered + weight) <= self.limit
    }
}
