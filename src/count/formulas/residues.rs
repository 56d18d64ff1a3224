//! The terms of [`glynn`](super::glynn)'s sum, modulo a number.

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::glynn::{TOGETHER, TermLanes};
use crate::arith::rings::residue::Narrow;
use crate::arith::rings::ring::{Commutative, Ring};
use crate::arith::simd::isa::Isa;
use crate::arith::simd::lanes::{Lanes, MAX_WIDTH, Vectorized};
use crate::arith::simd::packed::Montgomery;

/// Lanes of residues, with the values of −1, 0 and 1 in their ring.
pub struct ResidueTerms<'a, L: Lanes>(pub L, pub &'a [L::Scalar; 3]);

impl<L: Lanes> Clone for ResidueTerms<'_, L> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<L: Lanes> Copy for ResidueTerms<'_, L> {}

impl<L: Lanes> Vectorized for ResidueTerms<'_, L> {
    const WIDTH: usize = L::WIDTH;

    #[cfg_attr(optimized, inline(always))]
    fn enter<T>(self, kernel: impl FnOnce() -> T) -> T {
        self.0.enter(kernel)
    }
}

impl<L: Lanes> TermLanes for ResidueTerms<'_, L> {
    type Entry = L::Scalar;
    type Column = L::Vector;
    type Term = L::Vector;

    /// Columns carry the radix, which each product divides by.
    fn column(self, entries: &[L::Scalar; MAX_WIDTH]) -> L::Vector {
        self.0.load_times_radix(entries)
    }

    #[cfg_attr(optimized, inline(always))]
    fn add_columns(self, a: &L::Vector, b: &L::Vector) -> L::Vector {
        self.0.add(a.clone(), b.clone())
    }

    fn signs(self, signs: [i8; MAX_WIDTH]) -> L::Vector {
        self.0.load(&signs.map(|sign| self.1[(sign + 1) as usize].clone()))
    }

    #[cfg_attr(optimized, inline(always))]
    fn times(self, term: &L::Vector, column: &L::Vector) -> L::Vector {
        self.0.scale(term.clone(), &self.0.factor(column.clone()))
    }

    #[cfg_attr(optimized, inline(always))]
    fn add_terms(self, a: &L::Vector, b: &L::Vector) -> L::Vector {
        self.0.add(a.clone(), b.clone())
    }
}

/// The terms of a square matrix with small entries. Column sums are signed words, and a *run* of
/// them is multiplied exactly before one reduction. For 24 × 24 zeros and ones that is five times
/// as fast as [`ResidueTerms`].
#[derive(Clone, Copy)]
pub struct SmallTerms<I> {
    isa: I,
    lanes: Montgomery<I>,
    ring: Narrow,
    /// The product of this many column sums is below half the modulus in magnitude.
    run: usize,
    /// The power of the radix that the reductions of a term divide by.
    one: u32,
}

impl<I: Isa> SmallTerms<I> {
    /// `None` unless the matrix is square, and a run can have at least two columns.
    pub fn new(isa: I, ring: Narrow, rows: &[Vec<BigInt>]) -> Option<Self> {
        let n = rows.len();
        let mut largest = 2;
        for j in 0..n {
            let magnitudes = rows.iter().map(|row| row[j].magnitude().to_u32().map(u64::from));
            largest = magnitudes.sum::<Option<u64>>()?.max(largest);
        }
        let run = u64::from(ring.get() / 2).checked_ilog(largest)? as usize;
        if run < 2 || rows[0].len() > n {
            return None;
        }
        let one = ring.pow(&ring.integer(1 << 32), n.div_ceil(run) as u64);
        Some(Self { isa, lanes: Montgomery::new(isa, ring), ring, run, one })
    }
}

impl<I: Isa> Vectorized for SmallTerms<I> {
    const WIDTH: usize = Montgomery::<I>::WIDTH;

    #[cfg_attr(optimized, inline(always))]
    fn enter<T>(self, kernel: impl FnOnce() -> T) -> T {
        self.isa.enter(kernel)
    }
}

impl<I: Isa> TermLanes for SmallTerms<I> {
    type Entry = u32;
    type Column = I::Words;
    type Term = I::Words;

    fn column(self, entries: &[u32; MAX_WIDTH]) -> I::Words {
        let m = self.ring.get();
        self.lanes.load(&entries.map(|x| if x > m / 2 { x.wrapping_sub(m) } else { x }))
    }

    #[cfg_attr(optimized, inline(always))]
    fn add_columns(self, a: &I::Words, b: &I::Words) -> I::Words {
        self.isa.add_words(*a, *b)
    }

    fn signs(self, signs: [i8; MAX_WIDTH]) -> I::Words {
        let values = [self.ring.sub(0, self.one), 0, self.one];
        self.lanes.load(&signs.map(|sign| values[(sign + 1) as usize]))
    }

    /// The column is within ±m / 2. Subtracting 0 brings it into [0, m).
    #[cfg_attr(optimized, inline(always))]
    fn times(self, term: &I::Words, column: &I::Words) -> I::Words {
        let lanes = self.lanes;
        lanes.scale(*term, &lanes.factor(lanes.sub(*column, lanes.zero())))
    }

    #[cfg_attr(optimized, inline(always))]
    fn add_terms(self, a: &I::Words, b: &I::Words) -> I::Words {
        self.lanes.add(*a, *b)
    }

    #[cfg_attr(optimized, inline(always))]
    fn times_all(
        self,
        terms: &mut [I::Words; TOGETHER],
        columns: usize,
        column: impl Fn(usize, usize) -> I::Words,
    ) {
        for start in (0..columns).step_by(self.run) {
            let mut products =
                [column(0, start), column(1, start), column(2, start), column(3, start)];
            for j in start + 1..columns.min(start + self.run) {
                for (k, product) in products.iter_mut().enumerate() {
                    *product = self.isa.mul_words(*product, column(k, j));
                }
            }
            for (term, product) in terms.iter_mut().zip(&products) {
                *term = self.times(term, product);
            }
        }
    }
}
