"""Scalar fluxes that have no value outside the range of the data."""

import numpy as np
import pytest
from meshes import distorted
from running import difference

SCHEMES = [(1, "fixpoint"), (1, "predictor"), (1, "characteristic-predictor"), (1, "runge-kutta"),
           (1, "flux-splitting"), (2, "fixpoint"), (2, "flux-splitting"), (3, "flux-splitting")]
PULSE = "abs(x - 0.5) < 0.25"


def coarse(dim, evolution):
    return dict(name="scalar", dim=dim, evolution=evolution, cells=[40, 12, 6][dim - 1], end=0.1,
                data=" && ".join(PULSE.replace("x", x) for x in "xyz"[:dim]))


@pytest.mark.parametrize("dim, evolution", SCHEMES)
def test_the_flux_outside_the_range_does_not_matter(run, dim, evolution):
    results = [run(flux=flux, **coarse(dim, evolution))
               for flux in ("q^(5/3)", "q < 0 || q > 1 ? 1e9*(q + 1) : q^(5/3)")]
    assert difference(*results) == 0


@pytest.mark.parametrize("dim, evolution", SCHEMES)
@pytest.mark.parametrize("flux", ["sqrt(q)", "q*log(q)", "q^2.5/(q^2.5 + (1 - q)^2.5)"])
def test_bounds_and_totals_are_kept(run, dim, evolution, flux):
    result = run(flux=flux, **coarse(dim, evolution))
    assert -1e-14 < result.averages["q"].min() and result.averages["q"].max() < 1 + 1e-14
    assert result.defect < 1e-13


@pytest.mark.parametrize("flux", ["q^(5/3)", "sqrt(q)"])
def test_other_meshes_and_the_published_scheme(run, tmp_path, flux):
    plane = coarse(2, "auto")
    for settings in (dict(plane, mesh=distorted(tmp_path, 10)), dict(plane, cells=6, levels=2),
                     dict(plane, safeguard=False), dict(coarse(1, "auto"), safeguard=False),
                     dict(plane, flux=f"{flux}; 0", conditions="2: wall, 3: wall")):
        assert run(**{"name": "scalar", "flux": flux, **settings}).defect < 1e-13


def distance(result, exact):
    """In L1, for a solution on the unit interval."""
    cells = result.averages
    fine = cells["x"][:, None] + (np.arange(20) - 9.5) / 20 / len(cells)
    return abs(cells["q"] - exact(fine).mean(axis=1)).mean()


@pytest.mark.parametrize("settings, exact", [
    (dict(flux="q*sqrt(q)", data="x < 0.5"), lambda x: 1.0 * (x < 0.7)),
    (dict(flux="sqrt(q)", data="x < 0.5"), lambda x: (0.1 / np.maximum(x - 0.5, 0.1))**2),
    (dict(flux="q^1.5", data=0, inflow=4, conditions="0: prescribed"), lambda x: 4.0 * (x < 0.4)),
    (dict(flux="sqrt(q)", data=0, inflow=1, conditions="0: prescribed"),
     lambda x: (0.1 / np.maximum(x, 0.1))**2),
    # Rain on a dry slope.
    *[(dict(flux=f"q^{power}", data=0, source=1, inflow=0, conditions="0: prescribed", end=0.5),
       lambda x, power=power: np.minimum(x**(1 / power), 0.5)) for power in (1.5, 0.5)]])
def test_convergence_to_the_entropy_solution(run, settings, exact):
    errors = [distance(run(name="scalar", cells=n, **settings), exact) for n in (30, 120)]
    assert errors[1] < errors[0] / 2.5 and errors[1] < 1 / 120 * exact(np.linspace(0, 1)).max()


@pytest.mark.parametrize("dim, evolution", SCHEMES[:-1])
@pytest.mark.parametrize("flux, data", [("sqrt(q)", "1 + 0.5*WAVE"),
                                        ("q + 0.03*q^3.5", "0.5 + 0.5*WAVE")])
def test_smooth_data_keep_third_order(run, dim, evolution, flux, data):
    wave = "sin(2*pi*x)" + "*cos(2*pi*y)" * (dim - 1)
    result = run(None, "--convergence", 2, name="scalar", dim=dim, evolution=evolution, flux=flux,
                 data=data.replace("WAVE", wave), boundary="periodic", cells=[256, 32][dim - 1],
                 solver="built-in", end=0.1)
    assert result.orders("averages").min() >= 2.8


def test_a_source_that_widens_the_range_keeps_third_order(run):
    exact = "exp(t)*(2 + sin(2*pi*x))"
    result = run(None, "--convergence", 2, name="scalar", flux="q^1.5", data=exact, exact=exact,
                 source="q + 3*pi*sqrt(q)*exp(t)*cos(2*pi*x)", boundary="periodic", cells=64)
    assert result.orders().min() >= 2.9


def test_the_units_do_not_matter(run):
    plain = run(name="scalar", flux="sqrt(q)", data=PULSE, cells=40)
    scaled = run(name="scalar", flux="sqrt(q*2^-60)", data=f"2^-60*({PULSE})", cells=40)
    assert scaled.averages["q"] * 2.0**60 == pytest.approx(plain.averages["q"], abs=1e-9)


@pytest.mark.parametrize("source", [None, "-q"])
def test_ranks_and_resuming_change_nothing(run, source):
    settings = dict(name="scalar", flux="sqrt(q)", data=PULSE, source=source, cells=40,
                    inflow="10*t", conditions="0: prescribed", checkpoints=0.1)
    half = run(end=0.1, **settings)
    resumed = run(None, "--resume", directory=half.directory, ranks=2, **settings)
    assert difference(resumed, run(**settings)) == 0


def test_data_without_a_flux_are_refused(run):
    assert "not finite at q = -1" in run(name="scalar", flux="q^1.5", data="x - 1", status=2).err
    assert "not finite at q = 0" in run(name="scalar", flux="1/q", data=PULSE, status=2).err
    assert "prescribed" in run(name="scalar", flux="q^1.5", data=1, inflow="1 - 10*t",
                               conditions="0: prescribed", status=1).err


def test_the_exact_shock_is_in_its_place(run):
    result = run(name="scalar", flux="q*sqrt(q)", data="x < 0.5")
    assert result.error == pytest.approx(distance(result, lambda x: 1.0 * (x < 0.7)), abs=1e-12)


def test_no_error_is_reported_from_a_nan(run):
    steep = dict(name="scalar", flux="sqrt(q)", data="x < 0.5", cells=20)
    assert "average_errors" not in run(**steep).summary
    assert "not finite" in run(solver="built-in", status=2, **steep).err
    given = dict(name="burgers", data=1, exact="sqrt(x - 0.5)", cells=20)
    result = run(**given)
    assert "average_errors" not in result.summary and "not finite" in result.err
    assert "finite" in run(None, "--convergence", 2, status=2, **given).err
