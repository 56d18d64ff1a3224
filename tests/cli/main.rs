//! Tests of the command line, run as scripts would run it.

mod counts;
mod docs;
mod folder;
mod functions;
mod io;
mod optima;
mod solutions;
