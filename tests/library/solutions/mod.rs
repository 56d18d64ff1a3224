//! Weighted totals, marginals, samples and optima, against a list of all solutions.

mod known;
mod limits;
mod optima;
mod samples;
mod sums;

use setconv::{BigRational, CoverKind, Family, Graph, Route, Solutions, naive};

use crate::common::graphs::{multigraph, random_graph};
use crate::common::{Rng, rng};
use rand::Rng as _;

const ROUTES: [Route; 4] = [Route::Auto, Route::Dense, Route::Sweep, Route::Search];

/// One problem on one route, with the list of its solutions.
struct Case {
    name: String,
    fast: Solutions,
    listed: naive::Solutions,
}

impl Case {
    fn weights<T>(&self, rng: &mut Rng, mut weight: impl FnMut(&mut Rng) -> T) -> Vec<T> {
        self.fast.items().map(|_| weight(rng)).collect()
    }
}

/// A small instance of each problem on each route, for each of the `seeds`.
fn cases(seeds: std::ops::Range<u64>) -> impl Iterator<Item = Case> {
    seeds.flat_map(|seed| ROUTES.into_iter().flat_map(move |route| problems(seed, route)))
}

fn problems(seed: u64, route: Route) -> Vec<Case> {
    let rng = &mut rng(seed);
    let n = seed as usize % 11;
    let sparse = random_graph(n, rng.random_range(0.1..0.7), rng);
    let small = n.min(7);
    let multi = multigraph(small, if small == 0 { 0 } else { rng.random_range(0..12) }, rng);
    let simple = if seed.is_multiple_of(4) { &multi } else { &sparse };
    let colored = random_graph(small, 0.4, rng);
    let lists = Vec::from_iter(
        (0..small).map(|_| Vec::from_iter((0..4u64).filter(|_| rng.random_bool(0.8)))),
    );
    let terminals = Vec::from_iter((0..small).filter(|_| rng.random_bool(0.4)));
    let plain = family(seed as usize % 6, rng.random_range(0..12), rng);
    let mut secondary = plain.clone();
    for element in (0..plain.element_count()).filter(|_| rng.random_bool(0.3)) {
        secondary.make_secondary(element).unwrap();
    }

    macro_rules! case {
        ($problem:ident($($argument:expr),*)) => {
            Case {
                name: format!("{} with the seed {seed} by the route {route}", stringify!($problem($($argument),*))),
                fast: Solutions::$problem($($argument),*).unwrap().with_route(route),
                listed: naive::Solutions::$problem($($argument),*).unwrap(),
            }
        };
    }
    vec![
        case!(independent_sets(simple)),
        case!(dominating_sets(simple)),
        case!(matchings(&multi)),
        case!(perfect_matchings(&multi)),
        case!(list_colorings(&colored, &lists)),
        case!(covers(&plain, CoverKind::Cover)),
        case!(covers(&secondary, CoverKind::Exact)),
        case!(covers(&secondary, CoverKind::Packing)),
        case!(connecting(&multi, None)),
        case!(connecting(&multi, Some(&terminals))),
        case!(partitions(seed as usize % 7)),
    ]
}

fn family(elements: usize, sets: usize, rng: &mut Rng) -> Family {
    let set = |_| Vec::from_iter((0..elements).filter(|_| rng.random_bool(0.4)));
    Family::from_sets(elements, (0..sets).map(set)).unwrap()
}

fn fraction(numerator: i64, denominator: i64) -> BigRational {
    BigRational::new(numerator.into(), denominator.into())
}

fn exactly(x: f64) -> BigRational {
    BigRational::from_float(x).unwrap()
}

/// The binary tree on `n` vertices, with each vertex also joined to its grandparent. Its best
/// decomposition has many joins.
fn thick_tree(n: usize) -> Graph {
    let up = |v: usize| (v - 1) / 2;
    let edges = (1..n).map(|v| (up(v), v)).chain((3..n).map(|v| (up(up(v)), v)));
    Graph::from_edges(n, edges).unwrap()
}
