"""Objects that are easily misread, their remedies, and clean objects that resemble them."""

import io

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse as sp
import setconv as sc

SETS = {"A": (1, 2), "B": (3,), "C": (1,), "D": (2, 3)}
ROADS = [(0, 1, 5), (1, 2, 2), (0, 2, 10)]
SAVED = pd.read_csv(io.StringIO(pd.DataFrame([[2, 3], [5, 7]]).to_csv()))
ZERO = sp.coo_array(([0, 0, 1, 1, 5, 5], ([0, 1, 1, 2, 0, 2], [1, 0, 2, 1, 2, 0])))
TRIANGLE = np.ones((3, 3), int) - np.eye(3, dtype=int)
TRIPLETS = pd.DataFrame({"row": [0, 1, 2], "col": [0, 1, 2], "value": [2, 3, 4]})
TOTALS = pd.DataFrame([[1, 2, 3], [4, 5, 9], [5, 7, 12]])
GAME = pd.DataFrame({"x": [1, 2, 3, 4]}, index=list(map(frozenset, ["", "ab", "a", "b"])))


def exact(sets):
    return sc.covers(sets, "exact")


def shortest(graph, terminals=(0, 2)):
    return sc.steiner_tree(graph, terminals)[0]


def last_of_zeta(values):
    return sc.zeta(values, axis=0)[1:, 0].tolist()


@pytest.mark.parametrize(
    ("call", "odd", "message", "mended", "expected"),
    [
        (exact, SETS.items(), "its name or its cost", SETS, 2),
        (exact, [(frozenset(s), 4) for s in SETS.values()], "its cost", SETS.values(), 2),
        (exact, [["a", "b"], ["a", None], ["b", None]], "None", [["a", "b"], ["a"], ["b"]], 2),
        (
            exact,
            [["a"], ["b"], ["a,b"]],
            "`a,b` is read as one name",
            [["a"], ["b"], ["a", "b"]],
            2,
        ),
        (exact, sc.Family([["p", "x:red"]], secondary=["x"]), "color", [["p", "x"]], 1),
        (
            exact,
            sc.Family([["a", "2"], ["b", "2"]], secondary=[2]),
            "one is secondary",
            sc.Family([["a", "2"], ["b"]], secondary=["2"]),
            1,
        ),
        (sc.independent_sets, [("a", "b&c"), ("b", "c")], "`b&c`", [("a", "b"), ("a", "c")], 5),
        (sc.dominating_sets, np.tril(TRIANGLE), "csr_array", sp.csr_array(TRIANGLE), 7),
        (lambda mask: shortest(ROADS, mask), np.array([True, False, True]), "mask", [0, 2], 7),
        (shortest, ZERO, "stored 0", [(0, 1, 0), (1, 2, 1), (0, 2, 5)], 1),
        (sc.permanent, SAVED, "set_index", SAVED.set_index("Unnamed: 0"), 29),
        (sc.permanent, TRIPLETS, "sparse matrix", sp.diags_array([2.0, 3.0, 4.0]), 24),
        (sc.permanent, TOTALS, "sum of the others", TOTALS.iloc[:2, :2], 13),
        (last_of_zeta, GAME, "by position", GAME.iloc[[0, 2, 3, 1]].to_numpy(), [4, 5, 10]),
    ],
)
def test_an_odd_object_gets_a_notice_and_its_remedy_works(call, odd, message, mended, expected):
    with pytest.warns(sc.Notice, match=message):
        call(odd)
    assert call(mended) == expected


def test_clean_objects_get_no_notice():
    assert sc.independent_sets([(0, 1), (2, 0)]) == 5
    assert sc.independent_sets([("Ulm", "Neu-Ulm"), ("Ulm", "Baden-Baden")]) == 5
    assert exact([("L", (0, 0)), ("L", (0, 1)), ("T", (0, 0)), ("T", (0, 1))]) == 2
    assert exact(sc.Family([["a"], ["b"], ["a,b"]], elements=["a", "b", "a,b"])) == 1
    assert shortest(ROADS, [0, 1]) == 5


def test_a_series_of_sets_and_a_view_of_edges_are_families():
    legs = pd.DataFrame({"crew": list("AABCDD"), "leg": [1, 2, 3, 1, 2, 3]})
    crews = legs.groupby("crew").leg.apply(set)
    assert exact(crews) == 2
    assert sorted(sc.find_cover(crews, "exact")) in (["A", "B"], ["C", "D"])
    path = nx.path_graph(4)
    for edges in [path.edges, path.edges(data=True), nx.MultiGraph(path).edges]:
        assert sc.covers(edges, "packing") == 5


def test_counts_of_truth_values_are_read_by_their_index():
    rows = pd.DataFrame({"A": [1, 1, 1, 1, 1, 0, 0, 0], "B": [1, 1, 1, 0, 0, 1, 0, 0]})
    assert sc.superset_zeta(rows.astype(bool).value_counts()).tolist() == [8, 4, 5, 3]
    with pytest.warns(sc.Notice, match="1 of the 4 sets"):
        assert sc.superset_zeta(rows[:6].value_counts()).tolist() == [6, 4, 5, 3]


def test_a_set_function_is_read_from_chosen_columns():
    table = io.StringIO("sd,mean,a\n2,5,0\n3,6,1\n")
    assert sc.read_function(table, "columns", value="mean") == {frozenset(): 5, frozenset("a"): 6}
