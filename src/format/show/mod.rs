//! Writes an input as it was understood, in a form that reads back as the same without any option.
//!
//! Each form lists its names before it uses them, or has a banner, so that no other format can
//! claim it and no doubt is raised about it.

mod graphs;
mod sparse6;

use std::io::{Read, Write};

use super::context::Notice;
use super::functions::{braced, read_function};
use super::options::Options;
use super::text::literal_name;
use super::{NamedFamily, read_biadjacency, read_family};
use crate::error::Result;
use crate::semiring::Goal;

/// What an input holds.
#[derive(Clone, Copy)]
pub enum Kind {
    /// One graph, or many.
    Graph,
    /// A family of sets.
    Family,
    /// A set function.
    Function,
    /// A matrix.
    Matrix,
}

/// Writes an input that has been read.
pub type Writer = Box<dyn FnOnce(&mut dyn Write) -> Result<()>>;

/// Reads `input`. Returns the summary of what was read, and the function that writes it.
///
/// # Errors
///
/// Those of the reader.
pub fn read(
    kind: Kind,
    input: &mut dyn Read,
    options: &Options,
    notice: &mut dyn FnMut(Notice),
) -> Result<(Option<String>, Writer)> {
    let mut bytes = Vec::new();
    input.read_to_end(&mut bytes)?;
    match kind {
        Kind::Graph => graphs::read(bytes, options, notice),
        Kind::Family => {
            let named = read_family(&bytes[..], &options.clone().with_item_weights(), notice)?;
            Ok((named.summary.clone(), Box::new(move |out| write_family(out, &named))))
        }
        Kind::Function => function(&bytes, options, notice),
        Kind::Matrix => {
            let options = options.clone().with_fractional_weights().with_rectangles();
            let record = read_biadjacency(&bytes[..], &options, notice)?;
            Ok((None, Box::new(move |out| graphs::write_biadjacency(out, &record))))
        }
    }
}

/// Writes `items` with commas between them.
fn write_items(out: &mut dyn Write, items: impl IntoIterator<Item = String>) -> Result<()> {
    for (i, item) in items.into_iter().enumerate() {
        write!(out, "{}{item}", if i > 0 { ", " } else { "" })?;
    }
    Ok(())
}

/// Writes a line such as `elements = [a, b]`.
fn write_list(
    out: &mut dyn Write,
    key: &str,
    items: impl IntoIterator<Item = String>,
) -> Result<()> {
    write!(out, "{key} = [")?;
    write_items(out, items)?;
    Ok(writeln!(out, "]")?)
}

fn write_family(
    out: &mut dyn Write,
    NamedFamily { family, names, costs, .. }: &NamedFamily,
) -> Result<()> {
    let name = |element: usize| literal_name(&names[element]);
    let secondary = || (0..names.len()).filter(|&element| family.is_secondary(element));
    write_list(out, "elements", (0..names.len()).map(name))?;
    if secondary().next().is_some() {
        write_list(out, "secondary", secondary().map(name))?;
    }
    writeln!(out, "sets = [")?;
    for set in family.sets() {
        write!(out, "  {{")?;
        write_items(out, set.map(name))?;
        writeln!(out, "}},")?;
    }
    writeln!(out, "]")?;
    match costs {
        Some(costs) => write_list(out, "costs", costs.numbers.spelled()?),
        None => Ok(()),
    }
}

/// A function may hold either infinity, since `show` does not know which command it is for. Sets
/// that are not listed stay so, since their value depends on the command too.
fn function(
    bytes: &[u8],
    options: &Options,
    notice: &mut dyn FnMut(Notice),
) -> Result<(Option<String>, Writer)> {
    let with_costs = |goal| options.clone().with_costs(goal);
    let options = match read_function(bytes, &with_costs(Goal::Maximize), drop) {
        Ok(_) => with_costs(Goal::Maximize),
        Err(_) => with_costs(Goal::Minimize),
    };
    let function = read_function(bytes, &options, notice)?;
    let summary = function.summary().map(String::from);
    let write = move |out: &mut dyn Write| {
        let (values, masks) = function.listed();
        let names = function.names().unwrap_or_default();
        let values = values.spelled()?;
        if masks.is_some() {
            write_list(out, "elements", names.iter().map(|name| literal_name(name)))?;
        }
        for (i, value) in values.enumerate() {
            match masks {
                Some(masks) => writeln!(out, "{}\t{value}", braced(masks[i], names))?,
                None => writeln!(out, "{value}")?,
            }
        }
        Ok(())
    };
    Ok((summary, Box::new(write)))
}
