"""Parameter files as people write them, and the command line."""

import json

import pytest
from running import PRM, difference

CLEAN = """# Sod, \u00e0 la Toro
subsection Mesh
  set Cells = 20
end
subsection Scheme
  set Safeguard = true
  set Evolution = flux-splitting
end
"""
JSON = json.dumps({"Mesh": {"Cells": 20},
                   "Scheme": {"Safeguard": "true", "Evolution": "flux-splitting"}}, indent=2)
FORMS = {
    "bom": lambda t: t.encode("utf-8-sig"), "utf-16": lambda t: t.encode("utf-16"),
    "utf-16-be": lambda t: t.encode("utf-16-be"), "latin-1": lambda t: t.encode("latin-1"),
    "crlf": lambda t: t.replace("\n", "\r\n").encode(),
    "cr": lambda t: t.replace("\n", "\r").encode(),
    "nbsp": lambda t: t.replace(" ", "\u00a0").encode(), "upper": lambda t: t.upper().encode(),
    "lower": lambda t: t.lower().encode(),
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("suffix, content", [("prm", CLEAN), ("json", JSON)], ids=["prm", "json"])
def test_any_form_gives_the_clean_result(run, tmp_path, form, suffix, content):
    file = tmp_path / f"case.{suffix}"
    file.write_bytes(FORMS[form](content))
    assert difference(run(file), run(cells=20, evolution="flux-splitting")) == 0


@pytest.mark.parametrize("section, line, cause", [
    ("Mesh", "set Cels = 3", "'Cells'"),
    ("Mesh", "set Cells = 3\nset cells = 4", "twice"),
    ("Mesh", "set Cells = 2.5", "whole number"),
    ("Mesh", "set Upper corner = 0,5", "decimal comma"),
    ("Time", "set End time = 0,5", "decimal comma"),
    ("Equation", "set Name = eular", "'euler'"),
    ("Equation", "set Source = 0; densty; 0", "'densty'"),
    ("Equation", "set Libraries = absent.so", "cannot load"),
    ("Initial condition", "set Function expression = 1; 0; 0,5", "decimal comma"),
    ("Initial condition", "set Function expression = if(x=0.5, 1, 2); 0; 1", "'=='"),
    ("Initial condition", "set Function expression = 1; sin(x; 1", "sin(x"),
    ("Initial condition", "set Function expression = 1; 0", "3 components"),
    ("Initial condition", "set Function expression = 1; 0; 0.5 - x", "pressure is not positive at"),
    ("Boundary", "set Conditions = 7: wall", "unknown boundary id 7"),
    ("Boundary", "set Conditions = 0: periodic", "one-sided"),
    ("Output", "set Directory = {file}/out", "cannot write")])
def test_a_mistake_names_file_line_and_cause(run, tmp_path, section, line, cause):
    file = tmp_path / "case.prm"
    file.write_text(f"subsection {section}\n{line.format(file=file)}\nend\n")
    result = run(file, status=2, **({"directory": None} if section == "Output" else {}))
    assert f"case.prm:{2 + line.count(chr(10))}:" in result.err and cause in result.err
    assert "Stacktrace" not in result.err and result.err.count("error:") == 1


def test_an_include_cycle(run, tmp_path):
    (tmp_path / "a.prm").write_text("include b.prm\n")
    (tmp_path / "b.prm").write_text("\ninclude a.prm\n")
    message = run(tmp_path / "a.prm", status=2).err
    assert "b.prm:2" in message and "cycle" in message


@pytest.mark.parametrize("settings, cause", [
    (dict(cells=1e12), "index"), (dict(dim=2, cells=10, refinements=30), "index"),
    (dict(dim=2, cells=30000, name="burgers", fast=False), "memory")])
def test_a_mesh_that_is_too_large_is_refused(run, settings, cause):
    assert cause in run(status=2, **settings).err


def test_a_file_that_sets_nothing_is_refused(run):
    refused = run(status=2, directory=None, vtu=None, tables=None)
    assert "blank.prm sets no parameter" in refused.err


def test_an_unstable_cfl_number_gets_a_warning(run):
    assert "warning" in run("sod", cfl=1.1, end=0.001).err
    assert run("sod", end=0.001).err == ""


@pytest.mark.parametrize("case, settings", [
    ("lax", {}), ("cylinder", dict(refinements=0, end=0.005))])
def test_the_written_parameters_repeat_the_run(run, case, settings):
    first = run(case, **settings)
    assert difference(first, run(first.directory / "parameters.prm")) == 0


def test_the_options(run):
    assert "--resume" in run(None, "--help").out
    assert run(None, "--version").out.startswith("active-flux ")
    assert "Checkpoint interval" in run(None, "--print-parameters").out
    assert "--help" in run(None, "--frobnicate", status=2).err
    assert "cannot read" in run(PRM / "absent.prm", status=2).err
