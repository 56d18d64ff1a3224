//! The arithmetic of the direct method, with a whole set function in each SIMD lane.
//!
//! A *tile* is the four values of a set function that differ only in the two lowest elements. Two
//! tiles convolve in nine products, whose sums stay in registers. A set function with fewer than
//! four values has tiles of one value.

use bytemuck::Pod;
use num_complex::Complex64;

use super::complex::Complexes;
use super::isa::{Isa, Kernel};
use super::lanes::{Lanes, MAX_WIDTH, MORE_TERMS, Vectorized, unroll};
use super::packed::{Montgomery, Reals, Wrapping};
use crate::arith::rings::binary::{Binary, Word};
use crate::arith::rings::residue::Narrow;
use crate::arith::rings::ring::{Native, Ring};
use crate::runtime::Simd;

/// The number of values in a tile.
pub const TILE: usize = 4;

/// `WIDTH` copies of a ring, with what the direct method needs of them.
pub trait TileLanes: Vectorized {
    type Scalar: Pod + Send + Sync;
    /// It has the size of `WIDTH` scalars, and is 0 if all its bits are.
    type Vector: Pod + Send + Sync;

    /// Whether a number has a low part besides its high one. That of an input is 0, which saves
    /// work.
    const HAS_LOW_PARTS: bool = false;

    fn has_low_part(_vector: &Self::Vector) -> bool {
        false
    }

    /// Puts the start of `rows[i]` into lane i of `vectors`.
    fn gather(self, rows: &[&[Self::Scalar]], vectors: &mut [Self::Vector]);
    /// Writes the lanes of `vectors` to `rows`, one after the other.
    fn scatter(self, vectors: &[Self::Vector], rows: &mut [Self::Scalar]);

    /// The value in one `lane` of `vector`, in every lane.
    fn broadcast(self, vector: &Self::Vector, lane: usize) -> Self::Vector;

    fn plus(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn minus(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// Converts `vectors` to *multipliers*, the form that the second factor of a product must have.
    /// The product of two multipliers is a multiplier.
    fn make_multipliers(self, _vectors: &mut [Self::Vector]) {}
    /// The sum of the convolutions of the pairs of tiles in `terms`. `G_IS_SHORT` promises that no
    /// second factor has a low part.
    fn sum<const N: usize, const G_IS_SHORT: bool>(
        self,
        terms: Terms<Self::Vector, N, impl Pairing<Self::Vector>>,
    ) -> [Self::Vector; N];
}

/// Which lanes of a first factor meet which lanes of a second one.
pub trait Pairing<V>: Copy {
    /// How many second factors each first factor meets.
    const COPIES: usize;

    /// The first factor as it meets this `copy` of the second.
    fn first_factor(self, vector: &V, copy: usize) -> V;
}

/// Each lane meets the same lane of the second factor.
#[derive(Clone, Copy)]
pub struct Lanewise;

impl<V: Copy> Pairing<V> for Lanewise {
    const COPIES: usize = 1;

    #[cfg_attr(optimized, inline(always))]
    fn first_factor(self, vector: &V, _: usize) -> V {
        *vector
    }
}

/// Lane i meets every lane of copy i of the second factor.
#[derive(Clone, Copy)]
pub struct Broadcast<L>(pub L);

impl<L: TileLanes> Pairing<L::Vector> for Broadcast<L> {
    const COPIES: usize = L::WIDTH;

    #[cfg_attr(optimized, inline(always))]
    fn first_factor(self, vector: &L::Vector, copy: usize) -> L::Vector {
        self.0.broadcast(vector, copy)
    }
}

/// The pairs of tiles `f[T]` and `g[set \ T]`, for the first `count` subsets T of `set` in
/// increasing order. `N` is 1 or [`TILE`].
#[derive(Clone, Copy)]
pub struct Terms<'a, V, const N: usize, P> {
    pub pairing: P,
    pub f: &'a [[V; N]],
    /// Each of the pairing's copies, one after the other.
    pub g: &'a [[V; N]],
    pub set: usize,
    pub count: usize,
}

impl<V, const N: usize, P: Pairing<V>> Terms<'_, V, N, P> {
    /// Adds each product to the sum of the entry that it belongs to.
    ///
    /// The last entry has four of the nine products. With `SPLIT`, two of them go to a fifth sum,
    /// so that they need not wait for the others. Then `make_room` is applied to each sum before
    /// it has taken more than [`MORE_TERMS`] products.
    #[cfg_attr(optimized, inline(always))]
    pub fn fold<S: Clone, const SPLIT: bool>(
        &self,
        mut sums: [S; TILE + 1],
        add_product: impl Fn(S, &V, &V) -> S,
        make_room: impl Fn(S) -> S,
    ) -> [S; TILE + 1] {
        let mut part = 0usize;
        // A nested loop over the copies would be unrolled, and spill its registers.
        for step in 1..self.count * P::COPIES + 1 {
            let copy = (step - 1) % P::COPIES;
            let f = &self.f[part];
            let g = &self.g[copy * self.f.len() + (self.set ^ part)];
            unroll!(A in 0..4 {
                let factor = self.pairing.first_factor(&f[A % N], copy);
                unroll!(B in 0..4 {
                    if const { A & B == 0 && A | B < N } {
                        let sum = if SPLIT && A | B == 3 && A >= 2 { TILE } else { A | B };
                        sums[sum] = add_product(sums[sum].clone(), &factor, &g[B % N]);
                    }
                });
            });
            if step.is_multiple_of(MORE_TERMS / 2) {
                unroll!(SUM in 0..5 { sums[SUM] = make_room(sums[SUM].clone()) });
            }
            if step.is_multiple_of(P::COPIES) {
                part = part.wrapping_sub(self.set) & self.set;
            }
        }
        sums
    }
}

