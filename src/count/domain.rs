//! The context of a count: its settings, its memory, and arithmetic that is either exact or
//! modular, so that each count is written once.

use std::cell::RefCell;

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use super::splitting::Splitter;
use crate::arith::rings::modulus::Modulus;
use crate::arith::rings::residue::{Narrow, Wide};
use crate::arith::rings::ring::{Commutative, Native};
use crate::backend::{Exact, Modular, PRODUCT_ROOM, digit_bytes};
use crate::error::Result;
use crate::model::Graph;
use crate::route::Route;
use crate::runtime::{Budget, Buffer, Job, Reservation, Settings, SharedSettings};
use crate::series::Algorithm;

/// One count in progress.
pub struct Domain {
    pub settings: SharedSettings,
    pub budget: Budget,
    pub modulus: Option<Modulus>,
    /// Present if the count is being run in pieces.
    pub splitter: Option<Splitter>,
    /// The [chooser](super::chooser) refuses a core that would take longer than this.
    pub most_seconds: Option<f64>,
    /// Memory that stays reserved until the count is done: the parts of the input, and their
    /// counts.
    kept: RefCell<Reservation>,
}

impl Domain {
    pub fn new(settings: &Settings, modulus: Option<Modulus>) -> Self {
        let settings = settings.shared();
        Self {
            budget: settings.budget(),
            settings,
            modulus,
            splitter: None,
            most_seconds: None,
            kept: RefCell::default(),
        }
    }

    /// The same settings and budget, without the modulus.
    pub fn exactly(&self) -> Self {
        Self::new(&self.settings, None)
    }

