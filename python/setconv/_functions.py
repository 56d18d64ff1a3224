"""The operations on set functions."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _batches, _native, _numbers, _operands
from ._operands import SetFunction
from ._optima import Semiring, tropical, tropical_hierarchies
from ._options import Method, Options, Progress, Resources, modulus, natural, notify, takes
from ._running import run

if TYPE_CHECKING:
    from numpy.typing import DTypeLike
    from typing_extensions import Unpack

# The time of these depends on more than the number of values.
_OPEN_ENDED = ("pow", "compose", "project")


def _evaluate(
    name: str,
    operands: Sequence[Any],
    parameter: int = 0,
    /,
    *,
    axis: int | None = None,
    **options: Any,
) -> Any:
    if axis is None:
        return _run(name, operands, parameter, None, **options)
    batch = _batches.along(operands, axis, name, parameter)
    rows = [batch.rows(operand) for operand in range(len(operands))]
    if name == "compose" and len(rows[0]) != 1:
        # The library shares one polynomial among all rows.
        return batch.one_by_one(
            lambda *row, **own: _run(name, row, parameter, None, **own), options
        )
    flat = [np.ascontiguousarray(values).reshape(-1) for values in rows]
    return batch.given(_run(name, flat, parameter, batch.elements(), **options))


def _run(
    name: str,
    operands: Sequence[Any],
    parameter: int,
    row_elements: int | None,
    /,
    *,
    mod: int | None = None,
    method: Method = "auto",
    tolerance: float | None = None,
    atol: float = 0.0,
    logarithms: bool = False,
    dtype: DTypeLike | None = None,
    verify: bool = False,
    threads: int | None = None,
    max_memory: int | None = None,
    progress: Progress = None,
) -> Any:
    f = operands[0]
    g = operands[-1]
    form = None
    if not (_numbers.is_ready(f) and _numbers.is_ready(g) and f.dtype == g.dtype):
        operands, form = _operands.values(name, operands, -math.inf if logarithms else 0)
    kind = operands[0].dtype.kind
    if (mod := modulus(mod)) is not None:
        if logarithms or kind in "fc" or _numbers.has_fractions(operands[-1]):
            raise TypeError("mod takes integers, not floats, fractions or logarithms")
        if tolerance is not None or atol:
            keyword = "atol" if tolerance is None else "tolerance"
            notify(f"a result modulo a number is exact, so {keyword}= is not used")
        if mod > 2**32 and operands[0].dtype == np.uint32:
            operands = [values.astype(np.uint64) for values in operands]
    elif logarithms and kind not in "fc":
        operands = [_numbers.as_floats(values) for values in operands]
    arithmetic = (mod, method, tolerance, atol, bool(logarithms), bool(verify))
    size = max(len(operands[0]), len(operands[-1]))
    is_open_ended = kind == "O" or name in _OPEN_ENDED
    result = run(
        _native.evaluate,
        ((name, parameter), operands, row_elements, arithmetic),
        None if is_open_ended else size,
        threads=threads,
        max_memory=max_memory,
        progress=progress,
    )
    if dtype is not None:
        result = _numbers.cast(result, dtype)
    elif mod is not None:
        result = result.astype(_numbers.residue_type(mod), copy=False)
    return result if form is None or row_elements is not None else form.given(result)


@takes(Options)
def convolve(
    f: SetFunction, g: SetFunction, *, semiring: Semiring | None = None, **options: Unpack[Options]
) -> Any:
    r"""The subset convolution: h(S) = Σ f(T)·g(S \ T) over T ⊆ S.

    Bit i of a position says whether element i is in the set. Integers are exact, and come back as
    int64 if all fit, or else as Python integers. It takes O(2^n n²) time.

    >>> convolve([1, 2, 3, 4], [5, 6, 7, 8])
    array([ 5, 16, 22, 60])
    >>> convolve([2**63, -1], [2, 1])
    array([18446744073709551616, 9223372036854775806], dtype=object)

    With an `axis` it runs a batch, in which the other axes number the jobs.

    >>> convolve([[1, 2], [3, 4]], [1, 10], axis=-1).tolist()
    [[1, 12], [3, 34]]

    With a `semiring`, the best term replaces the sum. That takes 3^n steps: see
    `convolve_with_witnesses`.

    >>> convolve([0, 5, 2, 9], [0, 1, 7, 8], semiring="min-plus")
    array([0, 1, 2, 3])
    """
    if semiring is None:
        return _evaluate("convolve", (f, g), **options)
    axis = options.pop("axis", None)
    return _batches.each(
        lambda f, g, **own: tropical(f, g, semiring, **own)[0], (f, g), axis, **options
    )


@takes(Options)
def cover(f: SetFunction, g: SetFunction, **options: Unpack[Options]) -> Any:
    """The covering product: h(S) = Σ f(A)·g(B) over A ∪ B = S.

    >>> cover([1, 2, 3, 4], [5, 6, 7, 8])
    array([  5,  28,  43, 184])
    """
    return _evaluate("cover", (f, g), **options)


@takes(Options)
def intersect(f: SetFunction, g: SetFunction, **options: Unpack[Options]) -> Any:
    """The intersection product: h(S) = Σ f(A)·g(B) over A ∩ B = S.

    >>> intersect([1, 2, 3, 4], [5, 6, 7, 8])
    array([103,  52,  73,  32])
    """
    return _evaluate("intersect", (f, g), **options)


@takes(Options)
def xor(f: SetFunction, g: SetFunction, **options: Unpack[Options]) -> Any:
    """The xor product: h(S) = Σ f(A)·g(B) over A △ B = S.

    >>> xor([1, 2, 3, 4], [5, 6, 7, 8])
    array([70, 68, 62, 60])
    """
    return _evaluate("xor", (f, g), **options)


@takes(Options)
def packing(f: SetFunction, g: SetFunction, **options: Unpack[Options]) -> Any:
    """The packing product: h(S) = Σ f(A)·g(B) over disjoint A, B ⊆ S.

    >>> packing([1, 2, 3, 4], [5, 6, 7, 8])
    array([  5,  21,  27, 103])
    """
    return _evaluate("packing", (f, g), **options)


@takes(Options)
def zeta(f: SetFunction, **options: Unpack[Options]) -> Any:
    """The zeta transform: h(S) = Σ f(T) over T ⊆ S.

    >>> zeta([1, 2, 3, 4])
    array([ 1,  3,  4, 10])
    """
    return _evaluate("zeta", (f,), **options)


@takes(Options)
def mobius(f: SetFunction, **options: Unpack[Options]) -> Any:
    """The Möbius transform: h(S) = Σ (−1)^|S − T| f(T) over T ⊆ S.

    >>> mobius([1, 3, 4, 10])
    array([1, 2, 3, 4])
    """
    return _evaluate("mobius", (f,), **options)


@takes(Options)
def superset_zeta(f: SetFunction, **options: Unpack[Options]) -> Any:
    """h(S) = Σ f(T) over T ⊇ S.

    >>> superset_zeta([1, 2, 3, 4])
    array([10,  6,  7,  4])
    """
    return _evaluate("superset_zeta", (f,), **options)


@takes(Options)
def superset_mobius(f: SetFunction, **options: Unpack[Options]) -> Any:
    """h(S) = Σ (−1)^|T − S| f(T) over T ⊇ S.

    >>> superset_mobius([10, 6, 7, 4])
    array([1, 2, 3, 4])
    """
    return _evaluate("superset_mobius", (f,), **options)


@takes(Options)
def walsh(f: SetFunction, **options: Unpack[Options]) -> Any:
    """The Walsh–Hadamard transform, not normalized: h(S) = Σ (−1)^|S ∩ T| f(T) over all T.

    >>> walsh([4, 3, 2, 1])
    array([10,  2,  4,  0])
    """
    return _evaluate("walsh", (f,), **options)


@takes(Options)
def exp(f: SetFunction, **options: Unpack[Options]) -> Any:
    """The exponential: h(S) = Σ Π f(B) over the partitions of S into blocks B. f(∅) must be 0.

    >>> exp([0, 1, 1, 1, 1, 1, 1, 1])
    array([1, 1, 1, 2, 1, 2, 2, 5])
    """
    return _evaluate("exp", (f,), **options)


@takes(Options)
def log(f: SetFunction, **options: Unpack[Options]) -> Any:
    """The logarithm: the h with h(∅) = 0 and exp(h) = f. f(∅) must be 1.

    >>> log([1, 1, 1, 2, 1, 2, 2, 8])
    array([0, 1, 1, 1, 1, 1, 1, 4])
    """
    return _evaluate("log", (f,), **options)


@takes(Options)
def inverse(f: SetFunction, **options: Unpack[Options]) -> Any:
    """The h for which h * f is 1 at ∅ and 0 elsewhere. f(∅) must be a unit.

    >>> inverse([1, -2, -3, 0])
    array([ 1,  2,  3, 12])
    """
    return _evaluate("inverse", (f,), **options)


@takes(Options)
def divide(f: SetFunction, g: SetFunction, **options: Unpack[Options]) -> Any:
    """The h with h * g = f. g(∅) must be a unit: ±1, coprime to `mod`, or else not 0.

    >>> divide([5, 16, 22, 60], [1, 2, 3, 4])
    array([5, 6, 7, 8])
    """
    return _evaluate("divide", (f, g), **options)


@takes(Options)
def pow(f: SetFunction, exponent: int, **options: Unpack[Options]) -> Any:
    """f * f * … * f, with `exponent` factors.

    >>> pow([1, 1, 1, 1], 10)
    array([  1,  10,  10, 100])
    """
    return _evaluate("pow", (f,), natural("exponent", exponent), **options)


@takes(Options)
def compose(polynomial: Iterable[Any], f: SetFunction, **options: Unpack[Options]) -> Any:
    """Σ polynomial[k]·f^k, for any number of coefficients.

    >>> compose([7, 0, 1], [1, 2, 3, 4])
    array([ 8,  4,  6, 20])
    """
    return _evaluate("compose", (polynomial, f), **options)


@takes(Options)
def project(f: SetFunction, weights: SetFunction, terms: int, **options: Unpack[Options]) -> Any:
    """The power projection: Σ weights(S)·f^k(S) over all S, for k from 0 to terms − 1.

    >>> project([0, 1, 1, 1], [0, 0, 0, 1], 4)
    array([0, 1, 2, 0])
    """
    return _evaluate("project", (f, weights), natural("terms", terms), **options)


@takes(Options)
def hierarchies(
    w: SetFunction, *, semiring: Semiring | None = None, **options: Unpack[Options]
) -> Any:
    """The sum over the binary hierarchies on each set, of the product of their nodes' weights.

    h(∅) = 0, h({i}) = w({i}), and h(S) = w(S)·Σ h(A)·h(B) over the unordered splits of S into two
    nonempty parts. It takes O(2^n n³) time.

    >>> hierarchies([1, 1, 1, 1, 1, 1, 1, 1])
    array([0, 1, 1, 1, 1, 1, 1, 3])

    With a `semiring`, which is "min-plus", "max-plus", "min-max" or "max-min", the best hierarchy
    replaces the sum, and ∅ is forbidden. That takes 3^n / 2 steps, or far fewer if most sets are
    forbidden. `best_hierarchy` gives the tree.

    >>> hierarchies([0, 1, 2, 0.5], semiring="min-plus")
    array([inf, 1. , 2. , 3.5])
    """
    if semiring is None:
        return _evaluate("hierarchies", (w,), **options)
    axis = options.pop("axis", None)
    return _batches.each(
        lambda w, **own: tropical_hierarchies(w, semiring, **own), (w,), axis, **options
    )


@takes(Options)
def ordered_partitions(f: SetFunction, w: SetFunction, **options: Unpack[Options]) -> Any:
    r"""h(∅) = 1, and h(S) = w(S)·Σ f(T)·h(S \ T) over the nonempty T ⊆ S.

    That is a sum over the ordered partitions of S, in which each block has its value of f, and each
    union of the first blocks has its weight. It takes O(2^n n³) time.

    >>> ordered_partitions([1] * 8, [1] * 8)
    array([ 1,  1,  1,  3,  1,  3,  3, 13])
    """
    return _evaluate("ordered_partitions", (f, w), **options)


@takes(Resources)
def disjoint_sum(
    first: SetFunction,
    second: SetFunction,
    *,
    axis: int | None = None,
    method: Method = "auto",
    **options: Unpack[Resources],
) -> Any:
    """Whether each set is A ∪ B for disjoint sets A and B of two families, given as indicators.

    >>> disjoint_sum([0, 1, 0, 0], [0, 1, 1, 0])
    array([False, False, False,  True])
    """

    def of_families(*families: SetFunction, **own: Any) -> Any:
        arrays, form = _operands.flat(families)
        f, g = (_numbers.indicator(array) for array in arrays)
        return form.given(run(_native.disjoint_sum, (f, g, method), **own))

    return _batches.each(of_families, (first, second), axis, **options)
