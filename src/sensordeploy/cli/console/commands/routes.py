"""The command that plans or shows the teams' routes."""

from sensordeploy.cli.console.command import as_in_shell

ROUTES = as_in_shell("routes", "send teams out, as in: routes --start X,Y --team-count 2", subject="[ID]")
