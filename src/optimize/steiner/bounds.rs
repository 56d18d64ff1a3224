//! What prices rule out under a limit: edges, and subtrees whose rest would be too heavy.

use std::cmp::Reverse;
use std::rc::Rc;

use super::dual_ascent::Prices;
use super::network::{Network, Weight};
use crate::error::Result;
use crate::runtime::{Buffer, Job};

pub struct Bound<W> {
    pub prices: Rc<Prices<W>>,
    /// The most that a tree may weigh beyond the prices' bound, and without what is fixed.
    gap: W,
    limit: W,
    /// What a tree adds to the bound at the least, from the root to each vertex and from there to a terminal.
    from_root: Buffer<(W, u32)>,
    to_terminal: Buffer<(W, u32)>,
    /// For each terminal, all terminals by falling price of its cuts that hold them.
    deepest: Buffer<(W, u32)>,
    /// For the `set` last asked about and each terminal, the price of its cuts that hold a terminal outside.
    outside: Vec<W>,
    set: u128,
}

impl<W: Weight> Bound<W> {
    /// `limit` is at least the prices' bound.
    pub fn new(job: &Job, network: &Network<W>, prices: Rc<Prices<W>>, limit: W) -> Result<Self> {
        let k = network.terminals;
        let gap = limit - prices.bound;
        let left = &prices.left;
        let others = (0..k as u32).filter(|&t| t != prices.root);
        let mut deepest = job
            .budget
            .collect((0..k * k).map(|i| (prices.holding[i % k * k + i / k], (i % k) as u32)))?;
        deepest.chunks_mut(k).for_each(|held| held.sort_unstable_by_key(|&pair| Reverse(pair)));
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

    /// Whether a tree within the limit may have the edge of this `number`.
    pub fn admits_edge(&self, number: usize, [u, v]: [u32; 2]) -> bool {
        [(2 * number, u, v), (2 * number + 1, v, u)].into_iter().any(|(arc, tail, head)| {
            let around =
                self.from_root[tail as usize].0.saturating_add(self.to_terminal[head as usize].0);
            around.saturating_add(self.prices.left[arc]) <= self.gap
        })
    }

    /// Whether it may have a subtree of this `weight` for `set`, which the rest meets at `top`.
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
        // With the root in the subtree, the rest starts at the top. Otherwise it must reach it.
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
