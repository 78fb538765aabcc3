"""FetchContent and the Debian package. Each builds the whole library once more, for x86-64."""

from outside import build, call, copy_example, report
from running import BUILD, PRM, ROOT


def test_fetch_content(tmp_path):
    lists = copy_example("1-time-loop", tmp_path) / "CMakeLists.txt"
    lists.write_text(lists.read_text().replace("find_package(ActiveFlux REQUIRED)", f"""
        include(FetchContent)
        FetchContent_Declare(ActiveFlux GIT_REPOSITORY {ROOT.as_uri()} GIT_TAG HEAD)
        FetchContent_MakeAvailable(ActiveFlux)"""))
    folder = build(lists.parent, "-DACTIVE_FLUX_ARCH=x86-64-v3")
    assert abs(report("./time_loop", cwd=folder)["change of mass"]) < 1e-12


def test_the_debian_package(tmp_path):
    call("cpack", "-B", tmp_path, cwd=BUILD)
    [package] = tmp_path.glob("*.deb")
    call("dpkg-deb", "--extract", package, tmp_path / "root")
    prefix = tmp_path / "root/usr"
    [library] = prefix.rglob("libactive_flux_release.so")
    code = call("objdump", "--disassemble", "--no-show-raw-insn", library)
    assert "%ymm" not in code and "%zmm" not in code
    assert "Reached t = 0.2" in call(prefix / "bin/active-flux", PRM / "sod.prm", cwd=tmp_path)
    folder = build(copy_example("2-new-equation", tmp_path), f"-DCMAKE_PREFIX_PATH={prefix}",
                   "-DCMAKE_CXX_FLAGS=-march=native")
    assert report("./new_equation", cwd=folder)["order of gas"] >= 2.9
