"""Each dialect, from a command on MQTT to the bytes on the wire and back.

The simulator reads the same dialect files as the gateway, so the tables here hold the manuals' bytes instead.
"""

import json

import pytest

from harness import DIALECTS, wait_until

on_both_links = pytest.mark.parametrize("pty", [False, True], ids=["tcp", "pty"])

POWER = [("power", "OFF", "A6 01 00 00 00 04 01 18 01 BB"), ("power", "ON", "A6 01 00 00 00 04 01 18 02 B8")]
SERIAL_REPORT, SERIAL = {"15": "53 4E 31"}, {"serial_number": "SN1"}
CODE_REPORTS = SERIAL_REPORT | {"AD": "0D 00 01 00", "45": "0A 14", "33": "50 37 32 14 32 32 01"}
CODE_STATE = SERIAL | {"source": "HDMI 1", "volume": 10, "brightness": 80}
CODE_SETS = [
    ("source", "DVI-D", "A6 01 00 00 00 07 01 AC 0E 00 00 00 03"),
    ("volume", 77, "A6 01 00 00 00 05 01 44 4D 14 BE"),
    ("brightness", 55, "A6 01 00 00 00 0A 01 32 37 37 32 14 32 32 01 B9"),
    *POWER,
]
PAIR_REPORTS = SERIAL_REPORT | {"AD": "FD 0A", "45": "32", "33": "64 64 64 14 64", "A2 01": "4D 31", "A2 00": "46 31"}
PAIR_STATE = SERIAL | {"source": "HDMI 1", "volume": 50, "brightness": 100, "model": "M1", "firmware": "F1"}
PAIR_SETS = [
    ("source", "DVI-D", "A6 01 00 00 00 07 01 AC 09 01 01 00 04"),
    ("volume", 20, "A6 01 00 00 00 04 01 44 14 F2"),
    ("brightness", 55, "A6 01 00 00 00 08 01 32 37 64 64 14 64 DB"),
    *POWER,
]
LABELS = {"A1 00": "4D 31", "A1 01": "46 31"}
LABELLED = (CODE_REPORTS | LABELS, CODE_STATE | {"model": "M1", "firmware": "F1"}, CODE_SETS)
AG_NEOVO_REPORTS = {"45": "0A", "C1": "50", "A2 01": "4D 31", "A2 00": "46 31"}
AG_NEOVO_STATE = {"volume": 10, "brightness": 80, "model": "M1", "firmware": "F1"}
AG_NEOVO_SETS = [
    ("volume", 50, "A6 01 00 00 00 04 01 44 32 D4"),
    ("brightness", 50, "A6 01 00 00 00 04 01 C0 32 50"),
    *POWER,
]

