//! Permanents, hafnians and matchings with real or complex weights, correctly rounded.
//!
//! They climb a ladder of precisions. A dense input is computed in twice the precision, with a
//! proved bound on the error. If both ends of that interval round to the same float, that is the
//! answer. Otherwise, as at a true zero, the sum is computed exactly on [`dyadic`] numbers, and
//! rounded once, unless the caller's tolerance covers the interval. A sparse input, or one with
//! repeated rows, is computed exactly from the start, if that is faster.

mod dyadic;
mod estimate;
mod gaussian;
mod hafnians;
mod permanents;
#[cfg(test)]
mod tests;

use estimate::Estimate;
use num_complex::Complex64;

use super::chooser::{Formula, formula_or_cores};
use super::formulas::{Groups, cycles, glynn};
use super::matchings::{Biadjacency, Shape};
use crate::count::domain::Domain;
use crate::count::hard_core::{YEAR, unless_refused};
use crate::error::{Error, Result};
use crate::model::Graph;
use crate::runtime::{Tally, WORK_SECONDS};

/// How many times as long the first rung takes as one prime, for reals and for complex numbers.
const SLOWDOWN: [f64; 2] = [1.5, 6.0];
/// The most rows of a permanent, or pairs of vertices of a hafnian, that the first rung takes.
const MOST_CHOICES: usize = 48;

/// The sum over the matchings of this `shape`. `weights` has one value for each edge.
pub fn rounded_sum(
    domain: &Domain,
    graph: &Graph,
    weights: &[Complex64],
    shape: Shape,
) -> Result<Complex64> {
    // The check takes reals, so each weight gets a stand-in that is finite only if the weight is.
    let stand_ins = weights.iter().map(|z| if z.is_finite() { 0.0 } else { f64::NAN });
    graph.check_real_weights(&domain.budget.collect(stand_ins)?)?;
    Weighted { graph, weights }.sum(domain, shape)
}

pub fn real_sum(domain: &Domain, graph: &Graph, weights: &[f64], shape: Shape) -> Result<f64> {
    let weights = domain.budget.collect(weights.iter().map(Complex64::from))?;
    Ok(rounded_sum(domain, graph, &weights, shape)?.re)
}

pub fn real_matchings_by_size(domain: &Domain, graph: &Graph, weights: &[f64]) -> Result<Vec<f64>> {
    graph.check_real_weights(weights)?;
    let weights = &domain.budget.collect(weights.iter().map(Complex64::from))?;
    dyadic::matchings_by_size(domain, Weighted { graph, weights })
}

pub fn rounded_permanent<T: Copy + Into<Complex64>>(
    domain: &Domain,
    rows: &[impl AsRef<[T]>],
) -> Result<Complex64> {
    let Biadjacency { graph, entries, shape } =
        Biadjacency::of(rows, |&x| x.into() == Complex64::ZERO)?;
    if let Some(index) = rows.iter().flat_map(AsRef::as_ref).position(|&x| !x.into().is_finite()) {
        return Err(Error::NotFinite { operand: 0, index });
    }
    let weights = &domain.budget.collect(entries.into_iter().map(|&x| x.into()))?;
    Weighted { graph: &graph, weights }.sum(domain, shape)
}

/// A graph with weights. A real weight has the imaginary part 0.
#[derive(Clone, Copy)]
struct Weighted<'a> {
    graph: &'a Graph,
    weights: &'a [Complex64],
}

impl Weighted<'_> {
    fn is_real(self) -> bool {
        self.weights.iter().all(|weight| weight.im == 0.0)
    }

    /// Roughly how often the exact rung runs a formula: once for each prime and each part.
    fn exact_runs(self) -> f64 {
        (self.graph.vertex_count() * if self.is_real() { 1 } else { 2 }) as f64
    }

    /// The sum over the matchings of this `shape`, with each part correctly rounded.
    fn sum(self, domain: &Domain, shape: Shape) -> Result<Complex64> {
        domain.settings.tolerance.check()?;
        let domain = &domain.exactly();
        domain.admit(self.graph)?;
        let formula = |dense: Dense| {
            let seconds = dense.work() * WORK_SECONDS * SLOWDOWN[usize::from(!self.is_real())];
            // Complex weights take two counts for each prime, and about one prime for each vertex.
            let core_counts = if self.is_real() { 1 } else { 2 * self.graph.vertex_count() };
            let exact_seconds = |work: f64| work * WORK_SECONDS * self.exact_runs();
            if let Some((rows, groups)) = dense.with_repeated_rows()
                && let seconds_exactly = exact_seconds(groups.work(rows[0].len()))
                && seconds_exactly < seconds.min(YEAR)
            {
                let run = Box::new(move || {
                    domain.settings.report(&Tally { exact: 1, ..Tally::default() });
                    dyadic::permanent(domain, self, shape, &rows, &groups)
                });
                return Formula { seconds: seconds_exactly, core_counts, run };
            }
            let run =
                Box::new(move || self.climb(domain, shape, (seconds < YEAR).then_some(dense)));
            Formula { seconds, core_counts, run }
        };
        let by_cores = |domain: &Domain| dyadic::sum(domain, self, shape);
        formula_or_cores(domain, || Ok(Dense::of(self, shape).map(formula)), by_cores)
    }

    /// The sum from `dense` in twice the precision, or else exactly.
    fn climb(self, domain: &Domain, shape: Shape, dense: Option<Dense>) -> Result<Complex64> {
        let rounded = match dense {
            Some(dense) => unless_refused(dense.rounded(domain, self.is_real()))?.flatten(),
            None => None,
        };
        let tally = if rounded.is_some() {
            Tally { double: 1, ..Tally::default() }
        } else {
            Tally { exact: 1, ..Tally::default() }
        };
        domain.settings.report(&tally);
        rounded.map_or_else(|| dyadic::sum(domain, self, shape), Ok)
    }
}

