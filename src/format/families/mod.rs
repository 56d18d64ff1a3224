//! Reads families of sets. `FORMATS` lists the formats, and each has a module.

mod builder;
mod declared;
mod dlx;
mod matrix;
mod named;
mod nested;
mod orlib;
mod record;
mod sets;

use std::io::Read;

pub use record::NamedFamily;

use crate::error::Result;
use crate::format::context::Notice;
use crate::format::doubts;
use crate::format::input::read_input;
use crate::format::options::FamilyFormat::*;
use crate::format::options::Options;
use crate::format::recognize::{Format, recognize};

#[rustfmt::skip]
static FORMATS: &[Format<NamedFamily>] = &[
    Format { kinds: &[Dlx], name: "DLX", extensions: &["dlx"], read: dlx::read },
    Format { kinds: &[OrLibrary], name: "OR-Library", extensions: &["spp", "orlib"], read: orlib::read },
    Format { kinds: &[Matrix, TransposedMatrix], name: "a 0/1 matrix", extensions: &[], read: matrix::read },
    Format { kinds: &[Nested], name: "nested lists", extensions: &[], read: nested::read },
    Format { kinds: &[Named], name: "named sets", extensions: &[], read: named::read },
    Format { kinds: &[Sets], name: "a set list", extensions: &["sets"], read: sets::read },
];

/// Reads a family of sets.
///
/// Takes time and memory in proportion to the file.
///
/// # Errors
///
/// [`Error::Parse`](crate::Error::Parse) names the line and the cause. Reading and memory can fail
/// too.
pub fn read_family(
    mut input: impl Read,
    options: &Options,
    mut notice: impl FnMut(Notice),
) -> Result<NamedFamily> {
    read_input(&mut input, options, &mut notice, matrix::read_npy, &|input, context| {
        let named = recognize(FORMATS, context.options.family_format, input, context)?;
        doubts::about_family(input.text, &named.family, &named.names, context)?;
        Ok(named)
    })
}
