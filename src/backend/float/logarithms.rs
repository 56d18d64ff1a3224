//! The operations that never subtract, on the natural logarithms of nonnegative numbers.
//!
//! The logarithms are turned into floats with a 64-bit exponent, which cannot underflow, and the
//! result is turned back. Where that is not accurate enough, the definition runs on big floats.

use super::certified::positive;
use super::number::FloatValue;
use super::tolerance::Evaluation;
use crate::arith::floats::accumulator::Accumulator;
use crate::arith::floats::big_float::{BigFloat, BigFloats, Logarithms};
use crate::arith::floats::extended::{Extended, power_of_two};
use crate::arith::ranks::rank;
use crate::arith::rings::ring::Ring;
use crate::backend::sizing;
use crate::backend::sizing::Need;
use crate::error::{Error, Result};
use crate::operation::Operation;
use crate::runtime::{Buffer, Job, Settings, SharedSettings, Tally};
use crate::series::{Algebra, nonnegative};
use crate::tolerance::Tolerance;
use crate::{engine, series};

/// Checks the operands, and returns their number of elements.
pub fn check(operation: Operation, operands: &[&[f64]]) -> Result<usize> {
    if !operation.only_adds() {
        let cause = format!("{operation:?} subtracts, and so does not take logarithms");
        return Err(Error::InvalidArgument(cause));
    }
    let n = operation.elements(operands)?;
    for (operand, values) in operands.iter().enumerate() {
        if let Some(index) = values.iter().position(|&x| x.is_nan() || x == f64::INFINITY) {
            return Err(Error::NotFinite { operand, index });
        }
    }
    if operation == Operation::Exp && operands[0][0].is_finite() {
        let found = operands[0][0].to_string();
        let required = "-inf, the logarithm of 0".into();
        return Err(Error::EmptySetValue { operand: 0, found, required });
    }
    Ok(n)
}

/// Each entry is within the absolute `tolerance`, or one unit in the last place.
pub fn evaluate(
    settings: &SharedSettings,
    tolerance: f64,
    operation: Operation,
    operands: &[&[f64]],
) -> Result<Buffer<f64>> {
    let n = check(operation, operands)?;
    let degree = amplification(operation, operands);
    // Exponents must stay far below 2^53, even in the highest power of f(∅).
    let is_moderate = |x: f64| x.abs() < power_of_two(44) || x.is_infinite();
    let at_empty_set = operands[usize::from(operation.is_polynomial(0))][0];
    // Half of the tolerance is left to the final rounding, and |ln(1 ± τ)| is below 2τ. Each factor
    // of a power brings the 4 roundings of `exp`, and up to 8 of its own.
    if let Some(share) = positive::share_of(tolerance / 4.0, n, degree.saturating_mul(3))
        && operands.iter().all(|values| values.iter().copied().all(is_moderate))
        && is_moderate(at_empty_set * degree.max(1) as f64)
    {
        let values = in_extended_range(settings, share, operation, operands)?;
        return settings.budget().collect(values.iter().map(|x| x.ln()));
    }
    // 192 bits leave an absolute error below 2^−110. A logarithm near 0 has a smaller last place
    // than that, and needs more.
    let mut logs = in_big_floats(settings, BigFloats(192), operation, operands)?;
    if tolerance < power_of_two(-100)
        && logs
            .iter()
            .skip(usize::from(matches!(operation, Operation::Exp | Operation::OrderedPartitions)))
            .any(|x| x.abs() < power_of_two(-50))
    {
        logs = in_big_floats(settings, BigFloats(1200), operation, operands)?;
    }
    settings.report(&Tally { definition: logs.len() as u64, ..Tally::default() });
    Ok(logs)
}

/// How many times the rounding of f(∅) enters the result, besides once for each element.
fn amplification(operation: Operation, operands: &[&[f64]]) -> usize {
    match operation {
        // 0 and 1 are exact, and so are their powers.
        Operation::Pow(_) if operands[0][0] == 0.0 || operands[0][0].is_infinite() => 0,
        _ => operation.degree(operands[0].len()).try_into().unwrap_or(usize::MAX),
    }
}

/// Runs `operation` on e^x with 64-bit exponents. `share` is the tolerance of each convolution.
fn in_extended_range(
    settings: &SharedSettings,
    share: f64,
    operation: Operation,
    operands: &[&[f64]],
) -> Result<Buffer<Extended>> {
    let lift =
        |values: &&[f64]| settings.budget().collect(values.iter().map(|&x| Extended::exp(x)));
    let lifted = operands.iter().map(lift).collect::<Result<Vec<_>>>()?;
    let [f, g] = [&lifted[0][..], &lifted[lifted.len() - 1][..]];
    if let Some(values) = product_in_floats(settings, share, operation, [f, g])? {
        return Ok(values);
    }
    // The extra half array is for the logarithms of the result.
    let mut algebra =
        positive::checked::<Extended>(settings, share, operation, rank(g.len() - 1), 0.5)?;
    let values = nonnegative::evaluate(&mut algebra, operation, [f, g])?;
    let mut tally = algebra.tally;
    if tally == Tally::default() {
        tally.definition = values.len() as u64;
    }
    settings.report(&tally);
    Ok(values)
}

