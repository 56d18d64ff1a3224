//! Any operation that is made of convolutions and divisions, in fixed point.
//!
//! It runs unchanged on [balls](super::balls). A convolution gives all entries of one rank the same
//! radius, from the largest values and radii of its operands. So this rung suits values of similar
//! size, and a trial on the lowest elements tells whether they are, and how many bits they need.

use super::balls::{Ball, Balls};
use super::grids::{self, Grid};
use super::product::{Multiplier, Operand, Plan, Product, change, prime_nanoseconds};
use crate::arith::floats::extended::power_of_two;
use crate::arith::ranks::{ByRank, convolve_by_rank, maxima_by_rank, rank};
use crate::arith::simd::double::{Fused, OneFloat};
use crate::backend::float::certified::attempt::Attempt;
use crate::backend::float::certified::certify::error_bounds;
use crate::backend::float::certified::residual::solve;
use crate::backend::float::certified::transforms::FLOOR;
use crate::backend::float::number::MachineFloat;
use crate::backend::sizing::{self, Need};
use crate::engine::Engine;
use crate::error::{Error, Result};
use crate::operation::Operation;
use crate::runtime::{Buffer, Job, Settings, SharedSettings, Tally, array_bytes, work};
use crate::series::{self, Algebra};
use crate::tolerance::{Tolerance, U};

/// The bits of the trial, and the most that help: beyond them the reconstruction errs more.
const MOST_BITS: f64 = 90.0;
const TRIAL_ELEMENTS: usize = 11;
/// The bits that the correction of a quotient adds, measured on signed data from n = 18 to 24.
const BITS_OF_CORRECTION: f64 = 36.0;
/// A convolution usually takes this many primes, and its transform in floats as long as two more.
const USUAL_PRIMES: usize = 4;

/// Ends a run whose values are too large or too small for this rung.
const OUT_OF_RANGE: Error = Error::Overflow { index: 0, target: "fixed point" };

/// The rough time of [`attempt`] on reals, from `cargo bench -- floats`.
pub fn nanoseconds(operation: Operation, n: usize) -> f64 {
    /// The trial and the preparation of the primes.
    const SETUP: f64 = 2e6;
    let transforms = match operation {
        // Most convolutions of a recurrence are small, and take longer to plan than to run.
        Operation::Hierarchies | Operation::OrderedPartitions => 4 * USUAL_PRIMES,
        Operation::Divide | Operation::Inverse | Operation::Log => USUAL_PRIMES + 10,
        _ => USUAL_PRIMES + 5,
    };
    let convolutions = series::workload(operation, n).work / work(n);
    SETUP + transforms as f64 * convolutions * prime_nanoseconds(n, 1)
}

/// Runs `operation`, and settles the entries that are proved to be within `tolerance`. `None` if
/// that cannot work, or memory is short.
pub fn attempt<P: MachineFloat>(
    settings: &SharedSettings,
    tolerance: Tolerance,
    operation: Operation,
    operands: [&[P]; 2],
) -> Result<Option<Attempt<P>>> {
    let outcome = if const { P::PARTS == 1 } {
        run::<P, 1>(settings, tolerance, operation, operands)
    } else {
        run::<P, 2>(settings, tolerance, operation, operands)
    };
    match outcome {
        Err(Error::OutOfMemory { .. } | Error::Overflow { .. }) => Ok(None),
        outcome => outcome,
    }
}

fn run<P: MachineFloat, const PARTS: usize>(
    settings: &SharedSettings,
    tolerance: Tolerance,
    operation: Operation,
    operands: [&[P]; 2],
) -> Result<Option<Attempt<P>>> {
    let Some(bits) = bits_needed::<P, PARTS>(settings, tolerance, operation, operands)? else {
        return Ok(None);
    };
    let attempt = with_bits::<P, PARTS>(settings, tolerance, bits, operation, operands)?;
    if attempt.is_worth_mending(operation) || bits > MOST_BITS - 4.0 {
        return Ok(Some(attempt));
    }
    // A second run still costs much less than the next rung.
    drop(attempt);
    with_bits::<P, PARTS>(settings, tolerance, MOST_BITS, operation, operands).map(Some)
}

