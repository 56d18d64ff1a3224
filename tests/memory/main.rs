//! Tests that measure memory. They are a program of their own, because they replace the allocator.

mod allocator;
mod budget;
#[path = "../common/mod.rs"]
mod common;
mod pieces;
mod plans;
mod readers;
