"""Exact optimization: tropical convolutions, best partitions and Steiner trees."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import TYPE_CHECKING, Any, Literal

from . import _graphs, _native, _numbers, _operands
from ._graphs import Graph, GraphLike
from ._operands import SetFunction
from ._options import Resources, natural, takes
from ._running import run

if TYPE_CHECKING:
    from typing_extensions import Unpack

Semiring = Literal["min-plus", "max-plus", "min-max", "max-min"]


def tropical(
    f: SetFunction,
    g: SetFunction,
    semiring: Semiring,
    with_witnesses: bool = False,
    /,
    **options: Any,
) -> tuple[Any, Any]:
    dtype = options.pop("dtype", None)
    verify = bool(options.pop("verify", False))
    for keyword in ("mod", "method", "tolerance", "logarithms"):
        if (value := options.pop(keyword, None)) is not None and value not in (False, "auto"):
            raise TypeError(f"a semiring takes no {keyword}")
    arrays, form = _operands.costs((f, g), semiring in ("max-plus", "max-min"))
    h, masks = run(_native.tropical_convolve, (semiring, arrays, with_witnesses, verify), **options)
    h = h if dtype is None else _numbers.cast(h, dtype)
    return form.witnessed(h, masks) if with_witnesses else (form.given(h), None)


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
def steiner_tree(
    graph: GraphLike,
    terminals: Iterable[Hashable] | None = None,
    weight: str | None = "weight",
    **options: Unpack[Resources],
) -> tuple[Any, list[tuple[Any, Any]]]:
    """The least Σ weight(e) over the trees that contain all `terminals`, and that tree's edges.

    It is exact, and exponential in the number of terminals. An STP file's are the default.
    With `weight=None` every edge counts as 1.

    >>> steiner_tree([("a", "b", 5), ("a", "x", 2), ("x", "b", 2)], ["a", "b"])
    (4, [('a', 'x'), ('x', 'b')])
    """
    if terminals is None and isinstance(graph, Graph):
        terminals = graph.terminals
    if terminals is None:
        raise TypeError("the graph has no terminals of its own; pass them")
    numbered = _graphs.numbered(graph, weight, are_lengths=True)
    total, edges = run(_native.steiner_tree, (numbered, numbered.positions(terminals)), **options)
    return total, numbered.named(numbered.edges[edge] for edge in edges)
