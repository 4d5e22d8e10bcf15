"""Displays of single families that differ from what their neighbours do."""

import json

import pytest
from running import discovery_topic
from wire import opcodes

from harness import wait_until
from harness.process import ROOT

# Planar's RA series once 19 is refused. It answers AD with its volume, 1D with its contrast and A4 with its power, and
# may acknowledge 18, which is its get of the colour temperature.
PLANAR_RA = """\
name: planar-ra
commands:
  power: {get: 19, set: 18, fields: [{property: power, off: 01, on: 02, example: ON}]}
  volume: {get: AD, set: AC, fields: [{property: volume, range: [0, 60], example: 13}]}
  contrast: {get: 1D, set: 1C, fields: [{property: contrast, range: [0, 100], example: 50}]}
  real_power: {get: A4, set: A3, fields: [{property: real_power, off: 01, on: 02, example: ON}]}
"""
SETS_ON_PLANAR_RA = {0x15, 0x23, 0x33, 0x35}


def test_a_bdm4065uc_shows_its_model(simulate, start_gateway, mqtt):
    display = simulate("philips-monitor", "--report", "A2 01=42 44 4D 34 30 36 35 55 43")
    start_gateway({"displays": {"desk": {"link": display.link}}})
    mqtt.wait_state("desk", "model", "BDM4065UC")
    mqtt.wait_state("desk", "operating_hours", 25723)

    assert "A6 01 00 00 00 04 01 A2 01 01" in display.requests()
    assert "21 01 00 00 0C 01 A2 42 44 4D 34 30 36 35 55 43 D5" in display.replies()
    assert mqtt.state("desk").get("firmware") is None


@pytest.mark.parametrize(
    ("dialect", "taken_for", "values", "gone"),
    [
        ("planar-vm", "pd-q", {"firmware": "V1.104", "red_gain": 128}, "volume_max"),
        ("iiyama-le", "hitachi-ds", {"platform": "ProLite", "source": "HDMI 1"}, "auto_adjust"),
        ("philips-1-87", "generic", {"sicp_version": "V1.87", "source": "HDMI 1"}, None),
        ("philips-monitor", "philips-monitor", {"model": "BDM4065UC"}, "firmware"),
    ],
    ids=["planar-vm", "iiyama-le", "philips-1-87", "philips-monitor"],
)
def test_a_display_that_release_0_1_misjudged_is_put_right(
    simulate, start_gateway, mqtt, dialect, taken_for, values, gone
):
    record = (ROOT / "tests" / "released" / "misjudged" / f"{dialect}.json").read_text(encoding="utf-8").strip()
    assert json.loads(record)["dialect"] == taken_for
    mqtt.publish("sicp2mqtt/bridge/memory/lobby", record, retain=True)
    if gone:
        mqtt.publish(f"sicp2mqtt/lobby/{gone}", "old", retain=True)
    mqtt.sync()
    display = simulate(dialect)
    start_gateway({"displays": {"lobby": {"link": display.link}}})

    for name, value in values.items():
        mqtt.wait_state("lobby", name, value)
    assert mqtt.command("lobby", "volume", 9)["status"] == "ok"

    def is_right(message):
        now = message.json
        return now["dialect"] == dialect and now["announced"].get("volume") == "number" and gone not in now["announced"]

    mqtt.wait_latest("sicp2mqtt/bridge/memory/lobby", is_right)
    mqtt.wait_latest(discovery_topic(mqtt, "lobby"), lambda message: "lobby/set/source" in message.payload)
    if gone:
        mqtt.wait_state("lobby", gone, "")
    wait_until(lambda: mqtt.description("lobby").get("dialect") == dialect, "bridge/displays")
    wait_until(lambda: gone not in mqtt.description("lobby")["properties"], "bridge/displays")
    assert set(display.writes()) <= {"volume", "audio_out_volume"}


@pytest.fixture
def planar_ra(simulate, tmp_path):
    (tmp_path / "ra.yaml").write_text(PLANAR_RA)
    return simulate(tmp_path / "ra.yaml", "--refuse", "19")


def test_the_gateway_sends_a_planar_ra_none_of_its_sets_even_after_a_power_on(planar_ra, start_gateway, mqtt):
    start_gateway({"poll_interval": "100ms", "displays": {"wall": {"link": planar_ra.link}}})
    mqtt.wait_online("wall")
    mqtt.publish("sicp2mqtt/wall/set", '{"power": "ON", "volume": 5}')
    wait_until(lambda: 0x18 in opcodes(planar_ra), "the power-on")
    since = planar_ra.sync()
    wait_until(lambda: opcodes(planar_ra, since=since).count(0x19) >= 5, "five more polls")
    assert not SETS_ON_PLANAR_RA & set(opcodes(planar_ra))


@pytest.mark.parametrize("command", [["scan", "--id", "1"], ["get"]], ids=lambda command: command[0])
def test_no_command_sends_a_planar_ra_one_of_its_sets(planar_ra, cli, command):
    cli(*command, planar_ra.link)
    assert 0x19 in opcodes(planar_ra)
    assert not SETS_ON_PLANAR_RA & set(opcodes(planar_ra))
