"""Both ways to a serial port: libserialport, to which a preloaded shim shows a pty as a real port, and termios."""

import os
import signal
import termios
from pathlib import Path

import pytest
from wire import writes_sent

each_way = pytest.mark.parametrize("way", ["libserialport", "termios"])


@pytest.fixture
def sysfs(tmp_path):
    (tmp_path / "sysfs" / "pts").mkdir(parents=True)
    return tmp_path / "sysfs"


@pytest.fixture
def shimmed(preload, sysfs):
    return {**preload("serial_sysfs"), "SHIM_SYSFS": sysfs}


def list_in_sysfs(sysfs, link):
    entry = sysfs / Path(link).resolve().relative_to("/dev")
    if not entry.is_symlink():
        entry.symlink_to("../../devices/platform/uart0")


@pytest.fixture
def display(simulate, sysfs):
    new = simulate("pd-q", "--baud", "115200", pty=True)
    list_in_sysfs(sysfs, new.link)
    return new


@pytest.fixture
def env(way, shimmed):
    return shimmed if way == "libserialport" else {}


@each_way
def test_a_port_is_made_raw_8n1_whatever_was_left_on_it(display, cli, way, env):
    fd = os.open(display.link, os.O_RDWR | os.O_NOCTTY)
    try:
        settings = termios.tcgetattr(fd)
        settings[0] |= termios.IXON | termios.IXOFF | termios.ICRNL | termios.ISTRIP
        settings[1] |= termios.OPOST | termios.ONLCR
        settings[2] |= termios.CRTSCTS | termios.CSTOPB
        settings[3] |= termios.ICANON | termios.ECHO | termios.ISIG
        termios.tcsetattr(fd, termios.TCSANOW, settings)

        # 10, 13, 17 and 19 are LF, CR, XON and XOFF.
        values = ["brightness=10", "color=13", "contrast=17", "sharpness=19"]
        done = cli("set", display.link, "--baud", "115200", "--verbose", *values, env=env)
        assert done.stdout == "brightness: 10\ncolor: 13\ncontrast: 17\nsharpness: 19\n", done.stderr
        assert f"at 115200 baud with {way}" in done.stderr
        assert writes_sent(display) == ["A6 01 00 00 00 0A 01 32 0A 0D 11 13 32 32 01 9A"]
        line = termios.CSIZE | termios.PARENB | termios.CSTOPB | termios.CRTSCTS
        assert termios.tcgetattr(fd)[2] & line == termios.CS8
    finally:
        os.close(fd)


def test_termios_takes_over_a_port_that_has_no_sysfs_entry(simulate, cli, shimmed):
    done = cli("raw", simulate("pd-q", pty=True).link, "--verbose", "19", env=shimmed)
    assert done.returncode == 0
    assert "with termios" in done.stderr


@each_way
def test_a_port_is_busy_while_the_gateway_has_it(display, start_gateway, mqtt, cli, way, env):
    gateway = start_gateway({"displays": {"wall": display.config(baud=115200)}}, "--verbose", env=env)
    mqtt.wait_online("wall")
    gateway.wait_for(f"with {way}")

    done = cli("get", display.link, env=env)
    assert done.returncode == 1
    assert "is busy" in done.stderr
    assert mqtt.command("wall", "volume", 7)["status"] == "ok"

    gateway.stop()
    assert cli("get", display.link, "--baud", "115200", "volume", env=env).stdout == "7\n"


@each_way
def test_an_unplugged_adapter_is_noticed_and_taken_back(display, start_gateway, mqtt, sysfs, way, env):
    config = {"poll_interval": "200ms", "displays": {"wall": display.config(baud=115200)}}
    gateway = start_gateway(config, "--verbose", env=env)
    mqtt.wait_online("wall")
    display.control("unplug")
    mqtt.wait_state("wall", "availability", "offline")
    gateway.wait_for("is absent")

    # The new pty may have another number, and must be in sysfs before the gateway sees it.
    since = gateway.mark()
    gateway.send_signal(signal.SIGSTOP)
    display.control("plug")
    list_in_sysfs(sysfs, display.link)
    gateway.send_signal(signal.SIGCONT)
    gateway.wait_for(f"with {way}", since)
    mqtt.wait_online("wall")
    assert mqtt.command("wall", "volume", 7)["status"] == "ok"


def test_scan_lists_the_ports_that_have_a_node(cli, sysfs, shimmed):
    """Any device stands in for a port here, since none is opened."""
    for name, place in [("zero", "platform"), ("null", "platform"), ("full", "virtual"), ("ttyGone0", "platform")]:
        (sysfs / name).symlink_to(f"../../devices/{place}/tty/{name}")
    done = cli("scan", env=shimmed)
    assert (done.returncode, done.stdout) == (0, "/dev/null\n/dev/zero\n")


def test_scan_says_what_to_try_if_there_is_no_port(cli, shimmed):
    done = cli("scan", env=shimmed)
    assert (done.returncode, done.stdout) == (0, "")
    assert "no serial port" in done.stderr
