"""Greetings and Telnet, from the simulator and from servers that are less usual than ser2net."""

import contextlib
import socket
import socketserver
import threading

import pytest
import yaml
from rig import CALM
from wire import FRAMINGS, GET_POWER, each_framing, start_in

POWER_IS_ON = {"header": "21 01 00 00 04 01 19 02 3E", "sized": "06 01 01 19 02 1D", "sized-no-group": "05 01 19 02 1F"}
GREETINGS = {
    "a prompt": b"> ",
    "blank lines": b"\r\n" * 9,
    "starts of frames": b"Welcome!\r\n\t\a!",
    "utf-8 in colour": "\x1b[1mSchnittstelle 1 – Grüße\x1b[0m\r\0".encode(),
    "a page of terms": b"Authorised use only. All activity may be monitored and reported.\r\n" * 120,
}
WILL_SGA = bytes.fromhex("FF FB 03")
DO_COM_PORT = bytes.fromhex("FF FD 2C")


@pytest.fixture
def stand_in(started):
    """stand_in(opening, {hex heard: hex said}) is the address of a server that knows only this script."""

    def start(opening, script):
        class Handler(socketserver.BaseRequestHandler):
            def handle(self):
                heard = b""
                with contextlib.suppress(OSError):
                    self.request.sendall(opening)
                    while chunk := self.request.recv(256):
                        heard += chunk
                        for cue, answer in script.items():
                            if bytes.fromhex(cue) in heard:
                                heard = heard.replace(bytes.fromhex(cue), b"")
                                self.request.sendall(bytes.fromhex(answer))

        server = started.stack.enter_context(socketserver.ThreadingTCPServer(("127.0.0.1", 0), Handler))
        threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
        started.stack.callback(server.shutdown)
        return f"127.0.0.1:{server.server_address[1]}"

    return start


@each_framing
@pytest.mark.parametrize("greeting", GREETINGS)
def test_the_first_request_is_answered_after_any_greeting(stand_in, cli, framing, greeting):
    link = stand_in(GREETINGS[greeting], {GET_POWER[framing]: POWER_IS_ON[framing]})
    done = cli("raw", link, "--framing", framing, "--timeout", CALM, "19")
    assert (done.stdout, done.stderr) == ("19 02\n  power=ON\n", "")


@pytest.mark.parametrize("fault", ["greeting", "late-greeting=20ms", "split-greeting=2ms", "telnet"])
def test_a_server_that_greets_and_closes_for_each_request_loses_nothing(simulate, watch_over, fault):
    display = simulate("philips", "--framing", "sized", "--fault", fault, "--fault", "close")
    rig = watch_over(display, timeout="2s")
    rig.write(volume=30)
    rig.assert_story()
    assert rig.health()["bad_frames"] == 0


@each_framing
def test_a_server_that_is_deaf_until_it_has_greeted_is_asked_again(simulate, cli, framing):
    display = start_in(simulate, framing, "--fault", "deaf-greeting=100ms")
    done = cli("get", display.link, "--dialect", FRAMINGS[framing], "--timeout", "500ms", "power")
    assert done.stdout == "ON\n"


def test_a_display_behind_a_greeting_is_detected(simulate, cli):
    display = simulate("philips", "--fault", "greeting", "--fault", "telnet")
    assert cli("get", f"socket://{display.link}", "--timeout", "500ms").stdout.startswith("dialect: philips\n")


def test_a_login_prompt_is_quoted(stand_in, cli):
    link = stand_in(b"\r\nTerminal server\r\nlogin: ", {})
    for command in (["raw", link, "19"], ["scan", link, "--id", "1"]):
        done = cli(*command, "--dialect", "pd-q", "--timeout", "1s")
        assert done.returncode == 1
        assert 'says "Terminal server login:"' in done.stderr


def test_outside_binary_mode_a_nul_follows_each_cr(stand_in, cli):
    refuses_binary = bytes.fromhex("FF FE 00 FF FC 00")
    link = stand_in(refuses_binary, {"05 0D 00 00 19 11": "06 0D 00 01 19 02 11"})
    assert cli("raw", f"telnet://{link}", "--id", "13", "--framing", "sized", "19").stdout == "19 02\n  power=ON\n"


def test_rfc2217_asks_for_8n1_and_goes_on_if_that_is_not_confirmed(stand_in, cli):
    settings = "FF FA 2C 01 00 00 4B 00 FF F0  FF FA 2C 02 08 FF F0  FF FA 2C 03 01 FF F0  FF FA 2C 04 01 FF F0"
    no_flow_control = "FF FA 2C 05 01 FF F0"
    link = stand_in(DO_COM_PORT, {f"{settings} {no_flow_control} {GET_POWER['sized']}": POWER_IS_ON["sized"]})
    assert cli("raw", f"rfc2217://{link}", "--baud", "19200", "--framing", "sized", "19").returncode == 0


def test_a_server_that_keeps_its_own_rate_is_named(stand_in, cli):
    link = stand_in(DO_COM_PORT, {"FF FA 2C 01 00 01 C2 00 FF F0": "FF FA 2C 65 00 00 25 80 FF F0"})
    done = cli("get", f"rfc2217://{link}", "--baud", "115200", "power")
    assert done.returncode == 1
    assert "does not take our settings: its baud rate is 9600, not 115200" in done.stderr


def test_telnet_commands_in_the_middle_of_a_reply_are_left_out(stand_in, cli):
    link = stand_in(WILL_SGA, {GET_POWER["sized"]: "06 01 FF F1 01 FF FA 2C 6B 30 FF F0 19 FF FD 18 02 1D"})
    assert cli("raw", link, "--framing", "sized", "19").stdout == "19 02\n  power=ON\n"


def test_scan_finds_the_rate_through_rfc2217(simulate, cli):
    display = simulate("pd-q", "--baud", "115200", "--fault", "telnet")
    link = f"rfc2217://{display.link}"
    done = cli("scan", link, "--id", "1", "--dialect", "pd-q", "--timeout", "1s")
    assert yaml.safe_load(done.stdout)["displays"]["display_1"].items() >= {"link": link, "baud": 115200}.items()


def test_a_server_that_is_down_is_called_a_server(free_port, cli):
    link = f"rfc2217://127.0.0.1:{free_port()}"
    assert f"the serial server {link} refused the connection" in cli("get", link).stderr


def test_the_simulator_negotiates_and_then_greets(simulate):
    display = simulate("pd-q", "--fault", "greeting", "--fault", "telnet")
    with socket.create_connection(("127.0.0.1", display.port)) as connection, connection.makefile("rb") as stream:
        assert stream.readline() == bytes.fromhex("FFFB03 FFFD03 FFFB01 FFFB00 FFFD00 FFFD2C") + b"\r\n"
        assert stream.readline().startswith(b"serial server port")
