"""Converts numbers into flat arrays of a type that the library takes, without changing any."""

from __future__ import annotations

import math
import numbers
import operator
import re
from collections.abc import Iterable, Mapping, Sequence, Set
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from ._kinds import full_name, is_a, is_sparse
from ._options import notify

Array = NDArray[Any]

_INTEGERS = [np.dtype(f"{kind}{size}") for kind in "iu" for size in (1, 2, 4, 8)]
_OBJECTS = np.dtype(object)
_READY = frozenset([*_INTEGERS, np.dtype(np.float64), np.dtype(np.complex128)])


def is_ready(values: object) -> bool:
    """Whether the library can read `values` in place, without a copy."""
    return (
        type(values) is np.ndarray
        and values.ndim == 1
        and values.dtype in _READY
        and (flags := values.flags).c_contiguous
        and flags.aligned
    )


def objects(values: Sequence[object]) -> Array:
    return np.fromiter(values, dtype=object, count=len(values))


def _converted(values: Any) -> Any:
    """Converts the types that `np.asarray` would misread."""
    if is_sparse(values):
        return values.toarray()
    if is_a(values, "pandas", "DataFrame") and values.dtypes.nunique() > 1:
        # A common type for the columns could round integers.
        return values.astype(object)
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


def _kind(kind: type) -> str:
    if issubclass(kind, numbers.Integral | np.bool_) and not issubclass(kind, np.timedelta64):
        return "i"
    if issubclass(kind, numbers.Rational) and not issubclass(kind, np.timedelta64):
        return "q"
    if issubclass(kind, numbers.Real) and not issubclass(kind, np.timedelta64):
        return "f"
    if issubclass(kind, numbers.Complex) and not issubclass(kind, numbers.Real):
        return "c"
    raise TypeError(f"expected integers, fractions, floats or complex numbers, not {kind.__name__}")


def _real(x: Any) -> float:
    """A real of another library as a float, which must have the same value."""
    nearest = float(x)
    if math.isnan(nearest):
        return nearest
    # SageMath would compare the two in the precision of the float.
    has_ratio = hasattr(x, "as_integer_ratio") and math.isfinite(nearest)
    if not (x.as_integer_ratio() == nearest.as_integer_ratio() if has_ratio else x == nearest):
        raise ValueError(f"float64 would round {x}; convert it yourself to allow that")
    return nearest


def _plain(x: Any, kind: str) -> Any:
    """The same number in a type of Python or NumPy."""
    if kind == "i":
        return int(x)
    if isinstance(x, float | complex | Fraction | np.inexact):
        return x
    if kind == "q":
        return Fraction(*(int(_part(part)) for part in (x.numerator, x.denominator)))
    if kind == "f":
        return _real(x)
    return complex(*(_real(_part(part)) for part in (x.real, x.imag)))


def _part(part: Any) -> Any:
    """A part of a fraction or of a complex number. In SageMath those are methods."""
    return part if isinstance(part, numbers.Number) else part()


def has_fractions(values: Array) -> bool:
    """Whether a `typed` array holds fractions, which then are all of its entries."""
    return values.dtype.kind == "O" and len(values) > 0 and isinstance(values[0], Fraction)


def _as_fractions(values: list[Any]) -> Array:
    return objects([x if type(x) is Fraction else Fraction(x) for x in values])


def _integers(values: list[int]) -> Array:
    low = min(values, default=0)
    high = max(values, default=0)
    if low >= -(2**63) and high < 2**63:
        return np.array(values, dtype=np.int64)
    return np.array(values, dtype=np.uint64) if low >= 0 and high < 2**64 else objects(values)


def typed(values: Array, forbidden: float | None = None, takes_fractions: bool = False) -> Array:
    """Converts to an array that `is_ready`, or else to one of Python integers or of fractions.

    Integers stay integers even if the `forbidden` infinity is among them.
    """
    kind = values.dtype.kind
    if kind == "O":
        entries = values.tolist()
        types = set(map(type, entries))
        kinds = {each: _kind(each) for each in types}
        if types - {int, float, complex}:
            entries = [_plain(x, kinds[type(x)]) for x in entries]
        found = set(kinds.values())
        if found <= {"i"}:
            return _integers(entries)
        if "q" in found and not takes_fractions:
            raise TypeError("this function takes integers or floats, not fractions")
        if found <= {"i", "q"}:
            return _as_fractions(entries)
        if forbidden and all(type(x) is int or x == forbidden for x in entries):
            return objects([x if type(x) is int else forbidden for x in entries])
        return as_floats(objects(entries), np.complex128 if "c" in found else np.float64)
    if kind in "fc":
        return as_floats(values, np.complex128 if kind == "c" else np.float64)
    if kind in "biu":
        return _ready(values, np.dtype(np.uint8) if kind == "b" else values.dtype.newbyteorder("="))
    raise TypeError(f"expected integers, fractions, floats or complex numbers, not {values.dtype}")


def _ready(values: Array, dtype: DTypeLike) -> Array:
    return (
        values if values.dtype == dtype and is_ready(values) else np.array(values, dtype, order="C")
    )


def _changed(values: Array, result: Array) -> int | None:
    """The first index at which converting `values` to `result` changed a number."""
    if values.dtype.kind in "iu" and result.dtype in (np.float64, np.complex128):
        suspects = np.flatnonzero(abs(result) >= 2**53)
        values = values[suspects]
        result = result[suspects]
    elif values.dtype.kind == "O" or not np.can_cast(values.dtype, result.dtype):
        suspects = np.arange(len(values))
    else:
        return None
    # Python compares an integer with a float exactly, and NumPy does not.
    before = values.astype(object)
    after = result.astype(object)
    changed = suspects[(before != after) & (before == before)]
    return int(changed[0]) if len(changed) else None


