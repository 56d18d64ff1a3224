"""Everything straight from its definition, to check the fast functions against on small inputs.

>>> convolve([1, 2, 3, 4], [5, 6, 7, 8])
array([ 5, 16, 22, 60])
>>> independent_sets_by_size([("a", "b"), ("b", "c")])
[1, 3, 1]

A convolution takes 3^n steps, and a count tries every subset.
"""

from __future__ import annotations

import builtins
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import Any

from . import _batches, _families, _graphs, _matrices, _native, _numbers, _operands
from ._families import FamilyLike, Kind
from ._graphs import GraphLike, Weight
from ._operands import SetFunction
from ._optima import Semiring, maximizes
from ._options import integer, modulus, natural
from ._running import run
from ._solutions import Solutions


def _run(function: Callable[..., Any], *arguments: Any) -> Any:
    return run(function, arguments)


def _evaluate(
    name: str, operands: Sequence[Any], axis: int | None, mod: int | None, parameter: int = 0
) -> Any:
    if axis is not None:
        batch = _batches.along(operands, axis, name, parameter)
        return batch.one_by_one(lambda *row: _evaluate(name, row, None, mod, parameter), {})
    arrays, form = _operands.values(name, operands)
    if arrays[0].dtype.kind not in "fc":
        arrays = [array.astype(object) for array in arrays]
    if (mod := modulus(mod)) is None:
        return form.given(_run(_native.naive_evaluate, (name, parameter), arrays))
    if arrays[0].dtype != object or _numbers.has_fractions(arrays[-1]):
        raise TypeError("mod takes integers, not floats or fractions")
    unit = 1
    if name in ("inverse", "divide") and len(arrays[-1]):
        # Over the integers the divisor must be 1 at the empty set, so scale it to that.
        unit = builtins.pow(arrays[-1][0], -1, mod)
        arrays[-1] = arrays[-1] * unit
    # Reduce into 1..mod rather than 0..mod - 1, so that 1 stays 1 even modulo 1.
    arrays = [array % mod if name == "exp" else (array - 1) % mod + 1 for array in arrays]
    residues = _run(_native.naive_evaluate, (name, parameter), arrays).astype(object) * unit % mod
    return form.given(residues.astype(_numbers.residue_type(mod)))


def convolve(
    f: SetFunction,
    g: SetFunction,
    *,
    axis: int | None = None,
    mod: int | None = None,
    semiring: Semiring | None = None,
) -> Any:
    """As `setconv.convolve`."""
    if semiring is None:
        return _evaluate("convolve", (f, g), axis, mod)
    _refuse_modulus(mod)
    return _batches.each(lambda f, g: tropical_convolve(f, g, semiring)[0], (f, g), axis)


def _refuse_modulus(mod: int | None) -> None:
    if mod is not None:
        raise TypeError("a semiring takes no mod")


def cover(
    f: SetFunction, g: SetFunction, *, axis: int | None = None, mod: int | None = None
) -> Any:
    """As `setconv.cover`."""
    return _evaluate("cover", (f, g), axis, mod)


def intersect(
    f: SetFunction, g: SetFunction, *, axis: int | None = None, mod: int | None = None
) -> Any:
    """As `setconv.intersect`."""
    return _evaluate("intersect", (f, g), axis, mod)


def xor(f: SetFunction, g: SetFunction, *, axis: int | None = None, mod: int | None = None) -> Any:
    """As `setconv.xor`."""
    return _evaluate("xor", (f, g), axis, mod)


def packing(
    f: SetFunction, g: SetFunction, *, axis: int | None = None, mod: int | None = None
) -> Any:
    """As `setconv.packing`."""
    return _evaluate("packing", (f, g), axis, mod)


def zeta(f: SetFunction, *, axis: int | None = None, mod: int | None = None) -> Any:
    """As `setconv.zeta`."""
    return _evaluate("zeta", (f,), axis, mod)


def mobius(f: SetFunction, *, axis: int | None = None, mod: int | None = None) -> Any:
    """As `setconv.mobius`."""
    return _evaluate("mobius", (f,), axis, mod)


def superset_zeta(f: SetFunction, *, axis: int | None = None, mod: int | None = None) -> Any:
    """As `setconv.superset_zeta`."""
    return _evaluate("superset_zeta", (f,), axis, mod)


def superset_mobius(f: SetFunction, *, axis: int | None = None, mod: int | None = None) -> Any:
    """As `setconv.superset_mobius`."""
    return _evaluate("superset_mobius", (f,), axis, mod)


def walsh(f: SetFunction, *, axis: int | None = None, mod: int | None = None) -> Any:
    """As `setconv.walsh`."""
    return _evaluate("walsh", (f,), axis, mod)


def exp(f: SetFunction, *, axis: int | None = None, mod: int | None = None) -> Any:
    """As `setconv.exp`."""
    return _evaluate("exp", (f,), axis, mod)


def log(f: SetFunction, *, axis: int | None = None, mod: int | None = None) -> Any:
    """As `setconv.log`."""
    return _evaluate("log", (f,), axis, mod)


def inverse(f: SetFunction, *, axis: int | None = None, mod: int | None = None) -> Any:
    """As `setconv.inverse`."""
    return _evaluate("inverse", (f,), axis, mod)


def divide(
    f: SetFunction, g: SetFunction, *, axis: int | None = None, mod: int | None = None
) -> Any:
    """As `setconv.divide`."""
    return _evaluate("divide", (f, g), axis, mod)


def pow(f: SetFunction, exponent: int, *, axis: int | None = None, mod: int | None = None) -> Any:
    """As `setconv.pow`."""
    return _evaluate("pow", (f,), axis, mod, natural("exponent", exponent))


