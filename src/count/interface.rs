//! The public trait with all counts.

use std::sync::Arc;

use num_bigint::BigInt;
use num_complex::Complex64;
use num_rational::BigRational;
use num_traits::{One, Zero};

use super::colorings::{chromatic, chromatic_number, lists};
use super::covers::{self, unions};
use super::matchings::{Biadjacency, Shape};
use super::rounded::{real_matchings_by_size, real_sum, rounded_permanent, rounded_sum};
use super::sealed::{HasDomain, run, total, value, values};
use super::{colorings, fractions, matchings, tutte, vertex_sets, witness};
use crate::backend::{Backend, Exact, Modular, Private};
use crate::decomposition::Decomposition;
use crate::error::Result;
use crate::model::{CoverKind, Family, Graph};
use crate::route::Route;
use crate::sparse::ExactCovers;

/// Counts on graphs and families, by [`Exact`] or modulo a number by [`Modular`]. This trait is
/// sealed.
///
/// Each count first simplifies its input and splits it into independent parts. A part that cannot
/// be simplified further is a *hard core*, and takes the [`Route`] that is predicted to be fastest.
/// The cost is exponential in the core's size n on the dense route, and in its width w on a sweep.
/// Each method states both costs, for one prime.
///
/// # Errors
///
/// A core that no route can handle is refused within seconds: with
/// [`CoreTooLarge`](crate::Error::CoreTooLarge) if it does not fit the budget, or else with
/// [`TooWide`](crate::Error::TooWide) or [`TooSlow`](crate::Error::TooSlow). Every count fails with
/// `OutOfMemory` if the input's parts or the answer do not fit, and with `Cancelled` if the
/// observer asks. It fails with `InvalidArgument` or [`NoBag`](crate::Error::NoBag) if the given
/// decomposition does not decompose the input.
///
/// # Polynomials
///
/// A polynomial is a list of coefficients, from the lowest degree to the highest nonzero one.
///
/// ```
/// use setconv::{Count, Exact, Graph, Modular};
///
/// let square = Graph::from_edges(4, [(0, 1), (1, 2), (2, 3), (3, 0)])?;
/// assert_eq!(Exact::new().chromatic_polynomial(&square)?, [0, -3, 6, -4, 1].map(Into::into));
/// assert_eq!(Modular::new(10)?.colorings(&square, 3)?, 8);
/// # Ok::<(), setconv::Error>(())
/// ```
pub trait Count: Backend + HasDomain<<Self as Backend>::Value> {
    /// Uses this route for every core, instead of the fastest.
    #[must_use]
    fn with_route(mut self, route: Route) -> Self {
        self.settings_mut(Private).route = route;
        self
    }

    /// Sweeps along this decomposition, instead of searching for one. Each count checks it against
    /// its graph, or the elements of its family. For a matrix, the vertices are the rows and then
    /// the columns.
    #[must_use]
    fn with_decomposition(mut self, decomposition: Decomposition) -> Self {
        self.settings_mut(Private).decomposition = Some(Arc::new(decomposition));
        self
    }

    /// Lets a permanent, a hafnian or a sum over matchings with float weights have this error,
    /// relative to its modulus. By default each part is correctly rounded, which takes exact
    /// arithmetic if a part is 0.
    ///
    /// ```
    /// use setconv::{Complex, Count, Exact};
    ///
    /// let rows = [[Complex::new(0.0, 0.1); 3]; 3];
    /// let permanent = Exact::new().with_tolerance(1e-12).complex_permanent(&rows)?;
    /// assert!((permanent - Complex::new(0.0, -0.006)).norm() < 1e-14);
    /// # Ok::<(), setconv::Error>(())
    /// ```
    #[must_use]
    fn with_tolerance(mut self, tolerance: f64) -> Self {
        self.settings_mut(Private).tolerance.relative = tolerance;
        self
    }

    /// Also lets such a sum have the absolute error `atol`, which helps if it cancels to 0.
    #[must_use]
    fn with_atol(mut self, atol: f64) -> Self {
        self.settings_mut(Private).tolerance.absolute = atol;
        self
    }

