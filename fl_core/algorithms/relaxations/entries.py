"""The registry entries of the methods that work from a lower bound."""

from fl_core.algorithms.relaxations import guarantees
from fl_core.algorithms.relaxations.branch_and_bound import branch_and_bound
from fl_core.algorithms.relaxations.lagrangian import PATIENCE, lagrangian
from fl_core.algorithms.relaxations.lp_rounding import lp_rounding
from fl_core.algorithms.spec import Algorithm
from fl_core.model.options import Option

ALGORITHMS = (
    Algorithm(
        id="lp-rounding",
        title="LP rounding",
        rank=40,
        problems=("uncapacitated",),
        idea="Let sites open in part, which a linear program solves quickly. Then gather the partly open sites "
        "into clusters, and open the cheapest of each in full.",
        source="Williamson and Shmoys, The Design of Approximation Algorithms (2011), §4.5.",
        pseudocode=(
            "solve the linear program, in which a site may be partly open",
            "read each client's price from its dual",
            "while a client is waiting:",
            "    cluster ← the waiting client of lowest price, and all who share one of its sites",
            "    open the cheapest of that client's sites, and send the cluster there",
            "move each client to its nearest open site",
        ),
        guarantee=guarantees.ROUNDING,
        function=lp_rounding,
    ),
    Algorithm(
        id="lagrangian",
        title="Lagrangian relaxation",
        rank=41,
        problems=("uncapacitated", "k-median"),
        idea="Drop the rule that each client is served once, and let clients offer prices instead. Any prices prove "
        "a lower bound and suggest a solution; adjusting them brings the two together.",
        source="Cornuéjols, Fisher and Nemhauser (1977), with the subgradient steps of Held, Wolfe and Crowder (1974).",
        pseudocode=(
            "price of each client ← the distance to its nearest site; stride ← ½",
            "repeat:",
            "    a site earns price − distance from each client for whom that is positive",
            "    open those that make a profit (the best k); bound ← prices paid − their profits",
            "    send each client to its nearest open site, and keep the best solution",
            f"    stop if the bounds meet; halve the stride after {PATIENCE} rounds with no better bound",
            "    raise the price of clients that no site took, and lower it where several did",
        ),
        guarantee=guarantees.LAGRANGIAN,
        function=lagrangian,
        options=(
            Option(
                "rounds",
                "integer",
                60,
                "Rounds",
                "The most times that prices are tried.",
                minimum=1,
                maximum=10_000,
            ),
        ),
        honours_max_sites=True,
    ),
    Algorithm(
        id="branch-and-bound",
        title="Branch and bound",
        rank=42,
        problems=("uncapacitated", "k-median"),
        idea="Split the solutions by whether one site is open. Give up on any part whose linear program already "
        "costs as much as the best solution in hand.",
        source="Land and Doig (1960); for facility location, Efroymson and Ray (1966).",
        pseudocode=(
            "waiting ← one node, with no site fixed",
            "while a node is waiting:",
            "    bound ← its linear program, in which the free sites may be partly open",
            "    if that has no solution: prune the node",
            "    else if no site is partly open and it beats the best: best ← this solution",
            "    else if bound ≥ the cost of the best: prune the node",
            "    else: split it on the site nearest to half open, into open and closed",
            "return the best",
        ),
        guarantee=guarantees.BRANCH_AND_BOUND,
        function=branch_and_bound,
        options=(
            Option(
                "order",
                "choice",
                "depth",
                "Next node",
                "The newest (depth), or the one of lowest bound.",
                choices=("depth", "bound"),
            ),
            Option(
                "incumbent",
                "choice",
                "none",
                "Solution to beat",
                "A good one at the start prunes sooner.",
                choices=("none", "greedy"),
            ),
            Option(
                "nodes",
                "integer",
                300,
                "Most nodes",
                "Stop after solving this many.",
                minimum=1,
                maximum=100_000,
            ),
        ),
        honours_max_sites=True,
    ),
)
