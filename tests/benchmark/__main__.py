"""Measures time to error, cell updates per second and bytes per cell, through the real program.

Times are those of the time loop, and compare only within one run of this script. An error is the
mean error of the cell averages of the density.

A peer is any program that answers two calls, for the cases smooth_euler, sod, vortex, explosion_2d,
wave_3d and explosion_3d:

  PEER CASE
    prints a JSON list with the names of the schemes to try. The quickest to the error counts.
  PEER CASE SCHEME CELLS END_TIME FILE
    solves prm/CASE.prm on one core, with CELLS cells along each side. It writes the averages of the
    density to FILE, as raw doubles with x varying most slowly, and prints a JSON object with
    `cell_updates` and `stepping_seconds`. Rates are compared with the scheme "second", which is
    its scheme of second order.

For --refinement it answers two more, on the explosion in 2D:

  PEER adaptive
    prints the schemes to try with its own refinement.
  PEER adaptive SCHEME CELLS LEVELS FILE
    starts from CELLS cells along each side. It writes x, y, area and density for each cell of its
    last mesh to FILE, as raw doubles, and prints the same object.
"""

import argparse
import tempfile
from pathlib import Path

from . import rates
from .errors import ROWS, Race
from .programs import ROOT, Peer, Program, Refused
from .refinement import PARTS, Refinement


def read_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="scripts/benchmark", description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--program", type=Path, default=ROOT / "build/active-flux")
    parser.add_argument("--baseline", type=Path, metavar="PROGRAM",
                        help="an earlier build, which runs with its defaults")
    parser.add_argument("--peer", help="a program to measure beside ours")
    parser.add_argument("--plot", type=Path, help="where to draw error against time")
    parser.add_argument("--repeats", type=int, default=3, help="of rates, and of all but long runs")
    only = parser.add_mutually_exclusive_group()
    only.add_argument("--rates-only", action="store_true", help="only the first four rates")
    only.add_argument("--set-up-only", action="store_true",
                      help="only the set-up and two snapshots, against the baseline")
    only.add_argument("--errors-only", nargs="*", choices=ROWS, metavar="ROW",
                      help=f"only the times to an error: all, or some of {', '.join(ROWS)}")
    only.add_argument("--refinement", nargs="*", choices=PARTS, metavar="PART",
                      help=f"only adaptive runs: all, or some of {', '.join(PARTS)}")
    options = parser.parse_args()
    if options.set_up_only and not options.baseline:
        parser.error("--set-up-only needs --baseline")
    return options


def measure(options: argparse.Namespace, folder: Path) -> None:
    program = Program(options.program, folder / "program")
    baseline = options.baseline and Program(options.baseline, folder / "baseline")
    peer = options.peer and Peer(options.peer, folder)
    print(f"Program: {program.version()}")
    if baseline:
        print(f"Baseline: {baseline.version()}")

    if options.refinement is not None:
        Refinement(program, peer, options.repeats).measure(options.refinement or list(PARTS))
        return

    if not options.rates_only and not options.set_up_only:
        race = Race(program, baseline, peer, options.repeats)
        print()
        race.show_rows(options.errors_only or list(ROWS))
        print()
        race.show_runs()
        if options.plot:
            race.draw(options.plot)
    if options.errors_only is not None:
        return

    bench = rates.Bench(program, peer, options.repeats)
    print("\n| Measure | Unit | First | Second | Ratio |\n|---|---|---|---|---|")
    if baseline and not options.rates_only:
        rates.compare_set_up(bench, baseline)
    if options.set_up_only:
        return
    rates.compare_rates(bench)
    if not options.rates_only:
        rates.compare_paths(bench)
        rates.measure_sizes(bench)
        rates.measure_space(bench)
        rates.time_kernels(options.program)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        try:
            measure(read_options(), Path(folder))
        except Refused as error:
            raise SystemExit(f"benchmark: {error}") from error


if __name__ == "__main__":
    main()
