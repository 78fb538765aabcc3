"""Random combinations of features keep the invariants of their equations.

ACTIVE_FLUX_PROBLEMS sets the number of seeds. To repeat one, select it: `-k "seed7]"`. A failure
names the directories of its runs, each of which holds a parameters.prm."""

import os
from functools import cache

import numpy as np
import pytest
from combinations import RIPPLE, Case
from features import FRACTIONS, Entry
from running import Runner, difference

CASES = [Case(seed) for seed in range(int(os.environ.get("ACTIVE_FLUX_PROBLEMS", 24)))]
ROUND_OFF = 1e-12


def cases(needs=""):
    chosen = [case for case in CASES if Entry("", needs=needs).suits(case.tags)]
    return pytest.mark.parametrize("case", chosen, ids=[f"seed{case.seed}" for case in chosen])


@pytest.fixture(scope="module")
def solve(tmp_path_factory):
    runner = Runner(tmp_path_factory.mktemp("combinations"))

    def solve(case, *options, view=None, at_rest=False, **settings):
        result = runner(None, *case.options(view or case.plain(), runner.folder, at_rest), *options,
                        **settings)
        print(f"{case} is in {result.directory}")
        return result
    return solve


@pytest.fixture(scope="module")
def flow(solve):
    """The result of a case with its flow, which several tests share."""
    return cache(solve)


def values(result, name):
    return np.concatenate([result.averages[name], result.points[name]])


@cases()
def test_totals_are_conserved(flow, case):
    result = flow(case)
    assert result.summary["steps"] > 1 and result.defect < ROUND_OFF, case
    if "open" in case.tags:
        return
    history = result.history
    totals = {v.name: history[f"total_{v.name}"] for v in case.conserved if not v.is_vector}
    if "gains" in case.tags:
        del totals[case.conserved[0].name]
    if "infiltration" in case.names:
        totals = {}  # It takes the tracers along, which the defect accounts for.
    if "total_potential_energy" in history.dtype.names:
        totals["energy"] = totals["energy"] + history["total_potential_energy"]
        # An adaptation changes the potential energy by a truncation error.
        if "levels" in case.tags:
            del totals["energy"]
    if "heats" in case.tags:
        totals.pop("energy", None)
    scale = abs(history[f"total_{case.conserved[0].name}"]).max()
    assert all(np.ptp(total) < ROUND_OFF * scale for total in totals.values()), (case, totals)


@cases("fluid")
def test_a_fluid_stays_admissible(flow, case):
    if "water" in case.tags:
        assert values(flow(case), "depth").min() >= 0, case
    else:
        positive = ["density"] + ["pressure"] * ("energy" in case.tags)
        assert min(values(flow(case), name).min() for name in positive) > 0, case


@cases("scalar !unbounded")
def test_a_scalar_stays_within_its_data(flow, case):
    q = values(flow(case), "q")
    assert 0.25 - ROUND_OFF < q.min() and q.max() < 2 + ROUND_OFF, case


def fractions(case, result):
    """Of the nodes that hold enough fluid for a concentration to have all its digits."""
    is_wet = values(result, case.conserved[0].name) > 1e-3
    return np.array([values(result, name)[is_wet] for name in FRACTIONS])


@cases("tracers")
def test_fractions_stay_within_their_data(flow, case):
    found = fractions(case, flow(case))
    assert -ROUND_OFF < found.min() and found.max() < 1 + ROUND_OFF, case


@cases("tracers !gains")
def test_fractions_keep_their_sum(flow, case):
    assert abs(fractions(case, flow(case)).sum(axis=0) - 1).max() < 100 * ROUND_OFF, case


@cases("!restless")
def test_a_ripple_on_a_state_at_rest_stays_small(solve, case):
    result = solve(case, at_rest=True)
    motion = [abs(values(result, f"{v.name}_{x}")).max()
              for v in case.conserved if v.is_vector for x in "xyz"[:case.dim]]
    level = np.concatenate([case.uniform_at_rest(t) for t in (result.averages, result.points)])
    assert max([np.ptp(level), *motion]) < 10 * RIPPLE, case


def assert_same_flow(solve, flow, case, view):
    """A view changes the rounding errors, which the switches of the limiters can magnify. So it may
    change the flow about as much as units do that differ only in their last digits."""
    def distance(other):
        result, largest = solve(case, view=other), 0
        for table in ("averages", "points"):
            expected = case.plain().restored(getattr(flow(case), table), case.conserved)
            found = other.restored(getattr(result, table), case.conserved)
            is_same_mesh = found.shape == expected.shape
            largest = max(largest, abs(found - expected).max() if is_same_mesh else np.inf)
        return largest

    change = distance(view)
    assert change < np.inf, (case, view)
    assert change < 1e-8 or any(change < 10 * distance(case.rescaled(1e-14, attempt)) < np.inf
                                for attempt in range(6)), (case, view, change)


@cases("!handed planar|2D")
def test_a_mirrored_problem_has_the_mirrored_solution(solve, flow, case):
    assert_same_flow(solve, flow, case, case.mirrored())


@cases("!1D planar")
def test_the_order_of_the_axes_does_not_count(solve, flow, case):
    assert_same_flow(solve, flow, case, case.swapped())


@cases()
def test_the_units_do_not_count(solve, flow, case):
    assert_same_flow(solve, flow, case, case.rescaled())


@cases()
def test_ranks_and_resuming_do_not_change_a_byte(solve, flow, case):
    def in_legs(*legs):
        """Each leg is the fraction of the time at which it ends, and its number of ranks."""
        options, place = [], {}
        for fraction, ranks in legs:
            end = f"Time/End time={fraction * flow(case).summary['final_time']}"
            result = solve(case, "--set", end, *options, ranks=ranks, **place)
            options, place = ["--resume"], dict(directory=result.directory)
        return result

    # The first mesh of a very short run depends on its end time, so both start with the same leg.
    first = [0.25] * ("levels" in case.tags)
    whole = in_legs((0.25, 1), (1, 1)) if first else flow(case)
    ranks = [case.random("ranks").choice([2, 3]), 1, 1][:len(first) + 2]
    case.random("legs").shuffle(ranks)
    resumed = in_legs(*zip([*first, 0.5, 1], ranks))
    if whole.summary.get("implicit_steps"):
        # The linear solver stops at a tolerance, and its sums depend on the number of ranks.
        assert difference(whole, resumed) < 1e-7, (case, ranks)
        return
    for name in ("averages.csv", "points.csv"):
        is_same = (resumed.directory / name).read_bytes() == (whole.directory / name).read_bytes()
        assert is_same, (case, name, ranks)
