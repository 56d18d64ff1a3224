//! Finds the titles and the header above a list or a matrix of numbers.
//!
//! A row with a few bad entries is still data, so that an error names them.

use super::top::{Cells, Top};
use crate::error::Result;
use crate::format::text::headers::{names_elements, names_labels};
use crate::format::text::number::{bit, is_missing, is_word, mark};
use crate::format::text::row::Row;

/// The number of rows above the data.
pub fn count(top: &Top) -> Result<usize> {
    // The last row of a list is always data, so that an error names its bad cell.
    let most = top.rows.len().saturating_sub(usize::from(top.cells == Cells::List));
    for i in 0..most {
        if !Candidate::new(top, i).is_above_data() && !numbers_columns(top, i)? {
            return Ok(i);
        }
    }
    Ok(most)
}

/// A row that may be a title or a header.
struct Candidate<'t, 'a> {
    top: &'t Top<'a, 't>,
    position: usize,
    row: &'t Row<'a>,
    /// The row below it. For the last row, that row itself.
    next: &'t Row<'a>,
}

impl<'t, 'a> Candidate<'t, 'a> {
    fn new(top: &'t Top<'a, 't>, position: usize) -> Self {
        let row = &top.rows[position];
        Self { top, position, row, next: top.rows.get(position + 1).unwrap_or(row) }
    }

    fn is_above_data(&self) -> bool {
        let row = self.row;
        if self.may_have_empty_marks() {
            !self.has_entries(row) && self.non_entries(&row.fields[1..]) > 0
        } else if self.is_above_index() {
            true
        } else if self.starts_with_word(row) {
            !self.is_labeled_row()
        } else {
            let is_matrix = self.top.cells != Cells::List;
            self.is_mostly_text() || (is_matrix && (self.is_short_title() || self.is_size_line()))
        }
    }

    /// Below a header, a row of marks may have empty cells anywhere:
    ///
    /// ```text
    /// set,a,b,c
    /// S1,,x,
    /// ```
    fn may_have_empty_marks(&self) -> bool {
        let above = self.top.rows[..self.position].last();
        self.holds_bits() && self.row.has_delimiter && above.is_some_and(|row| row.fields.len() > 1)
    }

    /// ```text
    /// ,0,1
    /// 0,5,7
    /// ```
    fn is_above_index(&self) -> bool {
        let is_first_above_bits = self.holds_bits() && self.position == 0;
        self.top.lacks_first_name(self.position) && (self.is_narrower() || is_first_above_bits)
    }

    /// A word starts a row of data if entries follow it, and the next row is alike:
    ///
    /// ```text
    /// Ulm 0 310
    /// Bern 310 0
    /// ```
    fn is_labeled_row(&self) -> bool {
        let Self { top, row, next, .. } = *self;
        let word = row.fields[0];
        let names_a_column = self.holds_bits() && (names_labels(word) || names_elements(word));
        let is_like_next =
            self.starts_with_word(next) && self.has_entries(next) && !self.is_narrower();
        !names_a_column
            && self.has_entries(row)
            && (is_like_next || top.options.index == Some(true))
    }

    /// `2024 sales figures`
    fn is_mostly_text(&self) -> bool {
        let cells = &self.row.fields;
        2 * self.non_entries(cells) > cells.len() && !self.has_entries(self.row)
    }

    /// A row with some text that is narrower than the matrix, or stands above its size:
    ///
    /// ```text
    /// 3 towns        3 towns
    /// 0 1 1          3
    /// ```
    fn is_short_title(&self) -> bool {
        let cells = &self.row.fields;
        let has_text = self.non_entries(cells) > 0 || cells[0].split(' ').skip(1).any(is_word);
        let after_next = self.top.rows.get(self.position + 2);
        let is_above_size = matches!(self.next.sizes().as_deref(), Some([_]))
            && after_next.is_some_and(|row| row.fields.len() > 1);
        has_text && (self.is_narrower() || is_above_size)
    }

    /// `3` or `2 3`, above a wider row.
    fn is_size_line(&self) -> bool {
        self.is_narrower() && self.row.sizes().is_some_and(|sizes| sizes.len() <= 2)
    }

    fn holds_bits(&self) -> bool {
        self.top.cells == Cells::Bits
    }

    fn is_narrower(&self) -> bool {
        self.row.fields.len() < self.next.fields.len()
    }

    fn is_entry(&self, cell: &str) -> bool {
        match self.top.cells {
            // Marks such as `x` and `y` need a header above them, or else they are the header.
            Cells::Bits if self.position == 0 => bit(cell).is_some(),
            Cells::Bits => mark(cell).is_some(),
            _ => !is_word(cell) || is_missing(cell),
        }
    }

    fn non_entries(&self, cells: &[&str]) -> usize {
        cells.iter().filter(|cell| !self.is_entry(cell)).count()
    }

    /// True if most cells of `row` after the first are entries.
    fn has_entries(&self, row: &Row) -> bool {
        let cells = &row.fields[1..];
        2 * self.non_entries(cells) < cells.len()
    }

    fn starts_with_word(&self, row: &Row) -> bool {
        is_word(row.fields[0]) && !self.is_entry(row.fields[0])
    }
}

/// True if row `i` of a matrix counts its columns, and cannot be a row of a square matrix:
///
/// ```text
/// 0,1
/// 5,7
/// 2,9
/// ```
pub fn numbers_columns(top: &Top, i: usize) -> Result<bool> {
    let [row, next, ..] = &top.rows[i..] else { return Ok(false) };
    let has_label = is_word(row.fields[0]);
    let numbers = &row.fields[usize::from(has_label)..];
    let Some(Ok(start @ 0..=1)) = numbers.first().map(|cell| cell.parse()) else {
        return Ok(false);
    };
    let columns = numbers.len();
    if top.cells == Cells::List || !counts_from(numbers, start) {
        return Ok(false);
    } else if top.cells == Cells::Bits {
        // The count has passed 1, so these are no bits.
        return Ok(start + columns > 2);
    }
    // pandas numbers the columns from 0, and may put the name of its index before them. With such a
    // name, two columns are too few to tell: `a,0,1` could be a weighted edge.
    let is_like_pandas = start == 0 && row.has_delimiter && (columns > 2 || !has_label);
    let next_counts_on = next.fields.len() <= columns && counts_from(&next.fields, start + columns);
    let may_be_header = is_like_pandas || !(next_counts_on || has_label);
    Ok(may_be_header && top.table.below(row.line).count()? == columns)
}

fn counts_from(cells: &[&str], start: usize) -> bool {
    cells.iter().zip(start..).all(|(cell, number)| cell.parse() == Ok(number))
}
