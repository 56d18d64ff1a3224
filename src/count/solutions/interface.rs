//! The public type for the solutions of a problem.

use std::fmt;
use std::sync::{Arc, Mutex};

use num_bigint::BigInt;

use super::formulas::Formulas;
use super::inquiry::{Inquiry, Prepared};
use super::optimum::{self, Found};
use super::part::{Arithmetic, MOST_DENSE_ELEMENTS};
use super::problems::{Definition, Item, connecting};
use super::questions::Summing;
use super::samples::{self, Samples};
use super::sums::Question;
use crate::backend::{Answers, Backend, Input, Private, Weights};
use crate::circuit::moves::FIRST_ITEM;
use crate::count::domain::Domain;
use crate::decomposition::Decomposition;
use crate::error::{Error, Result};
use crate::model::{CoverKind, Family, Graph};
use crate::route::Route;
use crate::runtime::{Settings, in_default_float_mode, lock, memory};
use crate::semiring::Goal;

/// All solutions of one problem. A solution is a set of [items](Self::items), given by their
/// positions in increasing order.
///
/// Each question takes a backend for its arithmetic and settings, and one weight for each item. The
/// object keeps the work that does not depend on the weights, within the backend's memory budget, so
/// a second question is cheaper than the first.
///
/// ```
/// use setconv::{Backend, Exact, Float, Goal, Graph, Modular, Solutions};
///
/// /// The partition function of the hard-core model.
/// fn total<B: Backend>(backend: &B, sets: &Solutions) -> setconv::Result<B::Value> {
///     sets.total(backend, &[2, 3, 5].map(|fugacity| backend.value(fugacity)))
/// }
///
/// let sets = Solutions::independent_sets(&Graph::from_edges(3, [(0, 1), (1, 2)])?)?;
/// assert_eq!(total(&Exact::new(), &sets)?, 21.into());
/// assert_eq!(total(&Modular::new(10)?, &sets)?, 1);
/// assert_eq!(total(&Float::new(), &sets)?, 21.0);
///
/// assert_eq!(sets.marginals(&Exact::new(), &[1; 3])?, [0.4, 0.2, 0.4]);
/// let largest = sets.best(&Exact::new(), &[1; 3], Goal::Maximize)?.unwrap();
/// assert_eq!((largest.value, largest.count, largest.solution), (2.into(), 1.into(), vec![0, 2]));
/// # Ok::<(), setconv::Error>(())
/// ```
pub struct Solutions {
    definition: Definition,
    route: Route,
    decomposition: Option<Arc<Decomposition>>,
    /// A question takes this out while it runs, so that no question waits for another.
    prepared: Mutex<Option<Prepared>>,
}

/// The result of [`Solutions::best`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Best<V> {
    /// The least or the greatest sum of weights. A sum of floats is correctly rounded.
    pub value: V,
    /// The number of solutions that have exactly that sum.
    pub count: BigInt,
    /// One of them.
    pub solution: Vec<usize>,
}

impl fmt::Debug for Solutions {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_tuple("Solutions").field(&self.definition).finish()
    }
}

impl Solutions {
    /// The sets of vertices that hold no edge. A vertex with a loop is in none.
    ///
    /// # Errors
    ///
    /// If memory is short.
    pub fn independent_sets(graph: &Graph) -> Result<Self> {
        Self::new(Definition::IndependentSets(graph.unweighted()?))
    }

    /// The sets of vertices that hold each vertex or one of its neighbors.
    ///
    /// # Errors
    ///
    /// If memory is short.
    pub fn dominating_sets(graph: &Graph) -> Result<Self> {
        Self::new(Definition::DominatingSets(graph.unweighted()?))
    }

    /// The sets of edges that share no vertex. A loop is in none.
    ///
    /// # Errors
    ///
    /// If memory is short.
    pub fn matchings(graph: &Graph) -> Result<Self> {
        Self::new(Definition::Matchings(graph.unweighted()?, CoverKind::Packing))
    }

