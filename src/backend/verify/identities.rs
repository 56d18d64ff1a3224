//! Checks every entry of any operation modulo a number.
//!
//! An operation that takes O(2^n n) time is simply computed again. Every other one is a chain of
//! convolutions, which the checksum checks. If the result does not contain the intermediate values
//! of its chain, the engine computes them, and they are checked too.

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::checksum::{self, SMALLEST_PRIME, butterflies};
use super::residues::{List, Modulo};
use crate::arith::rings::modulus::Modulus;
use crate::backend::exact::{Exact, Output};
use crate::backend::modular::Modular;
use crate::error::{Error, Result};
use crate::operation::{Operation, PlainTransform};
use crate::runtime::{Buffer, Job, Settings, SharedSettings};

pub struct Checker {
    ring: Modulo,
    /// Whether the checksum works modulo this number itself.
    is_large_prime: bool,
    settings: SharedSettings,
    job: Job,
}

fn first_difference(expected: &[u64], found: List) -> Option<usize> {
    expected.iter().zip(found.iter()).position(|(&expected, found)| expected != found)
}

/// 1, 2, 4, … below `len`: where the sets with each top element begin.
fn tops(len: usize) -> impl DoubleEndedIterator<Item = usize> {
    (0..len.ilog2()).map(|element| 1 << element)
}

impl Checker {
    pub fn new(settings: &Settings, ring: Modulo) -> Result<Self> {
        let settings = settings.shared().with_any_method();
        let is_large_prime = ring.0 >= SMALLEST_PRIME && primal_check::miller_rabin(ring.0);
        Ok(Self { ring, is_large_prime, job: Job::new(&settings, 1.0, 0)?, settings })
    }

    /// The first wrong entry of `h`. A single operand appears twice.
    pub fn first_error(
        &self,
        operation: Operation,
        [f, g]: [List; 2],
        h: List,
    ) -> Result<Option<usize>> {
        use Operation::*;
        let ring = self.ring;
        let expected = match operation {
            Convolve => return self.in_product([f, g, h]),
            Divide => return self.in_product([h, g, f]),
            Inverse => {
                return self.in_product([
                    h,
                    g,
                    List::new(g.len, &|set| u64::from(set == 0) % ring.0),
                ]);
            }
            Exp => return self.in_exponential(f, h, h.at(0) == 1 % ring.0),
            Log => return self.in_exponential(h, f, h.at(0) == 0),
            Packing => {
                let product =
                    self.transformed(PlainTransform::Mobius, self.job.budget.collect(h.iter())?)?;
                return self.in_product([f, g, List::new(h.len, &|set| product[set])]);
            }
            Cover => self.pointwise(PlainTransform::Zeta, f, g),
            Intersect => self.pointwise(PlainTransform::SupersetZeta, f, g),
            Xor if ring.0.is_multiple_of(2) => self.through_integers(Xor, f, g),
            Xor => self.pointwise(PlainTransform::Walsh, f, g),
            Zeta => self.transform(PlainTransform::Zeta, f),
            Mobius => self.transform(PlainTransform::Mobius, f),
            SupersetZeta => self.transform(PlainTransform::SupersetZeta, f),
            SupersetMobius => self.transform(PlainTransform::SupersetMobius, f),
            Walsh => self.transform(PlainTransform::Walsh, f),
            Pow(exponent) => self.composition(f, &self.derivatives_of_power(exponent, f)),
            Compose => self.composition(g, &self.derivatives(f, g)?),
            Project(terms) => self.projection(f, g, terms),
            Hierarchies => self.hierarchies(g, h),
            OrderedPartitions => self.ordered_partitions(f, g, h),
        };
        Ok(first_difference(&expected?, h))
    }

    fn in_product(&self, [f, g, h]: [List; 3]) -> Result<Option<usize>> {
        if self.is_large_prime {
            checksum::first_error(&self.job, self.ring, [f, g, h])
        } else {
            Ok(first_difference(&self.through_integers(Operation::Convolve, f, g)?, h))
        }
    }

    /// Checks that `whole` = exp `blocks`. That holds if, for each top element, the values of
    /// `whole` with that element are those of `blocks` convolved with all lower values of `whole`.
    fn in_exponential(
        &self,
        blocks: List,
        whole: List,
        starts_right: bool,
    ) -> Result<Option<usize>> {
        if !starts_right {
            return Ok(Some(0));
        }
        let in_part = |top| {
            Ok(self
                .in_product([blocks.part(top, top), whole.part(0, top), whole.part(top, top)])?
                .map(|set| top + set))
        };
        tops(whole.len).find_map(|top| in_part(top).transpose()).transpose()
    }

