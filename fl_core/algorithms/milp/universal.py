"""The mixed-integer model of cost curves: each site in use picks one straight piece of its curve.

Piece p runs from load a_p to b_p, starting at cost g_p with slope m_p. With z_p = 1 if it is picked and e_p the
load past a_p, minimise Σ (g_p z_p + m_p e_p) + Σ d_j c_ij x_ij subject to 1 and 2 of the plain model and

3. Σ z_p = y_i over the pieces of site i;
4. Σ_j d_j x_ij = Σ (a_p z_p + e_p) over the pieces of site i;
5. e_p ≤ (b_p − a_p) z_p, and Σ b_p z_p ≥ Σ d_j.

At a jump both pieces hold the load, and minimising takes the lower cost, as the curve does.
"""

import numpy as np

from fl_core.algorithms.milp.formulation import Formulation
from fl_core.assignment.curves_pieces import Slot, best_flows, pieces_of
from fl_core.model.arrays import Floats, Ints
from fl_core.model.solution import Solution, in_use
from fl_core.model.tolerances import ROUNDING


class CurveFormulation(Formulation):
    """The program of a ``universal`` instance."""

    def _site_variables(self) -> Ints:
        # An empty site costs nothing here, so one that must be open need not be in use.
        return self.program.variables(np.zeros(self.instance.n_sites), upper=self._may_open, integer=True)

    def _add_rules(self, unit: float) -> None:
        instance = self.instance
        program = self.program
        self._pieces = [
            (site, piece)
            for site, curve in enumerate(instance.curves)
            for piece in pieces_of(curve, instance.total_demand)
        ]
        owners = np.array([site for site, _ in self._pieces])
        low, high, cost, slope = np.array([piece for _, piece in self._pieces]).T
        self._picked = program.variables(cost, integer=True)  # z
        past = program.variables(slope * unit, upper=(high - low) / unit)  # e

        # 3. A site in use picks one piece.
        each_site = np.arange(instance.n_sites)
        program.rows(instance.n_sites, (owners, self._picked, 1), (each_site, self.y, -1), lower=0, upper=0)

        # 4. Its load is where that piece starts, and what lies past that.
        load = (self.sites, self.x, instance.demands[self.clients] / unit)
        less_the_start = (owners, self._picked, -low / unit)
        program.rows(instance.n_sites, load, less_the_start, (owners, past, -1), lower=0, upper=0)

        # 5. The load stays within the piece, and the pieces picked can hold all the demand.
        each_piece = np.arange(len(owners))
        less_the_length = (each_piece, self._picked, (low - high) / unit)
        program.rows(len(owners), (each_piece, past, 1), less_the_length, upper=0)
        program.rows(1, (0, self._picked, high / unit), lower=instance.total_demand / unit * (1 - ROUNDING))

    def solution(self, values: Floats) -> Solution | None:
        instance = self.instance
        picked = (self._pieces[place] for place in np.flatnonzero(values[self._picked] > 0.5))
        found = best_flows(instance, [Slot(site, on.slope, on.high, on.low) for site, on in picked])
        return None if found is None else in_use(instance, found[1])
