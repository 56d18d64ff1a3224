//! The part of the exact fallback that the exact backend runs: an algorithm on integers, or on
//! Gaussian integers for complex operands.

use super::rounding::GaussianInteger;
use crate::arith::floats::dyadic::Shifted;
use crate::arith::floats::extended::Extended;
use crate::arith::ranks::rank;
use crate::arith::rings::image::IntegerImage;
use crate::arith::rings::integer::IntegerSlice;
use crate::arith::rings::ring::{Commutative, Ring};
use crate::error::Result;
use crate::operation::Operation;
use crate::runtime::Buffer;
use crate::series;
use crate::series::{Algebra, Algorithm, Complexified, Value, Workload, partitions};

pub struct OnIntegers<'a> {
    pub work: IntegerWork<'a>,
    /// One or two operands, each as its real part and, if it is complex, its imaginary part.
    pub operands: &'a [Vec<Buffer<Shifted>>],
    pub bound: Extended,
}

#[derive(Clone, Copy)]
pub enum IntegerWork<'a> {
    Whole(Operation),
    /// A division or an inverse, with the divisor's value c at the empty set. The value at each set
    /// S is first multiplied by c^|S|, and the divisor is divided by c. It is then 1 at the empty
    /// set, so the quotient is integral.
    Quotient(Operation, &'a GaussianInteger),
    Weighted(&'a [GaussianInteger]),
    Moments,
}

impl OnIntegers<'_> {
    fn run_in<A: Algebra>(
        &self,
        algebra: &mut A,
        mut operands: Vec<Buffer<Value<A>>>,
        image: impl Fn(&GaussianInteger) -> Value<A>,
    ) -> Result<Buffer<Value<A>>> {
        let ring = algebra.ring();
        let last = operands.len() - 1;
        match self.work {
            IntegerWork::Whole(operation) => {
                series::evaluate(algebra, operation, [&operands[0], &operands[last]])
            }
            IntegerWork::Quotient(operation, c) => {
                let powers: Vec<_> = (0..=rank(operands[0].len() - 1))
                    .map(|k| ring.pow(&image(c), k as u64))
                    .collect();
                for (i, values) in operands.iter_mut().enumerate() {
                    for (set, value) in values.iter_mut().enumerate() {
                        let power = rank(set).checked_sub(usize::from(i == last));
                        *value = power.map_or_else(|| ring.one(), |k| ring.mul(value, &powers[k]));
                    }
                }
                series::evaluate(algebra, operation, [&operands[0], &operands[last]])
            }
            IntegerWork::Weighted(weights) => partitions::weighted(
                algebra,
                &Vec::from_iter(weights.iter().map(image)),
                &operands[0],
            ),
            IntegerWork::Moments => {
                operands[1].reverse();
                partitions::moments(algebra, &operands[0], &operands[1])
            }
        }
    }
}

impl Algorithm for OnIntegers<'_> {
    fn workload(&self) -> Workload {
        let len = self.operands[0][0].count();
        let is_complex = self.operands[0].len() == 2;
        let operation = match self.work {
            IntegerWork::Whole(operation) | IntegerWork::Quotient(operation, _) => operation,
            IntegerWork::Weighted(_) => Operation::Compose,
            IntegerWork::Moments => Operation::Project(rank(len - 1) + 1),
        };
        let workload = series::workload(operation, rank(len - 1));
        let values = workload.values + (self.operands.len() * len) as f64;
        if is_complex {
            // A complex division takes two arrays, besides the three of a complex convolution.
            Workload {
                values: 2.0 * values + 5.0 * len as f64,
                work: 3.0 * workload.work,
                outputs: 2 * workload.outputs,
                ..workload
            }
        } else {
            Workload { values, ..workload }
        }
    }
    fn bound(&self) -> Extended {
        self.bound
    }
    fn halves(&self) -> bool {
        matches!(self.work, IntegerWork::Whole(Operation::Xor))
    }

    fn run<A: Algebra<Ring: IntegerImage>>(&self, algebra: &mut A) -> Result<Buffer<Value<A>>> {
        let ring = algebra.ring();
        let job = algebra.job().clone();
        let import =
            |part: &Buffer<Shifted>| Ok(ring.import(&job, part)?.map(|images| images.into_owned()));
        if self.operands[0].len() == 1 {
            let operands =
                self.operands.iter().map(|parts| import(&parts[0])).collect::<Result<_>>()?;
            return self.run_in(algebra, operands, |z| ring.image(&z[0]));
        }
        // A complex value has twice the digits of a real one.
        let pairs = job.budget.with_digits(2 * job.budget.digits());
        let join = |parts: &Vec<Buffer<Shifted>>| {
            pairs.collect(
                import(&parts[0])?.drain(..).zip(import(&parts[1])?.drain(..)).map(<[_; 2]>::from),
            )
        };
        let operands = self.operands.iter().map(join).collect::<Result<_>>()?;
        let values =
            self.run_in(&mut Complexified(algebra, job.with_budget(pairs)), operands, |z| {
                z.each_ref().map(|x| ring.image(x))
            })?;
        Ok(values.map(Vec::into_flattened))
    }
}
