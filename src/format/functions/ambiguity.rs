//! Detects a file that reads as a list of numbers, but was probably meant as something else.

use std::collections::HashSet;

use crate::error::Result;
use crate::format::arrays::numbers::Numbers;
use crate::format::context::{ReadContext, quoted, refuse};
use crate::format::text::lines::{data_lines, offset_in};
use crate::format::text::number::{is_digits, is_number, is_word};
use crate::format::text::table::{Row, Table};
use crate::format::text::titles::MAX_TITLES;
use crate::runtime::memory;

/// The usual names of a column of sets.
const SET_COLUMNS: [&str; 6] = ["set", "subset", "coalition", "bits", "mask", "s"];

/// Fails or adds a notice if `values`, the result of reading `text` as a list, is suspect.
pub fn check(text: &str, values: &Numbers, context: &mut ReadContext) -> Result<()> {
    let options = context.options;
    if let Some((line, only)) = (values.len() == 1).then(|| data_lines(text).last()).flatten() {
        let is_bits = only.len() > 1
            && only.len().is_power_of_two()
            && only.bytes().all(|bit| b"01".contains(&bit));
        if is_bits && only.starts_with('0') {
            refuse!(
                line,
                "{} is one number; to read each digit as a value, put spaces between them",
                quoted(only)
            );
        }
        context.note(line, "the file holds 1 value, that of the empty set");
        return Ok(());
    }
    // Look only at the top first, since the usual file is large and has one column.
    let top = data_lines(text)
        .nth(2 * MAX_TITLES)
        .map_or(text, |(_, line)| &text[..offset_in(text, line)]);
    let head = Table::of_words(top, options).head(MAX_TITLES + 1, 3)?;
    let is_data = |row: &Row| {
        row.fields.last().is_some_and(|last| is_number(&last.replacen(',', ".", 1)))
            && !(row.has_corner && row.fields.len() == 1)
    };
    let Some(first) = head.iter().position(is_data).filter(|&first| head[first].fields.len() == 2)
    else {
        return Ok(());
    };
    let line = head[first].line;
    let header = first.checked_sub(1).map(|i| &head[i]);
    let table = Table::of_words(text, options).below(line - 1);
    let mut labels = Vec::new();
    let mut start = None;
    let has_two_columns = table.all(|row| {
        memory::push(&mut labels, row.fields[0])?;
        Ok(row.fields.len() == 2)
    })?;
    if !has_two_columns {
        return Ok(());
    }
    let counts_up = labels.iter().enumerate().all(|(i, label)| {
        label.parse().is_ok_and(|label: usize| *start.get_or_insert(label.min(1)) + i == label)
    });
    if values.len() == labels.len() {
        if !counts_up {
            context.note(line, "the first column is skipped, and the rows are taken in bit-mask order; --labels reads it as their sets");
        }
        return Ok(());
    }
    memory::probe(40 * labels.len() as u128)?;
    let may_be_sets = labels.iter().all(|label| is_digits(label))
        && HashSet::<&&str>::from_iter(&labels).len() == labels.len();
    let is_padded = labels.iter().any(|label| label.len() > 1 && label.starts_with('0'));
    let names_sets = header.is_some_and(|row| {
        row.fields.len() == 2
            && is_word(row.fields[1])
            && SET_COLUMNS.contains(&&*row.fields[0].to_lowercase())
    });
    if !may_be_sets || options.index.is_some() || options.decimal_comma {
        return Ok(());
    }
    if is_padded || names_sets {
        refuse!(
            line,
            "the first column seems to name sets; pass --labels to read them, --index to skip them, or --no-index to take them for values"
        );
    }
    if labels.len() > 2 && context.notices.iter().all(|notice| notice.line != line) {
        context.note(
            line,
            "both columns are read as values, row by row; --labels reads the first as sets",
        );
    }
    Ok(())
}
