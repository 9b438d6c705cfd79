"""The work that goes to an executor. Functions, arguments and results can all be pickled."""

import importlib
import io
import json
import marshal
from collections.abc import Callable
from dataclasses import dataclass, replace
from types import CodeType
from typing import Any

import cloudpickle

import fl_core
from fl_core.algorithms.own.entry import bare_entry
from fl_core.algorithms.run import Run
from fl_core.algorithms.spec import Options, Outcome
from fl_core.experiments.optimum import find_reference
from fl_core.experiments.rows import CODE, Row
from fl_core.model.errors import InfeasibleError, InputError, LimitError
from fl_core.model.instance import Instance
from fl_core.model.reference import Reference


@dataclass(frozen=True)
class PortableFunction:
    """A student's entry function. It is pickled by value, since no worker can import a notebook's cell."""

    function: Callable[[Instance, Options, Run], Outcome]

    def __reduce__(self) -> tuple[Any, ...]:
        packed = io.BytesIO()
        _Pickler(packed).dump(self.function)
        return _unpacked, (packed.getvalue(),)


class _Pickler(cloudpickle.Pickler):
    """Keeps the code's file name, which cloudpickle drops. Mistakes and endless loops are found by it."""

    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, CodeType):
            return marshal.loads, (marshal.dumps(value),)
        return super().reducer_override(value)


def _unpacked(packed: bytes) -> PortableFunction:
    return PortableFunction(cloudpickle.loads(packed))


def run_once(instance: Instance, row: Row, own: PortableFunction | None = None) -> Row:
    """Fill in a blank row. A refusal is an outcome like any other; a fault is left to the runner."""
    for module in ("networkx", "scipy.optimize", "scipy.sparse.csgraph"):
        importlib.import_module(module)  # or a worker's first run would be charged for it
    options = {name: value for name, value in json.loads(row.options).items() if name != CODE}
    algorithm = row.algorithm if own is None else bare_entry(row.algorithm, own.function)
    try:
        result = fl_core.solve(instance, algorithm, seed=row.seed, record=False, **options)
    except (InputError, LimitError, InfeasibleError) as error:
        status = "infeasible" if isinstance(error, InfeasibleError) else "refused"
        return replace(row, status=status, message=str(error))
    return replace(
        row,
        status=result.status,
        cost=result.cost,
        seconds=result.seconds,
        open_sites=len(result.open),
        moves=result.moves,
        max_load_ratio=result.max_load_ratio,
        lower_bound=None if result.lower_bound is None else float(result.lower_bound),
        message=" ".join(result.notices),
    )


def measure(instance: Instance, seconds: float) -> Reference | None:
    """The instance's reference, without the solution, which would bring the whole instance back with it."""
    found = find_reference(instance, seconds=seconds)
    if found is None:
        return None
    return replace(found, solution=None)
