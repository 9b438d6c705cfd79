"""A refusal names the right client, site and numbers."""

import numpy as np
import pytest

from fl_core import InfeasibleError, Instance
from fl_core.assignment.feasibility import require_feasible

LIMITED = {
    "demands": 10,
    "capacities": [1, 20, 4, 5],
    "status": ["open", "closed", None, None],
    "max_sites": 2,
}


@pytest.mark.parametrize(
    ("instance", "message"),
    [
        (Instance([[1, 9], [2, 7]], radius=2), r"client 'C2'; its nearest is 'F2'. The least radius"),
        (Instance(np.ones((4, 1)), **LIMITED), r"hold at most 6. It takes at least 3 sites"),
        (
            Instance(np.ones((3, 2)), problem="single-source", demands=[1, 5], capacities=[2, 4, 3]),
            r"'C2' needs 5 from one site, but the largest of the sites holds 4",
        ),
    ],
)
def test_the_cause_is_named(instance, message):
    with pytest.raises(InfeasibleError, match=message):
        require_feasible(instance)
