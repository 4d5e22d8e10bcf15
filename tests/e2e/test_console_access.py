"""Who the console answers, and its limits."""

import json
import socket
import time
from pathlib import Path

import pytest
from console import METHODS, OPENAPI
from running import settings, wait_announced
from sockets import listening_ports

from harness import wait_until

TOKEN = "0123456789abcdef-secret"
LOCKED = {"http": {"token": TOKEN}}
ANONYMOUS = {"Authorization": None}
SET = "/api/displays/lobby/set"
OPERATIONS = [
    (method.upper(), path.replace("{key}", "lobby"), item[method].get("security") == [])
    for path, item in OPENAPI["paths"].items()
    for method in METHODS
    if method in item
]


def log_in(console, **headers):
    answer = console.request("POST", "/api/session", {"token": TOKEN}, headers={**ANONYMOUS, **headers})
    assert answer.json == {"login_required": True, "logged_in": True}
    cookie, *attributes = answer.headers["Set-Cookie"].split("; ")
    return {**ANONYMOUS, "Cookie": cookie}, attributes


def test_without_listen_there_is_no_port_no_file_and_no_library(simulate, start_gateway, start_console, mqtt):
    gateway = start_gateway(settings({"lobby": simulate("pd-q")}, data_dir="data"))
    wait_announced(mqtt, "lobby")
    assert listening_ports(gateway) == []
    assert list(gateway.config_file.parent.iterdir()) == [gateway.config_file]
    assert "libmicrohttpd" not in Path(f"/proc/{gateway.pid}/maps").read_text()
    gateway.stop()
    console = start_console()
    wait_until(lambda: console.get("/api/gateway")["broker"]["connected"], "the broker")
    assert listening_ports(console.gateway) == [console.port]


def test_off_loopback_it_does_not_start_without_a_token(start_gateway):
    gateway = start_gateway({"http": {"listen": "0.0.0.0:0"}})
    assert gateway.wait_exit() == 2
    assert gateway.matching("needs http.token or http.token_file")


def test_a_port_that_is_taken_ends_the_start_with_the_cause(start_console, start_gateway):
    gateway = start_gateway({"http": {"listen": f"127.0.0.1:{start_console().port}"}})
    assert gateway.wait_exit() == 1
    assert gateway.matching("cannot listen on port .*already in use")


def test_every_operation_but_the_public_ones_needs_the_token(start_console):
    console = start_console(LOCKED)
    for method, path, public in OPERATIONS:
        answer = console.request(method, path, headers=ANONYMOUS)
        assert (answer.status == 401) != public, (method, path)
    assert console.request("GET", "/api/displays", headers=ANONYMOUS).headers["WWW-Authenticate"].startswith("Bearer")
    assert console.request("GET", f"/api/displays?token={TOKEN}", headers=ANONYMOUS).status == 401
    assert console.request("GET", "/", headers=ANONYMOUS).status == 200
    assert console.get("/api/displays", headers={"Authorization": f"bearer  {TOKEN}"}) == []


@pytest.mark.parametrize("wrong", ["x", TOKEN[:-1], TOKEN + "x", TOKEN.upper()])
def test_a_wrong_token_is_refused_and_no_token_is_logged(start_console, wrong):
    console = start_console(LOCKED)
    console.get("/api/displays", status=401, headers={"Authorization": f"Bearer {wrong}"})
    console.call("POST", "/api/session", {"token": wrong}, status=401, headers=ANONYMOUS)
    console.gateway.wait_for("127.0.0.1 gave the console a wrong token")
    assert not console.gateway.matching("(?i)0123456789abcdef")


def test_wrong_tries_are_slowed_and_other_addresses_are_not(start_console):
    console = start_console(LOCKED)
    browser, _ = log_in(console)
    began = time.monotonic()
    tries = [console.send("GET", "/api/displays", headers={"Authorization": f"Bearer {n}"}) for n in range(40)]
    assert console.get("/api/displays", source="127.0.0.2") == []
    assert console.get("/api/displays", headers=browser) == []
    statuses = [console.receive(connection).status for connection in tries]
    assert set(statuses) == {401, 429}
    assert statuses.count(401) <= 3 + (time.monotonic() - began) / 2


def test_a_login_gives_a_cookie_that_ends_with_its_streams_at_logout(start_console):
    console = start_console(LOCKED)
    assert console.get("/api/session", headers=ANONYMOUS) == {"login_required": True, "logged_in": False}
    browser, attributes = log_in(console)
    assert TOKEN not in browser["Cookie"]
    assert {"HttpOnly", "SameSite=Strict"} <= set(attributes)
    assert "Secure" not in attributes
    assert "Secure" in log_in(console, Origin="https://localhost", Host="localhost")[1]
    events = console.events(headers=browser)
    assert not console.call("DELETE", "/api/session", headers=browser)["logged_in"]
    wait_until(lambda: events.ended, "the end of the stream")
    console.get("/api/displays", status=401, headers=browser)


def test_a_new_token_ends_every_login_and_stream(start_console):
    console = start_console(LOCKED)
    browser, _ = log_in(console)
    streams = [console.events(headers=browser), console.events()]
    console.gateway.reload({"http": {"listen": "127.0.0.1:0", "token": TOKEN[::-1]}})
    wait_until(lambda: all(stream.ended for stream in streams), "the end of the streams")
    console.get("/api/displays", status=401, headers=browser)
    console.get("/api/displays", status=401)
    console.token = TOKEN[::-1]
    assert console.get("/api/displays") == []


