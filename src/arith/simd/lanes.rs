//! Ring arithmetic on SIMD vectors. The engine's kernels use no other arithmetic.

use bytemuck::Pod;

use crate::arith::rings::ring::Ring;

/// Arithmetic of any kind on `WIDTH` SIMD lanes.
pub trait Vectorized: Copy + Send + Sync {
    /// A power of two, at most [`MAX_WIDTH`].
    const WIDTH: usize;

    /// Runs `kernel` with the instruction set enabled. That applies only to code that is inlined
    /// into it: an intrinsic inside a closure of the standard library may become a function call.
    fn enter<T>(self, kernel: impl FnOnce() -> T) -> T;
}

/// `WIDTH` independent copies of a ring.
pub trait Lanes: Vectorized {
    type Scalar: Clone + Send + Sync;
    type Vector: Clone + Send + Sync;
    /// A vector in the form that multiplication takes.
    type Factor: Clone;
    /// An unreduced sum of products.
    type Sum: Clone;

    /// How many vectors fit in registers. It sets the radix of the transforms.
    const REGISTERS: usize;
    /// How many sums fit in registers, each with a factor: 1, 2 or 4.
    const SUMS: usize;
    /// Whether [`Lanes::reduce`] divides by a radix other than 1.
    const HAS_RADIX: bool = false;

    /// The aligned part of `scalars` as vectors. Fewer than two vectors' worth is lost at the ends.
    fn vectors(scalars: &mut [Self::Scalar]) -> &mut [Self::Vector];
    /// Reads the first `WIDTH` scalars.
    fn load(self, scalars: &[Self::Scalar]) -> Self::Vector;
    /// Writes the first `WIDTH` scalars.
    fn store(self, vector: Self::Vector, scalars: &mut [Self::Scalar]);
    fn splat(self, scalar: &Self::Scalar) -> Self::Vector;
    /// The value in one `lane` of `vector`, in every lane.
    fn splat_lane(self, vector: &Self::Vector, lane: usize) -> Self::Vector;
    /// Transposes the square of the first `WIDTH` vectors.
    fn transpose(self, rows: &mut [Self::Vector; MAX_WIDTH]);

    fn zero(self) -> Self::Vector;
    fn zeros<const N: usize>(self) -> [Self::Vector; N];
    fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn sub(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;

    fn factor(self, a: Self::Vector) -> Self::Factor;
    fn empty_sum(self) -> Self::Sum;
    fn add_product(self, sum: Self::Sum, a: &Self::Factor, b: &Self::Factor) -> Self::Sum;
    /// Partly reduces a sum, so that it can be reduced or take [`MORE_TERMS`] more products. The
    /// sum may hold up to [`TERMS`] + 4 products, or up to `MORE_TERMS` since the last call.
    #[cfg_attr(optimized, inline(always))]
    fn make_room(self, sum: Self::Sum) -> Self::Sum {
        sum
    }
    /// Reduces a sum, and divides it by the radix. The radix is 2^32 for Montgomery lanes, and 1
    /// for all others.
    fn reduce(self, sum: Self::Sum) -> Self::Vector;
    /// `scalar` times the radix, which cancels the division in one reduction.
    #[cfg_attr(optimized, inline(always))]
    fn times_radix(self, scalar: Self::Scalar) -> Self::Scalar {
        scalar
    }
    /// Reads the first `WIDTH` scalars, each [times the radix](Self::times_radix). It allocates, so
    /// it is for setting up a kernel.
    fn load_times_radix(self, scalars: &[Self::Scalar]) -> Self::Vector {
        let scaled = scalars[..Self::WIDTH].iter().map(|scalar| self.times_radix(scalar.clone()));
        self.load(&Vec::from_iter(scaled))
    }

    /// The factor with which [`Lanes::scale`] multiplies by `scalar`.
    #[cfg_attr(optimized, inline(always))]
    fn constant(self, scalar: Self::Scalar) -> Self::Factor {
        self.factor(self.splat(&self.times_radix(scalar)))
    }

    #[cfg_attr(optimized, inline(always))]
    fn scale(self, a: Self::Vector, constant: &Self::Factor) -> Self::Vector {
        self.reduce(self.add_product(self.empty_sum(), &self.factor(a), constant))
    }
}

/// The most lanes of any instruction set.
pub const MAX_WIDTH: usize = 16;

/// A sum of up to this many products can be reduced directly.
pub const TERMS: usize = 12;
/// A sum can take this many more products after each [`Lanes::make_room`].
pub const MORE_TERMS: usize = 8;

/// Any ring, as a single lane.
#[derive(Clone, Copy)]
pub struct Single<R>(pub R);

impl<R: Ring> Vectorized for Single<R> {
    const WIDTH: usize = 1;

