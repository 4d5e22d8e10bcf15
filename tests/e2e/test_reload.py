"""SIGHUP."""

import json
import resource
import signal

import pytest
from running import BRIDGE_STATE, Relay, ask_health, discovery_topic, reread, settings, wait_announced

from harness import wait_until


def reload(gateway, config):
    since = gateway.mark()
    gateway.reload(config)
    gateway.wait_for("reloaded the configuration", since)


def about(mqtt, key, since):
    """The topics of a display on which something was published."""
    filters = [f"sicp2mqtt/{key}/#", f"sicp2mqtt/bridge/memory/{key}", discovery_topic(mqtt, key)]
    return [(message.topic, message.payload) for topic in filters for message in mqtt.messages(topic, since)]


def left_of(mqtt, key):
    return [topic for topic in mqtt.retained() if key in topic]


def test_an_unchanged_file_changes_nothing(simulate, start_gateway, mqtt):
    display = simulate("pd-q")
    config = settings({"lobby": display}, groups={"all": ["lobby"]})
    gateway = start_gateway(config)
    wait_announced(mqtt, "lobby")
    mqtt.wait_online("all")
    ask_health(mqtt)
    since, frames = mqtt.mark(), display.sync()
    reload(gateway, config)
    for _ in range(4):
        ask_health(mqtt)
    assert {message.topic for message in mqtt.messages(since=since)} == {
        "sicp2mqtt/bridge/get",
        "sicp2mqtt/bridge/health",
    }
    assert (display.requests(frames), display.state()["connections"]) == ([], 1)


def test_displays_are_added_removed_and_renamed_around_an_untouched_one(simulate, start_gateway, mqtt):
    lobby, cellar, attic, hall, porch = (simulate("pd-q") for _ in range(5))
    before = {"lobby": lobby, "cellar": cellar, "attic": attic, "hall": hall}
    gateway = start_gateway(settings(before, groups={"everything": list(before)}))
    wait_announced(mqtt, *before)
    mqtt.wait_online("everything")
    since, frames = mqtt.mark(), lobby.sync()

    reload(gateway, settings({"lobby": lobby, "loft": attic, "hall": hall.config(name="Great hall"), "porch": porch}))
    wait_announced(mqtt, "loft", "porch")
    mqtt.wait_for(discovery_topic(mqtt, "hall"), lambda message: "Great hall" in message.payload, since)
    for key in "cellar", "attic", "everything":
        mqtt.wait_latest(f"sicp2mqtt/bridge/memory/{key}", "")
        assert mqtt.latest(discovery_topic(mqtt, key)) == ""
        assert left_of(mqtt, key) == []
    assert json.loads(mqtt.latest("sicp2mqtt/bridge/displays")).keys() == {"lobby", "loft", "hall", "porch"}
    assert about(mqtt, "lobby", since) == mqtt.messages(BRIDGE_STATE, since) == lobby.requests(frames) == []
    assert [display.state()["connections"] for display in (lobby, attic, hall)] == [1, 1, 1]
    assert ask_health(mqtt)["links"].keys() == {display.link for display in (lobby, attic, hall, porch)}
    assert mqtt.command("loft", "volume", 30)["status"] == "ok"
    assert mqtt.command("attic", "volume", 30)["error"] == "unreachable"


@pytest.mark.parametrize("dialect", ["pd-q", "auto"])
def test_neighbours_on_a_chain_that_changes_publish_nothing(dialect, simulate, start_gateway, mqtt):
    chain = simulate("pd-q", "--id", "1-4")
    entries = {key: chain.config(id=number, dialect=dialect) for number, key in enumerate(["on", "off", "old"], 1)}
    gateway = start_gateway(settings(entries, groups={"pair": ["on", "off"]}))
    wait_announced(mqtt, *entries)
    assert mqtt.command("on", "mute", "ON")["status"] == "ok"
    assert mqtt.command("off", "power", "OFF")["status"] == "ok"
    reread(mqtt, "on")
    reread(mqtt, "off")
    since = mqtt.mark()

    entries = {"on": entries["on"], "off": entries["off"], "new": chain.config(id=4, dialect=dialect)}
    reload(gateway, settings(entries, groups={"pair": ["on", "off"]}))
    wait_announced(mqtt, "new")
    reread(mqtt, "new")
    assert about(mqtt, "on", since) == about(mqtt, "off", since) == []
    assert chain.state(1)["connections"] == 1
    assert mqtt.command("on", "mute", "OFF")["status"] == "ok"


