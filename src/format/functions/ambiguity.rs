//! Detects a file that reads as a list of numbers, but was probably meant as something else.

use std::collections::HashSet;

use super::list::ADVICE;
use crate::error::Result;
use crate::format::arrays::numbers::Numbers;
use crate::format::context::{ReadContext, quoted, refuse};
use crate::format::text::{
    Cells, Document, MAX_TITLES, Row, SEPARATORS, Table, bit, data_lines, is_digits, is_word,
    names_sets, words,
};
use crate::runtime::memory;

/// Fails or adds a notice if `values`, the result of reading `text` as a list, is suspect.
pub fn check(input: &Document, values: &Numbers, context: &mut ReadContext) -> Result<()> {
    let text = input.text;
    let options = context.options;
    if let Some((line, only)) = (values.len() == 1).then(|| data_lines(text).last()).flatten() {
        let is_bits = only.len() > 1 && only.bytes().all(|bit| b"01".contains(&bit));
        if is_bits && only.len().is_power_of_two() && only.starts_with('0') {
            let advice = "to read each digit as a value, put spaces between them";
            refuse!(line, "{} is one number; {advice}", quoted(only));
        }
        context.note(line, "the file holds 1 value, that of the empty set");
        return Ok(());
    }
    // The usual file is large, and has one column or long rows, or is a JSON array.
    let (_, last) = data_lines(text).take(MAX_TITLES + 1).last().unwrap_or_default();
    let is_array = input.starts_with(&['[']) || last.starts_with('[');
    if is_array || !last.contains(SEPARATORS) || words(last).nth(64).is_some() {
        return Ok(());
    }
    let frame = input.frame(Cells::List, &mut context.clone())?;
    let table = frame.body;
    let line = frame.line();
    if options.index.is_none() && has_indicators(table, values)? {
        let advice = "--labels columns reads them so, and --no-index takes them for values";
        refuse!(line, "some columns seem to say which elements each set has; {advice}");
    }
    let mut labels = Vec::new();
    let has_two_columns = table.all(|row| {
        memory::push(&mut labels, row.fields[0])?;
        Ok(row.fields.len() == 2)
    })?;
    if !has_two_columns {
        return Ok(());
    } else if values.len() == labels.len() {
        if options.index.is_some() && !table.numbers_rows() {
            context.note(line, "the first column is skipped, and the rows are taken in bit-mask order; --labels reads it as their sets");
        }
        return Ok(());
    }
    memory::probe(40 * labels.len() as u128)?;
    let may_be_sets = labels.iter().all(|label| is_digits(label))
        && HashSet::<&&str>::from_iter(&labels).len() == labels.len();
    let is_padded = labels.iter().any(|label| label.len() > 1 && label.starts_with('0'));
    let is_header =
        |row: &Row| matches!(row.fields[..], [set, value] if names_sets(set) && is_word(value));
    if !may_be_sets || options.index.is_some() || options.decimal_comma {
        return Ok(());
    } else if is_padded || frame.header().is_some_and(is_header) {
        refuse!(line, "the first column seems to name sets; {ADVICE}");
    } else if labels.len() > 2 && context.notices.iter().all(|notice| notice.line != line) {
        let advice = "--labels reads the first as sets";
        context.note(line, format!("both columns are read as values, row by row; {advice}"));
    }
    Ok(())
}

/// Whether the first or the last columns list each of the patterns of their bits once, beside
/// `values` that are not bits.
fn has_indicators(table: Table, values: &Numbers) -> Result<bool> {
    let Some(width @ 3..=33) = table.first(34)?.map(|row| row.fields.len()) else {
        return Ok(false);
    };
    if values.len() as u64 != (width as u64) << (width - 1)
        || table.all(|row| Ok(row.fields.iter().all(|cell| bit(cell).is_some())))?
    {
        return Ok(false);
    }
    for start in [0, 1] {
        let mut is_seen = memory::filled(1 << (width - 1), false)?;
        let mask = |row: &Row| {
            let mut bits = row.fields.get(start..start + width - 1)?.iter();
            bits.try_fold(0, |mask, cell| Some(2 * mask + usize::from(bit(cell)?)))
        };
        let mut is_new = |mask: usize| !std::mem::replace(&mut is_seen[mask], true);
        if table.all(|row| Ok(mask(row).is_some_and(&mut is_new)))? {
            return Ok(true);
        }
    }
    Ok(false)
}
