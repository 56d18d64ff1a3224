//! Single convolutions of 64-bit integers through primes, with all buffers kept between calls.
//!
//! They serve the plans of the exact backend, and the moduli that the chosen method cannot run on
//! directly.

use super::{primes_for, reconstruct};
use crate::arith::floats::extended::Extended;
use crate::arith::ranks::rank;
use crate::arith::rings::crt::{Crt, Digits, Workspace};
use crate::arith::rings::integer::IntegerSlice;
use crate::arith::rings::residue::{Narrow, Wide};
use crate::arith::rings::ring::Commutative;
use crate::backend::sizing;
use crate::backend::sizing::Need;
use crate::engine;
use crate::engine::Engine;
use crate::error::Result;
use crate::runtime::{Buffer, Job, Method, Simd, Stage, array_bytes};
use crate::series::{Algebra, bound, divide_by_products};

/// From this many elements on, primes are faster than the direct method on 64-bit residues
/// (`cargo bench -- auto`).
const PRIMES_FROM: usize = 11;

pub struct PrimeConvolver {
    crt: Crt,
    engine: Engine<Narrow>,
    operands: [Buffer<u32>; 2],
    residues: Vec<Buffer<u32>>,
    workspace: Workspace,
}

impl PrimeConvolver {
    /// A convolver for up to `n` elements, and operands within ±`largest`. `work` is the work for
    /// one prime.
    pub fn new(job: &Job, n: usize, largest: f64, need: Need, work: f64) -> Result<Self> {
        let crt = primes_for(job, n, Extended::new(largest * largest, n as i64))?;
        let count = crt.primes.len();
        let need = need.plus(array_bytes(count as f64 + 2.0, n, 4));
        let engine =
            sizing::engine(crt.primes[0], &job.with_work(work * count as f64), n, need, count)?;
        let buffer = |_| job.budget.filled(1 << n, 0);
        let residues = (0..count).map(buffer).collect::<Result<_>>()?;
        Ok(Self {
            workspace: crt.workspace(&job.budget)?,
            crt,
            engine,
            operands: [buffer(0)?, buffer(0)?],
            residues,
        })
    }

    /// h = f * g, modulo as many of the primes as these operands need.
    pub fn convolve<O: Send>(
        &mut self,
        operands: [&dyn IntegerSlice; 2],
        h: &mut [O],
        convert: impl Fn(usize, Digits) -> Result<O> + Sync,
    ) -> Result<()> {
        let len = h.len();
        let simd = self.engine.job.simd;
        let mut maxima = [[Extended::ZERO; usize::BITS as usize]; 2];
        let [a, b] = maxima.each_mut().map(|maxima| &mut maxima[..=rank(len - 1)]);
        operands[0].maxima(simd, a);
        operands[1].maxima(simd, b);
        let residues = &mut self.residues[..self.crt.primes_for(bound::convolution(a, b))];

        let [f, g] = self.operands.each_mut().map(|buffer| &mut buffer[..len]);
        for (&prime, list) in self.crt.primes.iter().zip(&mut *residues) {
            operands[0].narrow(simd, prime, f);
            operands[1].narrow(simd, prime, g);
            self.engine.set_ring(prime);
            self.engine.convolve(f, g, &mut list[..len])?;
        }
        if self.engine.job.threads > 1 && len >= 1 << 14 {
            return reconstruct(&self.engine.job, &self.crt, residues, h, convert);
        }
        self.crt.reconstruct(simd, residues, 0..len, &mut self.workspace, |index, digits| {
            h[index] = convert(index, digits)?;
            Ok(())
        })
    }
}

/// Set functions modulo any number: convolved as integers, and then reduced.
pub struct ViaPrimes {
    ring: Wide,
    job: Job,
    /// `None` if every size uses the direct method.
    convolver: Option<PrimeConvolver>,
    /// The operands, shifted into ±m/2 so that small negative numbers need few primes.
    balanced: [Buffer<i64>; 2],
}

impl ViaPrimes {
    /// An algebra for a job of this much `work`, on up to `n` elements.
    pub fn new(ring: Wide, job: &Job, n: usize, need: Need, work: f64) -> Result<Self> {
        let mut algebra =
            Self { ring, job: job.clone(), convolver: None, balanced: Default::default() };
        if algebra.is_direct(n) {
            let stage = Stage {
                elements: n,
                method: Method::Naive,
                simd: Simd::Scalar,
                threads: job.threads,
                primes: 0,
                memory: 0,
            };
            sizing::check_plan(job, stage, need)?;
        } else {
            // Two balanced operands, and one more array for a division.
            let need = need.plus(array_bytes(3.0, n, 8));
            let convolver = PrimeConvolver::new(job, n, ring.0.get() as f64 / 2.0, need, work)?;
            algebra.job = convolver.engine.job.clone();
            algebra.convolver = Some(convolver);
            algebra.balanced =
                [job.budget.with_capacity(1 << n)?, job.budget.with_capacity(1 << n)?];
        }
        Ok(algebra)
    }

    fn is_direct(&self, n: usize) -> bool {
        match self.job.method {
            Method::Auto => n < PRIMES_FROM && self.job.group.is_none(),
            method => method == Method::Naive,
        }
    }
}

impl Algebra for ViaPrimes {
    type Ring = Wide;

    fn ring(&self) -> Wide {
        self.ring
    }
    fn job(&self) -> &Job {
        &self.job
    }

    fn convolve(&mut self, f: &[u64], g: &[u64], h: &mut [u64]) -> Result<()> {
        let modulus = self.ring.0;
        let n = rank(h.len() - 1);
        let direct = self.is_direct(n);
        let Some(convolver) = self.convolver.as_mut().filter(|_| !direct) else {
            return engine::direct::convolve(self.ring, &self.job.for_elements(n), f, g, h);
        };
        let m = modulus.get();
        for (balanced, values) in self.balanced.iter_mut().zip([f, g]) {
            balanced.clear();
            balanced.extend(
                values.iter().map(|&x| x.wrapping_sub(if x > m / 2 { m } else { 0 }) as i64),
            );
        }
        let [f, g] = [&self.balanced[0][..], &self.balanced[1][..]];
        convolver.convolve([&f, &g], h, |_, digits| Ok(digits.residue(modulus)))
    }

    fn divide(&mut self, f: &[u64], g: &[u64], h: &mut [u64]) -> Result<()> {
        match self.ring.inverse(&g[0]) {
            Some(unit) if self.is_direct(rank(h.len() - 1)) => {
                engine::direct::divide(self.ring, &self.job, [f, g], &unit, h)
            }
            _ => divide_by_products(self, [f, g], h),
        }
    }
}
