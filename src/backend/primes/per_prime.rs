//! Integers as their residues modulo several primes, and their reconstruction.

use crate::arith::rings::crt::{Crt, Digits};
use crate::error::Result;
use crate::runtime::{Buffer, Job};

/// The result of an algorithm, modulo each prime.
pub struct PerPrime {
    pub job: Job,
    pub crt: Crt,
    pub lists: Vec<Buffer<u32>>,
}

impl PerPrime {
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
