"""The optimizers, against brute force with SymPy and networkx."""

import itertools
import operator
from math import inf

import networkx as nx
import numpy as np
import pytest
import setconv as sc
from hypothesis import given
from hypothesis import strategies as st
from sympy.utilities.iterables import multiset_partitions

SEMIRINGS = {
    "min-plus": (min, operator.add, inf),
    "max-plus": (max, operator.add, -inf),
    "min-max": (min, max, inf),
    "max-min": (max, min, -inf),
}


def costs(n, forbidden):
    integers = st.integers(-(2**60), 2**60) | st.integers(0, 3)
    kinds = [integers, integers | st.just(forbidden), st.integers(-99, 99).map(lambda x: x / 4)]
    return st.one_of(st.lists(kind, min_size=2**n, max_size=2**n) for kind in kinds)


@given(st.data(), st.integers(0, 4), st.sampled_from(list(SEMIRINGS)))
def test_tropical_convolutions(data, n, semiring):
    best, times, forbidden = SEMIRINGS[semiring]
    f = data.draw(costs(n, forbidden))
    g = data.draw(st.permutations(f))
    terms = [{t: times(f[t], g[s ^ t]) for t in range(s + 1) if t & s == t} for s in range(2**n)]
    values = [best(row.values()) for row in terms]
    masks = [
        -1 if x == forbidden else list(row)[list(row.values()).index(x)]
        for row, x in zip(terms, values, strict=True)
    ]
    for h, witnesses in [
        sc.convolve_with_witnesses(f, g, semiring, verify=True),
        sc.naive.tropical_convolve(f, g, semiring),
    ]:
        assert (h.tolist(), witnesses.tolist()) == (values, masks)
    assert sc.convolve(f, g, semiring=semiring).tolist() == values


@given(st.data(), st.integers(1, 4), st.booleans(), st.none() | st.integers(1, 5))
def test_best_partitions(data, n, maximize, parts):
    forbidden = -inf if maximize else inf
    f = data.draw(costs(n, forbidden))

    def total(blocks):
        return sum(f[sum(1 << i for i in block)] for block in blocks)

    totals = map(total, multiset_partitions(list(range(n)), parts))
    expected = (max if maximize else min)((x for x in totals if x != forbidden), default=None)
    assert sc.naive.best_partition(f, maximize=maximize, parts=parts) == expected
    best = sc.best_partition(f, maximize=maximize, parts=parts)
    if expected is None:
        assert best is None
    else:
        assert best[0] == total(best[1]) == expected
        assert sorted(itertools.chain(*best[1])) == list(range(n))


def test_named_costs():
    with pytest.warns(sc.Notice, match="value inf"):
        best = sc.best_partition({("a", "b"): 3, ("c",): 1, ("a", "b", "c"): 5})
    assert best == (4, [{"a", "b"}, {"c"}])
    _, witnesses = sc.convolve_with_witnesses({(): 0, ("a",): 1}, {(): inf, ("a",): 2})
    assert witnesses == {frozenset(): None, frozenset("a"): frozenset()}


@given(
    st.integers(0, 10**6),
    st.integers(0, 5),
    st.sampled_from([1, 0.25]),
    st.sampled_from(["auto", "search", "sweep"]),
)
def test_steiner_trees(seed, k, unit, route):
    graph = nx.relabel_nodes(nx.connected_watts_strogatz_graph(8, 4, 0.5, seed=seed), str)
    rng = np.random.default_rng(seed)
    nx.set_edge_attributes(graph, {edge: rng.integers(0, 9) * unit for edge in graph.edges}, "km")
    terminals = list(rng.permutation(list(graph))[:k])
    others = [v for v in graph if v not in terminals]
    parts = [
        graph.subgraph([*terminals, *s])
        for r in range(9)
        for s in itertools.combinations(others, r)
    ]
    least = min(
        nx.minimum_spanning_tree(part, "km").size("km")
        for part in parts
        if part and nx.is_connected(part)
    )
    weight, edges = sc.steiner_tree(graph, terminals, weight="km", route=route)
    tree = graph.edge_subgraph(edges)
    assert weight == tree.size("km") == least
    assert (nx.is_tree(tree) and set(terminals) <= set(tree)) if k > 1 else not edges


def test_a_narrow_graph_takes_any_number_of_terminals():
    # Each edge of a ladder is a terminal, which must reach the hub through one of its ends.
    ladder = nx.ladder_graph(200)
    graph = nx.Graph()
    graph.add_weighted_edges_from(("hub", v, 1) for v in ladder)
    graph.add_weighted_edges_from((edge, v, 10) for edge in ladder.edges for v in edge)
    terminals = ["hub", *ladder.edges]
    decomposition = nx.approximation.treewidth_min_degree(graph)
    for given_decomposition in (None, decomposition):
        weight, _ = sc.steiner_tree(graph, terminals, decomposition=given_decomposition)
        assert weight == 200 + 10 * len(ladder.edges)
    with pytest.raises(ValueError, match="599 terminals"):
        sc.steiner_tree(graph, terminals, route="search")
    graph.add_edge(0, 399, weight=1)
    with pytest.raises(ValueError, match="no bag"):
        sc.steiner_tree(graph, terminals, decomposition=decomposition)


