//! The report of a successful verification.

use std::fmt;

/// How much of a result was found to agree with the definition. It displays as a sentence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Verified {
    /// The entries that were checked.
    pub checked: usize,
    /// The entries of the result.
    pub total: usize,
    /// Which entries those are.
    pub coverage: Coverage,
}

/// Which entries [`Backend::verify`](crate::Backend::verify) has checked. Whatever the coverage,
/// every float is checked for NaN and infinity.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Coverage {
    /// Every entry.
    All,
    /// Some sets of each size.
    EveryRank,
    /// Only the entries that depend on this many of the lowest elements, because memory or time was
    /// short.
    Elements(usize),
}

impl Verified {
    pub(crate) fn all(total: usize) -> Self {
        Self { checked: total, total, coverage: Coverage::All }
    }
}

impl fmt::Display for Verified {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { checked, total, coverage } = self;
        match coverage {
            Coverage::All => write!(out, "verified all {total} entries against the definition"),
            Coverage::EveryRank => write!(
                out,
                "verified a sample of {checked} of the {total} entries against the definition, with sets of every size"
            ),
            Coverage::Elements(n) => write!(
                out,
                "verified only {checked} of the {total} entries against the definition: those that depend on the lowest {n} elements"
            ),
        }
    }
}
