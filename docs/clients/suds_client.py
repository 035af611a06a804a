"""python suds_client.py WSDL URL"""

import sys
from pathlib import Path

from suds import WebFault
from suds.client import Client

wsdl, url = sys.argv[1:]
service = Client(Path(wsdl).resolve().as_uri(), location=url, cache=None).service

zone = {"id": "bridge", "needs": ["AUDIO"], "xMin": -64, "yMin": 0, "xMax": 0, "yMax": 64}
sensor = {"id": "mic", "capabilities": ["A/V"], "radius": 32}
print(service.computeDeployment(zones=[zone], sensors=[sensor]).status)

for placed in service.getCurrentDeployment().sensors:
    print(f"{placed.id} at {placed.x:.0f}, {placed.y:.0f} with {placed.enabled[0]}")

try:
    service.computeDeployment(zones=[zone], sensors=[sensor | {"radius": -1}])
except WebFault as error:
    print(error.fault.faultstring)