def test_a_command_that_a_reload_interrupts_gets_its_result(simulate, start_gateway, mqtt):
    display = simulate("pd-q")
    gateway = start_gateway(settings({"lobby": display}))
    mqtt.wait_online("lobby")
    display.control("fault silent:times=1")
    mqtt.publish("sicp2mqtt/lobby/set/volume", 30)
    display.wait_for("fault silent")
    reload(gateway, settings({"lobby": display.config(name="Lobby")}))
    [result] = mqtt.results("lobby", 1)
    assert (result["error"], result["message"]) == (
        "unreachable",
        "the configuration was reloaded; send the command again",
    )
    assert mqtt.command("lobby", "volume", 30)["status"] == "ok"


def test_a_serial_port_is_opened_again_at_its_new_baud_rate(simulate, start_gateway, mqtt):
    display = simulate("pd-q", "--baud", 115200, pty=True)
    gateway = start_gateway(settings({"lobby": display.config(timeout="50ms")}))
    mqtt.wait_state("lobby", "availability", "offline")
    since = gateway.mark()
    reload(gateway, settings({"lobby": display.config(baud=115200)}))
    mqtt.wait_online("lobby")
    assert not gateway.matching("warning|error", since)


def test_a_bad_file_leaves_the_old_configuration_running(simulate, start_gateway, mqtt):
    display = simulate("pd-q")
    gateway = start_gateway(settings({"lobby": display}))
    mqtt.wait_online("lobby")
    for config, message in [
        ("displays:\n  lobby: {link: x, dialekt: y}\n", 'gateway.yaml:2: unknown key "dialekt"'),
        ("", "display"),
        (settings({"other": display}, mqtt={"base_topic": "moved"}), "mqtt.base_topic needs a restart"),
        (None, "gateway.yaml"),
    ]:
        since = gateway.mark()
        if config is None:
            gateway.config_file.unlink()
            gateway.send_signal(signal.SIGHUP)
        else:
            gateway.reload(config)
        gateway.wait_for("the old .*stays", since)
        assert gateway.matching(f"error: .*{message}", since)
        assert mqtt.command("lobby", "volume", 30)["status"] == "ok"
    assert display.state()["connections"] == 1


def test_a_new_password_file_is_read_and_the_displays_stay_connected(
    tmp_path, simulate, start_broker, start_gateway, connect
):
    broker = start_broker(users={"observer": "x", "gateway": "old"})
    mqtt = connect(broker)
    display = simulate("pd-q")
    (tmp_path / "secret").write_text("old\n")
    config = settings({"lobby": display}, mqtt={"user": "gateway", "password_file": tmp_path / "secret"})
    gateway = start_gateway(config, broker=broker)
    mqtt.wait_online("lobby")
    broker.users["gateway"] = "new"
    broker.restart()
    gateway.wait_for("rejects the user name or the password")

    (tmp_path / "secret").write_text("new\n")
    reload(gateway, config)
    wait_until(lambda: mqtt.retained("sicp2mqtt/lobby/availability"), "the new connection")
    assert mqtt.command("lobby", "volume", 30)["status"] == "ok"
    assert display.state()["connections"] == 1


def test_a_new_broker_gets_everything_and_the_old_one_is_told_offline(
    simulate, start_broker, start_gateway, mqtt, connect
):
    display = simulate("pd-q")
    gateway = start_gateway(settings({"lobby": display}))
    wait_announced(mqtt, "lobby")
    mqtt.wait_state("bridge", "summary/problem", "OFF")
    other = start_broker()
    reload(gateway, settings({"lobby": display}, mqtt={"server": other.url}))
    mqtt.wait_latest(BRIDGE_STATE, "offline")
    before = mqtt.retained() | {BRIDGE_STATE: "online"}
    there = connect(other)
    wait_until(lambda: there.retained() == before, "every retained topic")


