"""Converts arrays with an `axis` into the rows of a batch, and the results back."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from . import _doubts, _entries, _numbers
from ._kinds import is_a
from ._numbers import Array
from ._options import integer, natural
from ._running import display


@dataclass
class Batch:
    """The operands of a batch, each with its values along the last axis."""

    operands: list[Array]
    jobs: tuple[int, ...]
    """The shape of the other axes, after broadcasting."""
    axis: int
    operation: str
    parameter: int
    """The exponent, or the number of terms."""

    def rows(self, operand: int) -> Array:
        """An operand with one row for each job, or with a single row if all jobs share it."""
        values = self.operands[operand]
        length = values.shape[-1]
        if math.prod(values.shape[:-1]) == 1:
            return values.reshape(1, length)
        rows = np.broadcast_to(values, (*self.jobs, length))
        return rows.reshape(math.prod(self.jobs), length)

    def elements(self) -> int:
        """The number of elements of the set functions."""
        functions = self.operands[1:] if self.operation == "compose" else self.operands
        lengths = [values.shape[-1] for values in functions]
        if lengths[0].bit_count() != 1:
            raise ValueError(f"axis {self.axis} has {lengths[0]} values, but must have 2^n")
        if lengths[-1] != lengths[0]:
            raise ValueError(f"axis {self.axis} has {lengths[0]} and {lengths[-1]} values")
        return lengths[0].bit_length() - 1

    def given(self, results: Array) -> Array:
        """Flat `results` in the shape of the operands."""
        length = self.parameter if self.operation == "project" else 2 ** self.elements()
        return np.moveaxis(results.reshape(*self.jobs, length), -1, self.axis)

    def one_by_one(self, function: Callable[..., Array], options: Mapping[str, Any]) -> Array:
        """Calls `function` on the rows of each job, for what the library has no batch of.

        The jobs share the `max_memory` and the `progress` among the `options`.
        """
        operands = [self.rows(operand) for operand in range(len(self.operands))]
        count = math.prod(self.jobs)
        own = dict(options)
        budget = own.get("max_memory")
        show = display(own.get("progress"))
        results: list[Array] = []
        held = 0
        for row in range(count):
            if budget is not None:
                own["max_memory"] = max(natural("max_memory", budget) - held, 0)
            if own.get("progress"):
                own["progress"] = lambda part, row=row: show(min((row + part) / count, 0.999))
            try:
                results.append(function(*(rows[row % len(rows)] for rows in operands), **own))
            except (ValueError, OverflowError, MemoryError, RuntimeError) as error:
                raise type(error)(f"row {row}: {error}") from None
            # Joining the results copies them.
            held += 2 * results[-1].nbytes
        show(1.0)
        if not results:
            return self.given(np.empty(0, operands[-1].dtype))
        return self.given(_joined(results))


def _joined(results: list[Array]) -> Array:
    """The results of all jobs in one type, which must hold each of them exactly."""
    dtypes = {result.dtype for result in results}
    if len(dtypes) == 1 or np.dtype(object) in dtypes:
        return np.concatenate(results)
    try:
        return np.concatenate(_numbers.alike(results))
    except ValueError as error:
        raise ValueError(f"some rows give floats, and in another, {error}") from None


def along(
    operands: Sequence[Any], axis: int, operation: str = "convolve", parameter: int = 0
) -> Batch:
    """Finds the jobs of `operands`. One with a single axis is shared by all jobs."""
    axis = integer("axis", axis)
    if any(isinstance(values, Mapping) for values in operands):
        raise TypeError("axis takes arrays or nested lists, not dictionaries")
    arrays = [flat.reshape(shape) for flat, shape in map(_entries.flatten, operands)]
    most_axes = max(array.ndim for array in arrays)
    moved = [
        array if array.ndim == 1 and most_axes > 1 else np.moveaxis(array, axis, -1)
        for array in arrays
    ]
    for values in operands:
        if is_a(values, "pandas", "DataFrame"):
            _doubts.about_labels_of_sets(values.axes[axis])
    jobs = np.broadcast_shapes(*(array.shape[:-1] for array in moved))
    return Batch(moved, jobs, axis, operation, parameter)


def each(
    function: Callable[..., Any], operands: Sequence[Any], axis: int | None, /, **options: Any
) -> Any:
    """Calls `function` on `operands`, or with an `axis`, on each of their rows."""
    if axis is None:
        return function(*operands, **options)
    return along(operands, axis).one_by_one(function, options)
