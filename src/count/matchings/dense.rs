//! The dense routes for hafnians and permanents.
//!
//! The hafnian takes 2^(n/2) time up to a polynomial (Björklund, 2012). Pair up the vertices.
//! Together with those pairs, a perfect matching forms alternating cycles that partition the pairs.
//! So the count is the exponential of the cycle counts, on n/2 elements.

use std::collections::BTreeMap;

use num_bigint::BigInt;

use crate::arith::floats::extended::Extended;
use crate::arith::rings::image::IntegerImage;
use crate::arith::rings::ring::{Commutative, Ring};
use crate::error::Result;
use crate::operation::Operation;
use crate::runtime::{Buffer, work};
use crate::series;
use crate::series::{Algebra, Algorithm, Value, Workload, partitions};

/// A weighted graph: for each vertex, its neighbors with the total weight of the edges to them. No
/// total is 0.
pub struct WeightedGraph(pub Vec<BTreeMap<usize, BigInt>>);

impl WeightedGraph {
    /// The two sides of a connected graph, if it is bipartite.
    pub fn sides(&self) -> Option<[Vec<usize>; 2]> {
        let mut sides = vec![None; self.0.len()];
        let mut pending = vec![(0, 0)];
        while let Some((v, side)) = pending.pop() {
            match sides[v].replace(side) {
                None => pending.extend(self.0[v].keys().map(|&u| (u, 1 - side))),
                Some(earlier) if earlier != side => return None,
                Some(_) => {}
            }
        }
        Some([0, 1].map(|side| (0..self.0.len()).filter(|&v| sides[v] == Some(side)).collect()))
    }

    /// The sum of the magnitudes of the weights at `v`.
    fn total(&self, v: usize) -> Extended {
        self.0[v].values().map(Extended::magnitude).fold(Extended::ZERO, |a, b| a + b)
    }

    fn image<R: IntegerImage>(&self, ring: R, u: usize, v: usize) -> R::Element {
        self.0[v].get(&u).map_or(ring.zero(), |x| ring.image(x))
    }
}

/// The work of extending the paths over one set of `pairs`, in the unit of [`work`].
fn path_work(pairs: usize) -> f64 {
    10.0 * (pairs * pairs) as f64
}

impl Algorithm for WeightedGraph {
    fn workload(&self) -> Workload {
        let pairs = self.0.len() / 2;
        let exp = series::workload(Operation::Exp, pairs - 1);
        let sets = (pairs as f64).exp2();
        let paths = (0..pairs).map(|top| (top as f64).exp2() * path_work(top)).sum::<f64>();
        Workload {
            values: sets * (pairs as f64 + 1.0),
            work: exp.work + paths + work(0),
            outputs: 1,
            ..exp
        }
    }

    /// A matching is determined by the edges that half of the vertices choose.
    fn bound(&self) -> Extended {
        let mut totals = Vec::from_iter((0..self.0.len()).map(|v| self.total(v)));
        totals.sort_by(|a, b| b.partial_cmp(a).unwrap_or(std::cmp::Ordering::Equal));
        totals[..totals.len() / 2].iter().fold(Extended::ONE, |product, &total| product * total)
    }

    fn run<A: Algebra<Ring: IntegerImage>>(&self, algebra: &mut A) -> Result<Buffer<Value<A>>> {
        let ring = algebra.ring();
        let n = self.0.len();
        let row = |v: usize| (0..n).map(|u| self.image(ring, u, v)).collect();
        let weights: Vec<Vec<Value<A>>> = (0..n).map(row).collect();

        let mut cycles = algebra.budget().filled(1 << (n / 2), ring.zero())?;
        // Row S holds, for each vertex, the sum over the alternating paths that lead to it from the
        // top pair through exactly the pairs in S.
        let mut paths = algebra.budget().filled((n - 2) << (n / 2 - 1), ring.zero())?;
        let mut members = Vec::with_capacity(n);
        for top in 0..n / 2 {
            let start = 2 * top;
            let end = 2 * top + 1;
            let width = 2 * top;
            cycles[1 << top] = weights[start][end].clone();
            for set in 1..1usize << top {
                members.clear();
                members.extend((0..width).filter(|v| set >> (v / 2) & 1 == 1));
                let (shorter, here) = paths.split_at_mut(set * width);
                for &v in &members {
                    // The path enters v's pair at the other vertex.
                    let before = set ^ 1 << (v / 2);
                    let entry = &weights[v ^ 1];
                    let last = members
                        .iter()
                        .filter(|&&u| u / 2 != v / 2)
                        .map(|&u| (&shorter[before * width + u], &entry[u]));
                    here[v] = if before == 0 { entry[start].clone() } else { ring.dot(last) };
                }
                cycles[1 << top | set] =
                    ring.dot(members.iter().map(|&v| (&here[v], &weights[end][v])));
                if set % 1024 == 1023 {
                    algebra.job().advance(1024.0 * path_work(top))?;
                }
            }
        }
        drop(paths);
        let (without_top, with_top) = cycles.split_at(cycles.len() / 2);
        let others = partitions::exp(algebra, without_top)?;
        algebra.budget().filled(1, ring.dot(with_top.iter().zip(others.iter().rev())))
    }
}

/// The permanent of a bipartite graph with equal sides, in n·2^n steps. For each set of k columns,
/// it computes the permanent of the first k rows on those columns.
pub struct Permanent<'a> {
    pub graph: &'a WeightedGraph,
    pub sides: &'a [Vec<usize>; 2],
}

impl Permanent<'_> {
    /// The work for one set of columns, in the unit of [`work`].
    fn set_work(&self) -> f64 {
        100.0 + 10.0 * self.sides[0].len() as f64
    }
}

impl Algorithm for Permanent<'_> {
    fn workload(&self) -> Workload {
        let sets = (self.sides[0].len() as f64).exp2();
        Workload { elements: 0, values: sets, work: sets * self.set_work(), outputs: 1 }
    }

    fn bound(&self) -> Extended {
        let product =
            |side: &Vec<usize>| side.iter().fold(Extended::ONE, |x, &v| x * self.graph.total(v));
        product(&self.sides[0]).min(product(&self.sides[1]))
    }

    fn run<A: Algebra<Ring: IntegerImage>>(&self, algebra: &mut A) -> Result<Buffer<Value<A>>> {
        let ring = algebra.ring();
        let [rows, columns] = self.sides;
        let row = |&v: &usize| columns.iter().map(|&u| self.graph.image(ring, u, v)).collect();
        let matrix: Vec<Vec<Value<A>>> = rows.iter().map(row).collect();
        let mut minors = algebra.budget().filled(1 << rows.len(), ring.one())?;
        for set in 1..minors.len() {
            let row = &matrix[set.count_ones() as usize - 1];
            let mut sum = ring.empty_sum();
            let mut rest = set;
            while rest != 0 {
                let column = rest.trailing_zeros() as usize;
                sum = ring.add_product(sum, &row[column], &minors[set ^ 1 << column]);
                rest &= rest - 1;
            }
            minors[set] = ring.reduce(sum);
            if set % 4096 == 0 {
                algebra.job().advance(4096.0 * self.set_work())?;
            }
        }
        algebra.budget().filled(1, minors[minors.len() - 1].clone())
    }
}
