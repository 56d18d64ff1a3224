//! The Tutte polynomial.
//!
//! It is the product of the polynomials of the blocks, times y for each loop. Cycles and bundles of
//! parallel edges have closed forms. The substitution x = y^width (Kronecker's) turns the product
//! into one of polynomials in a single variable.

mod dense;
mod trees;

use std::collections::HashMap;

use dense::{AtPoint, Interpolated, Multigraph};
use num_bigint::BigInt;
use num_traits::One;

use super::domain::Domain;
use super::hard_core::Core;
use super::polynomial::{self, Polynomial};
use crate::collections::sort::largest_first;
use crate::count::hard_core::is_refusal;
use crate::error::Result;
use crate::model::{Graph, SimpleGraph};
use crate::route::Route;
use crate::runtime::WORK_SECONDS;
use crate::sparse::{Axis, Subgraphs};

/// A determinant that takes less time than this is not weighed against the other routes.
const QUICK_SECONDS: f64 = 2.0;

/// A block of a multigraph.
enum Block {
    /// This many edges between two vertices: x + y + … + y^(k − 1).
    Bundle(usize),
    /// A cycle of this many edges: y + x + … + x^(k − 1).
    Cycle(usize),
    Hard(SimpleGraph),
}

/// A graph split into its loops and its blocks.
struct Blocks {
    loops: usize,
    /// The largest hard block comes first, so that a job that will be refused is refused at once.
    blocks: Vec<Block>,
    multiplicities: HashMap<(usize, usize), usize>,
}

impl Blocks {
    fn of(domain: &Domain, graph: &Graph) -> Result<Self> {
        domain.admit(graph)?;
        let mut multiplicities = HashMap::new();
        for edge in graph.edges() {
            *multiplicities.entry(edge).or_default() += 1;
        }
        let mut this = Self {
            loops: graph.edges().filter(|(u, v)| u == v).count(),
            blocks: Vec::new(),
            multiplicities,
        };
        let whole = SimpleGraph::new(graph.vertex_count(), graph.edges());
        for block in whole.blocks().into_iter().map(|block| whole.induced(block)) {
            let is_simple = || {
                (0..block.len())
                    .all(|v| block.neighbors_of(v).all(|u| this.edges(&block, u, v) == 1))
            };
            this.blocks.push(match block.len() {
                2 => Block::Bundle(this.edges(&block, 0, 1)),
                n if block.is_cycle() && is_simple() => Block::Cycle(n),
                _ => Block::Hard(block),
            });
        }
        largest_first(&mut this.blocks, |block| match block {
            Block::Hard(core) => core.len(),
            _ => 0,
        });
        Ok(this)
    }

    /// The number of edges between the vertices `u` and `v` of a block.
    fn edges(&self, block: &SimpleGraph, u: usize, v: usize) -> usize {
        let edge = (block.names[u.min(v)] as usize, block.names[u.max(v)] as usize);
        self.multiplicities.get(&edge).copied().filter(|_| u != v).unwrap_or(0)
    }

    /// The degrees in x and in y, which are the rank and the nullity.
    fn degrees(&self, block: &Block) -> [usize; 2] {
        match block {
            Block::Bundle(k) => [1, k - 1],
            Block::Cycle(k) => [k - 1, 1],
            Block::Hard(core) => {
                let ends = (0..core.len())
                    .flat_map(|v| core.neighbors_of(v).map(move |u| self.edges(core, u, v)));
                [core.len() - 1, ends.sum::<usize>() / 2 + 1 - core.len()]
            }
        }
    }

    fn total_degrees(&self) -> [usize; 2] {
        let degrees = self.blocks.iter().map(|block| self.degrees(block));
        degrees.fold([0, self.loops], |sums, [i, j]| [sums[0] + i, sums[1] + j])
    }

    /// The polynomial of a block, at x = y^`width`.
    fn packed(&self, domain: &Domain, block: &Block, width: usize) -> Result<Polynomial> {
        let [rank, nullity] = self.degrees(block);
        let zeros = || polynomial::zeros(domain, rank * width + nullity + 1, 0.0);
        let ones = |terms: &mut dyn Iterator<Item = usize>| {
            let mut packed = zeros()?;
            for k in terms {
                packed[k] = BigInt::one();
            }
            Ok(packed)
        };
        match block {
            Block::Bundle(k) => ones(&mut (1..*k).chain([width])),
            Block::Cycle(k) => ones(&mut (1..*k).map(|i| i * width).chain([1])),
            Block::Hard(core) => {
                let graph = || Interpolated(self.multigraph(core));
                let axes = [rank, nullity].map(Axis::Degree);
                let mut rows = self.count(domain, core, axes, || domain.work(&graph()), &|| {
                    domain.run(&graph())
                })?;
                let mut packed = zeros()?;
                for (row, target) in rows.chunks_mut(nullity + 1).zip(packed.chunks_mut(width)) {
                    target[..=nullity].swap_with_slice(row);
                }
                Ok(packed.with(rows.into_reservation()))
            }
        }
    }

