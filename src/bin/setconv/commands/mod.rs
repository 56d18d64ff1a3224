//! One file for each group of commands.

pub mod counts;
pub mod decomposition;
pub mod functions;
pub mod graphs;
pub mod steiner;
pub mod stream;
pub mod tropical;
