//! The counts that can be split into pieces. In these, the cores that are reached do not depend on
//! the counts of earlier cores.

use num_bigint::BigInt;
use num_traits::Zero;

use super::colorings::chromatic;
use super::domain::Domain;
use super::matchings::Biadjacency;
use super::splitting::Splitter;
use super::{covers, matchings, tutte};
use crate::error::Result;
use crate::model::{CoverKind, Family, Graph};

pub enum Question<'a> {
    Chromatic(&'a Graph),
    Tutte(&'a Graph),
    Hafnian(&'a Graph),
    Permanent(&'a [Vec<BigInt>]),
    ExactCovers(&'a Family),
}

impl Question<'_> {
    /// Runs one pass of the count. A polynomial in one variable is returned as one row, and a
    /// number as one row of length 1.
    pub fn answer(&self, mut domain: Domain, splitter: &Splitter) -> Result<Vec<Vec<BigInt>>> {
        domain.splitter = Some(splitter.clone());
        let number = match *self {
            Self::Chromatic(graph) => {
                return Ok(vec![chromatic::polynomial(&domain, graph)?.release()]);
            }
            Self::Tutte(graph) => return tutte::polynomial(&domain, graph),
            Self::Hafnian(graph) => matchings::hafnian(&domain, graph, &mut graph.weights())?,
            Self::Permanent(rows) => {
                let Biadjacency { graph, entries, shape } = Biadjacency::of(rows, BigInt::is_zero)?;
                matchings::sum(
                    &domain,
                    &graph,
                    &mut entries.into_iter().cloned(),
                    shape,
                    &1.into(),
                )?
            }
            Self::ExactCovers(family) => {
                covers::count(&domain, family, &[], CoverKind::Exact, false)?.iter().sum()
            }
        };
        Ok(vec![vec![number]])
    }
}
