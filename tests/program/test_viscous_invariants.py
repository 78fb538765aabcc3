"""What viscosity must not spoil: the totals, positivity, rest, and smooth shear."""

import numpy as np
import pytest
from meshes import distorted, distorted_cube
from running import difference

EXPLICIT_AND_IMPLICIT = pytest.mark.parametrize("viscosity", [1e-3, 1])


def mesh_settings(name, folder):
    return {
        "interval": lambda: dict(dim=1, cells=50),
        "box": lambda: dict(dim=2, cells=12),
        "cube": lambda: dict(dim=3, cells=6),
        "distorted": lambda: dict(dim=2, mesh=distorted(folder, 10)),
        "hexahedra": lambda: dict(dim=3, mesh=distorted_cube(folder, 4)),
        "levels": lambda: dict(dim=2, cells=6, levels=2, least="2*(x + y < 0.6 + t)", tolerance=1),
        "axis": lambda: dict(dim=2, cells=12, geometry="axisymmetric"),
        "ring": lambda: dict(dim=2, generator="hyper_shell", refinements=2,
                             arguments="0, 0 : 0.4 : 1 : 8 : true")}[name]()


FLAT = ["interval", "box", "cube", "distorted", "hexahedra", "levels"]


def stirred(dim):
    velocity = ["0.5*sin(2*pi*(x + y))", "0.3 + 0.4*cos(2*pi*(x - z))", "0.2*sin(2*pi*y)"][:dim]
    data = "; ".join(["1 + 0.5*sin(2*pi*x)", *velocity, "1 + 0.8*cos(2*pi*(x + y + z))"])
    return data.translate({ord(x): "0" for x in "xyz"[dim:]})


def least(result, name):
    return min(result.averages[name].min(), result.points[name].min())


@EXPLICIT_AND_IMPLICIT
@pytest.mark.parametrize("mesh, boundary", [(mesh, "periodic") for mesh in FLAT]
                         + [(mesh, "no-slip") for mesh in [*FLAT, "axis", "ring"]])
def test_totals_are_conserved(run, tmp_path, mesh, boundary, viscosity):
    settings = mesh_settings(mesh, tmp_path)
    result = run(**settings, name="navier-stokes", viscosity=f"{viscosity}*sqrt(temperature)",
                 boundary=boundary, data=stirred(settings["dim"]), end=0.1,
                 probes=", ".join(["0.5"] * settings["dim"]))
    totals = [name for name in result.history.dtype.names if name.startswith("total_")
              and (boundary == "periodic" or "momentum" not in name)]
    assert max(np.ptp(result.history[name]) for name in totals) < 1e-12
    assert result.defect < 1e-12


@EXPLICIT_AND_IMPLICIT
@pytest.mark.parametrize("boundary", ["isothermal-wall", "prescribed", "outflow"])
def test_the_summary_counts_what_diffuses_through_a_side(run, boundary, viscosity):
    data = dict(wall_temperature=2) if "wall" in boundary else dict(inflow="1; 0.1; 0.2; 2")
    assert run(dim=2, cells=10, name="navier-stokes", viscosity=viscosity, boundary=boundary,
               data=stirred(2), **data).defect < 1e-12


@pytest.mark.parametrize("viscosity", ["1e-5", "1e-2", "10", "1e-3*temperature^0.76"])
@pytest.mark.parametrize("case", ["toro_2", "toro_3", "toro_5", "leblanc", "vacuum", "blast_waves",
                                  "sedov_planar"])
def test_strong_waves_stay_positive(run, case, viscosity):
    result = run(case, name="navier-stokes", viscosity=viscosity, cells=100, solver="none")
    assert least(result, "density") > 0 and least(result, "pressure") > 0
    assert result.defect < 1e-12


@pytest.mark.parametrize("viscosity", [1e-4, 0.1])
@pytest.mark.parametrize("mesh", ["box", "distorted", "levels", "axis"])
@pytest.mark.parametrize("data, end", [
    ("1; 0; 0; if(x < 0.25 && y < 0.25, 1e4, 1e-4)", 0.01),
    ("1; 10; 3; 0.01", 0.05),
    ("if(x < 0.5, 1, 1e-4); 0; 0; if(x < 0.5, 1, 1e-4)", 0.1)], ids=["blast", "Mach 90", "thin"])
