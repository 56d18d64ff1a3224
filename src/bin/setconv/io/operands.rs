//! Reads the operands of an operation, and matches their elements by name.

use std::path::PathBuf;

use setconv::format::{
    Numbers, Options, SetFunction, cell, merge_names, read_function, read_numbers,
};

use crate::context;
use crate::context::{Context, name};
use crate::failure::Failure;

/// The files of an operation, and the names of the elements if a file has any.
pub struct Operands<'a> {
    context: &'a Context,
    files: &'a [PathBuf],
    names: Option<Vec<String>>,
}

impl<'a> Operands<'a> {
    /// Reads the files. Returns the values of each in bit-mask order, together with the operands.
    pub fn read(
        context: &'a Context,
        all: &'a [PathBuf],
        starts_with_polynomial: bool,
        options: &Options,
    ) -> Result<(Vec<Numbers>, Self), Failure> {
        // A polynomial is read as a plain list, unless standard input serves as both operands.
        let is_shared = all.iter().all(|path| context::is_standard(path));
        let (lists, files) = all.split_at(usize::from(starts_with_polynomial && !is_shared));
        let mut operands = context::read_each(
            context,
            lists,
            |input, _, notice| read_numbers(input, options, notice),
            |_| None,
        )?;
        let functions = context::read_each(
            context,
            files,
            |input, _, notice| read_function(input, options, notice),
            SetFunction::summary,
        )?;

        let mut named = functions.iter().filter_map(SetFunction::names);
        let names = match (named.next(), named.next()) {
            (Some(first), Some(second)) => {
                let merged =
                    merge_names(first, second, |notice| context.report.notice(notice.message));
                Some(merged.map_err(|error| Failure::at(name(&files[1]), error))?.0)
            }
            (only, _) => only.map(<[_]>::to_vec),
        };
        let budget = names.as_ref().map(|_| context.budget(0) / files.len() as u64);
        for (function, path) in functions.into_iter().zip(files) {
            if let Some(names) = names.as_ref().filter(|_| function.names().is_none()) {
                context.report.notice(format_args!(
                    "{}: its sets have no names, so {}",
                    name(path),
                    order(names)
                ));
            }
            let values = function.into_numbers(
                names.as_deref().unwrap_or_default(),
                budget,
                context.notices(path),
            );
            operands.push(values.map_err(|error| Failure::at(name(path), error))?);
        }
        Ok((operands, Self { context, files: all, names }))
    }

    pub fn names(&self) -> Option<&[String]> {
        self.names.as_deref()
    }

    pub fn forget_names(&mut self) {
        self.names = None;
    }

    /// Prints the order of the elements, for a result that goes to `.npy`.
    pub fn tell_order(&self) {
        if let Some(names) = &self.names {
            self.context.report.remark(format_args!(".npy keeps no names; {}", order(names)));
        }
    }

    /// Says so if `inputs` are written as floats but are computed as integers.
    pub fn tell_exact(&self, inputs: &[Numbers]) {
        if inputs.iter().any(Numbers::has_reals) {
            self.context.report.remark(
                "every value is an integer, so the result is exact; --float computes in f64",
            );
        }
    }

    pub fn convert<I, T>(
        &self,
        inputs: Vec<I>,
        convert: impl Fn(I) -> setconv::Result<T>,
    ) -> Result<Vec<T>, Failure> {
        inputs
            .into_iter()
            .zip(self.files)
            .map(|(input, path)| convert(input).map_err(|error| Failure::at(name(path), error)))
            .collect()
    }

    pub fn floats(&self, inputs: Vec<Numbers>, may_round: bool) -> Result<Vec<Vec<f64>>, Failure> {
        for (_, path) in inputs
            .iter()
            .zip(self.files)
            .filter(|(numbers, _)| may_round && numbers.need_rounding())
        {
            self.context.report.remark(format_args!(
                "{}: --float rounds numbers that f64 cannot hold",
                name(path)
            ));
        }
        self.convert(
            inputs,
            if may_round { Numbers::into_rounded_floats } else { Numbers::into_floats },
        )
    }

    /// Ends a job whose inputs take `held` bytes. An error gets the name of the file that it is
    /// about.
    pub fn blame<R>(&self, result: setconv::Result<R>, held: u64) -> Result<R, Failure> {
        self.context.report.clear();
        result.map_err(|error| {
            let files = error
                .operand()
                .and_then(|operand| self.files.get(operand..=operand))
                .unwrap_or(self.files);
            Failure::at(
                files.iter().map(|path| name(path)).collect::<Vec<_>>().join(" and "),
                self.context.with_held(error, held),
            )
        })
    }
}

/// Describes which element each bit of a position stands for.
fn order(names: &[String]) -> String {
    format!(
        "the elements are, from the lowest bit up: {}",
        Vec::from_iter(names.iter().map(|name| cell(name))).join(", ")
    )
}
