//! One file for each group of commands.

pub mod counts;
mod decomposition;
pub mod functions;
mod graphs;
pub mod reliability;
pub mod show;
pub mod solutions;
pub mod steiner;
mod stream;
pub mod tropical;
