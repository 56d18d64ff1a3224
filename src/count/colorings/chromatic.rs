//! The chromatic polynomial.
//!
//! Simplicial vertices contribute linear factors, and the polynomial of the rest is a product over
//! its blocks. On a block, P(x) = Σ aₖ · x(x − 1)…(x − k + 1), where aₖ counts the partitions into
//! k independent sets. The dense route finds all aₖ with one power projection.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_traits::Zero;

use super::{as_covers, joins};
use crate::arith::floats::extended::Extended;
use crate::arith::rings::image::IntegerImage;
use crate::arith::rings::ring::Commutative;
use crate::collections::sort::largest_first;
use crate::count::domain::Domain;
use crate::count::hard_core::{Core, copy_bytes, joined_parts};
use crate::count::polynomial;
use crate::count::polynomial::Polynomial;
use crate::error::Result;
use crate::model::{Graph, SimpleGraph};
use crate::operation::Operation;
use crate::runtime::{Budget, Buffer};
use crate::series;
use crate::series::{Algebra, Algorithm, Value, Workload, bound, partitions};
use crate::sparse::{Axis, Labelings, Subgraphs};

/// The chromatic polynomial of this many vertices takes milliseconds.
const EASY_VERTICES: usize = 20;

/// The set function that is Π `weight`(v) on each independent set and 0 elsewhere. `neighbors` has
/// a bit mask for each vertex, and a weight of `None` is 1.
pub fn independent_sets<R: Commutative>(
    ring: R,
    budget: &Budget,
    neighbors: &[usize],
    weight: impl Fn(usize) -> Option<R::Element>,
) -> Result<Buffer<R::Element>> {
    let mut f = budget.with_capacity(1 << neighbors.len())?;
    f.push(ring.one());
    for (v, neighbors) in neighbors.iter().enumerate() {
        f.extend_from_within(..);
        let weight = weight(v);
        for (set, value) in f[1 << v..].iter_mut().enumerate() {
            match &weight {
                _ if set & neighbors != 0 => *value = ring.zero(),
                Some(weight) => *value = ring.mul(value, weight),
                None => {}
            }
        }
    }
    Ok(f)
}

/// Counts the partitions of the vertices into k + 1 independent sets, for each k. The field has
/// each vertex's neighbors as a bit mask.
struct Partitions(Vec<usize>);

impl Algorithm for Partitions {
    fn workload(&self) -> Workload {
        let n = self.0.len();
        Workload {
            values: 1.5 * (n as f64).exp2(),
            ..series::workload(Operation::Project(n), n - 1)
        }
    }
    /// The Bell number.
    fn bound(&self) -> Extended {
        bound::exp(&vec![Extended::ONE; self.0.len() + 1])
    }
    /// The block of the last vertex is the complement of the other blocks' union, so it serves as
    /// the weight of the projection. That saves one element.
    fn run<A: Algebra<Ring: IntegerImage>>(&self, algebra: &mut A) -> Result<Buffer<Value<A>>> {
        let f = independent_sets(algebra.ring(), algebra.budget(), &self.0, |_| None)?;
        let (without_last, with_last) = f.split_at(f.len() / 2);
        partitions::moments(algebra, without_last, with_last)
    }
}

/// P(x) = x^`zeros` · Π (x − d)^`roots[d]` · Π P_core(x) / x.
struct Factored {
    zeros: usize,
    roots: BTreeMap<usize, usize>,
    /// The largest comes first, so that a job that will be refused is refused at once.
    cores: Vec<SimpleGraph>,
}

/// Splits the polynomial into factors. `None` if there is a loop.
fn factor(domain: &Domain, graph: &Graph) -> Result<Option<Factored>> {
    domain.admit(graph)?;
    if graph.edges().any(|(u, v)| u == v) {
        return Ok(None);
    }
    Ok(Some(factor_simple(SimpleGraph::new(graph.vertex_count(), graph.edges()))))
}

fn factor_simple(whole: SimpleGraph) -> Factored {
    let mut factored =
        Factored { zeros: whole.components().len(), roots: BTreeMap::new(), cores: Vec::new() };
    // Apart from one x for each component, P is the product of P / x over the blocks.
    let mut pending = vec![whole];
    while let Some(part) = pending.pop() {
        let rest = part.peel(|_, neighbors, is_simplicial| {
            if is_simplicial && !neighbors.is_empty() {
                *factored.roots.entry(neighbors.len()).or_default() += 1;
            }
            is_simplicial
        });
        match rest.blocks() {
            blocks if blocks.len() == 1 => factored.cores.push(rest),
            blocks => pending.extend(blocks.into_iter().map(|block| rest.induced(block))),
        }
    }
    largest_first(&mut factored.cores, |core| core.len());
    factored
}

fn as_core(domain: &Domain, core: &SimpleGraph) -> Core {
    Core::of_vertices(core.len(), core.len() - 1)
        .with_work(|| domain.work(&Partitions(core.masks())))
}

