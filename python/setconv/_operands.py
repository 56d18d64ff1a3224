"""Converts the accepted forms of a set function into arrays, and results back into that form."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import compress
from typing import Any

from . import _entries, _numbers
from ._kinds import is_a
from ._numbers import Array
from ._options import notify

SetFunction = Array | Iterable[Any] | Mapping[Any, Any]
"""2**n values in bit-mask order, flat or of shape (2, ..., 2), or a dictionary from sets."""

# A dictionary of all 2**24 sets takes 12 GiB.
_MOST_NAMES = 24


@dataclass
class Form:
    """How set functions were given: their shape, or the names of their elements."""

    shape: tuple[int, ...] = (-1,)
    names: Sequence[Hashable] | None = None

    def members(self, mask: int) -> frozenset[Any]:
        names = range(mask.bit_length()) if self.names is None else self.names
        return frozenset(name for bit, name in enumerate(names) if mask >> bit & 1)

    def given(self, values: Array) -> Any:
        """Flat `values` in the form that the operands had."""
        if self.names is None:
            return values.reshape(self.shape)
        sets: list[frozenset[Any]] = [frozenset()]
        for name in self.names:
            sets += [members | {name} for members in sets]
        return dict(zip(sets, values.tolist(), strict=True))

    def witnessed(self, values: Array, masks: Array) -> tuple[Any, Any]:
        if self.names is not None:
            masks = _numbers.objects([self.members(t) if t >= 0 else None for t in masks.tolist()])
        return self.given(values), self.given(masks)


def _tabulated(function: Mapping[Any, Any], bits: dict[Hashable, int], absent: float) -> Array:
    listed: dict[int, Any] = {}
    for members, value in function.items():
        mask = sum({bits[name] for name in members})
        if mask in listed:
            raise ValueError(f"the set {set(members)} is listed twice")
        listed[mask] = value
    if missing := 2 ** len(bits) - len(listed):
        notify(
            f"{missing} of the {2 ** len(bits)} sets are not listed, and have the value {absent}"
        )
    return _numbers.objects([listed.get(mask, absent) for mask in range(2 ** len(bits))])


def _named(functions: Sequence[Any], absent: float) -> tuple[list[Array], Form]:
    if not all(isinstance(function, Mapping) for function in functions):
        raise TypeError("one set function names its elements, and the other does not")
    keys = [members for function in functions for members in function]
    for members in keys:
        if not isinstance(members, frozenset | tuple):
            raise TypeError(f"a key is a frozenset or a tuple of elements, not {members!r}")
        if len(set(members)) < len(members):
            raise ValueError(f"the set {members!r} has an element twice")
    names = list(dict.fromkeys(name for members in keys for name in members))
    if len(names) > _MOST_NAMES:
        raise ValueError(f"{len(names)} elements; the limit for dictionaries is {_MOST_NAMES}")
    bits = {name: 1 << bit for bit, name in enumerate(names)}
    return [_tabulated(function, bits, absent) for function in functions], Form(names=names)


def _by_truth_values(series: Any, absent: float) -> Any:
    """The values in bit-mask order, if the index has a level of truth values for each element.

    `value_counts` and `groupby` give such a Series. The last level is element 0, as the last axis
    of an array is.
    """
    levels = series.index.nlevels
    if levels > _MOST_NAMES or not all(x in (0, 1) for row in series.index for x in row):
        return series
    if not series.index.is_unique:
        raise ValueError("a set is listed twice in the index")
    bits: dict[Hashable, int] = {level: 1 << (levels - 1 - level) for level in range(levels)}
    sets = [tuple(compress(range(levels), row)) for row in series.index]
    return _tabulated(dict(zip(sets, series.tolist(), strict=True)), bits, absent)


def _by_sets(function: Any, absent: float) -> Any:
    """Reads a Series by its index, if that names sets. Returns any other `function` as it is."""
    if not is_a(function, "pandas", "Series"):
        return function
    if is_a(function.index, "pandas", "MultiIndex"):
        return _by_truth_values(function, absent)
    if function.empty or not all(isinstance(s, frozenset | set | tuple) for s in function.index):
        return function
    keys = [frozenset(s) if isinstance(s, set) else s for s in function.index]
    if len(set(keys)) < len(keys):
        raise ValueError("a set is listed twice in the index")
    return dict(zip(keys, function.tolist(), strict=True))


def check_shape(shape: tuple[int, ...]) -> None:
    if len(shape) != 1 and set(shape) != {2}:
        raise ValueError(f"the shape is {shape}, but a set function is flat or (2, ..., 2)")


def flat(functions: Sequence[SetFunction], absent: float = 0) -> tuple[list[Array], Form]:
    """The values in bit-mask order. A set that a dictionary lacks has the value `absent`."""
    functions = [_by_sets(function, absent) for function in functions]
    if any(isinstance(function, Mapping) for function in functions):
        return _named(functions, absent)
    arrays, shapes = zip(*map(_entries.flatten, functions), strict=True)
    for shape in shapes:
        check_shape(shape)
    return list(arrays), Form(shapes[0])


def values(
    name: str, operands: Sequence[SetFunction], absent: float = 0
) -> tuple[list[Array], Form]:
    """The operands of the operation `name`, in one type."""
    set_functions = operands[1:] if name == "compose" else operands
    arrays, form = flat(set_functions, absent)
    if name == "compose":
        polynomial, shape = _entries.flatten(operands[0])
        if len(shape) != 1:
            raise ValueError(f"the polynomial has the shape {shape}, but must be flat")
        arrays.insert(0, polynomial)
    arrays = _numbers.alike([_numbers.typed(array, takes_fractions=True) for array in arrays])
    return arrays, Form() if name == "project" else form


def costs(functions: Sequence[SetFunction], maximize: bool) -> tuple[list[Array], Form]:
    """The operands of an optimizer, in one type. A set that a dictionary lacks is forbidden."""
    forbidden = float("-inf" if maximize else "inf")
    arrays, form = flat(functions, forbidden)
    arrays = _numbers.alike([_numbers.typed(array, forbidden) for array in arrays])
    return [_numbers.as_costs(array) for array in arrays], form