# The data that the display reports to each get, what that means, and the frame that each command must become.
MANUALS = {
    "pd-q": (
        CODE_REPORTS | {"2F": "27 00", "A1 00": "4D 31"},
        CODE_STATE | {"temperature": 39, "model": "M1"},
        CODE_SETS,
    ),
    "hitachi-ds": LABELLED,
    "planar-4k": LABELLED,
    "planar-vm": LABELLED,
    "iiyama": LABELLED,
    "iiyama-le": (*LABELLED[:2], [("source", "USB-C", "A6 01 00 00 00 07 01 AC 0A 00 00 00 07"), *CODE_SETS[1:]]),
    "ag-neovo-tbx": (AG_NEOVO_REPORTS, AG_NEOVO_STATE, AG_NEOVO_SETS),
    "ag-neovo-qx": (
        AG_NEOVO_REPORTS | {"AD": "22"},
        AG_NEOVO_STATE | {"source": "HDMI 1"},
        [("source", "DisplayPort", "A6 01 00 00 00 07 01 AC 23 00 00 00 2E"), *AG_NEOVO_SETS],
    ),
    "hisense-e": (
        {"AD": "0D", "45": "0A", "33": "03 20 28 01 01 01 32", "A2 02": "46 31"},
        {"source": "HDMI 1", "volume": 10, "brightness": 32, "firmware": "F1"},
        [
            ("source", "HDMI 2", "A6 01 00 00 00 04 01 AC 06 08"),
            ("volume", 77, "A6 01 00 00 00 04 01 44 4D AB"),
            *POWER,
        ],
    ),
    "planar-classic": (PAIR_REPORTS, PAIR_STATE, PAIR_SETS),
    "philips-classic": (PAIR_REPORTS | {"2F": "1C"}, PAIR_STATE | {"temperature": 28}, PAIR_SETS),
    "philips-monitor": (
        SERIAL_REPORT | {"AD": "FD 04", "45": "0A", "33": "64 00 32 32 00"},
        SERIAL | {"source": "DisplayPort", "volume": 10, "brightness": 100},
        [
            ("source", "HDMI 1", "A6 01 00 00 00 07 01 AC 06 02 01 00 08"),
            ("volume", 50, "A6 01 00 00 00 04 01 44 32 D4"),
            ("brightness", 55, "A6 01 00 00 00 08 01 32 37 00 32 32 00 AB"),
            *POWER,
        ],
    ),
    "philips-1-6": (
        SERIAL_REPORT | {"AD": "FD 02", "45": "0A", "33": "37 37 37 37 37", "2F": "1C"},
        SERIAL | {"source": "HDMI 1", "volume": 10, "brightness": 55, "temperature": 28},
        [
            ("source", "DVI-D", "08 01 AC 07 01 01 00 A2"),
            ("volume", 77, "05 01 44 4D 0D"),
            ("brightness", 30, "09 01 32 1E 37 37 37 37 24"),
            ("power", "OFF", "05 01 18 01 1D"),
            ("power", "ON", "05 01 18 02 1E"),
        ],
    ),
    "philips-1-87": (
        CODE_REPORTS | {"AD": "FD 0A", "45": "0A", "2F": "1C"},
        CODE_STATE | {"temperature": 28},
        [
            ("source", "DVI-D", "09 01 00 AC 09 01 01 00 AD"),
            ("volume", 77, "06 01 00 44 4D 0E"),
            ("brightness", 55, "0C 01 00 32 37 37 32 14 32 32 01 18"),
            ("power", "OFF", "06 01 00 18 01 1E"),
            ("power", "ON", "06 01 00 18 02 1D"),
        ],
    ),
    "philips": (
        CODE_REPORTS | LABELS | {"2F": "1C 1F"},
        CODE_STATE | {"temperature": 28, "model": "M1", "firmware": "F1"},
        [
            ("source", "DVI-D", "09 01 00 AC 0E 00 01 00 AB"),
            ("volume", 77, "07 01 00 44 4D 14 1B"),
            ("brightness", 55, "0C 01 00 32 37 37 32 14 32 32 01 18"),
            ("power", "OFF", "06 01 00 18 01 1E"),
            ("power", "ON", "06 01 00 18 02 1D"),
        ],
    ),
}


@on_both_links
@pytest.mark.parametrize("dialect", DIALECTS)
def test_the_core_properties_use_the_manuals_bytes(simulate, start_gateway, mqtt, dialect, pty):
    reports, state, sets = MANUALS[dialect]
    reports = reports | {"19": "02"}
    state = state | {"power": "ON"}
    display = simulate(dialect, *(f"--report={get}={data}" for get, data in reports.items()), pty=pty)
    start_gateway({"displays": {"screen": display.config()}})

    mqtt.wait_online("screen")
    for name, value in state.items():
        mqtt.wait_state("screen", name, value)
    mqtt.wait_latest("sicp2mqtt/screen", lambda message: state.items() <= message.json.items())
    assert display.sets() == []

    for name, value, frame in sets:
        since = display.sync()
        assert mqtt.command("screen", name, value) == {"property": name, "status": "ok", "value": value}
        assert display.sets(since) == [frame]
        assert mqtt.latest(f"sicp2mqtt/screen/{name}") == str(value)


@on_both_links
def test_the_framing_without_a_group_byte_is_found_before_anything_is_written(simulate, start_gateway, mqtt, pty):
    display = simulate("philips", "--framing", "sized-no-group", pty=pty)
    start_gateway({"displays": {"screen": display.config(timeout="1s")}})
    mqtt.wait_state("screen", "volume", 20)
    assert mqtt.command("screen", "volume", 86)["status"] == "ok"
    assert display.sets()[-1] == "06 01 44 56 14 01"
    assert display.writes() == {"volume": 1, "audio_out_volume": 1}


