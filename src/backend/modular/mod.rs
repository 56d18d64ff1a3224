//! The backend for residues.
//!
//! It computes directly in a ring with SIMD lanes if the modulus has one. Otherwise each
//! convolution runs exactly, through primes, and is then reduced.

mod batch;
mod closures;
mod ring;

use num_bigint::{BigInt, BigUint};
use num_traits::ToPrimitive;
use ring::{ModularAlgorithm, ModularRing};

use super::interface::{Backend, Input};
use super::plan::Plan;
use super::primes::via_primes::ViaPrimes;
use super::primes::{Applied, PerPrime};
use super::sealed::{Configure, Private};
use super::sizing;
use super::sizing::Need;
use crate::arith::rings::image::Residues;
use crate::arith::rings::integer::{Integer, IntegerSlice, Sealed};
use crate::arith::rings::modulus::Modulus;
use crate::arith::rings::residue::{Narrow, Wide};
use crate::arith::rings::ring::Ring;
use crate::engine::Engine;
use crate::error::{Error, Result};
use crate::operation::Operation;
use crate::runtime::{Budget, Buffer, Job, Settings, array_bytes};
use crate::series::{self, Algebra, Algorithm, RunsOn, Value, Workload};

/// Computes modulo any number from 1 to 2^64 − 1, chosen at run time.
///
/// Inputs may be negative or above the modulus; results are from 0 to the modulus − 1. An odd
/// modulus below 2^30, or a power of two up to 2^32, is the fastest. A larger power of two takes
/// twice as long. Any other costs one run for each 30 bits of an unreduced product, up to five.
///
/// ```
/// use setconv::{Backend, Modular};
///
/// let h: Vec<u32> = Modular::new(10)?.convolve(&[1u32, 2, 3, 4], &[5, 6, 7, 8])?;
/// assert_eq!(h, [5, 6, 2, 0]);
/// # Ok::<(), setconv::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Modular {
    pub(crate) modulus: Modulus,
    pub(crate) settings: Settings,
}

impl Modular {
    /// The backend for `modulus`.
    ///
    /// # Errors
    ///
    /// If `modulus` is 0.
    pub fn new(modulus: u64) -> Result<Self> {
        if modulus == 0 {
            return Err(Error::ZeroModulus);
        }
        Ok(Self { modulus: Modulus::new(modulus), settings: Settings::default() })
    }

    /// The modulus.
    pub fn modulus(&self) -> u64 {
        self.modulus.get()
    }

    /// A [`Plan`] for convolutions on `n` elements, usually of `u32` or `u64`.
    ///
    /// It holds about 4 · 2^n residues, and more for a modulus that goes through primes.
    ///
    /// # Errors
    ///
    /// If the plan does not fit the memory budget, or the residues do not fit the type.
    pub fn plan<T>(&self, n: usize) -> Result<Plan<T, T::Output>>
    where
        T: Integer + Input<Self, Output: Residue>,
    {
        self.check_width::<T::Output>()?;
        Plan::new(&self.settings, n, |job| {
            let mut plan = Residue::planned(self, job, n)?;
            Ok(move |f: &[T], g: &[T], h: &mut [T::Output]| plan.convolve([&f, &g], h))
        })
    }

    fn ring(&self) -> ModularRing {
        ModularRing::new(self.modulus, self.settings.method)
    }

    pub(super) fn check_width<O: Residue>(&self) -> Result<()> {
        if O::try_from(self.modulus() - 1).is_ok() {
            return Ok(());
        }
        Err(Error::InvalidArgument(format!(
            "residues modulo {} do not fit u32; pass u64",
            self.modulus()
        )))
    }

