//! Exact Steiner trees. This file converts the caller's graph to positive integer weights, and the
//! result back.
//!
//! A [`network`] is simplified by [`reductions`], and split into [`blocks`]. Each block takes one of
//! two [`routes`]:
//!
//! - A [`sweep`] along a tree decomposition is exponential in the width.
//! - A search is exponential in the terminals. A [`dual_ascent`] gives it lower [`bounds`], and
//!   [`deepening`] tries rising limits on the weight. Under each it runs the recurrence of Dreyfus
//!   and Wagner: [`merge`] joins subtrees at a vertex, and [`extend`] grows them along edges. Both
//!   keep only the [`subtrees`] that an optimal tree could contain.
//!
//! In an unoptimized build the entry points are `inline`, so that only a crate that calls them
//! compiles the generic code behind them.

mod blocks;
mod bottleneck;
mod bounds;
mod clock;
mod deepening;
mod dual_ascent;
mod extend;
mod local_reductions;
mod merge;
mod network;
mod origins;
mod queue;
mod reductions;
mod routes;
mod subtrees;
mod sweep;
mod twins;

use network::{Edge, EdgeSet, EdgeWeight, Network};
use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};
use origins::Origins;

use crate::arith::floats::accumulator::Accumulator;
use crate::arith::floats::extended::Extended;
use crate::collections::union_find::UnionFind;
use crate::error::{Error, Result};
use crate::model::Graph;
use crate::runtime::{Buffer, Job, Settings, SharedSettings};

/// A minimum-weight tree that contains the terminals.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SteinerTree<W> {
    /// The sum of its edges' weights.
    pub weight: W,
    /// Its edges, as increasing positions in [`Graph::edges`].
    pub edges: Vec<usize>,
}

struct Instance<'a> {
    settings: SharedSettings,
    job: Job,
    graph: &'a Graph,
    ends: Buffer<(usize, usize)>,
    terminals: &'a [usize],
}

#[cfg_attr(not(optimized), inline)]
pub fn with_integers(
    settings: &Settings,
    graph: &Graph,
    terminals: &[usize],
) -> Result<SteinerTree<BigInt>> {
    let instance = Instance::new(settings, graph, terminals)?;
    let weights = instance.job.budget.try_collect(graph.edges().zip(graph.weights()).map(
        |(ends, weight)| {
            weight.to_u64().ok_or_else(|| {
                if weight.is_negative() {
                    Error::NegativeWeight { ends }
                } else {
                    Error::InvalidArgument(format!("the weight {weight} has more than 64 bits"))
                }
            })
        },
    ))?;
    instance.bottleneck(0..weights.len())?;
    let edges = instance.solve(|edge| Some(weights[edge].into()))?;
    Ok(SteinerTree {
        weight: edges.iter().map(|&edge| u128::from(weights[edge])).sum::<u128>().into(),
        edges,
    })
}

#[cfg_attr(not(optimized), inline)]
pub fn with_reals(
    settings: &Settings,
    graph: &Graph,
    weights: &[f64],
    terminals: &[usize],
) -> Result<SteinerTree<f64>> {
    graph.check_real_weights(weights)?;
    let instance = Instance::new(settings, graph, terminals)?;
    if let Some(edge) = weights.iter().position(|&weight| weight < 0.0) {
        return Err(Error::NegativeWeight { ends: instance.ends[edge] });
    }
    let mut order = instance.job.budget.collect(0..weights.len())?;
    order.sort_unstable_by(|&a, &b| weights[a].total_cmp(&weights[b]));
    let bottleneck = instance.bottleneck(order.iter().copied())?.map_or(0.0, |edge| weights[edge]);
    drop(order);

    // The optimum lies between the bottleneck weight and n times it, so heavier edges are useless.
    // The others become integers in the largest unit that keeps them exact, as long as their sum
    // stays below 2^124.
    let heaviest = (2.0 * bottleneck * graph.vertex_count() as f64).min(f64::MAX);
    let dyadic = |weight: f64| Extended::from(weight).to_dyadic();
    let useful =
        || weights.iter().filter(|&&weight| 0.0 < weight && weight <= heaviest).map(|&x| dyadic(x));
    let top =
        useful().map(|(odd, exponent)| i64::from(odd.ilog2()) + 1 + exponent).max().unwrap_or(0);
    let finest = top + i64::from(weights.len().next_power_of_two().ilog2()) - 124;
    let unit = useful().map(|(_, exponent)| exponent).min().unwrap_or(0).max(finest);
    let in_units = |weight: f64| Extended::from(weight).to_f64(-unit).round() as u128;
    let edges =
        instance.solve(|edge| (weights[edge] <= heaviest).then(|| in_units(weights[edge])))?;
    match Accumulator::sum(edges.iter().map(|&edge| weights[edge])) {
        f64::INFINITY => Err(Error::Overflow { index: 0, target: "f64" }),
        weight => Ok(SteinerTree { weight, edges }),
    }
}

