//! The options of the readers.

use std::path::Path;

use crate::names::{Name, Named};
use crate::semiring::Goal;

/// The format of a graph file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum GraphFormat {
    /// `p edge n m`, and a line `e u v` for each edge.
    Dimacs,
    /// `p tw n m`, and a line `u v` for each edge.
    Pace,
    /// nauty's graph6, one graph per line. Lines of sparse6 may be among them.
    Graph6,
    /// nauty's sparse6, one graph per line. Lines of graph6 may be among them.
    Sparse6,
    /// Two names per line, or one for a lone vertex.
    EdgeList,
    /// A symmetric adjacency matrix.
    Matrix,
    /// `1-2`, `a -- b`, `a <-> b` or `(1, 2)`, one per line or in a list.
    Pairs,
    /// A vertex and its neighbors on each line, or a dictionary of such lists.
    AdjacencyList,
    /// `n m`, and the neighbors of each vertex on a line.
    Metis,
    /// `n m` or `n`, and two numbers for each edge.
    SizedEdgeList,
    /// SteinLib's and PACE's sections of edges and terminals.
    Stp,
    /// OR-Library's Steiner problems: `n m`, the edges with their costs, and the terminals.
    OrLibrary,
}

impl Named for GraphFormat {
    const NAMES: &[Name<Self>] = &[
        Name::new(Self::Dimacs, "dimacs").aliases(&["col"]),
        Name::new(Self::Pace, "pace").aliases(&["gr"]),
        Name::new(Self::Graph6, "graph6").aliases(&["g6"]),
        Name::new(Self::Sparse6, "sparse6").aliases(&["s6"]),
        Name::new(Self::EdgeList, "edges").aliases(&["edgelist", "edge-list"]),
        Name::new(Self::Matrix, "matrix").aliases(&["adjacency"]),
        Name::new(Self::Pairs, "pairs"),
        Name::new(Self::AdjacencyList, "adjlist").aliases(&["adjacency-list"]),
        Name::new(Self::Metis, "metis"),
        Name::new(Self::SizedEdgeList, "sized"),
        Name::new(Self::Stp, "stp"),
        Name::new(Self::OrLibrary, "orlib").aliases(&["or-library"]),
    ];
}

/// The format of a file with a family of sets.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FamilyFormat {
    /// One set per line.
    Sets,
    /// Knuth's DLX: a line of items, and then one set per line.
    Dlx,
    /// OR-Library's set partitioning: `rows columns`, and then `cost count element…` for each set.
    OrLibrary,
    /// Lists, tuples, sets or dictionaries of sets, as Python, JSON and Mathematica print them.
    Nested,
    /// `A = {1, 2}` or `A: 1 2`, or a table with the columns `set` and `element`.
    Named,
    /// A 0/1 or Boolean matrix with a row for each set.
    Matrix,
    /// A 0/1 or Boolean matrix with a column for each set.
    TransposedMatrix,
}

impl Named for FamilyFormat {
    const NAMES: &[Name<Self>] = &[
        Name::new(Self::Sets, "sets"),
        Name::new(Self::Dlx, "dlx"),
        Name::new(Self::OrLibrary, "orlib").aliases(&["or-library"]),
        Name::new(Self::Nested, "nested"),
        Name::new(Self::Named, "named"),
        Name::new(Self::Matrix, "matrix"),
        Name::new(Self::TransposedMatrix, "transposed"),
    ];
}

/// How the first column of a set function names its sets, if it has no braces.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Labels {
    /// Names separated by spaces, `+` or `;`.
    Names,
    /// A character for each element, as in `AB` or `123`.
    Letters,
    /// 0s and 1s, of which the leftmost is element 0.
    Bits,
    /// 0s and 1s, of which the rightmost is element 0.
    Binary,
    /// The bit mask as a decimal number.
    Mask,
    /// Not one column, but one for each element, with 0 and 1 or false and true.
    Columns,
}

impl Named for Labels {
    const NAMES: &[Name<Self>] = &[
        Name::new(Self::Names, "names").help("Names separated by spaces, + or ;"),
        Name::new(Self::Letters, "letters").help("One character for each element, as in AB or 123"),
        Name::new(Self::Bits, "bits").help("0s and 1s; the leftmost is element 0"),
        Name::new(Self::Binary, "binary").help("0s and 1s; the rightmost is element 0"),
        Name::new(Self::Mask, "mask").help("The bit mask as a decimal number"),
        Name::new(Self::Columns, "columns").help("A column of 0/1 or true/false for each element"),
    ];
}

/// The field separator.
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

impl Named for Delimiter {
    const NAMES: &[Name<Self>] = &[
        Name::new(Self::Space, "space"),
        Name::new(Self::Tab, "tab"),
        Name::new(Self::Comma, "comma"),
        Name::new(Self::Semicolon, "semicolon"),
    ];
}

impl Delimiter {
    /// `None` for white space.
    pub(super) fn byte(self) -> Option<u8> {
        match self {
            Self::Space => None,
            Self::Tab => Some(b'\t'),
            Self::Comma => Some(b','),
            Self::Semicolon => Some(b';'),
        }
    }
}

