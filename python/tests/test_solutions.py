"""Solutions, reliability and fractions."""

import math
import random
from fractions import Fraction
from io import StringIO

import networkx as nx
import numpy as np
import pytest
import setconv as sc

S = sc.Solutions
PATH = [("a", "b"), ("b", "c")]


def problems():
    graph = nx.gnm_random_graph(6, 8, seed=1)
    family = {"A": {1, 2}, "B": {3}, "C": {1}, "D": {2, 3}, "E": {2}}
    return [
        S.independent_sets(graph),
        S.dominating_sets(graph),
        S.matchings(graph),
        S.matchings(nx.MultiGraph([(0, 1), (0, 1), (2, 3), (1, 2), (3, 0)]), perfect=True),
        S.colorings(graph, 3),
        S.colorings(PATH, {"a": ["red", "blue"], "b": ["blue"], "c": ["blue", "red", "tan"]}),
        S.covers(family),
        S.covers(family, kind="exact"),
        S.connecting(graph),
        S.connecting(graph, [0, 5]),
        S.partitions(4),
    ]


@pytest.mark.parametrize("route", ["auto", "dense", "sweep", "search"])
@pytest.mark.parametrize("problem", problems(), ids=repr)
def test_every_question_agrees_with_the_list_of_solutions(problem, route):
    rng = random.Random(1)
    listed = sc.naive.solutions(problem)
    weights = {item: Fraction(rng.randint(1, 5), rng.randint(1, 3)) for item in problem.items}
    products = [math.prod(weights[item] for item in solution) for solution in listed]
    sums = [sum(weights[item] for item in solution) for solution in listed]
    by_item = [
        sum(product for product, solution in zip(products, listed, strict=True) if item in solution)
        for item in problem.items
    ]

    def values(marginals):
        return list(marginals.values() if isinstance(marginals, dict) else marginals)

    assert problem.total(route=route) == len(listed)
    assert problem.total(mod=7, route=route) == len(listed) % 7
    assert problem.total(weights, route=route) == sum(products)
    assert values(problem.marginals(weights, normalize=False, route=route)) == by_item
    expected = [float(part / sum(products)) for part in by_item]
    assert values(problem.marginals(weights, route=route)) == pytest.approx(expected, rel=1e-9)
    logs = [math.log(weight) for weight in weights.values()]
    assert problem.total(logs, logarithms=True) == pytest.approx(math.log(sum(products)))
    assert all(sample in listed for sample in problem.sample(20, weights, seed=3, route=route))
    value, count, solution = problem.best(weights, maximize=True, route=route)
    assert (value, count) == (max(sums), sums.count(max(sums)))
    assert sums[listed.index(solution)] == value


def test_results_have_the_type_of_the_weights():
    sets = S.independent_sets(PATH)
    for weights, kind in [
        ([2, 3, 2**70], int),
        (np.array([2, 3, 5], np.int8), int),
        ([2, 3, Fraction(5)], Fraction),
        ([2, 3.0, Fraction(1, 2)], float),
        ([2, 3, 1j], complex),
    ]:
        assert type(sets.total(weights)) is kind
        assert type(sets.marginals(weights, normalize=False)["a"]) is kind


def test_weights_can_be_attributes_and_edges_can_be_reversed():
    graph = nx.Graph([("a", "b", {"p": 0.5}), ("b", "c", {"p": 0.25})])
    nx.set_node_attributes(graph, {"a": 2, "b": 3, "c": 5}, "fugacity")
    assert S.independent_sets(graph).total("fugacity") == 21
    assert S.matchings(graph).total("p") == 1.75
    assert S.matchings(iter([("a", "b", 2), ("b", "c", 3)])).total("weight") == 6
    assert S.matchings(graph).total({("b", "a"): 2, ("b", "c"): 3}) == 6
    assert sc.reliability(graph, "p") == 0.125
    with pytest.raises(ValueError, match="has no attribute 'q'"):
        S.matchings(graph).total("q")


def test_a_graph_from_a_file_keeps_its_fractions():
    graph = sc.read_graph(StringIO("1 2 1/2\n2 3 1/3\n"), "edges")
    assert sc.reliability(graph, "weight") == Fraction(1, 6)
    assert S.matchings(graph).total({(2, 1): 2, (2, 3): 3}) == 6


