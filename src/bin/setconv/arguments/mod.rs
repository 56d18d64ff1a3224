//! The commands and their flags. Scripts rely on these names.

mod counts;
mod flags;
mod show;
mod solutions;
mod values;

use std::path::PathBuf;

use clap::{Parser, Subcommand};
pub use counts::CountCommand;
pub use flags::{
    Common, FamilyFlags, FunctionFlags, GlobalFlags, GraphInput, HierarchyFlags, OptimumFlags,
    PartitionFlags, Routing, SteinerFlags,
};
use setconv::Semiring;
pub use show::Shown;
pub use solutions::{Distribution, ReliabilityFlags, SolutionFlags};
pub use values::{Point, names};
use values::{ProductName, TransformName, named};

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
SETCONV_SIMD=scalar|neon|avx2|avx512 caps the instruction set."
)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub global: GlobalFlags,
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
        product: ProductName,
        /// The files hold natural logarithms, with -inf for 0, and so does the result
        #[arg(long, conflicts_with = "modulus")]
        log: bool,
        /// Takes the best term instead of the sum, in 3^n steps; inf forbids a set (-inf when
        /// maximizing)
        #[arg(long, value_parser = named::<Semiring>(), conflicts_with_all = ["product", "log", "modulus", "tolerance", "atol", "method"])]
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
        /// The file holds natural logarithms, with -inf for 0, and so does the result
        #[arg(long, conflicts_with = "modulus")]
        log: bool,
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
        /// The files hold natural logarithms, with -inf for 0, and so does the result
        #[arg(long, conflicts_with = "modulus")]
        log: bool,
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
        /// The files hold natural logarithms, with -inf for 0, and so does the result
        #[arg(long, conflicts_with = "modulus")]
        log: bool,
        #[command(flatten)]
        flags: FunctionFlags,
    },
    /// The sum over the binary hierarchies on each set, of the product of their nodes' weights
    #[command(after_help = "Example:\n  setconv hierarchies blocks.txt")]
    Hierarchies {
        /// The weight of each node
        w: PathBuf,
        /// The file holds natural logarithms, with -inf for 0, and so does the result
        #[arg(long, conflicts_with = "modulus")]
        log: bool,
        /// Takes the best hierarchy instead of the sum; inf forbids a node (-inf when maximizing)
        #[arg(long, value_parser = named::<Semiring>(), conflicts_with_all = ["log", "modulus", "tolerance", "atol", "method"])]
        semiring: Option<Semiring>,
        #[command(flatten)]
        flags: FunctionFlags,
    },
    /// The H with H(∅) = 1 and H(S) = W(S)·Σ F(T)·H(S \ T) over nonempty T ⊆ S
    #[command(after_help = "Example:\n  setconv ordered-partitions blocks.txt graphs.txt")]
    OrderedPartitions {
        /// The weight of each block
        f: PathBuf,
        /// The weight of each union of the first blocks
        w: PathBuf,
        /// The files hold natural logarithms, with -inf for 0, and so does the result
        #[arg(long, conflicts_with = "modulus")]
        log: bool,
        #[command(flatten)]
        flags: FunctionFlags,
    },
    /// A zeta, Möbius or Walsh-Hadamard transform
    #[command(after_help = "Example:\n  setconv transform zeta f.txt")]
    Transform {
        /// The transform
        #[arg(value_enum)]
        which: TransformName,
        /// The set function
        f: PathBuf,
        /// The file holds natural logarithms, with -inf for 0, and so does the result
        #[arg(long, conflicts_with = "modulus")]
        log: bool,
        #[command(flatten)]
        flags: FunctionFlags,
    },
    #[command(flatten)]
    Count(CountCommand),
    /// The probability that the terminals of a graph stay connected if its edges fail at random
    #[command(after_help = "Example:\n  setconv reliability petersen.col --probability 9/10")]
    Reliability(ReliabilityFlags),
    /// The partition of all elements with the least total of F, and its blocks
    #[command(after_help = "Example:\n  setconv partition coalitions.txt --maximize")]
    Partition(PartitionFlags),
    /// The binary hierarchy on all elements with the best total of W, such as a join order
    #[command(after_help = "Example:\n  setconv best-hierarchy coalitions.txt")]
    BestHierarchy(HierarchyFlags),
    /// A minimum-weight tree that connects the terminals of a graph
    #[command(after_help = "Example:\n  setconv steiner network.stp")]
    Steiner(SteinerFlags),
    /// Prints an input as it was understood, in a form that reads back without any flag
    #[command(subcommand, after_help = "Example:\n  setconv show graph petersen.col")]
    Show(Shown),
    /// Prints a completion script for a shell
    #[command(after_help = "Example:\n  setconv completions bash")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}
