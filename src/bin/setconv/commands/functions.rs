//! The commands on set functions.

use std::io::Write;
use std::path::PathBuf;

use setconv::format::{IntegerList, NpyValue, Numbers, write_npy};
use setconv::{Backend, BigInt, Compact, Error, Exact, Input, Integer, Modular, Operation};

use crate::arguments::FunctionFlags;
use crate::context;
use crate::context::Context;
use crate::failure::Failure;
use crate::io::lines::{write_float, write_integer, write_lines};
use crate::io::operands::Operands;
use crate::io::output::{Destination, Writer, is_npy};
use crate::io::weights::float;

/// One run of a command on set functions.
struct FunctionCommand<'a> {
    context: &'a Context,
    operation: Operation,
    operands: Operands<'a>,
    flags: &'a FunctionFlags,
    to_npy: bool,
}

/// Reads the files, picks the backend by their numbers and the flags, and writes the result.
pub fn run(
    context: &Context,
    operation: Operation,
    files: &[PathBuf],
    flags: &FunctionFlags,
    log: bool,
) -> Result<(), Failure> {
    if log && matches!(operation, Operation::Mobius | Operation::SupersetMobius | Operation::Walsh)
    {
        return Err(Failure::Usage("--log does not go with a transform that subtracts".into()));
    }
    let modular = context::modular(&flags.common)?;
    let target = flags.common.files.output.as_deref();
    let to_npy = is_npy(target);
    let output = Destination::open(target)?;
    let options = flags.spelling.reading(&flags.common.files);
    let options = if log { options.with_logarithms() } else { options };
    let (inputs, mut operands) =
        Operands::read(context, files, operation == Operation::Compose, &options)?;
    // A projection is a list of numbers, not a set function.
    if let Operation::Project(_) = operation {
        operands.forget_names();
    } else if to_npy {
        operands.tell_order();
    }
    let run = FunctionCommand { context, operation, operands, flags, to_npy };
    let is_rational = |numbers: &Numbers| numbers.are_integers() || numbers.has_fractions();
    if modular.is_none()
        && !(log || flags.float)
        && inputs.iter().any(Numbers::has_fractions)
        && inputs.iter().all(is_rational)
    {
        return run.fractions(inputs, output);
    }
    if modular.is_none() && (log || flags.float || !run.is_exact(&inputs)) {
        return run.floats(inputs, log, output);
    }
    if modular.is_none() {
        run.operands.tell_exact(&inputs);
    }
    run.integers(run.operands.convert(inputs, Numbers::into_integers)?, modular, output)
}

/// The lists as vectors of one `$variant`, if they all are.
macro_rules! all_of {
    ($lists:expr, $variant:ident) => {
        $lists
            .iter()
            .map(
                |list| {
                    if let IntegerList::$variant(values) = list { Some(&values[..]) } else { None }
                },
            )
            .collect::<Option<Vec<_>>>()
    };
}