    /// The polynomial P for which P(k) is the number of proper colorings with k colors. It is 0 if
    /// there is a loop, and 1 if there is no vertex.
    ///
    /// Takes O(2^n n²) time, or n² steps for each partition of w vertices. The cores are the blocks
    /// that remain once simplicial vertices are removed, other than cycles.
    ///
    /// # Errors
    ///
    /// As [every count](Count#errors).
    fn chromatic_polynomial(&self, graph: &Graph) -> Result<Vec<Self::Value>> {
        Ok(values(self, run(self, |domain| chromatic::polynomial(&domain, graph))?.release()))
    }

    /// The [chromatic polynomial](Count::chromatic_polynomial) at any integer.
    ///
    /// On the dense route it costs as much as the polynomial. A sweep is n times cheaper, and needs
    /// only 3^w states for 3 colors. A search serves a graph with few colorings.
    ///
    /// # Errors
    ///
    /// As [every count](Count#errors).
    fn colorings(&self, graph: &Graph, colors: impl Into<BigInt>) -> Result<Self::Value> {
        Ok(value(self, run(self, |domain| chromatic::value(&domain, graph, &colors.into()))?))
    }

    /// The smallest number of colors in a proper coloring, or `None` if there is a loop. It is
    /// exact even on a modular backend.
    ///
    /// A clique and a greedy coloring give the first bounds. Tabu search and a SAT solver then
    /// close the gap, and tell the [observer](crate::Observer::bounded) of each new bound. There is
    /// no limit on the time while the bounds are close.
    ///
    /// ```
    /// # use setconv::{Count, Exact, Graph};
    /// let cycle = Graph::from_edges(101, (0..101).map(|v| (v, (v + 1) % 101)))?;
    /// assert_eq!(Exact::new().chromatic_number(&cycle)?, Some(3));
    /// # Ok::<(), setconv::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [every count](Count#errors), and with [`Undecided`](crate::Error::Undecided) if the
    /// bounds stay far apart.
    fn chromatic_number(&self, graph: &Graph) -> Result<Option<usize>> {
        Ok(run(self, |domain| chromatic_number::chromatic_number(&domain, graph))?
            .map(|found| found.number))
    }

    /// A proper coloring with the [fewest](Count::chromatic_number) colors 0, 1, …, or `None` if
    /// there is a loop.
    ///
    /// Costs about as much as the chromatic number.
    ///
    /// ```
    /// # use setconv::{Count, Exact, Graph};
    /// let path = Graph::from_edges(3, [(0, 1), (1, 2)])?;
    /// assert_eq!(Exact::new().find_coloring(&path)?, Some(vec![1, 0, 1]));
    /// # Ok::<(), setconv::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As the [chromatic number](Count::chromatic_number).
    fn find_coloring(&self, graph: &Graph) -> Result<Option<Vec<usize>>> {
        run(self, |domain| colorings::witness::optimal(&domain, graph))
    }

    /// A proper coloring with at most this many `colors`, if there is one. It counts nothing, and
    /// does not look for the fewest colors.
    ///
    /// ```
    /// # use setconv::{Count, Exact, Graph};
    /// let triangle = Graph::from_edges(3, [(0, 1), (1, 2), (2, 0)])?;
    /// assert_eq!(Exact::new().find_coloring_with(&triangle, 2)?, None);
    /// # Ok::<(), setconv::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As the [chromatic number](Count::chromatic_number).
    fn find_coloring_with(&self, graph: &Graph, colors: usize) -> Result<Option<Vec<usize>>> {
        run(self, |domain| colorings::witness::within(&domain, graph, colors))
    }

    /// The proper colorings in which each vertex v takes a color from `lists[v]`.
    ///
    /// Takes about one convolution for each color, where colors in the same lists count once. A
    /// sweep has k^w states for lists of length k.
    ///
    /// ```
    /// # use setconv::{Count, Exact, Graph};
    /// let edge = Graph::from_edges(2, [(0, 1)])?;
    /// assert_eq!(Exact::new().list_colorings(&edge, &[[1, 2], [2, 3]])?, 3.into());
    /// # Ok::<(), setconv::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [every count](Count#errors), and if there is not one list for each vertex.
    fn list_colorings(&self, graph: &Graph, lists: &[impl AsRef<[u64]>]) -> Result<Self::Value> {
        let lists: Vec<&[u64]> = lists.iter().map(AsRef::as_ref).collect();
        Ok(value(self, run(self, |domain| lists::list_colorings(&domain, graph, &lists))?))
    }

