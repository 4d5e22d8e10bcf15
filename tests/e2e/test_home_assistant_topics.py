"""What is published for Home Assistant besides state: failures, the summary, and discovery in several messages."""

import datetime
import json

import pytest
from rig import wait_requests

from harness import wait_until
from harness.released import retain_as_released

QUICK = {"poll_interval": "100ms"}
FAILURE = "sicp2mqtt/lobby/result/failure"
TIMES = "homeassistant/device/sicp2mqtt_lobby-time/config"


def announced(mqtt):
    """The retained entities, by unique id."""
    messages = mqtt.retained("homeassistant/#").values()
    parts = [part for message in messages for part in json.loads(message)["cmps"].values()]
    return {part["uniq_id"]: part for part in parts if "uniq_id" in part}


def wait_read(mqtt, *keys):
    for key in keys:
        mqtt.wait_latest(f"sicp2mqtt/bridge/memory/{key}", lambda message: "schedule_1_on" in message.payload)


def test_each_failed_command_is_an_event_and_the_last_is_kept_in_words(simulate, watch_over, mqtt):
    rig = watch_over(simulate("pd-q", "--refuse", "44"))
    for volume in (31, 32):
        result = rig.command("volume", volume)
    rig.write(brightness=40)
    rig.command("brightness", 500)

    wait_until(lambda: len(mqtt.messages(FAILURE)) == 3, "three events")
    events = [message.json for message in mqtt.messages(FAILURE)]
    assert events[:2] == [{"event_type": "refused", "property": "volume", "message": result["message"]}] * 2
    assert events[2]["event_type"] == "invalid_value"
    assert mqtt.retained("sicp2mqtt/lobby/result/#") == {
        "sicp2mqtt/lobby/result/last_failure": 'brightness must be a number from 0 to 100, not "500"'
    }
    assert {event["event_type"] for event in events} < set(announced(mqtt)["sicp2mqtt_lobby-failure"]["evt_typ"])


def test_a_long_failure_is_cut_to_what_a_sensor_can_hold(simulate, watch_over, mqtt):
    watch_over(simulate("philips")).command("source", "é" * 20)
    words = mqtt.wait_for("sicp2mqtt/lobby/result/last_failure").payload
    assert (len(words.encode()) <= 255, words[-1]) == (True, "…")


def test_a_groups_failure_names_the_members_at_fault(simulate, start_gateway, mqtt):
    displays = {"good": simulate("pd-q").config(), "bad": simulate("pd-q", "--refuse", "44").config()}
    start_gateway({"displays": displays, "groups": {"both": list(displays)}})
    wait_read(mqtt, "both")
    mqtt.command("both", "volume", 5)
    event = mqtt.wait_for("sicp2mqtt/both/result/failure").json
    assert (event["event_type"], event["failed"]) == ("refused", ["bad"])


def test_each_offline_display_tells_why_and_the_summary_counts_them(simulate, start_gateway, mqtt, free_port, tmp_path):
    lit, dark = simulate("pd-q"), simulate("pd-q", "power=OFF")
    sound = {"lit": lit.config(), "dark": dark.config()}
    broken = {
        "no_port": {"link": str(tmp_path / "ttyUSB9")},
        "refused": {"link": f"127.0.0.1:{free_port()}"},
        "wrong_id": simulate("pd-q", pty=True).config(id=7, timeout="100ms"),
    }
    gateway = start_gateway({**QUICK, "displays": {**sound, **broken}})

    for key, cause in {"no_port": "is absent", "refused": "refused", "wrong_id": "id 7", "dark": "Online"}.items():
        mqtt.wait_state(key, "availability/reason", lambda message, cause=cause: cause in message.payload)
    for name, value in {"online": 2, "offline": 3, "on": 1, "problem": "ON"}.items():
        mqtt.wait_state("bridge", f"summary/{name}", value)
    details = {"offline": list(broken), "stuck_links": []}
    mqtt.wait_state("bridge", "summary/details", lambda message: message.json == details)
    started = datetime.datetime.fromisoformat(mqtt.latest("sicp2mqtt/bridge/summary/started"))
    assert abs(datetime.datetime.now(datetime.timezone.utc) - started) < datetime.timedelta(minutes=5)

    gateway.reload({**QUICK, "displays": sound})
    mqtt.wait_state("bridge", "summary/problem", "OFF")


