//! The backend for floats.
//!
//! [`tolerance`] climbs a ladder of precisions: `f64` and then twice that, each with a proved error
//! bound ([`certified`]), and last exact integers ([`rational`]).

mod batch;
mod certified;
mod homogeneous;
mod logarithms;
mod number;
mod rational;
mod scaling;
mod tolerance;
mod verify;

use certified::convolution::Checked;
pub use certified::positive::{convolve_nonnegative, least_convolution_error};
use num_complex::Complex64;
use number::MachineFloat;
use tolerance::Evaluation;

use super::interface::{Backend, Input};
use super::plan::Plan;
use super::sealed::{Configure, Evaluate, Private};
use super::sizing;
use super::sizing::Need;
use super::weights::{Answers, Numbers, Weights};
use crate::arith::floats::accumulator::Accumulator;
use crate::arith::rings::ring::Native;
use crate::error::{Error, Result};
use crate::operation::Operation;
use crate::rows::Rows;
use crate::runtime::{
    Budget, Buffer, Settings, SharedSettings, Simd, in_default_float_mode, memory,
};
use crate::series::{self, Algebra};
use crate::tolerance::Tolerance;
use crate::verified::Verified;

pub const DEFAULT_TOLERANCE: f64 = 1e-9;

/// Computes with `f64` or `Complex<f64>`, and keeps every entry within a tolerance.
///
/// Each entry of each operation is within relative error 1e-9 of the exact result for the given
/// inputs, and 0 where that is 0. For complex values the error is relative to the modulus.
/// Subnormal results are within one unit in the last place.
///
/// Where rounding can be bounded, that costs little more than the bare transform. Where the terms
/// cancel too much, as they usually do in [`log`](Backend::log) and [`divide`](Backend::divide), it
/// computes in twice the precision, and if even that is not enough, exactly. `docs/accuracy.md` has
/// the costs.
///
/// NaN or infinity in an input, and a result that overflows, are errors that name the entry.
///
/// ```
/// use setconv::{Backend, Float};
///
/// // The last entry is 1e-20 + 1e20 - 1e20 + 0.
/// let h = Float::new().convolve(&[1e-20, 1e20, -1e20, 0.0], &[1.0; 4])?;
/// assert_eq!(h[3], 1e-20);
/// # Ok::<(), setconv::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Float {
    settings: Settings,
    tolerance: Tolerance,
    logs: bool,
}

impl Default for Float {
    fn default() -> Self {
        Self {
            settings: Settings::default(),
            tolerance: Tolerance::relative(DEFAULT_TOLERANCE),
            logs: false,
        }
    }
}

impl Float {
    /// The backend with the tolerance 1e-9.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the relative error that an entry may have. 0 means correctly rounded, and infinity
    /// means the bare transform, with no check. With a negative tolerance or NaN, every operation
    /// fails.
    #[must_use]
    pub fn with_tolerance(self, tolerance: f64) -> Self {
        Self { tolerance: Tolerance { relative: tolerance, ..self.tolerance }, ..self }
    }

    /// Also accepts an entry whose absolute error is at most `atol`, however large its relative
    /// error. The default is 0. A result that cancels to 0 needs exact arithmetic without it.
    ///
    /// ```
    /// use setconv::{Backend, Float};
    ///
    /// // The moments of two independent variables, whose joint cumulant is 0.
    /// let cumulants = Float::new().with_atol(1e-12).log(&[1.0, 0.5, 0.3, 0.15])?;
    /// assert!(cumulants[3].abs() <= 1e-12);
    /// # Ok::<(), setconv::Error>(())
    /// ```
    #[must_use]
    pub fn with_atol(self, atol: f64) -> Self {
        Self { tolerance: Tolerance { absolute: atol, ..self.tolerance }, ..self }
    }

    /// Takes and returns natural logarithms, with −∞ for 0, so that nothing underflows. It works on
    /// `f64`, for every operation that never subtracts: the products, the zeta transforms, `exp`,
    /// `pow`, `compose`, `project`, `hierarchies` and `ordered_partitions`.
    ///
    /// The tolerance is then an absolute error, or one unit in the last place where that is larger.
    /// A tolerance below about 2e-12, or a finite logarithm beyond ±2^44, takes 3^n slow steps.
    ///
    /// ```
    /// use setconv::{Backend, Float};
    ///
    /// let h = Float::new().with_logarithms().convolve(&[-1e4, -1e4], &[-2e4, -2e4])?;
    /// assert!((h[1] - (-3e4 + 2f64.ln())).abs() <= 1e-9);
    /// # Ok::<(), setconv::Error>(())
    /// ```
    #[must_use]
    pub fn with_logarithms(self) -> Self {
        Self { logs: true, ..self }
    }

    /// Whether every entry of the operation is guaranteed to be within a finite tolerance. The
    /// answer is the same for all operations.
    pub fn keeps_tolerance(&self, _operation: Operation) -> bool {
        self.tolerance.relative.is_finite()
    }

