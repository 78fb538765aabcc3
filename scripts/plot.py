"""Draws the solution, over the exact one, or the convergence study in an output directory."""

import argparse
import csv
import json
import sys
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

Table = dict[str, Any]
GEOMETRY = ("x", "y", "volume")


def read_table(path: Path) -> Table:
    with path.open(newline="", encoding="utf-8") as file:
        names = next(csv.reader(file))
        return dict(zip(names, np.loadtxt(file, delimiter=",", ndmin=2).T))


def variables_to_show(table: Table, wanted: list[str]) -> list[str]:
    """Those asked for, or else the primitive ones."""
    names = [name for name in table if name not in GEOMETRY]
    for name in wanted:
        if name not in names:
            sys.exit(f"plot: there is no variable '{name}'; there are: {', '.join(names)}")
    if "velocity_x" in names:
        names = [n for n in names if not n.startswith(("momentum", "discharge", "energy"))]
    return wanted or names


def draw_line(directory: Path, averages: Table, names: list[str]) -> Figure:
    points = read_table(directory / "points.csv")
    exact = read_table(directory / "exact.csv") if (directory / "exact.csv").exists() else None
    figure = Figure(figsize=(max(7, 4 * len(names)), 3.4), layout="constrained")
    for axes, name in zip(figure.subplots(1, len(names), squeeze=False)[0], names):
        axes.plot(points["x"], points[name], ".", ms=2, color="tab:orange", label="point values")
        axes.plot(averages["x"], averages[name], "o", ms=2.5, color="tab:blue", label="averages")
        if exact:
            axes.plot(exact["x"], exact[name], color="black", lw=0.7, label="exact")
        axes.set(xlabel="x", title=name)
    figure.axes[0].legend(frameon=False)
    return figure


def draw_convergence(table: Table) -> Figure:
    figure = Figure(figsize=(6, 4.5), layout="constrained")
    axes = figure.subplots()
    size = table["cell_size"]
    errors = {n: e for n, e in table.items() if n.endswith(("_averages", "_points")) and e.all()}
    for name, error in errors.items():
        variable, kind = name.rsplit("_", 1)
        axes.loglog(size, error, "o-" if kind == "averages" else "x--", label=f"{variable}, {kind}")
    if errors:
        lowest = min(error[-1] for error in errors.values())
        axes.loglog(size, 0.5 * lowest * (size / size[-1]) ** 3, "k:", label="third order")
        axes.legend(frameon=False)
    axes.set(xlabel="cell size", ylabel="L1 error")
    return figure


def draw(directory: Path, wanted: list[str]) -> Figure:
    if (directory / "convergence.csv").exists():
        return draw_convergence(read_table(directory / "convergence.csv"))
    if not (directory / "averages.csv").exists():
        sys.exit(f"plot: {directory} holds no averages.csv; is Output/Tables on?")
    averages = read_table(directory / "averages.csv")
    figure = draw_line(directory, averages, variables_to_show(averages, wanted))
    if (directory / "summary.json").exists():
        summary = json.loads((directory / "summary.json").read_text(encoding="utf-8"))
        figure.suptitle(f"t = {summary['final_time']:g}, {summary['cells']} cells", size="medium")
    return figure


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/plot", description=__doc__)
    parser.add_argument("directory", type=Path, metavar="OUTPUT_DIR")
    parser.add_argument("-o", "--output", type=Path, help="default: OUTPUT_DIR/plot.png")
    parser.add_argument("--variable", action="append", default=[], help="may be repeated")
    arguments = parser.parse_args()
    output = arguments.output or arguments.directory / "plot.png"
    try:
        draw(arguments.directory, arguments.variable).savefig(output, dpi=110)
    except (OSError, ValueError) as error:
        sys.exit(f"plot: {error}")
    print(output)


if __name__ == "__main__":
    main()
