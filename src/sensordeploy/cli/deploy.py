"""`sensordeploy deploy`."""

from pathlib import Path

import click

from sensordeploy.cli.connection import Connection, spinner
from sensordeploy.cli.flags import declared_flags, option_fields
from sensordeploy.cli.options import INPUT_FILE, connection_options, encoding_option
from sensordeploy.cli.results import Results, result_options
from sensordeploy.deployment.examples import EXAMPLES
from sensordeploy.deployment.scenario import Scenario
from sensordeploy.deployment.sensor import Sensor
from sensordeploy.deployment.zone import Zone
from sensordeploy.files.scenarios import ScenarioReader


@click.command("deploy")
@click.argument("files", metavar="[FILE]...", nargs=-1, type=INPUT_FILE)
@click.option("--example", type=click.Choice(list(EXAMPLES)), help="A ready-made scenario.")
@click.option("--zones", type=INPUT_FILE, metavar="FILE", multiple=True, help="Zones in a table or GeoJSON.")
@click.option("--sensors", type=INPUT_FILE, metavar="FILE", multiple=True, help="Sensors in a table.")
@click.option("--needs", metavar="NAMES", help="What to sense in zones that name nothing, such as A/V.")
@encoding_option
@declared_flags(option_fields(Scenario))
@result_options
@connection_options
def command(
    files: tuple[Path, ...],
    example: str | None,
    zones: tuple[Path, ...],
    sensors: tuple[Path, ...],
    needs: str | None,
    encoding: str | None,
    results: Results,
    connection: Connection,
    **options: object,
) -> None:
    """Work out where each sensor goes, and store the plan.

    Each FILE is a scenario in JSON, or - for standard input. All inputs are joined into one scenario, and
    options given here outrank those in the files.
    """
    if not (files or example or zones):
        raise click.UsageError("Name a scenario FILE, an --example, or --zones and --sensors.")
    reader = ScenarioReader(
        {name: value for name, value in options.items() if value is not None}, needs, encoding
    )
    with spinner("Reading"):
        if example:
            ready = EXAMPLES[example]()
            reader.add_record(f"example {example}", {"zones": ready.zones, "sensors": ready.sensors})
        for holding, paths in ((None, files), (Zone, zones), (Sensor, sensors)):
            for path in paths:
                reader.add_file(path, holding)
        scenario = reader.join()
    results.present(connection.call("Planning", lambda planner: planner.compute_deployment(scenario)))
