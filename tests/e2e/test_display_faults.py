"""Displays that misbehave on a link that works."""

import json
import signal
import socket
import time

import pytest
from rig import CALM, assert_logged, history, wait_requests
from wire import each_framing, each_link, start_in

from harness import wait_until

NO_POLLS = "1h"
each_family = pytest.mark.parametrize("dialect", ["pd-q", "philips"])


@each_link
def test_a_silent_display_goes_offline_fails_its_commands_and_comes_back(simulate, watch_over, pty):
    rig = watch_over(simulate("pd-q", pty=pty))
    rig.display.control("fault silent")
    rig.wait("availability", "offline")
    rig.wait("responding", "OFF")

    result = rig.command("volume", 30)
    advice = "check the id in the display's menu, and that " + ("the cable is a null-modem" if pty else "its power")
    assert result["error"] == "timeout"
    assert advice in result["message"]
    rig.wait_polls()

    rig.display.control("set brightness=7", "set treble=8", "clear")
    rig.wait("brightness", 7)
    rig.wait("treble", 8)
    assert rig.display.sets() == []
    rig.write(volume=31)
    assert rig.history("responding") == ["ON", "OFF", "ON"]
    assert rig.history("volume") == ["20", "31"]
    rig.assert_story(availability=["online", "offline", "online"], log=[f"no answer from id 1 .*{advice}", "again"])


@each_link
def test_a_display_that_is_silent_at_the_start_is_recognised_once_it_answers(simulate, watch_over, pty):
    rig = watch_over(simulate("philips", "--fault", "silent", pty=pty), dialect="auto")
    rig.display.control("clear")
    rig.wait("volume", rig.display.values()["volume"])
    rig.write(volume=31)
    rig.assert_story(availability=["offline", "online"], power=["None", "ON"], log=["no answer", "answers again"])


@each_link
@pytest.mark.parametrize("fault", ["silent", "lost-reply", "bad-checksum", "endless", "late"])
def test_one_lost_exchange_at_each_step_of_a_write_is_not_noticed(simulate, watch_over, pty, fault):
    rig = watch_over(simulate("pd-q", pty=pty), poll=NO_POLLS)
    for volume, opcode in enumerate(["44", "45"], 30):
        rig.display.control(f"fault {fault}:opcode={opcode}:times=1")
        rig.write(volume=volume)
    assert len(rig.display.matching(f"fault {fault}")) == 2
    assert rig.history("volume") == ["20", "30", "31"]
    assert rig.history("responding") == ["ON"]
    rig.assert_story()


@each_link
@each_family
@pytest.mark.parametrize("fault", ["echo", "split=1ms", "other-id", "slow=20ms"])
def test_what_comes_with_every_reply_costs_no_time_out(simulate, watch_over, pty, dialect, fault):
    rig = watch_over(simulate(dialect, "volume=20", "--fault", fault, pty=pty), timeout=CALM)
    rig.write(volume=30, brightness=40, source="HDMI 2")
    rig.wait_polls()
    assert rig.history("volume") == ["20", "30"]
    assert rig.mqtt.state("lobby")["model"] == rig.display.values()["model"]
    assert rig.health()["timeouts"] == 0
    rig.assert_story()


@each_link
@each_framing
def test_noise_and_half_frames_before_every_reply_never_become_state(simulate, watch_over, pty, framing):
    """Half a report and the start of the next can be a sound frame, as 06 01 45 06 01 45 is."""
    rig = watch_over(start_in(simulate, framing, "volume=20", "--fault", "noise", pty=pty), dialect="auto")
    rig.write(volume=30, brightness=40)
    # The record comes once all has been read.
    rig.mqtt.wait_for("sicp2mqtt/bridge/memory/lobby")
    rig.wait_polls(10)
    assert rig.history("volume") == ["20", "30"]
    assert rig.history("source") == ["HDMI 1"]
    shown, held = rig.mqtt.state("lobby"), rig.display.values()
    names = [name for name in shown.keys() & held.keys() if not name.startswith("volume_")]
    assert {name: shown[name] for name in names} == {name: held[name] for name in names}
    assert rig.health()["bad_frames"] > 0
    rig.assert_story()


@each_link
def test_an_echo_alone_is_no_display(simulate, watch_over, pty):
    rig = watch_over(simulate("philips", "--fault", "echo", "--fault", "silent", pty=pty), timeout="200ms")
    assert rig.set(power="ON") == {"power": "timeout"}
    rig.assert_story(availability=["offline"], power=["None"], log=["no answer"])


