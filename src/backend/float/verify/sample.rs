//! Verifies an operation that is a plain sum at random sets of every size, in exact arithmetic.

use std::cell::Cell;
use std::collections::BTreeSet;
use std::ops::{Add, Mul, Sub};

use num_bigint::BigInt;
use num_complex::Complex;
use num_traits::Zero;

use super::compare;
use crate::arith::floats::extended::{Extended, MIN_SUBNORMAL_EXPONENT};
use crate::backend::float::number::MachineFloat;
use crate::backend::verify::random_words;
use crate::error::{Error, Result};
use crate::naive;
use crate::operation::Operation;
use crate::runtime::{Job, Settings};
use crate::tolerance::Tolerance;
use crate::verified::{Coverage, Verified};

/// Whether an entry is a sum of at most 2^n terms.
pub fn is_plain_sum(operation: Operation) -> bool {
    use Operation::*;
    match operation {
        Convolve | Xor | Zeta | Mobius | SupersetZeta | SupersetMobius | Walsh => true,
        Cover | Intersect | Packing | Exp | Log | Inverse | Divide | Pow(_) | Compose
        | Project(_) | Hierarchies | OrderedPartitions => false,
    }
}

/// Up to this many random sets of each size from 0 to `n`.
pub fn sets_of_every_size(n: usize, each: usize) -> BTreeSet<usize> {
    let mut words = random_words();
    let mut of_size = |size: usize| {
        let mut set = 0usize;
        while (set.count_ones() as usize) < size {
            set |= 1 << (words.next().unwrap_or(0) % n as u64);
        }
        set
    };
    (0..(n + 1) * each).map(|i| of_size(i / each)).collect()
}

pub fn sums<P: MachineFloat>(
    settings: &Settings,
    tolerance: Tolerance,
    operation: Operation,
    operands: &[&[P]],
    result: &[P],
) -> Result<Verified> {
    let f = operands[0];
    let g = operands[operands.len() - 1];
    let len = result.len();
    let terms =
        |set: usize| operation.reach(len, set).map_or(len, |(free, _)| 1 << free.count_ones());
    let sets = sets_of_every_size(
        len.ilog2() as usize,
        if operation.reach(len, 0).is_some() { 3 } else { 1 },
    );
    let job = Job::new(settings, sets.iter().map(|&set| terms(set) as f64).sum(), 0)?;
    // The definition cannot be interrupted, so after a cancellation it is fed zeros, which are
    // fast.
    let count = Cell::new(0u64);
    let is_cancelled = Cell::new(false);
    let first = |i: usize| {
        count.set(count.get() + 1);
        if count.get().is_multiple_of(1 << 16) && job.advance(65_536.0).is_err() {
            is_cancelled.set(true);
        }
        if is_cancelled.get() { Dyadic::zero() } else { Dyadic::of(f[i]) }
    };
    for &set in &sets {
        let Dyadic(z, twos) = naive::explicit(operation, len, set, first, |i| Dyadic::of(g[i]))
            .unwrap_or_else(Dyadic::zero);
        if is_cancelled.get() {
            return Err(Error::Cancelled);
        }
        let nearest = P::join(
            [&z.re, &z.im]
                .map(|part| Extended::from_big(part, twos, MIN_SUBNORMAL_EXPONENT).to_f64(0)),
        );
        compare(set, result[set], nearest, z.is_zero(), tolerance)?;
    }
    Ok(Verified { checked: sets.len(), total: len, coverage: Coverage::EveryRank })
}

/// A Gaussian integer times a power of two.
struct Dyadic(Complex<BigInt>, i64);

impl Dyadic {
    fn of<P: MachineFloat>(x: P) -> Self {
        let [(re, a), (im, b)] = x.split().map(|part| Extended::from(part).to_dyadic());
        Self(Complex::new(re.into(), BigInt::ZERO), a)
            + Self(Complex::new(BigInt::ZERO, im.into()), b)
    }
}

impl Add for Dyadic {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        if self.is_zero() || other.is_zero() {
            return if self.is_zero() { other } else { self };
        }
        let (Self(fine, twos), Self(coarse, more)) =
            if self.1 < other.1 { (self, other) } else { (other, self) };
        let gap = more.abs_diff(twos);
        Self(fine + Complex::new(coarse.re << gap, coarse.im << gap), twos)
    }
}

impl Sub for Dyadic {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        self.add(Self(-other.0, other.1))
    }
}

impl Mul for Dyadic {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        Self(self.0 * other.0, self.1 + other.1)
    }
}

impl Zero for Dyadic {
    fn zero() -> Self {
        Self(Complex::zero(), 0)
    }
    fn is_zero(&self) -> bool {
        self.0.is_zero()
    }
}
