//! The min-fill heuristic for elimination orders, which suits graphs that branch like trees.
//!
//! Eliminating a vertex makes its neighbors a clique. The next vertex is always the one that adds
//! the fewest edges, with ties broken at random.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Effort;
use crate::collections::index::Index;
use crate::collections::random::Random;
use crate::error::Result;
use crate::model::SimpleGraph;
use crate::runtime::Budget;

/// A vertex with more neighbors is not scored, because no sweep with joins can be that wide.
const MOST_NEIGHBORS: usize = 48;

/// A graph whose vertices are being eliminated.
struct Filled {
    /// The lists may still hold eliminated vertices.
    neighbors: Vec<Vec<u32>>,
    degrees: Vec<usize>,
    gone: Vec<bool>,
    edges: Index<u64>,
}

fn edge(u: u32, v: u32) -> u64 {
    u64::from(u.min(v)) << 32 | u64::from(u.max(v))
}

fn pairs(list: &[u32]) -> impl Iterator<Item = (u32, u32)> {
    (0..list.len()).flat_map(move |i| list[..i].iter().map(move |&u| (u, list[i])))
}

/// A min-fill order, or `None` if it gets too wide or the effort runs out.
pub fn order(
    budget: &Budget,
    graph: &SimpleGraph,
    random: &mut Random,
    effort: &mut Effort,
) -> Result<Option<Vec<u32>>> {
    let n = graph.len();
    let mut filled = Filled {
        neighbors: graph.neighbors.clone(),
        degrees: graph.neighbors.iter().map(Vec::len).collect(),
        gone: vec![false; n],
        edges: Index::new(),
    };
    let ends: usize = filled.degrees.iter().sum();
    let mut room = budget.reserve(128 * n as u128 + 8 * ends as u128)?;
    filled.edges.make_room(budget, ends / 2)?;
    for (v, list) in (0..).zip(&graph.neighbors) {
        for &u in list {
            _ = filled.edges.insert(edge(u, v));
        }
    }

    let mut order = Vec::new();
    let mut scores = vec![None; n];
    let mut queue = BinaryHeap::new();
    let mut changed = Vec::from_iter(0..n as u32);
    while order.len() < n {
        for v in changed.drain(..) {
            let degree = filled.degrees[v as usize];
            if !effort.spend(40 + if degree > MOST_NEIGHBORS { 0 } else { degree * degree })? {
                return Ok(None);
            }
            let score =
                filled.missing(v as usize).map(|edges| (edges, random.below(1 << 16) as u32));
            scores[v as usize] = score;
            queue.extend(score.map(|score| Reverse((score, v))));
        }
        if queue.len() > 2 * n {
            queue.retain(|&Reverse((score, v))| scores[v as usize] == Some(score));
        }
        let Some(Reverse((score, v))) = queue.pop() else { return Ok(None) };
        if scores[v as usize].take_if(|current| *current == score).is_some() {
            room.join(budget.take(16 * u128::from(score.0))?);
            filled.edges.make_room(budget, score.0 as usize)?;
            changed = filled.eliminate(v as usize);
            // Each new edge scans one list for common neighbors.
            effort.spend(score.0 as usize * 4 * filled.degrees[v as usize])?;
            order.push(v);
        }
    }
    Ok(Some(order))
}

impl Filled {
    /// The number of edges missing among the neighbors of `v`. `None` if it has too many neighbors.
    fn missing(&mut self, v: usize) -> Option<u32> {
        (self.degrees[v] <= MOST_NEIGHBORS).then(|| {
            self.neighbors[v].retain(|&u| !self.gone[u as usize]);
            pairs(&self.neighbors[v])
                .filter(|&(a, b)| self.edges.find(edge(a, b)).is_none())
                .count() as u32
        })
    }

    /// Makes a clique of the neighbors of `v`. Returns the vertices whose scores may change.
    fn eliminate(&mut self, v: usize) -> Vec<u32> {
        let around = std::mem::take(&mut self.neighbors[v]);
        let mut changed = around.clone();
        self.gone[v] = true;
        for &u in &around {
            self.degrees[u as usize] -= 1;
        }
        for (a, b) in pairs(&around) {
            if self.edges.insert(edge(a, b)).is_some() {
                continue;
            }
            let length = |u: u32| self.neighbors[u as usize].len();
            let (short, long) = if length(a) < length(b) { (a, b) } else { (b, a) };
            let common = self.neighbors[short as usize].iter().take(4 * MOST_NEIGHBORS);
            changed.extend(
                common.filter(|&&u| {
                    !self.gone[u as usize] && self.edges.find(edge(u, long)).is_some()
                }),
            );
            for (from, to) in [(a, b), (b, a)] {
                self.neighbors[from as usize].push(to);
                self.degrees[from as usize] += 1;
            }
        }
        changed.sort_unstable();
        changed.dedup();
        changed
    }
}
