"""`sicp2mqtt raw`, `decode` and `dialects`."""

import json
import random

import pytest
from wire import GET_POWER, POWER_ON, each_framing, each_link, opcodes, start_in

from harness import DIALECTS

MY_PANEL = """\
name: my-panel
extends: pd-q
commands:
  fan:
    get: 62
    set: 61
    fields: [{property: fan, options: {auto: 01, low: 02}}]
"""


@each_link
@each_framing
def test_raw_finds_the_framing_before_it_sends_a_set(simulate, cli, framing, pty):
    display = start_in(simulate, framing, "power=OFF", pty=pty)
    done = cli("raw", display.link, "18", "02")
    status = "00" if framing == "header" else "06"
    assert (done.returncode, done.stdout) == (0, f"00 {status}\n  status: done\n")
    assert display.requests()[-2:] == [GET_POWER[framing], POWER_ON[framing]]
    assert opcodes(display, framing).count(0x18) == 1


@each_framing
def test_raw_sends_one_frame_if_the_framing_is_named(simulate, cli, framing):
    display = start_in(simulate, framing)
    assert cli("raw", display.link, "--framing", framing, "0x19").stdout == "19 02\n  power=ON\n"
    assert display.requests() == [GET_POWER[framing]]


def test_raw_takes_the_framing_and_the_meaning_from_the_dialect(simulate, cli):
    display = simulate("pd-q")
    assert cli("raw", display.link, "--dialect", "pd-q", "a100").stdout == "A1 50 44 2D 36 35 51\n  model=PD-65Q\n"
    assert display.requests() == ["A6 01 00 00 00 04 01 A1 00 03"]


def test_raw_fails_on_a_refusal(simulate, cli):
    done = cli("raw", simulate("pd-q").link, "EE")
    assert (done.returncode, done.stdout) == (1, "00 03\n  status: not supported, or not allowed now\n")


def test_raw_never_repeats_a_command_whose_reply_is_lost(simulate, cli):
    display = simulate("pd-q", "--fault", "lost-reply:opcode=70")
    done = cli("raw", display.link, "70 40 00")
    assert done.returncode == 1
    assert "answers get-power, but not opcode 70" in done.stderr
    assert display.writes()["auto_adjust"] == 1


@pytest.mark.parametrize("fault", ["close", "needs-gap", "echo"])
def test_raw_gets_through_to_an_awkward_display(simulate, cli, fault):
    display = simulate("philips", "--fault", fault)
    assert cli("raw", display.link, "45").stdout.startswith("45 14 14\n")


@pytest.mark.parametrize(
    ("frame", "heading", "meaning"),
    [
        ("A6 01 00 00 00 04 01 18 02 B8", "request to id 1, header framing", "set power=ON"),
        ("A6 00 00 00 00 04 01 18 01 BA", "request to id 0 (broadcast), header framing", "set power=OFF"),
        ("21 01 00 00 04 01 19 02 3E", "reply from id 1, header framing", "power=ON"),
        ("21 01 00 00 04 01 00 01 24", "reply from id 1, header framing", "status: above the limit"),
        ("05 01 00 19 1D", "request to id 1, sized framing", "get power"),
        ("06 01 01 19 02 1D", "reply from id 1, sized framing", "power=ON"),
        ("06 01 01 00 06 00", "reply from id 1, sized framing", "status: done"),
        ("04 01 19 1C", "request to id 1, sized-no-group framing", "get power"),
        ("05 01 19 02 1F", "reply from id 1, sized-no-group framing", "power=ON"),
        (
            "A6 01 00 00 00 04 01 EE 07 4B",
            "request to id 1, header framing",
            "opcode EE, data 07: unknown to every dialect",
        ),
    ],
)
def test_decode_finds_framing_and_direction(cli, frame, heading, meaning):
    done = cli("decode", *frame.split())
    assert (done.returncode, done.stdout) == (0, f"{frame}\n  {heading}\n    {meaning}\n")


def test_decode_gives_each_distinct_reading_with_its_dialects(cli):
    frame = "a6010000000401 0x1C,0x01 BF"
    readings = dict(line.strip(" ]").split("  [") for line in cli("decode", frame).stdout.splitlines()[2:])
    assert "pd-q, hitachi-ds" in readings["set remote_lock=unlocked"]
    assert "planar-classic" in readings["set remote_lock=unlocked keypad_lock=locked"]
    assert cli("decode", frame, "--dialect", "pd-q").stdout.splitlines()[2:] == ["    set remote_lock=unlocked"]