    /// The value of a hard block at a point.
    fn at(&self, domain: &Domain, core: &SimpleGraph, x: &BigInt, y: &BigInt) -> Result<BigInt> {
        let graph = || AtPoint(self.multigraph(core), y);
        let dense =
            || polynomial::constant(domain, domain.evaluate(&domain.run(&graph())?, &(x - 1))?);
        domain.total(&self.count(
            domain,
            core,
            [x, y].map(Axis::At),
            || domain.work(&graph()),
            &dense,
        )?)
    }

    fn multigraph(&self, core: &SimpleGraph) -> Multigraph {
        Multigraph(
            (0..core.len())
                .map(|v| (0..core.len()).map(|u| self.edges(core, u, v)).collect())
                .collect(),
        )
    }

    /// Counts a hard block, with the values or coefficients that `axes` ask for. `dense` is the
    /// dense route, and `work` its cost.
    fn count(
        &self,
        domain: &Domain,
        core: &SimpleGraph,
        axes: [Axis; 2],
        work: impl FnOnce() -> f64,
        dense: &dyn Fn() -> Result<Polynomial>,
    ) -> Result<Polynomial> {
        let edges = |u, v| self.edges(core, u, v);
        let sparse = || Ok(Box::new(Subgraphs::tutte(core, &edges, axes)) as _);
        Core::of_vertices(core.len(), core.len() - 1).with_work(work).count(domain, dense, &sparse)
    }
}

pub fn value(domain: &Domain, graph: &Graph, x: &BigInt, y: &BigInt) -> Result<BigInt> {
    let blocks = Blocks::of(domain, graph)?;
    let of_block = |block: &Block| match block {
        Block::Bundle(k) => Ok(x + y * domain.geometric_sum(y, k - 1)?),
        Block::Cycle(k) => Ok(y + x * domain.geometric_sum(x, k - 1)?),
        Block::Hard(core) if x.is_one() && y.is_one() && domain.route() == Route::Auto => {
            let laplacian = trees::Laplacian::new(core, |u, v| blocks.edges(core, u, v));
            let determinant = || domain.total(&domain.run(&laplacian)?);
            // A core with a wide envelope may still have a narrow tree decomposition.
            if domain.work(&laplacian) * WORK_SECONDS < QUICK_SECONDS {
                return determinant();
            }
            blocks
                .at(domain, core, x, y)
                .or_else(|error| if is_refusal(&error) { determinant() } else { Err(error) })
        }
        Block::Hard(core) => blocks.at(domain, core, x, y),
    };
    let factors = blocks.blocks.iter().map(of_block).chain([domain.pow(y, blocks.loops)]);
    domain.product(&factors.collect::<Result<Vec<_>>>()?)
}

/// The degrees in x and in y.
pub fn degrees(domain: &Domain, graph: &Graph) -> Result<[usize; 2]> {
    Ok(Blocks::of(domain, graph)?.total_degrees())
}

/// Row i holds the coefficients of x^i y^j. All rows are equally long.
pub fn polynomial(domain: &Domain, graph: &Graph) -> Result<Vec<Vec<BigInt>>> {
    let blocks = Blocks::of(domain, graph)?;
    // With x = y^width, the product is one of polynomials in y alone.
    let [height, width] = blocks.total_degrees().map(|degree| degree + 1);
    let _rows = domain.budget.reserve(height as u128 * (32 * width as u128 + 48))?;
    let factors = blocks.blocks.iter().map(|block| blocks.packed(domain, block, width));
    let mut product =
        polynomial::product(domain, factors.chain([polynomial::monomial(domain, blocks.loops)]))?;
    let mut coefficients = product.drain(..).chain(std::iter::repeat(BigInt::ZERO));
    Ok((0..height).map(|_| coefficients.by_ref().take(width).collect()).collect())
}
