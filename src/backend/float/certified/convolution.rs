//! Convolution with every entry within a tolerance.
//!
//! It tries ever slower methods on the entries that are still open: the transform, the transform
//! after scaling, fixed point, a test for entries with no nonzero term, the direct method, the exact
//! backend, and the sum of the definition. A method is skipped if summing the open entries would be
//! faster.

use super::certify::{Certifier, suits_direct_method};
use super::definition::{Summed, error_bound};
use super::fixed_point::convolution::Estimate;
use crate::arith::ranks::{ByRank, rank};
use crate::arith::rings::ring::Ring;
use crate::backend::disjoint_sum::disjoint_sum;
use crate::backend::float::number::MachineFloat;
use crate::backend::float::rational::convolution;
use crate::backend::float::scaling::Scaling;
use crate::backend::sizing::Need;
use crate::error::{Error, Result};
use crate::runtime::{Buffer, Job, Settings, SharedSettings, Tally, array_bytes, work};
use crate::series::Algebra;
use crate::tolerance::Tolerance;

// Rough times in nanoseconds, from `cargo bench -- accuracy`. They choose among methods that all
// keep the tolerance, so they affect only the speed.
/// A transform in floats or modulo a prime, for a unit of [`work`].
const TRANSFORM: f64 = 0.1;
/// One term of the direct method.
const DIRECT_TERM: f64 = 0.1;
/// Setting up a scaling or a list of primes.
const SETUP: f64 = 30_000.0;
/// One term of a compensated sum.
const COMPENSATED_TERM: f64 = 2.0;
/// How many times as fast a plain sum is.
const PLAIN_SPEEDUP: f64 = 3.0;
/// One term of an exact sum.
const EXACT_TERM: f64 = 8.0;
/// How many times as long a sum takes if it cancels to 0, measured on values of ±1.
const SLOWDOWN_AT_ZERO: f64 = 12.0;
/// With fewer primes than this, a unit of the result is above the error of a plain sum.
const FEW_PRIMES: f64 = 2.5;
/// Converting one entry to and from one prime.
const CONVERSION: f64 = 15.0;
/// What each further prime adds to that conversion.
const CONVERSION_PER_PRIME: f64 = 0.25;

/// At these sizes the direct method is as fast as a second transform with its scaling. At smaller
/// ones it is the first attempt anyway.
const DIRECT_BEFORE_SCALING: std::ops::Range<usize> = 14..18;

/// An algebra whose convolutions keep a tolerance.
pub struct Checked<N: Summed> {
    job: Job,
    tolerance: Tolerance,
    certifier: Certifier<N::MachineFloat>,
    /// The settings for the methods that allocate. `None` rules those methods out.
    settings: Option<SharedSettings>,
    /// Which entries of the current convolution are done.
    settled: Buffer<bool>,
    pub tally: Tally,
}

impl<N: Summed> Checked<N> {
    /// An algebra for up to `n` elements. Without `settings` it allocates nothing more, and so
    /// never uses primes.
    pub fn new(
        job: &Job,
        settings: Option<&SharedSettings>,
        tolerance: Tolerance,
        n: usize,
        need: Need,
    ) -> Result<Self> {
        Ok(Self {
            certifier: Certifier::new(job, n, need.plus(array_bytes(1.0, n, 1)))?,
            job: job.clone(),
            tolerance: tolerance.capped(),
            settings: settings.map(SharedSettings::with_any_method),
            settled: job.budget.filled(1 << n, false)?,
            tally: Tally::default(),
        })
    }
}

impl<N: Summed> Algebra for Checked<N> {
    type Ring = N::Ring;

    fn ring(&self) -> N::Ring {
        N::RING
    }
    fn job(&self) -> &Job {
        &self.job
    }

    fn convolve(&mut self, f: &[N], g: &[N], h: &mut [N]) -> Result<()> {
        let Self { job, tolerance, certifier, settings, settled, tally } = self;
        let settled = &mut settled[..h.len()];
        let mut entries = Entries {
            job: &job.for_elements(rank(h.len() - 1)),
            tolerance: *tolerance,
            operands: [f, g],
            h,
            settled,
            errors: None,
            open: 0,
            terms: 0.0,
            tally: Tally::default(),
        };
        let has_tried = entries.by_transform(certifier)?;
        if settings.is_some()
            && has_tried
            && DIRECT_BEFORE_SCALING.contains(&entries.elements())
            && let Some(mut direct) = entries.direct_method()
        {
            if_it_fits(entries.by_transform(&mut direct).map(drop))?;
        }
        if let Some(settings) = settings.as_ref().filter(|_| entries.is_costly()) {
            let scaling = Scaling::fit([f, g]);
            if entries.can_round() && !(has_tried && scaling.is_idle) {
                if_it_fits(entries.by_scaled_transform(certifier, &scaling))?;
            }
            if entries.is_costly() {
                if_it_fits(entries.by_fixed_point())?;
            }
            if entries.is_costly() {
                if_it_fits(entries.by_supports(settings))?;
            }
            if entries.is_costly() {
                if_it_fits(entries.by_slower_methods(settings, &scaling))?;
            }
        }
        entries.by_definition()?;
        tally.include(entries.tally);
        Ok(())
    }
}

