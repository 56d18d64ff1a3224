//! The twiddle factors that turn a pass of butterflies over b elements into the paper's transform:
//! the Fourier transform of length 2^b, an NTT on residues or an FFT on floats.
//!
//! Each stage splits a polynomial modulo x^(2h) − r² into its remainders modulo x^h − r and x^h +
//! r. The r of successive parts are the roots of unity in bit-reversed order.

use std::f64::consts::FRAC_1_SQRT_2;

use num_complex::Complex64;

use super::butterfly::{Butterfly, LONGEST_PASS};
use super::interface::Basis;
use crate::arith::rings::residue::Narrow;
use crate::arith::rings::ring::{Commutative, Ring};
use crate::arith::simd::complex::Complexes;
use crate::arith::simd::isa::Isa;
use crate::arith::simd::lanes::{Lanes, compile_once};
use crate::arith::simd::packed::Montgomery;

/// The number of parts in the last stage of a pass. Each has a twiddle factor of its own.
const PARTS: usize = 1 << (LONGEST_PASS - 1);

/// Fills `roots`, whose length is a power of two, with the twiddle factors of a transform of twice
/// that length. `root` must have that order.
pub fn bit_reversed_powers(ring: Narrow, root: u32, roots: &mut [u32]) {
    roots[0] = ring.one();
    for stage in 0..roots.len().ilog2() {
        let step = ring.pow(&root, roots.len() as u64 >> (stage + 1));
        for i in 0..1 << stage {
            roots[i + (1 << stage)] = ring.mul(&roots[i], &step);
        }
    }
}

/// The twiddles modulo a prime.
#[derive(Clone, Copy, Default)]
pub struct ModularTwiddles {
    elements: usize,
    /// Inverse and forward, each with its [`Narrow::ratio`].
    roots: [[[u32; 2]; PARTS]; 2],
}

impl ModularTwiddles {
    /// `None` unless the modulus is an odd prime.
    pub fn new(ring: Narrow) -> Option<Self> {
        let elements = ring.two_adicity().min(LONGEST_PASS).checked_sub(1)? + 1;
        let root = ring.root_of_unity(elements)?;
        let roots = [ring.inverse(&root)?, root].map(|root| {
            let mut roots = [0; PARTS];
            bit_reversed_powers(ring, root, &mut roots[..1 << (elements - 1)]);
            roots.map(|root| [root, ring.ratio(root)])
        });
        Some(Self { elements, roots })
    }
}

impl<I: Isa> Butterfly<Montgomery<I>> for ModularTwiddles {
    const BASIS: Basis = Basis::Characters;

    #[cfg_attr(optimized, inline(always))]
    fn longest_pass(&self) -> usize {
        self.elements
    }

    #[cfg_attr(optimized, inline(always))]
    fn twiddle(&self, lanes: Montgomery<I>, v: I::Words, part: usize, forward: bool) -> I::Words {
        lanes.times(v, self.roots[usize::from(forward)][part])
    }
}

/// The twiddles of the complex FFT.
#[derive(Clone, Copy)]
pub struct ComplexTwiddles;

impl<L: Lanes<Scalar = f64, Vector: Copy>> Butterfly<Complexes<L>> for ComplexTwiddles {
    const BASIS: Basis = Basis::Characters;

    #[cfg_attr(optimized, inline(always))]
    fn twiddle(
        &self,
        lanes: Complexes<L>,
        v: [L::Vector; 2],
        part: usize,
        forward: bool,
    ) -> [L::Vector; 2] {
        // The cosine and sine of π/8.
        const COS: f64 = 0.923_879_532_511_286_7;
        const SIN: f64 = 0.382_683_432_365_089_8;
        compile_once!(lanes, {
            // An odd part has i times the twiddle of the part before it.
            let v = if part % 2 == 1 { lanes.quarter_turn(v, forward) } else { v };
            let [re, im] = match part / 2 {
                0 => return v,
                1 => [FRAC_1_SQRT_2; 2],
                2 => [COS, SIN],
                _ => [SIN, COS],
            };
            lanes.scale(v, &lanes.constant(Complex64::new(re, if forward { im } else { -im })))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::rings::modulus::Modulus;
    use crate::arith::simd::isa::Kernel;
    use crate::arith::simd::lanes::MAX_WIDTH;
    use crate::arith::simd::packed::Reals;
    use crate::runtime::Simd;

    /// The power of a root of order 16 that each part takes.
    const EXPONENTS: [u32; PARTS] = [0, 4, 2, 6, 1, 5, 3, 7];

    fn turned<L: Lanes<Scalar: Copy>>(
        lanes: L,
        kind: impl Butterfly<L>,
        x: L::Scalar,
        part: usize,
        forward: bool,
    ) -> Vec<L::Scalar> {
        let mut lanewise = [x; MAX_WIDTH];
        lanes.store(kind.twiddle(lanes, lanes.load(&lanewise), part, forward), &mut lanewise);
        lanewise[..L::WIDTH].to_vec()
    }

    struct CheckTwiddles;

    impl Kernel for CheckTwiddles {
        type Output = ();
        fn run<I: Isa>(self, isa: I) {
            // The least and the largest prime with a root of order 16.
            for p in [17u64, (1 << 30) - 383] {
                let ring = Narrow::new(Modulus::new(p)).unwrap();
                let lanes = Montgomery::new(isa, ring);
                let kind = ModularTwiddles::new(ring).unwrap();
                let power = |root: u64, k: u32| (0..k).fold(1, |x, _| x * root % p);
                let root = u64::from(turned(lanes, kind, 1, 4, true)[0]);
                assert_eq!(power(root, 8), p - 1);
                for (part, k) in EXPONENTS.into_iter().enumerate() {
                    for (x, forward) in
                        [0, 1, p - 1].into_iter().flat_map(|x| [(x, true), (x, false)])
                    {
                        let expected = x * power(root, if forward { k } else { 16 - k }) % p;
                        let found = turned(lanes, kind, x as u32, part, forward);
                        assert!(found.iter().all(|&y| u64::from(y) == expected), "{x} modulo {p}");
                    }
                }
            }
            for (part, k) in EXPONENTS.into_iter().enumerate() {
                for (scale, sign) in [(1e-300, 1.0), (1.0, -1.0), (1e300, 1.0), (1e300, -1.0)] {
                    let x = Complex64::new(0.6, -0.8);
                    let expected =
                        x * Complex64::cis(sign * f64::from(k) * std::f64::consts::FRAC_PI_8);
                    let found = turned(
                        Complexes(Reals { isa }),
                        ComplexTwiddles,
                        x * scale,
                        part,
                        sign > 0.0,
                    );
                    assert!(
                        found.iter().all(|y| (y / scale - expected).norm() < 1e-15),
                        "part {part}"
                    );
                }
            }
        }
    }

    #[test]
    fn twiddles_are_the_roots_of_unity_at_the_ends_of_their_range() {
        for simd in Simd::Avx512.and_below() {
            simd.dispatch(CheckTwiddles);
        }
    }
}
