"""Runs the program as a user does, and reads what it leaves."""

import json
import os
import subprocess
from functools import cache, cached_property
from pathlib import Path
import numpy as np
from launching import ENVIRONMENT, ROOT, mpirun

BUILD = Path(os.environ.get("ACTIVE_FLUX_BUILD", ROOT / "build"))
PROGRAM = os.environ.get("ACTIVE_FLUX_PROGRAM", str(BUILD / "active-flux"))
PRM = ROOT / "prm"

SHORT_NAMES = {
    "dim": "Dimension", "name": "Equation/Name", "gamma": "Equation/Gamma",
    "velocity": "Equation/Velocity", "flux": "Equation/Flux", "source": "Equation/Source",
    "libraries": "Equation/Libraries", "lower": "Mesh/Lower corner", "upper": "Mesh/Upper corner",
    "cells": "Mesh/Cells", "mesh": "Mesh/File", "refinements": "Mesh/Global refinements",
    "generator": "Mesh/Generator", "arguments": "Mesh/Generator arguments",
    "ids": "Mesh/Boundary ids", "fast": "Mesh/Fast path", "boundary": "Boundary/Default",
    "conditions": "Boundary/Conditions", "inflow": "Boundary/Function expression",
    "constants": "Initial condition/Function constants",
    "data": "Initial condition/Function expression", "exact": "Exact solution/Function expression",
    "solver": "Exact solution/Solver", "evolution": "Scheme/Evolution",
    "fix": "Scheme/Entropy fix", "alpha": "Scheme/Alpha", "limiter": "Scheme/Limiter",
    "order": "Scheme/Order",
    "safeguard": "Scheme/Safeguard", "cfl": "Scheme/CFL", "end": "Time/End time",
    "levels": "Refinement/Levels", "tolerance": "Refinement/Tolerance",
    "directory": "Output/Directory", "interval": "Output/Interval", "tables": "Output/Tables",
    "vtu": "Output/VTU", "format": "Output/Format",
    "checkpoints": "Output/Checkpoint interval",
    "bed": "Equation/Bed", "level": "Equation/Water given as", "manning": "Equation/Manning",
    "potential": "Equation/Potential", "equilibrium": "Equation/Equilibrium",
    "tracers": "Equation/Tracers", "fields": "Equation/Fields", "gravity": "Equation/Gravity",
    "geometry": "Mesh/Geometry", "probes": "Output/Probes", "integrals": "Output/Integrals",
    "forces": "Output/Forces", "monitor": "Output/Monitor interval", "files": "Data/Files",
    "maxima": "Output/Maxima", "watched": "Refinement/Variables",
    "least": "Refinement/Minimum level", "most": "Refinement/Maximum level",
    "sponge": "Boundary/Sponge", "limit": "Refinement/Maximum cells",
    "columns": "Data/Columns", "missing": "Data/Missing values", "start": "Data/Start date",
    "dates": "Data/Date order", "mask": "Mesh/Mask", "inflows": "Equation/Inflows",
    "infiltration": "Equation/Infiltration", "discharge": "Boundary/Discharge",
    "fluxes": "Output/Fluxes", "arrival": "Output/Arrival", "variables": "Output/Variables",
    "viscosity": "Equation/Viscosity", "prandtl": "Equation/Prandtl",
    "gas_constant": "Equation/Gas constant", "diffusivity": "Equation/Diffusivity",
    "wall_velocity": "Boundary/Wall velocity", "wall_temperature": "Boundary/Wall temperature",
}


def command(file, *options, ranks=1, threads=1, **settings):
    """`file` is a path, or the name of a shipped case."""
    launcher = mpirun(ranks, threads) if ranks > 1 else []
    path = file if isinstance(file, Path) else PRM / f"{file}.prm"
    sets = [word for key, value in settings.items() if value is not None
            for word in ("--set", f"{SHORT_NAMES[key]}={value}")]
    return [*launcher, PROGRAM, str(path), "--threads", str(threads), *sets, *map(str, options)]


def read_table(path):
    return np.atleast_1d(np.genfromtxt(path, delimiter=",", names=True))


class Result:
    def __init__(self, process, directory):
        self.status, self.out, self.err = process.returncode, process.stdout, process.stderr
        self.directory = directory and Path(directory)

    @cached_property
    def summary(self):
        return json.loads((self.directory / "summary.json").read_text())

    @cached_property
    def averages(self):
        return read_table(self.directory / "averages.csv")

    @cached_property
    def points(self):
        return read_table(self.directory / "points.csv")

    @cached_property
    def probes(self):
        return read_table(self.directory / "probes.csv")

    @cached_property
    def history(self):
        return read_table(self.directory / "history.csv")

    @cached_property
    def convergence(self):
        return read_table(self.directory / "convergence.csv")

    @property
    def error(self):
        """The L1 error of the averages of the first variable."""
        return next(iter(self.summary["average_errors"].values()))

    @property
    def defect(self):
        errors = self.summary.get("conservation_errors", {}).values()
        return max((error for error in errors if error is not None), default=0)

    def orders(self, kind=""):
        """Between the two finest meshes of a convergence study, of the columns that end so."""
        names = [name for name in self.convergence.dtype.names[3:] if name.endswith(kind)]
        return np.array([np.log2(self.convergence[n][-2] / self.convergence[n][-1]) for n in names])


@cache
def fork_server():
    return subprocess.Popen([BUILD / "tests/fork-server"], env=ENVIRONMENT, stdin=subprocess.PIPE,
                            stdout=subprocess.PIPE)


def execute(words, folder, before):
    """A plain run on one rank is forked from a process that has the libraries loaded already."""
    if words[0] != str(BUILD / "active-flux") or before:
        return subprocess.run(words, env=ENVIRONMENT, capture_output=True, text=True,
                              errors="replace", timeout=900, preexec_fn=before)
    streams, server = [folder / "stdout", folder / "stderr"], fork_server()
    request = [*streams, *words]
    server.stdin.write(f"{len(request)} ".encode() + b"".join(
        os.fsencode(word) + b"\0" for word in request))
    server.stdin.flush()
    status = int(server.stdout.readline())
    return subprocess.CompletedProcess(words, status,
                                       *(file.read_text(errors="replace") for file in streams))


class Runner:
    """Gives each run a directory of its own, and checks its exit status."""

    def __init__(self, folder):
        self.folder, self.count = Path(folder), 0
        self.blank = self.folder / "blank.prm"
        self.blank.write_text("")

    def __call__(self, file=None, *options, status=0, before=None, **settings):
        self.count += 1
        settings = {"directory": self.folder / f"run{self.count}", "vtu": False, "tables": True,
                    **settings}
        process = execute(command(file or self.blank, *options, **settings), self.folder, before)
        assert process.returncode == status, process.stdout + process.stderr
        return Result(process, settings["directory"])


def difference(a, b):
    """The largest difference between two results, relative to the largest value of its table."""
    worst = 0
    for first, second in ((a.averages, b.averages), (a.points, b.points)):
        assert first.shape == second.shape
        first, second = np.array(first.tolist()), np.array(second.tolist())
        worst = max(worst, abs(first - second).max() / abs(first).max())
    return worst