@each_link
@pytest.mark.parametrize(
    ("dialect", "fault"), [("pd-q", "bad-checksum"), ("pd-q", "short"), ("pd-q", "endless"), ("philips", "endless")]
)
def test_a_display_that_sends_only_rubbish_is_offline_with_its_last_state(simulate, watch_over, pty, dialect, fault):
    # A display that has told its MAC (82) would count as being in standby.
    rig = watch_over(simulate(dialect, "volume=20", "--refuse", "82", pty=pty))
    rig.display.control(f"fault {fault}")
    rig.wait("availability", "offline")
    assert rig.set(volume=30) == {"volume": "timeout"}
    rig.display.control("clear")
    rig.wait("availability", "online")
    rig.write(volume=31)
    assert rig.history("volume") == ["20", "31"]
    assert rig.history("source") == ["HDMI 1"]
    rig.assert_story(availability=["online", "offline", "online"], log=["bytes that are no reply", "answers again"])


@each_link
def test_a_short_report_is_neither_published_nor_written_back(simulate, watch_over, pty):
    rig = watch_over(simulate("pd-q", "--fault", "short:opcode=33:times=1", pty=pty), poll=NO_POLLS)
    rig.display.control("fault short:opcode=33:times=1")
    rig.write(brightness=40)
    rig.display.control("fault short:opcode=33:times=1")
    rig.write(brightness=41)
    assert rig.display.sets() == [
        "A6 01 00 00 00 0A 01 32 28 37 32 14 32 32 01 A6",
        "A6 01 00 00 00 0A 01 32 29 37 32 14 32 32 01 A7",
    ]
    assert (rig.history("sharpness"), rig.history("gamma")) == (["20"], ["native"])
    rig.assert_story()


def test_the_default_time_out_on_the_lan_is_longer_than_the_manuals_half_second(simulate, watch_over):
    rig = watch_over(simulate("pd-q"), poll=NO_POLLS, timeout=None)
    rig.display.control("fault slow=700ms:opcode=70")
    assert rig.set(auto_adjust="PRESS") == {"auto_adjust": "ok"}
    rig.assert_story()


@each_link
def test_a_display_that_takes_seconds_works_with_a_longer_time_out(simulate, watch_over, pty):
    rig = watch_over(simulate("pd-q", pty=pty), timeout=CALM)
    rig.display.control("fault slow=2500ms:opcode=44")
    rig.write(volume=30)
    assert rig.display.writes()["volume"] == 1
    rig.assert_story()


each_lateness = pytest.mark.parametrize("late", ["late", "slow=700ms"])


@each_link
@each_lateness
def test_a_late_acknowledgement_does_not_pass_for_the_next_requests(simulate, watch_over, pty, late):
    """Neither command has a get, so its status is all that there is to go by."""
    rig = watch_over(simulate("pd-q", "--no-answer", "B8", pty=pty), poll=NO_POLLS)
    rig.display.control(f"fault {late}:opcode=70:times=1")
    limits = {"volume_min": 5, "volume_max": 90, "volume_at_power_on": 30}
    outcomes = rig.set(auto_adjust="PRESS", **limits)
    assert [outcomes[name] for name in limits] == ["timeout"] * 3
    assert rig.history("volume_min") == ["None"]
    assert rig.display.writes() == {"auto_adjust": 1}
    rig.assert_story()


@each_link
@each_lateness
def test_a_late_refusal_does_not_pass_for_the_next_requests(simulate, watch_over, pty, late):
    rig = watch_over(simulate("pd-q", pty=pty), poll=NO_POLLS)
    rig.display.control(f"fault {late}:opcode=70:times=1", "refuse 70")
    outcomes = rig.set(auto_adjust="PRESS", volume_min=5, volume_max=90, volume_at_power_on=30)
    assert outcomes["volume_min"] == "ok"
    assert rig.display.values()["volume_min"] == 5
    rig.assert_story()


def test_a_late_acknowledgement_does_not_confirm_a_power_off(simulate, watch_over):
    rig = watch_over(simulate("pd-q", pty=True), poll=NO_POLLS)
    rig.display.control("fault late:opcode=70:times=1", "no-answer 18,19")
    assert rig.set(auto_adjust="PRESS", power="OFF") == {"auto_adjust": "timeout", "power": "timeout"}
    assert rig.history("power") == ["ON"]


@each_link
def test_a_write_that_is_acknowledged_and_ignored_is_not_applied(simulate, watch_over, pty):
    rig = watch_over(simulate("pd-q", "--fault", "ignore:opcode=3A", pty=pty), timeout=CALM)
    assert rig.set(picture_format="21:9", volume=30) == {"picture_format": "not_applied", "volume": "ok"}
    assert rig.history("picture_format") == ["full"]
    rig.assert_story()


def test_a_write_that_cannot_be_confirmed_fails_and_its_effect_is_read_later(simulate, watch_over):
    rig = watch_over(simulate("hitachi-ds"), poll=NO_POLLS)
    rig.display.control("fault lost-reply:opcode=3B:times=4")
    assert rig.set(picture_format="21:9") == {"picture_format": "timeout"}
    rig.wait("picture_format", "21:9")
    rig.assert_story()


