"""One site for each client: Shmoys–Tardos rounding, and the dynamic programs of Bateni and Hajiaghayi."""

from fl_core.algorithms.single_source.bateni import BATENI_NONUNIFORM, BATENI_UNIFORM
from fl_core.algorithms.single_source.shmoys_tardos import SHMOYS_TARDOS

ALGORITHMS = (SHMOYS_TARDOS, BATENI_UNIFORM, BATENI_NONUNIFORM)
