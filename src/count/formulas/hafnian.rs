//! The hafnian and the loop hafnian of integers, as an algorithm over residues.

use num_bigint::BigInt;
use num_traits::Zero;

use super::cycles::{self, Weights};
use crate::arith::floats::extended::Extended;
use crate::arith::rings::image::IntegerImage;
use crate::arith::rings::residue::Narrow;
use crate::arith::rings::ring::Commutative;
use crate::arith::simd::isa::{Isa, Kernel};
use crate::arith::simd::lanes::{Lanes, MAX_WIDTH, Single};
use crate::arith::simd::packed::Montgomery;
use crate::error::Result;
use crate::runtime::{Buffer, Job};
use crate::series::interpolation::interpolate;
use crate::series::{Algebra, Algorithm, Value, Workload};

/// The sum over the ways to cover each vertex by an edge or a loop, or to leave it if it is
/// optional.
pub struct Hafnian {
    /// A symmetric matrix of even size, which is not empty.
    rows: Vec<Vec<BigInt>>,
    is_optional: Vec<bool>,
    /// Whether there is a sum for each number of edges and loops.
    by_size: bool,
}

impl Hafnian {
    /// `edges` lists the ends and the weight of each edge and loop.
    pub fn new<'a>(
        mut is_optional: Vec<bool>,
        edges: impl Iterator<Item = (usize, usize, &'a BigInt)>,
        by_size: bool,
    ) -> Self {
        // One more vertex that nothing covers makes the size even.
        is_optional.resize(is_optional.len().next_multiple_of(2), true);
        let mut rows = vec![vec![BigInt::ZERO; is_optional.len()]; is_optional.len()];
        for (u, v, weight) in edges {
            rows[u][v] += weight;
            rows[v][u] = rows[u][v].clone();
        }
        Self { rows, is_optional, by_size }
    }

    fn loops(&self) -> usize {
        self.rows.iter().enumerate().filter(|(v, row)| !row[*v].is_zero()).count()
    }

    fn has_loops(&self) -> bool {
        self.loops() > 0 || self.is_optional.contains(&true)
    }

    /// The number of sums.
    fn sizes(&self) -> usize {
        if self.by_size { (self.rows.len() + self.loops()) / 2 + 1 } else { 1 }
    }

    /// The sum in which each edge and loop has the factor `t`.
    fn at<R: IntegerImage>(&self, ring: R, job: &Job, t: u64) -> Result<R::Element> {
        let Some(narrow) = ring.narrow() else {
            return cycles::hafnian(Single(ring), job, &self.weights(ring, t));
        };
        let sum = job.simd.dispatch(OnPrime { narrow, job, weights: self.weights(narrow, t) })?;
        Ok(ring.integer(sum.into()))
    }

    fn weights<R: IntegerImage>(&self, ring: R, t: u64) -> Weights<R::Element> {
        let t = ring.integer(t);
        let scaled = |row: &Vec<BigInt>| row.iter().map(|x| ring.mul(&ring.image(x), &t)).collect();
        let mut rows: Vec<Vec<_>> = self.rows.iter().map(scaled).collect();
        for (v, row) in rows.iter_mut().enumerate().filter(|(v, _)| self.is_optional[*v]) {
            row[v] = ring.add(row[v].clone(), ring.one());
        }
        Weights { rows, has_loops: self.has_loops(), one: ring.one() }
    }
}

/// The sum modulo a prime, on the lanes of any instruction set.
struct OnPrime<'a> {
    narrow: Narrow,
    job: &'a Job,
    weights: Weights<u32>,
}

impl Kernel for OnPrime<'_> {
    type Output = Result<u32>;

    fn run<I: Isa>(self, isa: I) -> Result<u32> {
        let lanes = Montgomery::new(isa, self.narrow);
        let mut values = [0; MAX_WIDTH];
        lanes.store(cycles::hafnian(lanes, self.job, &self.weights)?, &mut values);
        Ok(values[0])
    }
}

impl Algorithm for Hafnian {
    fn workload(&self) -> Workload {
        let pairs = self.rows.len() / 2;
        let values = cycles::values(pairs, self.has_loops(), MAX_WIDTH);
        let work = self.sizes() as f64 * cycles::work(pairs, self.has_loops());
        Workload { elements: 0, values, work, outputs: self.sizes() }
    }

    /// The first of k vertices stays alone or takes an edge. So the sum on any k vertices is at
    /// most the largest loop times the bound on k − 1, plus the largest total of edges times that
    /// on k − 2.
    fn bound(&self) -> Extended {
        let mut alone = Extended::ZERO;
        let mut largest = Extended::ZERO;
        let mut totals = Vec::new();
        for (v, row) in self.rows.iter().enumerate() {
            alone = alone.max(Extended::magnitude(&row[v]) + f64::from(self.is_optional[v]).into());
            let edges = row
                .iter()
                .enumerate()
                .filter(|&(u, _)| u != v)
                .map(|(_, x)| Extended::magnitude(x));
            largest = edges.clone().fold(largest, Extended::max);
            totals.push(edges.fold(Extended::ZERO, |a, b| a + b));
        }
        // Taking the vertex with the least total first, k vertices have one among the k largest.
        Extended::sort_largest_first(&mut totals);
        let step = |[shorter, longer]: [Extended; 2], (others, &total): (usize, &Extended)| {
            [longer, alone * longer + total.min(largest * (others as f64).into()) * shorter]
        };
        totals.iter().enumerate().fold([Extended::ZERO, Extended::ONE], step)[1] * 1.001.into()
    }

    fn divides(&self) -> bool {
        self.by_size
    }

    /// Only odd moduli run on SIMD lanes.
    fn suits_wrapping_words(&self) -> bool {
        false
    }

    fn run<A: Algebra<Ring: IntegerImage>>(&self, algebra: &mut A) -> Result<Buffer<Value<A>>> {
        let ring = algebra.ring();
        let job = algebra.job();
        if !self.by_size {
            return job.budget.filled(1, self.at(ring, job, 1)?);
        }
        let points = 0..self.sizes();
        let mut sums =
            job.budget.try_collect(points.clone().map(|t| self.at(ring, job, t as u64)))?;
        let inverses =
            points.map(|k| ring.inverse(&ring.integer(k as u64)).unwrap_or_else(|| ring.one()));
        interpolate(ring, job, &mut sums, &Vec::from_iter(inverses))?;
        Ok(sums)
    }
}