impl FunctionCommand<'_> {
    /// Whether to compute exactly. Integers that are written as floats are computed as floats if
    /// the user would expect that: for `.npy` output, with a tolerance, or when dividing by
    /// something other than ±1.
    fn is_exact(&self, inputs: &[Numbers]) -> bool {
        let divides_by_fraction = || {
            let divisor = inputs
                .last()
                .filter(|_| matches!(self.operation, Operation::Inverse | Operation::Divide));
            divisor
                .and_then(|numbers| numbers.clone().into_rounded_floats().ok()?.first().copied())
                .is_some_and(|x| x.abs() != 1.0)
        };
        inputs.iter().all(Numbers::are_integers)
            && !(inputs.iter().any(Numbers::has_reals)
                && (self.to_npy
                    || self.flags.tolerance.or(self.flags.atol).is_some()
                    || divides_by_fraction()))
    }

    fn fractions(&self, inputs: Vec<Numbers>, output: Destination) -> Result<(), Failure> {
        if self.to_npy {
            return Err(Failure::Refusal(
                ".npy has no fractions; write text, or use --float".into(),
            ));
        }
        let inputs = self.operands.convert(inputs, Numbers::into_fractions)?;
        let values = self.evaluate(Exact::new(), &slices(&inputs))?;
        output.write_whole(|out| {
            write_lines(out, self.operands.names(), values, |out, value| {
                Ok(write!(out, "{value}")?)
            })
        })
    }

    fn floats(&self, inputs: Vec<Numbers>, log: bool, output: Destination) -> Result<(), Failure> {
        let inputs = self.operands.floats(inputs, self.flags.float)?;
        let float = float(self.flags.tolerance, log).with_atol(self.flags.atol.unwrap_or(0.0));
        let values = self.evaluate(float, &slices(&inputs))?;
        output.write_whole(|out| {
            if self.to_npy {
                write_npy(out, &values)
            } else {
                write_lines(out, self.operands.names(), values, write_float)
            }
        })
    }

    fn integers(
        &self,
        lists: Vec<IntegerList>,
        modular: Option<Modular>,
        output: Destination,
    ) -> Result<(), Failure> {
        let fits_words = self.flags.common.modulus.is_none_or(|modulus| modulus <= 1 << 32);
        if let Some(operands) = all_of!(lists, U32).filter(|_| fits_words) {
            self.typed(&operands, modular, output)
        } else if let Some(operands) = all_of!(lists, I64) {
            self.typed(&operands, modular, output)
        } else if let Some(operands) = all_of!(lists, U64) {
            self.typed(&operands, modular, output)
        } else {
            self.typed(
                &slices(&self.operands.convert(lists, IntegerList::into_big)?),
                modular,
                output,
            )
        }
    }

    /// Computes on integers of the type `T`, exactly or by `modular`.
    fn typed<T>(
        &self,
        operands: &[&[T]],
        modular: Option<Modular>,
        output: Destination,
    ) -> Result<(), Failure>
    where
        T: Integer + Input<Modular, Output: NpyValue + itoa::Integer + Into<u64>>,
    {
        if let Some(modular) = modular {
            let narrows =
                modular.modulus() <= 1 << 32 && size_of::<<T as Input<Modular>>::Output>() > 4;
            let values = self.evaluate(modular, operands)?;
            return output.write_whole(|out| {
                if !self.to_npy {
                    write_lines(out, self.operands.names(), values, write_integer)
                } else if narrows {
                    write_npy(out, &mapped(values.into_iter(), |x| x.into() as u32)?)
                } else {
                    write_npy(out, &values)
                }
            });
        }
        if self.to_npy {
            let values = self.attempt(Exact::new(), operands, |exact| {
                let words = exact.evaluate_as::<i64>(self.operation, operands)?;
                if self.flags.verify {
                    let values = mapped(words.iter().copied(), BigInt::from)?;
                    self.context.report.remark(exact.verify(self.operation, operands, &values)?);
                }
                Ok(words)
            })?;
            return output.write_whole(|out| write_npy(out, &values));
        }
        let names = self.operands.names();
        let write = |out: &mut Writer, value: Compact| Ok(value.write_decimal(out)?);
        if self.flags.verify {
            let values = self.evaluate(Exact::new(), operands)?.into_iter().map(Compact::from);
            return output.write_whole(|out| write_lines(out, names, values, write));
        }
        let values = self.attempt(Exact::new(), operands, |exact| {
            exact.evaluate_compactly(self.operation, operands)
        })?;
        output.write_whole(|out| write_lines(out, names, values, write))
    }

    /// Evaluates the operation, and verifies the result if the flags ask for that.
    fn evaluate<B: Backend, T: Input<B>>(
        &self,
        backend: B,
        operands: &[&[T]],
    ) -> Result<Vec<T::Output>, Failure> {
        self.attempt(backend, operands, |backend| {
            let values = backend.evaluate(self.operation, operands)?;
            if self.flags.verify {
                self.context.report.remark(backend.verify(self.operation, operands, &values)?);
            }
            Ok(values)
        })
    }

    /// Runs `job` on the configured backend, and names the file that an error is about.
    fn attempt<B: Backend, T, R>(
        &self,
        backend: B,
        operands: &[&[T]],
        job: impl FnOnce(&B) -> setconv::Result<R>,
    ) -> Result<R, Failure> {
        let held = operands.iter().map(|values| size_of_val(*values) as u64).sum();
        self.operands.blame(job(&self.context.configure(backend, &self.flags.common, held)), held)
    }
}

fn slices<T>(lists: &[Vec<T>]) -> Vec<&[T]> {
    lists.iter().map(Vec::as_slice).collect()
}

fn mapped<T, U>(
    values: impl ExactSizeIterator<Item = T>,
    map: impl Fn(T) -> U,
) -> setconv::Result<Vec<U>> {
    let mut images = Vec::new();
    images.try_reserve_exact(values.len()).map_err(|error| Error::Io(error.into()))?;
    images.extend(values.map(map));
    Ok(images)
}
