//! The backend for integers of any size.

mod compact;
mod output;
mod powers;
mod run;
mod sums;

pub use compact::Compact;
use num_bigint::BigInt;
use num_traits::Zero;
pub use output::Output;
pub use run::PRODUCT_ROOM;
use run::{ExactAlgorithm, INTEGERS};

use super::interface::{Backend, Input};
use super::plan::Plan;
use super::primes::via_primes::PrimeConvolver;
use super::primes::{Applied, erased};
use super::sealed::{Configure, Private};
use super::sizing::Need;
use crate::arith::rings::integer::{Integer, IntegerSlice};
use crate::error::Result;
use crate::operation::Operation;
use crate::runtime::{Buffer, Settings, in_default_float_mode};
use crate::series;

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
        <O as EvaluateExactly>::evaluate(Private, self, Operation::Convolve, [&f, &g])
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
        <O as EvaluateExactly>::evaluate(Private, self, operation, erased(operation, operands)?)
    }

    /// [`Backend::evaluate`] for the command line and the Python package. This is not a stable
    /// interface.
    #[doc(hidden)]
    pub fn evaluate_compactly(
        &self,
        operation: Operation,
        operands: &[&[impl Integer]],
    ) -> Result<Vec<Compact>> {
        self.apply_compactly(operation, erased(operation, operands)?)
    }

    /// It is not generic, so it is compiled once, in this crate.
    fn apply_compactly(
        &self,
        operation: Operation,
        operands: [&dyn IntegerSlice; 2],
    ) -> Result<Vec<Compact>> {
        in_default_float_mode(|| self.apply(operation, operands)).map(Buffer::release)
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

    pub(crate) fn run<O: Output>(&self, algorithm: &dyn ExactAlgorithm) -> Result<Buffer<O>> {
        run::run(&self.settings, algorithm, 0)
    }

    pub(super) fn apply<O: Output>(
        &self,
        operation: Operation,
        operands @ [f, g]: [&dyn IntegerSlice; 2],
    ) -> Result<Buffer<O>> {
        use Operation::*;
        check_empty_set(operation, operands)?;
        match operation {
            // The work on the polynomial itself is done on big integers, so that large coefficients
            // do not add primes to the convolutions where that can be avoided.
            Pow(exponent) => powers::power(&self.settings.shared(), f, exponent),
            Compose => powers::composition(&self.settings.shared(), f, g),
            Project(terms) => powers::projection(&self.settings.shared(), operands, terms),
            Convolve | Cover | Intersect | Xor | Packing | Zeta | Mobius | SupersetZeta
            | SupersetMobius | Walsh | Exp | Log | Inverse | Divide | Hierarchies
            | OrderedPartitions => {
                self.run(&Applied { settings: &self.settings, operation, operands })
            }
        }
    }
}

pub fn check_empty_set(operation: Operation, operands: [&dyn IntegerSlice; 2]) -> Result<()> {
    series::check(INTEGERS, operation, || "1 or -1".into(), |operand| operands[operand].big(0))
}

/// A type for the results of [`Exact`]: `BigInt`, `i64` or `i128`. This trait is sealed.
pub trait ExactOutput: EvaluateExactly {}

pub trait EvaluateExactly: Output + Zero {
    /// Runs `operation`. It is not generic, so it is compiled once, in this crate.
    fn evaluate(
        _: Private,
        exact: &Exact,
        operation: Operation,
        operands: [&dyn IntegerSlice; 2],
    ) -> Result<Vec<Self>>;
}

macro_rules! exact_outputs {
    ($($type:ty),*) => {$(
        impl ExactOutput for $type {}

        impl EvaluateExactly for $type {
            fn evaluate(_: Private, exact: &Exact, operation: Operation, operands: [&dyn IntegerSlice; 2]) -> Result<Vec<Self>> {
                in_default_float_mode(|| exact.apply(operation, operands)).map(Buffer::release)
            }
        }
    )*};
}

exact_outputs!(BigInt, i64, i128);

impl Configure for Exact {
    fn settings(&self, _: Private) -> &Settings {
        &self.settings
    }
    fn settings_mut(&mut self, _: Private) -> &mut Settings {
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