    /// The [matchings](Self::matchings) that cover every vertex.
    ///
    /// # Errors
    ///
    /// If memory is short.
    pub fn perfect_matchings(graph: &Graph) -> Result<Self> {
        Self::new(Definition::Matchings(graph.unweighted()?, CoverKind::Exact))
    }

    /// The proper colorings with this many `colors`. The item of the vertex v with the color c is at
    /// the position v · `colors` + c.
    ///
    /// # Errors
    ///
    /// If there are too many items, or memory is short.
    pub fn colorings(graph: &Graph, colors: usize) -> Result<Self> {
        let items = graph.vertex_count().saturating_mul(colors);
        check_items(items)?;
        let pairs =
            memory::collect((0..items).map(|item| (item / colors, (item % colors) as u64)))?;
        Self::new(Definition::Colorings(graph.unweighted()?, pairs))
    }

    /// The proper colorings in which each vertex takes a color from its list. The items are ordered
    /// by vertex, and then by color. A color that a list repeats is one item.
    ///
    /// # Errors
    ///
    /// If there is not one list for each vertex, or memory is short.
    pub fn list_colorings(graph: &Graph, lists: &[impl AsRef<[u64]>]) -> Result<Self> {
        if lists.len() != graph.vertex_count() {
            let cause =
                format!("{} lists of colors for {} vertices", lists.len(), graph.vertex_count());
            return Err(Error::InvalidArgument(cause));
        }
        let mut pairs = memory::reserve(lists.iter().map(|list| list.as_ref().len()).sum())?;
        for (v, list) in lists.iter().enumerate() {
            pairs.extend(list.as_ref().iter().map(|&color| (v, color)));
        }
        pairs.sort_unstable();
        pairs.dedup();
        Self::new(Definition::Colorings(graph.unweighted()?, pairs))
    }

    /// The covers, exact covers or packings by the sets of a family.
    ///
    /// # Errors
    ///
    /// If memory is short.
    pub fn covers(family: &Family, kind: CoverKind) -> Result<Self> {
        Self::new(Definition::Covers(family.copied()?, kind))
    }

    /// The sets of edges that connect the `terminals`, and may have any further edges. With `None`,
    /// all vertices are terminals.
    ///
    /// # Errors
    ///
    /// If a terminal is out of range, or memory is short.
    pub fn connecting(graph: &Graph, terminals: Option<&[usize]>) -> Result<Self> {
        Self::new(Definition::Connecting(
            graph.unweighted()?,
            connecting::terminals(graph, terminals)?,
        ))
    }

    /// The partitions of `n` elements. The items are the blocks, as the bit masks below 2^n. No
    /// partition has the block 0.
    ///
    /// # Errors
    ///
    /// If there are more than 30 elements.
    pub fn partitions(n: usize) -> Result<Self> {
        if n > MOST_DENSE_ELEMENTS {
            let cause = format!(
                "partitions of {n} elements; the limit is {MOST_DENSE_ELEMENTS}, since each subset is an item"
            );
            return Err(Error::InvalidArgument(cause));
        }
        Self::new(Definition::Partitions(n))
    }

    fn new(definition: Definition) -> Result<Self> {
        check_items(definition.item_count())?;
        Ok(Self { definition, route: Route::Auto, decomposition: None, prepared: None.into() })
    }

    /// Takes this route for each hard core, as [`Count::with_route`](crate::Count::with_route) does,
    /// but on every backend. Partitions have only the dense route.
    #[must_use]
    pub fn with_route(self, route: Route) -> Self {
        Self { route, ..self }
    }

    /// Sweeps along this decomposition, as
    /// [`Count::with_decomposition`](crate::Count::with_decomposition) does, but on every backend.
    #[must_use]
    pub fn with_decomposition(self, decomposition: Decomposition) -> Self {
        Self { decomposition: Some(Arc::new(decomposition)), ..self }
    }

