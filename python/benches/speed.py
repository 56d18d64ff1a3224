"""`python python/benches/speed.py [SECTION…]`, after `pip install .`

The sections are `calls`, `peers`, `cliffs`, `cluster` and `estimates`. The cases of a comparison
run in turns. `peers` needs SymPy, networkx, thewalrus and exqalibur.
"""

from __future__ import annotations

import os
import resource
import statistics
import subprocess
import sys
import threading
import time
import timeit
from collections.abc import Callable
from functools import partial
from typing import Any

import networkx as nx
import numpy as np
import setconv as sc

P = 998244353
RNG = np.random.default_rng(0)


def timed(job: Callable[[], Any]) -> tuple[float, Any]:
    start = time.perf_counter()
    result = job()
    return time.perf_counter() - start, result


def seconds(job: Callable[[], Any], runs: int = 3) -> float:
    return statistics.median(timed(job)[0] for _ in range(runs))


def convolutions(n: int) -> dict[str, Callable[[], Any]]:
    convolve, size = partial(sc.convolve, threads=1), (2, 2**n)
    return {
        "modular": partial(convolve, *RNG.integers(0, P, size, np.uint32), mod=P),
        "float": partial(convolve, *RNG.random(size)),
        "exact": partial(convolve, *RNG.integers(0, 2**20, size)),
        "objects": partial(convolve, *RNG.integers(0, 2**62, size)),
    }


def calls() -> None:
    for name, job in convolutions(4).items():
        print(f"n = 4, {name}: {1e3 * min(timeit.repeat(job, number=1000, repeat=20)):.1f} µs")
    jobs, command = convolutions(20), ["cargo", "bench", "-q", "--bench", "speed", "--", "calls"]
    rounds: dict[str, list[tuple[float, float]]] = {name: [] for name in jobs}
    for _ in range(9):
        for name, rust in map(str.split, subprocess.check_output(command, text=True).splitlines()):
            rounds[name].append((seconds(jobs[name], 5), float(rust)))
    for name, pairs in rounds.items():
        best = min(own for own, _ in pairs) / min(rust for _, rust in pairs)
        usual = statistics.median(own / rust for own, rust in pairs)
        print(f"n = 20, {name}: {usual:.2f} times Rust's; the best rounds {best:.2f}")


def peers() -> None:
    from exqalibur import permanent_cx, permanent_fl
    from sympy.discrete.convolutions import convolution_subset
    from thewalrus import hafnian

    f, g = RNG.integers(0, 2**20, (2, 2**12)).tolist()
    small, matrix = nx.gnm_random_graph(9, 18, seed=1), RNG.random((32, 32))
    matrix += matrix.T
    grid = nx.convert_node_labels_to_integers(nx.grid_2d_graph(50, 50))
    nx.set_edge_attributes(grid, {edge: int(RNG.integers(1, 101)) for edge in grid.edges}, "weight")
    terminals = RNG.choice(len(grid), 15, replace=False).tolist()
    recursive = partial(hafnian, method="recursive")  # Its fastest method.
    recursive(matrix)  # The first call compiles it.
    reals = RNG.normal(size=(24, 24))
    complexes = reals + 1j * RNG.normal(size=(24, 24))
    glynn = partial(permanent_fl, ptype="glynn")
    cases: list[tuple[str, Any, Any, tuple[Any, ...]]] = [
        ("convolution, n = 12", sc.convolve, convolution_subset, (f, g)),
        ("chromatic, 18 edges", sc.chromatic_polynomial, nx.chromatic_polynomial, (small,)),
        ("Tutte, 18 edges", sc.tutte_polynomial, nx.tutte_polynomial, (small,)),
        ("Steiner", sc.steiner_tree, nx.approximation.steiner_tree, (grid, terminals)),
        ("hafnian, 32 reals", sc.hafnian, recursive, (matrix,)),
        ("permanent, 24 reals", sc.permanent, glynn, (reals,)),
        ("permanent, 24 complex", sc.permanent, partial(permanent_cx, ptype="glynn"), (complexes,)),
        ("permanent, 24 bits", sc.permanent, lambda m: glynn(m * 1.0), (1 * (reals > 0),)),
    ]
    for name, ours, theirs, arguments in cases:
        own, (other, answer) = (
            seconds(partial(ours, *arguments, threads=1), runs=7),
            timed(partial(theirs, *arguments)),
        )
        print(f"{name}: {own:.5f} s against {other:.3f} s, {other / own:.1f} times")
        if name == "Steiner":
            print(f"  weights {ours(*arguments)[0]} against {answer.size('weight')}")


