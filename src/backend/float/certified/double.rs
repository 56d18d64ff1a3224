//! The second rung of the ladder: any operation in twice the precision of `f64`.
//!
//! The operation runs unchanged on [`Double`] numbers, by the direct method. Each entry then
//! carries a bound, and its error is at most [`relative_error`] times that. `docs/accuracy.md` has
//! the proof.

use super::attempt::Attempt;
use crate::arith::floats::extended::power_of_two;
use crate::arith::ranks::rank;
use crate::arith::rings::ring::{Commutative, Ring};
use crate::arith::simd::double::{Double, Doubles, OneFloat};
use crate::arith::simd::tiles::HasLanes;
use crate::backend::float::number::MachineFloat;
use crate::backend::sizing;
use crate::backend::sizing::Need;
use crate::engine::direct::{self, DirectTask};
use crate::error::{Error, Result};
use crate::operation::{Condition, Operation};
use crate::runtime::{
    Buffer, Job, Method, Settings, SharedSettings, Simd, Stage, Tally, array_bytes,
};
use crate::series::{self, Algebra};
use crate::tolerance::{Tolerance, U};

/// Bounds are computed in floats too. Past this degree their own rounding would add up.
const MOST_DEGREE: u64 = 1 << 30;

/// The error of a result on `n` elements, relative to its bound. Its convolutions have up to
/// `inner` elements within a block, and `outer` others. `degree` is that of its polynomial.
pub fn relative_error(n: usize, inner: usize, outer: usize, degree: u64) -> f64 {
    let step =
        40.0 * (power_of_two(inner as i64) + 32.0).powi(2) + 8.0 * power_of_two(outer as i64);
    let scalars = 1000.0 * (degree as f64 + n as f64);
    1.01 * ((n + 2) as f64 * step + scalars) * U * U
}

/// Decides which entries are within a tolerance.
#[derive(Clone, Copy)]
pub struct Certificate {
    tolerance: Tolerance,
    relative_error: f64,
    /// The fraction of its bound that an entry must reach.
    pub fraction: f64,
}

impl Certificate {
    /// For entries with this [`relative_error`].
    pub fn new(tolerance: Tolerance, relative_error: f64) -> Self {
        // Dropping the low part is one more rounding.
        let margin = Tolerance::relative(tolerance.relative - 2.0 * U).margin();
        Self { tolerance, relative_error, fraction: relative_error * margin }
    }

    /// Whether `x` is within the tolerance.
    #[cfg_attr(optimized, inline(always))]
    pub fn accepts<const PARTS: usize>(self, x: Double<f64, PARTS>) -> bool {
        // A sum of the parts, unlike their maximum, keeps a NaN.
        let magnitude: f64 = x.high.iter().map(|part| part.abs()).sum();
        let error = self.relative_error * x.bound + 2.0 * U * magnitude;
        (Doubles(OneFloat).shortfall(x, self.fraction) == 0.0) | (error < self.tolerance.absolute)
    }

    pub fn has_absolute_tolerance(self) -> bool {
        self.tolerance.absolute > 0.0
    }

    /// Whether `x` is exactly 0, given that its parts are integers.
    #[cfg_attr(optimized, inline(always))]
    pub fn proves_zero<const PARTS: usize>(self, x: Double<f64, PARTS>) -> bool {
        x.high.iter().all(|part| part.abs() < 0.25) && self.relative_error * x.bound < 0.25
    }
}

/// Whether every part of the exact result is an integer, because every part of the operands is, and
/// nothing is divided except by ±1.
pub fn is_integral<P: MachineFloat>(operation: Operation, [f, g]: [&[P]; 2]) -> bool {
    let divides = matches!(operation.condition(), Some((_, Condition::Unit)));
    let is_integer = |x: &P| x.split().iter().all(|&part| part as i64 as f64 == part);
    (!divides || g[0].sum_of_parts() == 1.0) && f.iter().chain(g).all(is_integer)
}

/// The rough time of [`attempt`] on reals, from `cargo bench -- signed`.
pub fn nanoseconds(simd: Simd, operation: Operation, n: usize) -> f64 {
    let workload = series::workload(operation, n);
    if workload.elements == 0 {
        return 0.25 * workload.work;
    }
    // The portable lanes of x86-64 call a function for each fused multiply-add.
    let term = if simd == Simd::Scalar && cfg!(target_arch = "x86_64") { 10.0 } else { 0.35 };
    // A series is a chain of convolutions of half the size and less.
    let is_chain = workload.elements < n && operation != Operation::OrderedPartitions;
    let convolutions = if is_chain { 0.75 } else { 1.0 };
    term * convolutions * 3f64.powi(n as i32)
}

/// Runs `operation`, and settles the entries that are proved to be within `tolerance`. `None` if
/// that cannot work, or memory is short.
pub fn attempt<P: MachineFloat>(
    settings: &SharedSettings,
    tolerance: Tolerance,
    operation: Operation,
    operands: [&[P]; 2],
) -> Result<Option<Attempt<P>>> {
    if !tolerance.exceeds(4.0 * U) || operation.degree(operands[0].len()) > MOST_DEGREE {
        return Ok(None);
    }
    let outcome = if const { P::PARTS == 1 } {
        run::<P, 1>(settings, tolerance, operation, operands)
    } else {
        run::<P, 2>(settings, tolerance, operation, operands)
    };
    match outcome {
        Err(Error::OutOfMemory { .. }) => Ok(None),
        outcome => outcome.map(Some),
    }
}

