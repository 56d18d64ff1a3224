//! Reading operands, and writing results, notices and progress.

pub mod interrupt;
pub mod lines;
pub mod operands;
pub mod output;
pub mod print;
pub mod replace;
pub mod report;
