//! Reads lists of numbers and set functions.

mod ambiguity;
mod builder;
mod columns;
mod declared;
mod labels;
mod list;
mod named;
mod plain;
mod printed;
mod record;
mod rows;

use std::io::Read;

pub use labels::braced;
pub use record::SetFunction;

use crate::error::Result;
use crate::format::arrays::npy;
use crate::format::arrays::numbers::Numbers;
use crate::format::context::{Notice, ReadContext};
use crate::format::doubts;
use crate::format::input::{NpyReader, read_input};
use crate::format::options::Options;
use crate::format::text::Document;

/// Reads a list of numbers of any length: text, a JSON array, or a NumPy `.npy` file.
///
/// Takes time and memory in proportion to the file.
///
/// # Errors
///
/// [`Error::Parse`](crate::Error::Parse) names the line and the cause. Reading and memory can fail
/// too.
pub fn read_numbers(
    mut input: impl Read,
    options: &Options,
    mut notice: impl FnMut(Notice),
) -> Result<Numbers> {
    read_input(&mut input, options, &mut notice, npy::read, &|input, context| match plain::read(
        input.text,
        context.options,
    )? {
        Some(values) => Ok(values),
        None => printed::read(input, context)?.map_or_else(|| list::read(input, context), Ok),
    })
}

/// Reads a set function: a list as [`read_numbers`] takes it, or rows of a set and its value.
///
/// ```
/// use setconv::format::{Options, read_function};
///
/// let game = read_function("{b} 12\n{a,b} 30\n{a} 6".as_bytes(), &Options::new(), drop)?;
/// let names = game.names().unwrap_or_default().to_vec();
/// assert_eq!(names, ["b", "a"]);
/// assert_eq!(game.into_numbers(&names, None, drop)?.into_floats()?, [0.0, 12.0, 6.0, 30.0]);
/// # Ok::<(), setconv::Error>(())
/// ```
///
/// Takes time and memory in proportion to the file.
///
/// # Errors
///
/// [`Error::Parse`](crate::Error::Parse) names the line and the cause. Reading and memory can fail
/// too.
pub fn read_function(
    mut input: impl Read,
    options: &Options,
    mut notice: impl FnMut(Notice),
) -> Result<SetFunction> {
    let read_npy: NpyReader<_> =
        |bytes, context| npy::read(bytes, context).map(SetFunction::unnamed);
    read_input(&mut input, options, &mut notice, read_npy, &|input, context| {
        let function = read_text(input, context)?;
        match &function.sets {
            Some(sets) => {
                doubts::about_named_function(input.text, &sets.names, &sets.masks, context)?
            }
            None => doubts::about_list(input.text, function.values.len(), context),
        }
        Ok(function)
    })
}

fn read_text(input: &Document, context: &mut ReadContext) -> Result<SetFunction> {
    if columns::are_chosen(context.options) {
        return columns::read(input.text, context);
    }
    let plain = plain::read(input.text, context.options).transpose();
    if plain.is_none() || context.options.labels.is_some() {
        if let Some(function) = declared::read(input.text, context)? {
            return Ok(function);
        } else if let Some(values) = printed::read(input, context)? {
            return Ok(SetFunction::unnamed(values));
        } else if let Some(function) = named::read(input, context)? {
            return Ok(function);
        }
    }
    let mut values = plain.unwrap_or_else(|| list::read(input, context))?;
    list::skip_size(input, &mut values, context);
    ambiguity::check(input, &values, context)?;
    Ok(SetFunction::unnamed(values))
}