/// Ignores a lack of memory. The definition needs none, so a job that has begun can always finish.
fn if_it_fits(result: Result<()>) -> Result<()> {
    match result {
        Err(Error::OutOfMemory { .. }) => Ok(()),
        result => result,
    }
}

/// One convolution, while its entries are being settled.
struct Entries<'a, N> {
    job: &'a Job,
    tolerance: Tolerance,
    operands: [&'a [N]; 2],
    h: &'a mut [N],
    settled: &'a mut [bool],
    /// A bound on the error of the open entries at each rank, if a transform has given one.
    errors: Option<ByRank>,
    /// The number of open entries.
    open: u64,
    /// The number of terms in the sums of the open entries.
    terms: f64,
    tally: Tally,
}

impl<N: Summed> Entries<'_, N> {
    /// The real products in one product of values.
    const PARTS: f64 = N::MachineFloat::PARTS.pow(2) as f64;

    fn elements(&self) -> usize {
        rank(self.h.len() - 1)
    }

    /// Whether the tolerance leaves room for any rounding before the final one.
    fn can_round(&self) -> bool {
        self.tolerance.exceeds(error_bound(0))
    }

    fn time_to_sum(&self) -> f64 {
        let term = if self.can_round() { COMPENSATED_TERM } else { EXACT_TERM };
        self.terms * Self::PARTS * term
    }

    /// Whether summing the open entries would take longer than one more transform.
    fn is_costly(&self) -> bool {
        self.time_to_sum() > SETUP + TRANSFORM * work(self.elements())
    }

    fn time_of_direct_method(&self) -> f64 {
        DIRECT_TERM * 3f64.powi(self.elements() as i32)
    }

    /// The direct method, if it suits the operands and is faster than summing the open entries.
    fn direct_method(&self) -> Option<Certifier<N::MachineFloat>> {
        let pays = self.time_of_direct_method() < self.time_to_sum() / PLAIN_SPEEDUP;
        (pays && suits_direct_method(self.job.simd, self.operands, self.tolerance))
            .then(|| Certifier::direct(self.job.with_work(work(self.elements()))))
    }

    /// Counts the open entries again, and returns how many have been settled since the last count.
    fn recount(&mut self) -> u64 {
        let settled = &*self.settled;
        let before = self.open;
        let is_done = self.job.simd.vectorize(
            #[cfg_attr(optimized, inline(always))]
            || settled.iter().fold(true, |all, &done| all & done),
        );
        let sets = (0..if is_done { 0 } else { settled.len() }).filter(|&set| !settled[set]);
        self.open = 0;
        self.terms = 0.0;
        for set in sets {
            self.open += 1;
            self.terms += (1u64 << rank(set)) as f64;
        }
        before - self.open
    }

    /// Tries the transform. Returns `false` if the engine cannot take the operands without scaling.
    fn by_transform(&mut self, certifier: &mut Certifier<N::MachineFloat>) -> Result<bool> {
        let can_round = self.can_round();
        let len = self.h.len() as u64;
        let slices = N::as_machine(self.operands, self.h).filter(|_| can_round);
        let has_tried = slices.is_some();
        self.errors = None;
        match slices {
            Some((operands, h)) => {
                self.errors = certifier.convolve(operands, h, self.tolerance, self.settled)?
            }
            None => self.settled.fill(false),
        }
        self.open = len;
        self.tally.transform = self.recount();
        Ok(has_tried)
    }

    fn by_scaled_transform(
        &mut self,
        certifier: &mut Certifier<N::MachineFloat>,
        scaling: &Scaling,
    ) -> Result<()> {
        let [f, g] = self.operands;
        let budget = &self.job.budget.clone();
        let len = self.h.len();
        let mut scaled = budget.filled(len, MachineFloat::join([0.0; 2]))?;
        let mut trusted = budget.filled(len, false)?;
        let [f, g] = [scaling.apply(budget, 0, f)?, scaling.apply(budget, 1, g)?];
        // Each entry has a scale of its own, so no one absolute error would suit them all.
        let tolerance = Tolerance::relative(self.tolerance.relative);
        let errors = certifier.convolve([&f, &g], &mut scaled, tolerance, &mut trusted)?;
        self.take_scaled(scaling, &scaled, &trusted);
        self.tally.transform += self.recount();
        if let Some(errors) = errors.filter(|_| self.is_costly()) {
            let mut refined = budget.collect(self.settled.iter().copied())?;
            let estimate = Estimate {
                operands: [&f, &g],
                values: &mut scaled,
                errors: &errors,
                settled: &mut refined,
            };
            estimate.refine(self.job, tolerance, self.time_of_rival())?;
            self.take_scaled(scaling, &scaled, &refined);
            self.tally.fixed_point += self.recount();
        }
        Ok(())
    }

    /// Settles the open entries that are `trusted` among the `scaled` ones.
    fn take_scaled(&mut self, scaling: &Scaling, scaled: &[N::MachineFloat], trusted: &[bool]) {
        for set in (0..scaled.len()).filter(|&set| trusted[set]) {
            if let Some(value) = scaling.undo(set, scaled[set]).filter(|_| !self.settled[set]) {
                self.h[set] = value;
                self.settled[set] = true;
            }
        }
    }

    /// The time of the direct method, if it suits the operands.
    fn time_of_rival(&self) -> f64 {
        self.direct_method().map_or(f64::INFINITY, |_| self.time_of_direct_method())
    }

    fn by_fixed_point(&mut self) -> Result<()> {
        let rival = self.time_of_rival();
        if let Some(((operands, values), errors)) =
            N::as_machine(self.operands, self.h).zip(self.errors.take())
        {
            Estimate { operands, values, errors: &errors, settled: self.settled }.refine(
                self.job,
                self.tolerance,
                rival,
            )?;
            self.tally.fixed_point += self.recount();
        }
        Ok(())
    }

    /// Settles the entries whose terms are all 0.
    fn by_supports(&mut self, settings: &Settings) -> Result<()> {
        let support =
            |values: &[N]| self.job.budget.collect(values.iter().map(|x| x.exponent().is_some()));
        let [f, g] = [support(self.operands[0])?, support(self.operands[1])?];
        if f.iter().chain(g.iter()).filter(|&&nonzero| !nonzero).count() < self.elements() {
            return Ok(());
        }
        for (set, _) in
            disjoint_sum(settings, &f, &g)?.iter().enumerate().filter(|(_, has_terms)| !**has_terms)
        {
            self.h[set] = N::RING.zero();
            self.settled[set] = true;
        }
        self.tally.zero = self.recount();
        Ok(())
    }

    /// Computes all entries directly or exactly, if that is faster than
    /// summing the open ones.
    fn by_slower_methods(&mut self, settings: &SharedSettings, scaling: &Scaling) -> Result<()> {
        let n = self.elements();
        let all = self.h.len() as u64;
        let spans = convolution::spans(self.operands, scaling);
        let primes = (spans.iter().map(|(low, high)| high - low).sum::<i64>() + n as i64) as f64
            / 30.0
            + 1.0;
        let for_each_prime =
            TRANSFORM * work(n) + all as f64 * (CONVERSION + primes * CONVERSION_PER_PRIME);
        let exactly = SETUP + Self::PARTS * primes * for_each_prime;
        if self.time_of_direct_method() < exactly
            && let Some(mut direct) = self.direct_method()
        {
            self.by_scaled_transform(&mut direct, scaling)?;
        }
        // Values of few digits leave only exact zeros open, on which every kind of sum is tried.
        let slowdown = if primes < FEW_PRIMES { SLOWDOWN_AT_ZERO } else { 1.0 };
        if exactly < slowdown * self.time_to_sum() {
            convolution::convolve(settings, self.operands, scaling, spans, self.h)?;
            self.open = 0;
            self.tally = Tally { exact: all, ..Tally::default() };
        }
        Ok(())
    }

    fn by_definition(&mut self) -> Result<()> {
        const RUN: usize = 256;
        if self.open == 0 {
            return Ok(());
        }
        let job =
            if self.is_costly() { self.job.with_work(self.terms) } else { self.job.unobserved() };
        let Self { operands, tolerance, ref settled, .. } = *self;
        self.tally.definition = self.open;
        job.for_each(self.h.chunks_mut(RUN).enumerate(), |(run, h)| {
            let mut terms = 0.0;
            for (set, value) in (run * RUN..).zip(h).filter(|&(set, _)| !settled[set]) {
                *value = N::entry(operands, set, tolerance);
                terms += (1u64 << rank(set)) as f64;
            }
            job.advance(terms)
        })
    }
}
