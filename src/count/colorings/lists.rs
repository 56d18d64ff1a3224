//! Counts list colorings.
//!
//! The vertices of one color form an independent set. So the count is a subset convolution with one
//! factor for each color, at the full set. Leaves and some simplicial vertices are summed out
//! first, which leaves a weight on each color of their neighbors.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_traits::One;

use super::as_covers;
use super::chromatic::independent_sets;
use super::symmetric::{self, Ways};
use crate::arith::floats::extended::Extended;
use crate::arith::rings::image::IntegerImage;
use crate::arith::rings::ring::Ring;
use crate::collections::sort::largest_first;
use crate::count::domain::Domain;
use crate::count::hard_core::Core;
use crate::error::{Error, Result};
use crate::model::{Graph, SimpleGraph};
use crate::operation::Operation;
use crate::runtime::{Buffer, work};
use crate::series;
use crate::series::{Algebra, Algorithm, Value, Workload};
use crate::sparse::Labelings;

pub fn list_colorings(domain: &Domain, graph: &Graph, lists: &[&[u64]]) -> Result<BigInt> {
    if lists.len() != graph.vertex_count() {
        let cause =
            format!("{} lists of colors for {} vertices", lists.len(), graph.vertex_count());
        return Err(Error::InvalidArgument(cause));
    }
    domain.admit(graph)?;
    // Each vertex has a map. A count in it has at most as many digits as the product of all list
    // lengths.
    let lens = lists.iter().map(|list| list.len());
    let longest = lists.iter().map(|list| list.len()).max();
    let digits = domain.digits(lens.clone().map(|len| (len.max(1) as f64).log2()).sum());
    domain.keep(
        lens.map(|len| 96 * len as u128 + 480).sum::<u128>()
            + 2 * digits * longest.unwrap_or(0) as u128,
    )?;
    if graph.edges().any(|(u, v)| u == v) || lists.iter().any(|list| list.is_empty()) {
        return Ok(BigInt::ZERO);
    }
    let mut ways: Vec<Ways> = lists
        .iter()
        .map(|list| list.iter().map(|&color| (color, BigInt::one())).collect())
        .collect();
    let mut factors = Vec::new();
    let rest = SimpleGraph::new(lists.len(), graph.edges()).peel(|v, neighbors, is_simplicial| {
        is_simplicial
            && sum_out(domain, &mut ways, v, neighbors).map(|factor| factors.push(factor)).is_some()
    });
    let mut cores = rest.components();
    largest_first(&mut cores, |core| core.len());
    for core in cores {
        let core = rest.induced(core);
        let ways: Vec<&Ways> = core.names.iter().map(|&v| &ways[v as usize]).collect();
        if let Some(count) = symmetric::count(domain, &core, &ways)? {
            factors.push(count);
            continue;
        }
        let colors: usize = ways.iter().map(|ways| ways.len()).sum();
        let dense = || {
            let _by_color =
                domain.budget.reserve(colors as u128 * (32 * core.len() as u128 + 96))?;
            domain.run(&Colorings::new(core.masks(), &ways))
        };
        let sparse = || {
            domain.keep(96 * colors as u128)?;
            let lists = ways.iter().map(|ways| ways.iter());
            Ok(Box::new(Labelings::list_colorings(&core, lists, bound(&ways))) as _)
        };
        // Finding out how many colors are equivalent takes memory, so with many colors the work is
        // guessed.
        let work = || {
            if colors > 1 << 12 {
                work(core.len()) * (core.len() * core.len()) as f64
            } else {
                domain.work(&Colorings::new(core.masks(), &ways))
            }
        };
        let counts = Core::of_vertices(core.len(), core.len()).with_work(work).count_or_search(
            domain,
            &dense,
            &sparse,
            &|| as_covers::of_lists(domain, &core, &ways),
        )?;
        factors.push(domain.total(&counts)?);
    }
    domain.product(&factors)
}

