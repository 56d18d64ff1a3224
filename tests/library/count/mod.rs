//! Counts on graphs and families.

mod counts;
mod routes;
