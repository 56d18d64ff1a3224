//! Moves a series of very small or very large values to the middle of the range of `f64`.
//!
//! The bounds of the middle rungs hold within about 2^±400. But a series is homogeneous: if each
//! value is multiplied by c^|S|, so is the result, and some allow a constant factor too. With powers
//! of two, that is exact in both directions.

use super::number::{FloatValue, MachineFloat};
use crate::arith::floats::extended::Extended;
use crate::arith::ranks::{maxima_by_rank, rank};
use crate::error::Result;
use crate::operation::Operation;
use crate::runtime::{Budget, Buffer, Simd};
use crate::tolerance::Tolerance;

/// Values within 2^±`NEAR` stay as they are.
const NEAR: i64 = 200;
/// A value whose exponent is in this range is normal, and so is any that is close to it.
const NORMAL: std::ops::Range<i64> = -1000..1022;

/// Below these, no exponent of a result overflows.
const MOST_DEGREE: usize = 1 << 20;
const MOST_EXPONENT: u64 = MOST_DEGREE as u64;

/// The exponent `base` + `slope`·k. Here k is the rank, or in a projection the position.
#[derive(Clone, Copy, Default)]
struct Line {
    base: i64,
    slope: i64,
}

impl Line {
    fn at(self, k: usize) -> i64 {
        self.base + self.slope * k as i64
    }
}

/// The powers of two by which the operands are divided, and the result is multiplied.
pub struct Rescaling {
    operands: [Line; 2],
    result: Line,
    operation: Operation,
    /// The largest k of the result.
    last: usize,
}

/// Each rank that has a nonzero value, with the exponent of the largest.
struct Peaks(Vec<(i64, i64)>);

impl Peaks {
    fn of<P: MachineFloat>(simd: Simd, values: &[P]) -> Self {
        let maxima = maxima_by_rank(simd, values, |x| x.largest_part());
        Self((0..).zip(maxima).filter_map(|(k, x)| Some((k, x.exponent()?))).collect())
    }

    /// The lowest line with this `base` that no nonempty set exceeds by much.
    fn with_base(&self, base: i64) -> Line {
        let slopes = self.0.iter().filter(|(k, _)| *k > 0).map(|(k, peak)| (peak - base) / k);
        Line { base, slope: slopes.max().unwrap_or(0) }
    }

    fn with_slope(&self, slope: i64) -> Line {
        Line { base: self.0.iter().map(|(k, peak)| peak - slope * k).max().unwrap_or(0), slope }
    }
}

impl Rescaling {
    /// `None` if the operation is no series, or the values are near 1 already. A single operand
    /// appears twice.
    pub fn fit<P: MachineFloat>(
        simd: Simd,
        operation: Operation,
        [f, g]: [&[P]; 2],
    ) -> Option<Self> {
        use Operation::*;
        let peaks = |values: &[P]| Peaks::of(simd, values);
        let from_empty_set =
            |values: &[P]| peaks(values).with_base(values[0].exponent().unwrap_or(0));
        let (operands, result) = match operation {
            Exp | Log | Compose => {
                let line = peaks(g).with_base(0);
                ([if operation == Compose { Line::default() } else { line }, line], line)
            }
            Inverse | Pow(..MOST_EXPONENT) => {
                let line = from_empty_set(g);
                let exponent = if let Pow(exponent) = operation { exponent as i64 } else { -1 };
                ([line; 2], Line { base: exponent * line.base, ..line })
            }
            Divide => {
                let divisor = from_empty_set(g);
                let dividend = peaks(f).with_slope(divisor.slope);
                ([dividend, divisor], Line { base: dividend.base - divisor.base, ..divisor })
            }
            Project(..MOST_DEGREE) => {
                let line = from_empty_set(f);
                let weights = peaks(g).with_slope(-line.slope);
                ([line, weights], Line { base: weights.base, slope: line.base })
            }
            // A hierarchy of k elements has 2k − 1 nodes.
            Hierarchies => {
                let line = peaks(g).with_slope(0);
                ([line; 2], Line { base: -line.base, slope: 2 * line.base })
            }
            // Each block has one weight, so a factor can move from the weights to f.
            OrderedPartitions => {
                let weights = peaks(g).with_slope(0);
                let line = peaks(f).with_base(-weights.base);
                ([line, weights], Line { base: 0, ..line })
            }
            _ => return None,
        };
        let n = rank(g.len() - 1);
        let last = if let Project(terms) = operation { terms.saturating_sub(1) } else { n };
        let is_far = |line: Line, last| line.at(0).abs().max(line.at(last).abs()) > NEAR;
        (is_far(result, last) || operands.iter().any(|&line| is_far(line, n))).then_some(Self {
            operands,
            result,
            operation,
            last,
        })
    }

    /// The scaled `values` of one `operand`. `None` if one of them would round.
    pub fn apply<P: MachineFloat>(
        &self,
        budget: &Budget,
        operand: usize,
        values: &[P],
    ) -> Result<Option<Buffer<P>>> {
        let mut is_exact = true;
        let scaled = budget.collect(values.iter().enumerate().map(|(set, &x)| {
            let exponent = self.operands[operand].at(rank(set));
            let scaled = shifted(x, -exponent);
            is_exact &= scaled.is_finite() && shifted(scaled, exponent).split() == x.split();
            scaled
        }))?;
        Ok(is_exact.then_some(scaled))
    }

    /// A tolerance for the scaled result that keeps this one.
    pub fn tolerance(&self, tolerance: Tolerance) -> Tolerance {
        let largest = self.result.at(0).max(self.result.at(self.last));
        let absolute = shifted(tolerance.absolute.min(f64::MAX), -largest - 1);
        Tolerance { absolute: if absolute.is_normal() { absolute } else { 0.0 }, ..tolerance }
    }

    /// The entry at `index` from its `scaled` value, unless that loses the `tolerance`.
    /// `may_have_underflowed` says that a scaled 0 may stand for a value that is too small for `f64`.
    pub fn undo<P: MachineFloat>(
        &self,
        index: usize,
        scaled: P,
        tolerance: Tolerance,
        may_have_underflowed: bool,
    ) -> Option<P> {
        let is_projection = matches!(self.operation, Operation::Project(_));
        let shift = self.result.at(if is_projection { index } else { rank(index) });
        let Some(exponent) = scaled.exponent() else {
            return (shift <= 0 || !may_have_underflowed).then_some(scaled);
        };
        // A subnormal must be within one unit in the last place, of which its rounding takes half.
        let error = exponent + shift + 4 + tolerance.relative.exponent().unwrap_or(-53);
        let is_tiny = exponent + shift < NORMAL.start && error < -1075;
        let keeps_tolerance = NORMAL.contains(&(exponent + shift)) || is_tiny;
        (keeps_tolerance && NORMAL.contains(&exponent)).then(|| shifted(scaled, shift))
    }
}

fn shifted<P: MachineFloat>(x: P, exponent: i64) -> P {
    x.map(|part| Extended::from(part).to_f64(exponent))
}
