"""The numbers that tune `best`. None of them affects whether an answer or a bound is valid."""

from dataclasses import dataclass


@dataclass(frozen=True)
class LagrangianParameters:
    """Each round has twice the effort of the one before. Amounts are for one unit of effort."""

    price_steps: int = 24
    """Subgradient steps between dives."""
    tolerance: float = 2e-3
    """Quick knapsacks may miss their optimum by this share, divided by the effort."""
    refill_precision: int = 5
    """The knapsacks that end a dive are so many times as precise."""
    quick_states: int = 2_000
    """The states that a quick knapsack may hold for each mission."""
    most_quick_states: int = 400_000
    exact_states: int = 20_000
    """The states that all exact knapsacks may hold together, times the effort squared."""
    most_exact_states: int = 1_000_000
    core_offers: int = 200
    """The size of the integer programs over the offers that missions have lately wanted."""
    part_offers: int = 400
    """The size of the integer programs over all the offers that are not ruled out."""
    nodes: int = 100
    """The nodes of HiGHS' tree, for each program."""
    growth_for_proof: float = 1.5
    """A program may grow by this factor if its answer then holds for the whole part."""


@dataclass(frozen=True)
class CapacityParameters:
    """The subgradient steps on the logarithms of the missions' prices for utility."""

    work: float = 3e7
    """The offers looked at in all steps together, which sets the number of steps."""
    least_steps: int = 80
    most_steps: int = 250
    first_step: float = 0.5
    last_step: float = 0.001
    memory: float = 0.8
    """The weight of the past in the running means of a mission's overload and of its size."""
    choices: int = 6
    """The typical regret is judged from up to so many choices of each sensor, besides its best."""


@dataclass(frozen=True)
class AnnealingParameters:
    """Temperatures are shares of the typical regret. Pairs hold the values at a run's start and end."""

    offers_per_sensor: float = 2.5
    """A problem is dense if a sensor has at least this many offers on average."""
    small_offers: int = 800
    """A problem with no more offers is left at first to the methods that need no compiling."""
    small_effort: int = 2
    """A small problem is annealed only in rounds of more effort than this."""
    price_scale: float = 4
    """The scale of the sensors' prices in the search by prices, in typical regrets."""
    runs: int = 4
    """The runs in a round, which are shared among the cores."""
    most_runs: int = 256
    rounds_ahead: int = 4
    """So many rounds are ordered before they are needed."""
    full_effort: int = 2
    """Before the round of this effort, runs are shorter. After it, they are more."""
    moves_per_sensor: int = 25_000
    """The moves that a run tries for each sensor."""
    moves: tuple[int, int] = 6_000_000, 30_000_000
    """The least and the most moves of a run, whatever the number of sensors."""
    stages: int = 30
    """A run has this many stages, each at one temperature."""
    temperature: tuple[float, float] = 0.25, 0.08
    price_share: tuple[float, float] = 0.07, 0.35
    """The share of a mission's price that is charged for empty room. Less lets sensors move freely."""
    overfull_odds: tuple[float, float] = 0.2, 0.03
    """Penalties settle where a mission's times overfull and not overfull stand in this ratio."""
    penalty_step: float = 0.01
    """The share by which an overfull mission's penalty rises at each adjustment."""
    penalty_steps: int = 6_000
    """The penalties are adjusted this many times in a run."""
    least_penalty: float = 0.01
    """The least penalty for a mean offer's utility, as a share of the temperature."""
    breadth: float = 4
    """The offers of least regret that a run may use, for each sensor."""
    variation: float = 0.3
    """Each run's settings differ from the best run's by factors whose logarithms have this deviation."""
    elite: int = 8
    """HiGHS recombines the offers of so many of the best runs."""
    recombined_offers: int = 100
    """The recombined runs may differ in this many offers, for each unit of effort."""
    nodes: int = 20
    """The nodes of HiGHS' tree in a recombination, for each unit of effort."""


@dataclass(frozen=True)
class EnumerationParameters:
    """The limits of the exact method for small problems in whole numbers."""

    most_parts: int = 8
    most_sensors: int = 200
    most_cells: int = 600_000
    """The largest size of the tables, which is missions × sensors × the largest demand."""
    price_steps: int = 200
    patience: int = 12
    """After this many steps without a lower bound, the steps become half as long."""
    deflection: float = 0.7
    """The weight of the previous direction in the next."""
    most_targets: int = 30
    """How far below the bound the optimum is sought."""
    most_bundles: int = 20_000
    work: int = 3_000_000
    """The allowance of looks at a sensor's or a mission's bundles, each counted once for every 2,048 bundles.
    It lasts about half a second.
    """


LAGRANGIAN = LagrangianParameters()

CAPACITY = CapacityParameters()
ANNEALING = AnnealingParameters()
ENUMERATION = EnumerationParameters()