def test_another_sites_page_can_neither_read_nor_command(start_console, simulate, mqtt):
    display = simulate("pd-q")
    console = start_console(settings({"lobby": display}))
    wait_announced(mqtt, "lobby")
    rebound = f"rebound.example:{console.port}"
    for headers in [
        {"Origin": "https://other.example"},
        {"Origin": "null"},
        {"Origin": f"http://127.0.0.1:{console.port + 1}"},
        {"Origin": f"{console.url}.other.example"},
        {"Sec-Fetch-Site": "cross-site"},
        {"Sec-Fetch-Site": "same-site"},
        {"Host": rebound, "Origin": f"http://{rebound}", "Sec-Fetch-Site": "same-origin"},
        {"Host": "localhost.other.example"},
        {"Origin": "https://other.example", "X-Forwarded-Host": "other.example"},
    ]:
        for method, path in ("POST", SET), ("GET", "/api/events"), ("GET", "/metrics"), ("OPTIONS", SET):
            answer = console.request(method, path, b'{"volume":1}' if method == "POST" else None, headers=headers)
            assert answer.status == 403, (method, path, headers)
            assert "Access-Control-Allow-Origin" not in answer.headers
    assert display.sets() == []

    own = {"Origin": console.url, "Sec-Fetch-Site": "same-origin"}
    assert console.call("POST", SET, {"volume": 1}, headers=own)[0]["status"] == "ok"
    linked = console.request("GET", "/", headers={"Sec-Fetch-Site": "cross-site"})
    assert linked.status == 200
    assert "frame-ancestors 'self'" in linked.headers["Content-Security-Policy"]


def test_a_name_is_answered_if_it_is_local_or_listed(start_console):
    console = start_console({"http": {"token": TOKEN, "hosts": ["screens.example.org"]}})
    for host in "192.0.2.7:8080", "[::1]:8080", "raspberrypi", "pi.local:80", "Screens.example.org":
        console.get("/api/displays", headers={"Host": host, "Origin": f"http://{host}"})
    console.get("/api/displays", headers={"Origin": "https://screens.example.org"})
    assert "http.hosts" in console.get("/api/displays", status=403, headers={"Host": "pi.example.org"})["message"]


def test_behind_a_trusted_proxy_nobody_else_is_answered(start_console):
    console = start_console({"http": {"trusted_proxy": "127.0.0.2"}})
    ingress = {
        "Host": "home.example.org",
        "Origin": "https://home.example.org",
        "X-Forwarded-For": "127.0.0.2",
        "X-Ingress-Path": "/api/hassio_ingress/abc",
    }
    for path in "/", "/api/session", "/api/displays", "/metrics":
        assert console.request("GET", path, headers=ingress).status == 403
        assert console.request("GET", path, headers=ingress, source="127.0.0.2").status == 200
    console.get("/api/displays", status=403, headers={**ingress, "Origin": "https://other.example"}, source="127.0.0.2")


@pytest.mark.parametrize(("size", "status"), [(16 * 1024, 200), (16 * 1024 + 1, 413), (2_000_000, 413)])
def test_a_body_has_a_limit(start_console, size, status):
    console = start_console(LOCKED)
    console.call("POST", "/api/session", json.dumps({"token": TOKEN}).encode().ljust(size), status=status)


def test_streams_have_a_limit_and_a_closed_one_frees_its_place(start_console):
    console = start_console()
    streams = [console.events() for _ in range(32)]
    assert "32 event streams" in console.get("/api/events", status=429)["message"]
    streams[0].close()
    wait_until(lambda: console.send("GET", "/api/events").getresponse().status == 200, "the free place")


def test_waiting_commands_have_a_limit(start_console, simulate):
    displays = simulate("pd-q", "--fault", "silent")
    console = start_console(settings({f"d{n}": displays.config(id=n, timeout="60s") for n in range(1, 17)}))
    for number in range(128):
        console.send("POST", f"/api/displays/d{number % 16 + 1}/set", {"power": "TOGGLE"})
    wait_until(lambda: console.request("POST", "/api/displays/d1/set", {}).status == 429, "the limit")
    assert len(console.get("/api/displays")) == 16


def test_clients_that_dawdle_do_not_lock_others_out(start_console, started):
    console = start_console()
    for _ in range(300):
        started.stack.enter_context(socket.create_connection(("127.0.0.1", console.port))).sendall(b"GET /api/dis")
    assert console.get("/api/displays") == []


def test_a_reader_that_is_stuck_delays_nothing_and_then_gets_the_newest(start_console, simulate, mqtt, started):
    """Each reload would send all displays again, which is more than the buffers of the connection hold."""
    display = simulate("pd-q")
    many = {f"d{n}": {"link": "/dev/null/absent", "id": n, "name": "x" * 255, "area": "y" * 255} for n in range(1, 251)}
    config = settings({"lobby": display, **many}, http={"listen": "127.0.0.1:0"}, homeassistant=False)
    console = start_console(config)
    stuck = started.stack.enter_context(socket.socket())
    stuck.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 2048)
    stuck.connect(("127.0.0.1", console.port))
    stuck.sendall(b"GET /api/events HTTP/1.0\r\n\r\n")
    for volume in range(1, 7):
        since = console.gateway.mark()
        console.gateway.reload(config)
        console.gateway.wait_for("reloaded", since=since)
        assert console.set("lobby", volume=volume)[0]["status"] == "ok"
        console.get("/api/groups")
    assert mqtt.command("lobby", "volume", 77)["status"] == "ok"

    seen = 0
    for line in stuck.makefile("rb"):
        seen += line.startswith(b'data: {"key":"lobby"')
        if b'"volume":77' in line:
            break
    else:
        pytest.fail("the stream ended")
    assert seen <= 4
