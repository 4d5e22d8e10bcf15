"""The broker is absent, restarts, freezes or refuses us, or serves a second gateway."""

import signal
import time

import pytest
from running import BRIDGE_STATE, Relay, ask_health, discovery_topic, reread, settings, wait_announced

from harness import wait_until

RIVAL = 'error: another gateway uses the base topic "sicp2mqtt"'


@pytest.fixture
def relay(started, broker):
    return started.add(Relay(broker))


def test_an_absent_broker_is_reported_once_and_found_later(simulate, start_gateway, relay, mqtt):
    relay.cut()
    gateway = start_gateway(settings({"lobby": simulate("pd-q")}, mqtt={"server": relay.url}))
    wait_until(lambda: relay.attempts >= 3, "three attempts")
    relay.mend()
    mqtt.wait_online("lobby")
    assert len(gateway.matching(f"error: cannot connect to the broker {relay.url}: .*will keep trying")) == 1
    assert len(gateway.matching("connected to the broker")) == 1


def test_a_wrong_password_is_said_once_and_tried_until_it_is_right(simulate, start_broker, start_gateway, connect):
    broker = start_broker(users={"gateway": "another"})
    login = {"user": "gateway", "password": "sesame"}
    gateway = start_gateway(settings({"lobby": simulate("pd-q")}, mqtt=login), broker=broker)
    wait_until(lambda: len(broker.process.matching("not authori[sz]ed")) >= 3, "three attempts")
    assert len(gateway.matching("error: ")) == 1
    assert gateway.matching("it rejects the user name or the password.*will keep trying")

    broker.users["gateway"] = "sesame"
    broker.restart()
    connect(broker).wait_online("lobby")


def test_a_broker_that_lost_everything_gets_it_all_back_with_current_values(simulate, start_gateway, broker, mqtt):
    display = simulate("pd-q", "volume=5")
    start_gateway(settings({"lobby": display}, groups={"all": ["lobby"]}, poll_interval="200ms"))
    wait_announced(mqtt, "lobby")
    mqtt.wait_online("all")
    mqtt.wait_latest("sicp2mqtt/bridge/summary/problem", "OFF")
    before = mqtt.retained()

    broker.stop()
    display.control("set volume=9")
    broker.start()
    changed = {"sicp2mqtt/lobby/volume": "9", "sicp2mqtt/all/volume": "9"}
    for topic in "sicp2mqtt/lobby", "sicp2mqtt/all":
        changed[topic] = before[topic].replace('"volume":5', '"volume":9')
    wait_until(lambda: mqtt.retained() == before | changed, "every retained topic")
    assert mqtt.command("lobby", "volume", 11)["status"] == "ok"


@pytest.mark.both_versions
def test_a_result_and_a_change_from_an_outage_are_published_after_it(simulate, start_gateway, relay, mqtt):
    display = simulate("pd-q", "volume=5")
    gateway = start_gateway(settings({"lobby": display}, mqtt={"server": relay.url}), "--verbose")
    wait_announced(mqtt, "lobby")
    since = mqtt.mark()
    display.send_signal(signal.SIGSTOP)
    mqtt.publish("sicp2mqtt/lobby/set", {"volume": 30, "transaction": "t1"})
    ask_health(mqtt)

    relay.cut()
    gateway.wait_for("error: lost the broker")
    mqtt.wait_latest(BRIDGE_STATE, "offline")
    display.send_signal(signal.SIGCONT)
    gateway.wait_for('lobby: .*"transaction":"t1"')
    relay.mend()

    result = {"property": "volume", "status": "ok", "value": 30, "transaction": "t1"}
    assert mqtt.results("lobby", 1, since) == [result]
    assert (mqtt.latest("sicp2mqtt/lobby/volume"), mqtt.latest(BRIDGE_STATE)) == ("30", "online")
    reread(mqtt, "lobby")
    assert len(mqtt.messages("sicp2mqtt/lobby/result", since)) == 1


