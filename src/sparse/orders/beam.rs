//! A beam search for an elimination order with short frontiers, which suits molecules and maps.
//!
//! It grows connected prefixes of an order one vertex at a time, and keeps the best few of each
//! length. A prefix is scored by its border, its neighborhood, and the states of its earlier
//! borders.

use std::collections::HashSet;

use super::Effort;
use super::growth::{Growth, capped_exp};
use crate::collections::index::Key;
use crate::error::Result;
use crate::model::SimpleGraph;

/// The bit of `outside` that marks a vertex as part of the prefix.
const TAKEN: u32 = 1 << 31;

/// A connected set of vertices that an order starts with.
#[derive(Clone, Default)]
struct Prefix {
    /// For each vertex, its neighbors outside the prefix.
    outside: Vec<u32>,
    /// The vertices outside that have a neighbor inside.
    near: Vec<u32>,
    summary: Summary,
}

#[derive(Clone, Copy, Default)]
struct Summary {
    /// The number of vertices in the prefix that have a neighbor outside it.
    border: usize,
    /// The predicted states of all borders so far.
    cost: f64,
    /// A hash of the set of vertices, to detect equal prefixes.
    hash: u64,
}

struct Extension {
    score: f32,
    prefix: u32,
    vertex: u32,
    summary: Summary,
}

/// The bytes that a search of this `width` takes.
pub fn bytes(graph: &SimpleGraph, width: usize) -> u128 {
    160 * graph.len() as u128 * width as u128
}

/// The best order found by a beam of `width` prefixes, or `None` if the effort runs out. It is
/// returned reversed, so that its frontiers are the borders of the prefixes.
pub fn order(
    graph: &SimpleGraph,
    growth: &Growth,
    width: usize,
    effort: &mut Effort,
) -> Result<Option<Vec<u32>>> {
    let outside = graph.neighbors.iter().map(|list| list.len() as u32).collect();
    let mut beam =
        vec![Prefix { outside, near: (0..graph.len() as u32).collect(), ..Prefix::default() }];
    let states = Vec::from_iter((0..=graph.len()).map(|f| capped_exp(growth.states(f, f / 2))));
    let mut next = Vec::new();
    let mut extensions = Vec::new();
    let mut seen = HashSet::new();
    let mut history: Vec<Vec<[u32; 2]>> = Vec::new();
    for length in 0..graph.len() {
        let mut steps = 0;
        extensions.clear();
        for (i, prefix) in beam.iter().enumerate() {
            for &v in &prefix.near {
                let (border, fresh) = prefix.after(graph, v as usize);
                let near = fresh + if length == 0 { 0 } else { prefix.near.len() - 1 };
                let Summary { cost, hash, .. } = prefix.summary;
                let cost = cost + states[border];
                // The vertices near the prefix count too, because they will soon be on its border.
                let score = border as f32 + 0.5 * near as f32 + 0.3 * (cost.min(1e38) as f32).ln();
                let summary =
                    Summary { border, cost, hash: hash ^ (u64::from(v) + 1).hash().hash() };
                extensions.push(Extension { score, prefix: i as u32, vertex: v, summary });
                steps += 10 + graph.neighbors[v as usize].len();
            }
        }
        let key = |e: &Extension| (e.score.to_bits(), e.summary.hash, e.prefix);
        if extensions.len() > 4 * width {
            extensions.select_nth_unstable_by_key(4 * width, key);
            extensions.truncate(4 * width);
        }
        extensions.sort_unstable_by_key(key);
        seen.clear();
        extensions.retain(|e| seen.len() < width && seen.insert(e.summary.hash));
        if !effort.spend(steps + extensions.len() * (100 + graph.len() / 16))? {
            return Ok(None);
        }

        next.resize_with(extensions.len(), Prefix::default);
        for (longer, extension) in next.iter_mut().zip(&extensions) {
            longer.extend(graph, &beam[extension.prefix as usize], extension, length == 0);
        }
        history.push(extensions.iter().map(|e| [e.prefix, e.vertex]).collect());
        std::mem::swap(&mut beam, &mut next);
    }
    let mut best = 0;
    let backward = history.iter().rev().map(|level| {
        let [prefix, vertex] = level[best];
        best = prefix as usize;
        vertex
    });
    Ok(Some(backward.collect()))
}

impl Prefix {
    /// The size of the border after `v` is added, and how many vertices newly become neighbors of
    /// the prefix.
    fn after(&self, graph: &SimpleGraph, v: usize) -> (usize, usize) {
        let mut border = self.summary.border + usize::from(self.outside[v] > 0);
        let mut fresh = 0;
        for u in graph.neighbors_of(v) {
            border -= usize::from(self.outside[u] == TAKEN | 1);
            fresh += usize::from(self.outside[u] as usize == graph.neighbors[u].len());
        }
        (border, fresh)
    }

    /// Sets `self` to `shorter` plus one vertex.
    fn extend(&mut self, graph: &SimpleGraph, shorter: &Self, by: &Extension, is_first: bool) {
        self.outside.clone_from(&shorter.outside);
        self.near.clear();
        self.near.extend(shorter.near.iter().filter(|&&u| u != by.vertex && !is_first));
        self.summary = by.summary;
        self.outside[by.vertex as usize] |= TAKEN;
        for u in graph.neighbors_of(by.vertex as usize) {
            if self.outside[u] as usize == graph.neighbors[u].len() {
                self.near.push(u as u32);
            }
            self.outside[u] -= 1;
        }
    }
}
