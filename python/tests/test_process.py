"""Signals, threads, forks and progress."""

import os
import platform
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
linux = pytest.mark.skipif(sys.platform != "linux", reason="it needs /proc and glibc")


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
@pytest.mark.parametrize(
    "call",
    [
        "sc.naive.independent_sets_by_size([(v, v + 1) for v in range(60)])",
        "sc.naive.cover(np.ones(2**22), np.ones(2**22))",
        "sc.naive.best_partition(np.ones(2**22))",
        "sc.permanent(np.arange(24_000).reshape(24, 1000), mod=2**64 - 59)",
        "sc.permanent(np.linspace(0.1, 0.3, 24 * 900).reshape(24, 900))",
    ],
)
def test_ctrl_c_leaves_no_thread_running(call):
    """Each would take hours, so a thread that goes on outlasts the time limit of `run`."""
    done = run(f"""
import os, threading, numpy as np, setconv as sc
threading.Timer(0.3, os.kill, (os.getpid(), 2)).start()
try:
    {call}
except KeyboardInterrupt:
    for thread in set(threading.enumerate()) - {{threading.main_thread()}}:
        thread.join()
    print("stopped")
""")
    assert done.stdout == "stopped\n", done.stderr


@linux
@pytest.mark.parametrize("spare", [2, 10, 20, 40, 80, 140])
def test_a_limit_on_address_space_gives_an_answer_or_a_memory_error(spare):
    done = run(f"""
import random, re, resource, numpy as np, setconv as sc
random.seed(1)
edges = [(u, v) for u in range(70) for v in range(u) if random.random() < 0.15]
ones = np.ones(2**18, int)
used = int(re.search(r"VmSize:\\s*(\\d+)", open("/proc/self/status").read())[1]) << 10
resource.setrlimit(resource.RLIMIT_AS, (used + ({spare} << 20), resource.RLIM_INFINITY))
for job in [lambda: sc.independent_sets(edges), lambda: sc.pow(ones, 10**6)]:
    try:
        job()
    except MemoryError:
        pass
""")
    assert (done.returncode, done.stderr) == (0, "")


@linux
@pytest.mark.skipif(platform.machine() != "x86_64", reason="it sets the register MXCSR")
@pytest.mark.parametrize("mode", [0x9FC0, 0x3F80], ids=["flush-to-zero", "downward"])
def test_the_floating_point_mode_of_the_caller_changes_no_result_and_is_kept(mode):
    done = run(f"""
import ctypes, numpy as np, setconv as sc
libm = ctypes.CDLL("libm.so.6")
state = (ctypes.c_uint32 * 8)()
def register(new=None):
    libm.fegetenv(state)
    if new:
        state[7] = new
        libm.fesetenv(state)
    return state[7] & 0xFFC0
def results():
    return [
        sc.convolve([1e-310, 0], [1e300, 1e300], tolerance=0, verify=True)[1],
        sc.permanent([[1e-310, 0], [0, 1e300]], threads=2),
        sc.hafnian([[0, 1e-310], [1e-310, 0]]),
        sc.zeta([-1e-300, 4.0])[0],
    ]
register({mode})
within = results()
assert register() == {mode}
register(0x1F80)
assert within == results() == [1e-310 * 1e300, 1e-310 * 1e300, 1e-310, -1e-300], within
""")
    assert (done.returncode, done.stderr) == (0, "")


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
