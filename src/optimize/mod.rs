//! Exact optimization: tropical convolutions, best partitions and hierarchies, and Steiner trees.

mod steiner;
mod tropical;

use std::sync::Arc;

use num_bigint::BigInt;
pub use steiner::SteinerTree;
use tropical::algorithms;
pub use tropical::hierarchy::{Hierarchy, Tree};
pub use tropical::partition::Partition;

use crate::backend::{Backend, Exact};
use crate::decomposition::Decomposition;
use crate::error::Result;
use crate::model::Graph;
use crate::route::Route;
use crate::runtime::{Observer, Settings, Simd, in_default_float_mode};
use crate::semiring::{Cost, Goal, Semiring};
use crate::verified::Verified;

/// Solves optimization problems over subsets exactly.
///
/// The minimum has no inverse, so no fast transform applies. A convolution takes 3^n steps, which
/// run on SIMD lanes.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Optimizer {
    /// Only its settings are used. The backends own those, and the setters here pass them on.
    backend: Exact,
}

impl Optimizer {
    /// An optimizer that uses all threads, the best instruction set and the available memory.
    pub fn new() -> Self {
        Self::default()
    }

    /// An optimizer with the settings of `backend`, for the command line and the Python package.
    /// This is not a stable interface.
    #[doc(hidden)]
    pub fn like(backend: &Exact) -> Self {
        Self { backend: backend.clone() }
    }

    /// As [`Backend::with_simd`].
    pub fn with_simd(self, simd: Simd) -> Self {
        Self::like(&self.backend.with_simd(simd))
    }

    /// As [`Backend::with_threads`].
    pub fn with_threads(self, threads: usize) -> Self {
        Self::like(&self.backend.with_threads(threads))
    }

    /// As [`Backend::with_max_memory`].
    pub fn with_max_memory(self, bytes: u64) -> Self {
        Self::like(&self.backend.with_max_memory(bytes))
    }

    /// As [`Backend::with_observer`].
    pub fn with_observer(self, observer: Arc<dyn Observer>) -> Self {
        Self::like(&self.backend.with_observer(observer))
    }

    /// Uses this route for every block of a [Steiner tree](Self::steiner_tree), instead of the
    /// faster one. [`Route::Dense`] means [`Route::Search`] here.
    pub fn with_route(mut self, route: Route) -> Self {
        self.backend.settings.route = route;
        self
    }

    /// Offers a decomposition for a [Steiner tree](Self::steiner_tree). It is checked against the
    /// graph, and a sweep follows it unless it finds a better one.
    pub fn with_decomposition(mut self, decomposition: Decomposition) -> Self {
        self.backend.settings.decomposition = Some(Arc::new(decomposition));
        self
    }

    /// The subset convolution in `semiring`, such as h(S) = min f(T) + g(S \ T) over T ⊆ S.
    ///
    /// A term with a forbidden set is left out, and a set with no term is forbidden. Integers are
    /// exact, and floats are correctly rounded. Takes 3^n steps and O(2^n) memory. Integers of a
    /// narrower range are faster.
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
    /// | `NotACost` | a float is NaN, or an infinity with the wrong sign |
    /// | `Overflow` | an entry of the result does not fit its type |
    /// | `OutOfMemory`, `Cancelled` | the job does not fit its budget, or the observer asked to stop |
    /// | `InvalidArgument` | there are more than 32 elements |
    pub fn convolve<T: Cost>(&self, semiring: Semiring, f: &[T], g: &[T]) -> Result<Vec<T>> {
        self.run(|settings| {
            (algorithms::<T>().convolve)(settings, semiring, [f, g], false)
                .map(|(values, _)| values)
        })
    }

