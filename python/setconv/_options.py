"""The keywords that many functions share, their validation, and notices to the user."""

from __future__ import annotations

import functools
import inspect
import operator
import os
import warnings
from collections.abc import Callable
from typing import Any, Literal, SupportsIndex, TypedDict, TypeVar, cast, get_type_hints

from numpy.typing import DTypeLike

from ._native import in_default_float_mode, is_default_float_mode

Method = Literal["auto", "walsh", "cyclic", "zeta", "naive"]
Route = Literal["auto", "dense", "sweep", "search"]
Progress = bool | Callable[[float], object] | None
Function = TypeVar("Function", bound=Callable[..., object])


class Resources(TypedDict, total=False):
    """
    threads
        At most this many. The default is one for each core.
    max_memory
        In bytes. The default is what is available.
    progress
        True for a bar on standard error, or a function that gets the fraction done.
    """

    threads: int | None
    max_memory: int | None
    progress: Progress


class Options(Resources, total=False):
    """
    axis
        Runs a batch: the 2^n values lie along this axis, and the other axes number the jobs.
    mod
        Computes modulo this number, from 1 to 2**64 - 1.
    method
        The transform: "auto", "walsh", "cyclic", "zeta" or "naive".
    tolerance
        The relative error allowed in each float. The default is 1e-9, and 0 rounds correctly.
    atol
        Also accepts a float whose absolute error is at most this, such as one that cancels to 0.
    logarithms
        The values are natural logarithms, with -inf for 0, and so is the result.
    dtype
        The type of the result. OverflowError is raised unless it holds every entry exactly.
    verify
        Checks the result against the definition.
    """

    axis: int | None
    mod: int | None
    method: Method
    tolerance: float | None
    atol: float
    logarithms: bool
    dtype: DTypeLike | None
    verify: bool


class CountOptions(Resources, total=False):
    """
    mod
        Counts modulo this number, from 1 to 2**64 - 1.
    method
        The transform: "auto", "walsh", "cyclic", "zeta" or "naive".
    route
        How each hard core is counted: "auto", "dense", "sweep" or "search".
    decomposition
        A tree decomposition to sweep along: a tree of bags, or networkx's (width, tree).
    """

    mod: int | None
    method: Method
    route: Route
    decomposition: Any


class MatrixOptions(CountOptions, total=False):
    """
    tolerance
        The error allowed in a float, relative to its modulus. By default it is correctly rounded.
    atol
        Also accepts a float whose absolute error is at most this, such as one that cancels to 0.
    """

    tolerance: float | None
    atol: float


class Routing(Resources, total=False):
    """
    route
        How each hard core is solved: "auto", "dense", "sweep" or "search".
    decomposition
        A tree decomposition to sweep along: a tree of bags, or networkx's (width, tree).
    """

    route: Route
    decomposition: Any


class WeightOptions(Routing, total=False):
    """
    mod
        Computes modulo this number, from 1 to 2**64 - 1.
    tolerance
        The relative error allowed in each float. The default is 1e-9, and 0 rounds correctly.
    logarithms
        The weights are natural logarithms, with -inf for 0, and so is the result.
    route, decomposition
        As for a count.
    """

    mod: int | None
    tolerance: float | None
    logarithms: bool


class ReliabilityOptions(Resources, total=False):
    """
    tolerance
        The relative error allowed in a float. The default is 1e-9, and 0 rounds correctly.
    """

    tolerance: float | None


_DEFAULTS = {
    "method": "auto",
    "route": "auto",
    "atol": 0.0,
    "logarithms": False,
    "verify": False,
    "decimal_comma": False,
}


def takes(options: type) -> Callable[[Function], Function]:
    """Puts the keywords of `options` in a function's signature and help, and refuses all others.

    The function then runs in the default floating-point mode.
    """
    hints = get_type_hints(options)
    inherited = [CountOptions] if options is MatrixOptions else []
    kinds = dict.fromkeys([options, *inherited, Resources] if "threads" in hints else [options])
    keywords = "\n".join(inspect.cleandoc(kind.__doc__ or "") for kind in kinds)

    def describe(function: Function) -> Function:
        signature = inspect.signature(function)
        *own, collector = signature.parameters.values()
        shared = [
            inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=_DEFAULTS.get(name))
            for name in hints
        ]
        allowed = frozenset(parameter.name for parameter in own + shared)

        @functools.wraps(function)
        def checked(*arguments: Any, **given: Any) -> Any:
            if not allowed.issuperset(given):
                unknown = min(given.keys() - allowed)
                raise TypeError(f"{function.__name__}() got an unexpected keyword {unknown!r}")
            if is_default_float_mode():
                return function(*arguments, **given)
            # The conversions need the mode too: with flush-to-zero, a subnormal equals 0.
            return in_default_float_mode(functools.partial(function, *arguments, **given))

        checked.__doc__ = (
            f"{inspect.cleandoc(function.__doc__ or '')}\n\nKeywords\n--------\n{keywords}"
        )
        checked.__signature__ = signature.replace(parameters=own + shared)  # type: ignore[attr-defined]
        checked.__annotations__ = {**function.__annotations__, **hints}
        del checked.__annotations__[collector.name]
        return cast(Function, checked)

    return describe


class Notice(UserWarning):
    """Something that was skipped or assumed, and may have changed the answer."""


def notify(message: str) -> None:
    """Issues a `Notice`, attributed to the first calling line outside the package."""
    frame = inspect.currentframe()
    level = 1
    while frame and frame.f_code.co_filename.startswith(os.path.dirname(__file__) + os.sep):
        frame = frame.f_back
        level += 1
    warnings.warn(message, Notice, stacklevel=level)


def integer(name: str, value: SupportsIndex) -> int:
    try:
        return operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be an integer, not {type(value).__name__}") from None


def natural(name: str, value: SupportsIndex, least: int = 0, most: int = 2**64 - 1) -> int:
    number = integer(name, value)
    if not least <= number <= most:
        raise ValueError(f"{name} is {number}, but must be from {least} to {most}")
    return number


def modulus(mod: int | None) -> int | None:
    return None if mod is None else natural("mod", mod, 1)
