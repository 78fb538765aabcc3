"""Measures cell updates per second, time to error and bytes per cell, through the real program.

A peer is any program that, called as `PEER CASE ORDER CELLS END_TIME`, solves prm/CASE.prm with its
scheme of "second" or "fourth" order on one core, and prints a JSON object with `cell_updates`,
`stepping_seconds` and `error`, the mean error of the averages of the density.
"""

import argparse
import json
import os
import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

ROOT = Path(__file__).resolve().parents[1]
Result = dict[str, Any]
Job = Callable[[], Result]
BARE = ("Scheme/Safeguard=false", "Scheme/Limiter=none")
QUIET = ("Output/VTU=false", "Output/Tables=false", "Exact solution/Solver=none")
NO_ERROR = "Exact solution/Function expression="


class Bench:
    def __init__(self, program: Path, peer: str | None, repeats: int, folder: Path) -> None:
        self.program, self.peer, self.repeats, self.folder = program, peer, repeats, folder

    def run(self, case: str, *settings: str, threads: int = 1, ranks: int = 1) -> Result:
        launcher = ["mpirun", "-n", str(ranks), "--oversubscribe"] if ranks > 1 else []
        settings = (f"Output/Directory={self.folder}", *settings)
        sets = [word for setting in settings for word in ("--set", setting)]
        start = time.perf_counter()
        process = subprocess.Popen([*launcher, str(self.program), str(ROOT / f"prm/{case}.prm"),
                                    "--threads", str(threads), *sets], stdout=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        if status != 0:
            raise SystemExit(f"benchmark: {case} has failed")
        whole = {"process_seconds": time.perf_counter() - start, "bytes": 1024 * usage.ru_maxrss}
        return json.loads((self.folder / "summary.json").read_text(encoding="utf-8")) | whole

    def ours(self, case: str, cells: int, end: float, *settings: str, **options: int) -> Job:
        return lambda: self.run(case, f"Mesh/Cells={cells}", f"Time/End time={end}", *QUIET,
                                NO_ERROR, *settings, **options)

    def theirs(self, case: str, order: str, cells: int, end: float) -> list[Job]:
        words = [str(word) for word in (self.peer, case, order, cells, end)]
        return [lambda: json.loads(subprocess.check_output(words))] if self.peer else []

    def rates(self, *jobs: Job) -> list[float]:
        """The best of some rounds, in millions. Jobs take turns, to meet the same noise."""
        rounds = [[job() for job in jobs] for _ in range(self.repeats)]
        return [max(1e-6 * r["cell_updates"] / r["stepping_seconds"] for r in results)
                for results in zip(*rounds)]

    def density(self, cells: int) -> tuple[Result, Any]:
        result = self.run("smooth_euler", f"Mesh/Cells={cells}", "Output/VTU=false")
        return result, np.loadtxt(self.folder / "averages.csv", delimiter=",", skiprows=1)[:, 2]


def show(measure: str, unit: str, values: list[float]) -> None:
    against = f"{values[1]:.3g} | {values[0] / values[1]:.2f}" if len(values) > 1 else " | "
    print(f"| {measure} | {unit} | {values[0]:.3g} | {against} |", flush=True)


def compare_rates(b: Bench) -> None:
    for measure, case, cells, end, settings in (
            ("1D Euler, published, no limiter, 4096 cells", "smooth_euler", 4096, 0.25, BARE),
            ("1D Euler, defaults, smooth", "smooth_euler", 4096, 0.25, ()),
            ("1D Euler, defaults, Sod", "sod", 4096, 0.2, ()),
            ("2D Euler, defaults, 512²", "vortex", 512, 0.2, ())):
        show(f"{measure} : the peer's second order", "M/s",
             b.rates(b.ours(case, cells, end, *settings), *b.theirs(case, "second", cells, end)))


def compare_paths(b: Bench) -> None:
    box = b.ours("vortex", 512, 0.15)
    one, threads, ranks = b.rates(box, b.ours("vortex", 512, 0.15, threads=2),
                                  b.ours("vortex", 512, 0.15, ranks=2))
    show("Two threads : one, 512²", "M/s", [threads, one])
    show("Two ranks : one, 512²", "M/s", [ranks, one])
    show("Euler on a Gmsh mesh : on a box, with shocks", "M/s", b.rates(
        b.ours("cylinder", 1, 0.03, "Mesh/Global refinements=2"), b.ours("riemann_2d", 174, 0.15)))
    show("Euler on an adapting mesh : on a box, with shocks", "M/s", b.rates(
        b.ours("riemann_2d", 50, 0.06, "Refinement/Levels=3"), b.ours("riemann_2d", 174, 0.15)))
    show("Burgers on the general path : on the fast one", "M/s", b.rates(*(
        b.ours("burgers_four_quadrants", 200, 0.3, f"Mesh/Fast path={fast}")
        for fast in ("no", "yes"))))
    adaptive, uniform = (b.run(case, *QUIET)
                         for case in ("burgers_adaptive", "burgers_four_quadrants"))
    for key, unit in (("cell_updates", "cell updates"), ("stepping_seconds", "s")):
        show("Four quadrants, adaptive : uniform", unit, [adaptive[key], uniform[key]])


def measure_space(b: Bench) -> None:
    space, plane = b.rates(b.ours("wave_3d", 96, 0.008), b.ours("vortex", 1024, 0.05))
    show("A point or an average in a step, 96³ : 1024²", "ns",
         [1e3 / (8 * space), 1e3 / (4 * plane)])
    large = b.run("wave_3d", "Mesh/Cells=96", "Time/End time=0.002", threads=2)
    show("Peak memory, 96³", "bytes per cell", [large["bytes"] / large["cells"]])


def measure_sizes(b: Bench) -> None:
    large, small = (b.run("vortex", f"Mesh/Cells={n}", f"Time/End time={80 / n}", NO_ERROR)
                    for n in (1024, 320))
    show("2D Euler, 1024² : 320²", "ns per cell update",
         [1e9 * r["stepping_seconds"] / r["cell_updates"] for r in (large, small)])
    show("Peak memory, 1024² : 320²", "bytes per cell",
         [r["bytes"] / r["cells"] for r in (large, small)])
    show(f"Set-up and two snapshots : {large['steps']} steps, 1024²", "s",
         [large["process_seconds"] - large["stepping_seconds"], large["stepping_seconds"]])
    show("prm/sod.prm, whole process", "s",
         [min(b.run("sod")["process_seconds"] for _ in range(5))])


def time_to_error(b: Bench, plot: Path | None) -> None:
    reference = b.density(16384)[1]

    def smooth(cells: int) -> Result:
        result, density = b.density(cells)
        return result | {"error": abs(density - reference.reshape(cells, -1).mean(axis=1)).mean()}

    def vortex(cells: int) -> Result:
        result = b.run("vortex", f"Mesh/Cells={cells}", *QUIET)
        return result | {"error": result["average_errors"]["density"] / 400}

    figure = Figure(figsize=(9, 3.6), layout="constrained")
    for axes, (case, ours, end, goal, sizes, repeats) in zip(figure.subplots(1, 2), (
            ("smooth_euler", smooth, 0.25, 1e-8, (256, 512, 1024, 2048), b.repeats),
            ("vortex", vortex, 2, 1e-6, (64, 128, 192, 256), 1))):
        curves = {"ActiveFlux": [[ours(n) for _ in range(repeats)] for n in sizes]}
        for order in ("fourth", "second") if b.peer else ():
            curves[f"peer, {order} order"] = [
                [job() for job in b.theirs(case, order, n, end) * repeats] for n in sizes]
        times = []
        for label, results in curves.items():
            seconds = [min(r["stepping_seconds"] for r in same) for same in results]
            errors = [same[0]["error"] for same in results]
            axes.loglog(seconds, errors, "o-", label=label)
            log_time = np.interp(-np.log(goal), -np.log(errors), np.log(seconds), np.nan, np.nan)
            times.append(float(np.exp(log_time)))
        axes.set(title=f"prm/{case}.prm", xlabel="seconds on one core", ylabel="density error")
        axes.legend(frameon=False)
        show(f"Time to an error of {goal:g}, {case} : the peer's fourth order", "s", times[:2])
    if plot:
        figure.savefig(plot, dpi=100)


def time_kernels(program: Path) -> None:
    output = subprocess.check_output([program.parent / "tests/kernel-benchmark",
                                      "--benchmark_format=json", "--benchmark_repetitions=3"])
    runs = [run for run in json.loads(output)["benchmarks"] if run["run_type"] == "iteration"]

    def best(name: str, counter: str) -> float:
        return float(max(run[counter] for run in runs if run["name"] == name))

    for name, measure in (("euler_1d", "1D Euler"), ("burgers_2d", "2D Burgers")):
        show(f"{measure}, published, SIMD : scalar", "M/s",
             [1e-6 * best(f"{name}/{kind}", "cell_updates") for kind in ("simd", "scalar")])
    show("The core's multiply-adds on packs", "G/s",
         [1e-9 * best("limit/arithmetic", "pack_operations")])
    show("The core's reading and writing of memory", "GB/s",
         [1e-9 * best("limit/memory", "bytes_read_and_written")])


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/benchmark", description=__doc__)
    parser.add_argument("--peer", help="a program to measure beside ours")
    parser.add_argument("--plot", type=Path, help="where to draw error against time")
    parser.add_argument("--program", type=Path, default=ROOT / "build/active-flux")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--rates-only", action="store_true", help="stop after the first four rows")
    options = parser.parse_args()
    print("| Measure | Unit | First | Second | Ratio |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(options.program, options.peer, options.repeats, Path(folder))
        compare_rates(bench)
        if not options.rates_only:
            time_to_error(bench, options.plot)
            compare_paths(bench)
            measure_sizes(bench)
            measure_space(bench)
            time_kernels(options.program)


if __name__ == "__main__":
    main()
