"""The stages of a search on sample points, each of which may do many times the work of the one before.

The first stage is the same under any time limit, and small enough to give a plan at once. Each later one has
more sample points and candidates, searches longer, and starts from the plan so far. Work is counted and not
timed, so a search that ends by itself repeats exactly. No stage follows one that is large enough for the job,
so a small job takes no longer under a longer limit.
"""

from typing import NamedTuple

from sensordeploy.deployment.siting.parameters import PARAMETERS


class SearchStage(NamedTuple):
    """The size of one stage."""

    seconds: float
    """The size of the stage's pool and searches, as about the time that they take on two cores."""
    rounds: int
    """The rounds of climbing or measuring after which the next stage is due."""

    opening_share: float
    """The share of the stage's work that goes to the first search of its pool."""

    @classmethod
    def first(cls) -> "SearchStage":
        """Return the first stage. Its pool is so sparse that climbing gains more than a long search."""
        return cls(PARAMETERS.first_stage_seconds, PARAMETERS.first_stage_rounds, PARAMETERS.wide_share)

    def following(self, time_limit: float) -> "SearchStage | None":
        """Return the next stage, or None if the limit leaves no room for a much larger one.

        The last stage is as large as the limit.
        """
        if time_limit < self.seconds * PARAMETERS.least_stage_growth:
            return None
        seconds = self.seconds * PARAMETERS.stage_growth
        is_last = time_limit < seconds * PARAMETERS.least_stage_growth
        return SearchStage(
            time_limit if is_last else seconds, PARAMETERS.stage_rounds, PARAMETERS.first_share
        )

    def work(self, share: float, sensors: int) -> float:
        """Return the steps of set cover that make up this share of the stage, for a plan of that size."""
        seconds = min(self.seconds, _useful_seconds(sensors))
        return max(share * seconds * PARAMETERS.steps_per_second, PARAMETERS.least_steps)

    def suffices_for(self, sensors: int) -> bool:
        """Say whether a plan of that size is searched as long as in any later stage."""
        return self.seconds >= _useful_seconds(sensors)


def _useful_seconds(sensors: int) -> float:
    """Return the size of stage beyond which longer searches do nothing for a plan of that many sensors."""
    return PARAMETERS.seconds_per_pair * max(sensors, 2) ** 2
