//! The result of reading a graph.

use crate::error::{Error, Result};
use crate::format::context::{counted, quoted};
use crate::format::options::GraphFormat;
use crate::format::recognize::Reading;
use crate::format::text::{Names, respelled};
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
    /// DIMACS's `f` lines in their order: a vertex, counted from 0, and colors that it may take.
    pub lists: Vec<(usize, Vec<u64>)>,
    /// The terminals, counted from 0, if the file has a section for them.
    pub terminals: Option<Vec<usize>>,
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
        let mut known = Names::default();
        let mut vertices = Vec::new();
        for (vertex, name) in self.names.iter().flatten().enumerate() {
            if known.number(&**name, self.line)? == vertices.len() {
                memory::push(&mut vertices, vertex)?;
            }
        }
        let find = |name: &str| {
            let Some(all) = &self.names else {
                let vertex = name.parse::<usize>().ok()?.checked_sub(self.first_number)?;
                return (vertex < self.graph.vertex_count()).then_some(vertex);
            };
            let is_respelled = |own: &String| respelled(own).is_some_and(|own| own == name);
            let vertex = known.get(name).map(|number| vertices[number]);
            vertex.or_else(|| all.iter().position(is_respelled))
        };
        let missing =
            |name| Error::InvalidArgument(format!("the graph has no vertex {}", quoted(name)));
        names.iter().map(|name| find(name.as_ref()).ok_or_else(|| missing(name.as_ref()))).collect()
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
                let mut ends = [name(u), name(v)];
                ends.sort();
                (ends, weight, real(edge))
            }))?;
            edges.sort_unstable();
            Ok::<_, Error>(edges)
        };
        Ok(self.sizes() == other.sizes()
            && ((&self.graph, &self.real_weights) == (&other.graph, &other.real_weights)
                || named_edges(self)? == named_edges(other)?))
    }

    fn set_summary(&mut self, summary: String) {
        self.summary = Some(summary);
    }
}
