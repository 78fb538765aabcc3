"""Three dimensions."""

import resource
import subprocess

import meshio
import numpy as np
import pytest
from references import explosion
from running import ROOT, difference

SPHERE = "(x - 0.3)^2 + (y - 0.6)^2 + (z - 0.8)^2 < 0.05"
BLAST = f"1; 0.3; -0.2; 0.1; if({SPHERE}, 10, 0.1)"


def field(table, name):
    return table[name].reshape([len(np.unique(table[axis])) for axis in "xyz"])


def test_the_wave_has_third_order(run):
    result = run("wave_3d", "--convergence", 2, cells=12, order=3, tables=False)
    assert result.orders().min() >= 2.8
    assert result.convergence["density_averages"][-1] < 6.5e-5


PHASE = "sin(2*pi*(x + y + z))"
SMOOTH = {
    "advection": PHASE, "burgers": f"1 + 0.2*{PHASE}", "quartic": f"1 + 0.05*{PHASE}",
    "scalar": f"1 + 0.1*{PHASE}", "acoustics": f"{PHASE}; 0; 0; 0",
    "isentropic-euler": f"1 + 0.05*{PHASE}; 0.5; 0.4; -0.3",
    "shallow-water": f"0.1 + 0.005*{PHASE}; 0.5; 0.4; -0.3",
}


@pytest.mark.parametrize("name", SMOOTH)
def test_every_equation_has_third_order(run, name):
    """A scalar's safeguard holds it within its data, which costs order at a smooth extremum."""
    is_scalar = ";" not in SMOOTH[name]
    result = run(None, "--convergence", 2, dim=3, name=name, flux="q^3/3", data=SMOOTH[name],
                 cells=10, boundary="periodic", end=0.04, tables=False, safeguard=not is_scalar)
    assert result.orders("averages").min() >= 2.7


def test_the_explosion(run):
    result = run("explosion_3d")
    density = field(result.averages, "density")
    assert abs(density - explosion(32)).mean() <= 3.5e-3
    for image in (density[::-1], density.transpose(1, 0, 2), density.transpose(2, 1, 0)):
        assert image == pytest.approx(density, abs=1e-6)
    assert result.defect < 1e-13


@pytest.mark.parametrize("boundary", ["outflow", "wall", "periodic"])
def test_a_shock_tube_is_the_same_along_each_axis(run, boundary):
    profiles = []
    for d, axis in enumerate("xyz"):
        tube = run(dim=3, cells=", ".join(np.roll(["100", "3", "2"], d)),
                   upper=", ".join(np.roll(["1", "0.03", "0.02"], d)), boundary=boundary,
                   conditions=f"{2 * d}: outflow, {2 * d + 1}: outflow",
                   data=f"if({axis}<0.503, 1, 0.125); 0; 0; 0; if({axis}<0.503, 1, 0.1)")
        density = np.moveaxis(field(tube.averages, "density"), d, 0).reshape(100, -1)
        assert np.ptp(density, axis=1).max() < 1e-11
        profiles.append(density[:, 0])
    assert np.ptp(profiles, axis=0).max() < 1e-10
    line = run(cells=3200, data="if(x<0.503, 1, 0.125); 0; if(x<0.503, 1, 0.1)").averages
    assert abs(profiles[0] - line["density"].reshape(100, -1).mean(axis=1)).mean() < 4e-3


def test_walls_are_mirrors(run):
    """The safeguard sees no cells behind a wall, so it would act differently there."""
    settings = dict(end=0.3, safeguard=False)
    eighth = run("taylor_green", cells=6, **settings)
    whole = run("taylor_green", cells=12, upper="2*pi", boundary="periodic", **settings)
    for name in ("density", "momentum_x", "momentum_z"):
        assert field(eighth.averages, name) == pytest.approx(
            field(whole.averages, name)[:6, :6, :6], abs=1e-11)


WAVE = "2 + sin(2*(x + y + z - 3*t))"
PUSH = "2*cos(2*(x + y + z - 3*t))"
FORCED = dict(dim=3, data=f"{WAVE}; 1; 1; 1; {WAVE}", exact=f"{WAVE}; 1; 1; 1; {WAVE}",
              inflow=f"{WAVE}; 1; 1; 1; {WAVE}", boundary="prescribed", end=0.05,
              source=f"0; {PUSH}; {PUSH}; {PUSH}; (velocity_x + velocity_y + velocity_z)*{PUSH}")


def test_a_source_and_prescribed_sides_keep_third_order(run):
    result = run(None, "--convergence", 2, cells=12, safeguard=False, tables=False, **FORCED)
    assert result.orders("averages").min() >= 2.8


