"""Lower-bounded facility location, in which an open site must serve a minimum load."""

from fl_core.algorithms.lower_bounded.ahmadian_swamy import AHMADIAN_SWAMY

ALGORITHMS = (AHMADIAN_SWAMY,)
