//! Bounds on a quotient, a logarithm or an exponential from how nearly it solves its equation.
//!
//! With D for the product by |S|, those are h * g = f, Dh * f = Df, and h * Df = Dh. Each is linear in
//! h, so the error solves the same equation with the residual on the right.

use super::attempt::Attempt;
use super::certify::{LARGEST, error_bounds};
use super::transforms::{FLOOR, proved_engine};
use crate::arith::ranks::{ByRank, maxima_by_rank, rank};
use crate::arith::rings::ring::{Commutative, Ring};
use crate::backend::float::number::{MachineFloat, U};
use crate::error::Result;
use crate::operation::Operation;
use crate::runtime::{Buffer, Settings};
use crate::series;

#[derive(Clone, Copy)]
pub enum Equation<'a, P> {
    /// With the dividend, unless it is 1.
    Quotient(Option<&'a [P]>),
    Log,
    Exp,
}

/// `h` is the bare result, and `g` the divisor or the one operand.
pub fn certify<P: MachineFloat>(
    settings: &Settings,
    tolerance: f64,
    equation: Equation<P>,
    g: &[P],
    h: Buffer<P>,
) -> Result<Option<Attempt<P>>> {
    let n = rank(g.len() - 1);
    let budget = settings.budget();
    let times_rank = |set: usize, x: P| x.map(|part| part * rank(set) as f64);
    let copy = |values: &[P], by_rank: bool| {
        budget.collect(
            values.iter().enumerate().map(|(set, &x)| if by_rank { times_rank(set, x) } else { x }),
        )
    };
    let is_log = matches!(equation, Equation::Log);
    let is_exp = matches!(equation, Equation::Exp);
    let mut unknown = copy(&h, is_log)?;
    let mut kernel = copy(g, is_exp)?;
    // The terms with the empty set are often the largest, and round far less outside the transform.
    let constants = [&mut unknown[0], &mut kernel[0]].map(|x| std::mem::replace(x, P::RING.zero()));
    let mut engine = proved_engine::<P>(settings, Operation::Convolve, n)?;
    let Some(rounding) = error_bounds(&mut engine, [&unknown, &kernel])? else { return Ok(None) };

    let maxima =
        |values: &[P]| maxima_by_rank(settings.simd_or_best(), values, |x| x.sum_of_parts());
    let a = maxima(&unknown);
    let b = maxima(&kernel);
    let size = |k: usize| {
        if k == 0 { h[0].sum_of_parts() } else { a[k] / if is_log { k as f64 } else { 1.0 } }
    };
    let pivot = |k: usize| if is_exp { k.max(1) as f64 } else { g[0].largest_part() };
    let errors = |residuals: ByRank| -> ByRank {
        let errors = solve(residuals, &b, pivot, n);
        // What solves the equation of a logarithm is Dh, rounded.
        std::array::from_fn(|k| {
            if is_log { errors[k] / k.max(1) as f64 + 2.0 * U * size(k) } else { errors[k] }
        })
    };
    // Eight roundings cover the terms with the empty set and their sum, and the factor 1.5 that of Df.
    let [c, d] = constants.map(P::sum_of_parts);
    if c.max(d) >= LARGEST {
        return Ok(None);
    }
    let least: ByRank = std::array::from_fn(|k| {
        1.5 * rounding[k] + 8.0 * U * if k == 0 { c * d } else { c * b[k] + d * a[k] } + FLOOR
    });
    // The last entry is as costly to mend as all, so unless it can pass, the convolution is saved.
    if errors(least)[n] >= tolerance * h[h.len() - 1].largest_part() {
        return Ok(None);
    }

    let mut residuals = series::evaluate(&mut engine, Operation::Convolve, [&unknown, &kernel])?;
    residuals[0] = P::RING.mul(&constants[0], &constants[1]);
    let products = maxima(&residuals);
    for (set, residual) in residuals.iter_mut().enumerate() {
        let target = match equation {
            Equation::Quotient(Some(f)) => f[set],
            Equation::Quotient(None) => P::RING.integer((set == 0).into()),
            Equation::Log => times_rank(set, g[set]),
            Equation::Exp => times_rank(set, h[set]),
        };
        *residual = P::RING
            .add(*residual, P::RING.dot(constants.iter().zip([&kernel[set], &unknown[set]])))
            - target;
    }
    let found = maxima(&residuals);
    drop((residuals, unknown, kernel));
    let bounds =
        errors(std::array::from_fn(|k| 1.01 * found[k] + 4.0 * U * products[k] + least[k]));
    let mut attempt = Attempt::within(&engine.job, h, &bounds, tolerance)?;
    attempt.settled[0] |= is_log || is_exp;
    Ok(Some(attempt))
}

/// Bounds by rank on the e with |`pivot`·e + e * kernel| ≤ `residuals`, where the kernel has these
/// `maxima` and its empty set is left out.
fn solve(residuals: ByRank, maxima: &ByRank, pivot: impl Fn(usize) -> f64, n: usize) -> ByRank {
    let mut errors: ByRank = [0.0; _];
    for k in 0..=n {
        let mut sum = residuals[k];
        let mut binomial = 1.0;
        for i in 1..=k {
            binomial = binomial * (k - i + 1) as f64 / i as f64;
            sum += binomial * maxima[i] * errors[k - i];
        }
        errors[k] = 1.01 * sum / pivot(k) + FLOOR;
    }
    errors
}
