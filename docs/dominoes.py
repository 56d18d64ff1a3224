"""Draws a random domino tiling beside the marginals of all tilings. Needs matplotlib."""

from pathlib import Path

import matplotlib.pyplot as plt
import networkx as nx
import setconv as sc

ORDER = 12
COLORS = ["#4477aa", "#ee6677", "#228833", "#ccbb44"]

Square = tuple[int, int]


def aztec_diamond(order: int) -> nx.Graph:
    board = nx.grid_2d_graph(range(-order, order), range(-order, order))
    return board.subgraph((x, y) for x, y in board if abs(x + 0.5) + abs(y + 0.5) <= order)


def draw(axes: plt.Axes, domino: tuple[Square, Square], opacity: float, outline: str) -> None:
    """A domino has its color by its direction and by the color of its first square."""
    (x, y), (right, top) = sorted(domino)
    color = COLORS[2 * (top - y) + (x + y) % 2]
    size = (right - x + 1, top - y + 1)
    axes.add_patch(plt.Rectangle((x, y), *size, facecolor=color, edgecolor=outline, alpha=opacity))


def main() -> None:
    tilings = sc.Solutions.matchings(aztec_diamond(ORDER), perfect=True)
    figure, (one, everyone) = plt.subplots(1, 2, figsize=(8, 4.2), layout="constrained")
    for domino in tilings.sample(1, seed=1)[0]:
        draw(one, domino, 1, "white")
    for domino, probability in tilings.marginals().items():
        draw(everyone, domino, probability, "none")
    for axes, title in [(one, "one random tiling"), (everyone, "each domino by its probability")]:
        axes.set(xlim=(-ORDER, ORDER), ylim=(-ORDER, ORDER), aspect="equal", title=title)
        axes.axis("off")
    figure.savefig(Path(__file__).with_name("dominoes.png"), dpi=80)


if __name__ == "__main__":
    main()
