//! Reads Knuth's DLX format: a line of items, and then one option (a set) per line.

use super::builder::FamilyBuilder;
use super::record::NamedFamily;
use crate::error::{Error, Result};
use crate::format::context::{
    Fit, ReadContext, at_line, file_error, line_of, parse_error, quoted, refuse,
};
use crate::format::text::{Document, Row, SEPARATORS, Table, data_lines, lines};

/// Tries two readings. In Knuth's, only white space separates names, so `0,1`, `#2` and `+1` are
/// names. The other allows commas, quotes and comments. Every name must be a declared item, so a
/// wrong reading almost always fails.
pub fn read(&Document { text, .. }: &Document, context: &mut ReadContext) -> Result<NamedFamily> {
    let is_bar =
        |line: &str| line.starts_with('|') || line.split(SEPARATORS).any(|word| word == "|");
    let has_bar = data_lines(text).take(2).any(|(_, line)| is_bar(line));
    let table = Table::of_names(text, context.options).with_comment_prefix(b'|');
    let attempt = |table| {
        let mut own = context.clone();
        read_table(table, &mut own).map(|family| (family, own.notices))
    };
    let comments = lines(text).take_while(|(_, line)| {
        line.starts_with('|') || line.split(' ').next().is_some_and(is_comment_sign)
    });
    let verbatim = table.verbatim().below(comments.last().map_or(0, |(line, _)| line));
    let result = match (attempt(table), context.options.delimiter) {
        (usual, Some(_)) if table.delimiter.is_some() => usual,
        (usual, _) => match (usual, attempt(verbatim)) {
            (Ok(usual), Ok(knuth))
                if usual.0.family != knuth.0.family && is_plausible(&knuth.0, text) =>
            {
                Ok(knuth)
            }
            (Ok(either), _) | (_, Ok(either)) => Ok(either),
            (Err(one), Err(other)) => {
                let later = if line_of(&other) > line_of(&one) { other } else { one };
                attempt(table.verbatim()).map_err(|_| later)
            }
        },
    };
    context.fit = if has_bar { Fit::Evident } else { Fit::No };
    let (named, notices) = result?;
    context.notices = notices;
    // Without a `|`, the line of items could also be a set that holds every element.
    if named.family.sets().len() > 1 && named.family.element_count() > 2 {
        context.fit = context.fit.max(Fit::Possible);
    }
    Ok(named)
}

fn is_comment_sign(word: &str) -> bool {
    matches!(word, "#" | "//" | "%")
}

/// Whether the verbatim reading shows no sign of names that were split in the wrong places.
fn is_plausible(named: &NamedFamily, text: &str) -> bool {
    let is_used = |item| named.family.sets().flatten().any(|member| member == item);
    let first_hash =
        named.names.iter().position(|name| name.starts_with('#') || is_comment_sign(name));
    named.names.len() > 1
        && !text.contains(['\t', '"'])
        && !named.names.iter().any(|name| name.ends_with([',', ';']) || is_comment_sign(name))
        && first_hash.is_none_or(is_used)
}

/// Reads the line of items and the options below it.
fn read_table(table: Table, context: &mut ReadContext) -> Result<NamedFamily> {
    let mut head = table.head(3, usize::MAX)?;
    // The line of items contains every name of the line after it. A title does not.
    let is_in = |row: &Row, field| row.fields.contains(field);
    let has_title = matches!(&head[..], [first, items, set]
        if !first.fields.contains(&"|")
            && !items.fields.iter().take(8).any(|field| is_in(first, field))
            && set.fields.iter().take(8).all(|field| is_in(items, field)));
    if context.options.header.unwrap_or(has_title) && !head.is_empty() {
        let title = head.remove(0);
        context.note_skipped(title.line, title.text);
    }
    let items = head.first().ok_or_else(|| file_error("there is no line of items"))?;
    let mut builder = FamilyBuilder::default();
    let mut secondary = false;
    for &item in items.fields.iter().filter(|item| !item.is_empty()) {
        if item == "|" && !std::mem::replace(&mut secondary, true) {
            continue;
        } else if item.contains([':', '|'])
            || builder.names.len() != builder.names.number_cell(item, items)?
        {
            refuse!(items.line, "the item {} comes twice, or holds a `:` or a `|`", quoted(item));
        }
        let element = builder.names.len() - 1;
        builder.family.grow_to(element + 1).map_err(at_line(items.line))?;
        if secondary {
            builder.family.make_secondary(element)?;
        }
    }
    let mut without_primary = None;
    table.below(items.line).each(|row| {
        let names = &builder.names;
        let is_comment = |field: &&str| is_comment_sign(field) && names.get(field).is_none();
        let fields =
            &row.fields[..row.fields.iter().position(is_comment).unwrap_or(row.fields.len())];
        if fields.is_empty() {
            return Ok(());
        }
        let is_name = |field: &&&str| !matches!(**field, "" | "{}") || names.get(field).is_some();
        let item = |field: &&str| names.get(field).ok_or_else(|| not_an_item(field, row.line));
        let option = fields.iter().filter(is_name).map(item).collect::<Result<Vec<_>>>()?;
        if !option.is_empty() && option.iter().all(|&item| builder.family.is_secondary(item)) {
            without_primary.get_or_insert(row.line);
        }
        builder.set(&option, row.line)
    })?;
    if let Some(line) = without_primary {
        context.note(line, "this option has no primary item; it may be chosen or not, while Knuth's programs leave it out");
    }
    builder.finish(context)
}

fn not_an_item(field: &str, line: usize) -> Error {
    let cause = if field.contains(':') {
        "has a color, and colors are not supported"
    } else {
        "is not in the line of items"
    };
    parse_error(line, format!("the item {} {cause}", quoted(field)))
}
