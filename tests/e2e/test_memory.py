"""What the gateway remembers over a restart, in bridge/memory."""

import json

import pytest
from running import discovery_topic, reread, settings, wait_announced

from harness import wait_until

RECORD = "sicp2mqtt/bridge/memory/lobby"
# As release 0.1 writes it. Brokers keep such records for years: never edit this one, add another for a new format.
FORMAT_1 = (
    '{"format":1,"discovery":"homeassistant/device/sicp2mqtt_lobby/config",'
    '"announced":{"power":"switch","volume":"number","mute":"switch","model":null,"gone":"sensor"},'
    '"dialect":"pd-q","framing":"header","answered":["power","volume","audio_out_volume","model"],'
    '"refused":["temperature"],"values":{"power":"OFF","model":"55PDQ \\"x\\"",'
    '"volume_min":"5","volume_max":"50","volume_at_power_on":"20"},"volume_before_mute":23}'
)


@pytest.fixture
def restart(start_gateway, mqtt):
    """restart(config, gateway) stops that gateway, and returns a new one once it has published the lobby."""

    def start(config, old=None):
        if old:
            old.stop()
        mqtt.sync()
        since = mqtt.mark()
        new = start_gateway(config)
        mqtt.wait_for("sicp2mqtt/lobby/availability", since=since)
        return new

    return start


@pytest.mark.every_broker
def test_an_unplugged_display_keeps_its_dialect_identity_and_entities(simulate, restart, mqtt):
    display = simulate("philips", "--refuse", "2F")
    config = settings({"lobby": display.config(dialect="auto", timeout="1s")})
    gateway = restart(config)
    wait_until(lambda: "time_zone" in mqtt.description("lobby").get("properties", {}), "the rare settings")
    topics = [discovery_topic(mqtt, "lobby"), "sicp2mqtt/bridge/displays"]
    before = [mqtt.latest(topic) for topic in topics]
    assert mqtt.description("lobby")["dialect"] == "philips"
    assert "temperature" not in mqtt.description("lobby")["properties"]

    display.control("unplug")
    for _ in range(2):
        since = mqtt.mark()
        gateway = restart(config, gateway)
        assert mqtt.latest("sicp2mqtt/lobby/responding") == "OFF"
        assert [mqtt.wait_for(topic, since=since).payload for topic in topics] == before


def test_unmute_returns_to_the_volume_from_before_the_restart(simulate, restart, mqtt):
    display = simulate("pd-q", "volume=30")
    config = settings({"lobby": display})
    gateway = restart(config)
    assert mqtt.command("lobby", "mute", "ON")["status"] == "ok"
    restart(config, gateway)
    assert mqtt.command("lobby", "mute", "OFF")["status"] == "ok"
    assert display.sets()[-1] == "A6 01 00 00 00 05 01 44 1E 14 ED"


def test_a_setting_without_a_get_keeps_its_value(simulate, restart, mqtt):
    display = simulate("pd-q")
    config = settings({"lobby": display})
    gateway = restart(config)
    limits = {"volume_min": 5, "volume_max": 50, "volume_at_power_on": 20}
    assert {result["status"] for result in mqtt.command_json("lobby", limits).values()} == {"ok"}
    restart(config, gateway)
    assert {name: mqtt.state("lobby")[name] for name in limits} == limits
    assert mqtt.command("lobby", "volume_max", 40)["status"] == "ok"
    assert display.sets()[-1] == "A6 01 00 00 00 06 01 B8 05 28 14 21"


@pytest.mark.parametrize(("power", "availability"), [("OFF", "online"), ("ON", "offline")])
def test_silence_on_a_serial_link_means_off_if_it_was_last_seen_off(power, availability, simulate, restart, mqtt):
    display = simulate("pd-q", f"power={power}", pty=True)
    gateway = restart(settings({"lobby": display}))
    display.control("fault silent")
    restart(settings({"lobby": display.config(timeout="50ms")}), gateway)
    assert mqtt.latest("sicp2mqtt/lobby/availability") == availability
    assert mqtt.state("lobby")["power"] == ("OFF" if power == "OFF" else None)


def test_a_replaced_panel_gets_its_own_dialect_and_entities(simulate, restart, mqtt):
    gateway = restart(settings({"lobby": simulate("philips").config(dialect="auto", timeout="1s")}))
    mqtt.wait_latest(RECORD, lambda message: "backlight" in message.json["announced"])
    assert mqtt.latest("sicp2mqtt/lobby/backlight") == "ON"
    restart(
        settings({"lobby": simulate("pd-q").config(dialect="auto", timeout="500ms")}, poll_interval="200ms"), gateway
    )
    mqtt.wait_latest(RECORD, lambda message: message.json["dialect"] == "pd-q")
    assert mqtt.retained("sicp2mqtt/lobby/backlight") == {}