def test_parallel_edges_are_items_of_their_own():
    twice = nx.MultiGraph([(0, 1), (0, 1)])
    assert S.connecting(twice).marginals() == pytest.approx({(0, 1, 0): 2 / 3, (0, 1, 1): 2 / 3})
    assert sc.reliability(twice, Fraction(1, 2)) == Fraction(3, 4)


@pytest.mark.parametrize(
    ("weights", "message"),
    [
        ({"a": 1, "b": 1}, "the item 'c' has no weight"),
        ({"a": 1, "b": 1, "c": 1, "d": 1}, "there is no item 'd'"),
        ([1, 1], "2 weights for 3 items"),
        ([1, math.nan, 1], "the weight of 'b' must be finite"),
        ([1, 1, -1], "the weight of 'c' must be 0 or more"),
        ([Fraction(1, 3), 0.5, 1], "would round"),
    ],
)
def test_bad_weights_raise(weights, message):
    with pytest.raises(ValueError, match=message):
        S.independent_sets(PATH).marginals(weights)


def test_problems_without_an_answer():
    none = S.matchings(PATH, perfect=True)
    assert (none.total(), none.best()) == (0, None)
    with pytest.raises(ValueError, match="total is 0"):
        none.sample(1)
    with pytest.raises(MemoryError):
        S.independent_sets(PATH).sample(10**9, max_memory=10**8)
    with pytest.raises(OverflowError, match="logarithms"):
        S.independent_sets(PATH).total([1e200] * 3)
    with pytest.raises(ValueError, match="must be a probability"):
        sc.reliability(PATH, 1.5)


def test_a_seed_repeats_its_samples_and_no_seed_does_not():
    tilings = S.matchings(nx.grid_2d_graph(8, 8), perfect=True)
    assert tilings.sample(5, seed=1) == tilings.sample(5, seed=1, threads=1)
    assert tilings.sample(5) != tilings.sample(5)


def test_fractions_are_exact_wherever_integers_are():
    half, third = Fraction(1, 2), Fraction(1, 3)
    assert sc.inverse([2, third]).tolist() == [half, Fraction(-1, 12)]
    assert sc.convolve([1, 2], [third, 1], verify=True).tolist() == [third, Fraction(5, 3)]
    assert sc.naive.convolve([1, 2], [third, 1]).tolist() == [third, Fraction(5, 3)]
    assert sc.zeta([[half, 1], [1, 2]], axis=-1).tolist() == [[half, Fraction(3, 2)], [1, 3]]
    assert sc.permanent([[half, third], [1, 1]]) == Fraction(5, 6)
    assert sc.hafnian([[third, half], [half, 1]], loop=True) == Fraction(5, 6)
    assert sc.matchings_by_size([(0, 1, half), (1, 2, third)], "weight") == [1, Fraction(5, 6)]
    assert sc.tutte_at(nx.complete_graph(3), half, third) == Fraction(13, 12)
    assert sc.tutte_at(nx.complete_graph(3), 0.5, 0.25) == 1.0
    assert sc.reliability(nx.complete_graph(4), half) == Fraction(19, 32)


@pytest.mark.parametrize(
    "call",
    [
        lambda x: sc.zeta([x, 1], mod=7),
        lambda x: sc.zeta([x, 0.5]),
        lambda x: sc.zeta([x, 1], dtype=np.int64),
        lambda x: sc.zeta([x, 1], dtype=float),
        lambda x: sc.best_partition([0, x]),
        lambda x: sc.convolve([x, 1], [0, 0], semiring="min-plus"),
        lambda x: sc.steiner_tree([(0, 1, x)], [0, 1]),
        lambda x: sc.permanent([[x]], mod=7),
        lambda x: sc.naive.permanent([[x]]),
        lambda x: S.partitions(1).total([0, x], mod=7),
    ],
)
def test_a_fraction_is_never_rounded(call):
    with pytest.raises((TypeError, ValueError, OverflowError)):
        call(Fraction(1, 3))
