//! Readers for set functions, graphs, families, weights and tree decompositions, and a writer for
//! `.npy`.
//!
//! All input is decoded in one place, so every reader accepts gzip, UTF-8, UTF-16 and Windows-1252,
//! any line ends, and fields separated by spaces, tabs, commas or semicolons. Unless the
//! [`Options`] or the file name select a format, every format tries the file, and the result's
//! `summary` says which one read it.
//!
//! A reader reports whatever it skips, assumes or finds odd to its `notice` function. If the input is
//! ambiguous, it fails with [`Error::Parse`](crate::Error::Parse). These messages name the command
//! line's flags, which correspond to the [`Options`] of the same names. `docs/formats.md` shows the
//! formats.
//!
//! ```
//! use setconv::format::{Options, read_graphs, read_numbers};
//!
//! let numbers = read_numbers("0.5, 1.5".as_bytes(), &Options::new(), |notice| eprintln!("{notice}"))?;
//! assert_eq!(numbers.into_floats()?, [0.5, 1.5]);
//!
//! for record in read_graphs("A_\nBw\n".as_bytes(), &Options::new(), |notice| eprintln!("{notice}")) {
//!     assert!(record?.graph.edges().len() > 0);
//! }
//! # Ok::<(), setconv::Error>(())
//! ```

mod arrays;
mod context;
mod decomposition;
#[doc(hidden)]
pub mod doubts;
mod families;
mod functions;
mod graphs;
mod input;
mod merge;
mod options;
mod recognize;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod show;
mod text;
mod weights;

pub use arrays::item_weights::ItemWeights;
pub use arrays::npy::{NpyValue, write_npy};
pub use arrays::numbers::{IntegerList, Numbers};
pub use context::Notice;
pub use decomposition::read_decomposition;
pub use families::{NamedFamily, read_family};
pub use functions::{SetFunction, braced, read_function, read_numbers};
pub use graphs::{GraphRecord, read_biadjacency, read_graphs};
pub use merge::merge_names;
pub use options::{Delimiter, FamilyFormat, GraphFormat, Labels, Options};
pub use text::cell;
pub use weights::{Items, read_weights};
