//! Builds a graph from the edges that a reader finds, applying the options for loops and weights.

use num_rational::BigRational;
use num_traits::ToPrimitive;

use super::record::GraphRecord;
use crate::collections::index::Index;
use crate::error::Result;
use crate::format::arrays::numbers::as_float;
use crate::format::context::{ReadContext, at_line, parse_error, quoted, refuse};
use crate::format::options::Options;
use crate::format::text::{Names, Number, is_number, position};
use crate::model::Graph;
use crate::runtime::{Budget, memory};

pub struct GraphBuilder<'a> {
    pub record: GraphRecord,
    options: &'a Options,
    /// The ends of the edges so far, if repeated edges are merged.
    known: Option<Index<u64>>,
    /// The last weight of each of those, if weights are kept.
    known_weights: Vec<Number>,
    /// The line of the first edge that was merged.
    repeated: Option<usize>,
    /// The line of the first edge without a weight.
    unweighted: Option<usize>,
    /// The edges whose weights are fractions, with those.
    fractions: Vec<(usize, BigRational)>,
    pub has_edges: bool,
    /// Whether a column or a key has the name that the options give to the weights. It is `None` if
    /// the file has no such names at all.
    pub has_named_weights: Option<bool>,
    /// The first other key in a dictionary that has a number.
    other_key: Option<String>,
}

impl<'a> GraphBuilder<'a> {
    /// If `merges` is set, a repeated edge is the same edge. Otherwise it is a parallel edge.
    pub fn new(vertices: usize, line: usize, merges: bool, options: &'a Options) -> Result<Self> {
        let graph = Graph::new(vertices).map_err(at_line(line))?;
        let record = GraphRecord {
            graph,
            line,
            names: None,
            first_number: 1,
            real_weights: None,
            fractional_weights: None,
            vertex_weights: None,
            edge_lines: Vec::new(),
            unweighted_edge: None,
            is_matrix: false,
            lists: Vec::new(),
            terminals: None,
            decomposition: None,
            rows: None,
            first_loop: None,
            summary: None,
        };
        Ok(Self {
            record,
            options,
            known: merges.then(Index::new),
            known_weights: Vec::new(),
            repeated: None,
            unweighted: None,
            fractions: Vec::new(),
            has_edges: false,
            has_named_weights: None,
            other_key: None,
        })
    }

    /// Parses `field` as a weight, if the options keep weights.
    pub fn weight(&self, field: Option<&str>, line: usize) -> Result<Option<Number>> {
        let field =
            field.filter(|field| self.options.weighted && !matches!(*field, "" | "None" | "null"));
        field.map(|field| Number::of(field, line, "the weight", self.options)).transpose()
    }

