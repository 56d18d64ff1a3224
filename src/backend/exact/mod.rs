//! The backend for integers of any size.

mod output;
mod powers;
mod sums;

use super::interface::{Backend, Configure, Evaluate, Input};
use super::plan::Plan;
use super::primes::via_primes::PrimeConvolver;
use super::primes::{Applied, PerPrime, erased, sum_bytes};
use super::sizing::Need;
use super::{sizing, verify};
use crate::arith::floats::extended::Extended;
use crate::arith::rings::binary::Binary;
use crate::arith::rings::crt::separates;
use crate::arith::rings::integer::{Integer, IntegerSlice};
use crate::arith::rings::modulus::Modulus;
use crate::arith::rings::ring::Native;
use crate::error::Result;
use crate::operation::Operation;
use crate::runtime::{Buffer, Method, Settings};
use crate::series::{self, Algorithm};
use crate::verified::Verified;
use num_bigint::BigInt;
pub use output::Output;
use output::{from_words, narrowed};

const INTEGERS: Native<BigInt> = Native::RING;

/// While num-bigint multiplies, it allocates up to this many times the size of the product.
pub const PRODUCT_ROOM: u128 = 10;

/// The size of result, in bits, from which the engine runs on big integers instead of primes, whose
/// conversions take quadratic time. The two took equal time near 2,500 bits at n = 8, and 5,500 at
/// n = 14.
fn big_from_bits(n: usize) -> i64 {
    1000 + 300 * n as i64
}

/// The ring modulo 2^63, if it can represent every integer within ±`bound` and one prime cannot. A
/// run in it takes 1.7 times as long as a run modulo one prime, and needs no reconstruction.
fn in_place_of_primes(bound: Extended) -> Option<Binary<u64>> {
    let fits = |bits| separates(Extended::new(1.0, bits), bound);
    Binary::new(Modulus::new(1 << 63)).filter(|_| fits(63) && !fits(30))
}

/// Computes with signed integers of any size, exactly.
///
/// It proves a bound on the result, runs the whole operation modulo enough 30-bit primes, and
/// reconstructs once. So the time grows with the digits of the result. A result of 30 to 62 bits
/// takes a single run in wrapping 64-bit words instead.
///
/// ```
/// use setconv::{Backend, BigInt, Exact};
///
/// let h = Exact::new().convolve(&[i64::MAX, 1], &[i64::MAX, -1])?;
/// assert_eq!(h, [BigInt::from(i64::MAX).pow(2), BigInt::ZERO]);
/// # Ok::<(), setconv::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Exact {
    pub(crate) settings: Settings,
}

impl Exact {
    /// The backend with its default settings.
    pub fn new() -> Self {
        Self::default()
    }

    /// [`Backend::convolve`] into `i64` or `i128`, with no allocation for each entry. An entry
    /// that does not fit is an [`Error::Overflow`](crate::Error::Overflow).
    ///
    /// ```
    /// let exact = setconv::Exact::new();
    /// assert_eq!(exact.convolve_as::<i64>(&[1, 2], &[3, 4])?, [3, 10]);
    /// assert!(exact.convolve_as::<i64>(&[i64::MIN], &[-1]).is_err());
    /// # Ok::<(), setconv::Error>(())
    /// ```
    ///
    /// Costs one convolution for each 30 bits of the result.
    ///
    /// # Errors
    ///
    /// As [`Backend::evaluate`], and `Overflow` names an entry that does not fit.
    pub fn convolve_as<O: ExactOutput>(
        &self,
        f: &[impl Integer],
        g: &[impl Integer],
    ) -> Result<Vec<O>> {
        Operation::Convolve.elements_of(&[f.len(), g.len()])?;
        <O as EvaluateExactly>::evaluate(self, Operation::Convolve, [&f, &g])
    }

    /// [`Backend::evaluate`] into `i64` or `i128`, as [`Exact::convolve_as`].
    ///
    /// # Errors
    ///
    /// As [`Backend::evaluate`], and `Overflow` names an entry that does not fit.
    pub fn evaluate_as<O: ExactOutput>(
        &self,
        operation: Operation,
        operands: &[&[impl Integer]],
    ) -> Result<Vec<O>> {
        <O as EvaluateExactly>::evaluate(self, operation, erased(operation, operands)?)
    }

    /// A [`Plan`] for convolutions of `i64` on `n` elements, into `i64` or `i128`. Overflow is an
    /// error.
    ///
    /// It holds about 9 · 2^n words of 32 bits.
    ///
    /// # Errors
    ///
    /// If the plan does not fit the memory budget.
    pub fn plan<O: ExactOutput>(&self, n: usize) -> Result<Plan<i64, O>> {
        Plan::new(&self.settings, n, |job| {
            let mut convolver = PrimeConvolver::new(job, n, i64::MAX as f64, Need::NOTHING, 0.0)?;
            Ok(move |f: &[i64], g: &[i64], h: &mut [O]| {
                convolver.convolve([&f, &g], h, O::from_digits)
            })
        })
    }

    pub(crate) fn run<O: Output>(&self, algorithm: &impl Algorithm) -> Result<Buffer<O>> {
        self.run_with_room(algorithm, 0)
    }