    #[cfg_attr(optimized, inline(always))]
    fn enter<T>(self, kernel: impl FnOnce() -> T) -> T {
        kernel()
    }
}

impl<R: Ring> Lanes for Single<R> {
    type Scalar = R::Element;
    type Vector = R::Element;
    type Factor = R::Element;
    type Sum = R::Sum;

    const REGISTERS: usize = 8;
    const SUMS: usize = 1;

    #[cfg_attr(optimized, inline(always))]
    fn vectors(scalars: &mut [R::Element]) -> &mut [R::Element] {
        scalars
    }
    #[cfg_attr(optimized, inline(always))]
    fn load(self, scalars: &[R::Element]) -> R::Element {
        scalars[0].clone()
    }
    #[cfg_attr(optimized, inline(always))]
    fn store(self, vector: R::Element, scalars: &mut [R::Element]) {
        scalars[0] = vector;
    }
    #[cfg_attr(optimized, inline(always))]
    fn splat(self, scalar: &R::Element) -> R::Element {
        scalar.clone()
    }
    #[cfg_attr(optimized, inline(always))]
    fn splat_lane(self, vector: &R::Element, _: usize) -> R::Element {
        vector.clone()
    }
    #[cfg_attr(optimized, inline(always))]
    fn transpose(self, _: &mut [R::Element; MAX_WIDTH]) {}
    #[cfg_attr(optimized, inline(always))]
    fn zero(self) -> R::Element {
        self.0.zero()
    }
    #[cfg_attr(optimized, inline(always))]
    fn zeros<const N: usize>(self) -> [R::Element; N] {
        std::array::from_fn(|_| self.0.zero())
    }
    #[cfg_attr(optimized, inline(always))]
    fn add(self, a: R::Element, b: R::Element) -> R::Element {
        self.0.add(a, b)
    }
    #[cfg_attr(optimized, inline(always))]
    fn sub(self, a: R::Element, b: R::Element) -> R::Element {
        self.0.sub(a, b)
    }
    #[cfg_attr(optimized, inline(always))]
    fn factor(self, a: R::Element) -> R::Element {
        a
    }
    #[cfg_attr(optimized, inline(always))]
    fn empty_sum(self) -> R::Sum {
        self.0.empty_sum()
    }
    #[cfg_attr(optimized, inline(always))]
    fn add_product(self, sum: R::Sum, a: &R::Element, b: &R::Element) -> R::Sum {
        self.0.add_product(sum, a, b)
    }
    #[cfg_attr(optimized, inline(always))]
    fn reduce(self, sum: R::Sum) -> R::Element {
        self.0.reduce(sum)
    }
}

/// The vector of the first `scalars`.
///
/// It must not use `pod_read_unaligned`. If such a read is from an array on the stack, Rust 1.95
/// can lower the alignment of its result to that of the array, and the program then crashes.
#[cfg_attr(optimized, inline(always))]
pub fn load_vector<S: Pod, V: Pod>(scalars: &[S]) -> V {
    let mut vector = [V::zeroed()];
    let lanes: &mut [S] = bytemuck::cast_slice_mut(&mut vector);
    lanes.copy_from_slice(&scalars[..lanes.len()]);
    vector[0]
}

/// Repeats `body` with `name` as a constant, so that a condition on it costs nothing, and an
/// array indexed by it stays in registers.
macro_rules! unroll {
    ($name:ident in 0..4 $body:block) => { unroll!($name [0 1 2 3] $body) };
    ($name:ident in 0..5 $body:block) => { unroll!($name [0 1 2 3 4] $body) };
    ($name:ident in 0..8 $body:block) => { unroll!($name [0 1 2 3 4 5 6 7] $body) };
    ($name:ident in 0..16 $body:block) => {
        unroll!($name [0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15] $body)
    };
    ($name:ident [$($value:literal)*] $body:block) => {{
        $({
            const $name: usize = $value;
            #[allow(clippy::correctness, reason = "the body is trivial for some of the values")]
            $body;
        })*
    }};
}
pub(crate) use unroll;

/// Wraps the `body` of an operation that the butterfly networks repeat hundreds of times. As a
/// function of its own it is optimized once before it is inlined, which halves the engine's compile
/// time.
#[cfg(optimized)]
macro_rules! compile_once {
    ($lanes:expr, $body:expr) => {
        $crate::arith::simd::lanes::Vectorized::enter(
            $lanes,
            #[inline(always)]
            move || $body,
        )
    };
}
#[cfg(not(optimized))]
macro_rules! compile_once {
    ($lanes:expr, $body:expr) => {
        $body
    };
}
pub(crate) use compile_once;
