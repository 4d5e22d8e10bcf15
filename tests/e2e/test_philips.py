"""Philips' editions and later commands, through the gateway and on the wire."""

import datetime
import json

import pytest

from harness import wait_until

WALL = {"tiling": "ON", "tiling_position": 2, "tiling_columns": 3, "tiling_rows": 2}
WEEK = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]


@pytest.fixture
def lobby(simulate, start_gateway, mqtt):
    """lobby(*flags) is a simulated display that the gateway has detected and read."""

    def start(*flags, env=None, **settings):
        display = simulate("philips", *flags)
        display.gateway = start_gateway({"displays": {"lobby": {"link": display.link, **settings}}}, env=env)
        mqtt.wait_state("lobby", "power_on_logo", "on")
        return display

    return start


def sets(display):
    """Each as its opcode and data."""
    return [frame[9:-3] for frame in display.sets()]


def options(mqtt, name):
    return mqtt.description("lobby").get("properties", {}).get(name, {}).get("options")


def test_the_mac_address_is_read_as_2_10_gives_it_and_wakes_the_display(simulate, start_gateway, mqtt):
    report = "82 06=01 01 06 " + b"020000AABB01".hex(" ")
    wakes = ["--standby", "closed", "--wake-listen", "127.0.0.1:0", "--mac", "02:00:00:aa:bb:01"]
    display = simulate("philips", "--report", report, *wakes)
    start_gateway({"displays": {"lobby": {"link": display.link, "wake_address": display.wake_address}}})
    mqtt.wait_state("lobby", "mac_address", "02:00:00:aa:bb:01")
    assert "06 01 00 82 06 83" in display.requests()

    display.control("set power=OFF")
    assert mqtt.command("lobby", "power", "ON")["status"] == "ok"
    assert display.values()["power"] == "ON"


@pytest.mark.parametrize(("version", "size"), [("2.10", "12"), ("V2.03", "08")])
def test_a_wall_three_wide_and_two_high(lobby, mqtt, version, size):
    display = lobby(f"sicp_version={version}")
    assert {result["status"] for result in mqtt.command_json("lobby", WALL).values()} == {"ok"}
    assert sets(display) == [f"22 01 02 02 {size}"]


def test_a_wall_is_refused_with_the_reason_if_the_version_is_not_told(lobby, mqtt):
    display = lobby("--refuse", "A2 00")
    result = mqtt.command_json("lobby", WALL)["tiling_rows"]
    assert "depend on the display's sicp_version" in result["message"]
    assert sets(display) == []


def test_playlist_8_is_read_and_set(lobby, mqtt):
    display = lobby("--report", "AD=16 08 01 00")
    mqtt.wait_state("lobby", "playlist", 8)
    assert [mqtt.command("lobby", "playlist", number)["value"] for number in (1, 8)] == [1, 8]
    assert sets(display) == ["AC 16 01 01 00", "AC 16 08 01 00"]


def test_a_schedule_whose_report_repeats_the_page_is_read_and_set_with_a_tag(lobby, mqtt):
    display = lobby("--report", "5B 01=11 06 1E 16 00 0D FF 00")
    page = {"enabled": True, "on": "06:30", "off": "22:00", "source": "HDMI 1", "days": WEEK, "weekly": True}
    assert mqtt.wait_for("sicp2mqtt/lobby/schedule_1", lambda message: "HDMI" in message.payload).json == {
        **page,
        "tag": None,
    }
    change = {"source": "Media Player", "tag": 2}
    assert mqtt.command("lobby", "schedule_1", json.dumps(change))["value"] == {**page, **change}
    assert sets(display) == ["5A 11 06 1E 16 00 16 FF 02"]
    assert any(reply.startswith("0D 01 01 5B 11 06 1E 16 00 16 FF 02") for reply in display.replies())


def test_quick_edits_of_a_schedule_s_parts_all_arrive(lobby, mqtt):
    display = lobby()
    edits = {"on": "06:30:00", "off": "22:00", "source": "HDMI 2", "days": "mon-fri", "enabled": "ON"}
    for part, value in edits.items():
        mqtt.publish(f"sicp2mqtt/lobby/set/schedule_3_{part}", value)
    assert {result["status"] for result in mqtt.results("lobby", len(edits))} == {"ok"}
    assert sets(display)[-1] == "5A 31 06 1E 16 00 06 3F 00"
    mqtt.wait_state("lobby", "schedule_3_days", "mon,tue,wed,thu,fri")

    assert mqtt.command("lobby", "schedule_3_off", "None")["status"] == "ok"
    assert sets(display)[-1] == "5A 31 06 1E 18 3C 06 3F 00"


