//! Doubts about rows that were read as edges.

use std::collections::HashSet;

use super::doubt::Doubt;
use super::text::{Text, naturals};
use crate::error::Result;
use crate::format::arrays::market::has_banner;
use crate::format::context::{ReadContext, Structure};
use crate::format::options::Options;
use crate::format::text::{is_digits, is_number, lines, words};
use crate::model::Graph;
use crate::runtime::memory;

/// The number of rows at either end that show the shape of an edge list.
const SAMPLE: usize = 8;
/// The most rows that a list of terminals, or the first of several graphs, is searched for in.
const SEARCHED_ROWS: usize = 1000;
/// A matrix of 3 × 3 floats with all their digits takes about 250 bytes.
const SMALL_FILE: usize = 1000;

/// The first doubt about the rows of a file. One is enough, since any of them upsets the others.
pub fn about_rows(
    text: Text,
    is_graph6: fn(&str) -> bool,
    context: &ReadContext,
) -> Result<Option<Doubt>> {
    let matrix = small_matrix(text, context.options);
    let Structure::Plain { start } = context.structure else { return Ok(matrix) };
    let list = EdgeRows { file: text, body: Text(&text.0[start..]) };
    let is_offered = context.notices.iter().any(|notice| notice.message.contains("--format sized"));
    let sizes =
        || list.sizes_above().filter(|_| !is_offered && context.options.header != Some(false));
    Ok(matrix
        .or(list.neighbor_table()?)
        .or_else(|| list.terminals_below())
        .or_else(sizes)
        .or_else(|| list.odd_last_row())
        .or_else(|| list.several_graphs())
        .or_else(|| list.column_of_graph6(is_graph6)))
}

/// Whether `rows` of numbers, which pass for edges, look like an adjacency matrix.
pub fn looks_like_matrix(rows: &[Vec<f64>], needs_weights: bool) -> bool {
    let side = rows.len();
    if !(2..=3).contains(&side) || rows.iter().any(|row| row.len() != side) {
        return false;
    }
    let is_hollow = (0..side).all(|i| rows[i][i] == 0.0);
    let is_symmetric = (0..side).all(|i| (0..i).all(|j| rows[i][j] == rows[j][i]));
    let has_only_bits = rows.iter().flatten().all(|&x| x == 0.0 || x == 1.0);
    match side {
        // Two edges, such as (0, 1) and (1, 2), are symmetric by chance too often.
        2 => (is_hollow || is_symmetric) && needs_weights,
        _ => is_hollow || is_symmetric || has_only_bits,
    }
}

/// `[[2, -3], [-3, -1]]`, or three such rows.
fn small_matrix(text: Text, options: &Options) -> Option<Doubt> {
    if text.0.len() > SMALL_FILE || options.ends.is_some() {
        return None;
    }
    let row_ends: &[char] = if text.0.contains('[') { &[']', ')', '}', ';'] } else { &[')', '}'] };
    let data = text.rows().filter_map(|row| row.rsplit('=').next());
    let numbers = |row: &str| {
        let fields = row.split(['[', '(', '{']).skip(usize::from(row.contains(['[', '(', '{'])));
        fields.flat_map(words).map(|word| word.parse().ok()).collect::<Option<Vec<f64>>>()
    };
    let mut rows =
        data.flat_map(|row| row.split(row_ends)).map(numbers).collect::<Option<Vec<_>>>()?;
    rows.retain(|row| !row.is_empty());
    let remark = "is read as edges; if these are the rows of a matrix, pass --format matrix";
    let first = text.rows().next()?;
    looks_like_matrix(&rows, options.weighted).then(|| text.doubt(first, remark))
}

/// If row i of `rows` lists the neighbors of vertex i, returns the number of the first vertex.
pub fn first_vertex_of_neighbor_table(rows: &[Vec<usize>]) -> Option<usize> {
    let start = (*rows.iter().flatten().min()?).min(1);
    let is_mutual =
        |u: usize, v: usize| u != v && rows.get(v - start).is_some_and(|row| row.contains(&u));
    let is_table = (start..).zip(rows).all(|(u, row)| row.iter().all(|&v| is_mutual(u, v)));
    // A triangle is the same graph either way.
    let is_triangle = rows.len() == 3 && rows.iter().all(|row| row.len() == 2);
    (is_table && rows.len() > 2 && !is_triangle).then_some(start)
}

