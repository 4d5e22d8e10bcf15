"""`report`: what it sends, what it prints, and that its replay is the same display."""

import functools
import json
import operator
import re

import pytest
from rig import CALM
from wire import HARMLESS, each_framing, opcodes, start_in, writes_sent

from harness import DIALECTS

# Short, for requests that meet silence. Where none does, the dialect or the framing makes the wait needless.
BRISK = ("--timeout", "500ms")


def exchanges(report):
    """Each request, in hex, with its first reply."""
    return re.findall(r"(?m)^request: ([0-9A-F ]*\w).*\nreply: +(none|[0-9A-F ]*[0-9A-F])", report)


def in_hex(text):
    return text.encode().hex(" ").upper()


@pytest.mark.parametrize("dialect", DIALECTS)
def test_each_dialect_is_detected_from_the_replay_of_its_report(simulate, replay, cli, dialect):
    display = simulate(dialect)
    has_rules = re.search(r"(?m)^match:", cli("dialects", dialect).stdout)
    flags = [*BRISK, *([] if has_rules else ["--dialect", dialect])]
    report = cli("report", display.link, "--keep-private", *flags).stdout
    assert f"\ndialect: {dialect}\n" in report
    framing = re.search(r"\nframing: (.*)", report)[1]
    assert writes_sent(display, framing) == []
    assert display.writes() == {}

    original = json.loads(cli("get", display.link, "--json", "--dialect", dialect, *BRISK).stdout)
    assert original["dialect"] == dialect
    assert json.loads(cli("get", replay(report).link, "--json", *flags).stdout) == original


def test_a_report_has_its_head_and_every_exchange_with_its_delay(simulate, cli):
    display = simulate("pd-q", "volume=30", "--refuse", "2F", "--fault", "slow=250ms:opcode=45")
    done = cli("report", display.link, "--keep-private", "--timeout", CALM)
    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout.splitlines()[:5] == [
        "sicp2mqtt report, format 1",
        f"version: {cli('--version').stdout.strip()}",
        f"link: TCP, {display.link}",
        "framing: header",
        "dialect: pd-q",
    ]
    assert re.search(r'\nwhy: the answers fit this rule of pd-q: .*"PD-', done.stdout)
    assert exchanges(done.stdout) == list(zip(display.requests(), display.replies()))
    assert ("A6 01 00 00 00 03 01 2F 8A", "21 01 00 00 04 01 00 03 26") in exchanges(done.stdout)
    delay = re.search(r"reply:   21 01 00 00 05 01 45 1E 14 6B  after (\d+) ms  # volume=30 ", done.stdout)
    assert int(delay[1]) >= 250
    assert done.stdout.endswith(f"\nunexplained: nothing\nend: {len(display.requests())} requests\n")


def test_each_reply_that_the_dialect_cannot_explain_is_listed(simulate, cli):
    odd = ["35=77", "45=14 14 09", "33=32", "B7=00 64 14"]
    display = simulate("pd-q", *(part for reply in odd for part in ("--report", reply)))
    report = cli("report", display.link, "--timeout", CALM).stdout
    assert sorted(re.findall("(?m)^unexplained: (.*)", report)) == [
        "get 33 brought 33 32: too short for video, which needs a length of 7",
        "get 35 brought 35 77: no listed value of color_temperature",
        "get 45 brought 45 14 14 09: too long for volume, which has a length of 2",
        "get B7 brought B7 00 64 14: pd-q has no such get",
    ]


def test_serial_numbers_and_addresses_are_replaced_unless_they_are_kept(simulate, replay, cli):
    labels = ["serial_number=AU1A2107004711", "firmware=V1 AU1A2107004711", "--mac", "08:5b:d6:08:61:b9"]
    display = simulate("philips", *labels)
    flags = ["--dialect", "philips", "--timeout", CALM]
    kept = cli("report", display.link, "--keep-private", *flags).stdout
    assert all(
        secret in kept for secret in ("AU1A2107004711", in_hex("AU1A2107004711"), "08:5b:d6:08:61:b9", display.link)
    )

    report = cli("report", display.link, *flags).stdout
    for secret in ("004711", in_hex("004711"), "61:b9", "08 61 B9", in_hex("0861B9"), in_hex("0861b9"), "127.0.0.1"):
        assert secret not in report
    replies = [bytes.fromhex(reply) for _, reply in exchanges(report)]
    assert [len(reply) for reply in replies] == [len(bytes.fromhex(reply)) for _, reply in exchanges(kept)]
    assert {functools.reduce(operator.xor, reply) for reply in replies} == {0}
    assert cli("get", replay(report).link, "serial_number", "firmware", "mac_address", *flags).stdout == (
        "serial_number: XX0X0000000000\nfirmware: V1 XX0X0000000000\nmac_address: 02:00:00:00:00:01\n"
    )