def test_a_schedule_s_parts_are_topics_that_the_json_and_the_description_do_not_repeat(lobby, mqtt):
    lobby()
    mqtt.wait_state("lobby", "schedule_3_enabled", "OFF")
    state = mqtt.wait_latest("sicp2mqtt/lobby", lambda message: message.json.get("schedule_3")).json
    described = mqtt.wait_latest("sicp2mqtt/bridge/displays/lobby", lambda message: "schedule_3" in message.payload)
    for names in (state, described.json["properties"]):
        assert {name for name in names if name.startswith("schedule_3")} <= {"schedule_3", "schedule_3_brightness"}


def test_a_10bdl3051t_is_muted_by_volume(lobby, mqtt):
    display = lobby("model=10BDL3051T", "sicp_version=V2.03", "--refuse", "46")
    mqtt.wait_state("lobby", "mute", "OFF")
    assert [mqtt.command("lobby", "mute", value)["value"] for value in ("ON", "OFF")] == ["ON", "OFF"]
    assert sets(display) == ["44 00 14", "44 14 14"]


def test_phoenix_2_has_a_tint_below_zero(lobby, mqtt, cli):
    display = lobby("sicp_version=V1.99", "platform=Phoenix", "platform_version=Phoenix 2.0")
    assert mqtt.command("lobby", "tint", -10)["value"] == -10
    assert sets(display) == ["32 50 37 32 05 F6 32 01"]
    assert display.gateway.matching("does not list") == []
    assert cli("set", display.link, "--dialect", "philips", "bass=-8").stdout == "bass: -8\n"


def test_the_sources_are_those_that_the_display_has(lobby, mqtt):
    display = lobby("--report", "AB=03 0D 06 16")
    wait_until(lambda: options(mqtt, "source") == ["HDMI 1", "HDMI 2", "Media Player"], "the display's own inputs")
    assert "its inputs are HDMI 1,HDMI 2,Media Player" in mqtt.command("lobby", "source", "VGA")["message"]
    assert sets(display) == []


def test_configured_sources_outrank_those_that_the_display_has(lobby, mqtt):
    lobby("--report", "AB=03 0D 06 16", sources=["HDMI 1", "VGA"])
    assert mqtt.command("lobby", "source", "VGA")["status"] == "ok"
    assert wait_until(lambda: options(mqtt, "source"), "bridge/displays") == ["HDMI 1", "VGA"]


def test_the_later_commands_send_the_specification_s_bytes(lobby, mqtt):
    display = lobby()
    writes = [
        ("boot_source", "Custom", "BB 18 00"),
        ("freeze", "ON", "77 01"),
        ("touch_lock", "locked", "1E 00"),
        ("wake_on_lan", "OFF", "9D 00"),
        ("led_strip", "ON", "F3 01 FF FF FF"),
        ("led_strip_color", "#00ffff", "F3 01 00 FF FF"),
        ("date", "2021-05-28", "96 1C 05 15 14"),
        ("time_zone", "Pacific/Fiji", "8A 54"),
        ("switch_on_delay", "auto", "54 01"),
        ("schedule_2_brightness", 50, "7D 02 32"),
        ("failover", '["DisplayPort", "HDMI 2"]', "A5 03" + " 0C" * 13),
    ]
    for name, value, _ in writes:
        assert mqtt.command("lobby", name, value)["status"] == "ok", name
    assert sets(display) == [frame for _, _, frame in writes]


def test_set_clock_writes_the_gateway_s_local_date_and_time(lobby, mqtt):
    display = lobby(env={"TZ": "XXX-14"})

    def now():
        return datetime.datetime.now(datetime.timezone(datetime.timedelta(hours=14))).strftime("%Y-%m-%d %H:%M")

    before = now()
    assert mqtt.command("lobby", "set_clock", "PRESS")["status"] == "ok"
    assert before <= "{date} {clock}".format(**display.values()) <= now()
    assert [frame[:2] for frame in sets(display)] == ["96", "86"]


def test_a_clock_that_cannot_be_set_names_the_likely_reason(simulate, cli):
    display = simulate("philips", "time_sync=ON", "--refuse", "96,86")
    done = cli("set", display.link, "set_clock")
    assert (done.returncode, "only while time_sync is OFF" in done.stderr) == (1, True)


def test_rare_settings_are_offered_where_the_display_has_them(lobby, mqtt, cli):
    display = lobby("--refuse", "62,C1")
    mqtt.wait_state("lobby", "hdmi_switch_2_firmware", "1.03")
    wait_until(lambda: options(mqtt, "time_zone"), "the rare settings in bridge/displays")
    assert not {"fan", "channel", "channel_up"} & set(mqtt.description("lobby")["properties"])
    assert json.loads(cli("get", display.link, "--json").stdout)["ip_address"] == "192.0.2.10"
