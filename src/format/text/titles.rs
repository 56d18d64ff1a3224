//! Detects the titles and the header above a table of names.
//!
//! A line is skipped only if it differs in kind from the rest, and none of its words occurs as a
//! name below it.

use super::number::{is_number, is_word};
use super::table::{Row, Table};
use crate::error::Result;
use crate::format::context::{ReadContext, quoted};

/// No more lines than this are taken for titles and headers.
pub const MAX_TITLES: usize = 8;

/// The first rows of a table. The first `width` fields of each row are names.
struct TableHead<'a> {
    table: Table<'a>,
    rows: Vec<Row<'a>>,
    width: usize,
}

/// Skips the titles and the header of `table`, and returns the last row skipped. `is_header`
/// recognizes the headers of the format.
pub fn skip_titles<'a>(
    table: &mut Table<'a>,
    width: usize,
    is_header: impl Fn(&Row) -> bool,
    context: &mut ReadContext,
) -> Result<Option<Row<'a>>> {
    let mut top = TableHead { table: *table, rows: table.head(MAX_TITLES + 1, usize::MAX)?, width };
    let count = match context.options.header {
        Some(header) => usize::from(header),
        None => top.down_to_header(&is_header)?.max(top.unlike_the_rest()?),
    };
    if let Some(first) = top.rows.first().filter(|_| count == 0 && context.options.header.is_none())
        && (top.rows.len() > 2 || is_header(first))
        && first.fields.iter().take(width).any(|field| is_word(field))
        && top.shares_no_names(first)?
    {
        let text = quoted(first.text);
        context.note(
            first.line,
            format!("{text} is read as data, but its names do not occur again; --header skips it"),
        );
    }
    top.rows.truncate(count);
    for row in &top.rows {
        context.note_skipped(row.line, row.text);
        *table = table.below(row.line);
    }
    Ok(top.rows.pop())
}

impl TableHead<'_> {
    /// Whether none of the words of `row` is a name below it. Only such a row is ever skipped.
    fn shares_no_names(&self, row: &Row) -> Result<bool> {
        let words: Vec<_> = row.fields.iter().take(8).filter(|field| is_word(field)).collect();
        let shares_none = |below: &Row| {
            Ok(!below.fields.iter().take(self.width).any(|name| words.contains(&name)))
        };
        Ok(words.is_empty() || self.table.below(row.line).all(shares_none)?)
    }

    /// The number of rows down to the last one that is a header.
    fn down_to_header(&self, is_header: impl Fn(&Row) -> bool) -> Result<usize> {
        for (i, pair) in self.rows.windows(2).enumerate().rev() {
            let tops_labels = pair[0].has_corner && !pair[1].has_corner && i < 2;
            if (is_header(&pair[0]) || tops_labels)
                && self.shares_no_names(&pair[0])?
                && self.shares_no_names(&self.rows[0])?
            {
                return Ok(i + 1);
            }
        }
        Ok(0)
    }

    /// The number of title rows: words above rows of numbers, or phrases above rows of short
    /// labels.
    fn unlike_the_rest(&self) -> Result<usize> {
        let is_label =
            |name: &str| name.chars().count() <= 2 || name.contains(|c: char| c.is_ascii_digit());
        let is_phrase = |row: &Row| {
            !row.text.contains('{')
                && row.text.contains(' ')
                && row.text.split(' ').filter(|word| !is_label(word)).count() > 1
        };
        let has_word = |row: &Row| {
            row.fields.iter().take(self.width).any(|field| is_word(field) && *field != "{}")
        };
        let is_numeral = |name: &str| is_number(name) || matches!(name, "" | "{}");
        // In a delimited file, a phrase without the delimiter is unlike any row of names.
        let is_lone_phrase =
            |row: &Row| self.table.delimiter.is_some() && row.fields.len() == 1 && is_phrase(row);

        let count =
            |is_title: &dyn Fn(&Row) -> bool, is_usual: &dyn Fn(&str) -> bool| -> Result<usize> {
                let count = self.rows.iter().take_while(|row| is_title(row)).count();
                let is_plain =
                    |row: &Row| Ok(row.fields.iter().take(self.width).all(|name| is_usual(name)));
                let fits = (1..self.rows.len().min(4)).contains(&count)
                    && self.rows[count].fields != ["{}"]
                    && self.shares_no_names(&self.rows[0])?
                    && self.shares_no_names(&self.rows[count - 1])?
                    && self.table.below(self.rows[count - 1].line).all(is_plain)?;
                Ok(if fits { count } else { 0 })
            };
        Ok(count(&has_word, &is_numeral)?
            .max(count(&is_phrase, &is_label)?)
            .max(count(&is_lone_phrase, &|_| true)?))
    }
}
