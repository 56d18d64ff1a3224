//! Opens an input that holds a single object, and tells `.npy` from text.

use std::io::Read;

use super::arrays::npy;
use super::context::{Notice, ReadContext};
use super::options::Options;
use super::text::{Document, Source};
use crate::error::Result;

pub type NpyReader<T> = fn(&mut dyn Read, &mut ReadContext) -> Result<T>;

/// Passes a `.npy` file to `read_npy`, and any other to `read_text`.
pub fn read_input<T>(
    input: &mut dyn Read,
    options: &Options,
    notice: &mut dyn FnMut(Notice),
    read_npy: NpyReader<T>,
    read_text: &dyn Fn(&Document, &mut ReadContext) -> Result<T>,
) -> Result<T> {
    ReadContext::run(options, notice, |context| {
        let mut source = Source::open(input)?;
        if source.starts_with(npy::MAGIC)? {
            return read_npy(&mut source.into_bytes(), context);
        }
        read_text(&Document::new(&source.into_text(context)?), context)
    })
}
