//! Multiplies polynomials with big integer coefficients: term by term, or by an NTT modulo each of
//! several primes, whichever is predicted to be faster.

use num_bigint::BigInt;
use num_traits::Zero;

use super::exact::PRODUCT_ROOM;
use super::primes::{PerPrime, digit_bytes, sum_bytes};
use crate::arith::floats::extended::Extended;
use crate::arith::rings::crt::{Crt, most_primes};
use crate::arith::rings::integer::IntegerSlice;
use crate::engine::cyclic_product;
use crate::error::{Error, Result};
use crate::runtime::{Buffer, Job};

/// The product of two nonempty polynomials. It reports this much `work` in total.
pub fn multiply_polynomials(
    job: &Job,
    a: &[BigInt],
    b: &[BigInt],
    work: f64,
) -> Result<Buffer<BigInt>> {
    let [(a_terms, a_bits), (b_terms, b_bits)] = [a, b].map(|polynomial| {
        let sizes = polynomial.iter().map(BigInt::bits).filter(|&bits| bits > 0);
        (sizes.clone().count() as f64, sizes.max().unwrap_or(0) as f64)
    });
    let len = a.len() + b.len() - 1;
    let bound = Extended::new(a_terms.min(b_terms), (a_bits + b_bits) as i64);
    // Predicted times in nanoseconds, fitted to `cargo bench -- blocks`. They affect only the
    // speed.
    let primes = most_primes(bound) as f64;
    let size = len.next_power_of_two() as f64;
    let by_terms = a_terms * b_terms * (20.0 + a_bits * b_bits / 4096.0);
    let for_each_prime =
        2e4 + 9.0 * size * size.log2() + (a_terms * a_bits + b_terms * b_bits) / 20.0;
    if by_terms > primes * (for_each_prime + 0.7 * primes * len as f64) {
        match by_transforms(job, [a, b], bound, work) {
            // Fall back on the schoolbook product, which needs memory only for the result.
            Err(Error::OutOfMemory { .. }) => {}
            result => return result,
        }
    }
    let _products = job.budget.take(PRODUCT_ROOM * digit_bytes(bound.exponent))?;
    let digits = job
        .budget
        .reserve(sum_bytes(bound.exponent) * (a_terms * b_terms).min(len as f64) as u128)?;
    let mut sums = job.budget.filled(len, BigInt::ZERO)?.with(digits);
    let terms = job.budget.collect(0..b.len())?.map(|mut terms| {
        terms.retain(|&j| !b[j].is_zero());
        terms
    });
    for (i, x) in a.iter().enumerate().filter(|(_, x)| !x.is_zero()) {
        for &j in &terms {
            sums[i + j] += x * &b[j];
        }
        job.advance(work / a_terms)?;
    }
    Ok(sums)
}

fn by_transforms(
    job: &Job,
    [a, b]: [&[BigInt]; 2],
    bound: Extended,
    work: f64,
) -> Result<Buffer<BigInt>> {
    let len = a.len() + b.len() - 1;
    let digits = digit_bytes(bound.exponent);
    let size = len.next_power_of_two().max(2);
    let crt = Crt::new(job, bound, size.ilog2() as usize)?;
    let count = crt.primes.len();
    if crt.primes[count - 1].two_adicity() < size.ilog2() as usize {
        return by_halves(job, if a.len() < b.len() { [b, a] } else { [a, b] }, digits, work);
    }
    job.budget.check(
        4 * (count + 3 * job.threads) as u128 * size as u128 + (digits + 32) * len as u128,
    )?;
    let product = PerPrime::new(job.clone(), crt, vec![(); job.threads], &|(), _, prime| {
        let residues = |values: &[BigInt]| {
            let mut residues = job.budget.filled(size, 0)?;
            values.narrow(job.simd, prime, &mut residues);
            Ok::<_, Error>(residues)
        };
        let mut product = residues(a)?;
        cyclic_product(&job.budget, prime, &mut product, &mut residues(b)?)?;
        product.truncate(len);
        job.advance(work / count as f64)?;
        Ok(product)
    })?;
    product.integers(bound, None)
}

/// Splits the longer polynomial in two, for a product that is too long for the primes' roots of
/// unity.
fn by_halves(
    job: &Job,
    [long, short]: [&[BigInt]; 2],
    digits: u128,
    work: f64,
) -> Result<Buffer<BigInt>> {
    let mut sums =
        job.budget.with_digits(2 * digits).filled(long.len() + short.len() - 1, BigInt::ZERO)?;
    let half = long.len().div_ceil(2);
    for (i, part) in long.chunks(half).enumerate() {
        let product = multiply_polynomials(job, part, short, work / 2.0)?;
        for (sum, x) in sums[i * half..].iter_mut().zip(product.iter()) {
            *sum += x;
        }
    }
    Ok(sums)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runtime::Settings;

    /// All coefficients are at the end of their range, so the middle one nearly meets the bound.
    #[test]
    fn polynomial_products_match_the_closed_form_at_the_bound() {
        let job = Job::new(&Settings::default(), 1.0, 0).unwrap();
        let top = (BigInt::from(1) << 89u32) - 1u32;
        for [long, short] in [[1, 1], [2, 1], [65, 64], [64, 64], [66, 64]] {
            let a = vec![top.clone(); long];
            let b = vec![-&top; short];
            let expected = Vec::from_iter(
                (1..long + short).map(|k| -&top * &top * k.min(short).min(long + short - k)),
            );
            assert_eq!(
                *by_transforms(&job, [&a, &b], Extended::new(short as f64, 178), 1.0).unwrap(),
                expected
            );
            assert_eq!(*by_halves(&job, [&a, &b], 64, 1.0).unwrap(), expected);
        }
    }
}
