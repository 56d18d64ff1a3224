"""Converts arrays with an `axis` into the rows of a batch, and the results back."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from . import _numbers
from ._numbers import Array
from ._options import integer


@dataclass
class Batch:
    """The operands of a batch, each with its values along the last axis."""

    operands: list[Array]
    jobs: tuple[int, ...]
    """The shape of the other axes, after broadcasting."""
    axis: int

    def rows(self, operand: int) -> Array:
        """An operand with one row for each job, or with a single row if all jobs share it."""
        values = self.operands[operand]
        length = values.shape[-1]
        if math.prod(values.shape[:-1]) == 1:
            return values.reshape(1, length)
        rows = np.broadcast_to(values, (*self.jobs, length))
        return rows.reshape(math.prod(self.jobs), length)

    def elements(self, skipped: int = 0) -> int:
        """The number of elements of the set functions, which follow the `skipped` operands."""
        lengths = [values.shape[-1] for values in self.operands[skipped:]]
        if lengths[0].bit_count() != 1:
            raise ValueError(f"axis {self.axis} has {lengths[0]} values, but must have 2^n")
        if lengths[-1] != lengths[0]:
            raise ValueError(f"axis {self.axis} has {lengths[0]} and {lengths[-1]} values")
        return lengths[0].bit_length() - 1

    def given(self, results: Array, length: int) -> Array:
        """Flat `results`, with `length` values for each job, in the shape of the operands."""
        return np.moveaxis(results.reshape(*self.jobs, length), -1, self.axis)

    def one_by_one(self, function: Callable[..., Array], length: int) -> Array:
        """Calls `function` on the rows of each job, for what the library has no batch of."""
        operands = [self.rows(operand) for operand in range(len(self.operands))]
        results = []
        for row in range(math.prod(self.jobs)):
            try:
                results.append(function(*(rows[row % len(rows)] for rows in operands)))
            except (ValueError, OverflowError) as error:
                raise type(error)(f"row {row}: {error}") from None
        if not results:
            return self.given(np.empty(0, operands[-1].dtype), length)
        return self.given(np.concatenate(results), length)


def along(operands: Sequence[Any], axis: int) -> Batch:
    """Finds the jobs of `operands`. One with a single axis is shared by all jobs."""
    axis = integer("axis", axis)
    if any(isinstance(values, Mapping) for values in operands):
        raise TypeError("axis takes arrays or nested lists, not dictionaries")
    arrays = [flat.reshape(shape) for flat, shape in map(_numbers.flatten, operands)]
    most_axes = max(array.ndim for array in arrays)
    moved = [
        array if array.ndim == 1 and most_axes > 1 else np.moveaxis(array, axis, -1)
        for array in arrays
    ]
    return Batch(moved, np.broadcast_shapes(*(array.shape[:-1] for array in moved)), axis)
