"""How far each move needs to look (§4.1 to §4.3 of the paper)."""

import math

import numpy as np

from fl_core.model.arrays import Floats
from fl_core.model.problem import Problem


def queueing_delay(problem: Problem) -> float:
    return problem.service_time / (1 - problem.utilisation)


def add_radius(problem: Problem, costs: Floats) -> Floats:
    """d(i, sᵢ) + d_max·√(cp(i, sᵢ)/a): no server farther from a client's own can serve it for less."""
    response = problem.max_response_time * np.sqrt(costs / problem.penalty)
    return 2 * response - queueing_delay(problem)


def open_radius(problem: Problem, rent: float, load: float) -> float:
    """d_max·√(p/(a·|C|)): any farther, moving all of a server's clients is estimated to cost over its rent."""
    return problem.max_response_time * math.sqrt(rent / problem.penalty / load)


def close_radius(problem: Problem, rent: Floats) -> Floats:
    """d_max·√(p/a): any farther, moving even one unit of demand is estimated to cost over the rent."""
    return problem.max_response_time * np.sqrt(rent / problem.penalty)
