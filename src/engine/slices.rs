//! Steps 1 and 5, chop and mask.
//!
//! The slice of rank k of a set function keeps its values on the sets of size k. Neither step moves
//! a value: they are views, which tell the transform where to read each slice, and the inverse
//! where to write it.

use crate::arith::ranks::rank;
use crate::arith::simd::grid::{Flow, Grid};

/// Which coefficient of the value at `set` belongs to the slice of rank `k`.
///
/// Values are polynomials in the rank marker t, and chopping multiplies each by t^|set|. Masking
/// divides again, and drops the lower terms, which come from sets that overlap.
#[cfg_attr(optimized, inline(always))]
pub const fn coefficient(k: usize, set: usize) -> usize {
    k.wrapping_sub(rank(set))
}

/// The input or the output of a transform over one group of elements.
///
/// Each block is one set or frequency of the group. Each column is one set of the elements in the
/// later groups.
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
    /// The flow from the values to the spectrum if `forward`, and back if not. The two may share
    /// memory, so the caller must visit the ranks downward if `forward`, and upward if not.
    #[cfg_attr(optimized, inline(always))]
    pub fn flow(&mut self, forward: bool) -> Flow<'_, V> {
        match (self.values.as_mut(), self.spectrum.reborrow()) {
            (None, spectrum) => Flow::in_place(spectrum),
            (Some(values), spectrum) if forward => Flow::new(values.reborrow(), spectrum),
            (Some(values), spectrum) => Flow::new(spectrum, values.reborrow()),
        }
    }
}
