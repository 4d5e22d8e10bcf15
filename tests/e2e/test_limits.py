"""The limits at run time, and what happens past them. scripts/suites/limits runs these at full size."""

import json
import signal
import socket

import pytest
from running import FULL_SIZE, Relay, ask_health, reread, resident_kb, settings, wait_announced
from tap import packet, string

from harness import PATIENCE

LONG = 7 * PATIENCE


@pytest.fixture
def lobby(simulate, start_gateway, mqtt):
    display = simulate("hitachi-ds", "volume=5")
    display.gateway = start_gateway(settings({"lobby": display}))
    mqtt.wait_online("lobby")
    return display


def send(mqtt, level, payload):
    since = mqtt.mark()
    mqtt.publish(f"sicp2mqtt/lobby/{level}", payload)
    return mqtt.results("lobby", 1, since)[0]


def nested(depth):
    return '{"volume":30,"transaction":' + "[" * (depth - 1) + "]" * (depth - 1) + "}"


def test_payloads_at_the_limits_are_taken(lobby, mqtt):
    for level, payload in [
        ("set/volume", "30".ljust(16384)),
        ("set", '{"volume":30}'.ljust(16384)),
        ("set", nested(16)),
        ("set", {"volume": 30, "transaction": "[" * 254}),
        ("set", b'\xef\xbb\xbf{\r\n\t"volume": 30\r\n}'),
    ]:
        assert send(mqtt, level, payload)["status"] == "ok"


def test_payloads_past_the_limits_get_one_error_and_send_nothing(lobby, mqtt):
    cases = [
        ("set/volume", "30".ljust(16385), "the payload has 16385 bytes; the limit is 16 KiB"),
        ("set", b"[" * 2_000_000, "the limit is 16 KiB"),
        ("set", nested(17), "nested more than 16 levels"),
        ("set", "[" * 16384, "nested more than 16 levels"),
        ("set", {"volume": 30, "transaction": "x" * 255}, "transaction is longer than 256 bytes"),
        ("set", {f"p{number}": 1 for number in range(129)}, "more than 128 properties"),
        ("set/volume", b"30\0", "control characters"),
        ("set", b'{"volume":30}\0', "control characters"),
        ("set", '{"volume":"30\\u0000x"}', "NUL"),
        ("set/source", b"HDMI\xff", "not UTF-8"),
        ("set/source", b"\xed\xa0\x80", "not UTF-8"),
        ("set/volume", "30".encode("utf-16"), "not UTF-8"),
        ("set", '{"volume":"\\ud800"}', "broken at byte"),
        ("set", '{"volume":30}{"volume":31}', "broken at byte 14"),
    ]
    for level, payload, message in cases:
        result = send(mqtt, level, payload)
        assert result["error"] == "invalid_value"
        assert message in result["message"]
    reread(mqtt, "lobby")
    assert len(mqtt.messages("sicp2mqtt/lobby/result")) == len(cases)
    assert lobby.sets() == []


def test_odd_text_stays_text_in_results_and_in_the_log(lobby, mqtt):
    odd = '"}\n\x1b[2Jerror: %s%n'
    results = [send(mqtt, "set", {odd: 1, "transaction": odd}), send(mqtt, "set/" + "é" * 5000, "é" * 5000)]
    assert [result["error"] for result in results] == ["unknown_property"] * 2
    assert (results[0]["transaction"], results[1]["property"]) == (odd, "é" * 32)
    lobby.gateway.wait_for("éé")
    assert not lobby.gateway.matching("\x1b|^error")


def test_past_the_queues_length_commands_get_queue_full(lobby, mqtt):
    lobby.control("fault slow=1s:opcode=32:times=1")
    mqtt.publish("sicp2mqtt/lobby/set/brightness", 1)
    lobby.wait_for("fault slow")
    lobby.send_signal(signal.SIGSTOP)
    for number in range(130):
        mqtt.publish("sicp2mqtt/lobby/set", {"volume_up": "PRESS", "transaction": number})
    refused = mqtt.results("lobby", 2)
    lobby.send_signal(signal.SIGCONT)
    assert [(result["error"], result["transaction"]) for result in refused] == [("queue_full", n) for n in (128, 129)]
    assert "128 commands are already waiting" in refused[0]["message"]
    assert sorted(result.get("transaction", -1) for result in mqtt.results("lobby", 131)) == list(range(-1, 130))


def flood(broker, topic, payloads):
    """Publishes as fast as the broker reads, which a client library would not."""
    with socket.create_connection((broker.host, broker.port), LONG) as line:
        line.sendall(packet(0x10, string("MQTT") + b"\x04\x02\x00\x00" + string("flood")))
        line.sendall(b"".join(packet(0x30, string(topic) + str(payload).encode()) for payload in payloads))
        line.sendall(packet(0xC0, b""))
        with line.makefile("rb") as answers:
            assert answers.read(6) == b"\x20\x02\x00\x00\xd0\x00"


