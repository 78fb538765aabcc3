"""Flood maps as GeoTIFF and as pictures, and terrains in degrees."""

import json
import subprocess

import netCDF4
import numpy as np
import pytest
from active_flux_plot.__main__ import draw, parse_options
from meshes import distorted

WEST, SOUTH = 500000, 4100000
MAPS = ["depth_max", "depth_max_time", "speed_max", "speed_max_time", "arrival_time"]


def gdal(*words, lines=None):
    return subprocess.run(list(map(str, words)), input=lines, check=True, capture_output=True,
                          text=True).stdout


def terrain(folder, kind, system="EPSG:32633", west=WEST, south=SOUTH, size=10, rise=0.3):
    """A slope of 8 by 6 cells. GDAL gives an ASCII grid a .prj file, unless it is `plain`."""
    plain = folder / "plain.asc"
    plain.write_text(f"ncols 8\nnrows 6\nxllcorner {west}\nyllcorner {south}\ncellsize {size}\n"
                     + "".join(f"{rise * (i + 0.1 * j)} " for j in range(6) for i in range(8)))
    if kind == "plain":
        return plain
    gdal("gdal_translate", "-q", "-a_srs", system, plain, folder / f"ground.{kind}")
    return folder / f"ground.{kind}"


def flood(path, **settings):
    return {**dict(dim=2, name="shallow-water", files=f"ground: {path}", bed="ground(x, y)",
                   lower=f"{WEST}, {SOUTH}", upper=f"{WEST + 80}, {SOUTH + 60}", cells="8, 6",
                   data=f"(x < {WEST + 20})*(y < {SOUTH + 40}); 0; 0", boundary="wall", end=8,
                   maxima="depth, speed", arrival="depth > 0.05"), **settings}


def info(path):
    return json.loads(gdal("gdalinfo", "-json", path))


def values_at(path, x, y):
    lines = "".join(f"{a} {b}\n" for a, b in zip(x, y))
    found = gdal("gdallocationinfo", "-valonly", "-geoloc", path, lines=lines)
    return np.array(found.split(), float)


def assert_maps_show_the_cells(result, names=MAPS, place=lambda x, y: (x, y)):
    cells = result.averages
    for name in names:
        expected = np.where(name.endswith("time") & (cells[name] < 0), np.nan, cells[name])
        found = values_at(result.directory / f"{name}.tif", *place(cells["x"], cells["y"]))
        assert found == pytest.approx(expected, rel=1e-13, nan_ok=True)


@pytest.mark.parametrize("kind", ["tif", "nc", "asc", "plain"])
def test_maps_lie_on_the_terrain(run, tmp_path, kind):
    result = run(**flood(terrain(tmp_path, kind)))
    assert result.err == ""
    assert sorted(path.stem for path in result.directory.glob("*.tif")) == sorted(MAPS)
    about = info(result.directory / "arrival_time.tif")
    assert about["size"] == [8, 6] and about["geoTransform"] == [WEST, 10, 0, SOUTH + 60, 0, -10]
    assert about["bands"][0]["noDataValue"] == "NaN"
    assert ("UTM zone 33N" in about.get("coordinateSystem", {}).get("wkt", "")) == (kind != "plain")
    assert {-1, 0} < set(result.averages["arrival_time"])
    assert_maps_show_the_cells(result, MAPS if kind == "tif" else MAPS[:1])


@pytest.mark.parametrize("settings, size", [
    (dict(levels=1, cells="4, 2"), [8, 4]), (dict(mask=f"x - y < {WEST - SOUTH + 25}"), [8, 6])])
def test_refined_and_masked_boxes_on_any_ranks(run, tmp_path, settings, size):
    case = flood(terrain(tmp_path, "plain"), **settings)
    one, three = run(**case), run(**case, ranks=3)
    path = one.directory / "depth_max.tif"
    assert info(path)["size"] == size
    assert_maps_show_the_cells(one, ["depth_max", "arrival_time"])
    assert np.isnan(values_at(path, [WEST + 75], [SOUTH + 5])[0]) == ("mask" in settings)
    for name in MAPS:
        assert len({(r.directory / f"{name}.tif").read_bytes() for r in (one, three)}) == 1


