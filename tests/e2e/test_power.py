"""Standby, Wake-on-LAN, warm-up and cool-down."""

import os
import socket
import subprocess

import pytest
from rig import CALM
from wire import POWER_ON, each_framing, each_link, start_in

from harness import Process, binary, wait_until

POWER_OFF = "A6 01 00 00 00 04 01 18 01 BB"
WAKES = ["--wake-listen", "127.0.0.1:0"]
STANDBY = "is silent, and taken to be in standby"
each_busy = pytest.mark.parametrize("busy", ["lags", "leads", "refuses", "silent"])


@pytest.fixture
def packets():
    """A UDP port that stands in for a sleeping display's network card."""
    with socket.socket(type=socket.SOCK_DGRAM) as card:
        card.bind(("127.0.0.1", 0))
        card.settimeout(30)
        yield card


def wake_to(card):
    return {"mac": "02:00:00:aa:bb:01", "wake_address": f"127.0.0.1:{card.getsockname()[1]}"}


@pytest.mark.parametrize("standby", ["closed", "silent"])
@pytest.mark.parametrize("dialect", ["hitachi-ds", "auto"])
def test_power_on_wakes_waits_for_the_port_and_then_runs_what_was_queued(simulate, watch_over, standby, dialect):
    flags = ["--standby", standby, *WAKES, "--wake-time", "1s", "--warm-up", "1s"]
    rig = watch_over(simulate("hitachi-ds", "power=OFF", *flags), dialect=dialect)
    assert rig.mqtt.state("lobby")["responding"] == "OFF"
    assert rig.set(volume=29) == {"volume": "standby"}

    outcomes = rig.set(volume=30, source="HDMI 2", power="ON")
    assert list(outcomes.items()) == [("power", "ok"), ("volume", "ok"), ("source", "ok")]
    assert {"power": "ON", "volume": 30, "source": "HDMI 2"}.items() <= rig.display.values().items()
    assert rig.display.writes()["volume"] == 1
    assert rig.history("responding") == ["OFF", "ON"]
    rig.assert_story(power=["OFF", "ON"], log=[STANDBY, "answers again"])


def test_commands_sent_after_a_power_on_wait_for_longer_than_ten_seconds(simulate, watch_over, mqtt):
    rig = watch_over(simulate("hitachi-ds", "power=OFF", "--standby", "closed", *WAKES, "--wake-time", "11s"))
    for name, value in [("power", "ON"), ("volume", 30), ("volume_up", "PRESS")]:
        mqtt.publish(f"sicp2mqtt/lobby/set/{name}", value)
    assert [result.get("value") for result in mqtt.results("lobby", 3, timeout=60)] == ["ON", 30, 31]
    assert rig.history("power") == ["OFF", "ON"]


def test_the_magic_packet_is_repeated_until_a_newer_command_replaces_the_wait(simulate, watch_over, mqtt, packets):
    rig = watch_over(simulate("hitachi-ds", "power=OFF", "--standby", "closed"), **wake_to(packets))
    mqtt.publish("sicp2mqtt/lobby/set/power", "ON")
    # Three at a time, so the fourth is a repeat.
    assert {packets.recv(200) for _ in range(7)} == {b"\xff" * 6 + bytes.fromhex("020000aabb01") * 16}
    mqtt.publish("sicp2mqtt/lobby/set/power", "OFF")
    assert [result["status"] for result in mqtt.results("lobby", 2)] == ["superseded", "ok"]
    assert (rig.history("power"), rig.history("availability")) == (["OFF"], ["online"])


def test_a_display_that_misses_the_first_packets_is_woken(simulate, watch_over):
    rig = watch_over(simulate("hitachi-ds", "power=OFF", "--standby", "closed", *WAKES, "--wake-packets", "5"))
    rig.write(power="ON")
    rig.assert_story(power=["OFF", "ON"], log=[STANDBY, "answers again"])


def test_a_display_that_the_packet_itself_turns_on_is_confirmed(simulate, watch_over):
    flags = ["--standby", "closed", *WAKES, "--wake-powers-on", "--warm-up", "1s"]
    rig = watch_over(simulate("hitachi-ds", "power=OFF", *flags))
    rig.write(power="ON", volume=30)
    rig.assert_story(power=["OFF", "ON"], log=[STANDBY, "answers again"])


