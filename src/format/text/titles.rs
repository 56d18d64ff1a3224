//! Skips the titles above a text that is not read as a table.

use super::lines::data_lines;
use crate::format::context::ReadContext;
use crate::format::options::Options;

/// No more lines than this are taken for titles and headers.
pub const MAX_TITLES: usize = 8;

/// The lines at the top of a text that are not data.
#[derive(Clone, Copy)]
pub struct Titles<'a> {
    text: &'a str,
    pub count: usize,
}

impl<'a> Titles<'a> {
    /// The first lines for which `is_title` holds, and at `most` that many. The option for a header
    /// overrides both.
    pub fn find(
        text: &'a str,
        most: usize,
        options: &Options,
        is_title: impl Fn(&str) -> bool,
    ) -> Self {
        let guessed = data_lines(text).take(most).take_while(|(_, line)| is_title(line));
        Self::guessed(text, guessed.count(), options)
    }

    /// The first `count` lines, unless the option for a header says otherwise.
    pub fn guessed(text: &'a str, count: usize, options: &Options) -> Self {
        Self { text, count: options.titles().unwrap_or(count) }
    }

    pub fn lines(self) -> impl Iterator<Item = (usize, &'a str)> {
        data_lines(self.text).take(self.count)
    }

    /// The lines of data.
    pub fn below(self) -> impl Iterator<Item = (usize, &'a str)> + Clone {
        data_lines(self.text).skip(self.count)
    }

    /// Adds a notice for each title.
    pub fn note(self, context: &mut ReadContext) {
        context.note_titles(self.lines());
    }
}
