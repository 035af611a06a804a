"""`sensordeploy serve`."""

import logging
from pathlib import Path

import click

from sensordeploy.cli.options import store_option
from sensordeploy.soap.address import HOST, PATH, PORT


@click.command("serve")
@click.option("--host", default=HOST, show_default=True, help="Any but a loopback address needs a password.")
@click.option(
    "--port", default=PORT, show_default=True, type=click.IntRange(0, 65535), help="0 picks a free one."
)
@click.option("--public-url", metavar="URL", help="The address for the WSDL to advertise, behind a proxy.")
@store_option
def command(host: str, port: int, public_url: str | None, store: Path | None) -> None:
    """Run the SOAP service and the map page.

    SENSORDEPLOY_PASSWORD opens everything, SENSORDEPLOY_READ_PASSWORD only reading plans, and
    SENSORDEPLOY_REPORT_PASSWORD reading plans and reporting detections.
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
