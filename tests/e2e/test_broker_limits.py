"""Brokers that limit size, QoS, retention or topics, speak only one version of MQTT, or say why they refuse."""

import json
import re

import pytest
from picky_proxy import CONNECT, SUBSCRIBE, PickyProxy, Reply
from running import BRIDGE_STATE, settings, wait_announced

from harness import PATIENCE, wait_until

LIST = "sicp2mqtt/bridge/displays"
LOST = "error: lost the broker"
OK = {"property": "volume", "status": "ok", "value": 30}
VERSIONS = pytest.mark.parametrize("version", ["auto", "3.1.1"])


@pytest.fixture
def limited(start_broker, connect, start_gateway, simulate):
    """limited(LINES, version) is a gateway and a client on a Mosquitto with those lines in its configuration."""

    def start(lines, version="auto", displays=None, **options):
        broker = start_broker(extra=lines, version=version, **options)
        mqtt = connect(broker)
        return start_gateway(settings(displays or {"lobby": simulate("pd-q")}), broker=broker), mqtt

    return start


@pytest.fixture
def behind(started, broker, start_gateway, simulate):
    """behind(rule, **mqtt) is a gateway, and the proxy through which it reaches the broker."""

    def start(rule, version="auto", **mqtt):
        proxy = started.add(PickyProxy(broker, rule))
        config = settings({"lobby": simulate("pd-q")}, mqtt={"server": proxy.url, **mqtt})
        return start_gateway(config, env={"SICP2MQTT_MQTT_VERSION": version}), proxy

    return start


def assert_it_has_settled(gateway, mqtt, key="lobby"):
    """All is published once more, and a command runs, without a connection being lost over it."""
    lost = len(gateway.matching(LOST))
    since = mqtt.mark()
    mqtt.publish("homeassistant/status", "online", qos=0)
    mqtt.wait_for(f"sicp2mqtt/{key}/availability", "online", since)
    mqtt.wait_for("sicp2mqtt/bridge/groups", since=since)
    mqtt.publish(f"sicp2mqtt/{key}/set/volume", 30, qos=0)
    assert mqtt.results(key, 1, since) == [OK]
    assert len(gateway.matching(LOST)) == lost


@VERSIONS
def test_a_list_of_40_displays_that_is_too_large_is_left_out_with_one_warning(version, limited, simulate):
    fleet = simulate("pd-q", "--count", "40", verbose=False)
    displays = {f"d{number}": {"link": link, "dialect": "pd-q"} for number, link in enumerate(fleet.links)}
    gateway, mqtt = limited("max_packet_size 131072", version, displays)
    warning = gateway.wait_for(f"warning: cannot publish {LIST}: ", timeout=2 * PATIENCE)
    assert ("limit is 131072" if version == "auto" else "limit is taken to be") in warning
    mqtt.wait_online(*displays)
    assert_it_has_settled(gateway, mqtt, "d39")

    assert len(gateway.matching("warning: ")) == 1
    assert version != "auto" or not gateway.matching(LOST)
    retained = mqtt.retained(f"{LIST}/#")
    assert sorted(retained) == sorted(f"{LIST}/{key}" for key in displays)
    assert json.loads(retained[f"{LIST}/d7"])["properties"]["volume"]["max"] == 100


@VERSIONS
def test_discovery_that_is_too_large_is_cut_to_the_main_entities_and_the_display_works(version, limited):
    gateway, mqtt = limited("max_packet_size 8192", version)
    topic = "homeassistant/device/sicp2mqtt_lobby/config"
    warning = gateway.wait_for(f"warning: {topic} is too large for the broker's limit", timeout=2 * PATIENCE)
    assert re.search(r"only the first \d+ of \d+ properties.*max_packet_size", warning)
    assert {"power", "source", "volume"} <= set(mqtt.wait_for(topic).json["cmps"])
    description = mqtt.wait_for(f"{LIST}/lobby").json
    assert (description["dialect"], description["properties"]["volume"]["max"]) == ("pd-q", 100)
    assert_it_has_settled(gateway, mqtt)
    assert version != "auto" or not gateway.matching(LOST)


def test_a_description_is_cut_to_fit_and_says_so(limited):
    _, mqtt = limited("max_packet_size 4096")
    mqtt.wait_online("lobby")
    description = mqtt.wait_for(f"{LIST}/lobby", lambda message: message.json["model"])
    assert 3500 < len(description.payload) < 4096
    assert next(iter(description.json["properties"])) == "power"
    assert description.json["properties_left_out"] > 0


def test_a_list_that_has_outgrown_the_limit_does_not_stay_behind_out_of_date(limited, simulate):
    fleet = simulate("pd-q", "--count", "8", verbose=False)
    displays = {f"d{number}": {"link": link, "dialect": "pd-q"} for number, link in enumerate(fleet.links)}
    gateway, mqtt = limited("max_packet_size 30000", displays={"d0": displays["d0"]})
    wait_announced(mqtt, "d0")
    gateway.reload(settings(displays))
    mqtt.wait_latest(LIST, "")