    /// The Tutte polynomial: row i and column j hold the coefficient of x^i y^j. It has one row
    /// more than the graph's rank, and one column more than its nullity. Loops and parallel edges
    /// count.
    ///
    /// Takes O(2^n n²) time for each column, or n steps for each coefficient and each partition of
    /// w vertices. The cores are the blocks other than cycles.
    ///
    /// ```
    /// # use setconv::{Count, Graph, Modular};
    /// let triangle = Graph::from_edges(3, [(0, 1), (1, 2), (2, 0)])?;
    /// // y + x + x²
    /// assert_eq!(Modular::new(100)?.tutte_polynomial(&triangle)?, [[0, 1], [1, 0], [1, 0]]);
    /// assert_eq!(Modular::new(100)?.tutte_at(&triangle, 1, 1)?, 3);
    /// # Ok::<(), setconv::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [every count](Count#errors).
    fn tutte_polynomial(&self, graph: &Graph) -> Result<Vec<Vec<Self::Value>>> {
        Ok(run(self, |domain| tutte::polynomial(&domain, graph))?
            .into_iter()
            .map(|row| values(self, row))
            .collect())
    }

    /// The [Tutte polynomial](Count::tutte_polynomial) at a point, for the cost of one column or
    /// coefficient. T(1, 1) is a determinant, and takes polynomial time.
    ///
    /// # Errors
    ///
    /// As [every count](Count#errors).
    fn tutte_at(
        &self,
        graph: &Graph,
        x: impl Into<BigInt>,
        y: impl Into<BigInt>,
    ) -> Result<Self::Value> {
        Ok(value(self, run(self, |domain| tutte::value(&domain, graph, &x.into(), &y.into()))?))
    }

    /// The [Tutte polynomial at a point](Count::tutte_at) of fractions. That takes one count for
    /// each 30 bits of the result, and ignores any modulus.
    ///
    /// # Errors
    ///
    /// As [every count](Count#errors), and if a denominator is 0.
    fn rational_tutte_at(
        &self,
        graph: &Graph,
        x: &BigRational,
        y: &BigRational,
    ) -> Result<BigRational> {
        run(self, |domain| fractions::tutte_at(&domain, graph, [x, y]))
    }

    /// The [Tutte polynomial at a point](Count::tutte_at) of floats, correctly rounded. That takes
    /// about two counts for each edge, and ignores any modulus.
    ///
    /// # Errors
    ///
    /// As [every count](Count#errors), and if x, y or the result is not finite.
    fn real_tutte_at(&self, graph: &Graph, x: f64, y: f64) -> Result<f64> {
        run(self, |domain| fractions::real_tutte_at(&domain, graph, [x, y]))
    }

    /// The number of perfect matchings. Parallel edges are different choices, loops are never
    /// used, and weights are ignored.
    ///
    /// Takes O(2^(n/2) n²) time, or 2^w states, or a search. The cores are the blocks that remain
    /// once vertices of degree 1 and 2 are contracted.
    ///
    /// # Errors
    ///
    /// As [every count](Count#errors).
    fn perfect_matchings(&self, graph: &Graph) -> Result<Self::Value> {
        Ok(value(
            self,
            run(self, |domain| {
                matchings::hafnian(&domain, graph, &mut std::iter::repeat_with(BigInt::one))
            })?,
        ))
    }

    /// The sum over the [perfect matchings](Count::perfect_matchings) of the product of their
    /// weights.
    ///
    /// ```
    /// # use setconv::{Count, Exact, Graph};
    /// let mut square = Graph::from_edges(4, [(0, 1), (1, 2), (2, 3)])?;
    /// square.add_weighted_edge(3, 0, -5)?;
    /// assert_eq!(Exact::new().perfect_matchings(&square)?, 2.into());
    /// assert_eq!(Exact::new().hafnian(&square)?, (-4).into());
    /// # Ok::<(), setconv::Error>(())
    /// ```
    ///
    /// Costs as much as counting them, with more primes for larger weights.
    ///
    /// # Errors
    ///
    /// As [every count](Count#errors).
    fn hafnian(&self, graph: &Graph) -> Result<Self::Value> {
        Ok(value(
            self,
            run(self, |domain| matchings::hafnian(&domain, graph, &mut graph.weights()))?,
        ))
    }

