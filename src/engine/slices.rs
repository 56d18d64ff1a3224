//! Steps 1 and 5, chop and mask. Neither moves a value: they say where the transform finds the
//! slices by cardinality, and where the inverse leaves them.

use crate::arith::ranks::rank;
use crate::arith::simd::grid::{Flow, Grid};

/// The coefficient of the value at `set` that lies in the slice of rank `k`.
///
/// Values are polynomials in the rank marker t, and chopping multiplies each by t^|set|. Masking
/// divides again, and drops the lower terms, which come from sets that overlap.
#[inline(always)]
pub const fn coefficient(k: usize, set: usize) -> usize {
    k.wrapping_sub(rank(set))
}

/// A set function on its way into the frequency domain of one group of elements, or out of it.
///
/// A block belongs to a set or a frequency of the group, and a column to a set of the elements
/// that are still to come.
pub struct Slices<'a, V> {
    /// Plane k is the transformed slice of rank k.
    pub spectrum: Grid<'a, V>,
    /// Plane k is coefficient k of the values. `None` if they share the memory of `spectrum`.
    values: Option<Grid<'a, V>>,
}

/// Step 1: `values` as slices by cardinality, to be transformed into `spectrum`.
pub fn chop<'a, V>(values: Option<&'a mut Grid<V>>, spectrum: &'a mut Grid<V>) -> Slices<'a, V> {
    let values = values.map(|values| values.regroup(spectrum.blocks()));
    Slices { spectrum: spectrum.reborrow(), values }
}

/// Step 5: of the slice of rank k in `spectrum`, the inverse keeps the sets of size k in `values`.
pub fn mask<'a, V>(spectrum: &'a mut Grid<V>, values: Option<&'a mut Grid<V>>) -> Slices<'a, V> {
    chop(values, spectrum)
}

impl<V: Clone> Slices<'_, V> {
    /// From the values to the spectrum, or back. As they may share memory, go down through the
    /// ranks if `forward`, and up if not.
    #[inline(always)]
    pub fn flow(&mut self, forward: bool) -> Flow<'_, V> {
        match (self.values.as_mut(), self.spectrum.reborrow()) {
            (None, spectrum) => Flow::in_place(spectrum),
            (Some(values), spectrum) if forward => Flow::new(values.reborrow(), spectrum),
            (Some(values), spectrum) => Flow::new(spectrum, values.reborrow()),
        }
    }
}
