//! What the engine asks of a transform.

use crate::arith::ranks::rank;
use crate::arith::simd::lanes::Lanes;
use crate::engine::slices::Slices;

/// The ranks that matter at one frequency, where each entry is a polynomial in the rank marker t.
#[derive(Clone, Copy, Debug)]
pub struct Ranks {
    /// The operands have no term above t^`degree`.
    pub degree: usize,
    /// No coefficient of the result below t^`low` will be read.
    pub low: usize,
    /// No coefficient above t^`high` will be read. It is also the number of elements transformed so
    /// far.
    pub high: usize,
}

impl Ranks {
    /// Before any element is transformed, entries are scalars.
    pub const SCALARS: Self = Self { degree: 0, low: 0, high: 0 };

    /// The smallest range of ranks that covers both `self` and `other`.
    pub fn union(self, other: Self) -> Self {
        Self { degree: self.degree.max(other.degree), low: self.low.min(other.low), ..self }
    }
}

/// How the value at a frequency combines the values at the sets.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Basis {
    /// A frequency is the sum over its subsets. Its size then limits the ranks, which halves the
    /// work.
    Subsets,
    /// A frequency sums all sets, weighted by roots of unity.
    Characters,
}

impl Basis {
    pub const fn is_subsets(self) -> bool {
        matches!(self, Self::Subsets)
    }

    /// The ranks at `frequency`, after `elements` more are transformed.
    #[cfg_attr(optimized, inline(always))]
    pub fn ranks_at(self, ranks: Ranks, elements: usize, frequency: usize) -> Ranks {
        let Ranks { degree, low, high } = ranks;
        let size = rank(frequency);
        match self {
            Self::Subsets => {
                Ranks { degree: degree + size, low: low + size, high: high + elements }
            }
            Self::Characters => Ranks { degree: degree + elements, low, high: high + elements },
        }
    }
}

/// A transform over one group of elements. The steps call it through `dyn`, once for each group, so
/// that they are compiled once for all transforms.
pub trait Transform<L: Lanes>: Sync {
    fn basis(&self) -> Basis;

    /// Transforms the slices of rank 0 to `ranks.degree` plus the size of the group. Afterward each
    /// frequency has valid planes up to its own degree.
    fn forward(&self, lanes: L, chopped: Slices<L::Vector>, ranks: Ranks);

    /// The inverse. Each frequency must have valid planes from its own `low` to its own `high`.
    /// Afterward each set has the coefficients `ranks.low` to `ranks.high`. With
    /// [`Basis::Characters`] they are too large by a factor of the number of sets, which the engine
    /// divides out once at the end.
    fn inverse(&self, lanes: L, masked: Slices<L::Vector>, ranks: Ranks);
}
