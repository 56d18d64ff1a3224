//! A graph with terminals and positive weights, whose edges remember which input edges they
//! represent.

use std::iter::Sum;

use num_traits::{ConstZero, NumAssign, PrimInt};

use super::queue::Queue;
use crate::collections::random::Random;
use crate::collections::union_find::UnionFind;
use crate::error::Result;
use crate::model::SimpleGraph;
use crate::runtime::{Budget, Buffer, Held, Job};

/// `u64` or `u128`. It must be able to hold 16 times the sum of all weights.
pub trait EdgeWeight: PrimInt + NumAssign + ConstZero + Sum + Default + Send + Sync {}
impl EdgeWeight for u64 {}
impl EdgeWeight for u128 {}

/// Marks a missing vertex, edge or origin.
pub const NONE: u32 = u32::MAX;

/// A set of input edges, with their total weight.
#[derive(Clone, Copy)]
pub struct EdgeSet<W> {
    pub weight: W,
    pub origin: u32,
}

impl<W: EdgeWeight> EdgeSet<W> {
    pub const EMPTY: Self = Self { weight: W::ZERO, origin: NONE };
}

#[derive(Clone, Copy)]
pub struct Edge<W> {
    pub ends: [u32; 2],
    pub edge_set: EdgeSet<W>,
}

/// An edge, directed away from one of its ends.
#[derive(Clone, Copy, Default)]
pub struct Arc<W> {
    pub head: u32,
    /// Twice the edge's number, plus 1 if it leaves the second end. So the reverse arc differs only
    /// in bit 0.
    pub number: u32,
    pub weight: W,
}

/// A network has no loops or parallel edges, and only terminals can be isolated.
pub struct Network<W> {
    /// The number of terminals, which are the first vertices.
    pub terminals: usize,
    pub edges: Buffer<Edge<W>>,
    /// The edges that reductions have put into every tree.
    pub fixed: EdgeSet<W>,
    /// The [rank](crate::Decomposition::rank) of each vertex in the caller's decomposition. Empty
    /// if there is none.
    pub ranks: Buffer<usize>,
    starts: Buffer<u32>,
    arcs: Buffer<Arc<W>>,
}

impl<W: EdgeWeight> Network<W> {
    /// Contracts each part of `forest` to one vertex, and keeps the lightest of parallel edges.
    pub fn new(
        job: &Job,
        mut edges: Buffer<Edge<W>>,
        mut forest: UnionFind,
        terminals: impl Iterator<Item = usize>,
        old_ranks: &[usize],
    ) -> Result<Self> {
        job.advance(0.0)?;
        let mut numbers = job.budget.filled(forest.len(), NONE)?;
        let mut vertices = 0;
        let mut number = |root: usize| {
            if numbers[root] == NONE {
                numbers[root] = vertices;
                vertices += 1;
            }
            numbers[root]
        };
        let terminals = terminals.map(|t| number(forest.root(t)) as usize + 1).max().unwrap_or(0);
        edges.retain_mut(|edge| {
            let [u, v] = edge.ends.map(|end| forest.root(end as usize));
            if u != v {
                let u = number(u);
                let v = number(v);
                edge.ends = [u.min(v), u.max(v)];
            }
            u != v
        });
        edges.sort_unstable_by_key(|edge| {
            (u64::from(edge.ends[0]) << 32 | u64::from(edge.ends[1]), edge.edge_set.weight)
        });
        edges.dedup_by_key(|edge| edge.ends);

        // A contracted vertex takes the latest rank of its members, so the width does not grow.
        let mut ranks = job.budget.zeroed::<usize>(old_ranks.len().min(vertices as usize))?;
        for (member, &old_rank) in old_ranks.iter().enumerate() {
            if let Some(rank) = ranks.get_mut(numbers[forest.root(member)] as usize) {
                *rank = old_rank.max(*rank);
            }
        }

        // Each start begins as the end of its range, and counts down as the range is filled.
        let mut starts = job.budget.zeroed::<u32>(vertices as usize + 1)?;
        for end in edges.iter().flat_map(|edge| edge.ends) {
            starts[end as usize] += 1;
        }
        for v in 1..starts.len() {
            starts[v] += starts[v - 1];
        }
        let mut arcs = job.budget.filled(2 * edges.len(), Arc::default())?;
        for number in (0..arcs.len()).rev() {
            let Edge { ends, edge_set } = edges[number / 2];
            let start = &mut starts[ends[number & 1] as usize];
            *start -= 1;
            arcs[*start as usize] =
                Arc { head: ends[!number & 1], number: number as u32, weight: edge_set.weight };
        }
        Ok(Self { terminals, edges, fixed: EdgeSet::EMPTY, ranks, starts, arcs })
    }

    /// A network with other `edges` and `fixed` edges, in which each part of `forest` is one vertex.
    pub fn contracted(
        &self,
        job: &Job,
        edges: Buffer<Edge<W>>,
        forest: UnionFind,
        fixed: EdgeSet<W>,
    ) -> Result<Self> {
        Ok(Self { fixed, ..Self::new(job, edges, forest, 0..self.terminals, &self.ranks)? })
    }