def test_a_step_whose_outcome_is_refused_does_not_report_the_old_volume(simulate, watch_over):
    rig = watch_over(simulate("hitachi-ds"), poll=NO_POLLS, timeout=CALM)
    rig.display.control("fault refuse:opcode=45:times=1")
    assert rig.command("volume_up", "PRESS") == {"property": "volume_up", "status": "ok"}
    rig.wait("volume", 21)
    rig.assert_story()


def test_a_display_that_closes_after_each_reply_takes_each_press_once(simulate, watch_over):
    rig = watch_over(simulate("hitachi-ds", "--fault", "close"), timeout=CALM, dialect="auto")
    for volume in range(21, 31):
        assert rig.command("volume_up", "PRESS")["value"] == volume
    rig.write(brightness=40)
    assert rig.display.writes()["volume_up"] == 10
    assert rig.health()["timeouts"] == 0
    assert rig.history("responding") == ["ON"]
    rig.assert_story()


def test_a_connection_that_is_closed_while_idle_is_opened_again_for_a_press(simulate, watch_over):
    rig = watch_over(simulate("hitachi-ds"), poll=NO_POLLS, timeout=CALM)
    rig.display.control("hang-up")
    assert rig.command("volume_up", "PRESS")["value"] == 21
    assert rig.health()["reconnects"] == 1
    rig.assert_story()


def test_displays_behind_a_port_that_takes_one_connection_share_it(simulate, start_gateway, mqtt):
    chain = simulate("pd-q", "--id", "1-3", "--fault", "one-connection")
    start_gateway({"displays": {f"d{n}": chain.config(id=n, timeout=CALM) for n in (1, 2, 3)}})
    mqtt.wait_online("d1", "d2", "d3")
    assert [mqtt.command(f"d{n}", "volume", n)["value"] for n in (1, 2, 3)] == [1, 2, 3]
    assert chain.state()["connections"] == 1


def test_a_display_whose_only_connection_is_taken_says_so_and_is_got_later(simulate, watch_over):
    display = simulate("pd-q", "--fault", "one-connection")
    with socket.create_connection(("127.0.0.1", display.port)):
        display.wait_for("connected")
        rig = watch_over(display)
        wait_until(lambda: len(display.matching("fault one-connection")) >= 10, "more tries")
    rig.wait("availability", "online")
    rig.write(volume=30)
    story = ["only connection another program holds", "answers again"]
    rig.assert_story(availability=["offline", "online"], power=["None", "ON"], log=story)


@pytest.mark.parametrize("opcode", ["19", "44", "45"], ids=["poll", "write", "read"])
def test_a_half_open_connection_is_replaced_without_a_flap(simulate, watch_over, opcode):
    rig = watch_over(simulate("pd-q", "--fault", "one-connection"), poll="1s")
    rig.display.control(f"fault half-open:opcode={opcode}:times=1")
    rig.write(volume=30)
    rig.display.wait_for("fault half-open")
    rig.write(volume=31)
    assert rig.display.state()["connections"] >= 2
    assert rig.history("responding") == ["ON"]
    rig.assert_story()


@each_family
def test_hostile_labels_stay_text_in_every_message(simulate, watch_over, dialect):
    rig = watch_over(
        simulate(dialect, "--fault", "hostile-labels"), timeout=CALM, run={"env": {"SICP2MQTT_LOG_LEVEL": "debug"}}
    )
    wait_until(lambda: rig.mqtt.description("lobby").get("model"), "the description")
    label = rig.mqtt.latest("sicp2mqtt/lobby/model")
    assert label.startswith("a\"b'\\")
    assert label.isprintable()

    retained = rig.mqtt.retained()
    documents = {topic: json.loads(payload) for topic, payload in retained.items() if payload.startswith("{")}
    (announced,) = (d for topic, d in documents.items() if "sicp2mqtt/lobby/set/volume" in retained[topic])
    assert announced["dev"]["mdl"] == announced["dev"]["sn"] == label
    assert documents["sicp2mqtt/lobby"]["model"] == documents["sicp2mqtt/bridge/displays"]["lobby"]["model"] == label
    assert "sicp2mqtt/bridge/memory/lobby" in documents
    # Bytes that are no UTF-8 would have become surrogates, which are not printable either.
    assert all(text.isprintable() for text in [*retained, *retained.values(), *rig.gateway.lines])
    rig.write(volume=30)


@each_link
def test_a_link_that_drops_back_to_back_requests_gets_a_gap(simulate, watch_over, pty):
    rig = watch_over(simulate("philips-classic", "--fault", "needs-gap=40ms", pty=pty), poll="1s")
    rig.gateway.wait_for("leaving 100 ms between them")
    since = rig.display.sync()
    rig.write(volume=30, brightness=40)
    rig.wait_polls(2)
    assert rig.display.matching("fault needs-gap", since) == []
    assert len(rig.gateway.matching("drops requests")) == 1
    assert rig.health()["gap_ms"] == 100
    rig.assert_story()


