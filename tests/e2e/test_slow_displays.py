"""Scenes and slow starts through a real broker. tests/unit/gateway/test_chain_slow_start.c has the long waits."""

import pytest
from rig import CALM, history

SCENE = [("source", "HDMI 2"), ("volume", 15), ("brightness", 33)]


def outcomes(results):
    return {result["property"]: result.get("error", result["status"]) for result in results}


@pytest.mark.parametrize("place", [0, 1, 3], ids=["first", "middle", "last"])
def test_a_scene_works_wherever_its_power_on_stands(simulate, watch_over, mqtt, place):
    rig = watch_over(simulate("philips", "power=OFF", "--warm-up", "500ms"), dialect="auto")
    for name, value in [*SCENE[:place], ("power", "ON"), *SCENE[place:]]:
        mqtt.publish(f"sicp2mqtt/lobby/set/{name}", value)
    assert outcomes(mqtt.results("lobby", 4)) == dict.fromkeys(["power", "source", "volume", "brightness"], "ok")
    assert dict(SCENE).items() <= rig.display.values().items()


@pytest.mark.parametrize("stagger", ["0s", "3s"])
@pytest.mark.parametrize("settings_to", ["b", "both"])
def test_a_groups_power_on_serves_the_commands_before_it(simulate, start_gateway, mqtt, settings_to, stagger):
    chain = simulate("pd-q", "power=OFF", "--id", "1,2", "--warm-up", "300ms", pty=True)
    displays = {"a": chain.config(id=1, timeout=CALM), "b": chain.config(id=2, timeout=CALM)}
    start_gateway({"displays": displays, "groups": {"both": {"members": ["a", "b"], "stagger": stagger}}})
    mqtt.wait_online("a", "b", "both")
    for name, value in SCENE:
        mqtt.publish(f"sicp2mqtt/{settings_to}/set/{name}", value)
    mqtt.publish("sicp2mqtt/both/set/power", "ON")
    assert set(outcomes(mqtt.results(settings_to, 3 + (settings_to == "both"))).values()) == {"ok"}
    assert dict(SCENE).items() <= chain.values(2).items()


def test_a_command_without_a_power_on_fails_and_turns_nothing_on(simulate, watch_over):
    rig = watch_over(simulate("philips", "power=OFF"), timeout=CALM)
    assert rig.set(volume=15) == {"volume": "standby"}
    assert rig.display.sets() == []


@pytest.mark.parametrize("busy", ["lags", "leads", "refuses", "silent", "closed"])
def test_the_state_shows_that_a_display_is_starting(simulate, watch_over, mqtt, busy):
    rig = watch_over(simulate("philips", "power=OFF", "--warm-up", "3s", "--busy", busy))
    assert rig.set(volume=15, power="ON") == {"power": "ok", "volume": "ok"}
    rig.wait("state", "ready")
    assert rig.history("state") == ["standby", "starting", "ready"]
    rig.assert_story(power=["OFF", "ON"])


@pytest.mark.parametrize("busy", ["leads", "partial", "closed"])
def test_a_display_that_is_starting_when_it_is_first_met_gets_its_own_dialect(simulate, watch_over, mqtt, busy):
    rig = watch_over(simulate("philips", "--warm-up", "3s", "--busy", busy, "--do", "start"), dialect="auto")
    rig.wait("volume", rig.display.values()["volume"])
    rig.wait("brightness", rig.display.values()["brightness"])
    assert rig.gateway.matching("recognised as|fits no known") == rig.gateway.matching("recognised as philips$")
    assert history(mqtt, "lobby", "power") in (["ON"], ["None", "ON"])


def test_a_slow_change_to_a_player_is_written_once_and_confirmed(simulate, watch_over):
    rig = watch_over(simulate("philips", "--slow-source", "Browser=7s"), timeout=CALM)
    rig.write(source="Browser", volume=15)
    assert rig.display.writes()["source"] == 1
