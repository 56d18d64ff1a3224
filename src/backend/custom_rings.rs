//! Set functions over a ring that the caller supplies.

use std::ops::{Mul, Sub};

use num_traits::{One, Zero};

use super::exact::Exact;
use super::sizing;
use super::sizing::Need;
use crate::arith::rings::ring::Foreign;
use crate::engine::Engine;
use crate::error::Result;
use crate::operation::{Condition, Operation};
use crate::runtime::{Buffer, Settings, in_default_float_mode};
use crate::series;

/// The subset convolution h(S) = Σ f(T)·g(S \ T) over any ring: polynomials, rationals, matrices.
///
/// The product need not commute: f's value is always on the left. It never divides, and every
/// difference that it computes is a sum of products of the operands, so unsigned types work too.
/// Intermediate sums can be larger than any result, so a fixed-width type needs some headroom.
///
/// Takes O(2^n n²) ring operations, by [`Method::Zeta`](crate::Method::Zeta) on the current rayon
/// pool, and holds about 12 · 2^n values. [`Exact::convolve_ring`] takes settings, and can be
/// cancelled.
///
/// ```
/// use num_rational::Ratio;
///
/// let f = [Ratio::new(1, 2), Ratio::new(1, 3)];
/// assert_eq!(setconv::convolve_ring(&f, &f)?, [Ratio::new(1, 4), Ratio::new(1, 3)]);
/// # Ok::<(), setconv::Error>(())
/// ```
///
/// # Errors
///
/// If the lengths are not the same power of two, or memory is short. Memory that a value owns on
/// the heap is not counted.
pub fn convolve_ring<T>(f: &[T], g: &[T]) -> Result<Vec<T>>
where
    T: Clone + Send + Sync + Zero + Sub<Output = T> + Mul<Output = T>,
{
    Exact::new().convolve_ring(f, g)
}

/// [`Backend::exp`](crate::Backend::exp) over any commutative ring, for the cost of one
/// [`convolve_ring`]. It divides by no factorial.
///
/// ```
/// assert_eq!(setconv::exp_ring(&[0u64, 1, 1, 1, 1, 1, 1, 1])?[7], 5);
/// # Ok::<(), setconv::Error>(())
/// ```
///
/// # Errors
///
/// As [`convolve_ring`], and if f(∅) is not 0.
pub fn exp_ring<T>(f: &[T]) -> Result<Vec<T>>
where
    T: Clone + Send + Sync + Zero + One + Sub<Output = T>,
{
    Exact::new().exp_ring(f)
}

/// [`Backend::pow`](crate::Backend::pow) over any commutative ring, for the cost of two
/// [`convolve_ring`], whatever the exponent.
///
/// ```
/// assert_eq!(setconv::pow_ring(&[1, 1, 1, 1], 10)?, [1, 10, 10, 100]);
/// # Ok::<(), setconv::Error>(())
/// ```
///
/// # Errors
///
/// As [`convolve_ring`].
pub fn pow_ring<T>(f: &[T], exponent: u64) -> Result<Vec<T>>
where
    T: Clone + Send + Sync + Zero + One + Sub<Output = T>,
{
    Exact::new().pow_ring(f, exponent)
}

/// [`Backend::compose`](crate::Backend::compose) over any commutative ring, for the cost of two
/// [`convolve_ring`], and n products for each coefficient.
///
/// ```
/// // 7 + f²
/// assert_eq!(setconv::compose_ring(&[7, 0, 1], &[1, 2, 3, 4])?, [8, 4, 6, 20]);
/// # Ok::<(), setconv::Error>(())
/// ```
///
/// # Errors
///
/// As [`convolve_ring`].
pub fn compose_ring<T>(polynomial: &[T], f: &[T]) -> Result<Vec<T>>
where
    T: Clone + Send + Sync + Zero + One + Sub<Output = T>,
{
    Exact::new().compose_ring(polynomial, f)
}

/// The same operations with threads, a memory budget and an observer, which may cancel them. They
/// choose their own method.
impl Exact {
    /// [`convolve_ring`] under this backend's settings.
    ///
    /// # Errors
    ///
    /// As that function, and if the observer cancels.
    pub fn convolve_ring<T>(&self, f: &[T], g: &[T]) -> Result<Vec<T>>
    where
        T: Clone + Send + Sync + Zero + Sub<Output = T> + Mul<Output = T>,
    {
        run(&self.settings, Operation::Convolve, &[f, g], |engine| {
            let mut h = engine.job.budget.filled(f.len(), T::zero())?;
            engine.convolve(f, g, &mut h)?;
            Ok(h)
        })
    }

    /// [`exp_ring`] under this backend's settings.
    ///
    /// # Errors
    ///
    /// As that function, and if the observer cancels.
    pub fn exp_ring<T>(&self, f: &[T]) -> Result<Vec<T>>
    where
        T: Clone + Send + Sync + Zero + One + Sub<Output = T>,
    {
        if f.first().is_some_and(|value| !value.is_zero()) {
            return Err(Condition::Zero.broken(0, "not 0".into(), ""));
        }
        evaluate(&self.settings, Operation::Exp, &[f])
    }

    /// [`pow_ring`] under this backend's settings.
    ///
    /// # Errors
    ///
    /// As that function, and if the observer cancels.
    pub fn pow_ring<T>(&self, f: &[T], exponent: u64) -> Result<Vec<T>>
    where
        T: Clone + Send + Sync + Zero + One + Sub<Output = T>,
    {
        evaluate(&self.settings, Operation::Pow(exponent), &[f])
    }

    /// [`compose_ring`] under this backend's settings.
    ///
    /// # Errors
    ///
    /// As that function, and if the observer cancels.
    pub fn compose_ring<T>(&self, polynomial: &[T], f: &[T]) -> Result<Vec<T>>
    where
        T: Clone + Send + Sync + Zero + One + Sub<Output = T>,
    {
        evaluate(&self.settings, Operation::Compose, &[polynomial, f])
    }
}

fn evaluate<T>(settings: &Settings, operation: Operation, operands: &[&[T]]) -> Result<Vec<T>>
where
    T: Clone + Send + Sync + Zero + One + Sub<Output = T>,
{
    let both = [operands[0], operands[operands.len() - 1]];
    run(settings, operation, operands, |engine| series::evaluate(engine, operation, both))
}

/// Calls `compute` on an engine that has room for `operation`.
fn run<T>(
    settings: &Settings,
    operation: Operation,
    operands: &[&[T]],
    compute: impl FnOnce(&mut Engine<Foreign<T>>) -> Result<Buffer<T>>,
) -> Result<Vec<T>>
where
    T: Clone + Send + Sync + Zero + Sub<Output = T> + Mul<Output = T>,
{
    in_default_float_mode(|| {
        let workload = series::workload(operation, operation.elements(operands)?);
        let need = Need::of(workload, size_of::<T>());
        let job = sizing::job(&settings.with_any_method(), workload, 1, need)?;
        let mut engine = sizing::engine(Foreign::OF_OPERATORS, &job, workload.elements, need, 0)?;
        compute(&mut engine).map(Buffer::release)
    })
}
