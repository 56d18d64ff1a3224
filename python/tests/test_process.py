"""Signals, threads, forks and progress."""

import os
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import numpy as np
import pytest
import setconv as sc

ONES = np.ones(2**17, np.uint32)
POWERS = [2 ** mask.bit_count() for mask in range(2**17)]
CUBE = nx.hypercube_graph(6)

# Each takes a minute or far more, so one that is not interrupted never gets to its end.
ENDLESS = {
    "min-plus": lambda **options: sc.convolve(
        np.zeros(2**25), np.zeros(2**25), semiring="min-plus", **options
    ),
    "tutte": lambda **options: sc.tutte_polynomial(nx.complete_graph(23), route="dense", **options),
    "steiner": lambda **options: sc.steiner_tree(
        CUBE, [v for v in CUBE if sum(v) % 2], None, **options
    ),
}
posix = pytest.mark.skipif(os.name != "posix", reason="it needs signals and fork")


@pytest.fixture(autouse=True)
def ctrl_c_is_not_ignored():
    """A script starts its background jobs with Ctrl-C ignored, and their children inherit that."""
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, inherited)


@posix
@pytest.mark.parametrize("threads", [None, 1])
@pytest.mark.parametrize("name", ENDLESS)
def test_ctrl_c_ends_a_job(name, threads):
    """The signal comes from another thread, which can run only without the GIL."""
    has_begun = threading.Event()
    sender = threading.Thread(
        target=lambda: has_begun.wait() and os.kill(os.getpid(), signal.SIGINT)
    )
    sender.start()
    with pytest.raises(KeyboardInterrupt):
        ENDLESS[name](threads=threads, progress=lambda _: has_begun.set())
    sender.join()
    assert sc.convolve(ONES, ONES, mod=998244353).tolist() == POWERS


def run(script):
    return subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, timeout=120
    )


@posix
def test_ctrl_c_leaves_a_definition_behind():
    done = run("""
import os, threading, setconv
threading.Timer(0.2, os.kill, (os.getpid(), 2)).start()
setconv.naive.independent_sets_by_size([(v, v + 1) for v in range(60)])
""")
    assert done.stderr.endswith("KeyboardInterrupt\n")


@posix
def test_a_child_works_though_its_parent_has_used_threads():
    done = run("""
import multiprocessing, numpy, setconv
f = numpy.ones(2**18, int)
def last(threads): return int(setconv.convolve(f, f, threads=threads)[-1])
last(None)
with multiprocessing.get_context("fork").Pool(2) as pool:
    print(pool.map(last, [None, 2, None, 1]), last(None))
""")
    assert done.stdout == f"{[2**18] * 4} {2**18}\n", done.stderr


def test_several_threads_at_once():
    with ThreadPoolExecutor(6) as pool:
        results = pool.map(
            lambda mod: sc.convolve(ONES, ONES, mod=mod, threads=mod % 4), range(1001, 1019)
        )
    for mod, h in enumerate(results, 1001):
        assert h.tolist() == [x % mod for x in POWERS]


def test_progress(capsys):
    sc.convolve(ONES, ONES)
    assert capsys.readouterr() == ("", "")
    sc.convolve(ONES, ONES, progress=True)
    assert capsys.readouterr().err.endswith("#] 100%\n")

    fractions = []

    def impatient(fraction):
        fractions.append(fraction)
        if fraction > 0:
            raise TimeoutError

    with pytest.raises(TimeoutError):
        ENDLESS["tutte"](progress=impatient)
    assert 0 < fractions[-1] < 0.5


def test_a_small_job_that_outlasts_its_blocking_time_starts_over(monkeypatch):
    monkeypatch.setattr("setconv._running._BLOCKING_MILLISECONDS", 0)
    ones = ONES[: 2**14]
    assert sc.convolve(ones, ones, mod=998244353).tolist() == POWERS[: 2**14]
