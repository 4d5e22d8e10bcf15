"""The gateway from start to stop, and what it promises about commands in between."""

import json
import signal

import pytest

from harness import wait_until

BRIDGE_STATE = "sicp2mqtt/bridge/state"
DISCOVERY = "homeassistant/device/+/config"
GET_VOLUME = "A6 01 00 00 00 03 01 45 E0"
# Time-outs that a loaded machine does not reach, and no poll that a test has not asked for.
CALM = {"timeout": "10s"}
NO_POLLS = {"poll_interval": "1h"}
QUICK_POLLS = {"poll_interval": "200ms"}


def is_lobbys(message):
    return "sicp2mqtt/lobby/set/volume" in message.payload


def is_read_in_full(message):
    without_a_get = {"volume_min", "volume_max", "volume_at_power_on", "cold_start"}
    return message.json and {name for name, value in message.json.items() if value is None} <= without_a_get


@pytest.fixture
def lobby(simulate, start_gateway, mqtt):
    """lobby(*simulator_flags) is a display that the gateway has read from end to end."""

    def start(*flags, dialect="pd-q", polls=NO_POLLS, **settings):
        display = simulate(dialect, *flags)
        display.gateway = start_gateway({**polls, "displays": {"lobby": display.config(**(CALM | settings))}})
        mqtt.wait_latest("sicp2mqtt/lobby", is_read_in_full)
        return display

    return start


def hold_link(display, mqtt):
    """Stops the simulator with a command unanswered, so that later ones queue up until release_link."""
    display.control("fault slow=2s:opcode=42:times=1")
    since = display.sync()
    mqtt.publish("sicp2mqtt/lobby/set/treble", 1)
    display.wait_for("fault slow", since)
    display.send_signal(signal.SIGSTOP)


def release_link(display, mqtt):
    # A bad command is answered at once, and after all earlier messages were taken.
    mqtt.command_json("lobby", {"no_such_property": 1})
    display.send_signal(signal.SIGCONT)


def meanings(display, since=0):
    return [frame["meaning"] for frame in display.frames(since) if frame["arrow"] == "<-"]


@pytest.mark.every_broker
def test_state_availability_and_discovery_are_retained_and_results_are_not(lobby, mqtt):
    lobby()
    mqtt.command("lobby", "volume", 30)
    mqtt.wait_for(DISCOVERY, is_lobbys)
    mqtt.wait_for("sicp2mqtt/bridge/displays")
    retained = mqtt.retained()
    assert retained[BRIDGE_STATE] == retained["sicp2mqtt/lobby/availability"] == "online"
    assert (retained["sicp2mqtt/lobby/volume"], retained["sicp2mqtt/lobby/source"]) == ("30", "HDMI 1")
    assert json.loads(retained["sicp2mqtt/lobby"])["volume"] == 30
    assert "sicp2mqtt/bridge/displays" in retained
    assert len([topic for topic in retained if topic.startswith("homeassistant/device/")]) == 3
    assert not {"sicp2mqtt/lobby/result", "sicp2mqtt/bridge/health"} & retained.keys()


def test_it_logs_in_with_user_and_password_and_shows_the_password_nowhere(
    simulate, start_broker, connect, start_gateway
):
    broker = start_broker(users={"watcher": "other", "gateway": "s3cr3t: #word"})
    mqtt = connect(broker)
    login = {"user": "gateway", "password": "s3cr3t: #word"}
    gateway = start_gateway({"mqtt": login, "displays": {"lobby": simulate("pd-q").config()}}, "-v", broker=broker)
    mqtt.wait_online("lobby")
    assert mqtt.command("lobby", "volume", 30)["status"] == "ok"
    gateway.stop()
    assert broker.process.matching("New client connected .*u'gateway'")
    assert "s3cr3t" not in gateway.log + str(mqtt.messages())