    /// [`Count::hafnian`] with a fraction for each edge. It ignores any modulus.
    ///
    /// # Errors
    ///
    /// As [every count](Count#errors), and if there is not one fraction for each edge.
    fn rational_hafnian(&self, graph: &Graph, weights: &[BigRational]) -> Result<BigRational> {
        run(self, |domain| fractions::matchings(&domain, graph, weights, Shape::Perfect))
    }

    /// The [hafnian](Count::hafnian) with these `weights`, in the order of the edges. It is
    /// correctly rounded, on any backend.
    ///
    /// It is computed in twice the precision with a proved bound. Where that cannot decide the
    /// rounding, as at a true zero, it costs about one prime for each vertex.
    ///
    /// # Errors
    ///
    /// As [every count](Count#errors), and if there is not one finite weight for each edge, or the
    /// result overflows.
    fn real_hafnian(&self, graph: &Graph, weights: &[f64]) -> Result<f64> {
        run(self, |domain| real_sum(&domain, graph, weights, Shape::Perfect))
    }

    /// [`Count::real_hafnian`] with complex `weights`. Each part is correctly rounded.
    ///
    /// # Errors
    ///
    /// As [`Count::real_hafnian`].
    fn complex_hafnian(&self, graph: &Graph, weights: &[Complex64]) -> Result<Complex64> {
        run(self, |domain| rounded_sum(&domain, graph, weights, Shape::Perfect))
    }

    /// The loop hafnian: the [hafnian](Count::hafnian) in which a loop may cover its vertex.
    ///
    /// ```
    /// # use setconv::{Count, Exact, Graph};
    /// let graph = Graph::from_edges(3, [(0, 0), (1, 1), (2, 2), (0, 1), (1, 2), (2, 0)])?;
    /// assert_eq!(Exact::new().loop_hafnian(&graph)?, 4.into());
    /// # Ok::<(), setconv::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [every count](Count#errors).
    fn loop_hafnian(&self, graph: &Graph) -> Result<Self::Value> {
        Ok(value(
            self,
            run(self, |domain| {
                matchings::sum(&domain, graph, &mut graph.weights(), Shape::Loops, &BigInt::one())
            })?,
        ))
    }

    /// [`Count::loop_hafnian`] with a fraction for each edge. It ignores any modulus.
    ///
    /// # Errors
    ///
    /// As [every count](Count#errors), and if there is not one fraction for each edge.
    fn rational_loop_hafnian(&self, graph: &Graph, weights: &[BigRational]) -> Result<BigRational> {
        run(self, |domain| fractions::matchings(&domain, graph, weights, Shape::Loops))
    }

    /// The [loop hafnian](Count::loop_hafnian) with real `weights`, correctly rounded.
    ///
    /// # Errors
    ///
    /// As [`Count::real_hafnian`].
    fn real_loop_hafnian(&self, graph: &Graph, weights: &[f64]) -> Result<f64> {
        run(self, |domain| real_sum(&domain, graph, weights, Shape::Loops))
    }

    /// The [loop hafnian](Count::loop_hafnian) with complex `weights`. Each part is correctly
    /// rounded.
    ///
    /// # Errors
    ///
    /// As [`Count::real_hafnian`].
    fn complex_loop_hafnian(&self, graph: &Graph, weights: &[Complex64]) -> Result<Complex64> {
        run(self, |domain| rounded_sum(&domain, graph, weights, Shape::Loops))
    }

    /// The edges of one perfect matching, if there is any.
    ///
    /// Takes polynomial time, by Edmonds's algorithm, unless a route is chosen.
    ///
    /// # Errors
    ///
    /// As [every count](Count#errors).
    fn find_perfect_matching(&self, graph: &Graph) -> Result<Option<Vec<(usize, usize)>>> {
        run(self, |domain| witness::matching(&domain, graph, CoverKind::Exact))
    }

