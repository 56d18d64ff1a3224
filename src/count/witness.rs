//! Finds one example of what is counted: a coloring, a cover or a matching.

use std::borrow::Cow;

use num_bigint::BigInt;
use num_traits::One;

use super::chooser::YEAR;
use super::colorings::chromatic_number::chromatic_number;
use super::colorings::dsatur::{Backtracking, colors_in, dsatur};
use super::covers::{self, Part};
use super::domain::Domain;
use super::hard_core::{Core, is_refusal};
use super::matchings::edge_family;
use crate::error::Result;
use crate::model::{CoverKind, Family, Graph, SimpleGraph};
use crate::route::Route;
use crate::sparse::{Labelings, Problem, Rival, Search, Sets, Sweep};

/// If a search finds no exact cover in this time, a sweep is tried.
const BRIEF_SECONDS: f64 = 0.02;

fn by_sweep(domain: &Domain, problem: &dyn Problem) -> Result<Option<Vec<[u32; 2]>>> {
    Sweep::new(&domain.settings, problem, None, Rival::limit(YEAR))?.witness(YEAR)
}

/// The positions of the sets of one selection, in increasing order.
pub fn cover(domain: &Domain, family: &Family, kind: CoverKind) -> Result<Option<Vec<usize>>> {
    if kind != CoverKind::Exact {
        covers::admit(domain, family, kind)?;
        return Ok(greedy(family, kind));
    }
    let Some(parts) = covers::split(domain, family, &[], kind)? else { return Ok(None) };
    let mut chosen = Vec::new();
    for part in &parts {
        let core = Core::of_elements(part.selections.names.len());
        let found = exact_cover(domain, part).map_err(|error| core.refusal(error, None, None))?;
        let Some(sets) = found else { return Ok(None) };
        chosen.extend(sets.into_iter().map(|set| part.origins[set]));
    }
    chosen.sort_unstable();
    Ok(Some(chosen))
}

/// A maximal packing or a minimal cover. `None` if there is no cover.
fn greedy(family: &Family, kind: CoverKind) -> Option<Vec<usize>> {
    if kind == CoverKind::Cover { minimal_cover(family) } else { Some(maximal_packing(family)) }
}

/// Starts with all sets, and drops each one whose elements all lie in other remaining sets.
fn minimal_cover(family: &Family) -> Option<Vec<usize>> {
    let mut holders = vec![0usize; family.element_count()];
    for element in family.sets().flatten() {
        holders[element] += 1;
    }
    if holders.contains(&0) {
        return None;
    }
    let mut chosen = Vec::new();
    for (position, set) in family.sets().enumerate() {
        if set.clone().all(|element| holders[element] > 1) {
            for element in set {
                holders[element] -= 1;
            }
        } else {
            chosen.push(position);
        }
    }
    Some(chosen)
}

/// Takes each set that is disjoint from those already taken.
fn maximal_packing(family: &Family) -> Vec<usize> {
    let mut is_covered = vec![false; family.element_count()];
    let mut chosen = Vec::new();
    for (position, set) in family.sets().enumerate() {
        if set.clone().all(|element| !is_covered[element]) {
            for element in set {
                is_covered[element] = true;
            }
            chosen.push(position);
        }
    }
    chosen
}

fn exact_cover(domain: &Domain, Part { selections, .. }: &Part) -> Result<Option<Vec<usize>>> {
    let search = |seconds| Search::new(&domain.settings, selections).witness(seconds);
    let sweep = || {
        let tags = by_sweep(domain, &Sets::new(Cow::Borrowed(selections)))?;
        Ok(tags.map(|tags| tags.into_iter().map(|[set, _]| set as usize).collect()))
    };
    match domain.route() {
        Route::Sweep => sweep(),
        Route::Search => search(f64::INFINITY),
        _ => search(BRIEF_SECONDS)
            .or_else(|error| if is_refusal(&error) { sweep() } else { Err(error) })
            .or_else(|error| if is_refusal(&error) { search(f64::INFINITY) } else { Err(error) }),
    }
}

/// The edges of a perfect matching for [`CoverKind::Exact`], or of a maximal one for a packing.
pub fn matching(
    domain: &Domain,
    graph: &Graph,
    kind: CoverKind,
) -> Result<Option<Vec<(usize, usize)>>> {
    let (family, _) = edge_family(domain, graph, &mut std::iter::repeat_with(BigInt::one))?;
    let edges = Vec::from_iter(graph.edges().filter(|(u, v)| u != v));
    Ok(cover(domain, &family, kind)?.map(|sets| sets.into_iter().map(|set| edges[set]).collect()))
}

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
///
/// A part that DSATUR cannot color is peeled and split into blocks, until only hard cores remain.
/// The colorings are then assembled in reverse order.
pub fn coloring(domain: &Domain, graph: &Graph) -> Result<Option<Vec<usize>>> {
    let Some(colors) = chromatic_number(domain, graph)? else { return Ok(None) };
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
            let core = Core::of_vertices(rest.len(), rest.len());
            this.coloring =
                of_core(domain, &rest, colors).map_err(|error| core.refusal(error, None, None))?;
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
            let taken = std::collections::BTreeSet::from_iter(
                self.graph.neighbors_of(v).filter_map(|u| coloring[u]),
            );
            coloring[v] = (0..).find(|color| !taken.contains(color));
        }
        self.coloring = coloring.into_iter().flatten().collect();
    }
}

/// A coloring of a hard core, for which this many `colors` are known to suffice.
fn of_core(domain: &Domain, core: &SimpleGraph, colors: usize) -> Result<Vec<usize>> {
    let mut search = Backtracking::new(core, colors);
    if domain.route() != Route::Sweep && search.briefly().is_some() {
        return Ok(search.coloring());
    }
    match by_sweep(domain, &Labelings::colorings(core, colors)) {
        Err(error) if is_refusal(&error) => {
            search.patiently(&domain.settings)?.map(|_| search.coloring()).ok_or(error)
        }
        tags => {
            let mut tags = tags?.unwrap_or_default();
            tags.sort_unstable();
            Ok(tags.into_iter().map(|[_, color]| color as usize).collect())
        }
    }
}
