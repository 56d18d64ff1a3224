//! Reads numbers in bit-mask order, from plain text or a table.

use super::json;
use crate::error::Result;
use crate::format::arrays::numbers::{IntegerList, Numbers};
use crate::format::context::{ReadContext, file_error, parse_error, quoted, refuse};
use crate::format::options::Options;
use crate::format::text::lines::{is_file_wrapper, lines};
use crate::format::text::number::{is_digits, is_number, is_word};
use crate::format::text::table::{Row, Table};
use crate::format::text::titles::MAX_TITLES;
use crate::runtime::memory;

pub fn read(text: &str, context: &mut ReadContext) -> Result<Numbers> {
    let options = context.options;
    let mut numbers = Numbers::of_integers(IntegerList::I64(Vec::new()));
    if options.header != Some(true) && options.index != Some(true) {
        if let Some(values) = short_integers(text)? {
            return Ok(Numbers::of_integers(IntegerList::I64(values)));
        } else if let Some(numbers) = one_column(text, options)? {
            return Ok(numbers);
        }
    }
    let mut table = Table::of_words(text, options);
    let is_array = |line: &str| line.starts_with('[');
    let head = if lines(text).next().is_some_and(|(_, line)| is_array(line)) {
        Vec::new()
    } else {
        table.head(MAX_TITLES + 1, 64)?
    };
    let mut header = None;
    // The last line is always data.
    for (i, row) in head.iter().enumerate().take(head.len().saturating_sub(1)) {
        let is_skipped = match options.header {
            Some(header) => header && i == 0,
            None => !is_array(row.text) && is_title(row, &head[i + 1], options),
        };
        if !is_skipped {
            break;
        }
        if options.header.is_none() && is_labeled_value(row) && is_labeled_value(&head[i + 1]) {
            refuse!(
                row.line,
                "the first column is not numbers; if it names sets, pass --labels, and to skip it --index"
            );
        }
        context.note_skipped(row.line, row.text);
        table = table.below(row.line);
        header = Some(row);
    }

    let mut data = lines(text)
        .filter(|&(line, text)| {
            header.is_none_or(|row| line > row.line)
                && !text.starts_with('#')
                && !is_file_wrapper(text)
        })
        .peekable();
    if data.peek().is_some_and(|(_, line)| is_array(line)) {
        json::read(data, options, &mut numbers)?;
        return Ok(numbers);
    }
    if let Some(row) =
        header.filter(|row| row.fields.len() > 1 && row.has_delimiter && options.index.is_none())
        && table.all(|row| Ok(row.fields.len() == 1 && row.text.ends_with([',', ';'])))?
        && row.fields.len()
            == table.head(1, 0)?.first().map_or(0, |row| row.text.split([',', ';']).count())
    {
        refuse!(row.line, "the column {} is empty", quoted(row.fields[1]));
    }
    let indexed = has_index(table, header, context)?;
    let decimal_comma = options.decimal_comma
        || (text.contains(',') && has_decimal_comma(table, indexed, context)?);
    let mut rows = 0;
    let mut wide_row = None;
    table.each(|row| {
        let fields = &row.fields[usize::from(indexed)..];
        rows += 1;
        wide_row = wide_row.or((fields.len() > 1).then_some(row.line));
        if fields.is_empty() || fields.contains(&"") {
            refuse!(row.line, "a field is empty");
        }
        for field in fields {
            if !decimal_comma {
                numbers.push(field, row.line, options)?;
            } else if field.contains('.') {
                refuse!(row.line, "{} has a point, but the decimal mark is a comma", quoted(field));
            } else {
                numbers.push(&field.replacen(',', ".", 1), row.line, options)?;
            }
        }
        Ok(())
    })?;
    if let Some(line) =
        wide_row.filter(|_| rows > 1 && options.delimiter.is_none() && options.index.is_none())
    {
        if table.delimiter.is_some()
            && header.is_some_and(|row| row.fields.len() > 1 && row.text.contains([',', ';']))
        {
            refuse!(
                line,
                "the table has several columns; keep one, or pass --labels if the first names sets, or --index to skip it"
            );
        } else if table.delimiter.is_some() {
            context.note(line, "the table has several rows and columns; it is read row by row");
        }
    }
    if numbers.is_empty() { Err(file_error("the file holds no numbers")) } else { Ok(numbers) }
}

/// A fast path, five times as fast, for a file of nothing but white space and integers of up to 15
/// digits.
///
/// Returns `None` for any other file, and if a line has exactly two numbers, since the first may be
/// an index.
fn short_integers(text: &str) -> Result<Option<Vec<i64>>> {
    let mut values = Vec::new();
    let mut rest = text.as_bytes();
    let mut on_line = 0;
    while let Some((&first, after)) = rest.split_first() {
        let digits = if first == b'-' { after } else { rest };
        let mut value = 0;
        let mut len = 0;
        while let Some(digit) = digits.get(len).filter(|byte| byte.is_ascii_digit() && len < 15) {
            value = 10 * value + i64::from(digit - b'0');
            len += 1;
        }
        let end = digits.get(len).copied().unwrap_or(b'\n');
        on_line += usize::from(len > 0);
        let ends_line = matches!(end, b'\n' | b'\r') || len + 1 == digits.len();
        if !end.is_ascii_whitespace() || (first == b'-' && len == 0) || (ends_line && on_line == 2)
        {
            return Ok(None);
        } else if len > 0 {
            memory::push(&mut values, if first == b'-' { -value } else { value })?;
        }
        rest = digits.get(len + 1..).unwrap_or_default();
        on_line = if ends_line { 0 } else { on_line };
    }
    Ok(Some(values).filter(|values| !values.is_empty()))
}

