//! The direct method in any ring, one term at a time, with one reduction for each entry.

use crate::arith::ranks::{rank, subsets};
use crate::arith::rings::ring::Ring;
use crate::error::Result;
use crate::runtime::{Job, work};

/// The part of the total [`work`] that `sets` account for. A set S has 2^|S| of the 3^n terms.
fn work_of(sets: std::ops::Range<usize>, n: usize) -> f64 {
    sets.map(|set| (1usize << rank(set)) as f64).sum::<f64>() / 3f64.powi(n as i32) * work(n)
}

/// Progress is reported after this many entries.
const RUN: usize = 256;

pub fn convolve<R: Ring>(
    ring: R,
    job: &Job,
    f: &[R::Element],
    g: &[R::Element],
    h: &mut [R::Element],
) -> Result<()> {
    let fill = |start: usize, h: &mut [R::Element]| {
        for (set, value) in (start..).zip(h) {
            *value = ring.dot(subsets(set).map(|part| (&f[part], &g[set ^ part])));
        }
    };
    if h.len() <= RUN {
        fill(0, h);
        return Ok(());
    }
    job.for_each(h.chunks_mut(RUN).enumerate(), |(run, h)| {
        fill(run * RUN, h);
        job.advance(work_of(run * RUN..(run + 1) * RUN, rank(f.len() - 1)))
    })
}

/// Solves h * g = f from the empty set up. `unit` is the inverse of g(∅).
pub fn divide<R: Ring>(
    ring: R,
    job: &Job,
    [f, g]: [&[R::Element]; 2],
    unit: &R::Element,
    h: &mut [R::Element],
) -> Result<()> {
    for set in 0..h.len() {
        let known = ring.dot(subsets(set).skip(1).map(|part| (&h[part], &g[set ^ part])));
        h[set] = ring.mul(&ring.sub(f[set].clone(), known), unit);
        if (set + 1) % RUN == 0 {
            job.advance(work_of(set + 1 - RUN..set + 1, rank(f.len() - 1)))?;
        }
    }
    Ok(())
}