    /// The items, in the order of the weights. Edges and sets are in the order of the input.
    pub fn items(&self) -> impl ExactSizeIterator<Item = Item> + '_ {
        (0..self.definition.item_count()).map(|position| self.definition.item(position))
    }

    /// The sum over the solutions of the product of their items' `weights`.
    ///
    /// It is exact for integers and fractions, and within the tolerance for floats. A weight of 0
    /// rules its item out.
    ///
    /// # Errors
    ///
    /// [`Error::BadWeight`] names a weight that is not finite. [`Error::OutOfRange`] says that a
    /// total of floats needs [logarithms](crate::Float::with_logarithms). The other errors are those
    /// of a [`Count`](crate::Count), and `InvalidArgument` for the wrong number of weights.
    pub fn total<B: Backend, T: Input<B>>(&self, backend: &B, weights: &[T]) -> Result<T::Output> {
        Ok(self.sums(backend, weights, Question::Total)?.swap_remove(0))
    }

    /// For each item, the [total](Self::total) of the solutions that have it. All of them together
    /// take a few times as long as one total.
    ///
    /// # Errors
    ///
    /// As [`Self::total`].
    pub fn unnormalized_marginals<B: Backend, T: Input<B>>(
        &self,
        backend: &B,
        weights: &[T],
    ) -> Result<Vec<T::Output>> {
        self.sums(backend, weights, Question::ByItem)
    }

    /// For each item, the probability that a solution has it, if solutions are drawn in proportion
    /// to their weight.
    ///
    /// Each is within the relative tolerance, which is 1e-9 for [`Exact`](crate::Exact). With
    /// logarithms, the results are logarithms too.
    ///
    /// # Errors
    ///
    /// As [`Self::total`]. A negative weight, a total of 0 and a modulus are errors too.
    pub fn marginals<B: Backend, T: Input<B>>(
        &self,
        backend: &B,
        weights: &[T],
    ) -> Result<Vec<f64>> {
        self.probabilities(backend.settings(Private), &T::weights(Private, backend, weights)?)
    }

    /// This many independent solutions, each drawn in proportion to its weight.
    ///
    /// A `seed` gives the same samples on every run and any number of threads, as long as the route
    /// is the same.
    ///
    /// # Errors
    ///
    /// As [`Self::marginals`], and if the tolerance is too small for probabilities in `f64`.
    pub fn sample<B: Backend, T: Input<B>>(
        &self,
        backend: &B,
        count: usize,
        weights: &[T],
        seed: u64,
    ) -> Result<Vec<Vec<usize>>> {
        self.draw(backend.settings(Private), &T::weights(Private, backend, weights)?, count, seed)
    }

    /// The least or the greatest *sum* of weights, with the number of solutions that have it and one
    /// of them. `None` if there is no solution.
    ///
    /// Floats are added exactly. The weight [`Goal::forbidden`] rules an item out.
    ///
    /// # Errors
    ///
    /// As [`Self::total`]. Complex weights, logarithms and a modulus are errors too.
    pub fn best<B: Backend, T: Input<B>>(
        &self,
        backend: &B,
        weights: &[T],
        goal: Goal,
    ) -> Result<Option<Best<T::Output>>> {
        let weights = T::weights(Private, backend, weights)?;
        let Some(Found { value, count, solution }) =
            self.optimum(backend.settings(Private), &weights, goal)?
        else {
            return Ok(None);
        };
        let value = in_default_float_mode(|| T::results(Private, &value))?.swap_remove(0);
        Ok(Some(Best { value, count, solution }))
    }

    fn sums<B: Backend, T: Input<B>>(
        &self,
        backend: &B,
        weights: &[T],
        question: Question,
    ) -> Result<Vec<T::Output>> {
        let weights = &T::weights(Private, backend, weights)?;
        let asked =
            Asked { solutions: self, settings: backend.settings(Private), weights, question };
        T::results(Private, &asked)
    }

    // The methods below are not generic, so they are compiled once, in this crate.

    fn probabilities(&self, settings: &Settings, weights: &Weights) -> Result<Vec<f64>> {
        let asked = Asked { solutions: self, settings, weights, question: Question::Probabilities };
        memory::collect(asked.in_floats()?.iter().map(|z| z.re))
    }

    fn draw(
        &self,
        settings: &Settings,
        weights: &Weights,
        count: usize,
        seed: u64,
    ) -> Result<Vec<Vec<usize>>> {
        self.with_domain(settings, weights, |domain| {
            weights.check_distribution(self.items().len())?;
            let samples = Samples::new(&domain.budget, count, seed)?;
            self.ask(domain, Arithmetic::Nonnegative, |inquiry| {
                samples::sample(inquiry, weights, samples)
            })
        })
    }

    fn optimum(&self, settings: &Settings, weights: &Weights, goal: Goal) -> Result<Option<Found>> {
        self.with_domain(settings, weights, |domain| {
            optimum::check(weights, self.items().len(), goal)?;
            self.ask(domain, Arithmetic::Semiring, |inquiry| optimum::best(inquiry, weights, goal))
        })
    }

    /// Runs `job` under the `settings` of a backend, and those of this object.
    fn with_domain<T>(
        &self,
        settings: &Settings,
        weights: &Weights,
        job: impl FnOnce(&Domain) -> Result<T>,
    ) -> Result<T> {
        let route = if self.route == Route::Auto { settings.route } else { self.route };
        let decomposition = self.decomposition.clone().or_else(|| settings.decomposition.clone());
        let settings = Settings { route, decomposition, ..settings.clone() };
        in_default_float_mode(|| job(&Domain::new(&settings, weights.modulus)))
    }

    /// Asks a `question` of the circuits for this `arithmetic`, and keeps them.
    fn ask<T>(
        &self,
        domain: &Domain,
        arithmetic: Arithmetic,
        question: impl FnOnce(&Inquiry) -> Result<T>,
    ) -> Result<T> {
        let kept = lock(&self.prepared).take();
        let mut prepared = Prepared::new(domain, kept, &|| self.definition.split(domain))?;
        let inquiry = prepared.inquiry(domain, self.items().len(), arithmetic);
        let outcome = inquiry.and_then(|inquiry| question(&inquiry));
        *lock(&self.prepared) = Some(prepared);
        outcome
    }
}

