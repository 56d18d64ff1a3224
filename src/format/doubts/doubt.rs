//! One doubt.

use crate::format::context::{Notice, quoted};
use crate::format::text::line_at;

/// Something odd in an input.
pub struct Doubt {
    /// The name or the row that is odd, as the input spells it.
    pub subject: String,
    /// What is odd, and the remedy.
    pub message: String,
    /// `None` for the first line that has the subject.
    pub line: Option<usize>,
}

impl Doubt {
    /// A doubt whose message quotes the `subject`, and goes on with the `remark`.
    pub fn new(subject: &str, remark: impl AsRef<str>) -> Self {
        let message = format!("{} {}", quoted(subject), remark.as_ref());
        Self { subject: subject.into(), message, line: None }
    }

    /// The notice about a file with this `text`.
    pub fn into_notice(self, text: &str) -> Notice {
        let line = self.line.unwrap_or_else(|| first_line_with(text, &self.subject));
        Notice { line, message: self.message }
    }
}

/// The first line in which `name` is no part of a longer word, or else 1.
fn first_line_with(text: &str, name: &str) -> usize {
    let is_part_of_word = |c: char| c.is_alphanumeric() || c == '.';
    let stands_alone = |&at: &usize| {
        !text[..at].ends_with(is_part_of_word)
            && !text[at + name.len()..].starts_with(is_part_of_word)
    };
    let found = text.match_indices(name).map(|(at, _)| at).find(stands_alone);
    line_at(text.as_bytes(), found.unwrap_or(0))
}
