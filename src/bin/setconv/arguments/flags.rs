//! The groups of flags that commands share.

use std::path::{Path, PathBuf};

use clap::Args;
use setconv::format::{Delimiter, FamilyFormat, GraphFormat, Labels, Options};
use setconv::{Method, Route, Semiring};

use super::solutions::Distribution;
use super::values::{ends, named, size, tolerance};

#[derive(Args)]
#[command(next_help_heading = "Global options")]
pub struct GlobalFlags {
    /// The number of threads [default: all cores]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    pub threads: Option<u16>,
    /// The most memory to use, such as 8G or 500M [default: what is available]
    #[arg(long, global = true, value_name = "SIZE", value_parser = size)]
    pub max_memory: Option<u64>,
    /// Prints no notices and no progress bar
    #[arg(short, long, global = true, conflicts_with = "verbose")]
    pub quiet: bool,
    /// Turns each notice into an error
    #[arg(long, global = true)]
    pub strict: bool,
    /// Prints the plan: route, method, primes, SIMD level, memory and time
    #[arg(short, long, global = true)]
    pub verbose: bool,
}

/// The flags of every command that computes.
#[derive(Args)]
pub struct Common {
    /// Computes modulo M, from 1 to 2^64 - 1
    #[arg(long = "mod", value_name = "M")]
    pub modulus: Option<u64>,
    /// The transform inside each convolution
    #[arg(long, value_parser = named::<Method>(), default_value = "auto")]
    pub method: Method,
    #[command(flatten)]
    pub files: Files,
}

#[derive(Args)]
pub struct Files {
    /// Writes to FILE, which is replaced only on success; a name ending in .npy gets a set function
    /// in NumPy's format
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// The field separator
    #[arg(long, value_parser = named::<Delimiter>(), help_heading = "Ambiguous files")]
    delimiter: Option<Delimiter>,
    /// The first line is a header or a title
    #[arg(long, help_heading = "Ambiguous files", conflicts_with = "no_header")]
    header: bool,
    /// The first line is data
    #[arg(long, help_heading = "Ambiguous files")]
    no_header: bool,
    /// The first column labels the rows
    #[arg(long, help_heading = "Ambiguous files", conflicts_with = "no_index")]
    index: bool,
    /// The first column is data
    #[arg(long, help_heading = "Ambiguous files")]
    no_index: bool,
    /// Reads a comma as the decimal point, so that 0,5 is one half
    #[arg(long, help_heading = "Ambiguous files")]
    decimal_comma: bool,
}

impl Files {
    pub fn reading(&self) -> Options {
        let mut options = Options::new();
        if let Some(delimiter) = self.delimiter {
            options = options.with_delimiter(delimiter);
        }
        if self.header || self.no_header {
            options = options.with_header(self.header);
        }
        if self.index || self.no_index {
            options = options.with_index(self.index);
        }
        if self.decimal_comma {
            options = options.with_decimal_comma();
        }
        options
    }
}

#[derive(Args)]
pub struct FunctionFlags {
    /// Computes in f64 even if every input is an integer
    #[arg(long, conflicts_with = "modulus")]
    pub float: bool,
    /// The relative error allowed in each f64 entry; 0 is correctly rounded, and inf checks nothing
    /// [default: 1e-9]
    #[arg(long, value_name = "T", conflicts_with = "modulus", value_parser = tolerance)]
    pub tolerance: Option<f64>,
    /// Also accepts an f64 entry whose absolute error is at most A, such as one that cancels to 0
    #[arg(long, value_name = "A", conflicts_with = "modulus", value_parser = tolerance)]
    pub atol: Option<f64>,
    /// Checks the result against the definition: every entry, or a sample for large float jobs
    #[arg(long)]
    pub verify: bool,
    #[command(flatten)]
    pub common: Common,
    #[command(flatten)]
    pub spelling: Spelling,
}

/// How a set function is written.
#[derive(Args)]
pub struct Spelling {
    /// How the sets are named; sets in braces need no flag
    #[arg(long, value_parser = named::<Labels>(), value_name = "KIND")]
    labels: Option<Labels>,
    /// The column that holds the values, by name or by position from 1
    #[arg(long, value_name = "NAME")]
    value: Option<String>,
}

