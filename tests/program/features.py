"""The features that combinations.py combines. A new one needs an entry in one of these tables."""

from dataclasses import dataclass
from typing import Callable

import numpy as np
from meshes import distorted, distorted_cube
from views import AMOUNT, LENGTH, MOMENTUM, ONE, PRESSURE, RATE, SPEED, Variable


@dataclass
class Entry:
    """`needs` lists tags that a case must have, `a|b` for either, or `!a` for one that it must
    lack. `gives` lists the tags that the entry adds. These tags tell which invariants do not hold:

    open: anything may cross the sides       restless: the state at rest is no solution
    gains: the first total changes           heats: the total energy changes
    unbounded: a scalar leaves its range     handed: a mirror changes the equation
    fixed-amount, fixed-speed: the equation has no parameter with which that unit could change
    """
    name: str
    apply: Callable | None = None  # Changes a case, with the help of a random.Random.
    needs: str = ""
    gives: str = ""
    weight: float = 1  # Among its table; for FEATURES, the probability.

    def suits(self, tags):
        return all(need[1:] not in tags if need[0] == "!" else tags & set(need.split("|"))
                   for need in self.needs.split())


def equation(name, primitive, conserved=None, parameters=None, **entry):
    """At rest, scalars are 1 and vectors 0. `parameters(case, draw)` gives those of `Equation`."""
    def apply(case, draw):
        case.primitive, case.conserved = list(primitive), list(conserved or primitive)
        case.rest = {v.name: [0] * case.dim if v.is_vector else 1 for v in primitive}
        case.uniform_at_rest = lambda table: table[primitive[0].name]
        own = {"Name": name.split()[0], **(parameters(case, draw) if parameters else {})}
        case.parameters.update({f"Equation/{key}": value for key, value in own.items()})
    return Entry(name, apply, **entry)


def direction(case, draw):
    return [round(draw.choice([-1, 1]) * draw.uniform(0.2, 1), 2) for _ in range(case.dim)]


def uniform_velocity(case, draw):
    velocity = direction(case, draw)
    return {"Velocity": lambda view: view.vector(velocity, SPEED)}


def shear_velocity(case, draw):
    """It has no divergence, also by Simpson's rule on the faces, and is continuous across periodic
    sides."""
    factors, pace = direction(case, draw), draw.choice(["1", "cos(2*T)"])

    def component(axis):
        across = (axis + 1) % case.dim
        x = "XYZ"[across]
        shape = f"6*{x}*(1 - {x})" if case.is_periodic(across) else f"2*{x}"
        return f"{factors[axis]}*{pace}*({shape} - 0.8)"
    return {"Velocity": lambda view: view.vector([*map(component, range(case.dim))], SPEED)}


def cubic_flux(case, draw):
    factors = direction(case, draw)
    return {"Flux": lambda view: view.vector(
        [f"{a}*((q/{view.size(AMOUNT)} - 0.8)^3 + q/{view.size(AMOUNT)}/4)" for a in factors],
        MOMENTUM)}


def barotropic(case, draw):
    gamma = case.gamma = draw.choice([1, 1.4, 2])
    return {"Gamma": gamma, "K": lambda view: view.size((1 - gamma, 2, 0))}


def viscous(case, draw):
    """The smaller viscosities are explicit, and the largest is implicit."""
    size, power = draw.choice([1e-3, 0.01, 1]), draw.choice([0, 0.7])

    def viscosity(view):
        law = f"*(temperature/{view.size(TEMPERATURE)})^{power}" if power else ""
        return f"{size * view.size((1, 1, 1))}{law}"
    return {"Gamma": draw.choice([1.4, "5/3"]), "Viscosity": viscosity}


TEMPERATURE = (0, 2, 0)  # The gas constant is 1 in all units.
Q, DENSITY, DEPTH = (Variable(name, AMOUNT) for name in ("q", "density", "depth"))
VELOCITY = Variable("velocity", SPEED, True)
MOMENTA, DISCHARGE = (Variable(name, MOMENTUM, True) for name in ("momentum", "discharge"))

