//! General data structures that the counts, the optimizers and the readers share.

pub mod index;
pub mod random;
pub mod union_find;