class Screen:
    """A simulated display behind the gateway, whose commands are checked against everything that the display holds."""

    def __init__(self, display, mqtt):
        self.display = display
        self.mqtt = mqtt
        self.expected = display.values()
        self.properties = wait_until(self._described, "every value of the display to be published")

    def _described(self):
        properties = self.mqtt.description("screen").get("properties", {})
        readable = {name for name, about in properties.items() if about["access"] != "write"}
        state = self.mqtt.state("screen")
        published = all(state.get(name) == self.expected[name] for name in readable & self.expected.keys())
        return published and self.expected.keys() <= properties.keys() and properties

    def named(self, kind):
        return [name for name, about in self.properties.items() if about["type"] == kind and about["access"] != "read"]

    def run(self, name, value, changes):
        result = self.mqtt.command("screen", name, value)
        assert (result["property"], result["status"]) == (name, "ok"), (value, result)
        self.expected |= changes
        assert self.display.values() == self.expected, (name, value)
        return result

    def write(self, name, value):
        assert self.run(name, value, {name: value})["value"] == value
        published = self.mqtt.latest(f"sicp2mqtt/screen/{name}")
        assert (published if isinstance(value, str) else json.loads(published)) == value

    def press(self, name, key="", changes=None):
        before = self.display.writes().get(name, 0)
        self.run(name, key, changes or {})
        return self.display.writes().get(name, 0) - before


def write_numbers(screen):
    # Settings that cannot be read are known only once they were all given together.
    unreadable = {name: screen.expected[name] for name in screen.named("number")}
    unreadable = {name: value for name, value in unreadable.items() if screen.properties[name]["access"] == "write"}
    if unreadable:
        assert {result["status"] for result in screen.mqtt.command_json("screen", unreadable).values()} == {"ok"}
    # A tile's position must lie within its wall, so the wall grows first.
    for name in sorted(screen.named("number"), key=lambda name: name == "tiling_position"):
        about, now = screen.properties[name], screen.expected[name]
        step = about.get("step", 1)
        screen.write(name, now + step if now + step <= about["max"] else now - step)


def write_choices(screen):
    for name in screen.named("choice"):
        for option in reversed(screen.properties[name]["options"]):
            screen.write(name, option)


def write_switches(screen):
    for name in sorted(set(screen.named("switch")) & screen.expected.keys(), key=lambda name: name == "power"):
        for value in ("OFF", "ON") if screen.expected[name] == "ON" else ("ON", "OFF"):
            screen.write(name, value)


def write_schedules(screen):
    for hour, name in enumerate(screen.named("schedule")):
        page = {"enabled": True, "on": f"0{hour}:30", "off": "22:00", "source": "HDMI 2", "days": ["mon", "fri"]}
        screen.write(name, screen.expected[name] | page | {"weekly": True})
        parts = [("enabled", "OFF", False), ("on", "07:15", "07:15"), ("off", "21:00", "21:00")]
        parts += [("source", "HDMI 1", "HDMI 1"), ("days", "tue,sun", ["tue", "sun"]), ("tag", 2, 2)]
        for key, plain, in_json in parts:
            if key != "tag" or screen.mqtt.latest(f"sicp2mqtt/screen/{name}_tag"):
                assert (
                    screen.run(f"{name}_{key}", plain, {name: screen.expected[name] | {key: in_json}})["value"] == plain
                )


def write_other_types(screen):
    for kind, value in {"time": "04:45", "date": "2031-02-28", "color": "255,0,255", "list": "HDMI 2,VGA"}.items():
        for name in screen.named(kind):
            screen.write(name, value)
    for name in screen.named("named_number"):
        for value in (screen.properties[name]["max"], *screen.properties[name]["options"]):
            screen.write(name, value)


