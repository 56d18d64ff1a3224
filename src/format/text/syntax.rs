//! Detects names in a plain list that look like the syntax of another format.

use super::names::Names;
use super::number::is_number;
use super::row::Row;
use super::spelling::is_syntax;
use super::table::{SEPARATORS, Table};
use crate::error::Result;
use crate::format::context::{ReadContext, parse_error, quoted};
use crate::runtime::memory;

/// Returns the number of `name`, a field of `row`. Suspects the format if the name is new, unquoted and
/// looks like syntax.
pub fn bare_name<'a>(
    name: &'a str,
    row: &Row,
    names: &mut Names<'a>,
    context: &mut ReadContext,
) -> Result<usize> {
    let known = names.len();
    let number = names.number_cell(name, row)?;
    if number < known || name.bytes().all(|byte| byte.is_ascii_alphanumeric()) {
        return Ok(number);
    }
    let shown = quoted(name);
    if row.is_quoted(name) {
        const IS_ONE: &str = "is in quotes, which make a list one name";
        let is_list =
            name.contains(',') && (name.starts_with(['[', '{']) || name.split(',').all(is_number));
        if is_list && !context.notices.iter().any(|notice| notice.message.ends_with(IS_ONE)) {
            context.note(row.line, format!("{shown} {IS_ONE}"));
        }
    } else if is_syntax(name)
        || (name.starts_with('<') && !name.contains('>') && row.text.ends_with('>'))
    {
        let cause = format!("{shown} looks like the syntax of another format");
        context.suspect_format(row.line, cause + "; if it is a name, quote it or pass --format")?;
    } else if context.options.delimiter.is_none() && !row.has_delimiter && holds_separator(name) {
        context.suspect_format(row.line, one_or_several(name))?;
    }
    Ok(number)
}

fn holds_separator(name: &str) -> bool {
    name.contains([',', ';']) && !name.contains(['(', '[', '{'])
}

fn one_or_several(field: &str) -> String {
    format!("is {} one name or several? Quote it, or pass --delimiter", quoted(field))
}

/// Refuses a file that seems to mix delimiters. Otherwise, a name in a delimited file may contain
/// spaces and the other delimiters.
pub fn check_spaces(names: &Names, table: Table, context: &mut ReadContext) -> Result<()> {
    if table.delimiter.is_none()
        || context.options.delimiter.is_some()
        || !names.iter().any(|name| name.contains(SEPARATORS))
    {
        return Ok(());
    }
    let is_name = |word: &str| names.get(word).is_some();
    // The number of rows that are a single name of several words, minus that of rows with the
    // delimiter.
    let mut balance = 0i64;
    let mut first = None;
    // A name that also stands beside a delimiter is one name.
    let mut is_delimited = memory::filled(names.len(), false)?;
    table.each(|row| {
        balance -= i64::from(row.fields.len() > 1);
        let is_bare = !row.text.contains(['"', '(', '{']);
        let is_doubtful = |field: &str| is_bare && field.contains(SEPARATORS) && is_name(field);
        for &field in row.fields.iter().filter(|field| is_doubtful(field)) {
            let is_alone = row.fields.len() == 1;
            if field.split(SEPARATORS).all(is_name)
                || (is_alone && field.split(SEPARATORS).any(is_name))
                || field.split(SEPARATORS).all(is_number)
            {
                return Err(parse_error(row.line, one_or_several(field)));
            } else if let Some(name) = names.get(field).filter(|_| !is_alone) {
                is_delimited[name] = true;
            } else if is_alone && names.get(field).is_none_or(|name| !is_delimited[name]) {
                balance += 1;
                first = first.or(Some((row.line, field)));
            }
        }
        Ok(())
    })?;
    if let Some((line, field)) = first.filter(|_| balance > 0) {
        return Err(parse_error(line, one_or_several(field)));
    }
    // In `a,1 b,2` every word contains the delimiter, which suggests the cells of a board.
    let mut marks = None;
    let mut example = None;
    let are_cells = table.head(2, 0)?.len() > 1
        && table.all(|row| {
            Ok(row.text.split_ascii_whitespace().all(|word| {
                let inner = word.trim_matches(SEPARATORS).matches(SEPARATORS).count();
                if word.len() < row.text.len() {
                    example.get_or_insert((row.line, word));
                }
                inner > 0 && *marks.get_or_insert(inner) == inner && !word.contains(['"', '#'])
            }))
        })?;
    match example.filter(|_| are_cells) {
        Some((line, word)) => context.suspect_format(line, one_or_several(word)),
        None => Ok(()),
    }
}

/// Whether punctuation joins two parts of `name`, as in `1-2`, `1|2` or `(1, 2)`.
pub fn is_joined(name: &str) -> bool {
    let parts = name.split(|c: char| c.is_ascii_punctuation() && !"_.'".contains(c));
    parts.filter(|part| !part.is_empty()).count() > 1 && !is_number(name)
}