@VERSIONS
def test_it_works_at_qos_0(version, limited, cli):
    gateway, mqtt = limited("max_qos 0", version)
    wait_announced(mqtt, "lobby")
    assert_it_has_settled(gateway, mqtt)
    assert mqtt.retained("sicp2mqtt/lobby/volume") == {"sicp2mqtt/lobby/volume": "30"}
    assert cli("health", "-c", gateway.config_file, env={"SICP2MQTT_MQTT_VERSION": version}).stdout == "healthy\n"
    assert not gateway.matching("error: |warning: ")
    gateway.kill()
    mqtt.wait_latest(BRIDGE_STATE, "offline")


@VERSIONS
def test_it_works_without_retained_messages_and_says_what_is_lost(version, limited):
    gateway, mqtt = limited("retain_available false", version)
    wait_announced(mqtt, "lobby")
    assert_it_has_settled(gateway, mqtt)
    (warning,) = gateway.matching("error: |warning: ")
    assert "does not retain messages, so a client that subscribes later sees no state" in warning
    gateway.kill()
    mqtt.wait_latest(BRIDGE_STATE, "offline")


def test_all_limits_at_once_are_found_out_on_3_1_1(limited):
    gateway, mqtt = limited("max_qos 0\nretain_available false\nmax_packet_size 8192", "3.1.1")
    gateway.wait_for("warning: .*/config is too large for the broker's limit", timeout=3 * PATIENCE)
    mqtt.wait_online("lobby")
    assert_it_has_settled(gateway, mqtt)


@pytest.fixture
def without_discovery(tmp_path):
    (tmp_path / "acl").write_text(
        "topic readwrite sicp2mqtt/#\ntopic readwrite harness/#\ntopic readwrite homeassistant/status\n"
    )
    return f"acl_file {tmp_path / 'acl'}"


def test_a_write_that_the_acl_denies_is_named(limited, without_discovery):
    gateway, mqtt = limited(without_discovery, queue=1000)
    warning = gateway.wait_for("warning: the broker refuses .* homeassistant/device/sicp2mqtt_lobby/config: ")
    assert warning.endswith("this user is not authorized; check the broker's ACL (code 0x87)")
    mqtt.wait_online("lobby")
    assert_it_has_settled(gateway, mqtt)
    assert not gateway.matching(LOST)


@VERSIONS
def test_a_broker_that_answers_a_denied_write_and_then_hangs_up_causes_no_loop(version, behind, mqtt):
    def rule(packet):
        if not packet.topic.startswith("homeassistant/"):
            return None
        identifier = packet.body[2 + len(packet.topic) :][:2]
        return Reply(b"\x40\x03" + identifier + b"\x87" if version == "auto" else b"\x40\x02" + identifier)

    gateway, _ = behind(rule, version)
    gateway.wait_for("warning: cannot publish homeassistant/.* left out for an hour.*ACL", timeout=2 * PATIENCE)
    # A topic gets one warning: as refused, or as left out if another was refused before it.
    gateway.wait_for("warning: .* homeassistant/device/sicp2mqtt_lobby/config: .*ACL")
    mqtt.wait_online("lobby")
    assert_it_has_settled(gateway, mqtt)


@VERSIONS
def test_mosquitto_with_an_unbounded_queue_and_that_acl_causes_no_loop(version, limited, without_discovery):
    """Recent releases hang up after each refusal then; in older ones, a refusal on 3.1.1 is not seen at all."""
    gateway, mqtt = limited(without_discovery, version)
    mqtt.wait_state("lobby", "availability", "online", 2 * PATIENCE)
    assert_it_has_settled(gateway, mqtt)


def test_a_payload_limit_that_is_not_announced_is_named(limited):
    gateway, mqtt = limited("message_size_limit 8192", queue=1000)
    gateway.wait_for("warning: the broker refuses .*/config: the message is larger than it allows")
    mqtt.wait_online("lobby")
    assert_it_has_settled(gateway, mqtt)


def test_it_keeps_to_a_receive_maximum_of_1(limited):
    gateway, mqtt = limited("max_inflight_messages 1")
    wait_announced(mqtt, "lobby")
    assert_it_has_settled(gateway, mqtt)
    gateway.stop()
    mqtt.wait_latest(BRIDGE_STATE, "offline")


def test_a_broker_that_hangs_up_on_a_topic_is_spared_that_topic(behind, mqtt):
    gateway, _ = behind(lambda packet: Reply() if packet.topic == "sicp2mqtt/lobby/source" else None, "3.1.1")
    gateway.wait_for("warning: cannot publish sicp2mqtt/lobby/source: the broker hangs up", timeout=2 * PATIENCE)
    mqtt.wait_online("lobby")
    assert_it_has_settled(gateway, mqtt)
    assert len(gateway.matching("warning: ")) == 1


