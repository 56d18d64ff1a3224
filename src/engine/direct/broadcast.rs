//! Runs one small convolution or division on all SIMD lanes, with the top elements in the lanes.
//!
//! Lane S holds the values whose top elements are the set S. Lane S of f * g is the sum over T ⊆ S
//! of f's lane T convolved with g's lane S \ T. So for each T, g is copied with its lanes moved up
//! by T, and that copy is convolved with lane T of f, broadcast. The lanes that are not supersets
//! of T hold zeros, and so about half of the products are wasted. In return there is nothing to
//! transpose for each pair of blocks, which is what [`blocks`](super::blocks) spends most of a
//! small job on.

use std::array::from_fn;

use super::kernel;
use crate::arith::simd::lanes::MAX_WIDTH;
use crate::arith::simd::tiles::{Broadcast, TILE, TileLanes};

/// The vectors of scratch for `len` values on `width` lanes.
pub fn scratch_vectors(len: usize, width: usize) -> usize {
    len + 2 * len / width + 3 * TILE * width
}

/// h = f * g, or h = f / g if the `unit` 1 / g(∅) is given. Each lane must get at least a tile.
pub fn run<L: TileLanes>(
    lanes: L,
    [f, g]: [&[L::Scalar]; 2],
    unit: Option<L::Scalar>,
    h: &mut [L::Scalar],
    scratch: &mut [L::Vector],
) {
    let lane_len = h.len() / L::WIDTH;
    let (copies, scratch) = scratch.split_at_mut(h.len());
    let (first, scratch) = scratch.split_at_mut(lane_len);
    let (products, scratch) = scratch.split_at_mut(lane_len);
    let zeros = &mut h[..lane_len];
    zeros.fill(bytemuck::Zeroable::zeroed());
    moved_copies(lanes, f, zeros, first);
    moved_copies(lanes, g, zeros, copies);
    lanes.make_multipliers(copies);
    if let Some(unit) = unit {
        let inverse = inverse_of_first_tile(lanes, copies, unit, zeros, scratch);
        kernel::solve::<L, TILE>(lanes, Broadcast(lanes), copies, inverse, 0, first);
        lanes.scatter(first, h);
    } else {
        kernel::convolve_tiles::<L, TILE>(lanes, Broadcast(lanes), first, copies, products);
        lanes.scatter(products, h);
    }
}

/// Fills `copies` with copies of `values`, of which copy T has its lanes moved up by the set T.
fn moved_copies<L: TileLanes>(
    lanes: L,
    values: &[L::Scalar],
    zeros: &[L::Scalar],
    copies: &mut [L::Vector],
) {
    let lane_len = values.len() / L::WIDTH;
    for (moved, copy) in copies.chunks_exact_mut(lane_len).enumerate() {
        let row = |lane: usize| {
            if lane & moved == moved { &values[(lane ^ moved) * lane_len..] } else { zeros }
        };
        lanes.gather(&from_fn::<_, MAX_WIDTH, _>(|lane| row(lane % L::WIDTH)), copy);
    }
}

/// The moved copies of the inverse of the divisor, on the elements in a tile and in the lanes.
fn inverse_of_first_tile<'a, L: TileLanes>(
    lanes: L,
    divisor: &[L::Vector],
    unit: L::Scalar,
    zeros: &[L::Scalar],
    scratch: &'a mut [L::Vector],
) -> &'a [L::Vector] {
    let len = TILE * L::WIDTH;
    let (values, scratch) = scratch.split_at_mut(len);
    let (inverse, scratch) = scratch.split_at_mut(len);
    let copies = &mut scratch[..len];
    // Every lane computes the same inverse.
    lanes.enter(
        #[cfg_attr(optimized, inline(always))]
        || {
            for (set, value) in values.iter_mut().enumerate() {
                *value = lanes.broadcast(&divisor[set % TILE], set / TILE);
            }
        },
    );
    kernel::invert(lanes, values, kernel::multiplier(lanes, unit), inverse);
    let rows = bytemuck::cast_slice_mut(values);
    lanes.scatter(inverse, rows);
    moved_copies(lanes, &rows[..len], zeros, copies);
    copies
}
