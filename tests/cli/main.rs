//! Tests of the command line, run as scripts would run it.

mod commands;
mod docs;
