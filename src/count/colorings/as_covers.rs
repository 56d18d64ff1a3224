//! States proper colorings as exact covers, so that the search for those counts them.
//!
//! Each pair of a vertex and a color is a set. Its elements are the vertex, which must be covered,
//! and that color in each clique of the vertex, which may be covered at most once. A clique with as
//! many vertices as colors must use them all, and saying so prunes the search.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_traits::One;

use super::cliques::{cover_edges, large_clique};
use crate::count::domain::Domain;
use crate::error::Result;
use crate::model::{Family, SimpleGraph};
use crate::route::Route;
use crate::runtime::Held;
use crate::sparse::{Search, Searcher, Selections};

/// A search visits every coloring. It is not set up unasked if a random graph of the same sizes has
/// more than 2 to this power of them.
const MOST_EXPECTED_BITS: f64 = 100.0;
/// No search is set up for more pairs of an edge and a color than this.
const MOST_PAIRS: usize = 1 << 24;

/// A search for P(`colors`) / `colors` of a core, unless it is hopeless.
///
/// The colors of one clique are fixed, and the count is multiplied by the ways to choose them.
pub fn of_colors<'a>(
    domain: &'a Domain,
    core: &SimpleGraph,
    colors: usize,
) -> Result<Option<Box<dyn Searcher + 'a>>> {
    if !is_worthwhile(domain, core, |_| colors) {
        return Ok(None);
    }
    let clique = large_clique(core, 64 * core.edge_count());
    let one = BigInt::one();
    let list = |v: usize| {
        let fixed = clique.iter().position(|&u| u == v);
        let allowed = (0..colors).filter(|&color| fixed.is_none_or(|fixed| fixed == color));
        allowed.map(|color| (color as u64, &one)).collect()
    };
    let choices = (1..clique.len()).map(|taken| BigInt::from(colors.saturating_sub(taken)));
    let search =
        Search::owning(&domain.settings, selections(domain, core, list)?, choices.product());
    Ok(Some(Box::new(search)))
}

/// A search for the colorings in which each vertex takes one of its `ways`, with that weight.
pub fn of_lists<'a>(
    domain: &'a Domain,
    core: &SimpleGraph,
    ways: &[&BTreeMap<u64, BigInt>],
) -> Result<Option<Box<dyn Searcher + 'a>>> {
    if !is_worthwhile(domain, core, |v| ways[v].len()) {
        return Ok(None);
    }
    let list = |v: usize| ways[v].iter().map(|(&color, weight)| (color, weight)).collect();
    let search = Search::owning(&domain.settings, selections(domain, core, list)?, BigInt::one());
    Ok(Some(Box::new(search)))
}

/// `colors` gives the number of colors that a vertex may take.
fn is_worthwhile(domain: &Domain, core: &SimpleGraph, colors: impl Fn(usize) -> usize) -> bool {
    let mut pairs = 0usize;
    let mut bits = 0.0;
    for (v, neighbors) in core.neighbors.iter().enumerate() {
        let k = colors(v) as f64;
        pairs = pairs.saturating_add(neighbors.len().saturating_mul(colors(v)));
        bits += k.log2() + neighbors.len() as f64 / 2.0 * (1.0 - 1.0 / k.max(2.0)).log2();
    }
    pairs / 2 <= MOST_PAIRS && (bits < MOST_EXPECTED_BITS || domain.route() == Route::Search)
}

fn selections<'w>(
    domain: &Domain,
    core: &SimpleGraph,
    list: impl Fn(usize) -> Vec<(u64, &'w BigInt)>,
) -> Result<Held<Selections>> {
    let n = core.len();
    let _cliques = domain.budget.reserve(128 * core.edge_count() as u128)?;
    let mut room = domain.budget.reserve(0)?;
    // For each vertex and each of its colors: the weight, and the elements of that set.
    let mut sets = Vec::new();
    for v in 0..n {
        let list = list(v);
        room.join(
            domain
                .budget
                .reserve(list.len() as u128 * (256 + 24 * core.neighbors[v].len() as u128))?,
        );
        sets.push(BTreeMap::from_iter(
            list.into_iter().map(|(color, weight)| (color, (weight, vec![v]))),
        ));
    }
    let mut family = Family::new(n)?;
    for clique in cover_edges(core) {
        domain.settings.poll()?;
        let mut takers = BTreeMap::<u64, Vec<usize>>::new();
        for &v in &clique {
            for &color in sets[v].keys() {
                takers.entry(color).or_default().push(v);
            }
        }
        for (color, vertices) in takers.iter().filter(|(_, vertices)| vertices.len() > 1) {
            let element = family.element_count();
            family.grow_to(element + 1)?;
            if takers.len() > clique.len() {
                family.make_secondary(element)?;
            }
            for &v in vertices {
                sets[v].entry(*color).and_modify(|(_, elements)| elements.push(element));
            }
        }
    }
    let mut weights = Vec::new();
    for (weight, elements) in sets.into_iter().flat_map(BTreeMap::into_values) {
        family.add_set(elements)?;
        weights.push(weight.clone());
    }
    if weights.iter().all(One::is_one) {
        weights = Vec::new();
    }
    Ok(room.holding(Selections { family, weights, ..Selections::default() }))
}
