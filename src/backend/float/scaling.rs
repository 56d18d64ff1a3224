//! Scales the operands of a convolution by a power of two for each element.
//!
//! Multiplying the value at S by Π 2^wᵢ over i ∈ S is exact, and commutes with convolution. The
//! exponents wᵢ are fitted by least squares to even out the magnitudes within each rank, which
//! tightens the error bound of the transform.

use super::number::{FloatValue, MachineFloat};
use crate::arith::floats::extended::Extended;
use crate::arith::ranks::rank;
use crate::error::Result;
use crate::runtime::{Budget, Buffer};

/// The fit samples one in this many entries of each operand. With all of them, it took 40% of the
/// time of a recurrence on logarithms.
const SAMPLE_STEP: usize = 32;
const SMALLEST_SAMPLE: usize = 128;
const LARGEST_SAMPLE: usize = 2048;
/// Rounds of coordinate descent. On dense data each shrinks the error about tenfold.
const ROUNDS: usize = 6;

/// An exponent for each element. It stores their sums over the sets of the lower and of the upper
/// half of the elements, so the sum for any set takes two lookups.
pub struct ElementWeights([Vec<i64>; 2]);

impl ElementWeights {
    pub fn new(weights: &[i64]) -> Self {
        let sums = |weights: &[i64]| {
            weights.iter().fold(vec![0], |sums, weight| {
                sums.iter().copied().chain(sums.iter().map(|sum| sum + weight)).collect()
            })
        };
        let (low, high) = weights.split_at(weights.len() / 2);
        Self([sums(low), sums(high)])
    }

    /// The sum over `set`. Elements beyond the last have the weight 0.
    #[cfg_attr(optimized, inline(always))]
    pub fn of(&self, set: usize) -> i64 {
        let [low, high] = &self.0;
        low[set & (low.len() - 1)] + high[set >> low.len().trailing_zeros() & (high.len() - 1)]
    }
}

/// The powers of two by which two operands are scaled.
pub struct Scaling {
    weights: ElementWeights,
    /// For each operand, the largest exponent after the weights are removed.
    peaks: [i64; 2],
    /// Whether the scaling would change almost nothing.
    pub is_idle: bool,
}

impl Scaling {
    /// Fits the exponents of both operands by least squares.
    pub fn fit<N: FloatValue>(operands: [&[N]; 2]) -> Self {
        let n = rank(operands[0].len() - 1);
        let mut samples = operands.map(|values| {
            // An odd step visits every set, in a scattered order.
            let sets = (0..values.len()).map(|i| i.wrapping_mul(0x9E37_79B1) & (values.len() - 1));
            let entries = sets.filter_map(|set| Some((set, values[set].exponent()? as f64)));
            let size = (values.len() / SAMPLE_STEP).clamp(SMALLEST_SAMPLE, LARGEST_SAMPLE);
            entries.take(size).collect::<Vec<_>>()
        });
        let mut weights = vec![0.0; n];
        for element in (0..ROUNDS).flat_map(|_| 0..n) {
            weights[element] += regress(&mut samples, element);
        }
        let weights: Vec<i64> = weights.iter().map(|weight| weight.round() as i64).collect();
        let mut scaling =
            Self { weights: ElementWeights::new(&weights), peaks: [0; 2], is_idle: false };
        scaling.peaks = operands.map(|values| {
            let exponents = values
                .iter()
                .enumerate()
                .filter_map(|(set, x)| Some(x.exponent()? - scaling.weight(set)));
            exponents.max().unwrap_or(0)
        });
        let least = *weights.iter().min().unwrap_or(&0);
        let most = *weights.iter().max().unwrap_or(&0);
        let reach = most.abs() * n as i64 + scaling.peaks[0].abs().max(scaling.peaks[1].abs());
        Self { is_idle: most - least <= 1 && reach < 200, ..scaling }
    }

    /// The exponent that the elements of `set` account for.
    #[cfg_attr(optimized, inline(always))]
    pub fn weight(&self, set: usize) -> i64 {
        self.weights.of(set)
    }

    /// One operand, scaled so that its largest value is in [1, 2). The smallest may underflow.
    pub fn apply<N: FloatValue>(
        &self,
        budget: &Budget,
        operand: usize,
        values: &[N],
    ) -> Result<Buffer<N::MachineFloat>> {
        budget.collect(values.iter().enumerate().map(|(set, x)| {
            let [re, im] = x.parts();
            let shift = -self.weight(set) - self.peaks[operand];
            MachineFloat::join([re.to_f64(shift), im.to_f64(shift)])
        }))
    }

    /// An entry of the scaled convolution, scaled back. `None` near the ends of the type's range,
    /// where that would round or might overflow.
    #[cfg_attr(optimized, inline(always))]
    pub fn undo<N: FloatValue>(&self, set: usize, value: N::MachineFloat) -> Option<N> {
        let shift = self.weight(set) + self.peaks[0] + self.peaks[1];
        let [re, im] = value.split();
        let fits = N::FLOOR == i64::MIN || (-960..1022).contains(&(value.exponent()? + shift));
        fits.then(|| N::from_parts([Extended::new(re, shift), Extended::new(im, shift)]))
    }
}

/// One step of coordinate descent: regresses the exponents in `samples` on whether the set holds
/// `element`, subtracts the fit, and returns its slope. Each operand has its own mean.
fn regress(samples: &mut [Vec<(usize, f64)>; 2], element: usize) -> f64 {
    let holds = |set: usize| (set >> element & 1) as f64;
    let mut covariance = 0.0;
    let mut variance = 0.0;
    for sample in samples.iter().filter(|sample| !sample.is_empty()) {
        let add = |[x, y, xy]: [f64; 3], &(set, exponent): &(usize, f64)| {
            [x + holds(set), y + exponent, xy + holds(set) * exponent]
        };
        let [x, y, xy] = sample.iter().fold([0.0; 3], add);
        covariance += xy - x * y / sample.len() as f64;
        variance += x - x * x / sample.len() as f64;
    }
    let slope = if variance > 0.0 { covariance / variance } else { 0.0 };
    for (set, exponent) in samples.iter_mut().flatten() {
        *exponent -= slope * holds(*set);
    }
    slope
}
