//! General data structures that the counts, the optimizers and the readers share.

pub mod index;
pub mod random;
pub mod sort;
pub mod union_find;
