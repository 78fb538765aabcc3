"""The examples, built against an installation."""

import csv
import json
import math

import meshio
import pytest
from outside import build, call, copy_example, report
from running import BUILD, PRM, difference, mpirun

STRICT = "-Wall -Wextra -Werror"


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    folder = tmp_path_factory.mktemp("prefix")
    call("cmake", "--install", BUILD, "--prefix", folder)
    return folder


def example(name, folder, prefix, kind="Release", flags="-O0"):
    return build(copy_example(name, folder), f"-DCMAKE_PREFIX_PATH={prefix}",
                 f"-DCMAKE_CXX_FLAGS={STRICT}", f"-DCMAKE_BUILD_TYPE={kind}",
                 f"-DCMAKE_CXX_FLAGS_RELEASE={flags}")


def test_the_installed_program_runs(prefix, tmp_path):
    assert "Reached t = 0.2" in call(prefix / "bin/active-flux", PRM / "sod.prm", cwd=tmp_path)


@pytest.mark.parametrize("kind", ["Release", pytest.param("Debug", marks=pytest.mark.long)])
def test_a_time_loop(prefix, tmp_path, kind):
    folder = example("1-time-loop", tmp_path, prefix, kind=kind)
    flavours = [line for line in call("ldd", folder / "time_loop").lower().splitlines()
                if "libdeal" in line]
    assert [".g.so" in line for line in flavours] == [kind == "Debug"]
    assert abs(report("./time_loop", cwd=folder)["change of mass"]) < 1e-12
    assert meshio.read(folder / "solution-5.vtu").point_data["density"].max() > 1.5


def test_the_installed_plot_command_runs(prefix, tmp_path):
    call(prefix / "bin/active-flux", PRM / "sod.prm", cwd=tmp_path)
    call(prefix / "bin/active-flux-plot", "output", "--output", "sod.png", cwd=tmp_path)
    assert (tmp_path / "sod.png").read_bytes().startswith(b"\x89PNG")


def test_an_installation_says_what_to_build_first(tmp_path):
    call("cmake", "-S", PRM.parent, "-B", tmp_path / "build")
    with pytest.raises(AssertionError, match="scripts/build"):
        call("cmake", "--install", tmp_path / "build", "--prefix", tmp_path / "prefix")
    assert not (tmp_path / "prefix").exists()


def test_new_equations(prefix, tmp_path, run):
    folder = example("2-new-equation", tmp_path, prefix, flags="-O1 -DACTIVE_FLUX_NO_FLATTEN")
    numbers = report("./new_equation", cwd=folder)
    assert numbers["order of traffic"] >= 2.9 and numbers["order of gas"] >= 2.9
    assert 0 < numbers["lowest density"] < 0.01

    plugin = run(folder / "traffic.prm")
    assert plugin.summary["instruction_set"] == run("sod").summary["instruction_set"]
    # Limiters magnify rounding errors, so none act here.
    smooth = dict(data="0.1 + 0.2*x", safeguard=False, limiter="none", fix=False)
    formula = run(folder / "traffic.prm", name="scalar", flux="q*(1 - q)", **smooth)
    assert (run(folder / "traffic.prm", **smooth).averages["q"]
            == pytest.approx(formula.averages["q"], abs=1e-9))
    assert run(folder / "traffic.prm", cells=800).error < 0.4 * plugin.error
    gas = run(folder / "traffic.prm", name="isothermal", data="1; 1", boundary="wall", levels=1,
              source="0; 0", ranks=2)
    assert gas.averages["density"][-5] == pytest.approx((3 + 5**0.5) / 2, rel=0.01)
    # In a steady flow, as many cars pass each place.
    cars = "(2 - x)/2*(1 - sqrt(1 - 0.4/(2 - x)))"
    road = dict(name="road", data=cars, exact=cars, inflow=cars, boundary="prescribed", cells=50)
    assert run(folder / "traffic.prm", fields="2 - x", end=2, **road).error < 1e-6
    assert "expected 1 formula (lanes)" in run(folder / "traffic.prm", status=2, **road).err
    assert "1D only" in run(folder / "traffic.prm", dim=2, status=2).err

    speed = ("--set", "Equation/traffic/Top speed=2")
    twice = run(folder / "traffic.prm", *speed, end=0.1, checkpoints=1)
    assert twice.averages["q"] == pytest.approx(plugin.averages["q"], abs=1e-12)
    assert difference(twice, run(twice.directory / "parameters.prm")) == 0
    assert "Top speed" in run(folder / "traffic.prm", "--resume", directory=twice.directory,
                              status=2).err
    assert "On an empty road." in run(folder / "traffic.prm", "--print-parameters").out
    for mistake, cause in (("Top speed=-1", "does not match"), ("Top sped=1", "'Top speed'")):
        assert cause in run(folder / "traffic.prm", "--set", f"Equation/traffic/{mistake}",
                            status=2).err


