//! Matrix notations without row or column labels, which graphs and families therefore share.

use super::market;
use super::matrix::Matrix;
use crate::error::Result;
use crate::format::context::{Fit, ReadContext, parse_error, refuse};
use crate::format::options::Options;
use crate::format::text::{
    Document, Literal, LiteralKind, Number, Row, Table, is_number, is_word, items, unwrapped,
};

/// Reads Matrix Market, or rows of bits without separators. Both are recognizable on sight.
pub fn read_marked(input: &Document, context: &mut ReadContext) -> Result<Matrix> {
    if market::has_banner(input.text) {
        return market::read(input.text, context);
    }
    let mut table = Table::of_words(input.text, context.options);
    let is_packed = |row: &Row| matches!(row.fields[..], [bits] if is_packed(bits));
    let head = table.head(4, 3)?;
    let is_above = |row: &&Row| !is_packed(row) && (is_word(row.fields[0]) || row.fields.len() < 3);
    let above = head.iter().take(2).take_while(is_above).count();
    let above = context.options.header.map_or(above, usize::from);
    let (first, second) = match &head[above.min(head.len())..] {
        [first, second, ..] if is_packed(first) && is_packed(second) => (first, second),
        _ => refuse!(None, "the file holds no matrix"),
    };
    for row in &head[..above] {
        context.note_skipped(row.line, row.text);
        table = table.below(row.line);
    }
    let mut matrix = Matrix::new(first.fields[0].len(), first.line)?;
    // `10` and `11`, or `100` and `101`, could be the first names of a list. A leading 0 rules that
    // out.
    let has_zeros = [first, second].iter().any(|row| row.fields[0].starts_with('0'));
    context.fit = if has_zeros && above == 0 { Fit::Evident } else { Fit::No };
    table.each(|row| {
        if !is_packed(row) {
            return Err(row.is_not("a row of 0s and 1s"));
        }
        matrix.push_row(row.line, unpacked(row.fields[0]))
    })?;
    let is_size = |size: &&str| [Ok(matrix.rows), Ok(matrix.columns)].contains(&size.parse());
    let is_title = |row: &Row| is_word(row.fields[0]) || row.fields.iter().all(is_size);
    let is_evident = (has_zeros || matrix.columns > 2) && head[..above].iter().all(is_title);
    context.fit = if is_evident { Fit::Evident } else { Fit::Possible };
    Ok(matrix)
}

/// Reads nested lists of numbers, all of one length. Also returns whether the entries are written
/// as `True` and `False`.
pub fn read_nested(input: &Document, context: &mut ReadContext) -> Result<(Matrix, bool)> {
    let values = unwrapped(input.literal(context)?, &["matrix", "adjacency"]);
    let has_rows = items(values).iter().all(|row| row.list().is_some());
    let rows = if has_rows { items(values) } else { values };
    let packed = |row: &Literal| matches!(&row.kind, LiteralKind::Text(bits) if is_packed(bits));
    if let [first, _, ..] = items(values)
        && items(values).iter().all(packed)
    {
        let mut matrix = Matrix::new(first.atom().map_or(0, str::len), first.line)?;
        for row in items(values) {
            matrix.push_row(row.line, unpacked(row.atom().unwrap_or_default()))?;
        }
        return Ok((matrix, false));
    }
    let first = rows.first().and_then(Literal::list).filter(|entries| !entries.is_empty());
    let first = first.ok_or_else(|| parse_error(1, "the file holds no matrix"))?;
    // Between brackets, a comma always separates.
    let options = Options::new();
    let mut matrix = Matrix::new(first.len(), rows[0].line)?;
    for row in rows {
        let entry = |value: &Literal| match value.atom().filter(|word| is_number(word)) {
            Some(word) => Number::of(word, value.line, "an entry", &options),
            None => Err(value.is_not("a number")),
        };
        matrix
            .push_row(row.line, row.list().ok_or_else(|| row.is_not("a row"))?.iter().map(entry))?;
    }
    Ok((matrix, first[0].atom().is_some_and(|word| word.starts_with(char::is_alphabetic))))
}

/// Whether `bits` is a row written without separators, such as `0110`.
fn is_packed(bits: &str) -> bool {
    bits.len() > 1 && bits.bytes().all(|bit| b"01".contains(&bit))
}

fn unpacked(bits: &str) -> impl ExactSizeIterator<Item = Result<Number>> {
    bits.bytes().map(|bit| Ok(Number::Small((bit - b'0').into())))
}
