//! Reads a square matrix as a bipartite graph, for computing its permanent.

use std::io::Read;

use super::builder::GraphBuilder;
use super::record::GraphRecord;
use crate::error::Result;
use crate::format::arrays::labeled::LabeledMatrix;
use crate::format::arrays::matrix::{Cell, Matrix};
use crate::format::arrays::npy;
use crate::format::arrays::unlabeled::{read_marked, read_nested};
use crate::format::context::{Fit, Notice, ReadContext, refuse};
use crate::format::doubts;
use crate::format::input::{NpyReader, read_input};
use crate::format::options::Options;
use crate::format::recognize::first_of;
use crate::format::text::{Cells, Document, Row, is_number};

/// Reads a square matrix as the bipartite graph whose hafnian is the matrix's permanent.
///
/// Every notation of an adjacency matrix is accepted. The vertices are the rows and then the
/// columns, and each nonzero entry is the weight of an edge.
///
/// ```
/// use setconv::format::{Options, read_biadjacency};
/// use setconv::{Count, Exact};
///
/// let record = read_biadjacency("1 2\n3 4\n".as_bytes(), &Options::new(), |_| {})?;
/// assert_eq!(Exact::new().hafnian(&record.graph)?, 10.into());
/// # Ok::<(), setconv::Error>(())
/// ```
///
/// # Errors
///
/// [`Error::Parse`](crate::Error::Parse) names the line and the cause. Reading and memory can fail
/// too.
pub fn read_biadjacency(
    mut input: impl Read,
    options: &Options,
    mut notice: impl FnMut(Notice),
) -> Result<GraphRecord> {
    let read_npy: NpyReader<_> = |bytes, context| graph_of(npy::read_matrix(bytes)?, context);
    read_input(&mut input, options, &mut notice, read_npy, &|input, context| {
        let matrix = first_of(&[read_marked, nested, table], input, context)?;
        doubts::about_matrix(input.text, &matrix, context);
        graph_of(matrix, context)
    })
}

fn graph_of(matrix: Matrix, context: &mut ReadContext) -> Result<GraphRecord> {
    let n = if context.options.rectangles { matrix.rows } else { matrix.side()? };
    let line = matrix.line(0);
    let mut builder = GraphBuilder::new(n + matrix.columns, line, false, context.options)?;
    if n != matrix.columns {
        builder.record.rows = Some(n);
        let columns = matrix.columns;
        context.note(line, format!("the matrix is not square: it is read as {n} × {columns}"));
    }
    for Cell { row, column, entry } in &matrix.cells {
        let weight = Some(entry.clone());
        builder.weighted_edge(*row as usize, n + *column as usize, matrix.line(*row), weight)?;
    }
    builder.finish(context)
}

fn nested(input: &Document, context: &mut ReadContext) -> Result<Matrix> {
    context.fit = if input.starts_with(&['[', '{', '(']) { Fit::Likely } else { Fit::No };
    read_nested(input, context).map(|(matrix, _)| matrix).inspect(|_| context.fit = Fit::Evident)
}

fn table(input: &Document, context: &mut ReadContext) -> Result<Matrix> {
    let layout = LabeledMatrix::find(input, Cells::Matrix, context)?;
    let LabeledMatrix { frame, has_labels, columns, rows, .. } = layout;
    let options = context.options;
    let (matrix, labels) = layout.read(options)?;
    let has_numbers = |cells: &[&str]| cells.iter().any(|cell| is_number(cell));
    let labels_may_be_data =
        has_labels && options.index.is_none() && has_numbers(&labels) && !frame.body.numbers_rows();
    let may_be_data = |header: &Row| {
        options.header.is_none()
            && !has_labels
            && header.fields.len() == columns
            && has_numbers(&header.fields)
    };
    if columns == 0 {
        refuse!(frame.line(), "the table has a column of labels, but no entries");
    } else if rows != columns && frame.header().map_or(labels_may_be_data, may_be_data) {
        let advice = "--header or --index skips labels";
        refuse!(None, "the matrix is not square, or its first cell is not a number; {advice}");
    } else if labels_may_be_data {
        context.note(
            frame.line(),
            "the first column is taken as labels; --no-index reads it as entries",
        );
    }
    context.fit = Fit::Likely;
    Ok(matrix)
}
