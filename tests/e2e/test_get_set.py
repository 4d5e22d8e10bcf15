"""`sicp2mqtt get` and `set`."""

import json

import pytest
from wire import FRAMINGS, POWER_ON, each_framing, each_link, opcodes, start_in, writes_sent

from harness import DIALECTS


@each_link
@each_framing
def test_get_finds_framing_and_dialect_and_writes_nothing(simulate, cli, framing, pty):
    display = start_in(simulate, framing, "volume=33", "source=HDMI 2", pty=pty)
    done = cli("get", display.link)
    assert (done.returncode, done.stderr) == (0, "")
    lines = done.stdout.splitlines()
    assert lines[0] == f"dialect: {FRAMINGS[framing]}"
    assert {"power: ON", "source: HDMI 2", "volume: 33"} <= set(lines)
    assert not any(display.writes().values())


@pytest.mark.parametrize("dialect", DIALECTS)
def test_get_json_is_what_the_display_holds(simulate, cli, dialect):
    display = simulate(dialect, "volume=17", "brightness=64")
    values = json.loads(cli("get", display.link, "--dialect", dialect, "--json").stdout)
    assert (values["dialect"], values["power"], values["volume"], values["brightness"]) == (dialect, "ON", 17, 64)
    assert None not in values.values()
    assert display.sets() == []


def test_get_prints_one_property_bare_and_several_by_name(simulate, cli):
    display = simulate("pd-q", "--id", "1,2", "--do", "id=2 set volume=5")
    assert cli("get", display.link, "--id", "2", "Volume").stdout == "5\n"
    assert cli("get", display.link, "volume", "power").stdout == "volume: 20\npower: ON\n"
    assert cli("get", display.link, "volume", "volume", "--json").stdout == '{"volume":20}\n'


def test_get_asks_only_for_the_power_and_what_was_named(simulate, cli):
    display = simulate("pd-q")
    assert cli("get", display.link, "--dialect", "pd-q", "mute", "bass").stdout == "mute: OFF\nbass: 50\n"
    assert set(opcodes(display)) == {0x19, 0x45, 0x43}


def test_get_of_a_display_in_standby_gives_the_power_and_says_why_no_more(simulate, cli):
    display = simulate("pd-q", "power=OFF")
    assert json.loads(cli("get", display.link, "--json").stdout) == {"power": "OFF", "responding": "ON"}
    done = cli("get", display.link, "volume")
    assert (done.returncode, done.stdout) == (1, "None\n")
    assert "standby" in done.stderr


@pytest.mark.parametrize(
    ("flags", "name", "cause"),
    [
        (["--refuse", "2F"], "temperature", "does not report temperature"),
        (["--report", "AD=77 00 01 00"], "source", "that pd-q does not list"),
        ([], "backlight", "speaks pd-q, which has no backlight"),
        ([], "volume_max", "cannot be read"),
    ],
)
def test_get_says_why_a_value_is_unknown(simulate, cli, flags, name, cause):
    done = cli("get", simulate("pd-q", *flags).link, name, "--json")
    assert (done.returncode, json.loads(done.stdout)) == (1, {name: None})
    assert cause in done.stderr


def test_get_keeps_hostile_labels_as_text(simulate, cli):
    display = simulate("pd-q", "--fault", "hostile-labels")
    output = cli("get", display.link, "--dialect", "pd-q", "--json").stdout
    assert '"' in json.loads(output.encode("utf-8"))["model"]


def test_get_says_how_to_add_a_dialect_for_a_stranger(simulate, cli):
    done = cli("get", simulate("generic").link)
    assert done.stdout.startswith("dialect: generic\npower: ON\n")
    assert "docs/reports.md" in done.stderr


def test_verbose_shows_every_frame_with_its_meaning_on_stderr(simulate, cli):
    display = simulate("pd-q")
    done = cli("get", display.link, "power", "--verbose")
    assert done.stdout == "ON\n"
    assert "> A6 01 00 00 00 03 01 19 BC  get power" in done.stderr
    assert "< 21 01 00 00 04 01 19 02 3E  power=ON" in done.stderr
    assert done.stderr.count(" > ") == len(display.requests())


@each_link
@each_framing
def test_set_powers_on_first_then_confirms_the_rest(simulate, cli, framing, pty):
    display = start_in(simulate, framing, "power=OFF", "--warm-up", "300ms", pty=pty)
    done = cli("set", display.link, "volume=29.6", "source=hdmi2", "power=on")
    assert (done.returncode, done.stdout) == (0, "power: ON\nvolume: 30\nsource: HDMI 2\n"), done.stderr
    assert display.requests().count(POWER_ON[framing]) == 1
    assert [opcode for opcode in opcodes(display, framing) if opcode in (0x18, 0x44, 0xAC)] == [0x18, 0x44, 0xAC]
    assert [display.values()[name] for name in ("power", "volume", "source")] == ["ON", 30, "HDMI 2"]


def test_set_makes_one_write_of_one_commands_fields_and_keeps_the_others(simulate, cli):
    display = simulate("pd-q", "color=11")
    assert cli("set", display.link, "brightness=1", "contrast=2").returncode == 0
    assert writes_sent(display) == ["A6 01 00 00 00 0A 01 32 01 0B 02 14 32 32 01 83"]


def test_set_runs_an_action_once_and_toggles(simulate, cli):
    display = simulate("pd-q")
    assert cli("set", display.link, "auto_adjust").stdout == "auto_adjust: ok\n"
    assert cli("set", display.link, "power=toggle").stdout == "power: OFF\n"
    assert writes_sent(display) == ["A6 01 00 00 00 05 01 70 40 00 93", "A6 01 00 00 00 04 01 18 01 BB"]


