//! The notices about loops and parallel edges, which change a count without the user knowing. The
//! command line and the Python package share them. This is not a stable interface.

use std::collections::HashSet;

use crate::model::Graph;

/// What is being counted.
#[derive(Clone, Copy, PartialEq)]
pub enum Counted {
    Colorings,
    IndependentSets,
    /// Matchings, or the subgraphs of the Tutte polynomial.
    SetsOfEdges,
}

/// The first edge that affects a count in a way that may be a surprise.
pub struct Caveat {
    counted: Counted,
    ends: (usize, usize),
}

impl Caveat {
    pub fn of(graph: &Graph, counted: Counted) -> Option<Self> {
        let mut seen = HashSet::new();
        // A notice is not worth failing for, so the search ends where memory does.
        let is_surprising = |&(u, v): &(usize, usize)| match counted {
            Counted::SetsOfEdges => seen.try_reserve(1).is_ok() && !seen.insert((u, v)),
            _ => u == v,
        };
        graph.edges().find(is_surprising).map(|ends| Self { counted, ends })
    }

    pub fn is_loop(&self) -> bool {
        self.counted != Counted::SetsOfEdges
    }

    /// Says what the edge does, with the `name` of each vertex.
    pub fn message(&self, name: impl Fn(usize) -> String) -> String {
        let [u, v] = [self.ends.0, self.ends.1].map(name);
        match self.counted {
            Counted::Colorings => format!("a loop makes the result 0, and {u} has one"),
            Counted::IndependentSets => {
                format!("a loop keeps its vertex out of every set, and {u} has one")
            }
            Counted::SetsOfEdges => format!(
                "the edge between {u} and {v} comes more than once, and counts as parallel edges"
            ),
        }
    }
}
