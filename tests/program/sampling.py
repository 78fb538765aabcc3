"""Asks the program for one value of a data file."""

from pathlib import Path


def evaluate(run, content, call, **settings):
    """`content` is a text or a path. The formula `call` knows it as f."""
    path = content
    if not isinstance(content, Path):
        path = run.folder / "f.txt"
        path.write_text(content)
    return run(**{"files": f"f: {path}", **settings}, name="burgers", cells=2, end=0, solver="none",
               constants=f"c = {call}", data="c")


def value(run, content, call, **settings):
    return evaluate(run, content, call, **settings).points["q"][0]


def refusal(run, content, call, **settings):
    return evaluate(run, content, call, status=2, **settings).err