EQUATIONS = [
    equation("advection", [Q], None, uniform_velocity, gives="scalar", weight=0.5),
    equation("advection with shear", [Q], None, shear_velocity, needs="!1D", gives="scalar"),
    equation("burgers", [Variable("q", SPEED)], gives="scalar handed", weight=0.5),
    equation("scalar", [Q], None, cubic_flux, gives="scalar", weight=0.5),
    equation("acoustics", [Variable("pressure", AMOUNT), Variable("velocity", AMOUNT, True)],
             gives="pressure fixed-speed"),
    equation("p-system", [DENSITY, MOMENTA], needs="1D", gives="pressure fixed-amount fixed-speed",
             weight=0.5),
    equation("isentropic-euler", [DENSITY, VELOCITY], [DENSITY, MOMENTA], barotropic,
             gives="pressure fluid gas", weight=2),
    equation("euler", [DENSITY, VELOCITY, Variable("pressure", PRESSURE)],
             [DENSITY, MOMENTA, Variable("energy", PRESSURE)],
             lambda case, draw: {"Gamma": draw.choice([1.4, "5/3"])},
             gives="pressure fluid gas energy", weight=4),
    equation("navier-stokes", [DENSITY, VELOCITY, Variable("pressure", PRESSURE)],
             [DENSITY, MOMENTA, Variable("energy", PRESSURE)], viscous,
             gives="pressure fluid gas energy viscous", weight=3),
    equation("shallow-water", [DEPTH, VELOCITY], [DEPTH, DISCHARGE],
             lambda case, draw: {"Gravity": lambda view: view.size((-1, 2, 0))},
             needs="!3D", gives="pressure fluid water", weight=4),
]


def setting(path, *choices):
    return lambda case, draw: case.parameters.update({path: draw.choice(choices)})


GEOMETRIES = [
    Entry("planar", gives="planar", weight=3),
    Entry("axisymmetric", setting("Mesh/Geometry", "axisymmetric"), "pressure !3D", "radial"),
    Entry("spherical", setting("Mesh/Geometry", "spherical"), "pressure 1D", "radial"),
]


def box(case, draw, is_fast=True):
    case.parameters.update({
        "Mesh/Cells": lambda view: ", ".join(str(case.cells[a]) for a in view.axes),
        "Mesh/Upper corner": lambda view: ", ".join(str(view.length(a)) for a in view.axes),
        "Mesh/Fast path": is_fast})


def distorted_box(case, draw):
    def write(view, folder):
        path = (distorted if case.dim == 2 else distorted_cube)(folder, min(case.cells))
        rows = path.read_text().split("\n")
        for i in range(rows.index("$Nodes") + 2, rows.index("$EndNodes")):
            number, *point = rows[i].split()
            rows[i] = " ".join([number, *map(str, view.place([*map(float, point)]) + [0])][:4])
        path.write_text("\n".join(rows))
        return path

    def ids(view):
        return " + ".join(
            f"{view.side(side)}*" + view.scalar(f"abs({'XYZ'[side // 2]} - {side % 2}) < 1e-6")
            for side in range(2 * case.dim))

    case.write_mesh, case.parameters["Mesh/Boundary ids"] = write, ids


def ring(case, draw):
    """It is its own image under mirrors and swaps. Its sides are the inner and the outer circle."""
    case.extents, case.n_sides, case.side_id = (1, 1), 2, lambda view, side: side
    case.parameters.update({
        "Mesh/Generator": "hyper_shell", "Mesh/Global refinements": 1,
        "Mesh/Generator arguments": lambda view: "{0}, {0} : {1} : {2} : 12 : true".format(
            *(r * view.size(LENGTH) for r in (0.5, 0.2, 0.45)))})


MESHES = [
    Entry("box", box, weight=3),
    Entry("box on the general path", lambda case, draw: box(case, draw, False), "!1D", weight=0.5),
    Entry("distorted", distorted_box, "!1D", weight=1.5),
    Entry("ring", ring, "2D", "curved", weight=0.7),
]


