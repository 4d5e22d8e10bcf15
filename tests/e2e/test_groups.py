"""Groups: one command for many displays, their common state, broadcast, stagger and layout."""

import json

import pytest

MEMBERS = ["d1", "d2", "d3", "d4"]


@pytest.fixture
def wall(simulate, start_gateway, mqtt):
    """wall(flags, **group) is a chain of four on a pty, in the group `wall`."""

    def start(*flags, dialect="pd-q", named=True, **group):
        chain = simulate(dialect, "--id", "1-4", *flags, pty=True)
        settings = {} if named else {"dialect": "auto"}
        displays = {key: chain.config(id=number, **settings) for number, key in enumerate(MEMBERS, 1)}
        start_gateway(
            {"poll_interval": "300ms", "displays": displays, "groups": {"wall": {"members": MEMBERS, **group}}}
        )
        mqtt.wait_online("wall")
        return chain

    return start


@pytest.fixture
def pair(simulate, start_gateway, mqtt):
    """Two families on two links, in the group `both`."""
    new, old = simulate("pd-q", "volume=20"), simulate("philips-classic", "volume=20", pty=True)
    displays = {"new": new.config(timeout="300ms"), "old": old.config(timeout="300ms")}
    start_gateway({"poll_interval": "200ms", "displays": displays, "groups": {"both": ["new", "old"]}})
    mqtt.wait_online("new", "old", "both")
    return new, old


@pytest.mark.every_broker
def test_each_member_gets_the_command_in_its_own_dialect(pair, mqtt):
    new, old = pair
    since = mqtt.mark()
    assert mqtt.command("both", "source", "dvi-d") == {"property": "source", "status": "ok", "value": "DVI-D"}
    assert new.sets() == ["A6 01 00 00 00 07 01 AC 0E 00 00 00 03"]
    assert old.sets() == ["A6 01 00 00 00 07 01 AC 09 01 01 00 04"]
    assert [mqtt.latest(f"sicp2mqtt/{key}/source") for key in ("new", "old", "both")] == ["DVI-D"] * 3
    assert [message.topic for message in mqtt.messages("sicp2mqtt/+/result", since)] == ["sicp2mqtt/both/result"]


@pytest.mark.usefixtures("pair")
def test_a_group_offers_what_all_members_have(mqtt):
    listed = mqtt.wait_latest("sicp2mqtt/bridge/groups", lambda m: "volume" in m.json["both"]["properties"]).json[
        "both"
    ]
    assert listed["members"] == ["new", "old"]
    assert listed["properties"]["volume"]["max"] == 60
    assert sorted(listed["properties"]["source"]["options"]) == [
        "DVI-D",
        "DisplayPort",
        "HDMI 1",
        "HDMI 2",
        "USB",
        "VGA",
    ]
    assert not {"gamma", "auto_signal", "model", "tile"} & set(listed["properties"])
    device = json.loads(mqtt.latest("homeassistant/device/sicp2mqtt_both/config"))
    assert device["cmps"]["volume"]["max"] == 60


def test_a_value_that_is_wrong_for_one_member_goes_to_none(pair, mqtt):
    result = mqtt.command("both", "volume", 80)
    assert (result["error"], result["failed"]) == ("invalid_value", ["old"])
    assert "0 to 60" in result["message"]
    assert mqtt.command("both", "gamma", "2.2")["error"] == "unsupported"
    assert mqtt.command("both", "tile")["error"] == "unsupported"
    assert [display.sets() for display in pair] == [[], []]


def test_the_state_is_the_common_value_and_power_is_on_if_any_is(pair, mqtt):
    new, old = pair
    mqtt.wait_state("both", "volume", 20)
    new.control("set volume=21")
    mqtt.wait_state("both", "volume", "None")
    old.control("set volume=21")
    mqtt.wait_state("both", "volume", 21)

    new.control("set power=OFF")
    mqtt.wait_state("new", "power", "OFF")
    assert mqtt.command("both", "power", "toggle") == {"property": "power", "status": "ok", "value": "OFF"}
    assert mqtt.payloads("sicp2mqtt/both/power") == ["ON", "OFF"]
    assert [display.values()["power"] for display in pair] == ["OFF", "OFF"]


def test_the_result_names_the_members_that_failed(pair, mqtt):
    new, old = pair
    old.control("fault silent")
    mqtt.wait_state("old", "availability", "offline")
    result = mqtt.command_json("both", {"volume": 9})["volume"]
    assert (result["status"], result["error"], result["failed"]) == ("error", "timeout", ["old"])
    assert result["message"].startswith("old: no answer")
    assert new.values()["volume"] == 9
    mqtt.wait_state("both", "volume", 9)

    new.control("fault silent")
    mqtt.wait_state("both", "availability", "offline")
    assert sorted(mqtt.command("both", "volume", 8)["failed"]) == ["new", "old"]


def test_a_member_does_not_wait_for_one_on_another_link(simulate, start_gateway, mqtt):
    stuck, quick = simulate("pd-q"), simulate("pd-q")
    displays = {"stuck": stuck.config(timeout="30s"), "quick": quick.config()}
    start_gateway({"poll_interval": "1h", "displays": displays, "groups": {"both": ["stuck", "quick"]}})
    mqtt.wait_online("both")
    stuck.control("fault silent")
    mqtt.publish("sicp2mqtt/both/set/source", "VGA")
    mqtt.wait_state("quick", "source", "VGA")
    assert mqtt.messages("sicp2mqtt/both/result") == []


