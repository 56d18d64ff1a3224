"""Random graphs, matrices and games, as pandas, NumPy, SciPy and networkx write them."""

import warnings
from io import BytesIO, StringIO

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse as sp
import setconv as sc

# A reader says what it skips. Any other notice, such as a doubt, fails a test.
pytestmark = pytest.mark.filterwarnings("ignore:line \\d+. skipped :setconv.Notice")
NAMES = [range(9), range(1, 10), "abcdefghk", [f"Room #{i}" for i in range(9)]]


def written(write, *arguments, **keywords):
    write(file := BytesIO(), *arguments, **keywords)
    return file.getvalue().decode()


def tables(frame, has_spaces=False):
    for separator in ",;\t":
        yield from (frame.to_csv(sep=separator, index=index) for index in (False, True))
    if not has_spaces:
        yield frame.to_string()


def random_graph(seed):
    rng = np.random.default_rng(seed)
    n = int(rng.integers(5, 9))
    graph = nx.compose(nx.path_graph(n), nx.gnp_random_graph(n, 0.4, seed))
    for edge in graph.edges:
        graph.edges[edge]["weight"] = int(rng.integers(10, 99))
    return nx.relabel_nodes(graph, dict(enumerate(NAMES[seed % 4])))


@pytest.mark.parametrize("seed", range(16))
def test_weighted_graphs(seed):
    graph = random_graph(seed)
    has_spaces = seed % 4 == 3
    edges = nx.to_pandas_edgelist(graph)
    texts = [
        *tables(edges, has_spaces),
        *tables(edges.sort_values("weight")[["weight", "target", "source"]], has_spaces),
        *tables(edges.assign(key=0, km=1)[["source", "target", "key", "km", "weight"]], has_spaces),
        edges.set_axis(range(3), axis=1).to_csv(),
        nx.to_pandas_adjacency(graph).to_csv(),
        written(np.savetxt, nx.to_numpy_array(graph)),
        written(scipy.io.mmwrite, nx.adjacency_matrix(graph)),
        repr(nx.to_numpy_array(graph)),
        str(graph.edges(data=True)),
        str(nx.to_dict_of_dicts(graph)),
    ]
    if not has_spaces:
        texts += ["\n".join(nx.generate_edgelist(graph, data=data)) for data in (True, ["weight"])]
    expected = sc.naive.matchings_by_size(graph, "weight")
    for text in texts:
        assert sc.matchings_by_size(sc.read_graph(StringIO(text)), "weight") == expected, text
    halves = edges.assign(weight=edges.weight / 2).to_csv(sep=";", decimal=",")
    read = sc.read_graph(StringIO(halves), decimal_comma=True)
    assert sc.matchings_by_size(read, "weight") == [x / 2**k for k, x in enumerate(expected)]


@pytest.mark.parametrize("seed", range(12))
def test_matrices(seed):
    square = np.random.default_rng(seed).integers(-9, 10, (2 + seed % 4,) * 2)
    for matrix in [square + square.T, square - square.T, square]:
        upper = {(i, j): x for (i, j), x in np.ndenumerate(matrix) if x}
        for form in (matrix, sp.coo_array(matrix)):
            text = written(scipy.io.mmwrite, form)
            if (matrix == matrix.T).all():
                read = sc.read_graph(StringIO(text), weighted=True)
                assert {(u - 1, v - 1) for u, v in read.edges} == {e for e in upper if e[0] <= e[1]}
            else:
                with pytest.raises(ValueError, match="not symmetric"):
                    sc.read_graph(StringIO(text), weighted=True)
        assert sc.permanent(sp.csr_array(matrix)) == sc.naive.permanent(matrix)


@pytest.mark.parametrize("seed", range(12))
def test_games(seed):
    n = 2 + seed % 4
    values = np.random.default_rng(seed).integers(-99, 99, 2**n) / (1 + seed % 2 * 3)
    texts = [
        *tables(pd.Series(values, name="value").to_frame()),
        pd.Series(values).to_csv(),
        written(np.savetxt, values),
        written(scipy.io.mmwrite, values[:, None]),
        repr(values),
        repr(values.reshape((2,) * n)),
        str(values),
    ]
    for text in texts:
        assert sc.read_function(StringIO(text)).tolist() == values.tolist(), text

    bits = [[mask >> i & 1 for i in range(n)] for mask in range(2**n)]
    for columns, cause in [(bits, "columns"), (range(2**n), "first column")]:
        text = written(np.savetxt, np.column_stack([columns, values]))
        with pytest.raises(ValueError, match=cause):
            sc.read_function(StringIO(text))

    game = {
        frozenset(np.flatnonzero(row).astype(str).tolist()): x
        for row, x in zip(bits, values.tolist(), strict=True)
    }
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        for text in [str(game), str(list(game.items())), pd.Series(game).to_csv(header=False)]:
            assert sc.read_function(StringIO(text)) == game, text
