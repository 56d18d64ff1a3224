//! Lists and matrices of numbers, before they are interpreted as functions, graphs or families.

pub mod item_weights;
pub mod labeled;
pub mod market;
pub mod matrix;
pub mod npy;
pub mod numbers;
pub mod unlabeled;
