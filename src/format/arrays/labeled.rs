//! A table of numbers whose rows and columns may have labels.

use super::matrix::Matrix;
use crate::error::Result;
use crate::format::context::{ReadContext, refuse};
use crate::format::options::Options;
use crate::format::text::{Cells, Document, Frame, Number, is_numeric, names_identifiers};
use crate::runtime::memory;

/// The shape of a matrix in a table.
pub struct LabeledMatrix<'f, 'a> {
    pub frame: &'f Frame<'a>,
    /// Whether each row starts with its label.
    pub has_labels: bool,
    /// The number of entries in the first row.
    pub columns: usize,
    pub rows: usize,
}

impl<'f, 'a> LabeledMatrix<'f, 'a> {
    pub fn find(input: &'f Document<'a>, context: &mut ReadContext) -> Result<Self> {
        let frame = input.frame(Cells::Matrix, context)?;
        let Some(first) = &frame.first else { refuse!(None, "the file holds no matrix") };
        let rows = frame.body.count()?;
        let width = first.fields.len();
        let is_square_inside = width == rows + 1
            && frame.header().is_some_and(|row| {
                row.fields.len() == rows
                    || names_identifiers(row.fields[0])
                    || (row.fields.len() == width && frame.body.numbers_rows())
            });
        let has_labels = frame.index.unwrap_or(!is_numeric(first.fields[0]) || is_square_inside);
        Ok(Self { frame, has_labels, columns: width - usize::from(has_labels), rows })
    }

    /// Returns the entries, and the first cell of each row.
    pub fn read(&self, options: &Options) -> Result<(Matrix, Vec<&'a str>)> {
        let mut matrix = Matrix::default();
        let mut labels = Vec::new();
        let margin = self.frame.first.as_ref().map_or(0, |row| row.blanks);
        self.frame.body.each(|row| {
            if row.blanks != margin {
                refuse!(row.line, "the first cell of a row is empty");
            }
            memory::push(&mut labels, row.fields[0])?;
            let cells = row.fields[usize::from(self.has_labels)..].iter();
            let entries = cells.map(|cell| Number::of(cell, row.line, "an entry", options));
            matrix.push_row(row.line, entries)
        })?;
        Ok((matrix, labels))
    }
}
