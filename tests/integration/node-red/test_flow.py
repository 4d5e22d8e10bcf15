"""examples/node-red/flows.json, unchanged, in a real Node-RED."""

import shutil
import urllib.request

import pytest

from harness import PATIENCE, Process
from harness.process import ROOT

QUICK = {"poll_interval": "300ms"}


@pytest.fixture
def broker(start_broker):
    return start_broker(extra="listener 1883 127.0.0.1\nlog_type information\nlog_type subscribe")


@pytest.fixture(autouse=True)
def _node_red(installed, broker, mqtt, started):
    folder = started.new_path("node-red")
    folder.mkdir()
    shutil.copy(ROOT / "examples" / "node-red" / "flows.json", folder)
    program = installed / "node-red" / "node_modules" / "node-red" / "red.js"
    flags = ["--userDir", folder, "--no-telemetry", "-D", "uiHost=127.0.0.1", "-D", "credentialSecret=false"]
    node_red = started.add(Process("Node-RED", ["node", program, *flags]))
    since = node_red.index_of("Starting flows", timeout=4 * PATIENCE)
    for topic in (r"\+/result", r"\+/availability", "bridge/state", r"\+", r"bridge/displays/\+"):
        broker.process.wait_for(f"nodered.* sicp2mqtt/{topic}$")
    yield
    assert node_red.matching(r"\[(warn|error)\]", since) == []


def click_morning_scene():
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    opener.open(urllib.request.Request("http://127.0.0.1:1880/inject/morning", method="POST")).close()


def test_the_morning_scene_reaches_a_display_in_standby(simulate, start_gateway, mqtt):
    display = simulate("pd-q", "power=OFF", "source=VGA", "--warm-up", "2s")
    start_gateway({**QUICK, "displays": {"lobby": display.config()}})
    mqtt.wait_state("lobby", "power", "OFF")

    click_morning_scene()
    # Another client's result must not count towards the scene.
    mqtt.wait_for("sicp2mqtt/lobby/set")
    assert mqtt.command_json("lobby", {"volume": 999})["volume"]["error"] == "invalid_value"

    assert mqtt.wait_for("signage/scene").json == {"display": "lobby", "ok": True, "failed": []}
    assert len(mqtt.messages("sicp2mqtt/lobby/set")) == 2
    power_on, *rest = dict.fromkeys(display.sets())
    assert power_on == "A6 01 00 00 00 04 01 18 02 B8"
    assert sorted(rest) == [
        "A6 01 00 00 00 05 01 44 0F 14 FC",
        "A6 01 00 00 00 07 01 AC 0D 00 00 00 00",
        "A6 01 00 00 00 0A 01 32 46 37 32 14 32 32 01 C8",
    ]


def test_the_scene_names_the_property_that_failed(simulate, start_gateway, mqtt):
    display = simulate("pd-q")
    display.control("refuse 44")
    start_gateway({**QUICK, "displays": {"lobby": display.config()}})
    mqtt.wait_state("lobby", "power", "ON")

    click_morning_scene()

    outcome = mqtt.wait_for("signage/scene").json
    refusal = mqtt.wait_for("sicp2mqtt/lobby/result", lambda message: message.json["status"] == "error").json
    assert outcome == {
        "display": "lobby",
        "ok": False,
        "failed": [{"property": "volume", "message": refusal["message"]}],
    }
    assert display.values()["brightness"] == 70


def test_each_outage_raises_one_alert(simulate, start_gateway, mqtt):
    displays = {"lobby": simulate("pd-q"), "canteen": simulate("planar-classic")}
    gateway = start_gateway({**QUICK, "displays": {key: display.config() for key, display in displays.items()}})
    mqtt.wait_online(*displays)

    displays["canteen"].control("unplug")
    mqtt.wait_for("signage/alert")
    mqtt.publish("sicp2mqtt/canteen/availability", "offline")  # as the gateway does again after a reconnect
    mqtt.sync()
    gateway.kill()

    mqtt.wait_for("signage/alert", "The gateway is offline")
    assert mqtt.payloads("signage/alert") == ["Display canteen is offline", "The gateway is offline"]


def test_state_reaches_a_function_node(simulate, start_gateway, mqtt):
    display = simulate("planar-classic")
    start_gateway({**QUICK, "displays": {"lobby": display.config()}})
    mqtt.wait_latest("signage/showing", "lobby shows HDMI 1")
    display.control("report AD=FD 77")
    mqtt.wait_latest("signage/showing", "lobby shows an unknown source")
    display.control("set power=OFF")
    mqtt.wait_latest("signage/showing", "lobby shows nothing")


def test_the_inventory_follows_the_descriptions(simulate, start_gateway, mqtt):
    lobby = simulate("pd-q").config()
    gateway = start_gateway({**QUICK, "displays": {"lobby": lobby, "canteen": simulate("planar-classic").config()}})
    inventory = mqtt.wait_for("signage/inventory", lambda message: len(message.json) == 2).json
    assert (inventory["lobby"]["model"], inventory["canteen"]["model"]) == ("PD-65Q", "SL4250")
    assert "HDMI 1" in inventory["lobby"]["sources"]

    since = mqtt.mark()
    gateway.reload({**QUICK, "displays": {"lobby": lobby}})
    mqtt.wait_for("signage/inventory", lambda message: list(message.json) == ["lobby"], since)
