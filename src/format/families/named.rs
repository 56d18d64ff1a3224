//! Reads sets with names: `A = {1, 2}` or `A: 1 2`, or a table with a row for each membership.

use super::builder::FamilyBuilder;
use super::record::NamedFamily;
use crate::error::Result;
use crate::format::context::{Fit, ReadContext, file_error, quoted, refuse};
use crate::format::recognize::first_of;
use crate::format::text::{
    Cells, Document, Keyed, LABELS, Names, bare_name, check_spaces, names_elements,
};
use crate::runtime::memory;

pub fn read(input: &Document, context: &mut ReadContext) -> Result<NamedFamily> {
    first_of(&[table, keyed], input, context)
}

fn keyed(input: &Document, context: &mut ReadContext) -> Result<NamedFamily> {
    let keyed = Keyed::of(input.text, context)?;
    let table = keyed.table(context);
    let fit = keyed.fit(context)?;
    let mut builder = FamilyBuilder::default();
    let mut keys = Names::default();
    context.fit = fit.min(Fit::Likely);
    keyed.each(table, |key, row| {
        if keys.len() != keys.number(key, row.line)? {
            let advice = "--format named reads this as a second set";
            context.suspect_format(
                row.line,
                format!("the set {} is already listed; {advice}", quoted(key)),
            )?;
        }
        let fields = row.fields.iter().filter(|field| !field.is_empty());
        let set = fields.map(|field| bare_name(field, row, &mut builder.names, context));
        let set = set.collect::<Result<Vec<_>>>()?;
        builder.named_set(key, &set, row.line, context)
    })?;
    check_spaces(&builder.names, table, context)?;
    context.fit = fit;
    builder.finish(context)
}

/// Reads a table. Below the header `set,element` each row has one element, and below `set,elements`
/// a list of them.
fn table(input: &Document, context: &mut ReadContext) -> Result<NamedFamily> {
    let frame = input.frame(Cells::Elements, context)?;
    let header = frame.header().filter(|_| context.is_named || context.options.index.is_none());
    let header = header.ok_or_else(|| file_error("there is no header such as `set,element`"))?;
    let table = frame.body;
    // A table with several element columns is a set list, and is not read here.
    let mut elements =
        (0..header.fields.len()).filter(|&column| names_elements(header.fields[column]));
    let column = |known| header.fields.iter().position(|name| name.eq_ignore_ascii_case(known));
    let label = LABELS.into_iter().find_map(column);
    let (label, element) = match label.zip(elements.next()).filter(|_| elements.next().is_none()) {
        Some(columns) => {
            context.fit = Fit::Evident;
            columns
        }
        None if header.fields.len() == 2
            && !header.has_corner
            && table.all(|row| Ok(row.fields.len() == 2))? =>
        {
            context.fit = Fit::Possible;
            (0, 1)
        }
        None => refuse!(None, "the header does not name one column of sets and one of elements"),
    };
    let is_plural = header.fields[element].ends_with(['s', 'S']);
    // Where pandas aligns the columns, it leaves only spaces above the index.
    let is_indented = frame.first.as_ref().is_some_and(|row| row.indent < header.indent);
    let skipped = usize::from(header.has_corner || (is_indented && frame.index == Some(true)));
    let width = header.fields.len();
    let mut builder = FamilyBuilder::default();
    let mut labels = Names::default();
    let mut sets = Vec::new();
    table.each(|row| {
        let fields = row.fields.get(skipped..).unwrap_or_default();
        // A list in the last column may continue over further cells.
        let end = if is_plural && element + 1 == width { fields.len() } else { element + 1 };
        let fits = row.blanks == 0 && fields.len() <= width.max(end);
        let name = fields.get(label).filter(|name| fits && !name.is_empty());
        let name = name.ok_or_else(|| row.is_not("the name of a set and an element"))?;
        let set = labels.number_cell(name, row)?;
        if set == sets.len() {
            memory::push(&mut sets, (row.line, Vec::new()))?;
        }
        let cells = fields.get(element..end).unwrap_or_default().iter();
        let mut members =
            cells.flat_map(|cell| parts(cell, is_plural)).filter(|name| !name.is_empty());
        members.try_for_each(|name| {
            memory::push(&mut sets[set].1, builder.names.number_cell(name, row)?)
        })
    })?;
    if builder.names.len() == 0 {
        refuse!(header.line, "the column of elements is empty");
    }
    for (line, set) in sets {
        builder.set(&set, line)?;
    }
    builder.finish(context)
}

/// The names in a cell such as `1 2`, `a;b` or `['a', 'b']`.
fn parts(cell: &str, is_list: bool) -> impl Iterator<Item = &str> {
    let has_commas = cell.contains([',', ';']);
    let inner = if is_list { cell.trim_matches(['[', ']', '{', '}']) } else { cell };
    let has_spaces = !has_commas && !cell.contains('\'');
    let is_between = move |c| is_list && (matches!(c, ',' | ';') || (c == ' ' && has_spaces));
    let padding: &[char] = if is_list { &[' ', '\''] } else { &[] };
    inner.split(is_between).map(move |name| name.trim_matches(padding))
}
