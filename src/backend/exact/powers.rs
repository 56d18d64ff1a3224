//! Powers, compositions and projections of integers.
//!
//! Taylor's formula splits each into scalar work on the polynomial, done here on big integers, and
//! sums over partitions, which run modulo primes.

use num_bigint::BigInt;
use num_traits::One;

use super::output::{Output, narrowed};
use super::run::{INTEGERS, PRODUCT_ROOM, run};
use super::sums::{Moments, WeightedPartitions};
use crate::arith::floats::extended::Extended;
use crate::arith::ranks::rank;
use crate::arith::rings::integer::IntegerSlice;
use crate::arith::rings::ring::Commutative;
use crate::backend::primes::{Applied, digit_bytes, sum_bytes};
use crate::error::Result;
use crate::operation::Operation;
use crate::runtime::{Buffer, Job, SharedSettings};
use crate::series::powers;

/// An upper bound on the bits of `base`^`exponent`, capped at 2^60.
fn power_bits(base: &BigInt, exponent: u64) -> i64 {
    let base = Extended::magnitude(base).max(Extended::ONE);
    (((base.exponent as f64 + base.mantissa.log2()) * exponent as f64).ceil() as i64).min(1 << 60)
}

/// `f` to the power `exponent`.
pub fn power<O: Output>(
    settings: &SharedSettings,
    f: &dyn IntegerSlice,
    exponent: u64,
) -> Result<Buffer<O>> {
    let c = f.big(0);
    let (weights, rest) = powers::derivatives_of_power(INTEGERS, exponent, &c, rank(f.count() - 1));
    let sums = WeightedPartitions { settings, weights: &weights, f };
    let bits = power_bits(&c, rest);
    let job = job_for(settings, f.count(), bits)?;
    let _products = job.budget.take(PRODUCT_ROOM * digit_bytes(bits))?;
    let factor = INTEGERS.pow(&c, rest);
    if factor.is_one() {
        return run(settings, &sums, 0);
    }
    let mut sums = run::<BigInt>(settings, &sums, bits + 1)?;
    for (sum, step) in sums.iter_mut().zip(job.steps(f.count())) {
        step?;
        *sum = &*sum * &factor;
    }
    narrowed(&job.budget, sums)
}

/// The `polynomial` of `f`.
pub fn composition<O: Output>(
    settings: &SharedSettings,
    polynomial: &dyn IntegerSlice,
    f: &dyn IntegerSlice,
) -> Result<Buffer<O>> {
    let n = rank(f.count() - 1);
    let c = f.big(0);
    let len = polynomial.count();
    let job = job_for(settings, f.count(), power_bits(&c, len as u64))?;
    let coefficient_bits = (0..len).map(|k| polynomial.big(k).bits() as i64);
    let bits = power_bits(&c, len as u64) + coefficient_bits.max().unwrap_or(0) + 64 * n as i64;
    let _weights = job.budget.take((2 * n as u128 + PRODUCT_ROOM) * digit_bytes(bits))?;
    let weights =
        powers::derivatives(INTEGERS, &job, (0..len).rev().map(|k| polynomial.big(k)), &c, n)?;
    run(settings, &WeightedPartitions { settings, weights: &weights, f }, 0)
}

/// This many `terms` of the power projection.
pub fn projection<O: Output>(
    settings: &SharedSettings,
    operands: [&dyn IntegerSlice; 2],
    terms: usize,
) -> Result<Buffer<O>> {
    let c = operands[0].big(0);
    let operation = Operation::Project(terms);
    // The terms grow linearly in size, so the middle one has the mean size.
    let mut job = job_for(settings, terms, power_bits(&c, terms as u64) / 2)?;
    let moments: Buffer<BigInt> =
        run(settings, &Moments(Applied { settings, operation, operands }), 0)?;
    let falling = moments.len() as i64 * i64::from(terms.max(1).ilog2() + 1);
    let bits = power_bits(&c, terms as u64) / 2
        + falling
        + moments.iter().map(|x| x.bits() as i64).max().unwrap_or(0);
    let _derivatives =
        job.budget.take(2 * (2 * moments.len() as u128 + PRODUCT_ROOM) * digit_bytes(bits))?;
    job.budget = job.budget.with_digits(sum_bytes(bits));
    job.budget.check(job.budget.bytes_of::<BigInt>().saturating_mul(terms as u128))?;
    narrowed(&job.budget, powers::from_moments(INTEGERS, &job, &moments, &c, terms)?)
}

/// A job for `count` entries of this many `bits`. It is refused at once if they cannot fit in
/// memory.
fn job_for(settings: &SharedSettings, count: usize, bits: i64) -> Result<Job> {
    let job = Job::new(settings, 1.0, 0)?;
    // Smaller numbers are left to the planner, which knows the job's total memory.
    if bits >= 1024 {
        job.budget.check((count as u128 + PRODUCT_ROOM).saturating_mul(digit_bytes(bits)))?;
    }
    Ok(job)
}
