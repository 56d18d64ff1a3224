"""Converts numbers into flat arrays of a type that the library takes, without changing any."""

from __future__ import annotations

import math
import numbers
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, Literal

import numpy as np
from numpy.typing import DTypeLike, NDArray

Array = NDArray[Any]
WeightKind = Literal["float", "any real", "any number"]
"""The numbers that a function takes. For "float" it converts integers and fractions too."""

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
    """Whether a list from `weights`, whose entries have one type, holds integers."""
    return isinstance(weights[0], int) if weights else True


def weights(values: Array | list[Any], kind: WeightKind = "any real") -> list[Any]:
    """The values as a list of Python integers, or else of fractions, floats or complex numbers."""
    array = typed(objects(values) if isinstance(values, list) else values, takes_fractions=True)
    if array.dtype.kind == "c" and kind != "any number":
        raise TypeError("these weights are integers or real numbers, not complex ones")
    return list((as_floats(array) if kind == "float" else array).tolist())


def indicator(values: Array) -> Array:
    if not np.isin(array := typed(values), (0, 1)).all():
        raise ValueError("an indicator has only the values 0 and 1, or False and True")
    return np.asarray(array != 0)
