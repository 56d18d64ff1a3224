//! The commands on set functions of costs: tropical convolution, and the best partition.

use std::io::Write;
use std::path::PathBuf;

use setconv::format::{Numbers, braced, write_npy};
use setconv::{Cost, Error, Goal, Semiring};

use crate::arguments::{FunctionFlags, PartitionFlags};
use crate::context::Context;
use crate::failure::Failure;
use crate::io::lines::{write_float, write_integer, write_lines};
use crate::io::operands::Operands;
use crate::io::output::{Destination, Writer, is_npy};
use crate::io::print::Answer;

/// A type of cost that the command line can write.
trait WritableCost: Cost {
    fn write(self, out: &mut Writer, goal: Goal) -> setconv::Result<()>;
    fn write_npy(values: Vec<Self>, out: &mut Writer, goal: Goal) -> setconv::Result<()>;
}

impl WritableCost for i64 {
    fn write(self, out: &mut Writer, _: Goal) -> setconv::Result<()> {
        write_integer(out, self)
    }
    fn write_npy(values: Vec<Self>, out: &mut Writer, _: Goal) -> setconv::Result<()> {
        write_npy(out, &values)
    }
}

impl WritableCost for f64 {
    fn write(self, out: &mut Writer, _: Goal) -> setconv::Result<()> {
        write_float(out, self)
    }
    fn write_npy(values: Vec<Self>, out: &mut Writer, _: Goal) -> setconv::Result<()> {
        write_npy(out, &values)
    }
}

impl WritableCost for Option<i64> {
    fn write(self, out: &mut Writer, goal: Goal) -> setconv::Result<()> {
        match self {
            Some(x) => write_integer(out, x),
            None => write_float(out, goal.forbidden()),
        }
    }

    /// NumPy's integers have no infinity, so forbidden sets force floats. Either list reuses the
    /// memory of `values`.
    fn write_npy(values: Vec<Self>, out: &mut Writer, goal: Goal) -> setconv::Result<()> {
        if !values.contains(&None) {
            return write_npy(
                out,
                &Vec::from_iter(values.into_iter().map(Option::unwrap_or_default)),
            );
        } else if values.iter().flatten().any(|&x| x as f64 as i128 != x.into()) {
            let cause = ".npy has no type that holds both infinity and these integers; write text, or use --float";
            return Err(Error::InvalidArgument(cause.into()));
        }
        write_npy(
            out,
            &Vec::from_iter(values.into_iter().map(|x| x.map_or(goal.forbidden(), |x| x as f64))),
        )
    }
}

/// Converts `$inputs` to the type of cost that holds them all, binds them to `$lists`, and
/// evaluates `$job`.
macro_rules! typed {
    ($operands:expr, $inputs:ident, $float:expr, $as_floats:expr, |$lists:ident| $job:expr) => {
        if $float || $as_floats || !$inputs.iter().all(Numbers::are_integers) {
            let $lists = $operands.floats($inputs, $float)?;
            $job
        } else if $inputs.iter().any(Numbers::has_forbidden) {
            $operands.tell_exact(&$inputs);
            let $lists = $operands.convert($inputs, Numbers::into_optional_i64)?;
            $job
        } else {
            $operands.tell_exact(&$inputs);
            let $lists = $operands.convert($inputs, Numbers::into_i64)?;
            $job
        }
    };
}

/// Gives an overflow its own advice. The usual one, to take logarithms, does not apply here.
fn reworded(error: Error) -> Error {
    match error {
        Error::Overflow { .. } => Error::InvalidArgument(format!("{error}; scale the values down")),
        error => error,
    }
}

