"""The central greedy rule against which the paper measures its algorithm."""

from dataclasses import replace

from fl_core.algorithms.basic.greedy import greedy_add
from fl_core.algorithms.placement.bound import capacity_free_bound
from fl_core.algorithms.run import Run
from fl_core.algorithms.spec import Algorithm, Guarantee, Options, Outcome
from fl_core.model.instance import Instance
from fl_core.model.words import number


def greedy_placement(instance: Instance, options: Options, run: Run) -> Outcome:
    """Start one instance at a time, seeing the whole network and reassigning all demand optimally."""
    return with_bound(greedy_add(instance, options, run), run)


def with_bound(outcome: Outcome, run: Run) -> Outcome:
    bound = min(capacity_free_bound(run.instance, run.should_stop), outcome.solution.cost)
    text = f"{outcome.text} Even without capacities, nothing costs under {number(bound)}."
    return replace(outcome, text=text, lower_bound=bound)


GREEDY_PLACEMENT = Algorithm(
    id="greedy-placement",
    title="Central greedy placement",
    rank=32,
    problems=("service-placement",),
    idea=(
        "One planner sees the whole network and starts the instance that helps most, again and again, "
        "each time with the best routing of all demand. An instance is never stopped."
    ),
    source=(
        "The yardstick of Zhang et al. (2010, §6), who do not say how it meets capacities. "
        "Here, while demand is unserved, servers are ranked by cost per unit, as in set cover."
    ),
    pseudocode=(
        "S ← no servers",
        "while demand waits: open the cheapest per unit",
        "while opening a server saves:",
        "    open the server that saves most",
        "return S",
    ),
    guarantee=Guarantee("No constant ratio is known to hold: an instance once started is never stopped."),
    function=greedy_placement,
)
