"""What all commands share: help, version, wrong usage and lost output."""

import os
import re
import subprocess

import pytest

from harness import PATIENCE, binary
from harness.process import environment

COMMANDS = [
    "run",
    "check",
    "scan",
    "get",
    "set",
    "raw",
    "report",
    "decode",
    "dialects",
    "simulate",
    "dashboard",
    "health",
]


def test_the_overview_lists_every_command(cli):
    done = cli("--help")
    assert done.returncode == 0
    assert re.findall(r"(?m)^  (\w+)  +\w", done.stdout) == COMMANDS
    assert cli("help").stdout == done.stdout


def test_no_command_is_bad_usage(cli):
    done = cli()
    assert (done.returncode, done.stdout, done.stderr) == (2, "", cli("--help").stdout)


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_has_help(cli, command):
    done = cli(command, "--help")
    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout.startswith(f"Usage: sicp2mqtt {command}")
    assert cli("help", command).stdout == done.stdout


def test_the_version_is_one_line(cli):
    assert re.fullmatch(r"sicp2mqtt \d+\.\d+\.\d+\n", cli("--version").stdout)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["chek"], 'unknown command "chek"; did you mean "check"?'),
        (["help", "frobnicate"], 'unknown command "frobnicate"'),
        (["--broker=u:hunter2@h", "run"], 'the command comes first, as in "sicp2mqtt run --broker…"'),
        (["check", "--brokr=u:hunter2@h"], "unknown flag --brokr; did you mean --broker?"),
        (["check", "--password=hunter2"], "unknown flag --password"),
        (["check", "-phunter2"], "unknown flag -p"),
        (["check", "-c"], "--config needs a value: --config FILE"),
        (["check", "--help=1"], "--help takes no value"),
    ],
)
def test_wrong_usage_says_what_is_wrong(cli, arguments, message):
    done = cli(*arguments)
    assert (done.returncode, done.stdout) == (2, "")
    assert done.stderr.splitlines()[0] == f"error: {message}"


def assert_output_is_missed(command, **options):
    done = subprocess.run(command, stderr=subprocess.PIPE, env=environment(), timeout=PATIENCE, check=False, **options)
    assert done.returncode == 1
    assert done.stderr.startswith(b"error: cannot write the output")


@pytest.mark.parametrize("redirection", [">/dev/full", ">&-"])
def test_lost_output_is_a_failure(redirection):
    assert_output_is_missed(["sh", "-c", f'"$0" check -c /dev/null a=h {redirection}', binary()])


def test_a_closed_pipe_is_a_failure_and_no_signal():
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "wb") as pipe:
        assert_output_is_missed([binary(), "--help"], stdout=pipe)
