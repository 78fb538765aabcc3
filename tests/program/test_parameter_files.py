"""Continued lines, included files, and the parameters that the program writes."""

import pytest
from running import difference


def cells(n):
    return f"subsection Mesh\n  set Cells = {n}\nend\n"


@pytest.mark.parametrize("lines, warns", [
    ("# set Cells = 1, \\\n  2\nset Cells = 12", False),
    ("set Cells = 12 # or \\ \n 13, \\\n 14", False),
    ("set Cells = 12\n# \\\n\n# \\", True),
    ("set Cells = 3 * \\\n  4 \\\n # + \\\n 5", False),
    ("set Cells = 3 * \\ # times\n  4", False),
    ("set Cells = 12\n# set Cells = 13 \\\nset Cells = 14", True)])
def test_a_backslash_continues_lines_and_comments(run, tmp_path, lines, warns):
    file = tmp_path / "case.prm"
    file.write_text(f"subsection Mesh\n{lines}\n" + "end\n" * (1 + lines.endswith("\\")))
    result = run(file, end=0)
    assert len(result.averages) == 12 and ("is ignored" in result.err) == warns


def test_line_numbers_count_continued_comments(run, tmp_path):
    (tmp_path / "case.prm").write_text("# a \\\n b \\\n c\nset Dimension = 4\n")
    assert "case.prm:4:" in run(tmp_path / "case.prm", status=2).err


@pytest.mark.parametrize("content, expected", [
    ("include a.prm\n" + cells(7), 7), (cells(7) + "include a.prm\n", 5),
    ("include b.prm\n", 6), ("include b.prm\ninclude a.prm\n", 5)])
def test_the_last_file_wins(run, tmp_path, content, expected):
    (tmp_path / "a.prm").write_text(cells(5))
    (tmp_path / "b.prm").write_text("include a.prm\n" + cells(6))
    (tmp_path / "case.prm").write_text(content)
    assert len(run(tmp_path / "case.prm", end=0).averages) == expected


def test_one_file_may_not_contradict_itself(run, tmp_path):
    (tmp_path / "a.prm").write_text(cells(5))
    (tmp_path / "case.prm").write_text(cells(6) + "include a.prm\n" + cells(7))
    message = run(tmp_path / "case.prm", status=2).err
    assert "twice" in message and "case.prm:2" in message and "case.prm:6" in message


@pytest.mark.parametrize("name", ["run #1", "a\\#b", "last\\"])
def test_written_parameters_read_back(run, tmp_path, name):
    first = run(directory=tmp_path / name, cells=10)
    written = (first.directory / "parameters.prm").read_text()
    for text in (written, run(first.directory / "parameters.prm", "--print-parameters",
                              directory=None).out):
        (tmp_path / "again.prm").write_text(text)
        (first.directory / "parameters.prm").unlink()
        run(tmp_path / "again.prm", directory=None)
        assert (first.directory / "parameters.prm").read_text() == written
        assert difference(first, run(tmp_path / "again.prm")) == 0


@pytest.mark.parametrize("overrides, expected", [
    (["a = 4"], 483), (["c=5", "a=4"], 485), (["d = 2, a = 2*d"], 483),
    (["c = 1, a = c, b = 7"], 171)])
def test_an_override_keeps_the_other_constants(run, tmp_path, overrides, expected):
    file = tmp_path / "case.prm"
    file.write_text("subsection Initial condition\n"
                    " set Function constants = a = 1, b = 2*a, c = 3\n"
                    " set Function expression = 100*a + 10*b + c\nend\n")
    options = [f"--set=initial condition/function constants={item}" for item in overrides]
    result = run(file, *options, name="burgers", cells=2, end=0)
    assert result.points["q"][0] == expected
    assert run(result.directory / "parameters.prm").points["q"][0] == expected
