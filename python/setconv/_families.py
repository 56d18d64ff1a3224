"""Converts the accepted forms of a family of sets into numbered sets for the library."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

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


def numbered(sets: Any, first: Sequence[Hashable] = ()) -> Numbered:
    """Numbers the elements of `sets`, starting with those in `first`."""
    family = sets if isinstance(sets, Family) else Family(sets)
    if hasattr(family.sets, "shape") or isinstance(family.sets, str | bytes):
        raise TypeError(f"expected a list of sets, got {type(family.sets).__name__}")
    numbers: dict[Hashable, int] = {}

    def number(members: Any) -> list[int]:
        return [numbers.setdefault(name, len(numbers)) for name in _members(members)]

    number(first)
    number(family.elements)
    named = family.sets if isinstance(family.sets, Mapping) else dict(enumerate(family.sets))
    listed = [number(members) for members in named.values()]
    secondary = number(family.secondary)
    return Numbered(list(numbers), listed, secondary, list(named))
