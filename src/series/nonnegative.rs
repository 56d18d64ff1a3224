//! The operations that need no subtraction, computed without any.
//!
//! On nonnegative floats nothing then cancels, and relative errors simply add up. The cover,
//! intersection and xor products are defined by sums, but their fast transforms subtract. Here they
//! are recursions on the top element instead, in 3^n steps, or 4^n for xor.

use super::{Algebra, Value};
use crate::arith::ranks::rank;
use crate::arith::rings::ring::Ring;
use crate::error::Result;
use crate::operation::Operation;
use crate::runtime::{Buffer, Job};

/// Progress is reported for each product of this many values.
const RUN: usize = 64;

/// As [`super::evaluate`], for an operation that [only adds](Operation::only_adds).
pub fn evaluate<A: Algebra>(
    algebra: &mut A,
    operation: Operation,
    [f, g]: [&[Value<A>]; 2],
) -> Result<Buffer<Value<A>>> {
    let branches = match operation {
        Operation::Cover | Operation::Intersect => 3f64,
        Operation::Xor => 4.0,
        _ => return super::evaluate(algebra, operation, [f, g]),
    };
    let runs = branches.powi(rank((f.len() - 1) / RUN) as i32);
    let product = Recursion { ring: algebra.ring(), job: algebra.job().with_work(runs), operation };
    let mut h = algebra.blank(f.len())?;
    product.multiply(f, g, &mut h, &mut algebra.blank(2 * f.len())?)?;
    Ok(h)
}

struct Recursion<R> {
    ring: R,
    job: Job,
    operation: Operation,
}

impl<R: Ring> Recursion<R> {
    /// `scratch` has twice as many values as `h`.
    fn multiply(
        &self,
        f: &[R::Element],
        g: &[R::Element],
        h: &mut [R::Element],
        scratch: &mut [R::Element],
    ) -> Result<()> {
        let len = h.len();
        if len == 1 {
            h[0] = self.ring.mul(&f[0], &g[0]);
            return Ok(());
        }
        let (mut f0, mut f1) = f.split_at(len / 2);
        let (mut g0, mut g1) = g.split_at(len / 2);
        let (mut h0, mut h1) = h.split_at_mut(len / 2);
        // An intersection is the complement of the union of the complements.
        if self.operation == Operation::Intersect {
            std::mem::swap(&mut f0, &mut f1);
            std::mem::swap(&mut g0, &mut g1);
            std::mem::swap(&mut h0, &mut h1);
        }
        let (term, scratch) = scratch.split_at_mut(len / 2);
        let (either, scratch) = scratch.split_at_mut(len / 2);

        self.multiply(f0, g0, h0, scratch)?;
        self.multiply(f0, g1, h1, scratch)?;
        if self.operation == Operation::Xor {
            self.multiply(f1, g1, term, scratch)?;
            self.add(h0, term);
            self.multiply(f1, g0, term, scratch)?;
        } else {
            // If f's set has the top element, the union has it whether or not g's set does.
            either.clone_from_slice(g0);
            self.add(either, g1);
            self.multiply(f1, either, term, scratch)?;
        }
        self.add(h1, term);
        if len == RUN { self.job.advance(1.0) } else { Ok(()) }
    }

    fn add(&self, sums: &mut [R::Element], terms: &[R::Element]) {
        for (sum, term) in sums.iter_mut().zip(terms) {
            *sum = self.ring.add(sum.clone(), term.clone());
        }
    }
}
