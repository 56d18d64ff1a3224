//! Bounds the error of a quotient, a logarithm or an exponential by its residual.
//!
//! Let D multiply the value at S by |S|. The three results solve h * g = f, Dh * f = Df, and h * Df
//! = Dh. Each equation is linear in h, so the error solves the same equation with the residual on
//! the right. Solving it for the largest magnitude at each rank gives the bound.

use super::attempt::Attempt;
use super::certify::{LARGEST, error_bounds};
use super::transforms::{FLOOR, proved_engine};
use crate::arith::ranks::{ByRank, maxima_by_rank, rank};
use crate::arith::rings::ring::{Commutative, Ring};
use crate::backend::float::number::MachineFloat;
use crate::error::Result;
use crate::operation::Operation;
use crate::runtime::{Buffer, SharedSettings};
use crate::series;
use crate::tolerance::{Tolerance, U};

#[derive(Clone, Copy)]
pub enum Equation<'a, P> {
    /// Holds the dividend, or `None` for an inverse.
    Quotient(Option<&'a [P]>),
    Log,
    Exp,
}

/// Certifies `h`, the result of the bare transform. `g` is the divisor, or the only operand. `None`
/// if the last entry has no chance to pass.
pub fn certify<P: MachineFloat>(
    settings: &SharedSettings,
    tolerance: Tolerance,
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
    // The terms with the empty set are often the largest. They are added outside the transform,
    // where they round far less.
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
        // For a logarithm the unknown is Dh, rounded, so its error is divided by the rank.
        std::array::from_fn(|k| {
            if is_log { errors[k] / k.max(1) as f64 + 2.0 * U * size(k) } else { errors[k] }
        })
    };
    // Eight roundings cover the terms with the empty set and their sum. The factor 1.5 covers the
    // rounding of Df.
    let [c, d] = constants.map(P::sum_of_parts);
    if c.max(d) >= LARGEST {
        return Ok(None);
    }
    let least: ByRank = std::array::from_fn(|k| {
        1.5 * rounding[k] + 8.0 * U * if k == 0 { c * d } else { c * b[k] + d * a[k] } + FLOOR
    });
    // Recomputing the last entry exactly costs as much as recomputing all. So if it fails even with
    // a residual of 0, the convolution for the residual is skipped.
    if h[h.len() - 1].largest_part() <= tolerance.threshold(errors(least)[n]) {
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

/// Bounds, at each rank, on any e with |`pivot`·e + e * kernel| ≤ `residuals`. The kernel has these
/// `maxima`, and is 0 at the empty set.
pub fn solve(residuals: ByRank, maxima: &ByRank, pivot: impl Fn(usize) -> f64, n: usize) -> ByRank {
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
