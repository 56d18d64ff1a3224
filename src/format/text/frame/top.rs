//! The first rows of a table, and the tests on them that the rules for both kinds of table share.

use crate::error::Result;
use crate::format::options::Options;
use crate::format::text::headers::{Header, Wording, is_header_of_sets};
use crate::format::text::number::{is_digits, is_missing, is_number, is_numeric, is_word};
use crate::format::text::row::Row;
use crate::format::text::table::Table;

/// The most columns that are searched for a word above numbers. Each takes a pass over the table.
const SEARCHED_COLUMNS: usize = 64;
/// The most words of a row that are searched for in the rows below.
const SEARCHED_WORDS: usize = 8;

/// What the cells of the data hold.
#[derive(Clone, Copy, PartialEq)]
pub enum Cells {
    /// Two names, and perhaps more columns.
    Vertices,
    /// Any number of names.
    Elements,
    /// Numbers, in rows of any length.
    List,
    /// Numbers, in rows of one length.
    Matrix,
    /// 0s and 1s, or a spreadsheet's marks for them.
    Bits,
}

pub struct Top<'a, 'o> {
    pub table: Table<'a>,
    pub rows: Vec<Row<'a>>,
    pub cells: Cells,
    pub options: &'o Options,
}

impl Top<'_, '_> {
    pub fn holds_names(&self) -> bool {
        matches!(self.cells, Cells::Vertices | Cells::Elements)
    }

    /// The cells of `row` that would be names.
    pub fn names<'r>(&self, row: &'r Row) -> impl Iterator<Item = &'r str> + use<'r> {
        row.fields.iter().copied().take(if self.cells == Cells::Vertices { 2 } else { usize::MAX })
    }

    /// How strongly the words of `row` suggest a header.
    pub fn wording(&self, row: &Row) -> Wording {
        match self.cells {
            Cells::Elements if is_header_of_sets(row) => Wording::Certain,
            Cells::Elements | Cells::List | Cells::Bits => Wording::Unknown,
            _ if self.has_requested_column(row) => Wording::Certain,
            _ => Header::of(row).wording_of_edges(),
        }
    }

    /// True if `row` has a name that `--ends` or `--weight` asks for.
    fn has_requested_column(&self, row: &Row) -> bool {
        let mut requested = self.options.ends.iter().flatten().chain(&self.options.weight);
        requested.any(|name| !is_digits(name) && row.fields.contains(&&**name))
    }

    /// True if row `i` is a header that has no name for the first column, as pandas and R write it
    /// above an index.
    ///
    /// ```text
    /// ,a,b         "from" "to"          a  b
    /// 0,1,2        "1" "x" "y"       0  1  2
    /// ```
    pub fn lacks_first_name(&self, i: usize) -> bool {
        let [row, next, ..] = &self.rows[i..] else { return false };
        if row.has_corner && !next.has_corner {
            return true;
        }
        let is_one_shorter = next.fields.len() == row.fields.len() + 1;
        let may_be_lone_name = row.fields.len() == 1 && self.holds_names();
        if !is_one_shorter || may_be_lone_name {
            return false;
        }
        let is_quoted = row.text.starts_with('"') && row.text.ends_with('"');
        let has_known_words = self.wording(row) != Wording::Unknown;
        match (is_quoted, has_known_words) {
            _ if is_right_aligned(row, next) => true,
            (true, true) => true,
            (false, false) => false,
            _ => self.table.below(row.line).numbers_rows(),
        }
    }

    /// True if row `i` has a word above a column of numbers, as `km` is here:
    ///
    /// ```text
    /// town  town  km
    /// Ulm   Bern  310
    /// ```
    pub fn has_word_above_numbers(&self, i: usize) -> Result<bool> {
        let [row, next, ..] = &self.rows[i..] else { return Ok(false) };
        let columns = row.fields.iter().zip(&next.fields).enumerate().take(SEARCHED_COLUMNS);
        for (column, (word, below)) in columns {
            // After the two ends, `NA` is a missing weight, and `{…}` is the data of an edge.
            let is_edge_data = word.starts_with('{') || (column >= 2 && is_missing(word));
            if is_word(word) && !is_edge_data && is_number(below) && self.is_numeric(row, column)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// True if every cell of `column` below the `header` is a number, or is empty.
    fn is_numeric(&self, header: &Row, column: usize) -> Result<bool> {
        self.table.below(header.line).all(|row| {
            Ok(row.fields.get(column).is_none_or(|cell| cell.is_empty() || is_numeric(cell)))
        })
    }

    /// True if a word of `row` is a name below `line`, ignoring trailing digits: `v3` repeats `v1`.
    pub fn recurs_below(&self, row: &Row, line: usize) -> Result<bool> {
        let words = row.fields.iter().take(SEARCHED_WORDS).filter(|cell| is_word(cell));
        let stems = Vec::from_iter(words.map(|word| stem(word)));
        if stems.is_empty() {
            return Ok(false);
        }
        self.table
            .below(line)
            .any(|below| self.names(below).any(|name| stems.contains(&stem(name))))
    }
}

/// True if `header` starts further right than `row`, and ends in the same column.
fn is_right_aligned(header: &Row, row: &Row) -> bool {
    let end = |row: &Row| row.indent + row.text.chars().count();
    !header.has_delimiter && header.indent > row.indent && end(header) == end(row)
}

/// `name` without its trailing digits, and whether it had any.
fn stem(name: &str) -> (&str, bool) {
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    (stem, stem.len() < name.len())
}