fn with_bits<P: MachineFloat, const PARTS: usize>(
    settings: &SharedSettings,
    tolerance: Tolerance,
    bits: f64,
    operation: Operation,
    operands: [&[P]; 2],
) -> Result<Attempt<P>> {
    let balls = evaluate::<P, PARTS>(settings, bits, operation, operands)?;
    let budget = settings.budget();
    let values = budget.collect(balls.iter().map(center::<P, PARTS>))?;
    let accepts = |(value, ball): (&P, &Ball<PARTS>)| {
        value.is_finite()
            && (ball.bound == 0.0 || tolerance.accepts_rounded(value.largest_part(), ball.bound))
    };
    let settled = budget.collect(values.iter().zip(balls.iter()).map(accepts))?;
    let fixed_point = settled.iter().filter(|&&settled| settled).count() as u64;
    Ok(Attempt { values, settled, tally: Some(Tally { fixed_point, ..Tally::default() }) })
}

fn center<P: MachineFloat, const PARTS: usize>(ball: &Ball<PARTS>) -> P {
    bytemuck::cast(ball.high)
}

/// The bits that a trial on the lowest elements predicts, or `None` if they are too many. The bits
/// that cancel grow in proportion to the number of elements.
fn bits_needed<P: MachineFloat, const PARTS: usize>(
    settings: &SharedSettings,
    tolerance: Tolerance,
    operation: Operation,
    [f, g]: [&[P]; 2],
) -> Result<Option<f64>> {
    /// The prediction for signed data at n = 22 was between 7 bits too low and 16 too high.
    const MARGIN: f64 = 8.0;
    const SLACK: f64 = 16.0;
    let n = rank(g.len() - 1);
    let elements = n.min(TRIAL_ELEMENTS);
    let lowest =
        [if operation.is_polynomial(0) { f } else { &f[..1 << elements] }, &g[..1 << elements]];
    let balls = evaluate::<P, PARTS>(&settings.without_observer(), MOST_BITS, operation, lowest)?;
    let excess = |ball: &Ball<PARTS>| {
        let least = center::<P, PARTS>(ball).largest_part() - ball.bound;
        ball.bound
            / ((tolerance.relative - 2.0 * U).max(0.0) * least).max(tolerance.absolute).max(0.0)
    };
    let in_trial = MOST_BITS + balls.iter().map(excess).fold(0.0, f64::max).log2();
    let of_tolerance = -tolerance.relative.max(tolerance.absolute).min(1.0).log2();
    let bits =
        of_tolerance + (in_trial - of_tolerance).max(0.0) * n as f64 / elements.max(1) as f64;
    Ok((bits < MOST_BITS + SLACK).then_some((bits + MARGIN).min(MOST_BITS)))
}

/// The result of `operation`, if each convolution keeps this many `bits` of its terms.
pub fn evaluate<P: MachineFloat, const PARTS: usize>(
    settings: &Settings,
    bits: f64,
    operation: Operation,
    [f, g]: [&[P]; 2],
) -> Result<Buffer<Ball<PARTS>>> {
    let mut algebra = FixedPoint::<P, PARTS>::new(settings, bits, operation, rank(g.len() - 1))?;
    let exactly = |&x: &P| Ball { high: bytemuck::cast(x), low: [0.0; PARTS], bound: 0.0 };
    let lift = |values: &[P]| algebra.budget().collect(values.iter().map(exactly));
    let first = lift(f)?;
    let second = if std::ptr::eq(f, g) { None } else { Some(lift(g)?) };
    series::evaluate(&mut algebra, operation, [&first, second.as_ref().unwrap_or(&first)])
}

/// Set functions of balls.
struct FixedPoint<P: MachineFloat, const PARTS: usize> {
    bits: f64,
    floats: Engine<P::Ring>,
    multiplier: Multiplier,
}

/// A list of balls, taken apart for the engines.
struct Apart<P> {
    high: Buffer<P>,
    /// Empty if all are 0.
    low: Buffer<P>,
    /// The largest radius at each rank. It is 0 or at least 2^−500, so that no product underflows.
    radii: ByRank,
}

impl<P: MachineFloat> Apart<P> {
    fn new<const PARTS: usize>(job: &Job, balls: &[Ball<PARTS>]) -> Result<Self> {
        // The minimum turns NaN into infinity.
        let radii = maxima_by_rank(job.simd, balls, |ball| ball.bound.min(f64::INFINITY));
        let radii =
            radii.map(|radius| if radius > 0.0 { radius.max(power_of_two(-500)) } else { 0.0 });
        let has_lows = radii.iter().any(|&radius| radius > 0.0)
            || balls.iter().any(|ball| ball.low != [0.0; PARTS]);
        let lows = balls.iter().take(if has_lows { balls.len() } else { 0 });
        Ok(Self {
            high: job.budget.collect(balls.iter().map(center::<P, PARTS>))?,
            low: job.budget.collect(lows.map(|ball| bytemuck::cast(ball.low)))?,
            radii,
        })
    }

