//! Independent sets and dominating sets, component by component.

use std::cmp::Reverse;

use super::colorings::chromatic::independent_sets;
use super::covers::dense::Masks;
use super::domain::Domain;
use super::hard_core::Core;
use super::polynomial::{self, Polynomial};
use crate::arith::ranks::rank;
use crate::arith::rings::modulus::Modulus;
use crate::arith::rings::residue::Wide;
use crate::error::Result;
use crate::model::{Graph, SimpleGraph};
use crate::sparse::Labelings;

/// The independent sets of each size, or their total as a constant polynomial. A vertex with a loop
/// is in no independent set.
pub fn independent(domain: &Domain, graph: &Graph, by_size: bool) -> Result<Polynomial> {
    domain.admit(graph)?;
    let mut has_loop = vec![false; graph.vertex_count()];
    for (u, v) in graph.edges() {
        has_loop[u] |= u == v;
    }
    let whole = SimpleGraph::new(graph.vertex_count(), graph.edges());
    let whole = whole.induced((0..whole.len()).filter(|&v| !has_loop[v]).collect());
    by_components(domain, &whole, by_size, |core| {
        let dense = || {
            let indicator =
                independent_sets(Wide(Modulus::new(2)), &domain.budget, &core.masks(), |_| None)?;
            let mut counts = vec![0; if by_size { core.len() + 1 } else { 1 }];
            for (chunk, step) in indicator
                .chunks(1 << 12)
                .zip(domain.job(0.0)?.steps(indicator.len().div_ceil(1 << 12)))
            {
                for (is_independent, set) in chunk.iter().zip(step? << 12..) {
                    counts[if by_size { rank(set) } else { 0 }] += is_independent;
                }
            }
            domain.budget.collect(counts.into_iter().map(Into::into))
        };
        let sparse = || Ok(Box::new(Labelings::independent_sets(core, by_size)) as _);
        let work = || 60.0 * (core.len() as f64).exp2();
        Core::of_vertices(core.len(), core.len()).with_work(work).count(domain, &dense, &sparse)
    })
}

/// The dominating sets of each size, or their total as a constant polynomial. They are the covers
/// by closed neighborhoods.
pub fn dominating(domain: &Domain, graph: &Graph, by_size: bool) -> Result<Polynomial> {
    domain.admit(graph)?;
    by_components(domain, &SimpleGraph::new(graph.vertex_count(), graph.edges()), by_size, |core| {
        let n = core.len();
        let dense = || {
            let sets =
                core.masks().into_iter().enumerate().map(|(v, around)| around | 1 << v).collect();
            Masks { elements: n, required: (1 << n) - 1, sets, weights: &[] }
                .covers(domain, by_size)
        };
        let sparse = || Ok(Box::new(Labelings::dominating_sets(core, by_size)) as _);
        Core::of_vertices(n, n).with_work(|| Masks::cover_work(n)).count(domain, &dense, &sparse)
    })
}

/// The product of `count` over the components. The largest comes first, so that a job that will be
/// refused is refused at once.
fn by_components(
    domain: &Domain,
    whole: &SimpleGraph,
    by_size: bool,
    count: impl Fn(&SimpleGraph) -> Result<Polynomial>,
) -> Result<Polynomial> {
    domain.keep(128 * whole.len() as u128)?;
    let mut components = whole.components();
    components.sort_by_key(|component| Reverse(component.len()));
    let counts = components.into_iter().map(|component| count(&whole.induced(component)));
    polynomial::product_or_total(domain, counts, by_size)
}
