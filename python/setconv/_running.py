"""Runs the extension on a thread of its own, so that the caller's stays free for Ctrl-C."""

from __future__ import annotations

import sys
import threading
from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

from . import _native
from ._options import Progress, natural

Result = TypeVar("Result")

_POLL_SECONDS = 0.05
# A cancelled job usually ends within this time. If not, it ends in the background soon after.
_GRACE_SECONDS = 0.1
# Ctrl-C has to wait while a job blocks the calling thread. After this long, the job starts over.
_BLOCKING_MILLISECONDS = 250
# Up to this many values, an operation takes milliseconds at most.
TINY = 2**10
# Up to this many, it does on all but the hardest floats.
_BRIEF = 2**15


def _bar(watch: _native.Watch | None, fraction: float) -> None:
    end = "\n" if fraction == 1 else "\r"
    if fraction < 1 and watch and (bounds := watch.bounds()):
        print(f"colors: trying {bounds[0]}, and {bounds[1]} are enough ", end=end, file=sys.stderr)
        return
    print(f"[{'#' * int(40 * fraction):40}] {int(100 * fraction):3}%", end=end, file=sys.stderr)


def display(progress: Progress, watch: _native.Watch | None = None) -> Callable[[float], object]:
    """The function that shows a fraction as the keyword `progress` asks."""
    if callable(progress):
        return progress
    return partial(_bar, watch) if progress else lambda _: None


def in_background(
    job: Callable[[], Result],
    poll: Callable[[], object] = lambda: None,
    cancel: Callable[[], object] = lambda: None,
) -> Result:
    """Runs `job` on another thread, and polls while waiting. An exception here cancels it."""
    results: list[Result] = []
    errors: list[BaseException] = []
    is_done = threading.Event()

    def work() -> None:
        try:
            results.append(job())
        except BaseException as error:
            errors.append(error)
        is_done.set()

    _native.share_one_heap_if_limited()
    try:
        try:
            threading.Thread(target=work, name="setconv", daemon=True).start()
        except RuntimeError:
            # The system has no thread to spare, or Python is about to exit.
            work()
        while not is_done.wait(_POLL_SECONDS):
            poll()
    except BaseException:
        cancel()
        is_done.wait(_GRACE_SECONDS)
        raise
    if errors:
        raise errors.pop()
    return results.pop()


def run(
    function: Callable[..., Result],
    arguments: tuple[Any, ...],
    size: int | None = None,
    /,
    *,
    threads: int | None = None,
    max_memory: int | None = None,
    progress: Progress = None,
) -> Result:
    """Calls a `function` of the extension.

    Starting a thread to wait on takes longer than a small job. So a tiny one runs right here, and
    a brief one first tries that for a moment. `size` is its number of values, if that decides its
    time.
    """
    threads = 0 if threads is None else natural("threads", threads, 0, 4096)
    max_memory = None if max_memory is None else natural("max_memory", max_memory)
    if size is not None and size <= TINY and not progress:
        return function(*arguments, (1, max_memory, None))
    if size is not None and size <= _BRIEF and not progress:
        watch = _native.Watch(_BLOCKING_MILLISECONDS)
        try:
            return function(*arguments, (threads, max_memory, watch))
        except ValueError:
            if not watch.is_cancelled():
                raise
    watch = _native.Watch()
    show = display(progress, watch)
    result = in_background(
        lambda: function(*arguments, (threads, max_memory, watch)),
        # A stage may finish before the job does, so report 1 only at the very end.
        lambda: show(min(watch.fraction(), 0.999)),
        watch.cancel,
    )
    show(1.0)
    return result