    fn operand(&self, job: &Job) -> Result<Operand<'_, P>> {
        Operand::new(job.simd, &self.high, &self.low).ok_or(OUT_OF_RANGE)
    }
}

impl<P: MachineFloat, const PARTS: usize> FixedPoint<P, PARTS> {
    /// Checks that `operation` fits the budget, with copies of its operands.
    fn new(settings: &Settings, bits: f64, operation: Operation, n: usize) -> Result<Self> {
        let workload = series::workload(operation, n);
        let elements = workload.elements;
        let need = Need::of(workload, size_of::<Ball<PARTS>>())
            .plus(array_bytes(operation.arity() as f64, n, size_of::<Ball<PARTS>>()))
            .plus(array_bytes(5.0, elements, size_of::<P>()));
        let divisions = 3 * usize::from(matches!(
            operation,
            Operation::Divide | Operation::Inverse | Operation::Log
        ));
        let runs = 1 + divisions + USUAL_PRIMES * PARTS;
        let job = sizing::job(&settings.with_any_method(), workload, runs as u64, need)?;
        let multiplier = Multiplier::new(&job, elements, USUAL_PRIMES, PARTS, need)?;
        Ok(Self { bits, floats: sizing::engine(P::RING, &job, elements, need, 0)?, multiplier })
    }

    /// The convolution of `operands` in floats, and a bound on its error at each rank.
    fn estimate(&mut self, operands: [&[P]; 2]) -> Result<(Buffer<P>, ByRank)> {
        let errors = error_bounds(&mut self.floats, operands)?.ok_or(OUT_OF_RANGE)?;
        Ok((series::evaluate(&mut self.floats, Operation::Convolve, operands)?, errors))
    }

    /// The estimate and the residues of the convolution of `operands` on `grids`.
    fn multiply(
        &mut self,
        operands: [&Operand<P>; 2],
        grids: [Grid; 2],
    ) -> Result<(Buffer<P>, Product)> {
        let (estimate, errors) = self.estimate(operands.map(|operand| operand.high))?;
        let plan = Plan::new(operands, grids, &errors).ok_or(OUT_OF_RANGE)?;
        Ok((estimate, self.multiplier.multiply(operands, &plan)?))
    }

    /// The quotient q of `f` and `g` in floats, rounded to a grid; its residual f − q * g; and a
    /// bound on the error of that at each rank.
    fn quotient_and_residual(
        &mut self,
        f: &[P],
        g: &Operand<P>,
    ) -> Result<(Buffer<P>, Buffer<P>, ByRank)> {
        let job = self.floats.job.clone();
        let n = rank(f.len() - 1);
        let mut quotient = series::evaluate(&mut self.floats, Operation::Divide, [f, g.high])?;
        let sizes = Operand::new(job.simd, &quotient, &[]).ok_or(OUT_OF_RANGE)?.sizes;
        let bits = [(self.bits - BITS_OF_CORRECTION).max(1.0), self.bits];
        let grids = grids::choose([&sizes, &g.sizes], bits, n);
        let grids = grids.filter(|grids| grids[0].is_in_range(n)).ok_or(OUT_OF_RANGE)?;
        job.simd.vectorize(
            #[cfg_attr(optimized, inline(always))]
            || {
                for (set, x) in quotient.iter_mut().enumerate() {
                    let exponent = grids[0].exponent(rank(set));
                    *x = x.map(|part| {
                        (part * power_of_two(-exponent)).round_ties_even() * power_of_two(exponent)
                    });
                }
            },
        );
        let rounded = Operand {
            is_on_grid: true,
            ..Operand::new(job.simd, &quotient, &[]).ok_or(OUT_OF_RANGE)?
        };
        let (mut residual, product) = self.multiply([&rounded, g], grids)?;
        job.for_elements(n).for_chunks(&mut residual, |start, values| {
            job.simd.vectorize(
                #[cfg_attr(optimized, inline(always))]
                || {
                    for (set, value) in (start..).zip(values) {
                        let part = |part: usize| {
                            let [high, low] = product.entry(set, part, value.split()[part]);
                            (f[set].split()[part] - high) - low
                        };
                        *value = P::join([part(0), if PARTS == 2 { part(1) } else { 0.0 }]);
                    }
                },
            );
            Ok(())
        })?;
        let sizes = Operand::new(job.simd, &residual, &[]).ok_or(OUT_OF_RANGE)?.sizes;
        Ok((quotient, residual, std::array::from_fn(|k| product.errors[k] + 3.0 * U * sizes[k])))
    }