def test_a_serial_number_that_comes_late_is_replaced_too(simulate, cli):
    display = simulate("pd-q", "serial_number=AU1A2107004711", "--fault", "late:opcode=15:times=1")
    report = cli("report", display.link, *BRISK).stdout
    assert f"unexplained: get 19 brought 15 {in_hex('XX0X0000000000')}: it is no answer to that get" in report
    assert in_hex("004711") not in report


def test_a_late_refusal_is_not_taken_for_the_next_reply(simulate, replay, cli):
    display = simulate("pd-q", "--refuse", "2F", "--fault", "late:opcode=2F")
    report = cli("report", display.link, *BRISK).stdout
    expected = cli("get", simulate("pd-q", "--refuse", "2F").link, "--timeout", CALM).stdout
    again = cli("get", replay(report).link, *BRISK).stdout
    assert again == expected.replace("PDQ65AB123456789", "XXX00XX000000000")


@pytest.mark.parametrize(
    ("flags", "warning"), [(["power=OFF"], "does not report that it is on"), (["--refuse", "19"], "refuses get-power")]
)
def test_a_display_that_does_not_report_on_is_asked_nothing_else(simulate, cli, flags, warning):
    """On Planar's RA series, which has no get-power, 15, 23, 33 and 35 are sets."""
    display = simulate("pd-q", *flags)
    for named in ([], ["--dialect", "pd-q"]):
        done = cli("report", display.link, "--timeout", CALM, *named)
        assert warning in done.stderr
        assert warning in done.stdout
    assert opcodes(display) == [0x19, 0x19]


def test_an_unknown_display_gets_only_the_gets_of_detection(simulate, replay, cli):
    display = simulate("generic", "--report", "AD=77 77 77", "--report", "33=01 02 03")
    report = cli("report", display.link, "--timeout", CALM).stdout
    assert "\ndialect: generic\nwhy: the answers fit no dialect's rules" in report
    assert "unexplained: get 33 brought 33 01 02 03: generic has no such get" in report
    assert set(opcodes(display)) == HARMLESS
    assert "sicp2mqtt report" in cli("get", replay(report).link, "--timeout", CALM).stderr


def test_a_users_dialect_is_sent_no_probe_that_is_a_set_elsewhere(simulate, cli, tmp_path):
    power = "power: {get: 19, set: 18, fields: [{property: power, off: 01, on: 02}]}"
    (tmp_path / "mine.yaml").write_text(f"name: mine\nframing: header\ncommands:\n  {power}\n")
    display = simulate("pd-q")
    assert "\ndialect: mine, from" in cli("report", display.link, "--dialect", "mine.yaml", "--timeout", CALM).stdout
    assert set(opcodes(display)) == HARMLESS - {0x15, 0x23, 0x33, 0x35}


def test_a_command_that_is_newer_than_the_display_is_not_asked(simulate, cli):
    asked = {}
    for version in ("V2.03", "V2.10"):
        display = simulate("philips", f"sicp_version={version}")
        cli("report", display.link, "--dialect", "philips", "--timeout", CALM)
        asked[version] = 0x6C in opcodes(display, "sized")
    assert asked == {"V2.03": False, "V2.10": True}


@each_framing
def test_a_report_over_a_serial_port_keeps_id_framing_and_silence(simulate, replay, cli, framing):
    display = start_in(simulate, framing, "--id", "7", "--no-answer", "2F", pty=True)
    report = cli("report", display.link, "--id", "7", *BRISK).stdout
    assert f"\nlink: serial at 9600 baud\nframing: {framing}\n" in report
    flags = ["--id", "7", "--framing", framing, *BRISK]
    again = replay(report, pty=True)
    assert cli("raw", again.link, "19", *flags).stdout == "19 02\n  power=ON\n"
    assert cli("raw", again.link, "2F", *flags).stdout == ""


def test_a_display_that_stops_answering_gives_no_half_report(simulate, cli):
    display = simulate("pd-q", "--fault", "half-open:opcode=3B", pty=True)
    done = cli("report", display.link, *BRISK)
    assert (done.returncode, done.stdout) == (1, "")
    assert "stopped answering during the report: no answer from id 1" in done.stderr


def test_a_link_that_does_not_open_gives_its_cause(free_port, cli):
    done = cli("report", f"127.0.0.1:{free_port()}")
    assert (done.returncode, done.stdout) == (1, "")
    assert "refused the connection" in done.stderr
