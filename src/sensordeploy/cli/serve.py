"""`sensordeploy serve`: runs the service."""

import logging
from pathlib import Path

import click

from sensordeploy.cli.options import store_option
from sensordeploy.soap.address import HOST, PATH, PORT


@click.command("serve")
@click.option(
    "--host",
    default=HOST,
    show_default=True,
    help="The address to listen on. A password is required unless it is a loopback address.",
)
@click.option(
    "--port",
    default=PORT,
    show_default=True,
    type=click.IntRange(0, 65535),
    help="The port to listen on; 0 picks a free one.",
)
@click.option(
    "--public-url",
    metavar="URL",
    help="The address that the WSDL gives to clients, if the service is behind a proxy.",
)
@store_option
def command(host: str, port: int, public_url: str | None, store: Path | None) -> None:
    """Run the SOAP service and the map page.

    Passwords are set in the environment. SENSORDEPLOY_PASSWORD allows everything. SENSORDEPLOY_READ_PASSWORD
    allows only reading plans. SENSORDEPLOY_REPORT_PASSWORD allows reading plans and reporting detections.
    """
    from sensordeploy.service.server import serve
    from sensordeploy.store.deployments import store_path

    def announce(url: str) -> None:
        click.echo(url)
        click.echo(
            f"The map is at {url.removesuffix(PATH)}/ and the store in {path}. Ctrl-C stops.", err=True
        )

    path = store_path(store)
    logging.basicConfig(format="%(asctime)s %(message)s", datefmt="%Y-%m-%d %H:%M:%S", level=logging.WARNING)
    logging.getLogger("sensordeploy").setLevel(logging.INFO)
    serve(path, host, port, public_url, announce)
