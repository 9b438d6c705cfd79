"""The errors that the library raises on purpose. Each message is written for the end user."""


class FacilityLocationError(Exception):
    """The base of every error that the library raises on purpose.

    Examples
    --------
    >>> import fl_core
    >>> try:
    ...     fl_core.load("missing.csv")
    ... except fl_core.FacilityLocationError as error:
    ...     print(error)
    There is no file missing.csv.
    """


class InputError(FacilityLocationError, ValueError):
    """A file, number or option is not valid.

    Examples
    --------
    >>> import fl_core
    >>> fl_core.Instance([[1, 2]], demands=[1, -2])
    Traceback (most recent call last):
    fl_core.model.errors.InputError: The demand of client 'C2' is -2, but it may not be negative.
    """


class InfeasibleError(FacilityLocationError):
    """The instance is valid but has no solution.

    Examples
    --------
    >>> import fl_core
    >>> fl_core.solve(fl_core.Instance([[1, 2], [2, 1]], demands=70, capacities=60))
    Traceback (most recent call last):
    fl_core.model.errors.InfeasibleError: Demand is 140 but the sites hold 120.
    """


class LimitError(FacilityLocationError):
    """The work is past a stated limit.

    Examples
    --------
    >>> import fl_core
    >>> points = [(x, 0) for x in range(8000)]
    >>> fl_core.Instance(facility_xy=points, client_xy=points)
    Traceback (most recent call last):
    fl_core.model.errors.LimitError: 8,000 sites × 8,000 clients is 64,000,000 pairs, and the limit is ...
    """


class CheckError(FacilityLocationError):
    """A solution breaks the problem's rules or misstates its cost.

    Examples
    --------
    >>> import dataclasses
    >>> import fl_core
    >>> result = fl_core.solve(fl_core.Instance([[1, 9], [9, 1]], k=2), "greedy-add")
    >>> fl_core.check(dataclasses.replace(result, instance=result.instance.replace(k=1)))
    Traceback (most recent call last):
    fl_core.model.errors.CheckError: 2 sites are open but k is 1.
    """
