//! Sums that a formula gives far faster than a circuit.
//!
//! The total of the matchings of a dense graph is a hafnian or a permanent, which is exponential in
//! only half the vertices. The sums over partitions are entries of `exp`. With signed weights,
//! `exp` keeps the tolerance in fixed point, while a circuit would need exact arithmetic.

use num_complex::Complex64;
use num_rational::BigRational;

use super::problems::Definition;
use super::rounded::is_normal;
use super::sums::Question;
use crate::backend::{Numbers, Weights, exp_within};
use crate::count::domain::Domain;
use crate::count::fractions;
use crate::count::matchings::{self, Shape};
use crate::count::rounded::rounded_sum;
use crate::error::{Error, Result};
use crate::model::{CoverKind, Graph};
use crate::route::Route;
use crate::runtime::Buffer;
use crate::tolerance::U;

/// On fewer vertices than this, a circuit takes at most a few milliseconds.
const FEWEST_VERTICES: usize = 20;
/// On fewer elements than this, a circuit of partitions takes at most a millisecond.
const FEWEST_ELEMENTS: usize = 10;

/// A question for the formulas. Each method returns `None` if none of them answers it.
pub struct Formulas<'a> {
    pub domain: &'a Domain,
    pub definition: &'a Definition,
    pub weights: &'a Weights<'a>,
    pub question: Question,
}

impl Formulas<'_> {
    pub fn exactly(&self) -> Result<Option<Vec<BigRational>>> {
        let domain = self.domain;
        let Some((graph, shape)) = self.dense_matchings() else { return Ok(None) };
        let total = match &self.weights.numbers {
            Numbers::Integers(values) => {
                let weights = &mut (0..values.count()).map(|edge| values.big(edge));
                domain.reduce(matchings::sum(domain, graph, weights, shape, &1.into())?).into()
            }
            Numbers::Fractions(values) => fractions::matchings(domain, graph, values, shape)?,
            _ => return Ok(None),
        };
        Ok(Some(vec![total]))
    }

    /// Logarithms, and results that may be out of range, are left to the circuit.
    pub fn in_floats(&self) -> Result<Option<Vec<Complex64>>> {
        let outcome = if self.weights.logarithms().is_some() {
            Ok(None)
        } else if let Some((graph, shape)) = self.dense_matchings() {
            self.rounded_matchings(graph, shape)
        } else if self.is_signed_partitions() {
            self.rounded_partitions()
        } else {
            Ok(None)
        };
        if let Err(Error::Overflow { .. }) = outcome { Ok(None) } else { outcome }
    }

    fn allows_dense_route(&self) -> bool {
        matches!(self.domain.route(), Route::Auto | Route::Dense)
    }

    /// `None` unless the question is the total of the matchings of a graph with a fifth of all
    /// possible edges.
    fn dense_matchings(&self) -> Option<(&Graph, Shape)> {
        let Definition::Matchings(graph, kind) = self.definition else { return None };
        let n = graph.vertex_count();
        let is_dense = n >= FEWEST_VERTICES && 10 * graph.edges().len() / n >= n;
        let shape = if *kind == CoverKind::Exact { Shape::Perfect } else { Shape::Any };
        (is_dense && self.question == Question::Total && self.allows_dense_route())
            .then_some((graph, shape))
    }

    fn rounded_matchings(&self, graph: &Graph, shape: Shape) -> Result<Option<Vec<Complex64>>> {
        let total = rounded_sum(self.domain, graph, &self.floats()?, shape)?;
        Ok(is_normal(total).then(|| vec![total]))
    }

    /// Whether the problem is partitions, and a weight is negative or complex.
    fn is_signed_partitions(&self) -> bool {
        let weights = self.weights;
        // Half of the tolerance must cover the rounding of one complex product.
        let has_room = weights.tolerance > 16.0 * U;
        // The weights of probabilities have already been checked to be nonnegative.
        let may_have_signs = self.question != Question::Probabilities;
        matches!(self.definition, Definition::Partitions(FEWEST_ELEMENTS..))
            && has_room
            && may_have_signs
            && self.allows_dense_route()
            && !(0..weights.len()).all(|block| weights.is_nonnegative(block))
    }

    /// The total is exp(w) at the whole set. The partitions that have the block B add up to
    /// w(B) times exp(w) at the complement of B.
    fn rounded_partitions(&self) -> Result<Option<Vec<Complex64>>> {
        let Domain { settings, budget, .. } = self.domain;
        let tolerance = self.weights.tolerance / 2.0;
        let mut blocks = self.floats()?;
        blocks[0] = Complex64::ZERO;
        let totals = if blocks.iter().any(|z| z.im != 0.0) {
            exp_within(settings, tolerance, &blocks)?
        } else {
            let reals = budget.collect(blocks.iter().map(|z| z.re))?;
            budget.collect(exp_within(settings, tolerance, &reals)?.iter().map(Complex64::from))?
        };
        if self.question == Question::Total {
            let total = totals[totals.len() - 1];
            return Ok(is_normal(total).then(|| vec![total]));
        }
        for (sum, &rest) in blocks.iter_mut().zip(totals.iter().rev()) {
            if *sum != Complex64::ZERO && !(is_normal(rest) && is_normal(*sum * rest)) {
                return Ok(None);
            }
            // Adding 0 turns −0 into 0.
            *sum = *sum * rest + Complex64::ZERO;
        }
        Ok(Some(blocks.release()))
    }

    fn floats(&self) -> Result<Buffer<Complex64>> {
        let weights = self.weights;
        let floats = (0..weights.len()).map(|item| weights.float(item).unwrap_or_default());
        self.domain.budget.collect(floats)
    }
}
