"""Random numbers for kernels, from a state of their own, so that threads stay reproducible."""

import numpy as np
from numpy.typing import NDArray

from fl_core.assignment.compilation import inner

RandomState = NDArray[np.uint64]

_MULTIPLIER = 6364136223846793005
_INCREMENT = 1442695040888963407
_FLOAT_BITS = 53


def new_random_state(rng: np.random.Generator) -> RandomState:
    return rng.integers(1, 2**63, 1, dtype=np.uint64)


@inner
def uniform(state: RandomState) -> float:
    """A number in [0, 1), from the high bits of Knuth's 64-bit congruential generator."""
    state[0] = state[0] * np.uint64(_MULTIPLIER) + np.uint64(_INCREMENT)
    high_bits = state[0] >> np.uint64(64 - _FLOAT_BITS)
    return float(high_bits) / 2.0**_FLOAT_BITS
