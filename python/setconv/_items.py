"""The items of a problem, and the accepted forms of their weights."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from . import _entries, _graphs, _numbers
from ._graphs import Graph, Numbered
from ._kinds import full_name, is_a
from ._numbers import Array

Weights = Array | Sequence[Any] | Mapping[Any, Any] | str | None
"""A number for each item in order, a dictionary with every item, or the name of an attribute."""


def _no_attributes(name: str) -> list[Any]:
    raise TypeError(f"these items have no attributes such as {name!r}; pass a list or a dictionary")


@dataclass
class Items:
    """The items of a problem, by the caller's names for them."""

    names: Sequence[Hashable]
    spellings: Callable[[Any], list[Hashable]] = lambda key: [key]
    """The items that a key of a dictionary may stand for."""
    attribute: Callable[[str], list[Any]] = _no_attributes

    def values(self, weights: Any) -> Array:
        """The weight of each item, in any type."""
        if isinstance(weights, str):
            return _numbers.objects(self.attribute(weights))
        if is_a(weights, "pandas", "Series"):
            if not weights.index.is_unique:
                raise ValueError("an item is listed twice in the index")
            weights = dict(zip(weights.index, weights.tolist(), strict=True))
        if isinstance(weights, Mapping):
            return _numbers.objects(self._looked_up(weights))
        values, shape = _entries.flatten(weights)
        if len(shape) != 1:
            raise ValueError(f"the weights have the shape {shape}, but must be flat")
        return values

    def _looked_up(self, weights: Mapping[Any, Any]) -> list[Any]:
        known = set(self.names)
        given: dict[Hashable, Any] = {}
        for key, weight in weights.items():
            item = key if key in known else next(iter(known & set(self.spellings(key))), key)
            if item not in known:
                raise ValueError(f"there is no item {key!r}")
            if item in given:
                raise ValueError(f"the item {item!r} has two weights")
            given[item] = weight
        for item in self.names:
            if item not in given:
                raise ValueError(f"the item {item!r} has no weight")
        return [given[item] for item in self.names]


def kept(graph: Any) -> Any:
    """A graph that can be read again for its attributes."""
    return list(graph) if isinstance(graph, Iterator) else graph


def _vertex_spellings(numbered: Numbered, name: Any) -> list[Hashable]:
    # Names from a file are strings, so the caller's 1 may be the file's "1".
    return [name, str(name)] if numbered.is_from_file else [name]


def _vertex_data(graph: Any, names: Sequence[Hashable]) -> list[Any]:
    if is_a(graph, "igraph", "Graph"):
        return [vertex.attributes() for vertex in graph.vs]
    if is_a(graph, "rustworkx", "PyGraph"):
        return [graph[name] for name in names]
    if hasattr(graph, "is_directed") and hasattr(graph, "nodes"):
        return [graph.nodes[name] for name in names]
    raise TypeError(f"the vertices of this {full_name(graph)} have no attributes")


def _attribute(item: Hashable, data: Any, name: str) -> Any:
    value = data.get(name) if isinstance(data, Mapping) else None
    if value is None:
        raise ValueError(f"the item {item!r} has no attribute {name!r}")
    return value


def vertices(graph: Any, numbered: Numbered) -> Items:
    def attribute(name: str) -> list[Any]:
        pairs = zip(numbered.names, _vertex_data(graph, numbered.names), strict=True)
        return [_attribute(vertex, data, name) for vertex, data in pairs]

    return Items(numbered.names, lambda name: _vertex_spellings(numbered, name), attribute)


def with_attribute(graph: Any, name: str) -> Numbered:
    """The graph with an attribute of its edges as their weights. Every edge must have it."""
    if isinstance(graph, Graph):
        return _graphs.numbered(graph, name, counted="sets of edges", kind="any number")
    return _graphs.numbered(
        graph, lambda u, v, data: _attribute((u, v), data, name), kind="any number"
    )


def edges(graph: Any, numbered: Numbered) -> Items:
    """The edges as (u, v). If some are parallel, all are (u, v, k), where k counts those from 0."""
    names: list[Any] = numbered.named(numbered.edges)
    pairs = [(u, v) if u < v else (v, u) for u, v in numbered.edges]
    if len(set(pairs)) < len(pairs):
        seen: Counter[tuple[int, int]] = Counter()
        for edge, pair in enumerate(pairs):
            names[edge] += (seen[pair],)
            seen[pair] += 1

    def spellings(key: Any) -> list[Hashable]:
        if not isinstance(key, tuple | frozenset) or len(key) < 2:
            return []
        first, second, *rest = key
        ends = [
            (u, v)
            for u in _vertex_spellings(numbered, first)
            for v in _vertex_spellings(numbered, second)
        ]
        # A multigraph without parallel edges still has the key 0 on each.
        return [(*pair, *k) for u, v in ends for pair in [(u, v), (v, u)] for k in _keys(rest)]

    def attribute(name: str) -> list[Any]:
        weighted = with_attribute(graph, name)
        if weighted.named(weighted.edges) != numbered.named(numbered.edges):
            raise ValueError("the graph no longer has the edges that it had, or has other weights")
        return weighted.weights or [1] * len(names)

    return Items(names, spellings, attribute)


def _keys(rest: list[Any]) -> list[list[Any]]:
    return [rest, []] if rest == [0] else [rest]


def colors(numbered: Numbered, lists: Sequence[Sequence[int]], names: Sequence[Hashable]) -> Items:
    """The pairs of a vertex and a color. `lists` has positions in the `names` of the colors."""

    def spellings(key: Any) -> list[Hashable]:
        if not isinstance(key, tuple) or len(key) != 2:
            return []
        return [(vertex, key[1]) for vertex in _vertex_spellings(numbered, key[0])]

    own = zip(numbered.names, lists, strict=True)
    return Items([(vertex, names[color]) for vertex, listed in own for color in listed], spellings)
