//! Runs a whole algorithm modulo each of several primes, and reconstructs the integers once at the
//! end.
//!
//! The primes are chosen so that their product exceeds twice the algorithm's bound. Intermediate
//! values need no bound.

mod digits;
mod per_prime;
pub mod via_primes;

pub use digits::{digit_bytes, sum_bytes};
pub use per_prime::{PerPrime, reconstruct};

use super::sizing;
use super::sizing::Need;
use crate::arith::floats::extended::Extended;
use crate::arith::ranks::rank;
use crate::arith::rings::crt::{Crt, most_primes};
use crate::arith::rings::image::IntegerImage;
use crate::arith::rings::integer::IntegerSlice;
use crate::arith::rings::residue::Narrow;
use crate::engine::Engine;
use crate::error::Result;
use crate::operation::Operation;
use crate::runtime::{Buffer, Job, Method, Settings, array_bytes};
use crate::series::{self, Algebra, Algorithm, RunsOn, Value, Workload, bound};

/// The primes for `bound` that suit the job's method on `n` elements.
pub fn primes_for(job: &Job, n: usize, bound: Extended) -> Result<Crt> {
    let cycle = job.group.unwrap_or(8).min(n);
    Crt::new(job, bound, if job.method == Method::Cyclic { cycle } else { 1 })
}

impl PerPrime {
    /// Runs `algorithm`, whose bound is `bound`. Each reconstructed entry will take `entry_bytes`.
    pub fn of(
        settings: &Settings,
        algorithm: &dyn RunsOn<Engine<Narrow>>,
        bound: Extended,
        entry_bytes: u128,
    ) -> Result<Self> {
        let workload = algorithm.workload();
        let need = |primes: u64| Need {
            shared: (4 * u128::from(primes)).saturating_mul(workload.outputs as u128),
            each: array_bytes(workload.values, 0, 4),
            later: entry_bytes
                .saturating_mul(workload.outputs as u128)
                .saturating_add(Crt::bytes(primes)),
        };
        // Every prime is below 2^30, so at least this many are needed.
        let fewest = bound.exponent.max(0) as u64 / 30 + 1;
        let job = sizing::job(settings, workload, most_primes(bound), need(fewest))?;
        if fewest > 64 {
            job.budget.check(need(fewest).shared.saturating_add(need(fewest).later))?;
        }

        let crt = primes_for(&job, workload.elements, bound)?;
        let count = crt.primes.len();
        let job = job.with_work(workload.work * count as f64);
        let engine =
            sizing::engine(crt.primes[0], &job, workload.elements, need(count as u64), count)?;
        let mut engines = if count >= job.threads {
            engine.helpers(workload.elements, workload.values)
        } else {
            Vec::new()
        };
        if engines.is_empty() {
            engines.push(engine);
        } else {
            drop(engine);
        }

        Self::new(job, crt, engines, &|engine, _, prime| {
            engine.set_ring(prime);
            algorithm.run_on(engine)
        })
    }
}

/// Runs one of the points of `algorithm`, modulo one prime.
pub fn run_point(
    settings: &Settings,
    algorithm: &impl Algorithm,
    prime: Narrow,
    point: usize,
) -> Result<Buffer<u32>> {
    let workload = algorithm.workload();
    let need = Need::of(workload, 4);
    let workload = Workload { work: workload.work / algorithm.points() as f64, ..workload };
    let job = sizing::job(&settings.with_any_method(), workload, 1, need)?;
    algorithm.run_point(&mut sizing::engine(prime, &job, workload.elements, need, 1)?, point)
}

/// The largest magnitude at each rank of a set function.
pub fn maxima(settings: &Settings, values: &dyn IntegerSlice) -> Vec<Extended> {
    let mut maxima = vec![Extended::ZERO; rank(values.count() - 1) + 1];
    values.maxima(settings.simd_or_best(), &mut maxima);
    maxima
}

/// An operation applied to integer operands. A single operand appears twice.
pub struct Applied<'a> {
    pub settings: &'a Settings,
    pub operation: Operation,
    pub operands: [&'a dyn IntegerSlice; 2],
}

impl Applied<'_> {
    pub fn elements(&self) -> usize {
        rank(self.operands[1].count() - 1)
    }

    fn is_unary(&self) -> bool {
        std::ptr::addr_eq(self.operands[0], self.operands[1])
    }
}

impl Algorithm for Applied<'_> {
    fn workload(&self) -> Workload {
        let workload = series::workload(self.operation, self.elements());
        let copies = self.operands[usize::from(self.is_unary())..]
            .iter()
            .map(|values| values.count() as f64);
        Workload { values: workload.values + copies.sum::<f64>(), ..workload }
    }

    /// Operations with a polynomial have no bound here. The exact backend splits them up before
    /// they get this far.
    fn bound(&self) -> Extended {
        let a = maxima(self.settings, self.operands[0]);
        let b = if self.is_unary() { a.clone() } else { maxima(self.settings, self.operands[1]) };
        let bound = bound::of(self.operation, &a, &b).unwrap_or(Extended::UNBOUNDED);
        // The bound by norms usually saves at most two bits. So it is worth a pass over the
        // operands only if that could save a prime.
        let may_save_a_prime = self.operation == Operation::Convolve
            && self.elements() >= 10
            && (bound.exponent + 1) % 30 < 4;
        let squares = |values: &dyn IntegerSlice| {
            may_save_a_prime.then(|| values.squares(self.settings.simd_or_best())).flatten()
        };
        match self.operands.map(squares) {
            [Some(f), Some(g)] => {
                bound.min(bound::convolution_by_norms(&f[..a.len()], &g[..a.len()]))
            }
            _ => bound,
        }
    }

    fn halves(&self) -> bool {
        self.operation == Operation::Xor
    }

    fn run<A: Algebra<Ring: IntegerImage>>(&self, algebra: &mut A) -> Result<Buffer<Value<A>>> {
        let import = |values| algebra.ring().import(algebra.job(), values);
        let f = import(self.operands[0])?;
        let g = if self.is_unary() { None } else { Some(import(self.operands[1])?) };
        series::evaluate(algebra, self.operation, [&f, g.as_ref().unwrap_or(&f)])
    }
}

/// Checks the lengths of `operands`, and erases their type.
pub fn erased<'a, T>(
    operation: Operation,
    operands: &'a [&'a [T]],
) -> Result<[&'a dyn IntegerSlice; 2]>
where
    &'a [T]: IntegerSlice,
{
    operation.elements(operands)?;
    Ok([&operands[0], &operands[operands.len() - 1]])
}