/// Sums out the simplicial vertex `v`, and returns the factor that it contributes. `None` if the
/// rest would no longer be a list coloring problem.
fn sum_out(domain: &Domain, ways: &mut [Ways], v: usize, neighbors: &[usize]) -> Option<BigInt> {
    let total: BigInt = ways[v].values().sum();
    if let &[u] = neighbors {
        let own = std::mem::take(&mut ways[v]);
        for (color, count) in &mut ways[u] {
            *count = domain.reduce(&*count * (&total - own.get(color).unwrap_or(&BigInt::ZERO)));
        }
        return Some(BigInt::one());
    }
    // The neighbors form a clique, so they have distinct colors. If each possible color blocks
    // equally many ways for v, the count does not depend on which they take.
    let mut blocked = neighbors
        .iter()
        .flat_map(|&u| ways[u].keys())
        .map(|color| ways[v].get(color).unwrap_or(&BigInt::ZERO));
    let each = blocked.next().unwrap_or(&BigInt::ZERO);
    blocked.all(|count| count == each).then(|| total - each * neighbors.len())
}

/// The dense route for list colorings.
struct Colorings {
    neighbors: Vec<usize>,
    /// The classes of equivalent colors: the weight of each vertex for such a color, and how many
    /// colors have those weights.
    colors: BTreeMap<Vec<BigInt>, u64>,
    bound: Extended,
}

impl Colorings {
    fn new(neighbors: Vec<usize>, ways: &[&Ways]) -> Self {
        let mut by_color = BTreeMap::new();
        let mut colors = BTreeMap::new();
        for (v, ways) in ways.iter().enumerate() {
            for (color, count) in *ways {
                by_color.entry(color).or_insert_with(|| vec![BigInt::ZERO; neighbors.len()])[v] =
                    count.clone();
            }
        }
        for counts in by_color.into_values() {
            *colors.entry(counts).or_default() += 1;
        }
        Self { neighbors, colors, bound: bound(ways) }
    }
}

/// A bound on the count: the count without any edges.
fn bound(ways: &[&Ways]) -> Extended {
    let choices = |ways: &&Ways| {
        ways.values().fold(Extended::ZERO, |sum, count| sum + Extended::magnitude(count))
    };
    ways.iter().map(choices).fold(Extended::ONE, |a, b| a * b)
}

impl Algorithm for Colorings {
    fn workload(&self) -> Workload {
        let n = self.neighbors.len();
        let powers = self.colors.values().filter(|&&count| count > 1).count() as f64;
        let products = self.colors.len().saturating_sub(2) as f64;
        let work = powers * series::workload(Operation::Pow(2), n).work
            + products * series::workload(Operation::Convolve, n).work;
        Workload { elements: n, values: 3.5 * (n as f64).exp2(), work, outputs: 1 }
    }
    fn bound(&self) -> Extended {
        self.bound
    }
    fn run<A: Algebra<Ring: IntegerImage>>(&self, algebra: &mut A) -> Result<Buffer<Value<A>>> {
        let ring = algebra.ring();
        let mut product = None::<Buffer<Value<A>>>;
        for (i, (ways, &count)) in self.colors.iter().enumerate() {
            let mut f = independent_sets(ring, algebra.budget(), &self.neighbors, |v| {
                (!ways[v].is_one()).then(|| ring.image(&ways[v]))
            })?;
            if count > 1 {
                f = series::evaluate(algebra, Operation::Pow(count), [&f, &f])?;
            }
            product = Some(match product {
                None => f,
                // Of the last product, only the full set is needed.
                Some(g) if i + 1 == self.colors.len() => {
                    algebra.budget().filled(1, ring.dot(f.iter().zip(g.iter().rev())))?
                }
                Some(g) => series::evaluate(algebra, Operation::Convolve, [&f, &g])?,
            });
        }
        algebra
            .budget()
            .filled(1, product.and_then(|mut values| values.pop()).unwrap_or_else(|| ring.zero()))
    }
}
