"""One problem, written down in other units, mirrored, or with its axes swapped.

A problem is described in the unit square or cube, by formulas in X, Y, Z and T. A View turns these
into parameters, and the tables of the result back."""

import re
from dataclasses import dataclass

import numpy as np

# A unit is a tuple of the powers of three base units: a density or depth, a speed and a length.
ONE, AMOUNT, SPEED, LENGTH = (0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1)
MOMENTUM, PRESSURE, TIME, RATE = (1, 1, 0), (1, 2, 0), (0, -1, 1), (0, 1, -1)


@dataclass(frozen=True)
class Variable:
    name: str
    unit: tuple
    is_vector: bool = False


@dataclass(frozen=True)
class View:
    extents: tuple  # Of the problem along its own axes, in units of length.
    axes: tuple  # For each axis of the mesh, the axis of the problem that lies along it.
    mirrored: tuple = ()  # Axes of the problem.
    units: tuple = (1, 1, 1)

    def size(self, unit):
        return float(np.prod(np.power(self.units, unit, dtype=float)))

    def sign(self, axis):
        return -1 if axis in self.mirrored else 1

    def length(self, axis):
        return self.extents[axis] * self.size(LENGTH)

    def place(self, point):
        """Where a point of the unit square or cube lies."""
        return [self.length(a) * (1 - point[a] if a in self.mirrored else point[a])
                for a in self.axes]

    def side(self, side):
        """The boundary id that a box has on a side of the problem."""
        axis, is_upper = divmod(side, 2)
        return 2 * self.axes.index(axis) + (is_upper ^ (axis in self.mirrored))

    def scalar(self, formula, unit=ONE):
        names = {"T": f"(t/{self.size(TIME)})"}
        for name, a in zip("xyz", self.axes):
            names["XYZ"[a]] = f"({'1 - ' * (a in self.mirrored)}{name}/{self.length(a)})"
        formula = re.sub(r"\b[XYZT]\b", lambda match: names[match[0]], str(formula))
        return f"{self.size(unit)}*({formula})"

    def vector(self, formulas, unit):
        return "; ".join(self.scalar(f"{self.sign(a)}*({formulas[a]})", unit) for a in self.axes)

    def state(self, variables, formulas):
        """`formulas` has a formula, or for a vector a list of them, by the name of a variable."""
        return "; ".join((self.vector if v.is_vector else self.scalar)(formulas[v.name], v.unit)
                         for v in variables)

    def restored(self, table, variables):
        """The rows of a table as positions and variables of the problem, sorted by position."""
        names = ["xyz"[self.axes.index(a)] for a in range(len(self.axes))]
        columns = [(a in self.mirrored) + self.sign(a) * table[name] / self.length(a)
                   for a, name in enumerate(names)]
        # No mesh has a node where this rounds up or down. A hanging node may be listed twice.
        keys = np.floor(1e6 * np.array(columns).T + 1 / np.pi)
        order = np.unique(keys, axis=0, return_index=True)[1]
        for v in variables:
            parts = ([self.sign(a) * table[f"{v.name}_{name}"] for a, name in enumerate(names)]
                     if v.is_vector else [table[v.name]])
            columns += [part / self.size(v.unit) for part in parts]
        return np.array(columns).T[order]