def test_a_general_mesh(run, tmp_path):
    """The square is turned, so a part of the raster lies outside of it."""
    result = run(dim=2, name="shallow-water", mesh=distorted(tmp_path, 16, angle=0.5), end=0,
                 data="3 + x + 2*y; 0; 0", maxima="depth")
    x, y, depth = np.loadtxt(gdal("gdal_translate", "-q", "-of", "XYZ", result.directory
                                  / "depth_max.tif", "/vsistdout/").splitlines()).T
    along = np.array([x * np.cos(0.5) + y * np.sin(0.5), y * np.cos(0.5) - x * np.sin(0.5)])
    inside = (abs(along - 0.5) < 0.5).all(axis=0)
    assert (np.isfinite(depth) == inside).all()
    assert depth[inside] == pytest.approx((3 + x + 2 * y)[inside], abs=2 / 16)


def test_a_mesh_in_local_metres_on_a_terrain_in_degrees(run, tmp_path):
    path = terrain(tmp_path, "tif", "EPSG:4326", 7, 45, 1e-4)
    result = run(**flood(path, bed="ground(7 + x/1e5, 45 + 1e-5*y)", lower=0, upper="80, 60",
                         data="x < 20; 0; 0"))
    assert result.err == ""
    assert "WGS 84" in info(result.directory / "depth_max.tif")["coordinateSystem"]["wkt"]
    assert_maps_show_the_cells(result, MAPS[:1], lambda x, y: (7 + x / 1e5, 45 + y / 1e5))


def longitudes(folder):
    with netCDF4.Dataset(folder / "flat.nc", "w") as file:
        for name, start in (("lon", 7), ("lat", 45)):
            file.createDimension(name, 9)
            file.createVariable(name, "f8", name)[:] = start + 1e-3 * np.arange(9)
        file.createVariable("elevation", "f8", ("lat", "lon"))[:] = 0
    return folder / "flat.nc"


@pytest.mark.parametrize("kind, rise, warns", [
    ("tif", 0, True), ("nc", 0, True), ("asc", 0, True), ("lon", 0, True), ("plain", 0.3, True),
    ("plain", 1e-3, False)])
def test_degrees_that_are_used_as_metres(run, tmp_path, kind, rise, warns):
    """The last terrain is a model in a laboratory."""
    path = longitudes(tmp_path) if kind == "lon" else terrain(tmp_path, kind, "EPSG:4326", 7, 45,
                                                              1e-3, rise)
    result = run(**flood(path, lower="7, 45", upper="7.008, 45.006", end=0, maxima=None,
                         arrival=None, bed="fill(ground(x, y), 0) - 1"))
    assert result.err.count("in degrees") == warns


def test_a_reference_system_that_is_none(run, tmp_path):
    path = terrain(tmp_path, "plain")
    path.with_suffix(".prj").write_text("PROJCS[nonsense")
    result = run(**flood(path, end=0))
    assert "will state none" in result.err
    assert "coordinateSystem" not in info(result.directory / "depth_max.tif")


def test_a_run_replaces_its_own_maps_and_no_others(run, tmp_path):
    case = flood(terrain(tmp_path, "plain"), end=0, directory=tmp_path / "out")
    run(**case)
    run(**{**case, "arrival": None})
    theirs = tmp_path / "out/arrival_time.tif"
    assert not theirs.exists()
    theirs.write_text("a survey")
    assert "would be overwritten" in run(**case, status=2).err
    run(**{**case, "arrival": None})
    assert theirs.read_text() == "a survey"


@pytest.mark.parametrize("name", ["arrival_time", "depth_max_time"])
def test_a_picture_of_times_leaves_dry_land_out(run, tmp_path, name):
    result = run(**flood(terrain(tmp_path, "plain"), vtu=True))
    figure = draw(result.directory, parse_options([str(result.directory), "--variable", name]))
    bed, times = figure.axes[0].collections
    assert 0 < len(times.get_array()) < len(bed.get_array())
    assert times.get_array().min() == 0 < times.get_array().max() <= 8
