//! Reading operands, and writing results, notices and progress.

mod interrupt;
pub mod lines;
pub mod operands;
pub mod output;
pub mod print;
mod replace;
pub mod report;
pub mod solutions;
pub mod weights;
