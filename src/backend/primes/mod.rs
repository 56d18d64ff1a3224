//! Runs a whole algorithm modulo each of several primes, and reconstructs the integers once at the
//! end.
//!
//! The primes are chosen so that their product exceeds twice the algorithm's bound. Intermediate
//! values need no bound.

pub mod via_primes;

use super::sizing;
use super::sizing::Need;
use crate::arith::floats::extended::Extended;
use crate::arith::ranks::rank;
use crate::arith::rings::crt::{Crt, Digits, most_primes};
use crate::arith::rings::image::IntegerImage;
use crate::arith::rings::integer::IntegerSlice;
use crate::arith::rings::residue::Narrow;
use crate::engine::Engine;
use crate::error::Result;
use crate::operation::Operation;
use crate::runtime::{Buffer, Job, Method, Settings, array_bytes, share};
use crate::series::{self, Algebra, Algorithm, RunsOn, Value, Workload, bound};

/// The result of an algorithm, modulo each prime.
pub struct PerPrime {
    pub job: Job,
    pub crt: Crt,
    pub lists: Vec<Buffer<u32>>,
}

/// The heap bytes of a `BigInt` with this many bits. A single limb is stored inline.
pub fn digit_bytes(bits: i64) -> u128 {
    if bits < 63 { 0 } else { bits as u128 / 8 + 32 }
}

/// Like [`digit_bytes`] for a running sum, whose capacity doubles when it grows.
pub fn sum_bytes(bits: i64) -> u128 {
    2 * digit_bytes(bits)
}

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

        let mut lists = Vec::from_iter(std::iter::repeat_with(Buffer::default).take(count));
        share(engines.into_iter(), crt.primes.iter().zip(&mut lists), |engine, (&prime, list)| {
            engine.set_ring(prime);
            *list = algorithm.run_on(engine)?;
            Ok(())
        })?;
        Ok(Self { job, crt, lists })
    }

    /// Reconstructs the entries. `convert` makes each from its position and its digits. A big
    /// integer is charged this many bytes for its `digits`.
    pub fn collect<O: Clone + Send>(
        &self,
        blank: O,
        digits: u128,
        convert: impl Fn(usize, Digits) -> Result<O> + Sync,
    ) -> Result<Buffer<O>> {
        let Self { job, crt, lists } = self;
        let len = self.lists[0].len();
        let budget = job.budget.with_digits(digits);
        // A single thread can append the entries, which saves filling the buffer first. With few
        // primes that is also too quick to need progress reports.
        if job.threads == 1 && crt.primes.len() <= 8 {
            let mut entries = budget.with_capacity(len)?;
            let mut workspace = crt.workspace(&job.budget)?;
            for start in (0..len).step_by(1 << 16) {
                let entries = &mut *entries;
                let range = start..len.min(start + (1 << 16));
                crt.reconstruct(job.simd, lists, range, &mut workspace, |index, digits| {
                    entries.push(convert(index, digits)?);
                    Ok(())
                })?;
                if start > 0 {
                    job.advance(0.0)?;
                }
            }
            return Ok(entries);
        }
        let mut entries = budget.filled(len, blank)?;
        reconstruct(job, crt, lists, &mut entries, convert)?;
        Ok(entries)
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

/// Fills `entries` from their residues, on the job's threads.
pub fn reconstruct<O: Send>(
    job: &Job,
    crt: &Crt,
    lists: &[impl AsRef<[u32]> + Sync],
    entries: &mut [O],
    convert: impl Fn(usize, Digits) -> Result<O> + Sync,
) -> Result<()> {
    // Each thread needs its own workspace, but the plan budgeted only one, so the threads are
    // limited by the memory left.
    let bytes = Crt::bytes(crt.primes.len() as u64);
    let job =
        if crt.primes.len() > 8 { job.with_work(entries.len() as f64) } else { job.unobserved() };
    let job = job.with_threads((job.budget.left(0) / bytes).min(job.threads as u128) as usize);
    job.for_chunks(entries, |start, entries| {
        let range = start..start + entries.len();
        crt.reconstruct(
            job.simd,
            lists,
            range,
            &mut crt.workspace(&job.budget)?,
            |index, digits| {
                entries[index - start] = convert(index, digits)?;
                if index % 256 == 255 { job.advance(256.0) } else { Ok(()) }
            },
        )
    })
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