    /// Leaves room for each entry to grow by this many `bits`.
    fn run_with_room<O: Output>(&self, algorithm: &impl Algorithm, bits: i64) -> Result<Buffer<O>> {
        let bound = algorithm.bound();
        let cost = algorithm.workload();
        let digits = O::digit_bytes(bound.exponent + bits);
        let bytes = size_of::<O>() as u128;
        let by_any_ring =
            matches!(self.settings.method, Method::Auto | Method::Zeta | Method::Naive);
        // Entries that grow are narrowed afterward, into a list of their own.
        let entry_bytes = digits + if bits > 0 { 2 * bytes } else { bytes };
        if by_any_ring
            && !algorithm.halves()
            && let Some(ring) = in_place_of_primes(bound)
        {
            let need = Need { later: entry_bytes * cost.outputs as u128, ..Need::of(cost, 8) };
            let job = sizing::job(&self.settings, cost, 1, need)?;
            let residues = sizing::run(algorithm, ring, &job, cost.elements, need)?;
            return from_words(&job.budget.with_digits(digits), residues);
        }
        if bound.exponent < big_from_bits(cost.elements) || !by_any_ring || algorithm.divides() {
            return PerPrime::of(&self.settings, algorithm, bound, entry_bytes)?.collect(
                O::zero(),
                digits,
                O::from_digits,
            );
        }
        // On the way, a sum has up to 4^n terms.
        let digits = sum_bytes(bound.exponent + bits.max(2 * cost.elements as i64));
        let need = Need::of(
            cost,
            size_of::<BigInt>().saturating_add(digits.try_into().unwrap_or(usize::MAX)),
        );
        let need = need.plus(bytes * cost.outputs as u128);
        let mut job = sizing::job(&self.settings, cost, 1, need)?;
        job.budget = job.budget.with_digits(digits);
        let _products = job.budget.reserve(PRODUCT_ROOM * digits * job.threads as u128)?;
        let values = sizing::run(algorithm, INTEGERS, &job, cost.elements, need)?;
        narrowed(&job.budget, values)
    }

    pub(super) fn apply<O: Output>(
        &self,
        operation: Operation,
        operands @ [f, g]: [&dyn IntegerSlice; 2],
    ) -> Result<Buffer<O>> {
        use Operation::*;
        check_empty_set(operation, operands)?;
        let shared = || Self { settings: self.settings.shared() };
        // The work on the polynomial itself is done on big integers, so that large coefficients do
        // not add primes to the convolutions where that can be avoided.
        match operation {
            Pow(exponent) => shared().power(f, exponent),
            Compose => shared().composition(f, g),
            Project(terms) => shared().projection(operands, terms),
            Convolve | Cover | Intersect | Xor | Packing | Zeta | Mobius | SupersetZeta
            | SupersetMobius | Walsh | Exp | Log | Inverse | Divide => {
                self.run(&Applied { settings: &self.settings, operation, operands })
            }
        }
    }
}

fn check_empty_set(operation: Operation, operands: [&dyn IntegerSlice; 2]) -> Result<()> {
    series::check(INTEGERS, operation, || "1 or -1".into(), |operand| operands[operand].big(0))
}

/// A type for the results of [`Exact`]: `BigInt`, `i64` or `i128`. This trait is sealed.
pub trait ExactOutput: EvaluateExactly {}

pub trait EvaluateExactly: Output {
    /// Runs `operation`. It is not generic, so it is compiled once, in this crate.
    fn evaluate(
        exact: &Exact,
        operation: Operation,
        operands: [&dyn IntegerSlice; 2],
    ) -> Result<Vec<Self>>;
}

macro_rules! exact_outputs {
    ($($type:ty),*) => {$(
        impl ExactOutput for $type {}

        impl EvaluateExactly for $type {
            fn evaluate(exact: &Exact, operation: Operation, operands: [&dyn IntegerSlice; 2]) -> Result<Vec<Self>> {
                exact.apply(operation, operands).map(Buffer::release)
            }
        }
    )*};
}

exact_outputs!(BigInt, i64, i128);

impl Configure for Exact {
    fn settings(&self) -> &Settings {
        &self.settings
    }
    fn settings_mut(&mut self) -> &mut Settings {
        &mut self.settings
    }
}

impl Backend for Exact {
    type Value = BigInt;

    fn value(&self, integer: i64) -> BigInt {
        integer.into()
    }
    fn add(&self, a: &BigInt, b: &BigInt) -> BigInt {
        a + b
    }
    fn sub(&self, a: &BigInt, b: &BigInt) -> BigInt {
        a - b
    }
    fn mul(&self, a: &BigInt, b: &BigInt) -> BigInt {
        a * b
    }
    fn sum(&self, values: &[BigInt]) -> BigInt {
        values.iter().sum()
    }
}

#[diagnostic::do_not_recommend]
impl<T: Integer> Input<Exact> for T {
    type Output = BigInt;
}

impl<T: Integer> Evaluate<Exact, BigInt> for T {
    fn evaluate(exact: &Exact, operation: Operation, operands: &[&[T]]) -> Result<Vec<BigInt>> {
        exact.evaluate_as(operation, operands)
    }
    fn verify(
        exact: &Exact,
        operation: Operation,
        operands: &[&[T]],
        result: &[BigInt],
    ) -> Result<Verified> {
        check_empty_set(operation, erased(operation, operands)?)?;
        verify::integers(&exact.settings, None, operation, operands, result)
    }
}
