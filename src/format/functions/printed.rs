//! Reads a list of numbers as NumPy, R and SciPy print it.

use crate::error::Result;
use crate::format::arrays::market;
use crate::format::arrays::numbers::{Numbers, check_shape};
use crate::format::context::{ReadContext, refuse};
use crate::format::options::Options;
use crate::format::text::{
    Document, Literal, Number, Table, data_lines, is_number, items, unwrapped, words,
};
use crate::runtime::memory;

/// Returns `None` if the text is in none of these notations.
pub fn read(input: &Document, context: &mut ReadContext) -> Result<Option<Numbers>> {
    let text = input.text;
    let options = context.options;
    let mut numbers = Numbers::empty();
    let first = data_lines(text).next().map_or("", |(_, line)| line);
    if market::has_banner(text) {
        let matrix = market::read(text, context)?;
        check_shape(&[matrix.rows, matrix.columns])?;
        for row in 0..matrix.rows as u32 {
            for column in 0..matrix.columns as u32 {
                let entry = matrix.get(row, column).unwrap_or(&Number::Small(0));
                numbers.push(&entry.to_string(), matrix.line(0), options)?;
            }
        }
    } else if is_call(first) {
        return flatten(items(unwrapped(input.literal(context)?, &[])), options).map(Some);
    } else if first.starts_with("[1] ") && words(first).skip(1).take(2).map(is_number).eq([true; 2])
    {
        // R starts each line with the position of its first number.
        Table::of_words(text, options).each(|row| {
            if row.fields[0] != format!("[{}]", numbers.len() + 1) {
                refuse!(row.line, "R's vector should go on with `[{}]`", numbers.len() + 1);
            }
            row.fields[1..].iter().try_for_each(|field| numbers.push(field, row.line, options))
        })?;
    } else {
        return Ok(None);
    }
    Ok(Some(numbers))
}

/// Whether `line` starts like `array([`, `x <- c(` or `x = [`.
fn is_call(line: &str) -> bool {
    let assigned = line.split_once(" = ").or(line.split_once(" <- "));
    let assigned = assigned.filter(|(name, _)| !name.contains(['(', '[']));
    let value = assigned.map_or(line, |(_, value)| value).trim_start_matches("np.");
    ["array(", "tensor(", "c("].iter().any(|call| value.starts_with(call))
        || (assigned.is_some() && value.starts_with('['))
}

/// The numbers of a list, which is flat or nested as 2 × … × 2.
pub fn flatten(values: &[Literal], options: &Options) -> Result<Numbers> {
    let mut level = memory::collect(values.iter())?;
    let mut shape = vec![level.len()];
    while let Some(len) = level.iter().find_map(|value| value.list()).map(<[_]>::len) {
        shape.push(len);
        let mut inner = Vec::new();
        for value in level {
            let Some(items) = value.list().filter(|items| items.len() == len) else {
                refuse!(value.line, "the nested lists are of different shapes");
            };
            memory::grow(&mut inner, len)?;
            inner.extend(items);
        }
        level = inner;
    }
    check_shape(&shape)?;
    let mut numbers = Numbers::empty();
    for value in level {
        numbers.push(value.atom().ok_or_else(|| value.is_not("a number"))?, value.line, options)?;
    }
    Ok(numbers)
}