    /// Computes a product on the integers, checks it modulo a random prime, and reduces it. The
    /// checksum needs this for a modulus with a small factor, which has too few distinct weights.
    fn through_integers(&self, operation: Operation, f: List, g: List) -> Result<Buffer<u64>> {
        if 2 * (self.ring.0.ilog2() + 1) + f.len.ilog2() < i128::BITS {
            self.through::<i128>(operation, f, g)
        } else {
            self.through::<BigInt>(operation, f, g)
        }
    }

    fn through<O: Output + ToPrimitive + Into<BigInt>>(
        &self,
        operation: Operation,
        f: List,
        g: List,
    ) -> Result<Buffer<u64>> {
        let [a, b] = [self.job.budget.collect(f.iter())?, self.job.budget.collect(g.iter())?];
        let exact: Buffer<O> =
            Exact { settings: self.quiet_if_small(f.len) }.apply(operation, [&&a[..], &&b[..]])?;
        let prime = Modulo::random_prime();
        let f = |set| prime.of(&a[set]);
        let g = |set| prime.of(&b[set]);
        let h = |set| prime.of(&exact[set]);
        let [f, g, h] = [List::new(a.len(), &f), List::new(a.len(), &g), List::new(a.len(), &h)];
        believe(Self::new(&self.settings, prime)?.first_error(operation, [f, g], h)?)?;
        self.job.budget.collect(exact.iter().map(|x| self.ring.of(x)))
    }

    /// f * g, computed by the engine and then checked.
    fn product(&self, f: &[u64], g: List) -> Result<Buffer<u64>> {
        let at = |set| f[set];
        let first = List::new(g.len, &at);
        if !self.is_large_prime {
            return self.through_integers(Operation::Convolve, first, g);
        }
        let engine =
            Modular { modulus: Modulus::new(self.ring.0), settings: self.quiet_if_small(g.len) };
        let h: Buffer<u64> = engine
            .apply(Operation::Convolve, [&&f[..g.len], &&self.job.budget.collect(g.iter())?[..]])?;
        believe(self.in_product([first, g, List::new(g.len, &|set| self.ring.of(&h[set]))])?)?;
        Ok(h)
    }

    /// What each entry of a sum over hierarchies must be, if the entries of its subsets in `h` are
    /// right.
    fn hierarchies(&self, weights: List, h: List) -> Result<Buffer<u64>> {
        let lower = self.job.budget.collect(h.part(0, h.len / 2).iter())?;
        let mut expected = self.job.budget.filled(h.len, 0)?;
        for top in tops(h.len) {
            let mut sums = self.product(&lower, h.part(top, top))?;
            sums[0] = 1;
            for (set, &sum) in (top..).zip(&sums) {
                expected[set] = self.ring.mul(weights.at(set), sum);
            }
        }
        Ok(expected)
    }

    /// The same for a sum over ordered partitions.
    fn ordered_partitions(&self, f: List, weights: List, h: List) -> Result<Buffer<u64>> {
        let mut blocks = self.job.budget.collect(f.iter())?;
        blocks[0] = 0;
        let mut expected = self.product(&blocks, h)?;
        for (sum, weight) in expected.iter_mut().zip(weights.iter()) {
            *sum = self.ring.mul(weight, *sum);
        }
        expected[0] = 1 % self.ring.0;
        Ok(expected)
    }

    /// The settings without the observer if `len` is small, so that hundreds of small convolutions
    /// do not each print a plan.
    fn quiet_if_small(&self, len: usize) -> Settings {
        Settings {
            observer: self.settings.observer.clone().filter(|_| len >= 1 << 14),
            ..Settings::clone(&self.settings)
        }
    }

    fn transform(&self, which: PlainTransform, f: List) -> Result<Buffer<u64>> {
        self.transformed(which, self.job.budget.collect(f.iter())?)
    }

    fn transformed(&self, which: PlainTransform, mut values: Buffer<u64>) -> Result<Buffer<u64>> {
        let ring = self.ring;
        let job = &self.job.with_work(values.len() as f64);
        match which {
            PlainTransform::Zeta => butterflies(job, &mut values, |a, b| *b = ring.add(*b, *a))?,
            PlainTransform::Mobius => butterflies(job, &mut values, |a, b| *b = ring.sub(*b, *a))?,
            PlainTransform::SupersetZeta => {
                butterflies(job, &mut values, |a, b| *a = ring.add(*a, *b))?
            }
            PlainTransform::SupersetMobius => {
                butterflies(job, &mut values, |a, b| *a = ring.sub(*a, *b))?
            }
            PlainTransform::Walsh => butterflies(job, &mut values, |a, b| {
                (*a, *b) = (ring.add(*a, *b), ring.sub(*a, *b))
            })?,
        }
        Ok(values)
    }

