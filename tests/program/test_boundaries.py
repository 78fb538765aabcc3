"""A prescribed boundary acts as the Riemann problem between the given and the inner state."""

import numpy as np
import pytest

G = 9.81
MESHES = {
    "line": dict(dim=1, cells=200),
    "splitting": dict(dim=1, cells=200, evolution="flux-splitting"),
    "plane": dict(dim=2, cells="200, 2"),
    "tables": dict(dim=2, cells="200, 2", fast=False),
    "space": dict(dim=3, cells="200, 1, 1"),
}
on_all_meshes = pytest.mark.parametrize("mesh", MESHES.values(), ids=MESHES)


def state(mesh, density, velocity, *rest):
    return "; ".join(map(str, [density, velocity, *[0] * (mesh["dim"] - 1), *rest]))


@on_all_meshes
@pytest.mark.parametrize("outside", [0.125, 0.01, 1e-6, 1e-10])
def test_a_gas_vents(run, mesh, outside):
    cells = run(conditions="1: prescribed", inflow=state(mesh, outside, 0, 0.8 * outside),
                data=state(mesh, 1, 0, 1), end=0.2, **mesh).averages
    # Sod's middle state, or else sonic flow.
    flux = 0.42632 * 0.92745 if outside == 0.125 else np.sqrt(1.4) / 1.2**6
    assert 1 - cells["density"].mean() == pytest.approx(0.2 * flux, rel=5e-3)


@on_all_meshes
@pytest.mark.parametrize("inside, outside", [(1, 0), (1, 1e-6), (1, 1e-3), (0, 1), (1e-3, 1)])
def test_water_crosses_a_boundary_as_in_ritters_dam_break(run, mesh, inside, outside):
    cells = run(name="shallow-water", conditions="0: prescribed", inflow=state(mesh, outside, 0),
                data=state(mesh, inside, 0), end=0.1, **mesh).averages
    assert abs(cells["depth"].mean() - inside) == pytest.approx(0.8 / 27 * np.sqrt(G), rel=5e-3)
    near = cells[cells["x"] < 0.2]
    exact = (2 + np.sign(inside - outside) * near["x"] / (0.1 * np.sqrt(G)))**2 / 9
    assert abs(near["depth"] - exact).mean() < 3e-3


@on_all_meshes
def test_a_shock_enters_against_supersonic_outflow(run, mesh):
    # Two streams at Mach 3 and a shock at rest, seen from a frame that moves to the right at 1.
    cells = run(conditions="1: prescribed", data=state(mesh, 1.4, 2, 1), end=0.5, **mesh,
                inflow=state(mesh, 5.4, 7 / 9 - 1, 31 / 3)).averages
    assert cells["density"].mean() == pytest.approx(0.5 * (1.4 + 5.4), rel=2e-3)


@on_all_meshes
def test_a_vacuum_opens_at_a_boundary(run, mesh):
    cells = run(conditions="0: prescribed", data=state(mesh, 1, 8, 1), end=0.05, **mesh,
                inflow=state(mesh, 1, -8, 1)).averages
    assert cells["density"].mean() == pytest.approx(1 - 8 * 0.05, rel=5e-3)


@pytest.mark.parametrize("mesh", [MESHES["line"], MESHES["splitting"], MESHES["tables"]])
@pytest.mark.parametrize("flux, inside, outside, inflow", [
    ("q^2/2", 1, -2, 0), ("q^2/2", -1, 2, 2), ("q^2/2", -2, 1, 2),
    ("q^3 - q", -1, 0.5, 2 / 27**0.5),
])
def test_a_scalar_gets_godunovs_flux(run, mesh, flux, inside, outside, inflow):
    q = run(name="scalar", flux=flux, conditions="0: prescribed", inflow=outside, data=inside,
            end=0.2, **mesh).averages["q"]
    outflow = eval(flux.replace("^", "**"), {"q": inside})
    assert q.mean() == pytest.approx(inside + 0.2 * (inflow - outflow), abs=2e-3)
