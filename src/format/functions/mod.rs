//! Reads lists of numbers and set functions.

mod ambiguity;
mod json;
mod labels;
mod list;
mod named;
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
use crate::format::options::Options;
use crate::format::text::document::Document;
use crate::format::text::source::Source;

/// Reads a list of numbers of any length: text, a JSON array, or a NumPy `.npy` file.
///
/// Takes time and memory in proportion to the file.
///
/// # Errors
///
/// [`Error::Parse`](crate::Error::Parse) names the line and the cause. Reading and memory can fail
/// too.
pub fn read_numbers(
    input: impl Read,
    options: &Options,
    notice: impl FnMut(Notice),
) -> Result<Numbers> {
    let mut source = Source::open(input)?;
    if source.starts_with(npy::MAGIC)? {
        return npy::read(source.into_bytes(), options);
    }
    ReadContext::run(options, notice, |context| {
        let text = source.into_text(context)?;
        printed::read(&text, context)?
            .map_or_else(|| list::read(&Document::new(&text), context), Ok)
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
    input: impl Read,
    options: &Options,
    notice: impl FnMut(Notice),
) -> Result<SetFunction> {
    let plain = |values| SetFunction { values, sets: None, summary: None };
    let mut source = Source::open(input)?;
    if source.starts_with(npy::MAGIC)? {
        return npy::read(source.into_bytes(), options).map(plain);
    }
    ReadContext::run(options, notice, |context| {
        let text = source.into_text(context)?;
        if let Some(values) = printed::read(&text, context)? {
            return Ok(plain(values));
        } else if let Some(function) = named::read(&text, context)? {
            return Ok(function);
        }
        let input = Document::new(&text);
        let values = list::read(&input, context)?;
        ambiguity::check(&input, &values, context)?;
        Ok(plain(values))
    })
}
