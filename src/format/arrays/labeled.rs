//! Finds the labels of the rows and the columns of a matrix in a table.

use super::matrix::Matrix;
use crate::error::Result;
use crate::format::context::{ReadContext, refuse};
use crate::format::options::Options;
use crate::format::text::{
    Cells, Document, Frame, Number, Row, is_numeric, is_word, mark, names_elements,
    names_identifiers, names_labels,
};
use crate::runtime::memory;

/// The shape of a matrix in a table.
pub struct LabeledMatrix<'f, 'a> {
    pub frame: &'f Frame<'a>,
    /// The row above the data, if it may name the columns.
    pub header: Option<&'f Row<'a>>,
    /// Whether each row starts with its label.
    pub has_labels: bool,
    /// The number of entries in a row.
    pub columns: usize,
    pub rows: usize,
}

impl<'f, 'a> LabeledMatrix<'f, 'a> {
    /// `cells` is [`Cells::Matrix`] or [`Cells::Bits`].
    pub fn find(input: &'f Document<'a>, cells: Cells, context: &mut ReadContext) -> Result<Self> {
        let frame = input.frame(cells, context)?;
        let Some(first) = &frame.first else { refuse!(None, "the file holds no matrix") };
        let rows = frame.body.count()?;
        let unlabeled = Self { frame, header: frame.header(), has_labels: false, columns: 0, rows };
        let (layout, suggests_labels) = match cells {
            Cells::Bits => unlabeled.of_bits(first)?,
            _ => unlabeled.of_numbers(first),
        };
        let has_labels = frame.index.unwrap_or(suggests_labels);
        Ok(Self { has_labels, columns: layout.columns - usize::from(has_labels), ..layout })
    }

    /// The layout with all columns, and whether the first seems to hold labels. Numbers are labels
    /// only if the matrix is square without them:
    ///
    /// ```text
    /// id,a,b
    /// 7,0,5
    /// 9,5,0
    /// ```
    fn of_numbers(self, first: &Row) -> (Self, bool) {
        let columns = first.fields.len();
        let is_above_labels = |header: &Row| {
            header.fields.len() == self.rows
                || names_identifiers(header.fields[0])
                || (header.fields.len() == columns && self.frame.body.numbers_rows())
        };
        let is_square_inside = columns == self.rows + 1 && self.header.is_some_and(is_above_labels);
        (Self { columns, ..self }, !is_numeric(first.fields[0]) || is_square_inside)
    }

    /// As [`Self::of_numbers`]. Below a header, a row of bits may leave out its last empty cells.
    fn of_bits(self, first: &Row) -> Result<(Self, bool)> {
        let Self { frame, rows, .. } = self;
        let mut widest = 0;
        let mut starts_with_bits = true;
        frame.body.each(|row| {
            widest = widest.max(row.blanks + row.fields.len());
            starts_with_bits &= row.blanks > 0 || mark(row.fields[0]).is_some();
            Ok(())
        })?;
        let width = |header: &Row| usize::from(header.has_corner) + header.fields.len();
        let may_have_labels = !starts_with_bits || frame.index == Some(true);
        let header = self.header.filter(|header| match width(header) {
            2 if header.gives_shape(rows, widest) => false,
            names if names > widest => header.has_delimiter && names > 1,
            names => names == widest || (names + 1 == widest && may_have_labels),
        });
        let is_above_labels = |header: &Row| {
            header.has_corner || names_labels(header.fields[0]) || names_elements(header.fields[0])
        };
        // A column of other numbers is a fault, unless it counts the rows.
        let are_labels =
            || header.is_some() || is_word(first.fields[0]) || frame.body.numbers_rows();
        let has_labels = header.is_some_and(is_above_labels) || (!starts_with_bits && are_labels());
        let columns =
            header.map_or(first.blanks + first.fields.len(), |row| widest.max(width(row)));
        Ok((Self { header, columns, ..self }, has_labels))
    }

    /// The names of the columns of entries, as far as the header has them. R's `[,1]` is no name.
    pub fn names(&self) -> Option<&'f [&'a str]> {
        let fields = &self.header.filter(|row| row.fields[0] != "[,1]")?.fields;
        Some(&fields[fields.len().saturating_sub(self.columns)..])
    }

    /// The [names](Self::names), if there is one for each column, and the header has no others.
    pub fn exact_names(&self) -> Option<&'f [&'a str]> {
        let extra = self.header?.fields.len().checked_sub(self.columns)?;
        self.names().filter(|_| extra <= usize::from(self.has_labels))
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
