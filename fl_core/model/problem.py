"""The problem kinds, their rules and their parameters."""

import math
from dataclasses import dataclass, fields
from numbers import Real
from typing import Any

from fl_core.model.arrays import Floats
from fl_core.model.errors import InputError
from fl_core.model.limits import MAX_MAGNITUDE
from fl_core.model.words import quoted


@dataclass(frozen=True)
class Rules:
    """What a problem kind charges for and what it demands."""

    title: str
    summary: str
    opening_costs: bool = True
    capacities: bool = False
    single_source: bool = False
    parameters: tuple[str, ...] = ()


KINDS: dict[str, Rules] = {
    "uncapacitated": Rules("Uncapacitated", "Pay to open sites, and pay for the distance to each client."),
    "k-median": Rules(
        "k-median", "Open at most k sites; only distance counts.", opening_costs=False, parameters=("k",)
    ),
    "capacitated": Rules(
        "Capacitated", "No site serves more than its capacity; demand may split.", capacities=True
    ),
    "universal": Rules("Universal", "A site's cost is a rising curve of its load.", capacities=True),
    "lower-bounded": Rules(
        "Lower-bounded", "An open site serves at least a minimum load.", parameters=("min_load",)
    ),
    "single-source": Rules(
        "Single-source",
        "Sites have capacities, and each client uses one site.",
        capacities=True,
        single_source=True,
    ),
    "service-placement": Rules(
        "Service placement",
        "Servers have capacities, and slow responses pay a quadratic penalty.",
        capacities=True,
        parameters=("max_response_time", "service_time", "utilisation", "penalty"),
    ),
}


@dataclass(frozen=True)
class Problem:
    """A problem kind with its parameters. Parameters of other kinds are checked but have no effect.

    In ``service-placement`` a unit of demand at latency d costs
    ``penalty * ((d + service_time / (1 - utilisation)) / max_response_time) ** 2``.
    """

    kind: str = "uncapacitated"
    k: int | None = None
    min_load: float | None = None
    max_response_time: float = 400.0
    service_time: float = 20.0
    utilisation: float = 0.5
    penalty: float = 1.0

    def __post_init__(self) -> None:
        if not isinstance(self.kind, str) or self.kind not in KINDS:
            raise InputError(f"There is no problem kind {quoted(self.kind)}. Choose from {', '.join(KINDS)}.")
        for field in fields(self)[1:]:
            value = getattr(self, field.name)
            if value is not None or field.default is not None:
                object.__setattr__(self, field.name, _parameter(field.name, value))
        if self.kind == "k-median" and self.k is None:
            raise InputError("A k-median problem needs k, the most sites that may open.")
        if self.kind == "lower-bounded" and self.min_load is None:
            raise InputError("A lower-bounded problem needs min_load, the least an open site may serve.")

    @property
    def rules(self) -> Rules:
        return KINDS[self.kind]

    def unit_costs(self, distances: Floats) -> Floats:
        """The cost of serving one unit of demand over each distance."""
        if self.kind != "service-placement":
            return distances
        queueing = self.service_time / (1 - self.utilisation)
        return self.penalty * ((distances + queueing) / self.max_response_time) ** 2

    def to_dict(self) -> dict[str, Any]:
        return {"kind": self.kind} | {name: getattr(self, name) for name in self.rules.parameters}


def _parameter(name: str, given: object) -> float:
    if isinstance(given, bool) or not isinstance(given, Real) or not abs(given) <= MAX_MAGNITUDE:  # type: ignore[operator]
        raise InputError(f"{name} must be a number, not {quoted(given)}.")
    value = float(given)
    if name == "k":
        if value < 1 or value != math.floor(value):
            raise InputError(f"k must be a whole number of at least 1, not {given}.")
        return int(value)
    if value < 0:
        raise InputError(f"{name} may not be negative, but it is {given}.")
    if value < 1 / MAX_MAGNITUDE and name in ("max_response_time", "penalty"):
        raise InputError(f"{name} must be above 0.")
    if value >= 1 and name == "utilisation":
        raise InputError(f"utilisation must be below 1, or the queue never empties; it is {given}.")
    return value
