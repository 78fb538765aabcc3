"""Draws random combinations of the features in features.py."""

import random
from dataclasses import replace

from features import EQUATIONS, FEATURES, GEOMETRIES, MESHES, SIDES
from views import TIME, View

RIPPLE = 1e-9


class Case:
    """A problem with two sets of initial data: a flow with a jump, and a ripple on a state at rest.

    Each choice has random numbers of its own. So a new entry in a table changes only the cases
    that take it, and the other seeds keep their meaning."""

    def __init__(self, seed):
        self.seed, self.names = seed, []
        self.tags = set()  # What the case has; see features.Entry.
        self.parameters = {}  # Each is a value, or a function that gives it for a View.

        self.dim = self.random("dimension").choice([1, 1, 2, 2, 2, 2, 3])
        self.tags.add(f"{self.dim}D")
        draw = self.random("box")
        self.extents = tuple(draw.choice([0.75, 1, 1, 1.5]) for _ in range(self.dim))
        self.cells = [draw.randint(*[(16, 40), (6, 11), (3, 5)][self.dim - 1])
                      for _ in range(self.dim)]
        self.n_sides, self.side_id = 2 * self.dim, View.side
        self.write_mesh = None  # Or a function of a View and a folder, which returns the file.

        self.primitive, self.conserved = [], []
        self.rest = {}  # By the name of a primitive variable, as are the next three.
        self.flow, self.inflow, self.ripple = {}, {}, {}  # For those that need data of their own.
        self.uniform_at_rest = None  # Gives the values of a table that are all equal at rest.

        for group, table in dict(equation=EQUATIONS, geometry=GEOMETRIES, mesh=MESHES).items():
            self.take(self.choose(group, table))
        self.sides = []
        for axis in range(self.n_sides // 2):
            self.draw_sides(axis)
        for entry in FEATURES:
            if entry.suits(self.tags) and self.random("has", entry.name).random() < entry.weight:
                self.take(entry)

    def __repr__(self):
        return f"seed {self.seed}: {self.dim}D, {', '.join(self.names)}"

    def random(self, *purpose):
        return random.Random(repr((self.seed, *purpose)))

    def choose(self, purpose, table, *tags):
        """One of the entries that suit, with a probability in proportion to its weight."""
        return min((entry for entry in table if entry.suits(self.tags | set(tags))),
                   key=lambda entry: self.random(purpose, entry.name).expovariate(entry.weight))

    def take(self, entry):
        self.names.append(entry.name)
        self.tags |= set(entry.gives.split())
        if entry.apply:
            entry.apply(self, self.random(entry.name))

    def draw_sides(self, axis):
        is_straight = "curved" not in self.tags and not (axis == 0 and "radial" in self.tags)
        lower = self.choose(("lower", axis), SIDES, *["translation"] * is_straight)
        upper = lower if lower.name == "periodic" else self.choose(("upper", axis), SIDES)
        for entry in (lower, upper):
            self.sides.append(entry.name)
            self.take(entry)

    def is_periodic(self, axis):
        return self.sides[2 * axis:2 * axis + 1] == ["periodic"]

    def wave(self, draw):
        """A smooth function between -1 and 1, with the period 1 along each axis."""
        return "*".join(f"sin(2*pi*{x} + {draw.uniform(0, 6):.3f})" for x in "XYZ"[:self.dim])

    def block(self, draw):
        """It is 1 in a box that may reach the sides, and 0 elsewhere. On a box of equal cells its
        jumps lie on faces, where they are sampled quickly, and to round-off."""
        # A hexahedron that a jump cuts takes long to sample, so all blocks share a single plane.
        if self.dim == 3 and self.write_mesh:
            return f"({self.random('plane').choice('XYZ')} < 0.15)"
        ends = [sorted(draw.sample(range(n + 1), 2)) for n in self.cells]
        return "*".join(f"({x} > {a}/{n})*({x} < {b}/{n})"
                        for x, (a, b), n in zip("XYZ", ends, self.cells))

    def state(self, own, scalar, component):
        """Data from `own`, or else from the state at rest and the two functions."""
        return {v.name: own[v.name] if v.name in own
                else [f"{rest} + {component()}" for rest in self.rest[v.name]] if v.is_vector
                else f"({self.rest[v.name]})*({scalar()})" for v in self.primitive}

    def initial_flow(self):
        """Each scalar lies between a quarter and twice of its value at rest."""
        draw = self.random("flow")
        block, speed = self.block(draw), draw.choice([0.1, 0.5, 1.5])
        return self.state(
            self.flow,
            lambda: f"if({block}, {draw.choice([0.25, 2])}, 1 + 0.2*{self.wave(draw)})",
            lambda: f"{speed}*({draw.uniform(-0.5, 0.5):.3f} + 0.5*{self.wave(draw)})")

    def boundary_flow(self):
        """Data that change in time are costly, so that is left to 1D and 2D."""
        draw = self.random("boundary")
        factor = draw.choice(["0.7", "1.3"] + ["1 + 0.3*sin(7*T)"] * (self.dim < 3))
        return self.state(self.inflow, lambda: factor, lambda: f"{draw.uniform(-0.5, 0.5):.3f}")

    def initial_ripple(self):
        block = self.block(self.random("ripple"))
        return self.state(self.ripple, lambda: f"1 + {RIPPLE}*({block} + rand() - 0.5)",
                          lambda: f"{RIPPLE}*(rand() - 0.5)")

    def plain(self):
        return View(self.extents, tuple(range(self.dim)))

    def mirrored(self):
        draw, axes = self.random("mirror"), range("radial" in self.tags, self.dim)
        return replace(self.plain(), mirrored=tuple(draw.sample(axes, draw.randint(1, len(axes)))))

    def swapped(self):
        choices = [(1, 0)] if self.dim == 2 else [(1, 0, 2), (0, 2, 1), (2, 1, 0), (1, 2, 0)]
        return replace(self.plain(), axes=self.random("swap").choice(choices))

    def rescaled(self, decades=8, attempt=0):
        """Each unit changes by up to so many powers of ten."""
        draw = self.random("units", attempt)
        return replace(self.plain(), units=tuple(
            1 if f"fixed-{name}" in self.tags else 10 ** draw.uniform(-decades, decades)
            for name in ("amount", "speed", "length")))

    def options(self, view, folder, at_rest=False):
        """The command line. A flow has a checkpoint after each quarter of its time."""
        end = (5 if at_rest else 0.3) * view.size(TIME)
        initial, beyond = ((self.initial_ripple(), self.rest) if at_rest
                           else (self.initial_flow(), self.boundary_flow()))
        parameters = {
            "Dimension": self.dim,
            "Boundary/Conditions": ", ".join(f"{self.side_id(view, side)}: {kind}"
                                             for side, kind in enumerate(self.sides)),
            "Boundary/Function expression": view.state(self.primitive, beyond),
            "Initial condition/Function expression": view.state(self.primitive, initial),
            "Exact solution/Solver": "none",
            "Time/End time": end,
            "Output/Checkpoint interval": 0 if at_rest else end / 4,
            # A probe makes the run write history.csv, which has the totals.
            "Output/Probes": ", ".join(str(x) for x in view.place([0.2, 0.5, 0.5]))}
        if self.write_mesh:
            parameters["Mesh/File"] = self.write_mesh(view, folder)
        for path, value in self.parameters.items():
            parameters[path] = value(view) if callable(value) else value
        return [word for path, value in parameters.items() for word in ("--set", f"{path}={value}")]
