//! The notices about the top of a table: for rows that are skipped on a guess, and for a first row
//! that is kept on one.

use super::above_numbers::numbers_columns;
use super::top::{Cells, Top};
use crate::error::Result;
use crate::format::context::{ReadContext, quoted};
use crate::format::text::headers::Wording;
use crate::format::text::number::is_word;

/// Reports on a table whose first `skipped` rows are above the data.
pub fn report(top: &Top, skipped: usize, has_index: bool, context: &mut ReadContext) -> Result<()> {
    if let Some((line, comment)) = top.table.doubtful_comment() {
        let comment = quoted(comment);
        context.note(line, format!("{comment} is read as a comment; quote it if it is data"));
    }
    if top.options.header.is_some() {
        return Ok(());
    }
    for (i, row) in top.rows[..skipped].iter().enumerate() {
        let is_last = i + 1 == skipped;
        if is_last && (has_index || is_certain_header(top, i)?) {
            continue;
        } else if top.cells == Cells::Matrix && numbers_columns(top, i)? {
            let cause = "is skipped as a header, since the matrix is not square with it";
            row.note(&format!("{cause}; --no-header reads it as data"), context);
        } else {
            context.note_skipped(row.line, row.text);
        }
    }
    if may_be_header(top, skipped)? {
        let remark = "is read as data, though it looks like a header; --header skips a first line";
        top.rows[skipped].note(remark, context);
    }
    Ok(())
}

fn is_certain_header(top: &Top, i: usize) -> Result<bool> {
    match top.cells {
        Cells::List => Ok(false),
        Cells::Matrix | Cells::Bits => Ok(names_every_column(top, i)),
        Cells::Vertices | Cells::Elements => match top.wording(&top.rows[i]) {
            Wording::Certain => Ok(true),
            Wording::Possible => top.has_word_above_numbers(i),
            Wording::Unknown => Ok(false),
        },
    }
}

/// True if row `i` has a word for each column of a matrix with labels, or of a matrix of bits.
fn names_every_column(top: &Top, i: usize) -> bool {
    let [row, next, ..] = &top.rows[i..] else { return false };
    let has_labels_or_bits = top.cells == Cells::Bits || is_word(next.fields[0]);
    // The column of labels may lack a name.
    let is_wide_enough = row.fields.len() >= 2 && row.fields.len() + 1 >= next.fields.len();
    has_labels_or_bits && is_wide_enough && row.fields.iter().all(|cell| is_word(cell))
}

/// True if row `i`, the first of a table of names, has words that would suit a header.
fn may_be_header(top: &Top, i: usize) -> Result<bool> {
    let [first, _, rest @ ..] = &top.rows[i..] else { return Ok(false) };
    if !top.holds_names() || !top.names(first).any(is_word) {
        return Ok(false);
    } else if top.wording(first) == Wording::Certain {
        return Ok(true);
    }
    let has_room_for_header = top.has_word_above_numbers(i)? || (i == 0 && !rest.is_empty());
    Ok(has_room_for_header && !top.recurs_below(first, first.line)?)
}
