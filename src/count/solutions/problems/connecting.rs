//! The sets of edges that connect some terminals, block by block.
//!
//! A block must connect those of its vertices behind which there is a terminal. With fewer than two
//! of them, its edges are free.

use super::trivial::{free, impossible};
use crate::circuit::builder::{self, Gates, Node};
use crate::circuit::moves::{Gate, ONE, Sink, weight_of};
use crate::collections::sort::largest_first;
use crate::count::domain::Domain;
use crate::count::hard_core::Core;
use crate::count::solutions::part::{Arithmetic, MOVE_WORK, Part, Shape, SparseShape};
use crate::error::{Error, Result};
use crate::model::{Graph, SimpleGraph};
use crate::runtime::{Budget, Buffer, memory};
use crate::sparse::{Network, Problem};

/// Whether each vertex is one of the `given` terminals. Without them, all are.
pub fn terminals(graph: &Graph, given: Option<&[usize]>) -> Result<Vec<bool>> {
    let n = graph.vertex_count();
    let mut is_terminal = memory::filled(n, given.is_none())?;
    for &v in given.unwrap_or_default() {
        let out_of_range = || {
            Error::InvalidArgument(format!(
                "terminal {v} is out of range: the graph has {n} vertices"
            ))
        };
        *is_terminal.get_mut(v).ok_or_else(out_of_range)? = true;
    }
    Ok(is_terminal)
}

pub fn split(domain: &Domain, graph: &Graph, is_terminal: &[bool]) -> Result<Vec<Part>> {
    domain.keep(384 * graph.vertex_count() as u128)?;
    let whole = SimpleGraph::new(graph.vertex_count(), graph.edges());
    let has_terminal = |component: &&Vec<usize>| component.iter().any(|&v| is_terminal[v]);
    if whole.components().iter().filter(has_terminal).count() > 1 {
        return Ok(impossible());
    }

    // A block comes after those that hang on its vertices, apart from the last, its entry.
    let blocks = whole.blocks();
    let mut homes = vec![None; whole.len()];
    for (position, block) in blocks.iter().enumerate() {
        for &v in &block[..block.len() - 1] {
            homes[v] = Some(position);
        }
    }
    let mut unneeded = Vec::new();
    let mut edges = vec![Vec::new(); blocks.len()];
    for (edge, (u, v)) in graph.edges().enumerate() {
        // If the ends have different homes, one is the entry of the other's, which comes first.
        match homes[u].into_iter().chain(homes[v]).min().filter(|_| u != v) {
            Some(block) => edges[block].push(edge),
            None => unneeded.push(edge),
        }
    }

    let all = is_terminal.iter().filter(|&&is_terminal| is_terminal).count();
    let mut behind =
        Vec::from_iter(is_terminal.iter().map(|&is_terminal| usize::from(is_terminal)));
    let mut parts = Vec::new();
    for (block, mut edges) in blocks.into_iter().zip(edges) {
        let entry = block[block.len() - 1];
        let inside: usize = block[..block.len() - 1].iter().map(|&v| behind[v]).sum();
        behind[entry] += inside;
        let core = whole.induced(block);
        let is_needed =
            |&v: &u32| if v as usize == entry { inside < all } else { behind[v as usize] > 0 };
        let is_terminal = Vec::from_iter(core.names.iter().map(is_needed));
        if is_terminal.iter().filter(|&&is_terminal| is_terminal).count() < 2 {
            unneeded.extend(edges);
            continue;
        }
        edges.sort_unstable_by_key(|&edge| (graph.edge(edge), edge));
        let local = |v: usize| core.names.partition_point(|&name| (name as usize) < v) as u32;
        let ends =
            edges.iter().map(|&edge| graph.edge(edge)).map(|(u, v)| (local(u), local(v))).collect();
        parts.push(Part::new(edges, Network { graph: core, edges: ends, is_terminal }));
    }
    largest_first(&mut parts, |part| part.items.len());
    parts.extend(free(unneeded));
    Ok(parts)
}

