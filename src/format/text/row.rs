//! One row of a table.

use super::lines::offset_in;
use super::number::is_digits;
use crate::error::Error;
use crate::format::context::{ReadContext, parse_error, quoted};

/// A line with at least one field.
#[derive(Clone, Default)]
pub struct Row<'a> {
    pub line: usize,
    pub text: &'a str,
    /// The fields without their quotes. Empty fields at either end are dropped.
    pub fields: Vec<&'a str>,
    /// Whether the first field was empty, as above a column of row labels.
    pub has_corner: bool,
    /// How many empty fields came first.
    pub blanks: usize,
    /// Whether its table has a delimiter.
    pub has_delimiter: bool,
    /// How many spaces came before the text.
    pub indent: usize,
    /// Whether its fields must be taken as they are spelled.
    pub is_verbatim: bool,
}

impl Row<'_> {
    /// Whether `field`, which must be a part of the row's text, stands in double quotes.
    pub fn is_quoted(&self, field: &str) -> bool {
        let start = offset_in(self.text, field);
        !self.is_verbatim
            && self.text[..start].ends_with('"')
            && self.text[start + field.len()..].starts_with('"')
    }

    /// The numbers of a row that could be a line of sizes: up to three, all in digits.
    pub fn sizes(&self) -> Option<Vec<usize>> {
        let size = |field: &&str| is_digits(field).then(|| field.parse().unwrap_or(usize::MAX));
        (self.fields.len() <= 3).then(|| self.fields.iter().map(size).collect())?
    }

    /// Whether this is a line of sizes, each of which is the number of `rows` or of `columns`.
    pub fn gives_shape(&self, rows: usize, columns: usize) -> bool {
        self.sizes().is_some_and(|sizes| sizes.iter().all(|size| [rows, columns].contains(size)))
    }

    /// The error that this row is not `what` was expected.
    pub fn is_not(&self, what: &str) -> Error {
        parse_error(self.line, format!("{} is not {what}", quoted(self.text)))
    }

    /// Adds a notice that quotes this row and goes on with `remark`.
    pub fn note(&self, remark: &str, context: &mut ReadContext) {
        context.note(self.line, format!("{} {remark}", quoted(self.text)));
    }
}
