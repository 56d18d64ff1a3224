//! The chromatic number.
//!
//! A clique gives a lower bound and DSATUR an upper bound. A vertex with fewer neighbors than the
//! lower bound can always be colored last, so it is removed, and blocks are colored independently.
//! In each hard core that remains, searches close the [gap](super::gap).

use super::cliques::large_clique;
use super::dsatur::{colors_in, dsatur};
use super::gap::Gap;
use crate::count::domain::Domain;
use crate::error::Result;
use crate::model::{Graph, SimpleGraph};

/// The chromatic number, and what was learned on the way.
pub struct Chromatic {
    pub number: usize,
    /// The vertices of each hard core, and a coloring of them with at most that many colors.
    pub cores: Vec<(Vec<u32>, Vec<usize>)>,
}

/// `None` if there is a loop.
pub fn chromatic_number(domain: &Domain, graph: &Graph) -> Result<Option<Chromatic>> {
    domain.admit(graph)?;
    if graph.edges().any(|(u, v)| u == v) {
        return Ok(None);
    }
    // The answer is the largest of `least` and the chromatic numbers of the parts.
    let mut least = 0;
    let mut hard = Vec::new();
    let mut pending = vec![SimpleGraph::new(graph.vertex_count(), graph.edges())];
    while let Some(part) = pending.pop() {
        domain.settings.poll()?;
        let core = part.peel(|_, neighbors, is_simplicial| {
            least = least.max(if is_simplicial { neighbors.len() + 1 } else { 0 });
            neighbors.len() < least
        });
        let blocks = core.blocks();
        if blocks.len() != 1 {
            pending.extend(blocks.into_iter().map(|block| core.induced(block)));
            continue;
        }
        // DSATUR uses two colors whenever two will do.
        let coloring = dsatur(&core);
        let enough = colors_in(&coloring);
        let raised =
            least.max(large_clique(&core, 16 * core.edge_count()).len()).max(enough.min(3));
        if enough > raised && raised > least {
            pending.push(core);
        } else if enough > raised {
            hard.push((enough, coloring, core));
        }
        least = raised;
    }
    // The core that is likeliest to need the most colors goes first, and spares the others a proof.
    hard.sort_by_key(|(enough, _, core)| (*enough, core.len()));
    let mut cores = Vec::new();
    while let Some((_, coloring, core)) = hard.pop() {
        let others = hard.last().map_or(0, |next| next.0);
        let mut gap = Gap { domain, core: &core, lower: least, coloring, others };
        gap.close(usize::MAX)?;
        least = gap.lower;
        let coloring = gap.coloring;
        cores.push((core.names, coloring));
    }
    Ok(Some(Chromatic { number: least, cores }))
}
