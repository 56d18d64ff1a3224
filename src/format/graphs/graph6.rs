//! Reads Brendan McKay's graph6 and sparse6, which store six bits in each character from `?` to
//! `~`.

use std::collections::BTreeSet;

use super::builder::GraphBuilder;
use super::record::GraphRecord;
use crate::error::Result;
use crate::format::context::{at_line, directed, parse_error, quoted, refuse};
use crate::format::options::Options;
use crate::model::Graph;

/// `line` without the header that may come before the first graph, and without quotes.
pub fn payload(line: &str) -> &str {
    let line = line.trim_ascii().trim_end_matches([',', ';']).trim_matches('"');
    let header = |name: &str| {
        line.get(..name.len()).filter(|start| start.eq_ignore_ascii_case(name)).map(str::len)
    };
    &line[[">>graph6<<", ">>sparse6<<", ">>digraph6<<"].into_iter().find_map(header).unwrap_or(0)..]
}

/// Whether `line` has only the characters of these formats.
pub fn has_alphabet(line: &str) -> bool {
    let data = line.strip_prefix([':', ';', '&']).unwrap_or(line);
    data.bytes().all(|byte| (63..=126).contains(&byte))
}

/// Whether `line` is a complete graph6 or sparse6 string.
pub fn is_graph(line: &str) -> bool {
    let is_whole = |(n, data): (usize, &[u8])| data.len() as u128 == dense_len(n);
    has_alphabet(line)
        && (line.starts_with([':', '&']) || vertex_count(line.as_bytes()).is_some_and(is_whole))
}

/// The number of characters that graph6 needs for the edges among `n` vertices.
fn dense_len(n: usize) -> u128 {
    (n as u128 * n.saturating_sub(1) as u128 / 2).div_ceil(6)
}

/// Decodes the number of vertices at the start of `bytes`, and returns it with the remaining bytes.
fn vertex_count(bytes: &[u8]) -> Option<(usize, &[u8])> {
    let (digits, rest) = match bytes {
        [126, 126, rest @ ..] => rest.split_at_checked(6)?,
        [126, rest @ ..] => rest.split_at_checked(3)?,
        _ => bytes.split_at_checked(1)?,
    };
    let n = digits.iter().fold(0, |n, digit| n << 6 | u64::from(digit.wrapping_sub(63) & 63));
    Some((n.try_into().unwrap_or(usize::MAX), rest))
}

fn bits(data: &[u8]) -> impl Iterator<Item = usize> {
    data.iter().flat_map(|byte| (0..6).rev().map(move |bit| usize::from((byte - 63) >> bit & 1)))
}

/// Reads one line. `previous` is the graph of the line before, which incremental sparse6 refers to.
pub fn read(
    text: &str,
    line: usize,
    previous: &mut Option<Graph>,
    options: &Options,
) -> Result<GraphRecord> {
    if !has_alphabet(text) {
        refuse!(line, "{} is not graph6 or sparse6; --format names another format", quoted(text));
    }
    let cut_off = || parse_error(line, "the graph is cut off in its number of vertices");
    let graph = match text.as_bytes() {
        [b'&', ..] => return Err(directed(line, "this is digraph6")),
        [b':', rest @ ..] => {
            let (n, data) = vertex_count(rest).ok_or_else(cut_off)?;
            Graph::from_edges(n, sparse_edges(n, data))
        }
        // Incremental sparse6 lists the edges to toggle.
        [b';', data @ ..] => {
            let before = previous.as_ref().ok_or_else(|| {
                parse_error(line, "an incremental sparse6 line needs a graph before it")
            })?;
            let mut edges = BTreeSet::from_iter(before.edges());
            for edge in sparse_edges(before.vertex_count(), data) {
                if !edges.remove(&edge) {
                    edges.insert(edge);
                }
            }
            Graph::from_edges(before.vertex_count(), edges)
        }
        bytes => {
            let (n, data) = vertex_count(bytes).ok_or_else(cut_off)?;
            let len = data.len() as u128;
            let needed = dense_len(n);
            if len != needed {
                let state = if len < needed { "is cut off" } else { "is too long" };
                refuse!(line, "the graph {state}: its edges take {needed} characters, not {len}");
            }
            let pairs = (1..n).flat_map(|v| (0..v).map(move |u| (u, v))).zip(bits(data));
            Graph::from_edges(n, pairs.filter(|&(_, bit)| bit == 1).map(|(edge, _)| edge))
        }
    };
    let graph = previous.insert(graph.map_err(at_line(line))?);
    let merges = options.simple && text.starts_with(':');
    let mut builder = GraphBuilder::new(graph.vertex_count(), line, merges, options)?;
    builder.record.first_number = 0;
    for (u, v) in graph.edges() {
        builder.edge(u, v, line, None)?;
    }
    Ok(builder.record)
}

/// Decodes the edges of sparse6.
///
/// Each item is a bit that advances the current vertex v, and a vertex x. If x > v, then x becomes
/// the current vertex. Otherwise (x, v) is an edge. Padding is either out of range or too short for
/// an item.
fn sparse_edges(n: usize, data: &[u8]) -> impl Iterator<Item = (usize, usize)> {
    let mut bits = bits(data);
    let mut v = 0;
    let width = usize::BITS - n.saturating_sub(1).leading_zeros();
    std::iter::from_fn(move || {
        loop {
            v += bits.next()?;
            let x = (0..width).try_fold(0, |x, _| Some(x << 1 | bits.next()?))?;
            if v.max(x) >= n {
                return None;
            }
            if x <= v {
                return Some((x, v));
            }
            v = x;
        }
    })
}
