"""Input of the kinds with which the fuzzer has found faults."""

import resource

import pytest
from meshes import distorted


def limit_memory():
    resource.setrlimit(resource.RLIMIT_AS, (2**31, 2**31))


@pytest.mark.parametrize("name, content", [
    ("lists.json", '{"Mesh": ' + 200000 * "["),
    ("objects.json", 20000 * '{"Mesh": ' + "1" + 20000 * "}"),
    ("subsections.prm", 20000 * "subsection Mesh\n")], ids=["lists", "objects", "subsections"])
def test_deep_nesting_is_refused(run, tmp_path, name, content):
    (tmp_path / name).write_text(content)
    assert "nested too deeply" in run(tmp_path / name, status=2, before=limit_memory).err


def test_brackets_in_a_json_string_are_not_nesting(run, tmp_path):
    file = tmp_path / "case.json"
    file.write_text('{"Mesh": {"Cells": {"value": "3", "documentation": "\\"' + 99 * "[" + '"}}}')
    assert run(file).summary["cells"] == 3


def test_a_deeply_nested_formula_is_refused(run):
    assert "nested too deeply" in run(name="burgers", source=50000 * "(", status=2).err


@pytest.mark.parametrize("dim, fast, length", [
    (1, True, 1e-200), (1, True, 1e200), (1, True, 2e-150), (2, True, 1.7e308), (2, False, 1e200),
    (2, False, 1e-200), (3, True, 1e120), (3, True, 1e-120)])
def test_lengths_beyond_the_reach_of_doubles_are_refused(run, dim, fast, length):
    assert "only lengths from" in run(dim=dim, fast=fast, upper=length, cells=4, status=2).err


@pytest.mark.parametrize("dim, is_box, decades", [(1, True, 149), (2, True, 149), (2, False, 149),
                                                  (3, True, 99)])
def test_lengths_within_it_are_mere_units(run, tmp_path, dim, is_box, decades):
    def density(length):
        mesh = None if is_box else distorted(tmp_path, 4, 0, length)
        return run(dim=dim, data=f"1 + (x/{length})^2; " + dim * "0.3; " + "1", end=0.1 * length,
                   mesh=mesh, upper=length, cells=4).averages["density"]
    for length in (10.0**-decades, 10.0**decades):
        assert density(length) == pytest.approx(density(1), rel=1e-9)


@pytest.mark.parametrize("generator, arguments, cause", [
    ("hyper_cube", "1 : 1 : false", "degenerate"),
    ("hyper_shell", "0, 0 : 0.5 : 1 : 2 : true", "degenerate"),
    ("hyper_shell", "0, 0 : 0.5 : 1 : 2000000000 : true", "memory")])
def test_a_generator_with_impossible_arguments(run, generator, arguments, cause):
    assert cause in run(dim=2, generator=generator, arguments=arguments, status=2,
                        before=limit_memory).err


def test_a_density_without_a_reciprocal_is_refused(run):
    assert "not admissible" in run(data="5e-324; 0; 1", end=0, status=2).err


@pytest.mark.parametrize("path, number", [
    ("Output/Interval", 1e-300), ("Output/Checkpoint interval", 1e-300), ("Scheme/CFL", 1e-300),
    ("Output/Monitor interval", 1e-12), ("Time/Maximum step", 1e-300), ("Time/End time", 1e300)])
def test_an_absurd_number_of_steps_is_refused(run, path, number):
    message = run(None, "--set", f"{path}={number}", status=2).err
    assert f"{path}: {number} is too" in message and "would need more than" in message
