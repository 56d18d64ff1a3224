//! Reads set functions with named sets: rows of a set and its value, or a dictionary.

use super::builder::FunctionBuilder;
use super::labels::{has_commas, is_bracketed};
use super::printed;
use super::record::SetFunction;
use super::rows::{are_calls, argument, find_separator, label_and_value, set_and_value, value_in};
use crate::error::{Error, Result};
use crate::format::context::{ReadContext, parse_error, quoted, refuse};
use crate::format::options::{Labels, Options};
use crate::format::text::{
    Document, KeyValue, Literal, MAX_TITLES, SEPARATORS, Titles, data_lines, is_number, is_word,
    items, names_sets, names_values, unwrapped, words,
};

/// Returns `None` if the file is a plain list of numbers.
pub fn read(input: &Document, context: &mut ReadContext) -> Result<Option<SetFunction>> {
    let options = context.options;
    let head = data_lines(input.text).take(MAX_TITLES + 1);
    let has_sets = head.clone().any(|(_, line)| set_and_value(line).is_some());
    let mut above_sets = head.clone().take(2).take_while(|(_, line)| set_and_value(line).is_none());
    let is_dictionary =
        above_sets.any(|(_, line)| opens_dictionary(line) && !(has_sets && is_one_set(line)));
    let is_named = match options.labels {
        Some(_) => head.clone().any(|(_, line)| {
            line.trim_matches(SEPARATORS).contains(SEPARATORS) && !line.starts_with('[')
        }),
        None => has_sets && options.index != Some(true),
    };
    // A list of pairs starts with a set, where a nested array starts with a number.
    let is_pairs = head.clone().take(1).any(|(_, line)| {
        let list =
            line.rsplit_once("= ").map_or(line, |(_, list)| list).trim_start_matches("dict_items(");
        list.strip_prefix("[(").is_some_and(is_bracketed)
            || ["[[[]", "[[[\"", "[[['"].iter().any(|start| list.starts_with(start))
    });
    if is_dictionary || is_pairs {
        dictionary(input, context).map(Some)
    } else if is_named || (has_sets && options.labels.is_some()) {
        table(input.text, context).map(Some)
    } else {
        Ok(None)
    }
}

/// Whether `line` is just a set in braces, rather than the start of a dictionary.
fn is_one_set(line: &str) -> bool {
    value_in(line).ends_with('}') && !line.contains([':', '>'])
}

fn opens_dictionary(line: &str) -> bool {
    let assigned = line.split_once(" = ").filter(|(name, _)| !is_bracketed(name));
    let rest = assigned.map_or(line, |(_, rest)| rest);
    rest.starts_with('{') || rest.starts_with("<|")
}

/// True if `line` is like `a+b,30` or `a b: 30`.
fn ends_in_number(line: &str) -> bool {
    let mut words = value_in(line).rsplit(|c| SEPARATORS.contains(&c) || "\":=>".contains(c));
    words.next().is_some_and(is_number)
}

/// True if `line` has several cells between tabs, commas or semicolons.
fn has_cells(line: &str) -> bool {
    value_in(line).contains(&SEPARATORS[1..])
}

/// True if `line` is like `coalition,value`.
fn is_usual_header(line: &str) -> bool {
    matches!(Vec::from_iter(words(line).take(3))[..], [sets, values] if names_sets(sets) && names_values(values))
}

/// The lines above the first set.
fn find_titles<'a>(text: &'a str, options: &Options) -> Titles<'a> {
    let is_title = |line: &str| {
        let is_bare_row = options.labels.is_some() && ends_in_number(line);
        !is_bracketed(line) && set_and_value(line).is_none() && !is_bare_row
    };
    // Without braces, a row with a bad value looks like a title. So nothing is skipped below a
    // header such as `coalition,value`.
    let top = || data_lines(text).map(|(_, line)| line).take(3);
    let mut above_rows = top().take_while(|line| is_title(line) || !has_cells(line));
    let header = above_rows.position(|line| is_title(line) && has_cells(line));
    let is_text = |line| is_word(line) && !is_bracketed(line);
    match header.filter(|&header| options.labels.is_some() && top().take(header).all(is_text)) {
        Some(header) => Titles::guessed(text, header + 1, options),
        None => Titles::find(text, MAX_TITLES, options, is_title),
    }
}

