"""`sensordeploy experiment`: compares the mission algorithms on random fields."""

import itertools
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

import click

from sensordeploy.cli.connection import spinner
from sensordeploy.cli.options import json_option
from sensordeploy.cli.progress import run_progress
from sensordeploy.cli.results import print_json
from sensordeploy.files.output import write_file
from sensordeploy.files.spreadsheet import csv_bytes
from sensordeploy.missions.tasking import ALGORITHMS, Tasking
from sensordeploy.schema import fields, limits, records
from sensordeploy.schema.declarations import camel_case
from sensordeploy.schema.errors import SensorDeployError
from sensordeploy.schema.wording import counted

if TYPE_CHECKING:
    from sensordeploy.missions.experiment.journal import Journal
    from sensordeploy.missions.experiment.means import Mean
    from sensordeploy.missions.experiment.trial import Score, Trial

T = TypeVar("T")

_FULL = {"missions": "10,20,30,40,50,60,70,80,90,100", "runs": "10", "time_limit": "2"}
_QUICK = {"missions": "10,50,100", "runs": "2", "time_limit": "0.3"}
_MOST_TRIALS = 100_000
_TASKING_OPTIONS = ("range", "attenuation", "time_limit", "epsilon", "seed")
"""The options that are checked by the rules of a tasking's fields."""


def _one_folder(_context: click.Context, _parameter: click.Parameter, folders: tuple[Path, ...]) -> Path:
    if len(set(folders)) > 1:
        raise click.BadParameter("it is given more than once; expected the one folder that keeps the runs")
    return folders[0]


@click.command("experiment", context_settings={"show_default": True})
@click.option("--quick", is_flag=True, help="A small sweep: 10, 50 and 100 missions, 2 runs, 0.3 seconds.")
@click.option(
    "--sensors", metavar="N,N,...", default="200,500,1000", help="Numbers of sensors; each gets a plot."
)
@click.option("--missions", metavar="N,N,...", help="Numbers of missions.  [default: 10,20,...,100]")
@click.option("--runs", metavar="N", help="How many random fields of each size.  [default: 10]")
@click.option(
    "--algorithms",
    metavar="NAME,...",
    default=",".join(ALGORITHMS),
    show_default=False,
    help="The algorithms to compare.  [default: all]",
)
@click.option(
    "--time-limit", metavar="SECONDS", help="The time for best and for ilp in each run.  [default: 2]"
)
@click.option("--epsilon", metavar="NUMBER", default="0.01", help="The tolerance of gap-fptas.")
@click.option("--seed", metavar="N", default="0", help="The same seed draws the same fields.")
@click.option("--side", metavar="METRES", default="400", help="The side of the square field.")
@click.option("--range", metavar="METRES", default="30", help="How far a sensor reaches.")
@click.option("--attenuation", metavar="C", default="60", help="Utility at distance D is 1 / (1 + D*D/C).")
@click.option(
    "--mean-demand",
    metavar="NUMBER",
    default="2",
    help="The mean of the demands, which are drawn exponentially.",
)
@click.option("--max-demand", metavar="NUMBER", default="6", help="Larger demands are cut to this.")
@click.option(
    "--mean-priority",
    metavar="NUMBER",
    default="1",
    help="The mean of the priorities, which are drawn exponentially.",
)
@click.option(
    "--output",
    multiple=True,
    callback=_one_folder,
    type=click.Path(path_type=Path, file_okay=False),
    metavar="DIR",
    default=["experiment"],
    help="The folder for the CSV, the plots and the finished runs.",
)
@click.option(
    "--jobs",
    type=click.IntRange(1, 1024),
    metavar="N",
    help="How many runs at once.  [default: one per core]",
)
@click.option("--scheduler", metavar="ADDRESS", help="Run on the Dask cluster at this address.")
@json_option
def command(
    quick: bool, output: Path, jobs: int | None, scheduler: str | None, as_json: bool, **options: str | None
) -> None:
    """Compare the algorithms on random fields.

    Writes results.csv, and a plot for each number of sensors. Finished runs are kept, so after an
    interruption the same command goes on where it stopped.
    """
    from sensordeploy.missions.experiment.journal import Journal
    from sensordeploy.missions.experiment.means import means

    if jobs and scheduler:
        raise click.UsageError("--jobs is for this machine; with --scheduler the cluster's workers decide.")
    given = {name: value for name, value in options.items() if value is not None}
    trials = _trials((_QUICK if quick else _FULL) | given)
    journal = Journal(output / "runs.jsonl")
    try:
        _run(trials, journal, jobs, scheduler)
    except KeyboardInterrupt:
        kept = f"{sum(trial in journal for trial in trials):,} of {counted(len(trials), 'run')}"
        raise SensorDeployError(
            f"interrupted with {kept} kept in {output}; the same command resumes"
        ) from None
    scores = [score for trial in trials for score in journal.scores(trial)]
    averages = means(scores)
    if as_json:
        print_json([records.to_record(mean) for mean in averages])
    else:
        _show(averages)
    _write(output, scores, averages)


