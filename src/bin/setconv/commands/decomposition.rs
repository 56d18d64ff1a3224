//! Runs a count along the tree decomposition that `--decomposition` gives.

use std::io::Read;
use std::path::Path;

use setconv::format::{cell, read_decomposition};
use setconv::{Count, Decomposition, Error};

use crate::context;
use crate::context::{Context, name};
use crate::failure::Failure;

/// The names that an input uses for its vertices or elements.
#[derive(Clone, Copy)]
pub struct Naming<'a> {
    pub names: Option<&'a [String]>,
    /// The number of the first one, if they have no names.
    pub first: usize,
}

impl Naming<'_> {
    pub fn of(self, members: impl IntoIterator<Item = usize>) -> Vec<String> {
        let name = |v: usize| {
            self.names.map_or_else(|| (v + self.first).to_string(), |names| names[v].clone())
        };
        members.into_iter().map(name).collect()
    }

    /// The names of `members` for a message.
    pub fn spelled(self, members: impl IntoIterator<Item = usize>, separator: &str) -> String {
        Vec::from_iter(self.of(members).iter().map(|name| cell(name))).join(separator)
    }
}

/// Holds the decomposition until the names of the input are known.
pub struct Router {
    /// The file's name and content.
    decomposition: Option<(String, Vec<u8>)>,
}

impl Router {
    /// Reads the file, so that its errors are reported before any count starts.
    pub fn new(context: &Context, path: Option<&Path>) -> Result<Self, Failure> {
        let Some(path) = path else { return Ok(Self { decomposition: None }) };
        let mut bytes = Vec::new();
        let read = context::open(path)?.read_to_end(&mut bytes).map_err(Error::from);
        read.and_then(|_| read_decomposition(&bytes[..], None, context.notices(path)))
            .map_err(|error| Failure::at(name(path), error))?;
        Ok(Self { decomposition: Some((name(path), bytes)) })
    }

    /// Runs `count` with the decomposition, and rewords its errors for the command line.
    pub fn run<B: Count, T>(
        &self,
        backend: &B,
        naming: Naming,
        count: impl FnOnce(&B) -> setconv::Result<T>,
    ) -> setconv::Result<T> {
        let outcome = match self.decomposition(naming)? {
            None => count(backend),
            Some(decomposition) => count(&backend.clone().with_decomposition(decomposition)),
        };
        outcome.map_err(|error| self.reworded(error, naming))
    }

    pub fn decomposition(&self, naming: Naming) -> setconv::Result<Option<Decomposition>> {
        let read = |(_, bytes): &(_, Vec<u8>)| read_decomposition(&bytes[..], naming.names, |_| {});
        self.decomposition.as_ref().map(read).transpose()
    }

    pub fn reworded(&self, error: Error, naming: Naming) -> Error {
        match (error, &self.decomposition) {
            (Error::NoBag { members, .. }, Some((file, _))) => {
                let members = naming.spelled(members, ", ");
                Error::InvalidArgument(format!(
                    "no bag of {file} holds all of {{{members}}}, so it is not a decomposition of this input"
                ))
            }
            (error @ Error::OutOfRange { .. }, _) => {
                Error::InvalidArgument(format!("{error}; see --log"))
            }
            (Error::Overflow { .. }, _) => {
                Error::InvalidArgument("the result overflows f64; scale the weights down".into())
            }
            (error, _) => error,
        }
    }
}