    /// The permanent of the matrix with these `rows`: the sum over the one-to-one maps from its
    /// shorter side to its longer one. For a large sparse square one, take the
    /// [hafnian](Count::hafnian) of its bipartite graph, which is the same.
    ///
    /// Takes O(2^n n) time and next to no memory on n rows, or 2^w states, or a search.
    ///
    /// ```
    /// # use setconv::{Count, Exact};
    /// assert_eq!(Exact::new().permanent(&[[1, 2, 3], [4, 5, 6], [7, 8, 9]])?, 450.into());
    /// assert_eq!(Exact::new().real_permanent(&[[0.5, 1.0], [0.25, 3.0]])?, 1.75);
    /// # Ok::<(), setconv::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [every count](Count#errors), and if the rows differ in length.
    fn permanent<T: Clone + Into<BigInt>>(&self, rows: &[impl AsRef<[T]>]) -> Result<Self::Value> {
        let Biadjacency { graph, entries, shape } =
            Biadjacency::of(rows, |x| x.clone().into().is_zero())?;
        let weights = &mut entries.into_iter().map(|x| x.clone().into());
        Ok(value(
            self,
            run(self, |domain| matchings::sum(&domain, &graph, weights, shape, &BigInt::one()))?,
        ))
    }

    /// The [permanent](Count::permanent), correctly rounded, at the cost of
    /// [`Count::real_hafnian`].
    ///
    /// # Errors
    ///
    /// As [every count](Count#errors), and if the rows differ in length or are not finite, or the
    /// result overflows.
    fn real_permanent(&self, rows: &[impl AsRef<[f64]>]) -> Result<f64> {
        run(self, |domain| rounded_permanent(&domain, rows)).map(|sum| sum.re)
    }

    /// The [permanent](Count::permanent) of complex numbers. Each part is correctly rounded.
    ///
    /// ```
    /// # use setconv::{Complex, Count, Exact};
    /// let rows = [[Complex::ONE, Complex::I], [2.0 * Complex::I, 3.0.into()]];
    /// assert_eq!(Exact::new().complex_permanent(&rows)?, Complex::ONE);
    /// # Ok::<(), setconv::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`Count::real_permanent`].
    fn complex_permanent(&self, rows: &[impl AsRef<[Complex64]>]) -> Result<Complex64> {
        run(self, |domain| rounded_permanent(&domain, rows))
    }

    /// The [permanent](Count::permanent) of fractions. It ignores any modulus.
    ///
    /// # Errors
    ///
    /// As [`Count::permanent`], and if a denominator is 0.
    fn rational_permanent(&self, rows: &[impl AsRef<[BigRational]>]) -> Result<BigRational> {
        let rows = Vec::from_iter(rows.iter().map(AsRef::as_ref));
        run(self, |domain| fractions::permanent(&domain, &rows))
    }

    /// The number of matchings of any size, including the empty one: the Hosoya index. Each counts
    /// as the product of its weights. Parallel edges are different choices, and loops are never
    /// used.
    ///
    /// Takes O(2^(n/2) n²) time, or 2^w states, or a search. The cores are the components.
    ///
    /// ```
    /// # use setconv::{Count, Graph, Modular};
    /// let square = Graph::from_edges(4, [(0, 1), (1, 2), (2, 3), (3, 0)])?;
    /// let backend = Modular::new(100)?;
    /// assert_eq!(backend.matchings_by_size(&square)?, [1, 4, 2]);
    /// assert_eq!(backend.independent_sets_by_size(&square)?, [1, 4, 2]);
    /// assert_eq!(backend.dominating_sets_by_size(&square)?, [0, 0, 6, 4, 1]);
    /// # Ok::<(), setconv::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [every count](Count#errors).
    fn matchings(&self, graph: &Graph) -> Result<Self::Value> {
        Ok(total(
            self,
            &run(self, |domain| matchings::all(&domain, graph, &mut graph.weights(), false))?,
        ))
    }