def _trials(given: dict[str, str]) -> "list[Trial]":
    """Check the options, and list a trial for each number of sensors, number of missions and run."""
    from sensordeploy.missions.experiment.trial import Trial
    from sensordeploy.missions.simulator import RandomField

    tasking = records.build(Tasking, {camel_case(name): given[name] for name in _TASKING_OPTIONS})
    field = RandomField(
        side=fields.length("side", given["side"]),
        range=tasking.range,
        attenuation=tasking.attenuation,
        **{
            name: fields.number(name.replace("_", "-"), given[name], "a number from 1e-6 to 1e6", 1e-6, 1e6)
            for name in ("mean_demand", "max_demand", "mean_priority")
        },
    )
    sensors = _comma_separated(
        given["sensors"], lambda text: fields.whole("sensors", text, 1, limits.SENSORS)
    )
    missions = _comma_separated(
        given["missions"], lambda text: fields.whole("missions", text, 1, limits.MISSIONS)
    )
    algorithms = _comma_separated(
        given["algorithms"], lambda text: fields.choice("algorithms", text, ALGORITHMS)
    )
    runs = fields.whole("runs", given["runs"], 1, _MOST_TRIALS)
    limits.at_most(_MOST_TRIALS, len(sensors) * len(missions) * runs, "runs")
    return [
        Trial(field, *sizes_and_run, tasking.seed, algorithms, tasking.epsilon, tasking.time_limit)
        for sizes_and_run in itertools.product(sensors, missions, range(runs))
    ]


def _comma_separated(text: str, read: Callable[[str], T]) -> tuple[T, ...]:
    """Read a list that is separated by commas, and drop repeats."""
    return tuple(dict.fromkeys(read(part) for part in text.split(",")))


def _run(trials: "Sequence[Trial]", journal: "Journal", jobs: int | None, scheduler: str | None) -> None:
    from sensordeploy.missions.experiment.cluster import run_on_cluster
    from sensordeploy.missions.experiment.cores import run_on_cores

    waiting = [trial for trial in trials if trial not in journal]
    if done := len(trials) - len(waiting):
        click.echo(f"Resuming: {done:,} of {counted(len(trials), 'run')} already done.", err=True)
    if not waiting:
        return
    with run_progress(done, len(trials)) as advance:

        def keep(trial: "Trial", scores: "list[Score]") -> None:
            journal.add(trial, scores)
            advance()

        if scheduler is None:
            run_on_cores(waiting, keep, jobs)
        else:
            run_on_cluster(waiting, keep, scheduler)


def _show(means: "Sequence[Mean]") -> None:
    from sensordeploy.views.experiment_report import show_means
    from sensordeploy.views.terminal import new_console

    show_means(new_console(), means)


def _write(folder: Path, scores: "Sequence[Score]", means: "Sequence[Mean]") -> None:
    with spinner("Drawing"):
        from sensordeploy.views.experiment_plots import plot_means

        rows = [records.to_record(score) for score in scores]
        columns = list(dict.fromkeys(column for row in rows for column in row))
        write_file(folder / "results.csv", csv_bytes(columns, rows))
        plots = {mean.sensors: f"experiment-{mean.sensors}.png" for mean in means}
        for sensors, name in plots.items():
            plot_means(means, sensors, folder / name)
    click.echo(f"Wrote results.csv, {', '.join(plots.values())} in {folder}", err=True)
