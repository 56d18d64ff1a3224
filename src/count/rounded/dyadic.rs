//! The exact rung. Each `f64` is an integer times a power of two, so the sums of products are
//! computed on integers, and rounded once.

use num_bigint::BigInt;
use num_complex::Complex64;
use num_traits::{One, Signed};

use super::{Weighted, gaussian};
use crate::arith::floats::dyadic::{Shifted, lowest_bit};
use crate::arith::floats::extended::{Extended, MIN_SUBNORMAL_EXPONENT};
use crate::count::domain::Domain;
use crate::count::formulas::{Groups, Permanent};
use crate::count::matchings::{self, Shape};
use crate::error::{Error, Result};

/// The exponent e for which the weights are integers once each has a factor of 2^e for every vertex
/// that it covers.
fn vertex_exponent(Weighted { graph, weights }: Weighted, shape: Shape) -> i64 {
    let needed = |((u, v), z): ((usize, usize), &Complex64)| {
        let places = -lowest_bit([z.re.into(), z.im.into()]).unwrap_or(0);
        match u == v {
            false => (places + 1) / 2,
            true if shape == Shape::Loops => places,
            true => 0,
        }
    };
    graph.edges().zip(weights).map(needed).fold(0, i64::max)
}

/// The real and the imaginary part of each weight, with the factors of its vertices. A loop is 0
/// unless the `shape` counts it.
fn integers(weighted: Weighted, shape: Shape, exponent: i64) -> impl Iterator<Item = [BigInt; 2]> {
    weighted.graph.edges().zip(weighted.weights).map(move |((u, v), z)| {
        let (z, vertices) = match u == v {
            false => (*z, 2),
            true if shape == Shape::Loops => (*z, 1),
            true => (Complex64::ZERO, 1),
        };
        [z.re, z.im].map(|x| Shifted::new(x.into(), -vertices * exponent).big())
    })
}

/// Entry `index` of a result: `sum` / 2^`exponent`, rounded.
fn rounded(index: usize, sum: &BigInt, exponent: i64) -> Result<f64> {
    let value = Extended::from_big(sum, -exponent, MIN_SUBNORMAL_EXPONENT).to_f64(0);
    if value.is_finite() { Ok(value) } else { Err(Error::Overflow { index, target: "f64" }) }
}

/// The sum over the matchings of this `shape`.
pub(super) fn sum(domain: &Domain, weighted: Weighted, shape: Shape) -> Result<Complex64> {
    let exponent = vertex_exponent(weighted, shape);
    // An unmatched vertex gets its factor too, so that all terms have the same denominator.
    let unmatched = BigInt::one() << exponent;
    rounded_sum(domain, weighted, shape, exponent, &|domain, i| {
        let weights =
            &mut integers(weighted, shape, exponent).map(|[re, im]| domain.reduce(re + im * i));
        matchings::sum(domain, weighted.graph, weights, shape, &unmatched)
    })
}

/// The same sum, if it is the permanent of `rows`. It converts only one row of each of the `groups`,
/// where [`sum`] would reduce the whole graph again for each prime.
pub(super) fn permanent(
    domain: &Domain,
    weighted: Weighted,
    shape: Shape,
    rows: &[Vec<Complex64>],
    groups: &Groups,
) -> Result<Complex64> {
    let exponent = vertex_exponent(weighted, shape);
    let integer = |x: f64| Shifted::new(x.into(), -2 * exponent).big();
    rounded_sum(domain, weighted, shape, exponent, &|domain, i| {
        let row = |r: usize| rows[r].iter().map(|z| integer(z.re) + integer(z.im) * i).collect();
        domain.total(&domain.run(&Permanent::new(groups, row))?)
    })
}

/// Rounds a sum whose weights have the factor 2^`exponent` for each vertex. `at` counts it in a
/// domain, with the given value for the imaginary unit.
fn rounded_sum(
    domain: &Domain,
    weighted: Weighted,
    shape: Shape,
    exponent: i64,
    at: &(dyn Fn(&Domain, u32) -> Result<BigInt> + Sync),
) -> Result<Complex64> {
    let graph = weighted.graph;
    let parts = if weighted.is_real() {
        domain.budget.collect([at(domain, 0)?, BigInt::ZERO].into_iter())?
    } else {
        gaussian::sum(domain, bits(weighted, shape, exponent), at)?
    };
    let covered =
        if let Shape::Rectangle { short, .. } = shape { 2 * short } else { graph.vertex_count() };
    let of_sum = exponent * covered as i64;
    Ok(Complex64::new(rounded(0, &parts[0], of_sum)?, rounded(0, &parts[1], of_sum)?))
}

/// A bound on the bits of the sum. In a term, each edge gives the square root of its weight to both
/// ends. So the sum is at most the number of choices of edges, times each vertex's largest share.
fn bits(weighted: Weighted, shape: Shape, exponent: i64) -> u64 {
    let mut choices = vec![(1u64, exponent as u64 + 1); weighted.graph.vertex_count()];
    for ((u, v), [re, im]) in weighted.graph.edges().zip(integers(weighted, shape, exponent)) {
        let bits = (re.abs() + im.abs()).bits();
        choices[u].0 += 1;
        for end in [u, v] {
            choices[end].1 = choices[end].1.max(if u == v { bits } else { bits.div_ceil(2) });
        }
    }
    choices.iter().map(|&(count, bits)| bits + u64::from(count.next_power_of_two().ilog2())).sum()
}

/// The sums over the matchings of each size. The weights must be real.
pub(super) fn matchings_by_size(domain: &Domain, weighted: Weighted) -> Result<Vec<f64>> {
    let exponent = vertex_exponent(weighted, Shape::Any);
    let weights = &mut integers(weighted, Shape::Any, exponent).map(|[re, _]| re);
    let sums = matchings::all(&domain.exactly(), weighted.graph, weights, true)?;
    sums.iter()
        .enumerate()
        .map(|(size, sum)| rounded(size, sum, exponent * 2 * size as i64))
        .collect()
}
