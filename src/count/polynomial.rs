//! Arithmetic on polynomials in one variable, which combines the counts of the parts of an input.

use num_bigint::BigInt;
use num_traits::{One, Zero};

use super::domain::Domain;
use crate::arith::rings::residue::Wide;
use crate::arith::rings::ring::{Commutative, Ring};
use crate::backend::multiply_polynomials;
use crate::error::Result;
use crate::runtime::{Buffer, Job};

/// The coefficients, lowest degree first.
pub type Polynomial = Buffer<BigInt>;

/// `len` zeros, with room for each to grow to this many `bits`.
pub fn zeros(domain: &Domain, len: usize, bits: f64) -> Result<Polynomial> {
    let room = domain.budget.reserve(domain.digits(bits).saturating_mul(len as u128))?;
    Ok(domain.budget.filled(len, BigInt::ZERO)?.with(room))
}

/// The constant polynomial `value`.
pub fn constant(domain: &Domain, value: BigInt) -> Result<Polynomial> {
    let mut coefficients = zeros(domain, 1, value.bits() as f64)?;
    coefficients[0] = value;
    Ok(coefficients)
}

/// x^`degree`.
pub fn monomial(domain: &Domain, degree: usize) -> Result<Polynomial> {
    let mut coefficients = zeros(domain, degree + 1, 0.0)?;
    coefficients[degree] = BigInt::one();
    Ok(coefficients)
}

/// The product of `factors`, without leading zeros. The zero polynomial has no coefficients.
pub fn product(
    domain: &Domain,
    factors: impl Iterator<Item = Result<Polynomial>>,
) -> Result<Polynomial> {
    let mut all = Vec::new();
    for factor in factors {
        all.push(factor?);
        if domain.is_piece_done() {
            return Ok(Polynomial::default());
        }
    }
    let len = all.iter().map(|factor| factor.len() as f64).sum::<f64>();
    let work = 10.0 * len * len;
    let job = domain.job(work)?;
    let job = if len > 256.0 { job } else { job.unobserved() };
    tree(domain, &job, &mut all, work)
}

/// The [`product`] of the counts of all parts. Unless they are `by_size` they are constants, which
/// are multiplied as numbers.
pub fn product_or_total(
    domain: &Domain,
    counts: impl Iterator<Item = Result<Polynomial>>,
    by_size: bool,
) -> Result<Polynomial> {
    if by_size {
        return product(domain, counts);
    }
    let totals = counts.map(|counts| domain.total(&counts?)).collect::<Result<Vec<_>>>()?;
    constant(domain, domain.product(&totals)?)
}

/// Multiplies `factors` in a balanced tree. The last product takes about half of the `work`.
fn tree(domain: &Domain, job: &Job, factors: &mut [Polynomial], work: f64) -> Result<Polynomial> {
    let mut product = match factors {
        [] => monomial(domain, 0)?,
        [factor] => std::mem::take(factor),
        _ => {
            let (low, high) = factors.split_at_mut(factors.len() / 2);
            let a = tree(domain, job, low, work / 4.0)?;
            let b = tree(domain, job, high, work / 4.0)?;
            if a.is_empty() || b.is_empty() {
                return Ok(Polynomial::default());
            }
            multiply_polynomials(job, &a, &b, work / 2.0)?
        }
    };
    for x in &mut product {
        *x = domain.reduce(std::mem::take(x));
    }
    while product.pop_if(|x| x.is_zero()).is_some() {}
    Ok(product)
}