    /// A network with the same vertices and other edges.
    pub fn with_edges(&self, job: &Job, edges: Buffer<Edge<W>>) -> Result<Self> {
        self.contracted(job, edges, UnionFind::new(&job.budget, self.len())?, self.fixed)
    }

    /// A copy with perturbed weights, because ties between subtrees prevent pruning. Each weight is
    /// shifted left by the returned number of bits. The added noise sums to less than one original
    /// unit in any tree.
    pub fn untied(&self, job: &Job) -> Result<(Self, usize)> {
        let room = self
            .edges
            .iter()
            .map(|edge| edge.edge_set.weight)
            .sum::<W>()
            .leading_zeros()
            .saturating_sub(4);
        let mut random = Random::default();
        let terms = self.len().next_power_of_two().ilog2();
        let shift = room.min(terms + 16) as usize;
        let noise = room.saturating_sub(terms).min(16);
        let mut edges = job.budget.collect(self.edges.iter().copied())?;
        for Edge { edge_set, .. } in &mut edges {
            edge_set.weight =
                (edge_set.weight << shift) + W::from(random.below(1 << noise)).unwrap_or_default();
        }
        let arcs = self
            .arcs
            .iter()
            .map(|&arc| Arc { weight: edges[arc.number as usize / 2].edge_set.weight, ..arc });
        let arcs = job.budget.collect(arcs)?;
        let starts = job.budget.collect(self.starts.iter().copied())?;
        let ranks = job.budget.collect(self.ranks.iter().copied())?;
        Ok((Self { edges, ranks, starts, arcs, ..*self }, shift))
    }

    /// The network without its weights. The reservation also covers a search for its blocks.
    pub fn graph(&self, budget: &Budget) -> Result<Held<SimpleGraph>> {
        let room = budget.reserve(160 * self.len() as u128 + 24 * self.edges.len() as u128)?;
        let ends = self.edges.iter().map(|edge| (edge.ends[0] as usize, edge.ends[1] as usize));
        Ok(room.holding(SimpleGraph::new(self.len(), ends)))
    }

    /// The number of vertices.
    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn arcs(&self, vertex: u32) -> &[Arc<W>] {
        &self.arcs[self.starts[vertex as usize] as usize..self.starts[vertex as usize + 1] as usize]
    }

    /// For each vertex, the distance to the nearest source, and that source. Beyond `limit` they
    /// are the maximum weight and [`NONE`].
    pub fn distances(
        &self,
        job: &Job,
        sources: impl Iterator<Item = u32>,
        limit: W,
        length: impl Fn(&Arc<W>) -> W,
    ) -> Result<Buffer<(W, u32)>> {
        job.advance(0.0)?;
        let mut nearest = job.budget.filled(self.len(), (W::max_value(), NONE))?;
        let mut queue = Queue::new(&job.budget, self.len() + self.arcs.len())?;
        for source in sources {
            nearest[source as usize] = (W::ZERO, source);
            queue.push(W::ZERO, source);
        }
        while let Some((distance, vertex)) = queue.pop() {
            let (least, source) = nearest[vertex as usize];
            for arc in if distance == least { self.arcs(vertex) } else { &[] } {
                let distance = distance + length(arc);
                if distance < nearest[arc.head as usize].0 && distance <= limit {
                    nearest[arc.head as usize] = (distance, source);
                    queue.push(distance, arc.head);
                }
            }
        }
        Ok(nearest)
    }
}

#[cfg(test)]
pub mod tests {
    use super::*;
    use crate::runtime::Settings;

    pub fn job() -> Job {
        Job::new(&Settings::default(), 1.0, 0).unwrap()
    }

    /// A network from `(u, v, weight)` triples, whose first `terminals` vertices are terminals.
    pub fn network(terminals: usize, edges: &[(u32, u32, u64)]) -> Network<u64> {
        let job = job();
        let vertices = edges.iter().map(|&(u, v, _)| u.max(v) as usize + 1).max().unwrap();
        let edges = edges.iter().enumerate().map(|(i, &(u, v, weight))| Edge {
            ends: [u, v],
            edge_set: EdgeSet { weight, origin: i as u32 },
        });
        let edges = job.budget.collect(edges).unwrap();
        let forest = UnionFind::new(&job.budget, vertices).unwrap();
        Network::new(&job, edges, forest, 0..terminals, &[]).unwrap()
    }

    #[test]
    fn a_network_drops_loops_and_keeps_the_lightest_parallel_edge() {
        let network = network(2, &[(0, 1, 5), (1, 1, 1), (1, 0, 3), (0, 1, 4)]);
        assert_eq!(network.edges.len(), 1);
        assert_eq!(network.edges[0].edge_set.weight, 3);
        assert_eq!(network.edges[0].edge_set.origin, 2);
    }
}
