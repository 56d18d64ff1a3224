//! Independent sets and dominating sets, component by component.
//!
//! A component that is the complete join of some parts is split further. An independent set lies
//! within one part. A set that meets two parts dominates every vertex.

use num_bigint::BigInt;

use super::colorings::chromatic::independent_sets;
use super::covers::dense::Masks;
use super::domain::Domain;
use super::hard_core::{Core, copy_bytes, joined_parts};
use super::polynomial::{self, Polynomial};
use crate::arith::ranks::rank;
use crate::arith::rings::modulus::Modulus;
use crate::arith::rings::residue::Wide;
use crate::collections::sort::largest_first;
use crate::error::Result;
use crate::model::{Graph, SimpleGraph};
use crate::route::Route;
use crate::sparse::{IndependentSets, Labelings, Searcher};

/// The independent sets of each size, or their total as a constant polynomial. A vertex with a loop
/// is in no independent set.
pub fn independent(domain: &Domain, graph: &Graph, by_size: bool) -> Result<Polynomial> {
    domain.admit(graph)?;
    independent_in(domain, &without_loops(graph), by_size)
}

/// The subgraph on the vertices that have no loop.
pub fn without_loops(graph: &Graph) -> SimpleGraph {
    let mut has_loop = vec![false; graph.vertex_count()];
    for (u, v) in graph.edges() {
        has_loop[u] |= u == v;
    }
    let whole = SimpleGraph::new(graph.vertex_count(), graph.edges());
    whole.induced((0..whole.len()).filter(|&v| !has_loop[v]).collect())
}

/// The search for the independent sets of `core`, if it is worth setting up.
pub fn independent_search<'a>(
    domain: &'a Domain,
    core: &SimpleGraph,
    by_size: bool,
) -> Result<Option<Box<dyn Searcher + 'a>>> {
    // A graph with fewer edges than this is almost a tree, and narrow.
    if 4 * core.edge_count() < 5 * core.len() && domain.route() != Route::Search {
        return Ok(None);
    }
    Ok(IndependentSets::new(&domain.settings, core, by_size)?.map(|search| Box::new(search) as _))
}

fn independent_in(domain: &Domain, graph: &SimpleGraph, by_size: bool) -> Result<Polynomial> {
    by_components(domain, graph, by_size, |core| {
        let parts = joined_parts(domain, core);
        if parts.len() > 1 {
            // Every part counts the empty set.
            let surplus = polynomial::constant(domain, 1 - BigInt::from(parts.len()))?;
            return add_parts(domain, core, parts, surplus, |part| {
                independent_in(domain, part, by_size)
            });
        }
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
        let search = || independent_search(domain, core, by_size);
        Core::of_vertices(core.len(), core.len())
            .with_work(work)
            .count_or_search(domain, &dense, &sparse, &search)
    })
}

/// The dominating sets of each size, or their total as a constant polynomial. They are the covers
/// by closed neighborhoods.
pub fn dominating(domain: &Domain, graph: &Graph, by_size: bool) -> Result<Polynomial> {
    domain.admit(graph)?;
    dominating_in(domain, &SimpleGraph::new(graph.vertex_count(), graph.edges()), by_size)
}

fn dominating_in(domain: &Domain, graph: &SimpleGraph, by_size: bool) -> Result<Polynomial> {
    by_components(domain, graph, by_size, |core| {
        let n = core.len();
        let parts = joined_parts(domain, core);
        if parts.len() > 1 {
            // The sets that meet two parts are all sets, less those within one part.
            let within = parts.iter().map(|part| (part.len(), -1));
            let terms = Vec::from_iter(within.chain([(n, 1), (0, parts.len() as i64 - 1)]));
            let mixed = if by_size {
                polynomial::binomial_sum(domain, &terms)?
            } else {
                polynomial::constant(
                    domain,
                    terms.iter().map(|&(size, sign)| BigInt::from(sign) << size).sum(),
                )?
            };
            return add_parts(domain, core, parts, mixed, |part| {
                dominating_in(domain, part, by_size)
            });
        }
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

/// Adds the `count` of each of the `parts` of `core` to `sums`.
fn add_parts(
    domain: &Domain,
    core: &SimpleGraph,
    parts: Vec<Vec<usize>>,
    mut sums: Polynomial,
    count: impl Fn(&SimpleGraph) -> Result<Polynomial>,
) -> Result<Polynomial> {
    let _copy = domain.budget.reserve(copy_bytes(core))?;
    for part in parts {
        let mut counts = count(&core.induced(part))?;
        if counts.len() > sums.len() {
            std::mem::swap(&mut sums, &mut counts);
        }
        for (sum, count) in sums.iter_mut().zip(&counts) {
            *sum += count;
        }
    }
    Ok(sums)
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
    largest_first(&mut components, |component| component.len());
    let counts = components.into_iter().map(|component| count(&whole.induced(component)));
    polynomial::product_or_total(domain, counts, by_size)
}
