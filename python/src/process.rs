//! What the package needs of the process that it runs in.

use pyo3::prelude::*;

use crate::arrays::Object;

#[pyfunction]
pub fn is_default_float_mode() -> bool {
    setconv::is_default_float_mode()
}

/// Calls `function` in the default floating-point mode.
#[pyfunction]
pub fn in_default_float_mode<'py>(function: Object<'py>) -> PyResult<Object<'py>> {
    setconv::in_default_float_mode(|| function.call0())
}
