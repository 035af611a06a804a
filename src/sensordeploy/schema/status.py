"""How a solve or a look-up ended."""

from enum import StrEnum


class Status(StrEnum):
    """The verdict on a deployment or an allocation."""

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


class StoppedBy(StrEnum):
    """Why a search ended."""

    PROOF = "proof"
    CONVERGENCE = "convergence"
    """It had long found nothing better."""
    TIME_LIMIT = "timeLimit"
    """The clock cut some step short. Only then may the same input give another answer."""
    SIZE = "size"
    """The problem is too large to search."""
