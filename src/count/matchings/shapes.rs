//! The kinds of matchings that are summed over, and matrices as the graphs whose matchings they
//! weigh.

use num_bigint::BigInt;
use num_traits::One;

use super::{edge_family, hafnian};
use crate::backend::TOO_MANY_ELEMENTS;
use crate::count::chooser::{Formula, formula_or_cores};
use crate::count::covers;
use crate::count::domain::Domain;
use crate::count::formulas::{Groups, Permanent};
use crate::count::hard_core::Core;
use crate::error::{Error, Result};
use crate::model::{CoverKind, Graph, SimpleGraph};
use crate::runtime::memory;

/// Which vertices a matching must cover.
#[derive(Clone, Copy, PartialEq)]
pub enum Shape {
    /// Every vertex, by an edge.
    Perfect,
    /// Every vertex, by an edge or a loop.
    Loops,
    /// Any vertex may stay unmatched.
    Any,
    /// The first vertices, which are the `short` side of a bipartite graph.
    Rectangle { short: usize },
}

impl Shape {
    /// The shorter and the longer side, if the sum is a permanent.
    pub fn sides(self, graph: &Graph) -> Option<[Vec<usize>; 2]> {
        let n = graph.vertex_count();
        let first = |short: usize| [(0..short).collect(), (short..n).collect()];
        match self {
            Self::Rectangle { short } => Some(first(short)),
            Self::Perfect
                if n.is_multiple_of(2) && graph.edges().all(|(u, v)| u < n / 2 && n / 2 <= v) =>
            {
                Some(first(n / 2))
            }
            Self::Perfect => {
                SimpleGraph::new(n, graph.edges()).sides().filter(|[a, b]| a.len() == b.len())
            }
            Self::Loops | Self::Any => None,
        }
    }
}

/// A matrix as a bipartite graph, whose vertices are the shorter side and then the longer.
pub struct Biadjacency<'a, T> {
    pub graph: Graph,
    /// The nonzero entries, one for each edge.
    pub entries: Vec<&'a T>,
    pub shape: Shape,
}

impl<'a, T> Biadjacency<'a, T> {
    pub fn of(rows: &'a [impl AsRef<[T]>], is_zero: impl Fn(&T) -> bool) -> Result<Self> {
        let m = rows.len();
        let n = rows.first().map_or(0, |row| row.as_ref().len());
        let mut entries = Vec::new();
        let mut graph = Graph::new(m + n)?;
        for (i, row) in rows.iter().map(AsRef::as_ref).enumerate() {
            if row.len() != n {
                let cause = format!(
                    "the matrix is ragged: row 0 has length {n}, and row {i} has length {}",
                    row.len()
                );
                return Err(Error::InvalidArgument(cause));
            }
            for (j, entry) in row.iter().enumerate().filter(|(_, entry)| !is_zero(entry)) {
                let (u, v) = if m <= n { (i, m + j) } else { (j, n + i) };
                graph.add_edge(u, v)?;
                memory::push(&mut entries, entry)?;
            }
        }
        Ok(Self {
            graph,
            entries,
            shape: if m == n { Shape::Perfect } else { Shape::Rectangle { short: m.min(n) } },
        })
    }
}

/// The sum over the matchings of this `shape`, of the product of their `weights`. For
/// [`Shape::Any`], each vertex that is left contributes the factor `unmatched`.
pub fn sum(
    domain: &Domain,
    graph: &Graph,
    weights: &mut dyn Iterator<Item = BigInt>,
    shape: Shape,
    unmatched: &BigInt,
) -> Result<BigInt> {
    let n = graph.vertex_count();
    let (family, weights) = match shape {
        Shape::Perfect => return hafnian(domain, graph, weights),
        Shape::Rectangle { short } => return rectangle(domain, graph, weights, short),
        Shape::Loops => edge_family(domain, graph, weights, true)?,
        Shape::Any => {
            let (mut family, mut weights) = edge_family(domain, graph, weights, false)?;
            domain.keep(64 * n as u128)?;
            domain.keep_digits(n as u128, unmatched)?;
            weights.resize(family.sets().len(), BigInt::one());
            weights.resize(family.sets().len() + n, domain.reduce(unmatched.clone()));
            for v in 0..n {
                family.add_set([v])?;
            }
            (family, weights)
        }
    };
    domain.total(&covers::count(domain, &family, &weights, CoverKind::Exact, false)?)
}

/// A sparse matrix is counted as exact covers, with the longer side as secondary elements.
fn rectangle(
    domain: &Domain,
    graph: &Graph,
    weights: &mut dyn Iterator<Item = BigInt>,
    short: usize,
) -> Result<BigInt> {
    let long = graph.vertex_count() - short;
    let (mut family, weights) = edge_family(domain, graph, weights, false)?;
    for column in short..short + long {
        family.make_secondary(column)?;
    }
    let as_covers = |domain: &Domain| {
        domain.total(&covers::count(domain, &family, &weights, CoverKind::Exact, false)?)
    };
    let formula = || {
        let one = BigInt::one();
        let mut rows = vec![Vec::new(); short];
        for (edge, (u, v)) in graph.edges().enumerate() {
            rows[u].push((v - short, weights.get(edge).unwrap_or(&one)));
        }
        let groups = Groups::of(&rows);
        if !(1..TOO_MANY_ELEMENTS).contains(&groups.choices()) {
            return Ok(None);
        }
        domain.keep(groups.firsts.len() as u128 * long as u128 * size_of::<BigInt>() as u128)?;
        let permanent = Permanent::new(&groups, |i| {
            let mut row = vec![BigInt::ZERO; long];
            for &(column, weight) in &rows[i] {
                row[column] += weight;
            }
            row
        });
        let core = Core::of_vertices(short + long, groups.choices())
            .without_tables()
            .with_work(|| domain.work(&permanent));
        let run = move || domain.total(&core.count_densely(domain, &|| domain.run(&permanent))?);
        Ok(Some(Formula { seconds: core.dense_seconds(), core_counts: 1, run: Box::new(run) }))
    };
    formula_or_cores(domain, formula, as_covers)
}
