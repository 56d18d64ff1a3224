from collections.abc import Callable, Sequence
from typing import Any, Final, TypeAlias, final

from ._numbers import Array

__all__ = [
    "VERSION",
    "Covers",
    "Solutions",
    "Watch",
    "best_hierarchy",
    "best_partition",
    "caveat",
    "combine_chunks",
    "count_family",
    "count_graph",
    "count_in_pieces",
    "disjoint_sum",
    "disjoint_unions",
    "doubt_about_edge_rows",
    "doubt_about_table",
    "doubts_about_names",
    "evaluate",
    "exact_covers",
    "in_default_float_mode",
    "is_default_float_mode",
    "naive_count",
    "naive_evaluate",
    "naive_hierarchies",
    "naive_optimum",
    "naive_solutions",
    "permanent",
    "read_family",
    "read_function",
    "read_graphs",
    "reduce_chunk",
    "reliability",
    "run_piece",
    "share_one_heap_if_limited",
    "split_convolution",
    "steiner_tree",
    "tropical_convolve",
    "tropical_hierarchies",
]

VERSION: Final[str]

@final
class Watch:
    def __new__(cls, milliseconds: int | None = None) -> Watch: ...
    def is_cancelled(self) -> bool: ...
    def fraction(self) -> float: ...
    def bounds(self) -> tuple[int, int] | None: ...
    def cancel(self) -> None: ...

@final
class Covers:
    def next_batch(self) -> list[list[int]] | None: ...

_Resources: TypeAlias = tuple[int, int | None, Watch | None]
_Convolution: TypeAlias = tuple[int, int | None, tuple[int, int]]

_Weighing: TypeAlias = tuple[int | None, float | None, bool]

@final
class Solutions:
    def __new__(
        cls, name: str, subject: object, members: object, route: str, bags: object
    ) -> Solutions: ...
    def ask(
        self,
        question: tuple[str, int, int],
        weights: Array,
        items: object,
        arithmetic: _Weighing,
        resources: _Resources,
    ) -> Any: ...

def reliability(
    graph: object,
    terminals: Sequence[int] | None,
    probabilities: Array,
    items: object,
    arithmetic: _Weighing,
    resources: _Resources,
) -> Array: ...
def naive_solutions(name: str, subject: object, resources: _Resources) -> list[list[int]]: ...
def evaluate(
    operation: tuple[str, int],
    operands: Sequence[Array],
    row_elements: int | None,
    arithmetic: tuple[int | None, str, float | None, float, bool, bool],
    resources: _Resources,
) -> Array: ...
def disjoint_sum(first: Array, second: Array, method: str, resources: _Resources) -> Array: ...
def count_graph(
    name: str,
    graph: object,
    integers: Sequence[int],
    lists: Sequence[Sequence[int]],
    counting: tuple[Any, ...],
    resources: _Resources,
) -> Any: ...
def caveat(counted: str, graph: object) -> str | None: ...
def doubts_about_names(names: object, groups: object, are_vertices: bool) -> list[str]: ...
def doubt_about_edge_rows(rows: object) -> str | None: ...
def doubt_about_table(header: list[str], rows: object) -> str | None: ...
def exact_covers(family: object, resources: _Resources) -> Covers: ...
def count_family(
    name: str, family: object, kind: str, counting: tuple[Any, ...], resources: _Resources
) -> Any: ...
def disjoint_unions(
    first: object, second: object, counting: tuple[Any, ...], resources: _Resources
) -> list[list[int]]: ...
def permanent(
    rows: Sequence[Sequence[complex]], lines: int, counting: tuple[Any, ...], resources: _Resources
) -> int | float | complex: ...
def tropical_convolve(
    semiring: str,
    operands: Sequence[Array],
    with_witnesses: bool,
    verify: bool,
    resources: _Resources,
) -> tuple[Array, Array]: ...
def best_partition(
    f: Array, maximize: bool, parts: int | None, resources: _Resources
) -> tuple[int | float, list[int]] | None: ...
def tropical_hierarchies(
    semiring: str, weights: Array, verify: bool, resources: _Resources
) -> Array: ...
def best_hierarchy(
    semiring: str, weights: Array, elements: Sequence[object], resources: _Resources
) -> tuple[int | float, Any] | None: ...
def steiner_tree(
    graph: object, terminals: Sequence[int], route: str, bags: object, resources: _Resources
) -> tuple[int | float, list[int]]: ...
def naive_evaluate(
    operation: tuple[str, int], operands: Sequence[Array], resources: _Resources
) -> Array: ...
def naive_optimum(
    semiring: str, operands: Sequence[Array], parts: int | None, resources: _Resources
) -> Any: ...
def naive_hierarchies(
    semiring: str, weights: Array, only_best: bool, resources: _Resources
) -> Any: ...
def naive_count(name: str, subject: object, resources: _Resources) -> Any: ...
def read_graphs(
    source: object, format: str | None, simple: bool, drop_loops: bool, weights: bool | None
) -> list[dict[str, Any]]: ...
def read_family(
    source: object, format: str | None
) -> tuple[list[str], list[list[int]], list[int], str | None]: ...
def read_function(
    source: object, labels: str | None, value: str | None, logarithms: bool, maximize: bool | None
) -> tuple[Array, list[str] | None]: ...
def split_convolution(
    job: _Convolution, piece_bytes: int, resources: _Resources
) -> dict[str, Any]: ...
def reduce_chunk(
    job: _Convolution, prime: int, operand: int, chunk: Array, resources: _Resources
) -> Array: ...
def run_piece(
    job: _Convolution,
    prime: int,
    step: tuple[bool, int],
    inputs: Sequence[Array],
    resources: _Resources,
) -> Array: ...
def combine_chunks(
    job: _Convolution, residues: Sequence[Array], resources: _Resources
) -> Array: ...
def count_in_pieces(
    job: tuple[str, object, int | None, str], action: object, resources: _Resources
) -> Any: ...
def is_default_float_mode() -> bool: ...
def in_default_float_mode(function: Callable[[], Any]) -> Any: ...
def share_one_heap_if_limited() -> None: ...