impl<L: Lanes<Scalar: Pod + num_traits::One, Vector: Pod, Sum: Copy>> TileLanes for L {
    type Scalar = L::Scalar;
    type Vector = L::Vector;

    #[inline(never)]
    fn gather(self, rows: &[&[L::Scalar]], vectors: &mut [L::Vector]) {
        self.enter(
            #[cfg_attr(optimized, inline(always))]
            move || {
                let rows = &rows[..L::WIDTH];
                let whole = vectors.len() / L::WIDTH * L::WIDTH;
                for (i, vectors) in vectors.chunks_exact_mut(L::WIDTH).enumerate() {
                    let mut square = self.zeros();
                    unroll!(LANE in 0..16 {
                        if LANE < L::WIDTH {
                            square[LANE] = self.load(&rows[LANE][i * L::WIDTH..]);
                        }
                    });
                    self.transpose(&mut square);
                    vectors.copy_from_slice(&square[..L::WIDTH]);
                }
                for (i, vector) in vectors.iter_mut().enumerate().skip(whole) {
                    *vector = self.load(&std::array::from_fn::<_, MAX_WIDTH, _>(|lane| {
                        rows[lane % L::WIDTH][i]
                    }));
                }
            },
        );
    }

    #[inline(never)]
    fn scatter(self, vectors: &[L::Vector], rows: &mut [L::Scalar]) {
        self.enter(
            #[cfg_attr(optimized, inline(always))]
            move || {
                let len = vectors.len();
                for (i, vectors) in vectors.chunks_exact(L::WIDTH).enumerate() {
                    let mut square = self.zeros();
                    square[..L::WIDTH].copy_from_slice(vectors);
                    self.transpose(&mut square);
                    unroll!(LANE in 0..16 {
                        if LANE < L::WIDTH {
                            self.store(square[LANE], &mut rows[LANE * len + i * L::WIDTH..]);
                        }
                    });
                }
                for (i, &vector) in vectors.iter().enumerate().skip(len / L::WIDTH * L::WIDTH) {
                    let mut lanes = [bytemuck::Zeroable::zeroed(); MAX_WIDTH];
                    self.store(vector, &mut lanes);
                    for lane in 0..L::WIDTH {
                        rows[lane * len + i] = lanes[lane];
                    }
                }
            },
        );
    }

