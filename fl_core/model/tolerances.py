"""How near two floating-point numbers must be to count as equal.

A float holds about 16 digits, and every operation may spoil the last. So the more arithmetic lies behind a
number, the wider the tolerance that it needs. Each is a share of the size of what is compared, as in
``cost < best * (1 - ROUNDING)``, unless its description says otherwise.

These values decide ties, and links and homework replay a run, so changing one changes results. Numba also
copies them into its cached kernels. A step size or a stopping rule is no tolerance: name it where it is used.
"""

LAST_DIGITS = 1e-14
"""The error of a few operations. A bound gives way by this much before it is rounded up to a whole number."""

RESIDUE = 1e-13
"""What is left when an amount is taken from one that should equal it. So small a flow or saving is none."""

ROUNDING = 1e-12
"""The error of one long sum, such as a cost or a total demand. A move must gain more to be an improvement."""

DRIFT = 1e-11
"""The error of a total that is updated move by move, and not summed afresh."""

LOAD_SLACK = 1e-10
"""The share of the demand by which a load may pass its limit, so that 0.1 and 0.2 fit in 0.3."""

AGREEMENT = 1e-9
"""How far two different ways to compute one number may differ, such as an algorithm's and the checker's."""

SOLVER_ERROR = 1e-7
"""How far a value or bound from a linear program may be off. It is HiGHS's own feasibility tolerance."""

INTEGRALITY = 1e-6
"""How far a computed value may lie from a whole number and still be one. It is a distance, not a share."""

TINY = 1e-300
"""The least divisor: it stands in for 0, and is too small to change any other number."""
