"""Converts the accepted forms of a graph into numbered vertices and edges for the library."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from numbers import Number
from typing import Any, Literal, Protocol

import numpy as np

from . import _doubts, _edges, _matrices, _native, _numbers
from ._kinds import is_sparse
from ._numbers import WeightKind
from ._options import notify

Weight = str | Callable[[Any, Any, Any], Any] | None
"""The key or column of the weights, a function of an edge's ends and its data, or None."""
Counted = Literal["colorings", "independent sets", "sets of edges"]
Bags = tuple[list[list[int]], list[tuple[int, int]]]
"""The bags of a tree decomposition, and the links between them."""

# The most parallel edges that the entries of a matrix may stand for, as in a file.
_MOST_PARALLEL = 10_000_000


@dataclass(frozen=True, repr=False)
class Graph:
    """A graph that `read_graph` has read.

    A function that needs the weights takes them from the same file.
    """

    nodes: Sequence[Hashable]
    edges: Sequence[tuple[Hashable, Hashable]]
    terminals: Sequence[Hashable] | None
    """The terminals of an STP file."""
    lists: Mapping[Hashable, Sequence[int]]
    """The colors of DIMACS's `f` lines."""
    summary: str | None
    """The format that was recognized, if it was told from the file's content."""
    _weighted: Callable[[bool, str], Numbered] = field(compare=False)
    _bags: Bags | None = field(default=None, compare=False)

    def __repr__(self) -> str:
        sizes = f"{len(self.nodes)} vertices, {len(self.edges)} edges"
        return f"<setconv.Graph, {(self.summary or sizes).partition(';')[0]}>"


class Networkx(Protocol):
    def is_directed(self) -> bool: ...


GraphLike = Networkx | Graph | Iterable[Sequence[Any]]


@dataclass
class Numbered:
    """A graph whose vertices are numbered from 0, by their positions in `names`."""

    names: Sequence[Hashable]
    edges: list[tuple[int, int]]
    weights: list[Any] | None = None
    is_from_file: bool = False

    @cached_property
    def _numbers(self) -> dict[Hashable, int]:
        return {name: number for number, name in enumerate(self.names)}

    def positions(self, names: Iterable[Hashable]) -> list[int]:
        if isinstance(names, str | bytes):
            raise TypeError(f"expected a collection of vertices, not {names!r}")
        return [self._position(name) for name in names]

    def terminals(self, names: Iterable[Hashable]) -> list[int]:
        listed = names if isinstance(names, str | bytes) else list(names)
        _doubts.about_terminals(listed, self.names)
        return self.positions(listed)

    def _position(self, name: Hashable) -> int:
        # Names from a file are strings, so the caller's 1 may be the file's "1".
        for spelling in (name, str(name)) if self.is_from_file else (name,):
            if spelling in self._numbers:
                return self._numbers[spelling]
        raise ValueError(f"the graph has no vertex {name!r}")

    def colors(self, lists: Mapping[Any, Iterable[Hashable]]) -> list[list[int]]:
        """The list of each vertex, with the colors numbered from 0."""
        return self.named_colors(lists)[0]

    def named_colors(
        self, lists: Mapping[Any, Iterable[Hashable]]
    ) -> tuple[list[list[int]], list[Hashable]]:
        """The `colors`, and the name of each."""
        if not isinstance(lists, Mapping):
            raise TypeError("lists is a dictionary from each vertex to its colors")
        given = dict(zip(self.positions(lists), lists.values(), strict=True))
        for vertex, name in enumerate(self.names):
            if vertex not in given:
                raise ValueError(f"the vertex {name!r} has no list of colors")
            if isinstance(given[vertex], str | bytes):
                raise TypeError(f"the colors of {name!r} must be a collection, not a string")
        # Several vertices may share one iterator.
        listed = {key: list(colors) for key, colors in {id(c): c for c in given.values()}.items()}
        numbers: dict[Hashable, int] = {}
        numbered_lists = [
            sorted({numbers.setdefault(color, len(numbers)) for color in listed[id(given[vertex])]})
            for vertex in range(len(self.names))
        ]
        return numbered_lists, list(numbers)

    def bags(self, decomposition: Any) -> Bags | None:
        if decomposition is None:
            return None
        has_width = isinstance(decomposition, tuple) and hasattr(decomposition[-1], "nodes")
        tree = numbered(decomposition[-1] if has_width else decomposition)
        return [self.positions(bag) for bag in tree.names], tree.edges  # type: ignore[arg-type]

    def named(self, edges: Iterable[tuple[int, int]]) -> list[tuple[Any, Any]]:
        return [(self.names[u], self.names[v]) for u, v in edges]


class _FileData(Mapping[str, Any]):
    """The data of one edge of a file. A column is read when it is first asked for."""

    def __init__(self, column: Callable[[str], list[Any]], edge: int) -> None:
        self._column = column
        self._edge = edge

    def __getitem__(self, name: str) -> Any:
        return self._column(name)[self._edge]

    def __iter__(self) -> Iterator[str]:
        return iter(["weight"])

    def __len__(self) -> int:
        return 1


def _of_file(graph: Graph, are_lengths: bool) -> _edges.Edges:
    @cache
    def column(name: str) -> list[Any]:
        weights = graph._weighted(are_lengths, name).weights or [1] * len(graph.edges)
        if len(weights) != len(graph.edges):
            raise ValueError("the file has other edges with weights; read it with weighted=True")
        return weights

    triples: list[Any] = [(u, v, _FileData(column, i)) for i, (u, v) in enumerate(graph.edges)]
    return _edges.Edges(graph.nodes, triples)


