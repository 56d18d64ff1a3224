//! Finds the titles, the header and the index of a table. Every reader of tables starts here.
//!
//! A row that has the shape and the types of the data is data. Above the data there is at most one
//! header, and above that there may be titles. Whatever is skipped without being known for a header
//! gets a notice.

use super::headers::{Header, Wording, is_header_of_sets, names_elements, names_labels};
use super::number::{bit, is_digits, is_missing, is_number, is_numeric, is_word, mark};
use super::table::{Row, Table};
use crate::error::Result;
use crate::format::context::{Notice, ReadContext, quoted};
use crate::format::options::Options;

/// No more lines than this are taken for titles and headers.
pub const MAX_TITLES: usize = 8;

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

/// A table, split into its parts.
#[derive(Clone)]
pub struct Frame<'a> {
    /// The titles, and last the header if there is one.
    pub above: Vec<Row<'a>>,
    /// The rows of data.
    pub body: Table<'a>,
    /// The first row of data.
    pub first: Option<Row<'a>>,
    /// Whether the first column labels the rows, if a flag or the header says so.
    pub index: Option<bool>,
    pub notices: Vec<Notice>,
}

impl<'a> Frame<'a> {
    pub fn new(text: &'a str, cells: Cells, options: &Options) -> Result<Self> {
        let (table, width) = match cells {
            Cells::List => (Table::of_words(text, options), 64),
            Cells::Elements => (Table::of_names(text, options), usize::MAX),
            _ => (Table::of_names(text, options).with_comment_prefix(b'%'), usize::MAX),
        };
        let top = Top { table, rows: table.head(MAX_TITLES + 2, width)?, cells, options };
        let count = match options.header {
            Some(header) => usize::from(header).min(top.rows.len()),
            None if top.holds_names() => top.count_above_names()?,
            None => top.count_above_numbers()?,
        };
        let has_index = count > 0 && top.lacks_first_name(count - 1);
        let mut context = ReadContext::new(options);
        top.report(count, has_index, &mut context)?;
        let mut above = top.rows;
        Ok(Self {
            first: above.split_off(count).into_iter().next(),
            body: table.below(above.last().map_or(0, |row| row.line)),
            above,
            index: options.index.or(has_index.then_some(true)),
            notices: context.notices,
        })
    }

    /// A table that is known to hold nothing but data.
    pub fn of_rows(body: Table<'a>) -> Result<Self> {
        let first = body.first(usize::MAX)?;
        Ok(Self { above: Vec::new(), body, first, index: None, notices: Vec::new() })
    }

    pub fn header(&self) -> Option<&Row<'a>> {
        self.above.last()
    }

    /// The line of the first row of data.
    pub fn line(&self) -> usize {
        self.first.as_ref().map_or(1, |row| row.line)
    }

    /// The names of the last `columns` columns, if the header has them. R's `[,1]` is no name.
    pub fn names(&self, columns: usize, has_labels: bool) -> Option<&[&'a str]> {
        let fields = &self.header().filter(|row| row.fields[0] != "[,1]")?.fields;
        let extra = fields.len().checked_sub(columns)?;
        (extra <= usize::from(has_labels)).then(|| &fields[extra..])
    }
}

/// The first rows of a table.
struct Top<'a, 'o> {
    table: Table<'a>,
    rows: Vec<Row<'a>>,
    cells: Cells,
    options: &'o Options,
}

impl Top<'_, '_> {
    fn holds_names(&self) -> bool {
        matches!(self.cells, Cells::Vertices | Cells::Elements)
    }

