//! Counts list colorings whose lists differ at only a few vertices, as when some are precolored.
//!
//! Most colors are then interchangeable, which the chromatic polynomial makes use of and a sweep over
//! lists does not. So each of the other, *special* colors becomes a vertex of a clique. A vertex that
//! may not have a special color is joined to its vertex, and one that must have it is merged with it.
//! The colorings of that graph are those of the lists, once for each coloring of the clique.

use std::collections::{BTreeMap, BTreeSet};

use num_bigint::BigInt;
use num_traits::Zero;

use super::chromatic;
use crate::count::domain::Domain;
use crate::error::Result;
use crate::model::{Graph, SimpleGraph};
use crate::route::Route;

/// A smaller core may take the dense route, to which each special color would add an element.
const FEWEST_VERTICES: usize = 32;
/// With fewer colors a frontier has fewer colorings than partitions.
const FEWEST_COLORS: usize = 4;
/// Each special color widens a sweep by one, which about quadruples its time.
const MOST_SPECIAL: usize = 4;
/// The most vertices that lack a color. Their edges to the clique make a planar graph less so.
const MOST_RESTRICTED: usize = 8;
/// The most ways to color the vertices that have only special colors. Each takes a count.
const MOST_CASES: usize = 8;

/// For each color of a vertex, the number of ways to color the vertices that were summed into it.
pub type Ways = BTreeMap<u64, BigInt>;

/// The lists of a core, by how they differ from the list of all colors.
struct Lists {
    colors: usize,
    special: usize,
    /// Pairs of a vertex and a special color that it lacks, although it has the common ones.
    forbidden: Vec<(usize, usize)>,
    /// The vertices that have only special colors, each with those.
    confined: Vec<(usize, Vec<usize>)>,
}

/// The list colorings of `core`, or `None` if its lists are not of this kind.
pub fn count(domain: &Domain, core: &SimpleGraph, ways: &[&Ways]) -> Result<Option<BigInt>> {
    if domain.route() != Route::Auto || core.len() < FEWEST_VERTICES {
        return Ok(None);
    }
    let weights: Option<Vec<BigInt>> = ways.iter().map(|ways| common_weight(ways)).collect();
    let Some((mut factors, lists)) = weights.zip(Lists::of(ways)) else { return Ok(None) };
    factors.push(lists.count(domain, core)?);
    domain.product(&factors).map(Some)
}

/// The number of ways, if it is the same for all colors that have any.
fn common_weight(ways: &Ways) -> Option<BigInt> {
    let mut counts = ways.values().filter(|count| !count.is_zero());
    let first = counts.next()?;
    counts.all(|count| count == first).then(|| first.clone())
}

impl Lists {
    fn of(ways: &[&Ways]) -> Option<Self> {
        let list = |v: usize| ways[v].iter().filter(|(_, count)| !count.is_zero()).map(|(&c, _)| c);
        let colors = BTreeSet::from_iter((0..ways.len()).flat_map(list));
        let restricted =
            Vec::from_iter((0..ways.len()).filter(|&v| list(v).count() < colors.len()));
        if colors.len() < FEWEST_COLORS || restricted.len() > MOST_RESTRICTED {
            return None;
        }
        // Two colors are interchangeable if the same vertices have them.
        let has = |v: usize, color: &u64| ways[v].get(color).is_some_and(|count| !count.is_zero());
        let mut classes = BTreeMap::<Vec<bool>, Vec<u64>>::new();
        for color in &colors {
            classes
                .entry(restricted.iter().map(|&v| has(v, color)).collect())
                .or_default()
                .push(*color);
        }
        let common = classes.values().max_by_key(|class| class.len())?;
        let special = Vec::from_iter(colors.iter().filter(|c| common.binary_search(c).is_err()));
        if common.len() < 2 || special.len() > MOST_SPECIAL {
            return None;
        }

        let mut forbidden = Vec::new();
        let mut confined = Vec::new();
        for v in restricted {
            let (own, lacking): (Vec<_>, _) = (0..special.len()).partition(|&i| has(v, special[i]));
            if has(v, &common[0]) {
                forbidden.extend(lacking.into_iter().map(|i| (v, i)));
            } else {
                confined.push((v, own));
            }
        }
        let lists = Self { colors: colors.len(), special: special.len(), forbidden, confined };
        (lists.cases() <= MOST_CASES).then_some(lists)
    }

    fn cases(&self) -> usize {
        self.confined.iter().map(|(_, colors)| colors.len()).product()
    }

    fn count(&self, domain: &Domain, core: &SimpleGraph) -> Result<BigInt> {
        let of_clique: BigInt = (0..self.special).map(|i| BigInt::from(self.colors - i)).product();
        let inverse =
            domain.modulus.and_then(|modulus| modulus.inverse(modulus.reduce_big(&of_clique)));
        let exactly = domain.exactly();
        let counting =
            if domain.modulus.is_some() && inverse.is_none() { &exactly } else { domain };
        let mut total = BigInt::ZERO;
        for case in 0..self.cases() {
            total += chromatic::value(counting, &self.graph(core, case)?, &self.colors.into())?;
        }
        Ok(domain.reduce(inverse.map_or_else(|| &total / of_clique, |inverse| &total * inverse)))
    }

    /// The core with the clique, whose vertices come first. The digits of `case` choose the colors
    /// of the confined vertices.
    fn graph(&self, core: &SimpleGraph, mut case: usize) -> Result<Graph> {
        let mut merged = BTreeMap::new();
        for (v, colors) in &self.confined {
            merged.insert(*v, colors[case % colors.len()]);
            case /= colors.len();
        }
        let number = |v: usize| {
            merged.get(&v).copied().unwrap_or(self.special + v - merged.range(..v).count())
        };
        let clique = (0..self.special).flat_map(|j| (0..j).map(move |i| (i, j)));
        let forbidden = self.forbidden.iter().map(|&(v, color)| (number(v), color));
        let own = (0..core.len()).flat_map(|u| core.neighbors_of(u).map(move |v| (u, v)));
        let own = own.filter(|(u, v)| u < v).map(|(u, v)| (number(u), number(v)));
        Graph::from_edges(
            self.special + core.len() - merged.len(),
            clique.chain(forbidden).chain(own),
        )
    }
}
