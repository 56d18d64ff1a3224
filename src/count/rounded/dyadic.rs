//! Matchings with real weights.
//!
//! Each `f64` is an integer times a power of two, so the sums of products are computed exactly on
//! integers, and rounded once.

use num_bigint::BigInt;
use num_traits::One;

use crate::arith::floats::extended::{Extended, SUBNORMAL};
use crate::count::domain::Domain;
use crate::count::{covers, matchings};
use crate::error::{Error, Result};
use crate::model::{CoverKind, Graph};

/// The weights of a graph's edges, as integers divided by 4^`half`. That is a factor of 2^`half`
/// for each vertex that a term covers.
pub struct Scaled<'a> {
    domain: Domain,
    graph: &'a Graph,
    weights: &'a [f64],
    half: i64,
}

impl<'a> Scaled<'a> {
    pub fn new(domain: &Domain, graph: &'a Graph, weights: &'a [f64]) -> Result<Self> {
        graph.check_real_weights(weights)?;
        let places =
            weights.iter().filter(|&&x| x != 0.0).map(|&x| -Extended::from(x).to_dyadic().1);
        Ok(Self {
            domain: domain.exactly(),
            graph,
            weights,
            half: (places.fold(0, i64::max) + 1) / 2,
        })
    }

    fn integers(&self) -> impl Iterator<Item = BigInt> {
        self.weights.iter().map(|&weight| {
            let (integer, exponent) = Extended::from(weight).to_dyadic();
            BigInt::from(integer) << (exponent + 2 * self.half).max(0)
        })
    }

    /// Rounds a sum in which each term covers this many `vertices`.
    fn rounded(&self, index: usize, sum: &BigInt, vertices: usize) -> Result<f64> {
        let value = Extended::from_big(sum, -self.half * vertices as i64, SUBNORMAL).to_f64(0);
        if value.is_finite() { Ok(value) } else { Err(Error::Overflow { index, target: "f64" }) }
    }

    pub fn hafnian(&self) -> Result<f64> {
        let sum = matchings::hafnian(&self.domain, self.graph, &mut self.integers())?;
        self.rounded(0, &sum, self.graph.vertex_count())
    }

    pub fn matchings_by_size(&self) -> Result<Vec<f64>> {
        let sums = matchings::all(&self.domain, self.graph, &mut self.integers(), true)?;
        sums.iter().enumerate().map(|(size, sum)| self.rounded(size, sum, 2 * size)).collect()
    }

    /// An unmatched vertex is added as a singleton set of weight 1, so that all terms have the same
    /// denominator.
    pub fn matchings(&self) -> Result<f64> {
        let (mut family, mut weights) =
            matchings::edge_family(&self.domain, self.graph, &mut self.integers())?;
        let n = self.graph.vertex_count();
        let one = BigInt::one() << self.half;
        self.domain.keep(64 * n as u128)?;
        self.domain.keep_digits(n as u128, &one)?;
        weights.resize(family.sets().len(), BigInt::one());
        weights.resize(family.sets().len() + n, one);
        for v in 0..n {
            family.add_set([v])?;
        }
        let sum = covers::count(&self.domain, &family, &weights, CoverKind::Exact, false)?;
        self.rounded(0, &sum.iter().sum(), n)
    }
}
