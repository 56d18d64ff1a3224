//! Merges twin terminals: those with the same neighbors at the same weights.
//!
//! If they have d neighbors, at most d − 1 of them join two neighbors in a tree. The others are
//! leaves, and can all hang from the same neighbor. So those act as one terminal, whose edge to
//! each neighbor stands for all of theirs.

use super::network::{Edge, EdgeWeight, Network};
use super::origins::Origins;
use crate::collections::union_find::UnionFind;
use crate::error::Result;
use crate::runtime::Job;

pub fn merge_twins<W: EdgeWeight>(
    job: &Job,
    origins: &mut Origins,
    network: Network<W>,
) -> Result<Network<W>> {
    // The arcs of a terminal are sorted by their heads.
    let profile = |terminal: u32| network.arcs(terminal).iter().map(|arc| (arc.head, arc.weight));
    let is_apart =
        |&terminal: &u32| profile(terminal).all(|(head, _)| head as usize >= network.terminals);
    let mut terminals = job.budget.gather((0..network.terminals as u32).filter(is_apart))?;
    terminals.sort_unstable_by(|&a, &b| profile(a).cmp(profile(b)).then(a.cmp(&b)));
    let classes = || {
        let classes = terminals.chunk_by(|&a, &b| profile(a).eq(profile(b)));
        let leaves =
            classes.filter_map(|twins| twins.get(profile(twins[0]).len().checked_sub(1)?..));
        leaves.filter(|leaves| leaves.len() > 1)
    };
    if classes().next().is_none() {
        return Ok(network);
    }
    let mut edges = job.budget.collect(network.edges.iter().copied())?;
    let mut forest = UnionFind::new(&job.budget, network.len())?;
    for leaves in classes() {
        for &twin in &leaves[1..] {
            forest.link(leaves[0] as usize, twin as usize);
            for (kept, arc) in network.arcs(leaves[0]).iter().zip(network.arcs(twin)) {
                let [kept, gone] = [kept, arc].map(|arc| arc.number as usize / 2);
                edges[kept].edge_set = origins.join(edges[kept].edge_set, edges[gone].edge_set)?;
                // Contraction drops loops.
                edges[gone] = Edge { ends: [twin; 2], ..edges[gone] };
            }
        }
    }
    network.contracted(job, edges, forest, network.fixed)
}
