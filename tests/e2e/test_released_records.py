"""The records that release 4ebe54a retained open whole. tests/released/records.txt is its own output."""

import json

from running import settings

from harness.released import retain_sample

MEMORY = "sicp2mqtt/bridge/memory/"


def test_silent_displays_are_known_by_their_records_alone(simulate, start_gateway, mqtt, free_port):
    records = {
        topic.removeprefix(MEMORY): json.loads(text) for topic, text in retain_sample(mqtt, "records.txt").items()
    }
    displays = {key: {"link": f"127.0.0.1:{free_port()}"} for key in ("muted", "fanless", "Café-2", "never_awake")}
    displays["asleep"] = simulate("planar-classic", "--fault", "silent", pty=True).config(
        dialect="auto", timeout="50ms"
    )
    since = mqtt.mark()
    start_gateway(settings(displays, groups={"all": ["muted", "fanless"]}))

    for key in displays:
        old = records[key]
        new = mqtt.wait_for(MEMORY + key, since=since).json
        assert (new["dialect"], new["framing"], new["discovery"]) == (old["dialect"], old["framing"], old["discovery"])
        assert set(old["answered"]) <= set(new["answered"])
        assert set(old["refused"]) <= set(new["refused"])
        assert old["announced"].items() <= new["announced"].items()
        labels = {name: value for name, value in old["values"].items() if name != "power"}
        assert labels.items() <= new["values"].items()

    mqtt.wait_state("asleep", "availability", "online")
    assert mqtt.state("asleep")["power"] == "OFF"
    mqtt.wait_state("muted", "availability", "offline")
    mqtt.wait_state("fanless", "responding", "OFF")
    mqtt.wait_for("sicp2mqtt/fanless")
    assert (mqtt.state("fanless")["model"], "temperature" in mqtt.state("fanless")) == ("55BDL4550D", False)


def test_a_display_that_was_muted_gets_its_volume_back_and_the_others_are_cleared(simulate, start_gateway, mqtt):
    retain_sample(mqtt, "records.txt")
    display = simulate("pd-q", "volume=0")
    start_gateway(settings({"muted": display}))
    mqtt.wait_online("muted")
    assert mqtt.command("muted", "mute", "OFF")["status"] == "ok"
    assert mqtt.command("muted", "volume_max", 40)["status"] == "ok"
    assert display.sets() == ["A6 01 00 00 00 05 01 44 17 14 E4", "A6 01 00 00 00 06 01 B8 00 28 14 24"]

    for key in "all", "asleep", "Café-2", "fanless", "never_awake":
        mqtt.wait_latest(MEMORY + key, "")
    assert mqtt.latest("homeassistant/device/sicp2mqtt_Caf-C3-A9--2/config") == ""
