"""Smooth flows, and the sources that make them exact solutions of the Navier-Stokes equations.

The gas has the defaults Gamma = 1.4, Prandtl = 0.72 and Gas constant = 1, and its viscosity is
proportional to its temperature."""

from collections import defaultdict

import numpy as np

CONDUCTIVITY = 3.5 / 0.72  # Over the viscosity.


class Field:
    """A sum of terms a x^i y^j z^k exp(I n phase), as {(i, j, k, n): a}. Products and derivatives
    are such sums again, so the sources are exact and their formulas stay short."""

    def __init__(self, terms):
        self.terms = defaultdict(complex)
        for key, a in terms:
            self.terms[key] += a

    @staticmethod
    def items(value):
        return list(value.terms.items()) if isinstance(value, Field) else [((0, 0, 0, 0), value)]

    def __add__(self, other):
        return Field(self.items(self) + self.items(other))

    def __mul__(self, other):
        return Field((tuple(i + j for i, j in zip(first, second)), a * b)
                     for first, a in self.items(self) for second, b in self.items(other))

    def __sub__(self, other):
        return self + -1 * other

    def __rsub__(self, other):
        return -1 * self + other

    __radd__, __rmul__ = __add__, __mul__


X, Y, Z, INVERSE_X = (Field([((*powers, 0), 1)])
                      for powers in [(1, 0, 0), (0, 1, 0), (0, 0, 1), (-1, 0, 0)])


def wave(shift):
    """cos(phase + shift)"""
    return Field(((0, 0, 0, n), np.exp(1j * n * shift) / 2) for n in (-1, 1))


class Flow:
    """The phase is 2 pi (waves . position - t), so `waves` counts wavelengths per unit length."""

    def __init__(self, waves, density, velocity, temperature, is_axisymmetric=False):
        self.waves, self.is_axisymmetric = waves, is_axisymmetric
        self.density, self.velocity, self.temperature = density, velocity, temperature

    def formula(self, field):
        phase = "".join(f"{k:+}*{x}" for k, x in zip(self.waves, "xyz") if k) + " - t"
        groups = defaultdict(str)
        for (*powers, n), a in Field.items(field):
            monomial = "".join(f"*{x}^{p}" for x, p in zip("xyz", powers) if p)
            parts = ({"1": a.real} if n == 0 else {} if n < 0 else
                     {f"cos({2 * n}*pi*({phase}))": 2 * a.real,
                      f"sin({2 * n}*pi*({phase}))": -2 * a.imag})
            for factor, size in parts.items():
                if abs(size) > 1e-14:
                    groups[factor] += f"{size:+.16g}{monomial}"
        return " + ".join(f"({terms})*{factor}" for factor, terms in groups.items()) or "0"

    def formulas(self, fields):
        return "; ".join(map(self.formula, fields))

    def derivative(self, field, axis):
        terms = Field.items(field)
        return Field([(key, 2j * np.pi * key[3] * self.waves[axis] * a) for key, a in terms]
                     + [(tuple(p - (i == axis) for i, p in enumerate(key)), key[axis] * a)
                        for key, a in terms if key[axis]])

    def divergence(self, vector):
        return (sum(self.derivative(part, axis) for axis, part in enumerate(vector))
                + self.is_axisymmetric * INVERSE_X * vector[0])

    def sources(self, viscosity):
        rho, v, d, axes = self.density, self.velocity, self.derivative, range(len(self.waves))
        mu, pressure = viscosity * self.temperature, rho * self.temperature
        energy = 2.5 * pressure + 0.5 * rho * sum(u * u for u in v)
        isotropic = pressure + 2 / 3 * mu * self.divergence(v)
        stress = [[mu * (d(v[i], j) + d(v[j], i)) - (i == j) * isotropic for j in axes]
                  for i in axes]
        fluxes = [[rho * u for u in v],
                  *([rho * v[i] * v[j] - stress[i][j] for j in axes] for i in axes),
                  [energy * v[j] - sum(v[i] * stress[i][j] for i in axes)
                   - CONDUCTIVITY * mu * d(self.temperature, j) for j in axes]]
        sources = [Field((key, -2j * np.pi * key[3] * a) for key, a in Field.items(q))
                   + self.divergence(flux)
                   for q, flux in zip([rho, *(rho * u for u in v), energy], fluxes)]
        if self.is_axisymmetric:
            hoop_stress = 2 * mu * INVERSE_X * v[0] - isotropic
            sources[1] += INVERSE_X * hoop_stress
        return sources

    def settings(self, viscosity):
        """For `run`. The viscosity is that at the temperature 1."""
        exact = self.formulas([self.density, *self.velocity, self.density * self.temperature])
        return dict(dim=len(self.waves), name="navier-stokes", data=exact, exact=exact,
                    viscosity=f"{viscosity}*temperature",
                    source=self.formulas(self.sources(viscosity)),
                    geometry="axisymmetric" if self.is_axisymmetric else "planar")

    def walls(self):
        """The data for the walls of a channel."""
        return dict(wall_velocity=self.formulas([*self.velocity[:-1], 0]),
                    wall_temperature=self.formula(self.temperature))


def oblique_wave(dim):
    """It is periodic in the unit cube, and both compresses and shears the gas."""
    velocity = [0.3 + 0.2 * wave(1), -0.2 + 0.15 * wave(2.5), 0.1 + 0.1 * wave(4)]
    return Flow([1, -1, 1][:dim], 1 + 0.2 * wave(0), velocity[:dim], 1 + 0.15 * wave(5))


def channel(dim):
    """The last coordinate runs from an adiabatic wall at rest to one at 1 that slides, and whose
    temperature varies. The other directions are periodic."""
    s = [X, Y, Z][dim - 1]
    along = [s * (0.3 + 0.2 * s * s * wave(1)), s * (2 - s) * 0.2 * wave(4)][:dim - 1]
    return Flow([1, -1][:dim - 1] + [0], 1 + 0.1 * (1 + s) * wave(0),
                [*along, 0.5 * s * (1 - s) * (1 + s) * wave(2.5)],
                1 + 0.1 * wave(3) + 0.1 * s * s * (2 - s * s) * wave(5) + 0.1 * s * s * s)


def pipe():
    """It is periodic along the axis, and has a wall at the radius 1."""
    r2 = X * X
    velocity = [0.4 * X * (1 - r2) * wave(2.5), (1 - r2) * (0.3 + 0.2 * r2 * wave(1))]
    return Flow([0, 1], 1 + 0.1 * (1 + r2) * wave(0), velocity,
                1 + 0.15 * r2 * (2 - r2) * wave(5), is_axisymmetric=True)
