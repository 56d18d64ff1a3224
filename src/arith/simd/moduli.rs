//! Lanes that each have a modulus of their own, so that one pass serves many primes.

use bytemuck::Pod;

use super::isa::Isa;
use super::lanes::{MAX_WIDTH, Vectorized, load_vector};
use crate::arith::rings::modulus::Modulus;
use crate::arith::rings::residue::{Narrow, Wide};
use crate::arith::rings::ring::Ring;

/// `WIDTH` rings of residues side by side.
pub trait ResidueLanes: Vectorized + 'static {
    type Vector: Pod + Send;

    /// The same lanes with a new modulus in one `lane`. The modulus must be one that this type
    /// supports.
    fn with_modulus(self, lane: usize, modulus: Modulus) -> Self;
    fn modulus(&self, lane: usize) -> Modulus;

    fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn sub(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn mul(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;

    fn get(&self, vector: &Self::Vector, lane: usize) -> u64;
    /// `residue` must be below the lane's modulus.
    fn set(&self, vector: &mut Self::Vector, lane: usize, residue: u64);
}

/// Lanes that each have a [`Narrow`] modulus m. A lane holds its residue in Montgomery form: times
/// 2^32, in [0, m).
#[derive(Clone, Copy)]
pub struct Moduli<I> {
    isa: I,
    moduli: [u32; MAX_WIDTH],
    negative_inverses: [u32; MAX_WIDTH],
}

impl<I: Isa> Moduli<I> {
    /// Every lane is modulo 1.
    pub fn new(isa: I) -> Self {
        Self { isa, moduli: [1; MAX_WIDTH], negative_inverses: [u32::MAX; MAX_WIDTH] }
    }

    /// From [0, 2m) to [0, m).
    #[cfg_attr(optimized, inline(always))]
    fn shrink(self, x: I::Words) -> I::Words {
        self.isa.min_words(x, self.isa.sub_words(x, load_vector(&self.moduli)))
    }
}

impl<I: Isa> Vectorized for Moduli<I> {
    const WIDTH: usize = size_of::<I::Words>() / size_of::<u32>();

    #[cfg_attr(optimized, inline(always))]
    fn enter<T>(self, kernel: impl FnOnce() -> T) -> T {
        self.isa.enter(kernel)
    }
}

impl<I: Isa> ResidueLanes for Moduli<I> {
    type Vector = I::Words;

    fn with_modulus(mut self, lane: usize, modulus: Modulus) -> Self {
        if let Some(ring) = Narrow::new(modulus) {
            self.moduli[lane] = ring.get();
            self.negative_inverses[lane] = ring.negative_inverse();
        }
        self
    }
    fn modulus(&self, lane: usize) -> Modulus {
        Modulus::new(self.moduli[lane].into())
    }
    #[cfg_attr(optimized, inline(always))]
    fn add(self, a: I::Words, b: I::Words) -> I::Words {
        self.shrink(self.isa.add_words(a, b))
    }
    #[cfg_attr(optimized, inline(always))]
    fn sub(self, a: I::Words, b: I::Words) -> I::Words {
        self.add(a, self.isa.sub_words(load_vector(&self.moduli), b))
    }
    /// The product is below m², and the multiple of m that clears its low half is below m·2^32. So
    /// the high half is below 2m.
    #[cfg_attr(optimized, inline(always))]
    fn mul(self, a: I::Words, b: I::Words) -> I::Words {
        let isa = self.isa;
        let product = isa.mul_low_halves(isa.widen(a), isa.widen(b));
        let factor = isa.mul_low_halves(product, isa.widen(load_vector(&self.negative_inverses)));
        let multiple = isa.mul_low_halves(factor, isa.widen(load_vector(&self.moduli)));
        self.shrink(isa.high_halves(isa.add_longs(product, multiple)))
    }
    fn get(&self, vector: &I::Words, lane: usize) -> u64 {
        let word: u32 = bytemuck::cast_slice(std::slice::from_ref(vector))[lane];
        let factor = word.wrapping_mul(self.negative_inverses[lane]);
        (u64::from(word) + u64::from(factor) * u64::from(self.moduli[lane])) >> 32
    }
    fn set(&self, vector: &mut I::Words, lane: usize, residue: u64) {
        bytemuck::cast_slice_mut(std::slice::from_mut(vector))[lane] =
            ((residue << 32) % u64::from(self.moduli[lane])) as u32;
    }
}

impl Vectorized for Wide {
    const WIDTH: usize = 1;

    #[cfg_attr(optimized, inline(always))]
    fn enter<T>(self, kernel: impl FnOnce() -> T) -> T {
        kernel()
    }
}

/// One lane, for any modulus.
impl ResidueLanes for Wide {
    type Vector = u64;

    fn with_modulus(self, _: usize, modulus: Modulus) -> Self {
        Self(modulus)
    }
    fn modulus(&self, _: usize) -> Modulus {
        self.0
    }
    #[cfg_attr(optimized, inline(always))]
    fn add(self, a: u64, b: u64) -> u64 {
        Ring::add(self, a, b)
    }
    #[cfg_attr(optimized, inline(always))]
    fn sub(self, a: u64, b: u64) -> u64 {
        Ring::sub(self, a, b)
    }
    #[cfg_attr(optimized, inline(always))]
    fn mul(self, a: u64, b: u64) -> u64 {
        Ring::mul(self, &a, &b)
    }
    fn get(&self, vector: &u64, _: usize) -> u64 {
        *vector
    }
    fn set(&self, vector: &mut u64, _: usize, residue: u64) {
        *vector = residue;
    }
}

#[cfg(test)]
mod tests {
    use bytemuck::Zeroable;

    use super::*;
    use crate::arith::simd::isa::Kernel;
    use crate::runtime::Simd;

    struct CheckModuli;

    impl Kernel for CheckModuli {
        type Output = ();
        fn run<I: Isa>(self, isa: I) {
            let moduli = [(1 << 30) - 1, 1, 998_244_353, 3].into_iter().cycle();
            let moduli = Vec::from_iter(moduli.take(Moduli::<I>::WIDTH).enumerate());
            let lanes = moduli.iter().fold(Moduli::new(isa), |lanes, &(lane, m)| {
                lanes.with_modulus(lane, Modulus::new(m))
            });
            let end = |which: usize, m: u64| [0, 1 % m, m / 2, m - 1][which];
            let vector = |which| {
                let mut vector = Zeroable::zeroed();
                for &(lane, m) in &moduli {
                    lanes.set(&mut vector, lane, end(which, m));
                }
                vector
            };
            for (i, j) in (0..16).map(|k| (k / 4, k % 4)) {
                let a = vector(i);
                let b = vector(j);
                let results = [lanes.add(a, b), lanes.sub(a, b), lanes.mul(a, b)];
                for &(lane, m) in &moduli {
                    let a = end(i, m);
                    let b = end(j, m);
                    let found = results.map(|result| lanes.get(&result, lane));
                    assert_eq!(found, [a + b, a + m - b, a * b].map(|x| x % m), "modulo {m}");
                }
            }
        }
    }

    #[test]
    fn each_lane_holds_at_the_ends_of_its_range() {
        for simd in Simd::Avx512.and_below() {
            simd.dispatch(CheckModuli);
        }
    }
}