@pytest.mark.every_broker
def test_a_display_that_left_while_the_gateway_was_down_is_cleared(simulate, restart, mqtt):
    lobby = simulate("pd-q")
    gateway = restart(settings({"lobby": lobby, "cellar": simulate("pd-q")}))
    mqtt.wait_online("cellar")
    restart(settings({"lobby": lobby}), gateway)
    mqtt.wait_latest("sicp2mqtt/bridge/memory/cellar", "")
    assert [topic for topic in mqtt.retained() if "cellar" in topic] == []


@pytest.mark.parametrize("how", ["reload", "restart"])
def test_a_display_that_left_before_it_was_read_through_is_cleared(simulate, restart, mqtt, how):
    lobby = simulate("pd-q")
    cellar = simulate("philips", "--fault", "slow=500ms")
    displays = {"lobby": lobby, "cellar": cellar.config(dialect="philips")}
    gateway = restart(settings(displays, groups={"cellars": ["cellar"]}))
    mqtt.wait_online("cellar", "cellars")
    mqtt.wait_for("sicp2mqtt/cellar/volume")
    assert mqtt.messages("sicp2mqtt/bridge/memory/cellar") == []
    if how == "reload":
        gateway.reload(settings({"lobby": lobby}))
    else:
        restart(settings({"lobby": lobby}), gateway)
    for key in "cellar", "cellars":
        mqtt.wait_latest(f"sicp2mqtt/bridge/memory/{key}", "")
    assert [topic for topic in mqtt.retained() if "cellar" in topic] == []


def test_a_stop_before_a_display_was_read_through_does_not_hinder_the_next_start(simulate, restart, mqtt):
    display = simulate("philips", "--fault", "slow=500ms")
    gateway = restart(settings({"lobby": display.config(dialect="philips")}))
    gateway.stop()
    assert mqtt.wait_for(RECORD).json["discovery"] is None
    display.control("clear")
    restart(settings({"lobby": display.config(dialect="auto")}))
    wait_announced(mqtt, "lobby")
    assert mqtt.description("lobby")["dialect"] == "philips"
    assert mqtt.command("lobby", "volume", 31)["status"] == "ok"


def test_a_record_of_format_1_is_read(simulate, restart, mqtt):
    mqtt.publish(RECORD, FORMAT_1, retain=True)
    mqtt.publish("sicp2mqtt/lobby/gone", "1", retain=True)
    display = simulate("pd-q", "volume=0", "--fault", "silent", pty=True)
    restart(settings({"lobby": display.config(dialect="auto", timeout="500ms")}))
    state = mqtt.state("lobby")
    assert (state["power"], state["model"], state["volume_max"]) == ("OFF", '55PDQ "x"', 50)
    assert "temperature" not in state
    assert mqtt.latest("sicp2mqtt/lobby/gone") == ""
    components = json.loads(mqtt.payloads(discovery_topic(mqtt, "lobby"))[0])["cmps"]
    assert components["gone"] == {"p": "sensor"}

    display.control("clear")
    reread(mqtt, "lobby")
    assert mqtt.command("lobby", "mute", "OFF")["status"] == "ok"
    assert display.values()["volume"] == 23


GARBAGE = [
    b"\xff\xfe\0garbage",
    "[" * 5000,
    "x" * 70_000,
    FORMAT_1[:150],
    {"format": 2, "dialect": "philips"},
    {"format": 1, "dialect": "no-such-dialect", "framing": "none"},
    {"format": 1, "dialect": 5, "announced": [1], "answered": {"a": None}, "values": "x", "discovery": {}},
    {"format": 1, "dialect": "pd-q", "values": {"power": "maybe", "model": "x" * 999}, "volume_before_mute": -1e99},
    {"format": 1, "discovery": "door/lock", "announced": {"set": "x", "set/power": "x", "#": "x", "result": "x"}},
]


def test_garbage_records_are_replaced_and_touch_no_other_topic(simulate, start_gateway, mqtt):
    fleet = simulate("pd-q", "--count", len(GARBAGE), "volume=5")
    displays = {f"d{number}": fleet.config(link=link, dialect="auto") for number, link in enumerate(fleet.links)}
    for number, record in enumerate(GARBAGE):
        for key in f"d{number}", f"stray{number}":
            mqtt.publish(f"sicp2mqtt/bridge/memory/{key}", record, retain=True)
    mqtt.publish("sicp2mqtt/bridge/memory/" + "k" * 65_500, {"format": 1}, retain=True)
    mqtt.publish("sicp2mqtt/bridge/memory/bridge", GARBAGE[-1], retain=True)
    mqtt.sync()
    gateway = start_gateway(settings(displays))
    mqtt.wait_online(*displays)
    for key in displays:
        assert mqtt.state(key)["volume"] == 5
        assert json.loads(mqtt.latest(f"sicp2mqtt/bridge/memory/{key}"))["dialect"] == "pd-q"
    wait_until(lambda: len(mqtt.retained("sicp2mqtt/bridge/memory/+")) == len(displays) + 3, "the strays to go")
    assert mqtt.messages("door/#") == mqtt.messages("sicp2mqtt/+/set/#") == mqtt.messages("sicp2mqtt/+/result") == []
    assert not gateway.matching("error")