def test_a_command_sent_in_an_outage_does_not_run_after_it(simulate, start_gateway, relay, mqtt):
    display = simulate("pd-q")
    start_gateway(settings({"lobby": display}, mqtt={"server": relay.url, "client_id": "fixed"}))
    mqtt.wait_online("lobby")
    relay.cut()
    mqtt.wait_latest(BRIDGE_STATE, "offline")
    mqtt.publish("sicp2mqtt/lobby/set/power", "OFF")
    mqtt.sync()
    relay.mend()
    mqtt.wait_latest(BRIDGE_STATE, "online")
    assert mqtt.command("lobby", "volume", 30)["status"] == "ok"
    assert display.sets() == ["A6 01 00 00 00 05 01 44 1E 14 ED"]


def test_a_frozen_broker_is_noticed_and_displays_are_polled_meanwhile(simulate, start_gateway, broker, mqtt):
    display = simulate("pd-q", "volume=5")
    gateway = start_gateway(settings({"lobby": display}, mqtt={"keepalive": "2s"}, poll_interval="200ms"))
    mqtt.wait_online("lobby")
    broker.freeze()
    gateway.wait_for("error: lost the broker")
    display.control("set volume=9")
    display.wait_for("-> .* 45 09 ")
    broker.thaw()
    mqtt.wait_state("lobby", "volume", 9)
    assert mqtt.command("lobby", "volume", 11)["status"] == "ok"
    mqtt.wait_latest(BRIDGE_STATE, "online")


def fill_window(display):
    """Each change is two messages, and these are more than may be unacknowledged at once."""
    for volume in range(1, 41):
        since = display.mark()
        display.control(f"set volume={volume}")
        display.wait_for(f"-> .* 45 {volume:02X} ", since)


@pytest.mark.both_versions
def test_it_says_offline_even_to_a_broker_that_owes_it_acknowledgements(simulate, start_gateway, relay, mqtt):
    display = simulate("pd-q")
    gateway = start_gateway(settings({"lobby": display}, mqtt={"server": relay.url}, poll_interval="50ms"))
    mqtt.wait_online("lobby")
    relay.one_way = True
    fill_window(display)
    gateway.stop()
    mqtt.wait_latest(BRIDGE_STATE, "offline")


def test_it_stops_without_a_frozen_broker_and_is_offline_once_that_thaws(simulate, start_gateway, broker, mqtt):
    display = simulate("pd-q")
    gateway = start_gateway(settings({"lobby": display}, poll_interval="50ms"))
    mqtt.wait_online("lobby")
    broker.freeze()
    fill_window(display)
    gateway.send_signal(signal.SIGTERM)
    gateway.wait_for("stopping")
    began = time.monotonic()
    assert gateway.wait_exit() == 0
    # The promise is 2 s. The margin is for a loaded machine, and ends short of Paho's own waits of 10 s.
    assert time.monotonic() - began < 8
    broker.thaw()
    mqtt.wait_latest(BRIDGE_STATE, "offline")


def test_a_last_will_that_comes_after_the_reconnect_is_corrected(simulate, start_gateway, relay, mqtt):
    # With one client id the broker would end the dead connection itself, so it takes a restart to get a second.
    config = settings({"lobby": simulate("pd-q")}, mqtt={"server": relay.url})
    first = start_gateway(config)
    mqtt.wait_online("lobby")
    relay.cut_off = True
    dead = relay.drop_unnoticed()
    first.kill()
    relay.mend()
    since = mqtt.mark()
    start_gateway(config)
    mqtt.wait_for("sicp2mqtt/lobby/availability", "online", since)

    since = mqtt.mark()
    relay.hang_up(dead)
    mqtt.wait_for(BRIDGE_STATE, "online", since)
    assert mqtt.payloads(BRIDGE_STATE, since) == ["offline", "online"]
    assert mqtt.retained(BRIDGE_STATE) == {BRIDGE_STATE: "online"}