    /// Writes the ball of each set to `h`, from the high and the low float of each of its parts.
    fn write(
        &self,
        h: &mut [Ball<PARTS>],
        radii: &ByRank,
        floats: impl Fn(usize, usize) -> [f64; 2] + Sync,
    ) -> Result<()> {
        let job = self.floats.job.for_elements(rank(h.len() - 1));
        job.for_chunks(h, |start, balls| {
            job.simd.vectorize(
                #[cfg_attr(optimized, inline(always))]
                || {
                    for (set, ball) in (start..).zip(balls) {
                        for part in 0..PARTS {
                            [ball.high[part], ball.low[part]] = floats(set, part);
                        }
                        ball.bound = radii[rank(set) % radii.len()];
                    }
                },
            );
            Ok(())
        })
    }
}

impl<P: MachineFloat, const PARTS: usize> Algebra for FixedPoint<P, PARTS> {
    type Ring = Balls<PARTS>;

    fn ring(&self) -> Balls<PARTS> {
        Balls
    }
    fn job(&self) -> &Job {
        &self.floats.job
    }
    fn blank(&self, len: usize) -> Result<Buffer<Ball<PARTS>>> {
        self.budget().zeroed(len)
    }

    fn convolve(
        &mut self,
        f: &[Ball<PARTS>],
        g: &[Ball<PARTS>],
        h: &mut [Ball<PARTS>],
    ) -> Result<()> {
        let job = self.floats.job.clone();
        let n = rank(h.len() - 1);
        let apart = [Apart::<P>::new(&job, f)?, Apart::new(&job, g)?];
        let [f, g] = [apart[0].operand(&job)?, apart[1].operand(&job)?];
        let sizes = [&f.sizes, &g.sizes];
        let carried = change(sizes, [&apart[0].radii, &apart[1].radii], n)
            .map(|radius| radius * (1.0 + 1024.0 * U));
        if convolve_by_rank(sizes[0], sizes[1], n) == [0.0; _] {
            return self.write(h, &carried, |_, _| [0.0; 2]);
        }
        let grids = grids::choose(sizes, [self.bits; 2], n).ok_or(OUT_OF_RANGE)?;
        let (estimate, product) = self.multiply([&f, &g], grids)?;
        let radii = std::array::from_fn(|k| carried[k] + product.errors[k]);
        self.write(
            h,
            &radii,
            #[cfg_attr(optimized, inline(always))]
            |set, part| product.entry(set, part, estimate[set].split()[part]),
        )
    }

    /// One step of iterative refinement: the residual of the quotient in floats is found in fixed
    /// point, and divided in floats again. The operands must be exact, as inputs are.
    fn divide(
        &mut self,
        f: &[Ball<PARTS>],
        g: &[Ball<PARTS>],
        h: &mut [Ball<PARTS>],
    ) -> Result<()> {
        let job = self.floats.job.clone();
        let n = rank(h.len() - 1);
        let apart = [Apart::<P>::new(&job, f)?, Apart::new(&job, g)?];
        if apart.iter().any(|apart| !apart.low.is_empty()) {
            return Err(OUT_OF_RANGE);
        }
        let [dividend, divisor] = apart;
        let g = divisor.operand(&job)?;
        if dividend.operand(&job)?.sizes == [0.0; _] {
            return self.write(h, &[0.0; _], |_, _| [0.0; 2]);
        }
        let (quotient, residual, errors) = self.quotient_and_residual(&dividend.high, &g)?;
        drop(dividend);
        let correction =
            series::evaluate(&mut self.floats, Operation::Divide, [&residual, g.high])?;
        let (mut left, rounding) = self.estimate([&correction, g.high])?;
        for (left, &residual) in left.iter_mut().zip(residual.iter()) {
            *left = residual - *left;
        }
        let left = maxima_by_rank(job.simd, &left, |x| x.sum_of_parts());
        let residuals = std::array::from_fn(|k| errors[k] + rounding[k] + 1.01 * left[k] + FLOOR);
        let radii = solve(residuals, &g.sizes, |_| g.high[0].largest_part(), n);
        self.write(
            h,
            &radii,
            #[cfg_attr(optimized, inline(always))]
            |set, part| {
                OneFloat.two_sum(quotient[set].split()[part], correction[set].split()[part])
            },
        )
    }
}
