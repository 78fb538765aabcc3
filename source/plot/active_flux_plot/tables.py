"""Draws the CSV files of a run as curves."""

import csv
import math
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from .choices import PlotError, Window, checked, is_time, primitive, with_excess
from .water import draw_profile, has_bed

Table = dict[str, Any]


def read_table(path: Path, hint: str = "is Output/Tables on?") -> Table:
    if not path.exists():
        raise PlotError(f"{path.parent} holds no {path.name}; {hint}")
    # A run that still goes on may have written only a part of the last line.
    lines = path.read_text(encoding="utf-8").split("\n")[:-1]
    if len(lines) < 2:
        raise PlotError(f"{path} has no rows")
    names, columns = next(csv.reader(lines)), np.loadtxt(lines[1:], delimiter=",", ndmin=2).T
    if len(names) != len(columns):
        raise PlotError(f"{path} has {len(names)} names for {len(columns)} columns")
    return dict(zip(names, columns))


def rows_within(table: Table, column: str, limits: tuple[float, float] | None) -> Table:
    """Dropping the other rows lets the vertical axis fit what is left."""
    if column not in table:
        raise PlotError(f"the table has no column '{column}'")
    if not limits:
        return table
    values = table[column]
    inside = (limits[0] <= values) & (values <= limits[1])
    if not inside.any():
        raise PlotError(f"the window holds no data; {column} runs "
                        f"from {values.min():.8g} to {values.max():.8g}")
    return {name: values[inside] for name, values in table.items()}


def variables(table: Table, wanted: list[str], others: tuple[str, ...]) -> list[str]:
    names = [name for name in table if name not in ("x", "y", "z", *others)]
    return checked(wanted, names) or primitive(names)


def draw_line(directory: Path, wanted: list[str], window: Window, wet: float | None) -> Figure:
    def read(name: str) -> Table:
        return rows_within(with_excess(read_table(directory / name)), "x", window.get("x"))

    averages, points = read("averages.csv"), read("points.csv")
    exact = read("exact.csv") if (directory / "exact.csv").exists() else {}
    names = variables(averages, wanted, ("volume",))
    if has_bed(averages) and not wanted:
        names = ["surface", *(name for name in names if name not in ("bed", "surface"))]
    figure = Figure(figsize=(max(7, 4 * len(names)), 3.4), layout="constrained")
    for axes, name in zip(figure.subplots(1, len(names), squeeze=False)[0], names):
        if name == "surface" and has_bed(averages):
            draw_profile(axes, averages, wet)
        else:
            if name in points:
                axes.plot(points["x"], points[name], ".", ms=2, color="tab:orange",
                          label="point values")
            values = np.where(is_time(name) & (averages[name] < 0), np.nan, averages[name])
            axes.plot(averages["x"], values, "o", ms=2.5, color="tab:blue", label="averages")
        if name in exact:
            axes.plot(exact["x"], exact[name], color="black", lw=0.7, label="exact")
        axes.set(xlabel="x", title=name)
    # A profile is filled, and the panel after it has other symbols.
    has_profile = names[0] == "surface" and has_bed(averages)
    for axes in figure.axes[:1 + has_profile]:
        axes.legend(frameon=has_profile)
    return figure


def draw_convergence(directory: Path) -> Figure:
    table = read_table(directory / "convergence.csv")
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


def draw_over_time(series: dict[str, Table], names: list[str], logarithmic: bool) -> Figure:
    """A panel for each name, with a curve for each of the labelled tables."""
    columns = math.ceil(len(names) / 5)
    rows = math.ceil(len(names) / columns)
    figure = Figure(figsize=(3 + 5 * columns, 1.2 + 2 * rows), layout="constrained")
    for place, name in enumerate(names):
        axes = figure.add_subplot(rows, columns, place + 1)
        for index, (label, table) in enumerate(series.items()):
            # The colours repeat after ten curves.
            axes.plot(table["time"], abs(table[name]) if logarithmic else table[name], lw=1,
                      ls=("-", "--", ":", "-.")[index // 10 % 4], label=label,
                      marker="o" if len(table["time"]) == 1 else "")
        axes.set(ylabel=f"|{name}|" if logarithmic else name,
                 yscale="log" if logarithmic else "linear",
                 xlabel="time" if place + columns >= len(names) else "")
        axes.grid(lw=0.3)
    return figure


def draw_probes(directory: Path, wanted: list[str], window: Window, logarithmic: bool) -> Figure:
    table = read_table(directory / "probes.csv", "is Output/Probes set?")
    table = rows_within(rows_within(table, "probe", None), "time", window.get("t"))
    series = {}
    for probe in np.unique(table["probe"]):
        rows = rows_within(table, "probe", (probe, probe))
        place = ", ".join(f"{rows[axis][0]:.8g}" for axis in "xyz" if axis in rows)
        series[f"{probe:.0f} at ({place})"] = rows
    figure = draw_over_time(series, variables(table, wanted, ("time", "probe")), logarithmic)
    # Above the panels, the legend hides no curve.
    figure.axes[0].legend(frameon=False, fontsize="small", ncol=4, loc="lower left",
                          bbox_to_anchor=(0, 1.05))
    figure.set_figheight(figure.get_figheight() + 0.2 * math.ceil(len(series) / 4))
    return figure


def draw_history(directory: Path, wanted: list[str], window: Window, logarithmic: bool) -> Figure:
    table = read_table(directory / "history.csv", "is Output/Integrals, Fluxes or Forces set?")
    table = rows_within(table, "time", window.get("t"))
    names = [name for name in table if name != "time"]
    measured = [name for name in names if not name.startswith("total_")]
    return draw_over_time({"": table}, checked(wanted, names) or measured or names, logarithmic)
