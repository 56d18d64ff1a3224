//! Reads adjacency lists: a vertex and its neighbors on each line, or a dictionary of such lists.

use super::arcs::Arcs;
use super::builder::GraphBuilder;
use super::pairs::{is_data, weight_in};
use super::record::GraphRecord;
use crate::error::Result;
use crate::format::context::{Fit, ReadContext, directed, file_error, refuse};
use crate::format::recognize::first_of;
use crate::format::text::{
    Cells, Document, Header, KeyValue, Keyed, Literal, LiteralKind, Mark, Names, Row, Table,
    bare_name, check_spaces, has_key, is_digits, is_number, items, unwrapped,
};
use crate::runtime::memory;

/// Collects the edges of the lists.
struct AdjacencyLists<'a, 'o> {
    arcs: Arcs<'o>,
    names: Names<'a>,
    /// Whether each vertex's own list has been seen.
    listed: Vec<bool>,
}

pub fn read(input: &Document, context: &mut ReadContext) -> Result<GraphRecord> {
    first_of(&[read_literal, read_keyed, read_bare], input, context)
}

/// Reads lines such as `1: 2 5`.
fn read_keyed(input: &Document, context: &mut ReadContext) -> Result<GraphRecord> {
    let keyed = Keyed::of(input.text, context)?;
    let table = keyed.table(context);
    let fit = keyed.fit(context)?;
    if fit == Fit::No {
        refuse!(None, "the colons are parts of names");
    }
    let mut lists = AdjacencyLists::new(keyed.keys[0].0, context)?;
    let mut widest = 0;
    keyed.each(table, |key, row| {
        let vertex = lists.names.number_bare(key, row.line)?;
        widest = widest.max(row.fields.len());
        lists.row(vertex, &row.fields, row, context)?;
        context.fit = fit.min(Fit::Likely);
        Ok(())
    })?;
    check_spaces(&lists.names, table, context)?;
    if keyed.has_arrows && (widest < 2 || lists.arcs.one_sided().is_some()) {
        return Err(directed(keyed.keys[0].0, "`->` is an arc"));
    }
    context.fit = fit;
    lists.finish(context)
}

/// Reads lines such as `1 2 5`, which could also be weighted edges.
fn read_bare(input: &Document, context: &mut ReadContext) -> Result<GraphRecord> {
    let frame = input.frame(Cells::Vertices, context)?;
    let table = frame.body;
    if !context.is_named && table.all(|row| Ok(row.fields.len() < 3))? {
        refuse!(None, "no vertex has two neighbors");
    }
    if !context.is_named && frame.header().is_some_and(|row| Header::of(row).has_usual_ends()) {
        refuse!(None, "the header names the ends of an edge");
    }
    let mut lists = AdjacencyLists::new(frame.line(), context)?;
    let mut has_lone_line = false;
    let mut widest = 0;
    table.each(|row| {
        let fields = &row.fields[usize::from(context.options.index == Some(true))..];
        let Some((head, neighbors)) = fields.split_first() else { return Ok(()) };
        let vertex = bare_name(head, row, &mut lists.names, context)?;
        has_lone_line |= neighbors.is_empty();
        widest = widest.max(fields.len());
        lists.row(vertex, neighbors, row, context)
    })?;
    check_spaces(&lists.names, table, context)?;
    let unlisted = lists.names.len() - lists.listed.iter().filter(|&&listed| listed).count();
    let is_whole = unlisted == 0 && (has_lone_line || lists.arcs.one_sided().is_none());
    context.fit = if is_whole && widest > 3 {
        Fit::Evident
    } else if is_whole {
        Fit::Likely
    } else if frame.above.is_empty() && (unlisted < 2 || lists.has_no_weights(table)?) {
        Fit::Possible
    } else {
        Fit::No
    };
    lists.finish(context)
}

