"""`sensordeploy compare`: puts two stored plans side by side."""

from pathlib import Path

import click

from sensordeploy.cli.connection import Connection, spinner
from sensordeploy.cli.options import backdrop_option, connection_options, json_option, plots_option
from sensordeploy.cli.results import print_json, scenario_to_draw
from sensordeploy.schema.records import to_record


@click.command("compare")
@click.argument("first", metavar="ID", type=int)
@click.argument("second", metavar="ID", type=int)
@json_option
@plots_option
@backdrop_option
@connection_options
def command(
    first: int,
    second: int,
    as_json: bool,
    plots: tuple[Path, ...],
    backdrop: Path | None,
    connection: Connection,
) -> None:
    """Compare two stored deployments.

    It shows their cost, sensors and shares, and the ground gained and lost from the first to the second.
    """
    from sensordeploy.views.comparing import compare

    old = connection.call("Fetching", lambda planner: planner.get_deployment(first))
    new = connection.call("Fetching", lambda planner: planner.get_deployment(second))
    old_scenario = scenario_to_draw(old, connection)
    new_scenario = scenario_to_draw(new, connection)
    with spinner("Comparing"):
        comparison = compare(
            old, new, first_scenario=old_scenario, second_scenario=new_scenario, plot=plots, backdrop=backdrop
        )
    if as_json:
        print_json(to_record(comparison))
    else:
        from sensordeploy.views.comparison_report import show_comparison
        from sensordeploy.views.terminal import new_console

        show_comparison(new_console(), comparison)
    for path in plots:
        click.echo(f"Wrote {path}", err=True)
