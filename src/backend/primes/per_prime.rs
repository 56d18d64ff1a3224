//! Runs something modulo each of several primes, and reconstructs the integers from the results.

use num_bigint::BigInt;

use super::digits::digit_bytes;
use crate::arith::floats::extended::Extended;
use crate::arith::rings::crt::{Crt, Digits};
use crate::arith::rings::modulus::Modulus;
use crate::arith::rings::residue::Narrow;
use crate::error::Result;
use crate::runtime::{Buffer, Job, share};

/// A list of integers, as its residues modulo each prime.
pub struct PerPrime {
    job: Job,
    crt: Crt,
    lists: Vec<Buffer<u32>>,
}

/// Computes the list modulo a prime. It gets a worker, the position of the prime, and the prime.
type Residues<'a, W> = &'a (dyn Fn(&mut W, usize, Narrow) -> Result<Buffer<u32>> + Sync);

impl PerPrime {
    /// Computes the `residues` for each prime of `crt`. Each of the `workers` is the private state
    /// of one thread.
    pub fn new<W: Send>(
        job: Job,
        crt: Crt,
        workers: Vec<W>,
        residues: Residues<W>,
    ) -> Result<Self> {
        let mut lists = Vec::from_iter(crt.primes.iter().map(|_| Buffer::default()));
        let tasks = crt.primes.iter().enumerate().zip(&mut lists);
        share(workers.into_iter(), tasks, |worker, ((position, &prime), list)| {
            *list = residues(worker, position, prime)?;
            Ok(())
        })?;
        Ok(Self { job, crt, lists })
    }

    /// As [`PerPrime::new`], one prime after the other, for work that has its own use for the
    /// threads.
    pub fn in_turn(
        job: Job,
        crt: Crt,
        residues: &(dyn Fn(usize, Narrow) -> Result<Buffer<u32>> + Sync),
    ) -> Result<Self> {
        Self::new(job, crt, vec![()], &|(), position, prime| residues(position, prime))
    }

    /// The integers, which are within ±`bound`. They are reduced if there is a `modulus`.
    pub fn integers(&self, bound: Extended, modulus: Option<Modulus>) -> Result<Buffer<BigInt>> {
        let digits = if modulus.is_some() { 0 } else { digit_bytes(bound.exponent) };
        self.collect(BigInt::ZERO, digits, |_, digits| {
            Ok(match modulus {
                Some(modulus) => digits.residue(modulus).into(),
                None => digits.big(),
            })
        })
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
