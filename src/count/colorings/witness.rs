//! Finds a coloring.
//!
//! A part that DSATUR cannot color is peeled and split into blocks, until only hard cores remain.
//! The colorings are then assembled in reverse order.

use super::chromatic_number::{Chromatic, chromatic_number};
use super::dsatur::{colors_in, dsatur};
use super::gap::Gap;
use super::kernel::free_color;
use crate::count::domain::Domain;
use crate::error::Result;
use crate::model::{Graph, SimpleGraph};

/// A subgraph that is being colored.
struct ColoringPart {
    graph: SimpleGraph,
    coloring: Vec<usize>,
    /// The vertices that were peeled off for having fewer neighbors than there are colors.
    peeled: Vec<usize>,
    /// The blocks that remain after peeling, each after the blocks attached to it. Each is given by
    /// its position in the list of parts, and the vertex by which it is attached.
    blocks: Vec<(usize, u32)>,
}

/// A proper coloring with the fewest colors, or `None` if there is a loop.
pub fn optimal(domain: &Domain, graph: &Graph) -> Result<Option<Vec<usize>>> {
    let Some(known) = chromatic_number(domain, graph)? else { return Ok(None) };
    color(domain, graph, &known)
}

/// A proper coloring with at most this many `colors`, if there is one.
pub fn within(domain: &Domain, graph: &Graph, colors: usize) -> Result<Option<Vec<usize>>> {
    domain.admit(graph)?;
    if graph.edges().any(|(u, v)| u == v) || (colors == 0 && graph.vertex_count() > 0) {
        return Ok(None);
    }
    color(domain, graph, &Chromatic { number: colors, cores: Vec::new() })
}

fn color(domain: &Domain, graph: &Graph, known: &Chromatic) -> Result<Option<Vec<usize>>> {
    let colors = known.number;
    let part = |graph: SimpleGraph| {
        domain.keep(graph.neighbors.iter().map(|list| 128 + 4 * list.len() as u128).sum())?;
        Result::<_>::Ok(ColoringPart {
            coloring: dsatur(&graph),
            graph,
            peeled: Vec::new(),
            blocks: Vec::new(),
        })
    };
    let mut parts = vec![part(SimpleGraph::new(graph.vertex_count(), graph.edges()))?];
    let mut next = 0;
    while next < parts.len() {
        let count = parts.len();
        let this = &mut parts[next];
        next += 1;
        if colors_in(&this.coloring) <= colors {
            continue;
        }
        domain.settings.poll()?;
        let rest = this.graph.peel(|v, neighbors, _| {
            let is_easy = neighbors.len() < colors;
            if is_easy {
                this.peeled.push(v);
            }
            is_easy
        });
        let blocks = rest.blocks();
        if this.peeled.is_empty() && blocks.len() == 1 {
            let Some(coloring) = of_core(domain, &rest, known)? else { return Ok(None) };
            this.coloring = coloring;
            continue;
        }
        let attachments = blocks.iter().map(|block| rest.names[block[block.len() - 1]]);
        this.blocks = (count..).zip(attachments).collect();
        for block in blocks {
            parts.push(part(rest.induced(block))?);
        }
    }
    for next in (0..parts.len()).rev() {
        let (earlier, later) = parts.split_at_mut(next + 1);
        if colors_in(&earlier[next].coloring) > colors {
            earlier[next].assemble(|position| &later[position - next - 1]);
        }
    }
    Ok(Some(parts.swap_remove(0).coloring))
}

impl ColoringPart {
    fn position(&self, name: u32) -> usize {
        self.graph.names.partition_point(|&other| other < name)
    }

    /// Combines the colorings of the blocks, then colors the peeled vertices greedily. In each
    /// block two colors are swapped, so that it agrees with the block that it is attached to.
    fn assemble<'a>(&mut self, part: impl Fn(usize) -> &'a Self) {
        let mut coloring = vec![None; self.graph.len()];
        for &(position, entry) in self.blocks.iter().rev() {
            let block = part(position);
            let own = block.coloring[block.position(entry)];
            let wanted = coloring[self.position(entry)].unwrap_or(own);
            for (&name, &color) in block.graph.names.iter().zip(&block.coloring) {
                let swapped = if color == own {
                    wanted
                } else if color == wanted {
                    own
                } else {
                    color
                };
                coloring[self.position(name)] = Some(swapped);
            }
        }
        for &v in self.peeled.iter().rev() {
            coloring[v] = Some(free_color(&self.graph, &coloring, v));
        }
        self.coloring = coloring.into_iter().flatten().collect();
    }
}

/// A coloring of a hard core. If it lies within a core that is `known`, it takes its colors.
fn of_core(domain: &Domain, core: &SimpleGraph, known: &Chromatic) -> Result<Option<Vec<usize>>> {
    let inherited = known.cores.iter().find_map(|(names, coloring)| {
        core.names.iter().map(|name| Some(coloring[names.binary_search(name).ok()?])).collect()
    });
    let coloring = inherited.unwrap_or_else(|| dsatur(core));
    let mut gap = Gap { domain, core, lower: known.number, coloring, others: 0 };
    gap.close(known.number)?;
    Ok((gap.lower == known.number).then_some(gap.coloring))
}
