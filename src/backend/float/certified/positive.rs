//! `exp`, `pow`, `compose`, `project` and the recurrences, of nonnegative numbers.
//!
//! Each is a chain of convolutions. Nothing cancels, so their relative errors simply add up, and it
//! suffices to run each convolution within a share of the tolerance.

use super::attempt::Attempt;
use super::convolution::Checked;
use super::definition::{Summed, error_bound};
use crate::arith::floats::extended::{Extended, power_of_two};
use crate::arith::ranks::rank;
use crate::arith::rings::ring::Native;
use crate::backend::float::rational::rounding::{clamped, power};
use crate::backend::sizing;
use crate::backend::sizing::Need;
use crate::error::Result;
use crate::operation::Operation;
use crate::runtime::{Buffer, Job, SharedSettings, Tally, array_bytes};
use crate::series;
use crate::series::{Algebra, partitions, powers, recurrences};
use crate::tolerance::{LOOSEST, Tolerance, U};

/// The tolerance that each convolution gets, for a result within `tolerance` on `n` elements, with
/// a polynomial of this many `terms`. `None` if it is too small for floats.
///
/// An entry depends on a chain of at most n + 1 convolutions, which share half of the tolerance.
/// The other half covers the products of their errors, and all other roundings.
pub fn share_of(tolerance: f64, n: usize, terms: usize) -> Option<f64> {
    let tolerance = tolerance.min(LOOSEST);
    let roundings = (n * n + 40 * n + 8) as f64 + 4.0 * terms as f64;
    Some(tolerance / (2 * n + 2) as f64)
        .filter(|&share| share >= least_convolution_error(n) && tolerance > 4.0 * roundings * U)
}

/// The smallest tolerance that floats can certify for a convolution on `n` elements.
pub fn least_convolution_error(n: usize) -> f64 {
    (8.0 * error_bound(n)).next_up()
}

/// The subset convolution of nonnegative `f` and `g`, with each entry within the relative `error`.
pub fn convolve_nonnegative(
    settings: &SharedSettings,
    error: f64,
    f: &[Extended],
    g: &[Extended],
) -> Result<Buffer<Extended>> {
    let mut algebra =
        checked::<Extended>(settings, error, Operation::Convolve, rank(f.len() - 1), 0.0)?;
    let mut h = algebra.blank(f.len())?;
    algebra.convolve(f, g, &mut h)?;
    Ok(h)
}

