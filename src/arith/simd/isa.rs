//! The vector operations that an instruction set must provide.

use bytemuck::Pod;

use super::lanes::{MAX_WIDTH, unroll};

/// Code that is generic over the instruction set.
pub trait Kernel {
    type Output;
    fn run<I: Isa>(self, isa: I) -> Self::Output;
}

/// An instruction set. A value of the type is proof that the processor has it.
pub trait Isa: Copy + Send + Sync + 'static {
    const REGISTERS: usize;

    /// Lanes of `u32`. Their arithmetic wraps.
    type Words: Pod + Send + Sync;
    /// As many lanes of `u64`, in any fixed order.
    type Longs: Pod;
    /// Lanes of `f64`, in a vector of the size of `Words`.
    type Reals: Pod + Send + Sync;

    /// Runs `kernel` with this instruction set enabled.
    fn enter<T>(self, kernel: impl FnOnce() -> T) -> T;

    fn add_words(self, a: Self::Words, b: Self::Words) -> Self::Words;
    fn sub_words(self, a: Self::Words, b: Self::Words) -> Self::Words;
    fn mul_words(self, a: Self::Words, b: Self::Words) -> Self::Words;
    fn min_words(self, a: Self::Words, b: Self::Words) -> Self::Words;
    fn max_words(self, a: Self::Words, b: Self::Words) -> Self::Words;

    /// The `shorts` operations treat each word as two lanes of `u16`. Sums wrap.
    fn add_shorts(self, a: Self::Words, b: Self::Words) -> Self::Words;
    fn min_shorts(self, a: Self::Words, b: Self::Words) -> Self::Words;
    fn max_shorts(self, a: Self::Words, b: Self::Words) -> Self::Words;

    /// The `quads` operations treat each pair of words as one lane of `u64`. Sums and differences
    /// wrap.
    fn add_quads(self, a: Self::Words, b: Self::Words) -> Self::Words;
    fn sub_quads(self, a: Self::Words, b: Self::Words) -> Self::Words;
    /// The minimum and maximum require quads below 2^63.
    fn min_quads(self, a: Self::Words, b: Self::Words) -> Self::Words;
    fn max_quads(self, a: Self::Words, b: Self::Words) -> Self::Words;
    /// Multiplies quads, and returns the products in two parts. Sums of products add the first
    /// parts as quads and the second parts as words.
    fn mul_quads(self, a: Self::Words, b: Self::Words) -> [Self::Words; 2];
    /// Combines the two parts from [`Isa::mul_quads`], or sums of them, into quads.
    fn join_quads(self, parts: [Self::Words; 2]) -> Self::Words;

    /// Puts each word in the low half of a long. The high half is arbitrary.
    fn widen(self, a: Self::Words) -> Self::Longs;
    fn high_halves(self, a: Self::Longs) -> Self::Words;
    fn add_longs(self, a: Self::Longs, b: Self::Longs) -> Self::Longs;
    fn mul_low_halves(self, a: Self::Longs, b: Self::Longs) -> Self::Longs;
    /// Subtracts `bound` from each high half that is at least `bound`.
    fn shrink_high_halves(self, a: Self::Longs, bound: u32) -> Self::Longs;

    fn add_reals(self, a: Self::Reals, b: Self::Reals) -> Self::Reals;
    fn sub_reals(self, a: Self::Reals, b: Self::Reals) -> Self::Reals;
    /// Where a lane is NaN, the minimum and maximum return either operand.
    fn min_reals(self, a: Self::Reals, b: Self::Reals) -> Self::Reals;
    fn max_reals(self, a: Self::Reals, b: Self::Reals) -> Self::Reals;
    /// a·b + c, rounded once or twice.
    fn mul_add_reals(self, a: Self::Reals, b: Self::Reals, c: Self::Reals) -> Self::Reals;
    /// a·b + c, rounded once. Without an instruction for it, that is slow.
    fn fused_mul_add_reals(self, a: Self::Reals, b: Self::Reals, c: Self::Reals) -> Self::Reals;

    /// Interleaves the words within each segment of 16 bytes: (a₀ b₀ a₁ b₁) and (a₂ b₂ a₃ b₃).
    fn zip_words(self, a: Self::Words, b: Self::Words) -> [Self::Words; 2];
    /// The same for the two quads of each segment: (a₀ b₀) and (a₁ b₁).
    fn zip_quads(self, a: Self::Words, b: Self::Words) -> [Self::Words; 2];
    /// The even and the odd segments of `a` followed by `b`.
    fn unzip_segments(self, a: Self::Words, b: Self::Words) -> [Self::Words; 2];
}

/// Writes methods whose bodies use intrinsics of the instruction set that `self` stands for.
#[allow(unused_macros, reason = "some targets have only the portable path")]
macro_rules! intrinsics {
    ($(fn $name:ident ($($argument:ident: $type:ty),*) -> $output:ty $body:block)*) => {$(
        #[cfg_attr(optimized, inline(always))]
        fn $name(self, $($argument: $type),*) -> $output {
            // SAFETY: `self` is proof that the processor has these instructions. None of them
            // touches memory.
            unsafe { $body }
        }
    )*};
}
#[allow(unused_imports, reason = "some targets have only the portable path")]
pub(super) use intrinsics;

/// Transposes a square matrix of words or quads `S`.
///
/// The matrix is made of small squares, each one segment wide. Zips first transpose each small
/// square, and unzips then move the squares to their places. With the general permutations of
/// AVX-512 instead, a convolution is 3% slower on Zen 5.
#[cfg_attr(optimized, inline(always))]
pub fn transpose<I: Isa, S, V: Pod>(isa: I, rows: &mut [V; MAX_WIDTH]) {
    /// Shuffles each pair of rows that are `DISTANCE` apart.
    #[cfg_attr(optimized, inline(always))]
    fn stage<I: Isa, S, V: Pod, const DISTANCE: usize>(isa: I, rows: &mut [V; MAX_WIDTH]) {
        unroll!(ROW in 0..16 {
            if const { ROW & DISTANCE == 0 && (ROW | DISTANCE) < size_of::<V>() / size_of::<S>() } {
                let a = bytemuck::cast(rows[ROW]);
                let b = bytemuck::cast(rows[ROW | DISTANCE]);
                let [a, b] = if const { DISTANCE * size_of::<S>() >= 16 } {
                    isa.unzip_segments(a, b)
                } else if const { size_of::<S>() == 4 } {
                    isa.zip_words(a, b)
                } else {
                    isa.zip_quads(a, b)
                };
                [rows[ROW], rows[ROW | DISTANCE]] = [bytemuck::cast(a), bytemuck::cast(b)];
            }
        });
    }
    // Zips go from the longest distance down, and unzips from the shortest up.
    if const { size_of::<S>() == 4 } {
        stage::<I, S, V, 2>(isa, rows);
        stage::<I, S, V, 1>(isa, rows);
    } else {
        stage::<I, S, V, 1>(isa, rows);
        stage::<I, S, V, 2>(isa, rows);
    }
    stage::<I, S, V, 4>(isa, rows);
    stage::<I, S, V, 8>(isa, rows);
}
