"""Draws the two plots from the tables in the pages beside it. Needs matplotlib."""

from pathlib import Path

import matplotlib.pyplot as plt

DOCS = Path(__file__).parent


def table(page: str, first_column: str) -> list[dict[str, str]]:
    """The rows of the Markdown table whose header starts with this column."""
    text = (DOCS / page).read_text(encoding="utf-8")
    lines = text[text.index(f"| {first_column} |") :].split("\n\n")[0].splitlines()
    header, _, *rows = ([cell.strip() for cell in line.strip("|").split("|")] for line in lines)
    return [dict(zip(header, row)) for row in rows]


def draw(axes: plt.Axes, rows: list[dict[str, str]], columns: list[str]) -> None:
    for column in columns:
        points = [(int(row["n"]), float(row[column].replace(",", ""))) for row in rows if row[column]]
        points = [(n, value) for n, value in points if value > 0]
        axes.semilogy(*zip(*points), marker="o", label=column)
    axes.set_xticks([int(row["n"]) for row in rows])
    axes.set_xlabel("n")
    axes.grid(alpha=0.3)


def plot_time() -> None:
    figure, axes = plt.subplots(figsize=(6, 4), layout="constrained")
    draw(axes, table("performance.md", "n"), ["cp-algo", "NTT", "one thread", "two threads"])
    axes.set_ylabel("milliseconds")
    axes.legend()
    figure.savefig(DOCS / "time.png", dpi=90)


def plot_error() -> None:
    rows = table("accuracy.md", "data")
    kinds = list(dict.fromkeys(row["data"] for row in rows))
    figure, panels = plt.subplots(1, len(kinds), figsize=(11, 3.6), sharey=True, layout="constrained")
    for axes, kind in zip(panels, kinds):
        draw(axes, [row for row in rows if row["data"] == kind], ["cyclic", "Walsh", "zeta", "checked"])
        axes.axhline(1e-9, color="gray", linestyle="--", label="tolerance")
        axes.set_title(kind)
    panels[0].set_ylabel("largest relative error")
    panels[0].legend()
    figure.savefig(DOCS / "error.png", dpi=90)


if __name__ == "__main__":
    plot_time()
    plot_error()