    /// Like [`convolve`](Self::convolve), and also returns for each S the least bit mask T that
    /// attains the value, or `None` if S is forbidden.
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
        self.run(|settings| (algorithms::<T>().convolve)(settings, semiring, [f, g], true))
    }

    /// Compares every entry of the convolution `h`, and of its `witnesses`, with the definition.
    /// That takes tens of times as long as the convolution.
    ///
    /// # Errors
    ///
    /// [`Error::Mismatch`](crate::Error::Mismatch) names the first entry that differs. The others
    /// are those of [`convolve`](Self::convolve).
    pub fn verify<T: Cost>(
        &self,
        semiring: Semiring,
        f: &[T],
        g: &[T],
        h: &[T],
        witnesses: Option<&[Option<u32>]>,
    ) -> Result<Verified> {
        self.run(|settings| (algorithms::<T>().verify)(settings, semiring, [f, g, h], witnesses))
    }

    /// The partition of all elements into nonempty blocks that has the best total of f. If `parts`
    /// is given, it has exactly that many blocks. `None` if every such partition has a forbidden
    /// block. f(∅) is ignored.
    ///
    /// Takes 3^n / 6 steps, or at most 3^n / 4 with `parts`. In floats the partial sums are
    /// rounded, so a better partition may be missed if it wins by less than 2^−48 of the total
    /// magnitude of both partitions' blocks.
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
        self.run(|settings| (algorithms::<T>().best_partition)(settings, f, goal, parts))
    }

    /// The value of the best binary hierarchy on each set, such as the cost of the best join order.
    ///
    /// In min-plus, h({i}) = w({i}), and h(S) = w(S) + the least h(A) + h(B) over the splits of S
    /// into two nonempty parts. The empty set is forbidden, and so is a set with no allowed split.
    ///
    /// Takes 3^n / 2 steps on SIMD lanes, and far fewer if most sets are forbidden. Integers are
    /// exact. Floats round h(A) + h(B), and then its sum with w(S), as a plain loop does.
    ///
    /// ```
    /// # use setconv::{Optimizer, Semiring};
    /// let h = Optimizer::new().hierarchies(Semiring::MinPlus, &[0, 1, 2, 10])?;
    /// assert_eq!(h, [None, Some(1), Some(2), Some(13)]);
    /// # Ok::<(), setconv::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`convolve`](Self::convolve).
    pub fn hierarchies<T: Cost>(
        &self,
        semiring: Semiring,
        weights: &[T],
    ) -> Result<Vec<T::Optional>> {
        self.run(|settings| (algorithms::<T>().hierarchies)(settings, semiring, weights))
    }

    /// Compares every entry of the result `h` of [`hierarchies`](Self::hierarchies) with the
    /// definition.
    ///
    /// # Errors
    ///
    /// As [`verify`](Self::verify).
    pub fn verify_hierarchies<T: Cost>(
        &self,
        semiring: Semiring,
        weights: &[T],
        h: &[T::Optional],
    ) -> Result<Verified> {
        self.run(|settings| (algorithms::<T>().verify_hierarchies)(settings, semiring, weights, h))
    }

    /// The value of [`hierarchies`](Self::hierarchies) on all the elements, and a tree that has it.
    /// `None` if every hierarchy has a forbidden node, or there is no element.
    ///
    /// ```
    /// # use setconv::{Optimizer, Semiring};
    /// let weights = [0, 0, 0, 5, 0, 1, 9, 2];
    /// let best = Optimizer::new().best_hierarchy(Semiring::MinPlus, &weights)?.unwrap();
    /// assert_eq!((best.value, best.tree.to_string()), (3, "((0,2),1)".into()));
    /// # Ok::<(), setconv::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`convolve`](Self::convolve). Only the best value has to fit its type.
    pub fn best_hierarchy<T: Cost>(
        &self,
        semiring: Semiring,
        weights: &[T],
    ) -> Result<Option<Hierarchy<T::Finite>>> {
        self.run(|settings| (algorithms::<T>().best_hierarchy)(settings, semiring, weights))
    }

    /// A minimum-weight tree in `graph` that contains all `terminals`. With fewer than two distinct
    /// terminals it has no edges.
    ///
    /// After some reductions, each block between cut vertices takes the faster of two routes, on
    /// one thread. A search is exponential in the terminals: O(3^k n + 2^k m log n) at worst, and
    /// usually far less. A sweep is exponential only in the width, and takes any number of them.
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
    /// | `NegativeWeight` | an edge has a negative weight |
    /// | `Disconnected` | two terminals lie in different components |
    /// | `CoreTooLarge`, `OutOfMemory` | the job outgrows its budget |
    /// | `TooWide` | a sweep is needed, and would fit the budget, but the width is over 24 |
    /// | `NoBag` | the decomposition does not fit the graph |
    /// | `Cancelled` | the observer asked to stop |
    /// | `InvalidArgument` | a terminal is out of range, a weight has over 64 bits, or a search is forced on a block with over 128 terminals |
    #[cfg_attr(not(optimized), inline)]
    pub fn steiner_tree(&self, graph: &Graph, terminals: &[usize]) -> Result<SteinerTree<BigInt>> {
        self.run(|settings| steiner::with_integers(settings, graph, terminals))
    }

    /// Like [`steiner_tree`](Self::steiner_tree), with `weights` instead of the graph's own: one
    /// for each of [`Graph::edges`].
    ///
    /// For up to a million edges, sums are exact except for bits below 2^−60 of the optimum. The
    /// tree's weight is correctly rounded.
    ///
    /// # Errors
    ///
    /// As [`steiner_tree`](Self::steiner_tree), and if a weight is missing or not finite, or the
    /// total overflows.
    #[cfg_attr(not(optimized), inline)]
    pub fn real_steiner_tree(
        &self,
        graph: &Graph,
        weights: &[f64],
        terminals: &[usize],
    ) -> Result<SteinerTree<f64>> {
        self.run(|settings| steiner::with_reals(settings, graph, weights, terminals))
    }

    fn run<T>(&self, job: impl FnOnce(&Settings) -> Result<T>) -> Result<T> {
        in_default_float_mode(|| job(&self.backend.settings))
    }
}