    /// A [`Plan`] for convolutions of `f64` on `n` elements, within the tolerance.
    ///
    /// So that it allocates nothing, it recomputes uncertified entries only from the definition. On
    /// data of wide range a call can therefore take 3^n steps. It does not take logarithms.
    ///
    /// # Errors
    ///
    /// If the plan does not fit the memory budget, or the backend takes logarithms or has a bad
    /// tolerance.
    pub fn plan(&self, n: usize) -> Result<Plan<f64>> {
        self.check_settings(false)?;
        let tolerance = self.tolerance;
        let need = Need::NOTHING;
        if tolerance.relative.is_infinite() {
            Plan::new(&self.settings, n, |job| {
                sizing::engine(Native::RING, job, n, need, 0).map(planned)
            })
        } else {
            Plan::new(&self.settings, n, |job| {
                Checked::<f64>::new(job, None, tolerance, n, need).map(planned)
            })
        }
    }

    fn check_settings(&self, takes_logs: bool) -> Result<()> {
        self.tolerance.check()?;
        if self.logs && !takes_logs {
            return Err(Error::InvalidArgument(
                "plans and complex numbers do not take logarithms".into(),
            ));
        }
        Ok(())
    }

    /// Checks the operands, and returns their number of elements.
    fn check<P: MachineFloat>(&self, operation: Operation, operands: &[&[P]]) -> Result<usize> {
        self.check_settings(false)?;
        let n = operation.elements(operands)?;
        check_finite(self.settings.simd_or_best(), operands)?;
        series::check(P::RING, operation, || "nonzero".into(), |operand| operands[operand][0])?;
        Ok(n)
    }

    fn run<P: MachineFloat>(&self, operation: Operation, operands: &[&[P]]) -> Result<Vec<P>> {
        self.check(operation, operands)?;
        let evaluation = Evaluation { operation, operands };
        // A bare job has no parts, and sharing a budget would make a small one a third slower.
        let mut h = if self.tolerance.relative.is_finite() {
            evaluation.within(&self.settings.shared(), self.tolerance)?
        } else {
            evaluation.bare(&self.settings)?
        };
        finish(self.settings.simd_or_best(), &mut h)?;
        Ok(h.release())
    }

    fn run_in_lanes<P: MachineFloat>(
        &self,
        rows: &Rows<P>,
        results: &mut [P],
        is_done: &mut [bool],
    ) -> Result<()> {
        if self.logs {
            return Ok(());
        }
        self.check_settings(false)?;
        batch::evaluate(&self.settings, self.tolerance, rows, results, is_done)
    }

    /// The tolerance that [`Backend::verify`] checks a result against.
    fn strictness(&self) -> Tolerance {
        let Tolerance { relative, absolute } = self.tolerance;
        Tolerance {
            relative: if relative.is_infinite() { DEFAULT_TOLERANCE } else { relative },
            absolute,
        }
    }

    fn verify_plain<P: MachineFloat>(
        &self,
        operation: Operation,
        operands: &[&[P]],
        result: &[P],
    ) -> Result<Verified> {
        self.check(operation, operands)?;
        verify::floats(&self.settings.shared(), self.strictness(), operation, operands, result)
    }
}

/// On logarithms, both parts of a tolerance are absolute.
fn of_logarithms(tolerance: Tolerance) -> f64 {
    tolerance.relative.max(tolerance.absolute)
}

/// The function of a [`Plan`] that convolves in `algebra`.
fn planned(
    mut algebra: impl Algebra<Ring = Native<f64>>,
) -> impl FnMut(&[f64], &[f64], &mut [f64]) -> Result<()> {
    move |f, g, h| {
        check_finite(algebra.job().simd, &[f, g])?;
        algebra.convolve(f, g, h)?;
        finish(algebra.job().simd, h)
    }
}

fn first_not_finite<P: MachineFloat>(simd: Simd, values: &[P]) -> Option<usize> {
    let all = simd.vectorize(
        #[cfg_attr(optimized, inline(always))]
        || values.iter().fold(true, |all, x| all & x.is_finite()),
    );
    if all { None } else { values.iter().position(|x| !x.is_finite()) }
}

fn check_finite<P: MachineFloat>(simd: Simd, operands: &[&[P]]) -> Result<()> {
    for (operand, values) in operands.iter().enumerate() {
        if let Some(index) = first_not_finite(simd, values) {
            return Err(Error::NotFinite { operand, index });
        }
    }
    Ok(())
}

/// Refuses a result that overflowed, and turns −0 into 0, because the sign of a zero depends on the
/// order of operations.
fn finish<P: MachineFloat>(simd: Simd, values: &mut [P]) -> Result<()> {
    simd.vectorize(
        #[cfg_attr(optimized, inline(always))]
        || values.iter_mut().for_each(|x| *x = x.map(|part| part + 0.0)),
    );
    match first_not_finite(simd, values) {
        Some(index) => Err(Error::Overflow { index, target: "f64" }),
        None => Ok(()),
    }
}

