"""The errors that the library raises on purpose. Each message is written for the end user."""


class FacilityLocationError(Exception):
    """Base of every error below."""


class InputError(FacilityLocationError, ValueError):
    """A file, number or option is not valid."""


class InfeasibleError(FacilityLocationError):
    """The instance is valid but has no solution."""


class LimitError(FacilityLocationError):
    """The work is past a stated limit."""


class CheckError(FacilityLocationError):
    """A solution breaks the problem's rules or misstates its cost."""
