//! The exact convolution of two operands on grids, from an estimate in floats and its residues.
//!
//! Let X be an entry in the units of its grid, and P the product of some primes. By the Chinese
//! remainder theorem, the residues of X give the fractional part of X/P. If the estimate is within
//! P/4 of X, it gives the integer part. So the primes need to cover only the estimate's error.

use super::grids::{Grid, most_over_ranks};
use crate::arith::floats::extended::{Extended, power_of_two};
use crate::arith::ranks::{ByRank, convolve_by_rank, maxima_by_rank, rank};
use crate::arith::rings::crt::Crt;
use crate::arith::rings::residue::Narrow;
use crate::arith::rings::ring::{Commutative, Ring};
use crate::arith::simd::double::{Doubles, Fused, OneFloat};
use crate::backend::float::certified::certify::LARGEST;
use crate::backend::float::certified::transforms::FLOOR;
use crate::backend::float::number::MachineFloat;
use crate::backend::sizing::{self, Need};
use crate::engine::Engine;
use crate::error::Result;
use crate::runtime::{Buffer, Job, Method, Simd, array_bytes, work};
use crate::tolerance::U;

/// More primes would serve only operands of such a wide range that the bound is of no use.
const MOST_PRIMES: usize = 8;
/// Each of those primes is above 2^`PRIME_BITS`.
const PRIME_BITS: f64 = 29.99;
/// The entries that are converted together. Their ranks differ by those of the lowest elements.
const RUN: usize = 256;

/// The rough time for one prime in nanoseconds, from `cargo bench -- floats`.
pub fn prime_nanoseconds(n: usize, parts: usize) -> f64 {
    parts as f64 * (0.05 * work(n) + 4.0 * (n as f64).exp2() + 2000.0)
}

/// Numbers that are each the sum of a high float and a low one of at most u times its size.
pub struct Operand<'a, P> {
    pub high: &'a [P],
    /// Empty if all are 0.
    pub low: &'a [P],
    /// A bound on the modulus at each rank.
    pub sizes: ByRank,
    /// Whether the values are multiples of their units already, so that the grid must stay as it is.
    pub is_on_grid: bool,
}

impl<'a, P: MachineFloat> Operand<'a, P> {
    /// `None` unless the values are finite, and the largest of each rank is 0 or within 2^±400.
    pub fn new(simd: Simd, high: &'a [P], low: &'a [P]) -> Option<Self> {
        let modulus = |x: &P| if x.is_finite() { x.sum_of_parts() } else { f64::INFINITY };
        let sizes = maxima_by_rank(simd, high, modulus).map(|size| size * (1.0 + 4.0 * U));
        let is_in_range = |size: &f64| *size == 0.0 || (LARGEST.recip()..LARGEST).contains(size);
        sizes.iter().all(is_in_range).then_some(Self { high, low, sizes, is_on_grid: false })
    }

    /// How far the rounding to `grid` moves a value of each rank. The high and the low float of each
    /// part move by half a unit at most.
    fn shifts(&self, grid: Grid, n: usize) -> ByRank {
        let floats =
            if self.is_on_grid { 0 } else { P::PARTS * (1 + usize::from(!self.low.is_empty())) };
        grid.units(&self.sizes, n).map(|unit| unit * floats as f64 / 2.0)
    }
}

/// A bound on how much a convolution of operands with these `sizes` changes, if they move by up to
/// these `shifts`.
pub fn change([a, b]: [&ByRank; 2], [a_shift, b_shift]: [&ByRank; 2], n: usize) -> ByRank {
    let moved: ByRank = std::array::from_fn(|k| b[k] + b_shift[k]);
    let first = convolve_by_rank(a_shift, &moved, n);
    let second = convolve_by_rank(a, b_shift, n);
    std::array::from_fn(|k| first[k] + second[k])
}

/// The grids and the number of primes for one convolution.
pub struct Plan {
    grids: [Grid; 2],
    pub primes: usize,
}

