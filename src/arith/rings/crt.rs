//! Reconstructs integers from their residues modulo several primes (the Chinese remainder theorem).
//!
//! Garner's algorithm finds the digits of an integer in the mixed radix of the primes, with word
//! arithmetic only. The result is unique because the primes are chosen so that their product
//! exceeds twice a proven bound on its magnitude.

use std::sync::LazyLock;

use num_bigint::{BigInt, BigUint, Sign};

use super::modulus::Modulus;
use super::residue::Narrow;
use super::ring::{Commutative, Ring};
use crate::arith::floats::extended::Extended;
use crate::error::{Error, Result};
use crate::runtime::{Budget, Buffer, Job, Simd, memory};

/// Every prime in use is above this, so it is coprime to any number that a count divides by.
const SMALLEST: u64 = 1 << 28;

/// The number of entries that are reconstructed together, so that the loops vectorize.
const RUN: usize = 256;

/// The 39 million primes between 2^28 and 2^30. Those with 2^`adicity` dividing p − 1 come first,
/// largest first. Then come those with ever fewer factors of 2 in p − 1.
fn supply(adicity: usize) -> impl Iterator<Item = Narrow> {
    let adicity = adicity.clamp(1, 27);
    let candidates = (1..=adicity).rev().flat_map(move |twos| {
        let multipliers = (SMALLEST >> twos..Narrow::LIMIT >> twos).rev();
        multipliers.filter(move |k| twos == adicity || k % 2 == 1).map(move |k| k << twos | 1)
    });
    candidates
        .filter(|&p| primal_check::miller_rabin(p))
        .filter_map(|p| Narrow::new(Modulus::new(p)))
}

/// An upper bound on the number of primes for `bound`.
pub fn most_primes(bound: Extended) -> u64 {
    (bound.exponent.max(0) as u64 + 3) / u64::from(SMALLEST.ilog2()) + 1
}

/// Distinct primes, with what Garner's algorithm needs for each prefix of them.
#[derive(Clone)]
pub struct Crt {
    pub primes: Vec<Narrow>,
    /// For each prime, the inverse modulo it of the product of those before it.
    inverses: Vec<u32>,
    /// For each prime, the product of the primes up to and including it.
    products: Vec<Extended>,
}

/// Whether all integers within ±`bound` have different residues modulo `product`. Both arguments
/// come from fewer than 2^26 operations on nonnegative floats, so their relative error is below
/// 2^−26. The margin covers that.
pub fn separates(product: Extended, bound: Extended) -> bool {
    product > bound * Extended::from(2.0 + 1.0 / f64::from(1 << 22))
}

impl Crt {
    /// Enough primes for integers within ±`bound`, with roots of unity of order 2^`adicity` for
    /// as many as the supply allows.
    pub fn new(job: &Job, bound: Extended, adicity: usize) -> Result<Self> {
        Self::among(job, bound, adicity, &|_| true)
    }

    /// Like [`Crt::new`], with only the primes that are `allowed`.
    pub fn among(
        job: &Job,
        bound: Extended,
        adicity: usize,
        allowed: &dyn Fn(Narrow) -> bool,
    ) -> Result<Self> {
        static FIRST: LazyLock<Vec<Narrow>> = LazyLock::new(|| supply(1).take(16).collect());
        let known = if adicity <= 1 { &FIRST[..] } else { &[] };
        let mut crt = Self { primes: Vec::new(), inverses: Vec::new(), products: Vec::new() };
        let mut product = Extended::ONE;
        let primes = known.iter().copied().chain(supply(adicity).skip(known.len()));
        for prime in primes.filter(|&prime| allowed(prime)) {
            // This loop is quadratic, and takes a second for 20,000 primes, so it must be
            // cancellable.
            if crt.primes.len() % 1024 == 1023 {
                job.advance(0.0)?;
            }
            let radix =
                crt.primes.iter().fold(1, |radix, earlier| prime.mul(&radix, &earlier.get()));
            product = product * f64::from(prime.get()).into();
            memory::push(&mut crt.inverses, prime.pow(&radix, u64::from(prime.get()) - 2))?;
            memory::push(&mut crt.products, product)?;
            memory::push(&mut crt.primes, prime)?;
            if separates(product, bound) {
                return Ok(crt);
            }
        }
        Err(Error::InvalidArgument(
            "the result has too many digits for this method; use auto".into(),
        ))
    }

    /// Like [`Crt::new`], but if `modulus` fits the SIMD lanes, it takes the place of the primes.
    /// The caller may then ask only for residues modulo it.
    pub fn modulo(job: &Job, modulus: Option<Modulus>, bound: Extended) -> Result<Self> {
        match modulus.and_then(Narrow::new) {
            Some(ring) => Ok(Self {
                primes: vec![ring],
                inverses: vec![ring.one()],
                products: vec![Extended::UNBOUNDED],
            }),
            None => Self::new(job, bound, 1),
        }
    }

