//! Graphs, families and weights as the package passes them: numbered from 0, with a list of names.

use pyo3::prelude::*;
use setconv::{BigInt, BigRational, Complex, Family, Graph};

use crate::arrays::Object;
use crate::errors::Outcome;

/// The package has made the weights all of one type.
#[derive(FromPyObject)]
pub enum EdgeWeights {
    Integers(Vec<BigInt>),
    Fractions(Vec<BigRational>),
    Reals(Vec<f64>),
    Complex(Vec<Complex<f64>>),
}

/// The weights of a graph that are not integers.
pub enum OtherWeights {
    Fractions(Vec<BigRational>),
    Reals(Vec<f64>),
    Complex(Vec<Complex<f64>>),
}

#[derive(FromPyObject)]
pub struct NumberedGraph<'py> {
    pub names: Object<'py>,
    edges: Vec<(usize, usize)>,
    weights: Option<EdgeWeights>,
}

impl NumberedGraph<'_> {
    /// Returns the graph, and its weights separately if they are not integers.
    pub fn build(&mut self) -> Outcome<(Graph, Option<OtherWeights>)> {
        let mut graph = Graph::new(self.names.len()?)?;
        let edges = std::mem::take(&mut self.edges);
        let (mut integers, reals) = match self.weights.take() {
            Some(EdgeWeights::Integers(weights)) => (weights.into_iter(), None),
            Some(EdgeWeights::Fractions(weights)) => {
                (Default::default(), Some(OtherWeights::Fractions(weights)))
            }
            Some(EdgeWeights::Reals(weights)) => {
                (Default::default(), Some(OtherWeights::Reals(weights)))
            }
            Some(EdgeWeights::Complex(weights)) => {
                (Default::default(), Some(OtherWeights::Complex(weights)))
            }
            None => Default::default(),
        };
        for (u, v) in edges {
            graph.add_weighted_edge(u, v, integers.next().unwrap_or(1.into()))?;
        }
        Ok((graph, reals))
    }
}

#[derive(FromPyObject)]
pub struct NumberedFamily<'py> {
    pub names: Object<'py>,
    sets: Vec<Vec<usize>>,
    secondary: Vec<usize>,
}

impl NumberedFamily<'_> {
    pub fn build(&mut self) -> Outcome<Family> {
        let mut family = Family::from_sets(self.names.len()?, std::mem::take(&mut self.sets))?;
        for &element in &self.secondary {
            family.make_secondary(element)?;
        }
        Ok(family)
    }
}

pub fn sets_of(family: &Family) -> Vec<Vec<usize>> {
    family.sets().map(Vec::from_iter).collect()
}
