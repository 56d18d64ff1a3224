//! NEON, which every 64-bit ARM processor has. A vector of longs takes two registers: the lower two
//! lanes and the upper two.

use std::arch::aarch64::*;

use bytemuck::cast;

use super::isa::{Isa, intrinsics};

/// This module is compiled only for targets that include NEON, so any value is proof of it.
#[derive(Clone, Copy)]
pub struct Neon;

type Words = uint32x4_t;
type Reals = float64x2_t;

impl Isa for Neon {
    const REGISTERS: usize = 32;

    type Words = Words;
    type Longs = [uint64x2_t; 2];
    type Reals = Reals;

    #[inline]
    fn enter<T>(self, kernel: impl FnOnce() -> T) -> T {
        kernel()
    }

    /// A vector is a single segment.
    #[inline]
    fn unzip_segments(self, a: Words, b: Words) -> [Words; 2] {
        [a, b]
    }

    intrinsics! {
        fn add_words(a: Words, b: Words) -> Words { vaddq_u32(a, b) }
        fn sub_words(a: Words, b: Words) -> Words { vsubq_u32(a, b) }
        fn mul_words(a: Words, b: Words) -> Words { vmulq_u32(a, b) }
        fn min_words(a: Words, b: Words) -> Words { vminq_u32(a, b) }
        fn max_words(a: Words, b: Words) -> Words { vmaxq_u32(a, b) }
        fn add_shorts(a: Words, b: Words) -> Words { cast(vaddq_u16(cast(a), cast(b))) }
        fn min_shorts(a: Words, b: Words) -> Words { cast(vminq_u16(cast(a), cast(b))) }
        fn max_shorts(a: Words, b: Words) -> Words { cast(vmaxq_u16(cast(a), cast(b))) }
        fn add_quads(a: Words, b: Words) -> Words { cast(vaddq_u64(cast(a), cast(b))) }
        fn sub_quads(a: Words, b: Words) -> Words { cast(vsubq_u64(cast(a), cast(b))) }
        fn min_quads(a: Words, b: Words) -> Words { vbslq_u32(cast(vcgtq_u64(cast(a), cast(b))), b, a) }
        fn max_quads(a: Words, b: Words) -> Words { vbslq_u32(cast(vcgtq_u64(cast(a), cast(b))), a, b) }
        fn mul_quads(a: Words, b: Words) -> [Words; 2] {
            [cast(vmull_u32(vmovn_u64(cast(a)), vmovn_u64(cast(b)))), vmulq_u32(vrev64q_u32(a), b)]
        }
        fn join_quads(parts: [Words; 2]) -> Words {
            cast(vaddq_u64(cast(parts[0]), vshlq_n_u64(vpaddlq_u32(parts[1]), 32)))
        }
        fn add_reals(a: Reals, b: Reals) -> Reals { vaddq_f64(a, b) }
        fn sub_reals(a: Reals, b: Reals) -> Reals { vsubq_f64(a, b) }
        fn min_reals(a: Reals, b: Reals) -> Reals { vminnmq_f64(a, b) }
        fn max_reals(a: Reals, b: Reals) -> Reals { vmaxnmq_f64(a, b) }
        fn mul_add_reals(a: Reals, b: Reals, c: Reals) -> Reals { vfmaq_f64(c, a, b) }
        fn fused_mul_add_reals(a: Reals, b: Reals, c: Reals) -> Reals { vfmaq_f64(c, a, b) }
        fn widen(a: Words) -> Self::Longs { [vmovl_u32(vget_low_u32(a)), vmovl_high_u32(a)] }
        fn high_halves(a: Self::Longs) -> Words { vuzp2q_u32(cast(a[0]), cast(a[1])) }
        fn add_longs(a: Self::Longs, b: Self::Longs) -> Self::Longs {
            [vaddq_u64(a[0], b[0]), vaddq_u64(a[1], b[1])]
        }
        // The compiler cancels this narrowing against `widen`.
        fn mul_low_halves(a: Self::Longs, b: Self::Longs) -> Self::Longs {
            [vmull_u32(vmovn_u64(a[0]), vmovn_u64(b[0])), vmull_u32(vmovn_u64(a[1]), vmovn_u64(b[1]))]
        }
        fn shrink_high_halves(a: Self::Longs, bound: u32) -> Self::Longs {
            let [lower, upper] = cast(a);
            let bound = cast(vdupq_n_u64(u64::from(bound) << 32));
            cast([vminq_u32(lower, vsubq_u32(lower, bound)), vminq_u32(upper, vsubq_u32(upper, bound))])
        }
        fn zip_words(a: Words, b: Words) -> [Words; 2] { [vzip1q_u32(a, b), vzip2q_u32(a, b)] }
        fn zip_quads(a: Words, b: Words) -> [Words; 2] {
            cast([vtrn1q_u64(cast(a), cast(b)), vtrn2q_u64(cast(a), cast(b))])
        }
    }
}
