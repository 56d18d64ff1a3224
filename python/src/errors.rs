//! Converts the library's errors to Python's built-in exceptions.

use pyo3::exceptions::{PyMemoryError, PyOverflowError, PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use setconv::Error;

/// An error from the library or from Python, so that `?` accepts both.
pub enum Failure {
    Library(Error),
    Python(PyErr),
}

pub type Outcome<T> = Result<T, Failure>;

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Library(error)
    }
}

impl From<PyErr> for Failure {
    fn from(error: PyErr) -> Self {
        Self::Python(error)
    }
}

impl From<Failure> for PyErr {
    fn from(failure: Failure) -> Self {
        let error = match failure {
            Failure::Library(error) => error,
            Failure::Python(error) => return error,
        };
        let message = match error.operand() {
            Some(operand) => format!("argument {}: {error}", operand + 1),
            None => error.to_string(),
        };
        let cause = match &error {
            Error::InRow { cause, .. } => cause,
            error => error,
        };
        match cause {
            Error::OutOfMemory { .. } | Error::CoreTooLarge { .. } => {
                PyMemoryError::new_err(message)
            }
            Error::Overflow { .. } | Error::OutOfRange { .. } => PyOverflowError::new_err(message),
            Error::Mismatch { .. } => {
                PyRuntimeError::new_err(format!("verify found a difference: {message}"))
            }
            _ => PyValueError::new_err(message),
        }
    }
}

/// The `repr` of the caller's name for a vertex or an element.
pub fn name_of(names: &Bound<PyAny>, member: usize) -> String {
    names.get_item(member).map_or_else(|_| member.to_string(), |name| format!("{name:?}"))
}

impl Failure {
    /// Rewrites the error with the caller's `names` in place of the numbers of vertices or
    /// elements.
    pub fn named(self, names: &Bound<PyAny>) -> Self {
        let spell = |members: &[usize], separator: &str| {
            Vec::from_iter(members.iter().map(|&member| name_of(names, member))).join(separator)
        };
        Self::Library(Error::InvalidArgument(match self {
            Self::Library(Error::NegativeWeight { ends: (u, v), .. }) => {
                format!("the edge between {} has a negative weight", spell(&[u, v], " and "))
            }
            Self::Library(Error::Disconnected { terminals: (u, v), .. }) => {
                format!(
                    "no path joins the terminals {}: they lie in different components",
                    spell(&[u, v], " and ")
                )
            }
            Self::Library(Error::NoBag { members, .. }) => {
                format!("no bag of the decomposition holds all of {{{}}}", spell(&members, ", "))
            }
            other => return other,
        }))
    }
}

/// Collects `items`, and raises `MemoryError` instead of aborting if memory is short.
pub fn collect<T>(items: impl ExactSizeIterator<Item = Outcome<T>>) -> Outcome<Vec<T>> {
    let mut list = Vec::new();
    list.try_reserve_exact(items.len())
        .map_err(|error| PyMemoryError::new_err(error.to_string()))?;
    for item in items {
        list.push(item?);
    }
    Ok(list)
}
