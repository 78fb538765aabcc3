"""Adaptive runs against the uniform mesh of their finest cells."""

from functools import cached_property
from typing import Any

import numpy as np

from .cases import Array, radial_profile
from .programs import QUIET, Peer, Program, Result

PARTS = ("explosion_4", "explosion_5", "double_mach", "sedov", "sedov_loose", "general_path",
         "two_cores")
LOOSE = "Refinement/Tolerance=0.01"


def explosion_error(cells: Array) -> float:
    """The mean error of the density, from rows of x, y, area and density."""
    x, y, area, density = cells.T
    shifts = (np.arange(16) + 0.5) / 16 - 0.5
    side, profile = np.sqrt(area), radial_profile(2)
    truth = sum(np.interp(np.hypot(x + a * side, y + b * side), *profile)
                for a in shifts for b in shifts) / shifts.size**2
    return float(area @ abs(density - truth) / area.sum())


def distance(adaptive: Array, uniform: Array) -> float:
    """The L1 distance of two densities on the adaptive cells, relative to the mass."""
    dim = adaptive.shape[1] - 2
    side = uniform[0, dim] ** (1 / dim)
    corner = uniform[:, :dim].min(axis=0) - side / 2

    def indices(cells: Array, size: int) -> Any:
        return tuple(((cells[:, :dim] - corner) / (size * side)).astype(int).T)

    sizes = np.rint(adaptive[:, dim] ** (1 / dim) / side).astype(int)
    total = 0.
    for size in np.unique(sizes):
        where = indices(uniform, size)
        means = np.zeros([int(i.max()) + 1 for i in where])
        np.add.at(means, where, uniform[:, -1] / size**dim)
        cells = adaptive[sizes == size]
        total += cells[:, dim] @ abs(cells[:, -1] - means[indices(cells, size)])
    return float(total / (uniform[:, dim] @ uniform[:, -1]))


class Refinement:
    def __init__(self, program: Program, peer: Peer | None, repeats: int) -> None:
        self.program, self.peer, self.repeats = program, peer, repeats

    def solve(self, case: str, coarse: list[int], halvings: int, *settings: str) -> Result:
        cells = ", ".join(str(n << halvings) for n in coarse)
        result = self.program.run(case, f"Mesh/Cells={cells}", *settings, *QUIET,
                                  "Output/Tables=true")
        return result | {"table": np.loadtxt(self.program.folder / "averages.csv", delimiter=",",
                                             skiprows=1, usecols=range(len(coarse) + 2))}

    def race(self, case: str, coarse: list[int], levels: int, *settings: str) -> list[Result]:
        """The quickest uniform run, then the quickest adaptive one with the defaults and with each
        of the settings. They take turns, to meet the same noise."""
        choices = [(), *((setting,) for setting in settings)]
        runs = [[self.solve(case, coarse, levels),
                 *(self.solve(case, coarse, 0, f"Refinement/Levels={levels}", *choice)
                   for choice in choices)] for _ in range(self.repeats)]
        return [min(results, key=lambda r: r["stepping_seconds"]) for results in zip(*runs)]

    @staticmethod
    def show(name: str, adaptive: Result, uniform: Result, accuracy: str) -> None:
        def both(key: str, unit: float = 1) -> str:
            return ", ".join(f"{r[key] / unit:.4g}" for r in (adaptive, uniform) if key in r)

        gain = uniform["stepping_seconds"] / adaptive["stepping_seconds"]
        print(f"| {name} | {both('stepping_seconds')} | {gain:.2f} | {both('cell_updates', 1e6)} | "
              f"{both('bytes', 1e6)} | {accuracy} |", flush=True)

    def show_explosion(self, name: str, adaptive: Result, uniform: Result) -> None:
        errors = (f"{explosion_error(result['table']):.3g}" for result in (adaptive, uniform))
        self.show(name, adaptive, uniform, "errors " + ", ".join(errors))

    def explosion(self, levels: int) -> None:
        name = f"`explosion_2d`, 32² with {levels} levels"
        uniform, default, loose = self.race("explosion_2d", [32, 32], levels, LOOSE)
        self.show_explosion(name, default, uniform)
        self.show_explosion(f"The same with `{LOOSE}`", loose, uniform)
        for scheme in self.peer.schemes("adaptive") if self.peer else []:
            assert self.peer
            self.show_explosion(f"The peer's {scheme}", self.peer.adapt(scheme, 32, levels),
                                self.peer.adapt(scheme, 32 << levels, 0))

    def double_mach(self) -> None:
        """The wall starts at x = 1/6, which must be a vertex of the initial mesh."""
        uniform, adaptive = self.race("double_mach", [48, 12], 4)
        self.show("`double_mach`, 48 × 12 with 4 levels", adaptive, uniform,
                  f"distance {distance(adaptive['table'], uniform['table']):.2g}")

    @cached_property
    def uniform_sedov(self) -> Result:
        return self.program.run("sedov_3d", "Mesh/Cells=128", "Time/End time=0.002", *QUIET)

    def sedov(self, *settings: str) -> None:
        """The uniform run takes hours. So its first steps, the cheapest ones, are scaled to as many
        as the adaptive run has taken. It would need more, for the fine cells in its hot core."""
        adaptive = self.program.run("sedov_3d", "Mesh/Cells=16", "Refinement/Levels=3", *settings,
                                    *QUIET)
        uniform = self.uniform_sedov.copy()
        for key in ("stepping_seconds", "cell_updates"):
            uniform[key] *= adaptive["steps"] / uniform["steps"]
        self.show(f"`sedov_3d`, 16³ with 3 levels; {uniform['steps']} uniform steps, scaled to "
                  f"{adaptive['steps']}", adaptive, uniform, " ".join(settings))

    def general_path(self) -> None:
        self.show_explosion("`explosion_2d`, 32² with 4 levels on the general path", *(
            self.solve("explosion_2d", [32, 32], 4 - levels, f"Refinement/Levels={levels}",
                       "Mesh/Fast path=false") for levels in (4, 0)))

    def two_cores(self) -> None:
        case = ("explosion_2d", "Mesh/Cells=32", "Refinement/Levels=4", *QUIET)
        rounds = [[self.program.run(*case, threads=threads, ranks=ranks)["stepping_seconds"]
                   for threads, ranks in ((1, 1), (2, 1), (1, 2))] for _ in range(self.repeats)]
        one, threads, ranks = np.min(rounds, axis=0)
        print(f"\nThe explosion with 4 levels takes {one:.3g} s. It is {one / threads:.2f} times "
              f"as fast on two threads, and {one / ranks:.2f} times on two ranks.", flush=True)

    def measure(self, parts: list[str]) -> None:
        print("\n| Adaptive, uniform | Seconds | Times as fast | Million cell updates | MB | "
              "Density |\n|---|---|---|---|---|---|")
        if "explosion_4" in parts:
            self.explosion(4)
        if "explosion_5" in parts:
            self.explosion(5)
        if "double_mach" in parts:
            self.double_mach()
        if "sedov" in parts:
            self.sedov()
        if "sedov_loose" in parts:
            self.sedov(LOOSE)
        if "general_path" in parts:
            self.general_path()
        if "two_cores" in parts:
            self.two_cores()