    /// The cells of `row` that would be names.
    fn names<'r>(&self, row: &'r Row) -> impl Iterator<Item = &'r str> + use<'r> {
        row.fields.iter().copied().take(if self.cells == Cells::Vertices { 2 } else { usize::MAX })
    }

    fn wording(&self, row: &Row) -> Wording {
        let mut asked_for = self.options.ends.iter().flatten().chain(&self.options.weight);
        match self.cells {
            Cells::Elements if is_header_of_sets(row) => Wording::Certain,
            Cells::Elements | Cells::List | Cells::Bits => Wording::Unknown,
            _ if asked_for.any(|name| !is_digits(name) && row.fields.contains(&&**name)) => {
                Wording::Certain
            }
            _ => Header::of(row).wording_of_edges(),
        }
    }

    /// Whether row `i` leaves the first column without a name, as pandas and R do above an index.
    fn lacks_first_name(&self, i: usize) -> bool {
        let [row, next, ..] = &self.rows[i..] else { return false };
        let end = |row: &Row| row.indent + row.text.chars().count();
        let is_aligned = row.indent > next.indent && end(row) == end(next) && !row.has_delimiter;
        let is_quoted = row.text.starts_with('"') && row.text.ends_with('"');
        let is_named = self.wording(row) != Wording::Unknown;
        let is_counted = || self.table.below(row.line).numbers_rows();
        (row.has_corner && !next.has_corner)
            || (next.fields.len() == row.fields.len() + 1
                && (row.fields.len() > 1 || !self.holds_names())
                && (is_aligned
                    || (is_quoted && is_named)
                    || ((is_quoted || is_named) && is_counted())))
    }

    fn count_above_names(&self) -> Result<usize> {
        let rows = &self.rows[..self.rows.len().saturating_sub(1)];
        let certain = rows.iter().position(|row| self.wording(row) == Wording::Certain);
        for i in certain.map_or(0..rows.len().min(3), |i| i..i + 1).rev() {
            let row = &rows[i];
            let is_title = |title: &Row| {
                (title.fields.len() != row.fields.len()
                    && !title.fields.iter().all(|cell| is_number(cell)))
                    || title.fields.iter().any(|cell| !is_label(cell))
            };
            let has_numbers = row.fields.iter().any(|cell| is_number(cell));
            let is_header = self.lacks_first_name(i)
                || (!has_numbers
                    && self.wording(row) == Wording::Possible
                    && (i == 0 || rows[0].fields.len() != row.fields.len() || is_phrase(&rows[0])))
                || (!has_numbers && self.tops_numbers(i)?);
            // A title may share a word with a known header.
            let above_data = if certain.is_some() { row.line } else { rows[0].line };
            if (certain.is_some() || (is_header && rows[..i].iter().all(is_title)))
                && self.is_unique(row, row.line)?
                && self.is_unique(&rows[0], above_data)?
            {
                return Ok(i + 1);
            }
        }
        let has_word = |row: &Row| {
            let is_like_data = self.names(row).any(is_number) && self.names(row).all(is_label);
            !is_like_data && self.names(row).any(|name| is_word(name) && name != "{}")
        };
        let has_numbers =
            |row: &Row| self.names(row).all(|name| is_number(name) || matches!(name, "" | "{}"));
        let is_lone = |row: &Row| row.has_delimiter && row.fields.len() == 1 && is_phrase(row);
        let is_edge = |row: &Row| {
            row.fields
                .iter()
                .skip(2)
                .all(|cell| (is_numeric(cell) && !is_date(cell)) || cell.starts_with('{'))
        };
        let is_no_edge =
            |row: &Row| self.cells == Cells::Vertices && !is_edge(row) && is_phrase(row);
        Ok((self.count_titles(has_word, has_numbers)?)
            .max(self.count_titles(is_phrase, |row| self.names(row).all(is_label))?)
            .max(self.count_titles(is_lone, |_| true)?)
            .max(self.count_titles(|row| is_no_edge(row) || is_lone(row), is_edge)?))
    }

    /// The number of rows at the top that are titles, if all rows below them are usual.
    fn count_titles(
        &self,
        is_title: impl Fn(&Row) -> bool,
        is_usual: impl Fn(&Row) -> bool,
    ) -> Result<usize> {
        let count = self.rows.iter().take_while(|row| is_title(row)).count();
        let ([first, .., last] | [first @ last]) = &self.rows[..count] else { return Ok(0) };
        let fits = count < self.rows.len().min(4)
            && self.rows[count].fields != ["{}"]
            && self.is_unique(first, first.line)?
            && self.is_unique(last, last.line)?
            && self.table.below(last.line).all(|row| Ok(is_usual(row)))?;
        Ok(if fits { count } else { 0 })
    }

    /// Whether row `i` has a word above a column of numbers.
    fn tops_numbers(&self, i: usize) -> Result<bool> {
        let [row, next, ..] = &self.rows[i..] else { return Ok(false) };
        let is_numeric = |below: &Row, column: usize| {
            below.fields.get(column).is_none_or(|cell| cell.is_empty() || is_numeric(cell))
        };
        for (column, (word, cell)) in row.fields.iter().zip(&next.fields).enumerate().take(64) {
            if is_word(word)
                && !word.starts_with('{')
                && (column < 2 || !is_missing(word))
                && is_number(cell)
                && self.table.below(row.line).all(|below| Ok(is_numeric(below, column)))?
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether no word of `row` is a name below `line`, even with another number, as `v1` and `v3`.
    fn is_unique(&self, row: &Row, line: usize) -> Result<bool> {
        fn stem(name: &str) -> (&str, bool) {
            let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
            (stem, stem.len() < name.len())
        }
        let words = row.fields.iter().take(8).filter(|cell| is_word(cell));
        let stems = Vec::from_iter(words.map(|word| stem(word)));
        let is_apart = |below: &Row| Ok(!self.names(below).any(|name| stems.contains(&stem(name))));
        Ok(stems.is_empty() || self.table.below(line).all(is_apart)?)
    }

    fn count_above_numbers(&self) -> Result<usize> {
        // The last row of a list is always data, so that an error names its bad cell.
        let most = self.rows.len().saturating_sub(usize::from(self.cells == Cells::List));
        for i in 0..most {
            if !self.is_above_numbers(i) && !self.numbers_columns(i)? {
                return Ok(i);
            }
        }
        Ok(most)
    }

    /// A row with a few bad entries is still data, so that an error names them.
    fn is_above_numbers(&self, i: usize) -> bool {
        let row = &self.rows[i];
        let next = self.rows.get(i + 1).unwrap_or(row);
        let holds_bits = self.cells == Cells::Bits;
        let is_entry = |cell: &str| match self.cells {
            Cells::Bits => if i == 0 { bit(cell) } else { mark(cell) }.is_some(),
            _ => !is_word(cell) || is_missing(cell),
        };
        let others = |cells: &[&str]| cells.iter().filter(|cell| !is_entry(cell)).count();
        let has_label = |row: &Row| is_word(row.fields[0]) && !is_entry(row.fields[0]);
        let has_entries = |row: &Row| 2 * others(&row.fields[1..]) + 1 < row.fields.len();
        let is_narrower = row.fields.len() < next.fields.len();
        if holds_bits && i > 0 && self.rows[i - 1].fields.len() > 1 && row.has_delimiter {
            // Below a header, a row of marks may have empty cells anywhere.
            !has_entries(row) && others(&row.fields[1..]) > 0
        } else if self.lacks_first_name(i) && (is_narrower || (holds_bits && i == 0)) {
            true
        } else if has_label(row) {
            let is_like_next = has_label(next) && has_entries(next) && !is_narrower;
            let is_known =
                holds_bits && (names_labels(row.fields[0]) || names_elements(row.fields[0]));
            is_known || !(has_entries(row) && (is_like_next || self.options.index == Some(true)))
        } else {
            let are_sizes = row.fields.len() < 3 && row.fields.iter().all(|cell| is_digits(cell));
            let has_text = others(&row.fields) > 0 || row.fields[0].split(' ').skip(1).any(is_word);
            let is_above_size = matches!(next.fields[..], [size] if is_digits(size))
                && self.rows.get(i + 2).is_some_and(|first| first.fields.len() > 1);
            let is_title = has_text && (is_narrower || is_above_size);
            (2 * others(&row.fields) > row.fields.len() && !has_entries(row))
                || (self.cells != Cells::List && (is_title || (is_narrower && are_sizes)))
        }
    }

    /// Whether row `i` of a matrix counts its columns, and cannot be a row of a square one.
    fn numbers_columns(&self, i: usize) -> Result<bool> {
        let [row, next, ..] = &self.rows[i..] else { return Ok(false) };
        let has_label = is_word(row.fields[0]);
        let cells = &row.fields[usize::from(has_label)..];
        let Some(Ok(start @ 0..=1)) = cells.first().map(|cell| cell.parse()) else {
            return Ok(false);
        };
        let counts_from = |cells: &[&str], start: usize| {
            cells.iter().zip(start..).all(|(cell, k)| cell.parse() == Ok(k))
        };
        let len = cells.len();
        if self.cells == Cells::List || !counts_from(cells, start) {
            return Ok(false);
        } else if self.cells == Cells::Bits {
            return Ok(start + len > 2);
        }
        let next_counts_on = next.fields.len() <= len && counts_from(&next.fields, start + len);
        // pandas numbers the columns from 0, and may put the name of its index before them. With
        // such a name, two columns are too few to tell: `a,0,1` could be a weighted edge.
        let is_like_pandas = start == 0 && row.has_delimiter && (len > 2 || !has_label);
        let may_be_header = is_like_pandas || !(next_counts_on || has_label);
        Ok(may_be_header && self.table.below(row.line).count()? == len)
    }

    /// Adds a notice for each of the first `count` rows that is not a known header, and for a first
    /// row of data that could be one.
    fn report(&self, count: usize, has_index: bool, context: &mut ReadContext) -> Result<()> {
        if let Some((line, comment)) = self.table.doubtful_comment() {
            let comment = quoted(comment);
            context.note(line, format!("{comment} is read as a comment; quote it if it is data"));
        }
        if self.options.header.is_some() {
            return Ok(());
        }
        for (i, row) in self.rows[..count].iter().enumerate() {
            let is_known = i + 1 == count
                && match self.wording(row) {
                    _ if has_index => true,
                    _ if !self.holds_names() => self.cells != Cells::List && self.names_columns(i),
                    Wording::Possible => self.tops_numbers(i)?,
                    wording => wording == Wording::Certain,
                };
            if !is_known && self.cells == Cells::Matrix && self.numbers_columns(i)? {
                let cause = "is skipped as a header, since the matrix is not square with it";
                row.note(&format!("{cause}; --no-header reads it as data"), context);
            } else if !is_known {
                context.note_skipped(row.line, row.text);
            }
        }
        if let [first, _, rest @ ..] = &self.rows[count..]
            && self.holds_names()
            && self.names(first).any(is_word)
            && (self.wording(first) == Wording::Certain
                || ((self.tops_numbers(count)? || (count == 0 && !rest.is_empty()))
                    && self.is_unique(first, first.line)?))
        {
            first.note(
                "is read as data, though it looks like a header; --header skips a first line",
                context,
            );
        }
        Ok(())
    }

    /// Whether row `i` has a word for each column of a matrix with labels, or of bits.
    fn names_columns(&self, i: usize) -> bool {
        let [row, next, ..] = &self.rows[i..] else { return false };
        (self.cells == Cells::Bits || is_word(next.fields[0]))
            && row.fields.len() + 1 >= next.fields.len().max(3)
            && row.fields.iter().all(|cell| is_word(cell))
    }
}

/// Whether `name` is like `a` or `v12`, rather than a word.
fn is_label(name: &str) -> bool {
    name.chars().count() <= 2 || name.contains(|c: char| c.is_ascii_digit())
}

/// Whether `cell` is like `2024-01-02`, `1/2/24` or `2.1.2024`.
fn is_date(cell: &str) -> bool {
    cell.split(['-', '/', '.']).map(is_digits).eq([true; 3])
}

fn is_phrase(row: &Row) -> bool {
    let text = row.text.split(" # ").next().unwrap_or_default();
    !text.contains('{')
        && text.split(' ').filter(|word| !is_label(word) || is_date(word)).count() > 1
}
