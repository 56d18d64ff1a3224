"""Converts the accepted forms of a graph into numbered vertices and edges for the library."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Protocol

import numpy as np

from . import _numbers
from ._options import notify

_DIRECTED = "the graph is directed; pass its to_undirected() if you mean that"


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
    _weighted: Callable[[bool], Numbered] = field(compare=False)

    def __repr__(self) -> str:
        sizes = f"{len(self.nodes)} vertices, {len(self.edges)} edges"
        return f"<setconv.Graph, {self.summary or sizes}>"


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

    def _position(self, name: Hashable) -> int:
        # Names from a file are strings, so the caller's 1 may be the file's "1".
        for spelling in (name, str(name)) if self.is_from_file else (name,):
            if spelling in self._numbers:
                return self._numbers[spelling]
        raise ValueError(f"the graph has no vertex {name!r}")

    def colors(self, lists: Mapping[Any, Iterable[Hashable]]) -> list[list[int]]:
        """The list of each vertex, with the colors numbered from 0."""
        if not isinstance(lists, Mapping):
            raise TypeError("lists is a dictionary from each vertex to its colors")
        given = dict(zip(self.positions(lists), lists.values(), strict=True))
        for vertex, name in enumerate(self.names):
            if vertex not in given:
                raise ValueError(f"the vertex {name!r} has no list of colors")
            if isinstance(given[vertex], str | bytes):
                raise TypeError(f"the colors of {name!r} must be a collection, not a string")
        numbers: dict[Hashable, int] = {}
        return [
            sorted({numbers.setdefault(color, len(numbers)) for color in given[vertex]})
            for vertex in range(len(self.names))
        ]

    def named(self, edges: Iterable[tuple[int, int]]) -> list[tuple[Any, Any]]:
        return [(self.names[u], self.names[v]) for u, v in edges]


def _is_graph(graph: object) -> bool:
    """Whether `graph` is a graph object, as opposed to a list of edges."""
    return isinstance(graph, Graph) or (hasattr(graph, "is_directed") and hasattr(graph, "nodes"))


def _listed(graph: Any) -> list[Any]:
    """The edges of a list. Raises an error if it could also be an adjacency matrix or list."""
    advice = "pass a networkx graph or a list of tuples"
    is_array = hasattr(graph, "shape")
    if is_array and type(graph) is not np.ndarray:
        raise TypeError(f"{type(graph).__name__} is not supported as a graph; {advice}")
    # networkx's edge views look like mappings, and only their class names reveal a direction.
    kind = type(graph).__name__
    is_view = type(graph).__module__.startswith("networkx") and "Edge" in kind
    if is_view and kind.startswith(("In", "Out")):
        raise ValueError(_DIRECTED)
    if is_view:
        graph = graph(data=True) if callable(graph) else graph
    elif not isinstance(graph, Iterable) or isinstance(graph, str | bytes | Mapping):
        raise TypeError(f"{kind} is not supported as a graph; {advice}")
    edges = graph.tolist() if is_array else list(graph)
    for edge in edges:
        if not isinstance(edge, tuple | list | set | frozenset):
            raise TypeError(f"expected an edge (u, v), got {edge!r}; {advice}")
        if len(edge) not in ((2, 3) if isinstance(edge, tuple | list) else (2,)):
            raise ValueError(f"expected an edge (u, v) or (u, v, weight), got {edge!r}")
    is_square = all(isinstance(edge, list) and len(edge) == len(edges) for edge in edges)
    if edges and is_square and edges == [list(column) for column in zip(*edges, strict=True)]:
        raise ValueError(f"these could be edges or an adjacency matrix; {advice}")
    return edges


def _weights(triples: Sequence[Sequence[Any]], key: str) -> list[Any]:
    found = [edge[2] if len(edge) > 2 else None for edge in triples]
    found = [data.get(key) if isinstance(data, Mapping) else data for data in found]
    if missing := [edge for edge, x in zip(triples, found, strict=True) if x is None]:
        notify(
            f"{len(missing)} edges, such as {tuple(missing[0])[:2]}, have no {key!r}, "
            "and count as 1; pass weight=None to count every edge as 1"
        )
    return _numbers.weights(_numbers.objects([1 if x is None else x for x in found]))


def numbered(graph: Any, weight: str | None = None, *, are_lengths: bool = False) -> Numbered:
    """Numbers the vertices of `graph`. The weights are taken from the key `weight`, if given."""
    if isinstance(graph, Graph):
        if weight is not None:
            return graph._weighted(are_lengths)
        nodes = graph.nodes
        edges = graph.edges
    elif not _is_graph(graph):
        nodes = ()
        edges = _listed(graph)
    elif graph.is_directed():
        raise ValueError(_DIRECTED)
    else:
        nodes = graph.nodes
        edges = list(graph.edges(data=True))
    numbers = {name: number for number, name in enumerate(nodes)}
    ends = [
        (numbers.setdefault(u, len(numbers)), numbers.setdefault(v, len(numbers)))
        for u, v, *_ in edges
    ]
    if any(name != name for name in numbers):
        raise ValueError("a vertex is NaN, which is not equal to itself")
    weights = None if weight is None else _weights(edges, weight)
    return Numbered(list(numbers), ends, weights, isinstance(graph, Graph))


def weighted(matrix: Any, weight: str | None) -> Numbered:
    """A graph object, or the graph whose weights are above the diagonal of a symmetric matrix."""
    if _is_graph(matrix):
        return numbered(matrix, weight)
    rows = _numbers.square(matrix)
    pairs = [(i, j) for j in range(len(rows)) for i in range(j + 1)]
    for i, j in pairs:
        if rows[i][j] != rows[j][i]:
            raise ValueError(
                f"the matrix has {rows[i][j]} at ({i}, {j}), and {rows[j][i]} at ({j}, {i})"
            )
    # Keep the diagonal as loops. No matching uses them, but their type affects the result's.
    edges = [(i, j) for i, j in pairs if rows[i][j] != 0 or i == j]
    return Numbered(range(len(rows)), edges, [rows[i][j] for i, j in edges])
