"""How a solve or a look-up ended."""

from enum import StrEnum


class Status(StrEnum):
    OPTIMAL = "OPTIMAL"
    """Proved best."""
    FEASIBLE = "FEASIBLE"
    """Valid, but not proved best."""
    INFEASIBLE = "INFEASIBLE"
    """Proved impossible."""
    UNKNOWN = "UNKNOWN"
    """Time ran out with no plan."""
    NONE = "NONE"
    """Nothing is stored."""
    UNCHANGED = "UNCHANGED"
    """The caller already holds the current deployment."""
