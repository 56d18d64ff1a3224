//! Chooses how a single convolution or division fills the SIMD lanes, and sizes its scratch.

use super::blocks::{self, BlockJob};
use super::broadcast;
use crate::arith::ranks::rank;
use crate::arith::rings::ring::Ring;
use crate::arith::simd::tiles::{HasLanes, LaneTask, TILE, TileLanes};
use crate::error::Result;
use crate::runtime::{Job, work};

/// Up to this many elements, broadcasting is faster than blocks (`cargo bench -- direct`).
const MOST_BROADCAST: usize = 9;

/// The number of elements within a block. A small job is a single block. Otherwise, four high
/// elements give 81 pairs of blocks, which leaves few lanes idle. Larger blocks spend less on
/// transposing, until they outgrow the cache.
pub fn block_elements(n: usize) -> usize {
    if n <= MOST_BROADCAST { n } else { (n - 4).min(9) }
}

/// The scalars of scratch that `job` needs for up to `n` elements, with room to align them.
pub fn scratch_len<R: HasLanes>(job: &Job, n: usize) -> usize {
    let width = job.simd.vector_bytes() / R::LANE_BYTES;
    let in_blocks = if n > MOST_BROADCAST { 1 << block_elements(n) } else { TILE * width };
    let broadcast = broadcast::scratch_vectors(1 << n.min(MOST_BROADCAST), width);
    width * (broadcast.max(job.threads * blocks::scratch_vectors(in_blocks)) + 1)
}

/// A convolution or a division, ready to run on the lanes of `ring`. Wrapping lanes may leave more
/// bits in `h` than the ring has.
pub struct DirectTask<'a, R: Ring> {
    pub ring: R,
    pub job: &'a Job,
    pub f: &'a [R::Element],
    pub g: &'a [R::Element],
    /// The inverse of g(∅) for h = f / g, or `None` for h = f * g.
    pub unit: Option<R::Element>,
    pub h: &'a mut [R::Element],
    /// At least [`scratch_len`] scalars.
    pub scratch: &'a mut [R::Element],
}

impl<R: Ring> LaneTask<R::Element> for DirectTask<'_, R> {
    type Output = Result<()>;

    fn run<L: TileLanes<Scalar = R::Element>>(self, lanes: L) -> Result<()> {
        let Self { ring, job, f, g, unit, h, scratch } = self;
        let n = rank(h.len() - 1);
        let scratch = aligned::<L>(scratch);
        if n <= MOST_BROADCAST && h.len() >= TILE * L::WIDTH {
            broadcast::run(lanes, [f, g], unit, h, scratch);
            return job.advance(work(n));
        }
        let len = 1 << block_elements(n);
        let pair_work = work(n) / 3f64.powi((n - block_elements(n)) as i32);
        let blocks = BlockJob { lanes, ring, job, g, len, pair_work };
        match unit {
            None => blocks.convolve(f, h, scratch),
            Some(unit) => blocks.divide(f, unit, h, scratch),
        }
    }
}

/// The aligned part of `scalars`, as vectors.
fn aligned<L: TileLanes>(scalars: &mut [L::Scalar]) -> &mut [L::Vector] {
    let bytes: &mut [u8] = bytemuck::cast_slice_mut(scalars);
    bytemuck::pod_align_to_mut(bytes).1
}
