"""`sensordeploy install-mod`: installs or removes the Battlefield 2 mod."""

import os
from pathlib import Path

import click

from sensordeploy.cli import mod_installer
from sensordeploy.schema.errors import InputError
from sensordeploy.schema.wording import printable
from sensordeploy.soap.address import READ_PASSWORD, REPORT_PASSWORD, endpoint


@click.command("install-mod")
@click.argument("folder", metavar="DIR", type=click.Path(path_type=Path))
@click.option(
    "--url",
    metavar="URL",
    envvar="SENSORDEPLOY_URL",
    show_envvar=True,
    help="The service's address, as seen from the game server: local, host:port or an http:// URL.",
)
@click.option("--uninstall", is_flag=True, help="Remove the mod and restore the folder as it was.")
def command(folder: Path, url: str | None, uninstall: bool) -> None:
    """Install the Battlefield 2 mod.

    DIR is the game mod that holds python/game/, such as mods/bf2. Run the command again to update the mod or
    to change the URL; your settings stay. If the service has passwords, set SENSORDEPLOY_REPORT_PASSWORD.
    With only SENSORDEPLOY_READ_PASSWORD the mod senses, but reports no detections.
    """
    outcome = _uninstall(folder) if uninstall else _install(folder, url)
    click.echo(printable(outcome), err=True)


def _install(folder: Path, url: str | None) -> str:
    if not url:
        raise InputError("--url is missing; expected the service's address, or local for this machine")
    settings = mod_installer.install(folder, endpoint(url), _password())
    return f"Installed. Restart the game server to load the mod. Its settings are in {settings}"


def _password() -> str | None:
    """Return the password in the environment that allows the mod most, or None if none is set.

    The result is empty if passwords are set only to nothing, which removes the stored one.
    """
    given = [os.environ[name] for name in (REPORT_PASSWORD, READ_PASSWORD) if name in os.environ]
    return next(filter(None, given), "") if given else None


def _uninstall(folder: Path) -> str:
    if mod_installer.uninstall(folder):
        return f"Uninstalled from {folder}. Restart the game server to unload the mod."
    return f"The mod is not installed in {folder}; nothing was changed."
