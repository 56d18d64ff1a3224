//! Reads numbers in bit-mask order, from plain text or a table.

use super::printed;
use crate::error::Result;
use crate::format::arrays::numbers::Numbers;
use crate::format::context::{ReadContext, file_error, quoted, refuse};
use crate::format::options::Options;
use crate::format::text::{
    Cells, Document, Frame, MAX_TITLES, Row, Table, data_lines, is_digits, is_number, is_word,
    items, literal, offset_in, words,
};

/// The advice for a first column that may not hold values.
pub const ADVICE: &str = "--labels reads it as sets, --index skips it, and --no-index keeps it";

pub fn read(input: &Document, context: &mut ReadContext) -> Result<Numbers> {
    let text = input.text;
    let options = context.options;
    let top = data_lines(text).take(MAX_TITLES + 1);
    if let Some((line, start)) = top.clone().find(|(_, line)| line.starts_with('[')) {
        let titles = top.take_while(|&(above, _)| above < line);
        if titles.clone().all(|(_, title)| options.header.unwrap_or(is_word(title))) {
            context.note_titles(titles);
            return match &literal::parse_numbers(&text[offset_in(text, start)..], line)?[..] {
                [_, extra, ..] => {
                    refuse!(extra.line, "the file goes on after the end of the array")
                }
                array => printed::flatten(items(array), options),
            };
        }
    }
    let frame = input.frame(Cells::List, context)?;
    let table = frame.body;
    let header = frame.header();
    let is_labeled = |row: &&Row| matches!(row.fields[..], [label, .., value] if is_word(label) && is_number(value));
    if let Some(row) = frame.first.as_ref().filter(is_labeled).filter(|_| frame.index.is_none()) {
        refuse!(row.line, "the first column is not numbers; {ADVICE}");
    }
    if let Some(row) = header.filter(|row| row.fields.len() > 1 && options.index.is_none())
        && table.all(|row| Ok(row.fields.len() == 1 && row.text.ends_with([',', ';'])))?
        && row.fields.len()
            == table.head(1, 0)?.first().map_or(0, |row| row.text.split([',', ';']).count())
    {
        refuse!(row.line, "the column {} is empty", quoted(row.fields[1]));
    }
    let indexed = has_index(frame, context)?;
    let decimal_comma = options.decimal_comma
        || (text.contains(',') && has_decimal_comma(table, indexed, context)?);
    let spelling = Options { decimal_comma, ..options.clone() };
    let mut numbers = Numbers::empty();
    let mut rows = 0;
    let mut wide_row = None;
    let margin = frame.first.as_ref().map_or(0, |row| row.blanks);
    table.each(|row| {
        let fields = &row.fields[usize::from(indexed)..];
        rows += 1;
        wide_row = wide_row.or((fields.len() > 1).then_some(row.line));
        if fields.is_empty() || fields.contains(&"") || row.blanks != margin {
            refuse!(row.line, "a field is empty");
        }
        for field in fields {
            if decimal_comma && field.contains('.') {
                refuse!(row.line, "{} has a point, but the decimal mark is a comma", quoted(field));
            }
            numbers.push(field, row.line, &spelling)?;
        }
        Ok(())
    })?;
    let has_no_flags = options.delimiter.is_none() && options.index.is_none();
    if let Some(line) = wide_row.filter(|_| rows > 1 && has_no_flags && table.delimiter.is_some()) {
        if header.is_some_and(|row| row.fields.len() > 1 && row.text.contains([',', ';'])) {
            let advice = "--value picks the one with the values, and --labels reads the sets";
            refuse!(line, "the table has several columns; {advice}; --no-index reads them all");
        }
        context.note(line, "the table has several rows and columns; it is read row by row");
    }
    if numbers.is_empty() { Err(file_error("the file holds no numbers")) } else { Ok(numbers) }
}

