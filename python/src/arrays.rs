//! Converts between flat, contiguous NumPy arrays and Rust slices.

use numpy::prelude::*;
use numpy::{Element, PyArray1, PyReadonlyArray1, PyUntypedArray};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyBytes, PyFloat, PyInt, PyList};
use setconv::{BigInt, BigRational, Compact, Complex, Goal};

use crate::errors::{Outcome, collect};

pub type Array<'py> = Bound<'py, PyUntypedArray>;
pub type Object<'py> = Bound<'py, PyAny>;

/// NumPy's letter for the kind of the arrays' common type, and its size in bytes.
pub fn dtype(arrays: &[Array]) -> (u8, usize) {
    arrays
        .first()
        .map(|array| array.dtype())
        .map_or((0, 0), |dtype| (dtype.kind(), dtype.itemsize()))
}

/// Runs `job` on the arrays' own memory, without copying.
pub fn borrowed<T: Element, R>(
    arrays: &[Array],
    job: impl FnOnce(&[&[T]]) -> Outcome<R>,
) -> Outcome<R> {
    let guards = arrays.iter().map(|array| Ok(array.cast::<PyArray1<T>>()?.try_readonly()?));
    let guards: Vec<PyReadonlyArray1<T>> = guards.collect::<PyResult<_>>()?;
    job(&guards.iter().map(|guard| Ok(guard.as_slice()?)).collect::<PyResult<Vec<_>>>()?)
}

/// Converts `items` one by one, and releases the GIL now and then, so that other threads can run.
fn converted_with_pauses<T, U>(
    py: Python,
    items: impl ExactSizeIterator<Item = T>,
    mut convert: impl FnMut(T) -> PyResult<U>,
) -> Outcome<Vec<U>> {
    collect(items.enumerate().map(|(i, item)| {
        if i % 0x1_0000 == 0xFFFF {
            py.detach(|| ());
        }
        Ok(convert(item)?)
    }))
}

/// Runs `job` on converted copies of arrays of Python objects.
pub fn converted<T, R>(
    arrays: &[Array],
    convert: impl Fn(&Object) -> PyResult<T>,
    job: impl FnOnce(&[&[T]]) -> Outcome<R>,
) -> Outcome<R> {
    let lists = borrowed(arrays, |lists: &[&[Py<PyAny>]]| {
        let each = |(list, array): (&&[Py<PyAny>], &Array)| {
            converted_with_pauses(array.py(), list.iter(), |x| convert(x.bind(array.py())))
        };
        collect(lists.iter().zip(arrays).map(each))
    })?;
    job(&Vec::from_iter(lists.iter().map(Vec::as_slice)))
}

pub fn big(object: &Object) -> PyResult<BigInt> {
    object.extract::<i64>().map(BigInt::from).or_else(|_| object.extract())
}

pub fn fraction(object: &Object) -> PyResult<BigRational> {
    Ok(BigRational::new_raw(
        big(&object.getattr("numerator")?)?,
        big(&object.getattr("denominator")?)?,
    ))
}

/// Whether the arrays hold fractions. The package has made their objects all of one type.
pub fn has_fractions(arrays: &[Array]) -> PyResult<bool> {
    match arrays.last().filter(|array| dtype(arrays).0 == b'O' && array.len() > 0) {
        Some(array) => Ok(!array.get_item(0)?.is_instance_of::<PyInt>()),
        None => Ok(false),
    }
}

/// Converts an integer cost. A float is the infinity that forbids a set, and gives `None`.
pub fn optional(object: &Object) -> PyResult<Option<i64>> {
    if object.is_instance_of::<PyFloat>() { Ok(None) } else { object.extract().map(Some) }
}

/// Evaluates `$job` with `$operands` bound to slices of the arrays' integer type.
macro_rules! with_integers {
    ($arrays:expr, |$operands:ident| $job:expr) => {
        match $crate::arrays::dtype($arrays) {
            (b'i', 1) => $crate::arrays::borrowed::<i8, _>($arrays, |$operands| $job),
            (b'i', 2) => $crate::arrays::borrowed::<i16, _>($arrays, |$operands| $job),
            (b'i', 4) => $crate::arrays::borrowed::<i32, _>($arrays, |$operands| $job),
            (b'i', _) => $crate::arrays::borrowed::<i64, _>($arrays, |$operands| $job),
            (b'u', 1) => $crate::arrays::borrowed::<u8, _>($arrays, |$operands| $job),
            (b'u', 2) => $crate::arrays::borrowed::<u16, _>($arrays, |$operands| $job),
            (b'u', 4) => $crate::arrays::borrowed::<u32, _>($arrays, |$operands| $job),
            (b'u', _) => $crate::arrays::borrowed::<u64, _>($arrays, |$operands| $job),
            _ => $crate::arrays::converted($arrays, $crate::arrays::big, |$operands| $job),
        }
    };
}
pub(crate) use with_integers;