    /// How many of the primes are needed for `bound`, or all of them if they are too few.
    pub fn primes_for(&self, bound: Extended) -> usize {
        self.products
            .iter()
            .position(|&product| separates(product, bound))
            .map_or(self.primes.len(), |i| i + 1)
    }

    /// The bytes that a `Crt` with this many `primes` takes, together with one [`Crt::workspace`].
    pub fn bytes(primes: u64) -> u128 {
        u128::from(primes) * (4 * RUN as u128 + 128)
    }

    /// Scratch memory for [`Crt::reconstruct`].
    pub fn workspace(&self, budget: &Budget) -> Result<Workspace> {
        let count = self.primes.len();
        Ok(Workspace {
            digits: budget.filled(count * RUN, 0)?,
            limbs: memory::reserve(count / 2 + 2)?,
        })
    }

    /// Calls `entry` with each position in `range` and the integer at that position. `residues` has
    /// one list for each prime, and may cover only the first few primes.
    pub fn reconstruct(
        &self,
        simd: Simd,
        residues: &[impl AsRef<[u32]>],
        range: std::ops::Range<usize>,
        Workspace { digits, limbs }: &mut Workspace,
        mut entry: impl FnMut(usize, Digits) -> Result<()>,
    ) -> Result<()> {
        let primes = &self.primes[..residues.len()];
        for start in range.clone().step_by(RUN) {
            let len = RUN.min(range.end - start);
            self.mixed_radix(simd, residues, start..start + len, digits);
            for i in 0..len {
                entry(start + i, Digits { primes, digits: &digits[i..], limbs })?;
            }
        }
        Ok(())
    }

    /// The digits in [0, p) of x + (P − 1)/2, where P is the product of the primes.
    fn mixed_radix(
        &self,
        simd: Simd,
        residues: &[impl AsRef<[u32]>],
        range: std::ops::Range<usize>,
        digits: &mut [u32],
    ) {
        for (i, (&prime, residues)) in self.primes.iter().zip(residues).enumerate() {
            let (earlier, rest) = digits.split_at_mut(i * RUN);
            let digit = &mut rest[..range.len()];
            let residues = &residues.as_ref()[range.clone()];
            // (residue + (p − 1)/2 − Σ earlier digit · its radix) / this digit's radix.
            let mut weight = self.inverses[i];
            digit.fill(prime.mul(&(prime.get() / 2), &weight));
            add_multiple(simd, prime, digit, residues, weight);
            for (radix, earlier) in self.primes.iter().zip(earlier.chunks_exact(RUN)) {
                add_multiple(simd, prime, digit, earlier, prime.sub(0, weight));
                weight = prime.mul(&weight, &radix.get());
            }
        }
    }
}

/// Adds `factor` · `words` to `sums`. The words need not be reduced.
fn add_multiple(simd: Simd, prime: Narrow, sums: &mut [u32], words: &[u32], factor: u32) {
    let times = prime.multiplier(factor);
    simd.vectorize(
        #[cfg_attr(optimized, inline(always))]
        move || {
            for (sum, &word) in sums.iter_mut().zip(words) {
                *sum = prime.add(*sum, times(word));
            }
        },
    );
}

/// The two's complement of `limbs` if `negate`, and otherwise `limbs`, without a branch. The lowest
/// limb comes first.
#[cfg_attr(optimized, inline(always))]
pub fn negated_if<const N: usize>(negate: bool, mut limbs: [u64; N]) -> [u64; N] {
    let flips = u64::from(negate).wrapping_neg();
    let mut carry = negate;
    for limb in &mut limbs {
        (*limb, carry) = (*limb ^ flips).overflowing_add(carry.into());
    }
    limbs
}

/// The scratch memory of [`Crt::reconstruct`].
pub struct Workspace {
    digits: Buffer<u32>,
    limbs: Vec<u64>,
}

/// An integer in the mixed radix of the primes.
pub struct Digits<'a> {
    primes: &'a [Narrow],
    digits: &'a [u32],
    limbs: &'a mut Vec<u64>,
}

impl<'a> Digits<'a> {
    /// Digit `i` of the signed integer, within ±p/2, and its radix p. The stored digits are offset
    /// by (P − 1)/2, whose digits are (p − 1)/2, so that is subtracted here.
    #[cfg_attr(optimized, inline(always))]
    fn balanced(&self, i: usize) -> (i64, i64) {
        self.primes.get(i).map_or((0, 1), |prime| {
            (i64::from(self.digits[i * RUN]) - i64::from(prime.get() / 2), prime.get().into())
        })
    }

