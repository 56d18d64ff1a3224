"""Turns the library's pieces of a convolution into the tasks of a Dask array."""

from __future__ import annotations

import itertools
import math
import operator
from functools import partial
from typing import TYPE_CHECKING, Any

import dask.array as da
import numpy as np
from dask.base import tokenize
from dask.core import flatten
from dask.highlevelgraph import HighLevelGraph

from .. import _entries, _native, _numbers, _operands
from .._numbers import Array
from .._options import modulus, natural
from ._workers import ONE_THREAD, memory

if TYPE_CHECKING:
    from numpy.typing import DTypeLike

# The number of elements, the modulus, and the operands' bits.
Job = tuple[int, int | None, tuple[int, int]]

# Dask fills 60% of a worker with results before it spills them, and kills the worker at 95%.
_SHARE = 3
_MEMORY_WITHOUT_CLUSTER = 2**29


def _integers(values: Any) -> Array:
    array = _numbers.typed(_entries.flatten(values)[0])
    if array.dtype.kind in "fc":
        raise TypeError("floats cannot keep their tolerance in pieces; use setconv.convolve")
    return array


def _operand(values: Any) -> Any:
    """A Dask array, or a NumPy array of integers, of a set function's shape."""
    if isinstance(values, da.Array):
        _integers(values._meta)
    else:
        entries, shape = _entries.flatten(values)
        values = _integers(entries).reshape(shape)
    if math.isnan(values.size):
        raise ValueError("the array's size is unknown; call its compute_chunk_sizes()")
    _operands.check_shape(values.shape)
    if int(values.size).bit_count() != 1:
        raise ValueError(f"{values.size} values, but a set function has 2^n: one for each subset")
    return values


def _bits(values: Any, declared: int | None) -> int:
    """The bits of the largest magnitude. For a Dask array, only the type is used, to stay lazy."""
    if declared is not None:
        return natural("bits", declared)
    if isinstance(values, np.ndarray):
        return max(int(values.max()).bit_length(), int(values.min()).bit_length())
    if values.dtype == object:
        raise TypeError("a Dask array of objects needs bits=, the bit length of its largest entry")
    return 1 if values.dtype == bool else 8 * values.dtype.itemsize


def _chunk_shape(shape: tuple[int, ...], size: int) -> tuple[int, ...]:
    inner = size.bit_length() - 1
    return (size,) if len(shape) == 1 else (1,) * (len(shape) - inner) + (2,) * inner


def _chunked(values: Any, size: int) -> da.Array:
    chunks = _chunk_shape(values.shape, size)
    if isinstance(values, da.Array):
        return values.rechunk(chunks)
    return da.from_array(values, chunks)


def _check_bits(bits: int, chunk: Any) -> Any:
    if (found := _bits(_integers(chunk), None)) > bits:
        raise ValueError(f"an entry has {found} bits, but bits={bits} is declared")
    return chunk


def _reduce(job: Job, is_direct: bool, prime: int, operand: int, chunk: Any) -> Array:
    values = _integers(chunk)
    if is_direct and values.dtype == np.uint32 and values.max() < job[1]:
        return values
    return _native.reduce_chunk(job, prime, operand, values, ONE_THREAD)


def _run(job: Job, prime: int, step: tuple[bool, int], *inputs: Array) -> Array:
    # Arrays that came over the network may be misaligned.
    return _native.run_piece(job, prime, step, [*map(_numbers.typed, inputs)], ONE_THREAD)


def _shaped(dtype: DTypeLike, shape: tuple[int, ...], values: Array) -> Array:
    return _numbers.cast(values, dtype).reshape(shape)


def _combine(job: Job, dtype: DTypeLike, shape: tuple[int, ...], *residues: Array) -> Array:
    values = _native.combine_chunks(job, [*map(_numbers.typed, residues)], ONE_THREAD)
    return _shaped(dtype, shape, values)