def test_the_decomposition_of_an_stp_file_is_checked(tmp_path):
    graph = "SECTION Graph\nNodes 3\nE 1 2 4\nE 2 3 5\nEND\nSECTION Terminals\nT 1\nT 3\nEND\n"
    path = tmp_path / "path.stp"
    path.write_text(f"{graph}SECTION Tree Decomposition\ns td 2 2 3\nb 1 1 2\nb 2 2 3\n1 2\nEND\n")
    assert sc.steiner_tree(sc.read_graph(path), route="sweep")[0] == 9
    path.write_text(path.read_text().replace("b 2 2 3", "b 2 3"))
    with pytest.warns(sc.Notice, match="no bag holds both 2 and 3"):
        assert sc.steiner_tree(sc.read_graph(path))[0] == 9


def test_parallel_and_unweighted_edges():
    graph = nx.MultiGraph([(0, 1, {"weight": 5}), (0, 1, {"weight": 2})])
    assert sc.steiner_tree(graph, {0, 1}) == (2, [(0, 1)])
    assert sc.naive.steiner_weight(graph, [0, 1]) == 2
    assert sc.steiner_tree(nx.path_graph(4), [0, 3], weight=None)[0] == 3


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: sc.convolve([2**62], [2**62], semiring="min-plus"), OverflowError, "64-bit"),
        (lambda: sc.convolve([2**63], [0], semiring="min-max"), OverflowError, "int64"),
        (lambda: sc.convolve([2**63, inf], [0, 0], semiring="min-max"), OverflowError, "int64"),
        (lambda: sc.convolve([0, -inf], [0, 0], semiring="min-plus"), ValueError, "inf to forbid"),
        (lambda: sc.convolve([0], [0], semiring="min-plus", mod=7), TypeError, "no mod"),
        (lambda: sc.convolve([0], [0], semiring="tropical"), ValueError, "'min-plus'"),
        (lambda: sc.best_partition([0, float("nan")]), ValueError, "NaN"),
        (
            lambda: sc.steiner_tree([("a", "b", -1)], ["a"]),
            ValueError,
            "'a' and 'b' has a negative",
        ),
        (lambda: sc.steiner_tree([(5, 6, 1), (7, 8, 1)], [5, 8]), ValueError, "terminals 5 and 8"),
        (lambda: sc.steiner_tree([("a", "b", 1)], ["c"]), ValueError, "no vertex 'c'"),
        (lambda: sc.steiner_tree([("a", "b", 1)], "ab"), TypeError, "collection"),
        (lambda: sc.steiner_tree([("a", "b", "far")], ["a"]), TypeError, "str"),
    ],
)
def test_refusals(call, error, message):
    with pytest.raises(error, match=message):
        call()


def trees(elements):
    """Every binary hierarchy, with the part that has the least element first."""
    if len(elements) == 1:
        return elements
    splits = multiset_partitions(elements, 2)
    return [pair for a, b in splits for pair in itertools.product(trees(a), trees(b))]


@given(st.data(), st.integers(1, 4), st.sampled_from(list(SEMIRINGS)))
def test_the_best_hierarchy_is_the_best_of_all_trees(data, n, semiring):
    best, times, forbidden = SEMIRINGS[semiring]
    w = data.draw(costs(n, forbidden))

    def mask(tree):
        return 1 << tree if isinstance(tree, int) else mask(tree[0]) | mask(tree[1])

    def value(tree):
        if isinstance(tree, int):
            return w[mask(tree)]
        return times(times(*map(value, tree)), w[mask(tree)])

    values = {tree: value(tree) for tree in trees(list(range(n)))}
    expected = best(values.values())
    h = sc.hierarchies(w, semiring=semiring, verify=True).tolist()
    assert h == sc.naive.hierarchies(w, semiring=semiring).tolist()
    assert (h[0], h[-1]) == (forbidden, expected)
    found = sc.best_hierarchy(w, semiring)
    if expected == forbidden:
        assert found is sc.naive.best_hierarchy(w, semiring) is None
    else:
        assert found[0] == values[found[1]] == sc.naive.best_hierarchy(w, semiring) == expected


def test_hierarchies_take_names_and_batches():
    w = {(): 0, ("a",): 0, ("b",): 0, ("c",): 0, ("a", "c"): 1, ("a", "b", "c"): 2}
    with pytest.warns(sc.Notice, match="value inf"):
        assert sc.best_hierarchy(w) == (3, (("a", "c"), "b"))
    rows = [[0, 1, 2, 3], [0, 4, 5, 6]]
    assert sc.hierarchies(rows, axis=-1).tolist() == [[0, 1, 2, 6], [0, 4, 5, 120]]
    assert sc.hierarchies(rows, axis=-1, semiring="min-plus")[:, 3].tolist() == [6, 15]
