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

/// Call it before a thread is started. Under `ulimit -v`, glibc would reserve 64 MiB for that
/// thread's own heap, and a later allocation that cannot fail gracefully would abort.
#[pyfunction]
pub fn share_one_heap_if_limited() {
    setconv::share_one_heap_if_limited();
}
