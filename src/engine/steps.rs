//! The five steps of Stoian's algorithm, on one group of elements.
//!
//! Once a group is transformed, each value is a polynomial in a rank marker t, whose power counts
//! the elements transformed so far. The ranked product then applies the same steps to the next
//! group.

use super::batch::batches;
use super::planning::layout::{Layout, Next};
use super::product::Product;
use super::slices::{chop, mask};
use super::transforms::interface::{Ranks, Transform};
use crate::arith::ranks::rank;
use crate::arith::simd::grid::Grid;
use crate::arith::simd::lanes::Lanes;

/// What stays the same from group to group.
pub struct Steps<'a, L> {
    pub lanes: L,
    pub transform: &'a dyn Transform<L>,
    pub layout: &'a Layout,
    pub product: Product,
}

impl<L: Lanes> Steps<'_, L> {
    /// Algorithm 1 of the paper, on one group of elements: replaces `f` by f * g. The operands are
    /// `None` if they are already in the memory of their spectra.
    fn convolve(
        &self,
        [mut f, g]: [Option<&mut Grid<L::Vector>>; 2],
        [f_hat, g_hat]: &mut [Grid<L::Vector>; 2],
        ranks: Ranks,
        scratch: &mut [L::Vector],
    ) {
        let Self { lanes, transform, .. } = *self;
        transform.forward(lanes, chop(f.as_deref_mut(), f_hat), ranks);
        transform.forward(lanes, chop(g, g_hat), ranks);
        self.ranked_product(f_hat, g_hat, ranks, scratch);
        transform.inverse(lanes, mask(f_hat, f), ranks);
    }

    /// At each frequency, multiplies `f` by `g` as polynomials in the rank. While elements are
    /// left, the coefficients are set functions, and their product is a convolution again.
    pub fn ranked_product(
        &self,
        f: &mut Grid<L::Vector>,
        g: &mut Grid<L::Vector>,
        ranks: Ranks,
        scratch: &mut [L::Vector],
    ) {
        let elements = rank(f.blocks() - 1);
        let basis = self.transform.basis();
        let ranks_at = move |frequency| basis.ranks_at(ranks, elements, frequency);
        match self.layout.after(ranks.high) {
            Next::Group => {
                for (frequency, (f, g)) in f.each_block().zip(g.each_block()).enumerate() {
                    self.convolve_blocks([f, g], ranks_at(frequency), scratch);
                }
            }
            Next::LaneGroup => {
                let (mut spectra, scratch) = self.layout.spectra(ranks.high + elements, scratch);
                for batch in batches::<L>(elements, &ranks_at) {
                    batch.gather(self.lanes, f, &mut spectra[0]);
                    batch.gather(self.lanes, g, &mut spectra[1]);
                    self.convolve([None, None], &mut spectra, batch.ranks, scratch);
                    batch.scatter(self.lanes, &mut spectra[0], f);
                }
            }
            Next::Nothing => self.product.apply(self.lanes, f, g, ranks_at),
        }
    }

    /// The ranked product at one frequency, by the next group.
    pub fn convolve_blocks(
        &self,
        [mut f, mut g]: [Grid<L::Vector>; 2],
        ranks: Ranks,
        scratch: &mut [L::Vector],
    ) {
        let (mut spectra, scratch) = self.layout.spectra(ranks.high, scratch);
        self.convolve([Some(&mut f), Some(&mut g)], &mut spectra, ranks, scratch);
    }
}
