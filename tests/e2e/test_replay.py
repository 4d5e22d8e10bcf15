"""`simulate --replay`, and the reports of real displays in tests/reports/."""

import re
import socket
import time

import pytest
import yaml
from rig import CALM

from harness.process import ROOT

REPORTS = ROOT / "tests" / "reports"
REPORT = """\
sicp2mqtt report, format 1
framing: sized
request: 05 03 00 19 1F
reply:   none
request: 05 03 00 19 1F
reply:   06 03 07 19 02 19  after 0 ms
request: 05 03 00 2F 29
reply:   06 03 07 00 15 17  after 0 ms
request: 05 03 00 F7 F1
reply:   06 03 07 00 06 04  after 0 ms
reply:   07 03 07 F7 AB CD 92  after 200 ms
request: 05 03 00 45 43
reply:   none
end: 5 requests
"""
POWER_IS_ON = "06 03 07 19 02 19"


@pytest.mark.parametrize("name", sorted({path.stem for path in REPORTS.iterdir()}))
def test_an_owners_report_gives_the_expected_dialect_and_values(replay, cli, name):
    expected = yaml.load((REPORTS / f"{name}.yaml").read_text(encoding="utf-8"), yaml.BaseLoader)
    assert {"dialect", "values"} <= expected.keys() <= {"dialect", "values", "absent", "named"}
    display = replay((REPORTS / f"{name}.txt").read_bytes())
    display_id = display.wait_for("^replaying id ").split()[2]
    named = ["--dialect", expected["dialect"]] if expected.get("named") == "true" else []
    printed = cli("get", display.link, "--id", display_id, *named).stdout
    values = dict(line.split(": ", 1) for line in printed.splitlines())
    wanted = {"dialect": expected["dialect"], **expected["values"], **dict.fromkeys(expected.get("absent", []))}
    assert {name: values.get(name) for name in wanted} == wanted


@pytest.fixture
def ask(started):
    """ask(display, requests, count) is the first bytes that come back, in hex."""

    def send(display, requests, count):
        connection = started.stack.enter_context(socket.create_connection(("127.0.0.1", display.port)))
        connection.sendall(bytes.fromhex(requests))
        return connection.recv(count, socket.MSG_WAITALL).hex(" ").upper()

    return send


def test_a_replay_gives_the_recorded_bytes_refusals_silence_and_delay(replay, ask):
    display = replay(REPORT)
    assert ask(display, "05 03 00 19 1F", 6) == POWER_IS_ON
    assert ask(display, "05 03 00 2F 29", 6) == "06 03 07 00 15 17"
    assert ask(display, "05 03 00 45 43  05 01 00 19 1D  05 03 00 19 1F", 6) == POWER_IS_ON
    started_at = time.monotonic()
    assert ask(display, "05 03 00 F7 F1", 13) == "06 03 07 00 06 04 07 03 07 F7 AB CD 92"
    assert time.monotonic() - started_at >= 0.2


def test_a_replay_refuses_what_was_never_asked_and_does_not_change(replay, ask):
    power_off = "06 03 00 18 01 1C"
    assert ask(replay(REPORT), f"{power_off} 05 03 00 19 1F", 12) == f"06 03 01 00 18 1C {POWER_IS_ON}"


def test_a_replay_takes_faults_but_no_values(replay, ask):
    display = replay(REPORT, "--fault", "echo")
    assert ask(display, "05 03 00 19 1F", 11) == f"05 03 00 19 1F {POWER_IS_ON}"
    assert "does not work on a replay" in display.try_control("set power=OFF")[-1]


def test_a_report_that_powershell_saved_from_an_issue_replays(replay, ask):
    pasted = "My display – thanks!\n\n```text\n" + REPORT.replace("  ", "\N{NO-BREAK SPACE} ") + "```\n"
    assert ask(replay(pasted.replace("\n", "\r\n").encode("utf-16")), "05 03 00 19 1F", 6) == POWER_IS_ON


def test_the_manuals_example_replays(replay, cli):
    example = re.search(r"(?s)```text\n(.*?)```", (ROOT / "docs" / "reports.md").read_text(encoding="utf-8"))[1]
    assert cli("raw", replay(example).link, "--framing", "sized", "--timeout", CALM, "AD").stdout.startswith("AD 77\n")


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--replay", "damaged.txt"], "damaged.txt:6: the checksum is 19, but the bytes before it give 1A"),
        (["--replay", "absent.txt"], "cannot read absent.txt: No such file"),
        (["--replay", "whole.txt", "--dialect", "pd-q"], "--replay answers from its file alone"),
        (["--replay", "whole.txt", "volume=3"], '"set" does not work on a replay'),
    ],
)
def test_a_replay_that_cannot_start_says_why(cli, tmp_path, flags, message):
    (tmp_path / "whole.txt").write_text(REPORT)
    (tmp_path / "damaged.txt").write_text(REPORT.replace("19 02 19", "19 01 19"))
    done = cli("simulate", "--listen", "127.0.0.1:0", *flags)
    assert done.returncode == 2
    assert done.stderr.startswith(f"error: {message}")