impl Shape for Network {
    fn core(&self, arithmetic: Arithmetic) -> Core {
        let n = self.graph.len();
        Core::of_vertices(n, n).with_work(|| {
            2.0 * arithmetic.convolution_work(n - 1) + 16.0 * MOVE_WORK * (n as f64).exp2()
        })
    }

    /// Finds c(S), the sum over the connected spanning subgraphs of each set S, without subtracting.
    /// If the highest vertex v is removed, the rest falls into components that each had an edge to
    /// v. So c(S) is an exponential.
    fn dense(&self, budget: &Budget, _: Arithmetic, sink: &mut dyn Sink) -> Result<()> {
        Gates::new(sink)?.finish_with(Gate::ZERO)?;
        for v in 0..self.graph.len() {
            let lower = 0..1u32 << v;
            write_attachments(self, budget, v, sink)?;
            builder::multiply(sink, &mut lower.clone().map(|set| [set, set]))?;
            builder::close(sink, 1)?;
            builder::exp(sink, budget, v)?;
            // The exponential is 1 at the empty set, so this copies the sets without v.
            builder::multiply(sink, &mut lower.clone().map(|set| [set, 0]))?;
            builder::copy(sink, &mut lower.clone())?;
            builder::close(sink, 2)?;
        }
        // The component of the terminals is some set, and the edges outside it are free.
        let all = (1u32 << self.graph.len()) - 1;
        let outside = write_free_edges(self, budget, sink)?;
        builder::dot(sink, &mut outside.iter().enumerate().map(|(i, set)| [all ^ set, i as u32]))
    }

    fn sparse(&self) -> Option<&dyn SparseShape> {
        Some(self)
    }
}

impl SparseShape for Network {
    fn problem(&self) -> Box<dyn Problem + '_> {
        Box::new(self)
    }
}

/// The sum over the nonempty sets of edges between `u` and `v`.
fn some_edges(network: &Network, gates: &mut Gates, u: usize, v: usize) -> Result<Node> {
    network.between(u, v).try_fold(Gate::ZERO, |some, edge| {
        let any = gates.sum(some, Gate::ONE)?;
        gates.weighted(weight_of(edge), any, some)
    })
}

/// Pushes, for each set of the vertices below `v`, the sum over the nonempty sets of edges from `v`
/// into it.
fn write_attachments(
    network: &Network,
    budget: &Budget,
    v: usize,
    sink: &mut dyn Sink,
) -> Result<()> {
    let mut gates = Gates::new(sink)?;
    let mut sums = budget.filled(1 << v, Gate::ZERO)?;
    for u in 0..v {
        let to_u = some_edges(network, &mut gates, u, v)?;
        for set in 0..1 << u {
            let any =
                if to_u == Gate::ZERO { Gate::ZERO } else { gates.sum(sums[set], Gate::ONE)? };
            sums[set | 1 << u] = gates.gate(ONE, [any, to_u], sums[set])?;
        }
    }
    gates.finish(&mut sums.iter().copied())
}

/// Pushes, for each set without a terminal, the sum over all sets of edges within it. Returns those
/// sets as bit masks.
fn write_free_edges(
    network: &Network,
    budget: &Budget,
    sink: &mut dyn Sink,
) -> Result<Buffer<u32>> {
    let others = Vec::from_iter((0..network.graph.len()).filter(|&v| !network.is_terminal[v]));
    let mut gates = Gates::new(sink)?;
    let mut sets = budget.filled(1 << others.len(), 0)?;
    let mut within = budget.filled(sets.len(), Gate::ONE)?;
    let mut into = budget.filled(sets.len(), Gate::ONE)?;
    for (i, &v) in others.iter().enumerate() {
        for (j, &u) in others[..i].iter().enumerate() {
            let some = some_edges(network, &mut gates, u, v)?;
            let any = gates.sum(some, Gate::ONE)?;
            for set in 0..1 << j {
                into[set | 1 << j] = gates.product(into[set], any)?;
            }
        }
        for set in 0..1 << i {
            sets[set | 1 << i] = sets[set] | 1 << v;
            within[set | 1 << i] = gates.product(within[set], into[set])?;
        }
    }
    gates.finish(&mut within.iter().copied())?;
    Ok(sets)
}
