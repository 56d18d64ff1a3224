"""Doubts about objects: what looks odd in them, and what to do about that.

A rule gives a `Notice`, and never changes a reading. The rules about names, rows and tables are
those that files get, in src/format/doubts. Only the rules about Python's types are here.
"""

from __future__ import annotations

from collections.abc import Collection, Hashable, Sequence, Set
from typing import Any, Literal

from . import _native
from ._options import notify


def about_names(
    names: Sequence[Hashable],
    groups: Sequence[Sequence[int]],
    role: Literal["vertex", "element"],
    secondary: Collection[Hashable] = (),
) -> None:
    """`groups` are the edges or the sets, by the positions of their names."""
    types = set(map(type, names))
    if type(None) in types:
        notify(f"None is read as a name; take it out if it stands for no {role}")
    if str not in types:
        return
    if "" in names:
        notify(f"'' is read as a name; take it out if it stands for no {role}")
    if len(types) > 1:
        _number_and_its_text(names, secondary)
        names = [str(name) if isinstance(name, str | int) else "" for name in names]
    for message in _native.doubts_about_names(names, groups, role == "vertex"):
        notify(message)


def _number_and_its_text(names: Sequence[Hashable], secondary: Collection[Hashable]) -> None:
    """2 and "2" are two names."""
    texts = {name for name in names if isinstance(name, str)}
    for name in names:
        if hasattr(name, "__float__") and str(name) in texts:
            both = f"{name!r} and {str(name)!r}"
            which = ", of which one is secondary" if {name, str(name)} & set(secondary) else ""
            notify(f"{both} are read as two names{which}; give them one type if they are one")
            return


def about_edge_rows(rows: Sequence[Sequence[Any]]) -> None:
    if message := _native.doubt_about_edge_rows(rows):
        notify(message)


def about_sets(sets: Collection[Any]) -> None:
    """Each set is a pair of a collection and something else, as in a dictionary's `items()`.

    A cell such as (0, 1) beside a piece is not odd: cells have one length, and pieces recur.
    """
    if len(sets) < 2 or not all(isinstance(pair, tuple | list) and len(pair) == 2 for pair in sets):
        return
    first, second = zip(*sets, strict=True)
    for inner, others in (first, second), (second, first):
        if not all(map(_is_collection, inner)) or any(map(_is_collection, others)):
            continue
        are_cells = all(isinstance(x, tuple) and len(x) == len(inner[0]) for x in inner)
        if not are_cells or len(set(map(repr, others))) == len(others):
            notify(
                f"each pair such as {(first[0], second[0])!r} is read as a set of two elements; "
                "if it is a set with its name or its cost, pass the sets, or a dictionary of them"
            )


def _is_collection(value: object) -> bool:
    return isinstance(value, Set | tuple | list | range)


def about_terminals(terminals: Sequence[Any], vertices: Sequence[Hashable]) -> None:
    """There is a 0 or a 1 for each vertex, or a truth value where no vertex is one."""
    if not terminals or not all(hasattr(x, "__float__") and x in (0, 1) for x in terminals):
        return
    are_truths = _is_truth(terminals[0]) and not any(map(_is_truth, vertices))
    if are_truths or len(terminals) == len(vertices) > 2:
        notify(
            "the terminals are read as the vertices 0 and 1; "
            "if they are a mask, pass the vertices at which it is true"
        )


def _is_truth(value: object) -> bool:
    return type(value).__name__ in ("bool", "bool_")


def about_stored_zero(place: tuple[int, int]) -> None:
    notify(
        f"the stored 0 at {place} is read as no edge; "
        "for an edge of length 0, pass a list of (u, v, length) tuples"
    )


def about_table(frame: Any, rows: Sequence[Sequence[Any]]) -> None:
    """`rows` are the entries of a DataFrame that is read as a matrix."""
    if message := _native.doubt_about_table([str(name) for name in frame.columns], rows):
        notify(message)


def about_columns(frame: Any) -> None:
    """pandas calls a column so if it was the index before `to_csv` or `reset_index`."""
    if len(frame.columns) and (name := frame.columns[0]) in ("Unnamed: 0", "index", "level_0"):
        remedy = f"pass set_index({name!r}) of the table"
        notify(f"the column {name!r} is read as entries; if it is the index, {remedy}")


def about_labels_of_sets(labels: Sequence[Any]) -> None:
    """The axis of a DataFrame that holds the values has labels that may name sets."""
    if all(isinstance(label, str) for label in labels):
        longest = max(labels, key=len, default="")
        name_sets = sum(label in longest for label in labels if label) > 2
    else:
        name_sets = list(labels) != list(range(len(labels)))
    if name_sets:
        notify(
            "the values are read by position, and the index along the axis is ignored; "
            "put them in bit-mask order, and pass to_numpy() of the table"
        )
