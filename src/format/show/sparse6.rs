//! Writes many graphs. Only nauty's formats hold more than one, so each gets a line of sparse6
//! below a comment that spells it out.

use std::io::Write;

use crate::error::Result;
use crate::format::context::counted;
use crate::format::graphs::GraphRecord;
use crate::model::Graph;
use crate::runtime::memory;

pub fn write_all(
    out: &mut dyn Write,
    records: impl Iterator<Item = Result<GraphRecord>>,
) -> Result<()> {
    writeln!(out, ">>sparse6<<")?;
    for record in records {
        let graph = record?.graph;
        write!(out, "# {}:", counted(graph.vertex_count(), "vertex"))?;
        for (u, v) in graph.edges() {
            write!(out, " {u}-{v}")?;
        }
        write!(out, "\n:")?;
        let six_bits = |bits: &[bool]| bits.iter().fold(0, |byte, &bit| 2 * byte + u8::from(bit));
        out.write_all(&memory::collect(
            bits_of(&graph)?.chunks(6).map(|bits| 63 + six_bits(bits)),
        )?)?;
        writeln!(out)?;
    }
    Ok(())
}

/// The number of vertices, and then items of one bit and one vertex. A 1 advances the current
/// vertex. A greater vertex then becomes the current one, and any other forms an edge with it.
fn bits_of(graph: &Graph) -> Result<Vec<bool>> {
    let n = graph.vertex_count();
    let width = usize::BITS - n.saturating_sub(1).leading_zeros();
    let mut edges = memory::collect(graph.edges().map(|(u, v)| (u.min(v), u.max(v))))?;
    edges.sort_by_key(|&(_, v)| v);
    memory::probe(4 * u128::from(width + 1) * edges.len() as u128)?;
    let mut bits = Vec::new();
    let mut push = |value: usize, len: u32| {
        bits.extend((0..len).rev().map(|bit| (value as u64) >> bit & 1 == 1))
    };
    // One or two characters of six 1s announce a longer number.
    let (ones, digits) = match n {
        ..63 => (0, 6),
        63..258_048 => (6, 18),
        _ => (12, 36),
    };
    push(0xFFF, ones);
    push(n, digits);
    let mut current = 0;
    for (u, v) in edges {
        if v > current + 1 {
            push(1, 1);
            push(v, width);
        }
        push(usize::from(v == current + 1), 1);
        push(u, width);
        current = v;
    }
    // Padding of 1s alone would advance to the last vertex, and could give it a loop.
    if current + 2 == n && !bits.len().is_multiple_of(6) {
        bits.push(false);
    }
    bits.resize(bits.len().next_multiple_of(6), true);
    Ok(bits)
}
