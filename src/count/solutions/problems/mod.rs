//! The problems: their items, and how each splits into parts.

mod colorings;
pub mod connecting;
mod selections;
mod trivial;
mod vertex_sets;

pub use trivial::forced;

use super::part::Part;
use crate::count::domain::Domain;
use crate::error::Result;
use crate::model::{CoverKind, Family, Graph};

/// Something that a solution may have. Vertices, colors and sets count from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Item {
    /// A vertex.
    Vertex(usize),
    /// An edge, with its smaller end first.
    Edge(usize, usize),
    /// A vertex and a color for it.
    Color(usize, u64),
    /// A set, by its position in the family.
    Set(usize),
    /// A block of a partition, as a bit mask.
    Block(usize),
}

/// What the solutions are.
#[derive(Clone, Debug)]
pub enum Definition {
    IndependentSets(Graph),
    DominatingSets(Graph),
    /// Packings of the edges, or exact covers by them.
    Matchings(Graph, CoverKind),
    /// The pairs of a vertex and a color that it may take, in increasing order.
    Colorings(Graph, Vec<(usize, u64)>),
    Covers(Family, CoverKind),
    /// Whether each vertex is a terminal.
    Connecting(Graph, Vec<bool>),
    Partitions(usize),
}

impl Definition {
    pub fn item_count(&self) -> usize {
        match self {
            Self::IndependentSets(graph) | Self::DominatingSets(graph) => graph.vertex_count(),
            Self::Matchings(graph, _) | Self::Connecting(graph, _) => graph.edges().len(),
            Self::Colorings(_, pairs) => pairs.len(),
            Self::Covers(family, _) => family.sets().len(),
            Self::Partitions(n) => 1 << n,
        }
    }

    pub fn item(&self, position: usize) -> Item {
        match self {
            Self::IndependentSets(_) | Self::DominatingSets(_) => Item::Vertex(position),
            Self::Matchings(graph, _) | Self::Connecting(graph, _) => {
                let (u, v) = graph.edge(position);
                Item::Edge(u, v)
            }
            Self::Colorings(_, pairs) => Item::Color(pairs[position].0, pairs[position].1),
            Self::Covers(..) => Item::Set(position),
            Self::Partitions(_) => Item::Block(position),
        }
    }

    /// The parts, largest first, so that a job that will be refused is refused at once. An item
    /// that is in no part is in no solution.
    pub fn split(&self, domain: &Domain) -> Result<Vec<Part>> {
        domain.keep(4 * self.item_count() as u128)?;
        match self {
            Self::IndependentSets(graph) => vertex_sets::independent(domain, graph),
            Self::DominatingSets(graph) => vertex_sets::dominating(domain, graph),
            Self::Matchings(graph, kind) => selections::matchings(domain, graph, *kind),
            Self::Colorings(graph, pairs) => colorings::split(domain, graph, pairs),
            Self::Covers(family, kind) => selections::covers(domain, family, *kind),
            Self::Connecting(graph, is_terminal) => {
                domain.admit(graph)?;
                connecting::split(domain, graph, is_terminal)
            }
            Self::Partitions(n) => Ok(selections::partitions(*n)),
        }
    }
}
