//! Maps lists of integers into the rings that counts are computed in.

use std::borrow::Cow;

use num_bigint::BigInt;
use num_traits::Bounded;

use super::binary::{Binary, Word};
use super::integer::IntegerSlice;
use super::residue::{Narrow, ResidueRing, Wide};
use super::ring::{Commutative, Native};
use crate::error::Result;
use crate::runtime::{Held, Job, Reservation, Simd};

/// A list of integers as elements of a ring: borrowed if they needed no change.
pub type Images<'a, T> = Held<Cow<'a, [T]>>;

/// The integers, or the integers modulo some number.
pub trait IntegerImage: Commutative<Element: PartialEq + Into<BigInt>> {
    fn image(self, x: &BigInt) -> Self::Element;
    /// The same ring as one with Montgomery lanes, if its modulus is odd and below 2^30.
    fn narrow(self) -> Option<Narrow> {
        None
    }
    /// The images of `values`, which are borrowed if they need no change.
    fn import<'a>(
        self,
        job: &Job,
        values: &'a dyn IntegerSlice,
    ) -> Result<Images<'a, Self::Element>>;
}

/// Residues in machine words.
pub trait Residues: ResidueRing<Element: Word> {
    fn reduce_all(self, simd: Simd, values: &dyn IntegerSlice, residues: &mut [Self::Element]);

    /// `values` without a copy, if they already are reduced words of the right size.
    fn as_residues(self, simd: Simd, values: &dyn IntegerSlice) -> Option<&[Self::Element]> {
        let raw = values.as_raw()?;
        let words: &[Self::Element] = bytemuck::try_cast_slice(raw.bytes).ok()?;
        let top = self.element(raw.largest.min((self.modulus().get() - 1).into()) as u64);
        let is_reduced = || {
            simd.vectorize(
                #[cfg_attr(optimized, inline(always))]
                || words.iter().fold(true, |all, &word| all & (word <= top)),
            )
        };
        let is_any_word = top == Self::Element::max_value();
        (words.len() == values.count() && (is_any_word || is_reduced())).then_some(words)
    }
}

impl Residues for Narrow {
    fn reduce_all(self, simd: Simd, values: &dyn IntegerSlice, residues: &mut [u32]) {
        values.narrow(simd, self, residues);
    }
}

impl Residues for Wide {
    fn reduce_all(self, _: Simd, values: &dyn IntegerSlice, residues: &mut [u64]) {
        values.wide(self.0, residues);
    }
}

impl<W: Word> Residues for Binary<W> {
    fn reduce_all(self, _: Simd, values: &dyn IntegerSlice, residues: &mut [W]) {
        let mut bits = [0; 64];
        for (i, residues) in residues.chunks_mut(bits.len()).enumerate() {
            values.low_bits(i * bits.len(), &mut bits[..residues.len()]);
            for (x, &bits) in residues.iter_mut().zip(&bits) {
                *x = W::truncate(bits) & self.mask;
            }
        }
    }
}

impl<R: Residues> IntegerImage for R {
    fn narrow(self) -> Option<Narrow> {
        Narrow::new(self.modulus())
    }

    fn image(self, x: &BigInt) -> R::Element {
        self.element(self.modulus().reduce_big(x))
    }
    fn import<'a>(self, job: &Job, values: &'a dyn IntegerSlice) -> Result<Images<'a, R::Element>> {
        if let Some(words) = self.as_residues(job.simd, values) {
            return Ok(Reservation::default().holding(words.into()));
        }
        let mut residues = job.budget.zeroed(values.count())?;
        self.reduce_all(job.simd, values, &mut residues);
        Ok(residues.map(Cow::Owned))
    }
}

impl IntegerImage for Native<BigInt> {
    fn image(self, x: &BigInt) -> BigInt {
        x.clone()
    }
    fn import<'a>(self, job: &Job, values: &'a dyn IntegerSlice) -> Result<Images<'a, BigInt>> {
        Ok(job.budget.collect((0..values.count()).map(|i| values.big(i)))?.map(Cow::Owned))
    }
}
