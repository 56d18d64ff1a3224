//! Convolution and exp on the natural logarithms of nonnegative numbers.
//!
//! The logarithms are turned into floats with a 64-bit exponent, which cannot underflow, and the
//! result is turned back. Where that is not accurate enough, the definition runs on big floats.

use std::f64::consts::{LN_2, LOG2_E};

use super::certified::positive;
use super::certified::positive::Chain;
use crate::arith::floats::accumulator::Accumulator;
use crate::arith::floats::big_float::{BigFloat, BigFloats, Logarithms};
use crate::arith::floats::extended::{Extended, power_of_two};
use crate::arith::rings::ring::Ring;
use crate::backend::sizing;
use crate::backend::sizing::Need;
use crate::error::{Error, Result};
use crate::operation::Operation;
use crate::runtime::{Buffer, Job, Settings, SharedSettings, Tally};
use crate::series::Algebra;
use crate::{engine, series};

/// The rounding error of the constant `LN_2`: ln 2 − `LN_2`.
const LN_2_LOW: f64 = 2.319_046_813_846_299_6e-17;

/// Checks the operands, and returns their number of elements.
pub fn check(operation: Operation, operands: &[&[f64]]) -> Result<usize> {
    if !matches!(operation, Operation::Convolve | Operation::Exp) {
        return Err(Error::InvalidArgument("only convolve and exp take logarithms".into()));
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
    let is_moderate = |x: &f64| x.abs() < power_of_two(44) || x.is_infinite();
    // Half of the tolerance is left to the final rounding, and |ln(1 ± τ)| is below 2τ.
    if let Some(share) = positive::share_of(tolerance / 4.0, n, 0)
        && operands.iter().all(|values| values.iter().all(is_moderate))
    {
        let chain = operands.get(1).map_or(Chain::Exp, |g| Chain::Convolve(g));
        let (values, tally) =
            positive::in_extended_range(settings, share, chain, operands[0], &[], exp)?;
        settings.report(&tally);
        return settings.budget().collect(values.iter().map(|&x| ln(x)));
    }
    // 192 bits leave an absolute error below 2^−110. A logarithm near 0 has a smaller last place
    // than that, and needs more.
    let mut logs = in_big_floats(settings, BigFloats(192), operation, operands)?;
    if tolerance < power_of_two(-100)
        && logs
            .iter()
            .skip(usize::from(operation == Operation::Exp))
            .any(|x| x.abs() < power_of_two(-50))
    {
        logs = in_big_floats(settings, BigFloats(1200), operation, operands)?;
    }
    settings.report(&Tally { definition: logs.len() as u64, ..Tally::default() });
    Ok(logs)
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

/// e^`x` for |x| < 2^44 or −∞. It is within 4 roundings if the platform's `exp` is within one unit
/// in the last place.
fn exp(x: f64) -> Extended {
    if x.is_infinite() {
        return Extended::ZERO;
    }
    let twos = (x * LOG2_E).round();
    Extended::new((twos.mul_add(-LN_2, x) - twos * LN_2_LOW).exp(), twos as i64)
}

/// ln `x`, with the absolute error of two roundings of a number below 1, and one final rounding.
fn ln(x: Extended) -> f64 {
    let twos = x.exponent as f64;
    twos.mul_add(LN_2, x.mantissa.ln() + twos * LN_2_LOW)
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
    let workload = series::workload(operation, operation.elements(operands)?);
    let digits = u128::from(ring.0) / 4 + 192;
    let need = Need::NOTHING
        .plus(workload.outputs as u128 * (3 * (digits + size_of::<BigFloat>() as u128) + 16));
    let mut job = sizing::job(settings, workload, 1, need)?;
    let logarithms = Logarithms::new(ring);
    job.budget.check(need.shared)?;
    job.budget = job.budget.with_digits(digits);
    let lifted =
        operands.iter().map(|values| map(&job, values, ring.zero(), |&x| logarithms.exp(x)));
    let lifted = lifted.collect::<Result<Vec<_>>>()?;
    let values = series::evaluate(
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
