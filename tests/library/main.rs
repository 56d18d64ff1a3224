//! Tests of the library through its public interface. The folders mirror `src/`.

mod backend;
#[path = "../common/mod.rs"]
mod common;
mod count;
mod format;
mod fractions;
mod optimize;
mod pieces;
mod recurrences;
mod runtime;
mod series;
mod solutions;