@pytest.mark.every_broker
def test_the_last_will_tells_of_a_killed_gateway(lobby, mqtt):
    gateway = lobby().gateway
    mqtt.wait_latest(BRIDGE_STATE, "online")
    gateway.kill()
    mqtt.wait_latest(BRIDGE_STATE, "offline")
    assert mqtt.retained(BRIDGE_STATE) == {BRIDGE_STATE: "offline"}


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGINT], ids=["SIGTERM", "SIGINT"])
@pytest.mark.both_versions
def test_a_signal_ends_a_waiting_command_and_leaves_the_bridge_offline(lobby, mqtt, broker, number):
    display = lobby(timeout="30s")
    display.control("fault silent")
    mqtt.publish("sicp2mqtt/lobby/set/volume", 30)
    display.wait_for("fault silent")
    display.gateway.stop(number)
    assert mqtt.results("lobby", 1)[0]["error"] == "unreachable"
    assert mqtt.retained(BRIDGE_STATE) == {BRIDGE_STATE: "offline"}
    assert not broker.process.matching("(?i)socket error|exceeded timeout")


def test_a_signal_stops_a_gateway_that_has_no_broker(simulate, start_broker, start_gateway):
    broker = start_broker(running=False)
    gateway = start_gateway({"displays": {"lobby": simulate("pd-q").config()}}, broker=broker)
    gateway.wait_for(f"(warning|error): .*{broker.port}")
    gateway.send_signal(signal.SIGTERM)
    assert gateway.wait_exit() == 0


def test_a_broker_that_starts_later_is_found(simulate, start_broker, connect, start_gateway):
    broker = start_broker(running=False)
    gateway = start_gateway({"displays": {"lobby": simulate("pd-q").config()}}, broker=broker)
    gateway.wait_for(f"(warning|error): .*{broker.port}")
    broker.start()
    mqtt = connect(broker)
    mqtt.wait_online("lobby")
    assert mqtt.command("lobby", "volume", 30)["status"] == "ok"


@pytest.mark.both_versions
def test_discovery_state_and_subscriptions_return_after_each_connect(lobby, mqtt, broker):
    lobby()
    for volume in (30, 31):
        before = mqtt.latest("sicp2mqtt/lobby/volume")
        broker.stop()
        since = mqtt.mark()
        broker.start()
        mqtt.wait_for(DISCOVERY, is_lobbys, since)
        mqtt.wait_for(BRIDGE_STATE, "online", since)
        mqtt.wait_for("sicp2mqtt/lobby/volume", before, since)
        assert mqtt.command("lobby", "volume", volume)["status"] == "ok"


@pytest.mark.every_broker
def test_discovery_is_published_again_at_each_birth_of_home_assistant(lobby, mqtt):
    lobby()
    mqtt.wait_for(DISCOVERY, lambda message: "sicp2mqtt/lobby/tiling_rows" in message.payload)
    for _ in range(2):
        mqtt.command("lobby", "volume", 30)
        since = mqtt.mark()
        mqtt.publish("homeassistant/status", "online")
        mqtt.wait_for(DISCOVERY, is_lobbys, since)


def test_discovery_can_be_turned_off(simulate, start_gateway, mqtt):
    start_gateway({"homeassistant": {"enabled": False}, "displays": {"lobby": simulate("pd-q").config()}})
    mqtt.wait_online("lobby")
    mqtt.publish("homeassistant/status", "online")
    assert mqtt.command("lobby", "volume", 30)["status"] == "ok"
    assert mqtt.messages("homeassistant/device/#") == []


def test_the_environment_is_enough(simulate, start_gateway, broker, connect):
    mqtt = connect(broker, base="site/floor 1")
    variables = {
        "SICP2MQTT_MQTT_SERVER": broker.url,
        "SICP2MQTT_MQTT_BASE_TOPIC": mqtt.base,
        "SICP2MQTT_DISPLAYS": f"lobby={simulate('hitachi-ds').link}",
    }
    start_gateway(None, env=variables)
    mqtt.wait_state("lobby", "model", "DS55MU01")
    assert mqtt.command("lobby", "volume", 30)["status"] == "ok"
    assert mqtt.messages("sicp2mqtt/#") == []