def test_two_gateways_on_one_base_topic_say_so_and_keep_each_others_displays(
    simulate, start_gateway, started, broker, mqtt
):
    relays = [started.add(Relay(broker)) for _ in range(2)]
    first = start_gateway(settings({"lobby": simulate("pd-q")}, mqtt={"server": relays[0].url}))
    mqtt.wait_online("lobby")
    second = start_gateway(settings({"bar": simulate("pd-q")}, mqtt={"server": relays[1].url}))
    mqtt.wait_online("bar")
    for gateway in first, second:
        gateway.wait_for(RIVAL + ".*give each its own mqtt.base_topic")

    # The second comes back alone from an outage, and must not take the first's displays for leftovers.
    for relay in relays:
        relay.cut()
    second.wait_for("lost the broker")
    since = mqtt.mark()
    relays[1].mend()
    mqtt.wait_for("sicp2mqtt/bar/availability", since=since)

    # Leftovers are cleared a second after a connect, as a third gateway on a base topic of its own now shows.
    mqtt.publish("other/bridge/memory/gone", {"format": 1}, retain=True)
    start_gateway(settings({"hall": simulate("pd-q")}, mqtt={"base_topic": "other"}))
    mqtt.wait_for("other/bridge/memory/gone", "")
    retained = mqtt.retained()
    for key in "lobby", "bar":
        assert retained[f"sicp2mqtt/{key}/availability"] == "online"
        assert discovery_topic(mqtt, key) in retained
    assert [len(gateway.matching(RIVAL)) for gateway in (first, second)] == [1, 1]


def test_once_the_second_gateway_is_gone_the_first_is_online_and_tidies_up(simulate, start_gateway, mqtt):
    lobby = simulate("pd-q")
    first = start_gateway(settings({"lobby": lobby, "cellar": simulate("pd-q")}))
    mqtt.wait_online("lobby", "cellar")
    second = start_gateway(settings({"bar": simulate("pd-q")}))
    mqtt.wait_online("bar")
    first.wait_for(RIVAL)
    since = mqtt.mark()
    second.stop()
    mqtt.wait_for(BRIDGE_STATE, "online", since)
    first.reload(settings({"lobby": lobby}))
    mqtt.wait_state("cellar", "availability", "")


def test_two_gateways_with_one_client_id_say_so(simulate, start_gateway):
    config = settings({"lobby": simulate("pd-q")}, mqtt={"client_id": "same"})
    gateways = [start_gateway(config), start_gateway(config)]
    wait_until(lambda: any(gateway.matching("same mqtt.client_id") for gateway in gateways), "the hint")


@pytest.mark.both_versions
def test_retained_commands_run_neither_at_start_nor_at_a_reconnect_nor_when_cleared(
    simulate, start_gateway, relay, mqtt
):
    step = "sicp2mqtt/lobby/set/volume_up"
    mqtt.publish(step, "PRESS", retain=True)
    mqtt.publish("sicp2mqtt/all/set", {"power": "OFF"}, retain=True)
    mqtt.sync()
    display = simulate("hitachi-ds")
    gateway = start_gateway(settings({"lobby": display}, groups={"all": ["lobby"]}, mqtt={"server": relay.url}))
    mqtt.wait_online("lobby")
    relay.cut()
    mqtt.wait_latest(BRIDGE_STATE, "offline")
    relay.mend()
    mqtt.wait_latest(BRIDGE_STATE, "online")
    assert len(gateway.matching(f"warning: ignoring the retained command.*mosquitto_pub -r -n -t '{step}'")) == 1

    mqtt.publish(step, "", retain=True)
    assert mqtt.command_json("lobby", {"brightness": 1})["brightness"]["status"] == "ok"
    assert len(display.sets()) == 1
    assert mqtt.command("lobby", "volume_up", "")["status"] == "ok"
    assert len(display.sets()) == 2


def test_a_web_proxy_in_the_environment_is_not_used(simulate, start_gateway, mqtt, cli, free_port):
    proxy = {"http_proxy": f"http://127.0.0.1:{free_port()}"}
    gateway = start_gateway(settings({"lobby": simulate("pd-q")}), env=proxy)
    mqtt.wait_online("lobby")
    assert cli("health", "-c", gateway.config_file, env=proxy).returncode == 0
