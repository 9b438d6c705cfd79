// How near two numbers must be to count as equal. Each is a share of the size of what is compared.
// Python sends 11 digits, so some are wider than their namesakes in model/tolerances.py.

/** The error of one long sum. So small a flow is none. */
export const ROUNDING = 1e-12;
/** The error of a total that is updated move by move. */
export const DRIFT = 1e-11;
/** The share of the demand by which a load may pass its limit, so that 0.1 and 0.2 fit in 0.3. */
export const LOAD_SLACK = 1e-10;
/** How far two ways to compute one number may differ. */
export const AGREEMENT = 1e-9;
/** How far a sum of the numbers that Python sent may lie from Python's own. */
export const SENT = 1e-8;
/** How far a load from a linear program may be off. */
export const SOLVER_ERROR = 1e-7;
