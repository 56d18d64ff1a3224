//! The kinds of input that `show` prints.

use std::path::{Path, PathBuf};

use clap::Subcommand;
use setconv::format::show::Kind;
use setconv::format::{FamilyFormat, Options};

use super::flags::{Files, GraphLayout, Spelling};
use super::values::named;

#[derive(Subcommand)]
pub enum Shown {
    /// A graph, with its weights, terminals and lists of colors
    #[command(after_help = "Example:\n  setconv show graph petersen.col")]
    Graph {
        /// A file that the commands for graphs read
        file: PathBuf,
        #[command(flatten)]
        layout: GraphLayout,
        /// The column, or the key of a dictionary, that holds the weights
        #[arg(long, value_name = "NAME")]
        weight: Option<String>,
        /// Merges parallel edges
        #[arg(long)]
        simple: bool,
        /// Removes loops
        #[arg(long)]
        drop_loops: bool,
        #[command(flatten)]
        files: Files,
    },
    /// A family of sets
    #[command(after_help = "Example:\n  setconv show family shifts.txt")]
    Family {
        /// A file that `covers` reads
        file: PathBuf,
        /// The file's format, if its name and content do not settle it
        #[arg(long, value_parser = named::<FamilyFormat>(), ignore_case = true)]
        format: Option<FamilyFormat>,
        #[command(flatten)]
        files: Files,
    },
    /// A set function
    #[command(after_help = "Example:\n  setconv show function coalitions.txt")]
    Function {
        /// A file that `convolve` reads
        file: PathBuf,
        #[command(flatten)]
        spelling: Spelling,
        #[command(flatten)]
        files: Files,
    },
    /// A matrix
    #[command(after_help = "Example:\n  setconv show matrix matrix.txt")]
    Matrix {
        /// A file that `permanent` reads
        file: PathBuf,
        #[command(flatten)]
        files: Files,
    },
}

impl Shown {
    /// The kind of the input, its path, how to read it, and where the output goes.
    pub fn reading(&self) -> (Kind, &Path, Options, Option<&Path>) {
        let (kind, file, options, files) = match self {
            Self::Graph { file, layout, weight, simple, drop_loops, files } => {
                let options = layout.reading(files, file, weight.as_ref());
                let options = if *simple { options.with_simple() } else { options };
                let options = if *drop_loops { options.with_drop_loops() } else { options };
                (Kind::Graph, file, options, files)
            }
            Self::Family { file, format, files } => {
                let options = files.reading().with_name(file);
                (
                    Kind::Family,
                    file,
                    format.iter().copied().fold(options, Options::with_family_format),
                    files,
                )
            }
            Self::Function { file, spelling, files } => {
                (Kind::Function, file, spelling.reading(files), files)
            }
            Self::Matrix { file, files } => (Kind::Matrix, file, files.reading(), files),
        };
        (kind, file, options, files.output.as_deref())
    }
}