/// A fast path, three times as fast, for a file with one float on each line and nothing else.
/// Returns `None` for any other file.
fn one_column(text: &str, options: &Options) -> Result<Option<Numbers>> {
    if options.delimiter.is_some() || options.decimal_comma {
        return Ok(None);
    }
    let mut numbers = Numbers::of_integers(IntegerList::I64(Vec::new()));
    let mut rest = text;
    let mut line = 0;
    while !rest.is_empty() {
        let Ok((value, len)) = fast_float2::parse_partial::<f64, _>(rest) else { return Ok(None) };
        let (field, end) = rest.split_at(len);
        let Some(next) =
            end.strip_prefix('\n').or(end.strip_prefix("\r\n")).or(end.is_empty().then_some(end))
        else {
            return Ok(None);
        };
        rest = next;
        line += 1;
        numbers.push_parsed(field, value, line, options)?;
    }
    Ok(Some(numbers).filter(|numbers| !numbers.is_empty()))
}

/// Whether `row` is a line of words above the data, or the `,0` that pandas writes as a header.
fn is_title(row: &Row, next: &Row, options: &Options) -> bool {
    if options.index == Some(true)
        && !row.has_corner
        && matches!(row.fields[..], [_, value] if is_number(value))
    {
        return false;
    }
    let is_missing = |field: &str| {
        field.starts_with('#') || ["na", "n/a", "null", "none"].contains(&&*field.to_lowercase())
    };
    let is_word = |field: &str| is_word(field) && !is_missing(field);
    let words = row.fields.iter().filter(|field| is_word(field)).count();
    is_word(row.fields[0])
        || 2 * words > row.fields.len()
        || (row.has_corner && !next.has_corner && next.fields.len() == row.fields.len() + 1)
}

fn is_labeled_value(row: &Row) -> bool {
    matches!(row.fields[..], [label, .., value] if is_word(label) && is_number(value))
}

/// Whether the rows are numbered in a first column.
fn has_index(table: Table, header: Option<&Row>, context: &mut ReadContext) -> Result<bool> {
    if let Some(index) = context.options.index {
        return Ok(index);
    }
    let mut first = None;
    let mut rows = 0;
    let mut line = 0;
    let counts_up = table.all(|row| {
        let label = row.fields[0].parse::<usize>().ok();
        first = first.or(label);
        if rows == 0 {
            line = row.line;
        }
        rows += 1;
        Ok(row.fields.len() == 2
            && first.is_some_and(|first| first <= 1 && label == Some(first + rows - 1)))
    })?;
    let names_columns = |row: &Row| {
        row.has_corner
            || row.fields.len() == 2
            || (table.delimiter.is_none() && row.fields.len() == 1)
    };
    match header {
        _ if !counts_up || rows == 0 => Ok(false),
        Some(row) if names_columns(row) => {
            context.note(
                line,
                "skipped the first column, which numbers the rows; --no-index reads it as data",
            );
            Ok(true)
        }
        // Two rows count up by chance too often.
        _ if rows < 4 => Ok(false),
        _ => Err(parse_error(
            line,
            "the first column counts the rows; pass --index to skip it, --no-index to read it, or --decimal-comma",
        )),
    }
}

/// Whether commas are decimal marks. Fails if they could also separate numbers or group thousands.
fn has_decimal_comma(table: Table, indexed: bool, context: &mut ReadContext) -> Result<bool> {
    let is_decimal = |field: &str| {
        field.split_once(',').is_some_and(|(whole, rest)| {
            !whole.is_empty() && rest.starts_with(|c: char| c.is_ascii_digit())
        }) && is_number(&field.replacen(',', ".", 1))
    };
    let mut example = None;
    // If some field has a comma and `test` holds for all that do, returns the line and text of the
    // first, and the total number of fields.
    let mut all_commas =
        |table: Table, test: &dyn Fn(&str) -> bool| -> Result<Option<(usize, String, usize)>> {
            let mut fields = 0;
            example = None;
            let holds = table.all(|row| {
                fields += row.fields.len();
                let with_comma = row.fields.iter().filter(|field| field.contains(','));
                example =
                    example.take().or_else(|| Some((row.line, quoted(with_comma.clone().next()?))));
                Ok(!row.fields.iter().any(|field| field.contains('.'))
                    && with_comma.into_iter().all(|field| test(field)))
            })?;
            Ok(example.take().filter(|_| holds).map(|(line, field)| (line, field, fields)))
        };
    let options = context.options;
    if table.delimiter == Some(b',') {
        if options.delimiter.is_some() || options.index.is_some() || indexed {
            return all_commas(table, &is_decimal).map(|quoted| quoted.is_some());
        }
        match all_commas(table.without_delimiter(), &is_decimal)? {
            Some((line, field, 1)) => context.note(
                line,
                format!("{field} is read as two numbers; --decimal-comma makes it one"),
            ),
            Some((line, field, _)) => {
                let cause = format!(
                    "is {field} one number or two? Pass --decimal-comma, or --delimiter comma"
                );
                return Err(parse_error(line, cause));
            }
            None => {}
        }
    }
    let Some((line, field, _)) = all_commas(table, &is_decimal)? else { return Ok(false) };
    let groups_thousands = |field: &str| {
        field.split_once(',').is_some_and(|(whole, rest)| {
            rest.len() == 3 && is_digits(rest) && !whole.trim_start_matches('-').starts_with('0')
        })
    };
    if all_commas(table, &groups_thousands)?.is_some() {
        refuse!(
            line,
            "the comma in {field} may be a decimal mark or may group thousands; pass --decimal-comma, or take it out"
        );
    }
    context.note(line, format!("the comma in {field} is read as a decimal mark"));
    Ok(true)
}
