"""Takes the entries out of the arrays, tables and lists of any library, without converting them."""

from __future__ import annotations

import numbers
import operator
import re
from collections.abc import Iterable, Mapping, Set
from typing import Any

import numpy as np

from . import _doubts
from ._kinds import full_name, is_a, is_sparse
from ._numbers import Array, objects
from ._options import notify


def _converted(values: Any) -> Any:
    """Converts the types that `np.asarray` would misread."""
    if is_sparse(values):
        return values.toarray()
    if is_a(values, "pandas", "DataFrame"):
        _doubts.about_columns(values)
        # A common type for the columns could round integers.
        return values.astype(object) if values.dtypes.nunique() > 1 else values
    if is_a(values, "pandas", "Series") and list(values.index) != list(range(len(values))):
        notify("the Series is read by position, and its index, which is not 0, 1, 2, …, is ignored")
    if _is_sage_vector(values):
        return list(values)
    if is_a(values, "sage", "Matrix"):
        return objects(values.list()).reshape(values.dimensions())
    if is_a(values, "numpy", "poly1d"):
        return values.coeffs[::-1]
    if is_a(values, "numpy", "Polynomial") and values.mapparms() == (0, 1):
        return values.coef
    if is_a(values, "numpy", "ABCPolyBase"):
        advice = "pass its convert(kind=np.polynomial.Polynomial)"
        raise TypeError(f"the coefficients of this {full_name(values)} are not of x^k; {advice}")
    return values


def _is_sage_vector(values: object) -> bool:
    return is_a(values, "sage", "FreeModuleElement")


def _is_row(values: object) -> bool:
    return isinstance(values, list | tuple | range | np.ndarray) or _is_sage_vector(values)


def _holds_floats(values: Any) -> bool:
    """Whether an array of any library says that its own entries are floats."""
    if isinstance(values, np.ndarray):
        return True
    if hasattr(values, "dtype") or hasattr(values, "type"):
        types = [values.dtype if hasattr(values, "dtype") else values.type]
    else:
        types = list(getattr(values, "dtypes", ()))
    names = [str(kind).lower() for kind in types]
    return bool(names) and all(re.search("float|complex|double", name) for name in names)


def _own_entries(values: Any, floats: Array) -> Array:
    """The entries of an object whose `__array__` gave `floats`, and so may have rounded them."""
    try:
        entries = [values[at if len(at) > 1 else at[0]] for at in np.ndindex(floats.shape)]
    except (TypeError, LookupError, ValueError):
        entries = []
    if entries and all(isinstance(entry, numbers.Number) for entry in entries):
        return objects(entries)
    # Only the floats can be had. Those in this range may once have been 64-bit integers.
    if np.any((abs(floats) >= 2.0**53) & (abs(floats) <= 2.0**64)):
        raise ValueError(
            f"this {full_name(values)} gives only floats, which may be rounded integers; "
            "pass a list of its entries, or np.asarray() of it to allow that"
        )
    return floats.reshape(-1)


def flatten(values: Any) -> tuple[Array, tuple[int, ...]]:
    """The entries in row-major order, and their shape."""
    # A Dask array keeps the type of its chunks in `_meta`.
    if isinstance(getattr(values, "_meta", values), np.ma.MaskedArray):
        raise TypeError("a masked array has no value where it is masked; pass its filled()")
    if type(values) not in (list, np.ndarray):
        values = _converted(values)
    if hasattr(values, "__array__") and not isinstance(values, np.generic):
        array = np.asarray(values)
        if array.dtype.kind in "fc" and not _holds_floats(values):
            return _own_entries(values, array), array.shape
        return array.reshape(-1), array.shape
    if not isinstance(values, Iterable) or isinstance(values, str | bytes | Set | Mapping):
        raise TypeError(f"expected an array or a list of numbers, not {full_name(values)}")
    entries = list(values)
    shape = [len(entries)]
    while entries and _is_row(entries[0]):
        if len(shape) > 64 or len({operator.length_hint(row, -1) for row in entries}) > 1:
            raise ValueError("the nested lists differ in length, or are nested too deeply")
        if not all(map(_is_row, entries)):
            raise TypeError("the nested lists hold both lists and other values")
        shape.append(len(entries[0]))
        entries = [entry for row in entries for entry in row]
    return objects(entries), tuple(shape)