/// exp(`f`) within the relative `tolerance`, as a part of a larger job. The values must be finite,
/// with 0 at the empty set.
pub fn exp_within<P: MachineFloat>(
    settings: &SharedSettings,
    tolerance: f64,
    f: &[P],
) -> Result<Buffer<P>> {
    let evaluation = Evaluation { operation: Operation::Exp, operands: &[f] };
    let mut h = evaluation.within(settings, Tolerance::relative(tolerance))?;
    finish(settings.simd_or_best(), &mut h)?;
    Ok(h)
}

impl Configure for Float {
    fn settings(&self, _: Private) -> &Settings {
        &self.settings
    }
    fn settings_mut(&mut self, _: Private) -> &mut Settings {
        &mut self.settings
    }
}

impl Backend for Float {
    type Value = f64;

    fn value(&self, integer: i64) -> f64 {
        in_default_float_mode(|| if self.logs { (integer as f64).ln() } else { integer as f64 })
    }
    fn add(&self, &a: &f64, &b: &f64) -> f64 {
        in_default_float_mode(|| if self.logs { logarithms::sum(&[a, b]) } else { a + b })
    }
    fn sub(&self, &a: &f64, &b: &f64) -> f64 {
        in_default_float_mode(|| if self.logs { logarithms::difference(a, b) } else { a - b })
    }
    fn mul(&self, a: &f64, b: &f64) -> f64 {
        in_default_float_mode(|| if self.logs { a + b } else { a * b })
    }
    fn sum(&self, values: &[f64]) -> f64 {
        in_default_float_mode(|| {
            if self.logs {
                logarithms::sum(values)
            } else {
                Accumulator::sum(values.iter().copied())
            }
        })
    }
}

impl Input<Float> for f64 {
    type Output = f64;
}

impl Evaluate<Float, f64> for f64 {
    fn evaluate(
        _: Private,
        float: &Float,
        operation: Operation,
        operands: &[&[f64]],
    ) -> Result<Vec<f64>> {
        if !float.logs {
            return float.run(operation, operands);
        }
        float.check_settings(true)?;
        logarithms::evaluate(
            &float.settings.shared(),
            of_logarithms(float.tolerance),
            operation,
            operands,
        )
        .map(Buffer::release)
    }
    fn verify(
        _: Private,
        float: &Float,
        operation: Operation,
        operands: &[&[f64]],
        result: &[f64],
    ) -> Result<Verified> {
        if float.logs {
            logarithms::check(operation, operands)?;
            return verify::logs(
                &float.settings,
                of_logarithms(float.strictness()),
                operation,
                operands,
                result,
            );
        }
        float.verify_plain(operation, operands, result)
    }
    fn blank(_: Private, budget: &Budget, len: usize) -> Result<Buffer<Self>> {
        budget.zeroed(len)
    }
    fn evaluate_in_lanes(
        _: Private,
        float: &Float,
        rows: &Rows<Self>,
        results: &mut [Self],
        is_done: &mut [bool],
    ) -> Result<()> {
        float.run_in_lanes(rows, results, is_done)
    }
    fn weights<'a>(_: Private, float: &Float, values: &'a [Self]) -> Result<Weights<'a>> {
        float.check_settings(true)?;
        let numbers = if float.logs { Numbers::Logarithms(values) } else { Numbers::Reals(values) };
        Ok(Weights { numbers, modulus: None, tolerance: float.tolerance.relative })
    }
    fn results(_: Private, answers: &dyn Answers) -> Result<Vec<Self>> {
        memory::collect(answers.in_floats()?.iter().map(|z| z.re))
    }
}

impl Input<Float> for Complex64 {
    type Output = Complex64;
}

impl Evaluate<Float, Complex64> for Complex64 {
    fn evaluate(
        _: Private,
        float: &Float,
        operation: Operation,
        operands: &[&[Self]],
    ) -> Result<Vec<Self>> {
        float.run(operation, operands)
    }
    fn verify(
        _: Private,
        float: &Float,
        operation: Operation,
        operands: &[&[Self]],
        result: &[Self],
    ) -> Result<Verified> {
        float.verify_plain(operation, operands, result)
    }
    fn blank(_: Private, budget: &Budget, len: usize) -> Result<Buffer<Self>> {
        budget.zeroed(len)
    }
    fn evaluate_in_lanes(
        _: Private,
        float: &Float,
        rows: &Rows<Self>,
        results: &mut [Self],
        is_done: &mut [bool],
    ) -> Result<()> {
        float.run_in_lanes(rows, results, is_done)
    }
    fn weights<'a>(_: Private, float: &Float, values: &'a [Self]) -> Result<Weights<'a>> {
        float.check_settings(false)?;
        Ok(Weights {
            numbers: Numbers::Complex(values),
            modulus: None,
            tolerance: float.tolerance.relative,
        })
    }
    fn results(_: Private, answers: &dyn Answers) -> Result<Vec<Self>> {
        answers.in_floats()
    }
}
