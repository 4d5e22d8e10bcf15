"""Response topics, commands with the retain flag, and the topic that describes each display and group."""

import json

import pytest
from running import reread, settings, wait_announced

OK = {"property": "volume", "status": "ok", "value": 30}
SET_VOLUME = "sicp2mqtt/lobby/set/volume"


@pytest.fixture
def asker(connect, broker, simulate, start_gateway):
    """An MQTT 5 client, of a gateway with the displays lobby and bar in the group all."""
    client = connect(broker, speaks_5=True)
    displays = {"lobby": simulate("pd-q"), "bar": simulate("pd-q")}
    config = settings(displays, groups={"all": list(displays)}, homeassistant={"discovery_prefix": "ha/prefix"})
    client.gateway = start_gateway(config, env={"SICP2MQTT_MQTT_VERSION": "5"})
    wait_announced(client, *displays)
    return client


def responses(client, topic, count):
    client.wait_for(topic, lambda _: len(client.messages(topic)) >= count)
    return [(message.json, message.correlation) for message in client.messages(topic)]


def test_results_go_to_the_response_topic_too_with_their_correlation_data(asker):
    binary = bytes(range(256))
    asker.publish(SET_VOLUME, 30, ResponseTopic="flows/1", CorrelationData=binary, UserProperty=("a", ""))
    assert responses(asker, "flows/1", 1) == [(OK, binary)]
    assert asker.latest("sicp2mqtt/lobby/volume") == "30"
    assert responses(asker, "sicp2mqtt/lobby/result", 1) == [(OK, None)]

    topic = "sicp2mqtt/bridge/response/panel"
    asker.publish("sicp2mqtt/all/set", {"brightness": 7, "volume": 999, "transaction": 5}, ResponseTopic=topic)
    outcomes = {
        (result["property"], result["status"], result["transaction"], data)
        for result, data in responses(asker, topic, 2)
    }
    assert outcomes == {("brightness", "ok", 5, None), ("volume", "error", 5, None)}
    assert asker.retained("flows/#") == {}


def test_a_command_that_cannot_be_read_or_routed_is_answered_there(asker):
    asker.publish("sicp2mqtt/lobby/set", "{", ResponseTopic="flows/1", CorrelationData=b"a")
    asker.publish("sicp2mqtt/nobody/set/power", "ON", ResponseTopic="flows/1", CorrelationData=b"b")
    errors = [(result["error"], data) for result, data in responses(asker, "flows/1", 2)]
    assert errors == [("invalid_value", b"a"), ("unreachable", b"b")]

    asker.publish(SET_VOLUME, 30, ResponseTopic="flows/2", CorrelationData=b"")
    assert responses(asker, "flows/2", 1)[0][0] == OK


def test_a_response_topic_cannot_make_the_gateway_write_where_it_matters(asker):
    own = ["", "/bar", "/bar/power", "/bar/set", "/bar/get", "/bridge/state", "/bridge/memory/bar", "/bridge/responses"]
    others = ["ha/prefix/device/x/config", "homeassistant/status", "$SYS/x", "a/" * 50, "a" * 600]
    forbidden = ["sicp2mqtt" + rest for rest in own] + others
    since = asker.mark()
    for topic in forbidden:
        mark = asker.mark()
        asker.publish(SET_VOLUME, 30, ResponseTopic=topic)
        assert asker.results("lobby", 1, mark) == [OK]
    reread(asker, "lobby")

    carriers = {message.topic for message in asker.messages(since=since) if '"status":"ok"' in message.payload}
    assert carriers == {"sicp2mqtt/lobby/result"}
    asker.gateway.wait_for('response topic "aaaa')
    assert len(asker.gateway.matching("warning: not answering the command")) == len(forbidden)
    assert not asker.gateway.matching("lost the broker")


@pytest.mark.every_broker
def test_a_retained_command_that_is_published_live_runs_once_and_clearing_it_runs_nothing(
    simulate, start_gateway, mqtt
):
    display = simulate("hitachi-ds")
    start_gateway(settings({"lobby": display}))
    mqtt.wait_online("lobby")
    step = "sicp2mqtt/lobby/set/volume_up"
    for presses in 1, 2:
        since = mqtt.mark()
        mqtt.publish(step, "PRESS", retain=True)
        assert mqtt.results("lobby", 1, since)[0]["status"] == "ok"
        mqtt.publish(step, "", retain=True)
        mqtt.wait_for(step, "", since)
        assert mqtt.command_json("lobby", {"brightness": presses})["brightness"]["status"] == "ok"
        assert len(mqtt.messages("sicp2mqtt/lobby/result", since)) == 2
        assert len(display.sets()) == 2 * presses

    assert mqtt.command("lobby", "volume_up", "")["status"] == "ok"
    assert len(display.sets()) == 5


def test_on_mqtt_5_no_clearing_is_taken_for_a_command(asker):
    since = asker.mark()
    for level in "set/volume_up", "set/volume", "set":
        asker.publish(f"sicp2mqtt/lobby/{level}", "", retain=True)
    assert asker.command("lobby", "volume", 30) == OK
    assert len(asker.messages("sicp2mqtt/lobby/result", since)) == 1


def test_each_display_and_group_is_described_on_a_topic_that_follows_the_configuration(simulate, start_gateway, mqtt):
    lobby, bar = simulate("pd-q"), simulate("philips")
    gateway = start_gateway(settings({"lobby": lobby, "bar": bar}, groups={"all": ["lobby", "bar"], "some": ["bar"]}))
    wait_announced(mqtt, "lobby", "bar")
    reread(mqtt, "all")
    for key in "lobby", "bar":
        mqtt.wait_latest(
            f"sicp2mqtt/bridge/displays/{key}", lambda message, key=key: message.json == mqtt.description(key)
        )
    assert mqtt.wait_for("sicp2mqtt/bridge/groups/all").json["members"] == ["lobby", "bar"]
    mqtt.wait_for("sicp2mqtt/bridge/groups/some")

    gateway.reload(settings({"lobby": lobby, "all": bar}))
    for topic in "displays/bar", "groups/all", "groups/some":
        mqtt.wait_latest(f"sicp2mqtt/bridge/{topic}", "")
    mqtt.wait_for("sicp2mqtt/bridge/displays/all")
    retained = mqtt.retained("sicp2mqtt/bridge/displays/+")
    assert {topic.split("/")[-1]: json.loads(payload)["dialect"] for topic, payload in retained.items()} == {
        "lobby": "pd-q",
        "all": "philips",
    }
