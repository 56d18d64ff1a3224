//! Finds the titles and the header above a table of names, where any word could be data.
//!
//! So a row is skipped only if it differs from the data in kind, and its words do not recur.

use super::top::{Cells, Top};
use crate::error::Result;
use crate::format::text::headers::Wording;
use crate::format::text::number::{is_date, is_label, is_number, is_numeric, is_word};
use crate::format::text::row::Row;

/// Without a header of known words, at most this many rows are skipped.
const MOST_GUESSED: usize = 3;

/// The number of rows above the data.
pub fn count(top: &Top) -> Result<usize> {
    if let Some(header) = header(top)? {
        return Ok(header + 1);
    }
    Ok((words_above_numbers(top)?)
        .max(phrases_above_labels(top)?)
        .max(phrases_in_one_cell(top)?)
        .max(phrases_above_edges(top)?))
}

/// The position of the header. It is never the last row, because it would head nothing.
fn header(top: &Top) -> Result<Option<usize>> {
    let rows = &top.rows[..top.rows.len().saturating_sub(1)];
    if let Some(i) = rows.iter().position(|row| top.wording(row) == Wording::Certain) {
        // A title may share a word with such a header, so only the data below it counts.
        let line = rows[i].line;
        let recurs = top.recurs_below(&rows[i], line)? || top.recurs_below(&rows[0], line)?;
        return Ok((!recurs).then_some(i));
    }
    for (i, row) in rows.iter().enumerate().take(MOST_GUESSED).rev() {
        if looks_like_header(top, i)?
            && rows[..i].iter().all(|title| may_stand_above(title, row))
            && !top.recurs_below(row, row.line)?
            && !top.recurs_below(&rows[0], rows[0].line)?
        {
            return Ok(Some(i));
        }
    }
    Ok(None)
}

/// True if row `i` is like `,a,b` above an index, like `u,v`, or like `town,town,km` above numbers.
fn looks_like_header(top: &Top, i: usize) -> Result<bool> {
    let row = &top.rows[i];
    if top.lacks_first_name(i) {
        return Ok(true);
    } else if row.fields.iter().any(|cell| is_number(cell)) {
        return Ok(false);
    }
    // Below `s t`, the row `u v` is just another edge.
    let first = &top.rows[0];
    let follows_edge = i > 0 && first.fields.len() == row.fields.len() && !is_phrase(first);
    Ok((top.wording(row) == Wording::Possible && !follows_edge) || top.has_word_above_numbers(i)?)
}

/// True if `title` has a word, or else has another length than the `header` and is not all numbers.
fn may_stand_above(title: &Row, header: &Row) -> bool {
    let is_all_numbers = title.fields.iter().all(|cell| is_number(cell));
    let has_other_length = title.fields.len() != header.fields.len();
    (has_other_length && !is_all_numbers) || !title.fields.iter().all(|cell| is_label(cell))
}

/// ```text
/// Petersen
/// 1 2
/// 2 3
/// ```
fn words_above_numbers(top: &Top) -> Result<usize> {
    let has_word = |row: &Row| {
        // `s 1` is an edge from a special vertex.
        let is_like_data = top.names(row).any(is_number) && top.names(row).all(is_label);
        !is_like_data && top.names(row).any(|name| is_word(name) && name != "{}")
    };
    let is_all_numbers =
        |row: &Row| top.names(row).all(|name| is_number(name) || matches!(name, "" | "{}"));
    titles(top, has_word, is_all_numbers)
}

/// ```text
/// Road network
/// a b
/// v1 v2
/// ```
fn phrases_above_labels(top: &Top) -> Result<usize> {
    titles(top, is_phrase, |row| top.names(row).all(is_label))
}

/// ```text
/// Road network,
/// Ulm,Bern
/// ```
fn phrases_in_one_cell(top: &Top) -> Result<usize> {
    titles(top, is_phrase_in_one_cell, |_| true)
}

/// ```text
/// Roads of the south
/// Ulm Bern 310
/// ```
fn phrases_above_edges(top: &Top) -> Result<usize> {
    let is_title = |row: &Row| {
        let is_no_edge = top.cells == Cells::Vertices && !is_edge(row);
        (is_no_edge && is_phrase(row)) || is_phrase_in_one_cell(row)
    };
    titles(top, is_title, is_edge)
}

/// The number of rows at the top that are titles, or 0 unless all rows below them are data.
fn titles(
    top: &Top,
    is_title: impl Fn(&Row) -> bool,
    is_data: impl Fn(&Row) -> bool,
) -> Result<usize> {
    let count = top.rows.iter().take_while(|row| is_title(row)).count();
    let Some(below) = top.rows.get(count).filter(|_| (1..=MOST_GUESSED).contains(&count)) else {
        return Ok(0);
    };
    let first = &top.rows[0];
    let last = &top.rows[count - 1];
    let fits = below.fields != ["{}"]
        && !top.recurs_below(first, first.line)?
        && !top.recurs_below(last, last.line)?
        && !are_dates_names(top, first)?
        && top.table.below(last.line).all(|row| Ok(is_data(row)))?;
    Ok(if fits { count } else { 0 })
}

/// True if `row` has only dates, and so has a row below it. Version numbers look the same.
fn are_dates_names(top: &Top, row: &Row) -> Result<bool> {
    let has_only_dates = |row: &Row| top.names(row).all(is_date);
    Ok(has_only_dates(row) && top.table.below(row.line).any(has_only_dates)?)
}

/// True if all cells after the two ends are weights, or dictionaries such as `{'weight': 3}`.
fn is_edge(row: &Row) -> bool {
    let is_data = |cell: &&str| (is_numeric(cell) && !is_date(cell)) || cell.starts_with('{');
    row.fields.iter().skip(2).all(is_data)
}

/// True if `row` has several words or dates, as `Exported 2024-01-02` does.
fn is_phrase(row: &Row) -> bool {
    let uncommented = row.text.split(" # ").next().unwrap_or_default();
    let words = uncommented.split(' ').filter(|word| !is_label(word) || is_date(word));
    !uncommented.contains('{') && words.count() > 1
}

fn is_phrase_in_one_cell(row: &Row) -> bool {
    row.has_delimiter && row.fields.len() == 1 && is_phrase(row)
}
