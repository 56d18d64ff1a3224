//! Matrix notations without row or column labels, which graphs and families therefore share.

use super::market;
use super::matrix::Matrix;
use crate::error::Result;
use crate::format::context::{Fit, ReadContext, refuse};
use crate::format::options::Options;
use crate::format::text::{
    Document, Literal, LiteralKind, Number, Row, Table, is_number, is_word, items, unwrapped,
};

/// Reads Matrix Market, or rows of bits without separators. Both are recognizable on sight.
pub fn read_marked(input: &Document, context: &mut ReadContext) -> Result<Matrix> {
    if market::has_banner(input.text) {
        return market::read(input.text, context);
    }
    let table = Table::of_words(input.text, context.options);
    let is_packed = |row: &Row| matches!(row.fields[..], [bits] if is_packed(bits));
    let head = table.head(4, 3)?;
    let is_above = |row: &&Row| !is_packed(row) && (is_word(row.fields[0]) || row.fields.len() < 3);
    let above = head.iter().take(2).take_while(is_above).count();
    let above = context.options.titles().unwrap_or(above);
    let (titles, rows) = head.split_at(above.min(head.len()));
    if rows.len() < 2 || !rows[..2].iter().all(is_packed) {
        refuse!(None, "the file holds no matrix");
    }
    context.note_titles(titles.iter().map(|row| (row.line, row.text)));
    // `10` and `11`, or `100` and `101`, could be the first names of a list. A leading 0 rules that
    // out.
    let has_zeros = rows[..2].iter().any(|row| row.fields[0].starts_with('0'));
    context.fit = if has_zeros && above == 0 { Fit::Evident } else { Fit::No };
    let mut matrix = Matrix::default();
    table.below(rows[0].line - 1).each(|row| {
        if !is_packed(row) {
            return Err(row.is_not("a row of 0s and 1s"));
        }
        matrix.push_row(row.line, unpacked(row.fields[0]))
    })?;
    let is_evident =
        (has_zeros || matrix.columns > 2) && titles.iter().all(|row| matrix.fits_title(row));
    context.fit = if is_evident { Fit::Evident } else { Fit::Possible };
    Ok(matrix)
}

/// Reads nested lists of numbers, all of one length. Also returns whether the entries are written
/// as `True` and `False`.
pub fn read_nested(input: &Document, context: &mut ReadContext) -> Result<(Matrix, bool)> {
    let values = unwrapped(input.literal(context)?, &["matrix", "adjacency"]);
    let is_row = |row: &Literal| match &row.kind {
        LiteralKind::Text(bits) => is_packed(bits) && items(values).len() > 1,
        _ => row.list().is_some(),
    };
    let rows = if items(values).iter().all(is_row) { items(values) } else { values };
    // Between brackets, a comma always separates.
    let options = Options::new();
    let entry = |value: &Literal| match value.atom().filter(|word| is_number(word)) {
        Some(word) => Number::of(word, value.line, "an entry", &options),
        None => Err(value.is_not("a number")),
    };
    let mut matrix = Matrix::default();
    for row in rows {
        match (row.list(), row.atom()) {
            // MATLAB needs no `;` at the end of a line.
            (Some(entries), _)
                if rows.len() == 1 && row.opens_with(b"[") && has_equal_lines(entries) =>
            {
                for line in entries.chunk_by(|a, b| a.line == b.line) {
                    matrix.push_row(line[0].line, line.iter().map(entry))?;
                }
            }
            (Some(entries), _) => matrix.push_row(row.line, entries.iter().map(entry))?,
            (_, Some(bits)) if is_row(row) => matrix.push_row(row.line, unpacked(bits))?,
            _ => return Err(row.is_not("a row of a matrix")),
        }
    }
    if matrix.columns == 0 {
        refuse!(1, "the file holds no matrix");
    }
    let first = rows[0].list().and_then(|entries| entries[0].atom());
    Ok((matrix, first.is_some_and(|word| word.starts_with(char::is_alphabetic))))
}

/// Whether each line has as many of the `entries` as the first, which has several.
fn has_equal_lines(entries: &[Literal]) -> bool {
    let mut widths = entries.chunk_by(|a, b| a.line == b.line).map(<[_]>::len);
    widths.next().is_some_and(|first| first > 1 && widths.all(|width| width == first))
}

/// Whether `bits` is a row written without separators, such as `0110`.
fn is_packed(bits: &str) -> bool {
    bits.len() > 1 && bits.bytes().all(|bit| b"01".contains(&bit))
}

fn unpacked(bits: &str) -> impl ExactSizeIterator<Item = Result<Number>> {
    bits.bytes().map(|bit| Ok(Number::Small((bit - b'0').into())))
}
