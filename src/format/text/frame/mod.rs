//! Finds the titles, the header and the index of a table. Every reader of tables starts here.
//!
//! A row that has the shape and the types of the data is data. Above the data there is at most one
//! header, and above that there may be titles. [`above_names`] and [`above_numbers`] have the rules
//! for the two kinds of table. A skipped row gets one of the [`notices`] unless it is certainly a
//! header.

mod above_names;
mod above_numbers;
mod notices;
mod top;

pub use top::Cells;
use top::Top;

use super::lines::offset_in;
use super::row::Row;
use super::table::Table;
use super::titles::MAX_TITLES;
use crate::error::Result;
use crate::format::context::{Notice, ReadContext, Structure};
use crate::format::options::Options;

/// A row of a list may be the whole file, so only this many of its fields are looked at.
const LIST_FIELDS: usize = 64;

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
            Cells::List => (Table::of_words(text, options), LIST_FIELDS),
            Cells::Elements => (Table::of_names(text, options), usize::MAX),
            _ => (Table::of_names(text, options).with_comment_prefix(b'%'), usize::MAX),
        };
        let top = Top { table, rows: table.head(MAX_TITLES + 2, width)?, cells, options };
        let count = match options.titles() {
            Some(count) => count.min(top.rows.len()),
            None if top.holds_names() => above_names::count(&top)?,
            None => above_numbers::count(&top)?,
        };
        let has_index = count > 0 && top.lacks_first_name(count - 1);
        let mut context = ReadContext::new(options);
        notices::report(&top, count, has_index, &mut context)?;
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

    /// The structure of a plain list in `text`, which this frame must have been made of.
    pub fn as_plain_list(&self, text: &str) -> Structure {
        Structure::Plain {
            start: self.first.as_ref().map_or(text.len(), |row| offset_in(text, row.text)),
        }
    }

    /// The line of the first row of data.
    pub fn line(&self) -> usize {
        self.first.as_ref().map_or(1, |row| row.line)
    }
}