def run_actions(screen):
    volume = screen.expected["volume"]
    screen.press("volume_up", changes={"volume": volume + 1})
    screen.press("volume_down", changes={"volume": volume})
    if "mute" not in screen.expected:
        screen.run("mute", "ON", {"volume": 0})
        screen.run("mute", "OFF", {"volume": volume})
    for name, step in [("channel_up", 1), ("channel_down", -1)] if "channel" in screen.expected else []:
        assert screen.press(name, changes={"channel": screen.expected["channel"] + step}) == 1
    if "set_clock" in screen.properties:
        assert screen.mqtt.command("screen", "set_clock")["status"] == "ok"
        screen.expected |= {name: screen.display.values()[name] for name in ("clock", "date")}
    for name in set(screen.named("action")) - {"volume_up", "volume_down", "channel_up", "channel_down", "set_clock"}:
        for key in screen.properties[name].get("options", ["PRESS"]):
            assert screen.press(name, key) == 1, (name, key)


@on_both_links
@pytest.mark.parametrize("dialect", DIALECTS)
def test_every_writable_property_is_confirmed_and_changes_nothing_else(simulate, start_gateway, mqtt, dialect, pty):
    display = simulate(dialect, pty=pty)
    start_gateway({"displays": {"screen": display.config()}})
    screen = Screen(display, mqtt)
    for write_all in (write_choices, write_numbers, write_schedules, write_other_types, run_actions, write_switches):
        write_all(screen)

    confirmed = {message.json["property"] for message in mqtt.messages("sicp2mqtt/screen/result")}
    parts = {f"{name}_{key}" for name in screen.named("schedule") for key in screen.expected[name]}
    assert confirmed - parts == {name for name, about in screen.properties.items() if about["access"] != "read"}
    assert confirmed >= {"mute", "volume_up", "volume_down", *(name for name, _, _ in MANUALS[dialect][2])}


@on_both_links
@pytest.mark.parametrize(
    ("dialect", "frames"),
    [
        ("pd-q", ["A6 02 00 00 00 05 01 44 1E 14 EE", "A6 FF 00 00 00 04 01 18 01 45"]),
        ("philips", ["07 02 00 44 1E 14 4B", "06 FF 00 18 01 E0"]),
    ],
    ids=["header", "sized"],
)
def test_displays_on_one_chain_are_told_apart_by_id(simulate, start_gateway, mqtt, dialect, frames, pty):
    ids = {"left": 1, "middle": 2, "right": 255}
    chain = simulate(
        dialect, "--id", "1,2,255", *(f"--do=id={n} set contrast={n % 100}" for n in ids.values()), pty=pty
    )
    start_gateway({"displays": {key: chain.config(id=number) for key, number in ids.items()}})
    for key, number in ids.items():
        mqtt.wait_state(key, "contrast", number % 100)

    assert mqtt.command("middle", "volume", 30)["status"] == "ok"
    assert mqtt.command("right", "power", "OFF")["status"] == "ok"
    assert chain.sets() == frames
    assert [mqtt.latest(f"sicp2mqtt/{key}/power") for key in ids] == ["ON", "ON", "OFF"]
    assert [mqtt.latest(f"sicp2mqtt/{key}/volume") for key in ("left", "middle")] == ["20", "30"]
    assert chain.state()["connections"] == (0 if pty else 1)


def test_a_serial_link_runs_at_its_configured_baud_rate(simulate, start_gateway, mqtt):
    display = simulate("pd-q", "--baud", "115200", pty=True)
    start_gateway({"displays": {"screen": display.config(baud=115200)}})
    mqtt.wait_online("screen")
    assert mqtt.command("screen", "volume", 30)["status"] == "ok"


def test_a_value_outside_the_manuals_range_goes_back_byte_for_byte(simulate, start_gateway, mqtt):
    display = simulate("philips-classic", "--report", "33=64 00 32 32 00")
    start_gateway({"displays": {"screen": display.config()}})
    mqtt.wait_state("screen", "brightness", 100)
    assert mqtt.command("screen", "brightness", 55)["status"] == "ok"
    assert display.sets() == ["A6 01 00 00 00 08 01 32 37 00 32 32 00 AB"]
    assert mqtt.state("screen").get("sharpness") is None
