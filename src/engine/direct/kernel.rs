//! Convolution and division by the definition, with one job in each lane.
//!
//! The lanes never mix, so the result in one does not depend on the others. In both operations, g
//! must be an operand as the user gave it: see [`TileLanes::sum`].

use crate::arith::ranks::rank;
use crate::arith::simd::tiles::{TILE, Terms, TileLanes};

/// h = f * g, where `g` holds multipliers.
#[inline(never)]
pub fn convolve<L: TileLanes>(lanes: L, f: &[L::Vector], g: &[L::Vector], h: &mut [L::Vector]) {
    if h.len() < TILE {
        convolve_tiles::<L, 1>(lanes, f, g, h);
    } else {
        convolve_tiles::<L, TILE>(lanes, f, g, h);
    }
}

#[inline(always)]
fn convolve_tiles<L: TileLanes, const N: usize>(
    lanes: L,
    f: &[L::Vector],
    g: &[L::Vector],
    h: &mut [L::Vector],
) {
    let f = f.as_chunks::<N>().0;
    let g = g.as_chunks::<N>().0;
    lanes.enter(
        #[inline(always)]
        move || {
            for (set, tile) in h.as_chunks_mut::<N>().0.iter_mut().enumerate() {
                *tile = lanes.sum::<N, true>(Terms { f, g, set, count: 1 << rank(set) });
            }
        },
    );
}

/// Divides `h` by `g` in place. `g` holds multipliers, and so is `unit`, the inverse of g(∅).
#[inline(never)]
pub fn divide<L: TileLanes>(lanes: L, g: &[L::Vector], unit: L::Vector, h: &mut [L::Vector]) {
    if h.len() < TILE {
        return solve::<L, 1>(lanes, g, [unit], 0, h);
    }
    // The inverse of g's first tile is the quotient of 1 by it.
    let mut inverse = [bytemuck::Zeroable::zeroed(); TILE];
    inverse[0] = unit;
    solve::<L, 1>(lanes, g, [unit], 1, &mut inverse);
    solve(lanes, g, inverse, 0, h);
}

/// Turns the tiles of `h` from `first` on into those of the quotient. `inverse` is that of the
/// first tile of `g`.
#[inline(never)]
fn solve<L: TileLanes, const N: usize>(
    lanes: L,
    g: &[L::Vector],
    inverse: [L::Vector; N],
    first: usize,
    h: &mut [L::Vector],
) {
    let g = g.as_chunks::<N>().0;
    let h = h.as_chunks_mut::<N>().0;
    lanes.enter(
        #[inline(always)]
        move || {
            for set in first..h.len() {
                // The last subset is `set` itself, whose tile is the unknown.
                let known =
                    lanes.sum::<N, true>(Terms { f: h, g, set, count: (1 << rank(set)) - 1 });
                let mut rest = h[set];
                for i in 0..N {
                    rest[i] = lanes.minus(rest[i], known[i]);
                }
                h[set] =
                    lanes.sum::<N, false>(Terms { f: &[rest], g: &[inverse], set: 0, count: 1 });
            }
        },
    );
}
