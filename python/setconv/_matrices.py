"""Converts the accepted forms of a matrix into rows of numbers of one type."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import Any

import numpy as np

from . import _doubts
from ._entries import flatten
from ._kinds import is_a
from ._numbers import WeightKind, weights


def rows_of(matrix: object, kind: WeightKind = "any number") -> list[list[Any]]:
    """The rows of a matrix, converted by `weights`."""
    values, shape = flatten(matrix)
    if shape != (0,) and len(shape) != 2:
        raise ValueError(f"the shape is {shape}, but a matrix has two axes")
    entries = weights(values, kind)
    rows = [entries[row * shape[-1] : (row + 1) * shape[-1]] for row in range(shape[0])]
    if is_a(matrix, "pandas", "DataFrame"):
        _doubts.about_table(matrix, rows)
    return rows


def symmetric(matrix: Any, kind: WeightKind) -> list[list[Any]]:
    """The rows of a matrix that is symmetric, or in floats symmetric up to rounding."""
    rows = rows_of(matrix, kind)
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
