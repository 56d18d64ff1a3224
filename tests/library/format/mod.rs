//! The file readers.

mod notations;
mod readers;
mod recognition;
mod tables;