def test_a_serial_display_is_woken_over_the_lan_too(simulate, watch_over):
    rig = watch_over(simulate("hitachi-ds", "power=OFF", "--standby", "silent", *WAKES, pty=True))
    rig.write(power="ON", volume=30)
    rig.assert_story(power=["OFF", "ON"], log=[STANDBY, "answers again"])


def test_no_packet_is_sent_to_a_display_that_answers(simulate, watch_over, packets):
    rig = watch_over(simulate("hitachi-ds", "power=OFF"), timeout=CALM, **wake_to(packets))
    rig.write(power="ON")
    packets.setblocking(False)
    with pytest.raises(BlockingIOError):
        packets.recv(200)


def test_a_display_that_closes_its_port_when_off_can_be_turned_off_and_on(simulate, watch_over):
    rig = watch_over(simulate("hitachi-ds", "--standby", "closed", *WAKES))
    rig.write(power="OFF")
    rig.write(power="ON", volume=30)
    rig.assert_story(power=["ON", "OFF", "ON"])


def test_a_mac_that_the_display_told_wakes_it_even_after_a_restart(simulate, watch_over, start_gateway, mqtt):
    display = simulate("philips", "--standby", "closed", *WAKES, "--mac", "02:00:00:aa:bb:01")
    rig = watch_over(display, mac=None, dialect="auto")
    rig.wait("mac_address", "02:00:00:aa:bb:01")
    display.control("set power=OFF")
    rig.wait("responding", "OFF")
    rig.assert_story(power=["ON", "OFF"], log=[STANDBY])

    rig.gateway.stop()
    start_gateway(rig.gateway.config_file.read_text()).wait_for(STANDBY)
    rig.write(power="ON", volume=30)
    assert rig.history("availability") == ["online"]


def test_a_wake_address_that_fails_is_logged_once(simulate, watch_over, mqtt, preload):
    display = simulate("hitachi-ds", "power=OFF", "--standby", "silent", *WAKES)
    rig = watch_over(display, wake_address="nowhere.invalid", timeout="100ms", run={"env": preload("hosts")})
    mqtt.publish("sicp2mqtt/lobby/set/power", "ON")
    # Each follows a pause of 250 ms, so these span three packets.
    wait_until(lambda: len(display.sets()) > 12, "the gateway to keep trying")
    assert len(rig.gateway.matching('the wake_address "nowhere.invalid" does not resolve')) == 1


def test_the_packet_goes_to_the_broadcast_address_of_the_displays_subnet(started):
    """All of it runs in a network namespace without a way out. Its simulator hears only that broadcast address."""
    if subprocess.run(["unshare", "--net", "--map-root-user", "true"]).returncode:
        pytest.skip("this user may not make a network namespace")
    network = """ip link set lo up && ip link add name one type veth peer name two &&
        ip address add 198.51.100.1/24 broadcast + dev one && ip link set dev one up &&
        ip address add 192.0.2.70/26 broadcast + dev two && ip link set dev two up && exec "$@" """
    simulator = [binary(), "simulate", "--dialect", "hitachi-ds", "--listen", "192.0.2.70:5000", "power=OFF"]
    simulator += ["--standby", "closed", "--wake-listen", "192.0.2.127:9"]
    isolated = ["unshare", "--net", "--map-root-user", "sh", "-c", network, "sh"]
    display = started.add(Process("simulator", isolated + simulator, {"PATH": os.environ["PATH"] + ":/usr/sbin:/sbin"}))
    display.wait_for("^ready$")

    beside_it = ["nsenter", "--target", display.pid, "--user", "--net", "--preserve-credentials", binary()]
    command = started.add(Process("set", [*beside_it, "set", "192.0.2.70", "--mac", "02:00:00:00:00:01", "power=ON"]))
    assert command.wait_exit(60) == 0
    assert "power: ON" in command.lines


@each_link
@each_busy
def test_warm_up_and_cool_down_flap_nothing_and_hold_later_commands(simulate, watch_over, pty, busy):
    rig = watch_over(simulate("pd-q", "--warm-up", "2500ms", "--cool-down", "2500ms", "--busy", busy, pty=pty))
    assert list(rig.set(power="OFF", brightness=40).items()) == [("brightness", "ok"), ("power", "ok")]
    assert list(rig.set(volume=30, power="ON").items()) == [("power", "ok"), ("volume", "ok")]
    rig.wait_polls()
    assert rig.display.values()["volume"] == 30
    assert rig.history("responding") == ["ON"]
    assert (rig.history("volume"), rig.history("source")) == (["20", "30"], ["HDMI 1"])
    rig.assert_story(power=["ON", "OFF", "ON"])


