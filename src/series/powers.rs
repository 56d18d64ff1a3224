//! Reduces polynomials in a set function f to sums over partitions.
//!
//! Taylor's formula at c = f(∅) gives P(f) = Σ P⁽ʲ⁾(c) · (f − c)^j / j!, and (f − c)^j / j! is the
//! sum over the partitions into j blocks. Only j ≤ n contributes, so the degree of P does not
//! affect the number of convolutions.

use crate::arith::rings::ring::Commutative;
use crate::error::Result;
use crate::runtime::{Buffer, Job};

/// Turns the derivatives at `c` of some Q(x) into those of x·Q(x).
fn times_x<R: Commutative>(ring: R, derivatives: &mut [R::Element], c: &R::Element) {
    for j in (0..derivatives.len()).rev() {
        let lower = if j == 0 {
            ring.zero()
        } else {
            ring.mul(&ring.integer(j as u64), &derivatives[j - 1])
        };
        derivatives[j] = ring.add(ring.mul(&derivatives[j], c), lower);
    }
}

/// The derivatives 0 to `n` at `c` of the polynomial with these coefficients.
pub fn derivatives<R: Commutative>(
    ring: R,
    job: &Job,
    from_the_top: impl ExactSizeIterator<Item = R::Element>,
    c: &R::Element,
    n: usize,
) -> Result<Vec<R::Element>> {
    let mut derivatives = vec![ring.zero(); n + 1];
    for (step, coefficient) in job.steps(from_the_top.len()).zip(from_the_top) {
        step?;
        times_x(ring, &mut derivatives, c);
        derivatives[0] = ring.add(derivatives[0].clone(), coefficient);
    }
    Ok(derivatives)
}

/// The derivatives of order 0 to `n` of x^`exponent` at `c`, with their common factor c^e left out.
/// Also returns e.
pub fn derivatives_of_power<R: Commutative>(
    ring: R,
    exponent: u64,
    c: &R::Element,
    n: usize,
) -> (Vec<R::Element>, u64) {
    let mut derivatives = vec![ring.zero(); n + 1];
    let mut falling = ring.one();
    let last = exponent.min(n as u64);
    for j in 0..=last {
        derivatives[j as usize] = ring.mul(&falling, &ring.pow(c, last - j));
        falling = ring.mul(&falling, &ring.integer(exponent - j));
    }
    (derivatives, exponent - last)
}

/// The projections of f^0 to f^(`terms` − 1), from the moments of the partitions.
pub fn from_moments<R: Commutative>(
    ring: R,
    job: &Job,
    moments: &[R::Element],
    c: &R::Element,
    terms: usize,
) -> Result<Buffer<R::Element>> {
    let mut derivatives = vec![ring.zero(); moments.len()];
    derivatives[0] = ring.one();
    job.budget.try_collect(job.steps(terms).map(|step| {
        let projection = ring.dot(derivatives.iter().zip(moments));
        times_x(ring, &mut derivatives, c);
        step.map(|_| projection)
    }))
}
