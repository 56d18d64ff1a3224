"""The counts, against networkx, SymPy and the definitions."""

import itertools
import math

import networkx as nx
import numpy as np
import pytest
import scipy.sparse
import setconv as sc
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

NAMES = ["a", 0, (0, 1), frozenset({2}), 2.5, "0"]
X, Y = sympy.symbols("x y")
pytestmark = pytest.mark.filterwarnings("ignore:a loop:setconv.Notice")


@st.composite
def graphs(draw, kind=nx.MultiGraph):
    graph = kind()
    graph.add_nodes_from(names := draw(st.permutations(NAMES))[: draw(st.integers(1, 6))])
    ends = st.sampled_from(names)
    graph.add_weighted_edges_from(
        draw(st.lists(st.tuples(ends, ends, st.integers(-3, 9)), max_size=8))
    )
    return graph


def subsets(items):
    items = list(items)
    return [s for size in range(len(items) + 1) for s in itertools.combinations(items, size)]


def by_size(terms):
    sums = [0] * 20
    for size, term in terms:
        sums[size] += term
    return np.trim_zeros(sums, "b")


@settings(max_examples=25)
@given(graphs(), st.sampled_from(["auto", "dense", "sweep"]))
def test_polynomials_are_networkx_s(graph, route):
    numbered = nx.convert_node_labels_to_integers(graph)
    tutte = sympy.expand(nx.tutte_polynomial(numbered))
    rows = sc.tutte_polynomial(graph, route=route)
    assert sum(c * X**i * Y**j for i, row in enumerate(rows) for j, c in enumerate(row)) == tutte
    assert sc.tutte_at(graph, -2, 3) == sc.naive.tutte_at(graph, -2, 3) == tutte.subs({X: -2, Y: 3})
    assert sc.tutte_at(graph, -2, 3, mod=11) == tutte.subs({X: -2, Y: 3}) % 11

    has_loop = nx.number_of_selfloops(graph) > 0
    chromatic = sympy.Integer(0) if has_loop else nx.chromatic_polynomial(nx.Graph(numbered))
    coefficients = sc.chromatic_polynomial(graph, route=route)
    assert sum(c * X**k for k, c in enumerate(coefficients)) == sympy.expand(chromatic)
    assert sc.colorings(graph, 10**30) == chromatic.subs(X, 10**30)
    lists = dict.fromkeys(graph, ("red", "blue", "red", 3))
    assert (
        sc.list_colorings(graph, lists)
        == sc.naive.list_colorings(graph, lists)
        == chromatic.subs(X, 3)
    )
    least = next((k for k in range(7) if chromatic.subs(X, k)), None)
    assert sc.chromatic_number(graph) == least
    if (colors := sc.find_coloring(graph)) is not None:
        assert all(colors[u] != colors[v] for u, v in graph.edges())
    assert least == (colors and len(set(colors.values())))


@given(graphs())
def test_sets_of_vertices(graph):
    independent = by_size((len(s), not graph.subgraph(s).size()) for s in subsets(graph))
    dominating = by_size((len(s), nx.is_dominating_set(graph, s)) for s in subsets(graph))
    for name, expected in [("independent_sets", independent), ("dominating_sets", dominating)]:
        assert getattr(sc, name)(graph) == sum(expected)
        assert getattr(sc, f"{name}_by_size")(graph) == expected
        assert getattr(sc.naive, f"{name}_by_size")(graph) == expected


