"""One converter for each type of graph. Each gives the vertices, and the edges with their data."""

from __future__ import annotations

import numbers
from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence, Set, ValuesView
from dataclasses import dataclass
from typing import Any

import numpy as np

from . import _doubts
from ._kinds import full_name, is_a, is_networkx_edges, is_sparse
from ._options import notify

_DIRECTED = "the graph is directed; pass an undirected copy if you mean that"
_ADVICE = (
    "pass a graph of networkx, igraph, rustworkx or SageMath, a sparse adjacency matrix, "
    "or a list of (u, v) tuples"
)


@dataclass
class Edges:
    vertices: Iterable[Hashable]
    triples: list[tuple[Hashable, Hashable, Any]]
    """The ends of each edge, and its weight, its dictionary or None."""
    is_multigraph: bool = False
    """Whether the type says that parallel edges are meant."""
    is_matrix: bool = False
    """Whether the data are a matrix's entries, which count edges unless they are weights."""
    may_be_keys: bool = False
    """Whether the data could be the keys that a networkx MultiGraph gives its edges."""
    is_plain_list: bool = False
    """Whether nothing but the edges says what the vertices are."""
    stored_zero: tuple[int, int] | None = None
    """A place off the diagonal at which a sparse matrix holds a 0."""


def of_object(graph: Any) -> Edges | None:
    """Converts anything but a plain collection of edges, for which it returns None."""
    if is_a(graph, "rustworkx", "PyGraph"):
        return Edges(graph.node_indices(), list(graph.weighted_edge_list()))
    if is_sparse(graph):
        return _of_sparse(graph)
    if is_networkx_edges(graph):
        return _of_view(graph)
    # SageMath's view of the edges tells their direction only through its graph.
    owner = graph._graph if is_a(graph, "sage", "EdgesView") else graph
    if is_a(graph, "rustworkx", "PyDiGraph") or _is_directed(owner):
        raise ValueError(_DIRECTED)
    if is_a(graph, "igraph", "Graph"):
        return _of_igraph(graph)
    if is_a(graph, "sage", "Graph"):
        triples = list(graph.edges(sort=False))
        return Edges(graph.vertices(sort=False), triples, graph.allows_multiple_edges())
    if hasattr(graph, "is_directed") and hasattr(graph, "nodes"):
        is_multigraph = is_a(graph, "networkx", "MultiGraph")
        return Edges(graph.nodes, list(graph.edges(data=True)), is_multigraph)
    return None


def _is_directed(graph: Any) -> bool:
    return hasattr(graph, "is_directed") and bool(graph.is_directed())


def _of_igraph(graph: Any) -> Edges:
    names = graph.vs["name"] if "name" in graph.vs.attributes() else range(graph.vcount())
    if len(set(names)) < len(names):
        notify("the names of the vertices are not distinct, so they go by their numbers")
        names = range(graph.vcount())
    return Edges(names, [(names[e.source], names[e.target], e.attributes()) for e in graph.es])


def _of_view(view: Any) -> Edges:
    # Only the class name of networkx's edge views reveals a direction.
    kind = type(view).__name__
    if kind.startswith(("In", "Out")):
        raise ValueError(_DIRECTED)
    edges = list(view(data=True) if callable(view) else view)
    triples = [(edge[0], edge[1], edge[-1] if len(edge) > 2 else None) for edge in edges]
    may_be_keys = "Multi" in kind and all(len(edge) == 3 for edge in edges) and _are_keys(triples)
    return Edges((), triples, "Multi" in kind, may_be_keys=may_be_keys)


def _of_sparse(matrix: Any) -> Edges:
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ValueError(f"the matrix has the shape {matrix.shape}, but must be square")
    cells = matrix.tocsr().tocoo(copy=True)
    cells.sum_duplicates()
    listed = list(zip(cells.row.tolist(), cells.col.tolist(), cells.data.tolist(), strict=True))
    stored_zero = next(((i, j) for i, j, x in listed if x == 0 and i != j), None)
    entries = {(i, j): x for i, j, x in listed if x != 0}
    for (i, j), x in entries.items():
        if entries.get((j, i)) != x:
            raise ValueError(f"the matrix is not symmetric at ({i}, {j}), as in a directed graph")
    triples: list[Any] = [(i, j, x) for (i, j), x in entries.items() if i <= j]
    return Edges(range(matrix.shape[0]), triples, is_matrix=True, stored_zero=stored_zero)


def of_list(graph: Any) -> Edges:
    """Converts a collection of edges. Raises an error or warns if it could be something else."""
    if type(graph) is np.ndarray and graph.ndim > 0:
        edges = graph.tolist()
    elif _is_collection(graph):
        edges = list(graph)
    elif is_a(graph, "pandas", "DataFrame"):
        advice = "pass its itertuples(index=False), with the ends first"
        raise TypeError(f"{full_name(graph)} is not supported as a graph; {advice}")
    else:
        raise TypeError(f"{full_name(graph)} is not supported as a graph; {_ADVICE}")
    for edge in edges:
        if not isinstance(edge, tuple | list | set | frozenset):
            raise TypeError(f"expected an edge (u, v), got {edge!r}; {_ADVICE}")
    triples = [_triple(edge) for edge in edges]
    rows = [list(edge) for edge in edges]
    if _is_symmetric(rows) and all(isinstance(edge, list) for edge in edges):
        raise ValueError(f"these could be edges or an adjacency matrix; {_ADVICE}")
    _doubts.about_edge_rows(rows)
    return Edges((), triples, may_be_keys=_are_keys(triples), is_plain_list=True)


def _is_collection(edges: object) -> bool:
    if isinstance(edges, str | bytes | Mapping):
        return False
    return (
        isinstance(edges, Sequence | Set | Iterator | ValuesView)
        or is_a(edges, "rustworkx", "EdgeList", "WeightedEdgeList")
        or is_a(edges, "sage", "EdgesView")
    )


def _triple(edge: Any) -> tuple[Hashable, Hashable, Any]:
    has_key = len(edge) == 4 and isinstance(edge, tuple) and isinstance(edge[3], Mapping)
    if len(edge) not in ((2, 3) if isinstance(edge, tuple | list) else (2,)) and not has_key:
        raise ValueError(
            f"expected an edge (u, v) or (u, v, weight), got {edge!r}; "
            "an adjacency list or matrix must be a graph object or a sparse matrix"
        )
    if getattr(edge, "_fields", ())[:1] == ("Index",):
        raise ValueError(
            f"{edge!r} starts with its index, so its third item is an end; "
            "pass itertuples(index=False)"
        )
    u, v, *rest = edge
    data = rest[-1] if rest else None
    if not (data is None or isinstance(data, numbers.Number | np.bool_ | Mapping)):
        raise TypeError(
            f"the third item of {edge!r} must be a weight or a dictionary, not {full_name(data)}"
        )
    return u, v, data


def _is_symmetric(rows: list[list[Any]]) -> bool:
    is_square = bool(rows) and all(len(row) == len(rows) for row in rows)
    return is_square and rows == [list(column) for column in zip(*rows, strict=True)]


def _are_keys(triples: list[tuple[Hashable, Hashable, Any]]) -> bool:
    """Whether the data count the parallel edges of each pair from 0."""
    seen: Counter[frozenset[Hashable]] = Counter()
    for u, v, data in triples:
        if type(data) is not int or data != seen[ends := frozenset((u, v))]:
            return False
        seen[ends] += 1
    return bool(triples)
