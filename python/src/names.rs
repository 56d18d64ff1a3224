//! Converts the strings that Python passes into the library's enums.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use setconv::format::Delimiter;
use setconv::names::Named;
use setconv::{Goal, Operation};

fn choose<T: Copy>(keyword: &str, name: &str, choices: &[(&str, T)]) -> PyResult<T> {
    choices.iter().find(|choice| choice.0 == name).map(|choice| choice.1).ok_or_else(|| {
        let names = Vec::from_iter(choices.iter().map(|choice| format!("'{}'", choice.0)));
        PyValueError::new_err(format!(
            "{keyword} is '{name}', but must be one of {}",
            names.join(", ")
        ))
    })
}

/// The value of a library enum that has this `name`. An error calls the argument `keyword`.
pub fn parse<T: Named>(keyword: &str, name: &str) -> PyResult<T> {
    let choices = Vec::from_iter(T::NAMES.iter().map(|entry| (entry.name, entry.value)));
    choose(keyword, name, &choices)
}

/// Python takes the separator itself, as `csv` and pandas do.
pub fn delimiter(separator: &str) -> PyResult<Delimiter> {
    use Delimiter::*;
    choose("delimiter", separator, &[(" ", Space), ("\t", Tab), (",", Comma), (";", Semicolon)])
}

pub fn goal(maximize: bool) -> Goal {
    if maximize { Goal::Maximize } else { Goal::Minimize }
}

/// `parameter` is the exponent or the number of terms.
pub fn operation(name: &str, parameter: u64) -> PyResult<Operation> {
    use Operation::*;
    #[rustfmt::skip]
    let operations = [
        ("convolve", Convolve), ("cover", Cover), ("intersect", Intersect), ("xor", Xor), ("packing", Packing),
        ("zeta", Zeta), ("mobius", Mobius), ("superset_zeta", SupersetZeta), ("superset_mobius", SupersetMobius),
        ("walsh", Walsh), ("exp", Exp), ("log", Log), ("inverse", Inverse), ("divide", Divide),
        ("hierarchies", Hierarchies), ("ordered_partitions", OrderedPartitions),
        ("pow", Pow(parameter)), ("compose", Compose), ("project", Project(parameter.try_into().unwrap_or(usize::MAX))),
    ];
    choose("operation", name, &operations)
}
