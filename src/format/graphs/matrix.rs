//! Reads adjacency matrices, with or without labels.

use std::collections::BTreeSet;

use super::builder::GraphBuilder;
use super::record::GraphRecord;
use crate::error::Result;
use crate::format::arrays::labeled::LabeledMatrix;
use crate::format::arrays::matrix::{Cell, Matrix};
use crate::format::arrays::unlabeled::{read_marked, read_nested};
use crate::format::context::{Fit, ReadContext, refuse};
use crate::format::doubts;
use crate::format::options::Options;
use crate::format::recognize::first_of;
use crate::format::text::{Cells, Document, Header, Number, without_escapes};

/// The most parallel edges that the entries of one matrix may stand for in total.
const MAX_PARALLEL: usize = 10_000_000;
const ADVICE: &str = "pass --weighted or --simple";

pub fn read(input: &Document, context: &mut ReadContext) -> Result<GraphRecord> {
    first_of(&[marked, nested, table], input, context)
}

fn marked(input: &Document, context: &mut ReadContext) -> Result<GraphRecord> {
    graph_of(&read_marked(input, context)?, context)
}

fn nested(input: &Document, context: &mut ReadContext) -> Result<GraphRecord> {
    let (matrix, is_boolean) = read_nested(input, context)?;
    context.fit = match matrix.columns {
        _ if is_boolean => Fit::Evident,
        4.. => Fit::Evident,
        _ => narrow_fit(&matrix, false, context.options),
    };
    graph_of(&matrix, context)
}

fn table(input: &Document, context: &mut ReadContext) -> Result<GraphRecord> {
    let layout = LabeledMatrix::find(input, Cells::Matrix, context)?;
    let LabeledMatrix { frame, has_labels, columns, rows, .. } = layout;
    let names_ends = frame.header().is_some_and(|row| Header::of(row).has_usual_ends());
    // An edge list has at most three columns after its index.
    let width = columns + usize::from(has_labels);
    let is_wide = width > 3 && (columns == rows || frame.index != Some(true) || width > 4);
    if !(context.is_named || columns == rows || (is_wide && !names_ends)) {
        refuse!(None, "the file holds no matrix");
    }
    context.fit = if is_wide && !names_ends { Fit::Likely } else { Fit::No };
    let (matrix, labels) = layout.read(context.options)?;
    let names = layout.exact_names();
    let fit = if has_labels && names == Some(&labels) && labels.len() > 1 {
        Fit::Evident
    } else if names_ends && (!matrix.is_hollow() || (has_labels && matrix.asymmetry().is_some())) {
        // A table of edges that happens to be square.
        Fit::No
    } else if is_wide {
        Fit::Evident
    } else {
        narrow_fit(&matrix, has_labels || (names.is_some() && !names_ends), context.options)
    };
    // A wide table that fails as a matrix may still be an adjacency list.
    context.fit = if is_wide { fit.min(Fit::Likely) } else { fit };
    if names.is_some_and(|names| {
        has_labels && names != labels && BTreeSet::from_iter(names) == BTreeSet::from_iter(&labels)
    }) {
        refuse!(matrix.line(0), "the rows and the columns of the matrix are in different orders");
    }
    let record = graph_of(&matrix, context)?;
    context.fit = fit;
    doubts::about_adjacency_matrix(input.text, &matrix, context);
    let names = if has_labels && labels[0] != "[1,]" { Some(&labels[..]) } else { names };
    let Some(names) = names else { return Ok(record) };
    let names = names.iter().map(|name| without_escapes(name).into()).collect();
    context.details = None;
    Ok(GraphRecord { names: Some(names), ..record })
}

/// The evidence for a matrix with two or three columns, whose rows could also be edges.
fn narrow_fit(matrix: &Matrix, has_labels: bool, options: &Options) -> Fit {
    match (matrix.rows, matrix.is_hollow(), matrix.asymmetry().is_none()) {
        (n, ..) if n != matrix.columns => Fit::No,
        (3, true, _) => Fit::Evident,
        (2, true, true) if has_labels => Fit::Evident,
        (2, true, true) | (3, false, true) => Fit::Likely,
        (3, ..) if options.weighted => Fit::Likely,
        _ => Fit::No,
    }
}

/// Converts a symmetric matrix to a graph.
pub fn graph_of(matrix: &Matrix, context: &mut ReadContext) -> Result<GraphRecord> {
    let options = context.options;
    let rows = matrix.side()?;
    if let Some((row, column)) = matrix.asymmetry() {
        let i = row + 1;
        let j = column + 1;
        let cause = format!("row {i}, column {j} differs from row {j}, column {i}");
        refuse!(matrix.line(row), "the matrix is not symmetric: {cause}, as in a directed graph");
    }
    let mut builder = GraphBuilder::new(rows, matrix.line(0), false, options)?;
    builder.record.is_matrix = true;
    let mut parallel = 0;
    for Cell { row, column, entry } in matrix.cells.iter().filter(|cell| cell.row <= cell.column) {
        let line = matrix.line(*row);
        let copies = match entry {
            _ if options.weighted || options.simple => 1,
            Number::Small(count @ 1..) => usize::try_from(*count).unwrap_or(usize::MAX),
            _ => refuse!(line, "`{entry}` is not a number of edges; {ADVICE}"),
        };
        let weight = options.weighted.then(|| entry.clone());
        parallel = copies.saturating_add(parallel) - 1;
        if parallel > MAX_PARALLEL {
            refuse!(line, "the limit is {MAX_PARALLEL} parallel edges; {ADVICE}");
        }
        for _ in 0..copies {
            builder.weighted_edge(*row as usize, *column as usize, line, weight.clone())?;
        }
    }
    context.details = Some(format!("; the vertices count from 1 to {rows}"));
    builder.finish(context)
}
