//! Decides how a convolution runs, before any value is touched.

pub mod layout;
