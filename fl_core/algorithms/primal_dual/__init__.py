"""Greedy and primal-dual algorithms for the uncapacitated problem."""

from fl_core.algorithms.primal_dual.jain_mahdian_saberi import JAIN_MAHDIAN_SABERI
from fl_core.algorithms.primal_dual.jain_vazirani import JAIN_VAZIRANI
from fl_core.algorithms.primal_dual.shu_dual import SHU_DUAL
from fl_core.algorithms.primal_dual.shu_rank import SHU_RANK

ALGORITHMS = (JAIN_VAZIRANI, JAIN_MAHDIAN_SABERI, SHU_RANK, SHU_DUAL)
