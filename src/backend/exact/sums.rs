//! The sums over partitions behind powers, compositions and projections, as algorithms on integers.

use num_bigint::BigInt;

use crate::arith::floats::extended::Extended;
use crate::arith::rings::image::IntegerImage;
use crate::arith::rings::integer::IntegerSlice;
use crate::backend::primes::{Applied, maxima};
use crate::error::Result;
use crate::operation::Operation;
use crate::runtime::{Buffer, Settings};
use crate::series::{self, Algebra, Algorithm, Value, Workload, bound, partitions};

/// [`partitions::weighted`] on integers.
pub struct WeightedPartitions<'a> {
    pub settings: &'a Settings,
    pub weights: &'a [BigInt],
    pub f: &'a dyn IntegerSlice,
}

impl Algorithm for WeightedPartitions<'_> {
    fn workload(&self) -> Workload {
        let workload = series::workload(Operation::Compose, self.weights.len() - 1);
        Workload { values: workload.values + self.f.count() as f64, ..workload }
    }
    fn bound(&self) -> Extended {
        let weights: Vec<_> = self.weights.iter().map(Extended::magnitude).collect();
        bound::weighted(&weights, &maxima(self.settings, self.f))
    }
    fn run<A: Algebra<Ring: IntegerImage>>(&self, algebra: &mut A) -> Result<Buffer<Value<A>>> {
        let ring = algebra.ring();
        let weights: Vec<_> = self.weights.iter().map(|weight| ring.image(weight)).collect();
        partitions::weighted(algebra, &weights, &ring.import(algebra.job(), self.f)?)
    }
}

/// [`partitions::moments`] on the operands of a projection.
pub struct Moments<'a>(pub Applied<'a>);

impl Algorithm for Moments<'_> {
    fn workload(&self) -> Workload {
        Workload { outputs: self.0.elements() + 1, ..self.0.workload() }
    }
    fn bound(&self) -> Extended {
        let [a, w] = self.0.operands.map(|values| maxima(self.0.settings, values));
        bound::moments(&a, &w)
    }
    fn run<A: Algebra<Ring: IntegerImage>>(&self, algebra: &mut A) -> Result<Buffer<Value<A>>> {
        let [f, weights] =
            self.0.operands.map(|values| algebra.ring().import(algebra.job(), values));
        let reversed = algebra.budget().collect(weights?.iter().rev().cloned())?;
        partitions::moments(algebra, &f?, &reversed)
    }
}
