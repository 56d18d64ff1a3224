//! Splits the dense route of a count into pieces.

use num_bigint::BigInt;

use crate::count::sealed::{run, values};
use crate::count::{Count, CountPiece, Question, Splitter};
use crate::error::{Error, Result};
use crate::model::{Family, Graph};

/// A count whose hard cores are split by prime, and for the Tutte polynomial by evaluation point
/// too.
///
/// `T` is what the method of [`Count`] of the same name returns.
///
/// ```
/// use setconv::pieces::SplitCount;
/// use setconv::{Count, Exact, Graph};
///
/// let complete = Graph::from_edges(10, (0..10).flat_map(|v| (0..v).map(move |u| (u, v))))?;
/// let job = SplitCount::tutte_polynomial(&Exact::new(), &complete);
/// let mut results = Vec::new();
/// for piece in job.split()? {
///     results.push((piece, job.run(piece)?));
/// }
/// assert!(results.len() > 36);
/// assert_eq!(job.combine(&results)?, Exact::new().tutte_polynomial(&complete)?);
/// # Ok::<(), setconv::Error>(())
/// ```
///
/// Each call uses the backend's settings. A core has no pieces if it is tiny, if it is too large
/// for the dense route, or if a sweep is far faster. [`combine`](Self::combine) then counts it.
/// [`Route::Dense`](crate::Route::Dense) splits every core.
pub struct SplitCount<'a, T> {
    #[allow(clippy::type_complexity, reason = "it is named nowhere else")]
    count: Box<dyn Fn(&Splitter) -> Result<T> + Send + Sync + 'a>,
}

impl<'a, V: 'a> SplitCount<'a, Vec<V>> {
    /// As [`Count::chromatic_polynomial`].
    pub fn chromatic_polynomial(backend: &(impl Count<Value = V> + 'a), graph: &'a Graph) -> Self {
        Self::new(backend, Question::Chromatic(graph), |rows| rows.into_iter().flatten().collect())
    }
}

impl<'a, V: 'a> SplitCount<'a, Vec<Vec<V>>> {
    /// As [`Count::tutte_polynomial`].
    pub fn tutte_polynomial(backend: &(impl Count<Value = V> + 'a), graph: &'a Graph) -> Self {
        Self::new(backend, Question::Tutte(graph), |rows| rows)
    }
}

impl<'a, T: 'a> SplitCount<'a, T> {
    /// As [`Count::hafnian`].
    pub fn hafnian(backend: &(impl Count<Value = T> + 'a), graph: &'a Graph) -> Self {
        Self::new(backend, Question::Hafnian(graph), only)
    }

    /// As [`Count::permanent`].
    pub fn permanent(backend: &(impl Count<Value = T> + 'a), rows: &'a [Vec<BigInt>]) -> Self {
        Self::new(backend, Question::Permanent(rows), only)
    }

    /// As [`Count::covers`] of the kind [`CoverKind::Exact`](crate::CoverKind::Exact).
    pub fn exact_covers(backend: &(impl Count<Value = T> + 'a), family: &'a Family) -> Self {
        Self::new(backend, Question::ExactCovers(family), only)
    }

    fn new<B: Count + 'a>(
        backend: &B,
        question: Question<'a>,
        shape: impl Fn(Vec<Vec<B::Value>>) -> T + Send + Sync + 'a,
    ) -> Self {
        let backend = backend.clone();
        let count = move |splitter: &Splitter| {
            let rows = run(&backend, |domain| question.answer(domain, splitter))?;
            Ok(shape(rows.into_iter().map(|row| values(&backend, row)).collect()))
        };
        Self { count: Box::new(count) }
    }

    /// Lists the pieces, which are independent of one another. It takes about a second for each
    /// large core.
    ///
    /// # Errors
    ///
    /// As the count, and if a piece would not fit the memory budget.
    pub fn split(&self) -> Result<Vec<CountPiece>> {
        let splitter = Splitter::listing();
        (self.count)(&splitter)?;
        Ok(splitter.pieces())
    }

    /// The result of one piece.
    ///
    /// # Errors
    ///
    /// As the count, and if it has no such piece.
    pub fn run(&self, piece: CountPiece) -> Result<Vec<u32>> {
        let splitter = Splitter::running(piece);
        match ((self.count)(&splitter), splitter.residues()) {
            (_, Some(residues)) => Ok(residues),
            (Err(error), None) => Err(error),
            (Ok(_), None) => Err(Error::InvalidArgument(format!("the count has no {piece:?}"))),
        }
    }

    /// The count, from all pieces with their results, in any order.
    ///
    /// # Errors
    ///
    /// As the count, and if the results of only some of a core's pieces are given.
    pub fn combine(&self, results: &[(CountPiece, Vec<u32>)]) -> Result<T> {
        (self.count)(&Splitter::combining(results))
    }
}

fn only<V>(mut rows: Vec<Vec<V>>) -> V {
    rows.swap_remove(0).swap_remove(0)
}

impl<T> std::fmt::Debug for SplitCount<'_, T> {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("SplitCount").finish_non_exhaustive()
    }
}
