"""The real mod, against the real service, with a plan that has a radio."""

from sensordeploy import Base, Client, Radio, Relay, Replan, Scenario, Sensor, Zone
from sensordeploy.cli import mod_installer
from tests.bf2_mod.play import errors, join, through
from tests.bf2_mod.test_with_service import cross


def test_only_sensors_that_report_sense(start, mod, service):
    """A link holds for 125 m, so the far microphone needs the relay."""
    scenario = Scenario(
        [Zone("A", x_min=-16, y_min=-16, x_max=16, y_max=216)],
        [Sensor("A", 16, id=name, x=0, y=y, height=10) for name, y in (("near", 200), ("far", 0))],
        radio=Radio(frequency=2400, link_budget=97),
        bases=[Base(x=0, y=210, height=10)],
        relays=[Relay(id="mast", x=0, y=105, height=10)],
    )
    client = Client(service.url)
    client.compute_deployment(scenario)
    mod_installer.install(mod, service.url)
    game = start()
    ada = join(game, at=(-100, 200))
    assert cross(game, ada) == through("near") + through("far")
    client.replan_deployment(Replan(lost=["mast"]))
    assert cross(game, ada) == through("near")
    assert errors(game) == []