@pytest.mark.long
def test_names_that_users_choose_stay_text(prefix, tmp_path, run):
    name = '=<b>"\u03c1" & co, \\'
    source = copy_example("2-new-equation", tmp_path)
    header = source / "equations.h"
    header.write_text(header.read_text().replace('"density"', json.dumps(name)))
    (source / "new_equation.cc").write_text("int main() {}")
    folder = build(source, f"-DCMAKE_PREFIX_PATH={prefix}", "-DCMAKE_CXX_FLAGS_RELEASE=-O0")
    result = run(folder / "traffic.prm", name="isothermal", data="1; 0", end=0, vtu=True)
    assert name in result.summary["totals"]
    assert name in meshio.read(result.directory / "solution-00000.vtu").point_data
    with open(result.directory / "averages.csv", encoding="utf-8") as file:
        assert next(csv.reader(file)) == ["x", "volume", "'" + name, "momentum_x"]


def test_adaptivity_with_a_trilinos_vector(prefix, tmp_path):
    folder = example("3-adaptive-mpi", tmp_path, prefix)
    one, three = (report(*mpirun(n), "./adaptive_mpi", cwd=folder) for n in (1, 3))
    assert (one["cells"], one["steps"]) == (three["cells"], three["steps"])
    assert 16**2 < one["cells"] < 128**2 and abs(three["change of volume"]) < 1e-12


def test_a_gas_collapses_at_the_rate_of_jeans(prefix, tmp_path):
    folder = example("4-self-gravity", tmp_path, prefix)
    jeans = (100 - 8 * math.pi**2) ** 0.5
    assert report("./self_gravity", cwd=folder)["growth rate"] == pytest.approx(jeans, rel=1e-3)


MISUSE = """
#include <active_flux/laws/make_law.h>
#include <active_flux/solver.h>
#include <deal.II/lac/block_vector.h>

struct Decay
{
  template <class Number> Number flux(const Number &q, int) const { return q; }
  template <class Number> Number source(const Number &q) const { return -q; }
};

struct Sound : ActiveFlux::Equation<1, 2>
{
  static ActiveFlux::Variables conserved_variables() { return {{"p"}, {"v"}}; }
  template <class Number> Flux<Number> flux(const State<Number> &q) const { return {q}; }
  template <class Number> auto waves(const State<Number> &q) const { return q; }
};

void misuse(ActiveFlux::Solver<1> &solver, dealii::BlockVector<double> &blocks)
{
  solver.advance(blocks, 0., 1.);
  ActiveFlux::make_law(ActiveFlux::ScalarLaw<1, Decay>());
  ActiveFlux::make_law(Sound());
}
"""


def test_misuse_does_not_compile(prefix, tmp_path):
    source = copy_example("1-time-loop", tmp_path)
    (source / "time_loop.cc").write_text(MISUSE)
    with pytest.raises(AssertionError) as failure:
        build(source, f"-DCMAKE_PREFIX_PATH={prefix}")
    assert "cannot be a BlockVector" in str(failure.value)
    assert "source has the wrong signature" in str(failure.value)
    assert "waves has the wrong signature" in str(failure.value)


def test_the_parameter_reference_is_up_to_date(prefix):
    """Versions of deal.II differ in the spaces that end a line."""
    listing = call(prefix / "bin/active-flux", "--print-parameters").replace(" \n", "\n")
    reference = (PRM.parent / "doc/parameters.md").read_text().replace(" \n", "\n")
    assert listing in reference, "run scripts/update-docs"