def test_set_takes_a_schedule_as_json(simulate, cli):
    schedule = {"enabled": True, "on": "06:30", "off": "22:00", "source": "DisplayPort", "days": ["mon", "fri"]}
    display = simulate("pd-q")
    assert cli("set", display.link, f"schedule_2={json.dumps(schedule)}").returncode == 0
    assert schedule.items() <= json.loads(cli("get", display.link, "schedule_2", "--json").stdout)["schedule_2"].items()


def test_set_wakes_a_display_whose_port_is_closed(simulate, cli):
    display = simulate("hitachi-ds", "power=OFF", "--standby", "closed", "--wake-listen", "127.0.0.1:0")
    done = cli("set", f"{display.link}?wake_address={display.wake_address}", "--mac", display.mac, "power=on")
    assert (done.returncode, done.stdout) == (0, "power: ON\n"), done.stderr
    assert writes_sent(display) == [POWER_ON["header"]]


@pytest.mark.parametrize(
    ("wrong", "cause"),
    [
        (["volume=101"], "100"),
        (["volume"], "volume"),
        (["source=hdmi9"], "HDMI 1"),
        (["volme=3"], "volume"),
        (["temperature=20"], "read-only"),
        (["volume=1", "Volume=2"], "twice"),
        (["volume_min=50", "volume_max=10", "volume_at_power_on=20"], "volume_min"),
        (["volume_max=10"], "volume_at_power_on"),
    ],
)
def test_set_sends_nothing_if_any_value_is_wrong_for_the_named_dialect(simulate, cli, wrong, cause):
    display = simulate("pd-q")
    done = cli("set", display.link, "--dialect", "pd-q", "brightness=5", *wrong)
    assert (done.returncode, done.stdout) == (2, "")
    assert cause in done.stderr
    assert display.state()["connections"] == 0


def test_set_checks_values_against_the_detected_dialect(simulate, cli):
    display = simulate("planar-classic")
    done = cli("set", display.link, "volume=61")
    assert done.returncode == 2
    assert "60" in done.stderr
    assert not any(display.writes().values())


@pytest.mark.parametrize(
    ("flags", "error"),
    [(["--refuse", "44"], "refused"), (["--ignore", "44"], "not_applied"), (["power=OFF"], "standby")],
)
def test_set_fails_unless_the_display_confirms(simulate, cli, flags, error):
    done = cli("set", simulate("pd-q", *flags).link, "--dialect", "pd-q", "volume=3")
    assert (done.returncode, done.stdout) == (1, "")
    assert f"({error})" in done.stderr


COMMANDS = pytest.mark.parametrize(
    "command", [["get"], ["set", "volume=3"], ["raw", "19"], ["scan"]], ids=lambda c: c[0]
)


@COMMANDS
def test_a_closed_port_suggests_the_port_and_the_power_save_mode(cli, free_port, command):
    done = cli(command[0], f"127.0.0.1:{free_port()}", *command[1:])
    assert (done.returncode, done.stdout) == (1, "")
    assert done.stderr.count("refused the connection") == 1
    assert "power-save mode" in done.stderr


@COMMANDS
def test_an_absent_adapter_suggests_scan(cli, tmp_path, command):
    done = cli(command[0], tmp_path / "ttyUSB0", *command[1:])
    assert done.returncode == 1
    assert "is absent" in done.stderr
    assert "sicp2mqtt scan" in done.stderr


@each_link
@COMMANDS
def test_silence_suggests_the_id_and_on_serial_the_cable(simulate, cli, command, pty):
    done = cli(command[0], simulate("pd-q", pty=pty).link, "--id", "7", "--timeout", "100ms", *command[1:])
    assert (done.returncode, done.stdout) == (1, "")
    assert "id 7" in done.stderr
    assert ("null-modem" in done.stderr) == pty


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["get"], "needs a link"),
        (["get", "LINK", "volme"], 'did you mean "volume"'),
        (["get", "LINK", "--id", "256"], "255"),
        (["get", "LINK", "--dialect", "pdq7"], "pd-q"),
        (["get", "LINK", "--dialect", "pd-q", "auto_adjust"], "only be written"),
        (["set", "LINK"], "needs a link and a value"),
        (["set", "LINK", "power=off", "loudness=3"], 'unknown property "loudness"'),
        (["raw", "LINK"], "needs a link and an opcode"),
        (["raw", "LINK", "1G"], "not hex"),
        (["raw", "LINK", ""], "not hex"),
        (["raw", "LINK", "19", "00" * 37], "at most 36"),
        (["raw", "LINK", "19", "--framing", "short"], "sized-no-group"),
        (["scan", "LINK", "--id", "0"], "1 to 255"),
        (["scan", "LINK", "--baud", "9601"], "9600"),
        (["scan", "LINK", "--port", "65536"], "65535"),
        (["scan", "LINK", "--timeout", "soon"], "200ms"),
        (["scan", "LINK", "127.0.0.0/21"], "/22"),
    ],
)
def test_bad_usage_is_explained_before_anything_is_sent(simulate, cli, arguments, cause):
    display = simulate("pd-q")
    done = cli(*(display.link if word == "LINK" else word for word in arguments))
    assert (done.returncode, done.stdout) == (2, "")
    assert cause in done.stderr
    assert display.state()["connections"] == 0


@pytest.mark.parametrize("command", ["get", "set", "raw", "decode", "dialects", "scan"])
def test_help_has_examples(cli, command):
    done = cli(command, "--help")
    assert done.returncode == 0
    assert f"Examples:\n  sicp2mqtt {command}" in done.stdout
