//! The native module of the Python package. It receives input that the package has already checked
//! and normalized, and contains no mathematics.
#![forbid(unsafe_code)]

mod arrays;
mod counts;
mod doubts;
mod errors;
mod files;
mod functions;
mod inputs;
mod listing;
mod naive;
mod names;
mod optima;
mod pieces;
mod process;
mod run;
mod solutions;

use pyo3::prelude::*;

#[pymodule(gil_used = true)]
mod _native {
    #[pymodule_export]
    use crate::counts::{caveat, count_family, count_graph, disjoint_unions, permanent};
    #[pymodule_export]
    use crate::doubts::{doubt_about_edge_rows, doubt_about_table, doubts_about_names};
    #[pymodule_export]
    use crate::files::{read_family, read_function, read_graphs};
    #[pymodule_export]
    use crate::functions::{disjoint_sum, evaluate};
    #[pymodule_export]
    use crate::listing::{Covers, exact_covers};
    #[pymodule_export]
    use crate::naive::{naive_count, naive_evaluate, naive_hierarchies, naive_optimum};
    #[pymodule_export]
    use crate::optima::{
        best_hierarchy, best_partition, steiner_tree, tropical_convolve, tropical_hierarchies,
    };
    #[pymodule_export]
    use crate::pieces::{
        combine_chunks, count_in_pieces, reduce_chunk, run_piece, split_convolution,
    };
    #[pymodule_export]
    use crate::process::{in_default_float_mode, is_default_float_mode, share_one_heap_if_limited};
    #[pymodule_export]
    use crate::run::Watch;
    #[pymodule_export]
    use crate::solutions::{Solutions, naive_solutions, reliability};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
