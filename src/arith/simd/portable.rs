//! The portable instruction set: operations on short arrays, which the compiler may vectorize.
//!
//! It is all that a build without optimization has. There every closure and iterator is a chain of
//! calls, so the lanes are written out by a macro.

use bytemuck::must_cast;

use super::isa::Isa;
use crate::runtime::Simd;

const BYTES: usize = Simd::Scalar.vector_bytes();
const WORDS: usize = BYTES / 4;
const QUADS: usize = BYTES / 8;

#[derive(Clone, Copy)]
pub struct Portable;

/// Lanes of `u32`. They are also viewed as lanes of `u64`, which need this alignment.
#[derive(Clone, Copy)]
#[repr(C, align(8))]
pub struct Words([u32; WORDS]);

// SAFETY: it is an even number of words, so it has no padding, and any bits are valid for it.
unsafe impl bytemuck::Zeroable for Words {}
// SAFETY: as above.
unsafe impl bytemuck::Pod for Words {}

type Longs = [u64; WORDS];
type Reals = [f64; QUADS];

/// The array of `WORDS` or `QUADS` lanes, in which lane `i` is `value`.
macro_rules! lanewise {
    (WORDS, $($lane:tt)*) => {{
        #[cfg(optimized)]
        { lanewise!([0 1 2 3] $($lane)*) }
        #[cfg(not(optimized))]
        { lanewise!([0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15] $($lane)*) }
    }};
    (QUADS, $($lane:tt)*) => {{
        #[cfg(optimized)]
        { lanewise!([0 1] $($lane)*) }
        #[cfg(not(optimized))]
        { lanewise!([0 1 2 3 4 5 6 7] $($lane)*) }
    }};
    ([$($index:literal)*] |$i:ident| $value:expr) => {
        [$({
            #[allow(non_upper_case_globals)]
            const $i: usize = $index;
            $value
        }),*]
    };
}

impl Isa for Portable {
    const REGISTERS: usize = 8;

    type Words = Words;
    type Longs = Longs;
    type Reals = Reals;