/// The result in twice the precision, its [`relative_error`], and the job that computed it.
pub fn evaluate<P: MachineFloat, const PARTS: usize>(
    settings: &SharedSettings,
    operation: Operation,
    [f, g]: [&[P]; 2],
) -> Result<(Buffer<Double<f64, PARTS>>, f64, Job)> {
    let n = rank(g.len() - 1);
    let mut algebra = DoubleAlgebra::<PARTS>::new(settings, operation, n)?;
    let ring = algebra.ring();
    let job = algebra.job.clone();
    let lift = |values: &[P]| {
        let mut doubles = job.budget.zeroed(values.len())?;
        job.simd.vectorize(
            #[cfg_attr(optimized, inline(always))]
            || {
                for (double, &x) in doubles.iter_mut().zip(values) {
                    *double = ring.exactly(bytemuck::cast(x));
                }
            },
        );
        Ok::<_, Error>(doubles)
    };
    let results = {
        let first = lift(f)?;
        let second = if std::ptr::eq(f, g) { None } else { Some(lift(g)?) };
        series::evaluate(&mut algebra, operation, [&first, second.as_ref().unwrap_or(&first)])?
    };

    let degree = operation.degree(f.len());
    let elements = series::workload(operation, n).elements;
    // The smaller convolutions of a chain may have larger blocks.
    let inner = (0..=elements).map(direct::block_elements).fold(0, usize::max);
    let outer = elements - direct::block_elements(elements);
    Ok((results, relative_error(n, inner, outer, degree), job))
}

fn run<P: MachineFloat, const PARTS: usize>(
    settings: &SharedSettings,
    tolerance: Tolerance,
    operation: Operation,
    [f, g]: [&[P]; 2],
) -> Result<Attempt<P>> {
    let (results, relative_error, job) = evaluate::<P, PARTS>(settings, operation, [f, g])?;
    let certificate = Certificate::new(tolerance, relative_error);
    let mut values = job.budget.collect(results.iter().map(|x| bytemuck::cast(x.high)))?;
    let mut settled = job.budget.filled(results.len(), false)?;
    job.simd.vectorize(
        #[cfg_attr(optimized, inline(always))]
        || {
            for (settled, &x) in settled.iter_mut().zip(&results) {
                *settled = certificate.accepts(x);
            }
        },
    );
    if settled.contains(&false) && is_integral(operation, [f, g]) {
        for set in (0..results.len()).filter(|&set| certificate.proves_zero(results[set])) {
            values[set] = P::RING.zero();
            settled[set] = true;
        }
    }
    let double = settled.iter().filter(|&&settled| settled).count() as u64;
    Ok(Attempt { values, settled, tally: Some(Tally { double, ..Tally::default() }) })
}

/// Set functions of [`Double`] numbers, under the direct method.
struct DoubleAlgebra<const PARTS: usize> {
    job: Job,
    scratch: Buffer<Double<f64, PARTS>>,
}

impl<const PARTS: usize> DoubleAlgebra<PARTS> {
    /// Checks that `operation` fits the budget, with copies of its operands.
    fn new(settings: &Settings, operation: Operation, n: usize) -> Result<Self> {
        let bytes = size_of::<Double<f64, PARTS>>();
        let workload = series::workload(operation, n);
        let need = Need::of(workload, bytes).plus(array_bytes(2.0, n, bytes));
        let job = sizing::job(settings, workload, 1, need)?;
        let len = direct::scratch_len::<Doubles<OneFloat, PARTS>>(&job, workload.elements);
        let stage = Stage {
            elements: workload.elements,
            method: Method::Naive,
            simd: job.simd,
            threads: job.threads,
            primes: 0,
            memory: (len * bytes) as u64,
        };
        sizing::check_plan(&job, stage, need)?;
        Ok(Self { scratch: job.budget.zeroed(len)?, job })
    }

    /// h = f * g, or h = f / g if the `unit` 1 / g(∅) is given.
    fn run(
        &mut self,
        [f, g]: [&[Double<f64, PARTS>]; 2],
        unit: Option<Double<f64, PARTS>>,
        h: &mut [Double<f64, PARTS>],
    ) -> Result<()> {
        let ring = self.ring();
        let job = &self.job.for_elements(rank(h.len() - 1));
        let task = DirectTask { ring, job, f, g, unit, h, scratch: &mut self.scratch };
        ring.with_lanes(self.job.simd, task).expect("doubles have lanes")
    }
}

impl<const PARTS: usize> Algebra for DoubleAlgebra<PARTS> {
    type Ring = Doubles<OneFloat, PARTS>;

    fn ring(&self) -> Self::Ring {
        Doubles(OneFloat)
    }
    fn job(&self) -> &Job {
        &self.job
    }
    fn convolve(
        &mut self,
        f: &[Double<f64, PARTS>],
        g: &[Double<f64, PARTS>],
        h: &mut [Double<f64, PARTS>],
    ) -> Result<()> {
        self.run([f, g], None, h)
    }
    fn divide(
        &mut self,
        f: &[Double<f64, PARTS>],
        g: &[Double<f64, PARTS>],
        h: &mut [Double<f64, PARTS>],
    ) -> Result<()> {
        let no_unit = || Error::InvalidArgument("the divisor is not invertible".into());
        let unit = self.ring().inverse(&g[0]).ok_or_else(no_unit)?;
        self.run([f, g], Some(unit), h)
    }
}
