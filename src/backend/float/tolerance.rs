//! The ladder of precisions by which each operation keeps its tolerance: `f64`, about twice that,
//! exact. The second rung is fixed point for many elements, and otherwise pairs of floats.
//!
//! Each of the first two rungs settles the entries that its error bound proves right. If few stay
//! open, only they go up to the next rung, each on the elements that it depends on.

use super::certified::attempt::Attempt;
use super::certified::convolution::Checked;
use super::certified::positive::Chain;
use super::certified::residual::Equation;
use super::certified::{double, fixed_point, positive, residual, transforms};
use super::homogeneous::Rescaling;
use super::number::MachineFloat;
use super::rational::evaluate;
use crate::arith::ranks::rank;
use crate::backend::sizing;
use crate::backend::sizing::Need;
use crate::error::{Error, Result};
use crate::operation::{Operation, PlainTransform};
use crate::runtime::{Buffer, Job, Settings, SharedSettings, Tally};
use crate::series;
use crate::series::Algebra;
use crate::tolerance::{Tolerance, U};

// The rough time of the exact rung in nanoseconds, from `cargo bench -- signed`. It affects only
// the speed.
const EXACT_SETUP: f64 = 30_000.0;
/// For each prime and each unit of [`work`](crate::runtime::work).
const EXACT_WORK: f64 = 0.15;
/// For each prime and each entry.
const EXACT_ENTRY: f64 = 30.0;

/// The sizes at which twice the precision takes no longer than plain floats and their residual.
const DOUBLES_FIRST: std::ops::Range<usize> = 8..13;
/// Values of up to this many bits take only one or two primes in a transform.
const FEW_BITS: u32 = 16;
/// The most elements of a trial. Signed data fails on this many, and usually on 10.
const TRIAL_ELEMENTS: usize = 12;

#[derive(Clone, Copy)]
enum Rung {
    Single,
    /// The rungs above, on operands that are scaled into their range.
    Rescaled,
    FixedPoint,
    Double,
    Exact,
}

/// One operation on operands that have been checked.
pub struct Evaluation<'a, P> {
    pub operation: Operation,
    pub operands: &'a [&'a [P]],
}

