//! Runs the pieces of a split convolution.

use num_bigint::BigInt;

use super::split::{Split, Step};
use crate::arith::floats::extended::Extended;
use crate::arith::rings::crt::{Crt, Digits};
use crate::arith::rings::integer::{Integer, IntegerSlice};
use crate::arith::rings::modulus::Modulus;
use crate::arith::rings::residue::Narrow;
use crate::arith::rings::ring::Ring;
use crate::backend::{Exact, ExactOutput, Modular, TOO_MANY_ELEMENTS, digit_bytes, reconstruct};
use crate::engine::Engine;
use crate::error::{Error, Result};
use crate::operation::expect_len;
use crate::runtime::{Buffer, Job, Method, Settings, work};

/// With fewer top elements, a piece would hold nearly as much as an operand.
const LEAST_TOP: usize = 3;
/// With this many top elements there are ten million pieces.
const MOST_TOP: usize = 17;

/// A subset convolution, exact or modular, on operands that are stored in chunks.
///
/// For each of its [`primes`](Self::primes), [`reduce`](Self::reduce) the operands' chunks and
/// [`run`](Self::run) the pieces of a [`split`](Self::split). Then [`combine`](Self::combine) each
/// chunk of the result.
///
/// ```
/// use setconv::pieces::SplitConvolution;
/// use setconv::{Backend, Exact};
///
/// let f = Vec::from_iter(0..1024i64);
/// let g = vec![-1 << 40; 1024];
/// let job = SplitConvolution::exact(&Exact::new(), 10, [10, 41])?;
/// let split = job.split(1 << 20)?;
///
/// let mut tables = Vec::new();
/// for prime in 0..job.primes() {
///     let mut chunks = Vec::new();
///     for (operand, values) in [&f, &g].into_iter().enumerate() {
///         for chunk in values.chunks(split.chunk_len) {
///             chunks.push(job.reduce(prime, operand, chunk)?);
///         }
///     }
///     for piece in &split.pieces {
///         let inputs = Vec::from_iter(piece.inputs.iter().map(|&input| &chunks[input][..]));
///         let outputs = job.run(prime, piece.step, &inputs)?;
///         chunks.extend(outputs.chunks(split.chunk_len).map(<[u32]>::to_vec));
///     }
///     tables.push(chunks);
/// }
///
/// let mut h: Vec<i64> = Vec::new();
/// for &result in &split.results {
///     h.extend(job.combine::<i64>(&Vec::from_iter(tables.iter().map(|chunks| &chunks[result][..])))?);
/// }
/// assert_eq!(h, Exact::new().convolve_as::<i64>(&f, &g)?);
/// # Ok::<(), setconv::Error>(())
/// ```
///
/// Each call uses the backend's threads, memory budget and observer. The method is always zeta.
pub struct SplitConvolution {
    settings: Settings,
    n: usize,
    modulus: Option<Modulus>,
    /// For each operand, the most bits in the magnitude of an entry.
    bits: [u64; 2],
    crt: Crt,
}

impl SplitConvolution {
    /// An exact convolution on `n` elements, for operands whose magnitudes have at most this many
    /// `bits`.
    ///
    /// # Errors
    ///
    /// If there are more than 55 elements, or millions of bits.
    pub fn exact(exact: &Exact, n: usize, bits: [u64; 2]) -> Result<Self> {
        Self::new(&exact.settings, n, None, bits)
    }

    /// A modular convolution on `n` elements. An odd modulus below 2^30 serves as the only prime.
    /// Any other modulus needs up to six primes.
    ///
    /// # Errors
    ///
    /// If there are more than 55 elements.
    pub fn modular(modular: &Modular, n: usize) -> Result<Self> {
        let bits = BigInt::from(modular.modulus() - 1).bits();
        Self::new(&modular.settings, n, Some(modular.modulus), [bits; 2])
    }

    fn new(
        settings: &Settings,
        n: usize,
        modulus: Option<Modulus>,
        bits: [u64; 2],
    ) -> Result<Self> {
        if n >= TOO_MANY_ELEMENTS || bits[0].max(bits[1]) > 1 << 20 {
            return Err(Error::InvalidArgument(
                "the limits are 55 elements, and 2^20 bits an entry".into(),
            ));
        }
        let settings = Settings { method: Method::Zeta, group: None, ..settings.clone() };
        let bound = Extended::new(1.0, (bits[0] + bits[1]) as i64 + n as i64);
        let crt = Crt::modulo(&Job::new(&settings, 1.0, 0)?, modulus, bound)?;
        Ok(Self { settings, n, modulus, bits, crt })
    }

