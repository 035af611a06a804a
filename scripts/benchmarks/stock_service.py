"""The peer of the load benchmark: `getCurrentDeployment` as spyne serves it unaided.

python -m scripts.benchmarks.stock_service STORE prints its URL. It holds the deployment in memory,
so that a call costs it nothing but serialisation.
"""

import socket
import sys
from typing import Any

import waitress

from sensordeploy import Planner
from sensordeploy.schema.records import to_record
from sensordeploy.soap.address import HOST, url_of
from sensordeploy.soap.corrections import Soap11, spyne
from sensordeploy.soap.description import application
from sensordeploy.soap.schema import NAMESPACE


def main() -> None:
    """Serves until it is killed."""
    from spyne.server.wsgi import WsgiApplication

    record = to_record(Planner(sys.argv[1]).get_current_deployment())
    del record["createdAt"]
    models = {name: application().interface.classes[f"{{{NAMESPACE}}}{name}"] for name in _MODELS}
    zones = [models["PlannedZone"](**each) for each in record.pop("zones")]
    sensors = [models["PlannedSensor"](**each) for each in record.pop("sensors")]
    deployment = models["Deployment"](**record, zones=zones, sensors=sensors)

    class Stock(spyne.Service):
        @spyne.rpc(_returns=models["Deployment"])
        def getCurrentDeployment(self) -> Any:
            return deployment

    stock = spyne.Application([Stock], NAMESPACE, in_protocol=Soap11(), out_protocol=Soap11())
    listener = socket.create_server((HOST, 0))
    print(url_of(HOST, listener.getsockname()[1]), flush=True)
    waitress.serve(WsgiApplication(stock), sockets=[listener], _quiet=True)


_MODELS = ("Deployment", "PlannedZone", "PlannedSensor")

if __name__ == "__main__":
    main()
