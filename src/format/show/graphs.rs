//! Writes graphs and matrices, each in the plainest format that holds all that was read.

use std::io::Write;

use super::{Writer, sparse6, write_items, write_list};
use crate::error::Result;
use crate::format::context::Notice;
use crate::format::graphs::{GraphRecord, read_graphs};
use crate::format::options::Options;
use crate::format::text::{cell, literal_name};
use crate::runtime::memory;

/// A matrix with more zeros than this for each other entry is written without them.
const MOST_ZEROS: usize = 20;

/// The first graph of a file, with the notices about it.
struct Reading {
    record: Result<GraphRecord>,
    notices: Vec<Notice>,
    has_more: bool,
}

impl Reading {
    fn new(bytes: &[u8], options: &Options) -> Option<Self> {
        let mut notices = Vec::new();
        let mut records = read_graphs(bytes, options, |notice| notices.push(notice));
        let record = records.next()?;
        let has_more = records.next().is_some();
        drop(records);
        Some(Self { record, notices, has_more })
    }
}

/// Some commands take the weights and others drop them, so the file is read both ways.
pub fn read(
    bytes: Vec<u8>,
    options: &Options,
    notice: &mut dyn FnMut(Notice),
) -> Result<(Option<String>, Writer)> {
    // Many DIMACS files list each edge from both ends, and the output shows that those are one.
    let options = Options { expects_repeats: true, ..options.clone().with_item_weights() };
    let plain = Reading::new(&bytes, &options).filter(|reading| !reading.has_more);
    let weighted = Reading::new(&bytes, &options.clone().with_fractional_weights());
    let Some((plain, weighted)) = plain.zip(weighted) else {
        let first = read_graphs(&bytes[..], &options, notice).next().transpose()?;
        let write = move |out: &mut dyn Write| {
            sparse6::write_all(out, read_graphs(&bytes[..], &options, drop))
        };
        return Ok((first.and_then(|record| record.summary), Box::new(write)));
    };
    let shows_weights = match (&plain.record, &weighted.record) {
        (Ok(plain), Ok(weighted)) if !plain.is_matrix => {
            has_weights(weighted) && plain.graph.edges().eq(weighted.graph.edges())
        }
        (_, Ok(weighted)) => has_weights(weighted),
        (_, Err(_)) => false,
    };
    if let (Ok(record), Err(error)) = (&plain.record, &weighted.record) {
        notice(Notice { line: record.line, message: format!("the weights are left out: {error}") });
    }
    let Reading { record, notices, .. } = if shows_weights { weighted } else { plain };
    notices.into_iter().for_each(notice);
    let record = record?;
    Ok((record.summary.clone(), Box::new(move |out| write_graph(out, &record, shows_weights))))
}

/// Whether the weights say more than that each edge counts once.
fn has_weights(record: &GraphRecord) -> bool {
    let are_given = !record.is_matrix && record.unweighted_edge.is_none();
    are_given || weights(record).any(|weight| weight != "1")
}

fn weights(record: &GraphRecord) -> Box<dyn Iterator<Item = String> + '_> {
    match (&record.real_weights, &record.fractional_weights) {
        (Some(reals), _) => Box::new(reals.iter().map(|x| format!("{x:?}"))),
        (_, Some(fractions)) => Box::new(fractions.iter().map(ToString::to_string)),
        _ => Box::new(record.graph.weights().map(|weight| weight.to_string())),
    }
}

fn write_graph(out: &mut dyn Write, record: &GraphRecord, shows_weights: bool) -> Result<()> {
    let weight_after = |separator| {
        weights(record).map(move |weight| {
            if shows_weights { format!("{separator}{weight}") } else { String::new() }
        })
    };
    let needs_dimacs = !record.lists.is_empty()
        || record.vertex_weights.is_some()
        || record.graph.vertex_count() == 0;
    if record.is_matrix && shows_weights {
        // An entry may be a weight or a number of edges, and only a matrix leaves that open.
        write_adjacency_matrix(out, record)
    } else if let Some(terminals) = &record.terminals {
        write_stp(out, record, terminals, weight_after(" "))
    } else if needs_dimacs {
        write_dimacs(out, record, weight_after(" "))
    } else {
        let name = |vertex| literal_name(&record.name_of(vertex));
        write_list(out, "vertices", (0..record.graph.vertex_count()).map(name))?;
        writeln!(out, "edges = [")?;
        for ((u, v), weight) in record.graph.edges().zip(weight_after(", ")) {
            writeln!(out, "  ({}, {}{weight}),", name(u), name(v))?;
        }
        Ok(writeln!(out, "]")?)
    }
}

/// Writes a line for each edge: the `key`, its ends from 1, and its entry of `weights`.
fn write_numbered_edges(
    out: &mut dyn Write,
    key: &str,
    record: &GraphRecord,
    weights: impl Iterator<Item = String>,
) -> Result<()> {
    for ((u, v), weight) in record.graph.edges().zip(weights) {
        writeln!(out, "{key} {} {}{weight}", u + 1, v + 1)?;
    }
    Ok(())
}

