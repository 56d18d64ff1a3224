//! Convolution and division by the definition, with one job in each lane.
//!
//! Unless a [`Pairing`] says otherwise, the lanes never mix, so the result in one does not depend
//! on the others. A divisor must have no [low parts](TileLanes::HAS_LOW_PARTS).

use crate::arith::ranks::rank;
use crate::arith::simd::lanes::MAX_WIDTH;
use crate::arith::simd::tiles::{Lanewise, Pairing, TILE, Terms, TileLanes};

/// h = f * g, where `g` holds multipliers.
#[inline(never)]
pub fn convolve<L: TileLanes>(lanes: L, f: &[L::Vector], g: &[L::Vector], h: &mut [L::Vector]) {
    if h.len() < TILE {
        convolve_tiles::<L, 1>(lanes, Lanewise, f, g, h);
    } else {
        convolve_tiles::<L, TILE>(lanes, Lanewise, f, g, h);
    }
}

/// As [`convolve`], with tiles of `N` values and any pairing of the lanes.
#[cfg_attr(optimized, inline(always))]
pub fn convolve_tiles<L: TileLanes, const N: usize>(
    lanes: L,
    pairing: impl Pairing<L::Vector>,
    f: &[L::Vector],
    g: &[L::Vector],
    h: &mut [L::Vector],
) {
    if const { L::HAS_LOW_PARTS } && g.iter().any(L::has_low_part) {
        sum_each_tile::<L, N, false>(lanes, pairing, f, g, h);
    } else {
        sum_each_tile::<L, N, true>(lanes, pairing, f, g, h);
    }
}

#[cfg_attr(optimized, inline(always))]
fn sum_each_tile<L: TileLanes, const N: usize, const G_IS_SHORT: bool>(
    lanes: L,
    pairing: impl Pairing<L::Vector>,
    f: &[L::Vector],
    g: &[L::Vector],
    h: &mut [L::Vector],
) {
    let f = f.as_chunks::<N>().0;
    let g = g.as_chunks::<N>().0;
    lanes.enter(
        #[cfg_attr(optimized, inline(always))]
        move || {
            for (set, tile) in h.as_chunks_mut::<N>().0.iter_mut().enumerate() {
                *tile =
                    lanes.sum::<N, G_IS_SHORT>(Terms { pairing, f, g, set, count: 1 << rank(set) });
            }
        },
    );
}

/// Divides `h` by `g` in place. `g` holds multipliers, and so is `unit`, the inverse of g(∅).
#[inline(never)]
pub fn divide<L: TileLanes>(lanes: L, g: &[L::Vector], unit: L::Vector, h: &mut [L::Vector]) {
    if h.len() < TILE {
        return solve::<L, 1>(lanes, Lanewise, g, &[unit], 0, h);
    }
    let mut inverse = [bytemuck::Zeroable::zeroed(); TILE];
    invert(lanes, g, unit, &mut inverse);
    solve::<L, TILE>(lanes, Lanewise, g, &inverse, 0, h);
}

/// Fills `inverse`, which has at least one tile, with the first values of 1 / g. All three hold
/// multipliers.
pub fn invert<L: TileLanes>(lanes: L, g: &[L::Vector], unit: L::Vector, inverse: &mut [L::Vector]) {
    // The first tile of a quotient of 1 is the inverse that its other tiles are solved with.
    let mut first = [bytemuck::Zeroable::zeroed(); TILE];
    first[0] = unit;
    solve::<L, 1>(lanes, Lanewise, g, &[unit], 1, &mut first);
    inverse.fill(bytemuck::Zeroable::zeroed());
    inverse[..TILE].copy_from_slice(&first);
    solve::<L, TILE>(lanes, Lanewise, g, &first, 1, inverse);
}

/// Turns the tiles of `h` from `first` on into those of the quotient. `inverse` is that of the
/// first tile of `g`.
#[inline(never)]
pub fn solve<L: TileLanes, const N: usize>(
    lanes: L,
    pairing: impl Pairing<L::Vector>,
    g: &[L::Vector],
    inverse: &[L::Vector],
    first: usize,
    h: &mut [L::Vector],
) {
    let g = g.as_chunks::<N>().0;
    let inverse = inverse.as_chunks::<N>().0;
    let h = h.as_chunks_mut::<N>().0;
    lanes.enter(
        #[cfg_attr(optimized, inline(always))]
        move || {
            for set in first..h.len() {
                // The last subset is `set` itself, whose tile is the unknown.
                let known = lanes.sum::<N, true>(Terms {
                    pairing,
                    f: h,
                    g,
                    set,
                    count: (1 << rank(set)) - 1,
                });
                let mut rest = h[set];
                for i in 0..N {
                    rest[i] = lanes.minus(rest[i], known[i]);
                }
                h[set] = lanes.sum::<N, false>(Terms {
                    pairing,
                    f: &[rest],
                    g: inverse,
                    set: 0,
                    count: 1,
                });
            }
        },
    );
}

/// `value` as a multiplier in every lane.
pub fn multiplier<L: TileLanes>(lanes: L, value: L::Scalar) -> L::Vector {
    let mut vector = [bytemuck::Zeroable::zeroed()];
    lanes.gather(&[&[value][..]; MAX_WIDTH], &mut vector);
    lanes.make_multipliers(&mut vector);
    vector[0]
}