    fn pointwise(&self, forward: PlainTransform, f: List, g: List) -> Result<Buffer<u64>> {
        let ring = self.ring;
        let mut product = self.transform(forward, f)?;
        let scale = if forward == PlainTransform::Walsh {
            ring.power_of_two(-i64::from(f.len.ilog2()))
        } else {
            1
        };
        for (a, &b) in product.iter_mut().zip(self.transform(forward, g)?.iter()) {
            *a = ring.mul(ring.mul(*a, b), scale);
        }
        self.transformed(forward.inverse(), product)
    }

    /// The derivatives 0 to n of x^`exponent` at f(∅).
    fn derivatives_of_power(&self, exponent: u64, f: List) -> Vec<u64> {
        let ring = self.ring;
        let falling =
            |j: u64| (0..j).fold(1, |product, i| ring.mul(product, exponent.saturating_sub(i)));
        (0..=f.len.ilog2().into())
            .map(|j| ring.mul(falling(j), ring.pow(f.at(0), exponent.saturating_sub(j))))
            .collect()
    }

    /// Visits the derivatives of x^k at f(∅), for each k below `count`.
    fn each_power(
        &self,
        f: List,
        count: usize,
        mut visit: impl FnMut(usize, &[u64]),
    ) -> Result<()> {
        let ring = self.ring;
        let c = f.at(0);
        let mut derivatives = self.derivatives_of_power(0, f);
        for exponent in self.job.steps(count) {
            visit(exponent?, &derivatives);
            for j in (0..derivatives.len()).rev() {
                derivatives[j] = ring.add(
                    ring.mul(c, derivatives[j]),
                    ring.mul(j as u64, derivatives[j.saturating_sub(1)]),
                );
            }
        }
        Ok(())
    }

    fn derivatives(&self, polynomial: List, f: List) -> Result<Vec<u64>> {
        let ring = self.ring;
        let mut sums = vec![0; f.len.ilog2() as usize + 1];
        self.each_power(f, polynomial.len, |k, derivatives| {
            for (sum, &x) in sums.iter_mut().zip(derivatives) {
                *sum = ring.add(*sum, ring.mul(polynomial.at(k), x));
            }
        })?;
        Ok(sums)
    }

    /// P(f), by the chain rule: its values with a top element are those of f convolved with the
    /// lower values of P′(f).
    fn composition(&self, f: List, derivatives: &[u64]) -> Result<Buffer<u64>> {
        let mut derived = Buffer::default();
        for (order, &value) in derivatives.iter().enumerate().rev() {
            let mut values = self.job.budget.with_capacity(f.len >> order)?;
            values.push(value);
            for top in tops(f.len >> order) {
                values.extend_from_slice(&self.product(&derived, f.part(top, top))?);
            }
            derived = values;
        }
        Ok(derived)
    }

    /// The projection, by the chain rule from the outside in: Σ w·P(f) is w(∅)·P(f(∅)) plus a sum
    /// of P′(f) with other weights, on one element fewer.
    fn projection(&self, f: List, weights: List, terms: usize) -> Result<Buffer<u64>> {
        let ring = self.ring;
        let budget = &self.job.budget;
        let mut weights = budget.collect(weights.iter())?;
        let mut moments = Vec::new();
        while let Some(&at_empty_set) = weights.first() {
            moments.push(at_empty_set);
            let mut inner = budget.filled(weights.len() / 2, 0)?;
            for top in tops(weights.len()) {
                // A sum over supersets is a convolution on complements.
                let sums = self.product(
                    &budget.collect(weights[top..2 * top].iter().rev().copied())?,
                    f.part(top, top),
                )?;
                for (weight, &sum) in inner.iter_mut().zip(sums.iter().rev()) {
                    *weight = ring.add(*weight, sum);
                }
            }
            weights = inner;
        }
        let mut sums = budget.with_capacity(terms)?;
        self.each_power(f, terms, |_, derivatives| {
            sums.push(
                derivatives
                    .iter()
                    .zip(&moments)
                    .fold(0, |sum, (&a, &b)| ring.add(sum, ring.mul(a, b))),
            );
        })?;
        Ok(sums)
    }
}

/// Fails if the check found a `fault` in intermediate values that the engine computed.
pub fn believe(fault: Option<usize>) -> Result<()> {
    let found = "wrong in an intermediate result of the verification";
    let expected = "another value";
    match fault {
        Some(index) => {
            Err(Error::Mismatch { index, found: found.into(), expected: expected.into() })
        }
        None => Ok(()),
    }
}
