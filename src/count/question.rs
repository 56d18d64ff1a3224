//! The counts that can be divided: those whose way to the next core does not depend on the last one's count.

use num_bigint::BigInt;
use num_traits::Zero;

use super::colorings::chromatic;
use super::domain::Domain;
use super::splitting::Division;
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
    /// A polynomial in one variable is one row, and a number a row of one.
    pub fn answer(&self, mut domain: Domain, division: &Division) -> Result<Vec<Vec<BigInt>>> {
        domain.division = Some(division.clone());
        let number = match *self {
            Self::Chromatic(graph) => {
                return Ok(vec![chromatic::polynomial(&domain, graph)?.release()]);
            }
            Self::Tutte(graph) => return tutte::polynomial(&domain, graph),
            Self::Hafnian(graph) => matchings::hafnian(&domain, graph, &mut graph.weights())?,
            Self::Permanent(rows) => {
                let (graph, entries) = matchings::biadjacency(rows, BigInt::is_zero)?;
                matchings::hafnian(&domain, &graph, &mut entries.into_iter().cloned())?
            }
            Self::ExactCovers(family) => {
                covers::count(&domain, family, &[], CoverKind::Exact, false)?.iter().sum()
            }
        };
        Ok(vec![vec![number]])
    }
}
