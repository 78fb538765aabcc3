"""Finds the time in which a scheme reaches a case's goal, with few runs on fine meshes."""

from collections.abc import Callable
from dataclasses import dataclass, field
from math import log

from .cases import Case
from .programs import Result

NEAR = 1.06  # A run stands for the meshes within this factor of its own.
APART = 1.15  # An order is read from meshes that differ by this factor.
STRIDE = 2.5  # No mesh is finer than the one before by more.
HOPELESS = 2.0  # A scheme is given up if it promises to take this many times the best time.
BRIEF = 0.03  # In seconds. Briefer runs are mostly overhead, and promise nothing.
SHORT = 5.0  # In seconds. Longer runs are not repeated.
MOST_RUNS = 8


@dataclass
class Run:
    cells: int
    error: float
    seconds: float


@dataclass
class Search:
    """The runs of one scheme on one case. `solve` takes the cells along a side and the end time."""
    label: str
    case: Case
    solve: Callable[[int, float], Result]
    runs: list[Run] = field(default_factory=list)

    def add(self, cells: int) -> None:
        result = self.solve(cells, self.case.end)
        error = self.case.error(result["density"], cells)
        self.runs.append(Run(cells, error, result["stepping_seconds"]))

    def nearest(self) -> Run:
        return min(self.runs, key=lambda run: abs(log(run.error / self.case.goal)))

    def cells(self) -> float:
        """Where a line in log-log meets the goal: from the nearest run to the next that is apart
        from it, on the other side of the goal if there is one."""
        a, goal = self.nearest(), self.case.goal
        b = min((run for run in self.runs if run is not a), key=lambda run: (
            abs(log(run.cells / a.cells)) < log(APART), (run.error > goal) == (a.error > goal),
            abs(log(run.cells / a.cells))))
        order = max(log(a.error / b.error) / log(b.cells / a.cells), 0.5)
        return a.cells * (a.error / goal) ** (1 / order)

    def seconds(self) -> float:
        """The nearest run's, in proportion to the cell updates."""
        run = self.nearest()
        return run.seconds * (self.cells() / run.cells) ** (self.case.dim + 1)

    def has_arrived(self) -> bool:
        return (abs(log(self.cells() / self.nearest().cells)) < log(NEAR)
                or any(run.cells == round(self.cells()) for run in self.runs))

    def may_beat(self, seconds: float) -> bool:
        return self.seconds() < HOPELESS * seconds or self.nearest().seconds < min(BRIEF, seconds)

    def start(self) -> None:
        self.add(self.case.coarse)
        self.add(round(self.case.coarse * (1.6 if self.runs[0].error > self.case.goal else 0.7)))

    def approach(self) -> None:
        """Runs the predicted mesh, or half of it if that is still far."""
        if len(self.runs) == MOST_RUNS:
            raise SystemExit(f"benchmark: {self.label} does not reach the goal: {self.runs}")
        cells, finest = self.cells(), max(run.cells for run in self.runs)
        self.add(round(cells if cells < STRIDE * finest else
                       min(max(cells / 2, 1.5 * finest), STRIDE * finest)))

    def repeat(self) -> None:
        """Times the nearest run again, if it is short, and keeps the better time."""
        run = self.nearest()
        if run.seconds < SHORT:
            run.seconds = min(run.seconds, self.solve(run.cells, self.case.end)["stepping_seconds"])


def quickest(searches: list[Search], repeats: int) -> Search:
    """Leads the promising searches to the goal, and returns the one that takes the least time."""
    for search in searches:
        search.start()
    while True:
        best = min((s.seconds() for s in searches if s.has_arrived()), default=float("inf"))
        promising = [s for s in searches if not s.has_arrived() and s.may_beat(best)]
        if not promising:
            break
        min(promising, key=Search.seconds).approach()
    arrived = [search for search in searches if search.has_arrived()]
    for search in arrived * (repeats - 1):
        search.repeat()
    return min(arrived, key=Search.seconds)
