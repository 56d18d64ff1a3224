//! The dense route for covers, exact covers and packings.
//!
//! Covers are counted by inclusion–exclusion over one zeta transform. Disjoint selections are
//! partitions of their union, and so are counted by the exponential of the family's indicator.

use num_bigint::BigInt;
use num_traits::Zero;

use crate::arith::floats::extended::Extended;
use crate::arith::ranks::rank;
use crate::arith::rings::image::IntegerImage;
use crate::arith::rings::ring::{Commutative, Native, Ring};
use crate::count::domain::Domain;
use crate::count::polynomial;
use crate::count::polynomial::Polynomial;
use crate::error::{Error, Result};
use crate::operation::{Operation, PlainTransform};
use crate::runtime::{Budget, Buffer, array_bytes};
use crate::series;
use crate::series::{Algebra, Algorithm, Value, Workload, bound, partitions, transforms};
use crate::sparse::Selections;

/// A family of nonempty sets, as bit masks.
pub struct Masks<'a> {
    pub elements: usize,
    /// The elements that must be covered.
    pub required: usize,
    pub sets: Vec<usize>,
    /// One weight for each set, or empty if all are 1. Plain covers are never weighted.
    pub weights: &'a [BigInt],
}

/// Σ weight · 2^exponent, for increasing exponents.
fn sum_of_powers(terms: &[(usize, i64)]) -> BigInt {
    fn above_first(terms: &[(usize, i64)]) -> BigInt {
        match terms.split_at(terms.len() / 2) {
            ([], high) => high.iter().map(|term| term.1).sum::<i64>().into(),
            (low, high) => above_first(low) + (above_first(high) << (high[0].0 - low[0].0)),
        }
    }
    terms.first().map_or(BigInt::zero(), |first| above_first(terms) << first.0)
}

impl<'a> Masks<'a> {
    pub fn of(Selections { family, weights, .. }: &'a Selections) -> Self {
        let elements = family.element_count();
        Self {
            elements,
            required: (0..elements)
                .filter(|&element| !family.is_secondary(element))
                .map(|element| 1 << element)
                .sum(),
            sets: family.sets().map(|set| set.map(|element| 1 << element).sum()).collect(),
            weights,
        }
    }

    /// The work of [`Masks::covers`].
    pub fn cover_work(elements: usize) -> f64 {
        transforms::work(elements) + 15.0 * (elements as f64).exp2()
    }

    /// The covers by size, or their number.
    pub fn covers(&self, domain: &Domain, by_size: bool) -> Result<Polynomial> {
        let terms = self.inclusion_exclusion(domain)?;
        if by_size {
            return polynomial::binomial_sum(domain, &terms);
        }
        polynomial::constant(
            domain,
            domain.compute(self.sets.len() as f64, || sum_of_powers(&terms))?,
        )
    }

    /// How often each set is in the family.
    fn multiplicities(&self, budget: &Budget) -> Result<Buffer<u32>> {
        let mut counts = budget.filled(1 << self.elements, 0)?;
        u32::try_from(self.sets.len())
            .map_err(|_| Error::InvalidArgument("the limit is 2^32 - 1 sets".into()))?;
        for &set in &self.sets {
            counts[set] += 1;
        }
        Ok(counts)
    }

    /// The number of covers is Σ (−1)^(n − |S|) · 2^a(S), where a(S) counts the sets within S.
    /// Returns each value of a(S) with the sum of its signs.
    fn inclusion_exclusion(&self, domain: &Domain) -> Result<Buffer<(usize, i64)>> {
        let job = domain.job(transforms::work(self.elements))?;
        job.budget.check(array_bytes(1.0, self.elements, 4) + 16 * self.sets.len() as u128)?;
        let within = transforms::transform(
            Native::RING,
            &job,
            PlainTransform::Zeta,
            self.multiplicities(&job.budget)?,
        )?;
        let mut signs = job.budget.collect((0..self.sets.len() + 1).map(|count| (count, 0)))?;
        for (outside, &count) in within.iter().rev().enumerate() {
            signs[count as usize].1 += if rank(outside).is_multiple_of(2) { 1 } else { -1 };
        }
        signs.retain(|term| term.1 != 0);
        Ok(signs)
    }
}

/// Counts the selections of disjoint sets that cover every required element.
pub struct Disjoint<'a> {
    pub part: &'a Masks<'a>,
    pub by_size: bool,
}

impl Algorithm for Disjoint<'_> {
    fn workload(&self) -> Workload {
        let n = self.part.elements;
        let cost =
            series::workload(if self.by_size { Operation::Project(0) } else { Operation::Exp }, n);
        Workload {
            values: 3.0 * (n as f64).exp2(),
            outputs: if self.by_size { n + 1 } else { 1 },
            ..cost
        }
    }
    fn bound(&self) -> Extended {
        let Masks { elements: n, sets, weights, .. } = self.part;
        let n = *n;
        let magnitude = |set: usize| weights.get(set).map_or(Extended::ONE, Extended::magnitude);
        let mut most = vec![Extended::ZERO; n + 1];
        let mut sorted = Vec::from_iter(0..sets.len());
        sorted.sort_unstable_by_key(|&set| sets[set]);
        for copies in sorted.chunk_by(|&a, &b| sets[a] == sets[b]) {
            let total = copies.iter().fold(Extended::ZERO, |total, &set| total + magnitude(set));
            most[rank(sets[copies[0]])] = most[rank(sets[copies[0]])].max(total);
        }
        let unions = Extended::new(1.0, (n - rank(self.part.required)) as i64);
        let selections =
            (0..sets.len()).fold(Extended::ONE, |x, set| x * (Extended::ONE + magnitude(set)));
        let by_partitions = bound::exp(&most) * unions;
        by_partitions.min(selections)
    }
    fn run<A: Algebra<Ring: IntegerImage>>(&self, algebra: &mut A) -> Result<Buffer<Value<A>>> {
        let ring = algebra.ring();
        let Masks { elements, sets, weights, .. } = self.part;
        let mut f = algebra.blank(1 << elements)?;
        for (i, &set) in sets.iter().enumerate() {
            f[set] = ring
                .add(f[set].clone(), weights.get(i).map_or_else(|| ring.one(), |x| ring.image(x)));
        }
        let may_miss = |missed: usize| missed & self.part.required == 0;
        if self.by_size {
            let reversed = algebra
                .budget()
                .collect((0..f.len()).map(|missed| ring.integer(may_miss(missed).into())))?;
            return partitions::moments(algebra, &f, &reversed);
        }
        let unions = partitions::exp(algebra, &f)?;
        let allowed = unions.iter().rev().enumerate().filter(|&(missed, _)| may_miss(missed));
        algebra
            .budget()
            .filled(1, allowed.fold(ring.zero(), |sum, (_, x)| ring.add(sum, x.clone())))
    }
}
