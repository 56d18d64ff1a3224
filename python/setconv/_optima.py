"""Exact optimization: tropical convolutions, best partitions and hierarchies, and Steiner trees."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from typing import TYPE_CHECKING, Any, Literal

from . import _graphs, _native, _numbers, _operands
from ._graphs import Graph, GraphLike, Weight
from ._numbers import Array
from ._operands import SetFunction
from ._options import Resources, Routing, natural, takes
from ._running import run

if TYPE_CHECKING:
    from typing_extensions import Unpack

Semiring = Literal["min-plus", "max-plus", "min-max", "max-min"]


def maximizes(semiring: Semiring) -> bool:
    return semiring in ("max-plus", "max-min")


def _split_options(options: dict[str, Any]) -> tuple[Callable[[Array], Array], bool]:
    """Leaves only the resources in `options`. Returns the cast to `dtype`, and `verify`."""
    dtype = options.pop("dtype", None)
    verify = bool(options.pop("verify", False))
    defaults = {"mod": None, "method": "auto", "tolerance": None, "atol": 0, "logarithms": False}
    for keyword, default in defaults.items():
        if options.pop(keyword, None) not in (None, default):
            raise TypeError(f"a semiring takes no {keyword}")
    return lambda h: h if dtype is None else _numbers.cast(h, dtype), verify


def tropical(
    f: SetFunction,
    g: SetFunction,
    semiring: Semiring,
    with_witnesses: bool = False,
    /,
    **options: Any,
) -> tuple[Any, Any]:
    cast, verify = _split_options(options)
    arrays, form = _operands.costs((f, g), maximizes(semiring))
    h, masks = run(_native.tropical_convolve, (semiring, arrays, with_witnesses, verify), **options)
    return form.witnessed(cast(h), masks) if with_witnesses else (form.given(cast(h)), None)


def tropical_hierarchies(weights: SetFunction, semiring: Semiring, /, **options: Any) -> Any:
    cast, verify = _split_options(options)
    (costs,), form = _operands.costs((weights,), maximizes(semiring))
    h = run(_native.tropical_hierarchies, (semiring, costs, verify), len(costs), **options)
    return form.given(cast(h))


@takes(Resources)
def convolve_with_witnesses(
    f: SetFunction,
    g: SetFunction,
    semiring: Semiring = "min-plus",
    *,
    verify: bool = False,
    **options: Unpack[Resources],
) -> tuple[Any, Any]:
    r"""h(S) = min f(T) + g(S \ T) over T ⊆ S, and for each S the least mask of such a T, or -1.

    The other semirings are "max-plus", "min-max" and "max-min". Values are 64-bit integers, which
    are exact, or floats. inf forbids a set, or -inf when maximizing. It takes 3^n steps.

    >>> from math import inf
    >>> convolve_with_witnesses([0, 5, inf, 12], [0, 1, inf, 12])
    (array([0, 1, inf, 12], dtype=object), array([ 0,  0, -1,  0]))
    """
    return tropical(f, g, semiring, True, verify=verify, **options)


@takes(Resources)
def best_partition(
    f: SetFunction,
    *,
    maximize: bool = False,
    parts: int | None = None,
    **options: Unpack[Resources],
) -> tuple[Any, list[frozenset[Any]]] | None:
    """The least Σ f(B) over the partitions of all elements into blocks B, and those blocks.

    With `parts` there are exactly that many blocks. inf forbids a block, or -inf with `maximize`,
    and the answer is None if that leaves no partition. It takes 3^n / 6 steps.

    >>> best_partition([0, 1, 1, 5, 2, 2, 2, 6], maximize=True)
    (7, [frozenset({0, 1}), frozenset({2})])
    """
    (costs,), form = _operands.costs((f,), maximize)
    parts = None if parts is None else natural("parts", parts)
    best = run(_native.best_partition, (costs, bool(maximize), parts), **options)
    return None if best is None else (best[0], [form.members(block) for block in best[1]])


@takes(Resources)
def best_hierarchy(
    w: SetFunction, semiring: Semiring = "min-plus", **options: Unpack[Resources]
) -> tuple[Any, Any] | None:
    """The least Σ w(node) over the binary hierarchies on all elements, and a tree that has it.

    The leaves count as nodes. The tree is nested pairs of elements, and in each pair the part with
    the least element comes first. inf forbids a node, or -inf when maximizing, and the answer is
    None if that leaves no hierarchy. `hierarchies` has the other semirings, and the cost.

    >>> best_hierarchy([0, 0, 0, 5, 0, 1, 9, 2])
    (3, ((0, 2), 1))
    """
    (costs,), form = _operands.costs((w,), maximizes(semiring))
    elements = range(len(costs).bit_length()) if form.names is None else form.names
    return run(_native.best_hierarchy, (semiring, costs, elements), len(costs), **options)


@takes(Routing)
def steiner_tree(
    graph: GraphLike,
    terminals: Iterable[Hashable] | None = None,
    weight: Weight = "weight",
    **options: Unpack[Routing],
) -> tuple[Any, list[tuple[Any, Any]]]:
    """The least Σ weight(e) over the trees that contain all `terminals`, and that tree's edges.

    It is exact, and exponential in either the number of terminals or the width of the graph.
    An STP file's terminals and decomposition are the defaults.
    With `weight=None` every edge counts as 1.

    >>> steiner_tree([("a", "b", 5), ("a", "x", 2), ("x", "b", 2)], ["a", "b"])
    (4, [('a', 'x'), ('x', 'b')])
    """
    if terminals is None and isinstance(graph, Graph):
        terminals = graph.terminals
    if terminals is None:
        raise TypeError("the graph has no terminals of its own; pass them")
    numbered = _graphs.numbered(graph, weight, are_lengths=True)
    resources: dict[str, Any] = dict(options)
    route = resources.pop("route", "auto")
    bags = numbered.bags(resources.pop("decomposition", None))
    if bags is None and isinstance(graph, Graph):
        bags = graph._bags
    job = (numbered, numbered.terminals(terminals), route, bags)
    total, edges = run(_native.steiner_tree, job, **resources)
    return total, numbered.named(numbered.edges[edge] for edge in edges)
