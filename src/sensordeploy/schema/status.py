"""How a solve or a look-up ended."""

from enum import StrEnum


class Status(StrEnum):
    """The verdict on a deployment or an allocation."""

    OPTIMAL = "OPTIMAL"
    """The answer is proved best."""
    FEASIBLE = "FEASIBLE"
    """The answer is valid, but not proved best."""
    INFEASIBLE = "INFEASIBLE"
    """It is proved that no answer keeps the rules."""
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
    """The search had long found nothing better."""
    TIME_LIMIT = "timeLimit"
    """The clock cut some step short. Only then may the same input give another answer."""
    SIZE = "size"
    """The problem is too large to search."""
