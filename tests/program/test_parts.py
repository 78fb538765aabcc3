"""A build that has only some of its parts."""

import shutil
import subprocess

import pytest
from running import BUILD, ENVIRONMENT, PRM


@pytest.mark.parametrize("case, settings, part", [
    ("sod", {}, "euler-1d"), ("warm_bubble", {}, "euler-under-gravity-2d"),
    ("valley", {}, "water-on-terrain-2d"), ("swirl", {}, "varying-advection-2d"),
    ("sod", dict(dim=3, name="acoustics"), "acoustics-3d")])
def test_a_file_names_the_one_part_that_it_needs(run, case, settings, part):
    assert run(case, "--print-parts", **settings).out == part + "\n"


def test_viscous_terms_are_parts_of_their_own(run):
    result = run("couette", "--print-parts", tracers="dye", diffusivity=1, data="1; 0; 0; 1; 0")
    assert result.out.split() == ["euler-2d", "newtonian-gas-2d", "tracer-diffusion-2d"]


def test_a_plugin_needs_none(run_own):
    assert run_own(None, "--print-parts", name="maxwell").out == ""


def test_a_missing_part_says_how_to_get_it(tmp_path):
    [library] = (BUILD / "source").glob("libactive_flux_release.so.*")
    [parts] = (BUILD / "source").glob("active-flux-*")
    shutil.copy(library, tmp_path)
    (tmp_path / parts.name).mkdir()
    shutil.copy(parts / "euler-1d.so", tmp_path / parts.name)

    def run(case):
        return subprocess.run([BUILD / "active-flux", PRM / f"{case}.prm"], cwd=tmp_path, text=True,
                              capture_output=True,
                              env={**ENVIRONMENT, "LD_PRELOAD": str(tmp_path / library.name)})

    assert run("sod").returncode == 0
    refused = run("dam_break_wet")
    assert refused.returncode == 2 and "active-flux-shallow-water-1d" in refused.stderr
    assert (tmp_path / "output/summary.json").exists()
