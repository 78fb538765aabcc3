"""GeoTIFF, ESRI ASCII and NetCDF files as functions in expressions."""

import subprocess

import netCDF4
import numpy as np
import pytest
from sampling import refusal, value

# Four by three cells of size 0.5 in map coordinates.
WEST, SOUTH = 500000, 4100000
X, Y = 0.25 + 0.5 * np.arange(4), 0.25 + 0.5 * np.arange(3)


def height(x, y):
    return 100.1 + 2 * x - 3 * y + x * y


def ascii_grid(path, values=height(X, Y[:, None]), place=f"xllcorner {WEST}\nyllcorner {SOUTH}"):
    """`values` run from south to north, and the file from north to south."""
    path.write_text(f"ncols 4\nnrows 3\n{place}\ncellsize 0.5\nNODATA_value -9999\n" + "".join(
        " ".join(map(repr, row)) + "\n" for row in values[::-1].tolist()))
    return path


def translated(source, name, *options):
    target = source.with_name(name)
    subprocess.run(["gdal_translate", "-q", "-oo", "DATATYPE=Float64", *options, source, target],
                   check=True)
    return target


def netcdf(path, x=X, y=Y, order="yx", names=("z",), version="NETCDF4", has_axes=True):
    with netCDF4.Dataset(path, "w", format=version) as file:
        for name, values in (("x", WEST + x), ("y", SOUTH + y)):
            file.createDimension(name, len(values))
            axis = file.createVariable(name, "f8", name)
            axis[:] = values
            if has_axes:
                axis.axis = name.upper()
        for factor, name in enumerate(names, 1):
            values = factor * height(x, y[:, None])
            file.createVariable(name, "f8", tuple(order))[:] = values if order == "yx" else values.T
    return path


def sample(run, path, data="f(x, y)", east=2, **settings):
    return run(dim=2, name="burgers", lower=f"{WEST}, {SOUTH}", cells="8, 6", end=0, data=data,
               upper=f"{WEST + east}, {SOUTH + 1.5}", files=f"f: {path}", **settings)


def error_of(result):
    x, y = result.points["x"] - WEST, result.points["y"] - SOUTH
    # A point's value is a mean over a distance of 32 rounding errors of its position.
    return abs(result.points["q"] - height(x.clip(X[0], X[-1]), y.clip(Y[0], Y[-1]))).max()


def as_spreadsheet(path):
    path.write_text(path.read_text().upper().replace(".", ",").replace("\n", "\r\n"), "utf-16")
    return path


RASTERS = {
    "ascii": ascii_grid,
    "centres": lambda p: ascii_grid(p, place=f"xllcenter {WEST + 0.25}\nyllcenter {SOUTH + 0.25}"),
    "decimal commas": lambda p: as_spreadsheet(ascii_grid(p)),
    "tiff": lambda p: translated(ascii_grid(p), "f.tif", "-co", "COMPRESS=DEFLATE"),
    "tiff of points": lambda p: translated(ascii_grid(p), "f.tif", "-a_srs", "EPSG:32633",
                                           "-mo", "AREA_OR_POINT=Point"),
    "turned tiff": lambda p: translated(
        ascii_grid(p, height(X[::-1], Y[::-1, None])), "f.tif",
        "-a_ullr", *map(str, [WEST + 2, SOUTH, WEST, SOUTH + 1.5])),
    "packed tiff": lambda p: translated(
        ascii_grid(p, (16 * (height(X, Y[:, None]) - 100.1)).round()), "f.tif",
        "-ot", "Int16", "-a_scale", "0.0625", "-a_offset", "100.1"),
    "netcdf of gdal": lambda p: translated(ascii_grid(p), "f.nc"),
    "netcdf 3": lambda p: netcdf(p.with_name("f.nc"), version="NETCDF3_CLASSIC"),
    "netcdf 4": lambda p: netcdf(p.with_name("f.nc")),
    "netcdf without attributes": lambda p: netcdf(p.with_name("f.nc"), has_axes=False),
    "netcdf from the north": lambda p: netcdf(p.with_name("f.nc"), y=Y[::-1]),
    "netcdf from the east": lambda p: netcdf(p.with_name("f.nc"), x=X[::-1]),
    "netcdf by columns": lambda p: netcdf(p.with_name("f.nc"), order="xy"),
}


@pytest.mark.parametrize("kind", RASTERS)
def test_values_lie_at_the_centres_and_hold_to_the_rim(run, tmp_path, kind):
    assert error_of(sample(run, RASTERS[kind](tmp_path / "f.asc"))) < 1e-6


def test_bands_and_variables_are_chosen(run, tmp_path):
    path = netcdf(tmp_path / "f.nc", names=("bed", "twice"))
    assert error_of(sample(run, path, "f_twice(x, y) - f_bed(x, y)", ranks=2)) < 1e-6
    assert "choose from f_bed or f_1, f_twice" in sample(run, path, status=2).err
    path = translated(ascii_grid(tmp_path / "f.asc"), "f.tif", "-b", "1", "-b", "1",
                      "-scale_1", "0", "1", "0", "7")
    assert error_of(sample(run, path, "f_2(x, y)")) < 1e-6


