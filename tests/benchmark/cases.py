"""The cases whose time to an error is measured, and their true averages of the density."""

import sys
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from hashlib import sha256
from inspect import getsource
from itertools import product
from typing import Any

import numpy as np

from .programs import ROOT

sys.path.append(str(ROOT / "tests/program"))
import references  # noqa: E402

Array = np.ndarray[Any, np.dtype[np.float64]]
RADIAL_CELLS = 6000


@dataclass(frozen=True)
class Case:
    name: str  # Of the file in prm/.
    dim: int
    end: float
    goal: float  # For the mean error of the averages of the density.
    coarse: int  # The cells along a side with which a search starts.
    truth: Callable[[int], Array]

    def error(self, density: Array, cells: int) -> float:
        return float(abs(density - self.truth(cells).ravel()).mean())


def averages(f: Callable[..., Array], dim: int, low: float, high: float, cells: int) -> Array:
    """Of a smooth function over the cells of a cube, by Gauss's rule."""
    nodes, weights = np.polynomial.legendre.leggauss(5)
    x = low + (high - low) / cells * (np.arange(cells) + (1 + nodes[:, None]) / 2)
    return np.sum([np.prod(weights[list(i)] / 2) * f(*np.ix_(*x[list(i)]))
                   for i in product(range(len(nodes)), repeat=dim)], axis=0)


def vortex(x: Array, y: Array) -> Array:
    return (1 - 25 * 0.4 / (8 * 1.4 * np.pi**2) * np.exp(1 - (x - 2) ** 2 - (y - 2) ** 2)) ** 2.5


def wave(x: Array, y: Array, z: Array) -> Array:
    return 1 + 0.2 * np.sin(2 * np.pi * (x + y + z - 0.2))


@cache
def radial_profile(dim: int) -> Array:
    """It takes ten seconds, so it is kept in build/ for as long as its solver stays the same."""
    solver = sha256(getsource(references.radial_explosion).encode()).hexdigest()[:8]
    file = ROOT / f"build/benchmark/explosion_{dim}d_{RADIAL_CELLS}_{solver}.npy"
    if not file.exists():
        file.parent.mkdir(parents=True, exist_ok=True)
        np.save(file, references.radial_explosion(dim, RADIAL_CELLS))
    return np.load(file)


def explosion(dim: int, cells: int) -> Array:
    return references.radial_averages(*radial_profile(dim), dim, cells, fine=16 if dim == 2 else 8)


SMOOTH = Case("smooth_euler", 1, 0.25, 1e-10, 128, partial(references.smooth_euler, n=1024))
VORTEX = Case("vortex", 2, 2, 1e-6, 48, partial(averages, vortex, 2, -10, 10))
EXPLOSION_2D = Case("explosion_2d", 2, 0.25, 1.5e-3, 64, partial(explosion, 2))
WAVE = Case("wave_3d", 3, 0.25, 1e-5, 10, partial(averages, wave, 3, 0, 1))
EXPLOSION_3D = Case("explosion_3d", 3, 0.25, 2.5e-3, 20, partial(explosion, 3))