@given(graphs(nx.Graph))
def test_matchings(graph):
    edges = [(u, v) for u, v in graph.edges if u != v]
    matchings = [s for s in subsets(edges) if nx.is_matching(graph, set(s))]
    weights = [math.prod(graph.edges[edge]["weight"] for edge in s) for s in matchings]
    perfect = [x for s, x in zip(matchings, weights, strict=True) if 2 * len(s) == len(graph)]
    weighted = by_size(zip(map(len, matchings), weights, strict=True))
    assert (sc.matchings(graph), sc.perfect_matchings(graph)) == (len(matchings), len(perfect))
    assert (
        sc.matchings_by_size(graph, "weight")
        == sc.naive.matchings_by_size(graph, "weight")
        == weighted
    )
    assert sc.real_matchings(graph) == sum(weighted)
    assert sc.hafnian(graph) == sc.hafnian(nx.to_numpy_array(graph, dtype=int)) == sum(perfect)
    halved = sc.hafnian(nx.to_numpy_array(graph) / 2)
    assert (halved, type(halved)) == (sum(perfect) / 2 ** (len(graph) // 2), float)
    found = sc.find_perfect_matching(graph)
    assert nx.is_perfect_matching(graph, set(found)) if perfect else found is None
    assert nx.is_maximal_matching(graph, set(sc.find_matching(graph)))


@given(
    st.integers(1, 4).flatmap(
        lambda n: st.lists(st.integers(-(2**65), 2**65), min_size=n * n, max_size=n * n)
    )
)
def test_permanents_are_sympy_s(entries):
    n = math.isqrt(len(entries))
    rows = [entries[i * n : i * n + n] for i in range(n)]
    assert sc.permanent(rows) == sc.naive.permanent(rows) == sympy.Matrix(rows).per()
    small = np.array([[x % 100 for x in row] for row in rows], np.int8)
    assert sc.permanent(small.T) == sympy.Matrix(small.tolist()).per()


@pytest.mark.filterwarnings("ignore:0 and '0' are read as two names")
@given(st.lists(st.frozensets(st.sampled_from(NAMES)), max_size=7))
def test_families(sets):
    universe = frozenset().union(*sets)
    tests = {"cover": lambda k: k >= 1, "exact": lambda k: k == 1, "packing": lambda k: k <= 1}
    for kind, holds in tests.items():
        positions = subsets(range(len(sets)))
        valid = [s for s in positions if all(holds(sum(x in sets[i] for i in s)) for x in universe)]
        expected = by_size((len(s), 1) for s in valid)
        assert sc.covers(sets, kind) == len(valid)
        assert sc.covers_by_size(sets, kind) == sc.naive.covers_by_size(sets, kind) == expected
        found = sc.find_cover(sets, kind)
        assert tuple(sorted(found)) in valid if valid else found is None
    others = [{"new"}, *sets[::-2]]
    unions = {a | b for a in sets for b in others if not a & b}
    assert set(sc.disjoint_unions(sets, others)) == unions


def test_published_values_on_sparse_graphs():
    board = nx.grid_2d_graph(8, 8)
    assert sc.perfect_matchings(board) == sc.perfect_matchings(board.edges) == 12988816
    _, tree = nx.approximation.treewidth_min_fill_in(board)
    assert sc.perfect_matchings(board, decomposition=tree) == 12988816
    assert sc.covers(sc.Family([{1}], elements=[1, 2])) == 0


def test_a_missing_weight_is_not_1_in_silence():
    with pytest.warns(sc.Notice, match=r"such as \('b', 'c'\), have no 'weight'"):
        assert sc.matchings([("a", "b", {"weight": 5}), ("b", "c")], "weight") == 7


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: sc.colorings(nx.DiGraph([(0, 1)]), 2), ValueError, "directed"),
        (lambda: sc.colorings(nx.DiGraph([(0, 1)]).edges, 2), ValueError, "directed"),
        (lambda: sc.colorings([[0, 1], [1, 0]], 2), ValueError, "adjacency matrix"),
        (lambda: sc.colorings(1 - np.eye(3, dtype=int), 2), ValueError, "adjacency matrix"),
        (lambda: sc.colorings(np.eye(4), 2), ValueError, "expected an edge"),
        (lambda: sc.colorings({0: [1], 1: [0]}, 2), TypeError, "dict is not supported as a graph"),
        (lambda: sc.colorings(["ab", "bc"], 2), TypeError, "expected an edge"),
        (lambda: sc.colorings([(0, math.nan)], 2), ValueError, "NaN"),
        (lambda: sc.colorings([(0, 1)], 2.5), TypeError, "colors must be an integer"),
        (lambda: sc.list_colorings([(0, 1)], {0: [1]}), ValueError, "1 has no list"),
        (lambda: sc.hafnian([[0, 1], [2, 0]]), ValueError, r"1 at \(0, 1\), and 2 at"),
        (lambda: sc.hafnian([[0, 0.5], [0.5, 0]], mod=7), TypeError, "mod takes integers"),
        (lambda: sc.hafnian([[1, 2]]), ValueError, "square"),
        (lambda: sc.real_permanent([[1j]]), TypeError, "complex"),
        (lambda: sc.covers([[1, 1, 0], [0, 0, 1]]), ValueError, "0/1 matrix"),
        (lambda: sc.covers(np.eye(2, dtype=int)), TypeError, "expected a list of sets"),
        (lambda: sc.covers(["ab"]), TypeError, "expected a set"),
        (lambda: sc.covers([{1}], "partition"), ValueError, "'exact'"),
        (lambda: sc.tutte_polynomial(nx.complete_graph(60)), MemoryError, "60 vertices"),
        (
            lambda: sc.matchings([("a", "b")], decomposition=[(frozenset("a"), frozenset("b"))]),
            ValueError,
            "all of {'a', 'b'}",
        ),
    ],
)
def test_doubtful_input_raises(call, error, message):
    with pytest.raises(error, match=message):
        call()


def test_rectangles_complex_numbers_and_loops():
    assert sc.permanent([[1, 2, 3], [4, 5, 6]]) == sc.permanent([[1, 4], [2, 5], [3, 6]]) == 58
    assert sc.permanent([[1, 1j], [2j, 3]]) == 1
    assert sc.hafnian(np.full((4, 4), 1j)) == -3
    for n, expected in [(3, 4), (4, 10), (5, 26), (6, 76)]:
        ones = np.ones((n, n), int)
        assert sc.naive.hafnian(ones[:5, :5], loop=True) == min(expected, 26)
        for dtype in (int, float, complex):
            found = sc.hafnian(ones.astype(dtype), loop=True)
            assert (found, type(found)) == (expected, dtype)


@pytest.mark.parametrize("dtype", [int, float, complex, bool])
def test_a_sparse_permanent_is_that_of_its_dense_form(dtype):
    entries = np.random.default_rng(1).integers(-3, 4, (7, 7)) * (np.tri(7, k=2) != 0)
    for dense in (entries, entries[:5], 0 * entries, entries * np.arange(7)):
        found = sc.permanent(scipy.sparse.csr_array(dense.astype(dtype)))
        expected = sc.permanent(dense.astype(dtype))
        assert (found, type(found)) == (expected, type(expected))


def test_a_long_tridiagonal_permanent_is_a_fibonacci_number():
    n = 30_000
    ones = scipy.sparse.diags([1, 1, 1], [-1, 0, 1], shape=(n, n), dtype=int)
    assert sc.permanent(ones, max_memory=1 << 30) == sympy.fibonacci(n + 1)


def test_permanents_and_hafnians_take_a_tolerance():
    imaginary = np.full((3, 3), 0.1j)
    assert sc.permanent(imaginary, tolerance=1e-12) == pytest.approx(-0.006j, rel=1e-12)
    assert sc.hafnian(np.full((6, 6), 0.1j), atol=1e-15) == pytest.approx(-0.015j, abs=1e-15)
    with pytest.raises(ValueError, match="atol"):
        sc.permanent(imaginary, atol=-1)
