"""Objects of other libraries whose numbers NumPy would round."""

from fractions import Fraction

import numpy as np
import pytest
import setconv as sc

graphs = pytest.importorskip("passagemath_graphs")
sage = pytest.importorskip("passagemath_modules")


class Table:
    """An object that holds integers, but gives NumPy floats."""

    def __init__(self, rows):
        self.rows = rows

    def __array__(self, dtype=None, copy=None):
        return np.array(self.rows, float)


class IndexedTable(Table):
    def __getitem__(self, position):
        return self.rows[position[0]][position[1]]


def test_entries_are_read_one_by_one_or_refused_if_an_array_could_round_them():
    assert sc.permanent(IndexedTable([[2**60 + 1, 0], [0, 1]])) == 2**60 + 1
    assert sc.permanent(Table([[0.5, 0], [0, 3]])) == 1.5
    with pytest.raises(ValueError, match="may be rounded integers"):
        sc.permanent(Table([[2**60 + 1, 0], [0, 1]]))


def test_sage_matrices_and_vectors():
    assert sc.permanent(sage.matrix(sage.ZZ, [[2**70 + 1, 1], [1, 1]])) == 2**70 + 2
    assert sc.permanent(sage.matrix(sage.RDF, [[0.5, 1], [1, 1]])) == 1.5
    assert sc.permanent(sage.matrix(sage.CDF, [[0.5j, 1], [1, 1]]).rows()) == 1 + 0.5j
    assert sc.zeta(sage.vector(sage.ZZ, [2**60 + 1, 2])).tolist() == [2**60 + 1, 2**60 + 3]
    assert sc.permanent(sage.matrix(sage.QQ, [[5, 3], [-25, 15]]) / 15) == 0


def test_rationals_of_sage_and_sympy_are_fractions():
    sympy = pytest.importorskip("sympy")
    for third in [sage.QQ(1) / 3, sympy.Rational(1, 3)]:
        assert sc.inverse([2, third]).tolist() == [Fraction(1, 2), Fraction(-1, 12)]
        assert sc.reliability([(0, 1, third)], "weight") == Fraction(1, 3)
    assert sc.permanent(sympy.Matrix([[1, 1], [1, 2]]) / 3) == Fraction(1, 3)


def test_sage_reals_are_read_unless_a_float_would_round_them():
    assert sc.zeta([sage.RR(0.5), sage.RDF(0.25)]).tolist() == [0.5, 0.75]
    assert sc.zeta([sage.CC(0.5, 1), sage.RealField(100)(2)]).tolist() == [0.5 + 1j, 2.5 + 1j]
    with pytest.raises(ValueError, match="would round"):
        sc.zeta([sage.RealField(100)("0.1"), 0])


def test_sage_graphs_and_their_edges():
    roads = graphs.Graph([(0, 1, 3), (1, 2, sage.RR(0.5)), (0, 2, 9)])
    assert sc.colorings(roads, 3) == sc.colorings(roads.edges(), 3) == 6
    assert sc.steiner_tree(roads, [0, 2]) == (3.5, [(0, 1), (1, 2)])
    arcs = graphs.DiGraph([(0, 1), (1, 2)])
    for directed in [arcs, arcs.edges()]:
        with pytest.raises(ValueError, match="directed"):
            sc.colorings(directed, 3)
