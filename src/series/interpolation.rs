//! Polynomial interpolation by Newton's divided differences, in quadratic time.

use crate::arith::rings::ring::Commutative;
use crate::error::Result;
use crate::runtime::Job;

/// Replaces the values of a polynomial at 0, 1, 2, … by its coefficients. `inverses[k]` must be
/// 1/k.
pub fn interpolate<R: Commutative>(
    ring: R,
    job: &Job,
    values: &mut [R::Element],
    inverses: &[R::Element],
) -> Result<()> {
    for k in job.steps(values.len()).skip(1) {
        let k = k?;
        for j in (k..values.len()).rev() {
            values[j] = ring.mul(&ring.sub(values[j].clone(), values[j - 1].clone()), &inverses[k]);
        }
    }
    from_newton_basis(ring, job, values, |k| k as u64)
}

/// From the coefficients of 1, (z − r₀), (z − r₀)(z − r₁), … to those of 1, z, z², ….
pub fn from_newton_basis<R: Commutative>(
    ring: R,
    job: &Job,
    coefficients: &mut [R::Element],
    root: impl Fn(usize) -> u64,
) -> Result<()> {
    for step in job.steps(coefficients.len()) {
        let k = coefficients.len() - 1 - step?;
        let root = ring.integer(root(k));
        for j in k + 1..coefficients.len() {
            coefficients[j - 1] =
                ring.sub(coefficients[j - 1].clone(), ring.mul(&root, &coefficients[j]));
        }
    }
    Ok(())
}