/// A sum as a matrix.
enum Dense {
    Permanent(Vec<Vec<Complex64>>),
    Hafnian(cycles::Weights<Complex64>),
}

impl Dense {
    /// `None` if the graph is too large or empty, or has parallel edges, whose sum may not be a
    /// float.
    fn of(Weighted { graph, weights }: Weighted, shape: Shape) -> Option<Self> {
        let n = graph.vertex_count();
        let sides = shape.sides(graph);
        let fits = sides.as_ref().map_or(n.div_ceil(2), |[rows, _]| rows.len()) <= MOST_CHOICES
            && n <= 1 << 10;
        if !fits || weights.is_empty() {
            return None;
        }
        let size = n.next_multiple_of(2);
        let mut rows = vec![vec![Complex64::ZERO; size]; size];
        for ((u, v), &weight) in
            graph.edges().zip(weights).filter(|((u, v), _)| u != v || shape == Shape::Loops)
        {
            if std::mem::replace(&mut rows[u][v], weight) != Complex64::ZERO {
                return None;
            }
            rows[v][u] = weight;
        }
        if let Some([short, long]) = sides {
            return Some(Self::Permanent(
                short.iter().map(|&u| long.iter().map(|&v| rows[u][v]).collect()).collect(),
            ));
        }
        for (v, row) in rows.iter_mut().enumerate().filter(|&(v, _)| v == n || shape == Shape::Any)
        {
            row[v] = Complex64::ONE;
        }
        let has_loops = shape != Shape::Perfect;
        (has_loops || n == size).then_some(Self::Hafnian(cycles::Weights {
            rows,
            has_loops,
            one: Complex64::ONE,
        }))
    }

    /// The matrix or its transpose, if it is a permanent that has a faster formula by its groups.
    fn with_repeated_rows(&self) -> Option<(Vec<Vec<Complex64>>, Groups)> {
        let Self::Permanent(rows) = self else { return None };
        let grouped = |rows: Vec<Vec<Complex64>>| {
            let bits = rows.iter().map(|row| bytemuck::cast_slice::<_, u64>(row));
            let groups = Groups::of(&Vec::from_iter(bits));
            groups.has_repeats().then_some((rows, groups))
        };
        let transposed =
            || (0..rows.len()).map(|j| rows.iter().map(|row| row[j]).collect()).collect();
        let of_columns = (rows.len() == rows[0].len()).then(transposed).and_then(grouped);
        grouped(rows.clone())
            .into_iter()
            .chain(of_columns)
            .min_by_key(|(_, groups)| groups.choices())
    }

    fn work(&self) -> f64 {
        match self {
            Self::Permanent(rows) => glynn::work(rows.len(), rows[0].len()),
            Self::Hafnian(weights) => cycles::work(weights.rows.len() / 2, weights.has_loops),
        }
    }

    /// The sum, if twice the precision decides its rounding, or keeps the caller's tolerance.
    fn rounded(&self, domain: &Domain, is_real: bool) -> Result<Option<Complex64>> {
        let job = domain.job(self.work())?;
        let estimate: Option<Estimate> = match (self, is_real) {
            (Self::Permanent(rows), true) => permanents::estimate::<1>(&job, rows)?,
            (Self::Permanent(rows), false) => permanents::estimate::<2>(&job, rows)?,
            (Self::Hafnian(weights), true) => hafnians::estimate::<1>(&job, weights)?,
            (Self::Hafnian(weights), false) => hafnians::estimate::<2>(&job, weights)?,
        };
        // No interval could decide an imaginary part of 0, as the permanent of a Hermitian matrix
        // has.
        let is_hermitian = |rows: &[Vec<Complex64>]| {
            rows.len() == rows[0].len()
                && (0..rows.len()).all(|i| (0..=i).all(|j| rows[i][j] == rows[j][i].conj()))
        };
        let is_real = is_real || matches!(self, Self::Permanent(rows) if is_hermitian(rows));
        let Some(estimate) = estimate else { return Ok(None) };
        let imaginary = if is_real { Some(0.0) } else { estimate.rounded(1) };
        let rounded = estimate.rounded(0).zip(imaginary).map(|(re, im)| Complex64::new(re, im));
        let close = || {
            estimate
                .within(domain.settings.tolerance)
                .map(|z| if is_real { z.re.into() } else { z })
        };
        Ok(rounded.or_else(close))
    }
}