impl<'a> Instance<'a> {
    fn new(settings: &Settings, graph: &'a Graph, terminals: &'a [usize]) -> Result<Self> {
        let n = graph.vertex_count();
        let m = graph.edges().len();
        if let Some(terminal) = terminals.iter().find(|&&terminal| terminal >= n) {
            let cause =
                format!("the terminal {terminal} is out of range: the graph has {n} vertices");
            return Err(Error::InvalidArgument(cause));
        } else if m >= 1 << 30 {
            return Err(Error::InvalidArgument(format!("{m} edges; the limit is 2^30")));
        }
        if let Some(given) = &settings.decomposition {
            given.check(n, graph.edges().map(<[usize; 2]>::from))?;
        }
        let settings = settings.shared();
        let job = Job::new(&settings, 1.0, 0)?;
        Ok(Self { ends: job.budget.collect(graph.edges())?, settings, job, graph, terminals })
    }

    fn are_terminals(&self) -> Result<Buffer<bool>> {
        let mut flags = self.job.budget.zeroed(self.graph.vertex_count())?;
        for &terminal in self.terminals {
            flags[terminal] = true;
        }
        Ok(flags)
    }

    /// Adds `edges` in order, and returns the one that finally connects the terminals. Fails if
    /// they stay disconnected.
    fn bottleneck(&self, edges: impl Iterator<Item = usize>) -> Result<Option<usize>> {
        let mut forest = UnionFind::new(&self.job.budget, self.graph.vertex_count())?;
        let mut has_terminal = self.are_terminals()?;
        let mut last = None;
        for edge in edges {
            let u = forest.root(self.ends[edge].0);
            let v = forest.root(self.ends[edge].1);
            if forest.link(u, v) && has_terminal[u] && has_terminal[v] {
                last = Some(edge);
            }
            has_terminal[forest.root(u)] = has_terminal[u] || has_terminal[v];
        }
        match self.terminals.windows(2).find(|pair| forest.root(pair[0]) != forest.root(pair[1])) {
            Some(pair) => Err(Error::Disconnected { terminals: (pair[0], pair[1]) }),
            None => Ok(last),
        }
    }

    /// The edges of a minimum tree. The edges that have a `weight` must connect the terminals, and
    /// weigh less than 2^124 in total.
    fn solve(&self, weight: impl Fn(usize) -> Option<u128>) -> Result<Vec<usize>> {
        let edges = || 0..self.ends.len();
        let needed = match edges().filter_map(&weight).sum::<u128>() >> 60 {
            0 => self.solve_in::<u64>(&weight)?,
            _ => self.solve_in::<u128>(&weight)?,
        };
        self.trimmed(edges().filter(|&edge| weight(edge) == Some(0)).chain(needed.iter().copied()))
    }

    /// Like [`Self::solve`] in the type `W`, but without the edges of weight 0, which are
    /// contracted.
    fn solve_in<W: EdgeWeight>(
        &self,
        weight: &dyn Fn(usize) -> Option<u128>,
    ) -> Result<Buffer<usize>> {
        let job = &self.job;
        let mut origins = Origins::new(&self.job.budget, self.ends.len());
        let mut forest = UnionFind::new(&job.budget, self.graph.vertex_count())?;
        let mut edges = job.budget.with_capacity(self.ends.len())?;
        for (origin, &(u, v)) in (0..).zip(self.ends.iter()) {
            match weight(origin as usize).and_then(W::from) {
                Some(weight) if weight.is_zero() => _ = forest.link(u, v),
                Some(weight) => edges.push(Edge {
                    ends: [u as u32, v as u32],
                    edge_set: EdgeSet { weight, origin },
                }),
                None => {}
            }
        }
        let given = self.settings.decomposition.as_deref();
        let ranks = given.iter().flat_map(|given| (0..forest.len()).map(|v| given.rank(v)));
        let ranks = job.budget.gather(ranks)?;
        let network = Network::new(job, edges, forest, self.terminals.iter().copied(), &ranks)?;
        let tree = routes::lightest(&self.settings, job, &mut origins, network)?;
        origins.expand(tree.origin)
    }

    /// A spanning forest of `edges`, without the branches that lead to no terminal.
    fn trimmed(&self, edges: impl Iterator<Item = usize>) -> Result<Vec<usize>> {
        let budget = &self.job.budget;
        let n = self.graph.vertex_count();
        let mut forest = UnionFind::new(budget, n)?;
        let is_terminal = self.are_terminals()?;
        let mut edges = budget
            .gather(edges.filter(|&edge| forest.link(self.ends[edge].0, self.ends[edge].1)))?;
        // For each vertex, its degree and the XOR of its edges. For a leaf, that is its only edge.
        let mut vertices = budget.zeroed::<[usize; 2]>(n)?;
        for &edge in &edges {
            for end in <[_; 2]>::from(self.ends[edge]) {
                vertices[end] = [vertices[end][0] + 1, vertices[end][1] ^ edge];
            }
        }
        for mut leaf in 0..n {
            while let ([1, edge], false) = (vertices[leaf], is_terminal[leaf]) {
                let parent = self.ends[edge].0 ^ self.ends[edge].1 ^ leaf;
                vertices[leaf] = [0; 2];
                vertices[parent] = [vertices[parent][0] - 1, vertices[parent][1] ^ edge];
                leaf = parent;
            }
        }
        edges.retain(|&edge| {
            vertices[self.ends[edge].0][0] > 0 && vertices[self.ends[edge].1][0] > 0
        });
        edges.sort_unstable();
        Ok(edges.release())
    }
}