@pytest.mark.parametrize(("homeassistant", "prefixes"), [(False, []), ({"discovery_prefix": "ha"}, ["ha"] * 3)])
def test_discovery_follows_its_settings(homeassistant, prefixes, simulate, start_gateway, mqtt):
    display = simulate("pd-q")
    gateway = start_gateway(settings({"lobby": display}))
    mqtt.wait_online("lobby")
    reload(gateway, settings({"lobby": display}, homeassistant=homeassistant))
    wait_until(lambda: [topic.split("/")[0] for topic in mqtt.retained("+/device/#")] == prefixes, "discovery to move")


def test_reloads_in_an_outage_take_effect_after_it(simulate, start_gateway, started, broker, mqtt):
    lobby, cellar, porch = (simulate("pd-q") for _ in range(3))
    relay = started.add(Relay(broker))
    server = {"server": relay.url}
    relay.cut()
    gateway = start_gateway(settings({"porch": porch}, mqtt=server))
    gateway.wait_for("cannot connect")
    reload(gateway, settings({"lobby": lobby, "cellar": cellar}, mqtt=server))
    relay.mend()
    mqtt.wait_online("lobby", "cellar")
    assert porch.state()["connections"] == 0

    relay.cut()
    gateway.wait_for("lost the broker")
    reload(gateway, settings({"porch": porch}, mqtt=server))
    reload(gateway, settings({"lobby": lobby, "porch": porch}, mqtt=server))
    relay.mend()
    mqtt.wait_online("porch")
    mqtt.wait_latest("sicp2mqtt/bridge/memory/cellar", "")
    assert left_of(mqtt, "cellar") == []
    assert "" not in [payload for _, payload in about(mqtt, "lobby", 0)]


def test_every_command_gets_one_result_through_a_storm_of_reloads(simulate, start_gateway, mqtt):
    steady, chain = simulate("pd-q"), simulate("pd-q", "--id", "1-2")

    def config(turn):
        displays = {"steady": steady, "a": chain.config(name=f"A {turn}"), f"b{turn % 2}": chain.config(id=2)}
        return settings(displays, groups={"all": list(displays)}, poll_interval="50ms")

    gateway = start_gateway(config(0))
    mqtt.wait_online("all")
    for turn in range(1, 16):
        for key in "steady", "a", "all":
            mqtt.publish(f"sicp2mqtt/{key}/set", {"volume": turn, "transaction": turn})
        mqtt.publish("sicp2mqtt/all/get")
        reload(gateway, config(turn))
    for key in "steady", "a", "all":
        assert sorted(result["transaction"] for result in mqtt.results(key, 15)) == list(range(1, 16))
    assert not [result for result in mqtt.results("steady", 15) if result["status"] == "error"]
    assert (steady.state()["connections"], steady.values()["volume"]) == (1, 15)


def test_running_out_of_files_ends_it_with_the_cure_and_removes_no_display(simulate, start_gateway, mqtt):
    fleet = simulate("pd-q", "--count", 40, verbose=False)
    lobby = simulate("pd-q")
    gateway = start_gateway(settings({"lobby": lobby}, poll_interval="50ms"))
    mqtt.wait_online("lobby")
    resource.prlimit(gateway.pid, resource.RLIMIT_NOFILE, (64, 64))
    more = {f"d{number}": fleet.config(link=link) for number, link in enumerate(fleet.links)}
    gateway.reload(settings({**more, "lobby": lobby.config(name="Lobby")}, poll_interval="50ms"))
    assert gateway.wait_exit() == 1
    assert len(gateway.matching("error: too many open files.*ulimit -n")) == 1
    mqtt.wait_latest(BRIDGE_STATE, "offline")
    assert "" not in [payload for _, payload in about(mqtt, "lobby", 0)]
