"""The operations on set functions with `axis=`."""

import math

import numpy as np
import pytest
import setconv as sc

BINARY = ["convolve", "cover", "intersect", "xor", "packing", "divide"]
UNARY = ["zeta", "mobius", "superset_zeta", "superset_mobius", "walsh", "log", "inverse"]


def calls():
    yield from ((name, lambda f, g: (f, g)) for name in BINARY)
    yield from ((name, lambda f, g: (g,)) for name in UNARY)
    yield "exp", lambda f, g: (g - 1,)
    yield "pow", lambda f, g: (f, 3)
    yield "compose", lambda f, g: ([1, 2, 3], g)
    yield "project", lambda f, g: (f, g, 5)


@pytest.mark.parametrize(("name", "arguments"), list(calls()))
@pytest.mark.parametrize(("dtype", "options"), [(int, {}), (int, {"mod": 101}), (float, {})])
def test_each_row_agrees_with_the_definition(name, arguments, dtype, options):
    f, g = np.random.default_rng(1).integers(-5, 6, (2, 7, 16)).astype(dtype)
    g[:, 0] = 1
    definition = getattr(sc.naive, name)
    expected = [definition(*arguments(*row), **options) for row in zip(f, g, strict=True)]
    found = getattr(sc, name)(*arguments(f, g), axis=-1, verify=True, **options)
    np.testing.assert_allclose(found, expected, rtol=1e-9 * (dtype is float))
    np.testing.assert_array_equal(definition(*arguments(f, g), axis=1, **options), expected)


def test_nested_lists_are_divided_row_by_row():
    h = sc.divide([[5, 16, 22, 60], [1, 0, 0, 0]], [[1, 2, 3, 4], [1, -2, -3, 0]], axis=-1)
    assert h.tolist() == [[5, 6, 7, 8], [1, 2, 3, 12]]


def test_the_other_axes_broadcast():
    rng = np.random.default_rng(2)
    f = rng.integers(-9, 9, (3, 8, 1))
    g = rng.integers(-9, 9, (1, 8, 5))
    h = sc.convolve(f, g, axis=1)
    assert h.shape == (3, 8, 5)
    for i, j in np.ndindex(3, 5):
        assert h[i, :, j].tolist() == sc.naive.convolve(f[i, :, 0], g[0, :, j]).tolist()
    assert sc.convolve(f, g[0, :, 2], axis=1).tolist() == h[:, :, 2:3].tolist()


def test_an_axis_changes_what_a_square_shape_means():
    f = [[1, 2], [3, 4]]
    assert sc.zeta(f).tolist() == [[1, 3], [4, 10]]
    assert sc.zeta(f, axis=1).tolist() == [[1, 3], [3, 7]]
    assert sc.zeta(f, axis=0).tolist() == [[1, 2], [4, 6]]


def test_polynomials_semirings_and_indicators_have_batches():
    assert sc.compose([[1, 0, 0], [0, 0, 1]], [2, 3], axis=-1).tolist() == [[1, 0], [4, 12]]
    best = sc.convolve([[0, 5], [1, 1]], [0, 2], semiring="min-plus", axis=-1)
    assert best.tolist() == [[0, 2], [1, 1]]
    sums = sc.disjoint_sum([[0, 1], [1, 0]], [0, 1], axis=-1)
    assert sums.tolist() == [[False, False], [False, True]]


def test_a_batch_may_have_no_rows():
    assert sc.exp(np.zeros((0, 8)), axis=-1).shape == (0, 8)
    assert sc.convolve(np.zeros((0, 8), int), np.ones(8, int), axis=-1).shape == (0, 8)


def test_batches_take_complex_numbers_and_logarithms():
    assert sc.convolve([[1j, 2], [3, 4]], [1j, 1], axis=-1).tolist() == [[-1, 3j], [3j, 3 + 4j]]
    sums = sc.zeta([[-1e4, -1e4], [0, -math.inf]], logarithms=True, axis=-1)
    np.testing.assert_allclose(sums, [[-1e4, -1e4 + math.log(2)], [0, 0]], rtol=0, atol=1e-9)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: sc.log([[1, 2], [3, 4]], axis=-1), ValueError, "row 1: "),
        (lambda: sc.pow([[1, 2], [1e300, 4]], 2, axis=-1), OverflowError, "row 1: "),
        (lambda: sc.naive.log([[1, 2], [3, 4]], axis=-1), ValueError, "row 1: "),
        (lambda: sc.zeta(np.ones((4, 3)), axis=-1), ValueError, "has 3 values"),
        (lambda: sc.xor(np.ones((4, 2)), np.ones((2, 4)), axis=-1), ValueError, "broadcast"),
        (lambda: sc.xor(np.ones((1, 2)), np.ones((1, 4)), axis=-1), ValueError, "2 and 4 values"),
        (lambda: sc.zeta(np.ones((4, 2)), axis=2), ValueError, "out of bounds"),
        (lambda: sc.zeta({(): 1}, axis=0), TypeError, "not dictionaries"),
    ],
)
def test_errors_name_their_cause(call, error, message):
    with pytest.raises(error, match=message):
        call()


def test_the_first_operand_may_be_the_shared_one():
    assert sc.convolve([1, 10], [[1, 2], [3, 4]], axis=-1).tolist() == [[1, 12], [3, 34]]
