//! The result of reading a graph.

use num_rational::BigRational;

use crate::decomposition::Decomposition;
use crate::error::{Error, Result};
use crate::format::arrays::item_weights::ItemWeights;
use crate::format::arrays::numbers::Numbers;
use crate::format::context::{counted, quoted, refuse};
use crate::format::options::{GraphFormat, Options};
use crate::format::recognize::Reading;
use crate::format::text::{Names, Number, respelled};
use crate::model::Graph;
use crate::runtime::memory;

/// One graph of a file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct GraphRecord {
    /// The graph. Named vertices are numbered in the order of their first use.
    pub graph: Graph,
    /// The line that it starts on.
    pub line: usize,
    /// The names of the vertices, if the format has names.
    pub names: Option<Vec<String>>,
    /// The number of the first vertex in a format without names. It is 1, except that graph6 and
    /// sparse6 count from 0.
    pub first_number: usize,
    /// The nearest `f64` to each edge's weight, if
    /// [real weights](crate::format::Options::with_real_weights) are allowed and some weight is not
    /// an integer. The weights in `graph` are then meaningless.
    pub real_weights: Option<Vec<f64>>,
    /// Each edge's weight, if [fractions](crate::format::Options::with_fractional_weights) are
    /// allowed, some weight is one, and none is real. The weights in `graph` are then meaningless.
    pub fractional_weights: Option<Vec<BigRational>>,
    /// The weights in DIMACS's `n` lines, if there are any and they are
    /// [asked for](crate::format::Options::with_item_weights).
    pub vertex_weights: Option<ItemWeights>,
    /// With fractions allowed: the line of each edge, and the first edge that has no weight.
    pub(in crate::format) edge_lines: Vec<usize>,
    pub(in crate::format) unweighted_edge: Option<usize>,
    /// Whether the edges are the entries of an adjacency matrix.
    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    pub(in crate::format) is_matrix: bool,
    /// DIMACS's `f` lines in their order: a vertex, counted from 0, and colors that it may take.
    pub lists: Vec<(usize, Vec<u64>)>,
    /// The terminals, counted from 0, if the file has a section for them.
    pub terminals: Option<Vec<usize>>,
    /// The tree decomposition of an STP file, if it has one that fits the graph.
    pub decomposition: Option<Decomposition>,
    /// For a matrix that is not square, the number of its rows. They are the first vertices.
    pub rows: Option<usize>,
    /// The line of the first loop.
    pub first_loop: Option<usize>,
    /// What was read, as in `edge list: 4 vertices, 5 edges`, if the format was recognized from the
    /// content, or columns were chosen. In a file of many graphs, only the first has it.
    pub summary: Option<String>,
}

impl GraphRecord {
    /// Looks up vertices by name, or by number in a format without names.
    ///
    /// # Errors
    ///
    /// If the graph lacks one of them, or memory is short.
    pub fn vertices_named(&self, names: &[impl AsRef<str>]) -> Result<Vec<usize>> {
        let find = self.vertex_finder()?;
        let missing =
            |name| Error::InvalidArgument(format!("the graph has no vertex {}", quoted(name)));
        names.iter().map(|name| find(name.as_ref()).ok_or_else(|| missing(name.as_ref()))).collect()
    }

    /// A function that looks up one vertex.
    pub(in crate::format) fn vertex_finder(&self) -> Result<impl Fn(&str) -> Option<usize>> {
        let mut known = Names::default();
        let mut vertices = Vec::new();
        for (vertex, name) in self.names.iter().flatten().enumerate() {
            if known.number(&**name, self.line)? == vertices.len() {
                memory::push(&mut vertices, vertex)?;
            }
        }
        Ok(move |name: &str| {
            let Some(all) = &self.names else {
                let vertex = name.parse::<usize>().ok()?.checked_sub(self.first_number)?;
                return (vertex < self.graph.vertex_count()).then_some(vertex);
            };
            let is_respelled = |own: &String| respelled(own).is_some_and(|own| own == name);
            let vertex = known.get(name).map(|number| vertices[number]);
            vertex.or_else(|| all.iter().position(is_respelled))
        })
    }

    pub(in crate::format) fn name_of(&self, vertex: usize) -> String {
        let name = self.names.as_ref().and_then(|names| names.get(vertex).cloned());
        name.unwrap_or_else(|| (vertex + self.first_number).to_string())
    }

    /// The weights of the edges, if the graph was read
    /// [with fractions allowed](crate::format::Options::with_fractional_weights) from a format that
    /// has weights.
    ///
    /// # Errors
    ///
    /// If an edge has no weight, or memory is short.
    pub fn edge_weights(&self) -> Result<Option<ItemWeights>> {
        if self.edge_lines.len() != self.graph.edges().len() {
            return Ok(None);
        } else if let Some(edge) = self.unweighted_edge {
            let [u, v] =
                <[usize; 2]>::from(self.graph.edge(edge)).map(|v| quoted(&self.name_of(v)));
            refuse!(self.edge_lines[edge], "the edge between {u} and {v} has no weight");
        }
        let mut numbers = Numbers::empty();
        for (edge, &line) in self.edge_lines.iter().enumerate() {
            let number = match (&self.real_weights, &self.fractional_weights) {
                (Some(reals), _) => Number::Real(reals[edge]),
                (_, Some(fractions)) => Number::Fraction(fractions[edge].clone().into()),
                _ => self.graph.weight(edge).into(),
            };
            let field = number.to_string();
            numbers.push_number(number, &field, line, &Options::new())?;
        }
        Ok(Some(ItemWeights { numbers, lines: memory::collect(self.edge_lines.iter().copied())? }))
    }
}

impl Reading for GraphRecord {
    type Kind = GraphFormat;

    fn sizes(&self) -> String {
        let vertices = counted(self.graph.vertex_count(), "vertex");
        format!("{vertices}, {}", counted(self.graph.edges().len(), "edge"))
    }

    fn agrees_with(&self, other: &Self) -> Result<bool> {
        let named_edges = |record: &Self| {
            let name = |v: usize| {
                record.names.as_ref().map_or_else(|| v.to_string(), |names| names[v].clone())
            };
            let real = |edge: usize| record.real_weights.as_ref().map(|all| all[edge].to_bits());
            let edges = record.graph.edges().zip(record.graph.weights()).enumerate();
            memory::probe(200 * edges.len() as u128)?;
            let mut edges = memory::collect(edges.map(|(edge, ((u, v), weight))| {
                let [u, v] = [name(u), name(v)];
                let ends = if u <= v { [u, v] } else { [v, u] };
                (
                    ends,
                    weight,
                    real(edge),
                    record.fractional_weights.as_ref().map(|all| all[edge].clone()),
                )
            }))?;
            edges.sort_unstable();
            Ok::<_, Error>(edges)
        };
        Ok(self.sizes() == other.sizes()
            && ((&self.graph, &self.real_weights, &self.fractional_weights)
                == (&other.graph, &other.real_weights, &other.fractional_weights)
                || named_edges(self)? == named_edges(other)?))
    }

    fn set_summary(&mut self, summary: String) {
        self.summary = Some(summary);
    }
}
