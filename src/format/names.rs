//! The names of vertices and elements, and the lines above them that are not data.

use std::borrow::Cow;
use std::collections::HashMap;

use super::literal::{Literal, is_number, is_word, parse};
use super::options::{Context, fault, quoted};
use super::table::{Row, Table};
use crate::arith::memory;
use crate::error::{Error, Result};

/// No more lines than this are taken for titles and headers.
pub const MAX_TITLES: usize = 8;

/// Numbers the names in the order of their first use.
#[derive(Default)]
pub struct Names<'a>(HashMap<Cow<'a, str>, usize>);

impl<'a> Names<'a> {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn get(&self, field: &str) -> Option<usize> {
        self.0.get(&*canonical(field)).copied()
    }

    pub fn number(&mut self, field: &'a str) -> Result<usize> {
        let next = self.len();
        self.0
            .try_reserve(1)
            .map_err(|_| Error::OutOfMemory { needed: 64 * next as u128, available: None })?;
        Ok(*self.0.entry(canonical(field)).or_insert(next))
    }

    pub fn into_list(self) -> Result<Vec<String>> {
        memory::probe(self.0.keys().map(|name| name.len() as u128 + 56).sum())?;
        let mut list = memory::filled(self.len(), String::new())?;
        self.0.into_iter().for_each(|(name, number)| list[number] = name.into_owned());
        Ok(list)
    }

    /// With a delimiter, a name may hold spaces. It is refused if its words are names too, since
    /// the line then mixes two delimiters.
    pub fn check_spaces(&self, table: Table, context: &Context) -> Result<()> {
        if table.delimiter.is_none()
            || context.options.delimiter.is_some()
            || !self.0.keys().any(|name| name.contains(' '))
        {
            return Ok(());
        }
        table.each(|row| {
            let is_mixed = |field: &&&str| {
                field.contains(' ')
                    && field.split(' ').any(|word| is_number(word) || self.get(word).is_some())
                    && (row.fields.len() == 1
                        || field.split(' ').all(|word| self.get(word).is_some()))
            };
            match row.fields.iter().find(is_mixed).filter(|_| !row.text.contains(['"', '(', '{'])) {
                Some(field) => Err(fault(
                    row.line,
                    format!(
                        "is {} one name or several? Quote it, or pass --delimiter",
                        quoted(field)
                    ),
                )),
                None => Ok(()),
            }
        })
    }
}

/// One spelling for what is meant as one name: `""` is a quote, and `+1` and `1.0` are `1`.
fn canonical(field: &str) -> Cow<'_, str> {
    let is_respelled = field.starts_with('+') || field.ends_with(".0") || field.contains("e+");
    match is_respelled.then(|| parse(field)) {
        Some(Ok(Literal::Small(value))) => value.to_string().into(),
        Some(Ok(Literal::Real(_, Some(value)))) => value.to_string().into(),
        _ if field.contains('"') => field.replace("\"\"", "\"").into(),
        _ => field.into(),
    }
}

/// Skips the titles and the header of `table`, and returns the last line skipped.
///
/// That is all down to the last line that `is_header` knows, or the lines of words above rows of
/// numbers only. The first `names` fields of a row count.
pub fn skip_titles<'a>(
    table: &mut Table<'a>,
    names: usize,
    is_header: impl Fn(&Row) -> bool,
    context: &mut Context,
) -> Result<Option<Row<'a>>> {
    let mut head = table.head(MAX_TITLES + 1, usize::MAX)?;
    let is_numeric = |row: &Row| {
        row.fields
            .iter()
            .take(names)
            .all(|field| is_number(field) || field.is_empty() || field.starts_with('{'))
    };
    let occurs_below =
        |row: &Row| {
            table
                .below(row.line)
                .all(|below| {
                    Ok(!below.fields.iter().take(names).any(|field| {
                        row.fields.iter().take(8).any(|own| own == field && is_word(own))
                    }))
                })
                .map(|absent| !absent)
        };
    let mut count = 0;
    if context.options.header.is_none() {
        for (i, row) in head.iter().enumerate().take(head.len().saturating_sub(1)) {
            if (is_header(row) || (row.has_corner && !head[i + 1].has_corner && i < 2))
                && (i == 0 || !occurs_below(&head[0])?)
                && !occurs_below(row)?
            {
                count = i + 1;
            }
        }
        let words = head
            .iter()
            .take_while(|row| {
                row.fields.iter().any(|field| is_word(field)) && !is_numeric(row)
                    || (row.fields.len() == 1 && row.text.contains(' '))
            })
            .count();
        if (count + 1..head.len().min(4)).contains(&words)
            && is_number(head[words].fields[0])
            && !occurs_below(&head[0])?
            && table.below(head[words - 1].line).all(|row| Ok(is_numeric(row)))?
        {
            count = words;
        }
    }
    head.truncate(context.options.header.map_or(count, usize::from));
    head.iter().for_each(|row| context.note_skipped(row.line, row.text));
    if let Some(last) = head.last() {
        *table = table.below(last.line);
    } else if let ([first, _, _], None) = (&table.head(3, usize::MAX)?[..], context.options.header)
        && first.fields.iter().any(|field| is_word(field))
        && !occurs_below(first)?
    {
        context.note(
            first.line,
            format!(
                "{} is read as data, but its names do not come again; --header skips it",
                quoted(first.text)
            ),
        );
    }
    Ok(head.pop())
}
