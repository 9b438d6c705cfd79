from concurrent.futures import Future
from types import SimpleNamespace

import numpy as np
import pytest

from fl_app.ui import background
from fl_app.ui.optimum_search import OptimumSearch
from fl_core import Instance


@pytest.mark.parametrize(("clients", "queue"), [(12, "soon"), (1000, "in_background")])
def test_a_small_instances_optimum_does_not_queue_behind_long_searches(clients, queue, monkeypatch):
    for name in ("soon", "in_background"):
        monkeypatch.setattr(
            background, name, lambda *_, name=name: SimpleNamespace(future=Future(), queue=name)
        )
    assert OptimumSearch.of(Instance(np.ones((13, clients)))).pending.queue == queue