/// Reads `{0: [1, 2], 1: [2]}`, or just the lists in the order of their vertices.
fn read_literal(input: &Document, context: &mut ReadContext) -> Result<GraphRecord> {
    if context.is_named && input.starts_with(&['[', '{']) {
        context.fit = Fit::Possible;
    }
    let rows = items(unwrapped(input.literal(context)?, &["adjacency", "graph"]));
    let first = rows.first().ok_or_else(|| file_error("the list is empty"))?;
    let mut lists = AdjacencyLists::new(first.line, context)?;
    if first.opens_with(b"(") {
        return Err(first.is_not("a list of neighbors"));
    } else if first.entry().is_none() {
        return by_position(rows, lists, context);
    }
    for row in rows {
        let entry = row.entry().filter(|entry| {
            !(has_key(&entry.key, &["edges"])
                || entry.mark == Mark::Equals && is_edges(&entry.value))
        });
        let KeyValue { key, value: neighbors, .. } =
            entry.ok_or_else(|| row.is_not("a vertex with its neighbors"))?;
        let neighbors = neighbors.list().ok_or_else(|| neighbors.is_not("a list of neighbors"))?;
        let vertex = key.number_in(&mut lists.names)?;
        context.fit = Fit::Likely;
        lists.begin(vertex, key.line, context)?;
        for neighbor in neighbors {
            lists.neighbor(vertex, key, neighbor, context)?;
        }
    }
    let has_arrows = first.entry().is_some_and(|entry| entry.mark == Mark::Arrow);
    if let Some(line) = lists.arcs.one_sided().filter(|_| has_arrows) {
        return Err(directed(line, "`->` is an arc"));
    }
    context.fit = Fit::Evident;
    lists.finish(context)
}

/// Whether `value` is a list of lists, as in `E = [(1, 2)]`.
fn is_edges(value: &Literal) -> bool {
    value.list().is_some_and(|items| items.iter().any(|item| item.atom().is_none()))
}

/// Reads lists whose position gives their vertex, counted from 0 or 1. Only symmetry distinguishes
/// them from a list of pairs.
fn by_position(
    rows: &[Literal],
    mut lists: AdjacencyLists,
    context: &mut ReadContext,
) -> Result<GraphRecord> {
    let neighbors = || rows.iter().filter_map(Literal::list).flatten().filter_map(Literal::atom);
    let has_zero = neighbors().any(|word| word == "0");
    let has_last = || neighbors().any(|word| word.parse() == Ok(rows.len()));
    let is_first_empty = rows[0].list().is_some_and(<[_]>::is_empty);
    let start = usize::from(!has_zero && (!is_first_empty || has_last()));
    for (vertex, row) in rows.iter().enumerate() {
        lists.names.number((vertex + start).to_string(), row.line)?;
        for neighbor in row.list().ok_or_else(|| row.is_not("a list of neighbors"))? {
            let number = neighbor.atom().and_then(|word| word.parse::<usize>().ok());
            match number.and_then(|number| number.checked_sub(start)) {
                Some(other) if other < rows.len() && (other != vertex || context.is_named) => {
                    lists.arcs.add(vertex, other, row.line, None)?
                }
                _ => return Err(neighbor.is_not("the number of another vertex")),
            }
        }
    }
    if lists.arcs.one_sided().is_none() {
        context.fit = Fit::Evident;
    }
    context.details = Some(format!("; the vertices count from {start}"));
    lists.finish(context)
}

impl<'a, 'o> AdjacencyLists<'a, 'o> {
    fn new(line: usize, context: &ReadContext<'o>) -> Result<Self> {
        let builder = GraphBuilder::new(0, line, context.options.simple, context.options)?;
        Ok(Self { arcs: Arcs::new(builder), names: Names::default(), listed: Vec::new() })
    }