@pytest.mark.parametrize("name", [None, "f.tif", "f.nc"])
def test_a_missing_cell_takes_away_its_own_extent(run, tmp_path, name):
    values = height(X, Y[:, None])
    values[:, -1] = -9999
    path = ascii_grid(tmp_path / "f.asc", values)
    path = translated(path, name) if name else path
    points = sample(run, path, east=1.5).points
    expected = height((points["x"] - WEST).clip(X[0], X[-2]), (points["y"] - SOUTH).clip(*Y[::2]))
    assert abs(points["q"] - expected).max() < 1e-6
    assert "the value at (500001.75, 4100000.25) is missing" in sample(run, path, east=1.501,
                                                                       status=2).err


FIRST, SECOND = (f"({WEST + x}, {SOUTH + Y[-1]})" for x in X[:2])


def with_first_cell(path, number):
    values = np.full((3, 4), 7.)
    values[-1, 0] = number
    return ascii_grid(path, values)


def test_the_first_cell_may_be_nan(run, tmp_path):
    path = edited(with_first_cell(tmp_path / "f.asc", np.nan), b"-9999", b"nan")
    assert "is missing" in refusal(run, path, f"f{FIRST}")
    assert value(run, path, f"f{SECOND}") == 7


def test_signed_bytes_keep_their_sign(run, tmp_path):
    options = ["-ot", "Byte", "-co", "PIXELTYPE=SIGNEDBYTE", "-a_nodata"]
    path = translated(with_first_cell(tmp_path / "f.asc", 7), "f.tif", *options, "-128")
    for byte, gives in ((b"\xfb", -5), (b"\x80", None)):
        path.write_bytes(path.read_bytes()[:-12] + byte + 11 * b"\x07")
        if gives is None:
            assert "is missing" in refusal(run, path, f"f{FIRST}")
        else:
            assert value(run, path, f"f{FIRST} + 100*f{SECOND}") == 700 + gives


@pytest.mark.parametrize("kind", ["Byte", "Int16", "Float32"])
def test_a_transparent_cell_is_a_gap(run, tmp_path, kind):
    path = translated(with_first_cell(tmp_path / "f.asc", 0), "f.tif", "-ot", kind, "-b", "1",
                      "-b", "1", "-a_nodata", "99", "-co", "ALPHA=YES")
    assert "is missing" in refusal(run, path, f"f_1{FIRST}")
    assert value(run, path, f"f{SECOND} + f_2{FIRST}") == 7


def test_a_mask_beside_a_raster_counts_only_if_it_is_a_tiff(run, tmp_path):
    path = translated(with_first_cell(tmp_path / "f.asc", 0), "f.tif", "-mask", "1",
                      "--config", "GDAL_TIFF_INTERNAL_MASK", "NO")
    assert "is missing" in refusal(run, path, f"f{FIRST}")
    mask = (tmp_path / "f.tif.msk").rename(tmp_path / "mask.tif")
    translated(mask, "f.tif.msk", "-of", "VRT")
    assert value(run, path, f"f{FIRST}") == 0


def test_a_georeference_may_lie_beside_a_raster(run, tmp_path):
    for name, options in (("a.tif", ["-co", "TFW=YES", "--config", "GDAL_PAM_ENABLED", "NO"]),
                          ("b.tif", [])):
        path = translated(ascii_grid(tmp_path / "f.asc"), name, "-co", "PROFILE=BASELINE", *options)
        assert error_of(sample(run, path)) < 1e-6


def edited(path, old, new):
    path.write_bytes(path.read_bytes().replace(old, new, 1))
    return path


def truncated(path):
    path.write_bytes(path.read_bytes()[:-40])
    return path


FAULTS = {
    "whose argument 1 reaches from 499999.99 to 500001.99":
        lambda p: edited(ascii_grid(p), b"500000", b"499999.99"),
    "line 7 has 'x": lambda p: edited(ascii_grid(p), b"9999\n", b"9999\nx"),
    "promises 4 by 3 values, but there are 13":
        lambda p: edited(ascii_grid(p), b"9999\n", b"9999\n1 "),
    "the header needs": lambda p: ascii_grid(p, place=""),
    "GDAL cannot read it": lambda p: truncated(translated(ascii_grid(p), "f.tif")),
    "does not say where": lambda p: translated(ascii_grid(p), "f.tif", "-co", "PROFILE=BASELINE",
                                               "--config", "GDAL_PAM_ENABLED", "NO"),
    "is truncated": lambda p: truncated(netcdf(p.with_name("f.nc"), version="NETCDF3_CLASSIC")),
}


@pytest.mark.parametrize("cause", FAULTS)
def test_bad_rasters_are_refused_with_the_cause(run, tmp_path, cause):
    assert cause in sample(run, FAULTS[cause](tmp_path / "f.asc"), status=2).err


def test_a_checkpoint_notices_a_raster_that_has_moved_on_the_map(run, tmp_path):
    path = ascii_grid(tmp_path / "f.asc")
    first = sample(run, path, east=1.5, checkpoints=1)
    settings = dict(dim=2, name="burgers", end=0.001, checkpoints=1, directory=first.directory)
    run(first.directory / "parameters.prm", **settings)
    run(first.directory / "parameters.prm", "--resume", **settings)
    edited(path, b"500000", b"499999.9")
    assert "another problem" in run(first.directory / "parameters.prm", "--resume", status=2,
                                    **settings).err
