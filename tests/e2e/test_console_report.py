"""A display's report, made on its running link."""

import re

import pytest
from running import settings, wait_announced

from harness import wait_until

ROUTE = "/api/displays/lobby/report"


def without_delays(report):
    return re.sub(r" after \d+ ms", "", report)


def test_the_download_is_what_the_command_prints(simulate, start_console, cli):
    display = simulate("pd-q", "serial_number=AU1A2107004711", "--fault", "one-connection")
    console = start_console(settings({'lobby "é"': display.config(dialect="auto")}))
    answer = console.request("GET", "/api/displays/lobby%20%22%C3%A9%22/report")
    assert answer.headers["Content-Disposition"] == 'attachment; filename="sicp2mqtt-report-lobby_____.txt"'
    assert "004711" not in answer.text
    assert (display.writes(), display.state()["connections"]) == ({}, 1)
    console.gateway.stop()
    assert without_delays(answer.text) == without_delays(cli("report", display.link, "--timeout", "10s").stdout)


@pytest.fixture
def slow_report(simulate, start_console, mqtt):
    """A display, its console, and the connection of a report that has begun and will take long."""
    display = simulate("philips", "--id", "1,2")
    config = settings({"lobby": display, "hall": display.config(id=2)}, poll_interval="50ms")
    console = start_console(config)
    wait_announced(mqtt, "lobby", "hall")
    display.control("fault slow=150ms:id=1")
    since = display.sync()
    pending = console.send("GET", ROUTE)
    # No poll reads the model.
    wait_until(lambda: "06 01 00 A1 00 A6" in display.requests(since), "the report to begin")
    return display, console, pending


def test_polls_and_commands_go_on_during_a_report(slow_report):
    display, console, pending = slow_report
    assert console.set("hall", volume=30)[0]["status"] == "ok"
    display.control("id=2 set volume=31")
    console.wait_state("hall", "volume", 31)
    assert "busy with another report" in console.call("GET", "/api/displays/hall/report", status=409)["message"]
    display.control("clear")
    assert "\ndialect: philips\n" in console.receive(pending).text


def test_a_display_that_is_turned_off_meanwhile_gives_no_report(slow_report):
    display, console, pending = slow_report
    display.control("id=1 set power=OFF", "clear")
    answer = console.receive(pending)
    assert answer.status == 409
    assert "turned off during the report" in answer.json["message"]


def test_a_reload_of_its_link_ends_a_report(slow_report):
    _, console, pending = slow_report
    console.gateway.reload({"http": {"listen": "127.0.0.1:0"}})
    assert "the configuration was reloaded" in console.receive(pending).json["message"]


def test_a_stop_ends_a_report(slow_report):
    _, console, pending = slow_report
    console.gateway.stop()
    assert console.receive(pending).json["message"] == "the gateway is stopping"


def test_a_report_whose_reader_has_left_frees_the_link(slow_report):
    display, console, pending = slow_report
    pending.close()
    display.control("clear")
    wait_until(lambda: console.request("GET", ROUTE).status == 200, "another report")


def test_a_display_that_does_not_answer_gives_the_cause(start_console, free_port):
    console = start_console({"displays": {"lobby": f"127.0.0.1:{free_port()}"}})
    assert "refused the connection" in console.call("GET", ROUTE, status=409)["message"]