/// Settles what a file leaves ambiguous. By default a reader goes by the content.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Options {
    pub(super) extension: String,
    pub(super) graph_format: Option<GraphFormat>,
    pub(super) family_format: Option<FamilyFormat>,
    pub(super) labels: Option<Labels>,
    pub(super) delimiter: Option<Delimiter>,
    pub(super) header: Option<bool>,
    pub(super) index: Option<bool>,
    pub(super) ends: Option<[String; 2]>,
    pub(super) weight: Option<String>,
    pub(super) value: Option<String>,
    pub(super) decimal_comma: bool,
    pub(super) logarithms: bool,
    pub(super) goal: Option<Goal>,
    pub(super) weighted: bool,
    pub(super) lengths: bool,
    pub(super) real_weights: bool,
    pub(super) fractional_weights: bool,
    pub(super) item_weights: bool,
    pub(super) rectangles: bool,
    pub(super) simple: bool,
    /// Whether a repeated edge that the format merges gets no notice.
    pub(super) expects_repeats: bool,
    pub(super) drop_loops: bool,
}

impl Options {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Gives the file's name, whose extension selects the format. A final `.gz` is ignored.
    pub fn with_name(self, name: impl AsRef<Path>) -> Self {
        let name = name.as_ref().file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        let name = Path::new(name.strip_suffix(".gz").unwrap_or(&name));
        let extension = name.extension().unwrap_or_default().to_string_lossy().into();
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

    /// Reads the first column of a set function as the sets, in this notation.
    pub fn with_labels(self, labels: Labels) -> Self {
        Self { labels: Some(labels), ..self }
    }

    /// Separates fields by this delimiter.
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

    /// Takes the ends of each edge from these columns, by name or by position from 1.
    pub fn with_ends(self, first: impl Into<String>, second: impl Into<String>) -> Self {
        Self { ends: Some([first.into(), second.into()]), ..self }
    }

    /// Takes the weights, if they are kept, from this column or this key of a dictionary.
    pub fn with_weight(self, name: impl Into<String>) -> Self {
        Self { weight: Some(name.into()), ..self }
    }

    /// Takes the values of a set function from this column, by name or by position from 1.
    pub fn with_value(self, name: impl Into<String>) -> Self {
        Self { value: Some(name.into()), ..self }
    }

    /// Reads `0,5` as one half.
    pub fn with_decimal_comma(self) -> Self {
        Self { decimal_comma: true, ..self }
    }

    /// Allows `-inf` among numbers, as the logarithm of 0.
    pub fn with_logarithms(self) -> Self {
        Self { logarithms: true, ..self }
    }

    /// Reads numbers as costs. The [worst](Goal::forbidden) infinity forbids a set, without turning
    /// a list of integers into floats. A named set that is not listed is forbidden too.
    pub fn with_costs(self, goal: Goal) -> Self {
        Self { goal: Some(goal), ..self }
    }

    /// Keeps the edges' weights, which must be integers. Otherwise they are dropped, and an entry
    /// of a matrix is a number of parallel edges.
    pub fn with_weights(self) -> Self {
        Self { weighted: true, ..self }
    }

    /// Keeps the edges' weights, which may be any finite numbers. If one is not an integer, all go
    /// to [`GraphRecord::real_weights`](super::GraphRecord::real_weights).
    pub fn with_real_weights(self) -> Self {
        Self { weighted: true, real_weights: true, ..self }
    }

    /// As [`with_real_weights`](Self::with_real_weights), and allows fractions such as `-3/4`. They
    /// go to [`GraphRecord::fractional_weights`](super::GraphRecord::fractional_weights).
    pub fn with_fractional_weights(self) -> Self {
        Self { fractional_weights: true, ..self.with_real_weights() }
    }

    /// Keeps the weights of DIMACS's `n` lines, and the costs of OR-Library's sets.
    pub fn with_item_weights(self) -> Self {
        Self { item_weights: true, ..self }
    }

    /// Keeps real weights as lengths: an edge that is repeated with another weight is a parallel
    /// edge in every format.
    pub fn with_lengths(self) -> Self {
        Self { lengths: true, ..self.with_real_weights() }
    }

    /// Lets [`read_biadjacency`](super::read_biadjacency) read a matrix that is not square. Its
    /// permanent then differs from the hafnian of the graph, and
    /// [`GraphRecord::rows`](super::GraphRecord::rows) gives its shape.
    pub fn with_rectangles(self) -> Self {
        Self { rectangles: true, ..self }
    }

    /// Makes a repeated edge the same edge in every format.
    pub fn with_simple(self) -> Self {
        Self { simple: true, ..self }
    }

    /// Leaves loops out.
    pub fn with_drop_loops(self) -> Self {
        Self { drop_loops: true, ..self }
    }

    /// The number of lines above the data, if a flag says so.
    pub(super) fn titles(&self) -> Option<usize> {
        self.header.map(usize::from)
    }

    /// Whether a flag asks for a plain list, in which anything is a name.
    pub(super) fn takes_any_name(&self) -> bool {
        self.graph_format == Some(GraphFormat::EdgeList)
            || self.family_format == Some(FamilyFormat::Sets)
    }

    /// Whether a flag names the format.
    pub(super) fn names_format(&self) -> bool {
        self.graph_format.is_some() || self.family_format.is_some()
    }
}
