//! The commands on set functions of costs: tropical convolution, and the best partition or
//! hierarchy.

use std::io::Write;
use std::path::PathBuf;

use setconv::format::{Numbers, braced, write_npy};
use setconv::{Cost, Error, Goal, Optimizer, Semiring};

use crate::arguments::{FunctionFlags, HierarchyFlags, OptimumFlags, PartitionFlags};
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
    if witness && is_npy(flags.common.files.output.as_deref()) {
        return Err(Failure::Usage("--witness needs text output, not .npy".into()));
    }
    let (inputs, job) = TropicalJob::read(context, semiring, files, flags)?;
    typed!(job.operands, inputs, flags.float, job.keeps_floats, |lists| job
        .convolve(&lists[0], &lists[1], witness))
}

pub fn hierarchies(
    context: &Context,
    semiring: Semiring,
    file: PathBuf,
    flags: &FunctionFlags,
) -> Result<(), Failure> {
    let files = [file];
    let (inputs, job) = TropicalJob::read(context, semiring, &files, flags)?;
    typed!(job.operands, inputs, flags.float, job.keeps_floats, |lists| job.hierarchies(&lists[0]))
}

/// A command whose result is a set function of costs.
struct TropicalJob<'a> {
    context: &'a Context,
    operands: Operands<'a>,
    semiring: Semiring,
    output: Destination,
    verify: bool,
    to_npy: bool,
    /// As in the other commands, floats stay floats in `.npy`.
    keeps_floats: bool,
}

impl<'a> TropicalJob<'a> {
    fn read(
        context: &'a Context,
        semiring: Semiring,
        files: &'a [PathBuf],
        flags: &FunctionFlags,
    ) -> Result<(Vec<Numbers>, Self), Failure> {
        let target = flags.common.files.output.as_deref();
        let output = Destination::open(target)?;
        let options = flags.spelling.reading(&flags.common.files).with_costs(semiring.goal());
        let (inputs, operands) = Operands::read(context, files, false, &options)?;
        let to_npy = is_npy(target);
        let keeps_floats = to_npy && inputs.iter().any(Numbers::has_reals);
        let verify = flags.verify;
        Ok((inputs, Self { context, operands, semiring, output, verify, to_npy, keeps_floats }))
    }

    fn convolve<T: WritableCost>(self, f: &[T], g: &[T], witness: bool) -> Result<(), Failure> {
        let semiring = self.semiring;
        let (h, witnesses) = optimize(self.context, &self.operands, &[f, g], |optimizer| {
            let (h, witnesses) = if witness {
                optimizer.convolve_with_witnesses(semiring, f, g).map(|(h, all)| (h, Some(all)))?
            } else {
                (optimizer.convolve(semiring, f, g)?, None)
            };
            if self.verify {
                let verified = optimizer.verify(semiring, f, g, &h, witnesses.as_deref())?;
                self.context.report.remark(verified);
            }
            Ok((h, witnesses))
        })?;
        let Some(witnesses) = witnesses else { return self.write(h) };
        let names = self.operands.names();
        self.output.write_whole(|out| {
            write_lines(out, names, h.into_iter().zip(witnesses), |out, (value, witness)| {
                value.write(out, semiring.goal())?;
                out.write_all(if names.is_some() { b"\t" } else { b" " })?;
                match (witness, names) {
                    (None, _) => Ok(out.write_all(b"-")?),
                    (Some(mask), None) => write_integer(out, mask),
                    (Some(mask), Some(names)) => Ok(out.write_all(braced(mask, names).as_bytes())?),
                }
            })
        })
    }

    fn hierarchies<T: Cost<Optional: WritableCost>>(self, weights: &[T]) -> Result<(), Failure> {
        let h = optimize(self.context, &self.operands, &[weights], |optimizer| {
            let h = optimizer.hierarchies(self.semiring, weights)?;
            if self.verify {
                self.context.report.remark(optimizer.verify_hierarchies(
                    self.semiring,
                    weights,
                    &h,
                )?);
            }
            Ok(h)
        })?;
        self.write(h)
    }

    fn write<T: WritableCost>(self, h: Vec<T>) -> Result<(), Failure> {
        let goal = self.semiring.goal();
        self.output.write_whole(|out| {
            if self.to_npy {
                self.operands.tell_order();
                T::write_npy(h, out, goal)
            } else {
                write_lines(out, self.operands.names(), h, |out, value| value.write(out, goal))
            }
        })
    }
}

/// Runs `job` within the memory that `lists` leave, and names the file that an error is about.
fn optimize<T, R>(
    context: &Context,
    operands: &Operands,
    lists: &[&[T]],
    job: impl FnOnce(Optimizer) -> setconv::Result<R>,
) -> Result<R, Failure> {
    let held = lists.iter().map(|&list| size_of_val(list) as u64).sum();
    operands.blame(job(context.optimizer(held)).map_err(reworded), held)
}

/// Reads `file`, and prints the optimum that `find` gives for its costs and its elements' names.
fn print_optimum(
    context: &Context,
    file: &PathBuf,
    goal: Goal,
    flags: &OptimumFlags,
    find: impl FnOnce(Vec<Numbers>, &Operands, &[String]) -> Result<Answer, Failure>,
) -> Result<(), Failure> {
    let output = Destination::open(flags.files.output.as_deref())?;
    let options = flags.spelling.reading(&flags.files).with_costs(goal);
    let (inputs, operands) = Operands::read(context, std::slice::from_ref(file), false, &options)?;
    let numbers = Vec::from_iter((0..u32::BITS).map(|element| element.to_string()));
    let answer = find(inputs, &operands, operands.names().unwrap_or(&numbers))?;
    output.write_whole(|out| Ok(answer.write(out, flags.json)?))
}

pub fn partition(context: &Context, flags: &PartitionFlags) -> Result<(), Failure> {
    if flags.distribution.log || flags.distribution.tolerance.is_some() {
        return Err(Failure::Usage("--log and --tolerance need --marginals or --sample".into()));
    }
    let goal = if flags.maximize { Goal::Maximize } else { Goal::Minimize };
    print_optimum(context, &flags.f, goal, &flags.optimum, |inputs, operands, names| {
        let best = typed!(operands, inputs, flags.optimum.float, false, |lists| {
            let f = &lists[0][..];
            optimize(context, operands, &[f], |optimizer| {
                optimizer.best_partition(f, goal, flags.parts)
            })?
            .map(|best| (format!("{:?}", best.total), best.blocks))
        });
        let spelled = |block: u32| {
            let members = names.iter().enumerate().filter(|(element, _)| block >> element & 1 == 1);
            (members.map(|(_, name)| name.clone()).collect(), braced(block, names))
        };
        Ok(best.map_or(Answer::NoPartition, |(total, blocks)| {
            Answer::Partition(total, blocks.into_iter().map(spelled).collect())
        }))
    })
}

pub fn best_hierarchy(context: &Context, flags: &HierarchyFlags) -> Result<(), Failure> {
    let semiring = flags.semiring;
    print_optimum(context, &flags.w, semiring.goal(), &flags.optimum, |inputs, operands, names| {
        let best = typed!(operands, inputs, flags.optimum.float, false, |lists| {
            let weights = &lists[0][..];
            optimize(context, operands, &[weights], |optimizer| {
                optimizer.best_hierarchy(semiring, weights)
            })?
            .map(|best| (format!("{:?}", best.value), best.tree))
        });
        Ok(best.map_or(Answer::NoHierarchy, |(value, tree)| {
            Answer::Hierarchy(value, tree, names.to_vec())
        }))
    })
}
