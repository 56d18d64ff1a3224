//! Computes single entries of a convolution from the definition.
//!
//! It tries a plain sum in short blocks, then a compensated sum, then an exact one. Each of the
//! first two is accepted only if its error bound is within the tolerance.

use crate::arith::floats::accumulator::Accumulator;
use crate::arith::floats::extended::{Extended, power_of_two};
use crate::arith::ranks::{rank, subsets};
use crate::arith::simd::double::{Fused, OneFloat};
use crate::backend::float::number::{FloatValue, MachineFloat};
use crate::tolerance::{Tolerance, U};

/// Ogita, Rump and Oishi's Sum2: as accurate as a sum in twice the precision, rounded once.
#[derive(Clone, Copy, Default)]
struct Compensated {
    sum: f64,
    errors: f64,
    magnitudes: f64,
}

impl Compensated {
    #[cfg_attr(optimized, inline(always))]
    fn add(self, term: f64) -> Self {
        self.add_sum(term, term.abs())
    }

    /// Adds a `term` that is itself a sum. `magnitudes` is the sum of the absolute values of its
    /// terms.
    #[cfg_attr(optimized, inline(always))]
    fn add_sum(self, term: f64, magnitudes: f64) -> Self {
        let [sum, error] = OneFloat.two_sum(self.sum, term);
        Self { sum, errors: self.errors + error, magnitudes: self.magnitudes + magnitudes }
    }

    fn value(self) -> f64 {
        self.sum + self.errors
    }
}

/// The error of a compensated sum of rounded products over the subsets of `size` elements, relative
/// to the sum of their magnitudes.
pub fn error_bound(size: usize) -> f64 {
    let terms = power_of_two(size as i64 + 1);
    2.5 * U + 2.0 * (terms * U).powi(2)
}

/// Terms that differ only in this many low elements are first summed without compensation, which is
/// 4 times as fast.
const PLAIN: u32 = 5;
/// What a [`blocked_sum`] adds to the [`error_bound`], in roundings.
const BLOCKED_ROUNDINGS: f64 = 11.0;

/// The sum of `product` over the subsets of `set` and their complements. `set` must have more than
/// [`PLAIN`] elements. Four plain sums of 8 terms are added in pairs, so a term, even a complex
/// one, meets at most 10 more roundings than [`error_bound`] counts.
#[cfg_attr(optimized, inline(always))]
fn blocked_sum<P>(
    [f, g]: [&[P]; 2],
    set: usize,
    product: impl Fn(&P, &P) -> [f64; 2],
) -> Compensated {
    const TERMS: usize = 1 << PLAIN;
    let high = (0..PLAIN).fold(set, |rest, _| rest & (rest - 1));
    let low = set ^ high;
    let mut parts = [0; TERMS];
    for (part, subset) in parts.iter_mut().zip(subsets(low)) {
        *part = subset;
    }
    subsets(high).fold(Compensated::default(), |sum, part| {
        let f = &f[part..][..=low];
        let g = &g[high ^ part..][..=low];
        let mut sums = [[0.0; 2]; 4];
        for parts in parts.as_chunks::<4>().0 {
            for (sum, &part) in sums.iter_mut().zip(parts) {
                // The masks change nothing, but let the compiler drop the bounds checks.
                let [term, magnitude] = product(&f[part & low], &g[!part & low]);
                *sum = [sum[0] + term, sum[1] + magnitude];
            }
        }
        let total = |i: usize| (sums[0][i] + sums[1][i]) + (sums[2][i] + sums[3][i]);
        sum.add_sum(total(0), total(1))
    })
}

/// Numbers whose convolution can be summed one entry at a time.
pub trait Summed: FloatValue {
    /// The entry at `set`, within the capped `tolerance`. It allocates nothing.
    fn entry(operands: [&[Self]; 2], set: usize, tolerance: Tolerance) -> Self;
}