def test_a_scalar_stays_within_its_data(run):
    result = run(dim=3, name="burgers", data=f"if({SPHERE}, 1, -0.5)", cells=12, end=0.3,
                 conditions="4: prescribed, 0: wall", inflow="if(x < 0.5, 1, 0)")
    for q in (result.averages["q"], result.points["q"]):
        assert -0.5 - 1e-14 <= q.min() and q.max() <= 1 + 1e-14
    assert result.defect < 1e-13


def test_sedovs_shock_reaches_the_radius_one(run):
    result = run("sedov_3d", cells=16, constants="r = 0.2")
    cells = result.averages
    peak = cells[cells["density"] > 0.9 * cells["density"].max()]
    assert np.sqrt(peak["x"]**2 + peak["y"]**2 + peak["z"]**2) == pytest.approx(0.95, abs=0.08)
    assert 8 * result.summary["totals"]["energy"] == pytest.approx(0.851072, rel=2e-3)
    assert cells["pressure"].min() > 0 and result.defect < 1e-12


@pytest.mark.parametrize("upper", ["1", "1, 3, 10"])
@pytest.mark.parametrize("end", [2, pytest.param(200, marks=pytest.mark.long)])
def test_noise_in_a_gas_at_rest_does_not_grow(run, upper, end):
    noise = "1e-8*sin(19*x + 3*y*y + 2*z*x + z)"
    result = run(dim=3, cells=6, upper=upper, boundary="periodic", end=end,
                 data=f"1; {noise}; 0; {noise}; 1 + {noise}")
    assert max(abs(result.points[f"velocity_{axis}"]).max() for axis in "xyz") < 1e-7


PARALLEL = {
    "periodic": dict(cells="20, 12, 16", boundary="periodic", data=BLAST, end=0.02),
    "sides": dict(cells="16, 20, 10", boundary="wall", data=BLAST, end=0.02, inflow="2; 1; 0; 0; 1",
                  ids="if(id == 0 & z > 0.5, 6, id)", conditions="6: prescribed, 5: outflow",
                  source="0; 0; 0; -density; -momentum_z"),
}


@pytest.mark.parametrize("case", PARALLEL)
def test_ranks_threads_and_restarts_do_not_change_a_bit(run, case):
    settings = dict(dim=3, checkpoints=0.01, **PARALLEL[case])
    whole = run(**settings)
    directory = run(ranks=3, **{**settings, "end": 0.01}).directory
    resumed = run(None, "--resume", directory=directory, ranks=2, **settings)
    assert difference(whole, resumed) == 0 and resumed.defect < 1e-12


@pytest.mark.long
def test_a_large_run_keeps_its_state_and_its_memory(run):
    """Its state leaves the memory between two snapshots, on one rank but not on three."""
    settings = dict(dim=3, cells=96, data="1 + 0.1*sin(2*pi*z); 1; 1; 1; 1", boundary="periodic",
                    end=0.002, interval=0.001, tables=False)
    one = run(threads=2, vtu=True, before=lambda: None, **settings)
    assert resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * 1024 <= 2500 * 96**3
    assert one.summary["totals"] == pytest.approx(run(ranks=3, **settings).summary["totals"],
                                                  rel=1e-13)


def test_threads_do_not_change_a_bit(run):
    one, two = (run("explosion_3d", cells=28, end=0.02, threads=n) for n in (1, 2))
    assert difference(one, two) == 0


def test_a_snapshot_shows_the_reconstruction_and_can_be_sliced(run):
    result = run(dim=3, cells="3, 4, 5", data="1 + x*y*z; 1; 2; 3; 1", end=0, vtu=True)
    piece = meshio.read(result.directory / "solution-00000.vtu")
    assert len(piece.points) == 27 * 60
    assert piece.point_data["density"].ravel() == pytest.approx(1 + piece.points.prod(axis=1))
    assert np.allclose(piece.point_data["velocity"], [1, 2, 3])
    assert result.averages.dtype.names[:4] == ("x", "y", "z", "volume")

    plot = [ROOT / "scripts/plot", result.directory]
    subprocess.run([*plot, "--slice", "y=0.25", "--variable", "velocity_z"], check=True)
    assert (result.directory / "plot.png").read_bytes().startswith(b"\x89PNG")
    assert "outside" in subprocess.run([*plot, "--slice", "x=7"], capture_output=True,
                                       text=True).stderr


@pytest.mark.parametrize("settings, cause", [
    (dict(name="burgers", evolution="fixpoint"), "use flux-splitting"),
    (dict(name="p-system"), "1D only"), (dict(cells="4, 4"), "1 or 3 numbers"),
    (dict(conditions="4: periodic"), "one-sided"), (dict(data="1; 0; 0; 1"), "velocity_z")])
def test_what_3d_cannot_do_is_refused(run, settings, cause):
    assert cause in run(**{"dim": 3, "cells": 4, **settings}, status=2).err
