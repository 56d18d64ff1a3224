//! The total of the matchings of a dense graph, as a hafnian or a permanent.
//!
//! Those formulas are exponential in half the vertices and need no circuit, so they are far faster
//! there. They answer no other question.

use num_complex::Complex64;
use num_rational::BigRational;

use super::problems::Definition;
use crate::backend::{Numbers, Weights};
use crate::count::domain::Domain;
use crate::count::fractions;
use crate::count::matchings::{self, Shape};
use crate::count::rounded::rounded_sum;
use crate::error::{Error, Result};
use crate::model::{CoverKind, Graph};
use crate::route::Route;

/// On fewer vertices than this, a circuit takes at most a few milliseconds.
const FEWEST_VERTICES: usize = 20;

pub struct Formulas<'a> {
    domain: &'a Domain,
    graph: &'a Graph,
    shape: Shape,
    weights: &'a Weights<'a>,
}

impl<'a> Formulas<'a> {
    /// `None` unless the problem is the matchings of a graph with a fifth of all possible edges.
    pub fn of(
        domain: &'a Domain,
        definition: &'a Definition,
        weights: &'a Weights,
    ) -> Option<Self> {
        let Definition::Matchings(graph, kind) = definition else { return None };
        let n = graph.vertex_count();
        let is_dense = n >= FEWEST_VERTICES && 10 * graph.edges().len() / n >= n;
        let shape = if *kind == CoverKind::Exact { Shape::Perfect } else { Shape::Any };
        let is_allowed = matches!(domain.route(), Route::Auto | Route::Dense);
        (is_dense && is_allowed).then_some(Self { domain, graph, shape, weights })
    }

    pub fn exactly(&self) -> Result<Option<BigRational>> {
        let Self { domain, graph, shape, weights } = *self;
        match &weights.numbers {
            Numbers::Integers(values) => {
                let weights = &mut (0..values.count()).map(|edge| values.big(edge));
                let sum = matchings::sum(domain, graph, weights, shape, &1.into())?;
                Ok(Some(domain.reduce(sum).into()))
            }
            Numbers::Fractions(values) => {
                fractions::matchings(domain, graph, values, shape).map(Some)
            }
            _ => Ok(None),
        }
    }

    /// `None` for logarithms, and for a total that may be out of range.
    pub fn in_floats(&self) -> Result<Option<Complex64>> {
        let Self { domain, graph, shape, weights } = *self;
        if weights.logarithms().is_some() {
            return Ok(None);
        }
        let values = (0..weights.len()).map(|edge| weights.float(edge).unwrap_or_default());
        match rounded_sum(domain, graph, &domain.budget.collect(values)?, shape) {
            Err(Error::Overflow { .. }) => Ok(None),
            outcome => Ok(Some(outcome?).filter(|z| z.re.abs().max(z.im.abs()).is_normal())),
        }
    }
}