def test_decode_reads_a_reply_in_the_light_of_its_request(cli):
    done = cli("decode", "--dialect", "philips", "06 01 00 A1 01 A7", "07 01 01 A1 56 31 C1")
    assert done.returncode == 0
    assert done.stdout.endswith("07 01 01 A1 56 31 C1\n  reply from id 1, sized framing\n    firmware=V1\n")


@pytest.mark.parametrize(
    ("damaged", "cause"),
    [
        ("A6 01 00 00 00 04 01 18 02 B9", "bad checksum: B9 should be B8"),
        ("06 01 00 18 02 00", "bad checksum: 00 should be 1D"),
        ("A6 01 00 00 00 05 01 18 02 B9", "the length byte 05 means 11 bytes in all, but there are 10"),
        ("A6 01 00 00 00 03 01 18 02 BF", "the length byte 03 means 9 bytes in all, but there are 10"),
        ("06 01 00 19 1E", "the length byte 06 means 6 bytes in all, but there are 5"),
        ("21 01 00", "it ends before the length byte"),
        ("FF 07", "not a frame"),
    ],
)
def test_decode_explains_damage_and_goes_on(cli, damaged, cause):
    done = cli("decode", GET_POWER["sized"], damaged, GET_POWER["header"])
    assert done.returncode == 1
    assert cause in done.stdout
    pieces = [line for line in done.stdout.splitlines() if not line.startswith(" ")]
    assert pieces == [GET_POWER["sized"], damaged, GET_POWER["header"]]


def test_decode_accounts_for_every_byte_of_noise(cli):
    noise = random.Random(1).choices([0, 0, 1, 1, 4, 5, 6, 0x19, 0x21, 0x28, 0xA6, 0xFF], k=4000)
    pieces = [line for line in cli("decode", bytes(noise).hex()).stdout.splitlines() if not line.startswith(" ")]
    assert list(bytes.fromhex("".join(pieces))) == noise


@pytest.mark.parametrize("arguments", [[], ["A6 0X"], ["A60"], ["19", "--dialect", "nobody"]])
def test_decode_refuses_what_is_not_hex_or_no_dialect(cli, arguments):
    done = cli("decode", *arguments)
    assert (done.returncode, done.stdout) == (2, "")


def test_dialects_lists_every_family(cli):
    assert sorted(line.split()[0] for line in cli("dialects").stdout.splitlines()) == sorted([*DIALECTS, "generic"])


@pytest.mark.parametrize("dialect", DIALECTS)
def test_a_printed_dialect_is_a_file_to_start_from(cli, tmp_path, dialect):
    (tmp_path / "mine.yaml").write_text(cli("dialects", dialect).stdout.replace(f"name: {dialect}\n", "name: mine\n"))
    assert cli("dialects", "mine.yaml").stdout.startswith("mine is valid.\nProperties: power, ")
    copy, original = (json.loads(cli("dialects", name, "--json").stdout) for name in ("mine.yaml", dialect))
    assert copy == {**original, "name": "mine"}


def test_dialects_names_the_line_of_a_mistake(cli, tmp_path):
    (tmp_path / "mine.yaml").write_text(MY_PANEL.replace("get: 62", "gett: 62"))
    done = cli("dialects", "mine.yaml")
    assert (done.returncode, done.stdout) == (2, "")
    assert "mine.yaml:5:" in done.stderr


def test_dialects_json_describes_every_property(cli):
    described = {dialect["name"]: dialect for dialect in json.loads(cli("dialects", "--json").stdout)}
    assert sorted(described) == sorted([*DIALECTS, "generic"])
    philips = described["philips"]
    assert (philips["maker"], philips["framings"]) == ("Philips", ["sized", "sized-no-group"])
    assert all(dialect["description"] and dialect["basis"] for dialect in described.values())
    assert philips["properties"]["temperature_2"]["access"] == "read"
    assert "home" in philips["properties"]["remote_key"]["options"]
    volume = described["planar-classic"]["properties"]["volume"]
    assert {"type": "number", "access": "read_write", "min": 0, "max": 60}.items() <= volume.items()


def test_a_dialect_file_serves_every_command(simulate, cli, tmp_path):
    file = tmp_path / "my-panel.yaml"
    file.write_text(MY_PANEL)
    display = simulate(file)
    assert cli("set", display.link, "--dialect", file, "fan=low").stdout == "fan: low\n"
    assert display.sets() == ["A6 01 00 00 00 04 01 61 02 C1"]
    assert cli("get", display.link, "--dialect", file, "fan").stdout == "low\n"
    assert cli("raw", display.link, "--dialect", file, "62").stdout == "62 02\n  fan=low\n"
    assert cli("decode", "--dialect", file, *display.sets()).stdout.endswith("set fan=low\n")