    #[cfg_attr(optimized, inline(always))]
    fn broadcast(self, vector: &L::Vector, lane: usize) -> L::Vector {
        self.splat_lane(vector, lane)
    }

    #[cfg_attr(optimized, inline(always))]
    fn plus(self, a: L::Vector, b: L::Vector) -> L::Vector {
        self.add(a, b)
    }
    #[cfg_attr(optimized, inline(always))]
    fn minus(self, a: L::Vector, b: L::Vector) -> L::Vector {
        self.sub(a, b)
    }

    /// Multiplies by the radix, which the reduction of each product divides by.
    fn make_multipliers(self, vectors: &mut [L::Vector]) {
        if !L::HAS_RADIX {
            return;
        }
        self.enter(
            #[cfg_attr(optimized, inline(always))]
            move || {
                let radix = self.constant(self.times_radix(num_traits::one()));
                for vector in vectors {
                    *vector = self.scale(*vector, &radix);
                }
            },
        );
    }

    #[cfg_attr(optimized, inline(always))]
    fn sum<const N: usize, const G_IS_SHORT: bool>(
        self,
        terms: Terms<L::Vector, N, impl Pairing<L::Vector>>,
    ) -> [L::Vector; N] {
        let sums = terms.fold::<_, true>(
            [self.empty_sum(); _],
            #[cfg_attr(optimized, inline(always))]
            |sum, &a, &b| self.add_product(sum, &self.factor(a), &self.factor(b)),
            #[cfg_attr(optimized, inline(always))]
            |sum| self.make_room(sum),
        );
        let mut tile = self.zeros();
        for (entry, sum) in tile.iter_mut().zip(sums) {
            *entry = self.reduce(self.make_room(sum));
        }
        if N == TILE {
            tile[N - 1] = self.add(tile[N - 1], self.reduce(self.make_room(sums[TILE])));
        }
        tile
    }
}

/// Code that is generic over the lanes of one type of scalar.
pub trait LaneTask<S> {
    type Output;
    fn run<L: TileLanes<Scalar = S>>(self, lanes: L) -> Self::Output;
}

/// A ring that may have SIMD lanes.
pub trait HasLanes: Ring {
    /// The bytes that one lane takes in a register.
    const LANE_BYTES: usize = size_of::<Self::Element>();

    /// Runs `task` on the lanes of `simd`. `None` if the ring has no lanes.
    fn with_lanes<T: LaneTask<Self::Element>>(self, _simd: Simd, _task: T) -> Option<T::Output> {
        None
    }
}

/// Implements [`HasLanes`] for a ring, given how to make its lanes on an instruction set.
macro_rules! has_lanes {
    ([$($generics:tt)*] $type:ty, $word:ty, |$ring:pat_param, $isa:ident| $lanes:expr) => {
        impl<T: LaneTask<<$type as Ring>::Element>, $($generics)*> Kernel for OnLanes<$type, T> {
            type Output = T::Output;
            fn run<I: Isa>(self, $isa: I) -> T::Output {
                let OnLanes($ring, task) = self;
                task.run($lanes)
            }
        }

        impl<$($generics)*> HasLanes for $type {
            const LANE_BYTES: usize = size_of::<$word>();

            fn with_lanes<T: LaneTask<Self::Element>>(self, simd: Simd, task: T) -> Option<T::Output> {
                Some(simd.dispatch(OnLanes(self, task)))
            }
        }
    };
}
pub(crate) use has_lanes;

/// A ring and its task, as a [`Kernel`] that can run on any instruction set.
pub struct OnLanes<R, T>(pub R, pub T);

has_lanes!([] Narrow, u32, |ring, isa| Montgomery::new(isa, ring));
has_lanes!([W: Word] Binary<W>, W, |_, isa| Wrapping::<I, W>::new(isa));
has_lanes!([] Native<f64>, f64, |_, isa| Reals { isa });
has_lanes!([] Native<Complex64>, f64, |_, isa| Complexes(Reals { isa }));