impl<P: MachineFloat> Summed for P {
    /// If the terms cancel too much, or leave the range of `f64`, the entry is summed exactly and
    /// rounded once.
    fn entry([f, g]: [&[P]; 2], set: usize, tolerance: Tolerance) -> P {
        // The pairs of factors whose products make up one part of a term.
        let factors = |part: usize, x: &P, y: &P| {
            let [a, b] = x.split();
            let [c, d] = y.split();
            (if part == 0 { [(a, c), (-b, d)] } else { [(a, d), (b, c)] })
                .into_iter()
                .take(P::PARTS)
        };
        let pairs =
            |part| subsets(set).flat_map(move |subset| factors(part, &f[subset], &g[set ^ subset]));
        let each_part =
            |of: &dyn Fn(usize) -> f64| P::join([of(0), if P::PARTS == 2 { of(1) } else { 0.0 }]);
        // The entry computed by `sum`, if `bound` on its relative error proves it within the
        // tolerance.
        let attempt = |bound: f64, sum: &dyn Fn(usize) -> Compensated| {
            let sums = tolerance
                .exceeds(bound)
                .then(|| [sum(0), if P::PARTS == 2 { sum(1) } else { Compensated::default() }])?;
            let value = each_part(&|part| sums[part].value());
            let magnitudes = sums[0].magnitudes + sums[1].magnitudes;
            // The constant covers products that underflow. A NaN fails the comparisons.
            let error = bound * magnitudes + power_of_two(-1000);
            (value.largest_part() > tolerance.threshold(error) && magnitudes < power_of_two(1022))
                .then_some(value)
        };
        let blocked = |part| {
            blocked_sum([f, g], set, |x, y| {
                let products = factors(part, x, y).map(|(a, b)| [a * b, (a * b).abs()]);
                products.reduce(|[a, b], [c, d]| [a + c, b + d]).unwrap_or_default()
            })
        };
        let compensated =
            |part| pairs(part).fold(Compensated::default(), |sum, (a, b)| sum.add(a * b));
        let bound = error_bound(rank(set));
        if set.count_ones() > PLAIN
            && let Some(value) = attempt(bound + BLOCKED_ROUNDINGS * U, &blocked)
        {
            return value;
        }
        if let Some(value) = attempt(bound, &compensated) {
            return value;
        }
        each_part(&|part| {
            let mut sum = Accumulator::ZERO;
            let mut terms = 0;
            for (a, b) in pairs(part).filter(|&(a, b)| a != 0.0 && b != 0.0) {
                sum.add_product(a, b);
                terms += 1;
            }
            if terms == 0 { 0.0 } else { sum.to_f64() }
        })
    }
}

impl Summed for Extended {
    /// The operands must be nonnegative, and the tolerance at least [`error_bound`].
    fn entry([f, g]: [&[Self]; 2], set: usize, _: Tolerance) -> Self {
        let terms = || {
            subsets(set).map(|subset| {
                (
                    f[subset].mantissa * g[set ^ subset].mantissa,
                    f[subset].exponent + g[set ^ subset].exponent,
                )
            })
        };
        let peak = terms().filter(|term| term.0 != 0.0).map(|term| term.1).max().unwrap_or(0);
        // Terms below 2^−1000 of the largest are raised to that size, which is still too small to
        // matter.
        let scaled = terms()
            .map(|(mantissa, exponent)| mantissa * power_of_two((exponent - peak).clamp(-1000, 0)));
        Self::new(scaled.fold(Compensated::default(), Compensated::add).value(), peak)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::floats::hard_data::{Closeness, exact, hard_functions};

    #[test]
    fn both_sums_are_within_their_bounds() {
        let mut closeness = [Closeness::default(), Closeness::default()];
        for [f, g] in hard_functions::<f64>(7) {
            for set in (0..f.len()).filter(|set| set.count_ones() > PLAIN) {
                let terms = || subsets(set).map(|part| (f[part], g[set ^ part]));
                let expected = terms().map(|(a, b)| exact(a) * exact(b)).sum();
                let compensated =
                    terms().fold(Compensated::default(), |sum, (a, b)| sum.add(a * b));
                let blocked = blocked_sum([&f, &g], set, |a, b| [a * b, (a * b).abs()]);
                let bound = error_bound(rank(set));
                let bounds = [bound, bound + BLOCKED_ROUNDINGS * U];
                for (i, sum) in [compensated, blocked].into_iter().enumerate() {
                    closeness[i].check(&exact(sum.value()), &expected, bounds[i] * sum.magnitudes);
                }
            }
        }
        closeness[0].assert_reached(0.2);
        closeness[1].assert_reached(0.04);
    }
}