/// The cover, intersection or xor product by its fast transforms, on operands that are scaled into
/// the range of `f64`. `None` for another operation, or if some term would underflow.
fn product_in_floats(
    settings: &SharedSettings,
    tolerance: f64,
    operation: Operation,
    operands: [&[Extended]; 2],
) -> Result<Option<Buffer<Extended>>> {
    if !matches!(operation, Operation::Cover | Operation::Intersect | Operation::Xor) {
        return Ok(None);
    }
    let [(f_low, f_high), (g_low, g_high)] = operands.map(|values| {
        let exponents = || values.iter().filter_map(|x| x.exponent());
        (exponents().min().unwrap_or(0), exponents().max().unwrap_or(0))
    });
    if (f_high - f_low) + (g_high - g_low) > 1000 {
        return Ok(None);
    }
    let budget = settings.budget();
    let f = budget.collect(operands[0].iter().map(|x| x.to_f64(-f_high)))?;
    let g = budget.collect(operands[1].iter().map(|x| x.to_f64(-g_high)))?;
    let h = Evaluation { operation, operands: &[&f, &g] }
        .within(settings, Tolerance::relative(tolerance))?;
    budget.collect(h.iter().map(|&x| Extended::new(x, f_high + g_high))).map(Some)
}

/// ln Σ e^x over `values`.
pub fn sum(values: &[f64]) -> f64 {
    let peak = values
        .iter()
        .copied()
        .fold(f64::NEG_INFINITY, |peak, x| if x > peak || x.is_nan() { x } else { peak });
    if !peak.is_finite() {
        return peak;
    }
    peak + Accumulator::sum(values.iter().map(|x| (x - peak).exp()).chain([-1.0])).ln_1p()
}

/// ln(e^`a` − e^`b`).
pub fn difference(a: f64, b: f64) -> f64 {
    if b == f64::NEG_INFINITY { a } else { a + (-(b - a).exp_m1()).ln() }
}

/// An algebra that convolves big floats by the direct method.
struct Slow(BigFloats, Job);

impl Algebra for Slow {
    type Ring = BigFloats;

    fn ring(&self) -> BigFloats {
        self.0
    }
    fn job(&self) -> &Job {
        &self.1
    }
    fn convolve(&mut self, f: &[BigFloat], g: &[BigFloat], h: &mut [BigFloat]) -> Result<()> {
        engine::direct::convolve(self.0, &self.1, f, g, h)
    }
}

fn in_big_floats(
    settings: &Settings,
    ring: BigFloats,
    operation: Operation,
    operands: &[&[f64]],
) -> Result<Buffer<f64>> {
    let n = operation.elements(operands)?;
    let workload = series::workload(operation, n);
    let digits = u128::from(ring.0) / 4 + 192;
    let need = Need::NOTHING.plus(
        workload.outputs.max(1 << n) as u128 * (3 * (digits + size_of::<BigFloat>() as u128) + 16),
    );
    let mut job = sizing::job(settings, workload, 1, need)?;
    let logarithms = Logarithms::new(ring);
    job.budget.check(need.shared)?;
    job.budget = job.budget.with_digits(digits);
    let lifted =
        operands.iter().map(|values| map(&job, values, ring.zero(), |&x| logarithms.exp(x)));
    let lifted = lifted.collect::<Result<Vec<_>>>()?;
    let values = nonnegative::evaluate(
        &mut Slow(ring, job.clone()),
        operation,
        [&lifted[0], &lifted[lifted.len() - 1]],
    )?;
    let logs = map(&job, &values, 0.0, |x| logarithms.ln(x))?;
    // A sum of logarithms can leave the range of `f64` at either end.
    match (0..logs.len()).find(|&i| logs[i].is_infinite() && values[i].mantissa.bits() > 0) {
        Some(index) => Err(Error::Overflow { index, target: "f64" }),
        None => Ok(logs),
    }
}

/// Applies `of` to each value, on the job's threads.
fn map<T: Sync, O: Clone + Send>(
    job: &Job,
    values: &[T],
    blank: O,
    of: impl Fn(&T) -> O + Sync,
) -> Result<Buffer<O>> {
    let mut images = job.budget.filled(values.len(), blank)?;
    job.for_chunks(&mut images, |start, images| {
        for (image, x) in images.iter_mut().zip(&values[start..]) {
            *image = of(x);
        }
        job.advance(0.0)
    })?;
    Ok(images)
}