impl<P: MachineFloat> Evaluation<'_, P> {
    /// The result with every entry within the finite `tolerance`.
    pub fn within(&self, settings: &SharedSettings, tolerance: Tolerance) -> Result<Buffer<P>> {
        let (values, tally) = self.climb(settings, tolerance.capped(), Rung::Single)?;
        settings.report(&tally);
        Ok(values)
    }

    /// Starts at `rung`, and goes up as far as is needed.
    fn climb(
        &self,
        settings: &SharedSettings,
        tolerance: Tolerance,
        rung: Rung,
    ) -> Result<(Buffer<P>, Tally)> {
        let Self { operation, operands } = *self;
        let (attempt, next) = match rung {
            Rung::Single => (self.attempt(settings, tolerance)?, Rung::Rescaled),
            Rung::Rescaled => (self.rescaled(settings, tolerance)?, Rung::FixedPoint),
            Rung::FixedPoint if self.is_fastest_in_fixed_point(settings, tolerance) => (
                fixed_point::series::attempt(settings, tolerance, operation, self.both())?,
                Rung::Double,
            ),
            Rung::FixedPoint => (None, Rung::Double),
            Rung::Double if self.is_faster_exactly(settings) => (None, Rung::Exact),
            Rung::Double => {
                (double::attempt(settings, tolerance, operation, self.both())?, Rung::Exact)
            }
            Rung::Exact => {
                let values =
                    evaluate::evaluate(settings, operation, operands)?.rounded(settings)?;
                let tally = Tally { exact: values.len() as u64, ..Tally::default() };
                return Ok((values, tally));
            }
        };
        match attempt.filter(|attempt| attempt.is_worth_mending(operation)) {
            Some(attempt) => attempt.mend(settings, operation, operands, &|settings, operands| {
                Evaluation { operation, operands }.climb(settings, tolerance, next)
            }),
            None => self.climb(settings, tolerance, next),
        }
    }

    /// `None` if scaling is of no use.
    fn rescaled(
        &self,
        settings: &SharedSettings,
        tolerance: Tolerance,
    ) -> Result<Option<Attempt<P>>> {
        let Some(rescaling) = Rescaling::fit(settings.simd_or_best(), self.operation, self.both())
            .filter(|_| tolerance.exceeds(4.0 * U))
        else {
            return Ok(None);
        };
        let budget = settings.budget();
        let attempt = || {
            let mut scaled = Vec::new();
            for (i, values) in self.operands.iter().enumerate() {
                let Some(values) = rescaling.apply(&budget, i, values)? else { return Ok(None) };
                scaled.push(values);
            }
            let operands = &Vec::from_iter(scaled.iter().map(|values| &values[..]));
            let evaluation = Evaluation { operands, ..*self };
            let (mut values, ways) =
                evaluation.climb(settings, rescaling.tolerance(tolerance), Rung::FixedPoint)?;
            let mut settled = budget.filled(values.len(), false)?;
            let mut tally = Tally::default();
            for (index, value) in values.iter_mut().enumerate() {
                if let Some(undone) = rescaling.undo(index, *value, tolerance, ways.exact > 0) {
                    *value = undone;
                    settled[index] = true;
                    *tally.highest_rung_of(ways) += 1;
                }
            }
            Ok(Some(Attempt { values, settled, tally: Some(tally) }))
        };
        match attempt() {
            Err(Error::OutOfMemory { .. } | Error::Overflow { .. }) => Ok(None),
            outcome => outcome,
        }
    }

    fn elements(&self) -> usize {
        rank(self.both()[1].len() - 1)
    }

    fn is_fastest_in_fixed_point(&self, settings: &Settings, tolerance: Tolerance) -> bool {
        let n = self.elements();
        let in_doubles = double::nanoseconds(settings.simd_or_best(), self.operation, n);
        tolerance.exceeds(4.0 * U)
            && series::workload(self.operation, n).elements > 0
            && fixed_point::series::nanoseconds(self.operation, n)
                < in_doubles.min(self.exact_nanoseconds())
    }

    /// Whether exact arithmetic is likely to beat twice the precision. It does for many elements,
    /// and for values with few digits, such as small integers.
    fn is_faster_exactly(&self, settings: &Settings) -> bool {
        self.exact_nanoseconds()
            < double::nanoseconds(settings.simd_or_best(), self.operation, self.elements())
    }

    fn exact_nanoseconds(&self) -> f64 {
        /// The values of each operand whose digits are counted.
        const SAMPLE: usize = 16;
        let n = self.elements();
        let runs =
            self.both().into_iter().flat_map(|values| values.chunks(values.len() / SAMPLE + 1));
        let samples = runs.filter_map(|run| run.iter().rfind(|x| x.largest_part() > 0.0));
        let digits = |x: f64| f64::MANTISSA_DIGITS.saturating_sub(x.to_bits().trailing_zeros());
        let bits = samples.flat_map(|x| x.split()).map(digits).max().unwrap_or(0);
        let workload = series::workload(self.operation, n);
        if workload.elements == 0 && n > 1 && bits <= FEW_BITS {
            return 0.0;
        }
        // A term of a series has up to n factors, and one of a recurrence twice as many. A product
        // has two, and adds bits by its sum.
        let result_bits = match self.operation {
            Operation::Hierarchies | Operation::OrderedPartitions => 2 * n * (bits as usize + 2),
            _ if workload.elements == 0 => 2 * (bits as usize + n),
            _ => n * (bits as usize + 2),
        };
        let primes = (result_bits / 30 + 1) as f64;
        EXACT_SETUP + primes * (EXACT_WORK * workload.work + EXACT_ENTRY * (n as f64).exp2())
    }

    /// The operands as a pair, in which a single operand appears twice.
    fn both(&self) -> [&[P]; 2] {
        [self.operands[0], self.operands[self.operands.len() - 1]]
    }

    /// Runs the operation on the algebra that `make` builds, and returns that too.
    fn run<A: Algebra<Ring = P::Ring>>(
        &self,
        settings: &Settings,
        make: impl FnOnce(&Job, usize, Need) -> Result<A>,
    ) -> Result<(Buffer<P>, A)> {
        let workload = series::workload(self.operation, self.elements());
        let need = Need::of(workload, size_of::<P>());
        let mut algebra =
            make(&sizing::job(settings, workload, 1, need)?, workload.elements, need)?;
        Ok((series::evaluate(&mut algebra, self.operation, self.both())?, algebra))
    }

    /// The result of the bare transform, with no check.
    pub fn bare(&self, settings: &Settings) -> Result<Buffer<P>> {
        let (values, _) =
            self.run(settings, |job, n, need| sizing::engine(P::RING, job, n, need, 0))?;
        Ok(values)
    }

    /// [`Self::by_residual`], unless the next rung is as fast, or a trial on the lowest elements
    /// fails.
    fn by_residual_if_promising(
        &self,
        settings: &SharedSettings,
        tolerance: Tolerance,
    ) -> Result<Option<Attempt<P>>> {
        let n = rank(self.operands[0].len() - 1);
        if DOUBLES_FIRST.contains(&n) && !self.is_faster_exactly(settings) {
            return Ok(None);
        }
        if n < DOUBLES_FIRST.end {
            return self.by_residual(settings, tolerance);
        }
        // Three elements fewer take about a twentieth of the time.
        let len = (self.operands[0].len() / 8).min(1 << TRIAL_ELEMENTS);
        let operands = &Vec::from_iter(self.operands.iter().map(|values| &values[..len]));
        let quiet = settings.without_observer().with_any_method();
        if (Evaluation { operands, ..*self }).by_residual(&quiet, tolerance)?.is_none() {
            return Ok(None);
        }
        self.by_residual(settings, tolerance)
    }

    /// A quotient, a logarithm or an exponential by the bare transform, certified by its residual.
    fn by_residual(
        &self,
        settings: &SharedSettings,
        tolerance: Tolerance,
    ) -> Result<Option<Attempt<P>>> {
        let [f, g] = self.both();
        let equation = match self.operation {
            Operation::Exp => Equation::Exp,
            Operation::Log => Equation::Log,
            operation => Equation::Quotient((operation == Operation::Divide).then_some(f)),
        };
        let h = self.bare(settings)?;
        if !h.iter().all(|x| x.is_finite()) {
            return Ok(None);
        }
        residual::certify(settings, tolerance, equation, g, h)
    }

    /// An attempt in floats, or `None` if it has no chance to certify the result.
    fn attempt(
        &self,
        settings: &SharedSettings,
        tolerance: Tolerance,
    ) -> Result<Option<Attempt<P>>> {
        use Operation::*;
        let operation = self.operation;
        let [f, g] = self.both();
        let transform = |which| transforms::transform(settings, tolerance, operation, which, f);
        let product =
            |forward| transforms::product(settings, tolerance, operation, forward, [f, g]);
        let solution = || self.by_residual_if_promising(settings, tolerance);
        let if_real = |attempt: &dyn Fn() -> Result<Option<Attempt<f64>>>| {
            let attempt = if P::PARTS == 1 { attempt()? } else { None };
            Ok(attempt.map(|Attempt { values, settled, tally }| Attempt {
                values: values.map(bytemuck::cast_vec),
                settled,
                tally,
            }))
        };
        let chain = |chain, f| {
            if_real(&|| positive::attempt(settings, tolerance.relative, chain, reals(f)))
        };
        match operation {
            Convolve => {
                let (values, checked) = self.run(settings, |job, n, need| {
                    Checked::<P>::new(job, Some(settings), tolerance, n, need)
                })?;
                Ok(Some(Attempt { tally: Some(checked.tally), ..Attempt::sure(values) }))
            }
            _ if !tolerance.exceeds(4.0 * U) => Ok(None),
            Cover => product(PlainTransform::Zeta),
            Intersect => product(PlainTransform::SupersetZeta),
            Xor => product(PlainTransform::Walsh),
            Packing => transforms::packing(settings, tolerance, [f, g]),
            Zeta => transform(PlainTransform::Zeta),
            Mobius => transform(PlainTransform::Mobius),
            SupersetZeta => transform(PlainTransform::SupersetZeta),
            SupersetMobius => transform(PlainTransform::SupersetMobius),
            Walsh => transform(PlainTransform::Walsh),
            Exp => match chain(Chain::Exp, f)? {
                Some(attempt) => Ok(Some(attempt)),
                None => solution(),
            },
            Log | Inverse | Divide => solution(),
            Pow(exponent) => chain(Chain::Pow(exponent), f),
            Compose => chain(Chain::Compose(reals(f)), g),
            Project(terms) => chain(Chain::Project(reals(g), terms), f),
            Hierarchies | OrderedPartitions => if_real(&|| {
                positive::recurrence(settings, tolerance.relative, operation, [reals(f), reals(g)])
            }),
        }
    }
}

/// The parts of `values` in a row. For reals, those are the values themselves.
fn reals<P: MachineFloat>(values: &[P]) -> &[f64] {
    bytemuck::cast_slice(values)
}
