"""How the benchmark runs a build of this project, and a peer."""

import json
import os
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

ROOT = Path(__file__).resolve().parents[2]
Result = dict[str, Any]
QUIET = ("Output/VTU=false", "Output/Tables=false", "Exact solution/Solver=none")
NO_ERROR = "Exact solution/Function expression="


class Refused(Exception):
    """A build does not know a case or a parameter."""


@dataclass
class Program:
    """A build of active-flux, which writes its output to `folder`."""
    path: Path
    folder: Path

    def version(self) -> str:
        lines = subprocess.check_output([self.path, "--version"], text=True).splitlines()
        return "; ".join(lines)

    def run(self, case: str, *settings: str, threads: int = 1, ranks: int = 1) -> Result:
        launcher = ["mpirun", "-n", str(ranks), "--oversubscribe"] if ranks > 1 else []
        settings = (f"Output/Directory={self.folder}", *settings)
        sets = [word for setting in settings for word in ("--set", setting)]
        start = time.perf_counter()
        process = subprocess.Popen([*launcher, str(self.path), str(ROOT / f"prm/{case}.prm"),
                                    "--threads", str(threads), *sets], stdout=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        if os.waitstatus_to_exitcode(status) == 2:
            raise Refused(f"{self.path} has refused {case}")
        if status != 0:
            raise SystemExit(f"benchmark: {case} has failed")
        whole = {"process_seconds": time.perf_counter() - start, "bytes": 1024 * usage.ru_maxrss}
        return json.loads((self.folder / "summary.json").read_text(encoding="utf-8")) | whole

    def solve(self, case: str, settings: tuple[str, ...], cells: int, end: float) -> Result:
        """The summary of a run, with the averages of the `density`; x varies most slowly."""
        result = self.run(case, f"Mesh/Cells={cells}", f"Time/End time={end}", *QUIET, NO_ERROR,
                          "Output/Tables=true", *settings)
        with open(self.folder / "averages.csv", encoding="utf-8") as file:
            dim = file.readline().split(",").index("volume")
            *centres, _, density = np.loadtxt(file, delimiter=",", usecols=range(dim + 2)).T
        indices = [np.rint((x - x.min()) / np.ptp(x) * (cells - 1)) for x in centres]
        return result | {"density": density[np.lexsort(indices[::-1])]}


@dataclass
class Peer:
    """A program that follows the protocol in __main__.py."""
    path: str
    folder: Path

    def call(self, *words: object) -> Any:
        return json.loads(subprocess.check_output([self.path, *map(str, words)]))

    def schemes(self, case: str) -> list[str]:
        return list(self.call(case))

    def solve(self, case: str, scheme: str, cells: int, end: float) -> Result:
        file = self.folder / "density.bin"
        file.unlink(missing_ok=True)
        return self.call(case, scheme, cells, end, file) | {"density": np.fromfile(file)}

    def adapt(self, scheme: str, cells: int, levels: int) -> Result:
        file = self.folder / "cells.bin"
        file.unlink(missing_ok=True)
        result = self.call("adaptive", scheme, cells, levels, file)
        return result | {"table": np.fromfile(file).reshape(-1, 4)}