/// An operation on f that is a chain of convolutions.
#[derive(Clone, Copy)]
pub enum Chain<'a> {
    Exp,
    Pow(u64),
    /// Holds the polynomial.
    Compose(&'a [f64]),
    /// Holds the weights and the number of terms.
    Project(&'a [f64], usize),
}

impl<'a> Chain<'a> {
    fn operation(self) -> Operation {
        match self {
            Self::Exp => Operation::Exp,
            Self::Pow(exponent) => Operation::Pow(exponent),
            Self::Compose(_) => Operation::Compose,
            Self::Project(_, terms) => Operation::Project(terms),
        }
    }

    /// The second operand, if any, and the number of terms of the polynomial.
    fn rest(self) -> (&'a [f64], usize) {
        match self {
            Self::Exp | Self::Pow(_) => (&[], 0),

            Self::Compose(polynomial) => (polynomial, polynomial.len()),
            Self::Project(weights, terms) => (weights, terms),
        }
    }

    /// The weight of a partition into j blocks, for a power or a composition where f(∅) is `c`.
    fn weights(self, job: &Job, c: f64, n: usize) -> Result<Vec<Extended>> {
        match self {
            // Repeated squaring in floats would multiply the error by the exponent, so the power is
            // taken on big integers.
            Self::Pow(exponent) => {
                let (weights, rest) =
                    powers::derivatives_of_power(Native::RING, exponent, &Extended::from(c), n);
                let (odd, twos) = Extended::from(c).to_dyadic();
                let ([factor, _], shift) = power(&[odd.into(), 0.into()], rest, 128);
                let factor = Extended::from_big(
                    &factor,
                    clamped(shift + i128::from(twos) * i128::from(rest)),
                    i64::MIN,
                );
                Ok(weights.into_iter().map(|weight| weight * factor).collect())
            }
            Self::Compose(polynomial) => powers::derivatives(
                Native::RING,
                job,
                polynomial.iter().rev().map(|&x| x.into()),
                &c.into(),
                n,
            ),
            Self::Exp | Self::Project(..) => Ok(Vec::new()),
        }
    }
}

/// Runs the chain on `f`. `None` if an operand is negative, or the tolerance is too small.
pub fn attempt(
    settings: &SharedSettings,
    tolerance: f64,
    chain: Chain,
    f: &[f64],
) -> Result<Option<Attempt<f64>>> {
    let n = rank(f.len() - 1);
    let (other, terms) = chain.rest();
    let job = Job::new(settings, 1.0, 0)?;
    let Some(share) = share_of(tolerance, n, terms).filter(|_| f[0] >= 0.0) else {
        return Ok(None);
    };
    let Some(blocks) = exponent_range(&job, &f[1..]) else { return Ok(None) };
    let Some(others) = exponent_range(&job, other) else { return Ok(None) };
    let weights = chain.weights(&job, f[0], n)?;
    // A bound on the exponent of any value. A term is a weight times at most n blocks, and there
    // are fewer than 2^(7n) terms.
    let reach = weights.iter().map(|weight| weight.exponent.abs()).fold(others, i64::max)
        + n as i64 * (blocks + 7);
    let (mut values, tally) = if reach < 1000 {
        let weights = Vec::from_iter(weights.iter().map(|weight| weight.to_f64(0)));
        let (values, tally) = run::<f64>(settings, share, chain, [f, other], &weights, 0.0)?;
        if !matches!(chain, Chain::Project(..)) {
            return Ok(Some(Attempt { tally: Some(tally), ..Attempt::sure(values) }));
        }
        (job.budget.collect(values.iter().map(|&x| x.into()))?, tally)
    } else {
        let lift = |values: &[f64]| job.budget.collect(values.iter().map(|&x| Extended::from(x)));
        // The extra half array is for the conversion of the result to `f64`.
        run(settings, share, chain, [&lift(f)?, &lift(other)?], &weights, 0.5)?
    };
    if let Chain::Project(_, terms) = chain {
        values = powers::from_moments(Native::RING, &job, &values, &f[0].into(), terms)?;
    }
    narrowed(&job, &values, tolerance, tally).map(Some)
}

/// Runs a recurrence. `None` if an operand is negative, or the tolerance is too small.
pub fn recurrence(
    settings: &SharedSettings,
    tolerance: f64,
    operation: Operation,
    [f, weights]: [&[f64]; 2],
) -> Result<Option<Attempt<f64>>> {
    /// A product of three numbers within 2^±`RANGE` neither underflows nor overflows.
    const RANGE: i64 = 300;
    let len = weights.len();
    let n = rank(len - 1);
    let job = Job::new(settings, 1.0, 0)?;
    let ranges = [f, weights].map(|values| exponent_range(&job, &values[1..]));
    let (Some(share), [Some(f_range), Some(weights_range)]) = (share_of(tolerance, n, 0), ranges)
    else {
        return Ok(None);
    };
    if f_range.max(weights_range) <= RANGE {
        let mut algebra = checked::<f64>(settings, share, operation, n, 0.0)?;
        let mut is_in_range = true;
        let values = recurrences::evaluate(&mut algebra, operation, f, len, |set, sum| {
            let value = sum * weights[set];
            is_in_range &=
                value == 0.0 || (power_of_two(-RANGE)..power_of_two(RANGE)).contains(&value);
            if is_in_range { value } else { 0.0 }
        })?;
        if is_in_range {
            return Ok(Some(Attempt { tally: Some(algebra.tally), ..Attempt::sure(values) }));
        }
    }
    let f = job.budget.collect(f.iter().map(|&x| Extended::from(x)))?;
    // The extra half array is for the conversion of the result to `f64`.
    let mut algebra = checked::<Extended>(settings, share, operation, n, 0.5)?;
    let weighted = |set: usize, sum| sum * Extended::from(weights[set]);
    let values = recurrences::evaluate(&mut algebra, operation, &f, len, weighted)?;
    narrowed(&job, &values, tolerance, algebra.tally).map(Some)
}

/// Converts `values` to `f64`, and leaves open those that are too near the ends of its range.
fn narrowed(job: &Job, values: &[Extended], tolerance: f64, tally: Tally) -> Result<Attempt<f64>> {
    Ok(Attempt {
        values: job.budget.collect(values.iter().map(|x| x.to_f64(0)))?,
        settled: job.budget.collect(values.iter().map(|x| !is_doubtful(x, tolerance)))?,
        tally: Some(tally),
    })
}

/// An algebra for `operation` on `n` elements whose convolutions are within `share`. It leaves room
/// for this many more `arrays`.
pub fn checked<N: Summed>(
    settings: &SharedSettings,
    share: f64,
    operation: Operation,
    n: usize,
    arrays: f64,
) -> Result<Checked<N>> {
    let workload = series::workload(operation, n);
    let need = Need::of(workload, size_of::<N>()).plus(array_bytes(arrays, n, size_of::<N>()));
    let job = sizing::job(settings, workload, 1, need)?;
    Checked::new(&job, Some(settings), Tolerance::relative(share), workload.elements, need)
}

/// The largest magnitude of an exponent among the nonzero values. `None` if a value is negative.
fn exponent_range(job: &Job, values: &[f64]) -> Option<i64> {
    // Nonnegative floats are ordered like their bits. A zero of either sign is treated as 1.
    let widen = |(least, most): (i64, i64), x: &f64| {
        let bits = if *x == 0.0 { 1f64.to_bits() } else { x.to_bits() } as i64;
        (least.min(bits), most.max(bits))
    };
    let (least, most) = job.simd.vectorize(
        #[cfg_attr(optimized, inline(always))]
        || values.iter().chain(&[0.0]).fold((i64::MAX, 0), widen),
    );
    (least >= 0).then(|| (1023 - (least >> 52)).max((most >> 52) - 1022))
}

/// Runs the chain, and leaves room for this many more `arrays`. For a projection it returns the
/// moments.
fn run<N: Summed>(
    settings: &SharedSettings,
    share: f64,
    chain: Chain,
    [f, other]: [&[N]; 2],
    weights: &[N],
    arrays: f64,
) -> Result<(Buffer<N>, Tally)> {
    let mut algebra = checked::<N>(settings, share, chain.operation(), rank(f.len() - 1), arrays)?;
    let values = match chain {
        Chain::Exp => partitions::exp(&mut algebra, f),
        Chain::Pow(_) | Chain::Compose(_) => partitions::weighted(&mut algebra, weights, f),
        Chain::Project(..) => {
            let reversed = algebra.budget().collect(other.iter().rev().copied())?;
            partitions::moments(&mut algebra, f, &reversed)
        }
    };
    Ok((values?, algebra.tally))
}

/// Whether a relative error of `tolerance` in `x` could exceed the last place of a subnormal, or
/// could decide whether it overflows.
fn is_doubtful(x: &Extended, tolerance: f64) -> bool {
    let tolerance = tolerance.min(LOOSEST);
    let in_last_places = x.to_f64(1074);
    let in_limits = x.to_f64(-1024);
    (0.25 / tolerance..power_of_two(53)).contains(&in_last_places)
        || (in_limits - 1.0).abs() <= 2.0 * tolerance
}