def _tasks(
    job: Job, split: dict[str, Any], prime: int, operands: list[da.Array], token: str
) -> tuple[dict[Any, Any], list[Any]]:
    """The tasks for one prime, and the keys of those that hold the result's chunks."""
    tasks: dict[Any, Any] = {}
    keys = []
    size = split["chunk_len"]

    def add(kind: str, *task: Any) -> Any:
        key = (f"{kind}-{token}", prime, len(tasks))
        tasks[key] = task
        return key

    for operand, array in enumerate(operands):
        reduce = partial(_reduce, job, split["is_direct"], prime, operand)
        keys += [add("reduce", reduce, chunk) for chunk in flatten(array.__dask_keys__())]
    for step, inputs, start, end in split["pieces"]:
        kind = "product" if step[0] else "transform"
        key = add(kind, partial(_run, job, prime, step), *(keys[chunk] for chunk in inputs))
        parts = [operator.itemgetter(slice(r * size, r * size + size)) for r in range(end - start)]
        keys += [key] if len(parts) == 1 else [add("rank", part, key) for part in parts]
    return tasks, [keys[chunk] for chunk in split["results"]]


def convolve(
    f: Any,
    g: Any,
    *,
    mod: int | None = None,
    bits: int | None = None,
    dtype: DTypeLike | None = None,
    max_memory: int | None = None,
) -> da.Array:
    r"""h(S) = Σ f(T)·g(S \ T) over T ⊆ S, exactly or modulo `mod`, as a lazy Dask array.

    The operands are NumPy or Dask arrays of integers, in any chunking.

    >>> convolve(da.arange(4), da.ones(4, dtype=int), mod=5).compute()
    array([0, 1, 2, 1], dtype=uint32)

    Keywords
    --------
    bits
        The bit length of the largest magnitude, which the tasks check. An exact job takes time in
        proportion. The default comes from a Dask array's type, or a NumPy array's largest entry.
    dtype
        The type of the result. An exact result is int64 by default if `bits` ensures that it fits,
        and otherwise object. An entry that does not fit raises OverflowError.
    max_memory
        The bytes that one task may hold. By default, a third of what a worker has for each thread.
    """
    f = _operand(f)
    g = _operand(g)
    mod = modulus(mod)
    if f.size != g.size:
        raise ValueError(f"{f.size} and {g.size} values: the set functions must be equally long")
    sizes = (0, 0) if mod else (_bits(f, bits), _bits(g, bits))
    job = (int(f.size).bit_length() - 1, mod, sizes)
    limit = memory(max_memory, _SHARE)
    split = _native.split_convolution(
        job, _MEMORY_WITHOUT_CLUSTER if limit is None else limit, ONE_THREAD
    )
    if dtype is None and mod:
        dtype = _numbers.residue_type(mod)
    elif dtype is None:
        dtype = np.int64 if split["result_bits"] < 64 else object

    shape = _chunk_shape(f.shape, split["chunk_len"])
    operands = [_chunked(values, split["chunk_len"]) for values in (f, g)]
    if mod and bits is not None:
        # Without a modulus, the library checks the bits as it reduces the chunks.
        check = partial(_check_bits, natural("bits", bits))
        operands = [values.map_blocks(check, meta=values._meta) for values in operands]
    token = tokenize(job, split, np.dtype(dtype), operands)
    tasks = {}
    results = []
    for prime in range(split["primes"]):
        more, keys = _tasks(job, split, prime, operands, token)
        tasks.update(more)
        results.append(keys)
    name = f"convolve-{token}"
    finish = _shaped if split["is_direct"] else partial(_combine, job)
    places = itertools.product(*map(range, operands[0].numblocks))
    for place, *residues in zip(places, *results, strict=True):
        tasks[(name, *place)] = (partial(finish, dtype, shape), *residues)
    graph = HighLevelGraph.from_collections(name, tasks, operands)  # type: ignore[arg-type]
    return da.Array(graph, name, operands[0].chunks, dtype=dtype)
