"""No number changes on its way in or out, and what is doubtful raises."""

import tracemalloc
from decimal import Decimal

import numpy as np
import pytest
import setconv as sc
import sympy
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra import numpy as nps
from sympy.discrete.convolutions import convolution_subset

INTEGER_TYPES = nps.integer_dtypes() | nps.unsigned_integer_dtypes() | nps.boolean_dtypes()


@st.composite
def views(draw, n):
    """An array of any integer type, byte order and layout."""
    array = draw(nps.arrays(INTEGER_TYPES, 2**n))
    unaligned = np.frombuffer(b"\0" + array.tobytes(), array.dtype, offset=1)
    cube = array.reshape((2,) * n)
    layouts = [array, array[::-1], np.repeat(array, 3)[::3], unaligned, array.astype(object)]
    layouts += [cube, cube.T, np.asfortranarray(cube), np.broadcast_to(array[0], array.shape)]
    return layouts[draw(st.integers(0, len(layouts) - 1))]


@given(
    st.integers(1, 4).flatmap(lambda n: st.tuples(views(n), views(n))),
    st.sampled_from([None, 7, 2**40]),
)
def test_an_array_means_what_it_shows(pair, mod):
    shown = [[int(x) for x in array.flat] for array in pair]
    expected = [int(x) % mod if mod else int(x) for x in convolution_subset(*shown)]
    h = sc.convolve(*pair, mod=mod)
    assert (h.ravel().tolist(), h.shape) == (expected, pair[0].shape)
    assert [[int(x) for x in array.flat] for array in pair] == shown


@pytest.mark.parametrize(
    ("values", "sums"),
    [
        ([2**63, -1], [2**63, 2**63 - 1]),
        ([2**64 - 1, 1], [2**64 - 1, 2**64]),
        ([np.uint64(2**63 + 1), np.int8(-1)], [2**63 + 1, 2**63]),
        (np.array([127, 127], np.int8), [127, 254]),
        ((True, np.True_), [1, 2]),
        (np.array([2, 3], np.uint8).view(bool), [1, 2]),
        (range(2), [0, 1]),
        ([2**63 - 1] + [0] * 6 + [1], [2**63 - 1] * 7 + [2**63]),
        ([-(2**64), 2**63], [-(2**64), -(2**63)]),
        (iter([sympy.Integer(3), 4]), [3, 7]),
        ([[2**70, 1], [2, 3]], [[2**70, 2**70 + 1], [2**70 + 2, 2**70 + 6]]),
        ([np.array([1, 2]), np.array([2**63, 0], np.uint64)], [[1, 3], [2**63 + 1, 2**63 + 3]]),
    ],
)
def test_integers_stay_integers(values, sums):
    result = sc.zeta(values)
    assert result.tolist() == sums
    assert {type(x) for x in result.ravel().tolist()} == {int}


@pytest.mark.parametrize("dtype", ["f2", "f4", ">f4", ">f8", "g", "c8", ">c16", "G"])
def test_floats_of_any_width(dtype):
    result = sc.zeta(np.array([0.25, 0.5], dtype)[::-1])
    assert result.tolist() == [0.5, 0.75]
    assert result.dtype == (np.complex128 if np.dtype(dtype).kind == "c" else np.float64)


def test_no_integer_is_rounded_beside_a_float():
    assert sc.convolve([2**60, 0.5], np.array([1, 0], np.int8)).tolist() == [2.0**60, 0.5]
    odd = 2**53 + 1
    for f, g in [([odd, 0.5], [1, 1]), (np.array([odd, 1]), [0.5, 1]), ([odd * 2**20, 1], [1j, 1])]:
        with pytest.raises(ValueError, match="would round entry 0"):
            sc.convolve(f, g)
    with pytest.raises(OverflowError):
        sc.zeta([10**400, 0.5])


@pytest.mark.skipif(np.finfo(np.longdouble).nmant <= 52, reason="long double is double here")
def test_nor_is_a_long_double():
    third = np.longdouble(1) / 3
    for values in [np.array([third]), [third]]:
        with pytest.raises(ValueError, match="would round"):
            sc.zeta(values)


@pytest.mark.parametrize(
    "values",
    [
        np.ma.array([1, 2], mask=[0, 1]),
        [np.ma.array([1, 2], mask=[0, 1]), [3, 4]],
        "12",
        b"12",
        ["1", "2"],
        np.array(["1", "2"]),
        np.array([1, 2], "m8[s]"),
        [np.timedelta64(1), 2],
        {1, 2},
        {0: 1, 1: 2},
        {"a": 1},
        [None, 1],
        [Decimal(1), 1],
        [1, [2, 3]],
        5,
        None,
    ],
    ids=repr,
)
def test_a_doubtful_type_raises(values):
    with pytest.raises(TypeError):
        sc.zeta(values)


@pytest.mark.parametrize(
    "values", [np.ones((4, 2)), np.ones((1, 2)), np.array(1), [[1, 2], [3]], [[1, 2], 3]], ids=repr
)
def test_a_doubtful_shape_raises(values):
    with pytest.raises(ValueError, match="shape|nested"):
        sc.zeta(values)


def test_dtype_fixes_the_type_or_raises():
    for dtype in [np.int8, np.uint64, object, np.float32, complex]:
        result = sc.zeta([100, 27], dtype=dtype)
        assert (result.tolist(), result.dtype) == ([100, 127], dtype)
    assert sc.zeta([2**63, 1], dtype=np.uint64).tolist() == [2**63, 2**63 + 1]
    assert sc.zeta([5, 5], mod=7, dtype=np.int64).dtype == np.int64
    for values, dtype in [
        ([100, 28], np.int8),
        ([-1], np.uint64),
        ([2**63], np.int64),
        ([2**53 + 1], float),
        ([2**80 + 1], float),
        ([2**24 + 1], np.float32),
        ([0.5], int),
        ([2.0**63], np.int64),
        ([1e300], np.float32),
        ([2], bool),
    ]:
        with pytest.raises(OverflowError, match="does not fit"):
            sc.zeta(values, dtype=dtype)


@pytest.mark.parametrize("dtype", [np.int8, np.uint32, np.int64, np.float64])
def test_a_contiguous_array_is_not_copied(dtype):
    f = np.ones(2**18, dtype)
    f.flags.writeable = False
    tracemalloc.start()
    sc.convolve(f, f.reshape((2,) * 18))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < f.size // 2


def test_dictionaries_are_matched_by_name():
    f = {(): 1, ("a",): 2, ("b",): 3, ("b", "a"): 4}
    g = {frozenset("b"): 7, frozenset("ab"): 8, frozenset("a"): 6, frozenset(): 5}
    assert sc.convolve(f, g) == {
        frozenset(s): x for s, x in [("", 5), ("a", 16), ("b", 22), ("ab", 60)]
    }
    with pytest.warns(sc.Notice, match="1 of the 2 sets") as caught:
        assert sc.zeta({("a",): 2}) == {frozenset(): 0, frozenset("a"): 2}
    assert caught[0].filename == __file__
    with pytest.raises(ValueError, match="twice"):
        sc.zeta({("a", "b"): 1, ("b", "a"): 2})
    with pytest.raises(TypeError, match="names its elements"):
        sc.convolve(f, [1, 2, 3, 4])
