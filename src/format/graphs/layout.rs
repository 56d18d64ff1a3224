//! Locates the entries of a square matrix in a table that may also have titles and labels.

use super::columns::Header;
use crate::error::Result;
use crate::format::arrays::matrix::{Entry, Matrix};
use crate::format::context::ReadContext;
use crate::format::options::Options;
use crate::format::text::number::is_number;
use crate::format::text::table::{Row, Table};
use crate::format::text::titles::MAX_TITLES;
use crate::runtime::memory;

/// Where the parts of a square matrix are.
pub struct MatrixLayout<'a> {
    /// The rows of entries.
    pub body: Table<'a>,
    /// The lines above them. The last may name the columns.
    pub above: Vec<Row<'a>>,
    /// Whether each row starts with its label.
    pub labeled: bool,
    /// The number of entries in the first row.
    pub columns: usize,
    pub rows: usize,
}

impl<'a> MatrixLayout<'a> {
    /// `None` if the text has no row of numbers near its top.
    pub fn find(text: &'a str, options: &Options) -> Result<Option<Self>> {
        let table = Table::of_names(text, options).with_comment_prefix("%");
        let mut above = table.head(MAX_TITLES + 2, usize::MAX)?;
        let total = table.count()?;
        // A row with a bad entry is still a row, so that the message names the entry.
        let is_entries = |row: &Row| {
            let entries = &row.fields[usize::from(row.fields.len() > 1)..];
            2 * entries.iter().filter(|field| is_number(field)).count() > entries.len()
        };
        let is_data = |i: usize| {
            let row = &above[i];
            let next = above.get(i + 1).unwrap_or(&above[i]);
            let counts_up = |from: usize| {
                row.fields.iter().zip(from..).all(|(field, k)| field.parse() == Ok(k))
            };
            // A header may consist of numbers. It then shows as one row too many, or one field too
            // few.
            let is_header = (row.has_corner && !next.has_corner)
                || (total - i == row.fields.len() + 1 && (counts_up(0) || counts_up(1)));
            let is_size = matches!(row.fields[..], [n, m] if n == m && n.parse() == Ok(total - i - 1) && next.fields.len() == total - i - 1);
            let is_title = next.fields.len() > row.fields.len()
                && (row.fields.len() == 1 || !is_number(row.fields[0]) || is_size);
            is_entries(row) && !is_header && !is_title
        };
        let Some(first) = options
            .header
            .map(usize::from)
            .or_else(|| (0..above.len()).find(|&i| is_data(i)))
            .filter(|&i| i < above.len())
        else {
            return Ok(None);
        };
        let fields = std::mem::take(&mut above[first].fields);
        let rows = total - first;
        above.truncate(first);
        let has_header = above.last().is_some_and(|row| {
            row.has_corner || (fields.len() == rows + 1 && row.fields.len() >= rows)
        });
        let labeled = options.index.unwrap_or(!is_number(fields[0]) || has_header);
        let body = table.below(above.last().map_or(0, |row| row.line));
        Ok(Some(Self { body, above, labeled, columns: fields.len() - usize::from(labeled), rows }))
    }

    /// Returns the entries, and the first field of each row.
    pub fn read(&self, context: &mut ReadContext) -> Result<(Matrix, Vec<&'a str>)> {
        let titles = self.above.len() - usize::from(self.labeled && self.names().is_some());
        for row in &self.above[..titles] {
            context.note_skipped(row.line, row.text);
        }
        let mut matrix = Matrix::new(self.columns, 1)?;
        let mut labels = Vec::new();
        self.body.each(|row| {
            memory::push(&mut labels, row.fields[0])?;
            let fields = &row.fields[usize::from(self.labeled)..];
            matrix.push_row(row.line, fields.iter().map(|field| Entry::of(field, row.line)))
        })?;
        Ok((matrix, labels))
    }

    /// Whether the rows are too wide for an edge list.
    pub fn is_wide(&self) -> bool {
        let width = self.columns + usize::from(self.labeled);
        width > 3
            && (self.columns == self.rows
                || self.above.last().is_none_or(|row| !row.has_corner || width > 4))
    }

    /// Whether the header names the ends of an edge, as that of an edge list does.
    pub fn names_ends(&self) -> bool {
        self.above.last().is_some_and(|row| Header::of(row).usual_ends().is_some())
    }

    /// The names of the columns, if the line above the entries has them.
    pub fn names(&self) -> Option<&[&'a str]> {
        let fields = &self.above.last()?.fields;
        fields
            .len()
            .checked_sub(self.columns)
            .filter(|&extra| extra <= usize::from(self.labeled))
            .map(|extra| &fields[extra..])
    }
}
