"""Draws the solution, the measurements or the convergence study in an output directory."""

import argparse
import json
import re
import sys
import zlib
from pathlib import Path

from matplotlib.figure import Figure

from .choices import PlotError, parse_window
from .fields import DPI, Style, View, draw_fields
from .snapshot import read_cells
from .tables import draw_convergence, draw_history, draw_line, draw_probes
from .water import WET_SHARE


def read_dimension(directory: Path) -> int:
    path = directory / "parameters.prm"
    text = path.read_text(encoding="utf-8") if path.exists() else ""
    if not (match := re.search(r"Dimension *= *(\d)", text)):
        raise PlotError(f"{directory} holds no parameters.prm of a run")
    return int(match[1])


def draw_solution(directory: Path, options: argparse.Namespace) -> Figure:
    dimension = read_dimension(directory)
    if options.slice and dimension != 3:
        raise PlotError(f"--slice is for 3D, and {directory} holds a run in {dimension}D")
    if dimension > 1:
        cells = read_cells(directory, dimension)
        style = Style(options.levels * options.contours, options.schlieren, options.log,
                      options.mesh, options.wet)
        figure = draw_fields(cells, View(cells.nodes, options.slice, options.window),
                             options.variable, style)
        # The summary of an interrupted run is later than its last snapshot.
        figure.suptitle(f"t = {cells.time:g}, {len(cells.nodes)} cells", size="medium")
        return figure
    if options.contours or options.schlieren:
        raise PlotError(f"contours and schlieren need 2D or 3D, and {directory} holds a run in 1D")
    figure = draw_line(directory, options.variable, parse_window(options.window, "x"), options.wet)
    if (directory / "summary.json").exists():
        summary = json.loads((directory / "summary.json").read_text(encoding="utf-8"))
        figure.suptitle(f"t = {summary['final_time']:g}, {summary['cells']} cells", size="medium")
    return figure


def draw(directory: Path, options: argparse.Namespace) -> Figure:
    if not directory.is_dir():
        raise PlotError(f"there is no directory {directory}")
    of_field = options.contours or options.schlieren
    if options.probes or options.history:
        if of_field or options.mesh or options.slice:
            raise PlotError("--probes and --history draw curves, which have no contours, "
                            "schlieren, mesh or slice")
        curves = draw_probes if options.probes else draw_history
        return curves(directory, options.variable, parse_window(options.window, "t"), options.log)
    if (directory / "convergence.csv").exists() and not of_field:
        return draw_convergence(directory)
    return draw_solution(directory, options)


def parse_options(words: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="active-flux-plot", description=__doc__)
    parser.add_argument("directory", type=Path, metavar="OUTPUT_DIR")
    parser.add_argument("-o", "--output", type=Path, help="default: OUTPUT_DIR/plot.png")
    parser.add_argument("--variable", action="append", default=[], help="may be repeated")
    parser.add_argument("--log", action="store_true", help="a logarithmic scale")
    parser.add_argument("--window", help="ranges such as x=-1:2,y=0:1, or t=5:10")
    parser.add_argument("--wet", type=float, metavar="DEPTH",
                        help="over a bed, the least depth that is shown as water; default: "
                        f"{WET_SHARE:g} of the largest")
    fields = parser.add_argument_group("in 2D and 3D")
    fields.add_argument("--contours", action="store_true",
                        help="the reconstruction, with contour lines")
    fields.add_argument("--levels", type=int, default=30, help="of the contours; default: 30")
    fields.add_argument("--schlieren", action="store_true",
                        help="the magnitude of the reconstruction's gradient")
    fields.add_argument("--mesh", action="store_true", help="draw the edges of the cells")
    fields.add_argument("--slice", help="in 3D, a plane such as x=0.5; default: the middle in z")
    curves = parser.add_argument_group("over time").add_mutually_exclusive_group()
    curves.add_argument("--probes", action="store_true", help="draw probes.csv")
    curves.add_argument("--history", action="store_true", help="draw history.csv")
    options = parser.parse_args(words)
    if not 1 <= options.levels <= 1000:
        parser.error("--levels must be from 1 to 1000")
    if options.wet is not None and not options.wet >= 0:
        parser.error("--wet must be a depth of at least 0")
    return options


def main(words: list[str]) -> None:
    options = parse_options(words)
    output = options.output or options.directory / "plot.png"
    try:
        draw(options.directory, options).savefig(output, dpi=DPI)
    except (OSError, ValueError, zlib.error) as error:
        sys.exit(f"plot: {error}")
    print(output)


if __name__ == "__main__":
    main(sys.argv[1:])
