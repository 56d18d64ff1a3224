//! The file readers.

mod doubts;
mod notations;
mod readers;
mod recognition;
mod show;
mod tables;
