//! Locates the entries of a 0/1 matrix in a table that may also have titles and labels.

use super::columns::{ELEMENT_COLUMNS, LABEL_COLUMNS};
use crate::error::Result;
use crate::format::arrays::matrix::Entry;
use crate::format::context::ReadContext;
use crate::format::text::number::is_word;
use crate::format::text::table::{Row, Table};
use crate::format::text::titles::MAX_TITLES;

/// What people type in a spreadsheet for 0 and for 1.
const MARKS: [&[&str]; 2] = [&["", "-", "no", "n", "f"], &["x", "✓", "✔", "*", "yes", "y", "t"]];

/// Parses a bit, written as a number or a truth value.
pub fn bit(field: &str) -> Option<bool> {
    match field {
        "0" | "." | "F" => Some(false),
        "1" | "T" => Some(true),
        _ => [0, 1]
            .map(Entry::Small)
            .iter()
            .position(|bit| Entry::of(field, 0).is_ok_and(|entry| entry == *bit))
            .map(|bit| bit == 1),
    }
}

/// Parses a bit, or a spreadsheet mark that stands for one.
pub fn mark(field: &str) -> Option<bool> {
    let is_among = |marks: &&[&str]| marks.iter().any(|mark| field.eq_ignore_ascii_case(mark));
    bit(field).or_else(|| Some(MARKS.iter().position(is_among)? == 1))
}

/// Where the parts of a 0/1 matrix are.
pub struct IncidenceLayout<'a> {
    /// The rows of entries.
    pub body: Table<'a>,
    pub titles: Vec<Row<'a>>,
    pub header: Option<Row<'a>>,
    /// Whether each row starts with its label.
    pub labeled: bool,
    pub columns: usize,
}

impl<'a> IncidenceLayout<'a> {
    /// `None` if the text has no row of bits near its top.
    pub fn find(text: &'a str, context: &ReadContext) -> Result<Option<Self>> {
        let options = context.options;
        let table = Table::of_names(text, context.options).with_comment_prefix("%");
        let mut titles = table.head(MAX_TITLES + 2, usize::MAX)?;
        let is_data = |i: usize| {
            let row = &titles[i];
            let next = titles.get(i + 1).unwrap_or(&titles[i]);
            let has_entries = row.fields.len() > 1
                || row.text.ends_with([',', ';'])
                || bit(row.fields[0]).is_some();
            let is_known = is_label_column(row.fields[0]) && row.fields.len() > 1;
            let is_above = is_known
                || (i == 0
                    && ((row.has_corner && !next.has_corner)
                        || (row.fields.len() < 3 && next.fields.len() > 2)));
            // A row with a bad entry is still a row, so that the message names the entry.
            let entries = &row.fields[1..];
            let read = if i > 0 { mark } else { bit };
            let bits = entries.iter().filter(|field| read(field).is_some()).count();
            has_entries
                && !is_above
                && (bits == entries.len() || (i > 0 && bits > 1 && 2 * bits > entries.len()))
        };
        let first =
            options.header.map(usize::from).or_else(|| (0..titles.len()).find(|&i| is_data(i)));
        let Some(row) =
            first.and_then(|first| titles.split_off(first.min(titles.len())).into_iter().next())
        else {
            return Ok(None);
        };
        let body = table.below(row.line - 1);
        let mut width = 0;
        let has_only_bits = body.all(|row| Ok(row.blanks > 0 || mark(row.fields[0]).is_some()))?;
        body.each(|row| {
            width = width.max(row.blanks + row.fields.len());
            Ok(())
        })?;
        let header = titles.pop_if(|header| {
            let len = usize::from(header.has_corner) + header.fields.len();
            let is_sizes = len == 2
                && header.fields.iter().all(|size| {
                    size.parse() == Ok(width) || size.parse().ok() == body.count().ok()
                });
            !is_sizes
                && (len == width
                    || (len + 1 == width && !has_only_bits)
                    || (len > width && header.has_delimiter && len > 1))
        });
        let has_corner = header
            .as_ref()
            .is_some_and(|header| header.has_corner || is_label_column(header.fields[0]));
        let labeled = options.index.unwrap_or(
            has_corner
                || (!has_only_bits
                    && (header.is_some() || is_word(row.fields[0]) || body.numbers_rows())),
        );
        let width = match &header {
            Some(header) => width.max(usize::from(header.has_corner) + header.fields.len()),
            None => row.blanks + row.fields.len(),
        };
        Ok(Some(Self { body, titles, header, labeled, columns: width - usize::from(labeled) }))
    }
}

/// Whether `name` is a usual header for the column of row labels.
fn is_label_column(name: &str) -> bool {
    LABEL_COLUMNS.iter().chain(&ELEMENT_COLUMNS).any(|known| name.eq_ignore_ascii_case(known))
}
