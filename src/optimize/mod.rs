//! The best, rather than how many: tropical convolutions, partitions and Steiner trees.

mod steiner;
mod tropical;

use std::sync::Arc;
use tropical::partition;

use num_bigint::BigInt;
pub use steiner::SteinerTree;
pub use tropical::partition::Partition;

use crate::error::Result;
use crate::model::Graph;
use crate::runtime::{Observer, Settings, Simd};
use crate::semiring::{Cost, Goal, Semiring};
use crate::verified::Verified;

/// Finds optima exactly.
///
/// A minimum has no inverse, so no transform applies: a convolution takes 3^n steps, many at a time.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Optimizer {
    settings: Settings,
}

impl Optimizer {
    /// The defaults: all threads, the best instruction set and the memory that is available.
    pub fn new() -> Self {
        Self::default()
    }

    /// As [`Backend::with_simd`](crate::Backend::with_simd).
    pub fn with_simd(mut self, simd: Simd) -> Self {
        self.settings.simd = Some(simd);
        self
    }

    /// As [`Backend::with_threads`](crate::Backend::with_threads).
    pub fn with_threads(mut self, threads: usize) -> Self {
        self.settings.threads = Some(threads);
        self
    }

    /// As [`Backend::with_max_memory`](crate::Backend::with_max_memory).
    pub fn with_max_memory(mut self, bytes: u64) -> Self {
        self.settings.max_memory = Some(bytes);
        self
    }

    /// As [`Backend::with_observer`](crate::Backend::with_observer).
    pub fn with_observer(mut self, observer: Arc<dyn Observer>) -> Self {
        self.settings.observer = Some(observer);
        self
    }

    /// The subset convolution in `semiring`, such as h(S) = min f(T) + g(S \ T) over T ⊆ S.
    ///
    /// A term with a forbidden set is left out, and a set with no term is forbidden. Integers are exact,
    /// and floats correctly rounded. Takes 3^n steps and O(2^n) memory, and is faster the narrower the
    /// range of the integers.
    ///
    /// ```
    /// # use setconv::{Optimizer, Semiring};
    /// let optimizer = Optimizer::new();
    /// assert_eq!(optimizer.convolve(Semiring::MinPlus, &[0, 5, 2, 9], &[0, 1, 7, 8])?, [0, 1, 2, 3]);
    /// let h = optimizer.convolve(Semiring::MaxMin, &[Some(3), None], &[Some(4), None])?;
    /// assert_eq!(h, [Some(3), None]);
    /// # Ok::<(), setconv::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// | [`Error`](crate::Error) | when |
    /// |---|---|
    /// | `NotPowerOfTwo`, `LengthMismatch` | the set functions do not have the same 2^n values |
    /// | `NotACost` | a float is NaN, or the infinity that does not forbid |
    /// | `Overflow` | an entry of the result does not fit its type |
    /// | `OutOfMemory`, `Cancelled` | the job does not fit its budget, or the observer asked to stop |
    /// | `InvalidArgument` | there are more than 32 elements |
    pub fn convolve<T: Cost>(&self, semiring: Semiring, f: &[T], g: &[T]) -> Result<Vec<T>> {
        tropical::convolve(&self.settings, semiring, [f, g], false).map(|(values, _)| values)
    }

    /// The same, and for each S the least bit mask T whose term is the value, unless S is forbidden.
    ///
    /// ```
    /// # use setconv::{Optimizer, Semiring};
    /// let (h, parts) = Optimizer::new().convolve_with_witnesses(Semiring::MinPlus, &[0, 5, 2, 9], &[0, 1, 7, 8])?;
    /// assert_eq!((h[0b11], parts[0b11]), (3, Some(0b10)));
    /// # Ok::<(), setconv::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`convolve`](Self::convolve).
    pub fn convolve_with_witnesses<T: Cost>(
        &self,
        semiring: Semiring,
        f: &[T],
        g: &[T],
    ) -> Result<(Vec<T>, Vec<Option<u32>>)> {
        tropical::convolve(&self.settings, semiring, [f, g], true)
    }