    /// [`Count::matchings`] with a fraction for each edge. It ignores any modulus.
    ///
    /// # Errors
    ///
    /// As [every count](Count#errors), and if there is not one fraction for each edge.
    fn rational_matchings(&self, graph: &Graph, weights: &[BigRational]) -> Result<BigRational> {
        run(self, |domain| fractions::matchings(&domain, graph, weights, Shape::Any))
    }

    /// The [matchings](Count::matchings) of 0, 1, 2, … edges, up to the last count that is not 0.
    ///
    /// A sweep is replayed once for each size.
    ///
    /// # Errors
    ///
    /// As [every count](Count#errors).
    fn matchings_by_size(&self, graph: &Graph) -> Result<Vec<Self::Value>> {
        Ok(values(
            self,
            run(self, |domain| matchings::all(&domain, graph, &mut graph.weights(), true))?
                .release(),
        ))
    }

    /// [`Count::matchings_by_size`] with a fraction for each edge. It ignores any modulus.
    ///
    /// # Errors
    ///
    /// As [every count](Count#errors), and if there is not one fraction for each edge.
    fn rational_matchings_by_size(
        &self,
        graph: &Graph,
        weights: &[BigRational],
    ) -> Result<Vec<BigRational>> {
        run(self, |domain| fractions::matchings_by_size(&domain, graph, weights))
    }

    /// [`Count::matchings`] with real `weights`, as in [`Count::real_hafnian`].
    ///
    /// # Errors
    ///
    /// As [every count](Count#errors), and if there is not one finite weight for each edge, or the
    /// result overflows.
    fn real_matchings(&self, graph: &Graph, weights: &[f64]) -> Result<f64> {
        run(self, |domain| real_sum(&domain, graph, weights, Shape::Any))
    }

    /// [`Count::matchings_by_size`] with real `weights`, as in [`Count::real_hafnian`].
    ///
    /// # Errors
    ///
    /// As [every count](Count#errors), and if there is not one finite weight for each edge, or the
    /// result overflows.
    fn real_matchings_by_size(&self, graph: &Graph, weights: &[f64]) -> Result<Vec<f64>> {
        run(self, |domain| real_matchings_by_size(&domain, graph, weights))
    }

    /// The edges of a maximal matching, in linear time. It need not be a maximum one.
    ///
    /// # Errors
    ///
    /// As [every count](Count#errors).
    fn find_matching(&self, graph: &Graph) -> Result<Vec<(usize, usize)>> {
        Ok(run(self, |domain| witness::matching(&domain, graph, CoverKind::Packing))?
            .unwrap_or_default())
    }

    /// The number of sets of vertices that contain no edge, including the empty set. A vertex with
    /// a loop is in no such set.
    ///
    /// Takes O(2^n) time, or at most 2^w states, or a search. The cores are what remains once the
    /// graph is split into components and complete joins.
    ///
    /// # Errors
    ///
    /// As [every count](Count#errors).
    fn independent_sets(&self, graph: &Graph) -> Result<Self::Value> {
        Ok(total(self, &run(self, |domain| vertex_sets::independent(&domain, graph, false))?))
    }

    /// The [independent sets](Count::independent_sets) of 0, 1, 2, … vertices, up to the largest.
    ///
    /// A sweep is replayed once for each size.
    ///
    /// # Errors
    ///
    /// As [every count](Count#errors).
    fn independent_sets_by_size(&self, graph: &Graph) -> Result<Vec<Self::Value>> {
        Ok(values(
            self,
            run(self, |domain| vertex_sets::independent(&domain, graph, true))?.release(),
        ))
    }

    /// The number of sets of vertices that hold each vertex or a neighbor of it.
    ///
    /// Takes O(2^n n) time, or at most 3^w states. The cores are those of the
    /// [independent sets](Count::independent_sets).
    ///
    /// # Errors
    ///
    /// As [every count](Count#errors).
    fn dominating_sets(&self, graph: &Graph) -> Result<Self::Value> {
        Ok(total(self, &run(self, |domain| vertex_sets::dominating(&domain, graph, false))?))
    }

