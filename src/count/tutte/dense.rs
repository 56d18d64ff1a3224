//! The dense route for the Tutte polynomial.
//!
//! With C(S) = T(`G[S]`; 1, y) for a connected `G[S]` and 0 otherwise, a connected graph has
//! T(x, y) = Σ (x − 1)^(k − 1) Π C(B) over the partitions into k blocks B. Nothing in that divides,
//! so it holds at every point and in every ring.

use num_bigint::BigInt;

use crate::arith::floats::extended::Extended;
use crate::arith::rings::image::IntegerImage;
use crate::arith::rings::ring::{Commutative, Native, Ring};
use crate::error::Result;
use crate::operation::Operation;
use crate::runtime::{Buffer, Job, share};
use crate::series;
use crate::series::interpolation::{from_newton_basis, interpolate};
use crate::series::{Algebra, Algorithm, Value, Workload, partitions};

/// The number of edges between each two vertices of a connected graph without loops.
pub struct Multigraph(pub Vec<Vec<usize>>);

impl Multigraph {
    /// The degree in y.
    fn nullity(&self) -> usize {
        self.0.iter().flatten().sum::<usize>() / 2 + 1 - self.0.len()
    }

    /// A bound on T(1, 1), which is the sum of all coefficients and the number of spanning trees.
    /// Each vertex but one chooses the edge to its parent.
    fn trees(&self) -> Extended {
        self.0[1..]
            .iter()
            .fold(Extended::ONE, |product, row| product * (row.iter().sum::<usize>() as f64).into())
    }

    fn workload(&self, points: usize, outputs: usize) -> Workload {
        let n = self.0.len();
        let projection = series::workload(Operation::Project(outputs), n - 1);
        let work = projection.work + (0..n).map(partitions::exp_work).sum::<f64>();
        Workload {
            values: 2.75 * (n as f64).exp2() + 2.0 * outputs as f64,
            work: points as f64 * work,
            ..projection
        }
    }

    /// The coefficients of T(x, `y`) in powers of x − 1.
    fn at<A: Algebra>(&self, algebra: &mut A, y: &Value<A>) -> Result<Buffer<Value<A>>> {
        let ring = algebra.ring();
        // A vertex with d edges to a part can join it in 1 + y + … + y^(d − 1) ways. The table of
        // those sums is capped, so that it is never longer than the set functions.
        let largest_degree = self.0.iter().map(|row| row.iter().sum()).max().unwrap_or(0);
        let most = largest_degree.min(1 << (self.0.len() - 2));
        let mut joins = algebra.budget().filled(most + 1, ring.zero())?;
        for d in 0..most {
            joins[d + 1] = ring.add(ring.mul(&joins[d], y), ring.one());
        }

        // Removing the last vertex splits a connected graph into parts that are each joined to that
        // vertex.
        let mut connected = algebra.budget().with_capacity(1 << self.0.len())?;
        connected.push(ring.zero());
        for (v, row) in self.0.iter().enumerate() {
            let mut degree = 0;
            let parts =
                algebra.budget().collect(connected.iter().enumerate().map(|(set, value)| {
                    // The number of edges from v to `set` is updated incrementally: the next set
                    // gains one element and loses all below it.
                    let changed = set.trailing_zeros() as usize;
                    degree = if set == 0 {
                        0
                    } else {
                        degree + row[changed] - row[..changed].iter().sum::<usize>()
                    };
                    match joins.get(degree) {
                        Some(ways) => ring.mul(value, ways),
                        None => ring.mul(value, &ring.geometric_sum(y, degree)),
                    }
                }))?;
            connected.append(&mut *partitions::exp(algebra, &parts[..1 << v])?);
        }
        let (without_last, with_last) = connected.split_at(connected.len() / 2);
        partitions::moments(algebra, without_last, with_last)
    }
}

/// [`Multigraph::at`] for an integer y.
pub struct AtPoint<'a>(pub Multigraph, pub &'a BigInt);

impl Algorithm for AtPoint<'_> {
    fn workload(&self) -> Workload {
        self.0.workload(1, self.0.0.len())
    }
    /// The magnitudes of the coefficients add up to at most T(2, |y|).
    fn bound(&self) -> Extended {
        let y = Extended::magnitude(self.1).max(Extended::ONE);
        self.0.trees()
            * Extended::new(1.0, self.0.0.len() as i64)
            * Native::RING.pow(&y, self.0.nullity() as u64)
    }
    fn run<A: Algebra<Ring: IntegerImage>>(&self, algebra: &mut A) -> Result<Buffer<Value<A>>> {
        self.0.at(algebra, &algebra.ring().image(self.1))
    }
}

/// All coefficients, row by row, interpolated from the values at y = 0, 1, 2, ….
pub struct Interpolated(pub Multigraph);

impl Algorithm for Interpolated {
    fn workload(&self) -> Workload {
        self.0.workload(self.0.nullity() + 1, (self.0.nullity() + 1) * self.0.0.len())
    }
    fn bound(&self) -> Extended {
        self.0.trees()
    }
    fn divides(&self) -> bool {
        true
    }
    fn run<A: Algebra<Ring: IntegerImage>>(&self, algebra: &mut A) -> Result<Buffer<Value<A>>> {
        let ring = algebra.ring();
        let cost = self.workload();
        let n = self.0.0.len();
        let mut points = algebra.budget().filled(self.points() * n, ring.zero())?;
        let mut helpers = algebra.helpers(cost.elements, cost.values);
        let workers = if helpers.is_empty() { std::slice::from_mut(algebra) } else { &mut helpers };
        share(workers.iter_mut(), points.chunks_mut(n).enumerate(), |algebra, (y, point)| {
            point.swap_with_slice(&mut self.run_point(*algebra, y)?);
            Ok(())
        })?;
        self.finish(ring, algebra.job(), points)
    }
    fn points(&self) -> usize {
        self.0.nullity() + 1
    }
    fn run_point<A: Algebra<Ring: IntegerImage>>(
        &self,
        algebra: &mut A,
        y: usize,
    ) -> Result<Buffer<Value<A>>> {
        let mut values = self.0.at(algebra, &algebra.ring().integer(y as u64))?;
        from_newton_basis(algebra.ring(), algebra.job(), &mut values, |_| 1)?;
        Ok(values)
    }
    fn finish<R: IntegerImage>(
        &self,
        ring: R,
        job: &Job,
        points: Buffer<R::Element>,
    ) -> Result<Buffer<R::Element>> {
        let n = self.0.0.len();
        let width = self.points();
        let mut rows = job
            .budget
            .collect((0..points.len()).map(|k| points[k % width * n + k / width].clone()))?;
        drop(points);
        let inverses =
            (0..width).map(|k| ring.inverse(&ring.integer(k as u64)).unwrap_or_else(|| ring.one()));
        let inverses = job.budget.collect(inverses)?;
        for row in rows.chunks_mut(width) {
            interpolate(ring, job, row, &inverses)?;
        }
        Ok(rows)
    }
}