def test_strong_waves_stay_positive_at_walls(run, tmp_path, data, end, mesh, viscosity):
    if mesh == "axis" and data.startswith("1; 10"):
        pytest.skip("the gas leaves a vacuum on the axis, beside which implicit steps are slow")
    result = run(**mesh_settings(mesh, tmp_path), name="navier-stokes", viscosity=viscosity,
                 boundary="no-slip", data=data, end=end)
    assert least(result, "density") > 0 and least(result, "pressure") > 0
    assert result.defect < 1e-12


def test_a_vacuum_that_shortens_the_steps_gets_a_warning(run):
    result = run(dim=2, cells=12, name="navier-stokes", viscosity=0.1, boundary="no-slip", end=5e-6,
                 data="if(x < 0.5, 1, 1e-8); 0; 0; if(x < 0.5, 1, 1e-8)")
    assert "has not converged" in result.err and result.defect < 1e-12
    assert least(result, "density") > 0 and least(result, "pressure") > 0


@pytest.mark.parametrize("viscosity", [1e-4, 0.1])
def test_a_hot_gas_stays_positive_at_a_cold_wall(run, viscosity):
    result = run(name="navier-stokes", viscosity=viscosity, cells=40, boundary="isothermal-wall",
                 wall_temperature=1e-3, data="1; 0; 1", end=0.5)
    assert least(result, "density") > 0 and least(result, "pressure") > 0
    assert result.summary["totals"]["energy"] < 2.5 and result.defect < 1e-12


def test_a_small_viscosity_gives_the_inviscid_shock_tube(run):
    inviscid, viscous = run("sod"), run("sod", name="navier-stokes", viscosity=1e-7, solver="none")
    assert abs(viscous.averages["density"] - inviscid.averages["density"]).mean() < inviscid.error


def test_no_viscosity_gives_the_flow_of_euler(run):
    settings = dict(dim=2, cells=12, boundary="periodic", data=stirred(2))
    assert difference(run(name="navier-stokes", viscosity=0, **settings), run(**settings)) < 1e-12


@EXPLICIT_AND_IMPLICIT
@pytest.mark.parametrize("mesh, boundary", [
    ("interval", "isothermal-wall"), ("box", "no-slip"), ("box", "wall"), ("cube", "no-slip"),
    ("distorted", "isothermal-wall"), ("levels", "no-slip"), ("axis", "no-slip"),
    ("ring", "isothermal-wall")])
def test_an_isothermal_atmosphere_rests(run, tmp_path, mesh, boundary, viscosity):
    settings = mesh_settings(mesh, tmp_path)
    dim, up = settings["dim"], "xyz"[settings["dim"] - 1]
    result = run(**settings, name="navier-stokes", viscosity=viscosity, boundary=boundary,
                 wall_temperature=2 if "isothermal" in boundary else None, potential=f"4*{up}",
                 equilibrium=f"exp(-2*{up}); " + "0; " * dim + f"2*exp(-2*{up})", end=0.3)
    for table in (result.averages, result.points):
        assert max(abs(table[f"velocity_{x}"]).max() for x in "xyz"[:dim]) < 1e-10
        assert table["pressure"] / table["density"] == pytest.approx(2, rel=1e-10)


@pytest.mark.parametrize("order", [3, 4])
@pytest.mark.parametrize("walls", [dict(boundary="no-slip"),
                                   dict(boundary="isothermal-wall", wall_temperature=1)])
def test_sound_dies_away_between_walls(run, walls, order):
    """The boundary layer of the sound is much thinner than a cell."""
    motion = run(dim=2, name="navier-stokes", viscosity=1e-4, cells=16, order=order, **walls,
                 data="1; 0; 0; 1 + 1e-6*(rand() - 0.5)", integrals="motion: speed^2", monitor=1,
                 end=40).history["motion"]
    assert motion[31:].mean() < motion[1:11].mean()


@pytest.mark.parametrize("viscosity", [1e-3, 0.1])
@pytest.mark.parametrize("fast", [True, False])
@pytest.mark.parametrize("velocity, floor", [("tanh((y - 0.5)/0.1)", "wall"),
                                             ("erf(y/0.15)", "no-slip")])
def test_the_limiter_leaves_resolved_shear_alone(run, velocity, floor, fast, viscosity):
    """Each layer is about five cells thick."""
    result = run(dim=2, name="navier-stokes", viscosity=viscosity, cells="4, 32", fast=fast,
                 boundary="periodic", conditions=f"2: {floor}, 3: wall",
                 data=f"1; {velocity}; 0; 1", end=0.5)
    assert result.summary["limited_share"] == 0
