//! Reads a set list: one set per line, with arbitrary names. This is the fallback format.

use super::builder::FamilyBuilder;
use super::record::NamedFamily;
use crate::error::Result;
use crate::format::context::{Fit, ReadContext, refuse};
use crate::format::text::{
    Cells, Document, Row, Table, bare_name, between, check_spaces, is_digits, is_joined, is_number,
    lines, names_elements, names_labels,
};
use crate::runtime::memory;

pub fn read(input: &Document, context: &mut ReadContext) -> Result<NamedFamily> {
    context.fit = Fit::Likely;
    // Braces around a whole line are removed. A line `{}` stays, and is read as the empty set.
    if lines(input.text).any(|(_, line)| line.starts_with('{') && line != "{}") {
        return read_rows(&Document::new(&without_braces(input.text)?), context);
    }
    read_rows(input, context)
}

fn read_rows(input: &Document, context: &mut ReadContext) -> Result<NamedFamily> {
    let options = context.options;
    let frame = input.frame(Cells::Elements, context)?;
    let table = frame.body;
    let has_labels = |row: &Row| {
        row.fields.len() > 2
            && names_labels(row.fields[0])
            && row.fields[1..].iter().all(|name| names_elements(name))
    };
    let indexed = frame.index.unwrap_or(frame.header().is_some_and(has_labels));
    if !context.is_named {
        check_for_counts(table)?;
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
    if options.index.is_none() && !indexed && !options.names_format() {
        check_for_labels(table, &builder, context)?;
        let sizes =
            [builder.family.sets().len(), builder.names.len()].map(|size| size.saturating_sub(1));
        if let Some(row) = &frame.first
            && let [n] = row.fields[..]
            && n.parse().is_ok_and(|n| n > 1 && sizes.contains(&n))
        {
            row.note("is read as a set, but it could be a size; --header skips it", context);
        }
    }
    builder.finish(context)
}

/// Adds a notice if the first name of each row occurs in no other set. It may then be a label, or a
/// whole set with an unknown separator.
fn check_for_labels(
    table: Table,
    builder: &FamilyBuilder,
    context: &mut ReadContext,
) -> Result<()> {
    let family = &builder.family;
    let mut uses = memory::filled(builder.names.len(), 0u8)?;
    for element in family.sets().flatten() {
        uses[element] = uses[element].saturating_add(1);
    }
    let is_own =
        |row: &Row| Ok(builder.names.get(row.fields[0]).is_some_and(|element| uses[element] == 1));
    let Some(first) = table.first(1)?.filter(|_| family.sets().len() > 1) else {
        return Ok(());
    };
    if !table.all(is_own)? {
        return Ok(());
    } else if family.sets().all(|set| set.len() > 1) {
        let remark = "no set shares its first element; if those are labels, --index skips them";
        context.note(first.line, remark);
    } else if family.sets().all(|set| set.len() == 1) && builder.names.iter().all(is_joined) {
        first.note("is read as one element; separate elements by spaces or commas", context);
    }
    Ok(())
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
fn check_for_counts(table: Table) -> Result<()> {
    let are_sizes = |row: &Row| matches!(row.fields[..], [a, b] if is_digits(a) && is_digits(b));
    let Some(Row { line, fields, .. }) = table.first(3)?.filter(are_sizes) else { return Ok(()) };
    let [a, b] = [0, 1].map(|i| fields[i].parse().unwrap_or(usize::MAX));
    let mut rows = 0;
    let mut largest = 0;
    let mut numbers = Vec::new();
    let is_numeric = table.below(line).all(|row| {
        rows += 1;
        row.fields.iter().try_fold(true, |all, field| {
            let value = field.parse().unwrap_or(0);
            largest = largest.max(value);
            memory::push(&mut numbers, value)?;
            Ok(all && is_number(field))
        })
    })?;
    // Counts the lists at the start of `rest`. Each has `skip` other numbers, then its length, and
    // then elements from 1 to `limit`.
    let lists = |mut rest: &[usize], skip: usize, limit: usize| {
        let mut count = 0;
        while let Some([len, after @ ..]) = rest.get(skip..)
            && let Some((list, after)) = after.split_at_checked(*len)
        {
            if list.is_empty() || !list.iter().all(|element| (1..=limit).contains(element)) {
                return 0;
            }
            rest = after;
            count += 1;
        }
        count
    };
    let is_partitioning = (1..=b).contains(&lists(&numbers, 1, a));
    let is_covering = numbers.get(b..).is_some_and(|rest| lists(rest, 0, b) == a && a > 0);
    let is_listing = (rows == b && largest <= a) || (rows == a && largest <= b);
    if is_numeric && rows > 0 && (is_partitioning || is_covering || is_listing) {
        let advice = "pass --format sets or --format orlib";
        refuse!(line, "these two integers could be a set or the sizes of the problem; {advice}");
    }
    Ok(())
}
