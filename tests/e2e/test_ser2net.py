"""The real ser2net, between a loopback port and the simulator's pty."""

import json
import os
import shutil
import signal
import termios

import pytest
import yaml
from sockets import listening_ports

from harness import Process, wait_until

# As in the configuration that Debian ships.
BANNER = r"\r\nser2net port \p device \d [\B] (Debian GNU/Linux)\r\n\r\n"
ACCEPTERS = {"raw": "tcp", "telnet": "telnet,tcp", "rfc2217": "telnet(rfc2217),tcp"}
EVERY_DAY = {"enabled": True, "on": "06:30", "off": "22:00", "source": "HDMI 1"} | {
    "days": ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
}

each_way = pytest.mark.parametrize(
    ("mode", "scheme"),
    [
        ("raw", "socket://"),
        ("telnet", "telnet://"),
        ("telnet", "tcp://"),
        ("rfc2217", "rfc2217://"),
        ("rfc2217", "telnet://"),
        ("rfc2217", ""),
    ],
)
each_mode = pytest.mark.parametrize(
    ("mode", "scheme"), [("raw", "tcp://"), ("telnet", "telnet://"), ("rfc2217", "rfc2217://")]
)


class Ser2net:
    def __init__(self, started, port, device, mode, line="9600n81", kick=True):
        self.started = started
        self.port = port
        self.address = f"127.0.0.1:{port}"
        self.file = started.new_path("ser2net").with_suffix(".yaml")
        self.file.write_text(
            f"connection: &display\n"
            f"  accepter: {ACCEPTERS[mode]},127.0.0.1,{port}\n"
            f"  connector: serialdev(nouucplock),{device},{line},local\n"
            f"  options:\n"
            f"    banner: {BANNER}\n"
            f"    kickolduser: {json.dumps(kick)}\n"
        )
        self.start()

    def start(self):
        program = shutil.which("ser2net", path=f"{os.environ['PATH']}:/usr/sbin")
        assert program, "ser2net is not installed"
        self.process = Process("ser2net", [program, "-n", "-d", "-c", self.file])
        self.started.add(self.process)
        self.started.stack.callback(self.process.kill)
        # A connection to find this out would take the serial port.
        wait_until(lambda: self.port in listening_ports(self.process), "ser2net to listen")


@pytest.fixture
def ser2net(started, free_port):
    return lambda display, mode, **options: Ser2net(started, free_port(), display.link, mode, **options)


@each_way
def test_ff_and_cr_pass_in_data_in_an_id_and_as_the_checksum(simulate, ser2net, start_gateway, mqtt, mode, scheme):
    chain = simulate("pd-q", "--id", "66,192,255", "source=VGA", pty=True)
    link = scheme + ser2net(chain, mode).address
    start_gateway({"displays": {f"d{n}": {"link": link, "id": n, "dialect": "pd-q"} for n in (255, 66, 192)}})
    for n in (255, 66, 192):
        mqtt.wait_state(f"d{n}", "power", "ON")

    assert mqtt.command("d255", "schedule_1", json.dumps(EVERY_DAY))["status"] == "ok"
    assert mqtt.command("d66", "source", "HDMI 1")["status"] == "ok"
    assert chain.sets() == [
        "A6 FF 00 00 00 0B 01 5A 11 06 1E 16 00 0D FF 00 E4",
        "A6 42 00 00 00 07 01 AC 0D 00 00 00 43",
    ]
    assert "A6 42 00 00 00 03 01 19 FF" in chain.requests()
    assert "21 C0 00 00 04 01 19 02 FF" in chain.replies()
    assert not chain.matching("no frame")


@each_mode
def test_every_command_works_behind_the_banner(simulate, ser2net, cli, mode, scheme):
    display = simulate("philips", "--id", "255", "volume=13", pty=True)
    link = scheme + ser2net(display, mode).address
    flags = ["--id", "255", "--dialect", "philips"]

    found = yaml.safe_load(cli("scan", link, *flags).stdout)["displays"]["display_1"]
    assert (found["link"], found["id"]) == (link.removeprefix("tcp://"), 255)
    assert cli("get", link, "volume", *flags).stdout == "13\n"
    assert cli("set", link, "volume=30", *flags).stdout == "volume: 30\n"
    assert cli("raw", link, "19", *flags).stdout == "19 02\n  power=ON\n"
    assert display.sets() == ["07 FF 00 44 1E 14 B6"]


@each_mode
def test_the_gateway_outlives_a_restart_of_the_server(simulate, ser2net, start_gateway, mqtt, mode, scheme):
    display = simulate("philips", "--id", "255", pty=True)
    server = ser2net(display, mode)
    lobby = {"link": scheme + server.address, "id": 255, "dialect": "philips"}
    start_gateway({"poll_interval": "200ms", "displays": {"lobby": lobby}})
    mqtt.wait_state("lobby", "power", "ON")
    assert mqtt.command("lobby", "volume", 30)["status"] == "ok"

    server.process.send_signal(signal.SIGTERM)
    server.process.wait_exit()
    mqtt.wait_state("lobby", "responding", "OFF")
    server.start()
    mqtt.wait_state("lobby", "responding", "ON")
    assert mqtt.command("lobby", "volume", 31)["status"] == "ok"
    assert display.sets() == ["07 FF 00 44 1E 14 B6", "07 FF 00 44 1F 14 B7"]


def test_rfc2217_sets_the_rate_and_one_stop_bit(simulate, ser2net, start_gateway, mqtt):
    display = simulate("pd-q", "--baud", "115200", pty=True)
    server = ser2net(display, "rfc2217", line="2400n82")
    terminal = os.open(display.link, os.O_RDONLY | os.O_NOCTTY)
    try:
        start_gateway({"displays": {"lobby": display.config(link=f"rfc2217://{server.address}", baud=115200)}})
        mqtt.wait_state("lobby", "power", "ON")
        _, _, control, _, _, speed, _ = termios.tcgetattr(terminal)
    finally:
        os.close(terminal)
    assert speed == termios.B115200
    assert control & (termios.CSIZE | termios.PARENB | termios.CSTOPB) == termios.CS8


@pytest.mark.parametrize(
    ("mode", "scheme", "advice"),
    [("raw", "rfc2217://", "write the link as tcp://"), ("telnet", "rfc2217://", "write the link as telnet://")],
)
def test_a_wrong_scheme_is_told_the_right_one(simulate, ser2net, cli, mode, scheme, advice):
    server = ser2net(simulate("pd-q", pty=True), mode)
    done = cli("raw", scheme + server.address, "19")
    assert done.returncode == 1
    assert advice + server.address in done.stderr


@each_mode
def test_a_port_that_another_program_holds_is_not_blamed_on_the_display(
    simulate, ser2net, start_gateway, mqtt, cli, mode, scheme
):
    display = simulate("pd-q", pty=True)
    link = scheme + ser2net(display, mode, kick=False).address
    start_gateway({"displays": {"lobby": display.config(link=link)}})
    mqtt.wait_state("lobby", "power", "ON")
    done = cli("raw", link, "19")
    assert done.returncode == 1
    assert 'says "Port already in use"' in done.stderr