def volume_per_time(case, view, formula):
    return view.scalar(formula, (1, 1, case.dim - 1))


def discharge(case, draw):
    case.parameters["Boundary/Discharge"] = lambda view: volume_per_time(case, view, "0.2 + T")


def wall_temperature(case, draw):
    """It is the temperature of the gas at rest."""
    case.parameters["Boundary/Wall temperature"] = lambda view: view.size(TEMPERATURE)


# The tag `translation` is set for a pair of sides that can be periodic.
SIDES = [
    Entry("periodic", needs="translation", weight=2),
    Entry("wall", needs="pressure", weight=4),
    Entry("symmetry", needs="pressure", weight=0.3),
    Entry("no-slip", needs="viscous", weight=4),
    Entry("isothermal-wall", wall_temperature, "viscous", "heats", weight=3),
    Entry("outflow", gives="open"),
    Entry("far-field", gives="open"),
    Entry("prescribed", gives="open"),
    Entry("subsonic-inflow", needs="fluid", gives="open", weight=0.3),
    Entry("subsonic-outflow", needs="fluid", gives="open", weight=0.3),
    Entry("discharge", discharge, "water planar", "open restless", weight=0.5),
]


def landscape(case, draw):
    """A smooth function between 0 and 1, which suits the periodic sides and the axis."""
    def along(axis, x):
        if case.is_periodic(axis):
            return f"(0.5 + 0.5*sin(2*pi*{x} + {draw.uniform(0, 6):.3f}))"
        return f"{x}^2" if axis == 0 and "radial" in case.tags else draw.choice([x, f"(1 - {x})"])
    axes = draw.sample(range(case.dim), draw.randint(1, case.dim))
    return "(" + " + ".join(along(a, "XYZ"[a]) for a in axes) + f")/{len(axes)}"


def gravity(case, draw):
    """The atmosphere is isothermal, or for a barotropic gas the only one that there is."""
    potential = f"{draw.choice([0.3, 1, 1.5])}*{landscape(case, draw)}"
    case.parameters["Equation/Potential"] = lambda view: view.scalar(potential, (0, 2, 0))
    gamma = 1 if "energy" in case.tags else case.gamma
    density = (f"exp(-{potential})" if gamma == 1
               else f"(1 - {gamma - 1}/{gamma}*{potential})^(1/{gamma - 1})")
    case.rest.update({name: density for name in ("density", "pressure") if name in case.rest})
    if draw.random() < 0.2:
        case.tags.add("restless")
        return
    fluid = list(case.primitive)
    case.parameters["Equation/Equilibrium"] = lambda view: view.state(fluid, case.rest)
    case.uniform_at_rest = lambda table: table["density"] / table["equilibrium_density"]


def bed(case, draw):
    """A slope, with a hill or a step that may rise out of the water."""
    feature = draw.choice([f"{case.block(draw)}", f"max(0, {case.wave(draw)})^2"])
    ground = f"0.3*{landscape(case, draw)} + {draw.choice([0, 0.4, 1.3])}*{feature}"
    case.parameters.update({"Equation/Bed": lambda view: view.scalar(ground, AMOUNT),
                            "Equation/Water given as": "surface"})
    case.uniform_at_rest = lambda table: table["surface"][table["depth"] > 0]


def friction(case, draw):
    manning = draw.choice([0.1, 3])
    case.parameters["Equation/Manning"] = lambda view: view.scalar(manning, (7 / 6, -1, -1 / 2))


def inflow(case, draw):
    case.parameters["Equation/Inflows"] = lambda view: "{}: {}".format(
        ", ".join(str(x) for x in view.place([0.21, 0.47])), volume_per_time(case, view, "T/3"))


def infiltration(case, draw):
    rate = draw.choice(["0.3", f"5*max(0, {case.wave(draw)})"])
    case.parameters["Equation/Infiltration"] = lambda view: view.scalar(rate, np.add(AMOUNT, RATE))


