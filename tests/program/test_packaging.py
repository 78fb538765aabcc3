"""FetchContent and the Debian package. Each builds the whole library once more, for x86-64."""

import json
from pathlib import Path

import pytest
from outside import build, call, copy_example, report
from running import BUILD, PRM, ROOT, read_table

# For each kind of kernels: its folder, the flags that it needs, and what hides the better kinds.
KERNELS = {
    "AVX-512": ("glibc-hwcaps/x86-64-v4",
                {"avx512f", "avx512bw", "avx512cd", "avx512dq", "avx512vl"}, ""),
    "AVX2": ("glibc-hwcaps/x86-64-v3", {"avx2", "fma", "bmi2"}, "-AVX512F"),
    "SSE2": ("", set(), "-AVX2"),
}
FLAGS = set(Path("/proc/cpuinfo").read_text().split())
USABLE = [name for name, (_, needs, _) in KERNELS.items() if needs <= FLAGS]


def choosing(kernels):
    return "env", f"GLIBC_TUNABLES=glibc.cpu.hwcaps={KERNELS[kernels][2]}"


def test_fetch_content(tmp_path):
    lists = copy_example("1-time-loop", tmp_path) / "CMakeLists.txt"
    lists.write_text(lists.read_text().replace("find_package(ActiveFlux REQUIRED)", f"""
        include(FetchContent)
        FetchContent_Declare(ActiveFlux GIT_REPOSITORY {ROOT.as_uri()} GIT_TAG HEAD)
        FetchContent_MakeAvailable(ActiveFlux)"""))
    folder = build(lists.parent, "-DACTIVE_FLUX_ARCH=x86-64-v3")
    assert abs(report("./time_loop", cwd=folder)["change of mass"]) < 1e-12


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    """The Debian package, unpacked."""
    folder = tmp_path_factory.mktemp("package")
    call("cpack", "-B", folder, cwd=BUILD)
    [package] = folder.glob("*.deb")
    call("dpkg-deb", "--extract", package, folder / "root")
    return folder / "root/usr"


def library(prefix, kernels):
    [link] = prefix.rglob("libactive_flux_release.so")
    return link.parent / KERNELS[kernels][0] / link.resolve().name


@pytest.mark.parametrize("kernels, registers", [
    ("SSE2", []), ("AVX2", ["%ymm"]), ("AVX-512", ["%ymm", "%zmm"])])
def test_each_library_keeps_to_its_instruction_set(prefix, kernels, registers):
    parts = list(library(prefix, kernels).parent.glob("active-flux-*/*.so"))
    assert len(parts) == len(list((BUILD / "source").glob("active-flux-*/*.so")))
    code = call("objdump", "--disassemble", "--no-show-raw-insn", library(prefix, kernels), *parts)
    assert [name for name in ("%ymm", "%zmm") if name in code] == registers


def test_the_package_chooses_the_best_kernels(prefix, tmp_path):
    program = prefix / "bin/active-flux"
    assert call(program, "--version").splitlines()[1] == f"Kernels: {USABLE[0]}"
    assert "Reached t = 0.2" in call(program, PRM / "sod.prm", cwd=tmp_path)


@pytest.mark.parametrize("case, settings", [
    ("smooth_euler", ["Equation/Source=0; 0.1*sin(2*pi*x); 0"]),
    ("vortex", ["Mesh/Cells=64", "Time/End time=0.2"]),
    ("vortex", ["Mesh/Cells=64", "Time/End time=0.2", "Mesh/Fast path=no"]),
    ("wave_3d", ["Time/End time=0.05"])])
def test_all_kernels_agree_within_rounding(prefix, tmp_path, case, settings):
    densities = []
    for kernels in USABLE:
        output = tmp_path / kernels
        sets = [word for setting in (*settings, "Output/Tables=true", f"Output/Directory={output}")
                for word in ("--set", setting)]
        call(*choosing(kernels), prefix / "bin/active-flux", PRM / f"{case}.prm", *sets)
        assert json.loads((output / "summary.json").read_text())["instruction_set"] == kernels
        densities.append(read_table(output / "averages.csv")["density"])
        assert abs(densities[-1] - densities[0]).max() < 1e-11


def test_a_program_on_the_package_gets_the_same_choice(prefix, tmp_path):
    folder = build(copy_example("2-new-equation", tmp_path), f"-DCMAKE_PREFIX_PATH={prefix}",
                   "-DCMAKE_CXX_FLAGS=-march=native")
    for kernels in USABLE:
        assert str(library(prefix, kernels)) in call(*choosing(kernels), "ldd", "./new_equation",
                                                     cwd=folder)
        assert report(*choosing(kernels), "./new_equation", cwd=folder)["order of gas"] >= 2.9
