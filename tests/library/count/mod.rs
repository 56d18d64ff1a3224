//! Counts on graphs and families.

mod counts;
mod easy;
mod permanents;
mod routes;
