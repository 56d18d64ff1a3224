//! Reductions by distance, after Duin and Volgenant. Each preserves at least one optimal tree.
//!
//! Distances between terminals are approximated through their Voronoi regions, which takes a single
//! run of Dijkstra's algorithm.

use super::local_reductions::shrink;
use super::network::{Edge, EdgeWeight, NONE, Network};
use super::origins::Origins;
use super::twins::merge_twins;
use crate::collections::union_find::UnionFind;
use crate::error::Result;
use crate::runtime::{Buffer, Job};

/// Repeats the reductions for as long as a round removes 5% of the edges or of the terminals.
/// `None` if the terminals are disconnected.
pub fn reduce<W: EdgeWeight>(
    job: &Job,
    origins: &mut Origins,
    mut network: Network<W>,
) -> Result<Option<Network<W>>> {
    while network.terminals > 1 {
        let before = [network.edges.len(), network.terminals];
        let Some(smaller) = by_distance(job, origins, &network)? else { return Ok(None) };
        let smaller = shrink(job, origins, &smaller)?;
        network = merge_twins(job, origins, smaller)?;
        if 20 * network.edges.len() > 19 * before[0] && 20 * network.terminals > 19 * before[1] {
            break;
        }
    }
    Ok(Some(network))
}

/// The terminals' Voronoi regions.
struct Regions<'a, W> {
    network: &'a Network<W>,
    nearest: Buffer<(W, u32)>,
    /// The edges between regions as (length, edge), sorted. The length is that of the path through
    /// the edge from terminal to terminal.
    links: Buffer<(W, u32)>,
}

/// Drops the edges that no optimal tree contains, and contracts those that all contain. Ties are
/// broken in favor of the earlier edge.
fn by_distance<W: EdgeWeight>(
    job: &Job,
    origins: &mut Origins,
    network: &Network<W>,
) -> Result<Option<Network<W>>> {
    let regions = Regions::new(job, network)?;
    let Some(edges) = regions.useful_edges(job)? else { return Ok(None) };
    let mut forest = UnionFind::new(&job.budget, network.len())?;
    let mut fixed = network.fixed;
    for &edge in &regions.needed_edges(job)? {
        let Edge { ends: [u, v], edge_set } = network.edges[edge as usize];
        // Contracting an edge with no terminal would create a new terminal.
        if (u as usize) < network.terminals && forest.link(u as usize, v as usize) {
            fixed = origins.join(fixed, edge_set)?;
        }
    }
    network.contracted(job, edges, forest, fixed).map(Some)
}

impl<'a, W: EdgeWeight> Regions<'a, W> {
    fn new(job: &Job, network: &'a Network<W>) -> Result<Self> {
        let nearest =
            network
                .distances(job, 0..network.terminals as u32, W::max_value(), |arc| arc.weight)?;
        let link = |(number, edge): (u32, &Edge<W>)| {
            let [u, v] = edge.ends.map(|end| nearest[end as usize]);
            (u.1 != v.1).then(|| (u.0 + edge.edge_set.weight + v.0, number))
        };
        let mut links = job.budget.gather((0..).zip(network.edges.iter()).filter_map(link))?;
        links.sort_unstable();
        Ok(Self { network, nearest, links })
    }

    fn bases(&self, edge: u32) -> [usize; 2] {
        self.network.edges[edge as usize].ends.map(|end| self.nearest[end as usize].1 as usize)
    }

    /// The edges that pass the special distance test. An edge fails if its ends are joined by a
    /// path in which every stretch between terminals is shorter than the edge.
    fn useful_edges(&self, job: &Job) -> Result<Option<Buffer<Edge<W>>>> {
        let budget = &job.budget;
        let Network { terminals, edges, .. } = self.network;
        let mut forest = UnionFind::new(budget, *terminals)?;
        let spanning = self.links.iter().filter(|link| {
            let [a, b] = self.bases(link.1);
            forest.link(a, b)
        });
        let spanning = budget.gather(spanning)?;
        if spanning.len() + 1 < *terminals {
            return Ok(None);
        }
        let mut useful = budget.with_capacity(edges.len())?;
        let mut suspects = Buffer::default();
        for (number, edge) in (0..).zip(edges.iter()) {
            match edge.ends.map(|end| self.nearest[end as usize]) {
                [(_, NONE), _] => {}
                [u, v] if u.0.max(v.0) < edge.edge_set.weight => {
                    budget.push(&mut suspects, (edge.edge_set.weight, number))?
                }
                _ => useful.push(*edge),
            }
        }
        suspects.sort_unstable();
        let mut forest = UnionFind::new(budget, *terminals)?;
        let mut spanning = spanning.iter().peekable();
        for &(weight, edge) in &suspects {
            while let Some([a, b]) =
                spanning.next_if(|link| link.0 < weight).map(|link| self.bases(link.1))
            {
                forest.link(a, b);
            }
            let [a, b] = self.bases(edge);
            if forest.root(a) != forest.root(b) {
                useful.push(edges[edge as usize]);
            }
        }
        Ok(Some(useful))
    }

    /// The edges that pass the nearest vertex and short link tests. A tree must leave each
    /// terminal, and each region. It uses the lightest edge out if the second lightest is heavier
    /// than a whole path through the first to another terminal.
    fn needed_edges(&self, job: &Job) -> Result<Buffer<u32>> {
        let network = self.network;
        let absent = (W::max_value(), NONE, W::max_value());
        let weight = |edge: u32| network.edges[edge as usize].edge_set.weight;
        // For each terminal: the length of its shortest link, and its two lightest link edges as
        // (weight, edge, length of the link).
        let mut exits = job.budget.filled(network.terminals, (W::max_value(), [absent; 2]))?;
        let keep_two = |[a, b]: [(W, u32, W); 2], new| [a.min(new), b.min(a.max(new))];
        for &(length, edge) in &self.links {
            for base in self.bases(edge) {
                exits[base] = (
                    exits[base].0.min(length),
                    keep_two(exits[base].1, (weight(edge), edge, length)),
                );
            }
        }
        let candidates = (0..).zip(exits.iter()).flat_map(|(terminal, &(shortest, of_region))| {
            let arcs =
                network.arcs(terminal).iter().map(|arc| (arc.weight, arc.number / 2, shortest));
            [of_region, arcs.fold([absent; 2], keep_two)]
        });
        let joins_terminals =
            |edge: u32| (network.edges[edge as usize].ends[1] as usize) < network.terminals;
        let is_needed = |[(_, edge, length), second]: &[(W, u32, W); 2]| {
            *edge != NONE && (*length < second.0 || joins_terminals(*edge))
        };
        job.budget.gather(candidates.filter(is_needed).map(|[first, _]| first.1))
    }
}
