"""What a problem ignores of the things that it was given, so that each can get a notice."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from fl_core.model.arrays import Floats
from fl_core.model.columns import COLUMNS
from fl_core.model.kinds import Rules
from fl_core.model.problem import Problem


class SettingNotice(str):
    """A notice about a setting that had no effect. It says nothing of the data, so no fingerprint includes it."""


def unused_arguments(problem: Problem, columns: Mapping[str, Any], rate: float) -> list[str]:
    """The arguments of ``Instance`` that are set and that this problem ignores."""
    rules = problem.rules
    unused = [name for name in problem.stated if not rules.takes(name)]
    if ignores_demand_sizes(rules, columns["demands"]):
        unused.append("demands")
    # A site's curve takes the place of its opening cost and its capacity.
    replaced = ("opening_costs", "capacities") if rules.curves and all(columns["cost_curves"]) else ()
    for name, column in COLUMNS.items():
        is_used = column.used(rules) and name not in replaced
        if not is_used and column.is_set(columns[name]):
            unused.append(name)
    if rate != 1 and not rules.uses_rate:
        unused.append("rate")
    return unused


def ignores_demand_sizes(rules: Rules, demands: Floats) -> bool:
    """Whether the demands differ, and the problem asks only whether a client has any."""
    return rules.service in ("greatest", "free") and len(np.unique(demands[demands > 0])) > 1


def unused_notice(problem: Problem, name: str) -> str:
    """The sentence which says that ``problem`` ignores this argument of ``Instance`` or keyword of ``load``."""
    if name == "demands":
        return f"The {problem.kind} problem treats clients alike, whatever their demands."
    what = name if hasattr(problem, name) else f"the {name.replace('_', ' ')}"
    notice = f"The {problem.kind} problem does not use {what}."
    if name == "k" and problem.rules.takes("max_sites"):
        notice += " Set max_sites to limit the open sites."
    return notice