/// A plain edge list.
struct EdgeRows<'a> {
    file: Text<'a>,
    /// The part below the titles.
    body: Text<'a>,
}

impl EdgeRows<'_> {
    /// Each row lists the neighbors of a vertex that it does not name:
    ///
    /// ```text
    /// 2 3 4
    /// 1 3 4
    /// ```
    fn neighbor_table(&self) -> Result<Option<Doubt>> {
        let Some(first) = self.body.rows().next() else { return Ok(None) };
        let neighbors = naturals(first).unwrap_or_default();
        // The row of a neighbor of the first vertex must list that vertex.
        let is_listed_back = |start: usize| {
            let position = neighbors.iter().min()?.checked_sub(start).filter(|&i| i > 0)?;
            naturals(self.body.rows().nth(position)?).filter(|row| row.contains(&start))
        };
        if is_listed_back(0).or_else(|| is_listed_back(1)).is_none() {
            return Ok(None);
        }
        memory::probe(32 * self.body.0.len() as u128)?;
        let rows = self.body.rows().map(naturals).collect::<Option<Vec<_>>>();
        Ok(rows.as_deref().and_then(first_vertex_of_neighbor_table).map(|start| {
            let remedy =
                format!("start each row with its vertex and a colon, the first with `{start}:`");
            let remark =
                format!("is read as an edge; if each row lists a vertex's neighbors, {remedy}");
            self.file.doubt(first, remark)
        }))
    }

    /// The number of the terminals and the terminals end the file:
    ///
    /// ```text
    /// 2 3 1
    /// 2
    /// 0 2
    /// ```
    fn terminals_below(&self) -> Option<Doubt> {
        let mut terminals = Vec::new();
        let mut rows = self.body.rows_from_below().take(SEARCHED_ROWS);
        let count = loop {
            let row = rows.next()?;
            let numbers = naturals(row)?;
            if terminals.len() > 1 && numbers == [terminals.len()] {
                break row;
            }
            terminals.extend(numbers);
        };
        // Lone vertices may count the rows below them by chance, but they are in no edge.
        let edges = self.body.rows().take_while(|row| row.as_ptr() < count.as_ptr());
        let mut unseen: HashSet<_> = terminals.into_iter().collect();
        for end in edges.flat_map(|row| words(row).take(2)).filter_map(|end| end.parse().ok()) {
            unseen.remove(&end);
        }
        let remark = "and the rows below it are read as vertices and edges; \
                      if they list terminals, take them out and pass those by --terminals";
        unseen.is_empty().then(|| self.file.doubt(count, remark))
    }

    /// The first rows are unlike the edges below them, and may be sizes:
    ///
    /// ```text
    /// 1              4 5 2
    /// 4 5            0 1
    /// 0 1 0.5        1 2
    /// ```
    fn sizes_above(&self) -> Option<Doubt> {
        let top = Vec::from_iter(self.body.rows().take(2 + SAMPLE));
        let width = edge_width(top.last()?)?;
        let above = top.iter().rposition(|row| edge_width(row) != Some(width))? + 1;
        if above > 2 || top.len() < above + 2 {
            return None;
        }
        let sizes = top[..above].iter().map(|row| naturals(row)).collect::<Option<Vec<_>>>()?;
        let lacks_weight = width == 3 && sizes.iter().any(|row| row.len() == 2);
        let counts_edges = || {
            let edges = self.body.rows().count() - above;
            // Below the number of test cases, the sizes may have the shape of an edge.
            let is_one_case =
                sizes == [[1]] && naturals(top[1]).is_some_and(|row| row[1] == edges - 1);
            is_one_case || sizes.concat().contains(&edges)
        };
        let remark = "is unlike the edges below it, and is read as data; \
                      if it gives sizes, leave only the line `n m` above the edges and pass --format sized";
        (lacks_weight || counts_edges()).then(|| self.file.doubt(top[0], remark))
    }

    /// `0 2` below weighted edges may be a query, and `-1 -1` may end the list.
    fn odd_last_row(&self) -> Option<Doubt> {
        let bottom = Vec::from_iter(self.body.rows_from_below().take(1 + SAMPLE));
        let (last, above) = bottom.split_first().filter(|(_, above)| above.len() > 1)?;
        let are_weighted = above.iter().all(|row| edge_width(row) == Some(3));
        let lacks_weight =
            are_weighted && edge_width(last) == Some(2) && !last.ends_with([',', ';']);
        let ends_list = |mark| {
            let is_end = |row: &str| words(row).take(2).any(|end| end == mark);
            words(last).all(|word| word == mark)
                && (mark == "-1" || edge_width(last).is_some())
                && !self.body.rows_from_below().skip(1).any(is_end)
        };
        let remark = "is unlike the edges above it, and is read as data; \
                      take it out if it ends the list or names terminals";
        (lacks_weight || ends_list("0") || ends_list("-1")).then(|| self.file.doubt(last, remark))
    }

    /// After a blank line, an edge from above comes again.
    fn several_graphs(&self) -> Option<Doubt> {
        let top = Vec::from_iter(lines(self.body.0).take(SEARCHED_ROWS));
        let mut blocks = top.chunk_by(|(line, _), (next, _)| line + 1 == *next);
        let first = blocks.next().filter(|block| block.len() > 1 && block.len() < top.len())?;
        let first = HashSet::<&str>::from_iter(first.iter().map(|&(_, row)| row));
        let is_edge = |row: &str| !row.starts_with(['#', '%']) && words(row).count() > 1;
        let (_, again) = blocks.flatten().find(|(_, row)| is_edge(row) && first.contains(row))?;
        let remark = "comes again after a blank line, and all rows are read as one graph; \
                      if there are several graphs, give each a file of its own";
        Some(self.file.doubt(again, remark))
    }

    /// Each row has a graph in graph6, and a number: `Bw 3`.
    fn column_of_graph6(&self, is_graph6: fn(&str) -> bool) -> Option<Doubt> {
        let graph_in = |row| {
            let mut others = words(row).filter(|word| !is_number(word));
            let graph = others.next().filter(|word| word.len() > 1 && is_graph6(word))?;
            (others.next().is_none() && graph.len() < row.len()).then_some(graph)
        };
        let first = graph_in(self.body.rows().next()?)?;
        // The center of a star may happen to be valid graph6.
        let is_other_graph = |row| graph_in(row).is_some_and(|graph| graph != first);
        let remark = "is read as a vertex; to read each row as graph6, take out its numbers";
        self.body.rows().skip(1).all(is_other_graph).then(|| self.file.doubt(first, remark))
    }
}

