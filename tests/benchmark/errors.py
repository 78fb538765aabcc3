"""The table and the picture of the times to a given error."""

from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from matplotlib.figure import Figure

from .cases import EXPLOSION_2D, EXPLOSION_3D, SMOOTH, VORTEX, WAVE, Case
from .programs import Peer, Program, Refused
from .search import Search, quickest

# The case of each row, and the values of Scheme/Order of which the best counts; None sets nothing.
ROWS: dict[str, tuple[Case, tuple[int | None, ...]]] = {
    "vortex": (VORTEX, (None,)),
    "vortex-6": (VORTEX, (6,)),
    "explosion-2d": (EXPLOSION_2D, (None,)),
    "wave-3d": (WAVE, (6,)),
    "explosion-3d": (EXPLOSION_3D, (None,)),
    "smooth-1d": (SMOOTH, (3, 4, 6)),
}


@dataclass
class Race:
    program: Program
    baseline: Program | None
    peer: Peer | None
    repeats: int
    searches: list[Search] = field(default_factory=list)
    rivals: dict[Case, list[Search | None]] = field(default_factory=dict)

    def best(self, searches: list[Search]) -> Search | None:
        try:
            winner = quickest(searches, self.repeats) if searches else None
        except Refused:
            return None
        self.searches += searches
        return winner

    def ours(self, case: Case, orders: tuple[int | None, ...]) -> Search | None:
        return self.best([
            Search(f"ActiveFlux, order {order}" if order else "ActiveFlux, defaults", case, partial(
                self.program.solve, case.name, (f"Scheme/Order={order}",) if order else ()))
            for order in orders])

    def others(self, case: Case) -> list[Search | None]:
        """The baseline, and the peer's best scheme."""
        if case not in self.rivals:
            old, peer = self.baseline, self.peer
            self.rivals[case] = [
                self.best([Search("baseline", case, partial(old.solve, case.name, ()))]
                          if old else []),
                self.best([Search(f"peer, {name}", case, partial(peer.solve, case.name, name))
                           for name in peer.schemes(case.name)] if peer else [])]
        return self.rivals[case]

    def show_rows(self, rows: list[str]) -> None:
        print("| Case | Error | Our scheme | Seconds | Baseline | Times sooner "
              "| Peer's best | Seconds | Times sooner |\n" + "|---" * 9 + "|")
        for case, orders in (ROWS[row] for row in rows):
            ours, (old, peer) = self.ours(case, orders), self.others(case)
            entries = [f"`{case.name}`", f"{case.goal:g}", scheme(ours), seconds(ours),
                       seconds(old), lead(ours, old), scheme(peer), seconds(peer), lead(ours, peer)]
            print(f"| {' | '.join(entries)} |", flush=True)

    def show_runs(self) -> None:
        print("| Case | Scheme | Cells along a side: error, seconds | Cells at the goal "
              "| Seconds |\n" + "|---" * 5 + "|")
        for s in self.searches:
            runs = "; ".join(f"{run.cells}: {run.error:.2e}, {run.seconds:.3g}" for run in s.runs)
            guess = "" if s.has_arrived() else "extrapolated: "
            print(f"| `{s.case.name}` | {s.label} | {runs} | {s.cells():.1f} "
                  f"| {guess}{s.seconds():.3g} |")

    def draw(self, file: Path) -> None:
        columns = min(len(self.rivals), 3)
        rows = -(-(len(self.rivals) + 1) // columns)
        figure = Figure(figsize=(3.6 * columns, 3.2 * rows), layout="constrained")
        labels = sorted({search.label for search in self.searches})
        lines = {}
        for place, case in enumerate(self.rivals, 1):
            axes = figure.add_subplot(rows, columns, place)
            axes.axhline(case.goal, color="grey", linewidth=0.6)
            for search in (search for search in self.searches if search.case == case):
                runs = sorted(search.runs, key=lambda run: run.cells)
                [lines[search.label]] = axes.loglog(
                    [run.seconds for run in runs], [run.error for run in runs],
                    "s--" if search.label.startswith("peer") else "o-", markersize=4,
                    color=f"C{labels.index(search.label)}")
            axes.set(title=f"prm/{case.name}.prm", xlabel="seconds on one core",
                     ylabel="density error")
        key = figure.add_subplot(rows, columns, len(self.rivals) + 1)
        key.set_axis_off()
        key.legend([lines[label] for label in labels], labels, loc="center", frameon=False)
        figure.savefig(file, dpi=100)


def scheme(search: Search | None) -> str:
    return search.label.partition(", ")[2] if search else ""


def seconds(search: Search | None) -> str:
    return f"{search.seconds():.3g}" if search else ""


def lead(ours: Search | None, other: Search | None) -> str:
    return f"{other.seconds() / ours.seconds():.3g}" if ours and other else ""
