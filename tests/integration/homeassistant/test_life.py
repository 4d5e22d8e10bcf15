"""Standby, faults, restarts and changes of configuration."""

import itertools

import pytest
from hass import wait_equal

from harness import wait_until
from support import QUICK, entity, registered, wait_discovered, wait_rare_discovered, wait_values

pytestmark = pytest.mark.usefixtures("_clean_slate")


def test_one_script_turns_on_chooses_a_source_and_sets_the_volume(hass, simulate, start_gateway, mqtt):
    dialects = ["philips", "pd-q", "planar-classic", "iiyama"]
    displays = {
        f"cold_{number}": simulate(name, "power=OFF", "--warm-up", "2s") for number, name in enumerate(dialects)
    }
    start_gateway({**QUICK, "displays": {key: display.config() for key, display in displays.items()}})
    wait_discovered(hass, mqtt, *displays)
    power, source, volume = (
        [entity(platform, key, name) for key in displays]
        for platform, name in [("switch", "power"), ("select", "source"), ("number", "volume")]
    )
    hass.wait_states(dict.fromkeys(power, "off"))

    steps = [
        {"action": "switch.turn_on", "target": {"entity_id": power}},
        {"action": "select.select_option", "target": {"entity_id": source}, "data": {"option": "VGA"}},
        {"action": "number.set_value", "target": {"entity_id": volume}, "data": {"value": 12}},
    ]
    hass.ws("execute_script", sequence=steps)

    for display in displays.values():
        wait_values(display, power="ON", source="VGA", volume=12)
    hass.wait_states({**dict.fromkeys(power, "on"), **dict.fromkeys(source, "VGA"), **dict.fromkeys(volume, 12)})


def test_a_display_first_seen_in_standby_gains_its_entities_when_turned_on(hass, simulate, start_gateway, mqtt):
    display = simulate("planar-classic", "power=OFF")
    start_gateway({**QUICK, "displays": {"late": display.config(dialect="auto")}})
    power = wait_until(lambda: hass.entities().get("sicp2mqtt_late-power"), "a power switch")["entity_id"]
    hass.wait_states({power: "off"})

    hass.call("switch.turn_on", power)

    wait_discovered(hass, mqtt, "late")
    hass.wait_states({entity("number", "late", "volume"): 20, entity("sensor", "late", "volume"): None})
    assert "sicp2mqtt_late-temperature" not in hass.entities()


def test_entities_are_unavailable_while_the_display_or_the_gateway_is_dead(hass, simulate, start_gateway, mqtt):
    display, neighbour = simulate("pd-q"), simulate("pd-q")
    config = {**QUICK, "displays": {"frail": display.config(), "sound": neighbour.config()}}
    gateway = start_gateway(config)
    wait_discovered(hass, mqtt, "frail", "sound")
    bridge = hass.entities()["sicp2mqtt_bridge-state"]["entity_id"]
    frail = [entry["entity_id"] for entry in hass.entities("sicp2mqtt_frail").values() if not entry["disabled_by"]]
    of_faults = ("_failure", "_offline_reason")
    alive = {bridge: "on", entity("number", "frail", "volume"): 20, entity("switch", "sound", "power"): "on"}
    hass.wait_states(alive)

    display.control("unplug")
    hass.wait_states({**alive, **{id_: "unavailable" for id_ in frail if not id_.endswith(of_faults)}})
    display.control("plug")
    hass.wait_states(alive)

    gateway.kill()
    hass.wait_states({**dict.fromkeys([*alive, *frail], "unavailable"), bridge: "off"})
    start_gateway(config)
    hass.wait_states(alive)