def test_arguments_are_enough_and_beat_the_environment(simulate, start_gateway, broker, mqtt, free_port):
    links = [f"lobby={simulate('pd-q', 'volume=1').link}", f"bar={simulate('planar-4k', 'volume=2', pty=True).link}"]
    start_gateway(None, "--broker", broker.url, *links, env={"SICP2MQTT_MQTT_SERVER": f"127.0.0.1:{free_port()}"})
    mqtt.wait_state("lobby", "volume", 1)
    mqtt.wait_state("bar", "volume", 2)


def test_a_wrong_configuration_ends_it_with_file_line_and_cause(start_gateway, broker):
    gateway = start_gateway(f"mqtt: {{server: {broker.url}}}\ndisplays:\n  a:\n    link: 127.0.0.1\n    dialekt: x\n")
    assert gateway.wait_exit() == 2
    assert 'gateway.yaml:5: unknown key "dialekt"; did you mean "dialect"?' in gateway.log


BAD_COMMANDS = [
    ("set/volume", "101", "invalid_value", "0 to 100"),
    ("set/volume", "-1", "invalid_value", "0 to 100"),
    ("set/volume", "", "invalid_value", "0 to 100"),
    ("set/volume", "1e1", "invalid_value", "0 to 100"),
    ("set/volume", b"3\x000", "invalid_value", ""),
    ("set/volume", b'\xff"\n', "invalid_value", ""),
    ("set/volume", "1" * 20000, "invalid_value", ""),
    ("set/power", "maybe", "invalid_value", "ON, OFF"),
    ("set/source", "HDMI 9", "invalid_value", "HDMI 1, HDMI 2"),
    ("set/schedule_1", '{"on":"25:00"}', "invalid_value", "23:59"),
    ("set/tiling_position", "2", "invalid_value", "1x1"),
    ("set/volume_min", "5", "invalid_value", "volume_max"),
    ("set/temperature", "20", "read_only", "temperature"),
    ("set/loudness", "20", "unknown_property", "volume"),
    ("set", '{"volume":101}', "invalid_value", "0 to 100"),
    ("set", '{"volume":null}', "invalid_value", ""),
    ("set", '{"volume":[1]}', "invalid_value", ""),
    ("set", '{"volume":', "invalid_value", "JSON"),
    ("set", '{"volume":1} x', "invalid_value", "JSON"),
    ("set", "[1]", "invalid_value", "JSON"),
    ("set", "[" * 5000, "invalid_value", ""),
    ("set", "ON", "invalid_value", "JSON"),
]


@pytest.mark.every_broker
def test_a_bad_command_gets_an_error_that_says_what_is_allowed_and_sends_nothing(lobby, mqtt):
    display = lobby()
    for topic, payload, error, words in BAD_COMMANDS:
        since = mqtt.mark()
        mqtt.publish(f"sicp2mqtt/lobby/{topic}", payload)
        [result] = mqtt.results("lobby", 1, since)
        assert (result["status"], result.get("error")) == ("error", error), (topic, payload[:40], result)
        assert words in result["message"]
        assert result["message"].encode(), "a message is valid UTF-8"
    assert mqtt.command("lobby", "volume", 30)["status"] == "ok"
    assert len(mqtt.messages("sicp2mqtt/lobby/result")) == len(BAD_COMMANDS) + 1
    assert display.sets() == ["A6 01 00 00 00 05 01 44 1E 14 ED"]


def test_input_is_read_as_people_and_flows_send_it(lobby, mqtt):
    lobby()
    for name, sent, value in [
        ("volume", ' "29.6"\n', 30),
        ("volume", "31.0", 31),
        ("source", "hdmi2", "HDMI 2"),
        ("source", "HDMI_1", "HDMI 1"),
        ("tiling", "true", "ON"),
        ("tiling", "toggle", "OFF"),
        ("tiling", "1", "ON"),
    ]:
        assert mqtt.command("lobby", name, sent) == {"property": name, "status": "ok", "value": value}