def test_a_link_that_loses_a_request_now_and_then_gets_no_gap(simulate, watch_over):
    rig = watch_over(simulate("pd-q"), poll=NO_POLLS)
    for volume in range(30, 36):
        rig.display.control("fault silent:opcode=45:times=1")
        rig.write(volume=volume, treble=volume)
    assert rig.health()["gap_ms"] == 0
    rig.assert_story()


@each_link
def test_values_out_of_range_go_back_byte_for_byte(simulate, watch_over, pty):
    """The five-byte report was captured from a real display, whose manual ends sharpness at 10."""
    rig = watch_over(simulate("philips-classic", "--report", "33=64 00 32 32 00", pty=pty), timeout=CALM)
    rig.write(brightness=40)
    assert rig.display.sets() == ["A6 01 00 00 00 08 01 32 28 00 32 32 00 B4"]
    rig.assert_story(log=["reports sharpness as 32 "])


def test_a_value_that_no_option_names_is_unknown_and_survives_a_write(simulate, watch_over):
    rig = watch_over(simulate("pd-q", "--report", "33=50 FF 32 14 32 32 77"), timeout=CALM)
    rig.write(brightness=40)
    assert rig.display.sets() == ["A6 01 00 00 00 0A 01 32 28 FF 32 14 32 32 77 18"]
    assert rig.history("color") == rig.history("gamma") == ["None"]


def test_polls_that_fell_due_while_a_display_hung_are_not_made_up_for(simulate, watch_over):
    rig = watch_over(simulate("pd-q"), timeout=CALM)
    rig.display.control("fault slow=3s:opcode=19:times=1")
    rig.display.wait_for("fault slow")
    rig.display.send_signal(signal.SIGSTOP)
    time.sleep(3)  # thirty polls fall due
    resumed = time.monotonic()
    rig.display.send_signal(signal.SIGCONT)
    rig.wait_polls(12)
    # A lower bound, which load cannot break.
    assert time.monotonic() - resumed > 0.8
    assert rig.health()["queue_depth"] == 0
    rig.assert_story()


def test_a_display_slower_than_its_poll_interval_still_has_all_read_and_takes_commands(simulate, watch_over):
    rig = watch_over(simulate("pd-q"), poll="50ms", timeout=CALM)
    rig.display.control("fault slow=25ms", "set temperature=55", "set remote_lock=locked")
    rig.wait("temperature", 55)
    rig.wait("remote_lock", "locked")
    rig.write(volume=30)
    rig.assert_story()


@each_link
def test_dead_ids_back_off_and_are_noticed_within_thirty_seconds(simulate, start_gateway, mqtt, pty):
    chain = simulate("pd-q", "--id", "1-3", "--fault", "silent:id=2,3", pty=pty)
    displays = {f"d{n}": chain.config(id=n, timeout="500ms" if n == 1 else "250ms") for n in (1, 2, 3)}
    gateway = start_gateway({"poll_interval": "100ms", "displays": displays})
    for key in ("d2", "d3"):
        mqtt.wait_state(key, "availability", "offline")

    wait_requests(chain, "A6 01 00 00 00 03 01 19", 2)
    since = chain.sync()
    wait_requests(chain, "A6 01 00 00 00 03 01 19", 50)
    assert 0 < len(chain.matching("<- A6 02", since)) < 15
    assert len(chain.matching("connected", since)) <= 1
    assert mqtt.command("d1", "volume", 30)["status"] == "ok"
    assert mqtt.command("d3", "volume", 30)["error"] == "timeout"

    chain.control("clear", "fault silent:id=3")
    mqtt.wait_state("d2", "availability", "online", timeout=30)
    assert history(mqtt, "d1", "availability") == ["online"]
    assert_logged(gateway, "d1")
    assert_logged(gateway, "d2", "no answer from id 2", "answers again")
    assert_logged(gateway, "d3", "no answer from id 3")


@each_link
def test_a_command_does_not_wait_out_the_try_of_a_dead_id(simulate, start_gateway, mqtt, pty):
    """The dead id's time-out is longer than this test waits."""
    chain = simulate("pd-q", "--id", "1,2", "--fault", "silent:id=2", pty=pty)
    chain.control("unplug")
    displays = {"live": chain.config(id=1, timeout=CALM), "dead": chain.config(id=2, timeout="60s")}
    start_gateway({"poll_interval": "100ms", "displays": displays})
    mqtt.wait_state("dead", "availability", "offline")
    chain.control("plug")
    chain.wait_for("<- A6 02")
    assert mqtt.command("live", "volume", 30)["status"] == "ok"
