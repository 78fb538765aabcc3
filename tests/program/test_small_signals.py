"""What the safeguard must do at any amplitude, and leave alone at any Mach number."""

import numpy as np
import pytest

MESHES = {
    "line": dict(dim=1, cells=100),
    "splitting": dict(dim=1, cells=100, evolution="flux-splitting"),
    "plane": dict(dim=2, cells="100, 2", upper="1, 0.02"),
    "tables": dict(dim=2, cells="100, 2", upper="1, 0.02", fast=False),
    "third order": dict(dim=2, cells="100, 2", upper="1, 0.02", order=3),
    "sixth order": dict(dim=2, cells="100, 2", upper="1, 0.02", order=6),
    "space": dict(dim=3, cells="100, 1, 1", upper="1, 0.01, 0.01"),
}
on_all_meshes = pytest.mark.parametrize("mesh", MESHES.values(), ids=MESHES)
AMPLITUDES = [1e-6, 1e-3, 0.03, 0.2]


def state(mesh, first, velocity, *rest):
    return "; ".join(map(str, [first, *(velocity + [0, 0])[:mesh["dim"]], *rest]))


def overshoot(values, low, high):
    return max(values.max() - high, low - values.min()) / (high - low)


@on_all_meshes
@pytest.mark.parametrize("speed", [0.2, 1, 10])
def test_contacts_and_shear_layers_do_not_ring(run, mesh, speed):
    for a in AMPLITUDES:
        jump, settings = f"if(x < 0.3, {a}, 0)", dict(end=0.3 / max(speed, 0.5), **mesh)
        contact = run(data=state(mesh, f"1 + {jump}", [speed], 1), **settings).averages
        assert overshoot(contact["density"], 1, 1 + a) < 0.02, a
        if mesh["dim"] > 1:
            shear = run(data=state(mesh, 1, [speed, jump], 1), **settings).averages
            assert overshoot(shear["velocity_y"], 0, a) < 0.02, a


@on_all_meshes
@pytest.mark.parametrize("a", AMPLITUDES)
def test_bores_do_not_ring(run, mesh, a):
    speed = a * np.sqrt(9.81 * (2 + a) / (2 + 2 * a))  # Behind a bore that runs into still water.
    cells = run(name="shallow-water", end=0.12, **mesh,
                data=state(mesh, f"if(x < 0.3, 1 + {a}, 1)", [f"if(x < 0.3, {speed}, 0)"])).averages
    assert overshoot(cells["depth"], 1, 1 + a) < 0.02


@pytest.mark.parametrize("fast", [True, False])
@pytest.mark.parametrize("velocity", ["1; 0", "1; 0.5"])
@pytest.mark.parametrize("density", [1 + 1e-5, 10, 1e3])
def test_a_blob_digs_no_hole(run, fast, velocity, density):
    cells = run(dim=2, cells=32, boundary="periodic", end=0.3, fast=fast,
                data=f"if((x - 0.4)^2 + (y - 0.4)^2 < 0.04, {density}, 1); {velocity}; 1").averages
    assert overshoot(cells["density"], 1, density) < 0.02
    assert cells["density"].min() > 0.98


def noh(run, dim, cells, end, **settings):
    """The relative errors of the density ahead of the shock, and the density behind it."""
    axes = "xyz"[:dim]
    r = f"sqrt({' + '.join(f'{x}^2' for x in axes)} + 1e-30)"

    def flow(density):
        return "; ".join([density, *(f"-{x}/{r}" for x in axes), f"1e-6*({density})^(5/3)"])
    result = run(dim=dim, cells=cells, gamma="5/3", boundary="prescribed", end=end, **settings,
                 conditions=", ".join(f"{2 * d}: wall" for d in range(dim)), data=flow("1"),
                 inflow=flow(f"(1 + t/{r})^{dim - 1}")).averages
    radius = np.sqrt(sum(result[x]**2 for x in axes))
    errors = abs(result["density"] / (1 + end / radius)**(dim - 1) - 1)
    return (errors[radius > end / 3 + 3 / cells],
            result["density"][abs(radius / end - 0.2) < 0.07].mean())


@pytest.mark.parametrize("settings", [dict(order=4), dict(order=6), dict(fast=False)], ids=str)
def test_cold_converging_flow_stays_smooth(run, settings):
    (coarse, _), (fine, behind) = (noh(run, 2, cells, 2, **settings) for cells in (32, 64))
    assert fine.max() < 0.03 and fine.mean() < 0.7 * coarse.mean()
    assert behind == pytest.approx(16, rel=0.03)


def test_cold_converging_flow_in_space(run):
    assert noh(run, 3, 16, 1)[0].mean() < 0.01


def test_noh_in_the_whole_plane(run):
    r = "sqrt(x^2 + y^2 + 1e-30)"
    flow = "{0}; -x/{1}; -y/{1}; 1e-6*({0})^(5/3)".format
    cells = run(dim=2, lower=-1, cells=80, gamma="5/3", boundary="prescribed", end=1.5,
                data=flow("1", r), inflow=flow(f"1 + t/{r}", r)).averages
    radius = np.hypot(cells["x"], cells["y"])
    errors = abs(cells["density"] / (1 + 1.5 / radius) - 1)
    assert errors[radius > 0.5 + 3 / 40].max() < 0.03


def with_and_without_limiter(run, order, **settings):
    cfl = 0.48 if order == 3 else 0.9
    return (run(safeguard=safeguard, order=order, cfl=cfl, **settings)
            for safeguard in (True, False))


@pytest.mark.parametrize("settings", [dict(order=4), dict(order=3, fast=False)], ids=str)
@pytest.mark.parametrize("pascal", [1e-3, 1, 300])
def test_a_tone_of_nine_cells_passes_a_duct_unclipped(run, settings, pascal):
    tone = f"(id == 0)*{pascal}*sin(2000*pi*t)"
    limited, free = (
        (result.probes["pressure"][result.probes["time"] > 0.016] - 101325).max()
        for result in with_and_without_limiter(
            run, **settings, dim=2, upper="4, 0.1", cells="80, 2", boundary="wall", end=0.02,
            conditions="0: prescribed, 1: prescribed", probes="3.5, 0.05",
            constants="r = 1.204, c = sqrt(1.4*101325/r)", data="r; 0.3*c; 0; 101325",
            inflow=f"r + {tone}/c^2; 0.3*c + {tone}/(r*c); 0; 101325 + {tone}"))
    assert limited > 0.99 * free > 0.75 * pascal


@pytest.mark.parametrize("order", [3, 4, 6])
@pytest.mark.parametrize("waves, cells", [((2, 0), 18), ((2, 1), 20), ((3, 1), 29)])
def test_waves_of_nine_cells_keep_their_amplitude_in_any_direction(run, order, waves, cells):
    wave = f"1e-5*sin(2*pi*({waves[0]}*x + {waves[1]}*y))"
    along = np.divide(waves, np.hypot(*waves))
    limited, free = (result.averages["depth"].std() for result in with_and_without_limiter(
        run, order, name="shallow-water", gravity=1, dim=2, cells=cells, boundary="periodic", end=3,
        data=f"1 + {wave}; {along[0]}*{wave}; {along[1]}*{wave}"))
    assert limited > 0.99 * free > 1e-6
