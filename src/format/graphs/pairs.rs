//! Reads edges written as pairs: `1-2`, `a -- b`, `a <-> b` or `(1, 2)`, one per line or in a list.

use super::builder::GraphBuilder;
use super::record::GraphRecord;
use crate::error::Result;
use crate::format::context::{Fit, ReadContext, Structure, directed};
use crate::format::text::{
    Document, Literal, LiteralKind, Mark, Names, has_key, is_number, items, unwrapped,
};

const EDGE_KEYS: [&str; 3] = ["edges", "e", "edge_list"];
const VERTEX_KEYS: [&str; 3] = ["vertices", "v", "nodes"];

struct Pairs<'a, 'o> {
    builder: GraphBuilder<'o>,
    names: Names<'a>,
}

pub fn read(input: &Document, context: &mut ReadContext) -> Result<GraphRecord> {
    if input.starts_with(&['[', '{']) {
        context.fit = Fit::Likely;
    }
    let options = context.options;
    let values = input.literal(context)?;
    let has_title = !context.notices.is_empty();
    if values.first().is_some_and(|value| matches!(value.kind, LiteralKind::Path(_))) {
        context.fit = Fit::Likely;
    }
    // A dictionary of lists is another format.
    let entry = items(values).first().and_then(Literal::entry);
    if entry.is_some_and(|entry| entry.value.list().is_some() && entry.mark != Mark::Equals) {
        context.fit = Fit::No;
    }
    let line = values.first().map_or(1, |value| value.line);
    let builder = GraphBuilder::new(0, line, options.simple, options)?;
    let mut pairs = Pairs { builder, names: Names::default() };
    let values = unwrapped(values, &EDGE_KEYS);
    let listed = vertices_and_edges(values);
    let fit = if let Some((vertices, edges)) = listed {
        for vertex in vertices {
            vertex.number_in(&mut pairs.names)?;
        }
        let declared = pairs.names.len();
        for edge in edges {
            pairs.edge(edge, None)?;
        }
        if pairs.names.len() == declared {
            context.structure = Structure::Declared;
        }
        Fit::Evident
    } else if let [Literal { kind: LiteralKind::List(_, edges), .. }] = values
        && edges.iter().all(|edge| edge.atom().is_none_or(|word| halves(word).is_some()))
    {
        for edge in edges {
            pairs.edge(edge, None)?;
        }
        Fit::Evident
    } else {
        pairs.lines(values, has_title, input.text.contains("),"))?
    };
    if !pairs.builder.has_edges && (pairs.names.len() == 0 || listed.is_none()) {
        context.suspect_format(line, "the list of edges is empty")?;
    }
    // Short rows of numbers could also be a matrix, or lists of neighbors.
    let lens = items(values).iter().map(|row| row.list().map_or(0, <[_]>::len));
    let is_doubtful = lens.clone().all(|len| len == items(values).len())
        || (lens.max() == Some(3) && input.starts_with(&['[', '{']));
    context.fit = if is_doubtful { fit.min(Fit::Likely) } else { fit };
    pairs.builder.finish_named(pairs.names, context)
}

/// Recognizes vertices followed by edges, as in `Graph[{1, 2}, {1 <-> 2}]`, `V = …; E = …` or
/// `{"nodes": …, "edges": …}`.
fn vertices_and_edges<'v, 'a>(
    values: &'v [Literal<'a>],
) -> Option<(&'v [Literal<'a>], &'v [Literal<'a>])> {
    let [first, second] = items(values) else { return None };
    let keyed = |keys: &[&str]| {
        let mut entries = [first, second].into_iter().filter_map(Literal::entry);
        entries.find(|entry| has_key(&entry.key, keys))?.value.list()
    };
    keyed(&VERTEX_KEYS).zip(keyed(&EDGE_KEYS)).or_else(|| {
        let (vertices, edges) = first.list().zip(second.list())?;
        let are_atoms = vertices.iter().all(|vertex| vertex.atom().is_some());
        let is_edge = |edge: &Literal| {
            matches!(edge.kind, LiteralKind::Path(_)) || (are_atoms && edge.list().is_some())
        };
        let are_names = vertices.iter().all(|vertex| vertex.name().is_ok());
        (are_names && edges.iter().all(is_edge)).then_some((vertices, edges))
    })
}

/// The ends of `a-b`.
fn halves(word: &str) -> Option<[&str; 2]> {
    let (u, v) = word.split_once('-')?;
    (!u.is_empty() && !v.is_empty() && !v.contains('-') && !is_number(word)).then_some([u, v])
}

