//! The exact result of an operation on floats, and its rounding.

use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use crate::arith::floats::extended::{Extended, MIN_SUBNORMAL_EXPONENT};
use crate::arith::ranks::rank;
use crate::arith::rings::gaussian::Gaussian;
use crate::arith::rings::ring::{Commutative, Native, Ring};
use crate::backend::float::number::MachineFloat;
use crate::backend::float::scaling::ElementWeights;
use crate::error::Result;
use crate::runtime::{Buffer, Job, Settings};

/// Rounding one entry, in the unit of [`work`](crate::runtime::work).
const ROUNDING_WORK: f64 = 1e3;

pub const GAUSSIANS: Gaussian<Native<BigInt>> = Gaussian(Native::RING);

/// A real and an imaginary part.
pub type GaussianInteger = [BigInt; 2];

/// Entry i is its numerator, times 2^`twos(i)`, times its factor.
pub struct Rationals {
    /// The parts of all entries in a row: one for a real entry, two for a complex one.
    pub numerators: Buffer<BigInt>,
    pub parts: usize,
    pub unit: i128,
    /// What each element of a set adds to the exponent.
    pub weights: ElementWeights,
    /// What each step of the index adds to the exponent.
    pub step: i64,
    pub factor: Factor,
}

pub enum Factor {
    One,
    /// 1 / c^(|S| + 1)
    Quotient(GaussianInteger),
    /// c to a power, kept unevaluated because it may have 2^70 digits.
    Power(GaussianInteger, u64),
}

/// c^`exponent`, as a mantissa of about `bits` bits and an exponent of two. If that exponent is 0,
/// the result is exact. Otherwise its relative error is below 2^(68 − `bits`).
pub fn power(c: &GaussianInteger, exponent: u64, bits: u64) -> (GaussianInteger, i128) {
    (0..u64::BITS - exponent.leading_zeros()).rev().fold(
        (GAUSSIANS.one(), 0),
        |(power, twos), bit| {
            let square = GAUSSIANS.mul(&power, &power);
            let power = if exponent >> bit & 1 == 1 { GAUSSIANS.mul(&square, c) } else { square };
            let excess = power[0].bits().max(power[1].bits()).saturating_sub(bits + 2);
            (power.map(|part| part >> excess), 2 * twos + i128::from(excess))
        },
    )
}

/// Clamps an exponent to ±2^40, which is far beyond the range of `f64`.
pub fn clamped(twos: i128) -> i64 {
    twos.clamp(-1 << 40, 1 << 40) as i64
}

fn nearest(x: &BigInt, twos: i128) -> f64 {
    Extended::from_big(x, clamped(twos), MIN_SUBNORMAL_EXPONENT).to_f64(0)
}

impl Rationals {
    pub fn len(&self) -> usize {
        self.numerators.len() / self.parts
    }

    pub fn numerator(&self, index: usize) -> &[BigInt] {
        &self.numerators[index * self.parts..][..self.parts]
    }

    pub fn twos(&self, index: usize) -> i128 {
        self.unit + i128::from(self.weights.of(index)) + i128::from(self.step) * index as i128
    }

    /// Each part of each entry, correctly rounded. One that is too large is infinite.
    pub fn rounded<P: MachineFloat>(&self, settings: &Settings) -> Result<Buffer<P>> {
        let job = Job::new(settings, ROUNDING_WORK * self.len() as f64, 0)?;
        let times = |index: usize, factor: &GaussianInteger| match self.numerator(index) {
            [re, im] => GAUSSIANS.mul(&[re.clone(), im.clone()], factor),
            real => [&real[0] * &factor[0], BigInt::ZERO],
        };
        let entry: Box<dyn Fn(usize) -> [f64; 2] + Sync> = match &self.factor {
            Factor::One => Box::new(|index| {
                [0, 1].map(|part| {
                    self.numerator(index).get(part).map_or(0.0, |x| nearest(x, self.twos(index)))
                })
            }),
            Factor::Quotient(c) => {
                let fractions: Vec<_> = (1..=rank(self.len() - 1) as u64 + 1)
                    .map(|k| reciprocal(GAUSSIANS.pow(c, k)))
                    .collect();
                Box::new(move |index| {
                    let (factor, divisor) = &fractions[rank(index)];
                    times(index, factor).map(|x| quotient(&x, divisor, self.twos(index)))
                })
            }
            Factor::Power(c, exponent) => {
                let powers = POWER_BITS.map(|bits| (bits, power(c, *exponent, bits)));
                Box::new(move |index| {
                    let mut tries = powers.iter().map(|(bits, (factor, twos))| {
                        let z = times(index, factor);
                        let unit = self.twos(index) + twos;
                        let error = if *twos == 0 {
                            BigInt::ZERO
                        } else {
                            (z[0].abs() + z[1].abs()) >> (bits - 69)
                        };
                        let is_sure = z[..self.parts]
                            .iter()
                            .all(|x| nearest(&(x - &error), unit) == nearest(&(x + &error), unit));
                        (is_sure || *bits == POWER_BITS[1]).then(|| z.map(|x| nearest(&x, unit)))
                    });
                    tries.find_map(|parts| parts).unwrap_or_default()
                })
            }
        };
        let mut values = job.budget.filled(self.len(), P::join([0.0; 2]))?;
        job.for_chunks(&mut values, |start, values| {
            for (index, value) in (start..).zip(values.iter_mut()) {
                *value = P::join(entry(index));
            }
            job.advance(ROUNDING_WORK * values.len() as f64)
        })?;
        Ok(values)
    }
}

/// The precisions at which a power is tried. The second exceeds the whole range of `f64`, so it
/// decides even a part that is 0 next to one that is not.
const POWER_BITS: [u64; 2] = [256, 4096];

/// 1 / `z`, as a numerator and a positive denominator.
fn reciprocal(z: GaussianInteger) -> (GaussianInteger, BigInt) {
    if z[1].is_zero() {
        return ([z[0].signum(), BigInt::ZERO], z[0].abs());
    }
    let norm = GAUSSIANS.norm(&z);
    (GAUSSIANS.conjugate(z), norm)
}

/// `x` / `divisor` · 2^`twos`, correctly rounded.
fn quotient(x: &BigInt, divisor: &BigInt, twos: i128) -> f64 {
    Extended::from_ratio(x, divisor, clamped(twos), MIN_SUBNORMAL_EXPONENT).to_f64(0)
}
