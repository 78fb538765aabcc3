"""NetCDF files by the CF conventions."""

import itertools

import netCDF4
import numpy as np
import pytest
from running import difference
from sampling import refusal, value

AXES = dict(x=[0, 10, 20, 21, 25], y=[0.22, 0.11, 0.01, 0], time=[6, 7, 9])
HOURS = dict(units="hours since 2021-05-03")


@pytest.fixture
def netcdf(tmp_path):
    """Writes z = x + 100 y + 1000 time, or the `stored` numbers. An argument with the name of a
    variable gives its attributes."""
    def write(order=("y", "x"), axes=AXES, version="NETCDF4", kind="f8", stored=None, **attributes):
        path = tmp_path / "grid.netcdf"
        with netCDF4.Dataset(path, "w", format=version) as file:
            for name in order:
                file.createDimension(name, len(axes[name]))
                file.createVariable(name, "f8", name)[:] = axes[name]
            z = file.createVariable("z", kind, order, fill_value=attributes.pop("fill", None))
            z.set_auto_maskandscale(False)
            grids = np.meshgrid(*(axes[name] for name in order), indexing="ij")
            z[:] = stored if stored is not None else sum(
                {"y": 100, "time": 1000}.get(name, 1) * grid for name, grid in zip(order, grids))
            for name, given in attributes.items():
                file[name].setncatts(given)
        return path
    return write


@pytest.mark.parametrize("version", ["NETCDF3_CLASSIC", "NETCDF3_64BIT_OFFSET",
                                     "NETCDF3_64BIT_DATA", "NETCDF4"])
def test_uneven_and_descending_axes_keep_their_positions(run, netcdf, version):
    path = netcdf(version=version, x=dict(actual_range=[0., 99.]), z=dict(history=5000 * "."))
    assert value(run, path, "f(20.5, 0.05)") == pytest.approx(25.5, rel=1e-14)
    assert value(run, path, "f(27, 0)") == 25
    assert "from -5 to 27" in refusal(run, path, "f(27.1, 0)")


@pytest.mark.parametrize("order", itertools.permutations(AXES))
def test_dimensions_may_have_any_order(run, netcdf, order):
    path = netcdf(order, time=HOURS)
    assert value(run, path, "f(22, 0.1, 7200)") == pytest.approx(8032, rel=1e-14)
    assert value(run, path, "f_z_2(22, 0.1)") == pytest.approx(7032, rel=1e-14)


def test_longitudes_stay_and_attributes_tell_the_axes(run, netcdf):
    path = netcdf(("a", "b"), dict(a=[200, 201, 202], b=[0, 1]), stored=[[0, 1], [2, 3], [4, 5]],
                  a=dict(units="degrees_east"))
    assert value(run, path, "f(202, 0)") == 4


def test_series_sections_and_volumes(run, netcdf):
    assert value(run, netcdf(("time",), time=HOURS), "f(1800)") == 6500
    assert value(run, netcdf(("time", "x"), time=HOURS), "f(5, 1800)") == 6505
    axes = {**AXES, "depth": [0, 4], "one": [0], "station": [30, 40]}
    assert value(run, netcdf(("time", "station"), axes, time=HOURS), "f_z_2(1800)") == 6540
    assert value(run, netcdf(("depth", "y", "x"), axes), "f(5, 0, 1)") == 6
    path = netcdf(("time", "depth", "y", "x"), axes, time=HOURS)
    assert value(run, path, "f_z_2(5, 0, 1800)") == 6509
    assert value(run, netcdf(("one", "y", "x"), axes), "f_z(5, 0)") == 5


@pytest.mark.parametrize("units, calendar, first", [
    ("hours since 2021-05-03 00:00:00.0", "gregorian", 6),
    ("Hours since 2021-5-2 18:00 -6:00", "standard", 6),
    ("minutes since 2021-05-03T05:00:00Z", "proleptic_gregorian", 60),
    ("seconds since 1970-01-01 00", "standard", 1620021600),
    ("days since 1-1-1 00:00:0.0", "standard", 737914.25),
    ("days since 0001-01-01", "proleptic_gregorian", 737912.25)])
