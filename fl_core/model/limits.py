"""The stated limits on an instance and its trace."""

from fl_core.model.errors import LimitError

MAX_PAIRS = 50_000_000
"""Sites × clients: a cost matrix of 400 MB."""

MAX_MAGNITUDE = 1e30
"""Any one number, so that products of costs and demands stay finite."""

MAX_STEPS = 20_000
MAX_TRACE_ITEMS = 2_000_000
"""Moved flows, overlays and table rows in all the steps of one run."""


def require_size(sites: int, clients: int) -> None:
    """Refuse an instance that is too large. Call it before allocating the cost matrix."""
    if sites * clients > MAX_PAIRS:
        raise LimitError(
            f"{sites:,} sites × {clients:,} clients is {sites * clients:,} pairs, and the limit is "
            f"{MAX_PAIRS:,}. Use fewer candidate sites or merge nearby clients."
        )
