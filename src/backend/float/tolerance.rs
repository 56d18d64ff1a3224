//! Chooses how each operation keeps its tolerance: an attempt in floats, then exact arithmetic for
//! the entries that it leaves open.

use super::certified::attempt::Attempt;
use super::certified::convolution::{Checked, LOOSEST};
use super::certified::positive::Chain;
use super::certified::residual::Equation;
use super::certified::{positive, residual, transforms};
use super::number::{MachineFloat, U};
use super::rational::evaluate;
use crate::arith::ranks::rank;
use crate::backend::sizing;
use crate::backend::sizing::Need;
use crate::error::Result;
use crate::operation::{Operation, PlainTransform};
use crate::runtime::{Buffer, Job, Settings, SharedSettings, Tally};
use crate::series;
use crate::series::Algebra;

/// One operation on operands that have been checked.
pub struct Evaluation<'a, P> {
    pub operation: Operation,
    pub operands: &'a [&'a [P]],
}

impl<P: MachineFloat> Evaluation<'_, P> {
    /// The result with every entry within the finite `tolerance`.
    pub fn within(&self, settings: &SharedSettings, tolerance: f64) -> Result<Buffer<P>> {
        let Self { operation, operands } = *self;
        let (values, tally) = match self
            .attempt(settings, tolerance)?
            .filter(|attempt| attempt.is_worth_mending(operation))
        {
            Some(attempt) => attempt.mend(settings, operation, operands)?,
            None => {
                let values =
                    evaluate::evaluate(settings, operation, operands)?.rounded(settings)?;
                let tally = Tally { exact: values.len() as u64, ..Tally::default() };
                (values, tally)
            }
        };
        settings.report(&tally);
        Ok(values)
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
        let workload = series::workload(self.operation, rank(self.both()[1].len() - 1));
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

    /// An attempt in floats, or `None` if it has no chance to certify the result.
    fn attempt(&self, settings: &SharedSettings, tolerance: f64) -> Result<Option<Attempt<P>>> {
        use Operation::*;
        let operation = self.operation;
        let tolerance = tolerance.min(LOOSEST);
        let [f, g] = self.both();
        let transform = |which| transforms::transform(settings, tolerance, operation, which, f);
        let product =
            |forward| transforms::product(settings, tolerance, operation, forward, [f, g]);
        let solution = |equation| {
            let h = self.bare(settings)?;
            if !h.iter().all(|x| x.is_finite()) {
                return Ok(None);
            }
            residual::certify(settings, tolerance, equation, g, h)
        };
        let chain = |chain, f| {
            let attempt = if P::PARTS == 1 {
                positive::attempt(settings, tolerance, chain, reals(f))?
            } else {
                None
            };
            Ok(attempt.map(|Attempt { values, settled, tally }| Attempt {
                values: values.map(bytemuck::cast_vec),
                settled,
                tally,
            }))
        };
        match operation {
            Convolve => {
                let (values, checked) = self.run(settings, |job, n, need| {
                    Checked::<P>::new(job, Some(settings), tolerance, n, need)
                })?;
                Ok(Some(Attempt { tally: Some(checked.tally), ..Attempt::sure(values) }))
            }
            _ if tolerance < 4.0 * U => Ok(None),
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
                None => solution(Equation::Exp),
            },
            Log => solution(Equation::Log),
            Inverse => solution(Equation::Quotient(None)),
            Divide => solution(Equation::Quotient(Some(f))),
            Pow(exponent) => chain(Chain::Pow(exponent), f),
            Compose => chain(Chain::Compose(reals(f)), g),
            Project(terms) => chain(Chain::Project(reals(g), terms), f),
        }
    }
}

/// The parts of `values` in a row. For reals, those are the values themselves.
fn reals<P: MachineFloat>(values: &[P]) -> &[f64] {
    bytemuck::cast_slice(values)
}
