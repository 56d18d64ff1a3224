//! Splits a row of a set function into its set and its value.

use super::labels::is_bracketed;
use crate::error::Result;
use crate::format::context::refuse;
use crate::format::options::{Labels, Options};
use crate::format::text::{SEPARATORS, between, is_digits, is_number, is_word, unquoted};

/// Splits a line that begins with a bracketed set into the set and its value. Strips the `v(…)` of
/// a cooperative game, and the row number that pandas writes.
pub fn set_and_value(line: &str) -> Option<(&str, &str)> {
    let numbered = line.split_once(SEPARATORS).filter(|(number, _)| is_digits(number));
    let line = numbered.map_or(line, |(_, rest)| rest.trim_ascii_start()).trim_start_matches('"');
    let is_call = |(name, _): &(&str, &str)| name.len() == 1 && is_word(name);
    let inner = line.split_once('(').filter(is_call).map(|(_, inner)| inner);
    let line = inner.filter(|inner| inner.starts_with(['{', '∅'])).unwrap_or(line);
    let end = match line.strip_prefix('∅') {
        Some(rest) => line.len() - rest.len(),
        None if is_bracketed(line) => {
            let mut closers =
                unquoted(line.as_bytes()).filter(|(_, byte, _)| b")]}".contains(byte));
            let closer = closers.find(|&(.., depth)| depth == 0).map(|(at, ..)| at);
            1 + closer.or_else(|| line.find('}').filter(|_| line.matches('{').count() == 1))?
        }
        None => return None,
    };
    let rest = line[end..].trim_start_matches(['"', ')']).trim_start_matches(SEPARATORS);
    let rest = ["->", ":", "="].iter().find_map(|mark| rest.strip_prefix(mark)).unwrap_or(rest);
    let value = value_in(rest);
    // A row of a nested array is followed only by brackets.
    (!value.is_empty() && !value.starts_with(['[', ']'])).then_some((&line[..end], value))
}

/// `rest` without its comment, quotes and surrounding separators.
pub fn value_in(rest: &str) -> &str {
    let uncommented = rest.split(" #").next().unwrap_or_default();
    uncommented.trim_matches(|c| SEPARATORS.contains(&c) || c == '"')
}

/// The character that separates a bare label from its value on every line. `None` means white
/// space.
pub fn find_separator<'a>(
    lines: impl Iterator<Item = (usize, &'a str)> + Clone,
    options: &Options,
) -> Result<Option<char>> {
    // The empty set may have no label at all.
    let rows = || lines.clone().filter(|(_, line)| !is_number(line.trim_matches(SEPARATORS)));
    let is_everywhere = |separator: &char| rows().all(|(_, line)| line.contains(*separator));
    if let Some(delimiter) = options.delimiter {
        return Ok(delimiter.byte().map(char::from));
    }
    let candidates = if options.decimal_comma { "\t;" } else { "\t,;" };
    let found = candidates.chars().find(is_everywhere);
    let has_decimal_comma = |line: &str| {
        line.rsplit_once([' ', ';']).is_some_and(|(_, last)| {
            last.contains(',') && is_number(&last.replace('.', "").replacen(',', ".", 1))
        })
    };
    let is_doubtful = found == Some(',') && rows().all(|(_, line)| has_decimal_comma(line));
    if let Some((line, _)) = rows().next().filter(|_| is_doubtful) {
        refuse!(line, "is the comma a decimal mark? Pass --decimal-comma, or --delimiter comma");
    }
    Ok(found)
}

/// Splits a line into a label without brackets and its value.
pub fn label_and_value(line: &str, separator: Option<char>) -> (&str, &str) {
    let line = line.split(" #").next().unwrap_or_default().trim_end_matches(SEPARATORS);
    let (label, value) = line
        .rsplit_once(|c| separator.map_or(c == ' ' || c == '\t', |separator| c == separator))
        .unwrap_or(("", line));
    let label = label.trim_ascii().trim_end_matches([':', '=', ' ']);
    if let Some(inner) = between(label, '"', '"') {
        return (inner, value_in(value));
    }
    // An unquoted label cannot contain the delimiter. If it seems to, the row has several values:
    // return them all, so that the caller refuses the row.
    let at_first = separator.filter(|&c| c != ';').and_then(|c| line.split_once(c));
    let (label, value) = at_first.unwrap_or((label, value));
    (label.trim_ascii(), value_in(value))
}

/// The `A,B` of `v(A,B)`.
pub fn argument(label: &str) -> Option<&str> {
    let (function, rest) = label.split_once('(')?;
    let is_name = !function.is_empty() && function.chars().all(char::is_alphabetic);
    rest.strip_suffix(')').filter(|inner| is_name && !inner.contains(['(', ')', '{', '[']))
}

/// Whether all `labels` are like `v(A,B)`. Among names, `f(x)` alone may be a name itself.
pub fn are_calls<'a>(mut labels: impl Iterator<Item = &'a str>, options: &Options) -> bool {
    let mut lists_several = options.labels != Some(Labels::Names);
    let is_call = |label| {
        let names = argument(label);
        lists_several |= names.is_some_and(|names| names.contains([',', ' ', '+', ';']));
        names.is_some() || label == "∅"
    };
    labels.all(is_call) && lists_several
}