/// Reads rows of a set and its value.
fn table(text: &str, context: &mut ReadContext) -> Result<SetFunction> {
    let options = context.options;
    let titles = find_titles(text, options);
    for (line, title) in titles.lines() {
        if options.header.is_none() && ends_in_number(title) && title.contains(['\t', ',', ';']) {
            refuse!(line, "{} has no set in braces; --labels reads other notations", quoted(title));
        }
        if !is_usual_header(title) {
            context.note_skipped(line, title);
        }
    }
    let lines = || titles.below().filter(|(_, line)| !value_in(line).is_empty());
    let separator =
        find_separator(lines().filter(|(_, line)| set_and_value(line).is_none()), options)?;
    let split = |(line, text)| {
        let bare = || options.labels.map(|_| label_and_value(text, separator));
        let row = set_and_value(text).or_else(bare);
        row.map(|row| (line, row)).ok_or_else(|| {
            parse_error(line, format!("{} is not a set in braces and its value; --labels reads other notations, and --index skips them", quoted(text)))
        })
    };
    let are_calls = are_calls(lines().flat_map(split).map(|(_, (label, _))| label), options);
    let rows = || {
        lines().map(split).map(|row| {
            let (line, (label, value)) = row?;
            Ok::<_, Error>((line, (argument(label).filter(|_| are_calls).unwrap_or(label), value)))
        })
    };
    let has_commas = rows().flatten().any(|(_, (label, _))| has_commas(label));
    let mut builder = FunctionBuilder::new(options, has_commas);
    let zero_is_empty = options.labels == Some(Labels::Letters)
        && rows().flatten().all(|(_, (label, _))| {
            !label.is_empty() && !is_bracketed(label) && (label == "0" || !label.contains('0'))
        });
    for row in rows() {
        let (line, (label, value)) = row?;
        if zero_is_empty && label == "0" {
            context.note(line, "`0` is read as the empty set; write `{0}` for an element");
        }
        let label = if zero_is_empty && label == "0" { "" } else { label };
        let mask = builder.masks.of_text(&label.replace("\"\"", "\""), line)?;
        builder.add(mask, value, line, options)?;
    }
    builder.finish(context)
}

/// Reads a dictionary from sets to values, or a list of such pairs.
fn dictionary(input: &Document, context: &mut ReadContext) -> Result<SetFunction> {
    let options = context.options;
    let entries = items(unwrapped(input.literal(context)?, &[]));
    let has_commas = |key: &Literal| key.atom().is_some_and(|key| key.contains([',', ';', '+']));
    let has_commas = entries.iter().filter_map(Literal::entry).any(|entry| has_commas(&entry.key));
    let mut builder = FunctionBuilder::new(options, has_commas);
    // Mathematica prints a plain list in braces.
    if !entries.is_empty() && entries.iter().all(|entry| entry.atom().is_some()) {
        return printed::flatten(entries, options).map(SetFunction::unnamed);
    }
    for entry in entries {
        let (key, value) = match (entry.entry(), entry.list()) {
            (Some(KeyValue { key, value, .. }), _) | (_, Some([key, value])) => (key, value),
            _ => return Err(entry.is_not("a set with its value")),
        };
        let mask = match (key.list(), key.atom()) {
            (Some(elements), _) => builder.masks.of_list(elements, key.line)?,
            (_, Some(label)) => builder.masks.of_text(label, key.line)?,
            _ => return Err(key.is_not("a set")),
        };
        let number = value.atom().ok_or_else(|| value.is_not("a number"))?;
        builder.add(mask, number, value.line, options)?;
    }
    builder.finish(context)
}