impl<'a> Pairs<'a, '_> {
    /// Reads lines that each hold some edges, an edge and its weight, or a lone vertex.
    fn lines(&mut self, values: &[Literal<'a>], has_title: bool, has_commas: bool) -> Result<Fit> {
        let mut widest = 0;
        let mut has_sign = false;
        for line in values.chunk_by(|a, b| a.line == b.line) {
            match line {
                [vertex] if vertex.atom().is_some_and(|word| halves(word).is_none()) => {
                    _ = vertex.number_in(&mut self.names)?
                }
                [edge, weight]
                    if weight.atom().is_some_and(|word| is_number(&word.replace(',', "."))) =>
                {
                    self.edge(edge, Some(weight))?
                }
                _ => line.iter().try_for_each(|edge| self.edge(edge, None))?,
            }
            widest = widest.max(line.len());
            let is_cell = line[0].opens_with(b"(");
            has_sign |= line[0].atom().is_none() && !is_cell;
        }
        // `Anne-Marie Jean-Luc` and `(0, 0) (0, 1)` could be lines of an edge list, and so could a
        // title.
        let are_cells = !has_commas && values.iter().all(|value| value.list().is_some());
        let is_one_line = values.iter().all(|value| value.line == values[0].line);
        Ok(match widest {
            _ if has_sign => Fit::Evident,
            2 if are_cells && !is_one_line => Fit::No,
            2 => Fit::Possible,
            3.. if are_cells && !is_one_line => Fit::Possible,
            _ if has_title && !self.names.iter().all(is_number) => Fit::Possible,
            _ => Fit::Evident,
        })
    }

    fn edge(&mut self, edge: &Literal<'a>, data: Option<&Literal>) -> Result<()> {
        let line = edge.line;
        let no_edge = || edge.is_not("an edge");
        match &edge.kind {
            LiteralKind::Word(word) => {
                let [u, v] =
                    halves(word).ok_or_else(no_edge)?.map(|end| self.names.number_bare(end, line));
                self.add(u?, v?, line, data)
            }
            LiteralKind::Path(path) => {
                path.windows(2).try_for_each(|ends| self.join(&ends[0], &ends[1], data))
            }
            LiteralKind::List(_, parts) => match &parts[..] {
                [u, v] => self.join(u, v, data),
                [u, v, data] if is_data(data) => self.join(u, v, Some(data)),
                // networkx puts a key before the data of a parallel edge.
                [u, v, _, data] if is_data(data) && data.opens_with(b"{") => {
                    self.join(u, v, Some(data))
                }
                _ => Err(no_edge()),
            },
            LiteralKind::Entry(entry)
                if entry.mark == Mark::Arrow && entry.key.atom().is_some() =>
            {
                Err(directed(line, "`->` is an arc"))
            }
            LiteralKind::Entry(entry)
                if data.is_none() && entry.value.atom().is_some_and(is_number) =>
            {
                self.edge(&entry.key, Some(&entry.value))
            }
            _ => Err(no_edge()),
        }
    }

    fn join(&mut self, u: &Literal<'a>, v: &Literal<'a>, data: Option<&Literal>) -> Result<()> {
        let [first, second] = [u, v].map(|end| end.number_in(&mut self.names));
        self.add(first?, second?, u.line, data)
    }

    fn add(&mut self, u: usize, v: usize, line: usize, data: Option<&Literal>) -> Result<()> {
        let weight = data.and_then(|data| weight_in(data, &mut self.builder));
        self.builder.edge(u, v, line, weight)
    }
}

/// Whether `value` is edge data: a weight, SageMath's `None`, or a dictionary of attributes.
pub fn is_data(value: &Literal) -> bool {
    match &value.kind {
        LiteralKind::Word(word) => is_number(word) || matches!(*word, "None" | "null"),
        LiteralKind::List(b'{', entries) => entries.iter().all(|entry| entry.entry().is_some()),
        _ => false,
    }
}

/// The weight among the data of an edge.
pub fn weight_in<'v>(data: &'v Literal, builder: &mut GraphBuilder) -> Option<&'v str> {
    let Some(items) = data.list() else { return data.atom() };
    let entries = items.iter().filter_map(Literal::entry);
    let entries = entries.filter_map(|entry| Some((entry.key.atom()?, &entry.value)));
    builder.weight_among(entries.map(|(key, value)| (key, value.atom().unwrap_or("a list"))))
}