def test_a_flood_leaves_the_last_value_a_result_or_a_count_for_each_and_memory_flat(lobby, broker, mqtt, connect):
    count = 100_000 if FULL_SIZE else 2_000
    mqtt.close()
    results = connect(broker, subscription="sicp2mqtt/+/result")
    health = connect(broker, subscription="sicp2mqtt/bridge/health")
    sizes_kb = [resident_kb(lobby.gateway)]
    for last in 51, 52:
        flood(broker, "sicp2mqtt/lobby/set/volume", [*(number % 50 for number in range(count - 1)), last])
        results.wait_for("#", is_ok(last), timeout=LONG)
        assert lobby.values()["volume"] == last
        sizes_kb.append(resident_kb(lobby.gateway))

    dropped = ask_health(health)["results_dropped"]
    print(f"resident before and after each flood: {sizes_kb} kB; {dropped} results only counted")
    assert results.mark() + dropped == 2 * count
    if FULL_SIZE:
        assert max(sizes_kb) - sizes_kb[0] < 4096
    else:
        assert dropped == 0


def is_ok(value):
    return lambda message: message.json.get("value") == value


def test_past_ten_thousand_waiting_results_the_oldest_are_only_counted(lobby, broker, mqtt):
    # The broker hands on all 100 messages before it reads, and acknowledges, the first result.
    lobby.gateway.send_signal(signal.SIGSTOP)
    for number in range(100):
        unknown = {f"p{index}": 0 for index in range(127)}
        mqtt.publish("sicp2mqtt/nobody/set", {**unknown, "transaction": number}, qos=0)
    mqtt.sync()
    lobby.gateway.send_signal(signal.SIGCONT)
    lobby.gateway.wait_for("warning: more than 10000 results are waiting", timeout=LONG)
    last = mqtt.results("nobody", 127, transaction=99, timeout=LONG)[-1]
    assert last["property"] == "p126"
    published = len(mqtt.messages("sicp2mqtt/nobody/result"))
    assert published >= 10_000
    assert published + ask_health(mqtt)["results_dropped"] == 12_700


def test_an_outage_keeps_only_the_latest_state(simulate, start_gateway, started, broker, mqtt):
    count, changes = (50, 400) if FULL_SIZE else (2, 10)
    fleet = simulate("pd-q", "--count", count, "volume=60", verbose=False)
    displays = {f"d{number}": fleet.config(link=link) for number, link in enumerate(fleet.links)}
    witness = simulate("pd-q")
    relay = started.add(Relay(broker))
    gateway = start_gateway(
        settings({**displays, "witness": witness}, mqtt={"server": relay.url}, poll_interval="50ms")
    )
    wait_announced(mqtt, *displays)
    relay.cut()
    gateway.wait_for("lost the broker")
    since = mqtt.mark()

    sizes_kb = []
    for change in range(1, changes + 1):
        fleet.control(f"set volume={change % 51}")
        witness.wait_for("<- .*get volume", witness.sync())
        sizes_kb.append(resident_kb(gateway))
    relay.mend()
    for key in displays:
        mqtt.wait_state(key, "volume", changes % 51)
        assert len(mqtt.messages(f"sicp2mqtt/{key}/volume", since)) <= 2
    print(f"resident at the first and the last change: {sizes_kb[0]} and {sizes_kb[-1]} kB")
    if FULL_SIZE:
        assert sizes_kb[-1] - sizes_kb[0] < 1024


def test_a_fleet_starts_with_no_message_lost_and_is_remembered(simulate, start_gateway, broker, connect):
    count = 2000 if FULL_SIZE else 20
    fleet = simulate("pd-q", "--count", count, verbose=False)
    displays = {f"d{number}": fleet.config(link=link, dialect="auto") for number, link in enumerate(fleet.links)}
    config = settings(displays)
    for run in "first", "unplugged":
        watcher = connect(broker, subscription="sicp2mqtt/+/availability")
        recorder = connect(broker, subscription="sicp2mqtt/bridge/memory/+")
        gateway = start_gateway(config)
        for key in displays:
            watcher.wait_state(key, "availability", "online" if run == "first" else "offline", timeout=LONG)
            # In a crowd, a display is online before all of it has been read. Discovery and its record come after that.
            recorder.wait_latest(f"sicp2mqtt/bridge/memory/{key}", lambda message: message.payload, timeout=LONG)
        print(f"resident with {count} displays, {run}: {resident_kb(gateway)} kB")
        announced = {topic.split("/")[2] for topic in watcher.retained("homeassistant/device/+/config")}
        assert {f"sicp2mqtt_{key}" for key in [*displays, "bridge"]} <= announced
        records = watcher.retained("sicp2mqtt/bridge/memory/+")
        assert [json.loads(records[f"sicp2mqtt/bridge/memory/{key}"])["dialect"] for key in displays] == [
            "pd-q"
        ] * count
        assert not gateway.matching("error|broker.*ACL")
        gateway.stop()
        fleet.control("unplug")