    /// The number of primes. All pieces run once for each.
    pub fn primes(&self) -> usize {
        self.crt.primes.len()
    }

    /// Whether the modulus is the only prime. Then chunks of residues can be used as they are, and
    /// the results need no combining.
    pub fn is_direct(&self) -> bool {
        self.modulus.and_then(Narrow::new).is_some()
    }

    /// The magnitudes of an exact result have at most this many bits.
    pub fn result_bits(&self) -> u64 {
        self.bits[0] + self.bits[1] + self.n as u64
    }

    /// Splits the job into as few pieces as possible such that no call holds more than
    /// `piece_bytes`. There are at least 8 chunks if `n` > 3.
    ///
    /// # Errors
    ///
    /// If even 2^17 chunks would be too large.
    pub fn split(&self, piece_bytes: u64) -> Result<Split> {
        let job = Job::new(&self.settings, work(self.n), 0)?;
        let last = self.n.saturating_sub(1);
        let need = |top: usize| {
            let scratch = Engine::new(self.crt.primes[0], job.clone(), u128::MAX)
                .at_frequency(top, top)
                .stage(self.n)
                .memory;
            let len = 1u128 << (self.n - top);
            // An exact entry is held twice: as a big integer here, and as the caller's copy.
            let entry = if self.modulus.is_some() {
                16
            } else {
                2 * (32 + digit_bytes(self.result_bits() as i64))
            };
            let combining = 4 * self.primes() as u128 + entry;
            (4 * (2 * top as u128 + 3) * len + u128::from(scratch)).max(combining * len)
        };
        let tops = LEAST_TOP.min(last)..=MOST_TOP.min(last);
        match tops.clone().find(|&top| need(top) <= piece_bytes.into()) {
            Some(top) => Split::new(top, 1 << (self.n - top), need(top) as u64),
            None => Err(Error::OutOfMemory {
                needed: tops.map(need).min().unwrap_or(0),
                available: Some(piece_bytes),
            }),
        }
    }

    fn job(&self, work: f64) -> Result<Job> {
        Job::new(&self.settings.shared(), work.max(1.0), 0)
    }

    fn prime(&self, prime: usize) -> Result<Narrow> {
        let out_of_range = || {
            Error::InvalidArgument(format!("there are {} primes, counted from 0", self.primes()))
        };
        self.crt.primes.get(prime).copied().ok_or_else(out_of_range)
    }

    /// Reduces a `chunk` of `operand` 0 or 1 modulo the prime with the number `prime`.
    ///
    /// # Errors
    ///
    /// If an entry has more bits than the job was made for, or memory is short.
    pub fn reduce<T: Integer>(
        &self,
        prime: usize,
        operand: usize,
        chunk: &[T],
    ) -> Result<Vec<u32>> {
        let bits = self.bits[operand.min(1)];
        let largest = chunk.iter().filter(|_| self.modulus.is_none()).max_by_key(|x| x.magnitude());
        if let Some(largest) =
            largest.map(|x| x.clone().into()).filter(|x: &BigInt| x.bits() > bits)
        {
            return Err(Error::InvalidArgument(format!(
                "the entry {largest} has more than the {bits} bits that were declared"
            )));
        }
        self.residues(self.prime(prime)?, &chunk)
    }

    fn residues(&self, prime: Narrow, chunk: &dyn IntegerSlice) -> Result<Vec<u32>> {
        let job = self.job(1.0)?;
        let mut residues = job.budget.zeroed(chunk.count())?;
        match self.modulus.filter(|_| !self.is_direct()) {
            None => chunk.narrow(job.simd, prime, &mut residues),
            Some(modulus) => {
                let mut reduced = job.budget.zeroed::<u64>(chunk.count())?;
                chunk.wide(modulus, &mut reduced);
                (&reduced[..]).narrow(job.simd, prime, &mut residues);
            }
        }
        job.advance(1.0)?;
        Ok(residues.release())
    }

    /// Checks that the chunks have the same length and are reduced modulo their primes. Returns
    /// that length.
    fn check(job: &Job, chunks: &[&[u32]], primes: impl Iterator<Item = Narrow>) -> Result<usize> {
        let len = chunks.first().map_or(0, |chunk| chunk.len());
        for (operand, (chunk, prime)) in chunks.iter().zip(primes).enumerate() {
            expect_len(operand, chunk.len(), len)?;
            let largest = job.simd.vectorize(
                #[cfg_attr(optimized, inline(always))]
                || chunk.iter().fold(0, |largest, &x| largest.max(x)),
            );
            if largest >= prime.get() {
                return Err(Error::InvalidArgument(format!(
                    "chunk {operand} is not reduced modulo {}",
                    prime.get()
                )));
            }
        }
        Ok(len)
    }