/// A type of result entry. If NumPy has the type, the array takes over the list's memory.
pub trait ArrayEntry: Sized + Send {
    /// For costs, `goal` decides which infinity stands for a forbidden set.
    fn array(py: Python<'_>, values: Vec<Self>, goal: Goal) -> Outcome<Object<'_>>;
}

pub fn array<T: ArrayEntry>(py: Python<'_>, values: Vec<T>) -> Outcome<Object<'_>> {
    T::array(py, values, Goal::Minimize)
}

macro_rules! native_entries {
    ($($type:ty),*) => {$(
        impl ArrayEntry for $type {
            fn array(py: Python<'_>, values: Vec<Self>, _: Goal) -> Outcome<Object<'_>> {
                Ok(values.into_pyarray(py).into_any())
            }
        }
    )*};
}

native_entries!(bool, u32, u64, i64, f64, Complex<f64>, Py<PyAny>);

impl ArrayEntry for BigInt {
    fn array(py: Python<'_>, values: Vec<Self>, _: Goal) -> Outcome<Object<'_>> {
        // The two have the same size, so the standard library collects them in place.
        array(py, Vec::from_iter(values.into_iter().map(Compact::from)))
    }
}

impl ArrayEntry for BigRational {
    fn array(py: Python<'_>, values: Vec<Self>, _: Goal) -> Outcome<Object<'_>> {
        array(py, converted_with_pauses(py, values.into_iter(), |x| x.into_py_any(py))?)
    }
}

impl ArrayEntry for Compact {
    fn array(py: Python<'_>, values: Vec<Self>, _: Goal) -> Outcome<Object<'_>> {
        if values.iter().all(|x| x.to_i64().is_some()) {
            // The standard library collects these in place.
            let mut words = Vec::from_iter(values.into_iter().map(|x| x.to_i64().unwrap_or(0)));
            words.shrink_to_fit();
            return array(py, words);
        }
        let mut objects = collect(values.iter().map(|_| Ok(py.None())))?;
        for (values, objects) in values.chunks(1 << 12).zip(objects.chunks_mut(1 << 12)) {
            for (object, integer) in objects.iter_mut().zip(integers(py, values)?) {
                *object = integer.unbind();
            }
            // Lets other threads run.
            py.detach(|| ());
        }
        array(py, objects)
    }
}

/// Python's integers for `values`. Under the stable ABI, the fastest way to make many from their
/// bytes is to unpickle a list of them.
fn integers<'py>(py: Python<'py>, values: &[Compact]) -> Outcome<Bound<'py, PyList>> {
    static LOADS: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
    // The opcodes that `pickletools` calls MARK, LONG4, LIST and STOP.
    const START: &[u8] = b"(";
    const INTEGER: &[u8] = b"\x8b";
    const END: &[u8] = b"l.";
    let mut pickle = START.to_vec();
    for value in values {
        value.with_signed_bytes(|bytes| {
            let len = i32::try_from(bytes.len()).map_err(PyErr::from)?.to_le_bytes();
            pickle.try_reserve(bytes.len() + 8).map_err(|_| PyMemoryError::new_err(()))?;
            for part in [INTEGER, &len, bytes] {
                pickle.extend_from_slice(part);
            }
            PyResult::Ok(())
        })?;
    }
    pickle.extend_from_slice(END);
    let list = LOADS.import(py, "pickle", "loads")?.call1((PyBytes::new(py, &pickle),))?;
    Ok(list.cast_into().map_err(PyErr::from)?)
}

impl ArrayEntry for Option<i64> {
    fn array(py: Python<'_>, values: Vec<Self>, goal: Goal) -> Outcome<Object<'_>> {
        if !values.contains(&None) {
            return array(py, collect(values.into_iter().map(|x| Ok(x.unwrap_or_default())))?);
        }
        let object =
            |x: Self| x.map_or_else(|| goal.forbidden().into_py_any(py), |x| x.into_py_any(py));
        array(py, converted_with_pauses(py, values.into_iter(), object)?)
    }
}
