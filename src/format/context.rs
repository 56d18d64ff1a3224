//! What a reader reports besides its result: notices, errors, and how well its format fits.

use std::fmt;

use super::options::Options;
use crate::error::{Error, Result};
use crate::runtime::in_default_float_mode;

/// Something that a reader skipped or assumed.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Notice {
    /// The line, counted from 1.
    pub line: usize,
    /// What the reader did, and which option changes that.
    pub message: String,
}

impl fmt::Display for Notice {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "line {}: {}", self.line, self.message)
    }
}

/// How strong the evidence for a format is. It is set even if reading then fails.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fit {
    /// No evidence.
    No,
    /// Enough to mention the format in a message, but not to choose it.
    Possible,
    /// As strong as the evidence for the fallback format, a plain list of names.
    Likely,
    /// The file has a structure that a plain list would not have by chance.
    Evident,
    /// A line or a banner that names the format.
    Signature,
}

/// How much a file says about its own parts. The less it says, the more can be misread.
#[derive(Clone, Copy, PartialEq)]
pub enum Structure {
    /// A list in which any word is a name. Its rows begin at this offset, below any titles.
    Plain { start: usize },
    /// Brackets, keywords or a header tell the parts apart.
    Marked,
    /// It also lists all its names before it uses them.
    Declared,
}

/// The state of one attempt to read a file: the options, and what the reader has to report.
#[derive(Clone)]
pub struct ReadContext<'a> {
    pub options: &'a Options,
    /// Whether a flag or the extension names the format that is being tried.
    pub is_named: bool,
    pub fit: Fit,
    pub structure: Structure,
    pub notices: Vec<Notice>,
    /// What the summary says after the sizes, such as the columns that were used.
    pub details: Option<String>,
    has_suspected: bool,
}

impl<'a> ReadContext<'a> {
    pub fn new(options: &'a Options) -> Self {
        let notices = Vec::new();
        Self {
            options,
            is_named: false,
            fit: Fit::No,
            structure: Structure::Marked,
            notices,
            details: None,
            has_suspected: false,
        }
    }

    /// Runs `read`, and passes on its notices even if it fails.
    pub fn run<T>(
        options: &Options,
        notice: impl FnMut(Notice),
        read: impl FnOnce(&mut ReadContext) -> T,
    ) -> T {
        let mut context = ReadContext::new(options);
        let result = in_default_float_mode(|| read(&mut context));
        context.notices.into_iter().for_each(notice);
        result
    }

    /// Adds a notice.
    pub fn note(&mut self, line: usize, message: impl Into<String>) {
        self.notices.push(Notice { line, message: message.into() });
    }

    /// Adds a notice, unless the last one says the same.
    pub fn note_once(&mut self, line: usize, message: &str) {
        if self.notices.last().is_none_or(|notice| notice.message != message) {
            self.note(line, message);
        }
    }

    /// Reports input that is readable, but more likely belongs to another format.
    ///
    /// This is an error unless a flag names the format. Then the first suspicion becomes a notice.
    pub fn suspect_format(&mut self, line: usize, cause: impl Into<String>) -> Result<()> {
        if !self.options.names_format() {
            self.fit = self.fit.min(Fit::Possible);
            return Err(parse_error(line, cause));
        } else if !std::mem::replace(&mut self.has_suspected, true) {
            self.note(line, cause);
        }
        Ok(())
    }

    /// Calls [`Self::note_skipped`] for each of `lines`.
    pub fn note_titles<'t>(&mut self, lines: impl IntoIterator<Item = (usize, &'t str)>) {
        for (line, text) in lines {
            self.note_skipped(line, text);
        }
    }

    /// Adds a notice that a line was skipped, unless the options asked for that.
    pub fn note_skipped(&mut self, line: usize, text: &str) {
        if self.options.header.is_none() {
            let reason = "as a title or header; --no-header reads it as data";
            self.note(line, format!("skipped {} {reason}", quoted(text)));
        }
    }
}

/// Returns a parse error from the function: at a line, or with `None` about the whole file. The
/// other arguments are those of `format!`.
macro_rules! refuse {
    ($line:expr, $($cause:tt)+) => {
        return Err($crate::error::Error::Parse { line: $line.into(), cause: format!($($cause)+) })
    };
}
pub(crate) use refuse;

/// A parse error at `line`.
pub fn parse_error(line: usize, cause: impl Into<String>) -> Error {
    Error::Parse { line: Some(line), cause: cause.into() }
}

/// A parse error that concerns the file as a whole.
pub fn file_error(cause: impl Into<String>) -> Error {
    Error::Parse { line: None, cause: cause.into() }
}

/// Turns an argument error from a graph or a family into a parse error at `line`.
pub fn at_line(line: impl Into<Option<usize>>) -> impl FnOnce(Error) -> Error {
    |error| match error {
        Error::InvalidArgument(cause) => Error::Parse { line: line.into(), cause },
        error => error,
    }
}

/// The line of a parse error, if it has one.
pub fn line_of(error: &Error) -> Option<usize> {
    if let Error::Parse { line, .. } = error { *line } else { None }
}

/// Quotes input for a message, shortened and without control characters.
pub fn quoted(text: &str) -> String {
    let shown: String =
        text.chars().take(40).map(|c| if c.is_control() { ' ' } else { c }).collect();
    format!("`{shown}{}`", if text.chars().nth(40).is_some() { "…" } else { "" })
}

/// A number with its noun, as in `1 vertex` or `3 vertices`.
pub fn counted(count: usize, noun: &str) -> String {
    match noun {
        _ if count == 1 => format!("1 {noun}"),
        "vertex" => format!("{count} vertices"),
        "entry" => format!("{count} entries"),
        _ => format!("{count} {noun}s"),
    }
}

/// The error for a directed graph. `sign` is the evidence that it is directed.
pub fn directed(line: usize, sign: &str) -> Error {
    let cause = "the graph is directed, and only undirected graphs can be counted";
    parse_error(line, format!("{sign}: {cause}"))
}