    /// Runs `algorithm`, whose exact workload is given, and returns its result as `O`.
    pub(crate) fn run<O: Residue>(
        &self,
        algorithm: &dyn ModularAlgorithm,
        workload: Workload,
    ) -> Result<Buffer<O>> {
        let ring = self.ring();
        let width =
            if matches!(ring, ModularRing::Narrow(_) | ModularRing::Words(_)) { 4 } else { 8 };
        let converted = if width == size_of::<O>() {
            0
        } else {
            workload.outputs as u128 * size_of::<O>() as u128
        };
        let need = Need::of(workload, width).plus(converted);
        let job = sizing::job(&self.settings, workload, 1, need)?;
        let budget = &job.budget;
        let n = workload.elements;
        match ring {
            ModularRing::Narrow(ring) => {
                O::from_narrow(budget, sizing::run(ring, algorithm, &job, n, need)?)
            }
            ModularRing::Words(ring) => {
                O::from_narrow(budget, sizing::run(ring, algorithm, &job, n, need)?)
            }
            ModularRing::Quads(ring) => {
                O::from_wide(budget, sizing::run(ring, algorithm, &job, n, need)?)
            }
            ModularRing::Wide(ring) => {
                let residues =
                    algorithm.run_on(&mut ViaPrimes::new(ring, &job, n, need, workload.work)?)?;
                O::from_wide(budget, residues)
            }
        }
    }

    /// Runs `algorithm` on the integers, and reduces only its result.
    pub(crate) fn run_exactly<O: Residue>(
        &self,
        algorithm: &dyn RunsOn<Engine<Narrow>>,
    ) -> Result<Buffer<O>> {
        let residues =
            PerPrime::of(&self.settings, algorithm, algorithm.bound(), size_of::<O>() as u128)?;
        residues.collect(O::cast(0), 0, |_, digits| Ok(O::cast(digits.residue(self.modulus))))
    }

    pub(super) fn check_empty_set(
        &self,
        operation: Operation,
        operands: [&dyn IntegerSlice; 2],
    ) -> Result<()> {
        let units = || format!("coprime to the modulus {}", self.modulus());
        series::check(Wide(self.modulus), operation, units, |i| {
            self.modulus.reduce_big(&operands[i].big(0))
        })
    }

    pub(super) fn apply<O: Residue>(
        &self,
        operation: Operation,
        operands: [&dyn IntegerSlice; 2],
    ) -> Result<Buffer<O>> {
        self.check_width::<O>()?;
        self.check_empty_set(operation, operands)?;
        let applied = Applied { settings: &self.settings, operation, operands };
        if applied.halves() && self.modulus().is_multiple_of(2) {
            return self.run_exactly(&applied);
        }
        let ring = self.ring();
        let simd = self.settings.simd_or_best();
        let lent = operands.iter().all(|values| ring.borrows(simd, *values));
        self.run(
            &applied,
            if lent { series::workload(operation, applied.elements()) } else { applied.workload() },
        )
    }
}

/// The state of a plan, with its ring erased.
pub trait Planned<O>: Send {
    fn convolve(&mut self, operands: [&dyn IntegerSlice; 2], result: &mut [O]) -> Result<()>;
}

/// An algebra, with buffers for the residues of f, g and h.
struct Buffered<A: Algebra>(A, [Buffer<Value<A>>; 3]);

fn planned<O: Residue>(modular: &Modular, job: &Job, n: usize) -> Result<Box<dyn Planned<O>>> {
    fn with<O: Residue, A>(algebra: A, n: usize) -> Result<Box<dyn Planned<O>>>
    where
        A: Algebra<Ring: Residues> + 'static,
    {
        let buffers = [algebra.blank(1 << n)?, algebra.blank(1 << n)?, algebra.blank(1 << n)?];
        Ok(Box::new(Buffered(algebra, buffers)))
    }
    let need = |width| Need::NOTHING.plus(array_bytes(3.0, n, width));
    match modular.ring() {
        ModularRing::Narrow(ring) => with(sizing::engine(ring, job, n, need(4), 0)?, n),
        ModularRing::Words(ring) => with(sizing::engine(ring, job, n, need(4), 0)?, n),
        ModularRing::Quads(ring) => with(sizing::engine(ring, job, n, need(8), 0)?, n),
        ModularRing::Wide(ring) => with(ViaPrimes::new(ring, job, n, need(8), 0.0)?, n),
    }
}