impl Plan {
    /// Takes as few primes as the `grids` need, and makes those finer by the bits that are left
    /// over. `errors` bound the estimate, against the convolution of the high floats.
    pub fn new<P: MachineFloat>(
        operands: [&Operand<P>; 2],
        grids: [Grid; 2],
        errors: &ByRank,
    ) -> Option<Self> {
        let n = rank(operands[0].high.len() - 1);
        let result = grids[0].times(grids[1]);
        if !grids.iter().chain([&result]).all(|grid| grid.is_in_range(n)) {
            return None;
        }
        let sizes = operands.map(|operand| &operand.sizes);
        let shifts = [0, 1].map(|i| {
            let rounding = operands[i].shifts(grids[i], n);
            let low = if operands[i].low.is_empty() { 0.0 } else { U };
            std::array::from_fn(|k| rounding[k] + low * sizes[i][k])
        });
        let moved = change(sizes, shifts.each_ref(), n);
        let terms = convolve_by_rank(sizes[0], sizes[1], n);
        // A rank without terms is 0, whatever its estimate. The others also round in `Product::entry`.
        let distance = |k: usize| if terms[k] > 0.0 { errors[k] + moved[k] } else { 0.0 };
        let bits = most_over_ranks(n, |k| (4.04 * distance(k)).log2() - result.exponent(k) as f64);
        let primes = (bits / PRIME_BITS).ceil().clamp(1.0, 64.0);
        let movable = operands.iter().filter(|operand| !operand.is_on_grid).count();
        let spare = ((primes * PRIME_BITS - bits) / movable as f64).min(PRIME_BITS) as i64;
        let grids = [0, 1].map(|i| {
            if operands[i].is_on_grid { grids[i] } else { grids[i].finer(spare, sizes[i], n) }
        });
        (primes as usize <= MOST_PRIMES).then_some(Self { grids, primes: primes as usize })
    }
}

/// An engine and the primes for it, each with a square root of −1.
pub struct Multiplier {
    engine: Engine<Narrow>,
    primes: Vec<(Narrow, u32)>,
}

impl Multiplier {
    /// For up to `n` elements, and about this many `primes` for each of a value's `parts`.
    pub fn new(job: &Job, n: usize, primes: usize, parts: usize, need: Need) -> Result<Self> {
        let bound = Extended::new(1.0, (MOST_PRIMES as f64 * PRIME_BITS) as i64 - 2);
        let supply = Crt::new(&job.unobserved(), bound, 2)?.primes;
        let with_root = |prime: Narrow| Some((prime, prime.root_of_unity(2)?));
        let all = Vec::from_iter(supply.into_iter().filter_map(with_root));
        let mut job = job.clone();
        job.method = Method::Auto;
        job.group = None;
        let need = need.plus(array_bytes((2 + primes * parts) as f64, n, size_of::<u32>()));
        Ok(Self { engine: sizing::engine(all[0].0, &job, n, need, primes)?, primes: all })
    }

    /// Convolves the operands modulo each prime of the `plan`.
    ///
    /// With i² = −1 modulo a prime, a + bi has the two images a ± b·i. Each is convolved by itself,
    /// and their half sum and half difference give the parts of the result.
    pub fn multiply<P: MachineFloat>(
        &mut self,
        operands: [&Operand<P>; 2],
        plan: &Plan,
    ) -> Result<Product> {
        let len = operands[0].high.len();
        let n = rank(len - 1);
        let primes = &self.primes[..plan.primes];
        let job = self.engine.job.for_elements(n).into_owned();
        let mut images = [job.budget.zeroed(len)?, job.budget.zeroed(len)?];
        let mut residues = Vec::new();
        for &(prime, root) in primes {
            let others = primes.iter().filter(|(other, _)| other.get() != prime.get());
            let cofactor = others
                .fold(P::PARTS as u32, |product, (other, _)| prime.mul(&product, &other.get()));
            let weight = prime.inverse(&cofactor).unwrap_or_default();
            self.engine.set_ring(prime);
            for i in [root, prime.sub(0, root)].into_iter().take(P::PARTS) {
                for (j, images) in images.iter_mut().enumerate() {
                    reduce(&job, operands[j], plan.grids[j], prime, i, images)?;
                }
                let mut values = job.budget.zeroed(len)?;
                self.engine.convolve(&images[0], &images[1], &mut values)?;
                // Dividing by i is multiplying by −i.
                let weights = [weight, prime.mul(&weight, &prime.sub(0, i))];
                residues.push((values, weights.map(|weight| fraction(weight, prime))));
            }
        }

        let doubles = Doubles::<_, 1>(OneFloat);
        let modulus = primes.iter().fold(doubles.one(), |product, (prime, _)| {
            doubles.mul(&product, &doubles.integer(prime.get().into()))
        });
        let grid = plan.grids[0].times(plan.grids[1]);
        let sizes = operands.map(|operand| &operand.sizes);
        let shifts = [0, 1].map(|i| operands[i].shifts(plan.grids[i], n));
        let moved = change(sizes, shifts.each_ref(), n);
        let terms = convolve_by_rank(sizes[0], sizes[1], n);
        let mut product = Product { residues, periods: [[0.0; 3]; _], errors: [0.0; _] };
        for k in (0..=n).filter(|&k| terms[k] > 0.0) {
            let [high, low] = [modulus.high[0], modulus.low[0]].map(|x| x * grid.unit(k));
            product.periods[k] = [high, low, high.recip()];
            product.errors[k] = 1.01 * moved[k] + RECONSTRUCTION_ERROR * (high + terms[k]) + FLOOR;
        }
        Ok(product)
    }
}

