//! The commands and their flags. Scripts rely on these names.

use std::path::PathBuf;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueEnum};
use setconv::format::{Delimiter, FamilyFormat, GraphFormat, Labels, Options};
use setconv::names::Named;
use setconv::{BigInt, CoverKind, Method, Operation, Route, Semiring};

/// Subset convolution, set power series, exact counting and exact optimization.
///
/// A set function is a file of 2^n numbers in bit-mask order (text, CSV, JSON or NumPy .npy), or a
/// file with one row for each set, such as `{a,b} 30`. `-` is standard input. Results go to
/// standard output, and everything else to standard error.
#[derive(Parser)]
#[command(
    name = "setconv",
    version,
    after_help = "\
Examples:
  setconv convolve f.txt g.txt
  setconv chromatic petersen.col

Exit status: 0 done, 1 bad input or a refusal, 2 wrong usage, 3 --verify found a difference.
SETCONV_SIMD=scalar|avx2|avx512 caps the instruction set."
)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub everywhere: Everywhere,
}

#[derive(Subcommand)]
pub enum Command {
    /// The subset convolution h(S) = Σ f(T)·g(S \ T), or another product
    #[command(after_help = "Example:\n  setconv convolve f.txt g.txt --mod 998244353 -o h.npy")]
    Convolve {
        /// The first set function
        f: PathBuf,
        /// The second set function
        g: PathBuf,
        /// Which pairs of sets A, B contribute to S
        #[arg(long, value_enum, default_value = "subset")]
        product: Product,
        /// The files hold natural logarithms, with -inf for 0, and so does the result
        #[arg(long, conflicts_with = "modulus")]
        log: bool,
        /// Takes the best term instead of the sum, in 3^n steps; inf forbids a set (-inf when
        /// maximizing)
        #[arg(long, value_parser = named::<Semiring>(), conflicts_with_all = ["product", "log", "modulus", "tolerance", "method"])]
        semiring: Option<Semiring>,
        /// With --semiring, prints after each value the least bit mask T that attains it, or - if
        /// there is none
        #[arg(long, requires = "semiring")]
        witness: bool,
        #[command(flatten)]
        flags: FunctionFlags,
    },
    /// The sum over the partitions of each set; F(∅) must be 0
    #[command(after_help = "Example:\n  setconv exp blocks.txt --verify")]
    Exp {
        /// The weight of each block
        f: PathBuf,
        /// The file holds natural logarithms, with -inf for 0, and so does the result
        #[arg(long, conflicts_with = "modulus")]
        log: bool,
        #[command(flatten)]
        flags: FunctionFlags,
    },
    /// The inverse of exp; F(∅) must be 1
    #[command(after_help = "Example:\n  setconv log graphs.txt")]
    Log {
        /// The set function
        f: PathBuf,
        #[command(flatten)]
        flags: FunctionFlags,
    },
    /// The inverse under subset convolution; F(∅) must be invertible
    #[command(after_help = "Example:\n  setconv inverse graphs.txt --mod 1000000007")]
    Inverse {
        /// The set function
        f: PathBuf,
        #[command(flatten)]
        flags: FunctionFlags,
    },
    /// The convolution of K copies of F
    #[command(after_help = "Example:\n  setconv pow f.txt 3")]
    Pow {
        /// The set function
        f: PathBuf,
        /// The exponent, from 0 to 2^64 - 1
        k: u64,
        #[command(flatten)]
        flags: FunctionFlags,
    },
    /// The H with H * G = F; G(∅) must be invertible
    #[command(after_help = "Example:\n  setconv divide blocks.txt graphs.txt")]
    Divide {
        /// The dividend
        f: PathBuf,
        /// The divisor
        g: PathBuf,
        #[command(flatten)]
        flags: FunctionFlags,
    },
    /// A polynomial of F: Σ POLY[k]·F^k
    #[command(after_help = "Example:\n  setconv compose polynomial.txt blocks.txt")]
    Compose {
        /// Any number of coefficients, lowest degree first
        poly: PathBuf,
        /// The set function
        f: PathBuf,
        #[command(flatten)]
        flags: FunctionFlags,
    },
    /// The power projection: Σ W(S)·F^k(S) over all S, for k = 0 … M - 1
    #[command(after_help = "Example:\n  setconv project blocks.txt graphs.txt --terms 4")]
    Project {
        /// The set function
        f: PathBuf,
        /// The weight of each set
        w: PathBuf,
        /// The number of powers
        #[arg(long, value_name = "M")]
        terms: usize,
        #[command(flatten)]
        flags: FunctionFlags,
    },
    /// A zeta, Möbius or Walsh-Hadamard transform
    #[command(after_help = "Example:\n  setconv transform zeta f.txt")]
    Transform {
        /// The transform
        #[arg(value_enum)]
        which: Transform,
        /// The set function
        f: PathBuf,
        #[command(flatten)]
        flags: FunctionFlags,
    },
    #[command(flatten)]
    Count(CountCommand),
    /// The partition of all elements with the least total of F, and its blocks
    #[command(after_help = "Example:\n  setconv partition coalitions.txt --maximize")]
    Partition(PartitionFlags),
    /// A minimum-weight tree that connects the terminals of a graph
    #[command(after_help = "Example:\n  setconv steiner network.stp")]
    Steiner(SteinerFlags),
    /// Prints a completion script for a shell
    #[command(after_help = "Example:\n  setconv completions bash")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

#[derive(Subcommand)]
pub enum CountCommand {
    /// The chromatic polynomial of each graph, or a count of its colorings
    #[command(after_help = "Example:\n  setconv chromatic petersen.col --at 3")]
    Chromatic {
        #[command(flatten)]
        input: GraphInput,
        /// The number of proper K-colorings, for any integer K
        #[arg(long, value_name = "K", allow_negative_numbers = true, group = "question")]
        at: Option<BigInt>,
        /// The chromatic number
        #[arg(long, group = "question")]
        number: bool,
        /// The number of list colorings, with the lists in DIMACS `f v c…` lines
        #[arg(long, group = "question")]
        lists: bool,
        /// With --number, prints one such coloring: a line `vertex color` for each vertex
        #[arg(long, requires = "number", conflicts_with_all = ["at", "lists"])]
        witness: bool,
    },
    /// The Tutte polynomial of each graph
    #[command(after_help = "Example:\n  setconv tutte petersen.col --at 1,1")]
    Tutte {
        #[command(flatten)]
        input: GraphInput,
        /// Prints only its value at this point
        #[arg(long, value_name = "X,Y", allow_hyphen_values = true, value_parser = point)]
        at: Option<(BigInt, BigInt)>,
    },
    /// The number of perfect matchings of each graph, or of all matchings
    #[command(after_help = "Example:\n  setconv matchings petersen.col")]
    Matchings {
        #[command(flatten)]
        input: GraphInput,
        /// The hafnian: each matching counts as the product of its weights, which may be real
        #[arg(long)]
        weighted: bool,
        /// Counts matchings of every size, including the empty one
        #[arg(long)]
        all: bool,
        /// Prints the counts for 0, 1, 2, … edges, one on each line
        #[arg(long, requires = "all")]
        by_size: bool,
        /// After the answer, prints the edges of one matching, one on each line
        #[arg(long)]
        witness: bool,
    },
    /// The number of independent sets: sets of vertices that contain no edge
    #[command(after_help = "Example:\n  setconv independent-sets petersen.col --by-size")]
    IndependentSets {
        #[command(flatten)]
        input: GraphInput,
        /// Prints the counts for 0, 1, 2, … vertices, one on each line
        #[arg(long)]
        by_size: bool,
    },
    /// The number of dominating sets: sets that contain each vertex or a neighbor of it
    #[command(after_help = "Example:\n  setconv dominating-sets petersen.col")]
    DominatingSets {
        #[command(flatten)]
        input: GraphInput,
        /// Prints the counts for 0, 1, 2, … vertices, one on each line
        #[arg(long)]
        by_size: bool,
    },
    /// The permanent of a square matrix: exact for integers, correctly rounded for reals
    #[command(after_help = "Example:\n  setconv permanent matrix.txt")]
    Permanent {
        /// A table, nested lists, Matrix Market or .npy
        matrix: PathBuf,
        /// Prints a JSON object
        #[arg(long)]
        json: bool,
        #[command(flatten)]
        routing: Routing,
        #[command(flatten)]
        common: Common,
    },
    /// The number of covers, exact covers or packings by a family of sets
    #[command(after_help = "Example:\n  setconv covers shifts.txt --kind exact --by-size")]
    Covers {
        /// One set on each line, a 0/1 matrix, nested lists, named sets, DLX or OR-Library
        family: PathBuf,
        /// How often a selection must cover each element
        #[arg(long, value_parser = named::<CoverKind>(), default_value = "cover")]
        kind: CoverKind,
        /// Prints the counts for 0, 1, 2, … chosen sets, one on each line
        #[arg(long)]
        by_size: bool,
        /// After the answer, prints the sets of one selection, one on each line
        #[arg(long)]
        witness: bool,
        #[command(flatten)]
        routing: Routing,
        #[command(flatten)]
        flags: FamilyFlags,
    },
    /// The unions of the disjoint pairs of sets from two families, one on each line
    #[command(after_help = "Example:\n  setconv disjoint-sum shifts.txt shifts.txt")]
    DisjointSum {
        /// One set on each line, a 0/1 matrix, nested lists, named sets, DLX or OR-Library
        first: PathBuf,
        /// The other family; elements are matched by name
        second: PathBuf,
        #[command(flatten)]
        flags: FamilyFlags,
    },
}

#[derive(Args)]
#[command(next_help_heading = "Global options")]
pub struct Everywhere {
    /// The number of threads [default: all cores]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    pub threads: Option<u16>,
    /// The most memory to use, such as 8G or 500M [default: what is available]
    #[arg(long, global = true, value_name = "SIZE", value_parser = size)]
    pub max_memory: Option<u64>,
    /// Prints no notices and no progress bar
    #[arg(short, long, global = true, conflicts_with = "verbose")]
    pub quiet: bool,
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
        options
    }
}

