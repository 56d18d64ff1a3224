"""Converts the accepted forms of a family of sets into numbered sets for the library."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import compress
from typing import Any, Literal

import numpy as np

from . import _doubts
from ._kinds import full_name, is_a, is_networkx_edges, is_sparse

Kind = Literal["cover", "exact", "packing"]


@dataclass(frozen=True)
class Family:
    """A family of sets, with information on its elements that a plain list of sets lacks.

    >>> from setconv import covers
    >>> covers(Family([{1, 2}, {2}, {1}], secondary=[2]), kind="exact")
    3
    """

    sets: Sequence[Iterable[Hashable]] | Mapping[Any, Iterable[Hashable]]
    elements: Sequence[Hashable] = ()
    """Further elements, which count even if no set contains them."""
    secondary: Sequence[Hashable] = ()
    """Elements that an exact cover contains at most once, instead of exactly once."""
    summary: str | None = None
    """The format that `read_family` recognized, if it went by the file's content."""

    def __post_init__(self) -> None:
        # An iterator would be empty at the second count.
        for name in ("sets", "elements", "secondary"):
            object.__setattr__(self, name, _kept(getattr(self, name)))
        if isinstance(self.sets, Mapping):
            if any(isinstance(members, Iterator) for members in self.sets.values()):
                object.__setattr__(self, "sets", {k: _kept(s) for k, s in self.sets.items()})
        elif isinstance(self.sets, Sequence) and any(isinstance(s, Iterator) for s in self.sets):
            object.__setattr__(self, "sets", [_kept(members) for members in self.sets])


def _kept(values: Any) -> Any:
    return list(values) if isinstance(values, Iterator) else values


FamilyLike = Family | Iterable[Iterable[Hashable]] | Mapping[Any, Iterable[Hashable]]


@dataclass
class Numbered:
    """A family whose elements are numbered from 0. `keys` are the caller's names for the sets."""

    names: list[Hashable]
    sets: list[list[int]]
    secondary: list[int]
    keys: Sequence[Hashable]


def _members(members: Any) -> list[Any]:
    if not isinstance(members, Iterable) or isinstance(members, str | bytes | Mapping):
        raise TypeError(f"expected a set, a list or a tuple of elements, got {members!r}")
    listed = list(members)
    if len(set(listed)) < len(listed):
        raise ValueError(f"{listed!r} has an element twice; a set is not a row of a 0/1 matrix")
    if any(name != name for name in listed):
        raise ValueError("an element is NaN, which is not equal to itself")
    return listed


def _of_matrix(matrix: Any) -> tuple[Iterable[Hashable], Mapping[Any, Any]] | None:
    """The elements and the sets of a Boolean or sparse matrix, with a row for each set."""
    if isinstance(matrix, list) and matrix and all(_is_boolean_row(row) for row in matrix):
        matrix = np.array(matrix)
    if is_sparse(matrix) and matrix.ndim == 2:
        rows = matrix.tocsr().tolil()
        if any(x not in (0, 1) for row in rows.data for x in row):
            raise ValueError("a matrix of sets has only the entries 0 and 1")
        listed = (compress(*row) for row in zip(rows.rows, rows.data, strict=True))
        return range(matrix.shape[1]), dict(enumerate(listed))
    is_frame = is_a(matrix, "pandas", "DataFrame")
    if not (is_frame or type(matrix) is np.ndarray):
        return None
    bits = np.asarray(matrix)
    if bits.dtype != bool or bits.ndim != 2:
        return None
    elements = list(matrix.columns) if is_frame else range(bits.shape[1])
    keys = matrix.index if is_frame and matrix.index.is_unique else range(len(bits))
    return elements, {key: compress(elements, row) for key, row in zip(keys, bits, strict=True)}


def _is_boolean_row(row: object) -> bool:
    return isinstance(row, list) and bool(row) and all(isinstance(x, bool | np.bool_) for x in row)


def _converted(sets: Any) -> Any:
    """Converts a Series of sets and networkx's edges into a dictionary or a list of sets."""
    if is_a(sets, "pandas", "Series"):
        return dict(sets.items()) if sets.index.is_unique else sets.tolist()
    if is_networkx_edges(sets):
        ends = [dict.fromkeys(edge[:2]).keys() for edge in sets]
        return dict(zip(sets, ends, strict=True)) if isinstance(sets, Mapping) else ends
    return sets


def numbered(sets: Any, first: Sequence[Hashable] = ()) -> Numbered:
    """Numbers the elements of `sets`, starting with those in `first`."""
    family = sets if isinstance(sets, Family) else Family(sets)
    columns, listed = _of_matrix(family.sets) or ((), _converted(family.sets))
    is_graph = hasattr(listed, "is_directed")
    if hasattr(listed, "shape") or is_graph or isinstance(listed, str | bytes):
        raise TypeError(
            f"expected a list of sets or a Boolean matrix, got {full_name(listed)}; "
            "pass astype(bool) of a 0/1 matrix, or tolist() of rows of elements"
        )
    numbers: dict[Hashable, int] = {}

    def number(members: Any) -> list[int]:
        return [numbers.setdefault(name, len(numbers)) for name in _members(members)]

    number(first)
    number(family.elements)
    number(columns)
    named = listed if isinstance(listed, Mapping) else dict(enumerate(listed))
    _doubts.about_sets(named.values())
    declared = len(numbers)
    members = [number(elements) for elements in named.values()]
    secondary = number(family.secondary)
    if len(numbers) > declared:
        names = list(numbers)
        _doubts.about_names(names, members, "element", [names[i] for i in secondary])
    return Numbered(list(numbers), members, secondary, list(named))