pub fn convolve(
    context: &Context,
    semiring: Semiring,
    files: &[PathBuf],
    flags: &FunctionFlags,
    witness: bool,
) -> Result<(), Failure> {
    let target = flags.common.files.output.as_deref();
    if witness && is_npy(target) {
        return Err(Failure::Usage("--witness needs text output, not .npy".into()));
    }
    let output = Destination::open(target)?;
    let options = flags.spelling.reading(&flags.common.files);
    let (inputs, operands) =
        Operands::read(context, files, false, &options.with_costs(semiring.goal()))?;
    let convolution =
        TropicalJob { context, operands, semiring, flags, witness, to_npy: is_npy(target) };
    // As in the other commands, floats stay floats in `.npy`.
    let as_floats = convolution.to_npy && inputs.iter().any(Numbers::has_reals);
    typed!(convolution.operands, inputs, flags.float, as_floats, |lists| convolution
        .run(&lists[0], &lists[1], output))
}

struct TropicalJob<'a> {
    context: &'a Context,
    operands: Operands<'a>,
    semiring: Semiring,
    flags: &'a FunctionFlags,
    witness: bool,
    to_npy: bool,
}

impl TropicalJob<'_> {
    fn run<T: WritableCost>(&self, f: &[T], g: &[T], output: Destination) -> Result<(), Failure> {
        let held = (size_of_val(f) + size_of_val(g)) as u64;
        let semiring = self.semiring;
        let optimizer = self.context.optimizer(held);
        let job = || {
            let (h, witnesses) = if self.witness {
                optimizer.convolve_with_witnesses(semiring, f, g).map(|(h, all)| (h, Some(all)))?
            } else {
                (optimizer.convolve(semiring, f, g)?, None)
            };
            if self.flags.verify {
                self.context.report.note(optimizer.verify(
                    semiring,
                    f,
                    g,
                    &h,
                    witnesses.as_deref(),
                )?);
            }
            Ok((h, witnesses))
        };
        let (h, witnesses) = self.operands.blame(job().map_err(reworded), held)?;
        let goal = semiring.goal();
        let names = self.operands.names();
        output.write_whole(|out| match witnesses {
            None if self.to_npy => {
                self.operands.tell_order();
                T::write_npy(h, out, goal)
            }
            None => write_lines(out, names, h, |out, value| value.write(out, goal)),
            Some(witnesses) => {
                write_lines(out, names, h.into_iter().zip(witnesses), |out, (value, witness)| {
                    value.write(out, goal)?;
                    out.write_all(if names.is_some() { b"\t" } else { b" " })?;
                    match (witness, names) {
                        (None, _) => Ok(out.write_all(b"-")?),
                        (Some(mask), None) => write_integer(out, mask),
                        (Some(mask), Some(names)) => {
                            Ok(out.write_all(braced(mask, names).as_bytes())?)
                        }
                    }
                })
            }
        })
    }
}

pub fn partition(context: &Context, flags: &PartitionFlags) -> Result<(), Failure> {
    let output = Destination::open(flags.files.output.as_deref())?;
    let goal = if flags.maximize { Goal::Maximize } else { Goal::Minimize };
    let options = flags.spelling.reading(&flags.files).with_costs(goal);
    let (inputs, operands) =
        Operands::read(context, std::slice::from_ref(&flags.f), false, &options)?;
    let best = typed!(operands, inputs, flags.float, false, |lists| {
        let held = size_of_val(&lists[0][..]) as u64;
        let best = context.optimizer(held).best_partition(&lists[0], goal, flags.parts);
        operands
            .blame(best.map_err(reworded), held)?
            .map(|best| (format!("{:?}", best.total), best.blocks))
    });
    let numbers = Vec::from_iter((0..u32::BITS).map(|element| element.to_string()));
    let names = operands.names().unwrap_or(&numbers);
    let spelled = |block: u32| {
        let members = names.iter().enumerate().filter(|(element, _)| block >> element & 1 == 1);
        (members.map(|(_, name)| name.clone()).collect(), braced(block, names))
    };
    let answer = best.map_or(Answer::NoPartition, |(total, blocks)| {
        Answer::Partition(total, blocks.into_iter().map(spelled).collect())
    });
    output.write_whole(|out| Ok(answer.write(out, flags.json)?))
}
