"""The operations on set functions, against SymPy and the definitions."""

import math
from fractions import Fraction

import numpy as np
import pytest
import setconv as sc
from hypothesis import given
from hypothesis import strategies as st
from sympy.discrete import convolutions, transforms

MODULI = [1, 2, 998244353, 2**32, 2**32 + 1, 2**64 - 1]


@st.composite
def pairs(draw, values=None):
    if values is None:
        bits = draw(st.sampled_from([3, 31, 63, 64, 200]))
        values = st.integers(-(2**bits), 2**bits)
    size = 2 ** draw(st.integers(0, 5))
    return [draw(st.lists(values, min_size=size, max_size=size)) for _ in range(2)]


@given(
    pairs(), st.sampled_from(MODULI), st.sampled_from(["auto", "walsh", "cyclic", "zeta", "naive"])
)
def test_products_and_transforms_are_sympy_s(pair, mod, method):
    f, g = pair
    for ours, theirs, operands in [
        (sc.convolve, convolutions.convolution_subset(f, g), pair),
        (sc.cover, convolutions.covering_product(f, g), pair),
        (sc.intersect, convolutions.intersecting_product(f, g), pair),
        (sc.xor, convolutions.convolution_fwht(f, g), pair),
        (sc.zeta, transforms.mobius_transform(f), [f]),
        (sc.mobius, transforms.inverse_mobius_transform(f), [f]),
        (sc.superset_zeta, transforms.mobius_transform(f, subset=False), [f]),
        (sc.superset_mobius, transforms.inverse_mobius_transform(f, subset=False), [f]),
        (sc.walsh, transforms.fwht(f), [f]),
    ]:
        expected = [int(x) for x in theirs]
        exact = ours(*operands, method=method, verify=True)
        assert exact.tolist() == expected
        assert exact.dtype == (np.int64 if all(-(2**63) <= x < 2**63 for x in expected) else object)
        residues = ours(*operands, mod=mod, method=method)
        assert residues.tolist() == [x % mod for x in expected]
        assert residues.dtype == (np.uint32 if mod <= 2**32 else np.uint64)


@given(pairs(), st.sampled_from([None, *MODULI]))
def test_every_operation_is_its_definition(pair, mod):
    f, g = pair
    unit = [-1 if mod != 998244353 else 5, *g[1:]]
    calls = {name: [f, g] for name in ["convolve", "cover", "intersect", "xor", "packing"]}
    calls |= {name: [f] for name in ["zeta", "mobius", "superset_zeta", "superset_mobius", "walsh"]}
    calls |= {"exp": [[0, *f[1:]]], "log": [[1, *f[1:]]], "inverse": [unit], "divide": [f, unit]}
    calls |= {"pow": [f, 3], "compose": [[2, -1, 7], f], "project": [f, g, 5]}
    calls |= {"hierarchies": [f], "ordered_partitions": [f, g]}
    for name, arguments in calls.items():
        fast, slow = (getattr(module, name)(*arguments, mod=mod) for module in (sc, sc.naive))
        assert (fast.tolist(), fast.dtype) == (slow.tolist(), slow.dtype), name


@given(pairs(st.floats(-1e6, 1e6).map(lambda x: round(x, 3))))
def test_floats_keep_their_tolerance(pair):
    f, g = ([Fraction(x) for x in values] for values in pair)
    exact = [float(sum(f[t] * g[s ^ t] for t in range(s + 1) if t & s == t)) for s in range(len(f))]
    assert sc.convolve(*pair, tolerance=0).tolist() == exact
    np.testing.assert_allclose(sc.convolve(*pair), exact, rtol=1e-9, atol=0)


def test_complex_numbers_and_logarithms():
    assert sc.convolve([1j, 2], [3, 1 - 1j]).tolist() == [3j, 7 + 1j]
    assert sc.naive.convolve([1j, 2], [3, 1 - 1j]).tolist() == [3j, 7 + 1j]
    sums = sc.convolve([0, 1000], [-math.inf, 2000], logarithms=True)
    assert sums.tolist() == [-math.inf, pytest.approx(2000)]


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: sc.convolve([1, 2, 3], [1, 2, 3]), ValueError, "empty set is missing"),
        (lambda: sc.convolve([1, 2], [1]), ValueError, "argument 2: .* equally long"),
        (lambda: sc.convolve([], []), ValueError, "0 values"),
        (lambda: sc.convolve([1.0], [math.nan]), ValueError, "NaN"),
        (lambda: sc.convolve([1e300], [1e300]), OverflowError, "overflows f64"),
        (lambda: sc.exp([1, 1]), ValueError, "must be 0"),
        (lambda: sc.zeta([1], mod=0), ValueError, "mod is 0"),
        (lambda: sc.zeta([1], mod=2**64), ValueError, "mod is"),
        (lambda: sc.zeta([1], mod=1e9 + 7), TypeError, "mod must be an integer"),
        (lambda: sc.zeta([1.0], mod=7), TypeError, "mod takes integers"),
        (lambda: sc.zeta([1], method="fft"), ValueError, "'cyclic'"),
        (lambda: sc.zeta([1], modulus=7), TypeError, "modulus"),
        (lambda: sc.zeta([1], threads=-1), ValueError, "threads is -1"),
        (lambda: sc.zeta([1.0], tolerance=-1), ValueError, "tolerance"),
        (lambda: sc.pow([1], -1), ValueError, "exponent is -1"),
        (lambda: sc.pow([3], 2**64 - 1), MemoryError, "memory"),
        (lambda: sc.project([1], [1], 2**62), MemoryError, "memory"),
        (lambda: sc.exp(np.zeros(2**16, int), max_memory=1000), MemoryError, "1000 bytes"),
        (lambda: sc.disjoint_sum([2], [1]), ValueError, "indicator"),
    ],
)
def test_errors_are_ordinary(call, error, message):
    with pytest.raises(error, match=message):
        call()


def test_atol_accepts_cumulants_that_vanish():
    means = np.random.default_rng(1).uniform(0.5, 1.5, (100, 2))
    moments = np.column_stack([np.ones(100), means, means.prod(axis=1)])
    expected = np.column_stack([np.zeros(100), means, np.zeros(100)])
    found = sc.log(moments, axis=-1, atol=1e-12, verify=True)
    assert np.allclose(found, expected, rtol=1e-9, atol=2e-12)
    with pytest.raises(ValueError, match="atol"):
        sc.log(moments[0], atol=-1)
