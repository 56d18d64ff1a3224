//! Splits a network at its cut vertices.
//!
//! A tree crosses a cut vertex exactly if there are terminals on both sides. So each block is a
//! problem of its own, in which such cut vertices are terminals.

use super::network::{Edge, EdgeWeight, Network};
use crate::collections::union_find::UnionFind;
use crate::error::Result;
use crate::runtime::{Buffer, Job};

/// The blocks of a connected `network` that a tree has to cross, without the fixed edges.
pub fn split<W: EdgeWeight>(job: &Job, network: &Network<W>) -> Result<Buffer<Network<W>>> {
    let budget = &job.budget;
    // The search for blocks starts at the terminal 0, so every block has a terminal on the side of
    // its last vertex, which is its entrance.
    let graph = network.graph(budget)?;
    let blocks = graph.blocks();
    if blocks.len() == 1 {
        let edges = budget.collect(network.edges.iter().copied())?;
        return budget.collect(std::iter::once(network.with_edges(job, edges)?));
    }
    let mut leads_to_terminal =
        budget.collect((0..network.len()).map(|v| v < network.terminals))?;
    let mut positions = budget.filled(network.len(), 0)?;
    let mut is_done = budget.filled(network.len(), false)?;
    let mut networks = Buffer::default();
    for block in &blocks {
        let (&entrance, inner) = (&block[block.len() - 1], &block[..block.len() - 1]);
        for (&v, position) in block.iter().zip(0..) {
            positions[v] = position;
        }
        // The edges of an inner vertex lie in this block, or in an earlier one.
        let mut edges = Buffer::default();
        for &v in inner {
            for arc in network.arcs(v as u32).iter().filter(|arc| !is_done[arc.head as usize]) {
                let ends = [positions[v], positions[arc.head as usize]];
                budget.push(&mut edges, Edge { ends, ..network.edges[arc.number as usize / 2] })?;
            }
            is_done[v] = true;
        }
        if inner.iter().any(|&v| leads_to_terminal[v]) {
            leads_to_terminal[entrance] = true;
            let terminals = (0..block.len()).filter(|&position| leads_to_terminal[block[position]]);
            let ranks =
                budget.gather(block.iter().filter_map(|&v| network.ranks.get(v).copied()))?;
            let forest = UnionFind::new(budget, block.len())?;
            budget.push(&mut networks, Network::new(job, edges, forest, terminals, &ranks)?)?;
        }
    }
    Ok(networks)
}