def cliffs() -> None:
    """Inputs that need care to be as fast as their neighbors, each beside that neighbor."""
    from scipy.sparse import diags

    def tridiagonal(n: int) -> Any:
        return diags([1, 1, 1], [-1, 0, 1], shape=(n, n), dtype=int)

    def pairs_and_singles(n: int, has_hub: bool) -> list[list[int]]:
        return [[n if has_hub else i + 1, i] for i in range(n)] + [[i] for i in range(n)]

    def two_hubs(n: int) -> list[tuple[int, int]]:
        return [(hub, i) for i in range(n) for hub in (n, n + 1)]

    signed = RNG.uniform(-1, 1, 2**16)
    wide = RNG.random((16, 150))
    complexes = RNG.normal(size=(19, 19)) + 1j * RNG.normal(size=(19, 19))
    photons = complexes[:3, :3].repeat(12, axis=0).repeat(12, axis=1)
    independent = sc.exp(RNG.random((10_000, 64)) * np.isin(range(64), 2 ** np.arange(6)), axis=-1)
    dependent = np.where(np.arange(64) == 0, 1, RNG.random((10_000, 64)))
    grid = nx.grid_2d_graph(10, 10)
    free = {vertex: range(5) for vertex in grid}
    fixed = free | {(0, 0): range(1), (9, 9): range(1, 2)}
    paths = [pairs_and_singles(n, has_hub=False) for n in (50_000, 5000)]
    stars = [pairs_and_singles(n, has_hub=True) for n in (100_000, 10_000)]

    def project(verify: bool, threads: int) -> Any:
        logs = signed[: 2**14]
        return sc.project(logs, logs, 15, logarithms=True, verify=verify, threads=threads)

    tolerant = partial(sc.permanent, tolerance=1e-12)
    cases: list[tuple[str, Any, list[Any]]] = [
        ("hierarchies near 1e-5, 1e-4", sc.hierarchies, [1e-5 * signed, 1e-4 * signed]),
        ("permanent, 150 and 100 columns", sc.permanent, [wide, wide[:, :100]]),
        ("permanent, imaginary and complex", tolerant, [1j * complexes.imag, complexes]),
        ("permanent, 36 photons in 3 modes and 19 in 19", sc.permanent, [photons, complexes]),
        ("vanishing cumulants", partial(sc.log, axis=-1, atol=1e-12), [independent, dependent]),
        ("colorings with two fixed corners", partial(sc.list_colorings, grid), [fixed, free]),
        ("project with and without verify", project, [True, False]),
        ("signed and positive blocks", sc.Solutions.partitions(16).total, [signed, abs(signed)]),
        ("ten times the tridiagonal", sc.permanent, [tridiagonal(5000), tridiagonal(500)]),
        ("ten times the path", partial(sc.find_cover, kind="exact"), paths),
        ("ten times the star", partial(sc.covers, kind="exact"), stars),
        ("ten times K(2, n)", sc.matchings, [two_hubs(100_000), two_hubs(10_000)]),
    ]
    for name, job, inputs in cases:
        hard, easy = (seconds(partial(job, given, threads=1)) for given in inputs)
        print(f"{name}: {hard:.4f} s against {easy:.4f} s, {hard / easy:.1f} times")


def processor_seconds() -> float:
    return sum(resource.getrusage(resource.RUSAGE_SELF)[:2])


def workers(count: int, memory: str = "700MiB") -> Any:
    from distributed import Client

    client = Client(
        n_workers=count,
        threads_per_worker=1,
        memory_limit=memory,
        host="127.0.0.1",
        dashboard_address=None,
    )
    client.run(lambda: __import__("setconv.dask") and None)
    return client


def spent(client: Any, job: Callable[[], Any]) -> tuple[float, float, Any]:
    """The time, the processor time of the client, the scheduler and the workers, and the result."""
    start = processor_seconds() + sum(client.run(processor_seconds).values())
    elapsed, result = timed(job)
    return (
        elapsed,
        processor_seconds() + sum(client.run(processor_seconds).values()) - start,
        result,
    )


