"""Counts what runs on 1, 4 and 16 ranks ask of MPI and of the memory, and compares their results.

Each case writes snapshots, a checkpoint and tables. A figure is that of the rank with the most,
but the memory of the first rank, which gathers the snapshots, is given apart.
Nothing is timed, so the ranks share one core. doc/scaling.md explains the columns.
"""

import argparse
import hashlib
import json
import shutil
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any
import numpy as np
from launching import ENVIRONMENT, ROOT, mpirun

TASKS = ("setup", "steps", "adaptation", "measurements", "snapshots", "checkpoints", "tables",
         "other")
COLUMNS = ("entries", "collectives", "collective_bytes", "messages", "message_bytes", "file_bytes",
           "memory")
OUTPUT = ("Output/VTU=true", "Output/Interval=0", "Output/Tables=true",
          "Output/Checkpoint interval=1e9", "Exact solution/Solver=none")
CASES = (
    ("explosion_2d", "Mesh/Cells=512", "Time/End time=0.008"),
    ("explosion_2d", "Mesh/Cells=64", "Refinement/Levels=3", "Time/End time=0.05"),
    ("explosion_3d", "Mesh/Cells=48", "Time/End time=0.04"),
    ("explosion_3d", "Mesh/Cells=16", "Refinement/Levels=1", "Time/End time=0.25"))


class Failed(Exception):
    """A run has not finished."""


@dataclass
class Counts:
    summary: dict[str, Any]
    table: Any  # By rank, task and column.
    digest: str  # Of both tables.

    def of(self, task: str, column: str) -> Any:
        """For each rank, over the whole run."""
        return self.table[:, TASKS.index(task), COLUMNS.index(column)]

    def times(self, task: str) -> int:
        return int(self.summary["steps"] if task == "steps" else self.of(task, "entries")[0])

    def each(self, task: str, column: str) -> float:
        return float(self.of(task, column).max() / self.times(task))

    def memory(self) -> Any:
        """The peak of each rank, beyond what it had when MPI had started."""
        return self.table[:, :, COLUMNS.index("memory")].sum(axis=1)


class Counter:
    def __init__(self, program: Path, folder: Path) -> None:
        self.program, self.output, self.counts = program, folder / "output", folder / "counts"
        self.library = folder / "count-messages.so"
        subprocess.run(["mpicxx", "-std=c++17", "-DOMPI_SKIP_MPICXX", "-shared", "-fPIC", "-o",
                        self.library, ROOT / "tests/scaling/count_messages.cc"], check=True)

    def run(self, ranks: int, case: str, *settings: str, resumes: bool = False) -> Counts:
        shutil.rmtree(self.counts, ignore_errors=True)
        self.counts.mkdir()
        settings = (f"Output/Directory={self.output}", *OUTPUT, *settings)
        process = subprocess.run(
            [*mpirun(ranks), "-x", f"LD_PRELOAD={self.library}",
             "-x", f"ACTIVE_FLUX_COUNTS={self.counts}", self.program, ROOT / f"prm/{case}.prm",
             "--threads", "1", "--resume" if resumes else "--overwrite",
             *(word for setting in settings for word in ("--set", setting))],
            env=ENVIRONMENT, capture_output=True, text=True, check=False)
        if process.returncode != 0:
            raise Failed(process.stderr.partition("\n")[0])
        digest = hashlib.sha1()
        for name in ("averages.csv", "points.csv"):
            digest.update((self.output / name).read_bytes())
        return Counts(json.loads((self.output / "summary.json").read_text(encoding="utf-8")),
                      np.array([np.loadtxt(self.counts / str(rank)) for rank in range(ranks)]),
                      digest.hexdigest())


def most_but_first(values: Any) -> float:
    return float(max(values[1:], default=values[0]))


def show(runs: list[Counts], resumed: list[Counts]) -> None:
    def figures(values: list[float]) -> str:
        return " / ".join(f"{x:.0f}" if x >= 100 else f"{x:.3g}" for x in values)

    print("| For each | Collective calls | Their kB | Messages | Their kB | MB by MPI-IO "
          "| MB more memory |\n|---|---|---|---|---|---|---|")
    for label, task, results in (
            ("Set-up", "setup", runs), ("Step", "steps", runs), ("Adaptation", "adaptation", runs),
            ("Snapshot", "snapshots", runs), ("Checkpoint", "checkpoints", runs),
            ("Pair of tables", "tables", runs), ("Resumed set-up", "setup", resumed)):
        if results and results[0].times(task) > 0:
            cells = [figures([counts.each(task, column) / unit for counts in results])
                     for column, unit in zip(COLUMNS[1:-1], (1, 1e3, 1, 1e3, 1e6))]
            memory = figures([round(most_but_first(counts.of(task, "memory")) / 1e6)
                              for counts in results])
            print(f"| {label} | {' | '.join(cells)} | {memory} |")
    print("\nPeak memory in MB, beyond that at the start:",
          figures([most_but_first(counts.memory()) / 1e6 for counts in runs]),
          "and on the first rank", figures([counts.memory()[0] / 1e6 for counts in runs]))


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/count-ranks", description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--program", type=Path, default=ROOT / "build/active-flux")
    parser.add_argument("--ranks", type=int, nargs="+", default=[1, 4, 16])
    parser.add_argument("--case", nargs="+", action="append", metavar=("NAME", "SETTING"),
                        help='such as: sod "Mesh/Cells=400"; may be repeated')
    parser.add_argument("--resume", action="store_true",
                        help="also resume each checkpoint, on the next number of ranks")
    options = parser.parse_args()
    faults = []
    with tempfile.TemporaryDirectory() as folder:
        counter = Counter(options.program.resolve(), Path(folder))
        for case in options.case or CASES:
            print(f"\n{', '.join(case)}, on {' / '.join(map(str, options.ranks))} ranks")
            runs: list[Counts] = []
            resumed: list[Counts] = []
            try:
                for ranks in options.ranks:
                    if runs and options.resume:
                        resumed.append(counter.run(ranks, *case, resumes=True))
                    runs.append(counter.run(ranks, *case))
                if options.resume:
                    resumed.insert(0, counter.run(options.ranks[0], *case, resumes=True))
            except Failed as error:
                faults.append(f"{case[0]}: {error}")
                continue
            first = runs[0]
            print(f"{first.summary['cells']} cells, {first.times('steps')} steps, "
                  f"{first.times('adaptation')} adaptations\n")
            show(runs, resumed)
            if any(counts.digest != first.digest for counts in runs + resumed):
                faults.append(f"{case[0]}: the results differ")
            else:
                print("All results have the same bits.", flush=True)
    if faults:
        raise SystemExit("\n".join(faults))


if __name__ == "__main__":
    main()
