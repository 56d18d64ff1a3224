//! Bottleneck paths: the largest threshold at which the remaining terminals stay connected once
//! every vertex below it is removed.
//!
//! Each vertex has a height. Only a few heights are finite, and all others count as infinite. The
//! search spreads from one terminal through the vertices at or above the current threshold, and
//! lowers the threshold only when it is stuck.

use super::network::{EdgeWeight, Network};
use super::queue::Queue;
use crate::error::Result;
use crate::runtime::{Budget, Buffer};

/// The states of a vertex: unreached with an infinite height, unreached with a finite one, and
/// reached.
const INFINITE: u8 = 0;
const FINITE: u8 = 1;
const REACHED: u8 = 2;

pub struct Bottleneck<W> {
    states: Buffer<u8>,
    /// The vertices reached at the current threshold, in order, with one spare slot.
    front: Buffer<u32>,
    /// Their neighbors that lie below the threshold, keyed by how far below `highest` they are.
    below: Queue<W>,
    /// The number of vertices reached, as a measure of time.
    pub steps: u64,
}

impl<W: EdgeWeight> Bottleneck<W> {
    pub fn new(budget: &Budget, vertices: usize) -> Result<Self> {
        let states = budget.zeroed(vertices)?;
        let front = budget.zeroed(vertices + 1)?;
        Ok(Self { states, front, below: Queue::new(budget, vertices)?, steps: 0 })
    }

    /// The largest threshold, at most `highest`, at which the terminals outside `set` are connected
    /// through vertices at least that high. `None` if it is below `lowest`. Only the vertices in
    /// `low` may be below `highest`.
    pub fn level(
        &mut self,
        network: &Network<W>,
        set: u128,
        [lowest, highest]: [W; 2],
        low: &[u32],
        height: impl Fn(u32) -> W,
    ) -> Option<W> {
        let states = &mut self.states[..];
        let front = &mut self.front[..];
        let start = (!set).trailing_zeros();
        states.fill(INFINITE);
        for &vertex in low {
            states[vertex as usize] = FINITE;
        }
        states[start as usize] = REACHED;
        self.below.clear();
        self.below.push(highest.saturating_sub(height(start)), start);
        let mut missing = network.terminals as u32 - set.count_ones();
        let mut level = highest;
        loop {
            let (depth, vertex) = self.below.pop()?;
            level = level.min(highest - depth);
            if level < lowest {
                return None;
            }
            front[0] = vertex;
            let mut next = 0;
            let mut len = 1;
            while next < len {
                let tail = front[next];
                next += 1;
                self.steps += 1;
                missing -= u32::from((tail as usize) < network.terminals && set >> tail & 1 == 0);
                if missing == 0 {
                    return Some(level);
                }
                for head in network.arcs(tail).iter().map(|arc| arc.head) {
                    let state = std::mem::replace(&mut states[head as usize], REACHED);
                    if state == FINITE && height(head) < level {
                        self.below.push(highest - height(head), head);
                    } else {
                        // Whether a vertex is new is hard to predict, so this avoids a branch.
                        front[len] = head;
                        len += usize::from(state != REACHED);
                    }
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::optimize::steiner::network::tests::network;

    /// Terminals 0 and 1 are joined through vertex 2, and through the vertices 3 and 4.
    fn level(heights: [u64; 3], lowest: u64) -> Option<u64> {
        let network = network(2, &[(0, 2, 1), (2, 1, 1), (0, 3, 1), (3, 4, 1), (4, 1, 1)]);
        let height = |v: u32| v.checked_sub(2).map_or(100, |i| heights[i as usize]);
        let mut bottleneck = Bottleneck::new(&Budget::default(), 5).unwrap();
        bottleneck.level(&network, 0, [lowest, 100], &[2, 3, 4], height)
    }

    #[test]
    fn the_level_is_the_lowest_vertex_of_the_best_path() {
        assert_eq!(level([10, 30, 20], 0), Some(20));
        assert_eq!(level([25, 30, 20], 0), Some(25));
    }

    #[test]
    fn a_level_below_the_lowest_is_not_reported() {
        assert_eq!(level([10, 30, 20], 20), Some(20));
        assert_eq!(level([10, 30, 20], 21), None);
    }
}
