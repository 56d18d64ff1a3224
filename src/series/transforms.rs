//! The plain zeta, Möbius and Walsh transforms, by Yates's algorithm in O(2^n n), and the products
//! that they turn into pointwise products.

use crate::arith::ranks::rank;
use crate::arith::rings::ring::{Commutative, Ring};
use crate::error::{Error, Result};
use crate::operation::PlainTransform;
use crate::runtime::{Buffer, Job};

/// The number of values in one task. The low elements of a task are transformed while it is in
/// cache.
const PIECE: usize = 1 << 14;

/// The cost of a transform, in the unit of [`work`](crate::runtime::work).
pub fn work(n: usize) -> f64 {
    4.0 * n as f64 * (n as f64).exp2()
}

/// One of the five transforms.
pub fn transform<R: Ring>(
    ring: R,
    job: &Job,
    which: PlainTransform,
    mut values: Buffer<R::Element>,
) -> Result<Buffer<R::Element>> {
    let h = &mut values[..];
    match which {
        PlainTransform::Zeta => {
            butterflies(job, h, move |a, b| *b = ring.add(b.clone(), a.clone()))
        }
        PlainTransform::Mobius => {
            butterflies(job, h, move |a, b| *b = ring.sub(b.clone(), a.clone()))
        }
        PlainTransform::SupersetZeta => {
            butterflies(job, h, move |a, b| *a = ring.add(a.clone(), b.clone()))
        }
        PlainTransform::SupersetMobius => {
            butterflies(job, h, move |a, b| *a = ring.sub(a.clone(), b.clone()))
        }
        PlainTransform::Walsh => butterflies(job, h, move |a, b| {
            (*a, *b) = (ring.add(a.clone(), b.clone()), ring.sub(a.clone(), b.clone()))
        }),
    }?;
    Ok(values)
}

/// The product that is pointwise after the transform `forward`: cover, intersect or xor. For xor,
/// the ring must be able to divide by 2.
pub fn product<R: Commutative>(
    ring: R,
    job: &Job,
    forward: PlainTransform,
    f: Buffer<R::Element>,
    g: Buffer<R::Element>,
) -> Result<Buffer<R::Element>> {
    let inverse = forward.inverse();
    let mut f = transform(ring, job, forward, f)?;
    let g = transform(ring, job, forward, g)?;
    job.for_chunks(&mut f, |start, f| {
        job.simd.vectorize(
            #[inline(always)]
            || {
                for (f, g) in f.iter_mut().zip(&g[start..]) {
                    *f = ring.mul(f, g);
                }
            },
        );
        Ok(())
    })?;
    let mut h = transform(ring, job, inverse, f)?;
    if inverse == PlainTransform::Walsh {
        let even = || Error::InvalidArgument("the xor product needs to divide by 2".into());
        job.for_chunks(&mut h, |_, h| ring.shift_down(h, rank(g.len() - 1)).ok_or_else(even))?;
    }
    Ok(h)
}

/// Applies `butterfly` to the values at S and at S ∪ {x}, for each element x in turn.
fn butterflies<T: Send>(
    job: &Job,
    values: &mut [T],
    butterfly: impl Fn(&mut T, &mut T) + Copy + Sync,
) -> Result<()> {
    let stage = |low: &mut [T], high: &mut [T]| {
        job.simd.vectorize(
            #[inline(always)]
            move || low.iter_mut().zip(high).for_each(|(a, b)| butterfly(a, b)),
        );
    };
    job.for_each(values.chunks_mut(PIECE), |piece| {
        let n = rank(piece.len() - 1);
        job.simd.vectorize(
            #[inline(always)]
            move || {
                for half in (0..n).map(|i| 1 << i) {
                    for (low, high) in
                        piece.chunks_exact_mut(2 * half).map(|pair| pair.split_at_mut(half))
                    {
                        for (a, b) in low.iter_mut().zip(high) {
                            butterfly(a, b);
                        }
                    }
                }
            },
        );
        job.advance(work(n))
    })?;
    for half in (rank(PIECE - 1)..rank(values.len() - 1)).map(|i| 1 << i) {
        let pairs = values.chunks_exact_mut(2 * half).map(|pair| pair.split_at_mut(half));
        job.for_each(
            pairs.flat_map(|(low, high)| low.chunks_mut(PIECE).zip(high.chunks_mut(PIECE))),
            |(low, high)| {
                stage(low, high);
                job.advance(PIECE as f64 * work(1))
            },
        )?;
    }
    Ok(())
}
