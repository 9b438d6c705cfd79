"""How far a cost is from the optimum, measured one way for the player and for experiments."""

from fl_core.model.tolerances import AGREEMENT


def relative_gap(cost: float, reference: float) -> float | None:
    """The excess as a share of ``reference``; None if that is 0 and the cost is not."""
    if abs(cost - reference) <= AGREEMENT * max(cost, reference):
        return 0.0
    return cost / reference - 1 if reference > 0 else None