/// The number of fields in `row`, if it could be an edge between numbered vertices.
fn edge_width(row: &str) -> Option<usize> {
    let width = words(row).count();
    (width > 1 && words(row).take(2).all(is_digits)).then_some(width)
}

/// A sparse matrix lists a 0 off its diagonal. SciPy takes that for an edge of length 0.
pub fn stored_zero(text: Text, graph: &Graph, options: &Options) -> Option<Doubt> {
    if !options.lengths || !has_banner(text.0) {
        return None;
    }
    let mut rows = text.rows().filter(|row| !row.starts_with('%'));
    let [_, _, listed] = naturals(rows.next()?)?[..] else { return None };
    let is_symmetric = lines(text.0).take(SAMPLE).any(|(_, line)| line.ends_with("symmetric"));
    let loops = graph.edges().filter(|(u, v)| u == v).count();
    if listed == if is_symmetric { graph.edges().len() } else { 2 * graph.edges().len() - loops } {
        return None;
    }
    let is_zero_edge = |row: &&str| matches!(Vec::from_iter(words(row))[..], [i, j, entry] if i != j && entry.parse() == Ok(0.0));
    let remark =
        "is a stored 0, and is read as no edge; for an edge of length 0, write an edge list";
    rows.find(is_zero_edge).map(|row| text.doubt(row, remark))
}