impl Spelling {
    pub fn reading(&self, files: &Files) -> Options {
        let mut options = files.reading();
        if let Some(labels) = self.labels {
            options = options.with_labels(labels);
        }
        if let Some(name) = &self.value {
            options = options.with_value(name);
        }
        options
    }
}

#[derive(Args)]
pub struct PartitionFlags {
    /// The value of each block; inf forbids a block (-inf with --maximize). For --marginals and
    /// --sample, its weight
    pub f: PathBuf,
    /// Finds the greatest total instead of the least
    #[arg(long, conflicts_with_all = ["marginals", "sample"])]
    pub maximize: bool,
    /// Requires exactly K blocks
    #[arg(long, value_name = "K", conflicts_with_all = ["marginals", "sample"])]
    pub parts: Option<usize>,
    #[command(flatten)]
    pub distribution: Distribution,
    #[command(flatten)]
    pub optimum: OptimumFlags,
}

#[derive(Args)]
pub struct HierarchyFlags {
    /// The weight of each node; inf forbids a node (-inf when maximizing)
    pub w: PathBuf,
    /// How the weights of a hierarchy combine, and which hierarchy is best
    #[arg(long, value_parser = named::<Semiring>(), default_value = "min-plus")]
    pub semiring: Semiring,
    #[command(flatten)]
    pub optimum: OptimumFlags,
}

/// The flags of a command that finds one optimum of a set function.
#[derive(Args)]
pub struct OptimumFlags {
    /// Computes in f64 even if every input is an integer
    #[arg(long)]
    pub float: bool,
    /// Prints a JSON object
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub files: Files,
    #[command(flatten)]
    pub spelling: Spelling,
}

#[derive(Args)]
pub struct SteinerFlags {
    /// An STP file, as SteinLib and PACE write it, or any graph with weights
    pub graph: PathBuf,
    /// The vertices to connect, instead of the file's terminals; quote a name that contains a comma
    #[arg(long, value_name = "A,B,C", allow_hyphen_values = true)]
    pub terminals: Vec<String>,
    /// The column, or the key of a dictionary, that holds the weights
    #[arg(long, value_name = "NAME")]
    pub weight: Option<String>,
    #[command(flatten)]
    pub layout: GraphLayout,
    #[command(flatten)]
    pub routing: Routing,
    /// Prints one JSON object on each line
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub files: Files,
}

/// How a graph is written.
#[derive(Args)]
pub struct GraphLayout {
    /// The file's format, if its name and content do not settle it
    #[arg(long, value_parser = named::<GraphFormat>(), ignore_case = true)]
    format: Option<GraphFormat>,
    /// The two columns that hold the ends of an edge, by name or by position from 1
    #[arg(long, value_name = "A,B", value_parser = ends)]
    ends: Option<(String, String)>,
}

impl GraphLayout {
    pub fn reading(&self, files: &Files, path: &Path, weight: Option<&String>) -> Options {
        let mut options = files.reading().with_name(path);
        if let Some(format) = self.format {
            options = options.with_graph_format(format);
        }
        if let Some((first, second)) = &self.ends {
            options = options.with_ends(first, second);
        }
        if let Some(name) = weight {
            options = options.with_weight(name);
        }
        options
    }
}

#[derive(Args)]
pub struct GraphInput {
    /// An edge list, pairs, an adjacency list or matrix, DIMACS, PACE, METIS, STP, graph6 or
    /// sparse6
    pub graph: PathBuf,
    #[command(flatten)]
    pub layout: GraphLayout,
    /// Merges parallel edges
    #[arg(long)]
    pub simple: bool,
    /// Removes loops
    #[arg(long)]
    pub drop_loops: bool,
    /// Prints one JSON object on each line
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub routing: Routing,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Args)]
pub struct Routing {
    /// How to solve each hard core (a part of the input that cannot be simplified)
    #[arg(long, value_parser = named::<Route>(), default_value = "auto")]
    pub route: Route,
    /// Sweeps along this tree decomposition (PACE .td), after checking it
    #[arg(long, value_name = "FILE")]
    pub decomposition: Option<PathBuf>,
}

#[derive(Args)]
pub struct FamilyFlags {
    /// The file's format, if its name and content do not settle it
    #[arg(long, value_parser = named::<FamilyFormat>(), ignore_case = true)]
    pub format: Option<FamilyFormat>,
    /// Prints one JSON object on each line
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub common: Common,
}