/// 2^−92. Relative to P, each of up to 16 fractions is off by less than 2^−98 in each part. Relative
/// to the entry, P is off by less than 2^−96, and the last product by less than 2^−102.
const RECONSTRUCTION_ERROR: f64 = f64::from_bits((1023 - 92) << 52);

/// ⌊2^128 · `residue` / `prime`⌋.
fn fraction(residue: u32, prime: Narrow) -> u128 {
    let prime = u128::from(prime.get());
    let shifted = u128::from(residue) << 64;
    ((shifted / prime) << 64) | (((shifted % prime) << 64) / prime)
}

/// Writes the `operand` modulo `prime` to `images`, in the units of `grid`, and with `i` for the
/// imaginary unit.
///
/// A high float is below 2^103 units. Its quotient by the prime is off by less than 2u of itself
/// plus 1/2, so the first remainder is an integer below 2^52, even with the low float. A fused
/// multiply-add thus gives both remainders exactly.
fn reduce<P: MachineFloat>(
    job: &Job,
    operand: &Operand<P>,
    grid: Grid,
    prime: Narrow,
    i: u32,
    images: &mut [u32],
) -> Result<()> {
    let run = RUN.min(images.len());
    let modulus = f64::from(prime.get());
    let inverse = modulus.recip();
    let remainder = move |x: f64| (x * inverse).round_ties_even().mul_add(-modulus, x);
    // Adding 1.5·2^52 leaves an integer in the low bits of a float, in two's complement.
    let residue = move |x: f64| {
        let signed = (remainder(x) + 1.5 * power_of_two(52)).to_bits() as u32;
        signed.min(signed.wrapping_add(prime.get()))
    };
    let times_i = prime.multiplier(i);
    let tilt = |set: usize| power_of_two(-grid.slope * rank(set) as i64);
    let tilts = Vec::from_iter((0..run).map(tilt));
    let zeros = vec![P::join([0.0; 2]); run];
    job.for_each(images.chunks_mut(64 * run).enumerate(), |(chunk, images)| {
        job.simd.vectorize(
            #[cfg_attr(optimized, inline(always))]
            || {
                for (start, images) in (64 * run * chunk..).step_by(run).zip(images.chunks_mut(run))
                {
                    let scale = power_of_two(-grid.exponent(rank(start)));
                    let lows = operand.low.get(start..start + run).unwrap_or(&zeros);
                    let values = operand.high[start..].iter().zip(lows).zip(&tilts);
                    for (image, ((high, low), tilt)) in images.iter_mut().zip(values) {
                        let units = |x: f64| (x * (scale * tilt)).round_ties_even();
                        let part = |j: usize| {
                            residue(remainder(units(high.split()[j])) + units(low.split()[j]))
                        };
                        *image = if P::PARTS == 1 {
                            part(0)
                        } else {
                            prime.add(part(0), times_i(part(1)))
                        };
                    }
                }
            },
        );
        Ok(())
    })
}

/// The residues of a convolution, which turn estimates of its entries into their values.
pub struct Product {
    /// Each list of residues, with its weight in the fractional part of the real and the imaginary
    /// part, in units of 2^−128.
    residues: Vec<(Buffer<u32>, [u128; 2])>,
    /// For each rank, P in the units of the grid: its high and its low float, and its inverse.
    periods: [[f64; 3]; usize::BITS as usize],
    /// For each rank, how far an entry may be from the convolution of the operands.
    pub errors: ByRank,
}

impl Product {
    /// The high and the low float of one `part` of the entry at `set`.
    #[cfg_attr(optimized, inline(always))]
    pub fn entry(&self, set: usize, part: usize, estimate: f64) -> [f64; 2] {
        let terms = self
            .residues
            .iter()
            .map(|(values, weights)| weights[part].wrapping_mul(values[set].into()));
        let fraction = terms.fold(0, u128::wrapping_add);
        let leading = (fraction >> 75) as i64 as f64 * power_of_two(-53);
        let trailing = ((fraction >> 22) as i64 & ((1 << 53) - 1)) as f64 * power_of_two(-106);
        let [period, period_low, inverse] = self.periods[rank(set) % self.periods.len()];
        // The estimate's bound is at least 4u times its size, so this integer is below 2^49.
        let whole = (estimate * inverse - leading).round_ties_even();
        let [turns, rest] = OneFloat.two_sum(whole, leading);
        let high = turns * period;
        let low = (rest + trailing)
            .mul_add(period, turns.mul_add(period_low, turns.mul_add(period, -high)));
        OneFloat.two_sum(high, low)
    }
}
