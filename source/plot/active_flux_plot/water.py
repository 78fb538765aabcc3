"""What a picture needs to show water over its bed."""

from collections.abc import Container
from typing import Any

import numpy as np
from matplotlib.colors import LinearSegmentedColormap

TERRAIN = LinearSegmentedColormap.from_list("terrain", ["#8a8570", "#b9ad92", "#ece6d8"])
WATER = LinearSegmentedColormap.from_list("water", ["#a8e6f5", "#2b8fd8", "#08246b"])

# Unless the user says otherwise, a film below this share of the largest depth counts as dry.
WET_SHARE = 1e-4


def has_bed(names: Container[str]) -> bool:
    return "bed" in names and "surface" in names


def depth_under(name: str, averages: dict[str, Any]) -> Any:
    """The depth that says where a variable is in the water; None if it is shown everywhere. For a
    maximum or its time, that is wherever the water has ever been."""
    suffix = "_max" if name.endswith(("_max", "_max_time")) else ""
    if not has_bed(averages) or name in ("bed", "bed_max", "limited", "arrival_time"):
        return None
    if f"depth{suffix}" in averages:
        return averages[f"depth{suffix}"]
    if f"surface{suffix}" in averages:
        return averages[f"surface{suffix}"] - averages["bed"]
    return None


def is_wet(depth: Any, least: float | None) -> Any:
    return depth > (WET_SHARE * max(depth.max(), 0) if least is None else least)


def draw_profile(axes: Any, averages: dict[str, Any], least: float | None) -> None:
    """The bed of a 1D run, the water over it, and the highest level that this has had."""
    x, bed, surface = averages["x"], averages["bed"], averages["surface"]
    wet = is_wet(depth_under("surface", averages), least)
    # Up to the next dry cell, the water stays level, and the bed hides what lies below it.
    level = np.where(wet, surface, np.nan)
    beside = np.fmax(np.r_[np.nan, level[:-1]], np.r_[level[1:], np.nan])
    level = np.where(wet, level, np.minimum(beside, bed))
    floor = bed.min() - 0.1 * (max(surface.max(), bed.max()) - bed.min() or 1)
    axes.fill_between(x, floor, level, color=WATER(0.15), lw=0, label="water")
    axes.plot(x, level, color=WATER(0.8), lw=1)
    axes.fill_between(x, floor, bed, color=TERRAIN(0.5), lw=0, label="bed", zorder=2.1)
    if (depth := depth_under("surface_max", averages)) is not None:
        axes.plot(x, np.where(is_wet(depth, least), bed + depth, np.nan), "--", color=WATER(1.0),
                  lw=0.8, label="highest level", zorder=2.2)
    axes.margins(x=0)
    axes.set_ylim(bottom=floor)
