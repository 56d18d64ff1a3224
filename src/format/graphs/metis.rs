//! Reads METIS graphs: a line `n m [format [weights]]`, and then one line of neighbors for each
//! vertex, counted from 1.

use super::arcs::Arcs;
use super::builder::GraphBuilder;
use super::record::GraphRecord;
use crate::error::Result;
use crate::format::context::{Fit, ReadContext, refuse};
use crate::format::text::{Document, Table, lines, natural, position};

pub fn read(input: &Document, context: &mut ReadContext) -> Result<GraphRecord> {
    let options = context.options;
    let table = Table::of_words(input.text, context.options).with_comment_prefix(b'%');
    let Some(first) = table.first(5)?.filter(|row| (2..=4).contains(&row.fields.len())) else {
        refuse!(None, "METIS begins with the numbers of vertices and edges");
    };
    let size = |i: usize, default| {
        first.fields.get(i).map_or(Ok(default), |field| natural(field, first.line, "a size"))
    };
    let n = size(0, 0)?;
    let m = size(1, 0)?;
    let format = size(2, 0)?;
    if ![0, 1, 10, 11, 100, 101, 110, 111].contains(&format) || (m == 0 && !context.is_named) {
        refuse!(first.line, "this is not the first line of a METIS graph");
    }
    // A vertex's size and weights come before its neighbors, and an edge's weight after each
    // neighbor.
    let skipped = (format / 10 % 10 * size(3, 1)?).saturating_add(format / 100);
    let table = table.below(first.line);
    let step = 1 + format % 10;
    let mut rows = 0;
    let mut listed = 0;
    let mut widest = 0;
    table.each(|row| {
        rows += 1;
        widest = widest.max(row.fields.len());
        listed += row.fields.len().saturating_sub(skipped).div_ceil(step);
        Ok(())
    })?;
    let is_whole = listed == m.saturating_mul(2);
    if listed > m.saturating_mul(2) || rows > n || (rows == n && !is_whole) {
        refuse!(
            first.line,
            "{n} lines should list {m} edges from both ends, but {rows} list {listed} ends"
        );
    } else if rows == n && widest > 2 {
        context.fit = Fit::Likely;
    }

    let mut arcs = Arcs::new(GraphBuilder::new(n, first.line, options.simple, options)?);
    // If there are fewer than n rows, blank lines stand for vertices without neighbors.
    let is_comment = |&(line, text): &(_, &str)| line > first.line && text.starts_with(['%', '#']);
    let mut comments = lines(input.text).filter(is_comment).peekable();
    let mut next = 0;
    let mut last_line = first.line;
    table.each(|row| {
        let between = std::iter::from_fn(|| comments.next_if(|&(line, _)| line < row.line)).count();
        let vertex = next + if rows < n { row.line - last_line - 1 - between } else { 0 };
        next = vertex + 1;
        last_line = row.line;
        row.fields.get(skipped..).unwrap_or_default().chunks(step).try_for_each(|arc| {
            let other = position(arc[0], row.line, "vertex", n)?;
            if vertex >= n || other == vertex || arc.len() < step {
                return Err(row.is_not(&format!("a valid list for vertex {}", vertex + 1)));
            }
            arcs.add(vertex, other, row.line, arc.get(1).copied())
        })
    })?;
    if !is_whole {
        if arcs.is_symmetric_among(next) {
            context.fit = Fit::Likely;
        }
        refuse!(last_line, "the file is cut off: it lists {listed} ends of its {m} edges");
    } else if let Some(line) = arcs.one_sided() {
        refuse!(line, "METIS lists each edge from both ends, but one is only listed here");
    }
    context.fit = Fit::Evident;
    arcs.finish(context)?.finish(context)
}