@pytest.mark.every_broker
def test_a_write_is_read_back_and_published_before_its_ok(lobby, mqtt):
    display = lobby()
    since = mqtt.mark()
    assert mqtt.command_json("lobby", {"volume": 30, "transaction": "a1"}) == {
        "volume": {"property": "volume", "status": "ok", "value": 30, "transaction": "a1"}
    }
    assert display.requests()[-2:] == ["A6 01 00 00 00 05 01 44 1E 14 ED", GET_VOLUME]
    topics = [message.topic for message in mqtt.messages("sicp2mqtt/lobby/+", since)]
    assert topics.index("sicp2mqtt/lobby/volume") < topics.index("sicp2mqtt/lobby/result")


def test_a_write_that_is_acknowledged_and_ignored_never_becomes_state(lobby, mqtt):
    lobby("--ignore", "44")
    assert mqtt.command("lobby", "volume", 30)["error"] == "not_applied"
    assert "30" not in mqtt.payloads("sicp2mqtt/lobby/volume")


def test_a_setting_without_a_get_is_published_once_acknowledged(lobby, mqtt):
    display = lobby(dialect="planar-classic")
    display.control("fault refuse:opcode=A3")
    assert mqtt.command("lobby", "cold_start", "off")["error"] == "refused"
    display.control("clear")
    assert mqtt.command("lobby", "cold_start", "on")["status"] == "ok"
    assert [value for value in mqtt.payloads("sicp2mqtt/lobby/cold_start") if value != "None"] == ["on"]


def test_state_is_published_when_it_changes_and_not_at_every_poll(lobby, mqtt):
    display = lobby(polls=QUICK_POLLS)
    mqtt.command("lobby", "volume", 30)
    since, polled = mqtt.mark(), display.sync()
    wait_until(lambda: display.requests(polled).count(GET_VOLUME) >= 3, "three polls")
    display.control("set temperature=45")
    mqtt.wait_state("lobby", "temperature", 45)
    mqtt.wait_latest("sicp2mqtt/lobby", lambda message: message.json["temperature"] == 45)
    topics = sorted(message.topic for message in mqtt.messages("sicp2mqtt/lobby/#", since))
    assert topics == ["sicp2mqtt/lobby", "sicp2mqtt/lobby/temperature"]


@pytest.mark.both_versions
def test_get_reads_now_and_publishes_even_what_has_not_changed(lobby, mqtt):
    lobby().control("set bass=3")
    since = mqtt.mark()
    mqtt.publish("sicp2mqtt/lobby/get")
    mqtt.wait_for("sicp2mqtt/lobby/bass", 3, since)
    mqtt.wait_for("sicp2mqtt/lobby/volume", 20, since)


def test_brightness_keeps_a_contrast_set_by_remote(lobby, mqtt):
    display = lobby()
    display.control("set contrast=77", "fault slow=1200ms:opcode=42:times=1")
    # The gateway may rely on what it read in the last second, so a slow command lets that second pass.
    mqtt.command("lobby", "treble", 1)
    assert mqtt.command("lobby", "brightness", 10)["status"] == "ok"
    assert display.sets()[-1] == "A6 01 00 00 00 0A 01 32 0A 37 4D 14 32 32 01 FB"
    assert mqtt.latest("sicp2mqtt/lobby/contrast") == "77"


def test_fields_of_one_command_in_one_message_make_one_write(lobby, mqtt):
    display = lobby()
    results = mqtt.command_json("lobby", {"brightness": 10, "contrast": 77})
    assert {name: result["value"] for name, result in results.items()} == {"brightness": 10, "contrast": 77}
    assert display.sets() == ["A6 01 00 00 00 0A 01 32 0A 37 4D 14 32 32 01 FB"]


@pytest.mark.every_broker
def test_each_command_of_a_burst_gets_one_result_and_the_last_value_stays(lobby, mqtt):
    display = lobby()
    for number in range(100):
        mqtt.publish("sicp2mqtt/lobby/set", {"volume": number, "transaction": str(number)})
    mqtt.results("lobby", 100)
    mqtt.command("lobby", "bass", 1)
    results = [message.json for message in mqtt.messages("sicp2mqtt/lobby/result")][:-1]
    assert sorted(int(result["transaction"]) for result in results) == list(range(100))
    assert {result["status"] for result in results} <= {"ok", "superseded"}
    assert display.values()["volume"] == 99