/// The weights are numbered in 32 bits.
fn check_items(items: usize) -> Result<()> {
    let limit = (u32::MAX - FIRST_ITEM) as usize;
    if items > limit {
        return Err(Error::InvalidArgument(format!("the problem has more than {limit} items")));
    }
    Ok(())
}

/// A total or marginals, before the backend says in which form it wants them.
struct Asked<'a> {
    solutions: &'a Solutions,
    settings: &'a Settings,
    weights: &'a Weights<'a>,
    question: Question,
}

impl Asked<'_> {
    /// The results in the `form` of a backend. A `formula` may give them without a circuit.
    fn run<T>(
        &self,
        formula: fn(&Formulas) -> Result<Option<Vec<T>>>,
        form: fn(&dyn Answers) -> Result<Vec<T>>,
    ) -> Result<Vec<T>> {
        let Self { solutions, settings, weights, question } = *self;
        solutions.with_domain(settings, weights, |domain| {
            match question {
                Question::Probabilities => weights.check_distribution(solutions.items().len())?,
                _ => weights.check_factors(solutions.items().len())?,
            }
            let definition = &solutions.definition;
            if let Some(sums) = formula(&Formulas { domain, definition, weights, question })? {
                return Ok(sums);
            }
            let arithmetic = if weights.logarithms().is_some() {
                Arithmetic::Nonnegative
            } else {
                Arithmetic::Ring
            };
            solutions
                .ask(domain, arithmetic, |inquiry| form(&Summing { inquiry, weights, question }))
        })
    }
}

impl Answers for Asked<'_> {
    fn exactly(&self) -> Result<Vec<num_rational::BigRational>> {
        self.run(|formulas| formulas.exactly(), |sums| sums.exactly())
    }
    fn in_floats(&self) -> Result<Vec<num_complex::Complex64>> {
        self.run(|formulas| formulas.in_floats(), |sums| sums.in_floats())
    }
}
