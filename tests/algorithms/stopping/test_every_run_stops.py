"""Every algorithm and bound, on every kind that it suits, can be stopped anywhere and then tells the truth."""

import itertools
import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import fl_core
from fl_core import Instance, LimitError, Progress, solve
from fl_core.model import stopping
from fl_core.model.kinds import KINDS
from tests.support import tiny

CASES = [(entry.id, kind) for entry in fl_core.list_algorithms() for kind in entry.problems]

MOST_PASSES = 18
"""Over the costs. A fixed number of passes is prompt at any size; a loop that never looks takes far more."""


class CancelledAtLook(Progress):
    def __init__(self, look):
        super().__init__()
        self._look = look
        self.looks = 0

    @property
    def cancelled(self):
        self.looks += 1
        return self.looks > self._look


@pytest.fixture
def short_stints(monkeypatch):
    """A tiny instance then meets the checkpoints as a large one does."""
    monkeypatch.setattr(stopping, "WORK_BETWEEN_LOOKS", 20)
    monkeypatch.setattr(stopping, "WORK_TO_WIND_DOWN", 0)


def repeatable(algorithm):
    takes = fl_core.get_algorithm(algorithm).takes
    return {"time_limit": 3600} | ({"iterations": 5} if takes("iterations") else {})


@pytest.mark.slow
def test_little_work_lies_between_two_looks_at_the_clock_or_after_the_last():
    meter = Path(__file__).with_name("work_meter.py")
    printed = subprocess.check_output([sys.executable, meter], env=os.environ | {"NUMBA_DISABLE_JIT": "1"})
    readings = [json.loads(line) for line in printed.splitlines()]
    assert len(readings) == len(CASES) + 2 * len(KINDS)
    late = [each for each in readings if max(each["gap"], each["after"]) > MOST_PASSES or each["faults"]]
    assert late == []


@pytest.mark.slow
@pytest.mark.parametrize(("algorithm", "kind"), CASES)
def test_a_run_cancelled_at_any_look_has_a_solution_and_claims_nothing_false(algorithm, kind, request):
    instance = tiny(1, kind)
    optimum = solve(instance, "exact").cost
    whole = solve(instance, algorithm, **repeatable(algorithm))
    request.getfixturevalue("short_stints")
    statuses = set()
    for look in (round(1.8**power) - 1 for power in itertools.count()):
        progress = CancelledAtLook(look)
        result = solve(instance, algorithm, progress=progress, **repeatable(algorithm))
        statuses.add(result.status)
        assert (result.lower_bound or 0) <= optimum * (1 + 1e-9)
        if result.status == "stopped":
            assert result.guarantee is None
        else:  # so working in short stints changes no answer either
            assert (result.status, result.cost) == (whole.status, pytest.approx(whole.cost))
        if progress.looks <= look:
            break
    assert statuses == {"stopped", whole.status}


@pytest.mark.parametrize("kind", KINDS)
def test_a_lagrangian_bound_cancelled_at_any_look_still_holds(kind, request):
    instance = tiny(1, kind)
    optimum = solve(instance, "exact").cost
    request.getfixturevalue("short_stints")
    for look in (0, 1, 2, 4, 8, 16, 32, 64):
        assert 0 <= fl_core.lagrangian_bound(instance, progress=CancelledAtLook(look)) <= optimum * (1 + 1e-9)


@pytest.mark.parametrize("kind", KINDS)
def test_a_cancelled_linear_program_gives_no_bound(kind, short_stints):
    with pytest.raises(LimitError, match="Cancelled before the linear program was solved"):
        fl_core.lp_bound(tiny(1, kind, 10, 30), progress=CancelledAtLook(0))


def test_a_run_stopped_in_its_first_flow_says_where_its_answer_comes_from(short_stints):
    result = solve(tiny(0, "capacitated"), "greedy-drop", time_limit=0)
    assert result.status == "stopped"
    assert result.notices == (result.steps[-1].text,)
    assert "time limit of 0 s. This solution comes from a quick rule of thumb" in result.notices[0]


def test_a_run_that_is_broken_off_keeps_a_start_that_beats_the_quick_rule(short_stints):
    instance = tiny(0, "capacitated", 8, 20)
    optimum = solve(instance, "exact")
    answers = [
        solve(instance, "best", start=optimum.open, progress=CancelledAtLook(look))
        for look in range(0, 90, 3)
    ]
    started = [answer for answer in answers if answer.steps[0].kind == "start"]
    assert answers[0].cost > optimum.cost * 1.001
    assert started
    assert [answer.cost for answer in started] == pytest.approx([optimum.cost] * len(started))


def test_a_guarantee_is_withheld_if_the_run_is_stopped_while_the_metric_is_checked(short_stints):
    def instance():
        return Instance(tiny(0, "uncapacitated").distances, opening_costs=5)

    counted = CancelledAtLook(np.inf)
    assert solve(instance(), progress=counted).guarantee == 3
    result = solve(instance(), progress=CancelledAtLook(counted.looks - 1))
    assert (result.status, result.guarantee) == ("local-optimum", None)
    assert result.guarantee_note == "Cancelled before the conditions of the guarantee were checked."


def test_where_no_quick_solution_exists_a_stopped_run_says_so(short_stints):
    """Three clients of 2 do not fit whole into two sites of 3."""
    instance = Instance(np.ones((2, 3)), demands=2, capacities=3, problem="single-source")
    with pytest.raises(LimitError, match="Cancelled before any solution was found"):
        solve(instance, "best", progress=CancelledAtLook(0))


def test_work_outside_a_run_is_never_stopped_by_an_earlier_one(short_stints):
    instance = tiny(0, "capacitated")
    solve(instance, time_limit=0)
    assert solve(instance).status == "local-optimum"
    assert fl_core.price(instance, instance.facility_names) < np.inf