    /// Compares every entry of the convolution `h`, and of its `witnesses`, with the definition. That takes
    /// tens of times as long as the convolution.
    ///
    /// # Errors
    ///
    /// [`Error::Mismatch`](crate::Error::Mismatch) names the first entry that differs. The others are those
    /// of [`convolve`](Self::convolve).
    pub fn verify<T: Cost>(
        &self,
        semiring: Semiring,
        f: &[T],
        g: &[T],
        h: &[T],
        witnesses: Option<&[Option<u32>]>,
    ) -> Result<Verified> {
        tropical::verify(&self.settings, semiring, [f, g, h], witnesses)
    }

    /// The partition of all elements into nonempty blocks, exactly `parts` of them if that is given, with the
    /// best total of f. `None` if there is none without a forbidden block. f(∅) plays no part.
    ///
    /// Takes 3^n / 6 steps, or at most 3^n / 4 with `parts`. In floats the sums on the way are rounded, so a
    /// partition may be passed over that is better by 2^−48 of the magnitudes of the blocks of the two.
    ///
    /// ```
    /// # use setconv::{Goal, Optimizer};
    /// let worth = [0, 1, 1, 5, 2, 2, 2, 6];
    /// let best = Optimizer::new().best_partition(&worth, Goal::Maximize, None)?.unwrap();
    /// assert_eq!((best.total, best.blocks), (7, vec![0b011, 0b100]));
    /// # Ok::<(), setconv::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`convolve`](Self::convolve). Only the best total has to fit its type.
    pub fn best_partition<T: Cost>(
        &self,
        f: &[T],
        goal: Goal,
        parts: Option<usize>,
    ) -> Result<Option<Partition<T::Finite>>> {
        partition::best(&self.settings, f, goal, parts)
    }

    /// A lightest tree in `graph` that holds all `terminals`. Fewer than two distinct ones need no edge.
    ///
    /// For k terminals it takes O(3^k n + 2^k m log n) time at worst, and mostly far less. It uses one
    /// thread.
    ///
    /// ```
    /// # use setconv::{Graph, Optimizer};
    /// let mut graph = Graph::from_edges(4, [(0, 3), (1, 3), (2, 3)])?;
    /// graph.add_weighted_edge(0, 1, 3)?;
    /// let tree = Optimizer::new().steiner_tree(&graph, &[0, 1, 2])?;
    /// assert_eq!((tree.weight, tree.edges), (3.into(), vec![0, 1, 2]));
    /// # Ok::<(), setconv::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// | [`Error`](crate::Error) | when |
    /// |---|---|
    /// | `NegativeWeight` | an edge has one |
    /// | `Disconnected` | two terminals lie in different components |
    /// | `CoreTooLarge`, `OutOfMemory` | the job outgrows its budget |
    /// | `Cancelled` | the observer asked to stop |
    /// | `InvalidArgument` | a terminal is no vertex, a weight has over 64 bits, or over 128 terminals outlast the reductions |
    pub fn steiner_tree(&self, graph: &Graph, terminals: &[usize]) -> Result<SteinerTree<BigInt>> {
        steiner::with_integers(&self.settings, graph, terminals)
    }

    /// The same with `weights` for the graph's own, one for each of [`Graph::edges`].
    ///
    /// Sums are exact but for bits below 2^−60 of the optimum, up to a million edges. The tree's weight is
    /// correctly rounded.
    ///
    /// # Errors
    ///
    /// As [`steiner_tree`](Self::steiner_tree), and if a weight is missing or not finite, or the total
    /// overflows.
    pub fn real_steiner_tree(
        &self,
        graph: &Graph,
        weights: &[f64],
        terminals: &[usize],
    ) -> Result<SteinerTree<f64>> {
        steiner::with_reals(&self.settings, graph, weights, terminals)
    }
}
