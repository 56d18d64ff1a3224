//! Finds one example of what is counted: a cover or a matching.

use std::borrow::Cow;

use num_bigint::BigInt;
use num_traits::One;

use super::covers::{self, Part};
use super::domain::Domain;
use super::hard_core::{Core, YEAR};
use super::matchings::blossoms::perfect_matching;
use super::matchings::edge_family;
use crate::error::Result;
use crate::model::{CoverKind, Family, Graph, SimpleGraph};
use crate::route::Route;
use crate::sparse::{ExactCovers, Rival, Search, Sets, Sweep};

/// The positions of the sets of one selection, in increasing order.
pub fn cover(domain: &Domain, family: &Family, kind: CoverKind) -> Result<Option<Vec<usize>>> {
    if kind != CoverKind::Exact {
        covers::admit(domain, family, kind)?;
        return Ok(greedy(family, kind));
    }
    let Some(parts) = covers::split(domain, family, &[], kind)? else { return Ok(None) };
    let mut chosen = Vec::new();
    for part in &parts {
        let Some(sets) = exact_cover(domain, part)? else { return Ok(None) };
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
    let mut holders = family.degrees();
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
        let problem = Sets::new(Cow::Borrowed(selections));
        let tags =
            Sweep::new(&domain.settings, &problem, None, Rival::limit(YEAR))?.witness(YEAR)?;
        Ok(tags.map(|tags| tags.into_iter().map(|[set, _]| set as usize).collect()))
    };
    Core::of_elements(selections.names.len()).find(domain, search, sweep)
}

/// The edges of a perfect matching for [`CoverKind::Exact`], or of a maximal one for a packing.
pub fn matching(
    domain: &Domain,
    graph: &Graph,
    kind: CoverKind,
) -> Result<Option<Vec<(usize, usize)>>> {
    let (family, _) = edge_family(domain, graph, &mut std::iter::repeat_with(BigInt::one), false)?;
    let edges = Vec::from_iter(graph.edges().filter(|(u, v)| u != v));
    let chosen = |sets: Vec<usize>| sets.into_iter().map(|set| edges[set]).collect();
    if kind != CoverKind::Exact {
        return Ok(cover(domain, &family, kind)?.map(chosen));
    }
    covers::admit(domain, &family, kind)?;
    let simple = SimpleGraph::new(graph.vertex_count(), graph.edges());
    let Some(partners) = perfect_matching(domain, &simple)? else { return Ok(None) };
    if domain.route() != Route::Auto {
        return Ok(cover(domain, &family, kind)?.map(chosen));
    }
    let mut is_taken = vec![false; partners.len()];
    let is_first =
        |&(u, v): &(usize, usize)| partners[u] == v && !std::mem::replace(&mut is_taken[u], true);
    Ok(Some(edges.iter().copied().filter(is_first).collect()))
}

/// All exact covers.
pub fn exact_covers(domain: &Domain, family: &Family) -> Result<ExactCovers> {
    // The listing does not split the family, and could take long to meet a part without a cover.
    let parts = covers::split(domain, family, &[], CoverKind::Exact)?;
    let has_cover = match parts.map(|parts| parts.len()) {
        None => false,
        Some(..=1) => true,
        Some(_) => cover(domain, family, CoverKind::Exact)?.is_some(),
    };
    ExactCovers::new(domain.job(1.0)?, has_cover.then(|| family.clone()))
}
