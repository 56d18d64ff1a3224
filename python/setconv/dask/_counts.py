"""Turns the library's pieces of a count into the tasks of a delayed value."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, Any, Literal, TypedDict

from dask.base import tokenize
from dask.delayed import Delayed
from dask.highlevelgraph import HighLevelGraph

from .. import _families, _graphs, _matrices, _native, _numbers
from .._families import FamilyLike
from .._graphs import GraphLike, Weight
from .._options import Route, modulus, takes
from .._running import run
from ._workers import memory

if TYPE_CHECKING:
    from typing_extensions import Unpack

# The count's name, its subject, the modulus and the route.
Job = tuple[str, Any, int | None, Route]
Piece = tuple[int, int, int]


class Options(TypedDict, total=False):
    """
    mod
        Counts modulo this number.
    route
        How each hard core is counted.
    max_memory
        The bytes that one task may hold.
    """

    mod: int | None
    route: Route
    max_memory: int | None


def _run(piece: Piece, max_memory: int | None, job: Job) -> tuple[Piece, list[int]]:
    return piece, _native.count_in_pieces(job, piece, (1, max_memory, None))


def _combine(max_memory: int | None, job: Job, *results: tuple[Piece, list[int]]) -> Any:
    return _native.count_in_pieces(job, list(results), (1, max_memory, None))


def _delayed(
    name: str,
    subject: Any,
    /,
    *,
    mod: int | None = None,
    route: Route = "auto",
    max_memory: int | None = None,
) -> Delayed:
    # A count keeps next to nothing between its tasks, but Dask pauses a worker that is 80% full.
    job = (name, subject, modulus(mod), route)
    limit = memory(max_memory, 2)
    pieces = run(_native.count_in_pieces, (job, None), max_memory=limit)
    token = tokenize(job, limit)
    shared = f"job-{token}"
    result = f"{name}-{token}"
    tasks: dict[Any, Any] = {
        (f"piece-{token}", *p): (partial(_run, p, limit), shared) for p in pieces
    }
    tasks[result] = (partial(_combine, limit), shared, *tasks)
    # Wrapped in a call, so that Dask does not search the job for keys.
    tasks[shared] = (partial(tuple, job),)
    # Only a layered graph keeps the annotations that are in force.
    return Delayed(result, HighLevelGraph.from_collections(result, tasks))


def _only_integers(weights: Any) -> None:
    if not _numbers.are_integers(weights):
        raise TypeError("floats cannot run in pieces; use setconv itself, or scale to integers")


def _anonymous(graph: _graphs.Numbered) -> _graphs.Numbered:
    """Drops the names, which the workers do not need and may be unable to unpickle."""
    _only_integers(graph.weights)
    return _graphs.Numbered(range(len(graph.names)), graph.edges, graph.weights)


@takes(Options)
def chromatic_polynomial(graph: GraphLike, **options: Unpack[Options]) -> Delayed:
    """`setconv.chromatic_polynomial`, with a task for each prime.

    >>> chromatic_polynomial([(0, 1)]).compute()
    [0, -1, 1]
    """
    return _delayed(
        "chromatic_polynomial", _anonymous(_graphs.numbered(graph, counted="colorings")), **options
    )


@takes(Options)
def tutte_polynomial(graph: GraphLike, **options: Unpack[Options]) -> Delayed:
    """`setconv.tutte_polynomial`, with a task for each prime and each value of y.

    >>> tutte_polynomial([(0, 1), (1, 2), (2, 0)]).compute()
    [[0, 1], [1, 0], [1, 0]]
    """
    return _delayed(
        "tutte_polynomial", _anonymous(_graphs.numbered(graph, counted="sets of edges")), **options
    )


@takes(Options)
def perfect_matchings(graph: GraphLike, **options: Unpack[Options]) -> Delayed:
    """`setconv.perfect_matchings`, with a task for each prime.

    >>> perfect_matchings([(0, 1), (1, 2), (2, 3), (3, 0)]).compute()
    2
    """
    return _delayed(
        "hafnian", _anonymous(_graphs.numbered(graph, counted="sets of edges")), **options
    )


@takes(Options)
def hafnian(matrix: Any, weight: Weight = "weight", **options: Unpack[Options]) -> Delayed:
    """`setconv.hafnian` of integers, with a task for each prime.

    >>> hafnian([[0, 3], [3, 0]]).compute()
    3
    """
    return _delayed("hafnian", _anonymous(_graphs.weighted(matrix, weight)), **options)


@takes(Options)
def permanent(matrix: Any, **options: Unpack[Options]) -> Delayed:
    """`setconv.permanent` of integers, with up to 256 tasks for each prime.

    >>> permanent([[1, 2], [3, 4]]).compute()
    10
    """
    rows = _matrices.rows_of(matrix)
    _only_integers(rows and rows[0])
    return _delayed("permanent", rows, **options)


@takes(Options)
def covers(sets: FamilyLike, kind: Literal["exact"], **options: Unpack[Options]) -> Delayed:
    """`setconv.covers` of the `kind` "exact", with a task for each prime.

    >>> covers([{"a", "b"}, {"a"}, {"b"}], kind="exact").compute()
    2
    """
    if kind != "exact":
        raise ValueError(f"only exact covers run in pieces; use setconv.covers for {kind!r}")
    family = _families.numbered(sets)
    family.names = list(range(len(family.names)))
    family.keys = ()
    return _delayed("exact_covers", family, **options)