def compose(
    polynomial: Iterable[Any], f: SetFunction, *, axis: int | None = None, mod: int | None = None
) -> Any:
    """As `setconv.compose`."""
    return _evaluate("compose", (polynomial, f), axis, mod)


def project(
    f: SetFunction,
    weights: SetFunction,
    terms: int,
    *,
    axis: int | None = None,
    mod: int | None = None,
) -> Any:
    """As `setconv.project`."""
    return _evaluate("project", (f, weights), axis, mod, natural("terms", terms))


def hierarchies(
    w: SetFunction,
    *,
    axis: int | None = None,
    mod: int | None = None,
    semiring: Semiring | None = None,
) -> Any:
    """As `setconv.hierarchies`."""
    if semiring is None:
        return _evaluate("hierarchies", (w,), axis, mod)
    _refuse_modulus(mod)

    def of_costs(w: SetFunction) -> Any:
        (costs,), form = _operands.costs((w,), maximizes(semiring))
        return form.given(_run(_native.naive_hierarchies, semiring, costs, False))

    return _batches.each(of_costs, (w,), axis)


def ordered_partitions(
    f: SetFunction, w: SetFunction, *, axis: int | None = None, mod: int | None = None
) -> Any:
    """As `setconv.ordered_partitions`."""
    return _evaluate("ordered_partitions", (f, w), axis, mod)


def best_hierarchy(w: SetFunction, semiring: Semiring = "min-plus") -> Any:
    """The value of `setconv.best_hierarchy`, or None."""
    (costs,), _ = _operands.costs((w,), maximizes(semiring))
    return _run(_native.naive_hierarchies, semiring, costs, True)


def tropical_convolve(
    f: SetFunction, g: SetFunction, semiring: Semiring = "min-plus"
) -> tuple[Any, Any]:
    """As `setconv.convolve_with_witnesses`."""
    arrays, form = _operands.costs((f, g), maximizes(semiring))
    return form.witnessed(*_run(_native.naive_optimum, semiring, arrays, None))


def best_partition(f: SetFunction, *, maximize: bool = False, parts: int | None = None) -> Any:
    """The total of `setconv.best_partition`, or None."""
    arrays, _ = _operands.costs((f,), maximize)
    parts = None if parts is None else natural("parts", parts)
    return _run(_native.naive_optimum, "max-plus" if maximize else "min-plus", arrays, parts)


def _count(
    name: str,
    graph: _graphs.Numbered,
    integers: Sequence[int] = (),
    lists: Sequence[Sequence[int]] = (),
) -> Any:
    _only_integers(graph.weights)
    return _run(_native.naive_count, name, (graph, integers, lists))


def _only_integers(weights: Sequence[Any] | None) -> None:
    if not _numbers.are_integers(weights):
        raise TypeError("the definitions of the counts take integers, not floats or fractions")


def steiner_weight(
    graph: GraphLike, terminals: Iterable[Hashable], weight: Weight = "weight"
) -> Any:
    """The weight of `setconv.steiner_tree`, or None."""
    numbered = _graphs.numbered(graph, weight, are_lengths=True)
    return _count("steiner_weight", numbered, lists=[numbered.terminals(terminals)])


def list_colorings(graph: GraphLike, lists: Mapping[Any, Iterable[Hashable]]) -> Any:
    """As `setconv.list_colorings`."""
    numbered = _graphs.numbered(graph)
    return _count("list_colorings", numbered, lists=numbered.colors(lists))


def tutte_at(graph: GraphLike, x: int, y: int) -> Any:
    """As `setconv.tutte_at`."""
    return _count(
        "tutte_at",
        _graphs.numbered(graph, counted="sets of edges"),
        (integer("x", x), integer("y", y)),
    )


def matchings_by_size(graph: GraphLike, weight: Weight = None) -> Any:
    """As `setconv.matchings_by_size`."""
    return _count("matchings_by_size", _graphs.numbered(graph, weight, counted="sets of edges"))


def independent_sets_by_size(graph: GraphLike) -> Any:
    """As `setconv.independent_sets_by_size`."""
    return _count("independent_sets_by_size", _graphs.numbered(graph))


def dominating_sets_by_size(graph: GraphLike) -> Any:
    """As `setconv.dominating_sets_by_size`."""
    return _count("dominating_sets_by_size", _graphs.numbered(graph))


def permanent(matrix: Any) -> Any:
    """As `setconv.permanent`."""
    rows = _matrices.rows_of(matrix)
    _only_integers(rows[0] if rows else None)
    return _run(_native.naive_count, "permanent", rows)


def hafnian(matrix: Any, weight: Weight = "weight", *, loop: bool = False) -> Any:
    """As `setconv.hafnian`."""
    graph = _graphs.weighted(matrix, weight)
    if not loop and graph.weights is not None:
        graph.weights = [x * (u != v) for (u, v), x in zip(graph.edges, graph.weights, strict=True)]
    elif not loop:
        graph.edges = [(u, v) for u, v in graph.edges if u != v]
    return _count("loop_hafnian", graph)


def covers_by_size(sets: FamilyLike, kind: Kind = "cover") -> Any:
    """As `setconv.covers_by_size`."""
    return _run(_native.naive_count, "covers_by_size", (_families.numbered(sets), kind))


def solutions(problem: Solutions) -> list[list[Any]]:
    """Every solution of a `setconv.Solutions` object, as a list of its items.

    >>> solutions(Solutions.independent_sets([("a", "b")]))
    [[], ['a'], ['b']]
    """
    found = _run(_native.naive_solutions, problem._problem, problem._subject)
    return [problem._named(solution) for solution in found]