def test_a_command_that_cannot_start_in_ten_seconds_fails_and_never_runs(lobby, mqtt):
    display = lobby(timeout="30s")
    display.control("fault slow=13s:opcode=42:times=1")
    mqtt.publish("sicp2mqtt/lobby/set/treble", 1)
    display.wait_for("fault slow")
    mqtt.publish("sicp2mqtt/lobby/set/volume", 30)
    results = {result["property"]: result for result in mqtt.results("lobby", 2)}
    assert results["volume"]["error"] == "timeout"
    assert mqtt.command("lobby", "bass", 1)["status"] == "ok"
    assert "volume" not in display.writes()


@pytest.mark.every_broker
def test_a_retained_command_never_runs(lobby, mqtt):
    mqtt.publish("sicp2mqtt/lobby/set/power", "OFF", retain=True)
    mqtt.publish("sicp2mqtt/lobby/set", {"volume": 1}, retain=True)
    mqtt.sync()
    display = lobby()
    display.gateway.wait_for("warning: .*retain")
    assert mqtt.command("lobby", "bass", 1)["status"] == "ok"
    assert display.writes().keys() == {"treble", "bass"}


@pytest.mark.parametrize(
    ("dialect", "name", "value", "opcode"),
    [("planar-classic", "remote_key", "menu", "DB"), ("hitachi-ds", "volume_up", "PRESS", "41")],
)
def test_a_press_whose_reply_is_lost_is_not_sent_again(lobby, mqtt, dialect, name, value, opcode):
    display = lobby("--fault", f"lost-reply:opcode={opcode}", dialect=dialect, timeout="1s")
    mqtt.command("lobby", name, value)
    assert mqtt.command("lobby", "bass", 1)["status"] == "ok"
    assert display.writes()[name] == 1


def test_a_newer_value_replaces_a_queued_one_and_steps_add_up(lobby, mqtt):
    display = lobby()
    hold_link(display, mqtt)
    for name, value in [("brightness", 1), ("brightness", 2), ("volume_up", ""), ("volume_up", ""), ("brightness", 3)]:
        mqtt.publish(f"sicp2mqtt/lobby/set/{name}", value)
    release_link(display, mqtt)
    results = mqtt.results("lobby", 7)
    assert [result["status"] for result in results if result["property"] == "brightness"] == ["superseded"] * 2 + ["ok"]
    assert (display.writes()["brightness"], display.values()["brightness"], display.values()["volume"]) == (1, 3, 22)


def test_commands_go_before_polls_that_are_due(lobby, mqtt):
    display = lobby(polls=QUICK_POLLS)
    hold_link(display, mqtt)
    since = display.mark()
    mqtt.publish("sicp2mqtt/lobby/set/language", "Dutch")
    release_link(display, mqtt)
    mqtt.results("lobby", 3)
    assert meanings(display, since)[:2] == ["get treble, bass", "set language=Dutch"]


def test_power_on_comes_first_and_the_rest_waits_until_the_display_is_ready(simulate, start_gateway, mqtt):
    display = simulate("pd-q", "power=OFF", "--warm-up", "1500ms")
    start_gateway({"displays": {"lobby": display.config(**CALM)}})
    mqtt.wait_state("lobby", "power", "OFF")
    assert mqtt.command("lobby", "volume", 5)["error"] == "standby"

    results = mqtt.command_json("lobby", {"volume": 30, "source": "VGA", "power": "ON"})
    assert {name: result["status"] for name, result in results.items()} == dict.fromkeys(results, "ok")
    assert [meaning for meaning in meanings(display) if meaning.startswith("set")] == [
        "set power=ON",
        "set volume=30 audio_out_volume=20",
        "set source=VGA",
    ]


def test_power_off_comes_last(lobby, mqtt):
    display = lobby()
    results = mqtt.command_json("lobby", {"power": "OFF", "volume": 30})
    assert [(name, result["status"]) for name, result in results.items()] == [("volume", "ok"), ("power", "ok")]
    assert display.sets() == ["A6 01 00 00 00 05 01 44 1E 14 ED", "A6 01 00 00 00 04 01 18 01 BB"]
