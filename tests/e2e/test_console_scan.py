"""Scans through the API."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from running import settings, wait_announced

from harness import Process, binary, wait_until

MODEL = "PD-65Q"


def wait_scan(console, matches):
    wait_until(lambda: matches(console.get("/api/scan")), "the scan")
    return console.get("/api/scan")


def scan(console, target, **options):
    console.call("POST", "/api/scan", {"target": target, **options}, 202)
    return wait_scan(console, lambda state: state["status"] != "running")


def scan_without_end(console, target, **options):
    """Returns once it has found id 1, and has gone on to the silent ids."""
    console.call("POST", "/api/scan", {"target": target, "ids": "1-255", **options}, 202)
    return wait_scan(console, lambda state: state["found"])


def test_a_scan_of_a_range_is_followed_in_events_and_leads_to_a_display(simulate, start_console, free_port, tmp_path):
    port = free_port()
    on = simulate("pd-q", f"model={MODEL}", listen=f"127.0.9.10:{port}")
    off = simulate("philips", "power=OFF", listen=f"127.0.9.2:{port}")
    console = start_console({"data_dir": tmp_path})
    events = console.events()
    assert events.wait_for("scan")["status"] == "idle"

    started = console.call("POST", "/api/scan", {"target": " 127.0.9.0/28", "port": port, "ids": "1"}, 202)
    assert (started["target"], started["total"]) == ("127.0.9.0/28", 14)
    done = events.wait_for("scan", lambda state: state["status"] == "done")
    assert (done["done"], done["trying"], done["notes"]) == (14, None, [])
    assert done["found"] == [
        {"link": off.link, "id": 1, "baud": None, "dialect": None, "model": None, "power": "OFF", "key": None},
        {"link": on.link, "id": 1, "baud": None, "dialect": "pd-q", "model": MODEL, "power": "ON", "key": None},
    ]
    assert on.writes() == off.writes() == {}

    console.call("POST", "/api/displays", {"key": "lobby", "link": on.link}, 201)
    events.wait_for("scan", lambda state: [found["key"] for found in state["found"]] == [None, "lobby"])


def test_a_serial_scan_shows_its_progress_and_stops_with_what_it_found(simulate, start_console, cli):
    display = simulate("pd-q", "--baud", "19200", pty=True)
    console = start_console()
    scan_without_end(console, display.link, baud=19200)
    running = wait_scan(console, lambda state: state["trying"] != "id 1 at 19200 baud")
    assert (running["status"], running["trying"][-13:]) == ("running", "at 19200 baud")
    assert (
        f"a scan of {display.link} is running"
        in console.call("POST", "/api/scan", {"target": display.link}, 409)["message"]
    )

    stopped = console.call("DELETE", "/api/scan")
    assert (stopped["status"], stopped["trying"], stopped["notes"]) == ("stopped", None, [])
    assert [(found["id"], found["baud"]) for found in stopped["found"]] == [(1, 19200)]
    assert cli("get", display.link, "--baud", "19200", "--timeout", "10s", "power").stdout == "ON\n"
    assert scan(console, display.link, ids="1", baud=19200)["status"] == "done"


def test_what_stayed_silent_is_explained_without_flags(simulate, start_console, free_port):
    console = start_console()
    display = simulate("pd-q", "--id", "7", pty=True)
    [note] = scan(console, display.link, ids="1", baud=9600)["notes"]
    assert note.startswith(f"{display.link}: no answer from id 1 at 9600 baud. Check the monitor id")
    assert "--" not in note
    assert "refused the connection" in scan(console, f"127.0.0.1:{free_port()}")["notes"][0]
    assert "open on none of 2 addresses" in scan(console, "127.0.0.0/30", port=free_port())["notes"][0]


def test_a_link_in_use_is_left_out_however_it_is_spelled(simulate, start_console, mqtt, preload, free_port, tmp_path):
    port = free_port()
    named, free = (simulate("pd-q", listen=f"127.0.9.{host}:{port}") for host in (1, 2))
    local, serial = simulate("pd-q"), simulate("pd-q", pty=True)
    (tmp_path / "hosts").write_text("lobby.example 127.0.9.1\n")
    displays = {"named": named.config(link=f"lobby.example:{port}"), "local": local, "serial": serial}
    console = start_console(settings(displays), env={**preload("hosts"), "SHIM_HOSTS": tmp_path / "hosts"})
    wait_announced(mqtt, *displays)

    in_range = scan(console, "127.0.9.0/30", port=port, ids="1")
    assert [found["link"] for found in in_range["found"]] == [free.link]
    assert in_range["notes"][0].startswith(f"{named.link}: in use by the gateway")
    for target in local.link, f"localhost:{local.port}", f"telnet://{local.link}", str(Path(serial.link).resolve()):
        result = scan(console, target)
        assert (result["status"], result["found"]) == ("done", [])
        assert [note.startswith(f"{target}: in use by the gateway") for note in result["notes"]] == [True]
    assert named.state()["connections"] == local.state()["connections"] == 1


@pytest.mark.parametrize("pty", [False, True], ids=["tcp", "serial"])
def test_a_scan_gives_way_to_a_display_that_is_added_meanwhile(simulate, start_console, tmp_path, pty):
    display = simulate("pd-q", pty=pty)
    console = start_console({"data_dir": tmp_path})
    scan_without_end(console, display.link)
    console.call("POST", "/api/displays", {"key": "lobby", "link": display.link, "timeout": "10s"}, 201)
    assert console.set("lobby", volume=30)[0]["status"] == "ok"
    result = wait_scan(console, lambda state: state["status"] == "done")
    assert result["found"][0]["key"] == "lobby"
    assert "in use by the gateway" in result["notes"][0]
    assert not console.gateway.matching("warning|error")


def test_a_scan_outlasts_a_reload_and_gives_way_to_its_links(simulate, start_console):
    display = simulate("pd-q")
    console = start_console()
    scan_without_end(console, display.link)
    console.gateway.reload(settings({"lobby": display}, http={"listen": "127.0.0.1:0"}))
    assert wait_scan(console, lambda state: state["status"] == "done")["found"][0]["key"] == "lobby"


def test_the_gateway_stops_during_a_scan(simulate, start_console):
    console = start_console()
    scan_without_end(console, simulate("pd-q").link)
    console.gateway.stop()
    assert console.gateway.wait_exit() == 0


def test_a_wrong_order_names_its_cause(start_console, free_port):
    console = start_console()
    for wrong, cause in [
        ({"target": None}, "target is missing"),
        ({"target": "127.0.0.0/8"}, "at most a /22"),
        ({"target": "a\nb"}, "printable"),
        ({"ids": "0-3"}, "id"),
        ({"baud": 1234}, "9600"),
        ({"port": 65536}, "1 to 65535"),
        ({"raw": "19"}, '"raw" cannot be set here'),
    ]:
        order = {"target": "127.0.0.1", "port": free_port(), **wrong}
        assert cause in console.call("POST", "/api/scan", order, 400)["message"]
    assert console.get("/api/scan")["status"] == "idle"


def test_serial_ports_are_listed_with_their_use(start_console, preload, tmp_path):
    """Any device stands in for a port here. The one in use has another name in the configuration."""
    for name in "zero", "null":
        (tmp_path / name).symlink_to(f"../../devices/platform/tty/{name}")
    (tmp_path / "adapter").mkdir()
    (tmp_path / "adapter" / "by-id").symlink_to("/dev/null")
    config = {"displays": {"lobby": str(tmp_path / "adapter" / "by-id")}}
    console = start_console(config, env={**preload("serial_sysfs"), "SHIM_SYSFS": tmp_path})
    listed = console.get("/api/ports")["serial"]
    assert [(port["path"], port["in_use"]) for port in listed] == [("/dev/null", True), ("/dev/zero", False)]


CLIENT = """
import http.client, sys
connection = http.client.HTTPConnection("127.0.0.1", int(sys.argv[1]))
connection.request(*sys.argv[2:])
print(connection.getresponse().read().decode())
"""


def test_only_serial_ports_and_private_addresses_are_offered_and_opened(start_console, started, tmp_path):
    """All of it runs in a network namespace without a way out, where the public address is a simulator's."""
    isolated = ["unshare", "--net", "--map-root-user"]
    if subprocess.run([*isolated, "true"]).returncode:
        pytest.skip("this user may not make a network namespace")
    network = """ip link set lo up && ip link add name one type veth peer name two &&
        for address in 192.0.2.70/24 192.168.7.70/26 10.1.2.3/8 10.1.2.4/8; do ip address add $address dev one; done &&
        ip link set dev one up && ip link set dev two up && exec "$@" """
    path = {"PATH": os.environ["PATH"] + ":/usr/sbin:/sbin"}
    console = start_console({"data_dir": tmp_path}, prefix=[*isolated, "sh", "-c", network, "sh"], env=path)
    beside_it = ["nsenter", "--target", str(console.gateway.pid), "--user", "--net", "--preserve-credentials"]
    simulator = [binary(), "simulate", "--dialect", "pd-q", "--listen", "0.0.0.0:5000", "--verbose"]
    display = started.add(Process("simulator", beside_it + simulator))
    display.wait_for("^ready$")

    def call(method, route, **body):
        client = [*beside_it, sys.executable, "-c", CLIENT, str(console.port), method, route]
        return json.loads(subprocess.check_output(client + ([json.dumps(body)] if body else [])))

    wait_until(lambda: call("GET", "/api/ports")["networks"] == ["192.168.7.64/26", "10.1.2.0/24"], "the networks")
    (tmp_path / "file").touch()
    for link in "192.0.2.70", "[::ffff:192.0.2.70]", "rfc2217://192.0.2.70:5000", "lobby.example", f"{tmp_path}/file":
        assert call("POST", "/api/scan", target=link)["error"] == "forbidden"
        assert call("POST", "/api/displays", key="lobby", link=link)["error"] == "forbidden"
    assert "192.0.2.69 is not a private address" in call("POST", "/api/scan", target="192.0.2.68/30")["message"]
    assert not display.matching(" <- ")

    assert call("POST", "/api/displays", key="lobby", link="192.168.7.70")["key"] == "lobby"
    display.wait_for(" <- ")
    assert call("PUT", "/api/displays/lobby", link="192.0.2.70")["error"] == "forbidden"