    /// A function that gives the same count modulo a number. Unlike a domain, threads can share it.
    pub fn for_each_modulus(&self) -> impl Fn(Modulus) -> Self + Sync + use<'_> {
        let settings = &self.settings;
        let most_seconds = self.most_seconds;
        move |modulus| Self { most_seconds, ..Self::new(settings, Some(modulus)) }
    }

    /// The same count, but refused if a core takes more than this many `seconds`.
    pub fn within(&self, seconds: f64) -> Self {
        Self { most_seconds: Some(seconds), ..Self::new(&self.settings, self.modulus) }
    }

    pub fn ring(&self) -> Option<Wide> {
        self.modulus.map(Wide)
    }

    pub fn job(&self, work: f64) -> Result<Job> {
        Job::new(&self.settings, work, 0)
    }

    pub fn reduce(&self, x: BigInt) -> BigInt {
        if let Some(ring) = self.ring() { ring.0.reduce_big(&x).into() } else { x }
    }

    /// Reserves `bytes` until the count is done.
    pub fn keep(&self, bytes: u128) -> Result<()> {
        let more = self.budget.reserve(bytes)?;
        self.kept.borrow_mut().join(more);
        Ok(())
    }

    /// As [`Domain::keep`], for memory that is already allocated.
    pub fn charge(&self, bytes: u128) -> Result<()> {
        let more = self.budget.take(bytes)?;
        self.kept.borrow_mut().join(more);
        Ok(())
    }

    /// Checks any given decomposition against `graph`, and reserves the memory to split the graph.
    /// The worst case has one block for each edge.
    pub fn admit(&self, graph: &Graph) -> Result<()> {
        if let Some(given) = &self.settings.decomposition {
            given.check(graph.vertex_count(), graph.edges().map(<[usize; 2]>::from))?;
        }
        self.keep(128 * graph.vertex_count() as u128 + 160 * graph.edges().len() as u128)
    }

    /// The heap bytes of a number that has this many `bits` before any reduction.
    pub fn digits(&self, bits: f64) -> u128 {
        if self.modulus.is_some() { 0 } else { digit_bytes(bits as i64) }
    }

    /// Reserves the digits of this many `copies` of `x`, until the count is done.
    pub fn keep_digits(&self, copies: u128, x: &BigInt) -> Result<()> {
        if x.bits() > 62 { self.keep(copies * digit_bytes(x.bits() as i64)) } else { Ok(()) }
    }

    /// Calls `make`, which multiplies big integers into a number of up to `bits` bits. The result
    /// stays reserved until the count is done.
    pub fn compute(&self, bits: f64, make: impl FnOnce() -> BigInt) -> Result<BigInt> {
        let digits = self.digits(bits);
        if digits > 1 << 12 {
            self.settings.poll()?;
        }
        let room = self.budget.reserve(PRODUCT_ROOM * digits)?;
        let value = self.reduce(make());
        drop(room);
        self.keep(self.digits(value.bits() as f64))?;
        Ok(value)
    }

    pub fn pow(&self, base: &BigInt, exponent: usize) -> Result<BigInt> {
        if let Some(ring) = self.ring() {
            return Ok(ring.pow(&ring.0.reduce_big(base), exponent as u64).into());
        }
        self.compute(power_bits(base, exponent), || num_traits::pow(base.clone(), exponent))
    }

    /// 1 + x + … + x^(`terms` − 1).
    pub fn geometric_sum(&self, x: &BigInt, terms: usize) -> Result<BigInt> {
        match self.ring() {
            Some(ring) => Ok(ring.geometric_sum(&ring.0.reduce_big(x), terms).into()),
            None => self.compute(power_bits(x, terms), || Native::RING.geometric_sum(x, terms)),
        }
    }

    /// The product, multiplied in a balanced tree so that a million small factors do not take
    /// quadratic time.
    pub fn product(&self, factors: &[BigInt]) -> Result<BigInt> {
        let bits: u64 = factors.iter().map(BigInt::bits).sum();
        let _room = self.budget.reserve(PRODUCT_ROOM * self.digits(bits as f64))?;
        self.balanced_product(factors)
    }

    fn balanced_product(&self, factors: &[BigInt]) -> Result<BigInt> {
        let (low, high) = match factors {
            [] => return Ok(self.reduce(BigInt::one())),
            [factor] => return Ok(self.reduce(factor.clone())),
            _ => factors.split_at(factors.len() / 2),
        };
        let low = self.balanced_product(low)?;
        let high = self.balanced_product(high)?;
        if low.bits() + high.bits() > 1 << 15 {
            self.settings.poll()?;
        }
        Ok(self.reduce(low * high))
    }

    /// The polynomial with these `coefficients`, lowest degree first, at `x`.
    pub fn evaluate(&self, coefficients: &[BigInt], x: &BigInt) -> Result<BigInt> {
        let bits = coefficients.iter().map(BigInt::bits).max().unwrap_or(0) as f64
            + power_bits(x, coefficients.len());
        self.compute(bits, || {
            coefficients
                .iter()
                .rev()
                .fold(BigInt::zero(), |sum, coefficient| self.reduce(sum * x + coefficient))
        })
    }

    /// Whether this pass has computed the one piece that it was run for, and so needs no result.
    pub fn is_piece_done(&self) -> bool {
        self.splitter.as_ref().is_some_and(Splitter::is_piece_done)
    }

    /// The route that the caller asked for. Giving a decomposition implies a sweep.
    pub fn route(&self) -> Route {
        match self.settings.route {
            Route::Auto if self.settings.decomposition.is_some() => Route::Sweep,
            route => route,
        }
    }

    /// The work of the dense route for `algorithm`, over all its runs.
    pub fn work(&self, algorithm: &impl Algorithm) -> f64 {
        let runs = match self.modulus.filter(|_| !algorithm.divides()) {
            Some(modulus) => {
                if Narrow::new(modulus).is_some() {
                    1
                } else {
                    3
                }
            }
            None => algorithm.bound().exponent.max(0) / 30 + 1,
        };
        // The constant covers the allocations of a run, however small it is.
        runs as f64 * (algorithm.workload().work + 2e4)
    }

    /// Runs the dense route's `algorithm`.
    pub fn run(&self, algorithm: &impl Algorithm) -> Result<Buffer<BigInt>> {
        if let Some(splitter) = self.splitter.as_ref().filter(|splitter| splitter.is_splitting()) {
            return splitter.run(&self.settings, self.modulus, algorithm);
        }
        let settings = Settings::clone(&self.settings);
        let residues: Buffer<u64> = match self.modulus {
            None => return Exact { settings }.run(algorithm),
            Some(modulus) if algorithm.divides() => {
                Modular { modulus, settings }.run_exactly(algorithm)?
            }
            Some(modulus) => Modular { modulus, settings }.run(algorithm, algorithm.workload())?,
        };
        self.budget.collect(residues.iter().map(|&x| x.into()))
    }

    /// The sum of `values`. It stays reserved until the count is done.
    pub fn total(&self, values: &[BigInt]) -> Result<BigInt> {
        let total: BigInt = values.iter().sum();
        self.keep(self.digits(total.bits() as f64))?;
        Ok(total)
    }
}

fn power_bits(base: &BigInt, exponent: usize) -> f64 {
    if base.abs().is_one() { 0.0 } else { base.bits() as f64 * exponent as f64 }
}
