//! Reads families of sets. `FORMATS` lists the formats, and each has a module.

mod builder;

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
use crate::format::arrays::npy;
use crate::format::context::{Notice, ReadContext};
use crate::format::options::FamilyFormat::*;
use crate::format::options::Options;
use crate::format::recognize::{Format, recognize};
use crate::format::text::source::Source;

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
    input: impl Read,
    options: &Options,
    notice: impl FnMut(Notice),
) -> Result<NamedFamily> {
    ReadContext::run(options, notice, |context| {
        let mut source = Source::open(input)?;
        if source.starts_with(npy::MAGIC)? {
            return matrix::family_of(
                npy::read_matrix(source.into_bytes())?,
                [None, None],
                context,
            );
        }
        let text = source.into_text(context)?;
        recognize(FORMATS, options.family_format, &text, context)
    })
}