def digest(h: Any) -> list[int]:
    """Of 64 equal parts, so that the client need not hold a Dask array whole."""
    import zlib

    parts = h.rechunk(h.size // 64).map_blocks(
        lambda x: np.array([zlib.crc32(x)]), chunks=(1,), dtype=int
    )
    return list(parts.compute())


def cluster() -> None:
    import dask.array as da
    import setconv.dask as scd

    graph = nx.gnp_random_graph(20, 0.5, seed=20)
    expected, times = sc.tutte_polynomial(graph), []
    for count in (1, 2) * 3:
        with workers(count):
            elapsed, rows = timed(lambda: scd.tutte_polynomial(graph).compute())
        assert rows == expected
        times.append(elapsed)
    ratio = statistics.median(one / two for one, two in zip(times[::2], times[1::2], strict=True))
    print(f"Tutte, G(20, 1/2): {times[0]:.1f} s on one worker; two are {ratio:.2f} times as fast")

    f, g = (
        da.random.default_rng(seed).integers(0, P, 2**26, np.uint32, chunks=2**21)
        for seed in (1, 2)
    )
    for is_killed in (False, False, False, True):
        whole = f.compute(), g.compute()
        start = processor_seconds()
        h = sc.convolve(*whole, mod=P, threads=1)
        local, checksums = processor_seconds() - start, digest(da.from_array(h, name=False))
        with workers(2) as client:
            pids = client.run(os.getpid)
            if is_killed:
                threading.Timer(local, os.kill, (min(pids.values()), 9)).start()
            # What it takes to make the operands and the checksums is not in the local call.
            around = 0.0 if is_killed else spent(client, lambda: digest(f ^ g))[1]
            elapsed, total, found = spent(client, lambda: digest(scd.convolve(f, g, mod=P)))
            assert found == checksums
            has_lost = client.run(os.getpid) != pids
        assert has_lost or not is_killed
        ratios = f"{(total - around) / local:.2f} times {local:.1f} s; {total / local:.2f} in all"
        outcome = "one worker killed" if has_lost else ratios
        print(f"n = 26: the same result in {elapsed:.1f} s, {outcome}")

    f, g = (da.random.default_rng(seed).integers(-(2**63), 2**63, 2**20) for seed in (1, 2))
    h = sc.convolve(f.compute(), g.compute())
    with workers(2):
        elapsed, found = timed(lambda: scd.convolve(f, g).compute())
    assert np.array_equal(found, h)
    print(f"n = 20, exact, 64 bits: the same result in {elapsed:.1f} s")


def estimates() -> None:
    """Times one piece of each kind on short chunks, and scales them to those of 16 GiB workers."""
    from setconv import _native

    alone, inner = (1, None, None), 20
    chunk = RNG.integers(0, P, 2**inner, np.uint32)
    for n in (32, 36, 40):
        split = _native.split_convolution((n, P, (0, 0)), 2**34 // 3, alone)
        top, size = len(split["results"]).bit_length() - 1, split["chunk_len"]
        kinds = [(step, len(inputs)) for step, inputs, _, _ in split["pieces"]]
        run = partial(_native.run_piece, (top + inner, P, (0, 0)), 0)
        each = {
            kind: seconds(partial(run, kind[0], [chunk] * kind[1], alone)) for kind in set(kinds)
        }
        # A product's steps go by 2^n n², and a sum's by the length.
        scales = {False: size / 2**inner, True: size / 2**inner * (n / (top + inner)) ** 2}
        hours = sum(each[kind] * scales[kind[0][0]] for kind in kinds) / 3600
        ranks = sum(end - start for _, _, start, end in split["pieces"] if end - start > 1)
        moved = 4 * size * sum(count for _, count in kinds)
        between = 4 * size * 2**top * (top + 2)
        print(
            f"n = {n}: {3 * 2**top + len(kinds) + ranks} tasks",
            f"{split['piece_bytes'] / 2**30:.1f} GiB each",
            f"{moved / 2**40:.1f} TiB moved",
            f"{between / 2**40:.2f} TiB held",
            f"{hours:.2f} core hours",
            sep=", ",
        )


if __name__ == "__main__":
    for section in (calls, peers, cliffs, cluster, estimates):
        if section.__name__ in (sys.argv[1:] or [section.__name__]):
            section()