#[derive(Args)]
pub struct FunctionFlags {
    /// Computes in f64 even if every input is an integer
    #[arg(long, conflicts_with = "modulus")]
    pub float: bool,
    /// The relative error allowed in each f64 entry; 0 is correctly rounded, and inf checks nothing [default: 1e-9]
    #[arg(long, value_name = "T", conflicts_with = "modulus", value_parser = tolerance)]
    pub tolerance: Option<f64>,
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
    /// How the first column names the sets; sets in braces need no flag
    #[arg(long, value_parser = named::<Labels>(), value_name = "KIND")]
    labels: Option<Labels>,
    /// Reads a comma as the decimal point, so that 0,5 is one half
    #[arg(long, help_heading = "Ambiguous files")]
    decimal_comma: bool,
}

impl Spelling {
    pub fn reading(&self, files: &Files) -> Options {
        let mut options = files.reading();
        if self.decimal_comma {
            options = options.with_decimal_comma();
        }
        if let Some(labels) = self.labels {
            options = options.with_labels(labels);
        }
        options
    }
}

#[derive(Args)]
pub struct PartitionFlags {
    /// The value of each block; inf forbids a block (-inf with --maximize)
    pub f: PathBuf,
    /// Finds the greatest total instead of the least
    #[arg(long)]
    pub maximize: bool,
    /// Requires exactly K blocks
    #[arg(long, value_name = "K")]
    pub parts: Option<usize>,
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
    /// The file's format, if its name and content do not settle it
    #[arg(long, value_parser = named::<GraphFormat>(), ignore_case = true)]
    pub format: Option<GraphFormat>,
    /// Prints one JSON object on each line
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub files: Files,
}