def as_floats(values: Array, dtype: DTypeLike = np.float64) -> Array:
    with np.errstate(over="ignore"):
        floats = _ready(values, dtype)
    if floats is not values and (index := _changed(values, floats)) is not None:
        raise ValueError(
            f"float64 would round entry {index}, {values[index]}; convert it yourself to allow that"
        )
    return floats


def alike(arrays: list[Array]) -> list[Array]:
    """Converts `typed` arrays to one type that holds them all."""
    dtypes = {array.dtype for array in arrays}
    is_rational = _OBJECTS in dtypes and not any(dtype.kind in "fc" for dtype in dtypes)
    if is_rational and any(map(has_fractions, arrays)):
        return [_as_fractions(array.tolist()) for array in arrays]
    if len(dtypes) == 1:
        return arrays
    if any(dtype.kind in "fc" for dtype in dtypes):
        dtype = np.complex128 if np.dtype(np.complex128) in dtypes else np.float64
        return [as_floats(array, dtype) for array in arrays]
    common = np.result_type(*dtypes)
    if common.kind == "f":
        # NumPy promotes uint64 with a signed type to float, which would round.
        low = min(int(array.min(initial=0)) for array in arrays)
        high = max(int(array.max(initial=0)) for array in arrays)
        common = _integers([low, high]).dtype
    return [array.astype(common, copy=False) for array in arrays]


def as_costs(values: Array) -> Array:
    """Converts a `typed` array to float64, to int64, or to Python integers with an infinity."""
    if values.dtype.kind == "c":
        raise TypeError("complex numbers have no order")
    if values.dtype in (np.int64, np.float64):
        return values
    if values.dtype.kind != "O":
        return cast(values, np.int64)
    cast(objects([0 if x in (math.inf, -math.inf) else x for x in values]), np.int64)
    return values


def cast(values: Array, dtype: DTypeLike) -> Array:
    """The same numbers in `dtype`."""
    target = np.dtype(dtype)
    if target.kind not in "biufcO" or (values.dtype.kind == "c" and target.kind not in "cO"):
        raise TypeError(f"{target} cannot represent these values")
    if target == values.dtype or target.kind == "O":
        return values.astype(target, copy=False)
    if target.kind in "iu":
        limits = np.iinfo(target.name)
        is_float = values.dtype.kind == "f"
        # As a float, the greatest integer of a type may round up.
        is_outside = values >= float(limits.max + 1) if is_float else values > limits.max
        outside = np.flatnonzero(is_outside | (values < limits.min))
        if len(outside):
            raise OverflowError(f"entry {outside[0]}, {values[outside[0]]}, does not fit {target}")
        if not is_float and not has_fractions(values):
            return values.astype(target)
    with np.errstate(over="ignore"):
        result = values.astype(target)
    if (index := _changed(values, result)) is not None:
        raise OverflowError(f"entry {index}, {values[index]}, does not fit {target}")
    return result


def residue_type(mod: int) -> type[np.unsignedinteger[Any]]:
    return np.uint32 if mod <= 2**32 else np.uint64


def are_integers(weights: Sequence[Any] | None) -> bool:
    """Whether a list from `weights` or `rows_of`, whose entries have one type, holds integers."""
    return isinstance(weights[0], int) if weights else True


def weights(values: Array, may_be_complex: bool = False) -> list[Any]:
    """The values as a list of Python integers, or else of fractions, floats or complex numbers."""
    if (array := typed(values, takes_fractions=True)).dtype.kind == "c" and not may_be_complex:
        raise TypeError("these weights are integers or real numbers, not complex ones")
    return list(array.tolist())


def rows_of(matrix: object) -> list[list[Any]]:
    """The rows of a matrix, converted by `weights`."""
    values, shape = flatten(matrix)
    if shape != (0,) and len(shape) != 2:
        raise ValueError(f"the shape is {shape}, but a matrix has two axes")
    entries = weights(values, may_be_complex=True)
    return [entries[row * shape[-1] : (row + 1) * shape[-1]] for row in range(shape[0])]


def symmetric(matrix: Any) -> list[list[Any]]:
    """The rows of a matrix that is symmetric, or in floats symmetric up to rounding."""
    rows = rows_of(matrix)
    if rows and len(rows[0]) != len(rows):
        raise ValueError(f"the matrix has the shape {len(rows), len(rows[0])}, but must be square")
    is_single = getattr(matrix, "dtype", None) in (np.float32, np.complex64)
    slack = (
        0.0 if not rows or isinstance(rows[0][0], int | Fraction) else 1e-5 if is_single else 1e-13
    )
    # The rounding errors of a product of matrices scale with its rows, not with each entry.
    scales = [math.sqrt(max(map(abs, row))) if slack else 0.0 for row in rows]
    for j, row in enumerate(rows):
        for i in range(j):
            if (
                row[i] != rows[i][j]
                and not abs(row[i] - rows[i][j]) <= slack * scales[i] * scales[j]
            ):
                raise ValueError(
                    f"the matrix has {rows[i][j]} at ({i}, {j}), and {row[i]} at ({j}, {i}); "
                    "it must be symmetric, and edges must come as a graph object"
                )
    return rows


def indicator(values: Array) -> Array:
    if not np.isin(array := typed(values), (0, 1)).all():
        raise ValueError("an indicator has only the values 0 and 1, or False and True")
    return np.asarray(array != 0)
