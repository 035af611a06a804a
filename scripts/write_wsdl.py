"""Writes wsdl/DeploySensorsService.wsdl. Run it after a change to the contract."""

from pathlib import Path

from sensordeploy.soap.address import endpoint
from sensordeploy.soap.description import wsdl

FILE = Path(__file__).resolve().parent.parent / "wsdl" / "DeploySensorsService.wsdl"

if __name__ == "__main__":
    FILE.write_bytes(wsdl(endpoint("local")))
    print(f"Wrote {FILE}")