    /// Digits 2i and 2i + 1 combined into one, and their radix, which is below 2^60.
    #[cfg_attr(optimized, inline(always))]
    fn pair(&self, i: usize) -> (i64, i64) {
        let (low, p) = self.balanced(2 * i);
        let (high, q) = self.balanced(2 * i + 1);
        (high * p + low, p * q)
    }

    /// The integer, if there are at most four primes, so that it surely fits.
    #[cfg_attr(optimized, inline(always))]
    pub fn small(&self) -> Option<i128> {
        let (low, radix) = self.pair(0);
        match self.primes.len() {
            ..=2 => Some(low.into()),
            3 | 4 => Some(i128::from(self.pair(1).0) * i128::from(radix) + i128::from(low)),
            _ => None,
        }
    }

    /// An upper bound on the bits of the integer, with its sign.
    #[cfg_attr(optimized, inline(always))]
    pub fn most_bits(&self) -> usize {
        30 * self.primes.len()
    }

    /// As [`Digits::limbs`], for `N` limbs that hold [`Digits::most_bits`]. It has no branch that
    /// depends on the value.
    #[cfg_attr(optimized, inline(always))]
    pub fn short_limbs<const N: usize>(&self) -> (bool, [u64; N]) {
        // Horner's rule, in two's complement.
        let mut limbs = [0; N];
        for i in (0..self.primes.len().div_ceil(2)).rev() {
            let (digit, radix) = self.pair(i);
            let mut carry = i128::from(digit);
            for limb in &mut limbs {
                carry += (u128::from(*limb) * u128::from(radix as u64)) as i128;
                *limb = carry as u64;
                carry >>= 64;
            }
        }
        let is_negative = (limbs[N - 1] as i64) < 0;
        (is_negative, negated_if(is_negative, limbs))
    }

    /// Whether it is negative, and the limbs of its magnitude, lowest first.
    #[cfg_attr(optimized, inline(always))]
    pub fn limbs(self) -> (bool, &'a [u64]) {
        let mut sign = 0;
        let mut limbs = std::mem::take(self.limbs);
        limbs.clear();
        for i in (0..self.primes.len().div_ceil(2)).rev() {
            let (digit, radix) = self.pair(i);
            // The leading nonzero digit outweighs all lower ones, so the magnitude stays positive.
            sign = if sign == 0 { digit.signum() } else { sign };
            let mut carry = i128::from(sign * digit);
            for limb in &mut limbs {
                carry += (u128::from(*limb) * u128::from(radix as u64)) as i128;
                *limb = carry as u64;
                carry >>= 64;
            }
            if carry != 0 {
                limbs.push(carry as u64);
            }
        }
        *self.limbs = limbs;
        (sign < 0, self.limbs)
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn big(self) -> BigInt {
        if let Some(value) = self.small() {
            return i64::try_from(value).map_or_else(|_| value.into(), BigInt::from);
        }
        let (negative, limbs) = self.limbs();
        let magnitude = if cfg!(target_endian = "little") {
            BigUint::from_slice(bytemuck::cast_slice(limbs))
        } else {
            BigUint::new(
                limbs.iter().flat_map(|&limb| [limb as u32, (limb >> 32) as u32]).collect(),
            )
        };
        BigInt::from_biguint(if negative { Sign::Minus } else { Sign::Plus }, magnitude)
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn residue(self, modulus: Modulus) -> u64 {
        let (negative, limbs) = self.limbs();
        modulus.reduce_limbs(negative, limbs.iter().rev().copied())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::rings::residue::ResidueRing;
    use crate::runtime::Settings;

    #[test]
    fn reconstruction_is_exact_up_to_half_the_product_of_the_primes() {
        let job = Job::new(&Settings::default(), 0.0, 0).unwrap();
        for bits in [0, 28, 29, 58, 59, 118, 119, 1000] {
            let crt = Crt::new(&job, Extended::new(1.0, bits), 1).unwrap();
            let half: BigInt =
                crt.primes.iter().map(|prime| BigInt::from(prime.get())).product::<BigInt>() / 2;
            assert!(half >= BigInt::from(1) << bits);
            let integers = [0.into(), 1.into(), (-1).into(), -&half, half];
            let list = |prime: &Narrow| {
                job.budget
                    .collect(integers.iter().map(|x| prime.modulus().reduce_big(x) as u32))
                    .unwrap()
            };
            let lists = Vec::from_iter(crt.primes.iter().map(list));
            let mut workspace = crt.workspace(&job.budget).unwrap();
            let check = |index: usize, digits: Digits| {
                assert!(digits.small().is_none_or(|x| integers[index] == x.into()));
                let (negative, limbs) = digits.limbs();
                assert_eq!(
                    (negative, limbs),
                    (integers[index].sign() == Sign::Minus, &integers[index].to_u64_digits().1[..])
                );
                Ok(())
            };
            crt.reconstruct(job.simd, &lists, 0..integers.len(), &mut workspace, check).unwrap();
        }
    }
}
