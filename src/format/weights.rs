//! Reads a table with a weight for each item of a problem.

use std::collections::HashMap;
use std::io::Read;

use super::arrays::item_weights::{ItemWeights, WeightCollector};
use super::context::{Notice, ReadContext, counted, file_error, quoted, refuse};
use super::families::NamedFamily;
use super::graphs::GraphRecord;
use super::input::read_input;
use super::options::Options;
use super::text::{Cells, Document, Row, cell, is_word, position};
use crate::error::Result;
use crate::runtime::memory;

/// The items that a table of weights is about, in the order of
/// [`Solutions::items`](crate::Solutions::items).
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Items<'a> {
    /// A row names a vertex.
    Vertices(&'a GraphRecord),
    /// A row names the ends of an edge, in either order. Parallel edges take their rows in order.
    Edges(&'a GraphRecord),
    /// A row names a vertex, and one of this many colors, counted from 1.
    Colors(&'a GraphRecord, usize),
    /// A row has the position of a set, counted from 1.
    Sets(&'a NamedFamily),
}

impl Items<'_> {
    /// The number of items.
    pub fn count(self) -> usize {
        match self {
            Self::Vertices(record) => record.graph.vertex_count(),
            Self::Edges(record) => record.graph.edges().len(),
            Self::Colors(record, colors) => record.graph.vertex_count().saturating_mul(colors),
            Self::Sets(named) => named.family.sets().len(),
        }
    }

    /// The cells that name the item at this `position`, or none if it is out of range.
    pub fn names(self, position: usize) -> Vec<String> {
        match self {
            _ if position >= self.count() => Vec::new(),
            Self::Vertices(record) => vec![record.name_of(position)],
            Self::Edges(record) => {
                <[usize; 2]>::from(record.graph.edge(position)).map(|v| record.name_of(v)).into()
            }
            Self::Colors(record, colors) => {
                vec![record.name_of(position / colors), (position % colors + 1).to_string()]
            }
            Self::Sets(_) => vec![(position + 1).to_string()],
        }
    }

    /// The item at this `position` for a message, as in ``the edge `a b` ``.
    pub fn describe(self, position: usize) -> String {
        let names = self.names(position);
        format!(
            "the {} {}",
            self.noun(),
            quoted(&Vec::from_iter(names.iter().map(|name| cell(name))).join(" "))
        )
    }

    fn noun(self) -> &'static str {
        match self {
            Self::Vertices(_) => "vertex",
            Self::Edges(_) => "edge",
            Self::Colors(..) => "vertex and color",
            Self::Sets(_) => "set",
        }
    }

    /// The number of cells that name an item.
    fn width(self) -> usize {
        if matches!(self, Self::Edges(_) | Self::Colors(..)) { 2 } else { 1 }
    }
}

/// Reads one weight for each of the `items`, from rows of an item's names and then its weight.
///
/// ```
/// use setconv::format::{Items, Options, read_graphs, read_weights};
///
/// let options = Options::new();
/// let graph = read_graphs("a b\nb c\n".as_bytes(), &options, drop).next().unwrap()?;
/// let table = "vertex,weight\nc,5\na,2\nb,0.5\n".as_bytes();
/// let weights = read_weights(table, Items::Vertices(&graph), &options, drop)?;
/// assert_eq!(weights.numbers.into_floats()?, [2.0, 0.5, 5.0]);
/// # Ok::<(), setconv::Error>(())
/// ```
///
/// # Errors
///
/// [`Error::Parse`](crate::Error::Parse) names an item that is missing, unknown or repeated, or
/// whose weight is not a finite number, and its line. Reading and memory can fail too.
pub fn read_weights(
    mut input: impl Read,
    items: Items,
    options: &Options,
    mut notice: impl FnMut(Notice),
) -> Result<ItemWeights> {
    let npy = |_: &mut dyn Read, _: &mut ReadContext| {
        Err(file_error("weights need a table that names the items, and .npy has no names"))
    };
    read_input(&mut input, options, &mut notice, npy, &|document, context| {
        read_table(document, items, context)
    })
}

fn read_table(document: &Document, items: Items, context: &mut ReadContext) -> Result<ItemWeights> {
    let frame = document.frame(Cells::Vertices, context)?;
    let mut finder = Finder::new(items)?;
    let mut weights = WeightCollector::new();
    let width = items.width() + 1;
    // The items are known, which tells a header from a row with a bad weight.
    let is_data = |row: &Row| row.fields.len() == width && finder.knows(row.fields[0]);
    let mut body = frame.body;
    if context.options.header.is_none() {
        if let Some(row) = frame.above.iter().find(|row| is_data(row)) {
            body = body.below(row.line - 1);
            context.notices.retain(|notice| notice.line != row.line);
        } else if let Some(row) = frame.first.as_ref().filter(|row| {
            frame.above.is_empty() && !is_data(row) && row.fields.iter().all(|cell| is_word(cell))
        }) {
            body = body.below(row.line);
            context.note_skipped(row.line, row.text);
        }
    }
    body.each(|row| {
        // A header may call the first column an index although it holds the names.
        let index = usize::from(frame.index == Some(true) && row.fields.len() > width);
        let cells = &row.fields[index..];
        if cells.len() != width {
            let names = counted(width - 1, "name");
            refuse!(
                row.line,
                "{} must have {names} for the {}, and then its weight",
                quoted(row.text),
                items.noun()
            );
        }
        let item = finder.find(cells, row)?;
        weights.add(item, cells[width - 1], row.line, context.options, &|item| items.describe(item))
    })?;
    weights.finish(items.count(), &|item| items.describe(item))
}

type VertexFinder<'a> = Box<dyn Fn(&str) -> Option<usize> + 'a>;

/// Finds the item that a row names.
struct Finder<'a> {
    items: Items<'a>,
    vertex: VertexFinder<'a>,
    /// For each pair of ends, its edges from the last to the first. Each row takes one, until the
    /// last is left.
    edges: HashMap<(usize, usize), Vec<usize>>,
}