def test_values_outside_the_dialect_are_unknown_and_log_nothing(hass, simulate, start_gateway, mqtt):
    display, named = simulate("planar-classic"), simulate("pd-q")
    displays = {"odd": display.config(), "named": named.config(sources={"HDMI 1": "Player", "VGA": "Laptop"})}
    start_gateway({**QUICK, "displays": displays})
    wait_discovered(hass, mqtt, *displays)
    usual = {
        entity("select", "odd", "source"): "HDMI 1",
        entity("number", "odd", "volume"): 20,
        entity("select", "named", "source"): "Player",
        entity("sensor", "named", "temperature"): 39,
    }
    hass.wait_states(usual)

    display.control("report AD=FD 77", "report 45=50")
    named.control("set source=USB", "report 2F=FF 00")

    hass.wait_states(dict.fromkeys(usual, "unknown"))
    assert hass.take_complaints() == []


OWN_DIALECT = """
name: mine
extends: pd-q
commands:
  fan: {get: 62, set: 61, fields: [{property: fan_speed, range: [100, 500], step: 100, unit: rpm, example: 200}]}
  lux: {get: 63, fields: [{property: lux, range: [0, 99], label: Light, unit: lx, example: 7}]}
  door: {get: 64, fields: [{property: door, options: {open: 01, shut: 02}, example: shut}]}
"""


def test_a_users_own_properties_come_and_go_as_entities(hass, simulate, start_gateway, mqtt, tmp_path):
    dialect = tmp_path / "mine.yaml"
    dialect.write_text(OWN_DIALECT)
    display = simulate(dialect)
    gateway = start_gateway({**QUICK, "dialects": [dialect], "displays": {"own": display.config(dialect="mine")}})
    wait_discovered(hass, mqtt, "own")
    fan, light, door = (
        entity("number", "own", "fan_speed"),
        entity("sensor", "own", "lux"),
        entity("sensor", "own", "door"),
    )
    hass.wait_states({fan: 200, light: 7, door: "shut"})
    assert hass.state(light)["attributes"]["friendly_name"] == "own Light"
    assert [hass.state(fan)["attributes"][name] for name in ("step", "unit_of_measurement")] == [100, "rpm"]
    hass.call("number.set_value", fan, value=400)
    wait_values(display, fan_speed=400)

    gateway.stop()
    start_gateway({**QUICK, "displays": {"own": display.config(dialect="pd-q")}})
    hass.wait_states({fan: None, light: None, door: None, entity("switch", "own", "power"): "on"})


def test_the_log_check_notices_an_invalid_option(hass, simulate, start_gateway, mqtt):
    start_gateway({"displays": {"canary": simulate("pd-q").config()}})
    wait_discovered(hass, mqtt, "canary")
    hass.wait_states({entity("select", "canary", "source"): "HDMI 1"})
    mqtt.publish("sicp2mqtt/canary/source", "Teletext")
    assert "Invalid option" in wait_until(hass.take_complaints, "a complaint")[0]


def test_renamed_sources_and_a_new_panel_keep_the_entities(hass, simulate, start_gateway, mqtt):
    gateway = start_gateway({**QUICK, "displays": {"swap": simulate("pd-q", "volume=90").config(dialect="auto")}})
    wait_discovered(hass, mqtt, "swap")
    source, volume = entity("select", "swap", "source"), entity("number", "swap", "volume")
    hass.wait_states({source: "HDMI 1", volume: 90})
    before = hass.entities()["sicp2mqtt_swap-volume"]["id"]

    gateway.stop()
    panel = simulate("planar-classic").config(dialect="auto", name="New", sources={"HDMI 1": "Player"})
    start_gateway({**QUICK, "displays": {"swap": panel}})

    hass.wait_states({source: "Player", volume: 20, entity("sensor", "swap", "temperature"): None})
    assert hass.state(volume)["attributes"]["max"] == 60
    assert hass.entities()["sicp2mqtt_swap-volume"]["id"] == before


