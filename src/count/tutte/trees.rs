//! Counts spanning trees, which is T(1, 1), by Kirchhoff's theorem.
//!
//! Their number is the determinant of the Laplacian without one row and column. It is factored as
//! L·D·Lᵀ modulo each prime. With the vertices in breadth-first order, each row of L stays within
//! the envelope of the matrix: the columns from the row's first neighbor to its diagonal.

use crate::arith::floats::extended::Extended;
use crate::arith::rings::image::IntegerImage;
use crate::arith::rings::ring::Commutative;
use crate::error::Result;
use crate::model::SimpleGraph;
use crate::runtime::{Buffer, Job};
use crate::series::{Algebra, Algorithm, Value, Workload};

/// The work of one product, and of one inversion, in the unit of [`work`](crate::runtime::work).
const PRODUCT_WORK: f64 = 16.0;
const INVERSION_WORK: f64 = 4000.0;

/// The Laplacian of a connected multigraph, without its last vertex.
pub struct Laplacian {
    /// For each vertex, its earlier neighbors with the number of edges to each.
    earlier: Vec<Vec<(usize, usize)>>,
    degrees: Vec<usize>,
}

impl Laplacian {
    /// `edges` gives the number of edges between two adjacent vertices.
    pub fn new(core: &SimpleGraph, edges: impl Fn(usize, usize) -> usize) -> Self {
        // The reverse order has an envelope that is at most as large (Cuthill and McKee).
        let order = Vec::from_iter(core.components().concat().into_iter().rev());
        let mut places = vec![0; core.len()];
        for (place, &v) in order.iter().enumerate() {
            places[v] = place;
        }
        let kept = &order[..order.len() - 1];
        let earlier = |&v: &usize| {
            let neighbors = core.neighbors_of(v).filter(|&u| places[u] < places[v]);
            neighbors.map(|u| (places[u], edges(u, v))).collect()
        };
        let degree = |&v: &usize| core.neighbors_of(v).map(|u| edges(u, v)).sum();
        Self {
            earlier: kept.iter().map(earlier).collect(),
            degrees: kept.iter().map(degree).collect(),
        }
    }

    fn first_column(&self, row: usize) -> usize {
        self.earlier[row].iter().map(|entry| entry.0).min().unwrap_or(row)
    }

    fn row_work(&self, row: usize) -> f64 {
        PRODUCT_WORK * ((row - self.first_column(row)) as f64).powi(2) / 2.0 + INVERSION_WORK
    }

    /// The determinant after adding `shifts` to the diagonal.
    fn determinant<R: Commutative>(
        &self,
        ring: R,
        job: &Job,
        shifts: &[(usize, u64)],
    ) -> Result<R::Element> {
        match self.factor(ring, job, shifts)? {
            Factored::Determinant(value) => Ok(value),
            // The determinant is linear in each diagonal entry, so two other values of it give
            // this.
            Factored::ZeroPivot(row) => {
                let shifted = |by| self.determinant(ring, job, &[shifts, &[(row, by)]].concat());
                Ok(ring.sub(ring.mul(&ring.integer(2), &shifted(1)?), shifted(2)?))
            }
        }
    }

    fn factor<R: Commutative>(
        &self,
        ring: R,
        job: &Job,
        shifts: &[(usize, u64)],
    ) -> Result<Factored<R::Element>> {
        let n = self.degrees.len();
        let mut lower = job.budget.with_capacity(self.workload().values as usize)?;
        // Each row's first column, its start in `lower`, and the inverse of its pivot.
        let mut rows = job.budget.with_capacity::<(usize, usize, R::Element)>(n)?;
        let mut scaled = job.budget.filled(n, ring.zero())?;
        let mut determinant = ring.one();
        for i in 0..n {
            let first = self.first_column(i);
            scaled[first..i].fill(ring.zero());
            for &(j, edges) in &self.earlier[i] {
                scaled[j] = ring.sub(ring.zero(), ring.integer(edges as u64));
            }
            // `scaled` becomes row i of L·D.
            for (j, (first_of_j, start, _)) in rows.iter().enumerate().skip(first) {
                let from = first.max(*first_of_j);
                let known =
                    ring.dot(scaled[from..j].iter().zip(&lower[start + from - first_of_j..]));
                scaled[j] = ring.sub(scaled[j].clone(), known);
            }
            let start = lower.len();
            lower.extend((first..i).map(|j| ring.mul(&scaled[j], &rows[j].2)));
            let shift: u64 = shifts.iter().filter(|shift| shift.0 == i).map(|shift| shift.1).sum();
            let known = ring.dot(scaled[first..i].iter().zip(&lower[start..]));
            let pivot = ring.sub(ring.integer(self.degrees[i] as u64 + shift), known);
            determinant = ring.mul(&determinant, &pivot);
            let Some(inverse) = ring.inverse(&pivot) else { return Ok(Factored::ZeroPivot(i)) };
            rows.push((first, start, inverse));
            job.advance(self.row_work(i))?;
        }
        Ok(Factored::Determinant(determinant))
    }
}

enum Factored<T> {
    Determinant(T),
    /// The prime divides the leading minor that ends at this row.
    ZeroPivot(usize),
}

impl Algorithm for Laplacian {
    fn workload(&self) -> Workload {
        let rows = 0..self.degrees.len();
        let values = rows.clone().map(|row| (row - self.first_column(row) + 8) as f64).sum();
        Workload { elements: 0, values, work: rows.map(|row| self.row_work(row)).sum(), outputs: 1 }
    }

    /// Each vertex but one chooses the edge to its parent.
    fn bound(&self) -> Extended {
        self.degrees.iter().fold(Extended::ONE, |product, &degree| product * (degree as f64).into())
    }

    fn divides(&self) -> bool {
        true
    }

    fn run<A: Algebra<Ring: IntegerImage>>(&self, algebra: &mut A) -> Result<Buffer<Value<A>>> {
        algebra.budget().filled(1, self.determinant(algebra.ring(), algebra.job(), &[])?)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::rings::modulus::Modulus;
    use crate::arith::rings::residue::Wide;

    /// Small primes make pivots 0 often. Cayley's formula gives n^(n − 2).
    #[test]
    fn a_zero_pivot_does_not_change_the_determinant() {
        let job = Job::new(&crate::runtime::Settings::default(), 1.0, 0).unwrap();
        for (n, prime) in [(6, 5), (7, 3), (8, 7), (9, 5), (10, 5)] {
            let complete = SimpleGraph::new(n, (0..n).flat_map(|v| (0..v).map(move |u| (u, v))));
            let ring = Wide(Modulus::new(prime));
            let found = Laplacian::new(&complete, |_, _| 1).determinant(ring, &job, &[]).unwrap();
            assert_eq!(found, (n as u64).pow(n as u32 - 2) % prime);
        }
    }
}