impl<'a> Finder<'a> {
    fn new(items: Items<'a>) -> Result<Self> {
        let mut edges = HashMap::<_, Vec<_>>::new();
        if let Items::Edges(record) = items {
            memory::probe(128 * items.count() as u128)?;
            for edge in (0..items.count()).rev() {
                edges.entry(record.graph.edge(edge)).or_default().push(edge);
            }
        }
        let vertex: VertexFinder = match items {
            Items::Vertices(record) | Items::Edges(record) | Items::Colors(record, _) => {
                Box::new(record.vertex_finder()?)
            }
            Items::Sets(_) => Box::new(|_| None),
        };
        Ok(Self { items, vertex, edges })
    }

    /// Whether `name` is that of a vertex, or the position of a set.
    fn knows(&self, name: &str) -> bool {
        match self.items {
            Items::Sets(_) => position(name, 1, "", self.items.count()).is_ok(),
            _ => (self.vertex)(name).is_some(),
        }
    }

    fn find(&mut self, cells: &[&str], row: &Row) -> Result<usize> {
        let vertex = |name: &str| match (self.vertex)(name) {
            Some(vertex) => Ok(vertex),
            None => refuse!(row.line, "the graph has no vertex {}", quoted(name)),
        };
        match self.items {
            Items::Vertices(_) => vertex(cells[0]),
            Items::Sets(_) => position(cells[0], row.line, "the set", self.items.count()),
            Items::Colors(_, colors) => Ok(vertex(cells[0])?
                .saturating_mul(colors)
                .saturating_add(position(cells[1], row.line, "the color", colors)?)),
            Items::Edges(_) => {
                let [u, v] = [vertex(cells[0])?, vertex(cells[1])?];
                let Some(edges) = self.edges.get_mut(&(u.min(v), u.max(v))) else {
                    refuse!(
                        row.line,
                        "the graph has no edge between {} and {}",
                        quoted(cells[0]),
                        quoted(cells[1])
                    );
                };
                let edge = edges[edges.len() - 1];
                edges.truncate((edges.len() - 1).max(1));
                Ok(edge)
            }
        }
    }
}