    /// Runs one piece modulo the prime with the number `prime`, and returns its output chunks,
    /// concatenated.
    ///
    /// # Errors
    ///
    /// If the inputs do not suit the step, memory is short, or the observer cancels.
    pub fn run(&self, prime: usize, step: Step, inputs: &[&[u32]]) -> Result<Vec<u32>> {
        let ring = self.prime(prime)?;
        let job = self.job(1.0)?;
        let len = Self::check(&job, inputs, std::iter::repeat(ring))?;
        let (f, g) = inputs.split_at(inputs.len() / 2);
        match step {
            Step::Sum(added) => {
                let mut sums = job.budget.zeroed::<u32>(len)?;
                for (position, terms) in inputs.iter().enumerate() {
                    let pairs = sums.iter_mut().zip(*terms);
                    job.simd.vectorize(
                        #[cfg_attr(optimized, inline(always))]
                        || {
                            if position < added {
                                for (sum, &term) in pairs {
                                    *sum = ring.add(*sum, term);
                                }
                            } else {
                                for (sum, &term) in pairs {
                                    *sum = ring.sub(*sum, term);
                                }
                            }
                        },
                    );
                }
                job.advance(1.0)?;
                Ok(sums.release())
            }
            Step::Product(top)
                if top < self.n.max(1)
                    && len == 1 << (self.n - top)
                    && f.len() == g.len()
                    && (1..=top + 1).contains(&f.len()) =>
            {
                self.product(ring, top, [f, g])
            }
            Step::Product(_) => Err(Error::InvalidArgument(
                "the number or the length of the inputs does not match this product step".into(),
            )),
        }
    }

    fn product(&self, ring: Narrow, top: usize, [f, g]: [&[&[u32]]; 2]) -> Result<Vec<u32>> {
        let job = self.job(work(self.n))?;
        let len = f[0].len();
        let size = f.len() - 1;
        let mut h = job.budget.zeroed((top + 1 - size) * len)?;
        let room = job.budget.left(u128::MAX);
        Engine::new(ring, job.clone(), room).at_frequency(top, size).multiply([f, g], &mut h)?;
        Ok(h.release())
    }

    /// Reconstructs a chunk of an exact result from its residues modulo each prime.
    ///
    /// # Errors
    ///
    /// If the job is modular, there is not one reduced chunk for each prime, an entry does not fit
    /// its type, or memory is short.
    pub fn combine<O: ExactOutput>(&self, residues: &[&[u32]]) -> Result<Vec<O>> {
        if self.modulus.is_some() {
            return Err(Error::InvalidArgument("the job is modular; use combine_residues".into()));
        }
        self.reconstructed(
            residues,
            O::zero(),
            O::digit_bytes(self.result_bits() as i64),
            O::from_digits,
        )
    }

    /// Reconstructs a chunk of a modular result from its residues modulo each prime.
    ///
    /// # Errors
    ///
    /// If the job is exact, there is not one reduced chunk for each prime, or memory is short.
    pub fn combine_residues(&self, residues: &[&[u32]]) -> Result<Vec<u64>> {
        let modulus = self
            .modulus
            .ok_or_else(|| Error::InvalidArgument("the job is exact; use combine".into()))?;
        self.reconstructed(residues, 0, 0, |_, digits| Ok(digits.residue(modulus)))
    }

    fn reconstructed<O: Clone + Send>(
        &self,
        residues: &[&[u32]],
        blank: O,
        digits: u128,
        convert: impl Fn(usize, Digits) -> Result<O> + Sync,
    ) -> Result<Vec<O>> {
        if residues.len() != self.primes() {
            return Err(Error::InvalidArgument(format!(
                "{} chunks for {} primes",
                residues.len(),
                self.primes()
            )));
        }
        let job = self.job(1.0)?;
        let len = Self::check(&job, residues, self.crt.primes.iter().copied())?;
        let mut entries: Buffer<O> = job.budget.with_digits(digits).filled(len, blank)?;
        reconstruct(&job, &self.crt, residues, &mut entries, convert)?;
        job.advance(1.0)?;
        Ok(entries.release())
    }
}

impl std::fmt::Debug for SplitConvolution {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("SplitConvolution")
            .field("n", &self.n)
            .field("primes", &self.primes())
            .finish_non_exhaustive()
    }
}