def test_times_count_from_the_start_date(run, netcdf, units, calendar, first):
    times = [first, first + 1]
    dates = netCDF4.num2date(times, units.replace("-6:00", "-06:00").lower().replace("t05", "T05"),
                             calendar)
    assert (dates[0].day, dates[0].hour) == (3, 6)
    path = netcdf(("time",), dict(time=times), stored=[0, (dates[1] - dates[0]).total_seconds()],
                  time=dict(units=units, calendar=calendar))
    assert value(run, path, "f(60.5)", start="2021-05-03T07:59+02:00") == pytest.approx(0.5)


PACKINGS = {
    "signed bytes": (dict(kind="i1"), -5, -5),
    "unsigned bytes": (dict(kind="i1", z=dict(_Unsigned="true")), -5, 251),
    "unsigned shorts": (dict(kind="i2", z=dict(_Unsigned="true", scale_factor=2.)), -2, 131068),
    "scaled": (dict(kind="i2", z=dict(scale_factor=0.5, add_offset=100.)), -6, 97),
    "in the range": (dict(kind="i2", z=dict(scale_factor=100., valid_max=np.int16(5))), 5, 500),
    "in the range of values": (dict(kind="i2", z=dict(scale_factor=0.5, valid_max=5.)), 10, 5),
    "fill": (dict(kind="i2", fill=-1, z=dict(scale_factor=0.5)), -1, None),
    "unsigned fill": (dict(kind="i1", fill=-1, z=dict(_Unsigned="true")), -1, None),
    "never written": (dict(kind="f4"), netCDF4.default_fillvals["f4"], None),
    "missing beside fill": (dict(fill=np.nan, z=dict(missing_value=-9999.)), -9999, None),
    "several marks": (dict(z=dict(missing_value=[-1., -2.])), -2, None),
    "a mark of another type": (dict(kind="f4", z=dict(missing_value=-999.9)), -999.9, None),
    "a mark as a text": (dict(z=dict(missing_value="-99")), -99, None),
    "too low": (dict(z=dict(valid_min=-100.)), -9999, None),
    "too high": (dict(z=dict(valid_max=100.)), 101, None),
    "out of range": (dict(kind="i2", z=dict(valid_range=np.int16([0, 9]), scale_factor=0.1)), 10,
                     None),
}


@pytest.mark.parametrize("case", PACKINGS)
def test_stored_numbers_are_unpacked(run, netcdf, case):
    settings, number, expected = PACKINGS[case]
    stored = np.ones((4, 5))
    stored[1, 1] = number
    path = netcdf(version="NETCDF3_CLASSIC", stored=stored, **settings)
    if expected is None:
        assert "the value at (10, 0.11) is missing" in refusal(run, path, "f(10, 0.11)")
        assert value(run, path, "f(16, 0.11)/f(25, 0)") == 1
    else:
        assert value(run, path, "f(10, 0.11)") == expected


def test_a_gap_at_one_time_reaches_to_the_next_times(run, netcdf):
    stored = np.ones((3, 4, 5)) * np.reshape([1, 3, 7], (3, 1, 1))
    stored[1, :, 1] = np.nan
    path = netcdf(("time", "y", "x"), stored=stored, time=HOURS)
    assert "the value at (10, 0, 3600) is missing" in refusal(run, path, "f(10, 0, 60)")
    assert value(run, path, "f(10, 0, 0)") == 1
    assert value(run, path, "f(16, 0, 1800)") == pytest.approx(2, rel=1e-14)


def test_bounds_are_no_values_and_coordinates_may_be_listed(run, netcdf):
    path = netcdf(("time", "y", "x"), time=dict(HOURS, bounds="spans"), z=dict(coordinates="east"),
                  version="NETCDF3_CLASSIC")
    with netCDF4.Dataset(path, "a") as file:
        file.createDimension("ends", 2)
        file.createVariable("spans", "f8", ("time", "ends"))[:] = 0
        file.renameVariable("x", "east")
    assert value(run, path, "f(5, 0, 0) + f_1(5, 0)") == 2 * 6005


