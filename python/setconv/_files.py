"""Reads files with the same readers as the command line."""

from __future__ import annotations

import math
import os
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import IO, TYPE_CHECKING, Any, Literal, TypedDict

from . import _native
from ._families import Family
from ._graphs import Graph, Numbered
from ._operands import Form
from ._options import notify, takes
from ._running import in_background

if TYPE_CHECKING:
    from typing_extensions import Unpack

File = str | os.PathLike[str] | IO[bytes] | IO[str]


class Layout(TypedDict, total=False):
    """
    delimiter
        The field separator.
    header
        Whether the first line is a header or a title.
    index
        Whether the first column labels the rows.
    decimal_comma
        Reads 0,5 as one half.
    """

    delimiter: Literal[" ", "\t", ",", ";"] | None
    header: bool | None
    index: bool | None
    decimal_comma: bool


@dataclass
class _Source:
    data: bytes
    name: str
    delimiter: str | None = None
    header: bool | None = None
    index: bool | None = None
    decimal_comma: bool = False
    ends: tuple[str, ...] | None = None
    weight: str | None = None
    notices: list[str] = field(default_factory=list)

    def read(self, reader: Callable[..., Any], *arguments: Any) -> Any:
        source = replace(self, notices=[])
        try:
            return in_background(lambda: reader(source, *arguments))
        finally:
            for message in source.notices:
                notify(f"{self.name}: {message}" if self.name else message)


def _source(file: File, layout: Layout) -> _Source:
    if isinstance(file, str | os.PathLike):
        with open(file, "rb") as opened:
            return _source(opened, layout)
    if not hasattr(file, "read"):
        raise TypeError(f"expected a path or an open file, not {type(file).__name__}")
    data = file.read()
    name = str(getattr(file, "name", "")).encode(errors="replace").decode()
    source = _Source(data.encode() if isinstance(data, str) else data, name, **layout)
    return replace(source, decimal_comma=bool(source.decimal_comma))


def _numbered(record: dict[str, Any]) -> Numbered:
    names = record["names"] or range(record["first"], record["first"] + record["vertices"])
    weights = record["reals"] or record["fractions"] or record["integers"]
    return Numbered(names, record["edges"], weights, True)


def _reread(
    source: _Source, flags: tuple[str | None, bool, bool], are_lengths: bool, name: str
) -> Numbered:
    """Reads the file again, with weights. Without them, a matrix's entries count parallel edges."""
    if name != "weight":
        source = replace(source, weight=str(name))
    return _numbered(source.read(_native.read_graphs, *flags, are_lengths)[0])


def _unweighted(graph: Numbered, are_lengths: bool, name: str) -> Numbered:
    notify("the file has no weights; each edge counts as 1")
    return replace(graph, weights=None)


@takes(Layout)
def read_graphs(
    file: File,
    format: str | None = None,
    *,
    simple: bool = False,
    drop_loops: bool = False,
    weighted: bool = False,
    ends: tuple[str | int, str | int] | None = None,
    weight: str | int | None = None,
    **layout: Unpack[Layout],
) -> list[Graph]:
    r"""All graphs of a file, as `read_graph` reads one. graph6 and sparse6 may hold many.

    >>> from io import StringIO
    >>> [len(graph.edges) for graph in read_graphs(StringIO("A_\nBw\n"))]
    [1, 3]
    """
    if ends is not None and (isinstance(ends, str) or len(ends) != 2):
        raise TypeError(f"ends must be a pair of columns, not {ends!r}")
    source = _source(file, layout)
    source.ends = None if ends is None else tuple(map(str, ends))
    source.weight = None if weight is None else str(weight)
    weighted = weighted or weight is not None
    flags = (format, bool(simple), bool(drop_loops))
    records = source.read(_native.read_graphs, *flags, False if weighted else None)
    graphs = []
    for record in records:
        graph = _numbered(record)
        terminals = record["terminals"]
        edges = graph.named(graph.edges)
        lists: dict[Any, list[int]] = {}
        for vertex, colors in record["lists"]:
            lists.setdefault(graph.names[vertex], []).extend(colors)
        terminals = None if terminals is None else [graph.names[vertex] for vertex in terminals]
        reread = (
            partial(_reread, source, flags) if len(records) == 1 else partial(_unweighted, graph)
        )
        summary = record["summary"]
        graphs.append(Graph(graph.names, edges, terminals, lists, summary, reread, record["bags"]))
    return graphs


@takes(Layout)
def read_graph(
    file: File,
    format: str | None = None,
    *,
    simple: bool = False,
    drop_loops: bool = False,
    weighted: bool = False,
    ends: tuple[str | int, str | int] | None = None,
    weight: str | int | None = None,
    **layout: Unpack[Layout],
) -> Graph:
    r"""The graph of a file, in any format that the command line reads.

    The keywords are its flags of the same names: `ends` is a pair of columns, by name or by
    position from 1. `weight` is the column or key that a count takes by default. An entry of a
    matrix is a number of parallel edges, unless it is `weighted`. Whatever is skipped or assumed
    comes as a `Notice`.

    >>> from io import StringIO
    >>> read_graph(StringIO("a -- b\nb -- c\n"))
    <setconv.Graph, list of pairs: 3 vertices, 2 edges>
    """
    graphs = read_graphs(
        file,
        format,
        simple=simple,
        drop_loops=drop_loops,
        weighted=weighted,
        ends=ends,
        weight=weight,
        **layout,
    )
    if len(graphs) != 1:
        raise ValueError(f"the file holds {len(graphs)} graphs; read_graphs gives them all")
    return graphs[0]


@takes(Layout)
def read_family(file: File, format: str | None = None, **layout: Unpack[Layout]) -> Family:
    r"""The family of sets of a file, with the keywords of `read_graph` that apply.

    >>> from io import StringIO
    >>> read_family(StringIO("{a, b}\n{c}\n")).sets
    [('a', 'b'), ('c',)]
    """
    names, sets, secondary, summary = _source(file, layout).read(_native.read_family, format)
    listed = [tuple(names[element] for element in members) for members in sets]
    return Family(listed, names, [names[element] for element in secondary], summary)


@takes(Layout)
def read_function(
    file: File,
    labels: Literal["names", "letters", "bits", "binary", "mask", "columns"] | None = None,
    *,
    value: str | int | None = None,
    logarithms: bool = False,
    forbidden: float | None = None,
    **layout: Unpack[Layout],
) -> Any:
    r"""The set function of a file: an array, or a dictionary from frozensets if the sets are named.

    `value` is the column of the values, by name or by position from 1.
    For costs, `forbidden` is inf or -inf. The file may then contain that value, and unlisted sets
    get it. The other keywords are the command line's flags, as for `read_graph`.

    >>> from io import StringIO
    >>> read_function(StringIO("1, 2, 3, 4"))
    array([1, 2, 3, 4])
    >>> read_function(StringIO("{} 0\n{a} 6\n"))
    {frozenset(): 0, frozenset({'a'}): 6}
    """
    if forbidden not in (None, math.inf, -math.inf):
        raise ValueError(f"forbidden is {forbidden}, but must be inf or -inf")
    maximize = None if forbidden is None else forbidden < 0
    source = _source(file, layout)
    column = None if value is None else str(value)
    values, names = source.read(_native.read_function, labels, column, bool(logarithms), maximize)
    return Form(names=names).given(values)