/// Takes the number of elements out of `values`, if it has a line of its own above 2^n values, as
/// in programming contests:
///
/// ```text
/// 2
/// 0 3 4 5
/// ```
pub fn skip_size(input: &Document, values: &mut Numbers, context: &mut ReadContext) {
    let len = values.len().saturating_sub(1);
    if len < 2 || !len.is_power_of_two() || context.options.header.is_some() {
        return;
    }
    let mut lines = data_lines(input.text);
    if let Some(((line, size), (_, next))) = lines.next().zip(lines.next())
        && size.parse() == Ok(len.ilog2())
        && words(next).nth(1).is_some()
    {
        values.remove_first();
        context.note(
            line,
            format!("skipped `{size}` as the number of elements; --header confirms that"),
        );
    }
}

/// Whether the rows are numbered in a first column.
fn has_index(frame: &Frame, context: &mut ReadContext) -> Result<bool> {
    let table = frame.body;
    if let Some(index) = context.options.index {
        return Ok(index);
    } else if frame.first.is_none() || !table.all(|row| Ok(row.fields.len() == 2))? {
        return Ok(false);
    } else if !table.numbers_rows() {
        if frame.index.is_some() {
            refuse!(frame.line(), "the index of the rows does not count up; {ADVICE}");
        }
        return Ok(false);
    }
    let names_columns = |row: &Row| {
        row.has_corner
            || row.fields.len() == 2
            || (table.delimiter.is_none() && row.fields.len() == 1)
    };
    if frame.header().is_some_and(names_columns) && (frame.index.is_some() || table.count()? > 1) {
        let remark =
            "skipped the first column, which numbers the rows; --no-index reads it as data";
        context.note(frame.line(), remark);
        return Ok(true);
    } else if table.count()? >= 4 {
        // Two rows count up by chance too often.
        refuse!(
            frame.line(),
            "the first column counts the rows; {ADVICE}; or pass --decimal-comma"
        );
    }
    Ok(false)
}

/// Whether commas are decimal marks. Fails if they could also separate numbers or group thousands.
fn has_decimal_comma(table: Table, indexed: bool, context: &mut ReadContext) -> Result<bool> {
    let is_decimal = |field: &str| {
        field.split_once(',').is_some_and(|(whole, rest)| {
            !whole.is_empty() && rest.starts_with(|c: char| c.is_ascii_digit())
        }) && is_number(&field.replacen(',', ".", 1))
    };
    let options = context.options;
    if table.delimiter == Some(b',') {
        if options.delimiter.is_some() || options.index.is_some() || indexed {
            return all_commas(table, is_decimal).map(|quoted| quoted.is_some());
        }
        if let Some((line, field, count)) = all_commas(table.without_delimiter(), is_decimal)? {
            if count > 1 {
                let advice = "Pass --decimal-comma, or --delimiter comma";
                refuse!(line, "is {field} one number or two? {advice}");
            }
            context
                .note(line, format!("{field} is read as two numbers; --decimal-comma joins them"));
        }
    }
    let Some((line, field, _)) = all_commas(table, is_decimal)? else { return Ok(false) };
    let groups_thousands = |field: &str| {
        field.split_once(',').is_some_and(|(whole, rest)| {
            rest.len() == 3 && is_digits(rest) && !whole.trim_start_matches('-').starts_with('0')
        })
    };
    if all_commas(table, groups_thousands)?.is_some() {
        let advice = "pass --decimal-comma, or take it out";
        refuse!(line, "the comma in {field} may be a decimal mark or group thousands; {advice}");
    }
    context.note(line, format!("the comma in {field} is read as a decimal mark"));
    Ok(true)
}

/// If some field has a comma, `test` holds for all that do, and none has a point, returns the line
/// and the text of the first, and the total number of fields.
fn all_commas(table: Table, test: fn(&str) -> bool) -> Result<Option<(usize, String, usize)>> {
    let mut fields = 0;
    let mut example = None;
    let holds = table.all(|row| {
        fields += row.fields.len();
        let mut with_comma = row.fields.iter().copied().filter(|field| field.contains(','));
        example = example.or_else(|| Some((row.line, with_comma.clone().next()?)));
        Ok(!row.fields.iter().any(|field| field.contains('.')) && with_comma.all(test))
    })?;
    Ok(example.filter(|_| holds).map(|(line, field)| (line, quoted(field), fields)))
}
