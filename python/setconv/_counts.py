"""Counts on graphs, matrices and families. Each returns a Python integer, or a list of them."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from . import _families, _graphs, _matrices, _native, _numbers
from ._families import FamilyLike, Kind
from ._graphs import Graph, GraphLike, Numbered, Weight
from ._numbers import WeightKind
from ._options import (
    CountOptions,
    MatrixOptions,
    Method,
    Resources,
    Route,
    integer,
    modulus,
    natural,
    notify,
    takes,
)
from ._running import TINY, run

if TYPE_CHECKING:
    from typing_extensions import Unpack


def _count(
    function: Callable[..., Any],
    arguments: tuple[Any, ...],
    members: Numbered,
    size: int | None = None,
    /,
    *,
    mod: int | None = None,
    method: Method = "auto",
    route: Route = "auto",
    decomposition: Any = None,
    tolerance: float | None = None,
    atol: float = 0.0,
    **options: Unpack[Resources],
) -> Any:
    if mod is not None and not _numbers.are_integers(members.weights):
        raise TypeError("mod takes integers, not floats or fractions")
    bags = members.bags(decomposition)
    counting = (modulus(mod), method, route, bags, tolerance or 0.0, atol)
    return run(function, (*arguments, counting), size, **options)


def _check_modulus(name: str, options: CountOptions) -> None:
    is_count = not name.startswith("find_") and name not in ("chromatic_number", "disjoint_unions")
    if not is_count and options.get("mod") is not None:
        notify(f"{name} gives no count, so mod= is not used")


def _of_graph(
    name: str,
    graph: Numbered,
    options: CountOptions,
    integers: Sequence[int] = (),
    lists: Sequence[Sequence[int]] = (),
) -> Any:
    _check_modulus(name, options)
    return _count(_native.count_graph, (name, graph, integers, lists), graph, **options)


def _of_family(name: str, family: _families.Numbered, kind: Kind, options: CountOptions) -> Any:
    _check_modulus(name, options)
    return _count(_native.count_family, (name, family, kind), Numbered(family.names, []), **options)


@takes(CountOptions)
def chromatic_polynomial(graph: GraphLike, **options: Unpack[CountOptions]) -> list[int]:
    """The coefficients of P(x), the number of proper colorings with x colors, lowest degree first.

    A loop makes it 0, which is the empty list.

    >>> chromatic_polynomial([(0, 1), (1, 2), (2, 0)])
    [0, 2, -3, 1]
    """
    return _of_graph("chromatic_polynomial", _graphs.numbered(graph, counted="colorings"), options)


@takes(CountOptions)
def colorings(graph: GraphLike, colors: int, **options: Unpack[CountOptions]) -> int:
    """P(colors): the number of ways to color the vertices so that the ends of each edge differ.

    >>> colorings([(0, 1), (1, 2), (2, 0)], 4)
    24
    """
    return _of_graph(
        "colorings",
        _graphs.numbered(graph, counted="colorings"),
        options,
        [integer("colors", colors)],
    )


@takes(CountOptions)
def chromatic_number(graph: GraphLike, **options: Unpack[CountOptions]) -> int | None:
    """The least k with P(k) > 0, or None if there is a loop.

    >>> chromatic_number([(0, 1), (1, 2), (2, 0)])
    3
    """
    return _of_graph("chromatic_number", _graphs.numbered(graph, counted="colorings"), options)


@takes(CountOptions)
def find_coloring(
    graph: GraphLike, colors: int | None = None, **options: Unpack[CountOptions]
) -> dict[Any, int] | None:
    """An optimal coloring, as a color from 0 for each vertex, or None if there is a loop.

    With `colors`, it is any coloring with at most that many, or None. That can be far quicker.

    >>> len(set(find_coloring([(0, 1), (1, 2), (2, 3), (3, 0)]).values()))
    2
    """
    numbered = _graphs.numbered(graph, counted="colorings")
    most = [] if colors is None else [natural("colors", colors)]
    coloring = _of_graph("find_coloring", numbered, options, most)
    return None if coloring is None else dict(zip(numbered.names, coloring, strict=True))


@takes(CountOptions)
def list_colorings(
    graph: GraphLike,
    lists: Mapping[Any, Iterable[Hashable]] | None = None,
    **options: Unpack[CountOptions],
) -> int:
    """The number of proper colorings c with c(v) in lists[v].

    The default is the lists of a DIMACS file.

    >>> list_colorings([("a", "b"), ("b", "c")], {"a": [1, 2], "b": [1, 2], "c": [2, 3]})
    3
    """
    numbered = _graphs.numbered(graph, counted="colorings")
    if lists is None:
        lists = graph.lists if isinstance(graph, Graph) else {}
    return _of_graph("list_colorings", numbered, options, lists=numbered.colors(lists))


@takes(CountOptions)
def tutte_polynomial(graph: GraphLike, **options: Unpack[CountOptions]) -> list[list[int]]:
    """T(x, y) = Σ (x − 1)^(r(E) − r(A)) (y − 1)^(|A| − r(A)) over the sets A of edges.

    Row i and column j hold the coefficient of x^i y^j.

    >>> tutte_polynomial([(0, 1), (1, 2), (2, 0)])
    [[0, 1], [1, 0], [1, 0]]
    """
    return _of_graph("tutte_polynomial", _graphs.numbered(graph, counted="sets of edges"), options)


@takes(CountOptions)
def tutte_at(graph: GraphLike, x: Any, y: Any, **options: Unpack[CountOptions]) -> Any:
    """T(x, y), exact at integers and fractions, and correctly rounded at floats.

    T(1, 1) is the number of spanning trees of a connected graph.

    >>> tutte_at([(0, 1), (1, 2), (2, 3), (3, 0)], 1, 1)
    4
    """
    numbered = _graphs.numbered(graph, counted="sets of edges")
    point = _numbers.weights([x, y])
    if _numbers.are_integers(point):
        return _of_graph("tutte_at", numbered, options, point)
    # Any other point travels in the place of the weights.
    return _of_graph("tutte_at", replace(numbered, weights=point), options)


@takes(CountOptions)
def perfect_matchings(graph: GraphLike, **options: Unpack[CountOptions]) -> int:
    """The number of sets of edges that cover each vertex exactly once.

    >>> perfect_matchings([(0, 1), (1, 2), (2, 3), (3, 0)])
    2
    """
    return _of_graph("hafnian", _graphs.numbered(graph, counted="sets of edges"), options)


@takes(CountOptions)
def find_perfect_matching(
    graph: GraphLike, **options: Unpack[CountOptions]
) -> list[tuple[Any, Any]] | None:
    """The edges of one perfect matching, or None.

    >>> find_perfect_matching([("a", "b"), ("b", "c"), ("c", "d")])
    [('a', 'b'), ('c', 'd')]
    """
    numbered = _graphs.numbered(graph, counted="sets of edges")
    edges = _of_graph("find_perfect_matching", numbered, options)
    return None if edges is None else numbered.named(edges)


@takes(MatrixOptions)
def hafnian(
    matrix: Any, weight: Weight = "weight", *, loop: bool = False, **options: Unpack[MatrixOptions]
) -> Any:
    """Σ Π A[i, j] over the perfect matchings, for a symmetric matrix A or a graph object's weights.

    Integers and fractions are exact. For floats, each part of the result is correctly rounded.
    With `loop` it is the loop hafnian, in which a vertex i may stay unmatched with weight A[i, i].

    >>> hafnian([[1, 1j], [1j, 3]], loop=True)
    (3+1j)
    >>> hafnian([[0, 1, 2, 3], [1, 0, 4, 5], [2, 4, 0, 6], [3, 5, 6, 0]])
    28
    """
    name = "loop_hafnian" if loop else "hafnian"
    return _of_graph(name, _graphs.weighted(matrix, weight), options)


@takes(MatrixOptions)
def real_hafnian(matrix: Any, weight: Weight = "weight", **options: Unpack[MatrixOptions]) -> float:
    """The `hafnian` as a float.

    >>> real_hafnian([[0, 3], [3, 0]])
    3.0
    """
    return float(_of_graph("hafnian", _graphs.weighted(matrix, weight, "float"), options))


@takes(MatrixOptions)
def permanent(matrix: Any, **options: Unpack[MatrixOptions]) -> Any:
    """Σ Π A[i, σ(i)] over the permutations σ.

    For a matrix that is not square, σ is any one-to-one map from the shorter side to the longer.
    Integers and fractions are exact. For floats, each part of the result is correctly rounded.
    In a `decomposition` the shorter side, or else the rows, count from 0, and the others follow.

    >>> permanent([[1, 2, 3], [4, 5, 6], [7, 8, 9]])
    450
    """
    return _permanent(matrix, "any number", options)


def _permanent(matrix: Any, kind: WeightKind, options: CountOptions) -> Any:
    if graph := _graphs.of_sparse_square(matrix, kind):
        return _of_graph("hafnian", graph, options)
    rows = _matrices.rows_of(matrix, kind)
    first = rows[0] if rows else []
    lines = Numbered(range(len(rows) + len(first)), [], first)
    # `run` judges a job by the length of a set function that would take as long. A permanent never
    # counts as tiny, because huge entries can make even a small one slow.
    size = max(2 ** min(len(rows), len(first)) // 32, TINY + 1)
    return _count(_native.permanent, (rows, len(lines.names)), lines, size, **options)


@takes(MatrixOptions)
def real_permanent(matrix: Any, **options: Unpack[MatrixOptions]) -> float:
    """The `permanent` as a float.

    >>> real_permanent([[1, 2], [3, 4]])
    10.0
    """
    return float(_permanent(matrix, "float", options))


@takes(CountOptions)
def matchings(graph: GraphLike, weight: Weight = None, **options: Unpack[CountOptions]) -> Any:
    """Σ Π weight(e) over all matchings, including the empty one. Without `weight`, their number.

    >>> matchings([(0, 1), (1, 2), (2, 3), (3, 0)])
    7
    """
    return _of_graph("matchings", _graphs.numbered(graph, weight, counted="sets of edges"), options)


@takes(CountOptions)
def matchings_by_size(
    graph: GraphLike, weight: Weight = None, **options: Unpack[CountOptions]
) -> list[Any]:
    """The `matchings` of 0, 1, 2, … edges.

    >>> matchings_by_size([(0, 1), (1, 2), (2, 3), (3, 0)])
    [1, 4, 2]
    """
    return _of_graph(
        "matchings_by_size", _graphs.numbered(graph, weight, counted="sets of edges"), options
    )


@takes(CountOptions)
def real_matchings(
    graph: GraphLike, weight: Weight = "weight", **options: Unpack[CountOptions]
) -> float:
    """The weighted `matchings` as a float.

    >>> real_matchings([("a", "b", 0.5), ("b", "c", 2)], "weight")
    3.5
    """
    numbered = _graphs.numbered(graph, weight, counted="sets of edges", kind="float")
    return float(_of_graph("matchings", numbered, options))


@takes(CountOptions)
def real_matchings_by_size(
    graph: GraphLike, weight: Weight = "weight", **options: Unpack[CountOptions]
) -> list[float]:
    """The weighted `matchings_by_size` as floats.

    >>> real_matchings_by_size([("a", "b", 0.5), ("b", "c", 2)], "weight")
    [1.0, 2.5]
    """
    numbered = _graphs.numbered(graph, weight, counted="sets of edges", kind="float")
    return [float(total) for total in _of_graph("matchings_by_size", numbered, options)]


@takes(CountOptions)
def find_matching(graph: GraphLike, **options: Unpack[CountOptions]) -> list[tuple[Any, Any]]:
    """The edges of one maximal matching.

    >>> find_matching([("a", "b")])
    [('a', 'b')]
    """
    numbered = _graphs.numbered(graph, counted="sets of edges")
    return numbered.named(_of_graph("find_matching", numbered, options))


@takes(CountOptions)
def independent_sets(graph: GraphLike, **options: Unpack[CountOptions]) -> int:
    """The number of sets of vertices that contain no edge.

    >>> independent_sets([("a", "b"), ("b", "c")])
    5
    """
    return _of_graph(
        "independent_sets", _graphs.numbered(graph, counted="independent sets"), options
    )


@takes(CountOptions)
def independent_sets_by_size(graph: GraphLike, **options: Unpack[CountOptions]) -> list[int]:
    """The `independent_sets` of 0, 1, 2, … vertices.

    >>> independent_sets_by_size([("a", "b"), ("b", "c")])
    [1, 3, 1]
    """
    return _of_graph(
        "independent_sets_by_size", _graphs.numbered(graph, counted="independent sets"), options
    )


@takes(CountOptions)
def dominating_sets(graph: GraphLike, **options: Unpack[CountOptions]) -> int:
    """The number of sets of vertices that contain each vertex or one of its neighbors.

    >>> dominating_sets([("a", "b"), ("b", "c")])
    5
    """
    return _of_graph("dominating_sets", _graphs.numbered(graph), options)


@takes(CountOptions)
def dominating_sets_by_size(graph: GraphLike, **options: Unpack[CountOptions]) -> list[int]:
    """The `dominating_sets` of 0, 1, 2, … vertices.

    >>> dominating_sets_by_size([("a", "b"), ("b", "c")])
    [0, 1, 3, 1]
    """
    return _of_graph("dominating_sets_by_size", _graphs.numbered(graph), options)


@takes(CountOptions)
def covers(sets: FamilyLike, kind: Kind = "cover", **options: Unpack[CountOptions]) -> int:
    """The number of selections of `sets` that contain each element at least once.

    With `kind="exact"` they contain it exactly once, and with "packing" at most once.

    >>> covers([{"a", "b"}, {"a"}, {"b"}], kind="exact")
    2
    """
    return _of_family("covers", _families.numbered(sets), kind, options)


@takes(CountOptions)
def covers_by_size(
    sets: FamilyLike, kind: Kind = "cover", **options: Unpack[CountOptions]
) -> list[int]:
    """The `covers` by 0, 1, 2, … sets.

    >>> covers_by_size([{"a", "b"}, {"a"}, {"b"}])
    [0, 1, 3, 1]
    """
    return _of_family("covers_by_size", _families.numbered(sets), kind, options)


@takes(CountOptions)
def find_cover(
    sets: FamilyLike, kind: Kind = "cover", **options: Unpack[CountOptions]
) -> list[Any] | None:
    """One of the `covers`, as the positions or dictionary keys of its sets, or None.

    >>> find_cover({"A": {1, 2}, "B": {2, 3}, "C": {3}}, kind="exact")
    ['A', 'C']
    """
    family = _families.numbered(sets)
    chosen = _of_family("find_cover", family, kind, options)
    return None if chosen is None else [family.keys[position] for position in chosen]


def exact_covers(sets: FamilyLike, *, max_memory: int | None = None) -> Iterator[list[Any]]:
    """Every exact cover, as `find_cover` gives one. They are found as the iterator is read.

    >>> list(exact_covers({"A": {1, 2}, "B": {1}, "C": {2}}))
    [['A'], ['B', 'C']]
    """
    family = _families.numbered(sets)
    search = run(_native.exact_covers, (family,), threads=1, max_memory=max_memory)
    batches = iter(search.next_batch, None)
    return ([family.keys[position] for position in cover] for batch in batches for cover in batch)


@takes(CountOptions)
def disjoint_unions(
    first: FamilyLike, second: FamilyLike, **options: Unpack[CountOptions]
) -> list[frozenset[Any]]:
    """The distinct sets A ∪ B, for disjoint sets A of `first` and B of `second`.

    >>> disjoint_unions([{1}], [{1}, {2}])
    [frozenset({1, 2})]
    """
    _check_modulus("disjoint_unions", options)
    one = _families.numbered(first)
    other = replace(one) if second is first else _families.numbered(second, one.names)
    one.names = other.names
    unions = _count(_native.disjoint_unions, (one, other), Numbered(one.names, []), **options)
    return [frozenset(one.names[element] for element in union) for union in unions]
