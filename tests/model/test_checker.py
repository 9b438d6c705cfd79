from dataclasses import replace

import numpy as np
import pytest

from fl_core import CheckError, Instance, Solution, check, solve
from fl_core.model.checker import check_solution
from fl_core.model.solution import Flows

BASE = Instance([[1, 2], [3, 4]], demands=[2, 2], opening_costs=[5, 7])


def solution(amounts, is_open=(True, True), instance=BASE):
    return Solution.of(instance, np.array(is_open), Flows.from_matrix(np.array(amounts, dtype=float)))


@pytest.mark.parametrize(
    ("changes", "broken", "message"),
    [
        ({}, solution([[2, 1], [0, 0]]), "gets 1 of 2"),
        ({}, solution([[2, 0], [0, 2]], (True, False)), "closed site serves"),
        ({}, replace(solution([[2, 2], [0, 0]]), service_cost=5.9), "service cost"),
        ({}, replace(solution([[2, 2], [0, 0]]), opening_cost=5), "opening cost"),
        ({"problem": "capacitated", "capacities": 3}, solution([[2, 2], [0, 0]]), "serves 4 but holds 3"),
        ({"problem": "k-median", "k": 1}, solution([[2, 0], [0, 2]]), "k is 1"),
        ({"problem": "lower-bounded", "min_load": 2}, solution([[2, 1], [0, 1]]), "minimum load"),
        ({"problem": "single-source"}, solution([[2, 1], [0, 1]]), "split"),
        ({"status": [None, "closed"]}, solution([[2, 0], [0, 2]]), "must be closed"),
        ({"status": [None, "open"]}, solution([[2, 2], [0, 0]], (True, False)), "must be open"),
        ({"costs": [[1, None], [3, 4]]}, solution([[2, 2], [0, 0]]), "forbidden"),
    ],
)
def test_each_kind_of_fault_is_caught(changes, broken, message):
    with pytest.raises(CheckError, match=message):
        check_solution(BASE.replace(**changes), broken)


def test_steps_and_bounds_must_agree_with_the_result():
    result = solve(BASE, start=["F2"])
    with pytest.raises(CheckError, match="do not end at the open sites"):
        check(replace(result, steps=result.steps[:1]))
    with pytest.raises(CheckError, match="lower bound"):
        check(replace(result, lower_bound=result.cost + 1))
