//! The flags that ask for more than a count.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use setconv::Goal;

use super::flags::{Files, GraphLayout};
use super::values::tolerance;

#[derive(Clone, Copy, ValueEnum)]
pub enum Extreme {
    Min,
    Max,
}

impl From<Extreme> for Goal {
    fn from(extreme: Extreme) -> Self {
        match extreme {
            Extreme::Min => Self::Minimize,
            Extreme::Max => Self::Maximize,
        }
    }
}

/// The questions about the distribution of the solutions.
#[derive(Args)]
pub struct Distribution {
    /// Prints a line for each item, with the probability that a solution has it
    #[arg(long, conflicts_with = "sample", help_heading = "Solutions")]
    pub marginals: bool,
    /// Prints K random solutions, each followed by an empty line
    #[arg(long, value_name = "K", help_heading = "Solutions")]
    pub sample: Option<usize>,
    /// With --sample, gives the same solutions on every run
    #[arg(long, value_name = "S", requires = "sample", help_heading = "Solutions")]
    pub seed: Option<u64>,
    /// The weights are natural logarithms, with -inf for 0, and so are the results
    #[arg(long, help_heading = "Solutions")]
    pub log: bool,
    /// The relative error allowed in each f64 result; 0 is correctly rounded [default: 1e-9]
    #[arg(long, value_name = "T", value_parser = tolerance, help_heading = "Solutions")]
    pub tolerance: Option<f64>,
}

impl Distribution {
    pub fn is_asked(&self) -> bool {
        self.marginals || self.sample.is_some()
    }
}

#[derive(Args)]
pub struct SolutionFlags {
    /// A table with a row for each item: its name or names, and then its weight
    #[arg(long, value_name = "FILE", conflicts_with = "weighted", help_heading = "Solutions")]
    pub weights: Option<PathBuf>,
    /// Takes the weights that the input holds: those of edges, DIMACS's `n` lines, or OR-Library's
    /// costs
    #[arg(long, help_heading = "Solutions")]
    pub weighted: bool,
    /// Computes in f64 even if every weight is an integer or a fraction
    #[arg(long, conflicts_with = "modulus", help_heading = "Solutions")]
    pub float: bool,
    /// Prints the least or greatest sum of weights, the number of solutions that have it, and one
    #[arg(long, value_enum, conflicts_with_all = ["marginals", "sample", "log", "modulus"], help_heading = "Solutions")]
    pub best: Option<Extreme>,
    #[command(flatten)]
    pub distribution: Distribution,
}

impl SolutionFlags {
    /// Whether any flag but `--weighted` and `--tolerance` is given.
    pub fn has_others(&self) -> bool {
        let Self { weights, float, best, distribution, .. } = self;
        weights.is_some() || *float || best.is_some() || distribution.is_asked() || distribution.log
    }
}

#[derive(Args)]
pub struct ReliabilityFlags {
    /// A graph whose weights are the probabilities that its edges work
    pub graph: PathBuf,
    /// The vertices that must stay connected [default: the file's terminals, or else all]
    #[arg(long, value_name = "A,B,C", allow_hyphen_values = true)]
    pub terminals: Vec<String>,
    /// The probability of every edge, such as 0.9, or 9/10 for an exact result
    #[arg(long, value_name = "P", allow_hyphen_values = true, conflicts_with_all = ["weights", "weight"])]
    pub probability: Option<String>,
    /// A table with a row for each edge: its ends, and then its probability
    #[arg(long, value_name = "FILE", conflicts_with = "weight")]
    pub weights: Option<PathBuf>,
    /// The column, or the key of a dictionary, that holds the probabilities
    #[arg(long, value_name = "NAME")]
    pub weight: Option<String>,
    /// Computes in f64 even if every probability is a fraction
    #[arg(long)]
    pub float: bool,
    /// The relative error allowed in f64; 0 is correctly rounded [default: 1e-9]
    #[arg(long, value_name = "T", value_parser = tolerance)]
    pub tolerance: Option<f64>,
    #[command(flatten)]
    pub layout: GraphLayout,
    /// Prints one JSON object on each line
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub files: Files,
}
