//! What the caller tells a reader, and what a reader tells the caller.

use std::fmt;
use std::path::Path;

use crate::error::Error;

/// The format of a graph file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum GraphFormat {
    /// `p edge n m`, and a line `e u v` for each edge.
    Dimacs,
    /// `p tw n m`, and a line `u v` for each edge.
    Pace,
    /// nauty's graph6, a graph a line. Lines of sparse6 may be among them.
    Graph6,
    /// nauty's sparse6, a graph a line. Lines of graph6 may be among them.
    Sparse6,
    /// Two names a line, or one for a lone vertex.
    EdgeList,
    /// A symmetric adjacency matrix.
    Matrix,
}

/// The format of a file with a family of sets.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FamilyFormat {
    /// A set a line.
    Sets,
    /// Knuth's DLX: a line of items, and then a set a line.
    Dlx,
    /// OR-Library's set partitioning: `rows columns`, and then `cost count element…` for each set.
    OrLibrary,
}

/// What parts the fields of a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Delimiter {
    /// Any white space.
    Space,
    /// A tab. Names may hold spaces.
    Tab,
    /// A comma. Names may hold spaces.
    Comma,
    /// A semicolon. Names may hold spaces.
    Semicolon,
}

/// Settles what a file leaves in doubt. By default a reader goes by the content.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Options {
    pub(super) extension: String,
    pub(super) graph_format: Option<GraphFormat>,
    pub(super) family_format: Option<FamilyFormat>,
    pub(super) delimiter: Option<Delimiter>,
    pub(super) header: Option<bool>,
    pub(super) index: Option<bool>,
    pub(super) decimal_comma: bool,
    pub(super) logarithms: bool,
    pub(super) weighted: bool,
    pub(super) simple: bool,
    pub(super) drop_loops: bool,
}

impl Options {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// The file's name, whose extension is a hint at its format.
    pub fn with_name(self, name: impl AsRef<Path>) -> Self {
        let extension =
            name.as_ref().extension().unwrap_or_default().to_string_lossy().to_lowercase();
        Self { extension, ..self }
    }

    /// Reads graphs in this format only.
    pub fn with_graph_format(self, format: GraphFormat) -> Self {
        Self { graph_format: Some(format), ..self }
    }

    /// Reads families in this format only.
    pub fn with_family_format(self, format: FamilyFormat) -> Self {
        Self { family_format: Some(format), ..self }
    }

    /// Parts fields by this delimiter.
    pub fn with_delimiter(self, delimiter: Delimiter) -> Self {
        Self { delimiter: Some(delimiter), ..self }
    }

    /// Whether the first line is a header or a title, and not data.
    pub fn with_header(self, header: bool) -> Self {
        Self { header: Some(header), ..self }
    }

    /// Whether the first field of each row is its label, and not data.
    pub fn with_index(self, index: bool) -> Self {
        Self { index: Some(index), ..self }
    }

    /// Reads `0,5` as one half.
    pub fn with_decimal_comma(self) -> Self {
        Self { decimal_comma: true, ..self }
    }

    /// Allows `-inf` among numbers, as the logarithm of 0.
    pub fn with_logarithms(self) -> Self {
        Self { logarithms: true, ..self }
    }

    /// Keeps the edges' weights, which must be integers. Otherwise they are dropped, and an entry
    /// of a matrix is a number of parallel edges.
    pub fn with_weights(self) -> Self {
        Self { weighted: true, ..self }
    }

    /// Makes a repeated edge the same edge in every format.
    pub fn with_simple(self) -> Self {
        Self { simple: true, ..self }
    }

    /// Leaves loops out.
    pub fn with_drop_loops(self) -> Self {
        Self { drop_loops: true, ..self }
    }
}

/// Something that a reader skipped or assumed.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Notice {
    /// The line, counted from 1.
    pub line: usize,
    /// What it did, and how to make it do otherwise.
    pub message: String,
}

impl fmt::Display for Notice {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "line {}: {}", self.line, self.message)
    }
}

/// What every reader has at hand.
pub struct Context<'a> {
    pub options: &'a Options,
    pub notice: &'a mut dyn FnMut(Notice),
}

impl Context<'_> {
    pub fn note(&mut self, line: usize, message: impl Into<String>) {
        (self.notice)(Notice { line, message: message.into() });
    }

    pub fn note_skipped(&mut self, line: usize, text: &str) {
        if self.options.header.is_none() {
            self.note(
                line,
                format!(
                    "skipped {} as a title or header; --no-header reads it as data",
                    quoted(text)
                ),
            );
        }
    }
}

pub fn fault(line: usize, cause: impl Into<String>) -> Error {
    Error::Parse { line: Some(line), cause: cause.into() }
}

/// A fault of the file as a whole.
pub fn file_fault(cause: impl Into<String>) -> Error {
    Error::Parse { line: None, cause: cause.into() }
}

/// Gives a line to the complaint of a graph or a family.
pub fn at(line: usize) -> impl Fn(Error) -> Error {
    move |error| if let Error::InvalidArgument(cause) = error { fault(line, cause) } else { error }
}

/// A piece of the input for a message: short, and without control characters.
pub fn quoted(text: &str) -> String {
    let shown: String =
        text.chars().take(40).map(|c| if c.is_control() { ' ' } else { c }).collect();
    format!("`{shown}{}`", if text.chars().nth(40).is_some() { "…" } else { "" })
}
