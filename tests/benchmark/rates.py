"""The rows of cell updates per second, of memory and of overheads."""

import json
import subprocess
from collections.abc import Callable
from functools import partial
from pathlib import Path

from .programs import NO_ERROR, QUIET, Peer, Program, Result

Job = Callable[[], Result]
BARE = ("Scheme/Safeguard=false", "Scheme/Limiter=none")


class Bench:
    def __init__(self, program: Program, peer: Peer | None, repeats: int) -> None:
        self.run, self.peer, self.repeats = program.run, peer, repeats

    def ours(self, case: str, cells: int, end: float, *settings: str, **options: int) -> Job:
        return lambda: self.run(case, f"Mesh/Cells={cells}", f"Time/End time={end}", *QUIET,
                                NO_ERROR, *settings, **options)

    def theirs(self, case: str, scheme: str, cells: int, end: float) -> list[Job]:
        return [partial(self.peer.solve, case, scheme, cells, end)] if self.peer else []

    def rates(self, *jobs: Job) -> list[float]:
        """The best of some rounds, in millions. Jobs take turns, to meet the same noise."""
        rounds = [[job() for job in jobs] for _ in range(self.repeats)]
        return [max(1e-6 * r["cell_updates"] / r["stepping_seconds"] for r in results)
                for results in zip(*rounds)]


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
    show("Burgers on the general path : on the fast one", "M/s", b.rates(*(
        b.ours("burgers_four_quadrants", 200, 0.3, f"Mesh/Fast path={fast}")
        for fast in ("no", "yes"))))
    probes = "Output/Probes=" + "; ".join(f"{x}, 0.3" for x in range(10))
    show("Ten probes at each step : none, 256²", "M/s",
         b.rates(b.ours("vortex", 256, 0.5, probes), b.ours("vortex", 256, 0.5)))


def measure_space(b: Bench) -> None:
    space, plane = b.rates(b.ours("wave_3d", 96, 0.008), b.ours("vortex", 1024, 0.05))
    show("A point or an average in a step, 96³ : 1024²", "ns",
         [1e3 / (8 * space), 1e3 / (4 * plane)])
    show("Hexahedra on the general path : a box of third order, 32³", "M/s", b.rates(*(
        b.ours("wave_3d", 32, 0.05, "Scheme/Order=3", f"Mesh/Fast path={fast}")
        for fast in ("no", "yes"))))
    for case, cells, size in (("vortex", 1024, "1024²"), ("wave_3d", 96, "96³")):
        runs = [b.run(case, f"Mesh/Cells={cells}", "Time/End time=0.002", f"Output/VTU={vtu}",
                      NO_ERROR, threads=2) for vtu in ("true", "false")]
        show(f"Peak memory at {size}, with snapshots : without", "bytes per cell",
             [r["bytes"] / r["cells"] for r in runs])


def measure_sizes(b: Bench) -> None:
    large, small = (b.run("vortex", f"Mesh/Cells={n}", f"Time/End time={80 / n}", NO_ERROR)
                    for n in (1024, 320))
    show("2D Euler, 1024² : 320²", "ns per cell update",
         [1e9 * r["stepping_seconds"] / r["cell_updates"] for r in (large, small)])
    show(f"Set-up and two snapshots : {large['steps']} steps, 1024²", "s",
         [large["process_seconds"] - large["stepping_seconds"], large["stepping_seconds"]])
    show("prm/sod.prm, whole process", "s",
         [min(b.run("sod")["process_seconds"] for _ in range(5))])


def compare_set_up(b: Bench, baseline: Program) -> None:
    """The whole process but for its one step, the best of some rounds."""
    for case in ("explosion_2d", "vortex"):
        rounds = [[run(case, "Mesh/Cells=512", "Time/End time=1e-6", "Output/Interval=0", NO_ERROR)
                   for run in (b.run, baseline.run)] for _ in range(b.repeats)]
        show(f"Set-up and two snapshots, `{case}` at 512² : the baseline", "s",
             [min(r["process_seconds"] - r["stepping_seconds"] for r in results)
              for results in zip(*rounds)])


def time_kernels(program: Path) -> None:
    output = subprocess.check_output([program.parent / "tests/kernel-benchmark",
                                      "--benchmark_format=json", "--benchmark_repetitions=3"])
    runs = [run for run in json.loads(output)["benchmarks"] if run["run_type"] == "iteration"]

    def best(name: str, counter: str) -> float:
        return float(max(run[counter] for run in runs if run["name"] == name))

    for name, measure in (("euler_1d", "1D Euler"), ("burgers_2d", "2D Burgers")):
        show(f"{measure}, published, SIMD : scalar", "M/s",
             [1e-6 * best(f"{name}/{kind}", "cell_updates") for kind in ("simd", "scalar")])
    for measure, name, mesh in (("A call of `step` at 16²", "single_steps", "small"),
                                ("A thousand probes at 64²", "particles", "box"),
                                ("The same on a distorted mesh", "particles", "distorted")):
        show(f"{measure} : a step of `advance`", "µs",
             [1e-3 * min(run["real_time"] for run in runs if run["name"] == f"time_{kind}/{mesh}")
              for kind in (name, "advance")])
    show("The core's multiply-adds on packs", "G/s",
         [1e-9 * best("limit/arithmetic", "pack_operations")])
    show("The core's reading and writing of memory", "GB/s",
         [1e-9 * best("limit/memory", "bytes_read_and_written")])