def test_a_removed_display_disappears_and_another_gateway_is_untouched(hass, simulate, start_gateway, mqtt):
    kept = {"kept": simulate("pd-q").config()}
    gateway = start_gateway({**QUICK, "displays": {**kept, "gone": simulate("pd-q").config()}})
    upstairs = simulate("pd-q", "volume=5")
    start_gateway({**QUICK, "mqtt": {"base_topic": "floor2"}, "displays": {"gone": upstairs.config()}})
    wait_discovered(hass, mqtt, "kept", "gone")
    wait_discovered(hass, mqtt, "gone", base="floor2")
    here, there = entity("number", "gone", "volume"), entity("number", "gone", "volume", "floor2")
    hass.wait_states({here: 20, there: 5})
    assert hass.device("floor2_gone")["via_device_id"] == hass.device("floor2_bridge")["id"]
    others = {key: value for key, value in registered(hass).items() if ".sicp2mqtt_gone_" not in key}

    gateway.stop()
    start_gateway({**QUICK, "displays": kept})

    wait_equal(lambda: hass.device("sicp2mqtt_gone"), None)
    wait_equal(lambda: [topic for topic in mqtt.retained() if "gone" in topic and "floor2" not in topic], [])
    assert registered(hass) == others
    assert mqtt.retained("floor2/gone/volume") == {"floor2/gone/volume": "5"}
    hass.call("number.set_value", there, value=6)
    hass.wait_states({here: None, there: 6, entity("switch", "kept", "power"): "on"})


class Site:
    """Two displays, of which `roamer` is unplugged at times, and the three programs that can be restarted."""

    def __init__(self, hass, broker, simulate, start_gateway, mqtt):
        self.hass = hass
        self.steady, self.roamer = simulate("philips"), simulate("planar-classic")
        displays = {"steady": self.steady.config(dialect="auto"), "roamer": self.roamer.config(dialect="auto")}
        self._run_gateway = lambda: start_gateway({**QUICK, "displays": displays})
        self.start = {"hass": hass.start, "broker": broker.start, "gateway": self._start_gateway}
        self.stop = {"hass": hass.close, "broker": broker.stop}
        self._volumes = itertools.count(21)
        self.start["gateway"]()
        wait_discovered(hass, mqtt, *displays)
        wait_rare_discovered(hass, mqtt, "steady")
        self.expect_working("steady", "roamer")
        self.entities = registered(hass)

    def _start_gateway(self):
        self.stop["gateway"] = self._run_gateway().stop

    def expect_working(self, *keys):
        volume = next(self._volumes)
        for key in keys:
            getattr(self, key).control(f"set volume={volume}")
        self.hass.wait_states({entity("number", key, "volume"): volume for key in keys})

    def expect_as_before(self):
        self.expect_working("steady", "roamer")
        wait_equal(lambda: registered(self.hass), self.entities)
        enabled = [entry["entity_id"] for entry in self.hass.entities().values() if not entry["disabled_by"]]
        wait_equal(lambda: [id_ for id_ in enabled if self.hass.state(id_)["state"] == "unavailable"], [])

    def plug_in_and_expect_as_before(self):
        self.expect_working("steady")
        self.hass.wait_states({entity("switch", "roamer", "power"): "unavailable"})
        wait_equal(lambda: registered(self.hass), self.entities)
        self.roamer.control("plug")
        self.expect_as_before()


@pytest.fixture
def site(hass, broker, simulate, start_gateway, mqtt, _broker_outage):
    return Site(hass, broker, simulate, start_gateway, mqtt)


@pytest.mark.parametrize("program", ["gateway", "broker", "hass"])
def test_a_restart_while_a_display_is_unplugged_changes_no_entity(site, program):
    site.roamer.control("unplug")
    site.stop[program]()
    site.start[program]()
    site.plug_in_and_expect_as_before()


@pytest.mark.parametrize("order", list(itertools.permutations(["gateway", "broker", "hass"])), ids="-".join)
def test_restarts_in_any_order_change_no_entity(site, order):
    """The broker has no persistence, so nothing that the gateway retained is left."""
    site.roamer.control("unplug")
    for program in order:
        site.stop[program]()
    for program in order:
        site.start[program]()
    site.plug_in_and_expect_as_before()