def test_nothing_is_published_while_nothing_changes(simulate, start_gateway, mqtt, free_port):
    display = simulate("pd-q")
    displays = {"lobby": display.config(), "dead": {"link": f"127.0.0.1:{free_port()}"}}
    start_gateway({**QUICK, "displays": displays, "groups": {"both": list(displays)}})
    wait_read(mqtt, "lobby", "both")
    mqtt.wait_state("bridge", "summary/offline", 1)
    mqtt.wait_latest("sicp2mqtt/bridge/displays", lambda message: "schedule_1" in message.payload)
    wait_requests(display, "get power", 10)

    since = mqtt.mark()
    wait_requests(display, "get power", 15)

    assert {message.topic for message in mqtt.messages(since=since)} <= {"sicp2mqtt/bridge/health"}


def test_the_gateways_button_reads_every_display_again(simulate, start_gateway, mqtt):
    displays = {key: simulate("pd-q") for key in ("one", "two")}
    start_gateway({"poll_interval": "1h", "displays": {key: display.config() for key, display in displays.items()}})
    wait_read(mqtt, *displays)
    for display in displays.values():
        display.control("set contrast=11")

    mqtt.publish(announced(mqtt)["sicp2mqtt_bridge-refresh"]["cmd_t"], "PRESS")

    for key in displays:
        mqtt.wait_state(key, "contrast", 11)


def test_a_removed_display_leaves_no_message(simulate, start_gateway, mqtt):
    kept = {"kept": simulate("pd-q").config()}
    gateway = start_gateway({"displays": {**kept, "lobby": simulate("pd-q").config()}})
    wait_read(mqtt, "lobby")
    mqtt.command("lobby", "volume", "loud")
    mqtt.wait_for(FAILURE)
    assert TIMES in mqtt.retained()

    gateway.stop()
    start_gateway({"displays": kept})

    mqtt.wait_latest("sicp2mqtt/bridge/memory/lobby", "")
    assert [topic for topic in mqtt.retained() if "lobby" in topic] == []


def test_naming_an_older_release_takes_back_the_message_that_it_would_refuse(simulate, start_gateway, mqtt):
    displays = {"lobby": simulate("pd-q").config()}
    gateway = start_gateway({"displays": displays})
    wait_read(mqtt, "lobby")

    gateway.reload({"displays": displays, "homeassistant": {"version": "2025.3"}})

    mqtt.wait_latest(TIMES, "")
    assert announced(mqtt)["sicp2mqtt_lobby-schedule_1_on"]["p"] == "text"


@pytest.mark.parametrize(("entities", "newcomers_have_extras"), [("auto", False), ("all", True)])
def test_a_fleet_that_grows_large_takes_no_entity_away(simulate, start_gateway, mqtt, entities, newcomers_have_extras):
    links = simulate("pd-q", "--count", 21, verbose=False).links
    displays = {f"d{number}": {"link": link, "dialect": "pd-q"} for number, link in enumerate(links)}
    gateway = start_gateway({"displays": {"d0": displays["d0"]}})
    wait_read(mqtt, "d0")

    gateway.stop()
    start_gateway({"displays": displays, "homeassistant": {"entities": entities}})

    wait_read(mqtt, *displays)
    present = announced(mqtt)
    assert {"sicp2mqtt_d0-schedule_7_on", "sicp2mqtt_d20-schedule_1_on", "sicp2mqtt_d20-schedule_7"} <= present.keys()
    assert ("sicp2mqtt_d20-schedule_7_on" in present) == newcomers_have_extras


def test_an_upgrade_keeps_every_entitys_ids_and_topics(simulate, start_gateway, mqtt):
    config = retain_as_released(mqtt, simulate)
    before = announced(mqtt)

    start_gateway({**config, "homeassistant": {"entities": "common"}})

    wait_read(mqtt, *config["displays"], *config["groups"])
    after = announced(mqtt)
    assert len(before) > 150
    for key in ("p", "def_ent_id", "stat_t", "cmd_t", "en"):
        assert {id_: after.get(id_, {}).get(key) for id_ in before} == {id_: before[id_].get(key) for id_ in before}
    discovery = mqtt.messages("homeassistant/#")
    assert discovery == mqtt.messages("homeassistant/device/+/config")
    assert all("uniq_id" in part for message in discovery for part in message.json["cmps"].values()), "a removal"


def test_a_renamed_source_is_announced_before_it_is_the_state(simulate, start_gateway, mqtt):
    display = simulate("pd-q", "--fault", "slow=10ms")
    gateway = start_gateway({"displays": {"lobby": display.config()}})
    wait_read(mqtt, "lobby")
    gateway.stop()
    since = mqtt.mark()

    start_gateway({"displays": {"lobby": display.config(sources={"HDMI 1": "Player"})}})

    mqtt.wait_state("lobby", "source", "Player")
    first = next(
        message
        for message in mqtt.messages(since=since)
        if "Player" in message.payload and "/source" in message.topic + message.payload
    )
    assert first.topic == "homeassistant/device/sicp2mqtt_lobby/config"