#[derive(Args)]
pub struct GraphInput {
    /// An edge list, pairs, an adjacency list or matrix, DIMACS, PACE, METIS, STP, graph6 or sparse6
    pub graph: PathBuf,
    /// The file's format, if its name and content do not settle it
    #[arg(long, value_parser = named::<GraphFormat>(), ignore_case = true)]
    pub format: Option<GraphFormat>,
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
    /// How to count each hard core (a part of the input that cannot be simplified)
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

/// Declares an enum of the command line whose values each stand for an operation.
macro_rules! operations {
    ($name:ident { $($(#[$attribute:meta])* $choice:ident => $value:ident,)* }) => {
        #[derive(Clone, Copy, ValueEnum)]
        pub enum $name {
            $($(#[$attribute])* $choice,)*
        }

        impl From<$name> for Operation {
            fn from(choice: $name) -> Self {
                match choice {
                    $($name::$choice => Self::$value,)*
                }
            }
        }
    };
}

operations!(Product {
    /// Disjoint, with union S
    Subset => Convolve,
    /// With union S
    Cover => Cover,
    /// With intersection S
    Intersect => Intersect,
    /// With symmetric difference S
    Xor => Xor,
    /// Disjoint, within S
    Packing => Packing,
});

operations!(Transform {
    Zeta => Zeta,
    Mobius => Mobius,
    SupersetZeta => SupersetZeta,
    SupersetMobius => SupersetMobius,
    Walsh => Walsh,
});

/// Parses one of the library's enums by the names that it lists.
fn named<T: Named + Send + Sync>() -> impl TypedValueParser<Value = T> {
    let choices = || {
        T::NAMES.iter().map(|entry| {
            let choice = PossibleValue::new(entry.name).aliases(entry.aliases);
            if entry.help.is_empty() { choice } else { choice.help(entry.help) }
        })
    };
    // The first parser has already rejected a difference in case, unless the flag ignores it.
    PossibleValuesParser::new(choices()).try_map(move |text| {
        let position = choices().position(|choice| choice.matches(&text, true));
        position
            .map(|position| T::NAMES[position].value)
            .ok_or("it must be one of the listed values")
    })
}

fn point(text: &str) -> Result<(BigInt, BigInt), &'static str> {
    let parsed =
        text.split_once(',').and_then(|(x, y)| x.trim().parse().ok().zip(y.trim().parse().ok()));
    parsed.ok_or("it must be two integers, as in 1,2")
}

fn tolerance(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|&tolerance| tolerance >= 0.0)
        .ok_or("it must be 0, a positive number or inf")
}

/// Parses a number of bytes, with K, M, G or T for the powers of 1024.
fn size(text: &str) -> Result<u64, &'static str> {
    let text = text.to_uppercase();
    let text = text.strip_suffix("IB").or(text.strip_suffix('B')).unwrap_or(&text);
    let with_unit = (1..)
        .zip(['K', 'M', 'G', 'T'])
        .find_map(|(power, unit)| Some((text.strip_suffix(unit)?, power)));
    let (number, power) = with_unit.unwrap_or((text, 0));
    let number = number.trim().parse().ok().filter(|&number: &f64| number >= 0.0);
    number
        .map(|number| (number * 1024f64.powi(power)) as u64)
        .ok_or("it must be a size, such as 8G or 500M")
}
