"""Subset convolution in O(2^n n²), exact counts on graphs and families, and exact optima.

A set function on n elements has 2^n values, and bit i of a position says whether element i is in
the set. A graph is a networkx graph or a list of edges.

>>> import setconv as sc
>>> sc.convolve([1, 2, 3, 4], [5, 6, 7, 8])
array([ 5, 16, 22, 60])
>>> sc.colorings([("a", "b"), ("b", "c"), ("c", "a")], 10**10)
999999999700000000020000000000
"""

from . import _native, naive
from ._counts import (
    chromatic_number,
    chromatic_polynomial,
    colorings,
    covers,
    covers_by_size,
    disjoint_unions,
    dominating_sets,
    dominating_sets_by_size,
    exact_covers,
    find_coloring,
    find_cover,
    find_matching,
    find_perfect_matching,
    hafnian,
    independent_sets,
    independent_sets_by_size,
    list_colorings,
    matchings,
    matchings_by_size,
    perfect_matchings,
    permanent,
    real_hafnian,
    real_matchings,
    real_matchings_by_size,
    real_permanent,
    tutte_at,
    tutte_polynomial,
)
from ._families import Family
from ._files import read_family, read_function, read_graph, read_graphs
from ._functions import (
    compose,
    convolve,
    cover,
    disjoint_sum,
    divide,
    exp,
    hierarchies,
    intersect,
    inverse,
    log,
    mobius,
    ordered_partitions,
    packing,
    pow,
    project,
    superset_mobius,
    superset_zeta,
    walsh,
    xor,
    zeta,
)
from ._graphs import Graph
from ._optima import best_hierarchy, best_partition, convolve_with_witnesses, steiner_tree
from ._options import Notice
from ._solutions import Best, Solutions, reliability

__version__ = _native.VERSION

__all__ = [
    "Best",
    "Family",
    "Graph",
    "Notice",
    "Solutions",
    "best_hierarchy",
    "best_partition",
    "chromatic_number",
    "chromatic_polynomial",
    "colorings",
    "compose",
    "convolve",
    "convolve_with_witnesses",
    "cover",
    "covers",
    "covers_by_size",
    "disjoint_sum",
    "disjoint_unions",
    "divide",
    "dominating_sets",
    "dominating_sets_by_size",
    "exact_covers",
    "exp",
    "find_coloring",
    "find_cover",
    "find_matching",
    "find_perfect_matching",
    "hafnian",
    "hierarchies",
    "independent_sets",
    "independent_sets_by_size",
    "intersect",
    "inverse",
    "list_colorings",
    "log",
    "matchings",
    "matchings_by_size",
    "mobius",
    "naive",
    "ordered_partitions",
    "packing",
    "perfect_matchings",
    "permanent",
    "pow",
    "project",
    "read_family",
    "read_function",
    "read_graph",
    "read_graphs",
    "real_hafnian",
    "real_matchings",
    "real_matchings_by_size",
    "real_permanent",
    "reliability",
    "steiner_tree",
    "superset_mobius",
    "superset_zeta",
    "tutte_at",
    "tutte_polynomial",
    "walsh",
    "xor",
    "zeta",
]
