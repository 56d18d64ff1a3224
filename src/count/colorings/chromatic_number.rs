//! The chromatic number.
//!
//! A clique gives a lower bound and DSATUR an upper bound. A vertex with fewer neighbors than the
//! lower bound can always be colored last, so it is removed, and blocks are colored independently.
//! A short backtracking search tries to close the gap, and exact counts decide what remains.

use std::cmp::Reverse;

use num_traits::Zero;

use super::chromatic::{core_value, of_core};
use super::dsatur::{Backtracking, colors_in, dsatur};
use crate::count::domain::Domain;
use crate::error::Result;
use crate::model::{Graph, SimpleGraph};

/// The chromatic number, or `None` if there is a loop.
pub fn chromatic_number(domain: &Domain, graph: &Graph) -> Result<Option<usize>> {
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
        let enough = colors_in(&dsatur(&core));
        let raised = least.max(greedy_clique(&core)).max(enough.min(3));
        if enough <= raised {
            least = raised;
        } else if raised > least {
            least = raised;
            pending.push(core);
        } else {
            match Backtracking::new(&core, least).briefly() {
                Some(true) => {}
                Some(false) => {
                    least += 1;
                    pending.push(core);
                }
                None => hard.push((enough, core)),
            }
        }
    }
    hard.sort_by_key(|(_, core)| core.len());
    while let Some((enough, core)) = hard.pop() {
        if enough > least {
            least = by_counting(domain, &core, least..enough)?;
        }
    }
    Ok(Some(least))
}

/// The smallest number in `colors` for which the core has a coloring, or else the end of the range.
/// The counts ignore the modulus, so a zero is a true zero.
fn by_counting(
    domain: &Domain,
    core: &SimpleGraph,
    colors: std::ops::Range<usize>,
) -> Result<usize> {
    let domain = domain.exactly();
    // The dense route computes the whole polynomial for the cost of one value.
    let polynomial =
        (core.len() <= 32 && colors.len() > 1).then(|| of_core(&domain, core)).transpose()?;
    for k in colors.clone() {
        let count = match &polynomial {
            Some(coefficients) => domain.evaluate(coefficients, &k.into())?,
            None => core_value(&domain, core, &k.into())?,
        };
        if !count.is_zero() {
            return Ok(k);
        }
    }
    Ok(colors.end)
}

/// The size of the largest clique that a greedy search finds, from a few vertices of high degree.
fn greedy_clique(graph: &SimpleGraph) -> usize {
    let degree = |&v: &usize| graph.neighbors[v].len();
    let mut starts: Vec<usize> = (0..graph.len()).collect();
    starts.sort_by_key(|v| Reverse(degree(v)));
    let grow = |&start: &usize| {
        let mut candidates = graph.neighbors_of(start).collect::<Vec<_>>();
        let mut size = 1;
        while let Some(v) = candidates.iter().copied().max_by_key(degree) {
            candidates.retain(|&u| graph.has_edge(v, u));
            size += 1;
        }
        size
    };
    starts.iter().take(64).map(grow).max().unwrap_or(0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::rings::modulus::Modulus;
    use crate::runtime::Settings;

    /// The search settles every small graph, so the fallback on counting is tested directly. The
    /// wheel with five spokes needs four colors, and its number of 4-colorings is 0 modulo 5.
    #[test]
    fn the_chromatic_number_by_counting_ignores_the_modulus() {
        let wheel = SimpleGraph::new(6, (0..5).flat_map(|v| [(v, (v + 1) % 5), (v, 5)]));
        let domain = Domain::new(&Settings::default(), Some(Modulus::new(5)));
        for (colors, fewest) in [(3..6, 4), (3..4, 4), (4..5, 4)] {
            assert_eq!(by_counting(&domain, &wheel, colors).unwrap(), fewest);
        }
    }
}