@pytest.mark.parametrize("busy", ["lags", "leads", "refuses"])
def test_the_switch_does_not_flap_when_another_controller_switches(simulate, watch_over, cli, busy):
    rig = watch_over(simulate("pd-q", "--warm-up", "1s", "--cool-down", "1s", "--busy", busy), timeout=CALM)
    for state, byte in [("OFF", "01"), ("ON", "02")]:
        wait_until(lambda byte=byte: cli("raw", rig.display.link, "18", byte).returncode == 0, "the display to obey")
        rig.wait("power", state)
    rig.write(volume=30)
    rig.assert_story(power=["ON", "OFF", "ON"])


def test_a_display_that_falls_silent_again_while_it_starts_does_not_flap(simulate, watch_over, packets):
    rig = watch_over(simulate("pd-q", "power=OFF"), timeout="300ms", **wake_to(packets))
    rig.write(power="ON", volume=30)
    rig.display.control("fault silent")
    rig.wait_polls(5)
    rig.display.control("clear")
    rig.write(volume=31)
    rig.assert_story(power=["OFF", "ON"])


@each_link
def test_a_command_in_standby_says_so_and_does_not_turn_the_display_on(simulate, watch_over, pty):
    rig = watch_over(simulate("pd-q", "power=OFF", pty=pty), timeout=CALM)
    assert rig.set(volume=30, auto_adjust="PRESS") == {"volume": "standby", "auto_adjust": "standby"}
    assert rig.display.writes() == {}
    assert rig.history("responding") == ["ON"]
    rig.assert_story(power=["OFF"])


def test_a_serial_display_last_seen_off_is_in_standby_while_silent_but_not_while_unplugged(simulate, watch_over):
    rig = watch_over(simulate("pd-q", "power=OFF", pty=True))
    rig.display.control("fault silent")
    rig.wait("responding", "OFF")
    assert rig.set(volume=30) == {"volume": "standby"}
    rig.display.control("unplug")
    rig.wait("availability", "offline")
    rig.display.control("plug")
    rig.wait("availability", "online")
    rig.display.control("clear")
    rig.write(power="ON")
    story = [STANDBY, "is absent", STANDBY, "answers again"]
    rig.assert_story(availability=["online", "offline", "online"], power=["OFF", "ON"], log=story)


def test_a_serial_display_that_hears_only_power_on_when_off_stays_usable(simulate, watch_over):
    rig = watch_over(simulate("pd-q", "--standby", "power-on", pty=True))
    rig.write(power="OFF")
    assert rig.display.sets()[0] == POWER_OFF
    rig.wait("responding", "OFF")
    rig.write(power="ON", volume=30)
    rig.assert_story(power=["ON", "OFF", "ON"], log=[STANDBY, "answers again"])


def test_a_lan_display_without_a_mac_is_offline_while_silent_even_if_last_seen_off(simulate, watch_over):
    rig = watch_over(simulate("pd-q", "power=OFF"))
    rig.display.control("fault silent")
    rig.assert_story(availability=["online", "offline"], power=["OFF"], log=["leaves LAN control on"])


@each_link
@each_framing
def test_power_on_is_tried_on_a_display_that_has_never_answered(simulate, watch_over, pty, framing):
    rig = watch_over(start_in(simulate, framing, "power=OFF", "--standby", "power-on", pty=pty), dialect="auto")
    rig.write(power="ON", volume=30)
    assert POWER_ON[framing] in rig.display.requests()
    rig.assert_story(availability=["offline", "online"], power=["None", "ON"], log=["no answer", "answers again"])


def test_a_power_off_that_nobody_heard_is_no_success(simulate, watch_over, packets):
    rig = watch_over(simulate("pd-q"), poll="1h", **wake_to(packets))
    rig.display.control("fault silent")
    assert rig.set(power="OFF") == {"power": "timeout"}
    assert rig.display.values()["power"] == "ON"
