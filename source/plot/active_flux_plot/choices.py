"""What the user asks to be shown: variables, a window and a plane."""

import math
import re
from collections.abc import Iterable
from typing import Any

Window = dict[str, tuple[float, float]]


class PlotError(ValueError):
    """A request that the output cannot meet."""


def checked(wanted: list[str], present: Iterable[str]) -> list[str]:
    names = list(present)
    for name in wanted:
        if name not in names:
            raise PlotError(f"there is no variable '{name}'; there are: {', '.join(names)}")
    return wanted


def is_time(name: str) -> bool:
    """Whether a column holds the time of an event in each cell, or -1 for none."""
    return name == "arrival_time" or name.endswith("_max_time")


def primitive(names: list[str]) -> list[str]:
    names = [name for name in names if not name.endswith("_max_time")]
    if "velocity_x" not in names:
        return names
    hidden = ("momentum", "discharge", "energy", "potential", "equilibrium_", "manning")
    tracers = [f"{name}_mass" for name in names]
    return [name for name in names if not name.startswith(hidden) and name not in tracers]


def with_excess(columns: dict[str, Any]) -> dict[str, Any]:
    """Adds the density beyond that of an equilibrium, which would hide a small disturbance."""
    if "density" not in columns or "equilibrium_density" not in columns:
        return columns
    return {**columns, "excess_density": columns["density"] - columns["equilibrium_density"]}


def number(text: str) -> float:
    """NaN for anything but a finite number."""
    try:
        return float(text) if math.isfinite(float(text)) else math.nan
    except ValueError:
        return math.nan


def parse_window(text: str | None, axes: str) -> Window:
    """Ranges such as "x=-1:2,y=0:1", along some of the picture's axes."""
    window = {}
    for part in text.split(",") if text else []:
        match = re.fullmatch(r"\s*(\w)\s*=(.+):(.+)", part)
        if not match or not number(match[2]) < number(match[3]):
            example = ",".join(f"{axis}=0:1.5" for axis in axes)
            raise PlotError(f"a window is written as {example}, not as '{text}'")
        if match[1] not in axes:
            raise PlotError(f"this picture has no axis {match[1]}, only {' and '.join(axes)}")
        window[match[1]] = (number(match[2]), number(match[3]))
    return window


def parse_plane(text: str) -> tuple[int, float | None]:
    """The normal and the place of a plane such as "z=0.5". A bare "z" has no place."""
    match = re.fullmatch(r"\s*([xyz])\s*(?:=(.+))?", text)
    if not match or math.isnan(number(match[2] or "0")):
        raise PlotError(f"a slice is written as x=0.5, y=0.5 or z=0.5, not as '{text}'")
    return "xyz".index(match[1]), number(match[2]) if match[2] else None
