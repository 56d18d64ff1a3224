//! The steps of the search on one subgraph: its components, and where to branch.

use crate::collections::random::Random;
use crate::error::Result;
use crate::model::SimpleGraph;
use crate::runtime::{Buffer, SharedSettings};
use crate::sparse::search::walk::positions;

/// The most vertices. The search recurses once for each.
const MOST_VERTICES: usize = 2048;
/// A subgraph with at least this fraction of all possible edges is listed.
const DENSE: f64 = 0.3;
/// So is one with at most this many vertices.
const FEW_VERTICES: usize = 8;
/// The steps of a nanosecond that one subgraph takes, apart from those for its vertices.
const SUBGRAPH_STEPS: u64 = 400;

pub struct IndependentSets<'a> {
    pub(super) settings: &'a SharedSettings,
    pub(super) by_size: bool,
    pub(super) vertices: usize,
    pub(super) words: usize,
    /// The bit set of each vertex's neighbors.
    neighbors: Buffer<u64>,
}

impl<'a> IndependentSets<'a> {
    /// `None` if the graph is too large.
    pub fn new(
        settings: &'a SharedSettings,
        graph: &SimpleGraph,
        by_size: bool,
    ) -> Result<Option<Self>> {
        let vertices = graph.len();
        if vertices > MOST_VERTICES {
            return Ok(None);
        }
        let words = vertices.div_ceil(64);
        let mut neighbors = settings.budget().zeroed(vertices * words)?;
        for v in 0..vertices {
            for u in graph.neighbors_of(v) {
                neighbors[v * words + u / 64] |= 1 << (u % 64);
            }
        }
        Ok(Some(Self { settings, by_size, vertices, words, neighbors }))
    }

    #[cfg_attr(optimized, inline(always))]
    pub(super) fn around(&self, v: usize) -> &[u64] {
        &self.neighbors[v * self.words..][..self.words]
    }

    pub(super) fn all(&self) -> Vec<u64> {
        (0..self.words)
            .map(|word| u64::MAX >> (64 * word + 64).saturating_sub(self.vertices))
            .collect()
    }

    pub(super) fn without(set: &[u64], v: usize) -> Vec<u64> {
        let mut rest = set.to_vec();
        rest[v / 64] &= !(1 << (v % 64));
        rest
    }

    /// What can join `v` in an independent subset of `set`.
    pub(super) fn beside(&self, set: &[u64], v: usize) -> Vec<u64> {
        Self::without(set, v).iter().zip(self.around(v)).map(|(a, b)| a & !b).collect()
    }

    /// The vertices of `set` that paths within it join to the first.
    fn component(&self, set: &[u64]) -> Vec<u64> {
        let mut pending = Vec::from_iter(members(set).take(1));
        let mut rest = Self::without(set, pending[0]);
        while let Some(v) = pending.pop() {
            for (word, (rest, around)) in rest.iter_mut().zip(self.around(v)).enumerate() {
                pending.extend(positions(*rest & around).map(|bit| 64 * word + bit));
                *rest &= !around;
            }
        }
        set.iter().zip(rest).map(|(a, b)| a ^ b).collect()
    }

    /// Removes the first component from `set`, and returns it.
    pub(super) fn take_component(&self, set: &mut [u64]) -> Vec<u64> {
        let component = self.component(set);
        for (word, taken) in set.iter_mut().zip(&component) {
            *word ^= taken;
        }
        component
    }

    /// The vertex to branch on, or `None` if the independent subsets of `set` should be listed.
    pub(super) fn pivot(&self, set: &[u64]) -> Option<usize> {
        let n = size(set);
        let degree = |v: usize| {
            set.iter().zip(self.around(v)).map(|(a, b)| (a & b).count_ones()).sum::<u32>()
        };
        let degrees = Vec::from_iter(members(set).map(|v| (degree(v), v)));
        let ends: u32 = degrees.iter().map(|pair| pair.0).sum();
        let &(highest, v) = degrees.iter().max()?;
        // One large independent set within a dense graph would still take too long to list.
        let lowest = degrees.iter().min()?.0;
        let is_dense = f64::from(ends) >= DENSE * (n * n) as f64
            && (n <= 4 * FEW_VERTICES || 8 * lowest >= highest);
        (n > FEW_VERTICES && !(is_dense && self.greedy_size(set) <= 2 * FEW_VERTICES)).then_some(v)
    }

    /// The size of a maximal independent subset of `set`, from the vertices of lowest degree.
    fn greedy_size(&self, set: &[u64]) -> usize {
        let mut rest = set.to_vec();
        let mut count = 0;
        while let Some(v) = members(&rest).max_by_key(|&v| {
            rest.iter().zip(self.around(v)).map(|(a, b)| (a & !b).count_ones()).sum::<u32>()
        }) {
            rest = self.beside(&rest, v);
            count += 1;
        }
        count
    }

    pub(super) fn subgraph_steps(&self, set: &[u64]) -> u64 {
        SUBGRAPH_STEPS + (8 * size(set) * self.words) as u64
    }

    /// Estimates the steps from one random path through the search, which ignores the cache.
    fn probe(&self, random: &mut Random) -> f64 {
        let mut set = self.all();
        let mut nodes = 1.0;
        let mut steps = 0.0;
        let mut is_listing = false;
        while let n @ 1.. = size(&set) {
            if is_listing {
                let v = members(&set).nth(random.below(n)).unwrap_or_default();
                nodes *= n as f64;
                steps += nodes * (2 + self.words) as f64;
                set = members(&set)
                    .take_while(|&u| u < v)
                    .fold(self.beside(&set, v), |set, u| Self::without(&set, u));
                continue;
            }
            steps += nodes * self.subgraph_steps(&set) as f64;
            let first = self.component(&set);
            if 2 * size(&first) < n {
                set = set.iter().zip(first).map(|(a, b)| a ^ b).collect();
            } else if let Some(v) = self.pivot(&first) {
                // The larger branch is taken more often, and weighted less.
                let beside = self.beside(&first, v);
                let odds = 2 + (n - size(&beside)) / 4;
                let takes = random.below(odds) == 0;
                nodes *= odds as f64 / if takes { 1.0 } else { odds as f64 - 1.0 };
                set = if takes { beside } else { Self::without(&first, v) };
            } else {
                set = first;
                is_listing = true;
            }
        }
        steps
    }

    pub(super) fn mean_seconds(&self, probes: usize) -> f64 {
        let mut random = Random::default();
        (0..probes).map(|_| self.probe(&mut random)).sum::<f64>() / probes as f64 * 1e-9
    }
}

pub fn members(set: &[u64]) -> impl Iterator<Item = usize> {
    set.iter().enumerate().flat_map(|(word, &bits)| positions(bits).map(move |bit| 64 * word + bit))
}

#[cfg_attr(optimized, inline(always))]
pub fn size(set: &[u64]) -> usize {
    set.iter().map(|word| word.count_ones() as usize).sum()
}