impl<O: Residue, A: Algebra<Ring: Residues>> Planned<O> for Buffered<A> {
    fn convolve(&mut self, operands: [&dyn IntegerSlice; 2], result: &mut [O]) -> Result<()> {
        let Self(algebra, [f, g, h]) = self;
        let ring = algebra.ring();
        let simd = algebra.job().simd;
        let [f, g] = [(operands[0], f), (operands[1], g)].map(|(values, buffer)| {
            ring.as_residues(simd, values).unwrap_or_else(|| {
                ring.reduce_all(simd, values, buffer);
                &buffer[..]
            })
        });
        algebra.convolve(f, g, h)?;
        for (entry, &x) in result.iter_mut().zip(h.iter()) {
            *entry = O::cast(x.into());
        }
        Ok(())
    }
}

/// A type for the results of [`Modular`].
pub trait Residue:
    bytemuck::Pod + std::fmt::Debug + Send + ToPrimitive + TryFrom<u64> + Into<BigInt> + 'static
{
    /// Converts a `residue` that is known to fit.
    fn cast(residue: u64) -> Self;
    fn from_narrow(budget: &Budget, residues: Buffer<u32>) -> Result<Buffer<Self>>;
    fn from_wide(budget: &Budget, residues: Buffer<u64>) -> Result<Buffer<Self>>;
    // These are not generic, so that they are compiled once, in this crate.
    fn apply(
        modular: &Modular,
        operation: Operation,
        operands: [&dyn IntegerSlice; 2],
    ) -> Result<Vec<Self>>;
    fn planned(modular: &Modular, job: &Job, n: usize) -> Result<Box<dyn Planned<Self>>>;
    fn in_lanes(
        modular: &Modular,
        operation: Operation,
        n: usize,
        operands: [&dyn IntegerSlice; 2],
        results: &mut [Self],
        is_done: &mut [bool],
    ) -> Result<()>;
}

macro_rules! residue_type {
    ($type:ty, $same:ident, $other:ident($other_type:ty); for $($input:ty),*) => {
        impl Residue for $type {
            fn cast(residue: u64) -> Self {
                residue as Self
            }
            fn $same(_: &Budget, residues: Buffer<Self>) -> Result<Buffer<Self>> {
                Ok(residues)
            }
            fn $other(budget: &Budget, residues: Buffer<$other_type>) -> Result<Buffer<Self>> {
                budget.collect(residues.iter().map(|&x| x as Self))
            }
            fn apply(modular: &Modular, operation: Operation, operands: [&dyn IntegerSlice; 2]) -> Result<Vec<Self>> {
                modular.apply(operation, operands).map(Buffer::release)
            }
            fn planned(modular: &Modular, job: &Job, n: usize) -> Result<Box<dyn Planned<Self>>> {
                planned(modular, job, n)
            }
            fn in_lanes(modular: &Modular, operation: Operation, n: usize, operands: [&dyn IntegerSlice; 2], results: &mut [Self], is_done: &mut [bool]) -> Result<()> {
                batch::evaluate(modular, operation, n, operands, results, is_done)
            }
        }
        $(impl Input<Modular> for $input {
            type Output = $type;
        })*
    };
}

residue_type!(u32, from_narrow, from_wide(u64); for u32);
residue_type!(u64, from_wide, from_narrow(u32); for u8, u16, u64, u128, usize, i8, i16, i32, i64, i128, isize, BigInt, BigUint);

impl Configure for Modular {
    fn settings(&self, _: Private) -> &Settings {
        &self.settings
    }
    fn settings_mut(&mut self, _: Private) -> &mut Settings {
        &mut self.settings
    }
}

impl Backend for Modular {
    type Value = u64;

    fn value(&self, integer: i64) -> u64 {
        integer.residue(self.modulus)
    }
    fn sub(&self, a: &u64, b: &u64) -> u64 {
        Wide(self.modulus).sub(a.residue(self.modulus), b.residue(self.modulus))
    }
    fn mul(&self, &a: &u64, &b: &u64) -> u64 {
        self.modulus.reduce(u128::from(a) * u128::from(b))
    }
    fn sum(&self, values: &[u64]) -> u64 {
        self.modulus.reduce(values.iter().map(|&x| u128::from(x)).sum())
    }
}
