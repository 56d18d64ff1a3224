//! AVX2 and AVX-512. A vector of longs takes two registers: the even lanes and the odd lanes.

use std::arch::asm;
use std::arch::x86_64::*;

use super::isa::{Isa, intrinsics};

/// Declares a type whose values prove that the processor has an instruction set, with the methods
/// that AVX2 and AVX-512 share.
macro_rules! instruction_set {
    ($name:ident, $words:ty, $register:ident, $($feature:tt),*) => {
        #[derive(Clone, Copy)]
        pub struct $name(());

        impl $name {
            #[cfg_attr(optimized, inline(always))]
            pub fn detect() -> Option<Self> {
                ($(is_x86_feature_detected!($feature))&&*).then_some(Self(()))
            }

            #[inline]
            $(#[target_feature(enable = $feature)])*
            fn with_features<T>(kernel: impl FnOnce() -> T) -> T {
                kernel()
            }

            /// `vpmuludq`, hidden from LLVM, which would make it the slower `vpmullq` or three
            /// multiplications wherever it loses track of the high halves.
            #[inline]
            $(#[target_feature(enable = $feature)])*
            fn multiply(a: $words, b: $words) -> $words {
                let product;
                // SAFETY: the features are enabled, and the instruction only writes `product`.
                unsafe {
                    asm!(
                        "vpmuludq {}, {}, {}",
                        lateout($register) product, in($register) a, in($register) b,
                        options(pure, nomem, nostack, preserves_flags),
                    );
                }
                product
            }
        }
    };
}

instruction_set!(Avx2, __m256i, ymm_reg, "avx2", "fma", "bmi2", "popcnt");
instruction_set!(
    Avx512, __m512i, zmm_reg, "avx512f", "avx512dq", "avx512bw", "avx512vl", "bmi2", "popcnt"
);

impl Isa for Avx2 {
    const REGISTERS: usize = 16;

    type Words = __m256i;
    type Longs = [__m256i; 2];
    type Reals = __m256d;

    #[cfg_attr(optimized, inline(always))]
    fn enter<T>(self, kernel: impl FnOnce() -> T) -> T {
        // SAFETY: `self` comes only from `detect`.
        unsafe { Self::with_features(kernel) }
    }

    intrinsics! {
        fn add_words(a: __m256i, b: __m256i) -> __m256i { _mm256_add_epi32(a, b) }
        fn sub_words(a: __m256i, b: __m256i) -> __m256i { _mm256_sub_epi32(a, b) }
        fn mul_words(a: __m256i, b: __m256i) -> __m256i { _mm256_mullo_epi32(a, b) }
        fn min_words(a: __m256i, b: __m256i) -> __m256i { _mm256_min_epu32(a, b) }
        fn max_words(a: __m256i, b: __m256i) -> __m256i { _mm256_max_epu32(a, b) }
        fn add_shorts(a: __m256i, b: __m256i) -> __m256i { _mm256_add_epi16(a, b) }
        fn min_shorts(a: __m256i, b: __m256i) -> __m256i { _mm256_min_epu16(a, b) }
        fn max_shorts(a: __m256i, b: __m256i) -> __m256i { _mm256_max_epu16(a, b) }
        fn add_quads(a: __m256i, b: __m256i) -> __m256i { _mm256_add_epi64(a, b) }
        fn sub_quads(a: __m256i, b: __m256i) -> __m256i { _mm256_sub_epi64(a, b) }
        fn min_quads(a: __m256i, b: __m256i) -> __m256i { _mm256_blendv_epi8(a, b, _mm256_cmpgt_epi64(a, b)) }
        fn max_quads(a: __m256i, b: __m256i) -> __m256i { _mm256_blendv_epi8(b, a, _mm256_cmpgt_epi64(a, b)) }
        fn mul_quads(a: __m256i, b: __m256i) -> [__m256i; 2] {
            [Self::multiply(a, b), _mm256_mullo_epi32(_mm256_shuffle_epi32(a, 0xB1), b)]
        }
        fn join_quads(parts: [__m256i; 2]) -> __m256i {
            let cross = _mm256_add_epi32(parts[1], _mm256_srli_epi64(parts[1], 32));
            _mm256_add_epi64(parts[0], _mm256_slli_epi64(cross, 32))
        }
        fn add_reals(a: __m256d, b: __m256d) -> __m256d { _mm256_add_pd(a, b) }
        fn sub_reals(a: __m256d, b: __m256d) -> __m256d { _mm256_sub_pd(a, b) }
        fn min_reals(a: __m256d, b: __m256d) -> __m256d { _mm256_min_pd(a, b) }
        fn max_reals(a: __m256d, b: __m256d) -> __m256d { _mm256_max_pd(a, b) }
        fn mul_add_reals(a: __m256d, b: __m256d, c: __m256d) -> __m256d { _mm256_fmadd_pd(a, b, c) }
        fn fused_mul_add_reals(a: __m256d, b: __m256d, c: __m256d) -> __m256d { _mm256_fmadd_pd(a, b, c) }
        fn widen(a: __m256i) -> Self::Longs { [a, _mm256_shuffle_epi32(a, 0xF5)] }
        fn high_halves(a: Self::Longs) -> __m256i {
            _mm256_blend_epi32(_mm256_shuffle_epi32(a[0], 0xF5), a[1], 0xAA)
        }
        fn add_longs(a: Self::Longs, b: Self::Longs) -> Self::Longs {
            [_mm256_add_epi64(a[0], b[0]), _mm256_add_epi64(a[1], b[1])]
        }
        fn mul_low_halves(a: Self::Longs, b: Self::Longs) -> Self::Longs {
            [Self::multiply(a[0], b[0]), Self::multiply(a[1], b[1])]
        }
        fn shrink_high_halves(a: Self::Longs, bound: u32) -> Self::Longs {
            let [even, odd] = a;
            let bound = _mm256_set1_epi64x(i64::from(bound) << 32);
            [
                _mm256_min_epu32(even, _mm256_sub_epi32(even, bound)),
                _mm256_min_epu32(odd, _mm256_sub_epi32(odd, bound)),
            ]
        }
        fn zip_words(a: __m256i, b: __m256i) -> [__m256i; 2] {
            [_mm256_unpacklo_epi32(a, b), _mm256_unpackhi_epi32(a, b)]
        }
        fn zip_quads(a: __m256i, b: __m256i) -> [__m256i; 2] {
            [_mm256_unpacklo_epi64(a, b), _mm256_unpackhi_epi64(a, b)]
        }
        fn unzip_segments(a: __m256i, b: __m256i) -> [__m256i; 2] {
            [_mm256_permute2x128_si256(a, b, 0x20), _mm256_permute2x128_si256(a, b, 0x31)]
        }
    }
}

impl Isa for Avx512 {
    const REGISTERS: usize = 32;

    type Words = __m512i;
    type Longs = [__m512i; 2];
    type Reals = __m512d;

    #[cfg_attr(optimized, inline(always))]
    fn enter<T>(self, kernel: impl FnOnce() -> T) -> T {
        // SAFETY: `self` comes only from `detect`.
        unsafe { Self::with_features(kernel) }
    }

    intrinsics! {
        fn add_words(a: __m512i, b: __m512i) -> __m512i { _mm512_add_epi32(a, b) }
        fn sub_words(a: __m512i, b: __m512i) -> __m512i { _mm512_sub_epi32(a, b) }
        fn mul_words(a: __m512i, b: __m512i) -> __m512i { _mm512_mullo_epi32(a, b) }
        fn min_words(a: __m512i, b: __m512i) -> __m512i { _mm512_min_epu32(a, b) }
        fn max_words(a: __m512i, b: __m512i) -> __m512i { _mm512_max_epu32(a, b) }
        fn add_shorts(a: __m512i, b: __m512i) -> __m512i { _mm512_add_epi16(a, b) }
        fn min_shorts(a: __m512i, b: __m512i) -> __m512i { _mm512_min_epu16(a, b) }
        fn max_shorts(a: __m512i, b: __m512i) -> __m512i { _mm512_max_epu16(a, b) }
        fn add_quads(a: __m512i, b: __m512i) -> __m512i { _mm512_add_epi64(a, b) }
        fn sub_quads(a: __m512i, b: __m512i) -> __m512i { _mm512_sub_epi64(a, b) }
        fn min_quads(a: __m512i, b: __m512i) -> __m512i { _mm512_min_epi64(a, b) }
        fn max_quads(a: __m512i, b: __m512i) -> __m512i { _mm512_max_epi64(a, b) }
        fn mul_quads(a: __m512i, b: __m512i) -> [__m512i; 2] {
            [_mm512_mullo_epi64(a, b), _mm512_setzero_si512()]
        }
        fn join_quads(parts: [__m512i; 2]) -> __m512i { _mm512_add_epi64(parts[0], parts[1]) }
        fn add_reals(a: __m512d, b: __m512d) -> __m512d { _mm512_add_pd(a, b) }
        fn sub_reals(a: __m512d, b: __m512d) -> __m512d { _mm512_sub_pd(a, b) }
        fn min_reals(a: __m512d, b: __m512d) -> __m512d { _mm512_min_pd(a, b) }
        fn max_reals(a: __m512d, b: __m512d) -> __m512d { _mm512_max_pd(a, b) }
        fn mul_add_reals(a: __m512d, b: __m512d, c: __m512d) -> __m512d { _mm512_fmadd_pd(a, b, c) }
        fn fused_mul_add_reals(a: __m512d, b: __m512d, c: __m512d) -> __m512d { _mm512_fmadd_pd(a, b, c) }
        fn widen(a: __m512i) -> Self::Longs { [a, _mm512_shuffle_epi32(a, 0xF5)] }
        fn high_halves(a: Self::Longs) -> __m512i {
            _mm512_mask_shuffle_epi32(a[1], 0x5555, a[0], 0xF5)
        }
        fn add_longs(a: Self::Longs, b: Self::Longs) -> Self::Longs {
            [_mm512_add_epi64(a[0], b[0]), _mm512_add_epi64(a[1], b[1])]
        }
        fn mul_low_halves(a: Self::Longs, b: Self::Longs) -> Self::Longs {
            [Self::multiply(a[0], b[0]), Self::multiply(a[1], b[1])]
        }
        fn shrink_high_halves(a: Self::Longs, bound: u32) -> Self::Longs {
            let [even, odd] = a;
            let bound = _mm512_set1_epi64(i64::from(bound) << 32);
            [
                _mm512_min_epu32(even, _mm512_sub_epi32(even, bound)),
                _mm512_min_epu32(odd, _mm512_sub_epi32(odd, bound)),
            ]
        }
        fn zip_words(a: __m512i, b: __m512i) -> [__m512i; 2] {
            [_mm512_unpacklo_epi32(a, b), _mm512_unpackhi_epi32(a, b)]
        }
        fn zip_quads(a: __m512i, b: __m512i) -> [__m512i; 2] {
            [_mm512_unpacklo_epi64(a, b), _mm512_unpackhi_epi64(a, b)]
        }
        fn unzip_segments(a: __m512i, b: __m512i) -> [__m512i; 2] {
            [_mm512_shuffle_i64x2(a, b, 0x88), _mm512_shuffle_i64x2(a, b, 0xDD)]
        }
    }
}
