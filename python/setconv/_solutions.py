"""Weighted totals, marginals, samples and optima over the solutions of a problem."""

from __future__ import annotations

import math
import numbers
import secrets
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from . import _families, _graphs, _items, _native, _numbers
from ._families import FamilyLike, Kind
from ._graphs import Graph, GraphLike, Numbered
from ._items import Items, Weights
from ._numbers import Array
from ._options import (
    ReliabilityOptions,
    Resources,
    Route,
    Routing,
    WeightOptions,
    modulus,
    natural,
    notify,
    takes,
)
from ._running import run

if TYPE_CHECKING:
    from typing_extensions import Unpack

# A list of more items would take tens of gigabytes.
_MOST_COLORED = 2**27
# Probabilities of exact weights are always within this tolerance.
_DEFAULT_TOLERANCE = 1e-9


class Best(NamedTuple):
    """The result of `Solutions.best`."""

    value: Any
    """The least or the greatest sum of weights."""
    count: int  # type: ignore[assignment]
    """The number of solutions that have exactly that sum."""
    solution: list[Any]
    """The items of one of them."""


def _typed(values: Array, mod: int | None, as_floats: bool) -> Array:
    """The weights as floats, or as Python's integers or fractions."""
    values = _numbers.typed(values, takes_fractions=True)
    is_exact = values.dtype.kind not in "fc"
    if mod is not None and (as_floats or not is_exact or _numbers.has_fractions(values)):
        raise TypeError("mod takes integers, not fractions, floats or logarithms")
    if not is_exact:
        return values
    return _numbers.as_floats(values) if as_floats else values.astype(object)


def _terminals(graph: Any, numbered: Numbered, terminals: Iterable[Hashable] | None) -> Any:
    if terminals is None and isinstance(graph, Graph) and graph.terminals is not None:
        notify("all vertices must be connected; pass terminals=graph.terminals for the file's own")
    return None if terminals is None else numbered.terminals(terminals)


