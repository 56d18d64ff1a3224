//! The commands that count.

use std::path::PathBuf;

use clap::Subcommand;
use setconv::{BigInt, CoverKind};

use super::flags::{Common, FamilyFlags, GraphInput, Routing};
use super::solutions::SolutionFlags;
use super::values::{Point, named, point, tolerance};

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
        /// Prints only a coloring, with at most K colors or else the fewest, and counts nothing
        #[arg(long, conflicts_with_all = ["lists", "witness"])]
        find: bool,
        #[command(flatten)]
        solutions: SolutionFlags,
    },
    /// The Tutte polynomial of each graph
    #[command(after_help = "Example:\n  setconv tutte petersen.col --at 1,1")]
    Tutte {
        #[command(flatten)]
        input: GraphInput,
        /// Prints only its value at this point
        #[arg(long, value_name = "X,Y", allow_hyphen_values = true, value_parser = point)]
        at: Option<Point>,
    },
    /// The number of perfect matchings of each graph, or of all matchings
    #[command(after_help = "Example:\n  setconv matchings petersen.col")]
    Matchings {
        #[command(flatten)]
        input: GraphInput,
        /// The column, or the key of a dictionary, that holds the weights; implies --weighted
        #[arg(long, value_name = "NAME", conflicts_with = "weights")]
        weight: Option<String>,
        /// Counts matchings of every size, including the empty one
        #[arg(long)]
        all: bool,
        /// Prints the counts for 0, 1, 2, … edges, one on each line
        #[arg(long, requires = "all")]
        by_size: bool,
        /// After the answer, prints the edges of one matching, one on each line
        #[arg(long)]
        witness: bool,
        /// Prints only the edges of one matching, and counts nothing
        #[arg(long, conflicts_with_all = ["witness", "by_size"])]
        find: bool,
        /// With real weights, accepts a result whose absolute error is at most A
        #[arg(long, value_name = "A", value_parser = tolerance, conflicts_with_all = ["modulus", "weights", "float", "best", "marginals", "sample", "log"])]
        atol: Option<f64>,
        #[command(flatten)]
        solutions: SolutionFlags,
    },
    /// The number of independent sets: sets of vertices that contain no edge
    #[command(after_help = "Example:\n  setconv independent-sets petersen.col --by-size")]
    IndependentSets {
        #[command(flatten)]
        input: GraphInput,
        /// Prints the counts for 0, 1, 2, … vertices, one on each line
        #[arg(long)]
        by_size: bool,
        #[command(flatten)]
        solutions: SolutionFlags,
    },
    /// The number of dominating sets: sets that contain each vertex or a neighbor of it
    #[command(after_help = "Example:\n  setconv dominating-sets petersen.col")]
    DominatingSets {
        #[command(flatten)]
        input: GraphInput,
        /// Prints the counts for 0, 1, 2, … vertices, one on each line
        #[arg(long)]
        by_size: bool,
        #[command(flatten)]
        solutions: SolutionFlags,
    },
    /// The permanent of a matrix: exact for integers and fractions, correctly rounded for reals
    #[command(after_help = "Example:\n  setconv permanent matrix.txt")]
    Permanent {
        /// A table, nested lists, Matrix Market or .npy
        matrix: PathBuf,
        /// The relative error allowed for real entries [default: 0, which is correctly rounded]
        #[arg(long, value_name = "T", conflicts_with = "modulus", value_parser = tolerance)]
        tolerance: Option<f64>,
        /// Also accepts a result whose absolute error is at most A
        #[arg(long, value_name = "A", conflicts_with = "modulus", value_parser = tolerance)]
        atol: Option<f64>,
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
        /// Prints only the sets of one selection, and counts nothing
        #[arg(long, conflicts_with_all = ["witness", "by_size"])]
        find: bool,
        /// With --kind exact, prints each cover as it is found: the positions of its sets, from 1
        #[arg(long, conflicts_with_all = ["witness", "by_size", "find", "modulus", "decomposition"])]
        list: bool,
        /// Stops the list after N covers
        #[arg(long, value_name = "N", requires = "list")]
        limit: Option<usize>,
        #[command(flatten)]
        solutions: SolutionFlags,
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
