"""`sensordeploy deploy`: plans a scenario and stores the plan."""

from dataclasses import replace
from typing import Any

import click

from sensordeploy.cli.connection import Connection, spinner
from sensordeploy.cli.flags import declared_flags, option_fields
from sensordeploy.cli.options import (
    INPUT_FILE,
    connection_options,
    default_author,
    files_option,
    list_options,
)
from sensordeploy.cli.results import Results, result_options
from sensordeploy.cli.sections import sectioned
from sensordeploy.examples.catalogue import EXAMPLES
from sensordeploy.files.lists.list_kinds import SENSORS, ZONES
from sensordeploy.files.scenarios import read_scenario
from sensordeploy.model.borrowed_ground import on_ground_of
from sensordeploy.model.radio import Radio
from sensordeploy.model.scenario import Scenario
from sensordeploy.schema.declarations import Declared

_OWN_HELP = {
    "crs": "The plan's coordinate system, such as EPSG:4326. "
    "Default: that of the zones' file, or else a flat map in metres.",
    "author": "Who made the plan. Default: your login.",
}
_SECTIONS = {
    "Input": ("example", "zones", "sensors", "column", "encoding", "crs"),
    "Defaults for zones": [field.name for field in ZONES.flagged],
    "Defaults for sensors": [field.name for field in SENSORS.flagged],
    "Terrain": ("elevation", "surface", "elevation_unit", "elevation_crs", "sea_level"),
    "Sight": ("obstacles", "obstacle_height", "target_height", "line_of_sight"),
    "Where sensors may go": ("sites", "site_width", "stand_off", "keep_out", "max_slope", "spacing"),
    "Radio": ("bases", "relays", *(field.name for field in option_fields(Radio))),
    "Goal": ("goal", "target", "budget", "redundancy", "combine", "every_zone", "partial"),
    "Several commanders": ("name", "author", "draft", "if_current"),
    "Planning": [field.name for field in option_fields(Scenario)],
}


def _with_own_help(field: Declared) -> Declared:
    """Reword the help of a field whose default differs on the command line."""
    return field._replace(help=_OWN_HELP.get(field.name, field.help))


@click.command("deploy", cls=sectioned(_SECTIONS, "Results"))
@click.argument("files", metavar="[FILE]...", nargs=-1, type=INPUT_FILE)
@click.option(
    "--example",
    type=click.Choice(list(EXAMPLES)),
    metavar="NAME",
    help=f"A built-in scenario: {', '.join(EXAMPLES)}.",
)
@files_option("--zones", "The zones to cover.")
@files_option("--sensors", "Sensors to place, sensors that already stand, or a saved plan.")
@files_option("--elevation", "Terrain heights: GeoTIFF, .asc, .hgt, DTED or a level's server.zip.")
@files_option("--surface", "The tops of trees and roofs, in the same formats. It needs --elevation.")
@click.option(
    "--elevation-unit",
    metavar="UNIT",
    help="The unit of the terrain and surface heights: m or ft. Default: as the file says.",
)
@click.option(
    "--elevation-crs",
    metavar="CRS",
    help="The coordinate system of the elevation and surface files, if theirs is missing or wrong.",
)
@click.option(
    "--sea-level",
    type=float,
    metavar="METRES",
    help="Raise missing terrain, and terrain below this height, to this height.",
)
@files_option("--obstacles", "Buildings and walls: a table, a map layer, OpenStreetMap or DXF.")
@click.option(
    "--obstacle-height",
    type=float,
    metavar="METRES",
    help="The height of obstacles that have no height or building:levels. Default: too tall to see over.",
)
@files_option("--sites", "The only points, lines or areas where sensors may be placed.")
@files_option("--keep-out", "Areas where no sensor may be placed.")
@files_option("--bases", "The places where the sensors' reports must arrive by radio.")
@files_option("--relays", "Repeaters to place, or repeaters that already stand.")
@declared_flags(option_fields(Radio))
@list_options(ZONES, SENSORS)
@declared_flags(_with_own_help(field) for field in option_fields(Scenario))
@result_options
@connection_options
def command(results: Results, connection: Connection, **flags: Any) -> None:
    """Work out where each sensor goes, and store the plan.

    FILE is a scenario in JSON, or - for standard input. A list, such as --zones, may be a table, GeoJSON,
    Shapefile, GeoPackage, FlatGeobuf, KML, KMZ, GPX, Esri JSON or TopoJSON; FILE#LAYER picks a layer. Flags
    that name files may be repeated.

    All inputs are combined, and options given here override those in the files.
    """
    if not names_input(flags):
        raise click.UsageError("Name a scenario FILE, an --example, or --zones and --sensors.")
    scenario = scenario_from(flags)
    scenario = replace(scenario, author=scenario.author or default_author())
    results.check_against(scenario)
    deployment = connection.call("Planning", lambda planner: planner.compute_deployment(scenario))
    results.present(deployment, with_ground(scenario, connection))


def with_ground(scenario: Scenario, connection: Connection) -> Scenario:
    """Return the scenario with any ground that it takes from a stored plan, so that this can be drawn."""
    id = scenario.ground_of
    if id is None:
        return scenario
    return on_ground_of(scenario, connection.call("Fetching", lambda planner: planner.get_scenario(id)))


def names_input(flags: dict[str, Any]) -> bool:
    """Tell whether the command's arguments name anything that holds zones."""
    return bool(flags["files"] or flags["example"] or flags["zones"])


def scenario_from(flags: dict[str, Any]) -> Scenario:
    """Read the scenario that the command's files and flags describe."""
    options = {name: value for name, value in flags.items() if name != "files"}
    with spinner("Reading"):
        return read_scenario(*flags["files"], **options)
