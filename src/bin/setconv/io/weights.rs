//! The weights of a problem's items: where they come from, and which type holds them.

use std::io::Read;
use std::path::Path;

use setconv::format::{GraphRecord, ItemWeights, Items, Numbers, Options, read_weights};
use setconv::{BigInt, BigRational, Error, Float};

use crate::context::{self, Context, name};
use crate::failure::Failure;

/// Numbers in a type that a backend takes.
pub enum Typed {
    Integers(Vec<BigInt>),
    Fractions(Vec<BigRational>),
    Floats(Vec<f64>),
}

impl Typed {
    /// The exact type for the `numbers`, unless some are not exact, or floats are asked for.
    /// `may_round` says that the user has allowed that to change a number.
    pub fn of(numbers: Numbers, as_floats: bool, may_round: bool) -> setconv::Result<Self> {
        if may_round {
            numbers.into_rounded_floats().map(Self::Floats)
        } else if as_floats
            || numbers.has_forbidden()
            || !(numbers.are_integers() || numbers.has_fractions())
        {
            numbers.into_floats().map(Self::Floats)
        } else if numbers.has_fractions() {
            numbers.into_fractions().map(Self::Fractions)
        } else {
            numbers.into_integers()?.into_big().map(Self::Integers)
        }
    }
}

pub fn float(tolerance: Option<f64>, log: bool) -> Float {
    let float = tolerance.map_or(Float::new(), |tolerance| Float::new().with_tolerance(tolerance));
    if log { float.with_logarithms() } else { float }
}

/// The weights of the items, with their origin for messages.
pub struct Weights {
    pub numbers: Numbers,
    /// The line of each. It is empty if they have no lines.
    pub lines: Vec<usize>,
    /// The file, if it is not the input itself.
    pub file: Option<String>,
}

impl From<ItemWeights> for Weights {
    fn from(ItemWeights { numbers, lines, .. }: ItemWeights) -> Self {
        Self { numbers, lines, file: None }
    }
}

impl Weights {
    /// The number that `text` spells, for each of this many `items`.
    pub fn all(text: &str, items: usize) -> setconv::Result<Self> {
        Ok(Self { numbers: Numbers::repeated(text, items)?, lines: Vec::new(), file: None })
    }

    /// The weights of the edges, each of which must have one.
    pub fn of_edges(record: &GraphRecord, advice: &str) -> setconv::Result<Self> {
        let missing = || Error::InvalidArgument(format!("this format has no weights; {advice}"));
        let weights = record.edge_weights().map_err(|error| match error {
            Error::Parse { .. } => Error::InvalidArgument(format!("{error}; {advice}")),
            error => error,
        });
        weights?.map(Self::from).ok_or_else(missing)
    }

    /// Converts the numbers, and runs `job` on them. An error about a weight gets the item's
    /// description and its line.
    pub fn run<T>(
        self,
        describe: &dyn Fn(usize) -> String,
        convert: impl FnOnce(Numbers) -> setconv::Result<Typed>,
        job: impl FnOnce(Typed) -> setconv::Result<T>,
    ) -> setconv::Result<T> {
        let file = self.file.map(|file| format!("{file}: ")).unwrap_or_default();
        let typed = convert(self.numbers)
            .map_err(|error| Error::InvalidArgument(format!("{file}{error}")))?;
        job(typed).map_err(|error| match error {
            Error::BadWeight { item, required, .. } => {
                let line =
                    self.lines.get(item).map(|line| format!("line {line}: ")).unwrap_or_default();
                Error::InvalidArgument(format!(
                    "{file}{line}the weight of {} must be {required}",
                    describe(item)
                ))
            }
            error => error,
        })
    }
}

/// The file of `--weights`. It is held until the items are known.
pub struct WeightsFile<'a> {
    path: &'a Path,
    bytes: Vec<u8>,
    options: Options,
}

impl<'a> WeightsFile<'a> {
    pub fn open(path: &'a Path, options: Options) -> Result<Self, Failure> {
        let mut bytes = Vec::new();
        context::open(path)?
            .read_to_end(&mut bytes)
            .map_err(|error| Failure::at(name(path), error.into()))?;
        Ok(Self { path, bytes, options })
    }

    pub fn weights(&self, context: &Context, items: Items) -> setconv::Result<Weights> {
        let file = name(self.path);
        match read_weights(&self.bytes[..], items, &self.options, context.notices(self.path)) {
            Ok(weights) => Ok(Weights { file: Some(file), ..weights.into() }),
            Err(error) => Err(Error::InvalidArgument(format!("{file}: {error}"))),
        }
    }
}
