//! The exact rung. Each `f64` is an integer times a power of two, so the sums of products are
//! computed on integers, and rounded once.

use num_bigint::BigInt;
use num_complex::Complex64;
use num_traits::{One, Signed};

use super::{Weighted, gaussian};
use crate::arith::floats::extended::{Extended, SUBNORMAL};
use crate::count::domain::Domain;
use crate::count::matchings::{self, Shape};
use crate::error::{Error, Result};

/// Turns weights into integers, by a factor of 2^`half` for each vertex that they cover.
#[derive(Clone, Copy)]
struct Scale {
    half: i64,
}

impl Scale {
    fn of(Weighted { graph, weights }: Weighted, shape: Shape) -> Self {
        let places = |x: f64| if x == 0.0 { 0 } else { -Extended::from(x).to_dyadic().1 };
        let halves =
            graph.edges().zip(weights).map(|((u, v), z)| match places(z.re).max(places(z.im)) {
                places if u != v => (places + 1) / 2,
                places if shape == Shape::Loops => places,
                _ => 0,
            });
        Self { half: halves.fold(0, i64::max) }
    }

    /// The real and the imaginary part of each weight. That of a loop is right only if loops count.
    fn integers(self, Weighted { graph, weights }: Weighted) -> impl Iterator<Item = [BigInt; 2]> {
        graph.edges().zip(weights).map(move |((u, v), z)| {
            [z.re, z.im].map(|x| {
                let (integer, exponent) = Extended::from(x).to_dyadic();
                BigInt::from(integer)
                    << (exponent + if u == v { self.half } else { 2 * self.half }).max(0)
            })
        })
    }

    /// Rounds a sum in which each term covers this many `vertices`.
    fn rounded(self, index: usize, sum: &BigInt, vertices: usize) -> Result<f64> {
        let value = Extended::from_big(sum, -self.half * vertices as i64, SUBNORMAL).to_f64(0);
        if value.is_finite() { Ok(value) } else { Err(Error::Overflow { index, target: "f64" }) }
    }
}

/// The sum over the matchings of this `shape`.
pub(super) fn sum(domain: &Domain, weighted: Weighted, shape: Shape) -> Result<Complex64> {
    let graph = weighted.graph;
    let scale = Scale::of(weighted, shape);
    // An unmatched vertex gets its factor too, so that all terms have the same denominator.
    let unmatched = BigInt::one() << scale.half;
    let at = |domain: &Domain, i: u32| {
        let weights = &mut scale.integers(weighted).map(|[re, im]| domain.reduce(re + im * i));
        matchings::sum(domain, graph, weights, shape, &unmatched)
    };
    let parts = if weighted.is_real() {
        domain.budget.collect([at(domain, 0)?, BigInt::ZERO].into_iter())?
    } else {
        gaussian::sum(domain, bits(weighted, scale), at)?
    };
    let covered =
        if let Shape::Rectangle { short, .. } = shape { 2 * short } else { graph.vertex_count() };
    Ok(Complex64::new(scale.rounded(0, &parts[0], covered)?, scale.rounded(0, &parts[1], covered)?))
}

/// A bound on the bits of the sum. In a term, each edge gives the square root of its weight to both
/// ends. So the sum is at most the number of choices of edges, times each vertex's largest share.
fn bits(weighted: Weighted, scale: Scale) -> u64 {
    let mut choices = vec![(1u64, scale.half as u64 + 1); weighted.graph.vertex_count()];
    for ((u, v), [re, im]) in weighted.graph.edges().zip(scale.integers(weighted)) {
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
    let scale = Scale::of(weighted, Shape::Any);
    let weights = &mut scale.integers(weighted).map(|[re, _]| re);
    let sums = matchings::all(&domain.exactly(), weighted.graph, weights, true)?;
    sums.iter().enumerate().map(|(size, sum)| scale.rounded(size, sum, 2 * size)).collect()
}