/// P(x) / x of a core.
fn of_core(domain: &Domain, core: &SimpleGraph) -> Result<Polynomial> {
    if core.is_cycle() {
        // (x − 1)^n + (−1)^n (x − 1)
        let mut coefficients = polynomial::linear_power(domain, -1, core.len())?;
        coefficients.remove(0);
        coefficients[0] += if core.len().is_multiple_of(2) { 1 } else { -1 };
        return Ok(coefficients);
    }
    let parts = joined_parts(domain, core);
    if parts.len() > 1 && core.len() <= joins::MOST_VERTICES {
        return of_join(domain, core, parts, usize::MAX);
    }
    let sparse = || Ok(Box::new(Subgraphs::chromatic(core, Axis::Degree(core.len() - 1))) as _);
    as_core(domain, core).count(domain, &|| by_color_classes(domain, core), &sparse)
}

/// P(x) / x of a core at one point.
fn core_value(domain: &Domain, core: &SimpleGraph, x: &BigInt) -> Result<BigInt> {
    if core.is_cycle() {
        return cycle_value(domain, core.len(), x);
    }
    let parts = joined_parts(domain, core);
    let universal = parts.iter().filter(|part| part.len() == 1).count();
    if universal > 0 {
        // Each universal vertex takes a color that no other vertex may have.
        let rest = Vec::from_iter(parts.into_iter().filter(|part| part.len() > 1).flatten());
        let _copy = domain.budget.reserve(copy_bytes(core))?;
        let mut factors = Vec::from_iter((1..universal).map(|taken| x - taken));
        factors.push(factor_simple(core.induced(rest)).value(domain, &(x - universal))?);
        return domain.product(&factors);
    }
    let is_easy = |part: &Vec<usize>| {
        part.len() <= EASY_VERTICES
            || part.iter().all(|&v| core.neighbors[v].len() + part.len() == core.len())
    };
    if parts.len() > 1 && core.len() <= joins::MOST_VERTICES && parts.iter().all(is_easy) {
        let most_colors = usize::try_from(x).unwrap_or(usize::MAX);
        return domain.evaluate(&of_join(domain, core, parts, most_colors)?, x);
    }
    let dense =
        || polynomial::constant(domain, domain.evaluate(&by_color_classes(domain, core)?, x)?);
    // With up to 3 colors, a frontier has fewer colorings than partitions.
    let sparse = || match usize::try_from(x) {
        Ok(colors @ 1..=3) => Ok(Box::new(Labelings::colorings(core, colors)) as _),
        _ => Ok(Box::new(Subgraphs::chromatic(core, Axis::At(x))) as _),
    };
    let search = || match usize::try_from(x) {
        Ok(colors @ 1..) => as_covers::of_colors(domain, core, colors),
        _ => Ok(None),
    };
    domain.total(&as_core(domain, core).count_or_search(domain, &dense, &sparse, &search)?)
}

fn by_color_classes(domain: &Domain, core: &SimpleGraph) -> Result<Polynomial> {
    joins::from_color_classes(domain, &domain.run(&Partitions(core.masks()))?)
}

/// A polynomial that equals P(x) / x of the complete join of `parts`, for x from 1 to
/// `most_colors`. With `usize::MAX` it is P(x) / x itself.
fn of_join(
    domain: &Domain,
    core: &SimpleGraph,
    parts: Vec<Vec<usize>>,
    most_colors: usize,
) -> Result<Polynomial> {
    let _copy = domain.budget.reserve(copy_bytes(core))?;
    let classes = parts.into_iter().map(|part| {
        let chromatic = factor_simple(core.induced(part)).polynomial(domain)?;
        joins::color_classes(domain, &chromatic, most_colors)
    });
    joins::from_color_classes(
        domain,
        polynomial::product(domain, classes)?.get(1..).unwrap_or_default(),
    )
}

pub fn polynomial(domain: &Domain, graph: &Graph) -> Result<Polynomial> {
    factor(domain, graph)?.map_or(Ok(Polynomial::default()), |factored| factored.polynomial(domain))
}

pub fn value(domain: &Domain, graph: &Graph, x: &BigInt) -> Result<BigInt> {
    factor(domain, graph)?.map_or(Ok(BigInt::ZERO), |factored| factored.value(domain, x))
}

impl Factored {
    fn polynomial(self, domain: &Domain) -> Result<Polynomial> {
        let Self { zeros, roots, cores } = self;
        let cores = cores.iter().map(|core| of_core(domain, core));
        let linear = roots
            .into_iter()
            .map(|(root, count)| polynomial::linear_power(domain, -(root as i64), count));
        polynomial::product(
            domain,
            cores.chain(linear).chain([polynomial::monomial(domain, zeros)]),
        )
    }

    fn value(self, domain: &Domain, x: &BigInt) -> Result<BigInt> {
        let Self { zeros, roots, cores } = self;
        let linear = roots
            .into_iter()
            .chain([(0, zeros)])
            .map(|(root, count)| domain.pow(&(x - root), count));
        let mut factors = linear.collect::<Result<Vec<_>>>()?;
        if factors.iter().any(Zero::is_zero) {
            return Ok(BigInt::ZERO);
        }
        for core in &cores {
            factors.push(core_value(domain, core, x)?);
        }
        domain.product(&factors)
    }
}

/// P(x) / x of a cycle is (−1)^(n−1) · (z + z² + … + z^(n−1)) at z = 1 − x.
fn cycle_value(domain: &Domain, n: usize, x: &BigInt) -> Result<BigInt> {
    let z = 1 - x;
    Ok(domain.geometric_sum(&z, n - 1)? * z * if n.is_multiple_of(2) { -1 } else { 1 })
}
