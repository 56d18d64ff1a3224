"""The objects of other libraries, and the keywords."""

import inspect
import itertools
import typing
from io import StringIO

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import rustworkx
import scipy.sparse as sp
import setconv as sc

ROADS = [(0, 1, 5), (1, 2, 2), (0, 2, 10)]


def roads(kind=nx.Graph, key="weight"):
    graph = kind()
    graph.add_weighted_edges_from(ROADS, weight=key)
    graph.add_node(3)
    return graph


def test_graphs_of_every_library():
    of_rustworkx = rustworkx.PyGraph()
    of_rustworkx.add_nodes_from("abcd")
    of_rustworkx.add_edges_from(ROADS)
    of_igraph = igraph.Graph.from_networkx(roads())
    for graph in [roads(), of_igraph, of_rustworkx, nx.adjacency_matrix(roads())]:
        assert sc.colorings(graph, 3) == 18
        assert sc.steiner_tree(graph, [0, 2]) == (7, [(0, 1), (1, 2)])
    assert sc.steiner_tree(roads(nx.MultiGraph).edges(keys=True, data=True), [0, 2])[0] == 7
    assert sc.hafnian(nx.Graph([(0, 1, {"weight": 2})]).edges(data="weight")) == 2
    assert sc.perfect_matchings(nx.adjacency_matrix(nx.cycle_graph(6))) == 2


def test_weights_by_column_or_function():
    table = sc.read_graph(StringIO("a,b,weight,time\n0,1,5,1\n1,2,2,1\n0,2,10,1\n"), ends=(1, 2))
    assert [sc.steiner_tree(table, [0, 2], name)[0] for name in ("weight", "time")] == [7, 1]
    assert sc.steiner_tree(table, [0, 2], lambda u, v, data: data["time"] + data["weight"])[0] == 9
    with pytest.raises(ValueError, match="`toll` is not a choice of columns"):
        sc.steiner_tree(table, [0, 2], "toll")

    def avoiding_1(u, v, data):
        return None if 1 in (u, v) else data["length"]

    assert sc.steiner_tree(roads(key="length"), [0, 2], avoiding_1) == (10, [(0, 2)])


def test_matrices_of_sets():
    bits = np.array([[1, 1, 0], [0, 0, 1], [1, 0, 0], [0, 1, 1]], bool)
    for family in [bits, bits.tolist(), sp.csr_array(bits), pd.DataFrame(bits)]:
        assert sc.covers(family, "exact") == 2
    assert sc.covers(np.array([[True, False]]), "exact") == 0


def test_series_and_polynomials():
    game = pd.Series({frozenset("ab"): 30, frozenset("a"): 6, frozenset("b"): 12, frozenset(): 0})
    assert sc.mobius(game)[frozenset("ab")] == 12
    assert sc.zeta(pd.Series([1, 2])).tolist() == [1, 3]
    for polynomial in [np.poly1d([1, 0, 7]), np.polynomial.Polynomial([7, 0, 1])]:
        assert sc.compose(polynomial, [1, 2, 3, 4]).tolist() == [8, 4, 6, 20]


def test_iterators_are_consumed_once():
    family = sc.Family(map(iter, itertools.combinations(range(4), 2)))
    assert [sc.covers(family, "exact") for _ in range(2)] == [3, 3]
    assert sc.list_colorings([(0, 1)], dict.fromkeys([0, 1], iter("rgb"))) == 6


def test_a_hafnian_allows_rounding_and_a_decomposition_its_width():
    assert sc.hafnian([[0, 0.3], [0.1 + 0.2, 0]]) == 0.3
    graph = nx.petersen_graph()
    assert sc.colorings(graph, 3, decomposition=nx.approximation.treewidth_min_degree(graph)) == 120


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: sc.zeta(pd.Series([1, 2], index=[1, 0])), "by position"),
        (lambda: sc.colorings([[1, 3], [0, 2], [1, 3], [0, 2]], 2), "adjacency list"),
        (lambda: sc.dominating_sets(((0, 1, 1), (1, 0, 1), (1, 1, 0))), "adjacency matrix"),
        (lambda: sc.steiner_tree(list(roads(nx.MultiGraph).edges), [0, 2]), "keys"),
        (lambda: sc.perfect_matchings([(0, 1), (1, 0)]), "between 0 and 1 .* parallel"),
        (lambda: sc.colorings(sc.read_graph(StringIO("a b\nb b\n")), 3), "loop.*drop_loops"),
        (lambda: sc.independent_sets(nx.Graph([(0, 0)])), "a loop keeps"),
        (lambda: sc.chromatic_number([(0, 1)], mod=7), "mod= is not used"),
    ],
)
def test_a_second_reading_gets_a_notice(call, message):
    with pytest.warns(sc.Notice, match=message):
        call()


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: sc.colorings(nx.grid_2d_graph(2, 2).nodes, 2), TypeError, "networkx.*NodeView"),
        (lambda: sc.colorings(igraph.Graph([(0, 1)], directed=True), 2), ValueError, "directed"),
        (lambda: sc.colorings(rustworkx.PyDiGraph(), 2), ValueError, "directed"),
        (lambda: sc.colorings(sp.csr_array([[0, 1], [0, 0]]), 2), ValueError, "not symmetric"),
        (lambda: sc.colorings(pd.DataFrame([[0, 1]]).itertuples(), 2), ValueError, "index=False"),
        (lambda: sc.colorings([("a", "b", "c")], 2), TypeError, "third item"),
        (lambda: sc.compose(np.polynomial.Chebyshev([0, 1]), [2, 0]), TypeError, "Chebyshev"),
        (
            lambda: sc.permanent(pd.DataFrame({"a": [2**53 + 1], "b": [1.0]}).iloc[[0, 0]]),
            ValueError,
            "round",
        ),
        (lambda: sc.convolve([0], [0], semiring="min-plus", mod=0), TypeError, "mod"),
        (lambda: sc.matchings([], colour=1), TypeError, r"matchings\(\) got .* 'colour'"),
    ],
)
def test_other_objects_and_keywords_are_refused(call, error, message):
    with pytest.raises(error, match=message):
        call()


def test_signatures_list_their_keywords():
    for function in filter(inspect.isfunction, (getattr(sc, name) for name in sc.__all__)):
        parameters = inspect.signature(function).parameters
        assert parameters.keys() == typing.get_type_hints(function).keys() - {"return"}
        assert all(each.kind != each.VAR_KEYWORD for each in parameters.values())
    assert inspect.signature(sc.convolve).parameters["method"].default == "auto"