@pytest.mark.parametrize("named", [True, False])
def test_a_broadcast_switches_the_wall_with_one_frame_each_for_power_and_source(wall, mqtt, named):
    chain = wall("power=OFF", "--warm-up", "300ms", named=named, broadcast=True)
    results = mqtt.command_json("wall", {"source": "DVI-D", "power": "ON"})
    assert [result["status"] for result in results.values()] == ["ok", "ok"]
    sets = [frame for frame in chain.requests() if frame.split()[7] in ("18", "AC")]
    assert sets == ["A6 00 00 00 00 04 01 18 02 B9", "A6 00 00 00 00 07 01 AC 0E 00 00 00 02"]
    assert [state["values"]["source"] for state in chain.states()] == ["DVI-D"] * 4


def test_a_member_that_missed_the_broadcast_is_repaired_by_itself(wall, mqtt):
    chain = wall("--fault", "silent:id=3:opcode=AC:times=1", broadcast=True)
    assert mqtt.command("wall", "source", "DVI-D")["status"] == "ok"
    assert chain.sets() == ["A6 00 00 00 00 07 01 AC 0E 00 00 00 02", "A6 03 00 00 00 07 01 AC 0E 00 00 00 01"]


def test_a_dead_member_does_not_stop_the_broadcast(wall, mqtt):
    chain = wall(broadcast=True)
    chain.control("fault silent:id=1")
    mqtt.wait_state("d1", "availability", "offline")
    assert mqtt.command("wall", "source", "DVI-D")["failed"] == ["d1"]
    assert chain.sets() == ["A6 00 00 00 00 07 01 AC 0E 00 00 00 02"]


def test_other_properties_and_single_members_are_never_broadcast(wall, mqtt):
    chain = wall(broadcast=True)
    assert mqtt.command("wall", "volume", 5)["status"] == "ok"
    assert mqtt.command("d2", "source", "VGA")["status"] == "ok"
    assert [frame.split()[1] for frame in chain.sets()] == ["01", "02", "03", "04", "02"]


def test_a_detected_dialect_without_broadcast_is_written_one_by_one(wall, mqtt):
    chain = wall(dialect="planar-classic", named=False, broadcast=True)
    since = chain.sync()
    assert mqtt.command("wall", "source", "VGA")["status"] == "ok"
    assert [frame.split()[1] for frame in chain.sets(since)] == ["01", "02", "03", "04"]


def test_stagger_holds_later_members_back_and_power_off_cancels_them(wall, mqtt):
    chain = wall("power=OFF", stagger="50s")
    since = mqtt.mark()
    mqtt.publish("sicp2mqtt/wall/set/power", "ON")
    mqtt.wait_state("d1", "power", "ON")
    mqtt.publish("sicp2mqtt/wall/set/power", "OFF")
    assert [result["status"] for result in mqtt.results("wall", 2, since)] == ["superseded", "ok"]
    assert [frame for frame in chain.sets() if " 18 02 " in frame] == ["A6 01 00 00 00 04 01 18 02 B8"]


def test_stagger_powers_all_on_in_their_order_and_then_runs_the_rest(wall, mqtt):
    chain = wall("power=OFF", stagger="200ms")
    results = mqtt.command_json("wall", {"volume": 7, "power": "ON"})
    assert [result["status"] for result in results.values()] == ["ok", "ok"]
    assert [frame.split()[1] for frame in chain.sets() if " 18 02 " in frame] == ["01", "02", "03", "04"]


def test_a_layout_tiles_the_members_in_their_order_and_untiles_them(wall, mqtt):
    chain = wall(layout="2x2")
    assert {"tile", "untile"} <= set(json.loads(mqtt.latest("homeassistant/device/sicp2mqtt_wall/config"))["cmps"])
    assert mqtt.command("wall", "tile", "PRESS") == {"property": "tile", "status": "ok"}
    # Size 11 is (2 - 1) x 15 + 2, and 02 keeps the frame compensation.
    assert chain.sets() == [
        "A6 01 00 00 00 07 01 22 01 02 01 11 90",
        "A6 02 00 00 00 07 01 22 01 02 02 11 90",
        "A6 03 00 00 00 07 01 22 01 02 03 11 90",
        "A6 04 00 00 00 07 01 22 01 02 04 11 90",
    ]
    assert mqtt.latest("sicp2mqtt/wall/tiling") == "ON"

    since = chain.sync()
    assert mqtt.command("wall", "untile")["status"] == "ok"
    assert chain.sets(since)[0] == "A6 01 00 00 00 07 01 22 00 02 00 00 81"
    assert [state["values"]["tiling"] for state in chain.states()] == ["OFF"] * 4


def test_get_publishes_a_group_and_its_members_again(wall, mqtt):
    wall()
    mqtt.sync()
    since = mqtt.mark()
    mqtt.publish("sicp2mqtt/wall/get")
    assert [mqtt.wait_for(f"sicp2mqtt/{key}/volume", since=since).payload for key in ("wall", *MEMBERS)] == ["20"] * 5
