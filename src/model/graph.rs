//! Undirected multigraphs.

use num_bigint::BigInt;
use num_traits::One;

use crate::error::{Error, Result};
use crate::runtime::memory;

/// An undirected graph on the vertices 0, 1, …, with loops, parallel edges and integer weights.
///
/// ```
/// let triangle = setconv::Graph::from_edges(3, [(0, 1), (1, 2), (2, 0)])?;
/// assert_eq!((triangle.vertex_count(), triangle.edges().len()), (3, 3));
/// # Ok::<(), setconv::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Graph {
    vertices: usize,
    /// The smaller end comes first.
    edges: Vec<(u32, u32)>,
    /// The weights of the edges, up to the last one that is not 1.
    weights: Vec<BigInt>,
}

impl Graph {
    /// The most vertices that a graph may have.
    pub const MAX_VERTICES: usize = 10_000_000;

    /// A graph with no edges.
    ///
    /// # Errors
    ///
    /// If there are more than [`Graph::MAX_VERTICES`].
    pub fn new(vertices: usize) -> Result<Self> {
        let mut graph = Self::default();
        graph.grow_to(vertices)?;
        Ok(graph)
    }

    /// A graph with these edges, each of weight 1. An edge given twice is two parallel edges.
    ///
    /// # Errors
    ///
    /// If there are more than [`Graph::MAX_VERTICES`], an endpoint is out of range, or memory is
    /// short.
    pub fn from_edges(
        vertices: usize,
        edges: impl IntoIterator<Item = (usize, usize)>,
    ) -> Result<Self> {
        let mut graph = Self::new(vertices)?;
        for (u, v) in edges {
            graph.add_edge(u, v)?;
        }
        Ok(graph)
    }

    /// Converts an undirected petgraph graph, and gives each edge the weight 1. The vertices are
    /// numbered in the order of `node_identifiers`.
    ///
    /// ```
    /// let path = petgraph::graph::UnGraph::<(), ()>::from_edges([(0, 1), (1, 2)]);
    /// assert_eq!(setconv::Graph::from_petgraph(&path)?.vertex_count(), 3);
    /// # Ok::<(), setconv::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If there are more than [`Graph::MAX_VERTICES`], or memory is short.
    #[cfg(feature = "petgraph")]
    pub fn from_petgraph<G>(graph: G) -> Result<Self>
    where
        G: petgraph::visit::IntoEdgeReferences + petgraph::visit::IntoNodeIdentifiers,
        G: petgraph::visit::NodeIndexable
            + petgraph::visit::GraphProp<EdgeType = petgraph::Undirected>,
    {
        use petgraph::visit::EdgeRef;

        // A stable graph has holes among its indices.
        let mut numbers = memory::filled(graph.node_bound(), 0)?;
        let mut count = 0;
        for node in graph.node_identifiers() {
            numbers[graph.to_index(node)] = count;
            count += 1;
        }
        let number = |node| numbers[graph.to_index(node)];
        Self::from_edges(
            count,
            graph.edge_references().map(|edge| (number(edge.source()), number(edge.target()))),
        )
    }

    /// Adds an edge of weight 1.
    ///
    /// # Errors
    ///
    /// If an endpoint is out of range, or memory is short.
    pub fn add_edge(&mut self, u: usize, v: usize) -> Result<()> {
        if u.max(v) >= self.vertices {
            let cause = format!(
                "vertex {} is out of range: the graph has {} vertices",
                u.max(v),
                self.vertices
            );
            return Err(Error::InvalidArgument(cause));
        }
        memory::push(&mut self.edges, (u.min(v) as u32, u.max(v) as u32))
    }

    /// Adds an edge with a weight, which only [`Count::hafnian`](crate::Count::hafnian),
    /// [`Count::matchings`](crate::Count::matchings) and the
    /// [Steiner tree](crate::Optimizer::steiner_tree) use.
    ///
    /// # Errors
    ///
    /// If an endpoint is out of range, or memory is short.
    pub fn add_weighted_edge(
        &mut self,
        u: usize,
        v: usize,
        weight: impl Into<BigInt>,
    ) -> Result<()> {
        let weight = weight.into();
        let before = self.edges.len();
        if weight.is_one() {
            return self.add_edge(u, v);
        }
        let missing = before + 1 - self.weights.len();
        memory::grow(&mut self.weights, missing)?;
        self.add_edge(u, v)?;
        self.weights.resize(before, BigInt::one());
        self.weights.push(weight);
        Ok(())
    }

    /// The number of vertices.
    pub fn vertex_count(&self) -> usize {
        self.vertices
    }

    /// The edges in the order they were added, each with its smaller end first.
    pub fn edges(&self) -> impl ExactSizeIterator<Item = (usize, usize)> + Clone + '_ {
        self.edges.iter().map(|&(u, v)| (u as usize, v as usize))
    }

    /// The weight of each edge, in the order of [`Graph::edges`].
    pub fn weights(&self) -> impl ExactSizeIterator<Item = BigInt> + '_ {
        (0..self.edges.len()).map(|edge| self.weight(edge))
    }

    pub(crate) fn weight(&self, edge: usize) -> BigInt {
        self.weights.get(edge).cloned().unwrap_or_else(BigInt::one)
    }

    pub(crate) fn edge(&self, position: usize) -> (usize, usize) {
        let (u, v) = self.edges[position];
        (u as usize, v as usize)
    }

    /// A copy without the weights.
    pub(crate) fn unweighted(&self) -> Result<Self> {
        Ok(Self {
            edges: memory::collect(self.edges.iter().copied())?,
            weights: Vec::new(),
            ..*self
        })
    }

    /// Fails unless there is one of the `weights` for each edge.
    pub(crate) fn check_weight_count(&self, weights: usize) -> Result<()> {
        if weights != self.edges.len() {
            let cause = format!("{weights} weights for {} edges", self.edges.len());
            return Err(Error::InvalidArgument(cause));
        }
        Ok(())
    }

    /// Fails unless `weights` has one finite value for each edge.
    pub(crate) fn check_real_weights(&self, weights: &[f64]) -> Result<()> {
        self.check_weight_count(weights.len())?;
        match weights.iter().position(|weight| !weight.is_finite()) {
            Some(index) => Err(Error::NotFinite { operand: 1, index }),
            None => Ok(()),
        }
    }

    /// Adds vertices until there are at least this many.
    pub(crate) fn grow_to(&mut self, vertices: usize) -> Result<()> {
        if vertices > Self::MAX_VERTICES {
            return Err(Error::InvalidArgument(format!(
                "{vertices} vertices; the limit is {}",
                Self::MAX_VERTICES
            )));
        }
        self.vertices = self.vertices.max(vertices);
        Ok(())
    }
}