    /// Starts the list of `vertex`.
    fn begin(&mut self, vertex: usize, line: usize, context: &mut ReadContext) -> Result<()> {
        while self.listed.len() <= vertex {
            memory::push(&mut self.listed, false)?;
        }
        if std::mem::replace(&mut self.listed[vertex], true) {
            let cause = "this vertex already has a list; \
                         write its neighbors in one, or if there are several graphs, give each a file";
            if !context.is_named {
                refuse!(line, "{cause}");
            }
            context.note_once(line, cause);
        }
        Ok(())
    }

    fn row(
        &mut self,
        vertex: usize,
        neighbors: &[&'a str],
        row: &Row,
        context: &mut ReadContext,
    ) -> Result<()> {
        self.begin(vertex, row.line, context)?;
        neighbors.iter().filter(|name| !name.is_empty()).try_for_each(|name| {
            // `2(5)` and `2:5` give weights in some programs.
            let has_weight =
                name.starts_with(|c: char| c.is_ascii_digit()) && name.contains(['(', ':']);
            if has_weight && !row.is_quoted(name) {
                let advice = "write a dictionary or an edge list";
                context.suspect_format(
                    row.line,
                    format!("a neighbor seems to have a weight; {advice}"),
                )?;
            }
            self.arcs.add(vertex, bare_name(name, row, &mut self.names, context)?, row.line, None)
        })
    }

    /// Adds one neighbor of `key`, written as `b`, `(b, 3)`, `b: 3` or `b: {'weight': 3}`.
    fn neighbor(
        &mut self,
        vertex: usize,
        key: &Literal,
        neighbor: &Literal<'a>,
        context: &mut ReadContext,
    ) -> Result<()> {
        let (name, data) = match (neighbor.entry(), neighbor.list()) {
            (Some(entry), _) => (&entry.key, Some(&entry.value)),
            (_, Some([name, weight])) if key.atom().is_some() && is_data(weight) => {
                (name, Some(weight))
            }
            (_, Some(_)) if key.atom().is_some() => return Err(neighbor.is_not("a neighbor")),
            _ => (neighbor, None),
        };
        let line = name.line;
        let other = name.number_in(&mut self.names)?;
        let Some(data) = data else { return self.arcs.add(vertex, other, line, None) };
        let word = data.atom().unwrap_or_default();
        if word.parse() == Ok(0.0) || word.eq_ignore_ascii_case("false") {
            context.suspect_format(line, "a 0 may be a weight, or mean that there is no edge; --format adjlist makes it a weight")?;
        }
        parallel_edges(data).try_for_each(|data| {
            let weight = weight_in(data, &mut self.arcs.builder);
            self.arcs.add(vertex, other, line, weight)
        })
    }

    /// Whether most fields after the second are words, or vertices with a list of their own.
    fn has_no_weights(&self, table: Table) -> Result<bool> {
        let is_listed = |name| {
            self.names.get(name).is_some_and(|vertex| self.listed.get(vertex) == Some(&true))
        };
        let mut balance = 0i64;
        table.each(|row| {
            for name in row.fields.iter().skip(2) {
                balance += if is_listed(name) || !is_number(name) { 1 } else { -1 };
            }
            Ok(())
        })?;
        Ok(balance >= 0)
    }

    fn finish(self, context: &mut ReadContext) -> Result<GraphRecord> {
        self.arcs.finish(context)?.finish_named(self.names, context)
    }
}

/// The data of each parallel edge to one neighbor. networkx numbers such edges, and SageMath lists
/// them.
fn parallel_edges<'v, 'a>(data: &'v Literal<'a>) -> impl Iterator<Item = &'v Literal<'a>> {
    let is_numbered = |item: &Literal| {
        item.entry().is_some_and(|entry| {
            entry.key.atom().is_some_and(is_digits) && entry.value.list().is_some()
        })
    };
    let several = match &data.kind {
        LiteralKind::List(b'[', items) => &items[..],
        LiteralKind::List(_, items) if !items.is_empty() && items.iter().all(is_numbered) => items,
        _ => std::slice::from_ref(data),
    };
    several.iter().map(|item| item.entry().map_or(item, |entry| &entry.value))
}
