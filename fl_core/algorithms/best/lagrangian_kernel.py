"""The subproblem of the Lagrangian bound: each row by itself takes the demand that pays it most."""

import numpy as np

from fl_core.algorithms.best.choices import Ranking
from fl_core.assignment.compilation import in_place, inner
from fl_core.assignment.flow_kernel import Market
from fl_core.assignment.flow_moves import entry_price
from fl_core.model.arrays import Floats, Ints


@in_place
def free_profits(ranking: Ranking, demands: Floats, offers: Floats, profits: Floats, loads: Floats) -> None:
    """Add each row's profit and load if it took every client whose offer beats its cost."""
    rows, costs = ranking
    for client in range(len(demands)):
        offer, demand = offers[client], demands[client]
        for place in range(len(profits)):
            if costs[client, place] >= offer:
                break
            row = np.uint32(rows[client, place])
            profits[row] += demand * (offer - costs[client, place])
            loads[row] += demand


@inner
def _taken(costs: Floats, demands: Floats, offers: Floats, price: float) -> tuple[float, float, float]:
    """The profit above ``price``, the load that earns it, and the load that earns just ``price``."""
    profit = load = tied = 0.0
    for client in range(len(demands)):
        gain = offers[client] - costs[client]
        profit += demands[client] * (gain - price if gain > price else 0.0)
        load += demands[client] if gain > price else 0.0
        tied += demands[client] if gain == price else 0.0
    return profit, load, tied


@in_place
def bounded_profits(
    market: Market,
    costs: Floats,
    offers: Floats,
    rows: Ints,
    profits: Floats,
    prices: Floats,
    tie_shares: Floats,
    work: Floats,
) -> None:
    """Redo ``rows``, whose free load breaks a bound, as fractional knapsacks."""
    for place in range(len(rows)):
        row = rows[place]
        price = entry_price(market, costs, offers, row, work)
        if price == -np.inf:
            profits[row] = price
            continue
        profit, load, tied = _taken(costs[row], market.demands, offers, price)
        bound = market.upper[row] if price > 0 else market.lower[row]
        profits[row], prices[row] = profit + price * bound, price
        tie_shares[row] = (bound - load) / tied if bound > load and tied > 0 else 0.0


@in_place
def subtract_service(
    costs: Floats, offers: Floats, rows: Ints, prices: Floats, tie_shares: Floats, unserved: Floats
) -> None:
    """Take off ``unserved`` the share of each client that ``rows`` serve."""
    for place in range(len(rows)):
        row = rows[place]
        price, share = prices[row], tie_shares[row]
        for client in range(len(offers)):
            gain = offers[client] - costs[row, client]
            unserved[client] -= 1.0 if gain > price else share if gain == price else 0.0