/// Σ weight · (1 + x)^exponent over `terms`.
pub fn binomial_sum(domain: &Domain, terms: &[(usize, i64)]) -> Result<Polynomial> {
    let top = terms.iter().map(|term| term.0).max().unwrap_or(0);
    let mut sums = zeros(domain, top + 1, top as f64 + 64.0)?;
    let job = domain.job(terms.iter().map(|term| term.0 as f64 + 1.0).sum())?;
    let advance = |k: usize| if k % 1024 == 1023 { job.advance(1024.0) } else { Ok(()) };
    if let Some(ring) = domain.ring() {
        // A 64-bit modulus has at most 15 distinct prime factors.
        let _tables = domain.budget.reserve((24 + 4 * 15) * top as u128)?;
        let binomials = Binomials::new(ring, top);
        let mut residues = domain.budget.filled(top + 1, 0)?;
        for &(exponent, weight) in terms {
            let weight = ring.0.reduce_big(&weight.into());
            for (k, sum) in residues[..=exponent].iter_mut().enumerate() {
                *sum = ring.add(*sum, ring.mul(&weight, &binomials.get(exponent, k)));
                advance(k)?;
            }
        }
        for (sum, &x) in sums.iter_mut().zip(residues.iter()) {
            *sum = x.into();
        }
        return Ok(sums);
    }
    for &(exponent, weight) in terms {
        let mut term = BigInt::from(weight);
        for (k, sum) in sums[..=exponent].iter_mut().enumerate() {
            *sum += &term;
            term = term * (exponent - k) / (k + 1);
            advance(k)?;
        }
    }
    Ok(sums)
}

/// (x + `constant`)^`exponent`.
pub fn linear_power(domain: &Domain, constant: i64, exponent: usize) -> Result<Polynomial> {
    let bits = exponent as f64 * (constant.unsigned_abs() as f64).log2() / 2.0;
    let room = domain.budget.reserve(domain.digits(bits) * exponent as u128)?;
    let mut coefficients = binomial_sum(domain, &[(exponent, 1)])?.with(room);
    let mut power = BigInt::one();
    for (coefficient, step) in
        coefficients.iter_mut().rev().zip(domain.job(0.0)?.steps(exponent + 1))
    {
        step?;
        *coefficient = domain.reduce(&*coefficient * &power);
        power = domain.reduce(power * constant);
    }
    Ok(coefficients)
}

/// Binomial coefficients modulo any number. A factorial may not be invertible, so the prime factors
/// of the modulus are removed from it and counted separately.
struct Binomials {
    ring: Wide,
    /// Each factorial without those primes, and its inverse.
    units: Vec<[u64; 2]>,
    /// For each prime factor of the modulus: its powers, and its exponent in each factorial.
    primes: Vec<([u64; 64], Vec<u32>)>,
}

impl Binomials {
    fn new(ring: Wide, top: usize) -> Self {
        let divides = |&p: &u64| ring.0.get().is_multiple_of(p) && primal_check::miller_rabin(p);
        let mut stripped: Vec<u64> = (0..=top as u64).map(|k| k.max(1)).collect();
        let primes = (2..=top as u64).filter(divides).map(|p| {
            let mut total = 0;
            let exponents = stripped.iter_mut().map(|k| {
                while k.is_multiple_of(p) {
                    *k /= p;
                    total += 1;
                }
                total
            });
            (std::array::from_fn(|e| ring.pow(&ring.integer(p), e as u64)), exponents.collect())
        });
        let primes = primes.collect();
        let mut units = vec![[ring.one(); 2]; top + 1];
        for k in 1..=top {
            units[k][0] = ring.mul(&units[k - 1][0], &ring.integer(stripped[k]));
        }
        units[top][1] = ring.inverse(&units[top][0]).unwrap_or_default();
        for k in (1..=top).rev() {
            units[k - 1][1] = ring.mul(&units[k][1], &ring.integer(stripped[k]));
        }
        Self { ring, units, primes }
    }

    /// By Kummer's theorem a prime divides C(n, k) at most log₂ n times.
    fn get(&self, n: usize, k: usize) -> u64 {
        let Self { ring, units, primes } = self;
        let unit = ring.mul(&ring.mul(&units[n][0], &units[k][1]), &units[n - k][1]);
        primes
            .iter()
            .fold(unit, |x, (powers, e)| ring.mul(&x, &powers[(e[n] - e[k] - e[n - k]) as usize]))
    }
}