def _weighed(edges: _edges.Edges, weight: Weight) -> list[tuple[Any, Any, Any]]:
    """The edges with their weights. As in networkx, a function hides an edge by returning None."""
    if callable(weight):
        weighed = [
            (u, v, weight(u, v, {"weight": x} if isinstance(x, Number) else {} if x is None else x))
            for u, v, x in edges.triples
        ]
        return [edge for edge in weighed if edge[2] is not None]
    if edges.may_be_keys:
        notify("the third items are read as weights, but look like the keys of a MultiGraph")
    weighed = [(u, v, x.get(weight) if isinstance(x, Mapping) else x) for u, v, x in edges.triples]
    if missing := [(u, v) for u, v, x in weighed if x is None]:
        notify(
            f"{len(missing)} edges, such as {missing[0]}, have no {weight!r}, "
            "and count as 1; pass weight=None to count every edge as 1"
        )
    return [(u, v, 1 if x is None else x) for u, v, x in weighed]


def _repeated(triples: list[tuple[Any, Any, Any]]) -> list[tuple[Any, Any, Any]]:
    """Each edge as often as its entry of a matrix says."""
    counts = [x for _, _, x in triples]
    if any(x < 0 or x % 1 != 0 for x in counts) or sum(counts) - len(counts) > _MOST_PARALLEL:
        raise ValueError("the entries are not numbers of edges; pass weight=, or `matrix != 0`")
    return [edge for edge in triples for _ in range(int(edge[2]))]


def numbered(
    graph: Any,
    weight: Weight = None,
    *,
    counted: Counted | None = None,
    are_lengths: bool = False,
    kind: WeightKind = "any real",
) -> Numbered:
    """Numbers the vertices of `graph`, and takes its weights if `weight` is given.

    It warns of the loops or parallel edges that affect what is `counted`.
    """
    if not isinstance(graph, Graph):
        edges = _edges.of_object(graph) or _edges.of_list(graph)
    elif weight is None:
        edges = _edges.Edges(graph.nodes, [(u, v, None) for u, v in graph.edges])
    elif callable(weight):
        edges = _of_file(graph, are_lengths)
    else:
        read = graph._weighted(are_lengths, weight)
        if kind == "float":
            read.weights = _numbers.weights(read.weights or [1] * len(read.edges), kind)
        return _with_caveat(read, counted)
    if edges.stored_zero and are_lengths:
        _doubts.about_stored_zero(edges.stored_zero)
    return _numbered(edges, weight, counted, kind, isinstance(graph, Graph))


def _numbered(
    edges: _edges.Edges,
    weight: Weight,
    counted: Counted | None,
    kind: WeightKind,
    is_from_file: bool = False,
) -> Numbered:
    triples = edges.triples if weight is None else _weighed(edges, weight)
    if edges.is_matrix and weight is None and counted == "sets of edges":
        triples = _repeated(triples)
    numbers = {name: number for number, name in enumerate(edges.vertices)}
    for u, v, _ in edges.triples:
        numbers.setdefault(u, len(numbers))
        numbers.setdefault(v, len(numbers))
    if any(name != name for name in numbers):
        raise ValueError("a vertex is NaN, which is not equal to itself")
    ends = [(numbers[u], numbers[v]) for u, v, _ in triples]
    if edges.is_plain_list:
        _doubts.about_names(list(numbers), ends, "vertex")
    weights = None
    if weight is not None:
        weights = _numbers.weights([x for _, _, x in triples], kind)
    elif kind == "float":
        weights = [1.0] * len(ends)
    if edges.is_multigraph and counted == "sets of edges":
        counted = None
    return _with_caveat(Numbered(list(numbers), ends, weights, is_from_file), counted)


def _with_caveat(graph: Numbered, counted: Counted | None) -> Numbered:
    if counted and (message := _native.caveat(counted, replace(graph, weights=None))):
        advice = "simple=True" if counted == "sets of edges" else "drop_loops=True"
        notify(f"{message}; see read_graph's {advice}" if graph.is_from_file else message)
    return graph


def weighted(matrix: Any, weight: Weight, kind: WeightKind = "any number") -> Numbered:
    """A graph object, or the graph whose weights are above the diagonal of a symmetric matrix."""
    if isinstance(matrix, Graph):
        return numbered(matrix, weight, counted="sets of edges", kind=kind)
    if not is_sparse(matrix) and (given := _edges.of_object(matrix)):
        return _numbered(given, weight, "sets of edges", kind)
    if weight != "weight":
        notify("the entries of a matrix are its weights, so weight= is not used")
    rows = _matrices.symmetric(matrix, kind)
    # Keep the diagonal as loops. Only a loop hafnian uses them, but their type counts.
    edges = [(i, j) for j in range(len(rows)) for i in range(j + 1) if rows[i][j] != 0 or i == j]
    return Numbered(range(len(rows)), edges, [rows[i][j] for i, j in edges])


def of_sparse_square(matrix: Any, kind: WeightKind) -> Numbered | None:
    """The bipartite graph of rows and columns, if the matrix is sparse, square and not 0."""
    if not is_sparse(matrix) or matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        return None
    cells = matrix.tocsr().tocoo(copy=True)
    cells.sum_duplicates()
    cells.eliminate_zeros()
    # The dense form has the messages that name an entry by its position.
    if cells.nnz == 0 or (cells.dtype.kind in "fc" and not np.isfinite(cells.data).all()):
        return None
    n = matrix.shape[0]
    edges = [(i, n + j) for i, j in zip(cells.row.tolist(), cells.col.tolist(), strict=True)]
    return Numbered(range(2 * n), edges, _numbers.weights(cells.data, kind))
