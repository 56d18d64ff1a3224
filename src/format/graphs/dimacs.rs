//! Reads DIMACS graphs, and PACE graphs, which omit the `e` before an edge.

use super::builder::GraphBuilder;
use super::record::GraphRecord;
use crate::error::Result;
use crate::format::arrays::item_weights::WeightCollector;
use crate::format::context::{Fit, ReadContext, directed, file_error, quoted, refuse};
use crate::format::text::{
    Declared, Document, Row, Table, data_lines, is_number, is_word, natural, words,
};
use crate::runtime::memory;

const NO_PROBLEM: &str = "there is no line such as `p edge 5 7`";

/// Whether the text starts with a problem line, or with `e` lines as if that line had been lost.
pub fn is_dimacs(text: &str) -> bool {
    let has_shape = |line: &str, key: &str, skip: usize| {
        words(line).next().is_some_and(|word| word.eq_ignore_ascii_case(key))
            && words(line).skip(skip).take(2).filter(|word| is_number(word)).count() == 2
    };
    let is_comment =
        |line: &str| words(line).next().is_none_or(|word| word.starts_with(['c', 'C']));
    let data = || data_lines(text).map(|(_, line)| line).filter(|line| !is_comment(line));
    let is_cut = |line: &str| words(line).take(2).map(str::to_lowercase).eq(["p", "edge"]);
    // A vertex may be called `p`, too.
    let has_kind =
        |line: &str| words(line).nth(1).is_some_and(|kind| kind.len() > 1 && is_word(kind));
    data().take(4).any(|line| (has_shape(line, "p", 2) && has_kind(line)) || is_cut(line))
        || data().take(4).filter(|line| has_shape(line, "e", 1)).count() == 4
}

pub fn read(&Document { text, .. }: &Document, context: &mut ReadContext) -> Result<GraphRecord> {
    if is_dimacs(text) {
        context.fit = Fit::Signature;
    } else if !context.is_named {
        return Err(file_error(NO_PROBLEM));
    }
    let options = context.options;
    let mut graph = None;
    let mut edges = Declared::default();
    let mut weights = WeightCollector::new();
    let describe = |vertex: usize| format!("the vertex {}", vertex + 1);
    Table::of_words(text, options).with_comment_prefix(b'c').each(|row| {
        let line = row.line;
        let key = row.fields[0];
        let is = |word: &str| key.eq_ignore_ascii_case(word);
        let Some(graph) = &mut graph else {
            if is("p") {
                let (vertices, count) = problem(row)?;
                graph = Some(GraphBuilder::new(vertices, line, true, options)?);
                edges = Declared { line, count, listed: 0 };
            } else if is("e")
                || row.fields.iter().all(|field| is_number(field))
                || options.header == Some(false)
            {
                refuse!(line, "a line such as `p edge 5 7` must come before the edges");
            } else {
                context.note_skipped(line, row.text);
            }
            return Ok(());
        };
        if is("e") || is_number(key) {
            edges.listed += 1;
            graph.numbered_edge(&row.fields[usize::from(is("e"))..], line)
        } else if is("f") && row.fields.len() > 1 {
            let color = |field: &&str| Ok(natural(field, line, "a color")? as u64);
            let colors = row.fields[2..].iter().map(color).collect::<Result<_>>()?;
            let list = (graph.vertex(row.fields[1], line)?, colors);
            memory::push(&mut graph.record.lists, list)
        } else if is("n") && options.item_weights {
            let [_, vertex, weight] = row.fields[..] else {
                return Err(row.is_not("a line such as `n 3 0.5`"));
            };
            weights.add(graph.vertex(vertex, line)?, weight, line, options, &describe)
        } else if ["n", "d", "v", "x", "s", "l", "b"].into_iter().any(is) {
            // Vertex weights, coordinates, parameters and solutions do not affect any count.
            Ok(())
        } else if is("a") {
            Err(directed(line, "`a` is an arc"))
        } else {
            Err(row.is_not("a line of a DIMACS or PACE graph"))
        }
    })?;
    let mut record = graph.ok_or_else(|| file_error(NO_PROBLEM))?.finish(context)?;
    if !weights.is_empty() {
        record.vertex_weights = Some(weights.finish(record.graph.vertex_count(), &describe)?);
    }
    edges.check("edge", text)?;
    if record.graph.edges().len() > edges.count {
        edges.note_surplus("edge", context);
    }
    Ok(record)
}

/// The numbers of vertices and edges that a problem line declares.
fn problem(row: &Row) -> Result<(usize, usize)> {
    let [_, kind, vertices, edges, ..] = row.fields[..] else {
        refuse!(row.line, "the problem line needs a kind and two numbers, as in `p edge 5 7`");
    };
    let shown = quoted(kind);
    let size = |field| natural(field, row.line, "a size");
    match kind.to_lowercase().as_str() {
        "sp" | "max" | "min" | "asn" | "arc" => {
            Err(directed(row.line, &format!("the problem is {shown}")))
        }
        "cnf" | "wcnf" | "hs" | "ocr" => {
            refuse!(row.line, "a problem of the kind {shown} is not a plain graph")
        }
        _ => Ok((size(vertices)?, size(edges)?)),
    }
}
