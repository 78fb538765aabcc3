"""Seeded random states that are steady, with noise, between outflow sides."""

import random

from meshes import distorted, distorted_cube

NOISE = 1e-9
RANDOM = f"{NOISE}*(rand() - 0.5)"


def mesh(draw, folder, dim):
    """A box at any order, or a distorted one."""
    if dim > 1 and draw.random() < 0.4:
        return dict(mesh=(distorted if dim == 2 else distorted_cube)(folder, 12 // dim))
    cells = [draw.randint(*{1: (10, 40), 2: (4, 9), 3: (3, 4)}[dim]) for _ in range(dim)]
    sides = [draw.choice(["outflow"] * 3 + ["wall"]) for _ in range(2 * dim)]
    return dict(cells=", ".join(map(str, cells)), order=draw.choice([3, 4, 6]),
                conditions=", ".join(f"{i}: {kind}" for i, kind in enumerate(sides)))


def noisy(*values):
    return "; ".join(f"{value} + {RANDOM}" for value in values)


def motion(velocity, weight=1):
    squares = (f"(velocity_{x} - ({v}))^2" for x, v in zip("xyz", velocity))
    return f"motion: {weight}*({' + '.join(squares)})"


def gas(draw, dim):
    return dict(data=noisy(1, *[0] * dim, 1), integrals=motion([0] * dim))


def stream(draw, dim):
    speed = draw.choice([0.01, 0.1, 0.5, -0.3, 1.1, -1.25, 2])
    velocity = [speed, draw.choice([0, 0, 0.2, -0.05]), 0][:dim]
    return dict(data=noisy(1, *velocity, 1), integrals=motion(velocity), conditions=None)


def acoustics(draw, dim):
    return dict(name="acoustics", data=noisy(*[0] * (dim + 1)), integrals=motion([0] * dim))


def atmosphere(draw, dim):
    potential = f"{draw.choice([0.3, 1, 3])}*{'xyz'[dim - 1]}"
    density = f"exp(-{potential})"
    return dict(potential=potential, equilibrium="; ".join([density, *"0" * dim, density]),
                data=f"{density}; {noisy(*[0] * dim)}; {density}",
                integrals=motion([0] * dim, "density"))


def lake(shape):
    def case(draw, dim):
        bed = shape(lambda low, high: round(draw.uniform(low, high), 2))
        return dict(name="shallow-water", gravity=1, level="surface",
                    bed=bed if dim == 2 else bed.replace("y", "0.3"), data=noisy(1, *[0] * dim),
                    integrals=motion([0] * dim, "depth"))
    return case


# Each kind with its dimensions.
KINDS = {
    "gas": (gas, [2, 2, 3]),
    "stream": (stream, [2, 2, 3]),
    "acoustics": (acoustics, [2, 2, 3]),
    "atmosphere": (atmosphere, [1, 2, 2, 2, 3]),
    "smooth lake": (lake(lambda u: f"{u(0.1, 0.7)}*sin({u(1, 5)}*x + {u(0, 6)})"
                                   f"*cos({u(1, 5)}*y + {u(0, 6)})"), [1, 2, 2]),
    "island": (lake(lambda u: f"{u(1.1, 2)}*exp(-{u(5, 20)}*((x - {u(0, 1)})^2"
                              f" + (y - {u(0, 1)})^2))"), [2]),
    "rugged lake": (lake(lambda u: f"{u(0.1, 0.8)}*sin({u(5, 140)}*x + {u(5, 40)}*y)"
                                   f" + {u(0, 0.4)}*sin({u(30, 300)}*x - {u(5, 70)}*y)"
                                   f" + {u(0, 0.6)}*(x + y > {u(0.2, 1.8)})"), [1, 2, 2]),
}


def draw_case(seed, folder):
    """The settings of a run, whose integral `motion` is the squared norm of the noise."""
    draw = random.Random(seed)
    kind, dimensions = list(KINDS.values())[seed % len(KINDS)]
    dim = draw.choice(dimensions)
    return {"dim": dim, **mesh(draw, folder, dim), **kind(draw, dim)}
