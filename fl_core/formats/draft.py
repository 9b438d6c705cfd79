"""What a reader found, and how the user's choices turn it into an instance."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from fl_core.formats import metrics
from fl_core.formats.request import Question, Request
from fl_core.model import validation
from fl_core.model.errors import InputError
from fl_core.model.instance import Instance
from fl_core.model.problem import KINDS, Problem
from fl_core.model.words import count, quoted


@dataclass
class Draft:
    """The arguments of ``Instance`` that a file gives, with ``problem`` as a dict. What it leaves unsaid is absent.

    ``distances`` says in a sentence where they come from, and ``distance_choices`` begins with the default.
    """

    arguments: dict[str, Any]
    distances: str = ""
    notices: list[str] = field(default_factory=list)
    distance_choices: tuple[str, ...] = ()

    def measure(self, chosen: str | None) -> None:
        """Apply the user's way of measuring to bare coordinates, and refuse one that does not apply."""
        given = self.arguments
        if "costs" in given or "network" in given:
            self.distances = self.distances or (
                "The file's costs." if "costs" in given else "Shortest paths."
            )
        elif given.get("geographic"):
            self.distances = "Great-circle kilometres, from latitude and longitude."
            self.distance_choices = self.distance_choices or ("great-circle",)
        else:
            self.distance_choices = self.distance_choices or tuple(metrics.RULES)
            self.distances, rule = metrics.RULES.get(chosen or "", metrics.RULES["euclidean"])
            ends = [np.array(given[key], dtype=float) for key in ("facility_xy", "client_xy")]
            if rule is not metrics.straight and not any(np.isnan(xy).any() for xy in ends):
                given["costs"] = metrics.measure(rule, *ends)
        if chosen not in (None, *self.distance_choices):
            ways = ", ".join(self.distance_choices)
            raise InputError(
                f"The distance {quoted(chosen)} does not apply here. "
                + (f"Choose from {ways}." if ways else "The data gives its own distances.")
            )

    def pose(self, request: Request, name: str) -> Instance:
        """Apply the user's choices, and ask for what the problem needs and nobody gave."""
        arguments: dict[str, Any] = {"name": name} | self.arguments
        for key, value in (("capacities", request.capacity), ("opening_costs", request.opening_cost)):
            if value is not None:
                arguments[key] = value
        parameters: dict[str, Any] = {"k": None, "min_load": None} | arguments.pop("problem", {})
        stated = parameters.get("kind")
        kind = request.problem or _implied_kind(request, stated) or _kind_of_data(arguments)
        parameters["kind"] = kind
        parameters |= {
            key: value for key in ("k", "min_load") if (value := getattr(request, key)) is not None
        }
        if isinstance(kind, str) and kind in KINDS:
            _ask_for_parameters(parameters)
            _ask_for_amounts(kind, arguments, open_question=stated is None and request.problem is None)
        problem = Problem(**parameters)
        notices = [*self.notices, *_without_effect(problem, request, arguments)]
        return Instance(problem=problem, notices=notices, **arguments)


def _implied_kind(request: Request, stated: str | None) -> str | None:
    if request.k is not None:
        return "k-median"
    if request.min_load is not None:
        return "lower-bounded"
    if stated is None or (stated == "k-median" and request.opening_cost is not None):
        return None
    return "capacitated" if stated == "uncapacitated" and request.capacity is not None else stated


def _kind_of_data(arguments: dict[str, Any]) -> str:
    if any(arguments.get("cost_curves") or ()):
        return "universal"
    capacities = validation.numbers(arguments.get("capacities", np.inf), "capacities")
    return "capacitated" if np.isfinite(capacities).any() else "uncapacitated"


def _ask_for_parameters(parameters: dict[str, Any]) -> None:
    if parameters["kind"] == "k-median" and parameters["k"] is None:
        raise Question("A k-median problem needs k, the most sites that may open. Set k.", "k")
    if parameters["kind"] == "lower-bounded" and parameters["min_load"] is None:
        raise Question(
            "A lower-bounded problem needs the least an open site may serve. Set the min load.", "min_load"
        )


def _ask_for_amounts(kind: str, arguments: dict[str, Any], open_question: bool) -> None:
    """``open_question`` is whether neither the file nor the user has named a problem."""
    priced = "opening_costs" in arguments or any(arguments.get("cost_curves") or ())
    if not priced and kind not in ("k-median", "lower-bounded"):
        if open_question and kind == "uncapacitated":
            raise Question(
                "The data gives no opening costs and no k, so every site would open. "
                "Set k (the most sites that may open) or an opening cost for every site.",
                "k",
                "opening_cost",
            )
        raise Question(
            "The data gives no opening costs. Set an opening cost for every site; 0 is allowed.",
            "opening_cost",
        )
    if kind in ("capacitated", "single-source") and "capacities" not in arguments:
        raise Question(
            f"A {kind} problem needs capacities, and the data gives none. Set a capacity for every site.",
            "capacity",
        )


def _without_effect(problem: Problem, request: Request, arguments: dict[str, Any]) -> list[str]:
    """Notices of what the user gave and the problem does not use."""
    rules = problem.rules
    idle = {
        "k": request.k is not None and "k" not in rules.parameters,
        "the min load": request.min_load is not None and "min_load" not in rules.parameters,
        "the capacity": request.capacity is not None and not rules.capacities,
        "the opening cost": request.opening_cost is not None and not rules.opening_costs,
    }
    notices = [f"The {problem.kind} problem does not use {what}." for what, unused in idle.items() if unused]
    sites = len(
        next((arguments[key] for key in ("facility_names", "costs", "facility_xy") if key in arguments), ())
    )
    if problem.kind == "k-median" and (problem.k or 0) > sites:
        notices.append(f"k is {problem.k:,}, more than the {count(sites, 'site')}, so every site may open.")
    return notices
