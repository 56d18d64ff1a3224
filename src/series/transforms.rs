//! The plain zeta, Möbius and Walsh transforms, by Yates's algorithm in O(2^n n), and the products
//! that they turn into pointwise products.

use crate::arith::ranks::rank;
use crate::arith::rings::ring::{Commutative, Ring};
use crate::error::{Error, Result};
use crate::operation::PlainTransform;
use crate::runtime::{Buffer, Job, Simd};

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
    use PlainTransform::*;
    // A transform over supersets is the one over subsets, with the two values of a pair exchanged.
    let is_mirrored = matches!(which, SupersetZeta | SupersetMobius);
    let simd = job.simd;
    let kernel: &(dyn Fn(Pairs<R::Element>) + Sync) = match which {
        Zeta | SupersetZeta => {
            &|pairs| pairs.apply(simd, is_mirrored, move |a, b| *b = ring.add(b.clone(), a.clone()))
        }
        Mobius | SupersetMobius => {
            &|pairs| pairs.apply(simd, is_mirrored, move |a, b| *b = ring.sub(b.clone(), a.clone()))
        }
        Walsh => &|pairs| {
            pairs.apply(simd, is_mirrored, move |a, b| {
                (*a, *b) = (ring.add(a.clone(), b.clone()), ring.sub(a.clone(), b.clone()))
            })
        },
    };
    each_element(job, &mut values, kernel)?;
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
        job.simd.vectorize_over::<R::Element>(
            #[cfg_attr(optimized, inline(always))]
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

/// Pairs of the values at S and at S ∪ {x}.
enum Pairs<'a, T> {
    /// The pairs of each element of a set function in turn.
    Within(&'a mut [T]),
    /// For one element, the values without it and the values with it.
    Across(&'a mut [T], &'a mut [T]),
}

impl<T> Pairs<'_, T> {
    fn apply(self, simd: Simd, is_mirrored: bool, butterfly: impl Fn(&mut T, &mut T)) {
        #[cfg_attr(optimized, inline(always))]
        fn across<T>(
            low: &mut [T],
            high: &mut [T],
            is_mirrored: bool,
            butterfly: &impl Fn(&mut T, &mut T),
        ) {
            let (first, second) = if is_mirrored { (high, low) } else { (low, high) };
            for (a, b) in first.iter_mut().zip(second) {
                butterfly(a, b);
            }
        }
        simd.vectorize_over::<T>(
            #[cfg_attr(optimized, inline(always))]
            move || match self {
                Self::Across(low, high) => across(low, high, is_mirrored, &butterfly),
                Self::Within(values) => {
                    for half in (0..rank(values.len() - 1)).map(|i| 1 << i) {
                        for pair in values.chunks_exact_mut(2 * half) {
                            let (low, high) = pair.split_at_mut(half);
                            across(low, high, is_mirrored, &butterfly);
                        }
                    }
                }
            },
        );
    }
}

/// Gives `kernel` the pairs of each element in turn, on the job's threads.
fn each_element<T: Send>(
    job: &Job,
    values: &mut [T],
    kernel: &(dyn Fn(Pairs<T>) + Sync),
) -> Result<()> {
    job.for_each(values.chunks_mut(PIECE), |piece| {
        let n = rank(piece.len() - 1);
        kernel(Pairs::Within(piece));
        job.advance(work(n))
    })?;
    for half in (rank(PIECE - 1)..rank(values.len() - 1)).map(|i| 1 << i) {
        let pairs = values.chunks_exact_mut(2 * half).map(|pair| pair.split_at_mut(half));
        job.for_each(
            pairs.flat_map(|(low, high)| low.chunks_mut(PIECE).zip(high.chunks_mut(PIECE))),
            |(low, high)| {
                kernel(Pairs::Across(low, high));
                job.advance(PIECE as f64 * work(1))
            },
        )?;
    }
    Ok(())
}
