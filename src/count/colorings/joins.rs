//! The chromatic polynomial of a complete join, in which every vertex of one part is adjacent to
//! every vertex of the others.
//!
//! A color class lies within one part. So the numbers of partitions into k independent sets, which
//! are the coefficients in the basis of falling factorials, multiply as polynomials.

use num_bigint::BigInt;

use crate::count::domain::Domain;
use crate::count::polynomial::{self, Polynomial};
use crate::error::Result;

/// The most vertices of a join that is split. Changing the basis takes their square in steps.
pub const MOST_VERTICES: usize = 2048;

/// The numbers of partitions into 0, 1, … `most` independent sets, from the chromatic polynomial.
pub fn color_classes(domain: &Domain, chromatic: &[BigInt], most: usize) -> Result<Polynomial> {
    let n = chromatic.len();
    let wanted = n.min(most.saturating_add(1));
    let mut classes = polynomial::zeros(domain, n, n as f64 * (n as f64).log2())?;
    classes.clone_from_slice(chromatic);
    // Dividing by x, x − 1, x − 2, … leaves one coefficient as each remainder.
    for (k, step) in (0..wanted).zip(domain.job(0.0)?.steps(wanted)) {
        step?;
        for i in (k + 1..n).rev() {
            classes[i - 1] = domain.reduce(&classes[i - 1] + &classes[i] * k);
        }
    }
    classes.truncate(wanted);
    Ok(classes)
}

/// P(x) / x = Σ `classes[k]` · (x − 1)(x − 2)…(x − k), by Horner's rule. `classes[k]` counts the
/// partitions into k + 1 independent sets.
pub fn from_color_classes(domain: &Domain, classes: &[BigInt]) -> Result<Polynomial> {
    let n = classes.len();
    let mut coefficients = polynomial::zeros(domain, n, n as f64 * (n as f64).log2().max(6.0))?;
    coefficients.clear();
    for ((k, classes), step) in classes.iter().enumerate().rev().zip(domain.job(0.0)?.steps(n)) {
        step?;
        coefficients.insert(0, classes.clone());
        for i in 1..coefficients.len() {
            coefficients[i - 1] = domain.reduce(&coefficients[i - 1] - &coefficients[i] * (k + 1));
        }
    }
    Ok(coefficients)
}