def test_a_message_that_happened_to_be_on_its_way_is_published_after_all(behind, mqtt):
    accidents = [Reply(), Reply()]
    gateway, _ = behind(lambda packet: accidents.pop() if accidents and packet.topic.endswith("/result") else None)
    mqtt.wait_online("lobby")
    assert mqtt.command("lobby", "volume", 30) == OK
    assert (accidents, gateway.matching("warning: ")) == ([], [])


def without_5(answer):
    return lambda packet: Reply(answer) if packet.kind == CONNECT and packet.level == 5 else None


@pytest.mark.parametrize("answer", ["20 02 00 01", "20 02 00 02", "20 03 00 84 00", ""])
def test_it_falls_back_to_3_1_1_without_a_complaint(answer, behind, mqtt, cli):
    gateway, _ = behind(without_5(bytes.fromhex(answer)))
    mqtt.wait_online("lobby")
    assert gateway.matching(r"connected to the broker \S+ with MQTT 3\.1\.1$")
    assert not gateway.matching("error: |warning: ")
    assert cli("health", "-c", gateway.config_file).stdout == "healthy\n"
    gateway.kill()
    mqtt.wait_latest(BRIDGE_STATE, "offline")
    assert mqtt.retained(BRIDGE_STATE) == {BRIDGE_STATE: "offline"}


@pytest.mark.parametrize("broker", ["amqtt"], indirect=True)
def test_it_falls_back_with_amqtt_which_never_answers_mqtt_5(simulate, start_gateway, mqtt):
    gateway = start_gateway(settings({"lobby": simulate("pd-q")}), env={"SICP2MQTT_MQTT_VERSION": "auto"})
    mqtt.wait_online("lobby")
    assert mqtt.command("lobby", "volume", 30) == OK
    assert not gateway.matching("error: |warning: ")


def test_a_broker_that_was_only_starting_is_spoken_to_in_5(behind, mqtt):
    accidents = [Reply()]
    gateway, proxy = behind(lambda _: accidents.pop() if accidents else None)
    mqtt.wait_online("lobby")
    assert [packet.level for packet in proxy.of_kind(CONNECT)] == [5, 4, 5]
    assert gateway.matching("with MQTT 5$")


def test_a_pinned_version_is_the_only_one_tried(behind):
    gateway, proxy = behind(without_5(bytes.fromhex("20 02 00 01")), "5")
    gateway.wait_for("error: cannot connect .*: it does not speak MQTT 5; set mqtt.version to auto")
    wait_until(lambda: len(proxy.of_kind(CONNECT)) >= 2, "another attempt")
    assert {packet.level for packet in proxy.of_kind(CONNECT)} == {5}


def test_a_refused_connection_is_put_into_words(behind):
    gateway, _ = behind(lambda _: Reply(bytes.fromhex("20 03 00 8A 00")))
    gateway.wait_for(r"error: cannot connect .*: it has banned this client \(code 0x8A\)")


def test_a_take_over_is_put_into_words_with_the_brokers_remark(behind, mqtt):
    gateway, proxy = behind(lambda _: None)
    mqtt.wait_online("lobby")
    farewells = [Reply(bytes.fromhex("E0 09 8E 07 1F 00 04") + b"a\nb%", hang_up=False)]
    proxy.rule = lambda _: farewells.pop() if farewells else None
    mqtt.publish("sicp2mqtt/bridge/get")
    words = 'another client has taken over with the same mqtt.client_id; give each its own (code 0x8E, "a?b%")'
    gateway.wait_for(f"{LOST} .*{re.escape(words)}")


@pytest.mark.parametrize(("version", "answer"), [("5", "90 04 {} 00 87"), ("3.1.1", "90 03 {} 80")])
def test_a_refused_subscription_is_named(version, answer, behind, mqtt):
    def rule(packet):
        refused = packet.kind == SUBSCRIBE and b"/set/#" in packet.body
        return Reply(bytes.fromhex(answer.format(packet.body[:2].hex())), hang_up=False) if refused else None

    gateway, _ = behind(rule, version)
    gateway.wait_for(r"error: the broker refuses the subscription to sicp2mqtt/\+/set/#, .*ACL")
    mqtt.wait_online("lobby")


def test_a_connection_on_which_subscriptions_get_no_answer_is_made_anew(behind, mqtt):
    gateway, proxy = behind(lambda packet: Reply(hang_up=False) if packet.kind == SUBSCRIBE else None)
    gateway.wait_for("warning: the broker does not answer our subscriptions; connecting again")
    proxy.rule = lambda _: None
    mqtt.wait_online("lobby")
    assert mqtt.command("lobby", "volume", 30) == OK
