//! The portable instruction set: operations on short arrays, which the compiler may vectorize.

use std::array::from_fn;

use super::isa::{Isa, exchanged};

#[derive(Clone, Copy)]
pub struct Portable;

impl Isa for Portable {
    const REGISTERS: usize = 8;

    type Words = [u32; 4];
    type Longs = [u64; 4];
    type Reals = [f64; 2];

    #[inline]
    fn enter<T>(self, kernel: impl FnOnce() -> T) -> T {
        kernel()
    }
    #[inline(always)]
    fn add_words(self, a: [u32; 4], b: [u32; 4]) -> [u32; 4] {
        from_fn(|i| a[i].wrapping_add(b[i]))
    }
    #[inline(always)]
    fn sub_words(self, a: [u32; 4], b: [u32; 4]) -> [u32; 4] {
        from_fn(|i| a[i].wrapping_sub(b[i]))
    }
    #[inline(always)]
    fn mul_words(self, a: [u32; 4], b: [u32; 4]) -> [u32; 4] {
        from_fn(|i| a[i].wrapping_mul(b[i]))
    }
    #[inline(always)]
    fn min_words(self, a: [u32; 4], b: [u32; 4]) -> [u32; 4] {
        from_fn(|i| a[i].min(b[i]))
    }
    #[inline(always)]
    fn max_words(self, a: [u32; 4], b: [u32; 4]) -> [u32; 4] {
        from_fn(|i| a[i].max(b[i]))
    }
    #[inline(always)]
    fn add_shorts(self, a: [u32; 4], b: [u32; 4]) -> [u32; 4] {
        on_shorts(a, b, u16::wrapping_add)
    }
    #[inline(always)]
    fn min_shorts(self, a: [u32; 4], b: [u32; 4]) -> [u32; 4] {
        on_shorts(a, b, u16::min)
    }
    #[inline(always)]
    fn max_shorts(self, a: [u32; 4], b: [u32; 4]) -> [u32; 4] {
        on_shorts(a, b, u16::max)
    }
    #[inline(always)]
    fn add_quads(self, a: [u32; 4], b: [u32; 4]) -> [u32; 4] {
        on_quads(a, b, u64::wrapping_add)
    }
    #[inline(always)]
    fn sub_quads(self, a: [u32; 4], b: [u32; 4]) -> [u32; 4] {
        on_quads(a, b, u64::wrapping_sub)
    }
    #[inline(always)]
    fn min_quads(self, a: [u32; 4], b: [u32; 4]) -> [u32; 4] {
        on_quads(a, b, u64::min)
    }
    #[inline(always)]
    fn max_quads(self, a: [u32; 4], b: [u32; 4]) -> [u32; 4] {
        on_quads(a, b, u64::max)
    }
    #[inline(always)]
    fn mul_quads(self, a: [u32; 4], b: [u32; 4]) -> [[u32; 4]; 2] {
        [on_quads(a, b, u64::wrapping_mul), [0; 4]]
    }
    #[inline(always)]
    fn join_quads(self, [quads, _]: [[u32; 4]; 2]) -> [u32; 4] {
        quads
    }
    #[inline(always)]
    fn widen(self, a: [u32; 4]) -> [u64; 4] {
        from_fn(|i| a[i].into())
    }
    #[inline(always)]
    fn high_halves(self, a: [u64; 4]) -> [u32; 4] {
        from_fn(|i| (a[i] >> 32) as u32)
    }
    /// Not wrapping, so that a test build checks the kernels' bounds.
    #[inline(always)]
    fn add_longs(self, a: [u64; 4], b: [u64; 4]) -> [u64; 4] {
        from_fn(|i| a[i] + b[i])
    }
    #[inline(always)]
    fn mul_low_halves(self, a: [u64; 4], b: [u64; 4]) -> [u64; 4] {
        from_fn(|i| u64::from(a[i] as u32) * u64::from(b[i] as u32))
    }
    #[inline(always)]
    fn shrink_high_halves(self, a: [u64; 4], bound: u32) -> [u64; 4] {
        from_fn(|i| a[i].min(a[i].wrapping_sub(u64::from(bound) << 32)))
    }
    #[inline(always)]
    fn add_reals(self, a: [f64; 2], b: [f64; 2]) -> [f64; 2] {
        from_fn(|i| a[i] + b[i])
    }
    #[inline(always)]
    fn sub_reals(self, a: [f64; 2], b: [f64; 2]) -> [f64; 2] {
        from_fn(|i| a[i] - b[i])
    }
    #[inline(always)]
    fn min_reals(self, a: [f64; 2], b: [f64; 2]) -> [f64; 2] {
        from_fn(|i| if a[i] < b[i] { a[i] } else { b[i] })
    }
    #[inline(always)]
    fn max_reals(self, a: [f64; 2], b: [f64; 2]) -> [f64; 2] {
        from_fn(|i| if a[i] > b[i] { a[i] } else { b[i] })
    }
    #[inline(always)]
    fn mul_add_reals(self, a: [f64; 2], b: [f64; 2], c: [f64; 2]) -> [f64; 2] {
        from_fn(|i| a[i] * b[i] + c[i])
    }
    #[inline(always)]
    fn fused_mul_add_reals(self, a: [f64; 2], b: [f64; 2], c: [f64; 2]) -> [f64; 2] {
        from_fn(|i| a[i].mul_add(b[i], c[i]))
    }
    #[inline(always)]
    fn exchange<const RUN: usize>(self, a: [u32; 4], b: [u32; 4]) -> [[u32; 4]; 2] {
        let both = [a, b];
        from_fn(|half| from_fn(|lane| both.as_flattened()[exchanged(lane, half, RUN, 4)]))
    }
}

#[inline(always)]
fn on_quads(a: [u32; 4], b: [u32; 4], operation: fn(u64, u64) -> u64) -> [u32; 4] {
    let [a, b]: [[u64; 2]; 2] = bytemuck::cast([a, b]);
    bytemuck::cast([operation(a[0], b[0]), operation(a[1], b[1])])
}

#[inline(always)]
fn on_shorts(a: [u32; 4], b: [u32; 4], operation: fn(u16, u16) -> u16) -> [u32; 4] {
    let [a, b]: [[u16; 8]; 2] = bytemuck::cast([a, b]);
    bytemuck::cast(from_fn::<_, 8, _>(|i| operation(a[i], b[i])))
}