fn write_stp(
    out: &mut dyn Write,
    record: &GraphRecord,
    terminals: &[usize],
    weights: impl Iterator<Item = String>,
) -> Result<()> {
    let vertices = record.graph.vertex_count();
    writeln!(out, "SECTION Graph\nNodes {vertices}\nEdges {}", record.graph.edges().len())?;
    write_numbered_edges(out, "E", record, weights)?;
    writeln!(out, "END\n\nSECTION Terminals\nTerminals {}", terminals.len())?;
    for terminal in terminals {
        writeln!(out, "T {}", terminal + 1)?;
    }
    if let Some(decomposition) = &record.decomposition {
        let bags = decomposition.bags();
        let largest = bags.iter().map(Vec::len).max().unwrap_or(0);
        writeln!(
            out,
            "END\n\nSECTION Tree Decomposition\ns td {} {largest} {vertices}",
            bags.len()
        )?;
        for (number, bag) in (1..).zip(bags) {
            writeln!(
                out,
                "b {number}{}",
                String::from_iter(bag.iter().map(|v| format!(" {}", v + 1)))
            )?;
        }
        for (first, second) in decomposition.links() {
            writeln!(out, "{} {}", first + 1, second + 1)?;
        }
    }
    Ok(writeln!(out, "END\n\nEOF")?)
}

fn write_dimacs(
    out: &mut dyn Write,
    record: &GraphRecord,
    weights: impl Iterator<Item = String>,
) -> Result<()> {
    writeln!(out, "p edge {} {}", record.graph.vertex_count(), record.graph.edges().len())?;
    write_numbered_edges(out, "e", record, weights)?;
    for (vertex, colors) in &record.lists {
        writeln!(
            out,
            "f {}{}",
            vertex + 1,
            String::from_iter(colors.iter().map(|color| format!(" {color}")))
        )?;
    }
    if let Some(weights) = &record.vertex_weights {
        for (vertex, weight) in (1..).zip(weights.numbers.spelled()?) {
            writeln!(out, "n {vertex} {weight}")?;
        }
    }
    Ok(())
}

/// A row, a column, and the entry there.
type Entry = (usize, usize, String);

fn write_adjacency_matrix(out: &mut dyn Write, record: &GraphRecord) -> Result<()> {
    let side = record.graph.vertex_count();
    let lower = record
        .graph
        .edges()
        .zip(weights(record))
        .map(|((u, v), weight)| (u.max(v), u.min(v), weight));
    let Some(names) = record.names.as_ref().filter(|_| side > 1) else {
        return write_market(out, "symmetric", [side, side, record.graph.edges().len()], lower);
    };
    let mut rows = zeros(side, side)?;
    for (row, column, entry) in lower {
        rows[row * side + column].clone_from(&entry);
        rows[column * side + row] = entry;
    }
    writeln!(out, "{}", String::from_iter(names.iter().map(|name| format!(",{}", cell(name)))))?;
    for (name, row) in names.iter().zip(rows.chunks(side)) {
        writeln!(out, "{},{}", cell(name), row.join(","))?;
    }
    Ok(())
}

/// Writes the matrix that `record` holds as a bipartite graph.
pub fn write_biadjacency(out: &mut dyn Write, record: &GraphRecord) -> Result<()> {
    let rows = record.rows.unwrap_or(record.graph.vertex_count() / 2);
    let columns = record.graph.vertex_count() - rows;
    let count = record.graph.edges().len();
    let entries =
        record.graph.edges().zip(weights(record)).map(|((u, v), weight)| (u, v - rows, weight));
    if count == 0 || rows.saturating_mul(columns) / MOST_ZEROS > count {
        return write_market(out, "general", [rows, columns, count], entries);
    }
    let mut all = zeros(rows, columns)?;
    for (row, column, entry) in entries {
        all[row * columns + column] = entry;
    }
    write!(out, "matrix = [")?;
    for row in all.chunks(columns) {
        write!(out, "\n  [")?;
        write_items(out, row.iter().cloned())?;
        write!(out, "],")?;
    }
    Ok(writeln!(out, "\n]")?)
}

fn zeros(rows: usize, columns: usize) -> Result<Vec<String>> {
    memory::probe(64 * rows as u128 * columns as u128)?;
    Ok(vec!["0".into(); rows * columns])
}

fn write_market(
    out: &mut dyn Write,
    symmetry: &str,
    [rows, columns, count]: [usize; 3],
    entries: impl Iterator<Item = Entry>,
) -> Result<()> {
    writeln!(out, "%%MatrixMarket matrix coordinate real {symmetry}\n{rows} {columns} {count}")?;
    for (row, column, entry) in entries {
        writeln!(out, "{} {} {entry}", row + 1, column + 1)?;
    }
    Ok(())
}
