"""How many states the table would hold with no pruning by cost. This is what grows as ε falls."""

import numpy as np

from fl_core.algorithms.single_source.demand_classes import Classes
from fl_core.model.arrays import Bools

_CELLS = 10_000
_EXACT_GRID_SLACK = 0.01  # in cells


class StateCounter:
    """A state is fixed by how many clients of each class the subtree's own sites serve.

    It fits if those take no more room than the sites inside have, and the others no more than those outside.
    Volumes are added up on a grid, so a large count is close and not exact.
    """

    def __init__(self, classes: Classes) -> None:
        self._classes = classes
        self._volume = float(classes.units @ classes.totals)
        self._cell = max(self._volume / _CELLS, classes.units[-1] if classes.base else 0.0)
        mixes = np.ones(1)  # how many choices of clients have each volume
        for unit, total in zip(classes.units, classes.totals, strict=True):
            cells = np.round(np.arange(total + 1) * unit / self._cell).astype(np.int64)
            grown = np.zeros(len(mixes) + cells[-1])
            for shift, ways in zip(*np.unique(cells, return_counts=True), strict=True):
                grown[shift : shift + len(mixes)] += ways * mixes
            mixes = grown
        self._mixes = mixes

    def fitting(self, inside: Bools) -> int:
        """The states of a subtree that has these sites."""
        capacities = self._classes.capacities
        volumes = np.arange(len(self._mixes)) * self._cell
        if self._classes.base and self._volume < _CELLS * self._cell:
            slack = self._cell * _EXACT_GRID_SLACK
        else:  # each class was rounded to the grid
            slack = self._cell * len(self._classes.units)
        fits_inside = volumes <= capacities[inside].sum() + slack
        rest_fits_outside = self._volume - volumes <= capacities[~inside].sum() + slack
        n_guesses = len(capacities) if self._classes.guesses else 1
        return int(self._mixes[fits_inside & rest_fits_outside].sum()) * n_guesses