    #[inline]
    fn enter<T>(self, kernel: impl FnOnce() -> T) -> T {
        kernel()
    }
    #[cfg_attr(optimized, inline(always))]
    fn add_words(self, Words(a): Words, Words(b): Words) -> Words {
        Words(lanewise!(WORDS, |i| a[i].wrapping_add(b[i])))
    }
    #[cfg_attr(optimized, inline(always))]
    fn sub_words(self, Words(a): Words, Words(b): Words) -> Words {
        Words(lanewise!(WORDS, |i| a[i].wrapping_sub(b[i])))
    }
    #[cfg_attr(optimized, inline(always))]
    fn mul_words(self, Words(a): Words, Words(b): Words) -> Words {
        Words(lanewise!(WORDS, |i| a[i].wrapping_mul(b[i])))
    }
    #[cfg_attr(optimized, inline(always))]
    fn min_words(self, Words(a): Words, Words(b): Words) -> Words {
        Words(lanewise!(WORDS, |i| if a[i] < b[i] { a[i] } else { b[i] }))
    }
    #[cfg_attr(optimized, inline(always))]
    fn max_words(self, Words(a): Words, Words(b): Words) -> Words {
        Words(lanewise!(WORDS, |i| if a[i] > b[i] { a[i] } else { b[i] }))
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
        [on_quads(a, b, u64::wrapping_mul), Words([0; WORDS])]
    }
    #[cfg_attr(optimized, inline(always))]
    fn join_quads(self, [quads, _]: [Words; 2]) -> Words {
        quads
    }
    #[cfg_attr(optimized, inline(always))]
    fn widen(self, Words(a): Words) -> Longs {
        lanewise!(WORDS, |i| a[i] as u64)
    }
    #[cfg_attr(optimized, inline(always))]
    fn high_halves(self, a: Longs) -> Words {
        Words(lanewise!(WORDS, |i| (a[i] >> 32) as u32))
    }
    /// Not wrapping, so that a test build checks the kernels' bounds.
    #[cfg_attr(optimized, inline(always))]
    fn add_longs(self, a: Longs, b: Longs) -> Longs {
        lanewise!(WORDS, |i| a[i] + b[i])
    }
    #[cfg_attr(optimized, inline(always))]
    fn mul_low_halves(self, a: Longs, b: Longs) -> Longs {
        lanewise!(WORDS, |i| a[i] as u32 as u64 * b[i] as u32 as u64)
    }
    #[cfg_attr(optimized, inline(always))]
    fn shrink_high_halves(self, a: Longs, bound: u32) -> Longs {
        let bound = u64::from(bound) << 32;
        lanewise!(WORDS, |i| if a[i] < bound { a[i] } else { a[i] - bound })
    }
    #[cfg_attr(optimized, inline(always))]
    fn add_reals(self, a: Reals, b: Reals) -> Reals {
        lanewise!(QUADS, |i| a[i] + b[i])
    }
    #[cfg_attr(optimized, inline(always))]
    fn sub_reals(self, a: Reals, b: Reals) -> Reals {
        lanewise!(QUADS, |i| a[i] - b[i])
    }
    #[cfg_attr(optimized, inline(always))]
    fn min_reals(self, a: Reals, b: Reals) -> Reals {
        lanewise!(QUADS, |i| if a[i] < b[i] { a[i] } else { b[i] })
    }
    #[cfg_attr(optimized, inline(always))]
    fn max_reals(self, a: Reals, b: Reals) -> Reals {
        lanewise!(QUADS, |i| if a[i] > b[i] { a[i] } else { b[i] })
    }
    #[cfg_attr(optimized, inline(always))]
    fn mul_add_reals(self, a: Reals, b: Reals, c: Reals) -> Reals {
        lanewise!(QUADS, |i| a[i] * b[i] + c[i])
    }
    #[cfg_attr(optimized, inline(always))]
    fn fused_mul_add_reals(self, a: Reals, b: Reals, c: Reals) -> Reals {
        lanewise!(QUADS, |i| a[i].mul_add(b[i], c[i]))
    }
    // A segment has four words or two quads. So lane i is in the segment i / 4 or i / 2.
    #[cfg_attr(optimized, inline(always))]
    fn zip_words(self, a: Words, b: Words) -> [Words; 2] {
        let both = [a.0, b.0];
        [
            Words(lanewise!(WORDS, |i| both[i % 2][i / 4 * 4 + i % 4 / 2])),
            Words(lanewise!(WORDS, |i| both[i % 2][i / 4 * 4 + i % 4 / 2 + 2])),
        ]
    }
    #[cfg_attr(optimized, inline(always))]
    fn zip_quads(self, a: Words, b: Words) -> [Words; 2] {
        let both: [[u64; QUADS]; 2] = must_cast([a, b]);
        must_cast([
            lanewise!(QUADS, |i| both[i % 2][i / 2 * 2]),
            lanewise!(QUADS, |i| both[i % 2][i / 2 * 2 + 1]),
        ])
    }
    #[cfg_attr(optimized, inline(always))]
    fn unzip_segments(self, a: Words, b: Words) -> [Words; 2] {
        let both: [u64; 2 * QUADS] = must_cast([a, b]);
        must_cast([
            lanewise!(QUADS, |i| both[i / 2 * 4 + i % 2]),
            lanewise!(QUADS, |i| both[i / 2 * 4 + i % 2 + 2]),
        ])
    }
}

#[cfg_attr(optimized, inline(always))]
fn on_quads(a: Words, b: Words, operation: fn(u64, u64) -> u64) -> Words {
    let [a, b]: [[u64; QUADS]; 2] = must_cast([a, b]);
    must_cast::<[u64; QUADS], _>(lanewise!(QUADS, |i| operation(a[i], b[i])))
}

#[cfg_attr(optimized, inline(always))]
fn on_shorts(a: Words, b: Words, operation: fn(u16, u16) -> u16) -> Words {
    let [a, b]: [[[u16; 2]; WORDS]; 2] = must_cast([a, b]);
    let pairs = lanewise!(WORDS, |i| [operation(a[i][0], b[i][0]), operation(a[i][1], b[i][1])]);
    must_cast::<[[u16; 2]; WORDS], _>(pairs)
}