    /// The weight among the keys and values of an edge's dictionary.
    pub fn weight_among<'v>(
        &mut self,
        entries: impl Iterator<Item = (&'v str, &'v str)>,
    ) -> Option<&'v str> {
        let mut weight = None;
        for (key, value) in entries {
            if key == self.options.weight.as_deref().unwrap_or("weight") {
                weight = weight.or(Some(value));
            } else if self.other_key.is_none() && is_number(value) {
                self.other_key = Some(quoted(key));
            }
        }
        *self.has_named_weights.get_or_insert(false) |= weight.is_some();
        weight
    }

    /// Parses a vertex of a format that numbers them from 1.
    pub fn vertex(&self, field: &str, line: usize) -> Result<usize> {
        position(field, line, "vertex", self.record.graph.vertex_count())
    }

    /// Adds the edge `u v` or `u v weight`, whose ends are numbered from 1.
    pub fn numbered_edge(&mut self, fields: &[&str], line: usize) -> Result<()> {
        let (&[u, v] | &[u, v, _]) = fields else {
            refuse!(line, "an edge needs two vertices, and may have one weight");
        };
        self.edge(self.vertex(u, line)?, self.vertex(v, line)?, line, fields.get(2).copied())
    }

    /// Adds an edge, and its ends if they are new.
    pub fn edge(&mut self, u: usize, v: usize, line: usize, weight: Option<&str>) -> Result<()> {
        let is_dropped = u == v && self.options.drop_loops;
        self.weighted_edge(u, v, line, self.weight(weight.filter(|_| !is_dropped), line)?)
    }

    pub fn weighted_edge(
        &mut self,
        u: usize,
        v: usize,
        line: usize,
        weight: Option<Number>,
    ) -> Result<()> {
        self.has_edges = true;
        self.record.graph.grow_to(u.max(v) + 1).map_err(at_line(line))?;
        if u == v && self.options.drop_loops {
            return Ok(());
        }
        self.record.first_loop = self.record.first_loop.or((u == v).then_some(line));
        self.unweighted = self.unweighted.or(weight.is_none().then_some(line));
        let is_unweighted = weight.is_none();
        let weight = weight.unwrap_or(Number::Small(1));
        if let Some(known) = &mut self.known {
            known.make_room(&Budget::default(), 1)?;
            if let Some(pair) = known.insert((u.min(v) as u64) << 32 | u.max(v) as u64) {
                let earlier = self.known_weights.get_mut(pair as usize);
                match earlier.filter(|earlier| **earlier != weight) {
                    Some(earlier) if self.options.lengths => *earlier = weight.clone(),
                    Some(old) => {
                        refuse!(line, "this edge has the weight {weight} here, and {old} above")
                    }
                    None => {
                        self.repeated.get_or_insert(line);
                        return Ok(());
                    }
                }
            } else if self.options.weighted {
                memory::push(&mut self.known_weights, weight.clone())?;
            }
        }
        let GraphRecord { graph, real_weights, edge_lines, unweighted_edge, .. } = &mut self.record;
        if self.options.fractional_weights {
            *unweighted_edge = unweighted_edge.or(is_unweighted.then_some(edge_lines.len()));
            memory::push(edge_lines, line)?;
        }
        let (added, real) = match weight {
            Number::Small(1) => (graph.add_edge(u, v), None),
            Number::Real(real) if self.options.real_weights => (graph.add_edge(u, v), Some(real)),
            Number::Real(real) => {
                refuse!(line, "a weight is `{real:?}`, but it must be an integer")
            }
            Number::Fraction(fraction) if self.options.fractional_weights => {
                memory::push(&mut self.fractions, (graph.edges().len(), *fraction))?;
                (graph.add_edge(u, v), None)
            }
            Number::Fraction(fraction) => {
                refuse!(line, "a weight is `{fraction}`, but here it cannot be a fraction")
            }
            Number::Small(weight) => (graph.add_weighted_edge(u, v, weight), None),
            Number::Big(weight) => (graph.add_weighted_edge(u, v, *weight), None),
        };
        added.map_err(at_line(line))?;
        // From the first real weight on, every edge needs one, including the earlier edges.
        if real.is_some() || real_weights.is_some() {
            let reals = real_weights.get_or_insert_default();
            for edge in reals.len()..graph.edges().len() - usize::from(real.is_some()) {
                let weight = graph.weight(edge).to_f64().filter(|x| x.is_finite());
                let cause = "an integer among real weights is outside the range of f64";
                memory::push(reals, weight.ok_or_else(|| parse_error(line, cause))?)?;
            }
            if let Some(real) = real {
                memory::push(reals, real)?;
            }
        }
        Ok(())
    }

    /// Puts the fractions among the real weights, or else gives every edge a fraction.
    fn place_fractions(&mut self) -> Result<()> {
        let GraphRecord { graph, real_weights, fractional_weights, edge_lines, .. } =
            &mut self.record;
        if real_weights.is_none() && !self.fractions.is_empty() {
            *fractional_weights = Some(memory::collect(graph.weights().map(Into::into))?);
        }
        for (edge, fraction) in self.fractions.drain(..) {
            match (&mut *fractional_weights, &mut *real_weights, as_float(&fraction)) {
                (Some(all), ..) => all[edge] = fraction,
                (_, Some(reals), Some(real)) => reals[edge] = real,
                _ => refuse!(
                    edge_lines[edge],
                    "f64 would round `{fraction}`, and other weights are real"
                ),
            }
        }
        Ok(())
    }

    /// Returns the graph, and adds a notice for each assumption made.
    pub fn finish(mut self, context: &mut ReadContext) -> Result<GraphRecord> {
        self.place_fractions()?;
        let Options { weighted, simple, lengths, expects_repeats, .. } = *self.options;
        let other =
            self.other_key.map(|key| format!("; --weight picks another key, such as {key}"));
        let other = other.unwrap_or_default();
        let line = self.record.line;
        if let Some(name) = self.options.weight.as_deref().map(quoted)
            && weighted
        {
            match self.has_named_weights {
                Some(true) => {}
                Some(false) => refuse!(line, "no edge has the key {name}{other}"),
                None => {
                    let remark = format!("so {name} means its only ones");
                    context.note(line, format!("the file does not name its weights, {remark}"))
                }
            }
        }
        if let Some(line) = self.repeated.filter(|_| !simple && !lengths && !expects_repeats) {
            let remark = "in this format it is the same edge, not a parallel one";
            context.note(line, format!("this edge is repeated, and {remark}"));
        }
        if let Some(line) = self.unweighted.filter(|_| weighted) {
            let remark = "this edge has no weight, and each such edge counts as 1";
            context.note(line, format!("{remark}{other}"));
        }
        Ok(self.record)
    }

    /// Like [`Self::finish`], for a graph whose vertices `names` has numbered.
    pub fn finish_named(mut self, names: Names, context: &mut ReadContext) -> Result<GraphRecord> {
        self.record.graph.grow_to(names.len()).map_err(at_line(self.record.line))?;
        self.record.names = Some(names.finish(context)?);
        self.finish(context)
    }
}
