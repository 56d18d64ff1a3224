//! Reads a set list: one set per line, with arbitrary names. This is the fallback format.

use super::builder::FamilyBuilder;
use super::orlib;
use super::record::NamedFamily;
use crate::error::Result;
use crate::format::context::{Fit, ReadContext, Structure, refuse};
use crate::format::text::{
    Cells, Document, Row, Table, bare_name, between, check_spaces, lines, names_elements,
    names_labels,
};
use crate::runtime::memory;

pub fn read(input: &Document, context: &mut ReadContext) -> Result<NamedFamily> {
    context.fit = Fit::Likely;
    // Braces around a whole line are removed. A line `{}` stays, and is read as the empty set.
    if lines(input.text).any(|(_, line)| line.starts_with('{') && line != "{}") {
        let named = read_rows(&Document::new(&without_braces(input.text)?), context);
        context.structure = Structure::Marked;
        return named;
    }
    read_rows(input, context)
}

fn read_rows(input: &Document, context: &mut ReadContext) -> Result<NamedFamily> {
    let frame = input.frame(Cells::Elements, context)?;
    let table = frame.body;
    let has_labels = |row: &Row| {
        row.fields.len() > 2
            && names_labels(row.fields[0])
            && row.fields[1..].iter().all(|name| names_elements(name))
    };
    let indexed = frame.index.unwrap_or(frame.header().is_some_and(has_labels));
    if !context.is_named {
        check_for_sizes(table)?;
    }
    let mut builder = FamilyBuilder::default();
    table.each(|row| {
        let fields = row.fields[usize::from(indexed && row.blanks == 0)..].iter().filter(|field| {
            !field.is_empty() && (!matches!(**field, "{}" | "∅") || row.is_quoted(field))
        });
        let set = fields.map(|field| bare_name(field, row, &mut builder.names, context));
        let set = set.collect::<Result<Vec<_>>>()?;
        builder.set(&set, row.line)
    })?;
    check_spaces(&builder.names, table, context)?;
    if !indexed {
        context.structure = frame.as_plain_list(input.text);
    }
    builder.finish(context)
}

/// `text` without the braces around each line, and without the comments after them.
fn without_braces(text: &str) -> Result<String> {
    memory::probe(2 * text.len() as u128)?;
    let unbrace = |line: &str| {
        let (content, end) = line.split_at(line.find(['#', '\n', '\r']).unwrap_or(line.len()));
        let line_end = end.trim_start_matches(|c| c != '\n' && c != '\r');
        match between(content.trim_ascii().trim_end_matches(','), '{', '}') {
            Some(inner) if inner.trim_ascii().is_empty() => ["{}", line_end].concat(),
            Some(inner) => [inner, line_end].concat(),
            None => line.into(),
        }
    };
    Ok(text.split_inclusive(['\n', '\r']).map(unbrace).collect())
}

/// Fails if the first line could be two sizes, as in several other formats, and the rest of the
/// file fits them. Only the user can tell which is meant.
fn check_for_sizes(table: Table) -> Result<()> {
    let Some(first) = table.first(3)? else { return Ok(()) };
    let Some(&[a, b]) = first.sizes().as_deref() else { return Ok(()) };
    let body = table.below(first.line);
    let Some(numbers) = orlib::numbers(body)?.filter(|numbers| !numbers.is_empty()) else {
        return Ok(());
    };
    let rows = body.count()?;
    let largest = numbers.iter().copied().max().unwrap_or(0);
    let is_listing = (rows == b && largest <= a) || (rows == a && largest <= b);
    if is_listing
        || orlib::starts_as_partitioning(&numbers, [a, b])
        || orlib::is_covering(&numbers, [a, b])
    {
        let advice = "pass --format sets or --format orlib";
        refuse!(
            first.line,
            "these two integers could be a set or the sizes of the problem; {advice}"
        );
    }
    Ok(())
}
