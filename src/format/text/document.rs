//! A text that several formats try to read.

use std::cell::OnceCell;

use super::frame::{Cells, Frame};
use super::lines::{data_lines, offset_in};
use super::literal;
use super::number::is_word;
use super::titles::{MAX_TITLES, Titles};
use super::value::Literal;
use crate::error::{Error, Result};
use crate::format::context::{ReadContext, refuse};

pub struct Document<'a> {
    pub text: &'a str,
    /// The text as literals, parsed once for all formats.
    literal: OnceCell<Result<Vec<Literal<'a>>>>,
    /// The text as a table, split once for all formats with the same [`Cells`].
    frames: [OnceCell<Frame<'a>>; Cells::Bits as usize + 1],
}

impl<'a> Document<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, literal: OnceCell::new(), frames: Default::default() }
    }

    /// Splits the text into the parts of a table, and reports what that skips.
    pub fn frame(&self, cells: Cells, context: &mut ReadContext) -> Result<&Frame<'a>> {
        let options = context.options;
        let slot = &self.frames[cells as usize];
        let frame = match slot.get() {
            Some(frame) => frame,
            None => Frame::new(self.text, cells, options).map(|new| slot.get_or_init(|| new))?,
        };
        context.notices.extend_from_slice(&frame.notices);
        Ok(frame)
    }

    /// Parses the text below its titles as literals.
    pub fn literal(&self, context: &mut ReadContext) -> Result<&[Literal<'a>]> {
        let has_syntax =
            |line: &str| line.contains(['[', '(', '{', '=', '-', '<', '↔', '→', '\u{F3D4}']);
        let head: Vec<_> = data_lines(self.text).take(MAX_TITLES + 1).collect();
        let Some(first) = head.iter().position(|(_, line)| has_syntax(line)) else {
            refuse!(None, "the file holds no lists in brackets, and no pairs");
        };
        // A single word above `a-b` is a vertex, not a title.
        let is_title = |line: &str| {
            is_word(line)
                && (line.contains([' ', ':']) || !head[first].1.starts_with(char::is_alphabetic))
        };
        let mut titles = Titles::find(self.text, first, context.options, is_title);
        titles.count = titles.count.min(head.len() - 1);
        titles.note(context);
        let (line, start) = head[titles.count];
        let rest = &self.text[offset_in(self.text, start)..];
        match self.literal.get_or_init(|| literal::parse(rest, line, context.options.decimal_comma))
        {
            Ok(values) => Ok(values),
            Err(Error::Parse { line, cause }) => refuse!(*line, "{cause}"),
            Err(_) => Err(Error::OutOfMemory { needed: 32 * rest.len() as u128, available: None }),
        }
    }

    /// Whether the data begins with one of these characters.
    pub fn starts_with(&self, characters: &[char]) -> bool {
        data_lines(self.text).next().is_some_and(|(_, line)| line.starts_with(characters))
    }
}
