"""What a reader found, and how the user's choices turn it into an instance."""

import dataclasses
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from fl_core.formats.request import Question, Request
from fl_core.model import validation
from fl_core.model.instance import Instance
from fl_core.model.problem import KINDS, Problem


@dataclass
class Draft:
    """The arguments of ``Instance`` that a file gives. What the file leaves unsaid is absent."""

    arguments: dict[str, Any]
    distances: str = ""
    notices: list[str] = field(default_factory=list)

    def pose(self, request: Request, name: str) -> Instance:
        """Apply the user's choices, and ask for what the problem needs and nobody gave."""
        arguments = {"name": name} | self.arguments
        for key, value in (("capacities", request.capacity), ("opening_costs", request.opening_cost)):
            if value is not None:
                arguments[key] = value
        stated = arguments.pop("problem", None)
        kind = request.problem or _implied_kind(request, stated)
        parameters = dataclasses.asdict(stated or Problem())
        parameters |= {
            key: value for key in ("k", "min_load") if (value := getattr(request, key)) is not None
        }
        kind = kind or _kind_of_data(arguments)
        _ask(kind, parameters, arguments, request)
        return Instance(problem=Problem(**parameters | {"kind": kind}), notices=self.notices, **arguments)


def _implied_kind(request: Request, stated: Problem | None) -> str | None:
    if request.k is not None:
        return "k-median"
    if request.min_load is not None:
        return "lower-bounded"
    if stated is None or (stated.kind == "k-median" and request.opening_cost is not None):
        return None
    return "capacitated" if stated.kind == "uncapacitated" and request.capacity is not None else stated.kind


def _kind_of_data(arguments: dict[str, Any]) -> str:
    if any(arguments.get("cost_curves") or ()):
        return "universal"
    capacities = validation.numbers(arguments.get("capacities", np.inf), "capacities")
    return "capacitated" if np.isfinite(capacities).any() else "uncapacitated"


def _ask(kind: str, parameters: dict[str, Any], arguments: dict[str, Any], request: Request) -> None:
    rules = KINDS.get(kind) if isinstance(kind, str) else None
    if rules is None:
        return  # Problem lists the kinds
    if kind == "k-median" and parameters["k"] is None:
        raise Question("A k-median problem needs k, the most sites that may open. Set k.", "k")
    if kind == "lower-bounded" and parameters["min_load"] is None:
        raise Question(
            "A lower-bounded problem needs the least an open site may serve. Set the min load.", "min_load"
        )
    if rules.opening_costs and "opening_costs" not in arguments and "cost_curves" not in arguments:
        if request.problem is None and request.min_load is None and request.capacity is None:
            raise Question(
                "The data gives no opening costs and no k, so every site would open. "
                "Set k (the most sites that may open) or an opening cost for every site.",
                "k",
                "opening_cost",
            )
        if kind != "lower-bounded":
            raise Question(
                "The data gives no opening costs. Set an opening cost for every site; 0 is allowed.",
                "opening_cost",
            )
    if kind in ("capacitated", "single-source") and "capacities" not in arguments:
        raise Question(
            f"A {kind} problem needs capacities, and the data gives none. Set a capacity for every site.",
            "capacity",
        )
