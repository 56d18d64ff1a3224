//! Permanents, hafnians, matchings and values of the Tutte polynomial, for fractions.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

use super::domain::Domain;
use super::matchings::{self, Biadjacency, Shape};
use super::tutte;
use crate::arith::floats::extended::{Extended, MIN_SUBNORMAL_EXPONENT};
use crate::arith::rings::crt::{Crt, most_primes};
use crate::arith::rings::residue::{Narrow, ResidueRing, Wide};
use crate::arith::rings::ring::{Commutative, Native, Ring};
use crate::backend::{PerPrime, check_denominators, common_multiple, in_lowest_terms};
use crate::error::{Error, Result};
use crate::model::Graph;

fn check(graph: &Graph, weights: &[BigRational]) -> Result<()> {
    graph.check_weight_count(weights.len())?;
    check_denominators(1, weights)
}

/// The sum over the matchings of this `shape`.
pub fn matchings(
    domain: &Domain,
    graph: &Graph,
    weights: &[BigRational],
    shape: Shape,
) -> Result<BigRational> {
    check(graph, weights)?;
    let domain = &domain.exactly();
    domain.admit(graph)?;
    if shape != Shape::Any {
        return covering(domain, graph, &Vec::from_iter(weights), shape);
    }
    // A vertex that stays unmatched takes a loop of weight 1.
    let one = BigRational::one();
    let edges = graph.edges().zip(weights).filter(|((u, v), _)| u != v);
    let (edges, weights): (Vec<_>, Vec<_>) =
        edges.chain((0..graph.vertex_count()).map(|v| ((v, v), &one))).unzip();
    covering(domain, &Graph::from_edges(graph.vertex_count(), edges)?, &weights, Shape::Loops)
}

pub fn permanent(domain: &Domain, rows: &[&[BigRational]]) -> Result<BigRational> {
    check_denominators(0, rows.iter().copied().flatten())?;
    let Biadjacency { graph, entries, shape } = Biadjacency::of(rows, BigRational::is_zero)?;
    covering(&domain.exactly(), &graph, &entries, shape)
}

/// The sum over matchings that cover the smaller end of every edge. Each vertex gets a factor that
/// clears the denominators of the edges whose smaller end it is.
fn covering(
    domain: &Domain,
    graph: &Graph,
    weights: &[&BigRational],
    shape: Shape,
) -> Result<BigRational> {
    let mut factors = domain.budget.filled(graph.vertex_count(), BigInt::one())?;
    for ((u, _), weight) in graph.edges().zip(weights) {
        factors[u] = common_multiple(&domain.settings, [&factors[u], weight.denom()])?;
    }
    let integers = &mut graph.edges().zip(weights).map(|((u, v), weight)| {
        let cleared = weight.numer() * (&factors[u] / weight.denom());
        if u == v { cleared } else { cleared * &factors[v] }
    });
    let sum = matchings::sum(domain, graph, integers, shape, &BigInt::one())?;
    Ok(in_lowest_terms(&sum, &domain.product(&factors)?))
}

pub fn matchings_by_size(
    domain: &Domain,
    graph: &Graph,
    weights: &[BigRational],
) -> Result<Vec<BigRational>> {
    check(graph, weights)?;
    let domain = &domain.exactly();
    let factor = common_multiple(&domain.settings, weights.iter().map(BigRational::denom))?;
    let integers = &mut weights.iter().map(|weight| weight.numer() * (&factor / weight.denom()));
    let sums = matchings::all(domain, graph, integers, true)?;
    sums.iter()
        .enumerate()
        .map(|(size, sum)| Ok(in_lowest_terms(sum, &domain.pow(&factor, size)?)))
        .collect()
}

pub fn tutte_at(domain: &Domain, graph: &Graph, point: [&BigRational; 2]) -> Result<BigRational> {
    check_denominators(1, point)?;
    let [numerator, denominator] = tutte_ratio(&domain.exactly(), graph, point)?;
    Ok(in_lowest_terms(&numerator, &denominator))
}

/// The value at a point of floats, correctly rounded.
pub fn real_tutte_at(domain: &Domain, graph: &Graph, point: [f64; 2]) -> Result<f64> {
    let exact = |index: usize| {
        BigRational::from_float(point[index]).ok_or(Error::NotFinite { operand: 1, index })
    };
    let [numerator, denominator] = tutte_ratio(&domain.exactly(), graph, [&exact(0)?, &exact(1)?])?;
    let value = Extended::from_ratio(&numerator, &denominator, 0, MIN_SUBNORMAL_EXPONENT).to_f64(0);
    if value.is_finite() {
        Ok(value + 0.0)
    } else {
        Err(Error::Overflow { index: 0, target: "f64" })
    }
}

/// The value as a numerator and a positive denominator. Modulo a prime a fraction is a residue like
/// any other, so the numerator comes from one count for each prime.
fn tutte_ratio(domain: &Domain, graph: &Graph, point: [&BigRational; 2]) -> Result<[BigInt; 2]> {
    if let [true, true] = point.map(|z| z.denom().is_one()) {
        return Ok([
            tutte::value(domain, graph, point[0].numer(), point[1].numer())?,
            BigInt::one(),
        ]);
    }
    // The coefficients add up to the number of spanning forests, which is at most 2^m.
    let mut bound = Extended::new(1.0, graph.edges().len() as i64);
    let mut powers = Vec::new();
    for (z, degree) in point.into_iter().zip(tutte::degrees(domain, graph)?) {
        let reach = Extended::magnitude(z.numer()).max(Extended::magnitude(z.denom()));
        bound = bound * Native::RING.pow(&reach, degree as u64);
        powers.push(domain.pow(&z.denom().abs(), degree)?);
    }
    let denominator = domain.product(&powers)?;

    domain.budget.check(2 * Crt::bytes(most_primes(bound)))?;
    let job = domain.job(0.0)?;
    let allowed = |prime: Narrow| point.iter().all(|z| prime.modulus().reduce_big(z.denom()) != 0);
    let crt = Crt::among(&job, bound, 1, &allowed)?;
    let modulo = domain.for_each_modulus();
    let residue = |_, prime: Narrow| {
        let ring = Wide(prime.modulus());
        let image = |x: &BigInt| ring.0.reduce_big(x);
        let [x, y] = point.map(|z| {
            ring.mul(&image(z.numer()), &ring.inverse(&image(z.denom())).unwrap_or_default())
        });
        let value = tutte::value(&modulo(ring.0), graph, &x.into(), &y.into())?;
        job.budget.filled(1, ring.mul(&image(&value), &image(&denominator)) as u32)
    };
    let numerator = PerPrime::in_turn(job.clone(), crt, &residue)?.integers(bound, None)?.pop();
    Ok([numerator.unwrap_or_default(), denominator])
}
