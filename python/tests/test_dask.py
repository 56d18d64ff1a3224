"""Convolutions and counts in pieces, on Dask's local scheduler and on worker processes."""

import math
import os
import subprocess
import sys

import dask
import dask.array as da
import networkx as nx
import numpy as np
import pytest
import setconv as sc
import setconv.dask as scd
from dask.callbacks import Callback
from distributed import Client, LocalCluster, WorkerPlugin
from hypothesis import given, settings
from hypothesis import strategies as st

P = 998244353
RNG = np.random.default_rng(0)


def assert_same(lazy, local):
    assert isinstance(lazy, da.Array)
    computed = lazy.compute()
    assert (lazy.dtype, computed.dtype, computed.shape) == (local.dtype, local.dtype, local.shape)
    assert np.array_equal(computed, local)


@settings(max_examples=30)
@given(
    st.integers(0, 9),
    st.sampled_from([None, 1, 2, P, 3**10, 2**32, 2**64 - 59]),
    st.sampled_from(["?", "i1", ">i2", "u4", "i8", "u8"]),
    st.integers(1, 600),
)
def test_any_type_and_chunking(n, mod, dtype, chunk):
    f, g = np.random.default_rng(chunk).integers(-(2**63), 2**63, (2, 2**n)).astype(dtype)
    cube = da.from_array(g.reshape((2,) * n or 1), chunk % 2 + 1 if n < 6 else "auto")
    for operands in [(da.from_array(f, max(chunk, 2**n // 20)), g), (cube, list(f))]:
        lazy = scd.convolve(*operands, mod=mod)
        assert_same(
            lazy,
            sc.convolve(*map(np.asarray, operands), mod=mod, dtype=None if mod else lazy.dtype),
        )


def test_the_type_of_an_exact_result():
    f = RNG.integers(-1000, 1000, 2**8)
    lazy = da.from_array(f, 100)
    assert_same(scd.convolve(f, f), sc.convolve(f, f))
    assert_same(scd.convolve(lazy, lazy, bits=10), sc.convolve(f, f))
    assert_same(scd.convolve(lazy, lazy, dtype=np.int64), sc.convolve(f, f))
    big = f.astype(object) << 100
    assert_same(scd.convolve(da.from_array(big, 50), big, bits=110), sc.convolve(big, big))
    with pytest.raises(ValueError, match="more than the 9 bits"):
        scd.convolve(lazy, lazy, bits=9).compute()
    with pytest.raises(OverflowError):
        scd.convolve(big, big, dtype=np.int64).compute()


def test_it_is_lazy_and_no_task_holds_a_whole_array():
    n, limit, sizes = 20, 2**21, []
    ones = da.ones(2**n, dtype=np.uint32, chunks=2**n // 100)

    def note(key, result, *_):
        sizes.append(np.asarray(result).nbytes)

    with Callback(posttask=note):
        h = scd.convolve(ones, ones, mod=P, max_memory=limit)
        assert not sizes
        assert h.sum().compute() == 3**n
    assert max(sizes) < limit / 2 < ones.nbytes


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: scd.convolve(np.ones(4), np.ones(4)), TypeError, "floats"),
        (lambda: scd.convolve(da.ones(4), [1] * 4, mod=P), TypeError, "floats"),
        (lambda: scd.convolve(da.ma.masked_less(da.arange(4), 1), [1] * 4), TypeError, "masked"),
        (lambda: scd.convolve(da.ones(4, dtype=object, chunks=4), [1] * 4), TypeError, "bits="),
        (lambda: scd.convolve(da.arange(3), da.arange(3)), ValueError, "3 values"),
        (lambda: scd.convolve([1, 2], [1]), ValueError, "equally long"),
        (lambda: scd.convolve(da.unique(da.arange(4)), [1] * 4), ValueError, "unknown"),
        (lambda: scd.convolve([1] * 64, [1] * 64, max_memory=10), MemoryError, "10 bytes"),
        (lambda: scd.permanent(np.eye(2)), TypeError, "floats"),
        (lambda: scd.covers([{1}], "cover"), ValueError, "only exact"),
        (
            lambda: scd.tutte_polynomial(nx.complete_graph(40), route="dense"),
            MemoryError,
            "40 vertices",
        ),
    ],
)
def test_refusals(call, error, message):
    with pytest.raises(error, match=message):
        call()


@pytest.mark.parametrize("mod", [None, P, 2**64 - 1])
def test_counts(mod):
    graph = nx.disjoint_union_all(nx.gnp_random_graph(n, 0.6, seed=n) for n in (12, 4, 10))
    matrix = RNG.integers(-(2**40), 2**40, (14, 14))
    sets = [set(RNG.choice(15, size).tolist()) for size in RNG.integers(1, 5, 90)]
    for name, arguments in [
        ("chromatic_polynomial", [graph]),
        ("tutte_polynomial", [graph]),
        ("perfect_matchings", [graph]),
        ("hafnian", [matrix + matrix.T]),
        ("permanent", [matrix]),
        ("covers", [sets, "exact"]),
    ]:
        local = getattr(sc, name)(*arguments, mod=mod)
        for route in ["auto", "dense"]:
            assert getattr(scd, name)(*arguments, mod=mod, route=route).compute() == local


def test_a_dense_core_has_dozens_of_tasks_and_a_sparse_one_none():
    assert len(scd.tutte_polynomial(nx.gnp_random_graph(14, 0.5, seed=1)).dask) > 48
    assert len(scd.tutte_polynomial(nx.grid_2d_graph(5, 5)).dask) == 2
    assert scd.perfect_matchings(nx.grid_2d_graph(10, 10)).compute() == 258584046368


def test_without_dask_the_import_names_the_extra():
    script = "import sys; sys.modules['dask'] = None; import setconv; import setconv.dask"
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.stderr.endswith('pip install "setconv[dask]"\n')


@pytest.fixture(scope="module")
def client():
    layout = {"n_workers": 2, "threads_per_worker": 1, "memory_limit": "700MiB"}
    with (
        # By default, a dead worker's peers would wait for it for half a minute.
        dask.config.set({"distributed.comm.timeouts.connect": "8s"}),
        LocalCluster(host="127.0.0.1", dashboard_address=None, **layout) as cluster,
        Client(cluster, set_as_default=False) as client,
    ):
        yield client


def test_on_worker_processes(client):
    f, g = RNG.integers(-(2**63), 2**63, (2, 2**12))
    assert np.array_equal(client.compute(scd.convolve(f, g)).result(), sc.convolve(f, g))
    rows = client.compute(scd.tutte_polynomial(nx.complete_graph(11))).result()
    assert sum(map(sum, rows)) == 11**9
    table = np.outer(range(1, 17), range(1, 17))
    assert client.compute(scd.permanent(table)).result() == math.factorial(16) ** 3


def test_the_workers_memory_sizes_the_pieces(client):
    ones = da.ones(2**26, dtype=np.uint32)
    with client.as_current():
        assert (
            scd.convolve(ones, ones, mod=P).chunks
            == scd.convolve(ones, ones, mod=P, max_memory=700 * 2**20 // 3).chunks
        )
        assert scd.convolve(ones, ones, mod=P).npartitions > 8


def test_a_worker_may_be_killed_midway(client):
    f, g = (da.random.default_rng(seed).integers(0, P, 2**18, chunks=2**14) for seed in (1, 2))
    expected = sc.convolve(*dask.compute(f, g), mod=P)
    victim = min(client.run(os.getpid).values())

    class KillsAfterAProduct(WorkerPlugin):
        def transition(self, key, start, finish, **_):
            if os.getpid() == victim and finish == "memory" and key[0].startswith("product"):
                os.kill(victim, 9)

    client.register_plugin(KillsAfterAProduct())
    h = client.compute(scd.convolve(f, g, mod=P, max_memory=2**20)).result()
    assert victim not in client.run(os.getpid).values()
    assert np.array_equal(h, expected)


def test_a_job_keeps_its_annotations_and_its_keys():
    with dask.annotate(workers=["a"]):
        count = scd.perfect_matchings(nx.complete_graph(4))
    assert [layer.annotations for layer in count.dask.layers.values()] == [{"workers": ["a"]}]
    assert count.key == scd.perfect_matchings(nx.complete_graph(4)).key
    assert count.key != scd.perfect_matchings(nx.cycle_graph(4)).key
    names = [scd.convolve([1, 2], g, mod=P).name for g in ([3, 4], [3, 4], [4, 3])]
    assert names[0] == names[1] != names[2]


def test_bits_are_checked_beside_a_modulus():
    assert scd.convolve([1, 7], [1, 7], mod=P, bits=3).compute().tolist() == [1, 14]
    with pytest.raises(ValueError, match="4 bits"):
        scd.convolve([1, 8], [1, 7], mod=P, bits=3).compute()


def test_tasks_are_sized_for_the_smallest_of_many_workers():
    from setconv.dask._workers import memory

    keywords = {"processes": False, "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(6, threads_per_worker=1, **keywords) as cluster, Client(cluster):
        cluster.scheduler.workers.values()[-1].memory_limit = 3000
        assert memory(None, 3) == 1000