    /// The [dominating sets](Count::dominating_sets) of 0, 1, 2, … vertices.
    ///
    /// A sweep is replayed once for each size.
    ///
    /// # Errors
    ///
    /// As [every count](Count#errors).
    fn dominating_sets_by_size(&self, graph: &Graph) -> Result<Vec<Self::Value>> {
        Ok(values(
            self,
            run(self, |domain| vertex_sets::dominating(&domain, graph, true))?.release(),
        ))
    }

    /// The number of selections of sets of this `kind`. A selection is unordered, and repeated sets
    /// are different choices. Each empty set doubles the count.
    ///
    /// Covers take O(2^n n) time, and the other kinds O(2^n n²) or a search; a sweep has at most
    /// 2^w states. The cores are the components, where elements that are in the same sets count as
    /// one.
    ///
    /// ```
    /// # use setconv::{Count, CoverKind, Family, Modular};
    /// let family = Family::from_sets(2, [vec![0], vec![1], vec![0, 1]])?;
    /// let backend = Modular::new(100)?;
    /// assert_eq!(backend.covers(&family, CoverKind::Cover)?, 5);
    /// assert_eq!(backend.covers_by_size(&family, CoverKind::Exact)?, [0, 1, 1]);
    /// # Ok::<(), setconv::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [every count](Count#errors), and for covers of a family with secondary elements.
    fn covers(&self, family: &Family, kind: CoverKind) -> Result<Self::Value> {
        Ok(total(self, &run(self, |domain| covers::count(&domain, family, &[], kind, false))?))
    }

    /// The [selections](Count::covers) of 0, 1, 2, … sets, up to the last count that is not 0.
    ///
    /// The dense route costs about twice as much, and for covers a step for each size and each
    /// number of sets in a subset. A sweep is replayed once for each size.
    ///
    /// # Errors
    ///
    /// As [every count](Count#errors), and for covers of a family with secondary elements.
    fn covers_by_size(&self, family: &Family, kind: CoverKind) -> Result<Vec<Self::Value>> {
        Ok(values(
            self,
            run(self, |domain| covers::count(&domain, family, &[], kind, true))?.release(),
        ))
    }

    /// The positions of the sets of one [selection](Count::covers), if there is any. A cover is
    /// minimal, and a packing is maximal.
    ///
    /// Covers and packings take linear time. An exact cover takes a brief search, then a sweep, and
    /// if the sweep is refused, a search without a time limit.
    ///
    /// ```
    /// # use setconv::{Count, CoverKind, Exact, Family};
    /// let family = Family::from_sets(3, [vec![0, 1], vec![1, 2], vec![2]])?;
    /// assert_eq!(Exact::new().find_cover(&family, CoverKind::Exact)?, Some(vec![0, 2]));
    /// # Ok::<(), setconv::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [every count](Count#errors), and for covers of a family with secondary elements.
    fn find_cover(&self, family: &Family, kind: CoverKind) -> Result<Option<Vec<usize>>> {
        run(self, |domain| witness::cover(&domain, family, kind))
    }

    /// Every exact cover, as [`Count::find_cover`] gives one. They are found as the iterator is
    /// read, on one thread and in constant memory.
    ///
    /// ```
    /// # use setconv::{Count, Exact, Family};
    /// let family = Family::from_sets(2, [vec![0], vec![1], vec![0, 1]])?;
    /// let covers: setconv::Result<Vec<_>> = Exact::new().exact_covers(&family)?.collect();
    /// assert_eq!(covers?, [vec![0, 1], vec![2]]);
    /// # Ok::<(), setconv::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [every count](Count#errors).
    fn exact_covers(&self, family: &Family) -> Result<ExactCovers> {
        run(self, |domain| witness::exact_covers(&domain, family))
    }

    /// [`Backend::disjoint_sum`] on families: each union of a set of `first` with a disjoint set of
    /// `second`, once, in bit-mask order. The core is the elements that some set holds.
    ///
    /// Costs one convolution on the core.
    ///
    /// # Errors
    ///
    /// As [every count](Count#errors).
    fn disjoint_unions(&self, first: &Family, second: &Family) -> Result<Family> {
        run(self, |domain| unions::disjoint_unions(&domain, [first, second]))
    }
}

impl Count for Exact {}

impl Count for Modular {}
