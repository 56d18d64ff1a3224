//! The portable instruction set: operations on short arrays, which the compiler may vectorize.

use std::array::from_fn;

use super::isa::{Isa, exchanged};

#[derive(Clone, Copy)]
pub struct Portable;

/// Four words. They are also viewed as two lanes of `u64`, which need this alignment.
#[derive(Clone, Copy)]
#[repr(C, align(8))]
pub struct Words([u32; 4]);

// SAFETY: it is 16 bytes of integers, with no padding.
unsafe impl bytemuck::Zeroable for Words {}
// SAFETY: as above.
unsafe impl bytemuck::Pod for Words {}

impl Isa for Portable {
    const REGISTERS: usize = 8;

    type Words = Words;
    type Longs = [u64; 4];
    type Reals = [f64; 2];

    #[inline]
    fn enter<T>(self, kernel: impl FnOnce() -> T) -> T {
        kernel()
    }
    #[cfg_attr(optimized, inline(always))]
    fn add_words(self, a: Words, b: Words) -> Words {
        on_words(a, b, u32::wrapping_add)
    }
    #[cfg_attr(optimized, inline(always))]
    fn sub_words(self, a: Words, b: Words) -> Words {
        on_words(a, b, u32::wrapping_sub)
    }
    #[cfg_attr(optimized, inline(always))]
    fn mul_words(self, a: Words, b: Words) -> Words {
        on_words(a, b, u32::wrapping_mul)
    }
    #[cfg_attr(optimized, inline(always))]
    fn min_words(self, a: Words, b: Words) -> Words {
        on_words(a, b, u32::min)
    }
    #[cfg_attr(optimized, inline(always))]
    fn max_words(self, a: Words, b: Words) -> Words {
        on_words(a, b, u32::max)
    }
    #[cfg_attr(optimized, inline(always))]
    fn add_shorts(self, a: Words, b: Words) -> Words {
        on_shorts(a, b, u16::wrapping_add)
    }
    #[cfg_attr(optimized, inline(always))]
    fn min_shorts(self, a: Words, b: Words) -> Words {
        on_shorts(a, b, u16::min)
    }
    #[cfg_attr(optimized, inline(always))]
    fn max_shorts(self, a: Words, b: Words) -> Words {
        on_shorts(a, b, u16::max)
    }
    #[cfg_attr(optimized, inline(always))]
    fn add_quads(self, a: Words, b: Words) -> Words {
        on_quads(a, b, u64::wrapping_add)
    }
    #[cfg_attr(optimized, inline(always))]
    fn sub_quads(self, a: Words, b: Words) -> Words {
        on_quads(a, b, u64::wrapping_sub)
    }
    #[cfg_attr(optimized, inline(always))]
    fn min_quads(self, a: Words, b: Words) -> Words {
        on_quads(a, b, u64::min)
    }
    #[cfg_attr(optimized, inline(always))]
    fn max_quads(self, a: Words, b: Words) -> Words {
        on_quads(a, b, u64::max)
    }
    #[cfg_attr(optimized, inline(always))]
    fn mul_quads(self, a: Words, b: Words) -> [Words; 2] {
        [on_quads(a, b, u64::wrapping_mul), Words([0; 4])]
    }
    #[cfg_attr(optimized, inline(always))]
    fn join_quads(self, [quads, _]: [Words; 2]) -> Words {
        quads
    }
    #[cfg_attr(optimized, inline(always))]
    fn widen(self, a: Words) -> [u64; 4] {
        from_fn(|i| a.0[i].into())
    }
    #[cfg_attr(optimized, inline(always))]
    fn high_halves(self, a: [u64; 4]) -> Words {
        Words(from_fn(|i| (a[i] >> 32) as u32))
    }
    /// Not wrapping, so that a test build checks the kernels' bounds.
    #[cfg_attr(optimized, inline(always))]
    fn add_longs(self, a: [u64; 4], b: [u64; 4]) -> [u64; 4] {
        from_fn(|i| a[i] + b[i])
    }
    #[cfg_attr(optimized, inline(always))]
    fn mul_low_halves(self, a: [u64; 4], b: [u64; 4]) -> [u64; 4] {
        from_fn(|i| u64::from(a[i] as u32) * u64::from(b[i] as u32))
    }
    #[cfg_attr(optimized, inline(always))]
    fn shrink_high_halves(self, a: [u64; 4], bound: u32) -> [u64; 4] {
        from_fn(|i| a[i].min(a[i].wrapping_sub(u64::from(bound) << 32)))
    }
    #[cfg_attr(optimized, inline(always))]
    fn add_reals(self, a: [f64; 2], b: [f64; 2]) -> [f64; 2] {
        from_fn(|i| a[i] + b[i])
    }
    #[cfg_attr(optimized, inline(always))]
    fn sub_reals(self, a: [f64; 2], b: [f64; 2]) -> [f64; 2] {
        from_fn(|i| a[i] - b[i])
    }
    #[cfg_attr(optimized, inline(always))]
    fn min_reals(self, a: [f64; 2], b: [f64; 2]) -> [f64; 2] {
        from_fn(|i| if a[i] < b[i] { a[i] } else { b[i] })
    }
    #[cfg_attr(optimized, inline(always))]
    fn max_reals(self, a: [f64; 2], b: [f64; 2]) -> [f64; 2] {
        from_fn(|i| if a[i] > b[i] { a[i] } else { b[i] })
    }
    #[cfg_attr(optimized, inline(always))]
    fn mul_add_reals(self, a: [f64; 2], b: [f64; 2], c: [f64; 2]) -> [f64; 2] {
        from_fn(|i| a[i] * b[i] + c[i])
    }
    #[cfg_attr(optimized, inline(always))]
    fn fused_mul_add_reals(self, a: [f64; 2], b: [f64; 2], c: [f64; 2]) -> [f64; 2] {
        from_fn(|i| a[i].mul_add(b[i], c[i]))
    }
    #[cfg_attr(optimized, inline(always))]
    fn exchange<const RUN: usize>(self, a: Words, b: Words) -> [Words; 2] {
        let both = [a.0, b.0];
        from_fn(|half| Words(from_fn(|lane| both.as_flattened()[exchanged(lane, half, RUN, 4)])))
    }
}

#[cfg_attr(optimized, inline(always))]
fn on_words(a: Words, b: Words, operation: impl Fn(u32, u32) -> u32) -> Words {
    Words(from_fn(|i| operation(a.0[i], b.0[i])))
}

#[cfg_attr(optimized, inline(always))]
fn on_quads(a: Words, b: Words, operation: fn(u64, u64) -> u64) -> Words {
    let [a, b]: [[u64; 2]; 2] = bytemuck::cast([a, b]);
    bytemuck::cast([operation(a[0], b[0]), operation(a[1], b[1])])
}

#[cfg_attr(optimized, inline(always))]
fn on_shorts(a: Words, b: Words, operation: fn(u16, u16) -> u16) -> Words {
    let [a, b]: [[u16; 8]; 2] = bytemuck::cast([a, b]);
    bytemuck::cast(from_fn::<_, 8, _>(|i| operation(a[i], b[i])))
}