FRACTIONS = ["first", "second", "third"]


def tracers(case, draw):
    """Three fractions that sum to 1."""
    first, second = f"{case.block(draw)}", f"(0.5 + 0.5*{case.wave(draw)})"
    fractions = dict(zip(FRACTIONS, [first, f"(1 - {first})*{second}",
                                     f"(1 - {first})*(1 - {second})"]))
    case.parameters["Equation/Tracers"] = ", ".join(FRACTIONS)
    case.primitive += [Variable(name, ONE) for name in FRACTIONS]
    case.conserved += [Variable(f"{name}_mass", AMOUNT) for name in FRACTIONS]
    for data in (case.rest, case.flow, case.ripple):
        data.update(fractions)
    # Boundary data are asked at the nodes, where rounding would decide on which side of a jump.
    case.inflow.update(zip(FRACTIONS, [0.2, 0.3, 0.5]))


def diffusivity(case, draw):
    """Fractions share one value, since they would not keep their sum otherwise."""
    size, count = draw.choice([1e-3, 0.01, 1]), len(FRACTIONS) if "tracers" in case.tags else 1
    case.parameters["Equation/Diffusivity"] = lambda view: ", ".join(
        [str(size * view.size((0, 1, 1)))] * count)


def source(rates):
    """`rates(variable, value, rate)` is the source of a component, for a mild or a stiff rate."""
    def apply(case, draw):
        variables, rate = list(case.conserved), draw.choice([1, 300])

        def formulas(view):
            columns = [(v, v.name + suffix) for v in variables for suffix in
                       (["_x", "_y", "_z"][:case.dim] if v.is_vector else [""])]
            return "; ".join(view.scalar(rates(v, f"{name}/{view.size(v.unit)}", rate),
                                         np.add(v.unit, RATE)) for v, name in columns)
        case.parameters["Equation/Source"] = formulas
    return apply


def sponge(case, draw):
    rate = f"{draw.choice([2, 200])}*max(0, {case.wave(draw)})^2"
    case.parameters["Boundary/Sponge"] = lambda view: view.scalar(rate, RATE)


def refinement(case, draw):
    """A region that is always fine, and moves or not. The rest is coarse, or follows the flow."""
    levels, speed = draw.randint(1, 1 if case.dim == 3 else 2), draw.choice([0, 0.2])
    distance = " + ".join(f"({x} - {draw.uniform(0.1, 0.9):.3f} + {speed}*sin(2*T))^2"
                          for x in "XYZ"[:case.dim])
    case.parameters.update({
        "Refinement/Levels": levels, "Refinement/Tolerance": draw.choice([0.1, 0.5, 100]),
        "Refinement/Minimum level": lambda view: view.scalar(f"{levels}*({distance} < 0.0317)")})


# They are added in this order.
FEATURES = [
    Entry("gravity", gravity, "gas", weight=0.5),
    Entry("bed", bed, "water", weight=0.7),
    Entry("friction", friction, "water", weight=0.3),
    Entry("drag", source(lambda v, value, rate: f"-{rate}*{value}" if v.is_vector else 0),
          "pressure", "source", weight=0.2),
    Entry("rain", source(lambda v, value, rate: "0.3*(1 + sin(3*T))" if v is DEPTH else 0),
          "water !source", "source gains restless", weight=0.15),
    Entry("inflow", inflow, "water planar", "gains restless", weight=0.2),
    Entry("infiltration", infiltration, "water", "gains restless", weight=0.2),
    Entry("relaxation", source(lambda v, value, rate: f"{rate}*(1 - {value})"),
          "scalar", "source gains unbounded", weight=0.2),
    Entry("tracers", tracers, "fluid", "tracers", weight=0.4),
    Entry("diffusivity", diffusivity, "scalar|tracers", weight=0.3),
    Entry("sponge", sponge, gives="open", weight=0.15),
    Entry("order", setting("Scheme/Order", 3, 4, 6), weight=0.6),
    Entry("levels", refinement, gives="levels", weight=0.35),
]
