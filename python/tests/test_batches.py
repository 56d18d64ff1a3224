"""The operations on set functions with `axis=`."""

import inspect
import itertools
import math
import random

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


SEMIRINGS = ["min-plus", "max-plus", "min-max", "max-min"]
# Each has its operands, of which the last must be 0 or 1 at the empty set, and a further argument.
OPERATIONS = [
    *((name, 2, ()) for name in [*BINARY, "ordered_partitions", "compose", "disjoint_sum"]),
    *((name, 1, ()) for name in [*UNARY, "exp", "hierarchies"]),
    ("pow", 1, (3,)),
    ("project", 2, (3,)),
]
KEYWORDS = [
    {},
    {"mod": 101},
    {"mod": 2**64 - 59},
    {"method": "walsh"},
    {"tolerance": 0},
    {"tolerance": math.inf},
    {"logarithms": True},
    {"verify": True},
    {"dtype": np.int16},
    {"dtype": object},
    {"threads": 1, "max_memory": 2**24},
    *({"semiring": semiring} for semiring in SEMIRINGS),
]
ENTRIES = {
    "bits": lambda rng: rng.randrange(2),
    "integers": lambda rng: rng.randrange(-5, 6),
    "large integers": lambda rng: rng.choice([1, -3, 2**53 + 1, 2**60 + 1, 2**63 + 1, -(2**70)]),
    "reals": lambda rng: rng.randrange(-8, 9) / 4,
    "complex numbers": lambda rng: complex(rng.randrange(-3, 4), rng.randrange(-3, 4) / 2),
    "infinities": lambda rng: rng.choice([1.0, 2.5, 1e300, math.inf, -math.inf, math.nan]),
    "forbidden sets": lambda rng: rng.choice([1, 2, 2**60 + 1, math.inf]),
}


def outcome(function, *arguments, **options):
    try:
        return function(*arguments, **options).tolist()
    except (ValueError, TypeError, OverflowError):
        return None


def is_close(found, expected):
    if isinstance(expected, int) or found == expected:
        return found == expected
    return abs(found - expected) <= 1e-8 * max(abs(expected), 1)


def as_one_type(operands):
    """The rows as the library's own batches take them: all floats if any is, unless that rounds."""
    entries = [x for rows in operands for row in rows for x in row]
    kind = next((kind for kind in (complex, float) if kind in map(type, entries)), int)
    if any(kind(x) != x for x in entries if x == x):
        return None
    return [[[kind(x) for x in row] for row in rows] for rows in operands]


@pytest.mark.filterwarnings("ignore::setconv.Notice")
@pytest.mark.parametrize(("name", "arity", "extra"), OPERATIONS)
def test_a_batch_gives_and_refuses_what_its_rows_do(name, arity, extra):
    rng = random.Random(name)
    function = getattr(sc, name)
    keywords = inspect.signature(function).parameters.keys()
    answers = 0
    for options, first, second in itertools.product(KEYWORDS, ENTRIES, ENTRIES):
        if not options.keys() <= keywords:
            continue
        kinds = [first, second, first]
        operands = [
            [[ENTRIES[kind](rng) for _ in range(4)] for kind in kinds] for _ in range(arity)
        ]
        for row in operands[-1]:
            if rng.random() < 0.9:
                row[0] = type(row[1])(name != "exp")
        found = outcome(function, *operands, *extra, axis=-1, **options)

        is_looped = "semiring" in options or name in ("compose", "disjoint_sum")
        rows = operands if is_looped else as_one_type(operands)
        case = (operands, options)
        if rows is None:
            assert found is None, case
            continue
        expected = [outcome(function, *row, *extra, **options) for row in zip(*rows, strict=True)]
        if None in expected:
            assert found is None, case
        elif found is None:
            # Rows of several types are refused if one type cannot hold all their results.
            assert is_looped, case
            assert as_one_type([expected]) is None, case
        else:
            assert all(map(is_close, sum(found, []), sum(expected, []))), case
            answers += 1
    assert answers > 0


def test_rows_of_different_types_are_not_rounded_to_one():
    with pytest.raises(ValueError, match="round"):
        sc.convolve([[2**60 + 1, 0], [0.5, 0]], [0, 0], semiring="min-plus", axis=-1)
    with pytest.raises(ValueError, match="round"):
        sc.compose([[2**60 + 1], [0.5]], [0, 0], axis=-1)


def test_a_bare_batch_refuses_an_infinite_divisor():
    with pytest.raises(ValueError, match="row 0: entry 0 is NaN or infinite"):
        sc.inverse([[math.inf, 1, 2, 3]], axis=-1, tolerance=math.inf)


def test_the_rows_of_a_loop_share_one_budget_and_one_progress():
    rows = np.zeros((300, 2**10))
    assert sc.convolve(rows[0], rows[0], semiring="min-plus", max_memory=2**20).shape == (2**10,)
    with pytest.raises(MemoryError):
        sc.convolve(rows, rows, semiring="min-plus", axis=-1, max_memory=2**20)
    fractions = []
    sc.convolve(rows[:4], rows[:4], semiring="min-plus", axis=-1, progress=fractions.append)
    assert fractions == sorted(fractions)
    assert fractions.index(1) == len(fractions) - 1
