//! Counts on graphs and families.

mod counts;
mod easy;
mod lopsided;
mod permanents;
mod routes;