@pytest.mark.parametrize("settings, call, start, cause", [
    (dict(axes={**AXES, "x": [350, 355, 0, 5]}), "f(0, 0)", None, "must all increase or all"),
    ({}, "f(0)", None, "takes 1 argument; it has z(x, y)"),
    (dict(order=("time",), time=dict(units="months since 2021-01-01")), "f(0)", None,
     "expected seconds"),
    (dict(order=("time",), time=dict(HOURS, calendar="noleap")), "f(0)", "2021-05-03", "'noleap'")])
def test_bad_files_are_refused_with_the_cause(run, netcdf, settings, call, start, cause):
    assert cause in refusal(run, netcdf(**settings), call, start=start)


@pytest.mark.parametrize("version, cause", [("NETCDF3_CLASSIC", "it is truncated"),
                                            ("NETCDF4", "the NetCDF library cannot read it")])
@pytest.mark.parametrize("lost", [4, 100000])
def test_a_truncated_file_is_refused(run, netcdf, version, cause, lost):
    path = netcdf(axes=dict(x=range(200), y=range(200)), version=version)
    path.write_bytes(path.read_bytes()[:-lost])
    assert cause in refusal(run, path, "f(0, 0)")


def test_a_file_without_coordinates_is_refused(run, netcdf):
    path = netcdf(version="NETCDF3_CLASSIC")
    with netCDF4.Dataset(path, "a") as file:
        file.renameVariable("x", "other")
    assert "the dimension 'x' needs a variable" in refusal(run, path, "f(0, 0)")


def test_a_short_shower_falls_as_its_formula_does_and_the_run_resumes(run, netcdf):
    """The shower is much shorter than the step that the waves allow."""
    def rain(minutes):
        axes = dict(x=[0, 1e4], y=[0, 1e4], time=minutes)
        stored = np.reshape([0, 0, 1e-5, 0, 0], (5, 1, 1)) * np.array([[1, 3], [1, 3]])
        path = netcdf(("time", "y", "x"), axes, stored=stored,
                      time=dict(units="minutes since 2021-05-03 12:00"))
        return dict(dim=2, name="shallow-water", upper=1e4, cells=4, boundary="wall",
                    data="0.1; 0; 0", source="rain(x, y, t); 0; 0", files=f"rain: {path}",
                    start="2021-05-03 12:30", checkpoints=900)

    case = rain([0, 50, 51, 52, 90])
    whole, half = run(end=1800, **case), run(end=900, ranks=2, **case)
    # The depth has the formula evaluated at the nodes too, and the series gives it the same steps.
    shower = "(1e-5 + 2e-9*x)*max(0, (depth > 0) - abs(t - 1260)/60) + (rain(x, y, t) < 0); 0; 0"
    formula = run(end=1800, **{**case, "source": shower})
    assert whole.averages["depth"] == pytest.approx(formula.averages["depth"], rel=1e-10)
    assert whole.averages["depth"].mean() - 0.1 == pytest.approx(0.0012, rel=1e-10)
    resumed = dict(end=1800, directory=half.directory)
    assert "another problem" in run(None, "--resume", status=2, **resumed,
                                    **rain([0, 50, 51, 53, 90])).err
    assert difference(run(None, "--resume", **resumed, **rain([0, 50, 51, 52, 90])), whole) == 0


@pytest.mark.parametrize("time, settings", [
    ("t", {}), ("t", dict(order=3, interval=70)), ("t", dict(order=6, ranks=2)),
    ("t", dict(levels=1)), ("t - 500.3", {}), ("3600 - 2*t", {})])
def test_a_series_of_rasters_brings_all_of_its_rain(run, netcdf, time, settings):
    minutes, rates = [-9, 10, 11, 12.5, 13, 90], [0, 0, 3e-5, 1e-5, 0, 0]
    path = netcdf(("time", "y", "x"), dict(x=[0, 1e4], y=[0, 1e4], time=np.multiply(60, minutes)),
                  stored=np.reshape(rates, (6, 1, 1)) * np.array([[1, 3], [1, 3]]))
    cells = run(dim=2, name="shallow-water", upper=1e4, cells=8, boundary="wall", data="0.1; 0; 0",
                source=f"rain(x, y, {time}); 0; 0", files=f"rain: {path}", end=1800,
                **settings).averages
    fallen = np.average(cells["depth"], weights=cells["volume"]) - 0.1
    assert fallen == pytest.approx(0.00285 if "2*t" in time else 0.0057, rel=1e-10)