class Solutions:
    """All solutions of one problem, each of which is a set of `items`.

    The object keeps the work that does not depend on the weights, within the memory budget, so a
    second question is cheaper than the first.

    `weights` is a sequence in the order of the items, a dictionary with every item, or the name of
    an attribute of the vertices or edges. Without it, every weight is 1.

    >>> sets = Solutions.independent_sets([("a", "b"), ("b", "c")])
    >>> sets.total({"a": 2, "b": 3, "c": 5})
    21
    >>> sets.marginals()
    {'a': 0.4, 'b': 0.2, 'c': 0.4}
    >>> sets.best(maximize=True)
    Best(value=2, count=1, solution=['a', 'c'])
    """

    def __init__(self, problem: str, subject: object, members: Numbered, items: Items) -> None:
        """Use one of the class methods instead."""
        self._problem = problem
        self._subject = subject
        self._members = members
        self._items = items
        self._routing: tuple[Any, ...] = ("auto", None)
        self._kept = _native.Solutions(problem, subject, members.names, *self._routing)

    @classmethod
    def independent_sets(cls, graph: GraphLike) -> Solutions:
        """The sets of vertices that contain no edge. The items are the vertices."""
        numbered = _graphs.numbered(graph, counted="independent sets")
        return cls("independent_sets", (numbered, None), numbered, _items.vertices(graph, numbered))

    @classmethod
    def dominating_sets(cls, graph: GraphLike) -> Solutions:
        """The sets that contain each vertex or one of its neighbors. The items are the vertices."""
        numbered = _graphs.numbered(graph)
        return cls("dominating_sets", (numbered, None), numbered, _items.vertices(graph, numbered))

    @classmethod
    def matchings(cls, graph: GraphLike, perfect: bool = False) -> Solutions:
        """The sets of edges that share no vertex, and if `perfect`, cover all.

        The items are the edges as (u, v). If some are parallel, they are (u, v, k), with k from 0.
        """
        graph = _items.kept(graph)
        numbered = _graphs.numbered(graph, counted="sets of edges")
        problem = "perfect_matchings" if perfect else "matchings"
        return cls(problem, (numbered, None), numbered, _items.edges(graph, numbered))

    @classmethod
    def colorings(cls, graph: GraphLike, k: int | Mapping[Any, Iterable[Hashable]]) -> Solutions:
        """The proper colorings with the colors `range(k)`, or with a list for each vertex.

        The items are the pairs (vertex, color).
        """
        numbered = _graphs.numbered(graph, counted="colorings")
        colors: Sequence[Hashable]
        if isinstance(k, Mapping):
            lists, colors = numbered.named_colors(k)
        else:
            colors = range(natural("k", k, 0, _MOST_COLORED // max(len(numbered.names), 1)))
            lists = [list(range(len(colors)))] * len(numbered.names)
        return cls("colorings", (numbered, lists), numbered, _items.colors(numbered, lists, colors))

    @classmethod
    def covers(cls, family: FamilyLike, kind: Kind = "cover") -> Solutions:
        """The selections that `setconv.covers` counts. The items are positions or keys."""
        numbered = _families.numbered(family)
        return cls("covers", (numbered, kind), Numbered(numbered.names, []), Items(numbered.keys))

    @classmethod
    def connecting(cls, graph: GraphLike, terminals: Iterable[Hashable] | None = None) -> Solutions:
        """The sets of edges that connect the `terminals`, or all vertices, and may have any others.

        The items are the edges, as for `matchings`.
        """
        graph = _items.kept(graph)
        numbered = _graphs.numbered(graph, counted="sets of edges")
        positions = _terminals(graph, numbered, terminals)
        subject = (numbered, None if positions is None else [positions])
        return cls("connecting", subject, numbered, _items.edges(graph, numbered))

    @classmethod
    def partitions(cls, n: int) -> Solutions:
        """The partitions of n elements. The items are the blocks, as bit masks below 2**n."""
        n = natural("n", n, 0, 30)
        return cls("partitions", n, Numbered(range(n), []), Items(range(2**n)))

    @property
    def items(self) -> Sequence[Any]:
        """The items, in the order of a sequence of weights."""
        names = self._items.names
        return names if self._problem == "partitions" else list(names)

    def __repr__(self) -> str:
        return f"<setconv.Solutions: {self._problem}, {len(self._items.names)} items>"

    def __getstate__(self) -> object:
        raise TypeError("a Solutions object cannot be pickled; create it where it is used")

    def _ask(
        self,
        question: tuple[str, int, int],
        weights: Any,
        /,
        *,
        mod: int | None = None,
        tolerance: float | None = None,
        logarithms: bool = False,
        route: Route = "auto",
        decomposition: Any = None,
        **resources: Unpack[Resources],
    ) -> Any:
        if weights is None:
            values = np.full(len(self._items.names), 0 if logarithms else 1)
        else:
            values = self._items.values(weights)
        is_strict = tolerance is not None and not tolerance >= _DEFAULT_TOLERANCE
        as_floats = logarithms or (is_strict and question[0] in ("marginals", "sample"))
        values = _typed(values, mod, as_floats)

        native = self._kept
        routing = (route, self._members.bags(decomposition))
        if routing != self._routing:
            native = _native.Solutions(self._problem, self._subject, self._members.names, *routing)
            self._kept, self._routing = native, routing
        arithmetic = (modulus(mod), tolerance, bool(logarithms))
        return run(native.ask, (question, values, self._items.names, arithmetic), **resources)

    def _named(self, solution: list[int]) -> list[Any]:
        names = self._items.names
        return [names[item] for item in solution]

    @takes(WeightOptions)
    def total(self, weights: Weights = None, **options: Unpack[WeightOptions]) -> Any:
        """The sum over the solutions of the product of their items' weights.

        It is exact for integers and fractions, and within the tolerance for real or complex floats.
        A weight of 0 rules its item out.

        >>> Solutions.matchings([("a", "b"), ("b", "c")]).total([0.5, 2.0])
        3.5
        """
        return self._ask(("total", 0, 0), weights, **options).tolist()[0]

    @takes(WeightOptions)
    def marginals(
        self, weights: Weights = None, *, normalize: bool = True, **options: Unpack[WeightOptions]
    ) -> Any:
        """For each item, the probability that a solution has it, in proportion to their weights.

        The result is a dictionary in the order of the items, or for partitions an array. With
        `normalize=False` it has the total of the solutions that have each item, in the type of
        `total`. With `logarithms=True` it has their logarithms.

        >>> Solutions.partitions(2).marginals([0, 1, 1, 3])
        array([0.  , 0.25, 0.25, 0.75])
        """
        name = "marginals" if normalize else "unnormalized_marginals"
        values = self._ask((name, 0, 0), weights, **options)
        if self._problem == "partitions":
            return values
        return dict(zip(self._items.names, values.tolist(), strict=True))

    @takes(WeightOptions)
    def sample(
        self,
        k: int,
        weights: Weights = None,
        seed: int | None = None,
        **options: Unpack[WeightOptions],
    ) -> list[list[Any]]:
        """k independent solutions, each drawn in proportion to its weight, as lists of items.

        A `seed` from 0 to 2**64 - 1 gives the same samples on every run and any number of threads.

        >>> Solutions.matchings([("a", "b"), ("b", "c"), ("c", "d")], perfect=True).sample(1)
        [[('a', 'b'), ('c', 'd')]]
        """
        seed = secrets.randbits(64) if seed is None else natural("seed", seed)
        samples = self._ask(("sample", natural("k", k), seed), weights, **options)
        for position, solution in enumerate(samples):
            samples[position] = self._named(solution)
        return list(samples)

    @takes(Routing)
    def best(
        self, weights: Weights = None, maximize: bool = False, **options: Unpack[Routing]
    ) -> Best | None:
        """The least or greatest sum of weights, the number of solutions that have it, and one.

        It is None if there is no solution. Floats are added exactly. The weight inf rules an item
        out, or -inf with `maximize`.

        >>> Solutions.covers({"A": {1, 2}, "B": {1}, "C": {2}}).best({"A": 3, "B": 1, "C": 1})
        Best(value=2, count=1, solution=['B', 'C'])
        """
        found = self._ask(("greatest" if maximize else "least", 0, 0), weights, **options)
        if found is None:
            return None
        value, count, solution = found
        return Best(value.tolist()[0], count, self._named(solution))


@takes(ReliabilityOptions)
def reliability(
    graph: GraphLike,
    p: Any,
    terminals: Iterable[Hashable] | None = None,
    **options: Unpack[ReliabilityOptions],
) -> Any:
    """The probability that the `terminals`, or all vertices, stay connected.

    Each edge works independently with its probability. `p` is one number for all, or is given as
    the weights of `Solutions.connecting` are. Fractions give the exact result.

    >>> from fractions import Fraction
    >>> reliability([("a", "b"), ("b", "c"), ("c", "a")], Fraction(1, 2), ["a", "b"])
    Fraction(5, 8)
    """
    if isinstance(p, str):
        numbered = _items.with_attribute(graph, p)
        p = numbered.weights or [1] * len(numbered.edges)
    else:
        numbered = _graphs.numbered(graph, counted="sets of edges")
    items = _items.edges(graph, numbered)
    is_single = isinstance(p, numbers.Number | np.bool_)
    values = _numbers.objects([p] * len(items.names)) if is_single else items.values(p)
    if is_single and not items.names and not (math.isfinite(p) and 0 <= p <= 1):
        raise ValueError(f"p is {p}, but must be from 0 to 1")
    resources: dict[str, Any] = dict(options)
    arithmetic = (None, resources.pop("tolerance", None), False)
    network = (replace(numbered, weights=None), _terminals(graph, numbered, terminals))
    arguments = (*network, _typed(values, None, False), items.names, arithmetic)
    return run(_native.reliability, arguments, **resources).tolist()[0]
